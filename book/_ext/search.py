"""Write the built site's prose, a section to a record, for the search page to rank."""

import csv
import json
import re
import shutil
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup, Tag
from pylatexenc.latex2text import LatexNodes2Text
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

from .chapters import BOOK
from .subjects import section, sections, subjects

MINISEARCH = BOOK.parent / "node_modules/minisearch"
NOT_PROSE = """.cell, .headerlink, .toctree-wrapper, div.math, div.highlight, script,
    form, .subject-index, .solution, #problems, #sources, #calculator-results,
    .sig-param, .field-list"""
BLOCKS = "p, li, dt, dd, td, th, caption"
TO_TEXT = LatexNodes2Text()
SMALL = {"_": "₀₁₂₃₄₅₆₇₈₉", "^": "⁰¹²³⁴⁵⁶⁷⁸⁹"}


def plain(latex: str) -> str:
    text = TO_TEXT.latex_to_text(re.sub(r"\\[td]frac", r"\\frac", latex))
    text = re.sub(r"([_^])(\d)(?!\d)", lambda x: SMALL[x[1]][int(x[2])], text)
    return text.replace("_", "")


def _words(element: Tag) -> str:
    return " ".join(element.get_text().split())


def _records(site: Path, path: Path) -> Iterator[dict[str, Any]]:
    soup = BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
    article, address = soup.select_one("article.bd-article"), path.relative_to(site)
    for element in article.select(NOT_PROSE):
        element.extract()
    for formula in article.select("span.math"):
        formula.replace_with(plain(formula.get_text()[2:-2]))
    for block in article.select(BLOCKS):
        block.append(" ")
    page = _words(article.h1)
    # Inner parts first, so that each is left with only its own text.
    for heading in reversed(
        article.select("section > :is(h1, h2, h3), dl.py > dt[id]")
    ):
        part = heading.parent.extract()
        anchor = "" if heading.name == "h1" else f"#{heading.get('id') or part['id']}"
        title = _words(heading.extract()).partition("(")[0]
        title = title.replace("oddsratio_lib.", "orl.")
        if text := _words(part):
            url = address.as_posix() + anchor
            yield {"url": url, "title": title, "page": page, "text": text}


def _rows(name: str) -> list[list[str]]:
    with (BOOK / name).open(encoding="utf-8") as file:
        return list(csv.reader(file))[1:]


@cache
def _names() -> dict[str, list[str]]:
    """For a section's address, the terms that it defines and what a student may ask."""
    found = defaultdict(list)
    for subject in subjects():
        found[subject.home.url] += [subject.term, *subject.other_names]
    for chapter, heading, phrases in _rows("search_phrases.csv"):
        found[section(int(chapter), heading).url] += phrases.split("; ")
    return found


def _placed(record: dict[str, Any]) -> dict[str, Any]:
    """Add a record's kind, number and names."""
    url = record["url"].removeprefix("book/")
    number = next((x.number for x in sections() if x.url == url), "")
    kind = "opening" if url.startswith("part") and "#" not in url else "other"
    if number:
        kind = "starred" if "★" in number else "core"
    return record | {"kind": kind, "number": number, "names": _names()[url]}


def write_index(app: Sphinx, error: Exception | None) -> None:
    if error:
        return
    if not MINISEARCH.exists():
        raise ExtensionError("search needs its library; in the checkout, run: npm ci")
    site = Path(app.outdir)
    folder = site / "_static/search"
    pages = sorted(site.glob("book/**/*.html"))
    records = [_placed(x) for path in pages for x in _records(site, path)]
    wordings = _rows("search_wordings.csv")
    script = f"const SECTIONS = {json.dumps(records)};\n"
    script += f"const WORDINGS = {json.dumps(wordings)};\n"
    (folder / "sections.js").write_text(script, encoding="utf-8")
    shutil.copyfile(MINISEARCH / "dist/umd/index.js", folder / "minisearch.js")
    shutil.copyfile(MINISEARCH / "LICENSE.txt", folder / "minisearch.LICENSE.txt")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("build-finished", write_index)
    return {"parallel_read_safe": True}
