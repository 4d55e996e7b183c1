"""One student's data for assignment 3."""

from typing import Any

import numpy as np
from scipy import stats

import oddsratio_lib as orl
from oddsratio_lib.course.checks import coded_options, fair_draw, option, value

#: Each option, and what to tell a student who picks it wrongly.
METHODS = {
    "the Cochran-Mantel-Haenszel test, with the hypergeometric variance": "That tests for an association, and not whether it varies.",
    "Cochran's test, with the binomial variance": (
        "Cochran's test is for an association, and its variance is too small in tiny "
        "strata."
    ),
    "the Breslow-Day test with Tarone's correction": "That tests whether the odds ratio varies, and needs large strata.",
    "Zelen's exact test": (
        "That tests whether the odds ratio varies, and can be computed only in a "
        "small study."
    ),
    "Pearson's chi-squared test on the sum of the tables": "Adding the tables loses the comparison of like with like.",
}
#: Each case, and the place of its right option.
FOLLOW_UPS = {
    "There are 150 teams of three workers, whose ages and jobs vary greatly from "
    "team to team. Is there any association of noise with hearing loss, within "
    "teams?": 0,
    "There are eight crews of six workers. The firm asks whether the odds ratio "
    "differs between crews.": 3,
    "There are 40 sites of about 5,000 workers, with hundreds in every cell. The "
    "firm asks whether the odds ratio differs between sites.": 2,
}


def make_yards(rng: np.random.Generator) -> np.ndarray:
    """Four tables with a clear common odds ratio, which their sum exaggerates."""
    while True:
        sizes = rng.integers(140, 300, 4)
        loud = rng.binomial(sizes, [0.25, 0.40, 0.60, 0.75])
        baseline = np.array(
            [0.08, 0.13, 0.22, 0.40]
        )  # odds of hearing loss in a quiet job
        odds = rng.uniform(2.2, 3.6) * baseline
        a = rng.binomial(loud, odds / (1 + odds))
        c = rng.binomial(sizes - loud, baseline / (1 + baseline))
        yards = np.stack([a, loud - a, c, sizes - loud - c], axis=1).reshape(4, 2, 2)
        if yards.min() < 5:
            continue
        survey = yards.sum(axis=0)
        # The questions, hints and mark scheme rely on each of these.
        if (
            orl.odds_ratio(yards).min() > 1.2
            and np.all(np.diff(loud / sizes) > 0)
            and np.all(np.diff(c / (sizes - loud)) > 0)
            and survey[:, 0].sum() < min(0.4 * sizes.sum(), 0.8 * loud.sum())
            and 1.2 * orl.common_odds_ratio(yards) < orl.odds_ratio(survey) < 7
            and orl.common_odds_ratio_interval(yards, level=0.99).lower > 1.2
            and orl.common_odds_ratio_test(yards).statistic > 16
            and orl.common_odds_ratio_test(yards).statistic
            < 0.9 * orl.chi2_test(survey).statistic
            and 0.15 < orl.homogeneity_test(yards).pvalue < 0.75
        ):
            return yards


def draw(rng: np.random.Generator) -> dict[str, Any]:
    return {
        "yards": make_yards(rng),
        "payments": [rng.integers(300, 900) * 10, rng.integers(80, 250) * 10],
        "apprentices": [
            [rng.integers(4, 13), rng.integers(30, 80)],
            [0, rng.integers(30, 90)],
        ],
        "follow_up": str(rng.choice(list(FOLLOW_UPS))),
        "methods": coded_options(rng, list(METHODS)),
    }


