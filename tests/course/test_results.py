"""What leaves the course folder: the file for a gradebook, and the students' feedback."""

import csv
import json
import zipfile

import nbformat
import pytest
from bs4 import BeautifulSoup

from tests.course.helpers import (
    ESSAY,
    adding,
    command,
    grades,
    inserting,
    mark_by_hand,
    release,
    replacing,
    submit,
)


def exported(course, system):
    output = course.parent / "marks.csv"
    assert command("export", course, "--to", system, "--output", output) == 0
    with output.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize(
    ("system", "roster", "heading", "first"),
    [
        (
            "canvas",
            "canvas.csv",
            "Student,ID,SIS User ID,SIS Login ID,Section,ps1 (501)",
            ["Student, One", "101", "s001", "user1", "Section A"],
        ),
        (
            "canvas",
            "spreadsheet_total_row.csv",
            "Student,ID,SIS User ID,SIS Login ID,Section,ps1",
            ["Student, One", "", "s001", "", ""],
        ),
        (
            "moodle",
            "moodle_grades.csv",
            "First name,Last name,ID number,Email address,ps1",
            ["One", "Student", "s001", "user1@example.org"],
        ),
        (
            "blackboard",
            "blackboard.csv",
            "Last Name,First Name,Username,ps1 [Total Pts: 18 Score] |9001",
            ["Student", "One", "user1"],
        ),
    ],
)
def test_export(course_from, capsys, system, roster, heading, first):
    course = course_from(roster)
    submit(course, "s001"), submit(course, "s002")
    assert command("grade", course) == 0
    mark_by_hand(course, "s001", 2.5)
    top, *rows = exported(course, system)
    assert (top, rows[0]) == (heading.split(","), [*first, "16.5"])
    assert [row[-1] for row in rows[1:]] == ["", ""]
    said = capsys.readouterr().out
    assert "not yet marked: s002" in said and "nothing was submitted: s003" in said


def test_a_name_stays_text_and_no_file_is_lost(course, tmp_path):
    (tmp_path / "late.csv").write_text("ID,Name\n101,=1+1")
    (tmp_path / "marks.csv").write_text("my own")
    assert release(course, tmp_path / "late.csv") == 0
    assert exported(course, "canvas")[1][:3] == ["'=1+1", "", "101"]
    assert (tmp_path / "marks-edited-1.csv").read_text() == "my own"


def page(course):
    return BeautifulSoup((course / "feedback/s001/ps1/ps1.html").read_bytes(), "html.parser")


def test_feedback_has_marks_hints_and_comments_but_no_hidden_test(course):
    def edit(cells):
        cells["answer_swabs"].source += "\npaired_ratio = 1 / paired_ratio\nmcnemar += 1"
        cells[ESSAY].source = "<script>mine</script>"

    submit(course, "s001", edit=edit)
    assert command("grade", course) == 0
    mark_by_hand(course, "s001", 3, "Use <b> less.")
    assert command("feedback", course) == 0
    text = page(course).get_text()
    for words in (
        "Total: 15 of 18.",
        "paired_ratio: 0 of 1. The deep swab was positive more often.",
        "mcnemar: 0 of 1. This is not the right answer.",
        "Written answer: 3 of 4.",
        "Use <b> less.",
        "<script>mine</script>",
    ):
        assert words in text
    for private in ("assert_number", "The answer is", "The right answer", "One mark for each"):
        assert private not in text
    assert command("feedback", course, "--hidden-tests") == 0
    assert all(x in page(course).get_text() for x in ("assert_number", "The answer is"))


