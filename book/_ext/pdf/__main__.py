"""Print the built site as one PDF with bookmarks and numbered contents."""

import io
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup
from playwright.sync_api import Page, sync_playwright
from pypdf import PdfReader, PdfWriter
from pypdf.generic import NameObject, TextStringObject

from ..chromium import NO_CHROMIUM, find_chromium
from .document import one_document
from .offer import offer

TEXT_WIDTH = 680  # in CSS pixels: A4 less the margins of paper.css

# Shrink whatever is wider than its box, and report anything that this leaves too small.
FIT = """() => [...document.querySelectorAll("div.math, .cell_output .output, table")]
  .flatMap(box => {
    const room = Math.min(box.clientWidth, box.parentElement.clientWidth);
    if (!room || box.scrollWidth <= room + 1) return [];
    const zoom = 0.97 * room / box.scrollWidth;
    box.style.zoom = zoom;
    return zoom < 0.6 ? [box.textContent.trim().slice(0, 80)] : [];
  })"""


NUMBER_THE_CONTENTS = """pages => {
  document.querySelector("main").remove();
  for (const link of document.querySelectorAll(".book-contents a")) {
    link.nextSibling.textContent = pages[link.hash.slice(1)];
  }
}"""


def _bookmarks(parent: Any) -> Iterator[Any]:
    link = parent.get("/First")
    while link:
        bookmark = link.get_object()
        yield bookmark
        yield from _bookmarks(bookmark)
        link = bookmark.get("/Next")


def retitle(book: PdfWriter, headings: list[str]) -> None:
    """Chromium repeats a heading's words in its bookmark when it begins a page."""
    bookmarks = _bookmarks(book.root_object["/Outlines"])
    for bookmark, heading in zip(bookmarks, headings, strict=True):
        bookmark[NameObject("/Title")] = TextStringObject(heading)


def _print(page: Page, **options: bool) -> PdfReader:
    printed = page.pdf(prefer_css_page_size=True, print_background=True, **options)
    return PdfReader(io.BytesIO(printed))


def with_page_numbers(page: Page) -> PdfWriter:
    """Chromium cannot cite a page. So print the book, then its contents again."""
    printed = _print(page, outline=True, tagged=True)
    starts = {
        name.lstrip("/"): printed.get_destination_page_number(place) + 1
        for name, place in printed.named_destinations.items()
        if name.endswith("--")
    }
    page.evaluate(NUMBER_THE_CONTENTS, starts)
    book = PdfWriter(clone_from=printed)
    # The second printing can end in an empty page, which must not replace the welcome.
    contents = book.pages[: printed.get_destination_page_number(printed.outline[0])]
    for blank, numbered in zip(contents, _print(page).pages, strict=False):
        blank.replace_contents(None)  # its links stay
        numbered.pop("/Annots", None)
        blank.merge_page(numbered)
    return book


def main(site: Path, pdf: Path) -> None:
    chromium = find_chromium() or sys.exit(NO_CHROMIUM)
    draft = pdf.with_suffix(".html").resolve()
    draft.write_text(one_document(site.resolve()), encoding="utf-8")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": TEXT_WIDTH, "height": 1000})
        page.emulate_media(media="print")
        page.goto(draft.as_uri(), timeout=0)
        page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready)")
        if too_wide := page.evaluate(FIT):
            sys.exit(f"Too wide to print legibly: {too_wide}")
        book = with_page_numbers(page)
    headings = BeautifulSoup(draft.read_bytes(), "html.parser").select("h1, h2, h3, h4")
    retitle(book, [re.sub(r"\\[()]?", "", x.get_text()) for x in headings])
    book.write(pdf)
    draft.unlink()
    offer(site, pdf)
    print(f"Wrote {pdf}, and offered it in {site}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
