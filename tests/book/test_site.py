"""Every built page, in Chromium at the width of a phone, served from a subfolder."""

import io
import re
import statistics
from urllib.parse import urldefrag, urljoin

import numpy as np
import pytest
from bs4 import BeautifulSoup
from PIL import Image
from playwright.sync_api import expect

from oddsratio_lib.explorers import EXPLORERS
from tests.book.notebooks import CHAPTERS, LEDGER_KEY, ROOT

SOURCES = [*sorted(ROOT.glob("book/*.md")), *sorted(ROOT.glob("book/library/*.md")), *CHAPTERS]
PAGES = [path.relative_to(ROOT).with_suffix(".html").as_posix() for path in SOURCES]
PAGES += ["index.html", "genindex.html", "search.html", "prf-prf.html"]
PHONE = {"width": 375, "height": 700}
LAPTOP = {"width": 1366, "height": 900}
BROKEN_MATHS = (
    "mjx-merror, .math:not(:has(mjx-container), [hidden] *), mjx-container mtext[mathcolor=red]"
)


# Results that a reader would have to swipe to finish, and formulas shrunk past reading.
CUT_OFF = """() => {
  const article = document.querySelector("article.bd-article");
  const results = ".cell_output pre, table, mjx-math";
  return [...article?.querySelectorAll(results) ?? []].filter(x => {
    const scrolls = x.tagName !== "MJX-MATH" && x.scrollWidth > x.clientWidth + 2;
    const sticksOut = x.getBoundingClientRect().right > article.getBoundingClientRect().right + 2;
    const tiny = parseFloat(x.style.fontSize) < 60;
    return x.checkVisibility() && (scrolls || sticksOut || tiny);
  }).map(x => `${x.style.fontSize} ${(x.closest("mjx-container") ?? x).textContent.slice(0, 60)}`);
}"""


def faults(page, site, name):
    """Load a page, open everything that is collapsed, and list what is wrong."""
    found = []

    def keep_within_the_site(route):
        if route.request.url.startswith(site):
            route.continue_()
        else:
            found.append(f"request to {route.request.url}")
            route.abort()

    page.route("**/*", keep_within_the_site)
    page.on("pageerror", lambda error: found.append(f"script error: {error}"))
    page.on("response", lambda got: got.status < 400 or found.append(f"missing {got.url}"))
    page.goto(site + name)
    page.wait_for_selector("main")
    page.wait_for_load_state()
    page.evaluate("window.MathJax?.startup?.promise")
    page.evaluate("""() => {
        document.querySelectorAll("article details").forEach(box => box.open = true);
        const hidden = "toggle-hidden";
        document.querySelectorAll("." + hidden).forEach(box => box.classList.remove(hidden));
    }""")
    page.wait_for_function("!document.querySelector('article.bd-article:not([data-fitted])')")
    page.evaluate("fitToPage(document.querySelector('main'))")  # as opening a fold does
    found += [f"cut off: {text}" for text in page.evaluate(CUT_OFF)]
    found += [f"broken formula: {text}" for text in page.locator(BROKEN_MATHS).all_text_contents()]
    if page.evaluate("document.documentElement.scrollWidth") > PHONE["width"]:
        found.append("the page scrolls sideways")
    return found


@pytest.mark.parametrize("name", PAGES)
def test_page(page, site, name):
    assert faults(page, site, name) == []
    chapter = page.locator(".bd-sidebar-primary a", has_text="13. Interval estimation")
    expect(chapter).not_to_be_in_viewport()
    page.locator("button.primary-toggle:visible").first.click()
    chapter.scroll_into_view_if_needed()
    expect(chapter).to_be_in_viewport()


def test_a_reader_meets_a_short_lesson_and_no_audit(browser, site):
    def screens_to(selector):
        return page.locator(selector).bounding_box()["y"] / LAPTOP["height"]

    lengths = []
    with browser.new_context(viewport=LAPTOP) as context:
        context.set_default_timeout(120_000)
        page = context.new_page()
        for path in CHAPTERS:
            page.goto(site + path.relative_to(ROOT).with_suffix(".html").as_posix())
            page.evaluate("MathJax.startup.promise")
            in_view = page.locator("article.bd-article").inner_text()
            assert not LEDGER_KEY.findall(in_view) + re.findall(r"\bassert[ _]", in_view), path
            assert screens_to(".in-brief") < 2, path
            lengths.append(screens_to("#summary"))
    assert statistics.median(lengths) <= 14


def test_no_built_page_is_left_out(built):
    html = built / "html"
    pages = {path.relative_to(html).as_posix() for path in html.rglob("*.html")}
    assert {name for name in pages if not name.startswith("_")} == set(PAGES)


def test_each_kind_of_fault_is_noticed(page, site, built):
    good = (built / "html/book/part4/13_interval_estimation.html").read_text(encoding="utf-8")
    bad = r"""<img src="/outside.png"><script>undefined.x</script><p style="width: 900px">
              <span class="math">\(\nosuchmacro\)</span></p>
              <div class="cell_output"><pre style="width: 900px">1</pre></div></article>"""
    (built / "html/_faulty/page").mkdir(parents=True)
    (built / "html/_faulty/page/index.html").write_text(
        good.replace("</article>", bad), encoding="utf-8"
    )
    found = {fault.split()[0] for fault in faults(page, site, "_faulty/page/index.html")}
    assert found == {"request", "script", "broken", "cut", "the"}


