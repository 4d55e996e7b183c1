"""A variant's words as HTML, and a short way to build XML. Whatever is text stays text."""

import re
from html import escape
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

Variant = dict[str, Any]
#: A system's own style sheet may leave a table without rules or spacing.
CELL = 'style="border: 1px solid #999; padding: 0.2em 0.6em; text-align: right"'


def paragraphs(text: str) -> str:
    return "".join(f"<p>{escape(x, quote=False)}</p>" for x in text.split("\n\n") if x)


def question(variant: Variant) -> str:
    tables = (re.sub(r"<(t[hd])\b", rf"<\1 {CELL}", x) for x in variant["tables"])
    return paragraphs(variant["text"]) + "".join(tables)


def decimal(value: float) -> str:
    """Never in powers of ten, which a system may not read."""
    return f"{value:.10f}".rstrip("0").rstrip(".") if abs(value) < 1e4 else f"{value:.12g}"


def explanation(variant: Variant) -> str:
    """The working, and what each usual mistake gives."""
    wrong = (f"{x['value']:.4g} is wrong. {x['says']}" for x in variant.get("mistakes", []))
    return "".join(map(paragraphs, [variant["why"], *wrong]))


def add(parent: Element, path: str, text: str | None = None, **attributes: str) -> Element:
    """Add a chain of elements, such as "name/text", and give the last its text and attributes."""
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = text
    parent.attrib |= attributes
    return parent


def document(root: Element) -> bytes:
    return tostring(root, encoding="UTF-8", xml_declaration=True)
