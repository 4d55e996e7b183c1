"""The command `quiz`, and each format as its system would read it."""

import io
import re
import zipfile
from xml.etree import ElementTree

import pytest
from bs4 import BeautifulSoup
from text2qti.config import Config
from text2qti.qti import QTI
from text2qti.quiz import Quiz

from oddsratio_lib.course.cli import main
from tests.course.helpers import init

OWN = """
from oddsratio_lib.questions import Choice, Number

def odds(rng):
    ill, well = rng.integers(20, 90, 2)
    text = f"<b>{ill}</b> fell ill & {well} did not."
    return Number(text, ill / well, [(ill / (ill + well), "That is the risk.")], "Divide.")

def pairs(rng):
    return Choice("Which test?", "McNemar", [("Fisher", "That ignores the pairs.")], "Pairs.")

QUESTIONS = [odds, pairs]
"""
SUFFIXES = {"moodle": "xml", "canvas": "zip", "paper": "html"}


@pytest.fixture
def course(tmp_path):
    init(tmp_path / "course")
    (tmp_path / "course/questions/chapter_30.py").write_text(OWN)
    return tmp_path / "course"


def run(course, system, *options):
    output = course.parent / f"quiz.{SUFFIXES[system]}"
    arguments = ["quiz", course, "--to", system, "--output", output, "--chapters", "30", *options]
    return main(list(map(str, arguments))), output


def written(course, system, *options):
    status, output = run(course, system, *options)
    assert status == 0
    return output.read_bytes()


def counts(html):
    """The two numbers in a question on odds, whose marks must have stayed text."""
    text = BeautifulSoup(html, "html.parser").get_text()
    return map(int, re.search(r"<b>(\d+)</b> fell ill & (\d+)", text).groups())


def moodle_marks(question, typed):
    """Moodle takes the first answer that fits."""
    for answer in question.iter("answer"):
        value = answer.findtext("text")
        if value == "*" or abs(typed - float(value)) <= float(answer.findtext("tolerance")):
            return answer.get("fraction"), answer.findtext("feedback/text")


def test_moodle_marks_the_right_answer_and_names_the_mistake(course):
    bank = ElementTree.fromstring(written(course, "moodle"))
    kinds = ["category", *["numerical"] * 30, "category", *["multichoice"] * 30]
    assert [x.get("type") for x in bank] == kinds
    assert bank[0].findtext("category/text") == "$course$/Quiz on chapter 30/Chapter 30: odds"
    for question in bank[1:31]:
        ill, well = counts(question.findtext("questiontext/text"))
        assert moodle_marks(question, float(f"{ill / well:.3g}"))[0] == "100"
        risk = float(f"{ill / (ill + well):.3g}")
        assert moodle_marks(question, risk) == ("0", "<p>That is the risk.</p>")
        assert moodle_marks(question, 1.02 * ill / well)[0] == "0"
    options = {x.findtext("text"): x.get("fraction") for x in bank[-1].iter("answer")}
    assert options == {"<p>McNemar</p>": "100", "<p>Fisher</p>": "0"}


def test_moodle_names_a_mistake_that_an_earlier_one_would_hide(course):
    mistakes = '[(ill / (ill + well + 0.1), "A slip."), (ill / (ill + well),'
    own = OWN.replace("[(ill / (ill + well),", mistakes)
    (course / "questions/chapter_30.py").write_text(own)
    question = ElementTree.fromstring(written(course, "moodle"))[1]
    ill, well = counts(question.findtext("questiontext/text"))
    fraction, said = moodle_marks(question, ill / (ill + well))
    assert fraction == "0" and "A slip." in said and "That is the risk." in said


def parts(package):
    """A package's manifest, settings and questions, without their namespaces."""
    with zipfile.ZipFile(io.BytesIO(package)) as archive:
        texts = [archive.read(x).decode() for x in archive.namelist() if x.endswith(".xml")]
        found = [ElementTree.fromstring(re.sub(r' xmlns="[^"]*"', "", x).encode()) for x in texts]
        by_root = {x.tag: x for x in found}
        assert all(x.get("href") in archive.namelist() for x in by_root["manifest"].iter("file"))
    return by_root


def shape(element):
    """All that is in an element but its ids, its words for students, and its way with decimals."""
    ids = ("ident", "identifier", "identifierref", "linkrefid", "href", "title")
    attributes = {x: "" if x in ids else y for x, y in element.items() if "{" not in x}
    text = (element.text or "").strip()
    if element.tag == "mattext" or text.startswith(("quiz_", "text2qti_")):
        text = ""
    elif re.fullmatch(r"[\d.]+", text) and text.count(".") < 2:
        text = pytest.approx(float(text), abs=1e-4)
    return element.tag, attributes, text, [shape(x) for x in element]


