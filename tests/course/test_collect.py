"""From a system's download to the students' folders. Each sample file holds its own name."""

import zipfile

import pytest

from oddsratio_lib.course import collect
from oddsratio_lib.course.folder import folders_in
from tests.course.helpers import SAMPLES, command, contents, release

MOODLE = "{}_assignsubmission_file/ps1.ipynb".format


def sample(name):
    return (SAMPLES / "downloads" / f"{name}.txt").read_text().splitlines()


def run(course, entries, *options):
    files = entries if isinstance(entries, dict) else {name: name for name in entries}
    with zipfile.ZipFile(course.parent / "download.zip", "w") as download:
        for name, text in files.items():
            download.writestr(name, text)
    return command("collect", course, download.filename, "--assignment", "ps1", *options)


def placed(course):
    return {x.parts[-3]: x.read_text() for x in course.glob("submitted/*/ps1/ps1.ipynb")}


@pytest.mark.parametrize(
    ("download", "lines", "reported"),
    [
        ("canvas", {"s001": 0, "s002": 2}, ["s002: late", "s003 handed in no", "studenttest"]),
        ("canvas_awkward", {"s002": 2}, ["s001 handed in 2", "studentfour", "found for: s003"]),
        ("canvas_group_and_anonymous", {"s001": 0}, ["groupa", "anon_a1B2c", "anon_d3E4f"]),
        ("moodle_folders", {"s001": 0, "s002": 2}, ["s003 handed in no"]),
        ("moodle_folders_before_4.1", {"s001": 0, "s002": 1}, ["found for: s003"]),
        ("moodle_flat", {"s001": 0, "s002": 1}, []),
        ("moodle_group_and_anonymous", {}, ["Group A_31", "--worksheet"]),
        ("blackboard", {"s001": 1, "s002": 5, "s003": 7}, []),
    ],
)
def test_the_samples(course_from, capsys, download, lines, reported):
    system = download.split("_")[0]
    course = course_from({"moodle": "moodle_grades.csv"}.get(system, f"{system}.csv"))
    assert run(course, sample(download)) == 0
    assert placed(course) == {id: sample(download)[line] for id, line in lines.items()}
    said = capsys.readouterr().out
    assert [words for words in reported if words not in said] == []


def test_namesakes_need_the_worksheet(course_from, tmp_path):
    course, sheet = course_from("moodle_grades.csv"), tmp_path / "worksheet.csv"
    sheet.write_text(
        "First name,Last name,ID number,Email address\nOne,Student,s004,u4@example.org"
    )
    assert release(course, sheet) == 0
    entries = [MOODLE("One Student_7001"), MOODLE("Participant_7002"), MOODLE("One Student_7004")]
    assert run(course, entries[:1]) == 0 and placed(course) == {}
    text = (SAMPLES / "rosters/moodle_worksheet.csv").read_text(encoding="utf-8-sig")
    sheet.write_text(text + "Participant 7004,One Student,u4@example.org\n")
    assert run(course, entries, "--worksheet", sheet) == 0
    assert placed(course) == dict(zip(["s001", "s002", "s004"], entries, strict=True))


def test_a_namesake_who_is_not_on_the_roster_blocks_a_guess(course_from):
    course = course_from("moodle_grades.csv")
    assert run(course, [MOODLE("One Student_7001"), MOODLE("One Student_7009")]) == 0
    assert placed(course) == {}


def test_a_receipt_places_a_file_whose_name_was_mangled(course_from):
    course, (receipt, notebook) = course_from("blackboard.csv"), sample("blackboard")[:2]
    text = (SAMPLES / "downloads/blackboard_receipt.txt").read_text().replace(notebook, "x1.ipynb")
    assert run(course, {receipt: text, "x1.ipynb": "mine"}) == 0
    assert placed(course) == {"s001": "mine"}


def test_a_replaced_submission_is_kept(course):
    for text in ("first", "second", "second", "third"):
        assert run(course, {"studentone_101_9001_ps1.ipynb": text}) == 0
    assert placed(course) == {"s001": "third"}
    assert list(contents(course / "replaced").values()) == [b"first", b"second"]


@pytest.mark.parametrize(
    ("roster", "earlier", "later", "seen_before"),
    [
        ("canvas.csv", "studentone_101_999_a.ipynb", "studentone_101_1000_a.ipynb", False),
        (
            "blackboard.csv",
            "ps1_user1_attempt_2026-01-05-10-00-00_a.ipynb",
            "ps1_user1_attempt_2026-01-06-09-00-00_a.ipynb",
            False,
        ),
        ("moodle_grades.csv", MOODLE("One Student_7001"), MOODLE("One Student_7001"), True),
    ],
)
def test_an_older_download_undoes_nothing(course_from, capsys, roster, earlier, later, seen_before):
    course = course_from(roster)
    for files in [{earlier: "first"}] * seen_before + [{later: "second"}, {earlier: "first"}]:
        assert run(course, files) == 0
    assert placed(course) == {"s001": "second"} and "later work stands" in capsys.readouterr().out
    assert run(course, {earlier: "first"}, "--older") == 0
    assert placed(course) == {"s001": "first"}


def test_a_name_that_has_lost_its_accents_needs_no_remark(course, tmp_path, capsys):
    text = (SAMPLES / "rosters/canvas.csv").read_text(encoding="utf-8-sig")
    (tmp_path / "class.csv").write_text(text.replace(", One", ", Oné"), encoding="utf-8")
    assert release(course, tmp_path / "class.csv") == 0
    assert run(course, ["studentone_101_1_a.ipynb", "someoneelse_102_2_a.ipynb"]) == 0
    said = capsys.readouterr().out
    assert "s001:" not in said and "s002: placed by Canvas's number" in said


def test_the_wrong_assignment_replaces_nothing(course):
    other = (course / "source/ps2/ps2.ipynb").read_text(encoding="utf-8")
    assert run(course, {"studentone_101_9001_ps2.ipynb": other}) == 0
    assert placed(course) == {}


def test_nothing_is_written_outside_the_course(course, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    (course / "submitted/s002").symlink_to(tmp_path / "elsewhere")
    assert run(course, ["../../studentone_101_1_a.ipynb", "studenttwo_102_2_b.ipynb"]) == 0
    outside = [x.name for x in tmp_path.rglob("*") if course not in (x, *x.parents)]
    assert sorted(outside) == ["download.zip", "elsewhere"]


def test_a_zip_that_is_too_large_or_of_no_system_is_refused(course, capsys, monkeypatch):
    assert run(course, ["ps1.ipynb"]) == 1 and "no file in it" in capsys.readouterr().err
    monkeypatch.setattr(collect, "LARGEST_MEGABYTES", 1)
    assert run(course, {"studentone_101_9001_ps1.ipynb": "x" * 1_100_000}) == 1
    assert "the limit is 1 MB" in capsys.readouterr().err and placed(course) == {}


def test_nobody_becomes_a_second_student(course_from, capsys):
    course = course_from("moodle_grades.csv")
    assert release(course, SAMPLES / "rosters/moodle_participants.csv") == 0
    assert folders_in(course / "handout") == ["s001", "s002", "s003"]
    assert release(course, SAMPLES / "rosters/spreadsheet_zeros_kept.csv") == 0
    assert release(course, SAMPLES / "rosters/spreadsheet_zeros_lost.csv") == 1
    assert "leading zeros" in capsys.readouterr().err and len(folders_in(course / "handout")) == 5
