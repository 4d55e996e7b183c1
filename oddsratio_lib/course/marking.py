"""Run one test inside a student's kernel, out of reach of their notebook's settings."""

import ast
import builtins
import contextlib
import json
import shutil
import traceback
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from IPython import get_ipython

from .checks import DATA_FILE, number

VERDICT_FILE = "verdict.json"
WORK_FOLDER = "work"
_set_by_earlier_tests: dict[str, Any] = {}


def _in_hidden_part(source: str, error: Exception) -> bool:
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno or 0 for frame in frames if frame.filename == "<test>"]
    above = ("\n".join(source.splitlines()[:line]) for line in lines)
    return any(x.count("BEGIN HIDDEN TESTS") > x.count("END HIDDEN TESTS") for x in above)


def _plain(answer: Any) -> float | str | None:
    """An answer as JSON can hold it, if it is a number or an option's code."""
    if isinstance(answer, str):
        return answer[:100]
    with contextlib.suppress(Exception):  # the student's own object, which may raise anything
        return number(answer)
    return None


def run_test(source: str, imports: str, folder: str, answer: str = "") -> None:
    """Run a test on a copy of the student's names, and write the verdict into ``folder``.

    A student may have changed directory, overwritten the data, made warnings into errors, or
    reused a name such as ``np`` or ``sum``. None of that reaches the test, and the test's own
    names do not reach their later cells. A failure records the value of the name ``answer``.
    """
    shell = get_ipython()
    root = Path(folder)
    assert shell is not None
    tree = ast.parse(shell.transform_cell(source))
    called = {getattr(x.func, "id", "") for x in ast.walk(tree) if isinstance(x, ast.Call)}
    names = _set_by_earlier_tests | shell.user_ns
    for name in called & vars(builtins).keys():
        names.pop(name, None)
    before = dict(names)
    verdict: dict[str, Any] = {"error": "", "message": "", "hidden": False}
    shutil.copyfile(root / DATA_FILE, root / WORK_FOLDER / DATA_FILE)
    try:
        with (
            contextlib.chdir(root / WORK_FOLDER),
            warnings.catch_warnings(action="ignore"),
            np.errstate(all="ignore"),
        ):
            exec(imports, names)
            exec(compile(tree, "<test>", "exec"), names)
    except Exception as error:
        hidden = _in_hidden_part(source, error)
        verdict = {"error": type(error).__name__, "message": str(error)[:500], "hidden": hidden}
        verdict["given"] = _plain(before.get(answer))
        (root / VERDICT_FILE).write_text(json.dumps(verdict))
        raise
    finally:
        _set_by_earlier_tests.update({k: v for k, v in names.items() if before.get(k) is not v})
    (root / VERDICT_FILE).write_text(json.dumps(verdict))
