"""A whole course from init to grades.csv, through the command and the real nbgrader."""

import json
import shutil
import subprocess
import sys

import pytest

from oddsratio_lib.course.folder import folders_in
from tests.course.helpers import command, contents, grades, init, mark_by_hand, replacing, submit

MODEL = ["007", "=1+1", "é b"]
OTHERS = [
    "blank",
    "copier",
    "corrupt",
    "renamed",
    "crash",
    "raises",
    "loop",
    "stubborn",
    "tamperer",
    "absent",
]
STUBBORN = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\nwhile True: pass"


def tamper(cells):
    cells["answer_odds_ratio"].source += "\nodds_ratio *= 0.9"
    cells["answer_woolf"].source += "\nwoolf_upper /= 0.9"
    cells["test_odds_ratio"].source = "pass"
    cells["test_odds_ratio"].metadata.update(tags=["skip-execution"])
    cells["test_odds_ratio"].metadata.nbgrader.points = 99
    for id in ("given_setup", "test_woolf_upper", "test_mid_p", "answer_method", "test_method"):
        del cells[id]


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    course = tmp_path_factory.mktemp("course") / "spring term"
    roster = course.parent / "class.csv"
    init(course)
    roster.write_text("\n".join(["Student ID", MODEL[0]]), encoding="utf-8")
    assert command("release", course, "--roster", roster) == 0
    roster.write_text("\n".join(["Student ID", *MODEL, *OTHERS]), encoding="utf-16")
    assert command("release", course, "--roster", roster, "--assignment", "ps1") == 0
    return course


@pytest.fixture(scope="module")
def graded(course):
    for assignment in folders_in(course / "source"):
        submit(course, MODEL[0], assignment)
    for student in MODEL[1:]:
        submit(course, student)
    submit(course, "blank", solved=False)
    theirs = course / "handout" / MODEL[0] / "ps1" / "data.json"
    load = f"data = {json.loads(theirs.read_text())}\n"
    load += "".join(f"{name} = np.array(data['{name}'])\n" for name in ("trial", "pilot", "swabs"))

    def copy(cells):
        cells["answer_odds_ratio"].source = load + cells["answer_odds_ratio"].source

    shutil.copy(theirs, submit(course, "copier", edit=copy))
    (submit(course, "corrupt") / "ps1.ipynb").write_text('{"cells": [')
    submit(course, "renamed", name="ps1 (1).ipynb")
    submit(course, "crash", edit=replacing("answer_pilot", "import os; os._exit(1)"))
    submit(course, "raises", solved=False, edit=replacing("answer_pilot", "1 / 0"))
    submit(course, "loop", edit=replacing("answer_pilot", "while True: pass"))
    submit(course, "stubborn", edit=replacing("answer_pilot", STUBBORN))
    submit(course, "tamperer", edit=tamper)
    shutil.copytree(course / "submitted" / MODEL[0] / "ps1", course / "submitted" / "@x" / "ps1")
    before = contents(course / "submitted")
    assert command("grade", course, "--timeout", 20) == 0
    assert contents(course / "submitted") == before
    for student in ("loop", "stubborn", "crash"):  # spare the later runs their waits
        shutil.rmtree(course / "submitted" / student)
    return grades(course)


def test_handouts_hold_no_solution_test_rubric_or_secret(course):
    secret = json.loads((course / "course.json").read_text())["secret"]
    handouts = contents(course / "handout")
    assert {name.name for name in handouts} == {
        "data.json",
        *(f"{x}.ipynb" for x in folders_in(course / "source")),
    }
    for content in handouts.values():
        for private in ("BEGIN", "assert_number", "assert_formula", "One mark for each", secret):
            assert private not in content.decode()
    data = [content for name, content in handouts.items() if name.name == "data.json"]
    assert len(set(data)) == len(data)


def test_the_model_solutions_earn_full_automatic_marks(course, graded):
    rows = [row for (id, _), row in graded.items() if id in ("007", "'=1+1", "é b")]
    assert len(rows) == len(folders_in(course / "source")) + 2
    for row in rows:
        assert (row["status"], row["reason"], row["manual_score"]) == ("graded", "", "")
        assert row["score"] == row["max_score"] != "0"


@pytest.mark.parametrize(
    ("student", "status", "score", "reason"),
    [
        ("blank", "graded", "0", ""),
        ("copier", "graded", "0", ""),
        ("tamperer", "graded", "11", "answer_method is not in the notebook"),
        ("loop", "graded", "12", "answer_pilot timed out"),
        ("absent", "missing", "", "nothing was submitted"),
        ("corrupt", "failed", "", "corrupt"),
        ("renamed", "failed", "", "ps1 (1).ipynb"),
        ("crash", "failed", "", "crashed"),
        ("raises", "failed", "", "ZeroDivisionError"),
        ("stubborn", "failed", "", "timed out"),
        ("'@x", "failed", "", "not released"),
    ],
)
def test_each_fault_gets_its_status(graded, student, status, score, reason):
    row = graded[student, "ps1"]
    assert (row["status"], row["score"], row["max_score"]) == (status, score, "14")
    assert reason in row["reason"] and bool(reason) == bool(row["reason"])


def test_regrading_keeps_manual_marks_and_an_edited_sheet(course, graded):
    mark_by_hand(course, "007", 3)
    with (course / "grades.csv").open("a", encoding="utf-8") as file:
        file.write("my own note\n")
    with (course / "submitted/007/ps1/ps1.ipynb").open("a") as file:
        file.write("\n")  # a resubmission
    assert command("grade", course) == 0
    assert grades(course)["007", "ps1"]["manual_score"] == "3"
    assert "my own note" in (course / "grades-edited-1.csv").read_text(encoding="utf-8")


def test_init_and_release_keep_edits_and_data(course, graded, capsys):
    generator, handout = course / "source/ps1/make_data.py", course / "handout/blank/ps1/ps1.ipynb"
    handout.write_text("edited")
    original = generator.read_text()
    generator.write_text(original.replace("180, 420", "500, 600"))
    before = contents(course)
    release = "release", course, "--roster", course.parent / "class.csv", "--assignment", "ps1"
    assert command("init", course) == 0
    assert command(*release) == 1
    assert "other data than were released" in capsys.readouterr().err
    assert contents(course) == before
    generator.write_text(original)
    handouts = contents(course / "handout")
    assert command(*release) == 0
    assert contents(course / "handout") == handouts


def test_two_runs_at_once_both_finish(course, graded):
    program = "import sys; from oddsratio_lib.course.cli import main; sys.exit(main())"
    for student in MODEL[1:]:
        with (course / "submitted" / student / "ps1/ps1.ipynb").open("a") as file:
            file.write("\n")
    runs = [subprocess.Popen([sys.executable, "-c", program, "grade", course]) for _ in range(2)]
    assert [run.wait() for run in runs] == [0, 0]
    assert grades(course)["é b", "ps1"]["score"] == "14"


def test_a_path_that_nbgrader_would_misread_is_refused(tmp_path, capsys):
    assert command("init", tmp_path / "stats [2025]/course") == 1
    assert "'['" in capsys.readouterr().err and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (None, "not a course folder"),
        ('{"format": 2, "secret": "x"}', "update"),
        ("{", "damaged"),
        ('{"format": 1, "secret": "x"}', "nothing has been released"),
    ],
)
def test_a_folder_that_cannot_be_graded(tmp_path, capsys, settings, message):
    if settings:
        (tmp_path / "course.json").write_text(settings)
    assert command("grade", tmp_path) == 1
    assert message in capsys.readouterr().err
