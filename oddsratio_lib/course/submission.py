"""Check a submitted notebook, and make the copy of it that is graded."""

import ast
import copy
import json
import re
from pathlib import Path
from typing import Any

import nbformat
from IPython.core.inputtransformer2 import TransformerManager
from nbgrader.utils import is_grade, is_solution


class Ungradable(Exception):
    """Says why a submission gets no score, which is not the same as a score of zero."""


def cell_id(cell: Any) -> Any:
    """The name that nbgrader knows a cell by, if it has one."""
    marks = cell.get("metadata", {}).get("nbgrader")
    return marks.get("grade_id") if isinstance(marks, dict) else None


def is_test(cell: Any) -> bool:
    return cell.cell_type == "code" and is_grade(cell) and not is_solution(cell)


def is_rescued(cell: Any) -> bool:
    """Whether a cell holds what the student had typed into one of the locked cells."""
    return "rescued_from" in cell.metadata


def is_for_the_marker(cell: Any) -> bool:
    return "for_the_marker" in cell.metadata


def answer_name(test: Any) -> str:
    """The name that a test marks: the one in its id, or else the first that it checks."""
    id = cell_id(test)
    checked = re.search(
        r"checks\.(?:assert_\w+|number|formula|choice)\(\s*(\w+)\s*[,)]", test.source
    )
    return checked[1] if checked and not id.startswith("test_") else id.removeprefix("test_")


def statements(source: str) -> list[str]:
    """A cell's statements, without their layout and comments. There are none if it cannot run."""
    try:
        return [ast.unparse(x) for x in ast.parse(TransformerManager().transform_cell(source)).body]
    except (SyntaxError, ValueError):
        return []


def _rescued(source: str, locked: Any) -> list[Any]:
    """A cell for the code that a student added to a locked one, as most editors let them."""
    if locked.cell_type != "code" or source == locked.source:
        return []
    given = statements(locked.source)
    added = [x for x in statements(source) if x not in given]
    if is_test(locked):
        added = [x for x in added if "checks." not in x]
    origin = {"rescued_from": cell_id(locked)}
    return [nbformat.v4.new_code_cell("\n".join(added), metadata=origin)] if added else []


def is_another_assignment(content: bytes, handout: Any) -> bool:
    """Whether most of a notebook's named cells are foreign. Assignments share a few names."""
    try:
        theirs = set(map(cell_id, json.loads(content.decode("utf-8-sig"))["cells"])) - {None}
    except (ValueError, TypeError, KeyError, AttributeError):
        return False
    return 2 * len(theirs - set(map(cell_id, handout.cells))) > len(theirs)


def find(folder: Path, assignment: str) -> Path:
    path = folder / f"{assignment}.ipynb"
    if path.is_symlink():
        raise Ungradable(f"{path.name} is a link, not a file")
    if not path.is_file():
        found = sorted(x.relative_to(folder).as_posix() for x in folder.rglob("*") if x.is_file())
        raise Ungradable(f"no {path.name}; the folder holds {', '.join(found[:5])}")
    return path


def restored(content: bytes, handout: Any) -> Any:
    """The student's cells, with every locked cell as it was handed out and none missing.

    nbgrader can put a deleted test back, but not the locked cells that tests rely on. Code that
    was added to a given cell runs after it, and code added to a test runs before it.
    """
    try:
        notebook = nbformat.from_dict(nbformat.reader.parse_json(content.decode("utf-8-sig")))
        theirs = [
            (cell_id(cell), cell["cell_type"], "".join(cell["source"]))
            for cell in notebook["cells"]
        ]
        present = {id for id, _, _ in theirs}
    except (ValueError, TypeError, KeyError, AttributeError):
        raise Ungradable("the file is corrupt: it cannot be read as a notebook") from None
    if is_another_assignment(content, handout):
        raise Ungradable("it is the notebook of another assignment")
    waiting = {cell_id(cell): cell for cell in copy.deepcopy(handout.cells) if cell_id(cell)}
    if not any(cell.metadata.nbgrader.solution and id in present for id, cell in waiting.items()):
        raise Ungradable(
            "it has none of the answer cells: another notebook, or one without its metadata"
        )
    order = list(waiting)
    cells = []

    def put_back_deleted(after: int) -> None:
        for id in order[after:]:
            if id in present:
                return
            cells.append(waiting.pop(id))

    put_back_deleted(0)
    for id, kind, source in theirs:
        if id in waiting:
            cell = waiting.pop(id)
            if cell.metadata.nbgrader.solution:
                cells.append(nbformat.from_dict(cell | {"source": source}))
            elif is_test(cell):
                cells += [*_rescued(source, cell), cell]
            else:
                cells += [cell, *_rescued(source, cell)]
            put_back_deleted(order.index(id) + 1)
        elif kind in ("code", "markdown", "raw"):
            cells.append(getattr(nbformat.v4, f"new_{kind}_cell")(source))
    return nbformat.v4.new_notebook(cells=cells, metadata=handout.metadata)


def mishaps(notebook: Any) -> list[str]:
    """What went wrong in the student's own cells, apart from questions left blank."""
    found = []
    for number, cell in enumerate(notebook.cells, start=1):
        errors = {x.ename for x in cell.get("outputs", []) if x.output_type == "error"}
        where = cell_id(cell) or f"cell {number}"
        if is_rescued(cell):
            where = f"code added to {cell.metadata.rescued_from}"
        if errors & {"CellTimeoutError", "KeyboardInterrupt"}:
            found.append(f"{where} timed out")
        elif not cell.metadata.get("nbgrader", {}).get("grade"):
            found += [f"{where} raised {name}" for name in sorted(errors - {"NotImplementedError"})]
    return found
