"""Write each student a page of marks, hints and comments."""

import re
from collections import defaultdict
from collections.abc import Iterator
from html import escape
from typing import Any, NamedTuple

import nbformat
from nbgrader.utils import is_solution

from . import gradebook, key
from .folder import Course, write
from .submission import answer_name, cell_id, is_for_the_marker, is_test

OURS = '<meta name="generator" content="oddsratio-course">'
WITH_TESTS = '<meta name="hidden-tests" content="shown">'
WITH_SOLUTIONS = '<meta name="solutions" content="shown">'
STYLE = """
body { max-width: 46em; margin: auto; padding: 1em; font: 1rem/1.5 system-ui, sans-serif }
h2 { margin: 1.5em 0 0.3em; font-size: 1.1em; border-top: 1px solid #bbb; padding-top: 0.6em }
p { margin: 0.4em 0 } pre, blockquote { white-space: pre-wrap; overflow-wrap: anywhere }
pre { background: #f4f4f4; padding: 0.6em; font-size: 0.85em }
blockquote { margin: 0.5em 0; padding-left: 1em; border-left: 3px solid #0072b2 }"""


class _Shown(NamedTuple):
    """What a page gives away."""

    hidden_tests: bool
    solutions: bool


def _hint(verdict: dict[str, Any], hidden_tests: bool) -> str:
    if not verdict["error"]:
        return "Right."
    if verdict["error"] == "CellTimeoutError":
        return "The check ran out of time."
    if verdict.get("carried"):
        return f"{verdict['says']} That has cost marks already, and your work from it is right."
    if "says" in verdict:
        return verdict["says"]
    if verdict["hidden"] and not hidden_tests:  # the message may give the answer away
        return "This is not the right answer."
    if verdict["error"] == "NameError":
        return f"No answer was found: {verdict['message']}."
    return verdict["message"] or "This is not the right answer."


def _work(cell: Any) -> Iterator[str]:
    yield f"<pre>{escape(cell.source)}</pre>"
    for error in (x for x in cell.get("outputs", []) if x.output_type == "error"):
        yield f"<p>Your cell stopped with {escape(f'{error.ename}: {error.evalue}')}</p>"


def _folded(title: str, text: str) -> str:
    return f"<details><summary>{title}</summary><pre>{escape(text)}</pre></details>"


def _mark(cell: Any, mark: gradebook.Mark, verdict: Any, shown: _Shown) -> str:
    score = "not yet marked, out of" if mark.score is None else f"{mark.score:g} of"
    remark = ""
    if verdict:
        remark = _hint(verdict, shown.hidden_tests)
        if mark.score != key.passed(verdict) * mark.out_of:
            remark = "Your instructor set this mark."
        if shown.solutions and verdict["error"] and verdict.get("right"):
            remark += f" The right answer is {verdict['right']}."
    name = "Written answer" if mark.written else answer_name(cell)
    return f"<p><b>{escape(name)}: {score} {mark.out_of:g}.</b> {escape(remark)}</p>"


def _headings(cells: list[Any]) -> dict[str | None, list[str]]:
    """The headings that lead up to each named cell."""
    headings = {}
    waiting = []
    for cell in cells:
        if cell.cell_type == "markdown" and not is_solution(cell):
            waiting += re.findall(r"^## (.*)", cell.source, re.M)
        if cell_id(cell):
            headings[cell_id(cell)] = waiting
            waiting = []
    return headings


def _questions(course: Course, book: Any, row: dict[str, Any], shown: _Shown) -> Iterator[str]:
    place = row["student_id"], row["assignment"]
    marks = gradebook.marks(book, *place)
    comments = gradebook.comments(book, *place)
    handout = nbformat.read(course.handout_notebook(row["assignment"]), 4).cells
    given = {cell.source.strip() for cell in handout} | {""}
    # A student's copy of a question may be edited or gone, so headings come from the handout.
    headings = _headings(handout)
    models = {}
    if shown.solutions and not row.get("warnings") and course.source(row["assignment"]).exists():
        source = nbformat.read(course.source_notebook(row["assignment"]), 4).cells
        models = {cell_id(x): key.model_answer(x) for x in source if is_solution(x)}
    for cell in nbformat.read(course.autograded(*place), 4).cells:
        id = cell_id(cell)
        for heading in headings.get(id, []):
            yield f"<h2>{escape(heading)}</h2>"
        is_theirs = is_solution(cell) or not (id or is_for_the_marker(cell))
        if is_theirs and cell.source.strip() not in given:
            yield from _work(cell)
        if id in models:
            yield _folded("A model answer", models[id])
        if id in marks:
            yield _mark(cell, marks[id], row["verdicts"].get(id), shown)
        if shown.hidden_tests and is_test(cell):
            yield _folded("The test", cell.source)
        if comments.get(id):
            yield f"<blockquote><b>Your instructor:</b> {escape(comments[id])}</blockquote>"


def _page(course: Course, book: Any, row: dict[str, Any], shown: _Shown) -> str:
    title = escape(f"Feedback on {row['assignment']} for {row['student_id']}")
    if row["status"] != "graded":
        body = [f"<p>There is no mark: {escape(row['reason'])}.</p>"]
    else:
        total = (
            f"{row['score']:g} of {row['max_score']:g} automatic marks. The rest is not yet marked."
        )
        if "manual_score" in row:
            total = f"Total: {gradebook.total(row):g} of {gradebook.out_of(row):g}."
        body = [f"<p><b>{total}</b></p>", *_questions(course, book, row, shown)]
    head = f'<meta charset="utf-8">{OURS}'
    head += WITH_TESTS * shown.hidden_tests + WITH_SOLUTIONS * shown.solutions
    head += '<meta name="viewport" content="width=device-width">'
    head += f"<title>{title}</title><style>{STYLE}</style>"
    return "\n".join([f'<!doctype html><html lang="en">{head}<h1>{title}</h1>', *body, "</html>"])


def write_pages(
    course: Course, rows: list[dict[str, Any]], hidden_tests: bool, solutions: bool = False
) -> int:
    """Write a page for each row of a known student, and count them."""
    known = [x for x in rows if course.record(x["student_id"], x["assignment"]).exists()]
    shown = _Shown(hidden_tests, solutions)
    with gradebook.open_gradebook(course) as book:
        for row in known:
            page = _page(course, book, row, shown).encode(errors="replace")
            write(course.feedback(row["student_id"], row["assignment"]), page)
    return len(known)


def renew(course: Course, rows: list[dict[str, Any]]) -> None:
    """Rewrite the pages that exist, each giving away as much as before."""
    groups = defaultdict(list)
    for row in rows:
        path = course.feedback(row["student_id"], row["assignment"])
        if path.exists() and OURS.encode() in (page := path.read_bytes()):
            groups[WITH_TESTS.encode() in page, WITH_SOLUTIONS.encode() in page].append(row)
    for shown, group in groups.items():
        write_pages(course, group, *shown)
