"""Run nbgrader's commands in a course folder."""

import os
import subprocess
import sys
import sysconfig
import tempfile
from contextlib import suppress
from pathlib import Path

import nbformat
import psutil

from .checks import GENERATOR_FILE
from .folder import (
    NBGRADER_CONFIG,
    PLAIN_CONFIG,
    Course,
    check_path,
    digest,
    read_json,
    write,
    write_json,
)
from .gradebook import has_submissions
from .submission import cell_id

PRIVATE_FILES = (GENERATOR_FILE, "__pycache__", ".*")


def nbgrader(course: Course, *arguments: str, seconds: float = 600) -> str:
    """Run a command. Give its log if it fails, and "" if it succeeds."""
    ignored = [f"--CourseDirectory.ignore={pattern}" for pattern in PRIVATE_FILES]
    command = [sys.executable, "-m", "nbgrader", *arguments, "--force", *ignored]
    # nbgrader looks for alembic on the path, which lacks it unless the environment is activated.
    path = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    with tempfile.TemporaryFile() as log:
        process = psutil.Popen(
            command,
            cwd=course.root,
            env=os.environ | {"PATH": path},
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
        )
        try:
            if process.wait(seconds) == 0:
                return ""
        except psutil.TimeoutExpired:
            return "TimeoutError"
        finally:
            with suppress(psutil.NoSuchProcess):  # a kernel would otherwise outlive its parent
                for member in [*process.children(recursive=True), process]:
                    member.kill()
        log.seek(0)
        return log.read().decode(errors="replace") or "nbgrader stopped without a message"


def _cell_ids(notebook: Path) -> set[str]:
    try:
        return set(map(cell_id, nbformat.read(notebook, 4).cells)) - {None}
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise ValueError(f"{notebook} cannot be read as a notebook: {error}") from None


def check_source(course: Course, assignment: str) -> None:
    notebook = f"{assignment}.ipynb"
    found = sorted(x.name for x in course.source(assignment).glob("*.ipynb"))
    if found != [notebook]:
        raise ValueError(
            f"{course.source(assignment)} must hold one notebook, called {notebook}, "
            f"but has {', '.join(found) or 'none'}"
        )
    _cell_ids(course.source_notebook(assignment))


def _changed_cells(course: Course, assignment: str) -> list[str]:
    """Warn of cells added or removed since the handouts were written, or refuse them."""
    if not course.handout_notebook(assignment).exists():
        return []
    old = _cell_ids(course.handout_notebook(assignment))
    new = _cell_ids(course.source_notebook(assignment))
    changes = [f"{x} is new" for x in sorted(new - old)]
    changes += [f"{x} is gone" for x in sorted(old - new)]
    if changes and has_submissions(course, assignment):
        raise ValueError(
            f"in {course.source_notebook(assignment)}, {' and '.join(changes)}, but work on it has "
            "been graded. Undo that change. To set another question, make a new assignment"
        )
    if changes and any((course.root / "records").glob(f"*/{assignment}.json")):
        return [
            f"Warning: in {assignment}, {' and '.join(changes)}. Release it and send it again: "
            "work on an earlier handout earns nothing for a new question."
        ]
    return []


def generate(course: Course, assignment: str) -> list[str]:
    """Bring the students' version of an assignment, and its hidden tests, up to date.

    It gives any warnings. If it fails, the last version that worked stays.
    """
    check_source(course, assignment)
    config = course.root / "nbgrader_config.py"
    if config.exists() and config.read_bytes() == PLAIN_CONFIG.encode():
        write(config, NBGRADER_CONFIG.encode())

    made = course.handout_notebook(assignment)

    def state() -> dict[str, str]:
        content = made.read_bytes() if made.exists() else b""
        return {"source": course.source_digest(assignment), "made": digest(content)}

    stamp = course.generated(assignment)
    if read_json(stamp) == state() and (course.root / "gradebook.db").exists():
        return []
    check_path(course.root)
    warnings = _changed_cells(course, assignment)
    last = made.read_bytes() if made.exists() else b""
    if log := nbgrader(course, "generate_assignment", assignment, "--CourseDirectory.ignore=*"):
        if last:
            write(made, last)
        causes = [
            line.strip() for line in log.splitlines() if "Error: " in line or "Exception: " in line
        ]
        raise ValueError(
            f"nbgrader cannot use {course.source_notebook(assignment)}: {(causes or [log])[-1]}"
        )
    write_json(stamp, state())
    return warnings
