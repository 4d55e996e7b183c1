"""A problem answers at once, by keyboard and on a phone, with no network."""

import pytest
from playwright.sync_api import expect

from book._ext.problems import described, is_problem
from tests.book.notebooks import CHAPTERS, ROOT

#: For each question in turn, the reply to each entry: some text, or the place of an option.
REPLIES = """entries => [...document.querySelectorAll(".question form")].map((form, n) =>
  entries[n].map(entry => {
    if (typeof entry === "string") form.querySelector("input").value = entry;
    else form.querySelectorAll("input")[entry].checked = true;
    form.requestSubmit();
    const sentences = [...form.parentElement.querySelectorAll(".answer .says")];
    const reply = form.querySelector(".reply");
    const said = reply.querySelector(".says")?.outerHTML;
    return said ? sentences.findIndex(x => x.outerHTML === said) : reply.textContent;
  }))"""


@pytest.fixture
def open_chapter(page, built):
    page.context.set_offline(True)
    return lambda path: page.goto(
        (built / "html" / path.relative_to(ROOT)).with_suffix(".html").as_uri()
    )


def entries_and_replies(question):
    """A mistake's reply is its place in the list of mistakes."""
    if question["kind"] == "choice":
        wrong = list(range(len(question["options"]) - 1))
        wrong.insert(question["right"], "Right.")
        return list(range(len(wrong))), wrong
    values = [*question["right"], *question["mistakes"]]
    replies = ["Right."] * len(question["right"]) + list(range(len(question["mistakes"])))
    return [str(x["value"]) for x in values], replies


def test_every_right_answer_is_accepted_and_every_mistake_named(page, open_chapter, path, chapter):
    problems = map(described, filter(is_problem, chapter.cells))
    questions = [x for problem in problems for x in problem["questions"] if x["kind"] != "report"]
    entries, replies = map(list, zip(*map(entries_and_replies, questions), strict=True))
    open_chapter(path)
    page.evaluate("MathJax.startup.promise")
    assert page.evaluate(REPLIES, entries) == replies
    # The answer that the page shows is itself accepted.
    shown = page.locator(".question:has(form) .answer > p > strong:first-child").all_text_contents()
    typed = [[x.removesuffix(".").split(" or ")[0]] for x in shown]
    typed = [
        x if y["kind"] == "number" else [ord(x[0]) - ord("A")]
        for x, y in zip(typed, questions, strict=True)
    ]
    assert page.evaluate(REPLIES, typed) == [["Right."]] * len(questions)


def test_a_student_works_a_problem_by_keyboard(page, open_chapter):
    """The stents' risks are 33/224 and 13/227, whose ratio is 2.572."""
    open_chapter(CHAPTERS[1])
    question = page.locator("#problem-1-1 .question").nth(1)
    for typed, reply in [
        ("2.57", "Right."),
        ("2.6", "Right."),
        (" 2,572 ", "Right."),
        ("7491/2912", "Right."),
        ("2.8", "That is the odds ratio"),
        ("0.39", "That is inverted"),
        ("3", "Give another digit"),
        ("2.5", "not one of the usual mistakes"),
        ("257", "factor of 100"),
        ("−2.57", "sign"),
        ("<b>two", "Type one number"),
        ("", "Type one number"),
    ]:
        question.get_by_role("textbox", name="Problem 1.1 (b)").fill(typed)
        page.keyboard.press("Enter")
        expect(question.get_by_role("status")).to_contain_text(reply)
    expect(question.get_by_text("The stents did harm")).to_be_hidden()
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(question.get_by_text("The stents did harm")).to_be_visible()

    choice = page.locator("#problem-1-2 .question").first
    choice.get_by_role("button").click()
    expect(choice.get_by_role("status")).to_have_text("Choose an option first.")
    choice.get_by_label("The risk ratio, with score limits").click()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(choice.get_by_label("The odds ratio, with exact limits")).to_be_checked()
    expect(choice.get_by_role("status")).to_have_text("Right.")
