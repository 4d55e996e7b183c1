"""Each assignment, run in this process on many students' data."""

import itertools
import json
import re
import runpy
import warnings
from collections import Counter
from functools import cache

import matplotlib.pyplot as plt
import numpy as np
import pytest

from oddsratio_lib.course import checks
from oddsratio_lib.course.key import Key
from tests.book import guide, notebooks

FOLDERS = sorted(notebooks.ROOT.glob("book/assignments/ps*"))
STUDENTS = 40
COUNTS = {"repeated_rows", "eligible_guests", "analysed_guests"}


@pytest.fixture(params=FOLDERS, ids=lambda folder: folder.name)
def folder(request):
    return request.param


@pytest.fixture
def cells(folder):
    return notebooks.read(folder / f"{folder.name}.ipynb").cells


@cache
def data_of(folder, student):
    return checks.make_data(folder / checks.GENERATOR_FILE, student)


@pytest.fixture
def become(folder, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")

    def write_data(student):
        (tmp_path / checks.DATA_FILE).write_text(json.dumps(data_of(folder, student)))

    return write_data


def of_kind(cells, *kinds):
    code = (cell for cell in cells if cell.cell_type == "code")
    return [cell for cell in code if cell.metadata.nbgrader.grade_id.split("_")[0] in kinds]


def run(cells, names):
    for cell in cells:
        exec(cell.source, names)
    plt.close("all")
    return names


def passes(test, names):
    try:
        run([test], dict(names))
    except (AssertionError, NameError):
        return False
    return True


def test_has_every_kind_of_question(folder, cells):
    text, tests = notebooks.prose(cells), of_kind(cells, "test")
    marks = [int(x) for x in re.findall(r"^## \d+\. .*\((\d+) marks?", text, re.M)]
    assert 6 <= len(marks) <= 10
    assert sum(marks) == sum(cell.metadata.get("nbgrader", {}).get("points", 0) for cell in cells)
    assert "=== BEGIN MARK SCHEME ===" in text
    for marker in ("assert_number", "checks.choice"):
        assert any(marker in cell.source for cell in tests)
    needs_sympy = any(re.search("sympy|assert_formula", cell.source, re.I) for cell in cells)
    assert needs_sympy == (folder.name not in guide.applied_assignments())
    for cell in tests:
        visible, hidden = cell.source.split("### BEGIN HIDDEN TESTS")
        assert "checks." in visible and "assert" not in visible and "assert" in hidden


def test_each_test_bears_the_name_of_its_answer(cells):
    """Feedback labels a mark with its test's id."""
    for test in of_kind(cells, "test"):
        name = test.metadata.nbgrader.grade_id.removeprefix("test_")
        assert f"`{name}`" in notebooks.prose(cells) and name in test.source, name


def answer_of(test):
    """The name that a numerical test marks."""
    return "".join(set(re.findall(r"assert_number\(\s*(\w+)", test.source)))


def test_each_named_answer_is_marked_by_itself(cells, become):
    become(0)
    given, solved = (run(of_kind(cells, "given", *x), {}) for x in ([], ["answer"]))
    for test in filter(answer_of, of_kind(cells, "test")):
        assert passes(test, given | {answer_of(test): solved[answer_of(test)]}), test.id


def test_right_answers_pass_and_usual_mistakes_fail_by_name_for_every_student(
    folder, cells, become
):
    generator = runpy.run_path(str(folder / checks.GENERATOR_FILE))
    tests = {answer_of(test): test for test in of_kind(cells, "test") if answer_of(test)}
    for student in range(STUDENTS):
        become(student)
        with warnings.catch_warnings(action="error"):
            names = run(of_kind(cells, "given", "answer"), {})
            for test in of_kind(cells, "test"):
                run([test], dict(names))
        key = Key.of(generator, checks.load())
        for name, test in tests.items():
            assert passes(test, names | {name: float(f"{names[name]:.4g}")}), (student, name)
            assert key.is_close(name, 1.002 * float(names[name])) == (name not in COUNTS), name
            question = key.questions.pop(name)
            assert question.right == pytest.approx(names[name], rel=2e-4), name
            for other in question.also:
                assert passes(test, names | {name: float(f"{other:.4g}")}), name
            assert question.mistakes
            for wrong, sentence in question.mistakes:
                typed = float(f"{wrong:.4g}")
                assert not passes(test, names | {name: typed}), name
                assert sentence in question.diagnosis(typed), name
        (name,) = key.questions
        (test,) = (x for x in cells if x.id == f"test_{name}")
        (codes,) = (x for x in key.data.values() if isinstance(x, dict) and names[name] in x)
        for code in codes:
            assert passes(test, names | {name: code}) == (code == names[name])
            assert bool(key.diagnoses(name, code)) == (code != names[name])


def test_walds_interval_never_passes_for_the_score_interval(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cells = notebooks.read(FOLDERS[0] / "ps1.ipynb").cells
    (test,) = (cell for cell in cells if cell.id == "test_least_prevented")
    for student in range(200):
        data = checks.make_data(FOLDERS[0] / checks.GENERATOR_FILE, student)
        (tmp_path / checks.DATA_FILE).write_text(json.dumps(data))
        n = np.sum(data["trial"], axis=1)
        p = np.array(data["trial"])[:, 0] / n
        wald = 1000 * (p[1] - p[0] - 1.96 * np.sqrt(np.sum(p * (1 - p) / n)))
        assert not passes(test, run(of_kind(cells, "given"), {}) | {"least_prevented": wald})


@pytest.mark.parametrize("name", guide.applied_assignments())
def test_an_applied_assignment_calls_only_what_a_core_or_the_question_shows(name):
    cells = notebooks.read(FOLDERS[0].with_name(name) / f"{name}.ipynb").cells
    read = guide.with_prerequisites(guide.needs()[name])
    chapters = (notebooks.read(x) for x in notebooks.CHAPTERS if notebooks.number(x) in read)
    in_view = (x for y in chapters for x in notebooks.core(y.cells) if not notebooks.is_folded(x))
    taught = "".join(cell.source for cell in in_view) + notebooks.prose(cells)
    solutions = "".join(cell.source for cell in of_kind(cells, "answer"))
    calls = re.findall(r'orl\.\w+|(?:method|alternative)="[\w-]+"', solutions)
    assert calls and [call for call in calls if call not in taught] == []


def test_says_how_to_install_and_what_to_hand_in(folder, cells):
    assert "pip install" in cells[0].source and f"hand in `{folder.name}.ipynb`" in cells[0].source


def test_no_answer_passes_no_test(cells, become):
    become(0)
    names = run(of_kind(cells, "given"), {})
    assert not any(passes(test, names) for test in of_kind(cells, "test"))


def test_copied_answers_pass_no_test(cells, become):
    answers = []
    for student in range(5):
        become(student)
        given = run(of_kind(cells, "given"), {})
        solved = run(of_kind(cells, "given", "answer"), {})
        answers.append({name: value for name, value in solved.items() if name not in given})
    passed = Counter()
    for student, author in itertools.permutations(range(5), 2):
        become(student)
        names = run(of_kind(cells, "given"), {}) | answers[author]
        passed.update(test.id for test in of_kind(cells, "test") if passes(test, names))
    # Two students may share a count, or a test's size, by chance.
    by_chance = {"test_repeated_rows", "test_analysed_guests", "test_pearson_size"}
    assert set(passed) <= by_chance and passed.total() <= 2
