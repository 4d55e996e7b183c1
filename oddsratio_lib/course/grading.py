"""Grade every submission, and write grades.csv."""

import json
import os
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
from nbgrader.api import MissingEntry
from tqdm import tqdm

from . import doubts, feedback, gradebook, key, returns, submission
from .execution import Verdict, execute
from .folder import Course, digest, files_in, folders_in, read_json, write, write_json
from .runner import generate
from .sheets import write_sheet
from .submission import Ungradable

COLUMNS = (
    "student_id",
    "assignment",
    "score",
    "max_score",
    "status",
    "reason",
    "manual_score",
    "manual_max",
    "late",
)
Row = dict[str, Any]
DEFAULT_TIMEOUT = 30


@dataclass
class _Work:
    """One student's assignment, on its way to a row."""

    student: str
    assignment: str
    status: str = "graded"
    reasons: list[str] = field(default_factory=list)
    content: bytes = b""
    notebook: Any = None
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    other_files: bool = False


@dataclass
class _Assignment:
    """What grading needs of an assignment. Without a master, it cannot be graded."""

    master: Any = None  # the handout, with its hidden tests
    model: Any = None
    generator: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def _with_hidden_tests(course: Course, book: Any, assignment: str) -> Any:
    notebook = nbformat.read(course.handout_notebook(assignment), 4)
    for cell in filter(submission.is_test, notebook.cells):
        cell.source = book.find_source_cell(submission.cell_id(cell), assignment, assignment).source
    return notebook


def _prepare(course: Course, name: str) -> _Assignment:
    """Bring an assignment up to date. If its source is broken, use the last that worked."""
    found = _Assignment()
    try:
        if course.source(name).exists():
            found.warnings += generate(course, name)
            found.model = nbformat.read(course.source_notebook(name), 4)
        found.generator = key.generator(course, name)
    except ValueError as error:
        found.warnings.append(f"Warning: {name} keeps its last working version, because {error}")
    try:
        with gradebook.open_gradebook(course) as book:
            found.master = _with_hidden_tests(course, book, name)
    except (MissingEntry, OSError, ValueError) as error:
        found.warnings.append(f"Warning: {name} cannot be graded until it is mended: {error}")
    return found


def _read(course: Course, work: _Work, master: Any) -> None:
    """Find the submission, and restore its locked cells."""
    handed_in = course.root / "submitted" / work.student
    if not files_in(handed_in / work.assignment):
        loose = (x for x in files_in(handed_in) if len(x.parts) == 1)
        if stray := [x for x in loose if x.stem == work.assignment]:
            raise Ungradable(f"{stray[0]} belongs in the folder {work.assignment}")
        work.status = "missing"
        work.reasons = ["nothing was submitted"]
        return
    record = read_json(course.record(work.student, work.assignment))
    if not record:
        raise Ungradable("this assignment was not released to a student of this id")
    if not master:
        raise Ungradable("the assignment itself must be mended first")
    path = submission.find(handed_in / work.assignment, work.assignment)
    work.reasons = doubts.other_files(path, list(record.get("handout", {})))
    work.content = path.read_bytes()
    work.other_files = bool(work.reasons)
    work.notebook = submission.restored(work.content, master)


def _run(course: Course, work: _Work, given: _Assignment, data: Any, timeout: int) -> Row:
    """Run a notebook, and write the copy that the marker reads."""
    true = key.Key(data)
    found = doubts.copying(work.content, work.notebook, given.model) if given.model else []
    try:
        true = key.Key.of(given.generator, data)
    except Exception as error:  # the instructor's own code, which may raise anything
        found.append(f"no mistake is named, because the generator's answers raised {error!r}")
    try:
        verdicts = execute(work.notebook, data, course.working_files(work.assignment), timeout)
        mishaps = submission.mishaps(work.notebook)
        found += doubts.in_the_run(work.content, work.notebook, given.master, verdicts)
        key.explain(true, work.notebook, verdicts)
    except Ungradable as error:
        verdicts = None
        mishaps = [str(error)]
    marked = key.with_notes_for_the_marker(work.notebook, given.model or given.master, true)
    text = nbformat.writes(marked).encode(errors="replace")
    write(course.autograded(work.student, work.assignment), text)
    return {"copy": digest(text), "verdicts": verdicts, "mishaps": mishaps, "doubts": found}


def _run_once(
    course: Course, work: _Work, given: _Assignment, timeout: int | None, force: bool
) -> None:
    """Run the notebook, unless this very submission has already run on these tests."""
    copy = course.autograded(work.student, work.assignment)
    data = read_json(course.record(work.student, work.assignment))["data"]
    tests = course.source_digest(work.assignment)
    if not given.model:  # the tests are those last generated, whatever the source now holds
        tests = read_json(course.generated(work.assignment)).get("source", tests)
    inputs = digest(work.content, tests.encode(), json.dumps(data).encode())
    last = read_json(stamp := copy.with_name(".graded.json"))
    current = last.get("inputs") == inputs and "verdicts" in last and copy.exists()
    # A busy machine can cause a timeout or a crash, so `grade` tries those again.
    unlucky = timeout and any("timed out" in x or "crashed" in x for x in last.get("mishaps", []))
    if force or unlucky or not current or last["copy"] != digest(copy.read_bytes()):
        last = _run(course, work, given, data, timeout or DEFAULT_TIMEOUT)
        # Work that was run without the model answers is run again once they are back.
        write_json(stamp, last | {"inputs": inputs if given.model else ""})
    work.verdicts = last["verdicts"] or {}
    work.reasons = last["mishaps"] + last["doubts"] + work.reasons
    if last["mishaps"] and all(x["error"] for x in work.verdicts.values()):
        work.status = "failed"


