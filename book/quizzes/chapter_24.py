"""Logistic regression."""

import numpy as np
from scipy import special

from oddsratio_lib.questions import Choice, Number, Unfair


def signed(value: float, decimals: int = 3) -> str:
    """With a true minus sign."""
    return f"{value:.{decimals}f}".replace("-", "−")


def limit_for_several_units(rng: np.random.Generator) -> Number:
    term, unit, units, outcome, sizes, slopes = [
        ("age", "year", "years", "a fall", (5, 10, 15), (0.035, 0.08)),
        ("systolic pressure", "mmHg", "mmHg", "a stroke", (10, 20, 30), (0.015, 0.04)),
        ("waist size", "cm", "cm", "diabetes", (5, 10, 20), (0.03, 0.07)),
    ][rng.integers(3)]
    k, beta = rng.choice(sizes), round(rng.uniform(*slopes), 4)
    error = round(beta / rng.uniform(2.2, 4.5), 4)
    log_limit = k * (beta + 1.96 * error)
    return Number(
        f"""A made-up cohort study fits a logistic regression for {outcome}. The coefficient of
        {term} is {beta:.4f} for one {unit}, with a standard error of {error:.4f}. Find Wald's upper
        95% limit for the odds ratio of {k} {units} more. Use z = 1.96.""",
        np.exp(log_limit),
        [
            (np.exp(beta + 1.96 * error), f"That is the limit for one {unit}."),
            (
                np.exp(k * beta + 1.96 * error),
                f"The standard error must be multiplied by {k} too.",
            ),
            (
                k * np.exp(beta + 1.96 * error),
                f"Raise the limit to the power {k}. Do not multiply it by {k}.",
            ),
            (log_limit, "That is still on the log scale."),
        ],
        f"It is exp({k} × ({beta:.4f} + 1.96 × {error:.4f})) = {np.exp(log_limit):.4g}.",
    )


def fitted_risk(rng: np.random.Generator) -> Number:
    start, smoking, year = rng.uniform([-5.2, 0.4, 0.03], [-3.8, 1.1, 0.055]).round(3)
    age = rng.integers(45, 76)
    log_odds = start + smoking + year * age
    if not -2 < log_odds < -0.1:
        raise Unfair("the risk is implausibly high, or too near the odds")
    return Number(
        f"""A made-up cohort study fits a logistic regression for heart disease within twenty years.
        The intercept is {signed(start)}. The coefficient of smoking (1 for yes, 0 for no) is
        {smoking:.3f}, and that of age in years is {year:.3f}. Find the fitted risk of a smoker aged
        {age}, as a proportion.""",
        special.expit(log_odds),
        [
            (np.exp(log_odds), "That is the odds. A risk is odds/(1 + odds)."),
            (special.expit(log_odds - smoking), "That is for a non-smoker."),
            (special.expit(-log_odds), "That is the chance of escaping the disease."),
        ],
        f"""The log odds is {signed(start)} + {smoking:.3f} + {age} × {year:.3f} =
        {signed(log_odds)}, so the odds is {np.exp(log_odds):.4f}. The risk is
        {np.exp(log_odds):.4f} / {1 + np.exp(log_odds):.4f} = {special.expit(log_odds):.4g}.""",
    )


def two_exposures(rng: np.random.Generator) -> tuple[str, float, float, float]:
    """A story, and the coefficients of two exposures and of their product."""
    dust, smoking = rng.uniform([0.4, 0.7], [1.2, 1.6]).round(3)
    product = round(rng.choice([-1, 1]) * rng.uniform(0.15, 0.6), 3)
    story = f"""A made-up case-control study of a rare cancer fits a logistic regression. Work with
    dust and smoking are each coded 1 for yes and 0 for no. The coefficients are {dust:.3f} for
    dust, {smoking:.3f} for smoking, and {signed(product)} for their product."""
    return story, dust, smoking, product


def odds_ratio_with_a_product_term(rng: np.random.Generator) -> Number:
    story, dust, smoking, product = two_exposures(rng)
    asked, own, among, others = [
        ("dust", dust, "smokers", "non-smokers"),
        (
            "smoking",
            smoking,
            "those who work with dust",
            "those who do not work with dust",
        ),
    ][rng.integers(2)]
    return Number(
        f"{story} Find the odds ratio for {asked} among {among}.",
        np.exp(own + product),
        [
            (np.exp(own), f"That is the odds ratio among {others}."),
            (np.exp(product), "That is the ratio of the two groups' odds ratios."),
            (
                np.exp(dust + smoking + product),
                "That is for both exposures against neither.",
            ),
            (
                np.exp(own) + np.exp(product),
                "Coefficients add, but odds ratios multiply.",
            ),
        ],
        f"""Add the product's coefficient to that of {asked}, which gives {signed(own + product)}.
        The odds ratio is exp({signed(own + product)}) = {np.exp(own + product):.4g}.""",
    )


