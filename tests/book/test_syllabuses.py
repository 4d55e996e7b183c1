"""Every plan respects the table of prerequisites, and teaches what it assesses."""

import re

import pytest

from oddsratio_lib.course.quiz import bank
from tests.book import guide, notebooks

TERMS = [name for name in guide.plans() if name.endswith("weeks")]


def too_early(weeks):
    """What a plan sets before what it needs. Work is due only after a week to do it in."""
    read = set()
    found = []
    for chapters, due in weeks:
        found += [x for x in due if not set(guide.needs()[x]) <= read]
        for chapter in chapters:
            found += [chapter] if not set(guide.prerequisites()[chapter]) <= read else []
            read.add(chapter)
    return found


@pytest.mark.parametrize("name", guide.plans())
def test_nothing_comes_before_what_it_needs(name):
    assert too_early(guide.plans()[name]) == []


def test_a_plan_out_of_order_is_noticed():
    assert too_early([([0, 1], []), ([3, 2], ["ps1"])]) == ["ps1", 3]


@pytest.mark.parametrize("name", TERMS)
def test_a_term_assesses_regression_and_confounding_and_has_a_week_to_revise(name):
    *taught, last = guide.plans()[name]
    assert len(taught) + 1 == int(name.split()[0]) and last == ([], [])
    assessed = {x for _, due in taught for assignment in due for x in guide.needs()[assignment]}
    assert {24, 25} <= assessed


def test_every_applied_core_has_quiz_questions():
    read = {x for name in TERMS for chapters, _ in guide.plans()[name] for x in chapters}
    assert read == set(bank.files(notebooks.ROOT / "book/quizzes"))


def test_the_guide_gives_each_assignments_own_chapters_and_marks():
    folders = sorted(notebooks.ROOT.glob("book/assignments/ps*"))
    for folder, row in zip(folders, guide.table_with("Marks"), strict=True):
        cells = notebooks.read(folder / f"{folder.name}.ipynb").cells
        chapters = re.search(r"goes with chapters (.*?)\.", cells[0].source)[1]
        assert guide.numbers(chapters) == guide.needs()[folder.name]
        graded = [x.metadata.nbgrader for x in cells if x.metadata.get("nbgrader", {}).get("grade")]
        marks = (sum(x.points for x in graded if x.solution == kind) for kind in (False, True))
        assert row["Marks"] == "{} + {}".format(*marks)