def _row(course: Course, book: Any, work: _Work, given: _Assignment) -> Row:
    master = given.master
    row: Row = {"student_id": work.student, "assignment": work.assignment}
    row["warnings"] = given.warnings
    receipt = read_json(course.receipt(work.student, work.assignment))
    if receipt.get("late") and receipt["content"] == digest(work.content):
        row["late"] = "late"
    if work.notebook:
        passed = {id: key.passed(verdict) for id, verdict in work.verdicts.items()}
        answers = gradebook.answers(work.notebook, master)
        work.reasons += gradebook.enter(
            book, course, work.student, work.assignment, passed, answers, work.other_files
        )
    if master:
        marks = gradebook.marks(book, work.student, work.assignment).values()
        tests, written = ([x for x in marks if x.written == kind] for kind in (False, True))
        row["max_score"], row["manual_max"] = (sum(x.out_of for x in y) for y in (tests, written))
        if work.status == "graded":
            row["score"] = sum(mark.score or 0 for mark in tests)
        if all(x.score is not None for x in written) and (written or work.status == "graded"):
            row["manual_score"] = sum(mark.score or 0 for mark in written)
    reason = "; ".join(work.reasons)
    return row | {"status": work.status, "reason": reason, "verdicts": work.verdicts}


def _strays(course: Course) -> list[str]:
    """Files in `submitted` that are in no student's folder for an assignment."""
    return [x.as_posix() for x in files_in(course.root / "submitted") if len(x.parts) < 3]


def mark_all(course: Course, timeout: int | None = None, force: bool = False) -> list[Row]:
    """Bring every mark up to date. Without a ``timeout``, only new work is run."""
    pairs = {(x.parent.name, x.stem) for x in (course.root / "records").glob("*/*.json")}
    if not pairs:
        raise ValueError("nothing has been released yet; run: oddsratio-course release")
    given = defaultdict(_Assignment, {x: _prepare(course, x) for x in course.released()})
    for student in folders_in(course.root / "submitted"):
        pairs |= {(student, x) for x in folders_in(course.root / "submitted" / student)}
    works = [_Work(*pair) for pair in sorted(pairs)]
    with gradebook.open_gradebook(course) as book:
        for work in works:
            master = given[work.assignment].master
            place = (work.student, work.assignment)
            try:
                _read(course, work, master)
            except (Ungradable, OSError) as error:
                work.status = "failed"
                work.reasons = [str(error), *work.reasons]
            if work.notebook:
                versions = [work.notebook]
                if course.autograded(*place).exists() and not course.marked(*place).exists():
                    as_it_was_read = nbformat.read(course.autograded(*place), 4)
                    versions.insert(0, as_it_was_read)
                for version in versions:
                    answers = gradebook.answers(version, master)
                    gradebook.follow_the_answers(book, course, *place, answers)
        runs = [work for work in works if work.notebook]
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            done = pool.map(
                lambda x: _run_once(course, x, given[x.assignment], timeout, force), runs
            )
            list(tqdm(done, total=len(runs), desc="Grading", unit="notebook", delay=1))
        rows = [_row(course, book, work, given[work.assignment]) for work in works]
    if _strays(course):
        for row in rows:
            if row["status"] == "missing":
                row["reason"] += ", unless it is among the loose files in submitted/"
    return rows


def publish(course: Course, rows: list[Row]) -> str:
    """Write grades.csv, renew any feedback pages, and say what needs attention."""
    path = course.root / "grades.csv"
    sheet = [COLUMNS, *([row.get(name, "") for name in COLUMNS] for row in rows)]
    notes = write_sheet(path, sheet, course.root / "records" / ".grades.json")
    feedback.renew(course, rows)
    notes += returns.renew(course, rows)
    notes += dict.fromkeys(warning for row in rows for warning in row.get("warnings", []))
    tally = Counter(row["status"] for row in rows)
    counts = [f"{tally[status]} {status}" for status in ("graded", "missing", "failed")]
    flagged = [row for row in rows if row["reason"] and row["status"] != "missing"]
    lines = [f"{path}: {', '.join(counts)}" + (f"; {len(flagged)} flagged" if flagged else "")]
    lines += [
        f"  {x['student_id']} {x['assignment']} ({x['status']}): {x['reason']}" for x in flagged
    ]
    if unmarked := sum(x["status"] == "graded" and "manual_score" not in x for x in rows):
        lines.append(f"Still to be marked by hand: {unmarked}")
    if strays := _strays(course):
        lines.append("Loose in submitted/, and not graded; run collect on a system's download:")
        lines += [f"  {name}" for name in strays]
    return "\n".join(lines + notes)


def grade(root: Path, timeout: int, force: bool) -> str:
    course = Course.open(root)
    with course.lock():
        return publish(course, mark_all(course, timeout, force))


def write_feedback(
    root: Path, assignments: list[str] | None, hidden_tests: bool, solutions: bool = False
) -> str:
    """Grade first, so that no page is behind its submission or its marks."""
    course = Course.open(root)
    with course.lock():
        rows = mark_all(course)
        wanted = course.released(assignments)
        chosen = [x for x in rows if x["assignment"] in wanted]
        pages = feedback.write_pages(course, chosen, hidden_tests, solutions)
        lines = [publish(course, rows), f"{course.root / 'feedback'}: {pages} pages"]
        return "\n".join(lines + returns.write_all(course, chosen))
