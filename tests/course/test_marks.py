"""No mark is wrong in silence. ps1 has 14 automatic marks, 5 of them for questions 6 and 7."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output, new_raw_cell

from tests.course.helpers import (
    ESSAY,
    SAMPLES,
    adding,
    command,
    contents,
    grades,
    inserting,
    mark_by_hand,
    release,
    replacing,
    submit,
)

SHOW_ALL = "get_ipython().ast_node_interactivity = 'all'"


def row(course, student="s001"):
    assert command("grade", course) == 0
    return grades(course)[student, "ps1"]


def nbgrader(course, *arguments):
    """What a button of Formgrader runs."""
    subprocess.run(
        [sys.executable, "-m", "nbgrader", *arguments, "--force"], cwd=course, check=True
    )


@pytest.mark.parametrize(
    "setting",
    [
        SHOW_ALL,
        "import warnings; warnings.simplefilter('error'); np.seterr(all='raise')",
        "import os; open('data.json', 'w').write('{}'); os.chdir('..')",
        "from numpy import *\nfrom sympy import Abs as abs\nlen = 3; checks = None",
        "import sys\nget_ipython().events.register('post_execute', lambda: sys.stderr.write('!'))",
        "get_ipython().showtraceback = lambda *a, **k: None",
    ],
)
def test_a_mark_depends_on_the_tests_alone(course, setting):
    def edit(cells):
        cells["answer_leaflet"].source += "\nrisk_cut *= 0.97\nleast_cut *= 0.9"
        cells["answer_method"].source += "\nmethod = min(set(data['methods']) - {method})"
        inserting("given_setup", new_code_cell(setting))(cells)

    submit(course, "s001", edit=edit)
    found = row(course)
    assert (found["score"], found["status"], found["reason"]) == ("9", "graded", "")


def test_a_hidden_test_does_not_disturb_a_students_names(course):
    def edit(cells):
        cells["answer_odds_ratio"].source += "\ntable = swabs"
        cells["answer_swabs"].source += "\npaired_ratio = table[0, 1] / table[1, 0]"

    submit(course, "s001", edit=edit)
    assert row(course)["score"] == "14"


def test_one_wrong_part_costs_only_its_own_mark(course):
    submit(
        course,
        "s001",
        edit=lambda x: x["answer_swabs"].update(source=x["answer_swabs"].source + "\nmcnemar = -1"),
    )
    assert row(course)["score"] == "13"


def test_code_added_to_a_locked_cell_still_earns_its_marks(course):
    def edit(cells):
        cells[
            "given_setup"
        ].source = f"import math\n%matplotlib inline\n{cells['given_setup'].source}"
        cells["answer_woolf"].source += "\nstandard_error = math.sqrt((1 / trial).sum())"
        adding("given_swabs", cells["answer_swabs"].source)(cells)
        cells["answer_swabs"].source = ""
        test = cells["test_least_prevented"]
        test.source = f"{cells['answer_prevented'].source}\n{test.source}"
        cells["answer_prevented"].source = "import pandas as pd"
        cells["answer_pilot"].source += "\nmid_p = pd.Series([mid_p])"

    submit(course, "s001", edit=edit)
    assert [row(course)[x] for x in ("score", "reason")] == ["14", ""]


def test_a_line_that_installs_is_not_run(course):
    def edit(cells):
        adding("given_setup", "%pip --version")(cells)
        inserting("given_setup", new_code_cell("!pip --version\nprint('the rest ran')"))(cells)

    submit(course, "s001", edit=edit)
    assert row(course)["score"] == "14"
    cells = nbformat.read(course / "autograded/s001/ps1/ps1.ipynb", 4).cells
    printed = "".join(x.get("text", "") for cell in cells for x in cell.get("outputs", []))
    assert "the rest ran" in printed and "pip" not in printed


def test_a_mistake_costs_marks_once(course):
    submit(course, "s001", edit=adding("answer_odds_ratio", "odds_ratio = orl.risk_ratio(trial)"))
    assert row(course)["score"] == "13"


def test_a_copy_of_the_public_solutions_is_flagged(course):
    public = nbformat.read(course / "source/ps1/ps1.ipynb", 4)
    nbformat.write(public, submit(course, "s001") / "ps1.ipynb")

    def paste(cells):
        for cell in (x for x in public.cells if x.id.startswith("answer") and x.id != ESSAY):
            lines = (x for x in cell.source.splitlines() if not x.startswith("#"))
            cells[cell.id].source = "\n".join(["# mine", *lines]).replace(" = ", "=")

    submit(course, "s002", edit=paste)
    assert "BEGIN SOLUTION" in row(course)["reason"]
    assert "100% of the model answers" in grades(course)["s002", "ps1"]["reason"]


def test_the_marker_sees_the_rubric_and_the_students_own_numbers(course):
    submit(course, "s001")
    row(course)
    cells = nbformat.read(course / "autograded/s001/ps1/ps1.ipynb", 4).cells
    note = cells[[cell.id for cell in cells].index(ESSAY) - 1].source
    (a, b), (c, d) = json.loads((course / "handout/s001/ps1/data.json").read_text())["trial"]
    for words in (
        "One mark for each",
        f"{a / (a + b):.1%} and {c / (c + d):.1%}",
        f"{a * d / b / c:.5g}",
    ):
        assert words in note


def below_its_test(cells):
    answer = new_code_cell(cells["answer_prevented"].source)
    cells["answer_prevented"].source = ""
    inserting("test_least_prevented", answer)(cells)


def with_other_data(cells):
    cells["given_setup"].outputs = [new_output("stream", text="trial: [[1, 2], [3, 4]]")]


@pytest.mark.parametrize(
    ("edit", "reason"),
    [
        (below_its_test, "test_least_prevented fails, but would pass at the end"),
        (replacing("answer_prevented", "least_prevent = 3"), "answer_prevented was attempted"),
        (with_other_data, "shows other data"),
    ],
)
def test_a_doubt_is_in_the_row_and_the_summary(course, capsys, edit, reason):
    submit(course, "s001", edit=edit)
    assert reason in row(course)["reason"] and reason in capsys.readouterr().out


def test_a_second_notebook_is_flagged(course):
    (submit(course, "s001") / "ps1 (1).ipynb").write_text("{}")
    assert "ps1 (1).ipynb" in row(course)["reason"]


def test_another_assignment_under_the_right_name_gets_no_mark(course):
    shutil.copy(course / "source/ps2/ps2.ipynb", submit(course, "s001") / "ps1.ipynb")
    found = row(course)
    assert (found["status"], found["score"]) == ("failed", "")


def test_a_download_unzipped_by_hand_is_reported(course, capsys):
    (course / "submitted/studentone_101_9001_ps1.ipynb").write_text("{}")
    assert "loose files" in row(course)["reason"]
    assert "studentone_101_9001_ps1.ipynb" in capsys.readouterr().out


@pytest.mark.parametrize("new_cell", [new_markdown_cell, new_raw_cell, new_code_cell])
def test_an_essay_in_a_new_cell_waits_for_a_marker(course, new_cell):
    submit(course, "s001", solved=False, edit=inserting(ESSAY, new_cell("# My answer")))
    found = row(course)
    assert found["manual_score"] == "" and "may be elsewhere" in found["reason"]
    mark_by_hand(course, "s001", 2)
    assert [row(course)[x] for x in ("manual_score", "reason")] == ["2", ""]


def test_a_mark_by_hand_follows_the_answer_that_was_read(course):
    submit(course, "s001", edit=replacing(ESSAY, "First thoughts."))
    row(course)
    mark_by_hand(course, "s001", 4, "Well put.")
    (course / "submitted/s001/ps1/ps1.ipynb").write_text("corrupt")
    assert [row(course)[x] for x in ("status", "manual_score")] == ["failed", "4"]
    submit(course, "s001", edit=replacing(ESSAY, "Second thoughts."))
    for _ in range(2):
        found = row(course)
        assert found["manual_score"] == "" and "changed after it was marked 4" in found["reason"]
    submit(course, "s001", solved=False, edit=replacing(ESSAY, "First thoughts."))
    assert [row(course)[x] for x in ("score", "manual_score", "reason")] == ["0", "4", ""]


def test_an_overridden_test_is_marked_afresh_when_its_answer_changes(course):
    submit(course, "s001", edit=replacing("answer_prevented", "least_prevented = 5"))
    row(course)
    mark_by_hand(course, "s001", 1, cell="test_least_prevented")
    assert row(course)["score"] == "13"
    submit(course, "s001")
    assert row(course)["score"] == "14"


def test_nothing_in_source_or_from_formgrader_leaks_or_moves_a_mark(course, monkeypatch):
    monkeypatch.setenv("PATH", f"{sysconfig.get_path('scripts')}{os.pathsep}{os.environ['PATH']}")
    source, before = course / "source/ps1", contents(course / "handout")
    shutil.copy(source / "ps1.ipynb", source / "ps1.ipynb.bak")
    shutil.copy(source / "make_data.py", source / "make_data.py~")
    shutil.copy(course / "handout/s002/ps1/data.json", source)
    (a, b), (c, d) = json.loads((course / "handout/s001/ps1/data.json").read_text())["trial"]
    submit(course, "s001", edit=replacing("answer_odds_ratio", f"odds_ratio = {a * d / b / c}"))
    assert row(course)["score"] == "14"
    nbgrader(course, "generate_assignment", "ps1")
    nbgrader(course, "autograde", "ps1")
    assert list(contents(course / "release")) == [Path("ps1/ps1.ipynb")]
    assert release(course, SAMPLES / "rosters/canvas.csv") == 0
    assert contents(course / "handout") == before
    assert row(course)["score"] == "14"


def test_another_file_is_handed_out_only_if_it_is_listed(course):
    (course / "source/ps1/cohort.csv").write_text("a,b")
    (course / "source/ps1/hand_out.txt").write_text("cohort.csv\n")
    assert release(course, SAMPLES / "rosters/canvas.csv") == 0
    assert (course / "handout/s001/ps1/cohort.csv").read_text() == "a,b"


def test_released_data_do_not_change_before_anyone_has_submitted(course):
    generator, before = course / "source/ps1/make_data.py", contents(course / "handout")
    text = generator.read_text().replace("    new, old =", "    rng.random()\n    new, old =")
    generator.write_text(text)
    assert release(course, SAMPLES / "rosters/canvas.csv") == 1
    assert contents(course / "handout") == before
