"""Every chapter has problems on real studies that are new to it, with computed values."""

import ast
import re

import pytest

from book._ext.problems import data_sets, described, is_problem
from oddsratio_lib import datasets
from tests.book import notebooks

ASKS_FOR_A_METHOD = re.compile(r"\b(?:method|analysis|test|interval|measure|model|formula)\b")
INVENTED = re.compile("textbook|made.up|artificial|hypothetical|invented|constructed", re.I)


@pytest.fixture
def cells(chapter):
    return list(filter(is_problem, chapter.cells))


def questions(cells, kind):
    return [x for cell in cells for x in described(cell)["questions"] if x["kind"] == kind]


def calls(cell, name):
    nodes = ast.walk(ast.parse(cell.source))
    return [x for x in nodes if isinstance(x, ast.Call) and getattr(x.func, "id", "") == name]


def test_there_are_four_with_a_method_to_choose_and_a_whole_analysis(cells):
    assert len(cells) >= 4
    assert all(notebooks.tags(cell) == {"problem", "remove-cell"} for cell in cells)
    assert any(ASKS_FOR_A_METHOD.search(x["text"]) for x in questions(cells, "choice"))
    assert any(len(x["points"]) >= 4 for x in questions(cells, "report"))
    assert len(questions(cells, "number")) >= 3


def test_each_is_on_a_real_study_that_the_chapter_has_not_used(chapter, cells):
    used = {x for cell in chapter.cells if not is_problem(cell) for x in data_sets(cell)}
    for cell in cells:
        assert data_sets(cell) and not used & set(data_sets(cell)), cell.source
        for name in re.findall(r'load\("(\w+)"', " ".join(data_sets(cell))):
            table = datasets.load(name)
            assert not INVENTED.search(f"{table.title} {table.design} {table.citation}"), name


def test_each_question_has_its_working_and_its_mistakes(cells):
    for question in questions(cells, "number"):
        assert question["why"] and question["mistakes"], question["text"]
    for question in questions(cells, "choice"):
        assert question["why"] and len(question["options"]) >= 3, question["text"]


def test_no_value_is_typed(cells):
    for cell in cells:
        given = set(notebooks.DECIMAL.findall(described(cell)["text"]))
        for question in described(cell)["questions"]:
            given |= set(notebooks.DECIMAL.findall(question["text"]))
        allowed = notebooks.CONSTANTS | {digits for digits, _ in given}
        for call in calls(cell, "Number"):
            values = [call.args[1], *(x.elts[0] for x in getattr(call.args[2], "elts", []))]
            typed = [x.value for x in values if isinstance(x, ast.Constant)]
            assert set(typed) <= {0, 1}, cell.source
        for call in (x for name in ("Number", "Choice", "Report") for x in calls(cell, name)):
            texts = (x.value for x in ast.walk(call) if isinstance(x, ast.Constant))
            for text in (x for x in texts if isinstance(x, str) and " " in x):
                assert {x for x, _ in notebooks.DECIMAL.findall(text)} <= allowed, text


def test_a_problem_leaves_the_chapters_names_alone(cells):
    for cell in cells:
        kinds = {type(x) for x in ast.parse(cell.source).body}
        assert kinds <= {ast.Import, ast.ImportFrom, ast.FunctionDef, ast.Expr}, cell.source


def test_the_longest_option_is_no_guide_to_the_right_one():
    everywhere = [x for path in notebooks.CHAPTERS for x in notebooks.read(path).cells]
    choices = questions(list(filter(is_problem, everywhere)), "choice")
    lengths = [([len(x["text"]) for x in y["options"]], y["right"]) for y in choices]
    longest = [sizes[right] == max(sizes) for sizes, right in lengths]
    assert sum(longest) < 0.45 * len(choices)