def test_the_canvas_package_is_what_text2qti_writes(course):
    ours = parts(written(course, "canvas", "--variants", 1))
    number, choice = ours["questestinterop"].iter("item")
    ill, well = counts(number.findtext("presentation/material/mattext"))
    options = {"<p>McNemar</p>": "*{}) McNemar", "<p>Fisher</p>": "{}) Fisher\n... No."}
    order = (x.findtext("material/mattext") for x in choice.iter("response_label"))
    questions = [
        f"1. Odds?\n... Divide.\n= {ill / well:.6f} +- {ill / well / 100:.6f}",
        "1. Test?\n... Pairs.\n" + "\n".join(map(str.format, map(options.get, order), "ab")),
    ]
    groups = (f"GROUP\npick: 1\npoints per question: 1\n\n{x}\n\nEND_GROUP\n" for x in questions)
    theirs = parts(QTI(Quiz("\n".join(groups), config=Config())).zip_bytes())
    assert shape(ours["questestinterop"]) == shape(theirs["questestinterop"])
    assert shape(ours["manifest"].find("resources")) == shape(theirs["manifest"].find("resources"))
    assert {x.tag for x in ours["quiz"]} <= {x.tag for x in theirs["quiz"]}
    full_marks = next(x for x in choice.iter("respcondition") if x.find("setvar") is not None)
    right = choice.find(f".//response_label[@ident='{full_marks.findtext('*/varequal')}']")
    assert right.findtext("material/mattext") == "<p>McNemar</p>"


def test_canvas_is_given_no_mistake_as_a_condition(course):
    package = parts(written(course, "canvas"))["questestinterop"]
    for item in list(package.iter("item"))[:30]:
        ill, well = counts(item.findtext("presentation/material/mattext"))
        assert [float(x.text) for x in item.iter("varequal")] == [pytest.approx(ill / well, 1e-4)]
        assert "That is the risk." in item.findtext("itemfeedback//mattext")


def test_papers_hold_no_answer_and_the_key_matches_them(course):
    papers = BeautifulSoup(written(course, "paper", "--name", "<i>Exam"), "html.parser")
    key = BeautifulSoup((course.parent / "quiz-key.html").read_bytes(), "html.parser")
    assert papers.h1.text == "<i>Exam: paper 1" and len(papers("section")) == 30
    assert not re.search("Divide|risk|ignores", papers.text)
    for paper, answers in zip(papers("section"), key("section"), strict=True):
        ill, well = counts(str(paper))
        number, letter = (x.text for x in answers("b"))
        assert float(number) == pytest.approx(ill / well, 1e-4)
        assert paper.select("ol[type=A] li")["AB".index(letter)].text == "McNemar"


def test_the_numbers_follow_the_secret_and_the_name(course, tmp_path):
    def numbers(folder, *options):
        return re.findall(
            rb"<text>([\d.]+)<", written(folder, "moodle", "--chapters", "1", *options)
        )

    assert main(["init", str(tmp_path / "other")]) == 0
    assert numbers(course) == numbers(course) != numbers(course, "--name", "Resit")
    assert numbers(course) != numbers(tmp_path / "other")


@pytest.mark.parametrize("system", SUFFIXES)
def test_the_whole_bank_can_be_written(course, capsys, system):
    written(course, system, "--chapters", "0-29", "--variants", 2)
    assert int(re.search(r"of (\d+) questions", capsys.readouterr().out)[1]) >= 60


def test_an_edited_file_is_kept(course):
    (course.parent / "quiz-key.html").write_text("my notes")
    written(course, "paper")
    assert (course.parent / "quiz-key-edited-1.html").read_text() == "my notes"


@pytest.mark.parametrize(
    ("options", "source", "cause"),
    [
        (["--chapters", "8"], OWN, "no questions for 8"),
        (["--chapters", "4-1"], OWN, "no questions for 4-1"),
        (["--chapters", "one"], OWN, "numbers and ranges"),
        (["--variants", "5000"], OWN, "at most 1,000"),
        (["--output", "quiz.txt"], OWN, "must end in .xml"),
        ([], "(", "SyntaxError"),
        ([], OWN.replace("ill / well", "unknown"), "odds failed"),
        ([], OWN.replace("(ill + well)", "well"), "too near the right"),
    ],
    ids=range(8),
)
def test_bad_input_names_its_cause_and_writes_nothing(course, capsys, options, source, cause):
    (course / "questions/chapter_30.py").write_text(source)
    status, output = run(course, "moodle", *options)
    assert status == 1 and cause in capsys.readouterr().err and not output.exists()
