"""One student's data for assignment 5."""

from typing import Any

import numpy as np
from scipy import stats

import oddsratio_lib as orl
from oddsratio_lib.course.checks import coded_options, fair_draw, option, value

#: Each option, and what to tell a student who picks it wrongly.
METHODS = {
    "the conditional score interval": (
        "That inverts the Mantel–Haenszel test, and has no guarantee or correction "
        "for skewness."
    ),
    "the conditional corrected score interval": "That evens out the tails on average, and needs the sums over possible tables.",
    "the exact conditional interval": "That guarantees each tail, and so errs less often than 2.5% on average.",
    "the unconditional adjusted signed root interval": "That approximates the posterior with flat priors on the baselines.",
    "the unconditional r* interval": "That imitates the conditional limits from fitted baselines.",
    "the unconditional score interval, under the half rule": "Adding halves changes the data, and meets none of these requests.",
}
#: Each case, and the place of its right option.
REQUESTS = {
    "A journal will print the Mantel-Haenszel test, with no continuity "
    "correction. The 95% interval must exclude 1 when, and only when, that test "
    "rejects at 5%.": 0,
    "A regulator has three very small flocks. It insists that neither tail of the"
    " 95% interval can exceed 2.5%, whatever the true odds ratio and baselines.": 2,
    "A farmers' union has forty small pens, whose total of treated cures has a "
    "skewed distribution. No baseline is to be fitted, and each tail should "
    "average as near to 2.5% as possible.": 1,
    "An economist has five large flocks. She wants the central 95% of the "
    "posterior, or a close approximation, with flat priors on the log odds ratio "
    "and on every baseline log odds.": 3,
    "A laboratory has ten flocks of moderate size, and a program that fits "
    "baselines but cannot sum over possible tables. It wants limits as near as "
    "possible to the conditional ones.": 4,
}


def _trial(rng: np.random.Generator, worthwhile: float) -> np.ndarray:
    """Five ordinary flocks, one with a zero cell and one with no cures."""
    while True:
        sizes = rng.integers(7, 17, (7, 2))
        odds = rng.uniform(0.15, 0.6, (7, 1)) * [rng.uniform(3, 5), 1]
        cures = rng.binomial(sizes, odds / (1 + odds))
        cures[5:] = [[rng.integers(2, 5), 0], [0, 0]]
        tables = np.stack([cures, sizes - cures], axis=-1)
        information = orl.conditional_distribution(
            tables, psi=worthwhile
        ).variance.sum()
        if not (tables[:5].all() and 4.5 < information < 12):
            continue
        right, plain = (
            orl.likelihood_interval(tables, method=method, level=0.9)
            for method in ("corrected-score", "score")
        )
        # The benefit is clear, and leaving out the correction changes the marked digits.
        clear = right.lower > 1.1 * worthwhile and right.estimate < 7
        if clear and right.upper > 1.005 * plain.upper:
            return tables[[0, *rng.permutation(np.arange(1, 7))]]


def _deviates(cures: np.ndarray, psi: float) -> np.ndarray:
    """The size of each study's score statistic at the truth: conditional, then unconditional."""
    studies = np.stack([cures, 2 - cures], axis=-1)
    total = cures[..., 0].sum(axis=1)
    corner = orl.conditional_distribution(studies, psi=psi)
    fitted = orl.fitted_table(studies, psi=psi)
    with np.errstate(divide="ignore"):
        v = 1 / (1 / fitted).sum(axis=(2, 3))
    moments = [(corner.mean, corner.variance), (fitted[..., 0, 0], v)]
    return np.abs([(total - m.sum(axis=1)) / s.sum(axis=1) ** 0.5 for m, s in moments])


def _bias_and_information(trial: np.ndarray, psi: float) -> tuple[float, float]:
    """Of the profile score."""
    fitted = orl.fitted_table(trial[trial.sum(axis=1).all(axis=1)], psi=psi)
    p1, p2 = (fitted[:, :, 0] / fitted.sum(axis=2)).T
    v1, v2 = (fitted.prod(axis=2) / fitted.sum(axis=2)).T
    v = 1 / (1 / v1 + 1 / v2)
    return (v * (p1 - p2) / (v1 + v2)).sum(), v.sum()


def _simulation(rng: np.random.Generator) -> dict[str, Any]:
    """Studies with many tiny strata, in none of which coverage turns on how z is rounded."""
    while True:
        psi, pens = round(rng.uniform(3.5, 5), 2), rng.integers(24, 33)
        odds = np.linspace(0.2, 1, pens)[:, None] * [psi, 1]
        cures = rng.binomial(2, odds / (1 + odds), (rng.integers(300, 500), pens, 2))
        deviates = _deviates(cures, psi)
        clear = (abs(deviates - 1.96) > 0.002).all(axis=0)
        conditional, unconditional = (deviates[:, clear] < 1.96).mean(axis=1)
        if 0.93 < conditional < 0.97 and 0.7 < unconditional < conditional - 0.04:
            return {"true_psi": psi, "simulated_cures": cures[clear]}


