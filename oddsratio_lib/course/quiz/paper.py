"""Numbered papers to print from a browser, and their key in another file."""

from collections.abc import Callable
from html import escape
from string import ascii_uppercase

from . import markup
from .bank import Kind
from .markup import Variant, paragraphs

STYLE = """
@page { margin: 18mm }
body { max-width: 44em; margin: auto; font: 11pt/1.4 Georgia, serif }
section + section { break-before: page }
h1 { font-size: 1.3em } p { margin: 0.3em 0 } table { border-collapse: collapse; margin: 0.5em 0 }
section > ol > li { break-inside: avoid; margin-bottom: 1em }
.answer { margin-top: 4em; text-align: right }"""
LINE = "_" * 24


def _question(variant: Variant) -> str:
    if variant["kind"] == "number":
        return f'{markup.question(variant)}<p class="answer">Answer: {LINE}</p>'
    options = "".join(f"<li>{paragraphs(x['text'])}</li>" for x in variant["options"])
    return f'{markup.question(variant)}<ol type="A">{options}</ol>'


def _range(right: dict[str, float]) -> str:
    value = right["value"]
    allowed = f" (accept {value - right['within']:.5g} to {value + right['within']:.5g})"
    return f"<b>{value:.5g}</b>{allowed if right['within'] else ''}"


def _answer(variant: Variant) -> str:
    if variant["kind"] == "number":
        right = " or ".join(map(_range, variant["right"]))
    else:
        right = f"<b>{ascii_uppercase[variant['right']]}</b>"
    return f"<p>{right}</p>{markup.explanation(variant)}"


def _pages(title: str, top: str, kinds: list[Kind], write: Callable[[Variant], str]) -> bytes:
    lines = [f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title>']
    lines.append(f"<style>{STYLE}</style>")
    for number, variants in enumerate(zip(*(x.variants for x in kinds), strict=True), start=1):
        items = "".join(f"<li>{write(x)}</li>" for x in variants)
        lines.append(f"<section><h1>{title}: paper {number}</h1>{top}<ol>{items}</ol></section>")
    return "\n".join([*lines, "</html>"]).encode()


def files(title: str, kinds: list[Kind]) -> dict[str, bytes]:
    top = f"<p>Name: {LINE} Student id: {LINE}</p>"
    top += "<p>Each question has one mark. You may use a pocket calculator. Circle one option "
    top += "in a list. Keep at least four digits in your working.</p>"
    return {
        "": _pages(escape(title), top, kinds, _question),
        "-key": _pages(f"Key to {escape(title)}", "", kinds, _answer),
    }
