"""One student's data for assignment 4."""

from typing import Any

import numpy as np
from scipy import stats

import oddsratio_lib as orl
from oddsratio_lib.course.checks import coded_options, fair_draw, option, value

#: Each option, and what to tell a student who picks it wrongly.
METHODS = {
    "the exact interval, with equal tails": "It guards each tail, and is wider than it need be when that is not asked.",
    "Blaker's interval": (
        "It guarantees the two tails together, but neither alone, and covers too "
        "often on average."
    ),
    "the mid-P interval": "It is near 95% on average, and guarantees nothing.",
    "Woolf's logit interval, with nothing added to the cells": "It guarantees nothing, and gives no limit at a zero cell.",
    "Goodman's linear interval": "It guarantees nothing, and gives no useful limit at a zero cell.",
}
#: Each case, and the place of its right option.
FOLLOW_UPS = {
    "Each limit will be used alone, and must fall on the wrong side of the true "
    "odds ratio with probability at most 2.5%, whatever that odds ratio is.": 0,
    "Coverage must be at least 95% at every odds ratio. Subject to that, the "
    "interval should be as short as possible. Neither limit will be used alone.": 1,
    "No guarantee is needed, but coverage should be as near to 95% as possible on"
    " average. A zero cell is likely, and the interval must then still give one "
    "useful limit.": 2,
}


def two_groups(a: Any, n1: Any, c: Any, n2: Any) -> np.ndarray:
    return np.stack([np.stack([a, n1 - a], -1), np.stack([c, n2 - c], -1)], -2)


def make_pilot(rng: np.random.Generator) -> tuple[np.ndarray, float]:
    """A table that favours the new bath, and a claimed odds ratio that fits it."""
    while True:
        n1, n2 = rng.choice(np.arange(15, 36), 2, replace=False)
        a, c = rng.binomial([n1, n2], [0.62, 0.35])
        table, claim = two_groups(a, n1, c, n2), round(rng.uniform(2, 4), 2)
        if table.min() < 4 or not 2 < orl.odds_ratio(table) < 6:
            continue
        law = orl.conditional_distribution(table, psi=claim)
        tails = stats.hypergeom.sf(np.arange(n1), n1 + n2, n1, a + c)
        # No tail is near 5%, so Tocher's borderline value is beyond doubt.
        if (
            law.pmf(a) > 0.1
            and law.variance > 1.7
            and np.abs(tails - 0.05).min() > 0.002
        ):
            return table, claim


def make_flocks(rng: np.random.Generator) -> np.ndarray:
    """Five small strata, with no empty margin and a finite common odds ratio above 1."""
    while True:
        n1, n2 = rng.integers(4, 10, (2, 5))
        odds = rng.uniform(0.25, 1, 5)
        a, c = (
            rng.binomial(n1, 3 * odds / (1 + 3 * odds)),
            rng.binomial(n2, odds / (1 + odds)),
        )
        tables = two_groups(a, n1, c, n2)
        if tables.sum(axis=1).min() > 0 and ((n1 - a) * c).any():
            test = orl.common_odds_ratio_test(
                tables, method="exact", alternative="greater"
            )
            if 0.002 < test.pvalue < 0.04:
                return tables


def make_farms(rng: np.random.Generator) -> np.ndarray:
    """Two strata that each favour the new bath, and whose sum favours the old."""
    while True:
        n1, n2 = rng.integers([30, 140], [60, 240]), rng.integers([140, 30], [240, 60])
        a, c = rng.binomial(n1, [0.84, 0.40]), rng.binomial(n2, [0.70, 0.23])
        tables = two_groups(a, n1, c, n2)
        if (
            tables.min() >= 5
            and orl.odds_ratio(tables).min() > 1.4
            and orl.odds_ratio(tables.sum(axis=0)) < 0.8
        ):
            return tables


def draw(rng: np.random.Generator) -> dict[str, Any]:
    pilot, claim = make_pilot(rng)
    return {
        "pilot": pilot,
        "claim": claim,
        "grades": rng.integers(
            [[70, 25, 12], [35, 40, 35]], [[110, 40, 25], [55, 60, 55]]
        ),
        "flocks": make_flocks(rng),
        "pens": [rng.integers(2, 6), rng.integers(6, 10), *rng.integers(8, 40, 2)],
        "farms": make_farms(rng),
        "follow_up": str(rng.choice(list(FOLLOW_UPS))),
        "methods": coded_options(rng, list(METHODS)),
    }


