"""The library reference is complete, and its examples can be pasted."""

import doctest
import inspect

import pytest
from bs4 import BeautifulSoup

import oddsratio_lib as orl


@pytest.fixture(scope="module")
def entries(built):
    pages = (
        BeautifulSoup(x.read_bytes(), "html.parser") for x in built.glob("html/book/library/*")
    )
    return {x.dt["id"]: x for page in pages for x in page.select("dl.py:has(> dt[id])")}


def test_every_public_name_has_an_entry(entries):
    public = {x for x in orl.__all__ if not inspect.ismodule(getattr(orl, x))}
    assert {f"oddsratio_lib.{name}" for name in public} <= set(entries)


def test_each_example_runs_after_the_one_import(entries):
    runner = doctest.DocTestRunner()
    for name, entry in entries.items():
        text = "\n".join(block.get_text() for block in entry.select(".doctest pre"))
        runner.run(doctest.DocTestParser().get_doctest(text, {"orl": orl}, name, None, 0))
    assert runner.failures == 0 and runner.tries > 60


def test_a_long_name_in_the_contents_breaks_only_at_an_underscore(page, site):
    page.set_viewport_size({"width": 1366, "height": 900})
    page.goto(site + "book/library/one_table.html")
    lines_of_each_word = page.evaluate("""() =>
        [...document.querySelectorAll(".page-toc code .pre")]
          .flatMap(name => [...name.childNodes].filter(x => x.nodeType === Node.TEXT_NODE))
          .map(word => {
            const range = new Range();
            range.selectNodeContents(word);
            return new Set([...range.getClientRects()].map(x => x.top)).size;
          })""")
    assert max(lines_of_each_word) == 1
