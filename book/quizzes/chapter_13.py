"""Interval estimation."""

from math import comb

import numpy as np

import oddsratio_lib as orl
from oddsratio_lib.questions import Choice, Number, Unfair

ROWS, COLUMNS = ("exposed", "not exposed"), ("cases", "controls")


def exact_tail(rng: np.random.Generator) -> Number:
    cases, controls = rng.integers(6, 15), rng.integers(15, 31)
    table = orl.Table([[2, 1], [cases - 2, controls - 1]], ROWS, COLUMNS)
    psi = rng.choice([0.25, 0.3, 0.4, 0.5, 0.6])
    counts = np.arange(4)
    ways = np.array([comb(cases, x) * comb(controls, 3 - x) for x in counts])
    weights = ways * psi**counts
    tail = orl.conditional_distribution(table, psi=psi).at_least(2)
    if tail < 0.012:
        raise Unfair("the tail is too small")
    return Number(
        f"""The table shows a small unmatched case-control study. Given its margins, the number of
        exposed cases, A, can be 0, 1, 2 or 3, in {ways[0]}, {ways[1]}, {ways[2]} and {ways[3]}
        ways. To see whether an odds ratio of {psi} is below the exact lower limit, find the upper
        tail P(A ≥ 2) at that odds ratio.""",
        tail,
        [
            (ways[2:].sum() / ways.sum(), "That is the tail at an odds ratio of 1."),
            (
                weights[2] / weights.sum(),
                "That is the observed count alone. Add what lies beyond it.",
            ),
            (weights[3] / weights.sum(), "The observed count belongs to the tail."),
        ],
        f"""Multiply each number of ways by {psi} to the power A. The weights are {weights[0]:.0f},
        {weights[1]:.2f}, {weights[2]:.2f} and {weights[3]:.2f}. The tail is
        {weights[2:].sum():.2f}/{weights.sum():.2f} = {weights[2:].sum() / weights.sum():.4g}. So
        {psi} is {"below" if tail < 0.025 else "above"} the lower 95% limit, at which the tail is
        0.025.""",
        data=table,
    )


def score_statistic(rng: np.random.Generator) -> Number:
    cases, controls = rng.integers(40, 120), rng.integers(90, 250)
    a, b = (
        round(cases * rng.uniform(0.3, 0.6)),
        round(controls * rng.uniform(0.1, 0.25)),
    )
    table = orl.Table([[a, b], [cases - a, controls - b]], ROWS, COLUMNS)
    psi = round(orl.odds_ratio(table) * rng.uniform(0.4, 0.7), 1)
    fitted = orl.fitted_table(table, psi=psi)
    gap, reciprocals = a - fitted[0, 0], (1 / fitted).sum()
    statistic = orl.odds_ratio_test(table, null=psi, method="cornfield").statistic ** 2
    if gap < 3 or abs(statistic - 3.84) < 0.1:
        raise Unfair("rounding would matter")
    cells = ", ".join(f"{x:.2f}" for x in fitted.ravel())
    return Number(
        f"""The table shows an unmatched case-control study. The fitted table with these margins and
        an odds ratio of {psi} has {fitted[0, 0]:.2f} exposed cases. Find the statistic X² that
        decides whether {psi} is in the score (Cornfield) interval. Use no continuity
        correction.""",
        statistic,
        [
            (gap**2 / fitted[0, 0], "That is one cell's term. Add all four."),
            (
                gap**2 * (1 / table.counts).sum(),
                "Divide by the fitted counts, not the observed ones.",
            ),
            (
                orl.odds_ratio_test(table, method="cornfield").statistic ** 2,
                "That tests an odds ratio of 1.",
            ),
        ],
        f"""The margins give fitted cells of {cells}, each out by {gap:.2f}. Their reciprocals add
        up to {reciprocals:.5f}, so X² = {gap:.2f}² × {reciprocals:.5f} =
        {gap**2 * reciprocals:.4g}. The 95% interval keeps values with X² below 3.84, so {psi} is
        {"inside" if statistic < 3.84 else "outside"} it.""",
        data=table,
    )


def where_a_value_lies(rng: np.random.Generator) -> Choice:
    cases, controls = rng.integers(20, 60), rng.integers(61, 130)
    a, b = (
        round(cases * rng.uniform(0.3, 0.6)),
        round(controls * rng.uniform(0.1, 0.25)),
    )
    table = [[a, b], [cases - a, controls - b]]
    below, inside, above = (
        "It is below the interval's lower limit",
        "It is between the interval's two limits",
        "It is above the interval's upper limit",
    )
    # A tail between 2.5% and 5% catches those who give each side the whole 5%.
    small = (
        rng.uniform(0.03, 0.048) if rng.random() < 0.36 else rng.uniform(0.004, 0.02)
    )
    limits = orl.odds_ratio_interval(table, level=1 - 2 * small)
    psi = round(float(rng.choice([limits.lower, limits.upper])), 2)
    count = orl.conditional_distribution(table, psi=psi)
    upper, lower = count.at_least(a), count.at_most(a)
    if abs(min(upper, lower) - 0.025) < 0.002:
        raise Unfair("the value is too near a limit")
    right = below if upper < 0.025 else above if lower < 0.025 else inside
    says = {
        below: f"That needs the upper tail, P(A ≥ {a}), to be under 0.025.",
        inside: "That needs both tails to be at least 0.025.",
        above: f"That needs the lower tail, P(A ≤ {a}), to be under 0.025.",
    }
    why = {
        below: "So many exposed cases would have a chance under 0.025, so this odds ratio is too small.",
        inside: "Each tail is compared with 0.025, not 0.05. Both are larger, so this odds ratio fits.",
        above: "So few exposed cases would have a chance under 0.025, so this odds ratio is too large.",
    }
    return Choice(
        f"""An unmatched case-control study found {a} exposed cases. Let A be that count as it might
        have turned out, given the margins. At one proposed odds ratio, P(A ≥ {a}) = {upper:.3f} and
        P(A ≤ {a}) = {lower:.3f}. What may we conclude about that odds ratio and the exact 95%
        interval?""",
        right,
        [(x, y) for x, y in says.items() if x != right],
        why[right],
    )


QUESTIONS = [exact_tail, score_statistic, where_a_value_lies]
