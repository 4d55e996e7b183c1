"""What nbval cannot see: cleared outputs, uncomputed prose, and the shape of a chapter."""

import ast
import base64
import io
import re

from PIL import Image

from oddsratio_lib.notebook import STYLE
from tests.book import notebooks


def test_was_run_from_top_to_bottom(chapter):
    assert notebooks.unrun_cells(chapter) == []
    assert notebooks.outputs(chapter.cells)


def test_no_output_is_an_error_or_goes_to_stderr(chapter):
    for cell in notebooks.code_cells(chapter.cells):
        for output in cell.outputs:
            assert output.output_type != "error" and output.get("name") != "stderr", cell.source


def test_every_decimal_in_the_prose_was_computed(chapter):
    missing = notebooks.unsupported_decimals(chapter)
    assert not missing, f"no output shows {missing} (under three digits: none in the same section)"


def test_checks_take_no_value_from_the_ledger_or_a_literal(chapter):
    for cell in notebooks.code_cells(chapter.cells):
        assert not re.search(r"\.correct\b|\[.correct.\]", cell.source)
        if "check(" in cell.source:
            assert not re.search(r'"[\w.]+"[:,] -?\d+\.\d+[,})]', cell.source), cell.source


def test_figures_have_alt_text_and_numbered_captions(path, chapter):
    count = 0
    for cell, following in zip(chapter.cells, chapter.cells[1:], strict=False):
        if any("image/png" in output.get("data", {}) for output in cell.get("outputs", [])):
            is_explorer = "explorers.show" in cell.source
            count += not is_explorer
            assert len(notebooks.alt_text(cell)) > 30, cell.source
            name = "Explorer" if is_explorer else f"Figure {notebooks.number(path)}.{count}"
            caption = f":::{{div}} figure-caption\n**{name}.**"
            assert following.source.startswith(caption), caption
    assert count


def test_figure_labels_are_nine_pixels_high_on_a_phone(chapter):
    font = STYLE["font.size"] * STYLE["figure.dpi"] / 72
    for cell in notebooks.code_cells(chapter.cells):
        pictures = [x.data["image/png"] for x in cell.outputs if "image/png" in x.get("data", {})]
        for picture in pictures if "explorers.show" not in cell.source else []:
            width = Image.open(io.BytesIO(base64.b64decode(picture))).width
            shown = 650 if "wide-figure" in notebooks.tags(cell) else 375
            assert font * shown / width >= 9, cell.source
        # That holds for the style's font, so no label may ask for another.
        for call in (x for x in ast.walk(ast.parse(cell.source)) if isinstance(x, ast.Call)):
            writes = re.search("text|annotate|label|title|legend|tick", ast.unparse(call.func))
            sizes = {"size", "fontsize", "labelsize", "title_fontsize", "prop"}
            assert not (writes and sizes & {x.arg for x in call.keywords}), cell.source


def test_collapsed_cells_are_collapsed_in_jupyterlab_too(chapter):
    for cell in notebooks.code_cells(chapter.cells):
        in_lab = cell.metadata.get("jupyter", {})
        assert in_lab.get("source_hidden", False) == notebooks.is_folded(cell)
        assert in_lab.get("outputs_hidden", False) == notebooks.is_out_of_sight(cell)


def test_has_its_number_and_a_solution_to_every_exercise(path, chapter):
    text = notebooks.prose(chapter.cells)
    assert text.startswith(f"# {notebooks.number(path)}. ")
    exercises = re.findall(r"\{exercise\}.*\n:label: (\S+)", text)
    solutions = re.findall(r"\{solution(?:-start)?\} (\S+)\n:class: dropdown", text)
    assert len(exercises) >= 4
    assert solutions == exercises


def test_directives_use_colon_fences(chapter):
    # A plain notebook viewer shows a backtick directive as raw code.
    assert "```{" not in notebooks.prose(chapter.cells)
