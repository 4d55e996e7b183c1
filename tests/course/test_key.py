"""What a student is told of a wrong number, and whether it costs marks."""

import nbformat
import numpy as np
import pytest

from oddsratio_lib.course.checks import value
from oddsratio_lib.course.key import ROUNDED, Key, explain, passed


def explained(questions, **given):
    """The verdicts on answers that have failed their tests, in the order given."""
    cells = []
    for name in given:
        marks = {"grade": True, "solution": False, "grade_id": f"test_{name}"}
        cells.append(nbformat.v4.new_code_cell(metadata={"nbgrader": marks}))
    verdicts = {f"test_{x}": {"error": "AssertionError", "given": y} for x, y in given.items()}
    explain(Key({}, questions), nbformat.v4.new_notebook(cells=cells), verdicts)
    return list(verdicts.values())


@pytest.mark.parametrize("statistic", [(120 - 30) ** 2 / (120 + 30), np.float64(54), 54.01])
def test_a_statistic_can_be_close_though_it_happens_to_be_whole(statistic):
    (verdict,) = explained({"mcnemar": value(statistic)}, mcnemar=54.1)
    assert verdict["says"] == ROUNDED


@pytest.mark.parametrize("count", [907, np.int64(907)])
def test_a_count_that_is_one_out_is_not_put_down_to_rounding(count):
    (verdict,) = explained({"guests": value(count)}, guests=908.0)
    assert "says" not in verdict


LIMIT = value(0.5, (0.61236, "Wald's."), (0.61241, "Newcombe's."), (0.7, "Katz's."))


def test_two_mistakes_that_give_one_number_are_both_named():
    (verdict,) = explained({"limit": LIMIT}, limit=0.6124)
    assert [x in verdict["says"] for x in ("Wald", "Newcombe", "Katz")] == [True, True, False]
    assert not passed(verdict)


@pytest.mark.parametrize(
    ("first", "is_carried"), [("Wald's.", True), ("Newcombe's.", True), ("Katz's.", False)]
)
@pytest.mark.parametrize("order", [1, -1])
def test_a_mistake_costs_marks_once_though_another_gives_the_same_number(first, is_carried, order):
    questions = {"other": value(2.0, (3.0, first)), "limit": LIMIT}
    given = dict([("other", 3.0), ("limit", 0.6124)][::order])
    assert [passed(x) for x in explained(questions, **given)] == [False, is_carried]
