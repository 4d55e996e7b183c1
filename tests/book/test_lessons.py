"""Each chapter keeps to the pattern: a core that stands alone, with the audit off the page."""

import ast
import builtins
import re

import pytest

from book._ext.edition import code
from tests.book import notebooks

ASSERTION = re.compile(r"\bassert|\bcheck(?:_study)?\(|\bledger\b")
POINTS_AT_CODE = re.compile(
    r"\b(?:next|previous|following) cell|\b(?:cell|code) (?:below|above)|\bthe last line\b", re.I
)
#: The chapters of the five named examples, each of which keeps one comparison with print open.
OPEN_COMPARISONS = {
    8: "beh.asbestos.",
    9: "beh.asbestos.",
    13: "abhyankar.ex2.3.",
    15: "abhyankar.ex3.3.",
    16: "abhyankar.ex4.",
    17: "abhyankar.ex5.6.2.",
}


def test_opens_with_its_data_and_in_brief(chapter):
    opening = notebooks.before(chapter.cells, "")
    assert sum("opening-data" in notebooks.tags(cell) for cell in opening) == 1
    (brief,) = notebooks.IN_BRIEF.findall(notebooks.prose(opening))
    assert all(f"**{word}.**" in brief for word in ("Method", "Formula", "Call", "Answer"))


def test_starred_sections_come_between_the_problems_and_the_sources(chapter):
    headings = re.findall(r"^## (.*)", notebooks.prose(chapter.cells), re.M)
    place = headings.index("Summary")
    assert not any("★" in heading for heading in headings[:place])
    assert headings[place + 1 : place + 3] == ["Exercises", "Problems"]
    assert headings[-1] == "Sources"
    assert all(heading.startswith("★ ") for heading in headings[place + 3 : -1])


def test_the_core_has_a_quick_check_a_figure_and_exercises(chapter):
    text = notebooks.prose(notebooks.core(chapter.cells))
    assert "{admonition} Quick check" in text and "figure-caption" in text
    assert text.count("{exercise}") >= 3


def test_the_core_cites_only_its_own_equations_and_theorems(chapter):
    text = notebooks.prose(notebooks.core(chapter.cells))
    labels = re.findall(r"^:label: (\S+)|^\$\$ \((\S+)\)", text, re.M)
    cited = re.findall(r"\{(?:eq|prf:ref|numref)\}`([^`]+)`", text)
    assert set(cited) <= set(map("".join, labels))


def test_the_core_does_not_send_the_reader_to_the_code(chapter):
    assert POINTS_AT_CODE.findall(notebooks.prose(notebooks.core(chapter.cells))) == []


def test_no_assertion_or_ledger_key_is_in_view(chapter):
    for cell in notebooks.code_cells(chapter.cells):
        if not notebooks.is_folded(cell):
            assert not ASSERTION.search(cell.source), cell.source
    assert not notebooks.LEDGER_KEY.findall(notebooks.prose(chapter.cells))


def test_no_cell_in_view_is_silent(chapter):
    for cell in notebooks.code_cells(chapter.cells):
        assert cell.outputs or notebooks.is_out_of_sight(cell), cell.source


def test_each_fold_says_what_it_holds_and_is_no_audit(chapter):
    for cell in notebooks.code_cells(chapter.cells):
        if "hide-cell" in notebooks.tags(cell):
            assert cell.metadata["mystnb"]["code_prompt_show"], cell.source
            assert "setup()" in cell.source or not ASSERTION.search(cell.source), cell.source


def test_the_sources_count_the_printed_results_that_are_checked(chapter):
    sources = notebooks.prose(chapter.cells).rpartition("\n## Sources")[2]
    if checked := len(notebooks.checked_ids(chapter.cells)):
        assert f"{checked} printed result" in sources and "../errata.md" in sources


def test_code_in_view_uses_only_names_that_the_reader_has_seen(chapter):
    seen = set(dir(builtins)) | {"display"}
    for cell in notebooks.code_cells(chapter.cells):
        tree = ast.parse(cell.source)
        if "setup()" in cell.source:
            seen |= {x.asname or x.name for x in ast.walk(tree) if isinstance(x, ast.alias)}
        elif not notebooks.is_folded(cell):
            sets, reads = code.names(cell.source)
            seen |= sets
            arguments = {x.arg for x in ast.walk(tree) if isinstance(x, ast.arg)}
            assert reads - arguments - seen == set(), cell.source


def test_only_a_named_example_keeps_a_comparison_open(path, chapter):
    in_view = [cell for cell in chapter.cells if "remove-cell" not in notebooks.tags(cell)]
    tables = [ids for cell in in_view if (ids := notebooks.checked_ids([cell]))]
    example = OPEN_COMPARISONS.get(notebooks.number(path))
    assert len(tables) == bool(example)
    assert all(id.startswith(example) for ids in tables for id in ids)


def test_a_distribution_is_not_called_a_law(chapter):
    assert not re.findall(
        r".{0,30}\blaws?\b(?! of (?:large|total))", notebooks.prose(chapter.cells)
    )


@pytest.mark.parametrize("source", ["assert x", "assert_close(x, y)", 'check("beh", values)'])
def test_an_assertion_is_noticed(source):
    assert ASSERTION.search(source)
