"""Index the built site for Pagefind, a section to a record, as plain prose."""

import asyncio
import json
import re
import shutil
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import NamedTuple

from bs4 import BeautifulSoup, Tag
from pagefind.index import IndexConfig, PagefindIndex
from pylatexenc.latex2text import LatexNodes2Text
from sphinx.application import Sphinx

from .subjects import Subject, subjects

NOT_PROSE = """.cell, .headerlink, .toctree-wrapper, div.math, div.highlight, script,
    form, .subject-index, .solution, #problems, #sources, #calculator-results,
    .sig-param, .field-list"""
BLOCKS = "p, li, dt, dd, td, th, caption"
TO_TEXT = LatexNodes2Text()
SMALL = {"_": "₀₁₂₃₄₅₆₇₈₉", "^": "⁰¹²³⁴⁵⁶⁷⁸⁹"}


class Record(NamedTuple):
    url: str
    title: str
    page: str
    text: str


def _plain(latex: str) -> str:
    text = TO_TEXT.latex_to_text(re.sub(r"\\[td]frac", r"\\frac", latex[2:-2]))
    text = re.sub(r"([_^])(\d)(?!\d)", lambda x: SMALL[x[1]][int(x[2])], text)
    return text.replace("_", "")


def _words(element: Tag) -> str:
    return " ".join(element.get_text().split())


def _records(site: Path, path: Path) -> Iterator[Record]:
    soup = BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
    article, address = soup.select_one("article.bd-article"), path.relative_to(site)
    for element in article.select(NOT_PROSE):
        element.extract()
    for formula in article.select("span.math"):
        formula.replace_with(_plain(formula.get_text()))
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
            yield Record(address.as_posix() + anchor, title, page, text)


def _definition(subject: Subject, record: Record) -> dict[str, object]:
    """What the search page puts first when the query is a term of the subject index."""
    sentences = re.split(r"(?<=[.?]) (?=[A-Z])", record.text)
    naming = (
        n for n, x in enumerate(sentences) if subject.mentions(x.replace("’", "'"))
    )
    first = 0 if subject.mentions(subject.home.heading) else next(naming, 0)
    text = " ".join(sentences[first : first + 2])
    return record._replace(text=text)._asdict() | {
        "names": [subject.term, *subject.other_names]
    }


async def _index(records: list[Record], folder: Path) -> None:
    config = IndexConfig(output_path=str(folder), force_language="en")
    async with PagefindIndex(config=config) as index:
        for x in records:
            content = f"""<html lang="en"><body><h1>{escape(x.title)}</h1>
                <meta data-pagefind-meta="page[content]" content="{escape(x.page)}">
                <p>{escape(x.text)}</p></body></html>"""
            await index.add_html_file(content=content, url=x.url)


def write_index(app: Sphinx, error: Exception | None) -> None:
    if error:
        return
    site = Path(app.outdir)
    pages = sorted(site.glob("book/**/*.html"))
    records = {x.url: x for path in pages for x in _records(site, path)}
    shutil.rmtree(site / "pagefind", ignore_errors=True)
    asyncio.run(_index(list(records.values()), site / "pagefind"))
    defined = [_definition(x, records[f"book/{x.home.url}"]) for x in subjects()]
    script = f"const SUBJECTS = {json.dumps(defined)};\n"
    (site / "_static/subjects.js").write_text(script, encoding="utf-8")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("build-finished", write_index)
    return {"parallel_read_safe": True}
