"""Figures with a slider. The site's script only draws the frames that are computed here.

In a notebook `slider` does the same, and on paper `show` draws one frame as a still figure.
"""

from __future__ import annotations

import io
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import datasets, plots
from ._extras import needs
from .design.enumeration import exact_coverage
from .design.sample_size import approximate_power
from .modelling.bias import correct_confounding
from .tables.options import choose, number
from .two_by_two.distribution import conditional_distribution
from .two_by_two.estimates import odds_ratio
from .two_by_two.intervals import odds_ratio_interval

with needs("plots"):
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator


@dataclass(frozen=True)
class Series:
    name: str
    kind: Literal["line", "dashed", "bars", "points"]
    colour: str
    x: ArrayLike
    y: ArrayLike


@dataclass(frozen=True)
class Frame:
    value: float
    reading: str
    series: list[Series]


@dataclass(frozen=True)
class Axis:
    label: str
    limits: tuple[float, float]
    ticks: Sequence[float]
    log: bool = False

    @classmethod
    def spanning(cls, label: str, low: float, high: float) -> Axis:
        ticks = MaxNLocator(7, steps=[1, 2, 5, 10], integer=True).tick_values(low, high)
        within = [round(float(x), 10) for x in ticks if low <= x <= high]
        return cls(label, (float(low), float(high)), within)


@dataclass(frozen=True)
class Explorer:
    control: str
    start: float
    x: Axis
    y: Axis
    frames: list[Frame]


def exact_limits(table: ArrayLike | None = None) -> Explorer:
    """A table's conditional distribution as psi moves; by default the estrogen study's."""
    table = datasets.load("estrogen") if table is None else table
    exact = odds_ratio_interval(table)
    observed = int(np.asarray(table)[0, 0])
    limits = {float(exact.lower): "lower", float(exact.upper): "upper"}
    names = {x: f" This is the {side} limit." for x, side in limits.items() if 0 < x < np.inf}
    rough = odds_ratio_interval(table, method="haldane")  # finite even when a cell is zero
    ends = [rough.lower, rough.upper, *names]
    values = sorted([*np.geomspace(min(ends) / 2, max(ends) * 2, 41), *names])
    corners = [conditional_distribution(table, psi=psi) for psi in values]
    first = corners[0]
    last = corners[-1]
    counts = np.arange(
        max(0, int(first.mean - 3 * first.variance**0.5)),
        int(last.mean + 3 * last.variance**0.5) + 2,
    )
    parts = [
        (f"below {observed}", plots.SKY, counts[counts < observed]),
        (f"{observed}, in both tails", plots.GREY, counts[counts == observed]),
        (f"above {observed}", plots.RED, counts[counts > observed]),
    ]
    frames = []
    for psi, corner in zip(values, corners, strict=True):
        verdict = " Inside the 95% interval." if exact.lower < psi < exact.upper else " Rejected."
        upper = corner.at_least(observed)
        lower = corner.at_most(observed)
        tails = f"P(A ≥ {observed}) = {upper:.3f}, P(A ≤ {observed}) = {lower:.3f}."
        bars = [Series(name, "bars", colour, x, corner.pmf(x)) for name, colour, x in parts]
        frames.append(Frame(psi, f"ψ = {psi:.3g}: {tails}{names.get(psi, verdict)}", bars))
    tallest = max(np.max(corner.pmf(counts)) for corner in corners)
    x = Axis.spanning("top left count, A", counts[0] - 1, counts[-1] + 1)
    y = Axis.spanning("probability", 0, 1.05 * tallest)
    return Explorer("odds ratio ψ", min(names, default=values[0]), x, y, frames)


def _exact_tails(table: ArrayLike | None = None) -> Explorer:
    """`exact_limits` with chapter 13's lead study as its default, which is what the site draws."""
    return exact_limits(datasets.load("leprosy_children") if table is None else table)


