"""Each kind of quiz question is fair, varied, and shows working that arrives at its answer."""

import re
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from oddsratio_lib.course.quiz import bank
from oddsratio_lib.questions import Choice, Number

FILES = bank.files(Path(__file__).parents[1] / "book/quizzes")
MAKERS = {f"{x.stem}.{y.__name__}": y for x in FILES.values() for y in bank.makers(x)}
NUMBER = re.compile(r"-?\d[\d,]*\.?\d*")
DRAWS = 200


def drawn(maker, count=DRAWS):
    rng = np.random.default_rng(22)
    return [bank.draw(maker, rng) for _ in range(count)]


@pytest.mark.parametrize("path", FILES.values(), ids=lambda path: path.stem)
def test_a_chapter_has_three_kinds_and_a_third_are_about_judgement(path):
    kinds = [type(drawn(maker, 1)[0]) for maker in bank.makers(path)]
    assert len(kinds) >= 3 and Number in kinds
    assert kinds.count(Choice) >= len(kinds) / 3


def check_numbers(questions):
    for question in questions:
        worked = NUMBER.findall(question.why.replace("−", "-"))
        assert any(question.is_right(float(x.replace(",", ""))) for x in worked), question.why
        assert question.mistakes
        for wrong, _ in question.mistakes:
            assert not question.is_right(wrong) and not question.is_right(float(f"{wrong:.3g}"))
        if question.within is None:
            assert question.is_right(float(f"{question.right:.3g}"))
    passed_on = max(sum(x.is_right(y.right) for x in questions) for y in questions)
    assert passed_on < 0.2 * DRAWS, "one student's answer would serve too many others"


def check_choices(questions):
    assert all(len(x.options) >= 3 for x in questions)
    rights = Counter(NUMBER.sub("", x.right) for x in questions)
    assert max(rights.values()) < 0.65 * DRAWS, "the answer can be learned by heart"
    longest = sum(x.right == max(x.options, key=len) for x in questions)
    assert longest < 0.65 * DRAWS, "the longest option is a safe guess"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", MAKERS)
def test_a_kind_of_question(name):
    questions = drawn(MAKERS[name])
    (check_numbers if isinstance(questions[0], Number) else check_choices)(questions)
    for question in questions:
        assert question.why
        words = f"{question.text} {question.why} {[says for _, says in question.mistakes]}"
        assert not re.search(r"[$`]|\*\*|np\.|\bnan\b|\binf\b|\de-\d", words), (
            "a quiz is plain text"
        )
    different = {str(x.described()) for x in questions}
    assert len(different) >= 30
