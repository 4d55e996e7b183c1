"""The site can be found, cited, loaded quickly and used by anyone."""

import re
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from sphinx.errors import ConfigError

from book._ext import findable
from book._ext.edition import install
from oddsratio_lib import __version__
from tests.book.notebooks import ADDRESS, CHAPTERS, ROOT

AXE = ROOT / "node_modules/axe-core/axe.min.js"
KINDS_OF_PAGE = [
    "book/intro.html",
    "book/part0/00_a_first_look.html",
    "book/part4/13_interval_estimation.html",
    "book/part6/23_your_own_data.html",
    "book/calculator.html?shape=strata&design=cohort",
    "book/calculator.html?a=1&b=x&c=3&d=4",
    "book/running.html",
    "book/errata.html",
    "book/data_sets.html",
    "book/library/strata.html",
    "book/assignments.html",
    "book/citing.html",
    "book/bibliography.html",
    "book/subject_index.html",
    "genindex.html",
    "prf-prf.html",
    "search.html?q=odds",
]
OPEN_EVERYTHING = """() => {
  document.querySelectorAll("article details").forEach(box => box.open = true);
  document.querySelectorAll(".toggle-hidden").forEach(box => box.classList.remove("toggle-hidden"));
  document.querySelectorAll(".question form").forEach((form, n) => {
    if (n % 2) form.querySelector("input").click();
    form.requestSubmit();
  });
}"""


def read(path):
    return BeautifulSoup(path.read_bytes(), "html.parser")


def test_each_page_has_its_own_description_preview_and_address(built):
    html = built / "html"
    pages = [x.relative_to(html).as_posix() for x in sorted(html.glob("book/**/*.html"))]
    descriptions = set()
    for name in pages:
        head = read(html / name).head
        tags = {x.get("name") or x.get("property"): x.get("content") for x in head("meta")}
        assert 30 < len(tags["description"]) < 320 and "\\" not in tags["description"], name
        assert tags["og:description"] == tags["description"] and tags["og:title"] in head.title.text
        assert head.find(rel="canonical")["href"] == tags["og:url"] == f"{ADDRESS}/{name}"
        assert (html / tags["og:image"].removeprefix(f"{ADDRESS}/")).exists()
        descriptions.add(tags["description"])
    assert len(descriptions) == len(pages)
    listed = {x[0].text for x in ElementTree.parse(html / "sitemap.xml").getroot()}
    assert listed == {f"{ADDRESS}/{name}" for name in pages}
    for front in map(read, (html / "index.html", html / "book/intro.html")):
        assert front.title.text == "The Odds Ratio" and front.find(property="og:description")


def test_the_address_reaches_the_citation_and_the_notebooks(built):
    citation = read(built / "html/book/citing.html").article.text
    assert f"version {__version__}. {ADDRESS}/" in citation and "@book" in citation
    line = install.line(f"{ADDRESS}/")
    assert line in read(built / "html/book/running.html").article.text
    notebook = (built / "html/notebooks" / CHAPTERS[0].name).read_text(encoding="utf-8")
    assert f"{ADDRESS}/notebooks/{install.WHEEL}" in notebook
    assert (built / "html/notebooks" / install.WHEEL).exists()


def test_without_an_address_the_steps_use_an_uploaded_wheel():
    assert "upload" in install.steps("") and "http" not in install.steps("") + install.guard("")


def test_half_an_address_is_refused():
    with pytest.raises(ConfigError, match="whole address"):
        findable.check_address(None, SimpleNamespace(html_baseurl="example.org/book"))


def test_a_chapter_loads_under_three_megabytes(browser, site):
    for path in CHAPTERS:
        with browser.new_context() as context:
            page = context.new_page()
            page.goto(
                site + path.relative_to(ROOT).with_suffix(".html").as_posix(), timeout=120_000
            )
            page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready)")
            loaded = page.evaluate("performance.getEntries().map(x => x.decodedBodySize ?? 0)")
        assert 1e6 < sum(loaded) < 3e6, path.name


@pytest.mark.parametrize("width", [375, 1366])
def test_the_menu_shows_the_current_chapter(page, site, width):
    page.set_viewport_size({"width": width, "height": 700})
    for name in ("intro", "part7/27_meta_analysis", "part4/13_interval_estimation"):
        page.goto(f"{site}book/{name}.html")
        if width < 900:
            page.locator("button.primary-toggle:visible").first.click()
        expect(page.locator(".bd-links a[href='#']")).to_be_in_viewport()


def serious_faults(page):
    page.add_script_tag(path=AXE)
    found = page.evaluate("axe.run({resultTypes: ['violations']}).then(x => x.violations)")
    serious = (x for x in found if x["impact"] in ("serious", "critical"))
    return [(x["id"], len(x["nodes"]), re.sub(r"\s+", " ", x["nodes"][0]["html"])) for x in serious]


@pytest.mark.parametrize(("theme", "width"), [("light", 1366), ("dark", 1366), ("dark", 375)])
@pytest.mark.parametrize("name", KINDS_OF_PAGE)
def test_axe_finds_nothing_serious(page, site, name, theme, width):
    page.set_viewport_size({"width": width, "height": 900})
    page.emulate_media(color_scheme=theme, reduced_motion="reduce")
    page.goto(site + name)
    page.evaluate("window.MathJax?.startup?.promise")
    page.evaluate(OPEN_EVERYTHING)
    page.evaluate("fitToPage(document.querySelector('main'))")
    assert serious_faults(page) == []


def test_axe_notices_a_fault(page, site):
    page.goto(site + "book/citing.html")
    page.evaluate("document.querySelector('article p').style.color = '#ddd'")
    assert [x[0] for x in serious_faults(page)] == ["color-contrast"]
