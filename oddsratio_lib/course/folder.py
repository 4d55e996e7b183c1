"""An instructor's course folder: making one, and where everything in it lives."""

import hashlib
import json
import os
import re
import secrets
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .checks import DATA_FILE, GENERATOR_FILE

FORMAT = 1
SETTINGS = "course.json"
COURSE_ID = "odds-ratio"
PLAIN_CONFIG = f"""\
# Read by nbgrader's own commands, and by its Formgrader, when they run in this folder.
c = get_config()
c.CourseDirectory.course_id = "{COURSE_ID}"
"""
NBGRADER_CONFIG = f"""{PLAIN_CONFIG}\
# So that no button copies a generator or a backup to where students could get it.
c.CourseDirectory.ignore = ["*"]
"""


def digest(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()


def write(path: Path, content: bytes) -> None:
    """Replace a file in one step, so that an interruption cannot leave half of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.part")
    draft.write_bytes(content)
    os.replace(draft, path)


def write_json(path: Path, value: Any) -> None:
    write(path, json.dumps(value, indent=1).encode())


def read_json(path: Path) -> dict[str, Any]:
    """A file's contents, or nothing if there is no such file yet."""
    try:
        return json.loads(path.read_bytes()) if path.exists() else {}
    except ValueError as error:
        raise ValueError(f"{path} is damaged ({error}); restore it from a backup") from None


def folders_in(path: Path) -> list[str]:
    return sorted(
        x.name for x in path.glob("*") if x.is_dir() and not x.name.startswith((".", "__"))
    )


def files_in(path: Path) -> list[Path]:
    """The files under a folder, relative to it, without hidden files and caches."""
    found = (x.relative_to(path) for x in sorted(path.rglob("*")) if x.is_file())
    return [x for x in found if not any(part.startswith((".", "__")) for part in x.parts)]


@dataclass(frozen=True)
class Course:
    root: Path
    secret: str

    @classmethod
    def open(cls, root: Path) -> "Course":
        settings = read_json(root / SETTINGS)
        if "secret" not in settings:
            raise ValueError(f"{root} is not a course folder; make one with: oddsratio-course init")
        if settings.get("format") != FORMAT:
            raise ValueError(
                f"{root} has format {settings.get('format')}; update oddsratio_lib to open it"
            )
        return cls(root.resolve(), settings["secret"])

    def source(self, assignment: str) -> Path:
        return self.root / "source" / assignment

    def source_notebook(self, assignment: str) -> Path:
        return self.source(assignment) / f"{assignment}.ipynb"

    def working_files(self, assignment: str) -> dict[Path, bytes]:
        """What lies beside a notebook as it is run, apart from the student's data."""
        folder = self.source(assignment)
        names = (x for x in files_in(folder) if x.name not in (DATA_FILE, GENERATOR_FILE))
        return {x: (folder / x).read_bytes() for x in names if x.suffix != ".ipynb"}

    def source_digest(self, assignment: str) -> str:
        folder = self.source(assignment)
        return digest(*((folder / name).read_bytes() for name in files_in(folder)))

    def record(self, student: str, assignment: str) -> Path:
        """The file that keeps the data a student was given."""
        return self.root / "records" / student / f"{assignment}.json"

    def marked(self, student: str, assignment: str) -> Path:
        """The file that ties each mark by hand to the answer that was read."""
        return self.root / "marked" / student / f"{assignment}.json"

    def receipt(self, student: str, assignment: str) -> Path:
        """The file that says where in a download a submission came from."""
        return self.root / "collected" / student / f"{assignment}.json"

    def generated(self, assignment: str) -> Path:
        """The file that says from which source the handout was last made."""
        return self.root / "release" / f".{assignment}.json"

    def handout_notebook(self, assignment: str) -> Path:
        return self.root / "release" / assignment / f"{assignment}.ipynb"

    def autograded(self, student: str, assignment: str) -> Path:
        return self.root / "autograded" / student / assignment / f"{assignment}.ipynb"

    def feedback(self, student: str, assignment: str) -> Path:
        return self.root / "feedback" / student / assignment / f"{assignment}.html"

    def stamp(self, output: Path) -> Path:
        """The file that says what was last written to a path of the instructor's choosing."""
        return self.root / "records" / f".{digest(bytes(output.resolve()))[:16]}.json"

    def released(self, wanted: list[str] | None = None) -> list[str]:
        """The assignments that somebody has been given, or those of them that are wanted."""
        found = sorted({path.stem for path in (self.root / "records").glob("*/*.json")})
        if unknown := sorted(set(wanted or []) - set(found)):
            raise ValueError(
                f"{unknown[0]!r} has not been released; these have: {', '.join(found)}"
            )
        return [name for name in found if not wanted or name in wanted]

    @contextmanager
    def lock(self) -> Iterator[None]:
        """Wait for any other command in this folder to finish."""
        from filelock import FileLock, Timeout  # `init` works without the extra that brings it

        lock = FileLock(self.root / ".lock")
        try:
            lock.acquire(blocking=False)
        except Timeout:
            print("Waiting for another command in this course to finish.", file=sys.stderr)
            lock.acquire()
        try:
            yield
        finally:
            lock.release()

    def seed(self, student: str, assignment: str) -> int:
        return int(digest(self.secret.encode(), student.encode(), assignment.encode()), 16)


def check_path(root: Path) -> None:
    if sign := next((x for x in "[*?" if x in str(root.resolve())), None):
        raise ValueError(
            f"{root.resolve()} has {sign!r} in its path, which nbgrader would read as a pattern; "
            "rename or choose another folder"
        )


def _originals(told: Path | None) -> Path:
    """The folder of assignments, from its own path or that of the book's checkout."""
    checkouts = [told] if told else [Path.cwd(), Path(__file__).parents[2]]
    for folder in [*(x / "book" / "assignments" for x in checkouts), *filter(None, [told])]:
        if any(path.stem == path.parent.name for path in folder.glob("*/*.ipynb")):
            return folder
    raise ValueError(
        f"there are no assignments {f'in {told}' if told else 'here'}; run this command in the "
        "book's checkout, or give its folder book/assignments with --assignments"
    )


def _site_address(book: Path) -> str:
    """Where the publisher says that the book's site is, if anywhere."""
    settings = book.parent / "_config.yml"
    text = settings.read_text(encoding="utf-8") if settings.exists() else ""
    found = re.search(r"""^ *baseurl: *["']?(http[^"'\s]+)""", text, re.M)
    return found[1] if found else ""


def _with_link(notebook: bytes, site: str) -> bytes:
    """Link an assignment's mention of the page on installing to that page."""
    link = f"[Running the notebooks]({site.rstrip('/')}/book/running.html)"
    return notebook.replace(rb"\"Running the notebooks\"", json.dumps(link)[1:-1].encode())


def _add(originals: Path, names: list[Path], folder: Path, site: str = "") -> int:
    """Copy the files that a folder lacks, and count them."""
    lacking = [name for name in names if not (folder / name).exists()]
    for name in lacking:
        content = (originals / name).read_bytes()
        write(folder / name, _with_link(content, site) if site else content)
    return len(lacking)


def init(root: Path, assignments: Path | None = None, site: str | None = None) -> str:
    """Make a course folder, or add to one whatever it lacks. Nothing is overwritten."""
    check_path(root)
    originals = _originals(assignments)
    book = originals.resolve().parent
    if site and not site.startswith(("http://", "https://")):
        raise ValueError(f"the site's address must begin with https:// or http://, not {site!r}")
    if (root / SETTINGS).exists():
        Course.open(root)
    elif (root / "records").exists():
        raise ValueError(f"{root} has lost its {SETTINGS}, which holds the secret; restore it")
    else:
        write_json(root / SETTINGS, {"format": FORMAT, "secret": secrets.token_hex(32)})
        (root / SETTINGS).chmod(0o600)
    if not (root / "nbgrader_config.py").exists():
        write(root / "nbgrader_config.py", NBGRADER_CONFIG.encode())
    (root / "submitted").mkdir(exist_ok=True)
    sources = [x for x in files_in(originals) if len(x.parts) > 1]
    added = _add(originals, sources, root / "source", site or _site_address(book))
    questions = [x for x in files_in(book / "quizzes") if x.suffix == ".py"]
    new_questions = _add(book / "quizzes", questions, root / "questions")
    kept = len(sources) + len(questions) - added - new_questions
    untouched = f", and left {kept} as they were" if kept else ""
    return f"{root}: added {added} assignment files and {new_questions} of questions{untouched}"
