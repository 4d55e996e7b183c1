"""Run a submission in a kernel of its own, and say which of its tests passed."""

import ast
import asyncio
import copy
import json
import logging
import os
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbgrader.preprocessors import LimitOutput
from nbgrader.utils import is_locked

from .checks import DATA_FILE
from .folder import read_json, write
from .marking import VERDICT_FILE, WORK_FOLDER
from .submission import Ungradable, answer_name, cell_id, is_test

Verdict = dict[str, Any]  # the error's name, or "" for a pass; its message; whether it is hidden
TIMED_OUT = {"error": "CellTimeoutError", "message": "", "hidden": False}
#: A student in Colab keeps a line that installs the library. It must not alter the marker's Python.
INSTALLS = re.compile(r"^([ \t]*)(?:[%!]|get_ipython\(\)\.\w+\(').*\b(?:pip3?|conda)\b.*", re.M)
QUIET = logging.Logger(__name__, logging.CRITICAL)


def _imports(notebook: Any) -> str:
    """The locked cells' imports, and their loading of the data, which each test gets afresh."""
    lines = []
    for cell in notebook.cells:
        if cell.cell_type == "code" and is_locked(cell) and not is_test(cell):
            plain = (x for x in cell.source.splitlines() if not x.startswith(("%", "!")))
            for node in ast.parse("\n".join(plain)).body:
                line = ast.unparse(node)
                if isinstance(node, ast.Import | ast.ImportFrom) or line == "data = checks.load()":
                    lines.append(line)
    return "\n".join(lines)


def _client(notebook: Any, folder: Path, timeout: int) -> NotebookClient:
    # With no folder of kernels to search, the kernel is this very Python.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), log=QUIET)
    if os.name == "posix":  # kernels that start together could otherwise pick the same port
        manager.transport = "ipc"
        manager.ip = str(folder / "kernel")
    return NotebookClient(
        copy.deepcopy(notebook),
        km=manager,
        log=QUIET,
        timeout=timeout,
        allow_errors=True,
        interrupt_on_timeout=True,
        error_on_timeout={"ename": "CellTimeoutError", "evalue": "", "traceback": []},
        raise_on_iopub_timeout=True,
        iopub_timeout=10,
        shutdown_kernel="immediate",
        resources={"metadata": {"path": str(folder / WORK_FOLDER)}},
    )


async def _run(notebook: Any, folder: Path, timeout: int) -> dict[str, Verdict]:
    client = _client(notebook, folder, timeout)
    imports = _imports(notebook)

    async def run(source: str) -> list[Any]:
        cell = nbformat.v4.new_code_cell(source)
        return (await client.async_execute_cell(cell, 0, store_history=False)).outputs

    async def test(cell: Any) -> tuple[Verdict, list[Any]]:
        (folder / VERDICT_FILE).unlink(missing_ok=True)
        module = f"__import__('importlib').import_module('{__package__}.marking')"
        arguments = cell.source, imports, str(folder), answer_name(cell)
        outputs = await run(f"{module}.run_test{arguments!r}")
        return read_json(folder / VERDICT_FILE) or dict(TIMED_OUT), outputs

    settings = {"IPYTHONDIR": str(folder), "OPENBLAS_NUM_THREADS": "1"}
    environment = os.environ | settings | {"NBGRADER_EXECUTION": "autograde"}
    silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    verdicts = {}
    async with client.async_setup_kernel(cleanup_kc=True, env=environment, **silent):
        for cell in notebook.cells:
            if is_test(cell):
                verdicts[cell_id(cell)], cell.outputs = await test(cell)
            elif cell.cell_type == "code":
                cell.outputs = await run(INSTALLS.sub(r"\1pass", cell.source))
        # A right answer may stand in a cell that the student added below its test.
        if any(x.cell_type == "code" and x.source and not cell_id(x) for x in notebook.cells):
            for cell in filter(is_test, notebook.cells):
                if verdicts[cell_id(cell)]["error"] in ("AssertionError", "NameError"):
                    verdicts[cell_id(cell)]["passes_later"] = not (await test(cell))[0]["error"]
    return verdicts


def execute(notebook: Any, data: Any, files: dict[Path, bytes], timeout: int) -> dict[str, Verdict]:
    """Fill in the notebook's outputs, running it beside ``files`` and the student's data."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        for path, content in files.items():
            write(folder / WORK_FOLDER / path, content)
        for place in (folder, folder / WORK_FOLDER):
            write(place / DATA_FILE, json.dumps(data).encode())
        try:
            return asyncio.run(_run(notebook, folder, timeout))
        except DeadKernelError:
            raise Ungradable("the notebook crashed its kernel") from None
        except CellTimeoutError:
            raise Ungradable("the notebook timed out and could not be interrupted") from None
        finally:
            LimitOutput().preprocess(notebook, {})
