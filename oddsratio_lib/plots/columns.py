"""Columns of text on either side of a plot, with a cell level with each of its rows."""

from functools import partial
from typing import NamedTuple

from .._extras import needs
from .style import literal

with needs("plots"):
    from matplotlib.axes import Axes
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

SIZE = "medium"
GAP = 10  # points between columns
POINTS_AN_INCH = 72


class Column(NamedTuple):
    """A heading, and the cells of the first rows."""

    heading: str
    cells: list[str]

    def width(self) -> float:
        """In points, with the gap before it."""
        font = FontProperties(size=SIZE)
        lines = {*self.heading.split("\n"), *self.cells}
        sizes = (text_to_path.get_text_width_height_descent(x, font, False) for x in lines)
        return GAP + max(width for width, _, _ in sizes)


def width_in_inches(columns: list[Column]) -> float:
    return sum(column.width() for column in columns) / POINTS_AN_INCH


def _draw(ax: Axes, column: Column, side: int, edge: float, rows: list[int]) -> None:
    """Align the column on the right, this many points from the plot's left (0) or right (1)."""
    write = partial(
        ax.annotate, textcoords="offset points", ha="right", size=SIZE, annotation_clip=False
    )
    write(literal(column.heading), (side, 1), (edge, 2), "axes fraction", va="bottom")
    for y in rows:
        if y < len(column.cells):
            write(
                literal(column.cells[y]),
                (side, y),
                (edge, 0),
                ax.get_yaxis_transform(),
                va="center",
            )


def draw_columns(ax: Axes, before: list[Column], after: list[Column], rows: list[int]) -> None:
    """The columns ``before`` go between the rows' names and the plot."""
    distance = GAP / 2
    for column in before[::-1]:
        _draw(ax, column, 0, -distance, rows)
        distance += column.width()
    ax.tick_params(labelsize=SIZE)
    ax.tick_params(axis="y", pad=distance, length=0)
    ax.spines["left"].set_visible(False)
    distance = 0
    for column in after:
        distance += column.width()
        _draw(ax, column, 1, distance, rows)
