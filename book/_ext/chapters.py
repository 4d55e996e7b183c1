"""The chapters' notebooks, and the numbers that their sections carry everywhere."""

import re
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import nbformat

BOOK = Path(__file__).parents[1]
UNNUMBERED = ("Summary", "Exercises", "Problems", "★ Further exercises", "Sources")


@dataclass(frozen=True)
class Chapter:
    path: Path
    notebook: nbformat.NotebookNode

    @property
    def number(self) -> int:
        return int(self.path.stem[:2])

    @property
    def page(self) -> str:
        """Its address within the folder `book`, without a suffix."""
        return self.path.relative_to(BOOK).with_suffix("").as_posix()

    def _cells(self, cell_type: str) -> list[nbformat.NotebookNode]:
        return [cell for cell in self.notebook.cells if cell.cell_type == cell_type]

    @cached_property
    def prose(self) -> str:
        return "\n".join(cell.source for cell in self._cells("markdown"))

    @cached_property
    def code(self) -> str:
        return "\n".join(cell.source for cell in self._cells("code"))

    @cached_property
    def shown(self) -> str:
        """The plain text of the values that its cells display."""
        outputs = (x for cell in self._cells("code") for x in cell.outputs)
        return "\n".join(x.get("data", {}).get("text/plain", "") for x in outputs)

    @property
    def title(self) -> str:
        return self.prose.partition("\n")[0].removeprefix("# ")

    @property
    def section_numbers(self) -> dict[str, str]:
        """Each main heading's number, such as 13.2, or "" if it takes none."""
        headings = re.findall(r"^## (.*)", self.prose, re.M)
        numbered = [heading for heading in headings if heading not in UNNUMBERED]
        return {
            x: f"{self.number}.{numbered.index(x) + 1}" if x in numbered else ""
            for x in headings
        }


@cache
def chapters() -> dict[int, Chapter]:
    paths = sorted(BOOK.glob("part*/*.ipynb"))
    found = (Chapter(path, nbformat.read(path, as_version=4)) for path in paths)
    return {chapter.number: chapter for chapter in found}


def chapter_of(page: str) -> Chapter | None:
    """The chapter that a Sphinx page shows, if it shows one."""
    return next((x for x in chapters().values() if page == f"book/{x.page}"), None)