def answers(data: dict[str, Any]) -> dict[str, Any]:
    """Each answer, with what the usual mistakes give."""
    yards = np.array(data["yards"])
    survey = yards.sum(axis=0)
    by_yard = yards.sum(axis=1)
    expected = orl.expected_counts(by_yard)[-1, 0]
    fullest = survey + min(survey[0, 1], survey[1, 0]) * np.array([[1, -1], [-1, 1]])
    homogeneity = orl.homogeneity_test(yards)

    def measure(name: str) -> float:
        return orl.association(survey, measure=name)

    def error(name: str) -> float:
        return orl.association_variance(survey, measure=name) ** 0.5

    def apprentices(method: str) -> float:
        return orl.odds_ratio(data["apprentices"], method=method)

    def common(method: str) -> float:
        return orl.common_odds_ratio(yards, method=method)

    def lower(method: str, level: float = 0.99) -> float:
        return orl.common_odds_ratio_interval(yards, method=method, level=level).lower

    def statistic(method: str) -> float:
        return orl.common_odds_ratio_test(yards, method=method).statistic

    # A sentence that two answers share is one mistake, which costs marks once.
    edwards = "That is for Edwards' J, whose power is π/4. Digby's is 3/4."
    yule = "That is for Yule's Q, whose power is 1. Digby's is 3/4."
    woolf = "That is Woolf's way of combining the yards."
    return {
        "phi": value(
            measure("phi"),
            (
                np.sqrt(orl.chi2_test(survey, method="yates").statistic / survey.sum()),
                "That has Yates's correction.",
            ),
        ),
        "phi_ceiling": value(
            orl.association(fullest, measure="phi"),
            (1, "Phi can reach 1 only if the two margins match."),
        ),
        "threshold": value(
            stats.norm.ppf(survey[:, 0].sum() / survey.sum()),
            (
                stats.norm.ppf(survey[0].sum() / survey.sum()),
                "That is the threshold for the rows.",
            ),
        ),
        "tetrachoric": value(
            measure("tetrachoric"),
            (measure("pearson-q3"), "That is Pearson's cosine approximation."),
            (measure("digby-h"), "That is Digby's approximation."),
            (measure("edwards-j"), "That is Edwards' approximation."),
        ),
        "residual": value(
            orl.adjusted_residuals(by_yard)[-1, 0],
            (
                (by_yard[-1, 0] - expected) / expected**0.5,
                "That is Pearson's residual, not adjusted for the margins.",
            ),
        ),
        "digby": value(
            measure("digby-h"),
            (measure("edwards-j"), edwards),
            (measure("yule-q"), yule),
        ),
        "digby_error": value(
            error("digby-h"), (error("edwards-j"), edwards), (error("yule-q"), yule)
        ),
        "haldane": value(
            apprentices("haldane"),
            (apprentices("zero-corrected"), "The ½ goes into all four cells."),
        ),
        "jewell": value(
            apprentices("jewell"),
            (apprentices("walter-cook"), "That is Walter and Cook's estimate."),
        ),
        "common_ratio": value(
            common("mantel-haenszel"),
            (common("woolf"), woolf),
            (common("peto"), "That is Peto's estimate."),
            (
                common("conditional"),
                "That is the conditional maximum likelihood estimate.",
            ),
        ),
        "common_lower": value(
            lower("robins-breslow-greenland"),
            (lower("woolf"), woolf),
            (lower("test-based"), "That is the test-based limit."),
            (lower("robins-breslow-greenland", 0.95), "That is a 95% limit."),
        ),
        "cmh": value(
            statistic("mantel-haenszel"),
            (statistic("mantel-haenszel-cc"), "That has a continuity correction."),
            (
                statistic("cochran"),
                "That is Cochran's statistic, with the binomial variance.",
            ),
        ),
        "tarone_p": value(
            homogeneity.pvalue,
            (
                stats.chi2.sf(homogeneity.statistic, 4),
                "Four yards give three degrees of freedom.",
            ),
        ),
        "method": option(list(METHODS)[FOLLOW_UPS[data["follow_up"]]], METHODS),
    }


def facts(data: dict[str, Any]) -> dict[str, str]:
    """What the marker of the written answer needs besides."""
    return {
        "crude odds ratio": f"{orl.odds_ratio(data['yards'].sum(axis=0)):.3f}",
        "within yards": f"{orl.common_odds_ratio_interval(data['yards'])}",
    }


def make_data(rng: np.random.Generator) -> dict[str, Any]:
    return fair_draw(rng, draw, answers)
