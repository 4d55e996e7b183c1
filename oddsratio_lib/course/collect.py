"""Put each notebook of a system's download where `grade` looks for it."""

import itertools
import zipfile
import zlib
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat

from . import submission
from .checks import DATA_FILE
from .class_data import CLASS_FILE
from .downloads import Read, Upload, uploads
from .folder import Course, digest, files_in, read_json, write, write_json
from .roster import read_class_list
from .students import Students

LARGEST_MEGABYTES = 500
MOST_FILES = 20_000
IS_UTF8 = 0x800  # a flag of the zip format


def _name(entry: zipfile.ZipInfo) -> str:
    """Some programs write a name in UTF-8 without saying so."""
    with suppress(UnicodeError):
        if not entry.flag_bits & IS_UTF8:
            return entry.filename.encode("cp437").decode().replace("\\", "/")
    return entry.filename.replace("\\", "/")


def _contents(download: Path) -> dict[str, bytes]:
    """The files of a zip, but for those that a computer adds unasked. None is unpacked to disk."""
    try:
        with zipfile.ZipFile(download) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            size = sum(entry.file_size for entry in entries) / 1e6
            if size > LARGEST_MEGABYTES or len(entries) > MOST_FILES:
                raise ValueError(
                    f"{download} unpacks to {size:,.0f} MB in {len(entries):,} files; "
                    f"the limit is {LARGEST_MEGABYTES} MB and {MOST_FILES:,} files"
                )
            found = {}
            for entry in entries:
                name = _name(entry)
                if not any(x.startswith((".", "__")) and x != ".." for x in name.split("/")):
                    if name in found:
                        raise ValueError(f"{download} has two files called {name}")
                    with archive.open(entry) as file:
                        found[name] = file.read(entry.file_size)
            return found
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise ValueError(f"{download} cannot be read as a zip file: {error}") from None


def _notebook(files: list[Upload], read: Read, handout: Any) -> Upload:
    """The one notebook of a student's last attempt."""
    last = max(upload.attempt for upload in files)
    files = [upload for upload in files if upload.attempt == last and upload.file]
    notebooks = {read(x.entry): x for x in files if x.file.lower().endswith(".ipynb")}
    if len(notebooks) != 1:
        names = ", ".join(x.entry for x in notebooks.values() or files) or "only a receipt"
        raise ValueError(f"handed in {len(notebooks) or 'no'} notebooks: {names}")
    ((content, upload),) = notebooks.items()
    if submission.is_another_assignment(content, handout):
        raise ValueError(f"handed in another assignment: {upload.entry}")
    return upload


def _is_superseded(
    course: Course, assignment: str, system: str, new: Upload, content: bytes
) -> bool:
    """Whether the work in place is later: by the system's word, or because it replaced this."""
    path = course.root / "submitted" / new.student / assignment / f"{assignment}.ipynb"
    if not path.is_file() or path.read_bytes() == content:
        return False
    receipt = read_json(course.receipt(new.student, assignment))
    is_current = receipt.get("system") == system and receipt["content"] == digest(path.read_bytes())
    if is_current and new.order and receipt["order"] not in ("", new.order):
        return new.order < receipt["order"]
    earlier = (course.root / "replaced" / new.student / assignment).glob("*/*.ipynb")
    return any(x.read_bytes() == content for x in earlier)


def _keep_receipt(
    course: Course, assignment: str, system: str, upload: Upload, content: bytes
) -> None:
    receipt = {"system": system, "entry": upload.entry, "late": upload.late, "order": upload.order}
    write_json(course.receipt(upload.student, assignment), receipt | {"content": digest(content)})


def _place(course: Course, student: str, assignment: str, content: bytes) -> list[str]:
    """Save a notebook, first moving aside any other submission."""
    folder = course.root / "submitted" / student / assignment
    kept = course.root / "replaced"
    path = folder / f"{assignment}.ipynb"
    notes: list[str] = []
    if not all(
        x.resolve().is_relative_to(course.root) for x in (path, kept / student / assignment)
    ):
        raise ValueError(f"{path} is a link that leads out of the course folder")
    if path.is_file() and path.read_bytes() == content:
        return notes
    if files_in(folder):
        places = (kept / student / assignment / str(n) for n in itertools.count(1))
        place = next(x for x in places if not x.exists())
        place.parent.mkdir(parents=True, exist_ok=True)
        notes.append(f"replaces one now in {folder.rename(place).relative_to(course.root)}")
    course.feedback(student, assignment).unlink(missing_ok=True)
    write(path, content)
    return notes


def _collect(
    course: Course, download: Path, assignment: str, worksheet: Path | None, older: bool
) -> str:
    course.released([assignment])
    students = Students.of(course)
    contents = _contents(download)
    if worksheet:
        students.note_participants(students.identify(read_class_list(worksheet)), assignment)
    system, found = uploads(list(contents), students, assignment, contents.__getitem__)
    handout = nbformat.read(course.handout_notebook(assignment), 4)
    by_student = defaultdict(list)
    for upload in found:
        by_student[upload.student].append(upload)
    unplaced = [f"{x.entry}: {x.note}" for x in by_student.pop("", [])]
    remarks = []
    placed = 0
    for student, files in sorted(by_student.items()):
        try:
            if not course.record(student, assignment).exists():
                raise ValueError(f"was not given {assignment}")
            chosen = _notebook(files, contents.__getitem__, handout)
            content = contents[chosen.entry]
            if not older and _is_superseded(course, assignment, system, chosen, content):
                remarks.append(f"{student}: their later work stands; --older would put this back")
                continue
            notes = [chosen.note, *_place(course, student, assignment, content)]
            _keep_receipt(course, assignment, system, chosen, content)
        except ValueError as error:
            stale = files_in(course.root / "submitted" / student / assignment)
            unplaced.append(f"{student} {error}" + ("; their earlier work stands" if stale else ""))
            continue
        placed += 1
        left = (x for x in files if x.file and contents[x.entry] != content)
        notes += [
            f"left out {x.entry}" for x in left if not x.file.endswith((DATA_FILE, CLASS_FILE))
        ]
        if any(notes):
            remarks.append(f"{student}: {'; '.join(filter(None, notes))}")
    given = (id for id in students.rows if course.record(id, assignment).exists())
    lines = [f"{download}, from {system}: placed {placed} notebooks for {assignment}"]
    lines += [f"  {remark}" for remark in remarks]
    if unplaced:
        lines += [f"Not placed ({len(unplaced)}):", *(f"  {line}" for line in unplaced)]
    if absent := [id for id in given if id not in by_student]:
        lines.append(f"Nothing found for: {', '.join(absent)}")
    return "\n".join(lines)


def collect(
    root: Path, download: Path, assignment: str, worksheet: Path | None = None, older: bool = False
) -> str:
    course = Course.open(root)
    with course.lock():
        return _collect(course, download, assignment, worksheet, older)
