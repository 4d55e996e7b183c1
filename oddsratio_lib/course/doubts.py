"""Find what a person should look at before a mark is trusted."""

import json
import re
from pathlib import Path
from typing import Any

from nbgrader.utils import is_solution

from .checks import DATA_FILE
from .class_data import CLASS_FILE
from .folder import files_in
from .submission import cell_id, is_test, statements

USUAL_FAILURES = ("", "AssertionError", "NameError", "CellTimeoutError")
SOURCE_MARKER = re.compile("BEGIN (?:SOLUTION|HIDDEN TESTS|MARK SCHEME)")
#: Honest work can repeat the model's simplest lines, but not this share of all its code.
COPIED_SHARE = 0.6
#: In less code than this many characters, it could repeat them all.
SHORTEST_MODEL = 300


def other_files(notebook: Path, handed_out: list[str]) -> list[str]:
    """Files beside the notebook that may hold another version, or some of the answers."""
    folder = notebook.parent
    expected = {notebook.name, DATA_FILE, CLASS_FILE, "timestamp.txt", *handed_out}
    others = [
        name.as_posix()
        for name in files_in(folder)
        if name.as_posix() not in expected and (folder / name).read_bytes() != notebook.read_bytes()
    ]
    return [f"only {notebook.name} was graded, not {', '.join(others[:5])}"] if others else []


def copying(content: bytes, theirs: Any, model: Any) -> list[str]:
    """Signs that a submission was made from the model answers, which may be public."""
    if marker := SOURCE_MARKER.search(content.decode(errors="replace")):
        return [f"it holds {marker[0]!r}, which is in the model answers and in no handout"]
    code = [x for x in model.cells if x.cell_type == "code" and is_solution(x)]
    wanted = [line for cell in code for line in statements(cell.source)]
    found = {line for x in theirs.cells if not is_test(x) for line in statements(x.source)}
    size = sum(map(len, wanted))
    same = sum(len(line) for line in wanted if line in found)
    if size >= SHORTEST_MODEL and same >= COPIED_SHARE * size:
        return [f"it repeats {same / size:.0%} of the model answers' code, name for name"]
    return []


def _printed(cell: Any) -> list[str]:
    streams = (x for x in cell.get("outputs") or [] if x.get("name") == "stdout")
    return "".join("".join(x["text"]) for x in streams).split()


def _attempted(answer: Any, blank: str) -> bool:
    """Whether a cell was edited, and ran with no error of the student's own."""
    errors = {output.get("ename") for output in answer.get("outputs", [])}
    return answer.source != blank and errors <= {None, "NotImplementedError"}


def in_the_run(content: bytes, ran: Any, handout: Any, verdicts: dict[str, Any]) -> list[str]:
    """Signs that a failed test may not mean a wrong answer."""
    theirs = {cell_id(x): x for x in json.loads(content.decode("utf-8-sig"))["cells"]}
    blank = {cell_id(cell): cell.source for cell in handout.cells}
    found = []
    answer = None
    for cell in ran.cells:
        answer = cell if is_solution(cell) else answer
        if not is_test(cell) or not (verdict := verdicts[cell_id(cell)])["error"]:
            continue
        if verdict["error"] not in USUAL_FAILURES:
            found.append(f"{cell_id(cell)} raised {verdict['error']}")
        elif verdict.get("passes_later"):
            found.append(f"{cell_id(cell)} fails, but would pass at the end of the notebook")
        elif answer is None:
            continue
        elif cell_id(answer) not in theirs:
            found.append(f"{cell_id(answer)} is not in the notebook")
        elif verdict["error"] == "NameError" and _attempted(answer, blank[cell_id(answer)]):
            found.append(f"{cell_id(answer)} was attempted, but {verdict['message']}")
    given = (x for x in ran.cells if cell_id(x) and not is_solution(x) and not is_test(x))
    setup = next(filter(_printed, given), None)
    shown = _printed(theirs.get(cell_id(setup), {})) if setup else []
    if shown and f" {' '.join(_printed(setup))} " not in f" {' '.join(shown)} ":
        found.append(f"{cell_id(setup)} shows other data than this student was given")
    return list(dict.fromkeys(found))
