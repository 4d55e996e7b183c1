"""A question keeps its right answers and its mistakes apart."""

import math

import numpy as np
import pytest

from oddsratio_lib.course.checks import fair_draw, value
from oddsratio_lib.questions import Choice, Number, Unfair


@pytest.mark.parametrize(
    ("wrong", "options"),
    [
        (2.04, {}),
        (2.19, {"within": 0.1}),
        (3.05, {"also": [3]}),
        (math.inf, {}),
        (math.nan, {}),
    ],
)
def test_a_mistake_that_could_pass_for_right_is_refused(wrong, options):
    with pytest.raises(Unfair):
        Number("", 2, [(wrong, "A slip.")], **options)


def test_each_mistake_that_fits_is_named_and_another_method_is_right():
    question = Number("", 2, [(4, "Doubled."), (4.05, "Squared, roughly.")], also=[3])
    assert [question.is_right(x) for x in (1.99, 2.03, 3.02, 4)] == [True, False, True, False]
    assert [question.diagnosis(x) for x in (4, 4.05, 5)] == ["Doubled.", "Squared, roughly.", ""]
    assert question.diagnoses(4.02) == ["Doubled.", "Squared, roughly."]
    assert question.diagnoses(4.03) == ["Squared, roughly.", "Doubled."]


@pytest.mark.parametrize("mistakes", [[], [("yes", "No.")], [("no", "One."), ("no", "Two.")]])
def test_a_choice_needs_options_that_differ(mistakes):
    with pytest.raises(Unfair):
        Choice("", "yes", mistakes)


@pytest.mark.parametrize("form", [lambda x, y: [x, y], lambda x, y: value(x, (y, "Squared."))])
def test_data_are_drawn_until_a_mistake_shows(form):
    def drawn(top):
        def answers(data):
            return {"double": form(2 * data["x"], data["x"] ** 2)}

        return fair_draw(rng, lambda rng: {"x": rng.integers(2, top)}, answers)["x"]

    rng = np.random.default_rng(0)
    assert {drawn(4) for _ in range(20)} == {3}
    with pytest.raises(ValueError, match="always passed"):
        drawn(3)
