"""Figures of one table, one design or one set of strata."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._extras import needs
from ..design.enumeration import exact_coverage
from ..tables.batch import Batch
from ..tables.inputs import Layout, read
from ..tables.options import proportion
from ..two_by_two.fisher import fisher_test
from ..two_by_two.intervals import odds_ratio_interval
from .style import BLUE, GREY, ORANGE, RED, axes, legend_of, literal, ratio_axis

with needs("plots"):
    from matplotlib.axes import Axes
    from matplotlib.patches import Wedge


def _read_one(table: ArrayLike, layout: Layout = "2x2") -> Batch:
    batch = read(table, layout)
    if batch.shape:
        raise ValueError(f"this figure shows one study, but was given a batch of {batch.shape}")
    return batch


def pvalue_function(
    table: ArrayLike,
    *,
    method: str = "doubled",
    mid_p: bool = False,
    level: float = 0.95,
    psi: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the P value of `fisher_test` against the odds ratio tested.

    The curve is above the dashed line over the confidence interval at ``level``. ``psi`` gives
    the odds ratios to test; by default they run well past both limits.
    """
    _read_one(table)
    wider = 1 - (1 - proportion("level", level)) / 10
    if psi is None:
        ends = [odds_ratio_interval(table, method=x, level=wider) for x in ("exact", "haldane")]
        finite = [limit for x in ends for limit in (x.lower, x.upper) if 0 < limit < np.inf]
        psi = np.geomspace(min(finite), max(finite), 300)
    nulls = np.asarray(psi, dtype=float)
    pvalues = [fisher_test(table, method=method, mid_p=mid_p, null=x).pvalue for x in nulls]
    ax = ratio_axis(axes(ax))
    ax.plot(nulls, np.array(pvalues), label=legend_of(method) + (" mid-P" if mid_p else ""))
    ax.axhline(1 - level, color=GREY, linewidth=0.8, linestyle="--")
    ax.set(xlabel="odds ratio tested", ylabel="two-sided P value", ylim=(0, 1.03))
    return ax


def coverage_curve(
    methods: str | Sequence[str] = "exact",
    *,
    psi: ArrayLike | None = None,
    level: float = 0.95,
    ax: Axes | None = None,
    **design: Any,
) -> Axes:
    """Draw the exact coverage of methods of `odds_ratio_interval` against the true odds ratio.

    The design is ``n1``, ``n2`` and either ``p2`` or ``m1``, as for `exact_coverage`.
    """
    psi = np.geomspace(0.05, 20, 400) if psi is None else np.asarray(psi, dtype=float)
    ax = ratio_axis(axes(ax))
    for method in [methods] if isinstance(methods, str) else methods:
        coverage = exact_coverage(
            odds_ratio_interval, method=method, level=level, psi=psi, **design
        )
        ax.plot(psi, coverage, label=legend_of(method), linewidth=1.2)
    ax.axhline(level, color=GREY, linewidth=0.8, linestyle="--")
    ax.set(xlabel="true odds ratio", ylabel="coverage")
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, frameon=False)
    return ax


def fourfold(table: ArrayLike, *, standardise: bool = True, ax: Axes | None = None) -> Axes:
    """Draw each cell as a quarter circle whose area is its share of the table.

    With ``standardise``, the table is first scaled to equal margins. That keeps the odds ratio
    and nothing else, and independence is then a full circle (dashed).
    """
    batch = _read_one(table)
    (a, b), (c, d) = counts = batch.counts[0]
    main = np.sqrt(a * d)
    off = np.sqrt(b * c)
    areas = np.array([[main, off], [off, main]]) if standardise else counts
    if not areas.any():
        raise ValueError("a table with an empty row or column has no odds ratio to display")
    radii = np.sqrt(areas / areas.max())
    ax = axes(ax, figsize=(4, 4))
    for (i, j), angle in {(0, 0): 90, (0, 1): 0, (1, 0): 180, (1, 1): 270}.items():
        colour = BLUE if i == j else ORANGE
        ax.add_patch(Wedge((0, 0), radii[i, j], angle, angle + 90, facecolor=colour, edgecolor="w"))
        ax.text(1.8 * j - 0.9, 0.95 - 1.8 * i, f"{counts[i, j]:.0f}", ha="center", va="top")
    if standardise:
        circle = np.sqrt(areas.mean() / areas.max()) * np.exp(1j * np.linspace(0, 2 * np.pi, 200))
        ax.plot(circle.real, circle.imag, color="black", linewidth=0.8, linestyle="--")
    ax.set_xticks([-0.5, 0.5], map(literal, batch.columns or ("column 1", "column 2")))
    ax.set_yticks([0.5, -0.5], map(literal, batch.rows or ("row 1", "row 2")))
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    ax.spines[:].set_visible(False)
    ax.set(xlim=(-1.05, 1.05), ylim=(-1.05, 1.05), aspect="equal")
    return ax


def paradox_vectors(tables: ArrayLike, *, ax: Axes | None = None) -> Axes:
    """Draw each row of each stratum as a vector whose slope is its odds, laid tip to tail.

    The dashed sum of a row's vectors has the pooled odds as its slope.
    """
    batch = _read_one(tables, "strata")
    ax = axes(ax)
    rows = batch.rows or ("row 1", "row 2")
    columns = batch.columns or ("column 1", "column 2")
    names = getattr(tables, "strata", None) or range(1, batch.counts.shape[1] + 1)
    for i, colour in enumerate((BLUE, RED)):
        path = np.vstack([[0, 0], batch.counts[0, :, i, ::-1].cumsum(axis=0)])
        ax.plot(*path.T, "o-", color=colour, markersize=4, label=literal(rows[i]))
        ax.plot(*path[[0, -1]].T, "--", color=colour, linewidth=1, label="pooled")
        for name, (x, y) in zip(names, (path[1:] + path[:-1]) / 2, strict=True):
            box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1}
            ax.text(
                x,
                y,
                literal(str(name)),
                color=colour,
                ha="center",
                va="center",
                bbox=box,
            )
    ax.set(xlabel=literal(columns[1]), ylabel=literal(columns[0]))
    # Matplotlib would leave out a label that begins with an underscore, so they are set afterwards.
    lines = ax.lines[-4:]
    legend = ax.legend(
        lines, [""] * 4, loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False
    )
    for text, line in zip(legend.get_texts(), lines, strict=True):
        text.set_text(line.get_label())
    return ax
