"""Put the students' notebooks and their zip in the site, with their buttons."""

import tempfile
import zipfile
from pathlib import Path
from typing import Any

from hatchling.builders.wheel import WheelBuilder
from sphinx.application import Sphinx

from . import edition
from .chapters import BOOK, chapter_of
from .edition.install import WHEEL, ZIP

INSTRUCTIONS = rf"""The Odds Ratio: the chapters as notebooks

You need Python 3.11, 3.12 or 3.13. Open a terminal in this folder.

On Linux or macOS:

    python3 -m venv .venv
    .venv/bin/pip install -r requirements.txt
    .venv/bin/jupyter lab {edition.START}

On Windows:

    py -m venv .venv
    .venv\Scripts\pip install -r requirements.txt
    .venv\Scripts\jupyter lab {edition.START}

Next time, only the last line is needed.
"""


def _library_files() -> dict[str, str | bytes]:
    """The wheel, and a requirements file that installs it by its path."""
    with tempfile.TemporaryDirectory() as folder:
        builder = WheelBuilder(str(BOOK.parent))
        (wheel,) = map(Path, builder.build(directory=folder, versions=["standard"]))
        locked = (BOOK.parent / "requirements/students.txt").read_text(encoding="utf-8")
        pins = [line for line in locked.splitlines() if not line.startswith("#")]
        needs = "\n".join([f"./{wheel.name}[notebook]", *pins, ""])
        return {wheel.name: wheel.read_bytes(), "requirements.txt": needs}


def write_notebooks(app: Sphinx, error: Exception | None) -> None:
    if error:
        return
    folder = app.outdir / "notebooks"
    notebooks = dict(edition.notebooks(app.config.html_baseurl))
    folder.mkdir(exist_ok=True)
    for name, text in notebooks.items():
        if name != edition.START:
            (folder / name).write_text(text, encoding="utf-8")
    files = {**notebooks, **_library_files(), "README.txt": INSTRUCTIONS}
    (folder / WHEEL).write_bytes(files[WHEEL])
    with zipfile.ZipFile(folder / ZIP, "w", zipfile.ZIP_DEFLATED) as bundle:
        for name, content in files.items():
            bundle.writestr(f"{Path(ZIP).stem}/{name}", content)


def add_buttons(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    def link(file: str, text: str, icon: str) -> dict[str, str]:
        url = context["pathto"](f"notebooks/{file}", resource=True)
        return {"type": "link", "url": url, "text": text, "icon": f"fas {icon}"}

    links = [link(ZIP, "All notebooks (.zip)", "fa-file-zipper")]
    if chapter := chapter_of(page):
        links.insert(0, link(chapter.path.name, "This chapter (.ipynb)", "fa-code"))
    group = {"tooltip": "Download notebooks", "label": "download-buttons"}
    context["header_buttons"].insert(
        0, {"type": "group", "icon": "fas fa-download", "buttons": links, **group}
    )


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("build-finished", write_notebooks)
    app.connect("html-page-context", add_buttons, priority=600)  # after the theme's
    return {"parallel_read_safe": True}
