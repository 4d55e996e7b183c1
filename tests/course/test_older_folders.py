"""Folders that each release made, graded and marked by hand open whole, with the same marks."""

import zipfile

import pytest

from tests.course.helpers import (
    ESSAY,
    SAMPLES,
    command,
    contents,
    grades,
    release,
    replacing,
    submit,
)


def unpacked(name, folder):
    with zipfile.ZipFile(SAMPLES / f"{name}.zip") as sample:
        sample.extractall(folder)
    return folder / "course"


def marks(course):
    columns = "score", "max_score", "status", "manual_score", "manual_max"
    return {place: [row[x] for x in columns] for place, row in grades(course).items()}


@pytest.mark.parametrize(
    ("sample", "student"), [("format_1", "007"), ("format_1_second_release", "s001")]
)
def test_opens_whole_and_regrades_to_the_same_marks(tmp_path, sample, student):
    course = unpacked(sample, tmp_path)
    roster = tmp_path / "class.csv"
    roster.write_text("\n".join(["student_id", *sorted({id for id, _ in marks(course)})]))
    kept = {name: contents(course / name) for name in ("handout", "records", "submitted", "source")}
    before = marks(course)
    assert before[student, "ps1"] == ["14", "14", "graded", "3", "4"]
    assert command("grade", course) == 0 and marks(course) == before
    assert command("init", course) == release(course, roster) == 0
    assert command("grade", course, "--force") == command("feedback", course) == 0
    assert marks(course) == before
    assert all(kept[name].items() <= contents(course / name).items() for name in kept)
    assert "Give the interval too." in (course / f"feedback/{student}/ps1/ps1.html").read_text()
    assert (course / "class/ps1.zip").exists()
    assert (
        command("quiz", course, "--to", "moodle", "--chapters", 1, "--output", tmp_path / "q.xml")
        == 0
    )


def test_the_export_is_the_same(tmp_path):
    course = unpacked("format_1_second_release", tmp_path)
    assert command("export", course, "--to", "canvas", "--output", tmp_path / "again.csv") == 0
    assert (tmp_path / "again.csv").read_bytes() == (tmp_path / "marks.csv").read_bytes()


def test_a_rewritten_essay_loses_its_mark(tmp_path):
    course = unpacked("format_1", tmp_path)
    submit(course, "007", edit=replacing(ESSAY, "Another essay."))
    assert command("grade", course) == 0
    assert grades(course)["007", "ps1"]["manual_score"] == ""
