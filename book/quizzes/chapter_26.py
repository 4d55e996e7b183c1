"""Matched sets and ordered categories."""

import numpy as np

import oddsratio_lib as orl
from oddsratio_lib.questions import Choice, Number, Unfair


def odds_ratio_in_matched_sets(rng: np.random.Generator) -> Number:
    controls = int(rng.integers(2, 5))
    b, c = int(rng.integers(14, 46)), int(rng.integers(12, 36))
    unexposed = int(rng.integers(90, 200))
    sets = b + c + unexposed
    tables = b * [[[1, 0], [0, controls]]] + c * [[[0, 1], [1, controls - 1]]]
    if b * controls / c > 8:
        raise Unfair("too strong an association for a rare exposure")
    return Number(
        f"""A study matched each of {sets} people with bladder cancer to {controls} controls. In
        {b} sets only the case had worked with dyes. In {c} sets just one control had, and the case
        had not. In the other {unexposed} sets nobody had. Find the conditional estimate of the odds
        ratio for work with dyes.""",
        orl.common_odds_ratio(tables, method="conditional"),
        [
            (
                b / c,
                "That is the rule for pairs. Here several controls could be the exposed one.",
            ),
            (
                b * (controls + 1) / c,
                "That counts the whole set. Only the unexposed members have baseline odds.",
            ),
            (
                b * (sets * controls - c) / (c * (sets - b)),
                "That pools the cases and the controls, and ignores the sets.",
            ),
        ],
        f"""With one exposed member, the chance that it is the case is ψ/(ψ + {controls}). Set
        that equal to {b}/{b + c}. Then ψ = {controls} × {b}/{c} = {controls * b / c:.4g}.""",
    )


def trend_statistic(rng: np.random.Generator) -> Number:
    scores = np.arange(3)
    sizes = 10 * np.array(
        [rng.integers(20, 40), rng.integers(12, 25), rng.integers(6, 14)]
    )
    risks = rng.uniform(0.08, 0.2) + rng.uniform(0.03, 0.08) * scores
    ill = rng.binomial(sizes, risks)
    table = orl.Table(
        np.transpose([ill, sizes - ill]),
        rows=("never", "sometimes", "daily"),
        columns=("back pain", "no pain"),
    )
    mean, risk = sizes @ scores / sizes.sum(), ill.sum() / sizes.sum()
    excess, squares = ill @ (scores - mean), sizes @ (scores - mean) ** 2
    variance = risk * (1 - risk) * squares
    if excess < 12:
        raise Unfair("rounding the mean score would move so small an excess too far")
    return Number(
        f"""A survey asked {sizes.sum()} workers how often they lift heavy loads. Score the rows of
        the table 0, 1 and 2. The mean score of all the workers is {mean:.4f}, and their squared
        distances from it add up to {squares:.1f}. Find the Cochran–Armitage chi-squared statistic
        for a trend in back pain.""",
        orl.trend_test(table, scores=scores).statistic,
        [
            (excess / np.sqrt(variance), "That is z. Square it."),
            (
                excess**2 / (risk * squares),
                "The variance has both p and 1 − p as factors.",
            ),
            (excess / variance, "Square the excess U before you divide."),
        ],
        f"""The {ill.sum()} with pain have scores that total {ill @ scores}, so U = {ill @ scores} −
        {ill.sum()} × {mean:.4f} = {excess:.3f}. With p = {risk:.4f}, I = p(1 − p) × {squares:.1f} =
        {variance:.3f}. So U²/I = {excess**2 / variance:.4g}.""",
        data=table,
    )


def which_regression(rng: np.random.Generator) -> Choice:
    n, controls = rng.integers(80, 300), rng.integers(2, 5)
    conditional = "Conditional logistic regression, with a set for each case"
    ordinary = "Ordinary logistic regression, with terms for age and sex"
    ordered = "A proportional odds model, with a term for the exposure"
    crude = (
        "The odds ratio of one 2×2 table, pooled over everyone",
        "Pooling ignores the matching, which biases the odds ratio.",
    )
    no_order = ordered, "The outcome is case or control. It has no ordered grades."
    match rng.choice(["neighbours", "frequency", "grades"]):
        case "neighbours":
            story = f"""Each of {n} people with Legionnaires' disease was matched with {controls}
            neighbours of the same age and sex. The exposure is the use of a hot tub."""
            right, why = (
                conditional,
                "Each case has its own controls, so compare within sets.",
            )
            wrong = [
                (ordinary, "Those terms cannot capture what neighbours share."),
                no_order,
                crude,
            ]
        case "frequency":
            story = f"""A study took {n} people with a hip fracture. It drew {n * controls} controls
            to fill the same broad groups of age and sex. No control belongs to a particular case.
            The exposure is the use of sleeping pills."""
            right = ordinary
            why = (
                "This is frequency matching, so enter the matching variables as terms."
            )
            wrong = [
                (conditional, "No case has a set of controls of its own."),
                no_order,
                crude,
            ]
        case _:
            story = f"""A trial randomised {2 * n} patients with a stroke to a drug or a placebo, which
            is the exposure. At {30 * controls} days each was graded as well, mildly disabled,
            severely disabled or dead."""
            right, why = (
                ordered,
                "The groups are independent, and the outcome has ordered grades.",
            )
            wrong = [
                (conditional, "Nobody was matched, so there are no sets."),
                (
                    ordinary,
                    "That needs a yes-or-no outcome, and so throws away grades.",
                ),
                (crude[0], "One cut of the scale throws away the other grades."),
            ]
    return Choice(f"{story} Which analysis suits the study best?", right, wrong, why)


QUESTIONS = [odds_ratio_in_matched_sets, trend_statistic, which_regression]
