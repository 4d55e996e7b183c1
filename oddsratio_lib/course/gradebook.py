"""Keep marks in nbgrader's gradebook, where its Formgrader shows them and adds those by hand."""

from dataclasses import dataclass
from typing import Any

from nbgrader.api import Gradebook, MissingEntry
from nbgrader.utils import is_grade, is_solution, is_task

from .folder import COURSE_ID, Course, digest, read_json, write_json
from .submission import cell_id, is_for_the_marker, is_rescued, is_test


def open_gradebook(course: Course) -> Gradebook:
    return Gradebook(f"sqlite:///{course.root / 'gradebook.db'}", COURSE_ID)


@dataclass(frozen=True)
class Mark:
    """The mark for one test or written answer; None if there is none yet."""

    score: float | None
    out_of: float
    written: bool


@dataclass(frozen=True)
class Answer:
    """What a marker reads for one cell."""

    fingerprint: str
    in_its_cell: bool
    perhaps_elsewhere: bool


def _by_hand(cell: Any) -> bool:
    """Answers that are themselves graded cells, and tasks, are the instructor's to mark."""
    return cell.type != "GradeCell" or cell.name in {x.name for x in cell.notebook.solution_cells}


def marks(book: Gradebook, student: str, assignment: str) -> dict[str, Mark]:
    notebook = book.find_notebook(assignment, assignment)
    scores = {}
    if submitted := _submitted(book, student, assignment):
        given = (x for x in submitted.grades if (x.manual_score, x.auto_score) != (None, None))
        scores = {grade.name: grade.score for grade in given}
    cells = [*notebook.grade_cells, *notebook.task_cells]
    return {x.name: Mark(scores.get(x.name), x.max_score, _by_hand(x)) for x in cells}


def has_submissions(course: Course, assignment: str) -> bool:
    with open_gradebook(course) as book:
        return any(x.submissions for x in book.assignments if x.name == assignment)


def comments(book: Gradebook, student: str, assignment: str) -> dict[str, str]:
    submitted = _submitted(book, student, assignment)
    return {x.name: x.manual_comment or "" for x in submitted.comments} if submitted else {}


def _submitted(book: Gradebook, student: str, assignment: str) -> Any:
    try:
        return book.find_submission_notebook(assignment, assignment, student)
    except MissingEntry:
        return None


def answers(notebook: Any, handout: Any) -> dict[str, Answer]:
    """For each answer, test and task, the text on which a mark by hand would rest.

    That is the answer's cell, with whatever the student added next to it. If a written answer's
    own cell is blank, it could be in anything that they added.
    """
    given = {cell.source.strip() for cell in handout.cells} | {""}
    added: list[list[str]] = [[]]  # before, between and after nbgrader's cells
    for cell in notebook.cells:
        if cell_id(cell):
            added.append([])
        elif cell.source.strip() not in given and not (is_rescued(cell) or is_for_the_marker(cell)):
            added[-1].append(cell.source.strip())
    found = {}
    text = []
    for place, cell in enumerate(filter(cell_id, notebook.cells)):
        filled = is_solution(cell) and cell.source.strip() not in given
        if is_solution(cell) or is_task(cell):
            nearby = added[place : place + 2] if filled or not is_grade(cell) else added
            text = [cell.source.strip(), *(x for cells in nearby for x in cells)]
        if is_solution(cell) or is_task(cell) or is_test(cell):
            fingerprint = digest(*(x.encode(errors="replace") for x in text))
            found[cell_id(cell)] = Answer(fingerprint, filled, not filled and len(text) > 1)
    return found


def follow_the_answers(
    book: Gradebook, course: Course, student: str, assignment: str, now: dict[str, Answer]
) -> None:
    """Set aside a mark or comment whose answer has changed, and bring back any whose has returned.

    The first call for a submission only notes what its marks rest on.
    """
    if not _submitted(book, student, assignment):
        book.update_or_create_student(student)
        with book.db.no_autoflush:  # nbgrader's order of work would make SQLAlchemy warn
            book.update_or_create_submission(assignment, student)
    submitted = _submitted(book, student, assignment)
    path = course.marked(student, assignment)
    fields = [(x, field) for x in submitted.grades for field in ("manual_score", "extra_credit")]
    fields += [(x, "manual_comment") for x in submitted.comments]
    history = read_json(path)
    read = history.get("read", {})
    aside = history.get("set_aside", {})
    for entry, field in fields:
        old = read.get(entry.name)
        new = now[entry.name].fingerprint
        if old not in (None, new):
            kept = aside.setdefault(f"{entry.name} {field}", {})
            if getattr(entry, field) is not None:
                kept[old] = getattr(entry, field)
            setattr(entry, field, kept.get(new))
    write_json(path, {"read": read, "set_aside": aside})  # first, so that no mark can be lost
    book.db.commit()
    write_json(path, {"read": {id: x.fingerprint for id, x in now.items()}, "set_aside": aside})


def enter(
    book: Gradebook,
    course: Course,
    student: str,
    assignment: str,
    passed: dict[str, bool],
    now: dict[str, Answer],
    other_files: bool,
) -> list[str]:
    """Enter the automatic marks, and list the answers that need a marker's eye for some reason."""
    aside = read_json(course.marked(student, assignment))["set_aside"]
    doubts = []
    for grade in _submitted(book, student, assignment).grades:
        answer = now[grade.name]
        unmarked = grade.manual_score is None
        if not _by_hand(grade.cell):
            grade.auto_score = grade.max_score * passed[grade.name] if passed else None
        elif grade.cell.type != "GradeCell" or answer.in_its_cell:
            grade.auto_score = None
        elif answer.perhaps_elsewhere or other_files:
            grade.auto_score = None
            if unmarked:
                doubts.append(f"{grade.name} is blank, but the answer may be elsewhere")
        else:
            grade.auto_score = 0
        earlier = aside.get(f"{grade.name} manual_score", {})
        if unmarked and earlier and answer.fingerprint not in earlier:
            doubts.append(f"{grade.name} changed after it was marked {[*earlier.values()][-1]:g}")
        if not unmarked and not 0 <= grade.manual_score <= grade.max_score:
            doubts.append(f"{grade.name} is marked {grade.manual_score:g} of {grade.max_score:g}")
        grade.needs_manual_grade = unmarked and grade.auto_score is None
    book.db.commit()
    return doubts


def total(row: dict[str, Any]) -> float | None:
    """The whole mark in a row of grades, once its tests and its written answers are marked."""
    is_marked = "score" in row and "manual_score" in row
    return row["score"] + row["manual_score"] if is_marked else None


def out_of(row: dict[str, Any]) -> float | None:
    """The most that a row of grades can total, unless its assignment cannot be graded."""
    return row["max_score"] + row["manual_max"] if "max_score" in row else None
