"""One student's data for assignment 8."""

from typing import Any

import numpy as np
from scipy import special
from statsmodels.miscmodels.ordinal_model import OrderedModel

import oddsratio_lib as orl
from oddsratio_lib.course.checks import coded_options, fair_draw, option, value

#: Each option, and what to tell a student who picks it wrongly.
METHODS = {
    "conditional logistic regression": "That is for matched sets or strata, each of which holds both groups.",
    "logistic regression with errors clustered by group": "That needs many groups, and is for a comparison between them.",
    "ordinary logistic regression with a term for each group": "A term for each group suits a few large groups that hold both exposures.",
    "Fisher's test on one table of all the children": "That ignores the groups altogether.",
}
#: Each case, and the place of its right option.
FOLLOW_UPS = {
    "Each of 150 children admitted with wheeze is compared with one healthy "
    "sibling who lives in another home.": 0,
    "Sixty schools are allotted at random to a clean heater or to none, and "
    "wheeze is recorded for forty children in each.": 1,
    "In each of three districts, which differ greatly, a thousand unrelated children "
    "are sampled. The board wants the odds ratio within a district, and each "
    "district's risk without a wood stove.": 2,
}


def _sets(rng: np.random.Generator) -> np.ndarray:
    """For each set of one case and three controls: is the case exposed, and how many controls are?"""
    while True:
        logits = rng.normal(-0.6, 1.2, rng.integers(45, 90))
        sets = np.c_[
            rng.binomial(1, special.expit(logits + 1.2)),
            rng.binomial(3, special.expit(logits)),
        ]
        if ((sets[:, 0] == 0) & (sets[:, 1] > 0)).any() and 2 < orl.common_odds_ratio(
            _as_strata(sets)
        ) < 7:
            return sets


def _as_strata(sets: np.ndarray) -> np.ndarray:
    return np.stack([sets, [1, 3] - sets], axis=1)


def _reports(rng: np.random.Generator) -> np.ndarray:
    """Published odds ratios with their limits, which differ by more than chance."""
    while True:
        errors = rng.uniform(0.1, 0.4, rng.integers(7, 12))
        logs = rng.normal(0.6, np.hypot(errors, 0.3))
        reports = np.exp(logs[:, None] + np.outer(errors, [0, -1.96, 1.96])).round(2)
        pooled = orl.meta_analysis(
            reports[:, 0], lower=reports[:, 1], upper=reports[:, 2]
        )
        if pooled.tau2 > 0.04 and pooled.lower > 1.2 and pooled.prediction_lower < 0.98:
            return reports


def draw(rng: np.random.Generator) -> dict[str, Any]:
    sizes = rng.integers(400, 700, 2)
    ill = np.rint(sizes * rng.uniform([0.33, 0.12], [0.42, 0.17])).astype(int)
    return {
        "sets": _sets(rng),
        "grades": rng.integers(
            [[50, 35, 25, 14], [110, 35, 14, 5]], [[80, 55, 40, 25], [160, 55, 25, 11]]
        ),
        "reports": _reports(rng),
        "cohort": np.c_[ill, sizes - ill],
        "accuracy": rng.uniform([0.85, 0.88], [0.95, 0.97]).round(2),
        "smoking": rng.uniform([0.45, 0.1, 1.5], [0.7, 0.35, 2.5]).round(2),
        "plan": [
            rng.integers(250, 600),
            rng.integers(20, 60),
            round(rng.uniform(0.02, 0.08), 3),
        ],
        "follow_up": str(rng.choice(list(FOLLOW_UPS))),
        "methods": coded_options(rng, list(METHODS)),
    }


def _severity_ratio(grades: np.ndarray) -> Any:
    rows, grade = (
        np.repeat(x.ravel(), grades.ravel()) for x in np.indices(grades.shape)
    )

    def fitted(link: str) -> float:
        model = OrderedModel(grade, 1.0 - rows[:, None], distr=link)
        return np.exp(model.fit(method="newton", disp=False).params[0])

    any_wheeze = np.c_[grades[:, 1:].sum(axis=1), grades[:, 0]]
    return value(
        fitted("logit"),
        (
            fitted("probit"),
            "That is from the default probit model, which gives no odds ratio.",
        ),
        (orl.odds_ratio(any_wheeze), "That cuts the scale once, at any wheeze."),
    )


