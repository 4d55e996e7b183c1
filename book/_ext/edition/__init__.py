"""The students' edition: each chapter as a notebook for plain JupyterLab.

It is made without Sphinx, so that `make lab` need not install the site's tools. A test
holds its numbers and citations to the site's.
"""

from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from ..chapters import chapters
from .notebook import as_notebook, student_notebook

START = "START_HERE.ipynb"


def _start_page() -> NotebookNode:
    text = Path(__file__).with_name("start.txt").read_text(encoding="utf-8")
    listing = (f"- [{x.title}]({x.path.name})" for x in chapters().values())
    return as_notebook([nbformat.v4.new_markdown_cell(text + "\n".join(listing))])


def notebooks(site: str = "") -> Iterator[tuple[str, str]]:
    """Each file's name and text. ``site`` is the site's address, if it has one."""
    yield START, nbformat.writes(_start_page())
    for chapter in chapters().values():
        yield chapter.path.name, nbformat.writes(student_notebook(chapter, site))
