"""Write the marks as Canvas, Moodle or Blackboard imports them."""

import re
from collections import defaultdict
from pathlib import Path
from typing import Any

from . import gradebook
from .folder import Course
from .grading import Row, mark_all, publish
from .sheets import write_sheet
from .students import Students


def _canvas(students: Students, id: str) -> dict[str, str]:
    first, last = students.name(id)
    row = students.rows[id].get("canvas", {"SIS User ID": id})
    # Only Canvas's own number may go under ID: any other could be somebody else's.
    keys = {name: row.get(name, "") for name in ("ID", "SIS User ID", "SIS Login ID", "Section")}
    return {"Student": ", ".join(filter(None, [last, first])), **keys}


def _moodle(students: Students, id: str) -> dict[str, str]:
    first, last = students.name(id)
    number = students.field(id, "idnumber")
    email = students.field(id, "emailaddress", "email")
    if "moodle" not in students.rows[id]:
        number, email = (number, id) if "@" in id else (id, email)
    return {"First name": first, "Last name": last, "ID number": number, "Email address": email}


def _blackboard(students: Students, id: str) -> dict[str, str]:
    first, last = students.name(id)
    return {
        "Last Name": last,
        "First Name": first,
        "Username": students.field(id, "username") or id,
    }


IDENTITY = {"canvas": _canvas, "moodle": _moodle, "blackboard": _blackboard}
#: What follows an assignment's title in the heading of a column that the system already has.
EXISTING = {"canvas": r" \(\d+\)", "blackboard": r"( \[.*\])? ?\|\d+"}


def _heading(students: Students, system: str, assignment: str) -> str:
    headings = [x for rows in students.rows.values() for x in rows.get(system, {})]
    pattern = re.escape(assignment) + EXISTING.get(system, "")
    return next((x for x in reversed(headings) if re.fullmatch(pattern, x, re.I)), assignment)


def _why_empty(row: Row) -> str:
    if row["status"] != "graded":
        return {"missing": "nothing was submitted", "failed": "grading failed"}[row["status"]]
    return "" if "manual_score" in row else "the written answer is not yet marked"


def _export(course: Course, system: str, output: Path, assignments: list[str] | None) -> str:
    chosen = course.released(assignments)
    graded = mark_all(course)
    students = Students.of(course)
    lines = [publish(course, graded)]
    rows = [x for x in graded if x["assignment"] in chosen and x["student_id"] in students.rows]
    rows = [row for row in rows if "max_score" in row]
    chosen = [name for name in chosen if any(row["assignment"] == name for row in rows)]
    if not assignments:  # a column of empty cells could wipe out marks that the system holds
        begun = {row["assignment"] for row in rows if row["status"] != "missing"}
        chosen = [name for name in chosen if name in begun] or chosen
    totals = {}
    empty = defaultdict(list)
    for row in (row for row in rows if row["assignment"] in chosen):
        if why := _why_empty(row):
            empty[row["assignment"], why].append(row["student_id"])
        else:
            totals[row["student_id"], row["assignment"]] = gradebook.total(row)
    identities = {id: IDENTITY[system](students, id) for id in students.rows}
    headings = {name: _heading(students, system, name) for name in chosen}
    sheet: list[list[Any]] = [[*next(iter(identities.values())), *headings.values()]]
    sheet += [
        [*who.values(), *(totals.get((id, name), "") for name in chosen)]
        for id, who in identities.items()
    ]
    lines += write_sheet(output, sheet, course.stamp(output), quote_all=system == "blackboard")
    lines.append(f"{output}: {len(totals)} marks for {system.title()}")
    maxima = {row["assignment"]: gradebook.out_of(row) for row in rows}
    for name, heading in headings.items():
        new = ", which may make a new column" if system in EXISTING and heading == name else ""
        lines.append(f"  {name} is out of {maxima[name]:g}, under the heading {heading!r}{new}")
    for (name, why), ids in empty.items():
        lines.append(f"Warning: {name} is left empty where {why}: {', '.join(ids)}")
    if unknown := [id for id, rows in students.rows.items() if system not in rows]:
        lines.append(
            f"Warning: no class list from {system.title()} had these students, "
            f"so check that it knows them by their ids: {', '.join(unknown)}"
        )
    return "\n".join(lines)


def export(root: Path, system: str, output: Path, assignments: list[str] | None = None) -> str:
    """Grade first, so that no mark is behind its submission, and write each total."""
    if output.suffix.lower() not in (".csv", ".txt"):
        raise ValueError(f"{output} will be a CSV file, so its name must end in .csv")
    course = Course.open(root)
    if output.resolve() == course.root / "grades.csv":
        raise ValueError(f"{output} is the course's own file; choose another name")
    with course.lock():
        return _export(course, system, output, assignments)
