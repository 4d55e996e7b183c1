"""Pack an assignment's feedback pages for Moodle or Canvas, and list them for a mail merge."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import nbformat

from . import gradebook
from .archives import zipped
from .downloads import MOODLE
from .folder import Course, read_json, write
from .sheets import write_sheet
from .students import Students

Row = dict[str, Any]
HEADINGS = ("student_id", "first_name", "last_name", "email", "mark", "out_of", "attachment")


def _path(course: Course, assignment: str, ending: str) -> Path:
    return course.root / "returns" / f"{assignment}-{ending}"


def _for_moodle(students: Students, id: str, assignment: str, receipt: Row) -> str:
    """Moodle goes by the number that a student has in this one assignment."""
    numbers = [x for x, whose in students.participants.get(assignment, {}).items() if whose == id]
    if receipt.get("system") == "Moodle" and (match := MOODLE.search(receipt["entry"])):
        numbers.append(match[2])
    if not numbers:
        return ""
    return f"Participant_{numbers[-1]}_assignsubmission_file/{assignment}-feedback.html"


def _as_notebook(page: bytes) -> bytes:
    """Canvas gives a returned file the name of the one handed in, so it must open as one."""
    output = nbformat.v4.new_output("display_data", {"text/html": page.decode()})
    cell = nbformat.v4.new_code_cell("# Your feedback is below.", outputs=[output], id="feedback")
    return nbformat.writes(nbformat.v4.new_notebook(cells=[cell])).encode()


def _line(students: Students, row: Row, page: Path) -> list[Any]:
    id = row["student_id"]
    email = students.field(id, "emailaddress", "email")
    login = (x for x in (id, students.field(id, "sisloginid", "username")) if "@" in x)
    marks = ("" if x is None else x for x in (gradebook.total(row), gradebook.out_of(row)))
    return [id, *students.name(id), email or next(login, ""), *marks, str(page)]


def _write(course: Course, assignment: str, rows: list[Row]) -> tuple[list[str], list[str]]:
    """Say what was written, and apart from that what was set aside."""
    students = Students.of(course)
    sheet: list[Any] = [HEADINGS]
    packed: dict[str, dict[str, bytes]] = {"moodle": {}, "canvas": {}}
    for row in rows:
        id = row["student_id"]
        page = course.feedback(id, assignment)
        if id not in students.rows or not page.exists():
            continue
        sheet.append(_line(students, row, page))
        receipt = read_json(course.receipt(id, assignment))
        if receipt.get("system") == "Canvas":
            packed["canvas"][receipt["entry"].rpartition("/")[2]] = _as_notebook(page.read_bytes())
        elif name := _for_moodle(students, id, assignment, receipt):
            packed["moodle"][name] = page.read_bytes()
    merge = _path(course, assignment, "mail-merge.csv")
    notes = write_sheet(merge, sheet, merge.with_name(f".{assignment}.json"))
    lines = [f"{merge}: {len(sheet) - 1} students"]
    for system, files in packed.items():
        path = _path(course, assignment, f"{system}.zip")
        if files:
            write(path, zipped(files))
            lines.append(f"{path}: {len(files)} of those, to upload to {system.title()}")
        else:
            path.unlink(missing_ok=True)
    return lines, notes


def _by_assignment(rows: list[Row]) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row["assignment"]].append(row)
    return groups


def write_all(course: Course, rows: list[Row]) -> list[str]:
    written = (_write(course, *group) for group in _by_assignment(rows).items())
    return [line for lines, notes in written for line in lines + notes]


def renew(course: Course, rows: list[Row]) -> list[str]:
    """Keep whatever has been written level with the pages."""
    groups = _by_assignment(rows)
    begun = (x for x in groups if _path(course, x, "mail-merge.csv").exists())
    return [note for x in begun for note in _write(course, x, groups[x])[1]]