def answers(data: dict[str, Any]) -> dict[str, Any]:
    """Each answer, with what the usual mistakes give."""
    pilot, flocks, farms, claim = (
        data[x] for x in ("pilot", "flocks", "farms", "claim")
    )
    corner = orl.conditional_distribution(pilot, psi=claim)
    tables = pilot + np.multiply.outer(corner.support - pilot[0, 0], [[1, -1], [-1, 1]])
    errors = np.log(orl.odds_ratio(tables + 1) / claim)
    chances = corner.pmf(corner.support)
    null = stats.hypergeom(pilot.sum(), pilot[0].sum(), pilot[:, 0].sum())
    border = int(null.isf(0.05))
    gamma = (0.05 - null.sf(border)) / null.pmf(border)
    apart = orl.expected_counts(farms)[:, 0, 0].sum()
    between = apart - orl.expected_counts(farms.sum(axis=0))[0, 0]
    greater = {"alternative": "greater"}

    def probability(psi: float) -> float:
        return orl.conditional_distribution(pilot, psi=psi).pmf(pilot[0, 0])

    def estimate(method: str) -> float:
        return orl.odds_ratio(pilot, method=method)

    def lower(method: str) -> float:
        return orl.odds_ratio_interval(pilot, method=method, level=0.9).lower

    def woolf(level: float) -> float:
        two_grades = np.array(data["grades"])[:, :2]
        return orl.odds_ratio_interval(two_grades, method="woolf", level=level).lower

    def pvalue(method: str) -> float:
        return orl.common_odds_ratio_test(flocks, method=method, **greater).pvalue

    def common(method: str) -> float:
        return orl.common_odds_ratio(flocks, method=method)

    return {
        "table_probability": value(
            probability(claim),
            (probability(1), "That is at an odds ratio of 1."),
            (probability(estimate("sample")), "That is at the sample odds ratio."),
        ),
        "information": value(
            corner.variance,
            (
                1 / (1 / orl.fitted_table(pilot, psi=claim)).sum(),
                "That is the large-sample variance of the corner.",
            ),
            (
                1 / (1 / pilot).sum(),
                "That is from Woolf's variance, at the observed table.",
            ),
        ),
        "log_mse": value(
            chances @ errors**2,
            (
                chances @ errors**2 - (chances @ errors) ** 2,
                "That is the variance. Add the squared bias.",
            ),
            (1 / corner.variance, "That is the large-sample variance of the estimate."),
        ),
        "median_ratio": value(
            estimate("median-unbiased"),
            (
                estimate("conditional"),
                "That is the conditional maximum likelihood estimate.",
            ),
            (estimate("sample"), "That is ad/bc."),
            (estimate("haldane"), "That is Haldane's estimate."),
        ),
        "mid_p_lower": value(
            lower("mid-p"),
            (lower("exact"), "That counts all of the observed table."),
            (lower("woolf"), "That is Woolf's limit."),
        ),
        "gamma": value(gamma, (1 - gamma, "That is the chance of not rejecting.")),
        "boschloo_p": value(
            orl.unconditional_test(pilot, **greater).pvalue,
            (
                orl.fisher_test(pilot, mid_p=True, **greater).pvalue,
                "That is Fisher's mid-P value.",
            ),
        ),
        "simultaneous_lower": value(
            woolf(stats.chi2.cdf(stats.chi2.isf(0.05, 2), 1)),
            (woolf(1 - 0.05 / 2), "That is Bonferroni's limit, for two comparisons."),
            (woolf(1 - 0.05 / 3), "That is Bonferroni's limit, for three comparisons."),
        ),
        "flocks_p": value(
            pvalue("exact"),
            (pvalue("mantel-haenszel"), "That is the normal approximation."),
            (
                pvalue("mantel-haenszel-cc"),
                "That is the corrected normal approximation.",
            ),
        ),
        "flocks_ratio": value(
            common("conditional"),
            (common("mantel-haenszel"), "That is the Mantel–Haenszel estimate."),
            (common("unconditional"), "That is the unconditional estimate."),
        ),
        "pooled_ratio": value(
            orl.odds_ratio(farms.sum(axis=0)),
            (orl.common_odds_ratio(farms), "That is the odds ratio within farms."),
        ),
        "between": value(between, (-between, "That has the wrong sign.")),
        "method": option(list(METHODS)[FOLLOW_UPS[data["follow_up"]]], METHODS),
    }


def facts(data: dict[str, Any]) -> dict[str, str]:
    """What the marker of the written answer needs besides."""
    hill, valley = orl.odds_ratio(data["farms"])
    return {"odds ratios on the two farms": f"{hill:.3f} and {valley:.3f}"}


def make_data(rng: np.random.Generator) -> dict[str, Any]:
    return fair_draw(rng, draw, answers)
