"""The PDF, printed from a few of the site's pages so that the test is quick."""

import re
import shutil

import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader

from book._ext.chromium import NO_CHROMIUM, find_chromium
from book._ext.pdf.__main__ import main
from oddsratio_lib import __version__
from tests.book.notebooks import LEDGER_KEY

KEPT = re.compile("^#|00_|13_|errata")


def test_contents_running_heads_and_what_is_left_out(built, tmp_path):
    if not find_chromium():
        pytest.skip(NO_CHROMIUM)
    welcome = shutil.copytree(built / "html", tmp_path / "html") / "book/intro.html"
    soup = BeautifulSoup(welcome.read_bytes(), "html.parser")
    for link in soup.select("nav.bd-links li > a"):
        if not KEPT.search(link["href"]):
            link.decompose()
    welcome.write_text(str(soup), encoding="utf-8")
    main(tmp_path / "html", tmp_path / "book.pdf")

    pages = [" ".join(x.extract_text().split()) for x in PdfReader(tmp_path / "book.pdf").pages]
    assert f"By the authors of The Odds Ratio Version {__version__}, printed on" in pages[0]
    assert "Four numbers, and from them one more" in pages[2]
    titles = "estimation", "sources", "problems"
    start, end, back = (int(re.search(rf"{x} ?(\d+)", pages[1])[1]) for x in titles)
    chapter = pages[start - 1 : end - 1]
    assert "Does BCG vaccine protect" in chapter[0] and "import sympy as sp" in chapter[0]
    assert all("13. Interval estimation" in text for text in chapter)
    assert "13. Interval estimation" not in pages[start - 2] + pages[end - 1]
    questions, answers = " ".join(chapter).split("Answers to the quick checks")
    assert "Just under 0.025" in answers and "Just under 0.025" not in questions
    assert "Solution to Exercise" not in questions and "Solution to Exercise 13.1" in answers
    assert "Problem 13.1" in questions and not re.search("Not [A-D]:|Show the answer", questions)
    assert re.search(r"13\.1 \(a\).*Not [A-D]:", " ".join(pages[back - 1 :]))
    for name in ("book/intro.html", "book/part4/13_interval_estimation.html"):
        assert ".pdf" not in (built / "html" / name).read_text(encoding="utf-8")
        page = tmp_path / "html" / name
        link = BeautifulSoup(page.read_bytes(), "html.parser").select_one("a[href$='.pdf']")
        assert (page.parent / link["href"]).samefile(tmp_path / "html/book.pdf")
    assert not LEDGER_KEY.findall(" ".join(pages)) and "Printed Verdict" not in " ".join(pages)
