"""Write a chapter's problems as Markdown, from what their cells display.

The site, the PDF and the students' notebooks share this text. A script adds the forms.
"""

import json
import re
from collections.abc import Iterator
from decimal import Decimal
from html import escape
from string import ascii_lowercase, ascii_uppercase
from typing import Any

import nbformat
from nbformat import NotebookNode

from .chapters import Chapter, chapter_of

Described = dict[str, Any]


def is_problem(cell: NotebookNode) -> bool:
    return "problem" in cell.metadata.get("tags", [])


def described(cell: NotebookNode) -> Described:
    (output,) = cell.outputs
    return json.loads(output.data["text/plain"])


def data_sets(cell: NotebookNode) -> list[str]:
    """The calls with which a cell loads its data."""
    calls = re.findall(r'\b(?:load|records)\(\s*"\w+"\s*\)', cell.source)
    return list(dict.fromkeys("".join(x.split()) for x in calls))


def _number(answer: Described) -> str:
    """To the fewest digits, from three, that stay well inside the tolerance."""
    value = answer["value"]
    roundings = (Decimal(f"{value:#.{digits}g}") for digits in (3, 4, 5))
    near = (x for x in roundings if abs(float(x) - value) <= answer["within"] / 2)
    is_whole = value == round(value) or abs(value) >= 1000
    shown = Decimal(round(value)) if is_whole else next(near)
    return f"{shown:,f}".replace("-", "−")


def _tables(item: Described) -> Iterator[str]:
    for table in item["tables"]:
        in_one_line = re.sub(r"\s*\n\s*", "", table)
        yield f'<div class="cell_output data-set">{in_one_line}</div>'


def _list(kind: str, items: list[str]) -> str:
    lines = "\n".join(f"- {x}" for x in items)
    return f'<div class="{kind}">\n\n{lines}\n\n</div>'


def _answer(question: Described) -> Iterator[str]:
    if question["kind"] == "report":
        yield _list("points", question["points"])
        return
    if question["kind"] == "number":
        right = " or ".join(map(_number, question["right"]))
        wrong = [(_number(x), x["says"]) for x in question["mistakes"]]
    else:
        right = ascii_uppercase[question["right"]]
        lettered = zip(ascii_uppercase, question["options"], strict=False)
        wrong = [(x, option["says"]) for x, option in lettered if x != right]
    yield f"**{right}.** {question['why']}"
    yield _list(
        "mistakes", [f'Not {x}: <span class="says">{y}</span>' for x, y in wrong]
    )


def _question(letter: str, question: Described) -> Iterator[str]:
    marking = {"kind": question["kind"], "right": question.get("right")}
    marking["mistakes"] = [
        {"value": x["value"], "within": x["within"]}
        for x in question.get("mistakes", [])
    ]
    yield f'<div class="question" data-marking="{escape(json.dumps(marking))}">'
    yield f"**({letter})** {question['text']}"
    yield from _tables(question)
    if options := question.get("options"):
        lettered = zip(ascii_uppercase, options, strict=False)
        yield _list("options", [f"**{x}.** {y['text']}" for x, y in lettered])
    is_report = question["kind"] == "report"
    prompt = "What a good answer says" if is_report else "Show the answer"
    yield f'<details class="answer"><summary>{prompt}</summary>'
    yield from _answer(question)
    yield "</details>\n</div>"


def _problem(name: str, cell: NotebookNode) -> Iterator[str]:
    problem = described(cell)
    yield f'<div class="problem" id="problem-{name.replace(".", "-")}">'
    yield f"**Problem {name} ({problem['title']})**"
    yield problem["text"]
    yield from _tables(problem)
    for letter, question in zip(ascii_lowercase, problem["questions"], strict=False):
        yield from _question(letter, question)
    calls = " and ".join(f"`orl.datasets.{x}`" for x in data_sets(cell))
    yield '<div class="credit">'
    yield f"Data: {calls}, credited under [data sets](../data_sets.md)."
    yield "</div>\n</div>"


def with_problems_as_text(chapter: Chapter) -> list[NotebookNode]:
    """The chapter's cells. A problem's has become Markdown, and has its number."""
    cells = []
    count = 0
    for cell in chapter.notebook.cells:
        if is_problem(cell):
            count += 1
            name = f"{chapter.number}.{count}"
            text = "\n\n".join(_problem(name, cell))
            cell = nbformat.v4.new_markdown_cell(text, metadata={"problem": name})
        cells.append(cell)
    return cells


def write_problems(app: Any, page: str, source: list[str]) -> None:
    if chapter := chapter_of(page):
        cells = with_problems_as_text(chapter)
        source[0] = json.dumps(chapter.notebook | {"cells": cells})


def setup(app: Any) -> dict[str, bool]:
    app.connect("source-read", write_problems)
    return {"parallel_read_safe": True}
