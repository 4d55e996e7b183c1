"""Read the book's notebooks: their prose, what they show, and the ledger rows they check."""

import re
from decimal import Decimal
from pathlib import Path

import nbformat

from oddsratio_lib.published import SOURCES

ROOT = Path(__file__).parents[2]
CHAPTERS = sorted(ROOT.glob("book/part*/*.ipynb"))
#: The address that the tests' build of the site is told that it has. Nothing is sent there.
ADDRESS = "https://example.org/odds"

#: Conventional levels and normal points, which prose may use without computing them.
CONSTANTS = {"0.5", "0.05", "0.025", "0.01", "0.001", "0.95", "0.975", "2.5", "97.5", "1.96"}

DECIMAL = re.compile(r"(?<![\w.])(\d*\.\d+)(?!\.?\d)(\s*\\?%)?")
SHOWN = re.compile(r"(\d+\.?\d*)(?:e([-+]?\d+))?")
POWER_OF_TEN = re.compile(r"\s*(?:\\times|\\cdot|×)\s*10\^\{?(-?\d+)")
NUMBERED = "Figure|Table|Example|Exercise|Theorem|Lemma|Definition|Section|Equation|Formula|§"
NOT_A_RESULT = re.compile(
    rf"(?:{NUMBERED})s?\s*\(?\d+(?:\.\d+)+\)?(?:(?:,| and| to) \(?\d+(?:\.\d+)+\)?(?![\d%]))*"
    r"|\]\([^)]*\)|\d*\.\d+(?:em|ex|pt)\b",
    re.IGNORECASE,
)
CHECK_HEADING = re.compile(r"result +printed +computed +verdict")
LEDGER_KEY = re.compile(rf"\b(?:{'|'.join(SOURCES)})\.\w+\.\w+")
IN_BRIEF = re.compile(r"^:::\{admonition\} In brief\n:class: in-brief\n.*?^:::$", re.M | re.S)


def read(path):
    return nbformat.read(path, as_version=4)


def number(path):
    return int(path.stem[:2])


def code_cells(cells):
    return [cell for cell in cells if cell.cell_type == "code"]


def tags(cell):
    return set(cell.metadata.get("tags", []))


def is_folded(cell):
    """Whether the site hides the cell's code."""
    return "hide-input" in tags(cell) or is_out_of_sight(cell)


def is_out_of_sight(cell):
    """Whether the site hides the cell's outputs too."""
    return bool({"hide-cell", "remove-cell"} & tags(cell))


def before(cells, heading):
    """The cells, and part of a cell, before the first section whose heading matches a pattern."""
    for place, cell in enumerate(cells):
        if cell.cell_type == "markdown" and (
            found := re.search(rf"^## (?:[\d.]+ )?(?:{heading})", cell.source, re.M)
        ):
            return [*cells[:place], nbformat.v4.new_markdown_cell(cell.source[: found.start()])]
    return cells


def core(cells):
    """A chapter as far as the end of its problems."""
    return before(cells, "★|Sources")


def alt_text(cell):
    return cell.metadata.get("mystnb", {}).get("image", {}).get("alt", "")


def prose(cells):
    """Markdown and alt text."""
    parts = (c.source if c.cell_type == "markdown" else alt_text(c) for c in cells)
    return "\n".join(parts)


def outputs(cells):
    """The text of every output. nbval holds each to what running the notebook gives."""
    stored = (output for cell in cells for output in cell.get("outputs", []))
    return [
        output.get("text") or output.get("data", {}).get("text/plain", "")
        for output in stored
        if "image/png" not in output.get("data", {})
    ]


def _unmatched(text, shown_texts):
    """Decimals in the text that are not the rounding of any number shown."""
    numbers = SHOWN.findall(re.sub(r"\b[a-z]+\.[a-z][\w.]*", " ", " ".join(shown_texts)))
    shown = {Decimal(digits).scaleb(int(power or 0)) for digits, power in numbers}
    text, missing = NOT_A_RESULT.sub(" ", text), []
    for match in DECIMAL.finditer(text):
        power = POWER_OF_TEN.match(text, match.end())
        value = Decimal(match[1]).scaleb(int(power[1]) if power else 0)
        readings = [value, value.scaleb(-2)] if match[2] else [value]
        rounds = (
            abs(number - reading) <= Decimal(5).scaleb(reading.as_tuple().exponent - 1)
            for reading in readings
            for number in shown
        )
        if match[1] not in CONSTANTS and not any(rounds):
            missing.append(match[0])
    return missing


def unsupported_decimals(notebook):
    """Decimals in the prose that no output shows.

    One or two digits will match some number in a long chapter by chance. So a decimal that short
    must be shown in its own section, unless it is in the summary or "In brief".
    """
    cells = [cell for cell in notebook.cells if "problem" not in tags(cell)]
    missing = _unmatched(prose(cells), outputs(cells))
    sections = [[]]
    for cell in cells:
        if cell.cell_type == "code":
            sections[-1].append(cell)
            continue
        for part in re.split(r"^(?=## )", cell.source, flags=re.M):
            if part.startswith("## "):
                sections.append([])
            sections[-1].append(nbformat.v4.new_markdown_cell(part))
    for section in sections:
        if not prose(section).startswith("## Summary"):
            for decimal in _unmatched(IN_BRIEF.sub("", prose(section)), outputs(section)):
                if len(re.sub(r"\D", "", decimal).lstrip("0")) < 3 and decimal not in missing:
                    missing.append(decimal)
    return missing


def unrun_cells(notebook):
    """Code cells whose counts do not show one run from top to bottom."""
    cells = enumerate(code_cells(notebook.cells), start=1)
    return [cell.source for count, cell in cells if cell.execution_count != count]


def checked_ids(cells):
    """The ids in the tables that `published.check` displayed."""
    tables = (text.splitlines() for text in outputs(cells) if CHECK_HEADING.match(text))
    return {line.split()[0] for table in tables for line in table[1:]}
