"""One student's data for assignment 1."""

from typing import Any

import numpy as np

import oddsratio_lib as orl
from oddsratio_lib.course.checks import coded_options, fair_draw, option, value

#: Each option, and what to tell a student who picks it wrongly.
METHODS = {
    "McNemar's test is the one to use": "McNemar's test is for pairs, and these patients are unrelated.",
    "Fisher's exact test is needed, since the chi-squared approximation is unsafe": (
        "Fisher's test is for independent groups, and is needed only if their counts "
        "are small."
    ),
    "Pearson's chi-squared test will do, since its approximation is adequate": (
        "Pearson's test needs independent groups, and expected counts that are not "
        "small."
    ),
    "It is enough to see whether two Wald intervals overlap": "Two intervals can overlap although the difference is significant.",
}
#: Each case, and the place of its right option.
FOLLOW_UPS = {
    "Each of 60 patients with two incisions has a different dressing on each, and"
    " infection is recorded for both wounds.": 0,
    "Sixty pairs of patients are matched on age and operation, and one of each "
    "pair is given the new dressing at random.": 0,
    "Sixty unrelated patients are randomised, fifteen to the new dressing and the"
    " rest to the old, and three infections are expected in all.": 1,
    "Eight hundred unrelated patients are randomised, half to each dressing, and "
    "about one wound in six is expected to be infected.": 2,
}


def draw(rng: np.random.Generator) -> dict[str, Any]:
    # The ranges keep the new dressing clearly better, and every cell above 10.
    new, old = rng.integers(180, 420, 2)
    a, c = round(new * rng.uniform(0.07, 0.12)), round(old * rng.uniform(0.21, 0.30))
    pilot_new = rng.integers(16, 50)
    pilot_old = pilot_new + rng.choice([-4, -3, -2, -1, 1, 2, 3, 4])
    few, more = rng.integers(1, 3), rng.integers(5, 8)
    both, neither = rng.integers(60, 120), rng.integers(300, 600)
    return {
        "trial": [[a, new - a], [c, old - c]],
        "pilot": [[few, pilot_new - few], [more, pilot_old - more]],
        "swabs": [[both, rng.integers(60, 140)], [rng.integers(15, 50), neither]],
        "follow_up": str(rng.choice(list(FOLLOW_UPS))),
        "methods": coded_options(rng, list(METHODS)),
    }


def answers(data: dict[str, Any]) -> dict[str, Any]:
    """Each answer, with what the usual mistakes give."""
    trial, pilot, swabs = (np.array(data[x]) for x in ("trial", "pilot", "swabs"))
    psi = orl.odds_ratio(trial)
    ratio = orl.risk_ratio_interval(trial)
    error = np.sqrt((1 / trial).sum())
    difference = orl.risk_difference_interval(trial)

    def upper(method: str) -> float:
        return orl.odds_ratio_interval(trial, method=method).upper

    def prevented(method: str) -> float:
        return -1000 * orl.risk_difference_interval(trial, method=method).upper

    def fisher(**options: Any) -> float:
        return orl.fisher_test(pilot, **options).pvalue

    # A sentence that two answers share is one mistake, which costs marks once.
    risks = "That uses the risk ratio. The odds are events over non-events."
    halves = "That adds ½ to each cell, which the question does not ask for."
    variance = "That uses the variance. The standard error is its square root."
    inverted = "That compares the old dressing with the new."
    odds = "That uses the odds ratio. A cut in the risk comes from the risk ratio."
    return {
        "odds_ratio": value(
            psi,
            (ratio.estimate, risks),
            (orl.odds_ratio(trial + 0.5), halves),
            (1 / psi, inverted),
        ),
        "standard_error": value(
            error, (np.sqrt((1 / (trial + 0.5)).sum()), halves), (error**2, variance)
        ),
        "woolf_upper": value(
            upper("woolf"),
            (ratio.estimate * np.exp(1.96 * error), risks),
            (upper("haldane"), halves),
            (psi * np.exp(1.96 * error**2), variance),
            (np.exp(1.96 * error) / psi, inverted),
            (
                psi + 1.96 * error,
                "Add 1.96 standard errors to the log, not to the ratio.",
            ),
            (upper("exact"), "That is the exact limit, the library's default."),
            (upper("mid-p"), "That is the mid-P limit, and not Woolf's."),
            (upper("cornfield"), "That is Cornfield's limit, and not Woolf's."),
        ),
        "least_prevented": value(
            -1000 * difference.upper,
            (prevented("wald"), "That is Wald's limit, and not the score limit."),
            (
                prevented("newcombe"),
                "That is Newcombe's limit, and not the score limit.",
            ),
            (prevented("test-based"), "That is the test-based limit."),
            (-1000 * difference.lower, "That is the greatest benefit, not the least."),
        ),
        "least_expected": value(
            orl.expected_counts(pilot).min(),
            (pilot.min(), "That is the smallest observed count."),
        ),
        "mid_p": value(
            fisher(method="doubled", mid_p=True),
            (
                fisher(mid_p=True),
                "That is the library's default rule, which does not double a tail.",
            ),
            (
                fisher(),
                "That is the exact P value, which counts all of the observed table.",
            ),
            (orl.chi2_test(pilot).pvalue, "That is from the chi-squared test."),
        ),
        "paired_ratio": value(
            orl.paired_odds_ratio(swabs),
            (
                orl.odds_ratio(swabs),
                "That is ad/bc, which measures how well the swabs agree.",
            ),
        ),
        "mcnemar": value(
            orl.mcnemar_test(swabs, method="asymptotic").statistic,
            (
                orl.mcnemar_test(swabs, method="asymptotic-cc").statistic,
                "That has a continuity correction.",
            ),
            (
                orl.chi2_test(swabs).statistic,
                "That is Pearson's statistic, which asks if the swabs agree.",
            ),
        ),
        "risk_cut": value(
            1 - ratio.estimate,
            (1 - psi, odds),
            (ratio.estimate, "That is the share of the risk that remains."),
            (
                -difference.estimate,
                "That is the fall in risk, and not its share of the old risk.",
            ),
        ),
        "least_cut": value(
            1 - ratio.upper,
            (1 - upper("exact"), odds),
            (1 - ratio.lower, "That is the largest cut that the interval allows."),
            (
                1 - orl.risk_ratio_interval(trial, method="katz").upper,
                "That is from Katz's limit, and not the score limit.",
            ),
        ),
        "method": option(list(METHODS)[FOLLOW_UPS[data["follow_up"]]], METHODS),
    }


def facts(data: dict[str, Any]) -> dict[str, str]:
    """What the marker of the written answer needs besides."""
    new, old = data["trial"][:, 0] / data["trial"].sum(axis=1)
    return {
        "risks, new and old": f"{new:.1%} and {old:.1%}",
        "difference": f"{orl.risk_difference_interval(data['trial'])}",
        "its test": f"P = {orl.risk_difference_test(data['trial']).pvalue:.2g}",
        "risk ratio": f"{orl.risk_ratio_interval(data['trial'])}",
    }


def make_data(rng: np.random.Generator) -> dict[str, Any]:
    return fair_draw(rng, draw, answers)
