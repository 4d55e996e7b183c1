"""A bank in Moodle XML, with a category for each kind of question."""

from xml.etree.ElementTree import Element

from ...questions import either
from . import markup
from .bank import Kind
from .markup import Variant, add, decimal, paragraphs


def _html(parent: Element, tag: str, text: str, **attributes: str) -> Element:
    element = add(parent, tag, format="html", **attributes)
    add(element, "text", text)
    return element


def _feedback(answer: Variant, mistakes: list[Variant]) -> str:
    """Moodle shows one answer's feedback, so it also names any mistake whose range overlaps."""
    if "says" not in answer:
        return "Right."
    sentences = [answer["says"]]
    for other in mistakes:
        if abs(other["value"] - answer["value"]) <= other["within"] + answer["within"]:
            sentences.append(other["says"])
    return either(sentences)


def _numerical(question: Element, variant: Variant) -> None:
    """Moodle takes the first answer that fits, so the right ones lead and "*" is last."""
    for x in [*variant["right"], *variant["mistakes"]]:
        answer = add(question, "answer", fraction="0" if "says" in x else "100")
        add(answer, "text", decimal(x["value"]))
        add(answer, "tolerance", decimal(x["within"]))
        _html(answer, "feedback", paragraphs(_feedback(x, variant["mistakes"])))
    other = add(question, "answer", fraction="0")
    add(other, "text", "*")
    _html(other, "feedback", paragraphs("That is not one of the usual mistakes."))


def _multichoice(question: Element, variant: Variant) -> None:
    add(question, "single", "true")
    add(question, "shuffleanswers", "true")
    for place, option in enumerate(variant["options"]):
        fraction = "100" if place == variant["right"] else "0"
        answer = _html(question, "answer", paragraphs(option["text"]), fraction=fraction)
        _html(answer, "feedback", paragraphs(option["says"] or "Right."))


def files(title: str, kinds: list[Kind]) -> dict[str, bytes]:
    quiz = Element("quiz")
    for kind in kinds:
        # In a category's path, a slash that is part of a name is doubled.
        path = f"$course$/{title.replace('/', '//')}/{kind.title}"
        add(add(quiz, "question", type="category"), "category/text", path)
        for number, variant in enumerate(kind.variants, start=1):
            is_number = variant["kind"] == "number"
            question = add(quiz, "question", type="numerical" if is_number else "multichoice")
            add(question, "name/text", f"{kind.title}, variant {number}")
            _html(question, "questiontext", markup.question(variant))
            _html(question, "generalfeedback", paragraphs(variant["why"]))
            add(question, "defaultgrade", "1")
            (_numerical if is_number else _multichoice)(question, variant)
    return {"": markup.document(quiz)}