def test_feedback_names_each_mistake_and_shows_added_cells(course):
    def edit(cells):
        adding("answer_odds_ratio", "odds_ratio = orl.risk_ratio(trial)")(cells)
        wald = 'least_prevented = -1000 * orl.risk_difference_interval(trial, method="wald").upper'
        cells["answer_prevented"].source = wald
        adding("answer_pilot", "mid_p = orl.fisher_test(pilot, mid_p=True).pvalue")(cells)
        adding("answer_swabs", "mcnemar *= 1.002")(cells)
        overlap = "method = next(x for x, text in data['methods'].items() if 'overlap' in text)"
        cells["answer_method"].source = overlap
        inserting(ESSAY, nbformat.v4.new_markdown_cell("An afterthought."))(cells)

    submit(course, "s001", edit=edit)
    assert command("feedback", course) == 0
    for words in (
        "odds_ratio: 0 of 1. That uses the risk ratio.",
        "woolf_upper: 1 of 1. That uses the risk ratio.",
        "least_prevented: 0 of 2. That is Wald's limit",
        "mid_p: 0 of 1. That is the library's default rule",
        "mcnemar: 0 of 1. That is close.",
        "method: 0 of 2. Two intervals can overlap",
        "An afterthought.",
    ):
        assert words in page(course).get_text()
    (a, b), (c, d) = json.loads((course / "handout/s001/ps1/data.json").read_text())["trial"]
    assert command("feedback", course, "--solutions") == command("grade", course) == 0
    for words in (f"The right answer is {a * d / b / c:.5g}.", "odds_ratio = a * d / (b * c)"):
        assert words in page(course).get_text()


def collected(course, entry):
    """Hand in the first student's work through a download."""
    notebook = submit(course, "s001") / "ps1.ipynb"
    with zipfile.ZipFile(course.parent / "download.zip", "w") as download:
        download.writestr(entry, notebook.read_bytes())
    assert command("collect", course, download.filename, "--assignment", "ps1") == 0
    assert command("feedback", course) == 0


def test_feedback_goes_back_to_canvas_under_the_downloads_own_name(course):
    entry = "studentone_LATE_101_9001_my work.ipynb"
    collected(course, entry)
    assert [grades(course)[x, "ps1"]["late"] for x in ("s001", "s002")] == ["late", ""]
    mark_by_hand(course, "s001", 3)
    assert command("grade", course) == 0
    with zipfile.ZipFile(course / "returns/ps1-canvas.zip") as returned:
        assert returned.namelist() == [entry]
        (cell,) = nbformat.reads(returned.read(entry).decode(), 4).cells
    assert "Total: 17 of 18." in cell.outputs[0].data["text/html"]


def test_feedback_goes_back_to_moodle_and_to_a_mail_merge(course_from):
    course = course_from("moodle_grades.csv")
    collected(course, "One Student_7001_assignsubmission_file/ps1.ipynb")
    with zipfile.ZipFile(course / "returns/ps1-moodle.zip") as returned:
        (name,) = returned.namelist()
        assert b"for s001" in returned.read(name)
    # Moodle reads the second to fourth parts of the folder's name.
    assert name.split("/")[0].split("_")[1:] == ["7001", "assignsubmission", "file"]
    with (course / "returns/ps1-mail-merge.csv").open(encoding="utf-8-sig") as file:
        first, *others = csv.DictReader(file)
    assert (first["first_name"], first["email"], len(others)) == ("One", "user1@example.org", 2)
    assert (first["mark"], first["out_of"]) == ("", "18")
    mark_by_hand(course, "s001", 3)
    assert command("grade", course) == 0
    assert ",17,18," in (course / "returns/ps1-mail-merge.csv").read_text(encoding="utf-8-sig")
    assert first["attachment"] == str(course.resolve() / "feedback/s001/ps1/ps1.html")


def test_feedback_is_never_behind_the_marks(course):
    submit(course, "s001", solved=False)
    assert command("feedback", course) == 0
    assert "Total: 0 of 18." in page(course).get_text()
    submit(course, "s001", edit=replacing(ESSAY, "An essay."))
    assert command("grade", course) == 0
    assert "14 of 14 automatic marks" in page(course).get_text()
    (course / "submitted/s001/ps1/ps1.ipynb").write_text("corrupt")
    assert command("feedback", course) == 0
    assert "There is no mark: the file is corrupt" in page(course).get_text()