def additive_interaction(rng: np.random.Generator) -> Number:
    story, *betas = two_exposures(rng)
    dust, smoking, product = np.exp(betas)
    both = dust * smoking * product
    reri = both - dust - smoking + 1
    if reri < both / 4:
        raise Unfair("rounding on the way would spoil so small a difference")
    return Number(
        f"{story} Find the relative excess risk due to interaction (RERI).",
        reri,
        [
            (reri - 1, "That forgets to add 1. Each excess is an odds ratio less 1."),
            (
                product - dust - smoking + 1,
                "The product term is not the odds ratio for both. That takes all three terms.",
            ),
            (product, "That is the interaction on the multiplicative scale."),
            (
                dust * smoking - dust - smoking + 1,
                "That leaves the product term out of the odds ratio for both.",
            ),
        ],
        f"""The odds ratios are {dust:.3f} for dust alone, {smoking:.3f} for smoking alone, and
        exp({sum(betas):.3f}) = {both:.3f} for both. The RERI is {both:.3f} − {dust:.3f} −
        {smoking:.3f} + 1 = {reri:.4g}.""",
    )


def what_is_wrong_with_the_fit(rng: np.random.Generator) -> Choice:
    subjects = rng.integers(700, 1500)
    events, terms, lacking = rng.integers(120, 190), rng.integers(4, 8), 0
    beta = rng.uniform(0.6, 1.2)
    error, exposure = beta / rng.uniform(2.2, 3), "a gene variant (1 for yes, 0 for no)"
    faults = {
        "separation": "Separation: the estimate is really infinite",
        "units": "The exposure is in a unit that is far too large",
        "terms": "There are too many coefficients for the events",
        "missing": "Subjects with missing values have been dropped",
    }
    denials = {
        "separation": "That gives a huge coefficient with a far larger standard error.",
        "units": "That gives a measurement a huge coefficient, with a modest error beside it.",
        "terms": "There are more than ten events for each coefficient.",
        "missing": "The fit used every subject.",
    }
    match fault := str(rng.choice(list(faults))):
        case "separation":
            beta, error = rng.uniform(17, 24), rng.uniform(2000, 9000)
            why = "A huge coefficient with a far larger standard error is the mark of separation."
        case "units":
            beta = rng.uniform(14, 30)
            error, exposure = (
                beta / rng.uniform(3, 5),
                "the length of the thigh bone in metres",
            )
            why = "The error is modest beside the coefficient, which is for a whole metre of bone."
        case "terms":
            events, terms = rng.integers(28, 50), rng.integers(14, 22)
            why = f"The rough guide lets {events} events bear about {events / 10:.0f} coefficients."
        case _:
            lacking = rng.integers(90, 200)
            why = f"The fit lacks {lacking} subjects. It silently drops anyone with a gap in a term."
    return Choice(
        f"""A made-up cohort has {subjects} subjects. A logistic regression for hip fracture reports
        {subjects - lacking} observations, {events} events, and {terms} coefficients besides the
        intercept. The exposure is {exposure}. Its coefficient is {beta:.2f}, with a standard error
        of {error:.2f}. Which fault do these figures point to?""",
        faults[fault],
        [(text, denials[name]) for name, text in faults.items() if name != fault],
        why,
    )


def keep_or_drop_a_term(rng: np.random.Generator) -> Choice:
    exposure, outcome, cause, effect = [
        ("night work", "diabetes", "schooling", "later weight gain"),
        ("air pollution", "heart disease", "income", "later blood pressure"),
        ("heavy drinking", "stroke", "social class", "later blood pressure"),
    ][rng.integers(3)]
    confounds, small = rng.random(2) < 0.5
    pvalue = rng.uniform(0.002, 0.03) if small else rng.uniform(0.15, 0.6)
    by_cause = "Include it, because it is a common cause"
    by_path = "Leave it out, because the exposure affects it"
    by_p = (
        "Include it, because its P value is small"
        if small
        else "Leave it out, because its P value is large"
    )
    if confounds:
        story = (
            f"{cause.capitalize()} is thought to affect both {exposure} and {outcome}."
        )
        right, wrong = (
            by_cause,
            (by_path, "It comes before the exposure, and affects it."),
        )
        why = "A common cause of exposure and outcome is a confounder, whatever its P value."
    else:
        story = f"{exposure.capitalize()} is thought to affect {effect}, which affects {outcome}."
        right, wrong = (
            by_path,
            (by_cause, "It follows the exposure, and is no cause of it."),
        )
        why = "To hold it fixed would remove part of the effect, whatever its P value."
    return Choice(
        f"""A made-up cohort study wants the whole effect of {exposure} on {outcome}. {story} When
        {cause if confounds else effect} is added to the logistic regression, its own P value is
        {pvalue:.3f}. What should be done with that term, and why?""",
        right,
        [
            wrong,
            (by_p, "A P value cannot tell a confounder from a step on the way."),
            (
                "Let a stepwise search decide, because it is objective",
                "It chooses by P values, and the printed limits take no account of the search.",
            ),
        ],
        why,
    )


QUESTIONS = [
    limit_for_several_units,
    fitted_risk,
    odds_ratio_with_a_product_term,
    additive_interaction,
    what_is_wrong_with_the_fit,
    keep_or_drop_a_term,
]
