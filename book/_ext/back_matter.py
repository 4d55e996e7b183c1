"""Fill the pages that are generated from the ledger, the data sets and the like.

A page asks for its part with a line such as ``% generated: errata``.
"""

import re
from collections import defaultdict
from collections.abc import Callable

from sphinx.application import Sphinx
from sphinx.config import Config

import oddsratio_lib as orl

from . import reference, subjects
from .chapters import Chapter, chapters
from .edition import install


def _links(text: str, part: Callable[[Chapter], str]) -> str:
    """Link to the chapters that have the text in a given part."""
    using = (x for x in chapters().values() if text in part(x))
    return ", ".join(f"[{x.number}]({x.page}.ipynb)" for x in using)


def _literal(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|$^~{}])", r"\\\1", text)


def errata() -> str:
    wrong, lines = defaultdict(lambda: defaultdict(list)), []
    for row in orl.published.ledger().values():
        if row.verdict != "agrees":
            wrong[row.source][row.where].append(row)
    for source in orl.published.SOURCES.values():
        lines.append(f"### Results in {source}")
        for place, rows in wrong[source].items():
            chapter = _links(f"{rows[0].id} ", lambda x: x.shown)
            lines.append(f"\n**{_literal(place)}** (our chapter {chapter})\n")
            lines.append(":::{div} errata\n| Result | Right | Printed | Verdict |")
            lines.append("|---|--:|--:|---|")
            for row in rows:
                what, note = _literal(row.name), _literal(row.note)
                values = f"{row.correct:.7g} | {_literal(row.printed)}"
                lines.append(f"| {what} | {values} | *{row.verdict}.* {note} |")
            lines.append(":::\n")
    return "\n".join(lines)


def data_sets() -> str:
    lines = []
    for name in orl.datasets.names():
        table, used = orl.datasets.load(name), _links(f'"{name}"', lambda x: x.code)
        lines.append(f"## `{name}`\n")
        lines.append(f'<div class="cell_output data-set">{table._repr_html_()}</div>\n')
        lines.append(f"Design: {table.design}. Source: {_literal(table.citation)}.")
        lines.append(f"Chapters: {used}.\n" if used else "")
    for name in orl.datasets.record_names():
        about, used = (
            orl.datasets.records(name).attrs,
            _links(f'records("{name}")', lambda x: x.code),
        )
        lines.append(f"## `{name}` (records)\n\n{about['title']}. {about['columns']}\n")
        lines.append(f"Source: {_literal(about['citation'])}. Chapters: {used}.\n")
    return "\n".join(lines)


def citation(config: Config) -> str:
    """The book's reference, in words and in BibTeX."""
    author = config.author[0].upper() + config.author[1:]
    fields = {
        "author": f"{{{author}}}",
        "title": config.html_title,
        "year": config.copyright,
        "note": f"Version {config.release}",
        "url": config.html_baseurl,
    }
    entry = "".join(f"  {x} = {{{y}}},\n" for x, y in fields.items() if y)
    words = f"{author} ({config.copyright}). *{config.html_title}*, "
    words += f"version {config.release}. {config.html_baseurl}"
    return f"> {words}\n\n```bibtex\n@book{{oddsratio,\n{entry}}}\n```"


def fill(app: Sphinx, page: str, source: list[str]) -> None:
    parts = {
        "citation": lambda: citation(app.config),
        "install step": lambda: install.steps(app.config.html_baseurl),
        "errata": errata,
        "data sets": data_sets,
        "subject index": subjects.index_page,
        "library": lambda: reference.listing(page),
    }
    marker = r"^% generated: (.*)$"
    source[0] = re.sub(marker, lambda match: parts[match[1]](), source[0], flags=re.M)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", fill)
    return {"parallel_read_safe": True}
