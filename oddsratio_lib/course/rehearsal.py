"""Run an assignment's model answers against its tests, on each student's data."""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nbformat
from IPython.core.interactiveshell import InteractiveShell

from .checks import DATA_FILE
from .folder import Course, read_json, write, write_json
from .submission import cell_id, is_test

#: For each student, and once more for starting Python.
SECONDS = 120
#: Starting Python costs about as much as this many students.
SMALLEST_SHARE = 10


def _first_failure(job: dict[str, Any]) -> str:
    shell = InteractiveShell.instance()  # so that a cell may use IPython's magics
    for student, data in job["students"].items():
        Path(DATA_FILE).write_text(json.dumps(data))
        names: dict[str, Any] = {"get_ipython": lambda: shell}
        for name, source, marks in job["cells"]:
            try:
                exec(shell.transform_cell(source), dict(names) if marks else names)
            except Exception as error:
                return f"{name}, on the data of {student}: {type(error).__name__}: {error}"
    return ""


def _in_a_process(job: dict[str, Any], files: dict[Path, bytes]) -> str:
    settings = {"OPENBLAS_NUM_THREADS": "1", "MPLBACKEND": "agg"}
    with tempfile.TemporaryDirectory() as folder:
        for path, content in files.items():
            write(folder / path, content)
        try:
            run = subprocess.run(
                [sys.executable, "-m", __name__],
                input=json.dumps(job).encode(),
                capture_output=True,
                cwd=folder,
                env=os.environ | settings | {"IPYTHONDIR": folder},
                timeout=SECONDS * (len(job["students"]) + 1),
            )
        except subprocess.TimeoutExpired:
            return "it did not finish"
    if run.returncode:
        return f"Python stopped: {run.stderr.decode(errors='replace')[-300:]}"
    return json.loads(run.stdout.splitlines()[-1])


def rehearse(course: Course, assignment: str, data: dict[str, Any]) -> None:
    """Raise unless the model answers earn full marks. ``data`` are keyed by the students' ids."""
    stamp = course.root / "release" / f".{assignment}.rehearsed.json"
    version = course.source_digest(assignment)
    done = read_json(stamp).get(version, [])
    waiting = [id for id in data if id not in done]
    if not waiting:
        return
    path = course.source_notebook(assignment)
    cells = [
        (cell_id(cell) or f"cell {number}", cell.source, is_test(cell))
        for number, cell in enumerate(nbformat.read(path, 4).cells, start=1)
        if cell.cell_type == "code"
    ]
    shares = min(os.cpu_count() or 1, 1 + len(waiting) // SMALLEST_SHARE)
    jobs = [
        {"cells": cells, "students": {id: data[id] for id in waiting[first::shares]}}
        for first in range(shares)
    ]
    files = course.working_files(assignment)
    with ThreadPoolExecutor(shares) as pool:
        for failure in filter(None, pool.map(lambda job: _in_a_process(job, files), jobs)):
            raise ValueError(f"the model answer in {path} fails: {failure}")
    write_json(stamp, {version: done + waiting})


if __name__ == "__main__":
    with contextlib.redirect_stdout(sys.stderr):
        outcome = _first_failure(json.load(sys.stdin))
    print(f"\n{json.dumps(outcome)}")
