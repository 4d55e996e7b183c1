"""One student's data for assignment 2."""

from typing import Any

import numpy as np
from scipy import stats

import oddsratio_lib as orl
from oddsratio_lib.course.checks import coded_options, fair_draw, option, value

#: Each option, and what to tell a student who picks it wrongly.
METHODS = {
    "at random from everyone in the group at the start": "Controls from the whole group at the start give the risk ratio.",
    "at random from the person-time at risk, all through the year": "Controls from the person-time give the rate ratio.",
    "at random from those who have still not fallen at the end": "Controls from those left at the end give the odds ratio of falling.",
    "from the residents who attend a sleep clinic": "Controls must be chosen without regard to exposure, and these are not.",
}
#: Each case, and the place of its right option.
FOLLOW_UPS = {
    "It wants to know how many times as likely a sedated resident is to fall "
    "within the year.": 0,
    "It wants the ratio, sedated against not, of first falls per resident-year at"
    " risk.": 1,
    "It wants the ratio, sedated against not, of the odds of falling within the "
    "year.": 2,
}


def make_pilot(rng: np.random.Generator) -> list[list[int]]:
    """A table that favours the review, and is not significant even by a one-sided test."""
    while True:
        n1, n2 = rng.integers(12, 36, 2)
        a, c = round(n1 * rng.uniform(0.15, 0.35)), round(n2 * rng.uniform(0.35, 0.55))
        table = [[a, n1 - a], [c, n2 - c]]
        if 0.06 < orl.fisher_test(table, alternative="less").pvalue < 0.3:
            return table


def draw(rng: np.random.Generator) -> dict[str, Any]:
    cases, controls = rng.integers(140, 260), rng.integers(300, 600)
    exposure = rng.uniform(0.18, 0.30)
    odds = rng.uniform(2.4, 3.6) * exposure / (1 - exposure)
    a, b = round(cases * odds / (1 + odds)), round(controls * exposure)
    p2 = rng.uniform(0.38, 0.48)
    risks = [round(p2 * rng.uniform(0.58, 0.70), 3), round(p2, 3)]
    # The trial is a little larger than planned, and finds about the effect hoped for.
    reviewed = orl.sample_size(*risks, power=0.9, ratio=2).n1 + rng.integers(5, 40)
    usual = 2 * reviewed + rng.integers(-5, 6)
    fell = np.rint([reviewed, usual] * (risks + rng.uniform(-0.015, 0.015, 2))).astype(
        int
    )
    offer = rng.integers(35, 65)
    return {
        "falls": [[a, b], [cases - a, controls - b]],
        "person_time": round(cases * rng.uniform(1.1, 1.5)),
        "selection": round(rng.uniform(0.75, 0.92), 2),
        "midway": rng.uniform([1.8, 0.15, 0.51, 0.1], [2.8, 0.3, 0.9, 0.5]).round(2),
        "report": [
            round(rng.uniform(0.55, 0.80), 3),
            round(rng.uniform(0.01, 0.04), 4),
        ],
        "pilot": make_pilot(rng),
        "risks": risks,
        "offer": [offer, 2 * offer],
        "trial": [[fell[0], reviewed - fell[0]], [fell[1], usual - fell[1]]],
        "frail_risk": round(rng.uniform(0.60, 0.75), 2),
        "follow_up": str(rng.choice(list(FOLLOW_UPS))),
        "methods": coded_options(rng, list(METHODS)),
    }


