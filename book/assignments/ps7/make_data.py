"""One student's data for assignment 7."""

import itertools
import warnings
from typing import Any

import numpy as np
import statsmodels.api as sm
from scipy import special

import oddsratio_lib as orl
from oddsratio_lib.course.checks import coded_options, fair_draw, option, value


def _cohort(rng: np.random.Generator) -> np.ndarray:
    """Four bands of housing, in which worse housing means more wood stoves and more wheeze."""
    while True:
        children = rng.integers(150, 420, 4)
        wood = rng.binomial(children, [0.2, 0.4, 0.6, 0.8])
        sizes = np.c_[wood, children - wood]
        logits = np.add.outer([-2.3, -1.8, -1.3, -0.8], [rng.uniform(0.6, 1), 0])
        ill = rng.binomial(sizes, special.expit(logits))
        tables = np.stack([ill, sizes - ill], axis=-1)
        if tables.min() >= 5 and orl.odds_ratio(tables).min() > 1.2:
            within = orl.common_odds_ratio_interval(tables)
            if (
                1.3 * within.estimate < orl.odds_ratio(tables.sum(axis=0))
                and within.lower > 1.3
            ):
                return tables


def _arrows(rng: np.random.Generator) -> list[list[str]]:
    """Two back-door paths, a mediator and a collider, under shuffled names."""
    confounder, on_the_way, mediator, collider = map(str, rng.permutation(list("ABCD")))
    arrows = [[confounder, "stove"], [confounder, "wheeze"]]
    arrows += [["U", "stove"], ["U", on_the_way], [on_the_way, "wheeze"]]
    arrows += [["stove", mediator], [mediator, "wheeze"], ["stove", "wheeze"]]
    arrows += [["stove", collider], ["wheeze", collider]]
    return [arrows[place] for place in rng.permutation(len(arrows))]


def _pairs() -> list[str]:
    return [" and ".join(pair) for pair in itertools.combinations("ABCD", 2)]


def _fit(
    x: np.ndarray, events: np.ndarray, sizes: Any = 1
) -> tuple[np.ndarray, np.ndarray]:
    """Logistic coefficients and their standard errors."""
    b = np.zeros(x.shape[1])
    for _ in range(20):
        p = special.expit(x @ b)
        information = x.T * (sizes * p * (1 - p)) @ x
        b += np.linalg.solve(information, x.T @ (events - sizes * p))
    return b, np.sqrt(np.diag(np.linalg.inv(information)))


def draw(rng: np.random.Generator) -> dict[str, Any]:
    terms = ["Intercept", "wood", "smoker", "wood:smoker", "traffic"]
    coefficients = rng.uniform([-1.8, 0.6, 0.5, -0.2, 0.04], [-0.9, 1, 0.9, 0.3, 0.1])
    return {
        "cohort": _cohort(rng),
        "arrows": _arrows(rng),
        "pairs": coded_options(rng, _pairs()),
        "coefficients": dict(zip(terms, coefficients.round(4), strict=True)),
        "vehicles": 1000 * rng.integers(4, 13),
        "village": rng.integers([5, 12, 50], [12, 30, 110]),
        "left_out": np.sort(
            rng.choice(len(orl.datasets.records("nhefs")), 300, replace=False)
        ),
    }


def _adjust_for(arrows: np.ndarray) -> Any:
    causes = {x for x, y in arrows if y == "wheeze"}
    effects = {y for x, y in arrows if x == "stove"} - {"wheeze"}
    (mediator,) = effects & causes
    (collider,) = effects - causes
    verdicts = {
        pair: f"{collider} is a collider: adjusting for it opens a path."
        if collider in pair
        else f"{mediator} is a mediator: adjusting for it removes part of the effect."
        for pair in _pairs()
    }
    return option(" and ".join(sorted(causes - effects - {"stove"})), verdicts)


def _regression(cohort: np.ndarray) -> dict[str, Any]:
    wood = np.tile([1, 0], 4)
    band = np.repeat(range(4), 2)
    counts = cohort[..., 0].ravel(), cohort.sum(axis=-1).ravel()
    (slope, *_), (error, *_) = _fit(np.c_[wood, np.eye(4)[band]], *counts)
    (straight, *_), _ = _fit(np.c_[wood, np.ones(8), band], *counts)
    profile = orl.likelihood_interval(cohort, method="lr", likelihood="unconditional")
    crude = orl.odds_ratio_interval(cohort.sum(axis=0), method="profile")
    by_hand = orl.common_odds_ratio_interval(cohort)
    unadjusted = "That is not adjusted for housing."
    not_fitted = "That is from Mantel and Haenszel's method, and not the regression."
    return {
        "adjusted_ratio": value(
            np.exp(slope),
            (np.exp(straight), "That fits the band as a number. Use C(band)."),
            (by_hand.estimate, not_fitted),
            (crude.estimate, unadjusted),
        ),
        "adjusted_lower": value(
            profile.lower,
            (
                np.exp(slope - 1.96 * error),
                "That is Wald's limit. Report the profile limit.",
            ),
            (by_hand.lower, not_fitted),
            (crude.lower, unadjusted),
        ),
    }