def coverage() -> Explorer:
    """Exact coverage of five intervals as the groups grow, with a risk of 30% in the second."""
    psi = np.geomspace(0.1, 10, 81)
    frames = []
    for n in (5, 7, 10, 15, 20, 30, 40, 60, 80, 100, 150):
        curves = {
            plots.legend_of(method): exact_coverage(
                odds_ratio_interval, method=method, n1=n, n2=n, p2=0.3, psi=psi
            )
            for method in ("exact", "blaker", "mid-p", "cornfield", "woolf")
        }
        lines = [
            Series(name, "line", colour, psi, y)
            for (name, y), colour in zip(curves.items(), plots.COLOURS, strict=False)
        ]
        lowest = ", ".join(f"{name} {np.min(y):.1%}" for name, y in curves.items())
        lines.append(Series("95%", "dashed", plots.GREY, [0.1, 10], [0.95, 0.95]))
        frames.append(Frame(n, f"{n} in each group. Lowest coverage: {lowest}.", lines))
    x = Axis("true odds ratio", (0.1, 10), [0.1, 0.3, 1, 3, 10], log=True)
    return Explorer(
        "group size",
        20,
        x,
        Axis("coverage", (0.9, 1.002), [0.9, 0.92, 0.94, 0.96, 0.98, 1]),
        frames,
    )


def simpson() -> Explorer:
    """A treatment that helps in mild and severe illness, as the severe cases shift towards it."""
    treated = np.array([0.9, 0.4])  # recovery: mild, severe
    control = np.array([0.75, 2 / 11])
    within = odds_ratio([[treated[0], 1 - treated[0]], [control[0], 1 - control[0]]])
    frames = []
    for percent in range(5, 100, 5):
        severe = np.array([percent, 100 - percent]) / 100
        pooled = np.array(
            [treated @ [1 - severe[0], severe[0]], control @ [1 - severe[1], severe[1]]]
        )
        series = [
            Series("treated", "line", plots.BLUE, [0, 1], treated),
            Series("controls", "line", plots.RED, [0, 1], control),
            Series("treated, pooled", "points", plots.BLUE, severe[:1], pooled[:1]),
            Series("controls, pooled", "points", plots.RED, severe[1:], pooled[1:]),
        ]
        crude = odds_ratio(np.column_stack([pooled, 1 - pooled]))
        reading = (
            f"Severe: {percent}% of the treated, {100 - percent}% of controls. "
            f"Odds ratio {within:.0f} in each stratum, {crude:.2f} pooled."
        )
        frames.append(Frame(percent, f"{reading} Reversed." if crude < 1 else reading, series))
    shares = [0, 0.25, 0.5, 0.75, 1]
    x = Axis("share of the group that is severely ill", (0, 1), shares)
    y = Axis("share who recover", (0, 1), shares)
    return Explorer("severe cases among the treated", 80, x, y, frames)


def controls() -> Explorer:
    """Power to detect an odds ratio of 2 against controls a case, as the number of cases grows."""
    ratios = np.arange(1, 11)
    frames = []
    for cases in range(20, 320, 20):
        series = []
        for exposure, colour in zip((0.1, 0.3), plots.COLOURS, strict=False):
            among_cases = 2 * exposure / (1 + exposure)
            power = approximate_power(among_cases, exposure, n1=cases, n2=cases * ratios)
            series.append(
                Series(f"{exposure:.0%} of controls exposed", "line", colour, ratios, power)
            )
        one, four, ten = np.asarray(power)[[0, 3, 9]]
        series.append(Series("80% power", "dashed", plots.GREY, [1, 10], [0.8, 0.8]))
        reading = (
            f"{cases} cases, 30% exposed: power {one:.0%} with one control a case, "
            f"{four:.0%} with four, {ten:.0%} with ten."
        )
        frames.append(Frame(cases, reading, series))
    x = Axis("controls for each case", (1, 10), ratios.tolist())
    y = Axis("power", (0, 1.02), [0, 0.2, 0.4, 0.6, 0.8, 1])
    return Explorer("number of cases", 100, x, y, frames)


