"""Write the handouts: each student's, with data of their own, and one for the whole class."""

import json
from pathlib import Path
from typing import Any

from tqdm import tqdm

from .archives import zipped
from .checks import DATA_FILE, GENERATOR_FILE, make_data
from .class_data import CLASS_FILE, class_file
from .folder import Course, digest, files_in, folders_in, read_json, write, write_json
from .rehearsal import rehearse
from .roster import Roster, read_class_list
from .runner import check_source, generate
from .students import Students

LISTING = "hand_out.txt"


def _record(course: Course, student: str, assignment: str) -> dict[str, Any]:
    """The student's record. An edited generator may add to their data, but change none."""
    record = read_json(course.record(student, assignment))
    generator = course.source(assignment) / GENERATOR_FILE
    version = digest(generator.read_bytes() if generator.exists() else b"")
    if record.get("generator") == version:
        return record
    try:
        data = make_data(generator, course.seed(student, assignment)) if generator.exists() else {}
    except Exception as error:  # the instructor's own code, which may raise anything
        raise ValueError(f"{generator} failed for {student}: {error!r}") from error
    if any(data.get(key) != value for key, value in record.get("data", {}).items()):
        raise ValueError(
            f"{generator} now gives {student} other data than were released, on which they may "
            "have already submitted; draw any new values last, or release it under a new name"
        )
    return record | {"generator": version, "data": data}


def _listed_files(course: Course, assignment: str) -> dict[str, bytes]:
    """The files besides the notebook that every student gets."""
    source = course.source(assignment)
    notebook = course.handout_notebook(assignment)
    files = {}
    listing = (source / LISTING).read_text("utf-8-sig") if (source / LISTING).exists() else ""
    for name in filter(None, map(str.strip, listing.splitlines())):
        if Path(name) not in files_in(source) or name in (notebook.name, GENERATOR_FILE, DATA_FILE):
            raise ValueError(f"{source / LISTING} names {name}, which is not a file to hand out")
        files[name] = (source / name).read_bytes()
    return files


def _shared_files(course: Course, assignment: str) -> dict[str, bytes]:
    notebook = course.handout_notebook(assignment)
    return {notebook.name: notebook.read_bytes()} | _listed_files(course, assignment)


def _prepare(course: Course, assignment: str, ids: list[str]) -> tuple[dict[str, Any], list[str]]:
    """Each student's record, and any warnings. Nothing is handed out unless all is well."""
    progress = tqdm(ids, desc=f"Drawing data for {assignment}", delay=1)
    records = {id: _record(course, id, assignment) for id in progress}
    listed = _listed_files(course, assignment)
    check_source(course, assignment)
    rehearse(course, assignment, {id: record["data"] for id, record in records.items()})
    notes = generate(course, assignment)
    wanted = {*listed, f"{assignment}.ipynb", GENERATOR_FILE, LISTING}
    source = course.source(assignment)
    notes += [f"Left out: {source / x}" for x in files_in(source) if x.as_posix() not in wanted]
    return records, notes


def _hand_out_to_all(course: Course, students: Students, assignment: str) -> str:
    """Write the one zip from which everyone who has the assignment can take their own data."""
    records = (
        (ids, read_json(course.record(id, assignment))) for id, ids in students.aliases().items()
    )
    everyone = [(ids, record["data"]) for ids, record in records if record]
    salt = digest(course.secret.encode(), CLASS_FILE.encode(), assignment.encode(), b"salt")
    files = _shared_files(course, assignment) | {CLASS_FILE: class_file(salt, everyone)}
    path = course.root / "class" / f"{assignment}.zip"
    write(path, zipped({f"{assignment}/{name}": content for name, content in files.items()}))
    return f"{path}: one handout for all {len(everyone)}"


def _hand_out(course: Course, student: str, assignment: str, record: dict[str, Any]) -> list[str]:
    """Write one handout. Edited or extra files in it are kept, and named."""
    folder = course.root / "handout" / student / assignment
    files = _shared_files(course, assignment) | {DATA_FILE: json.dumps(record["data"]).encode()}
    written = record.setdefault("handout", {})
    notes = []
    for name, content in files.items():
        path = folder / name
        if path.exists() and digest(path.read_bytes()) not in (written.get(name), digest(content)):
            notes.append(f"Kept, because it has been edited: {path}")
        else:
            write(path, content)
            written[name] = digest(content)
    write_json(course.record(student, assignment), record)
    extra = (name for name in files_in(folder) if name.as_posix() not in files)
    return notes + [
        f"Not part of the handout, so look before you send it: {folder / x}" for x in extra
    ]


def _release(course: Course, roster: Roster, assignments: list[str] | None) -> str:
    available = folders_in(course.root / "source")
    assignments = assignments or available
    if unknown := sorted(set(assignments) - set(available)):
        raise ValueError(
            f"there is no assignment {unknown[0]!r}; choose from {', '.join(available)}"
        )
    students = Students.of(course)
    known = set(students.rows)
    ids = students.enrol(roster, assignments)
    notes = list(roster.notes)
    if known:
        notes.append(
            f"New to the course: {', '.join(x for x in ids if x not in known) or 'nobody'}."
        )
    done = []
    refused = []
    for assignment in assignments:
        try:
            records, warnings = _prepare(course, assignment, ids)
        except ValueError as error:
            refused.append(f"{assignment} was not released: {error}")
            continue
        students.save()
        notes += warnings
        for student, record in records.items():
            notes += _hand_out(course, student, assignment, record)
        notes.append(_hand_out_to_all(course, students, assignment))
        done.append(assignment)
    summary = f"{course.root / 'handout'}: {', '.join(done)} for {len(ids)} students"
    lines = [*refused, summary, *notes] if done else refused
    if refused:
        raise ValueError("\n".join(lines))
    return "\n".join(lines)


def release(
    root: Path,
    roster: Path,
    assignments: list[str] | None,
    encoding: str | None,
    id_column: str | None = None,
) -> str:
    course = Course.open(root)
    with course.lock():
        return _release(course, read_class_list(roster, encoding, id_column), assignments)
