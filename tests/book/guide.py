"""Read the tables of the guide for instructors: its plans, prerequisites and assignments."""

import re
from functools import cache

from tests.book.notebooks import ROOT


@cache
def tables():
    """Each table as a list of rows, and each row by the headings of its columns."""
    text = (ROOT / "book/instructors.md").read_text(encoding="utf-8")
    found = []
    for block in re.findall(r"(?:^\|.*\n)+", text, re.M):
        lines = ([x.strip() for x in line[1:-1].split("|")] for line in block.splitlines())
        headings, _, *rows = lines
        found.append([dict(zip(headings, row, strict=True)) for row in rows])
    return found


def table_with(heading):
    (table,) = (x for x in tables() if heading in x[0])
    return table


def numbers(text):
    """The chapters in a cell such as "[1], [2]" or "1 to 3, 7"."""
    ranges = re.findall(r"\b(\d+)(?: to (\d+))?", text)
    return [x for first, last in ranges for x in range(int(first), int(last or first) + 1)]


def prerequisites():
    column = "It needs the cores of"
    return {numbers(row["Chapter"])[0]: numbers(row[column]) for row in table_with(column)}


def with_prerequisites(chapters):
    return {x for y in chapters for x in {y, *with_prerequisites(prerequisites()[y])}}


def needs():
    """The chapters that each assignment goes with."""
    return {row["Assignment"].strip("`"): numbers(row["Chapters"]) for row in table_with("Marks")}


def plans():
    """For each plan, the chapters and the assignments due in each of its weeks."""
    applied = table_with("10 weeks")
    cells = {name: [x[name] for x in applied if x[name]] for name in list(applied[0])[1:]}
    cells["theory"] = [f"{x['Cores']} {x['Due']}" for x in table_with("Starred sections")]
    return {
        name: [(numbers(x), re.findall(r"ps\d", x)) for x in weeks] for name, weeks in cells.items()
    }


def applied_assignments():
    return sorted({x for _, due in plans()["16 weeks"] for x in due})