def confounder(estimate: float = 1.24, lower: float = 1.13) -> Explorer:
    """A ratio and its lower limit, adjusted for a confounder that a fifth of the unexposed have."""
    shares = np.linspace(0.2, 1, 41)
    frames = []
    for effect in (1, 1.25, 1.5, 1.75, 2, 2.5, 3, 4, 5, 7, 10):
        assumed: dict[str, Any] = {"effect": effect, "exposed": shares, "unexposed": 0.2}
        series = [
            Series(name, "line", colour, shares, correct_confounding(ratio, **assumed))
            for name, colour, ratio in (
                ("estimate", plots.BLUE, estimate),
                ("lower limit", plots.RED, lower),
            )
        ]
        series.append(Series("no effect", "dashed", plots.GREY, [0.2, 1], [1, 1]))
        needed = (estimate * (0.8 + 0.2 * effect) - 1) / (effect - 1) if effect > 1 else np.inf
        verdict = f"brings {estimate:.2f} to 1 if {needed:.0%} of the exposed have it"
        verdict = verdict if 0 <= needed <= 1 else f"cannot bring {estimate:.2f} to 1"
        reading = (
            f"A confounder with a risk ratio of {effect:g}, in 20% of the unexposed, {verdict}."
        )
        frames.append(Frame(effect, reading, series))
    x = Axis("share of the exposed who have the confounder", (0.2, 1), [0.2, 0.4, 0.6, 0.8, 1])
    low = min(lower / 4, 0.9)
    high = 1.1 * max(estimate, 1)
    ticks = [tick for tick in (0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.3, 2, 3, 5, 10) if low <= tick <= high]
    y = Axis("adjusted ratio", (low, high), ticks, log=True)
    return Explorer("the confounder's risk ratio", 2, x, y, frames)


EXPLORERS: dict[str, Callable[..., Explorer]] = {
    "exact-limits": exact_limits,
    "exact-tails": _exact_tails,
    "coverage": coverage,
    "simpson": simpson,
    "controls": controls,
    "confounder": confounder,
}
STYLES = {"line": "-", "dashed": "--", "points": "o"}
SIZE = (6.4, 4)


def _draw(explorer: Explorer, frame: Frame, ax: Axes) -> None:
    for series in frame.series:
        look: dict[str, Any] = {"color": series.colour, "label": series.name}
        if series.kind == "bars":
            ax.bar(series.x, series.y, **look)
        else:
            ax.plot(series.x, series.y, STYLES[series.kind], markersize=9, linewidth=1.4, **look)
    for side, axis in (("x", explorer.x), ("y", explorer.y)):
        if axis.log:
            plots.ratio_axis(ax, side)
        ax.set(
            **{f"{side}label": axis.label, f"{side}ticks": axis.ticks, f"{side}lim": axis.limits}
        )
    ax.legend(
        loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=3, frameon=False, fontsize="small"
    )


def show(name: str, value: float | None = None, *, ax: Axes | None = None, **data: Any) -> Axes:
    """Draw the frame whose slider value is nearest to ``value``.

    ``exact-tails`` takes your own ``table=``, and ``confounder`` an ``estimate=`` and ``lower=``.
    ``exact-limits`` is ``exact-tails`` with the estrogen table as its default, in place of leprosy.
    """
    explorer = choose(EXPLORERS, name, "explorer")(**data)
    wanted = explorer.start if value is None else number("value", value)
    frame = min(explorer.frames, key=lambda x: abs(x.value - wanted))
    ax = plots.axes(ax, figsize=SIZE)
    _draw(explorer, frame, ax)
    ax.set_title(textwrap.fill(frame.reading, 70), size="small")
    return ax


def slider(name: str, **data: Any) -> Any:
    """A figure that follows a slider, for a running notebook. It takes data as `show` does."""
    with needs("notebook"):
        import ipywidgets as widgets

    explorer = choose(EXPLORERS, name, "explorer")(**data)
    values = [frame.value for frame in explorer.frames]
    control = widgets.SelectionSlider(
        options=[(f"{value:.3g}", place) for place, value in enumerate(values)],
        value=values.index(explorer.start),
        description=explorer.control,
        style={"description_width": "initial"},
        layout={"width": "100%"},
    )
    picture = widgets.Image()
    reading = widgets.HTML()

    def redraw(*_: Any) -> None:
        frame = explorer.frames[control.value]
        png = io.BytesIO()
        figure = Figure(figsize=SIZE, layout="constrained")
        _draw(explorer, frame, figure.subplots())
        figure.savefig(png, format="png")
        picture.value = png.getvalue()
        reading.value = frame.reading

    control.observe(redraw, "value")
    redraw()
    return widgets.VBox([picture, control, reading], layout={"max_width": "700px"})