def answers(data: dict[str, Any]) -> dict[str, Any]:
    """Each answer, with what the usual mistakes give."""
    falls, pilot, trial = (np.array(data[x]) for x in ("falls", "pilot", "trial"))
    (_, b), (c, d) = falls
    ratio, p = data["report"]
    p1, p2 = data["risks"]
    n1, n2 = data["offer"]
    times, risk, s, t = data["midway"]
    frail = data["frail_risk"]
    k = data["selection"]
    psi = orl.odds_ratio(trial)
    frail_ratio = psi / (1 + frail * (psi - 1))
    rate = 1000 * c / data["person_time"]
    error = np.sqrt((1 / falls).sum())
    lower = orl.odds_ratio_interval(falls, method="woolf").lower
    difference = orl.risk_difference_interval(pilot)
    design = {"n1": n1, "n2": n2, "p1": p1, "p2": p2}
    one_sided = design | {"alpha": 0.025, "alternative": "less"}

    def test_based(tail: float, pvalue: float) -> float:
        return ratio ** (1 - stats.norm.isf(tail) / stats.norm.isf(pvalue))

    def size(*risks: float, **options: Any) -> float:
        return orl.sample_size(*risks, power=0.9, **options).unrounded

    # A sentence that two answers share is one mistake, which costs marks once.
    rows = "That treats each row as a group at risk, but the controls are a sample."
    variance = "That uses the variance. The standard error is its square root."
    as_risks = "That reads the odds ratio as a risk ratio."
    carried = "That carries over the trial's risk ratio, and not its odds ratio."
    return {
        "rate_ratio": value(orl.odds_ratio(falls), (orl.risk_ratio(falls), rows)),
        "unexposed_rate": value(
            rate * (b + d) / d,
            (
                rate * falls.sum() / (c + d),
                "Only the controls show how the person-time divides.",
            ),
            (
                rate,
                "That divides by all the person-time, and not by its unexposed part.",
            ),
        ),
        "slope_error": value(
            error,
            (error**2, variance),
            (np.sqrt((1 / (falls + 0.5)).sum()), "That adds ½ to each cell."),
        ),
        "corrected_lower": value(
            k * lower,
            (k * orl.risk_ratio(falls) * np.exp(-1.96 * error), rows),
            (k * orl.odds_ratio(falls) * np.exp(-1.96 * error**2), variance),
            (
                k * orl.odds_ratio_interval(falls).lower,
                "That is from the exact limit, and not Woolf's.",
            ),
            (lower, "That is not corrected."),
            (lower / k, "That corrects in the wrong direction."),
        ),
        "midway_ratio": value(
            times * (1 - t * risk) / (1 - s * times * risk),
            (times, "That would hold for controls drawn at the start."),
            (
                times * (1 - risk) / (1 - times * risk),
                "That would hold for controls drawn at the end.",
            ),
            (
                times * (1 - t) / (1 - s),
                "The shares s and t are of the cases, not of all residents.",
            ),
        ),
        "reported_upper": value(
            test_based(0.05, p),
            (
                test_based(0.05, p / 2),
                "That halves a P value which is already one-sided.",
            ),
            (test_based(0.025, p), "That is a 95% limit."),
            (
                test_based(0.025, p / 2),
                "That is a 95% limit, from a P value taken as two-sided.",
            ),
        ),
        "best_number": value(
            -1 / difference.lower,
            (-1 / difference.estimate, "That is at the estimate, and not at a limit."),
            (1 / difference.upper, "That is from the limit on the side of harm."),
            (
                -1 / orl.risk_difference_interval(pilot, method="wald").lower,
                "That is from Wald's limit.",
            ),
        ),
        "review_size": value(
            size(p1, p2, ratio=2),
            (
                size(p2, p1, ratio=2),
                "That gives the extra residents to the review group.",
            ),
            (
                size(p1, p2, ratio=2, method="pooled"),
                "That uses the pooled variance for the power too.",
            ),
            (
                0.75 * size(p1, p2),
                "That is the short cut from equal groups, not the formula.",
            ),
        ),
        "cheap_power": value(
            orl.exact_power(orl.fisher_test, **one_sided),
            (
                orl.exact_power(orl.fisher_test, mid_p=True, **one_sided),
                "That is the power of the mid-P test.",
            ),
            (
                orl.exact_power(orl.fisher_test, **design),
                "That is the power of the two-sided test.",
            ),
            (
                orl.approximate_power(p1, p2, n1=n1, n2=n2),
                "That is the standard formula's power.",
            ),
        ),
        "frail_ratio": value(
            frail_ratio, (psi, as_risks), (orl.risk_ratio(trial), carried)
        ),
        "frail_number": value(
            1 / (frail * (1 - frail_ratio)),
            (1 / (frail * (1 - psi)), as_risks),
            (1 / (frail * (1 - orl.risk_ratio(trial))), carried),
            (
                -1 / orl.risk_difference(trial),
                "That is the number for the trial's own homes.",
            ),
        ),
        "method": option(list(METHODS)[FOLLOW_UPS[data["follow_up"]]], METHODS),
    }


def facts(data: dict[str, Any]) -> dict[str, str]:
    """What the marker of the written answer needs besides."""
    review, usual = data["trial"][:, 0] / data["trial"].sum(axis=1)
    return {
        "the pilot": f"{orl.risk_difference_interval(data['pilot'])}",
        "the trial's risks": f"{review:.1%} with review, and {usual:.1%} without",
        "its difference": f"{orl.risk_difference_interval(data['trial'])}",
        "its number needed to treat": f"{1 / (usual - review):.1f}",
        "its odds ratio": f"{orl.odds_ratio(data['trial']):.3f}",
        "its risk ratio": f"{review / usual:.3f}",
    }


def make_data(rng: np.random.Generator) -> dict[str, Any]:
    return fair_draw(rng, draw, answers)