# "exact-limits" is "exact-tails" with another default table, and is on no page.
@pytest.mark.parametrize("name", [name for name in EXPLORERS if name != "exact-limits"])
def test_an_explorer_follows_the_keyboard_and_a_tap_from_disk(browser, built, name):
    (path,) = (x for x in CHAPTERS if f'"explorer-{name}"' in x.read_text(encoding="utf-8"))
    explorer, html = EXPLORERS[name](), path.relative_to(ROOT).with_suffix(".html")
    with browser.new_context(viewport=PHONE, has_touch=True, offline=True) as context:
        context.set_default_timeout(120_000)
        page = context.new_page()
        page.goto((built / "html" / html).as_uri())
        page.evaluate("MathJax.startup.promise")
        cell = page.locator(f".tag_explorer-{name}")
        slider, reading = cell.get_by_role("slider", name=explorer.control), cell.locator("output")
        expect(cell.locator("svg text", has_text=explorer.x.label)).to_be_visible()
        drawings = set()
        for key, frame in (("Home", 0), ("ArrowRight", 1), ("End", -1)):
            slider.press(key)
            expect(reading).to_have_text(explorer.frames[frame].reading)
            drawings.add(cell.locator(".explorer svg").inner_html())
        assert len(drawings) == 3 and "NaN" not in "".join(drawings)
        slider.tap(position={"x": 2, "y": 10})
        expect(reading).to_have_text(explorer.frames[0].reading)
        expect(cell.locator(".cell_output img")).to_be_hidden()
        page.emulate_media(media="print")
        expect(cell.locator(".cell_output img")).to_be_visible()


def test_every_link_within_the_site_arrives(built):
    html = built / "html"
    soups = {
        (html / x).as_uri(): BeautifulSoup((html / x).read_bytes(), "html.parser") for x in PAGES
    }
    anchors = {url: {"", *(x["id"] for x in soup.select("[id]"))} for url, soup in soups.items()}
    anchors |= {path.as_uri(): {""} for path in html.glob("notebooks/*")}
    for url, soup in soups.items():
        for link in soup.select("main a[href]:not([href^=http])"):
            target, anchor = urldefrag(urljoin(url, link["href"]))
            assert anchor in anchors[target], (url, link["href"])


def test_the_switch_hides_all_code_and_is_remembered(page, site):
    page.goto(site + "book/part4/13_interval_estimation.html")
    code = page.locator(".cell_input:visible, .cell summary:visible, .highlight-r pre:visible")
    results = page.locator(".cell:not(.tag_hide-cell) .cell_output:visible")
    assert code.count() > 20
    shown = results.count()
    page.get_by_role("switch", name="Hide code").check()
    expect(code).to_have_count(0)
    expect(results).to_have_count(shown)
    page.goto(site + "book/part6/23_your_own_data.html")
    expect(code).to_have_count(0)
    page.get_by_role("switch", name="Hide code").uncheck()
    page.reload()
    expect(page.locator(".highlight-r pre").first).to_be_visible()


def test_the_contents_drawer_closes_after_a_tap(page, site):
    page.goto(site + "book/part4/13_interval_estimation.html")
    page.locator("button.secondary-toggle:visible").first.click()
    entry = page.locator("dialog[open]").get_by_role("link", name="13.2 Exact limits")
    entry.click()
    expect(page.locator("dialog[open]")).to_have_count(0)
    expect(page.get_by_role("heading", name="13.2 Exact limits")).to_be_in_viewport()


def test_a_stacked_table_keeps_each_value_with_its_heading(page, site):
    page.goto(site + "book/part6/22_which_method.html")
    page.wait_for_selector("article[data-fitted]")
    rows = page.evaluate("""() => {
        const article = document.querySelector("article.bd-article");
        const wide = "x".repeat(60);
        article.innerHTML = `<div><table><thead>
          <tr><th rowspan=2></th><th colspan=2>small</th><th>${wide}</th></tr>
          <tr><th>low</th><th>high</th><th>low</th></tr></thead>
          <tbody><tr><th>exact</th><td>1</td><td>2</td><td>3</td></tr></tbody></table></div>`;
        fitToPage(article);
        return [...article.querySelectorAll("td")].map(cell => cell.textContent);
    }""")
    assert rows == ["small, low1", "small, high2", "x" * 60 + ", low3"]


def test_nothing_is_a_light_slab_in_the_dark_theme(page, site):
    page.emulate_media(color_scheme="dark")
    page.goto(site + "book/part4/13_interval_estimation.html")
    for result in (".cell_output img", "table.oddsratio", "table.dataframe", ".explorer"):
        picture = Image.open(io.BytesIO(page.locator(f"{result}:visible").first.screenshot()))
        assert np.median(picture.convert("L")) < 80, result
        assert np.max(picture.convert("L")) > 150, result


def test_the_errata_list_every_wrong_result(built):
    html = (built / "html/book/errata.html").read_text(encoding="utf-8")
    assert len(re.findall(r"<em>(?:rounding|misprint|scan)\.</em>", html)) == 170
    assert len(LEDGER_KEY.findall(html)) == 0