def _report(coefficients: dict[str, float], vehicles: int) -> dict[str, Any]:
    _, wood, smoker, product, traffic = np.exp(list(coefficients.values()))
    both = wood * smoker * product
    no_product = "That leaves out the product term."
    return {
        "traffic_ratio": value(
            traffic ** (vehicles / 1000),
            (
                1 + (traffic - 1) * vehicles / 1000,
                "Odds ratios multiply. It is their logs that add.",
            ),
        ),
        "smokers_ratio": value(
            wood * product,
            (wood, no_product),
            (both, "That compares both exposures with neither."),
        ),
        "reri": value(
            both - wood - smoker + 1,
            (wood * smoker - wood - smoker + 1, no_product),
            (
                wood * product - wood - smoker + 1,
                "The odds ratio for both needs all three coefficients.",
            ),
        ),
    }


def _fire_limit(a: int, c: int, d: int) -> Any:
    table = [[a, 0], [c, d]]
    model = sm.GLM(np.array(table), [[1, 1], [1, 0]], family=sm.families.Binomial())

    def lower(method: str) -> float:
        return orl.odds_ratio_interval(table, method=method).lower

    with warnings.catch_warnings(action="ignore"):  # of the zero cell
        firth = orl.firth_odds_ratio_table(model)["x1"].lower
        return value(
            lower("profile"),
            (
                lower("exact"),
                "That is the exact limit, which conditions on the margins.",
            ),
            (firth, "That is Firth's limit, which has a penalty."),
            (lower("haldane"), "That adds ½ to each cell, and takes Wald's limit."),
        )


def _risks(cohort: np.ndarray) -> dict[str, Any]:
    def standardised(measure: str, standard: str = "total") -> float:
        return orl.standardised_interval(
            cohort, measure=measure, standard=standard
        ).estimate

    fitted = orl.fitted_table(
        cohort, psi=orl.common_odds_ratio(cohort, method="unconditional")
    )
    gaps = -np.diff(fitted[:, :, 0] / fitted.sum(axis=2)).ravel()
    common = orl.common_risk_ratio_interval(cohort).estimate
    crude = orl.risk_ratio(cohort.sum(axis=0))
    exposed = cohort[:, 0, 0].sum() / cohort[:, :, 0].sum()
    among_exposed = 1 - 1 / standardised("risk ratio", "exposed")
    return {
        "risk_ratio": value(
            common,
            (standardised("risk ratio"), "That is the standardised risk ratio."),
            (crude, "That is the crude risk ratio."),
        ),
        "standardised_difference": value(
            standardised("risk difference"),
            (
                standardised("risk difference", "exposed"),
                "That is for the homes with a wood stove.",
            ),
            (
                orl.common_risk_difference_interval(cohort).estimate,
                "That is the Mantel–Haenszel difference.",
            ),
            also=[np.average(gaps, weights=cohort.sum(axis=(1, 2)))],
        ),
        "avoidable_share": value(
            exposed * among_exposed,
            (among_exposed, "That is a share of the exposed cases, and not of all."),
            (exposed * (1 - 1 / crude), "That is from the crude risk ratio."),
            (exposed * (1 - 1 / common), "That assumes one risk ratio in every band."),
        ),
    }


def _exercise_ratio(left_out: np.ndarray) -> Any:
    people = orl.datasets.records("nhefs").drop(index=left_out)
    died = people["died"].to_numpy()
    levels = np.eye(3)[people["exercise"]]
    others = people[["female", "age"]].to_numpy()
    (much, some, little, *_), _ = _fit(np.c_[levels, others], died)
    (_, crude_some, crude_little), _ = _fit(levels, died)
    (slope, *_), _ = _fit(np.c_[people["exercise"], others, np.ones(len(died))], died)
    return value(
        np.exp(little - some),
        (
            np.exp(little - much),
            "That is against much exercise, the default reference.",
        ),
        (np.exp(slope), "That fits exercise as a number. Use C(exercise)."),
        (np.exp(crude_little - crude_some), "That is not adjusted for sex and age."),
    )


def answers(data: dict[str, Any]) -> dict[str, Any]:
    """Each answer, with what the usual mistakes give."""
    return {
        "adjust_for": _adjust_for(data["arrows"]),
        **_regression(data["cohort"]),
        **_report(data["coefficients"], data["vehicles"]),
        "fire_limit": _fire_limit(*data["village"]),
        **_risks(data["cohort"]),
        "exercise_ratio": _exercise_ratio(data["left_out"]),
    }


def facts(data: dict[str, Any]) -> dict[str, str]:
    """What the marker of the written answers needs besides."""
    cohort = data["cohort"]
    profile = orl.likelihood_interval(cohort, method="lr", likelihood="unconditional")
    return {
        "crude odds ratio": f"{orl.odds_ratio(cohort.sum(axis=0)):.3f}",
        "adjusted odds ratio": f"{profile}",
        "adjusted risk ratio": f"{orl.common_risk_ratio_interval(cohort)}",
        "adjusted difference": f"{orl.standardised_interval(cohort, measure='risk difference')}",
    }


def make_data(rng: np.random.Generator) -> dict[str, Any]:
    return fair_draw(rng, draw, answers)