def draw(rng: np.random.Generator) -> dict[str, Any]:
    worthwhile = round(rng.uniform(1.2, 1.6), 2)
    control_only = rng.integers(6, 16)
    return {
        "worthwhile": worthwhile,
        "twins": [round(control_only * rng.uniform(2.3, 3.2)), control_only],
        "trial": _trial(rng, worthwhile),
        "pens": {
            "u": rng.integers(5, 40),
            "g": rng.integers(2, 8),
            "w": rng.integers(5, 40),
            "h": rng.integers(3, 9),
        },
        **_simulation(rng),
        "request": str(rng.choice(list(REQUESTS))),
        "methods": coded_options(rng, list(METHODS)),
    }


def answers(data: dict[str, Any]) -> dict[str, Any]:
    """Each answer, with what the usual mistakes give."""
    trial = data["trial"]
    psi = data["worthwhile"]
    corner = orl.conditional_distribution(trial, psi=psi)
    fitted = orl.fitted_table(trial, psi=psi)
    bias, information = _bias_and_information(trial, psi)
    top, conditional, by_hand = (
        orl.common_odds_ratio(trial, method=x)
        for x in ("unconditional", "conditional", "mantel-haenszel")
    )
    b, c = data["twins"]
    peak, here = stats.binom.logpmf(b, b + c, [b / (b + c), psi / (1 + psi)])
    root = -np.sqrt(2 * (peak - here))
    companion = (c * psi - b) / (1 + psi) * np.sqrt(1 / b + 1 / c)
    hits = _deviates(data["simulated_cures"], data["true_psi"]) < 1.96
    better, worse = hits.mean(axis=1)
    errors = hits.std(axis=1) / np.sqrt(hits.shape[1])

    # A sentence that two answers share is one mistake, which costs marks once.
    profile = "That is from the profile likelihood, and not the conditional one."
    wrong_interval = "That is for the conditional interval."

    def limit(end: str) -> Any:
        def by(method: str, **options: str) -> float:
            found = orl.likelihood_interval(trial, method=method, level=0.9, **options)
            return getattr(found, end)

        return value(
            by("corrected-score"),
            (by("score"), "That leaves out the correction for skewness."),
            (by("wald"), "That is Wald's limit."),
            (by("corrected-score", likelihood="unconditional"), profile),
        )

    return {
        "twins_root": value(
            root,
            (-root, "That root falls as θ rises."),
            (root / 2**0.5, "Double the drop before taking its root."),
        ),
        "twins_area": value(
            stats.norm.cdf(root) + stats.norm.pdf(root) * (1 / root - 1 / companion),
            (stats.norm.cdf(root), "That leaves out the adjustment."),
        ),
        "trial_score": value(
            (trial[:, 0, 0] - corner.mean).sum(),
            ((trial - fitted)[:, 0, 0].sum(), profile),
        ),
        "trial_information": value(
            corner.variance.sum(),
            (
                orl.conditional_distribution(trial).variance.sum(),
                "That is at an odds ratio of 1.",
            ),
            (information, profile),
        ),
        "trial_lower": limit("lower"),
        "trial_upper": limit("upper"),
        "first_baseline": value(
            fitted[0, 1, 0] / fitted[0, 1, 1],
            (
                trial[0, 1, 0] / trial[0, 1, 1],
                "That is the controls' observed odds, which ignores ψ.",
            ),
        ),
        "score_bias": value(bias, (-bias, "That has the wrong sign.")),
        "predicted_shift": value(
            np.divide(*_bias_and_information(trial, top)),
            (bias / information, "That is at ψ₀, and not at the estimate."),
        ),
        "actual_shift": value(
            np.log(top / conditional),
            (
                np.log(top / by_hand),
                "That uses the Mantel–Haenszel estimate for the conditional one.",
            ),
            (top - conditional, "That is a difference in ψ, and not in its log."),
        ),
        "fitted_coverage": value(worse, (better, wrong_interval)),
        "coverage_error": value(errors[1], (errors[0], wrong_interval)),
        "coverage_gain": value(
            better - worse, (worse - better, "That subtracts the other way round.")
        ),
        "gain_error": value(
            stats.sem(1.0 * hits[0] - hits[1], ddof=0),
            (np.hypot(*errors), "That treats the two coverages as independent."),
        ),
        "method": option(list(METHODS)[REQUESTS[data["request"]]], METHODS),
    }


def make_data(rng: np.random.Generator) -> dict[str, Any]:
    return fair_draw(rng, draw, answers)
