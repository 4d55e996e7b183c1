"""The one handout for a class, and what `release` and `grade` do with a broken assignment."""

import copy
import json
import zipfile

import pytest

from oddsratio_lib.course import checks
from tests.course.helpers import (
    SAMPLES,
    command,
    editing_source,
    grades,
    inserting,
    release,
    submit,
)

ROSTER = SAMPLES / "rosters/canvas.csv"


def test_each_student_takes_their_own_data_from_the_class_zip(course, tmp_path, monkeypatch):
    (tmp_path / "late.csv").write_text("student_id,Name,Email\ns004,Late Comer,Late@example.org")
    assert release(course, tmp_path / "late.csv") == 0
    with zipfile.ZipFile(course / "class/ps1.zip") as handout:
        assert handout.namelist() == ["ps1/ps1.ipynb", "ps1/class_data.json"]
        text = b"".join(map(handout.read, handout.namelist())).decode().lower()
        handout.extractall(tmp_path)
    secret = json.loads((course / "course.json").read_text())["secret"]
    for private in ("s001", "user1", "comer", "example.org", "begin", "assert_number", secret):
        assert private not in text
    monkeypatch.chdir(tmp_path / "ps1")
    for typed, student in [(" S001", "s001"), ("user2", "s002"), ("late@example.org", "s004")]:
        monkeypatch.setattr("builtins.input", lambda _, typed=typed: typed)
        own = json.loads((course / "handout" / student / "ps1/data.json").read_text())
        assert checks.load() == own
        monkeypatch.setattr("builtins.input", None)  # it asks only once
        assert checks.load() == own
        (tmp_path / "ps1/data.json").unlink()
    monkeypatch.setattr("builtins.input", lambda _: "s005")
    with pytest.raises(ValueError, match="nobody in this handout has the id 's005'"):
        checks.load()


def test_a_handout_links_to_the_site(tmp_path):
    assert command("init", tmp_path / "course", "--site", "example.org") == 1
    assert command("init", tmp_path / "course", "--site", "https://example.org/odds/") == 0
    for path in tmp_path.glob("course/source/*/*.ipynb"):
        opening = "".join(json.loads(path.read_bytes())["cells"][0]["source"])
        assert "(https://example.org/odds/book/running.html)" in opening


def test_a_model_answer_that_fails_for_one_student_stops_only_its_own_release(course, capsys):
    trial = json.loads((course / "handout/s003/ps1/data.json").read_text())["trial"]

    def edit(cells):
        test = cells["test_mcnemar"]
        test.source = test.source.replace("### END", f"assert trial.tolist() != {trial}\n### END")

    editing_source(course, edit)
    before = (course / "class/ps1.zip").read_bytes()
    assert release(course, ROSTER, "--assignment", "ps2") == 1
    said = capsys.readouterr().err
    assert "ps1 was not released" in said and "test_mcnemar, on the data of s003" in said
    assert (course / "class/ps1.zip").read_bytes() == before
    assert (course / "class/ps2.zip").exists()


def one_more_test(cells):
    new = copy.deepcopy(cells["test_mcnemar"])
    new.id = new.metadata.nbgrader.grade_id = "cell-3fa1"
    inserting("test_mcnemar", new)(cells)


def test_a_question_added_after_release_is_warned_of_and_named_in_feedback(course, capsys):
    editing_source(course, one_more_test)
    assert release(course, ROSTER) == 0
    assert "cell-3fa1 is new. Release it and send it again" in capsys.readouterr().out
    submit(course, "s001")
    assert command("feedback", course) == 0
    assert (course / "feedback/s001/ps1/ps1.html").read_text().count("mcnemar: 1 of 1") == 2


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda course: editing_source(course, one_more_test), "Undo that change"),
        (lambda course: (course / "source/ps1/ps1.ipynb").write_text("{"), "cannot be read"),
        (lambda course: (course / "source/ps1/make_data.py").write_text("("), "SyntaxError"),
        (
            lambda course: editing_source(
                course, lambda x: x["answer_pilot"].update(source="### BEGIN SOLUTION")
            ),
            "nbgrader cannot use",
        ),
    ],
)
def test_a_broken_assignment_keeps_its_marks_and_stops_no_grading(course, capsys, damage, cause):
    assert command("release", course, "--roster", ROSTER, "--assignment", "ps2") == 0
    submit(course, "s001")
    assert command("grade", course) == 0
    submit(course, "s002")
    submit(course, "s001", "ps2")
    damage(course)
    assert command("feedback", course, "--solutions") == 0
    assert cause in capsys.readouterr().out
    places = ("s001", "ps1"), ("s002", "ps1"), ("s001", "ps2")
    assert [grades(course)[x]["score"] for x in places] == ["14", "14", "20"]