def _literature(reports: np.ndarray) -> dict[str, Any]:
    estimates, lower, upper = reports.T

    def pooled(method: str, hartung_knapp: bool = True) -> Any:
        return orl.meta_analysis(
            estimates,
            lower=lower,
            upper=upper,
            method=method,
            hartung_knapp=hartung_knapp,
        )

    right = pooled("reml")
    return {
        "pooled_ratio": value(
            right.estimate,
            (pooled("fixed").estimate, "That is the fixed-effect estimate."),
            (
                np.exp(np.log(estimates).mean()),
                "That gives every study the same weight.",
            ),
        ),
        "prediction_lower": value(
            right.prediction_lower,
            (
                pooled("dersimonian-laird").prediction_lower,
                "That is with DerSimonian and Laird's τ².",
            ),
            (right.lower, "That is the limit for the mean, and not for a new study."),
            (
                pooled("reml", hartung_knapp=False).prediction_lower,
                "That is without Hartung and Knapp's error.",
            ),
        ),
    }


def answers(data: dict[str, Any]) -> dict[str, Any]:
    """Each answer, with what the usual mistakes give."""
    cohort = data["cohort"]
    sets = _as_strata(data["sets"])
    sensitivity, specificity = data["accuracy"]
    first, second, factor = data["smoking"]
    bias = (1 + first * (factor - 1)) / (1 + second * (factor - 1))
    ratio = orl.risk_ratio_interval(cohort)
    children, size, rho = data["plan"]

    def corrected(se: float, sp: float) -> float:
        return orl.correct_misclassification(
            cohort, sensitivity=se, specificity=sp
        ).estimate

    return {
        "matched_ratio": value(
            orl.common_odds_ratio(sets, method="conditional"),
            (orl.common_odds_ratio(sets), "That is the Mantel–Haenszel estimate."),
            (
                orl.common_odds_ratio(sets, method="unconditional"),
                "That fits a term for each set, which exaggerates.",
            ),
            (orl.odds_ratio(sets.sum(axis=0)), "That ignores the matching."),
        ),
        "severity_ratio": _severity_ratio(data["grades"]),
        **_literature(data["reports"]),
        "corrected_ratio": value(
            corrected(sensitivity, specificity),
            (
                corrected(specificity, sensitivity),
                "That swaps sensitivity and specificity.",
            ),
            (orl.odds_ratio(cohort), "That is not corrected."),
        ),
        "limit_e_value": value(
            orl.e_value(ratio.lower),
            (orl.e_value(ratio.estimate), "That is the E-value of the estimate."),
            (
                orl.e_value(orl.odds_ratio_interval(cohort).lower),
                "That is from the odds ratio, and wheeze is common.",
            ),
        ),
        "remaining_ratio": value(
            ratio.estimate / bias,
            (
                ratio.estimate / factor,
                "That would hold if only, and all, the homes with a stove smoked.",
            ),
            (orl.odds_ratio(cohort) / bias, "That starts from the odds ratio."),
        ),
        "villages": value(
            children * (1 + (size - 1) * rho) / size,
            (children / size, "That ignores the clustering."),
            (
                children * (1 + size * rho) / size,
                "The design effect has m − 1 in it, and not m.",
            ),
            (
                children * np.sqrt(1 + (size - 1) * rho) / size,
                "A sample size grows with the design effect, not its root.",
            ),
        ),
        "method": option(list(METHODS)[FOLLOW_UPS[data["follow_up"]]], METHODS),
    }


def facts(data: dict[str, Any]) -> dict[str, str]:
    """What the marker of the written answer needs besides."""
    estimates, lower, upper = data["reports"].T
    pooled = orl.meta_analysis(estimates, lower=lower, upper=upper, hartung_knapp=True)
    return {
        "the pooled mean's limits": f"{pooled.lower:.2f} to {pooled.upper:.2f}",
        "a new study's limits": f"{pooled.prediction_lower:.2f} to {pooled.prediction_upper:.2f}",
        "the cohort's odds ratio": f"{orl.odds_ratio(data['cohort']):.3f}",
        "its risk ratio": f"{orl.risk_ratio_interval(data['cohort'])}",
    }


def make_data(rng: np.random.Generator) -> dict[str, Any]:
    return fair_draw(rng, draw, answers)
