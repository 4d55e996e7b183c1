"""The students' notebooks are plain, agree with the site, and give nothing away."""

import re
import subprocess
import sys

import nbformat
import pytest
from bs4 import BeautifulSoup

from book._ext.edition import START, code
from book._ext.edition.__main__ import main as make_working_copy
from tests.book import notebooks

NUMBERED = r"(?:Theorem|Lemma|Proposition|Definition|Exercise) \d+\.\d+"


@pytest.fixture
def student(built, path):
    return notebooks.read(built / "html/notebooks" / path.name)


@pytest.fixture
def on_site(built, path):
    html = built / "html" / path.relative_to(notebooks.ROOT).with_suffix(".html")
    return BeautifulSoup(html.read_bytes(), "html.parser")


def solutions(student):
    return [
        (place, cell)
        for place, cell in enumerate(student.cells)
        if "<summary><b>Solution" in cell.source
    ]


def test_is_plain_markdown_whose_links_arrive(student):
    nbformat.validate(student)
    text = notebooks.prose(student.cells)
    assert not re.findall(r":::|\{[\w:]+\}`|^:\w+:|\$\$ \(", text, re.M)
    files = {path.name for path in notebooks.CHAPTERS}
    for cell in student.cells:
        if cell.cell_type == "markdown":
            pictures = {f"attachment:{name}" for name in cell.get("attachments", {})}
            links = re.findall(r"\]\((\S+\.\w+)\)", cell.source)
            assert {x for x in links if not x.startswith("http")} <= files | pictures


def test_has_the_sites_numbers_and_citations(student, on_site):
    def texts(selector):
        return [x.get_text().rstrip("#") for x in on_site.article.select(selector)]

    text = notebooks.prose(student.cells)
    titles = " ".join(texts(":is(.proof, .exercise) > .admonition-title"))
    assert re.findall(rf"^\*\*({NUMBERED})", text, re.M) == re.findall(NUMBERED, titles)
    assert [f"({x})" for x in re.findall(r"\\tag\{(.*?)\}", text)] == texts(".eqno")
    sections = re.findall(r"^\d+\.\d+", "\n".join(texts("h2")), re.M)
    assert re.findall(r"^## (\d+\.\d+)", text, re.M) == sections != []
    for cited in texts(".bibtex-citation, a[href*='#equation-']:not(.headerlink)"):
        assert cited in text.replace("\\", "")


def test_is_what_the_download_button_gives(on_site, path):
    (link,) = on_site.select("a[href$='.ipynb']")
    assert link["href"] == f"../../notebooks/{path.name}"


def test_each_solution_is_folded_whole_below_a_cell_to_answer_in(student, chapter):
    exercises = notebooks.prose(chapter.cells).count("{exercise}")
    assert len(solutions(student)) == exercises
    for place, cell in solutions(student):
        assert cell.source.startswith("<details") and cell.source.endswith("</details>")
        assert student.cells[place - 1].source.startswith("# Your answer")
        # Only another exercise or a new section follows: nothing of the solution is left over.
        assert re.match(r"##+ |<div .*\n\n\*\*Exercise", student.cells[place + 1].source)


@pytest.mark.slow
def test_each_solutions_code_runs_where_it_stands(student, tmp_path):
    for place, cell in solutions(student):
        above = [x.source for x in notebooks.code_cells(student.cells[:place])]
        pasted = re.findall(r"```python\n(.*?)```", cell.source, re.S)
        (tmp_path / f"cell{place}.py").write_text("\n".join(above + pasted), encoding="utf-8")
    undefined_names = [sys.executable, "-m", "ruff", "check", "--isolated", "--select", "F821"]
    run = subprocess.run([*undefined_names, tmp_path], capture_output=True, text=True)
    assert run.returncode == 0, run.stdout


def test_holds_no_check_and_no_still_slider(student):
    source = "\n".join(cell.source for cell in notebooks.code_cells(student.cells))
    assert not re.findall(r"\bassert|\bcheck(?:_study)?\(|\bledger\(|explorers\.show", source)


def test_a_loop_of_assertions_goes_and_other_work_stays():
    source = "for x in y:\n    assert x\n    assert_close(\n        x, 1\n    )\nz = 1\nassert z"
    assert code.without_assertions(source) == "z = 1"


def test_each_problem_has_its_answers_folded_and_a_cell_to_work_in(student, chapter):
    places = [n for n, cell in enumerate(student.cells) if "**Problem " in cell.source]
    assert len(places) == sum("problem" in notebooks.tags(cell) for cell in chapter.cells)
    for place in places:
        text = student.cells[place].source
        assert text.count("<details") == len(re.findall(r"^\*\*\(\w\)\*\*", text, re.M)) > 0
        assert 'class="says"' not in re.sub("<details.*?</details>", "", text, flags=re.S)
        assert "data-marking" not in text
        assert student.cells[place + 1].source.startswith("# Your work on Problem")


def test_a_working_copy_keeps_edits_and_restores_what_was_deleted(tmp_path):
    make_working_copy(tmp_path)
    edited, deleted = (tmp_path / path.name for path in notebooks.CHAPTERS[:2])
    edited.write_text("my work")
    deleted.unlink()
    make_working_copy(tmp_path)
    assert edited.read_text() == "my work"
    assert {x.name for x in tmp_path.iterdir()} == {START, *(x.name for x in notebooks.CHAPTERS)}
