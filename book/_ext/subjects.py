"""The subject index. `subjects.csv` says where each term is defined."""

import csv
import re
from collections import Counter
from dataclasses import dataclass
from functools import cache
from html import escape
from itertools import groupby

from docutils.nodes import make_id

from .chapters import BOOK, chapters

OTHER_PLACES = 4


@dataclass(frozen=True)
class Section:
    chapter: int
    heading: str
    number: str  # a subsection has its section's
    url: str  # within the folder `book`
    text: str


@dataclass(frozen=True)
class Subject:
    term: str
    other_names: tuple[str, ...]
    home: Section

    def mentions(self, text: str) -> int:
        names = "|".join(map(re.escape, (self.term, *self.other_names)))
        return len(re.findall(rf"\b(?:{names})s?\b", text, re.I))


@cache
def sections() -> list[Section]:
    found = []
    for chapter in chapters().values():
        parts = re.split(r"^(###?) (.*)", chapter.prose, flags=re.M)[1:]
        for level, heading, text in zip(*[iter(parts)] * 3, strict=True):
            if level == "##":
                number = chapter.section_numbers[heading]
                number += "★" if number and heading.startswith("★") else ""
            if number:
                url = f"{chapter.page}.html#{make_id(heading.replace('$', ''))}"
                found.append(Section(chapter.number, heading, number, url, text))
    return found


def section(chapter: int, heading: str) -> Section:
    for found in sections():
        if (found.chapter, found.heading) == (chapter, heading):
            return found
    raise ValueError(f"chapter {chapter} has no numbered section called {heading!r}")


@cache
def subjects() -> list[Subject]:
    with (BOOK / "subjects.csv").open(encoding="utf-8") as file:
        return [
            Subject(
                row["term"],
                tuple(filter(None, row["other names"].split("; "))),
                section(int(row["chapter"]), row["heading"]),
            )
            for row in csv.DictReader(file)
        ]


def _link(section: Section) -> str:
    title = escape(section.heading.replace("$", ""))
    return f'<a href="{section.url}" title="{title}">{section.number}</a>'


def _entry(subject: Subject) -> str:
    """The defining section, and then those that name the term most, or in a heading."""
    weight = Counter(
        {
            x: 3 * subject.mentions(x.heading) + subject.mentions(x.text)
            for x in sections()
        }
    )
    best = {subject.home.number: subject.home}
    for section, mentions in weight.most_common():
        if mentions > 1 and len(best) <= OTHER_PLACES:
            best.setdefault(section.number, section)
    others = sorted(list(best.values())[1:], key=sections().index)
    links = [f"<strong>{_link(subject.home)}</strong>", *map(_link, others)]
    return f"{escape(subject.term)}, {', '.join(links)}"


def index_page() -> str:
    entries = {subject.term: _entry(subject) for subject in subjects()}
    for subject in subjects():
        for name in subject.other_names:
            # A name that would stand next to its term needs no entry of its own.
            if (
                name[:3].lower() != subject.term[:3].lower()
                and name not in subject.term
            ):
                see = f"<em>see</em> {escape(subject.term)}, {_link(subject.home)}"
                entries[name] = f"{escape(name)}, {see}"
    groups = groupby(sorted(entries, key=str.lower), key=lambda name: name[0].upper())
    lists = (
        f"<ul>{''.join(f'<li>{entries[name]}</li>' for name in names)}</ul>"
        for _, names in groups
    )
    return f'<div class="subject-index">{"".join(lists)}</div>'
