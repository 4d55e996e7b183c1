"""The calculator takes data as people have them, and says what the book's rule would."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

import oddsratio_lib as orl

ESTROGEN = "a=55&b=19&c=128&d=164"
TRIAL = "a=41&b=216&c=64&d=180"
PASTE = """(box, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text", text);
  const event = new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true });
  if (box.dispatchEvent(event)) box.value = text;
}"""


def link(shape, counts):
    names = (f"{x}{k if k > 1 else ''}" for k in range(1, 101) for x in "abcd")
    return f"shape={shape}&" + "&".join(map("{}={}".format, names, np.ravel(counts)))


def boxes(page):
    return " ".join(x.input_value() or "_" for x in page.locator("#grid input").all())


def test_a_link_with_four_counts_gives_the_answers_and_the_working(page, calculator):
    part = calculator(f"{ESTROGEN}&design=case-control&level=95")
    expect(part("sentence")).to_have_text(
        "Among cases, 55 of 183 (30.1%) were exposed, against 19 of 183 (10.4%) among controls. "
        "The odds ratio was 3.71 (95% exact confidence interval 2.04 to 6.94; P < 0.001)."
    )
    expect(part("measures")).to_contain_text("2.10 to 6.56")
    expect(part("measures")).not_to_contain_text("Risk")
    expect(part("people").locator("figure")).to_have_count(0)
    expect(page.locator("[data-formula=oddsRatio]:visible")).to_contain_text("55×16419×128=3.709")
    expect(page.locator("svg .interval")).to_have_count(3)


def test_events_out_of_totals_get_their_meaning_in_words_and_people(page, calculator):
    names = "first=treated&second=controls&outcome=a+relapse"
    part = calculator(
        f"shape=totals&events1=41&total1=257&events2=64&total2=244&design=cohort&{names}"
    )
    needed = orl.number_needed_to_treat_interval([[64, 180], [41, 216]])
    expect(part("measures")).to_contain_text("0.534")
    expect(part("means")).to_contain_text("10 fewer in 100 among the treated")
    expect(part("means")).to_contain_text(
        f"9.73 (95% interval {needed.lower:.3g} to {needed.upper:.3g})"
    )
    expect(part("doesNotMean")).to_contain_text("odds were 47% lower, and the risk was 39% lower")
    assert [x.locator(".affected").count() for x in part("people").locator("figure").all()] == [
        16,
        26,
    ]
    assert page.locator("[data-total]").all_text_contents() == ["216", "180", "105", "501", "396"]


def test_a_number_needed_to_treat_may_pass_through_no_effect(calculator):
    part = calculator("a=4&b=16&c=1&d=21&design=cohort")
    found = orl.number_needed_to_treat_interval([[4, 16], [1, 21]])
    words = (
        f"{found.lower:.3g} for one more, through no effect, to {-found.upper:.3g} for one fewer"
    )
    expect(part("means")).to_contain_text(words)
    expect(part("doesNotMean")).to_contain_text("does not show that there is no effect")


@pytest.mark.parametrize("measure", ["difference", "ratio", "odds"])
@pytest.mark.parametrize(
    ("shape", "counts"),
    [
        ("counts", [[8, 12], [2, 18]]),
        ("counts", [[2, 4], [0, 24]]),
        ("counts", [[41, 216], [64, 180]]),
        ("pairs", [[20, 12], [2, 16]]),
        ("pairs", [[20, 5], [0, 16]]),
        ("strata", [[[81, 6], [234, 36]], [[192, 71], [55, 25]]]),
        ("strata", [[[3, 6], [1, 9]], [[4, 2], [1, 5]], [[0, 4], [0, 3]]]),
    ],
)
def test_the_sentence_follows_the_rule_as_summary_does(calculator, shape, counts, measure):
    part = calculator(f"{link(shape, counts)}&design=cohort&measure={measure}")
    name = "odds ratio" if measure == "odds" else f"risk {measure}"
    wanted = orl.summary(
        counts, design="paired trial" if shape == "pairs" else "trial", measure=name
    )
    said = re.search(r"The ([a-z ]+) was (\S+) .*P = ([\d.]+)", part("sentence").inner_text())
    assert said[1].replace("paired risk diff", "paired diff") == wanted.report.removeprefix(
        "exact "
    )
    estimate = wanted[wanted.report].estimate * (100 if "difference" in wanted.report else 1)
    assert float(said[2].replace("−", "-").replace("infinite", "inf")) == pytest.approx(
        estimate, 5e-3
    )
    assert float(said[3]) == pytest.approx(wanted.tests[wanted.report].pvalue, rel=0.02)
    differ = any("differ about" in note for note in wanted.notes)
    assert ("differ about" in part("advice").inner_text()) == differ


@pytest.mark.parametrize(
    "query",
    [
        TRIAL,
        "a=3&b=9&c=8&d=6",
        "shape=pairs",
        "shape=strata",
        link("strata", [3, 6, 1, 9, 4, 2, 1, 5]),
    ],
)
def test_the_python_calls_give_what_the_page_shows(page, calculator, query):
    part = calculator(f"{query}&design=cohort&level=99")
    lines = "\n".join(
        page.locator("#calculator-results pre:visible").all_text_contents()
    ).splitlines()
    names = {}
    exec("\n".join(lines), names)
    results = [eval(line, names) for line in lines if line.startswith("orl.")]
    cells = page.locator("#calculator-results td").all_text_contents()
    limits = []
    for x in (x for x in results if hasattr(x, "lower")):
        scale = 100 if "difference" in x.measure else 1
        limits.append(" to ".join(f"{scale * y:#.3g}".rstrip(".") for y in (x.lower, x.upper)))
    assert sorted(limits) == sorted(x.replace("−", "-") for x in cells if " to " in x)
    shown = [float(x) for x in cells if re.fullmatch(r"[01]\.\d+", x)]
    for test in (x for x in results if hasattr(x, "pvalue")):
        assert pytest.approx(test.pvalue, rel=0.02) in shown
    assert part("tests").locator("tr").count() >= 2


def test_it_works_by_keyboard_and_its_address_follows(page, calculator):
    part = calculator()
    page.locator("[name=design]:checked").press("ArrowRight")
    page.keyboard.press("Tab")
    for text in ("<b>new</b>", "old", "death", "9", "1,100", "0", "20"):
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    sentence = "Of the old, 0 of 20 (0%) had death, against 9 of 1,109 (0.812%) of the <b>new</b>."
    expect(part("sentence")).to_contain_text(sentence)
    page.reload()
    expect(part("sentence")).to_contain_text(sentence)
    expect(page.locator("article b")).to_have_count(0)


@pytest.mark.parametrize("design", ["cohort", "case-control"])
@pytest.mark.parametrize("shape", ["counts", "totals", "pairs", "strata"])
def test_swapping_the_groups_inverts_the_odds_ratio(page, calculator, shape, design):
    estimate = calculator(f"shape={shape}&design={design}")("measures").locator("td").first
    before = float(estimate.inner_text())
    page.get_by_role("button", name="Swap the groups").click()
    assert float(estimate.inner_text()) == pytest.approx(1 / before, rel=0.01)


def test_another_shape_loses_nothing_and_strata_can_be_added(page, calculator):
    part = calculator(TRIAL)
    page.get_by_label("Several strata").check()
    page.get_by_role("button", name="Add a stratum").click()
    expect(part("sentence")).to_be_hidden()
    page.keyboard.type("1")
    for name in ("b3", "c3", "d3"):
        page.fill(f"[name={name}]", "2")
    page.get_by_label("Four counts").check()
    assert boxes(page) == "41 216 64 180"
    page.get_by_label("Several strata").check()
    page.reload()
    expect(part("sentence")).to_contain_text("3 strata, of 707 people")
    page.get_by_role("button", name="Remove the last").click()
    expect(part("sentence")).to_contain_text("2 strata, of 700 people")


@pytest.mark.parametrize(
    ("shape", "box", "text", "filled"),
    [
        ("counts", 0, "41\t216", "41 216 42 207"),
        ("counts", 3, "41\t216\r\n", "27 263 41 216"),
        ("counts", 1, "12\n345", "27 12 42 345"),
        ("counts", 2, "1,234", "27 263 1,234 207"),
        ("counts", 2, "41\t1,216\n64\t180\n", "41 1,216 64 180"),
        ("counts", 0, "41 216\n64 180", "41 216 64 180"),
        ("counts", 0, "41, 216, 64, 180", "41 216 64 180"),
        ("counts", 0, "41\n216\n64\n180", "41 216 64 180"),
        ("counts", 0, "arm,died,lived\nnew,41,216\nold,64,180", "41 216 64 180"),
        (
            "counts",
            0,
            "| | died | lived |\n|---|---|---|\n| A | 41 | 216 |\n| B | 64 | 180 |",
            "41 216 64 180",
        ),
        ("counts", 0, "\tdied\tlived\tTotal\nA\t4\t6\t10\nB\t1\t7\t8\nTotal\t5\t13\t18", "4 6 1 7"),
        ("counts", 0, "16%\t84%\n\t74", "16% 84% _ 74"),
        ("totals", 0, "4/10", "4 10 64 244"),
        ("totals", 0, "events\ttotal\n4\t10\n1\t8", "4 10 1 8"),
        ("totals", 0, "4\t6\t10\n1\t7\t8", "4 10 1 8"),
        ("pairs", 0, "1;2\n3;4", "1 2 3 4"),
        ("strata", 5, "1\t2\n3\t4", "81 6 234 36 1 2 3 4"),
        (
            "strata",
            0,
            "18–24\t1\t2\t3\t4\n25+\t1\t1\t1\t1\nx\t2\t3\t4\t5",
            "1 2 3 4 1 1 1 1 2 3 4 5",
        ),
    ],
    ids=range(18),
)
def test_a_paste_fills_the_cells(page, calculator, shape, box, text, filled):
    calculator(f"shape={shape}")
    page.locator("#grid input").nth(box).evaluate(PASTE, text)
    assert boxes(page) == filled


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("41 216", "one count or several"),
        ("41,216\n64,180", "one count or several"),
        ("1\t2\n3", "the same number of counts"),
        ("1\t2\t9\n3\t4\t9", "has 3 numbers"),
        ("events\ttotal\n41\t257\n64\t244", "speaks of totals"),
        ("1\t2\n3\t4\n5\t6\n7\t8", "Several strata"),
    ],
)
def test_a_paste_that_could_be_misread_changes_nothing(page, calculator, text, message):
    calculator()
    page.locator("[name=a]").evaluate(PASTE, text)
    expect(page.locator("#form-message")).to_contain_text(message)
    assert boxes(page) == "27 263 42 207"


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("", "Type a count"),
        ("-3", "negative"),
        ("2.5", "not a decimal"),
        ("2,5", "not a decimal"),
        ("1.000", "not a decimal"),
        ("12%", "multiply it by the size of its group"),
        ("41/257", "Events out of totals"),
        ("41\t216", "one whole number"),
        ("1e3", "in digits"),
        ("<b>1</b>", "in digits"),
    ],
)
def test_bad_input_gets_a_message_beside_its_field_and_no_result(page, calculator, typed, message):
    part = calculator(ESTROGEN)
    page.fill("[name=c]", typed)
    expect(page.locator("td:has([name=c]) .fault")).to_contain_text(message)
    expect(part("sentence")).to_be_hidden()


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("a=1&b=2&c=3", "Type a count"),
        (f"{TRIAL}&shape=strata", "Type a count"),
        ("a=9999999&b=1&c=1&d=0", "up to 10,000,000"),
        (f"a={'9' * 400}&b=1&c=1&d=0", "up to 10,000,000"),
        (f"{ESTROGEN}&level=80", "level could not be read"),
        (f"{ESTROGEN}&shape=triples", "shape could not be read"),
        ("shape=totals&events1=9&total1=5&events2=1&total2=5", "cannot be less"),
        ("a=12+345&b=1,00,000&c=3&d=4", "Read as one count, 12,345"),
        ("a=16&b=84&c=26&d=74", "If these are percentages"),
        ("a=0&b=5&c=0&d=7", "say nothing about the odds ratio"),
        (
            "a=0&b=10&c=0&d=20&design=cohort",
            "0 of 20 (0%) of the unexposed. The risk difference was 0",
        ),
        ("a=0&b=10&c=3&d=17", "with ½ added to each cell"),
        (
            "a=2500000&b=2500000&c=2500000&d=2499000",
            "0.9996 (95% exact confidence interval 0.9971 to 1.002",
        ),
        (link("strata", [0, 9000, 9000, 5, 0, 10, 5, 5]), "too large for exact ones here"),
    ],
    ids=range(14),
)
def test_an_awkward_link_gets_the_right_words(page, calculator, query, message):
    calculator(query)
    expect(page.get_by_text(message).first).to_be_visible()


@pytest.mark.parametrize("shape", ["counts", "pairs", "strata"])
@pytest.mark.parametrize(
    "table",
    [
        (0, 0, 0, 0),
        (0, 0, 3, 4),
        (5, 0, 0, 7),
        (0, 9, 4, 3),
        (0, 9, 0, 3),
        (1, 2499999, 2499999, 1),
    ],
)
def test_extreme_tables_are_shown_whole(page, calculator, shape, table):
    calculator(f"{link(shape, table * (1 + (shape == 'strata')))}&design=cohort")
    results = page.locator("#calculator-results")
    assert results.locator("mjx-container").count() == results.locator(".math:visible").count() > 5
    for word in ("NaN", "Infinity", "mjx-merror", "null", "false"):
        assert word not in results.text_content()
    assert not re.search("NaN|mjx-merror", results.inner_html())
    assert "undefined" not in page.locator("#meaning").text_content()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
