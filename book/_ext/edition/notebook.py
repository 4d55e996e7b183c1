"""Assemble one chapter's notebook for a student."""

import copy
import re
from collections.abc import Iterator

from nbformat import NotebookNode, v4

from ..chapters import Chapter
from ..problems import with_problems_as_text
from . import code, install, prose
from .citations import references

KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def as_notebook(cells: list[NotebookNode]) -> NotebookNode:
    for place, cell in enumerate(cells):
        cell.id = f"cell-{place}"  # the same on every build
    metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    return v4.new_notebook(cells=cells, metadata=metadata)


def _tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def _without_audit(cells: list[NotebookNode]) -> list[NotebookNode]:
    """Drop assertions, and cells that the site does not show and nothing needs."""
    kept, needed = [], set()
    for cell in reversed(copy.deepcopy(cells)):
        if cell.cell_type == "code":
            audit = "remove-cell" in _tags(cell)
            if code.compares_with_print(cell.source):
                if audit:
                    continue
                cell.source = ""  # the prose speaks of its table, which stays as text
            cell.source = code.without_assertions(cell.source)
            sets, reads = code.names(cell.source)
            silent = "hide-cell" in _tags(cell) and not cell.outputs
            if (audit or silent) and not sets & needed:
                continue
            needed |= reads
        kept.insert(0, cell)
    return kept


def _purpose(cell: NotebookNode) -> str:
    """A cell's first line, which is all that JupyterLab shows of a collapsed one."""
    if "opening-data" in _tags(cell):
        return "The chapter's data. Put your own here, and run all the cells again."
    if "setup()" in cell.source:
        return "Set-up"
    if {"hide-cell", "remove-cell"} & set(_tags(cell)):
        return "Working that the text relies on"
    if "explorers.show" in cell.source:
        return "Run this cell for the slider"
    if "hide-input" in _tags(cell):
        return (
            f"Code for the {'figure' if 'plt.show' in cell.source else 'result'} below"
        )
    return ""


def _runnable(cell: NotebookNode) -> NotebookNode:
    source = code.with_live_sliders(cell.source)
    for output in cell.outputs:
        if "execution_count" in output:
            output.execution_count = None
    # A collapsed output would leave a bar, and hide any error.
    metadata = (
        {"jupyter": {"source_hidden": True}} if "jupyter" in cell.metadata else {}
    )
    if "opening-data" in _tags(cell):
        metadata["tags"] = ["opening-data"]
    return v4.new_code_cell(
        f"# {_purpose(cell)}\n{source}" if _purpose(cell) else source,
        outputs=cell.outputs,
        metadata=metadata,
    )


def _as_text(cell: NotebookNode, pictures: dict[str, dict[str, str]]) -> Iterator[str]:
    """A code cell and what it showed, as Markdown. Figures go into `pictures`."""
    if cell.source:
        yield f"```python\n{cell.source}\n```"
    if cell.source and cell.outputs:
        yield "*This gives:*"
    for output in cell.outputs:
        data = output.get("data", {"text/plain": output.get("text")})
        if "image/png" in data:
            name = f"figure-{len(pictures) + 1}.png"
            pictures[name] = {"image/png": data["image/png"]}
            yield f"![{cell.metadata.mystnb.image.alt}](attachment:{name})"
        elif "text/latex" in data:
            yield f"$$\n{data['text/latex'].strip('$')}\n$$"
        elif "text/html" in data:
            table = re.sub(r"<style.*?</style>", "", data["text/html"], flags=re.S)
            yield re.sub(r"\s*\n\s*", "", table)
        else:
            yield f"```text\n{data['text/plain'].rstrip()}\n```"


class _Writer:
    """Gathers text into Markdown cells. A solution stays in one, to fold whole."""

    def __init__(self) -> None:
        self.cells: list[NotebookNode] = []
        self.text: list[str] = []
        self.pictures: dict[str, dict[str, str]] = {}
        self.in_solution = False

    def end_cell(self) -> None:
        if text := "\n\n".join(x.strip("\n") for x in self.text if x.strip()):
            extra = {"attachments": self.pictures} if self.pictures else {}
            self.cells.append(v4.new_markdown_cell(text, **extra))
        self.text, self.pictures = [], {}

    def add_code(self, cell: NotebookNode) -> None:
        if self.in_solution or not cell.source:
            self.text += _as_text(cell, self.pictures)
        else:
            self.end_cell()
            self.cells.append(_runnable(cell))

    def add_prose(self, text: str) -> None:
        # A cell for each heading, so that JupyterLab can collapse a section.
        first, *sections = re.split(r"^(?=##+ )", text, flags=re.M)
        self.text.append(first)
        for section in sections:
            self.end_cell()
            self.text.append(section)

    def add_directive(self, directive: re.Match[str]) -> None:
        name = directive["name"]
        if name in ("solution", "solution-start"):
            exercise = prose.names()[directive["title"]]
            self.end_cell()
            self.cells.append(v4.new_code_cell(f"# Your answer to {exercise}\n"))
            self.text += [
                prose.start_of_fold(f"Solution to {exercise}"),
                directive["body"],
            ]
            self.in_solution = True
        if name in ("solution", "solution-end"):
            self.text.append(prose.END_OF_FOLD)
            self.end_cell()
            self.in_solution = False
        elif name != "solution-start":
            self.text.append(prose.block(directive))

    def add_problem(self, name: str, text: str) -> None:
        self.end_cell()
        unmarked = re.sub(r' data-marking="[^"]*"', "", text)
        spaced = unmarked.replace('class="answer"', 'style="margin-bottom: 1em"')
        self.text.append(spaced.replace('class="problem"', prose.RULED))
        self.end_cell()
        self.cells.append(v4.new_code_cell(f"# Your work on Problem {name}\n"))

    def add_markdown(self, text: str) -> None:
        while directive := prose.DIRECTIVE.search(text):
            self.add_prose(text[: directive.start()])
            self.add_directive(directive)
            text = text[directive.end() :]
        self.add_prose(text)


def student_notebook(chapter: Chapter, site: str = "") -> NotebookNode:
    writer = _Writer()
    for cell in _without_audit(with_problems_as_text(chapter)):
        if cell.cell_type == "code":
            writer.add_code(cell)
        elif name := cell.metadata.get("problem"):
            writer.add_problem(name, prose.inline(cell.source, chapter))
        else:
            writer.add_markdown(prose.inline(cell.source, chapter))
    if cited := ",".join(prose.CITATION.findall(chapter.prose)):
        writer.add_prose(f"## References\n\n{references(cited.split(','))}")
    writer.end_cell()
    title, *rest = writer.cells
    guard = v4.new_code_cell(
        install.guard(site), metadata={"jupyter": {"source_hidden": True}}
    )
    return as_notebook([title, guard, *rest])
