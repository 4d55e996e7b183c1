"""Search leads with the section that defines a term or answers a question."""

import csv
import re
from pathlib import Path
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

#: What a reader types, and the chapter and heading that should come first.
USUAL = {
    "odds ratio": (0, "One table, by hand"),
    "confidence interval": (0, "How sure can we be?"),
    "relative risk": (1, "One table, three measures"),
    "case control study": (1, "Case-control studies"),
    "Woolf": (1, "Woolf’s interval for the odds ratio"),
    "Fisher's exact test": (2, "Fisher’s exact test"),
    "chi square": (2, "The chi-squared test"),
    "Yates correction": (2, "Where the chi-squared test fails"),
    "mid p": (2, "What caution costs"),
    "McNemar": (3, "McNemar’s test"),
    "what is the number needed to treat?": (4, "The number needed to treat"),
    "sample size": (5, "The standard formula"),
    "logistic regression": (24, "One table: nothing new"),
    "delta method": (9, "The delta method"),
    "zero cells": (9, "An empty cell"),
    "Mantel-Haenszel": (10, "The Mantel–Haenszel estimate"),
    "confounding": (10, "Confounding: smoking in Whickham"),
    "effect modification": (10, "Does the effect vary?"),
    "meta-analysis": (27, "The fixed effect is Woolf’s estimate"),
    "simpsons paradox": (17, "One study, two answers"),
    "separation": (24, "Separation: an infinite odds ratio"),
    "e value": (28, "Cornfield’s inequality and the E-value"),
    # These are not in the subject index, so only their words rank them.
    "ellipsoid": (15, "Ellipsoids and planes of support"),
    "Plackett identity": (8, "Plackett’s identity"),
    "common random numbers": (21, "Common random numbers"),
}


@pytest.mark.parametrize("query", USUAL)
def test_the_defining_section_comes_first(page, site, query):
    chapter, heading = USUAL[query]
    page.goto(f"{site}search.html?q={quote(query)}")
    first = page.locator("#search-results li a").first
    expect(first).to_contain_text(heading, timeout=60_000)
    assert f"/{chapter:02}_" in first.get_attribute("href")
    assert page.request.get(first.get_attribute("href")).ok
    for snippet in page.locator("#search-results .context").all_text_contents():
        assert snippet and not re.search(r"\\|\$|>>>|import |\bsp\.|Show the code", snippet)


@pytest.mark.parametrize(("name", "least"), [("for_tuning", 0.9), ("held_aside", 0.85)])
def test_a_students_own_words_lead_to_a_section_that_answers_them(page, site, name, least):
    """Tune on the first file alone. The second gives the rate that the guide reports."""
    page.goto(f"{site}search.html")
    with Path(__file__).with_name(f"queries_{name}.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    first_hit = "query => Ranking.search(query).found[0]?.number"
    right = [page.evaluate(first_hit, x["query"]) in x["sections"].split() for x in rows]
    assert sum(right) >= least * len(rows)


@pytest.mark.parametrize(
    ("query", "words"),
    [("mcnemer", "“mcnemer” was read as “mcnemar”"), ("the", "Nothing")],
)
def test_the_summary_says_how_a_query_was_read(page, site, query, words):
    page.goto(f"{site}search.html?q={query}")
    expect(page.locator(".search-summary")).to_contain_text(words, timeout=60_000)


def test_a_query_stays_text(page, site):
    page.goto(f"{site}search.html?q={quote('<b id=mine>zzqqxx</b>')}")
    expect(page.locator(".search-summary")).to_contain_text("<b id=mine>", timeout=60_000)
    expect(page.locator("#mine")).to_have_count(0)


def test_search_works_from_a_disk(page, built):
    page.goto((built / "html/search.html").as_uri() + "?q=McNemar")
    links = page.locator("#search-results li a")
    expect(links.nth(2)).to_be_visible(timeout=60_000)
    expect(links.first).to_contain_text("McNemar’s test")


def test_the_subject_index_is_in_the_menu(page, site):
    page.goto(site + "book/intro.html")
    page.goto(
        site + "book/" + page.locator("nav a", has_text="Subject index").get_attribute("href")
    )
    page.locator(".subject-index li", has_text=re.compile("^confounding")).locator(
        "strong a"
    ).click()
    expect(page.get_by_role("heading", name="Confounding: smoking")).to_be_in_viewport()
