"""Act as an instructor and as a student."""

import csv
import json
import shutil
import textwrap
from pathlib import Path

import nbformat
from nbgrader.api import Gradebook

from oddsratio_lib.course.cli import main
from oddsratio_lib.course.folder import files_in
from oddsratio_lib.course.key import model_answer

SAMPLES = Path(__file__).with_name("samples")
ESSAY = "answer_interpretation"


def command(*arguments):
    return main(list(map(str, arguments)))


def init(course):
    """Make a course whose data are the same on every run. The command draws a new secret."""
    assert command("init", course) == 0
    path = course / "course.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"secret": "5eed" * 16}))


def grades(course):
    with (course / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
        return {(row["student_id"], row["assignment"]): row for row in csv.DictReader(file)}


def contents(folder):
    return {name: (folder / name).read_bytes() for name in files_in(folder)}


def in_own_words(cell):
    """A model answer that would not be taken for a copy."""
    if cell.cell_type != "code":
        return "My own answer."
    return "if True:\n" + textwrap.indent(model_answer(cell), "    ")


def submit(course, student, assignment="ps1", solved=True, edit=lambda cells: None, name=None):
    folder = course / "submitted" / student / assignment
    shutil.copytree(course / "handout" / student / assignment, folder, dirs_exist_ok=True)
    notebook = nbformat.read(folder / f"{assignment}.ipynb", 4)
    model = nbformat.read(course / "source" / assignment / f"{assignment}.ipynb", 4)
    for cell, original in zip(notebook.cells, model.cells, strict=True):
        if solved and cell.id.startswith("answer"):
            cell.source = in_own_words(original)
    cells = {cell.id: cell for cell in notebook.cells}
    edit(cells)
    notebook.cells = list(cells.values())
    (folder / f"{assignment}.ipynb").unlink()
    nbformat.write(notebook, folder / (name or f"{assignment}.ipynb"))
    return folder


def adding(id, line):
    return lambda cells: cells[id].update(source=f"{cells[id].source}\n{line}")


def editing_source(course, edit, assignment="ps1"):
    path = course / "source" / assignment / f"{assignment}.ipynb"
    notebook = nbformat.read(path, 4)
    cells = {cell.id: cell for cell in notebook.cells}
    edit(cells)
    notebook.cells = list(cells.values())
    nbformat.write(notebook, path)


def replacing(id, source):
    return lambda cells: cells[id].update(source=source)


def inserting(after, cell):
    def edit(cells):
        items = list(cells.items())
        items.insert(list(cells).index(after) + 1, (cell.id, cell))
        cells.clear()
        cells.update(items)

    return edit


def release(course, roster, *options):
    return command("release", course, "--roster", roster, "--assignment", "ps1", *options)


def mark_by_hand(course, student, score, comment=None, cell=ESSAY):
    """As Formgrader does."""
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as book:
        book.find_grade(cell, "ps1", "ps1", student).manual_score = score
        if comment:
            book.find_comment(cell, "ps1", "ps1", student).manual_comment = comment
        book.db.commit()
