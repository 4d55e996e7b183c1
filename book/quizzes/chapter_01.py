"""Two independent groups."""

import numpy as np

import oddsratio_lib as orl
from oddsratio_lib.questions import Choice, Number


def trial(rng: np.random.Generator) -> orl.Table:
    """Unequal groups and a common outcome, so that the measures differ."""
    n1, n2 = rng.integers(80, 400, 2)
    a, c = round(n1 * rng.uniform(0.12, 0.45)), round(n2 * rng.uniform(0.25, 0.6))
    counts = [[a, n1 - a], [c, n2 - c]]
    return orl.Table(counts, rows=("new", "usual"), columns=("relapsed", "did not"))


def risk_ratio(rng: np.random.Generator) -> Number:
    table = trial(rng)
    (a, b), (c, d) = np.array(table)
    ratio = orl.risk_ratio(table)
    return Number(
        f"""In a trial, {a} of {a + b} patients relapsed on a new treatment, and {c} of {c + d} on
        the usual one. Find the risk ratio, for new against usual.""",
        ratio,
        [
            (
                orl.odds_ratio(table),
                "That is the odds ratio. A risk is events over the total.",
            ),
            (1 / ratio, "That is inverted. The new treatment's risk goes on top."),
            (a / c, "That compares the counts, and forgets the groups' sizes."),
        ],
        f"({a}/{a + b}) / ({c}/{c + d}) = {a / (a + b) / (c / (c + d)):.4g}.",
    )


def woolf_limit(rng: np.random.Generator) -> Number:
    table = trial(rng)
    (a, b), (c, d) = np.array(table)
    psi, error = a * d / (b * c), np.sqrt(1 / a + 1 / b + 1 / c + 1 / d)
    return Number(
        """The table shows a trial. Find Woolf's upper 95% limit for the odds ratio of relapse, for
        new against usual treatment. Use z = 1.96.""",
        orl.odds_ratio_interval(table, method="woolf").upper,
        [
            (
                psi + 1.96 * error,
                "Add 1.96 standard errors to the log, not to the ratio.",
            ),
            (
                psi * np.exp(1.96 * error**2),
                "That uses the variance. Take its square root.",
            ),
            (psi * np.exp(error), "That is one standard error away. It takes 1.96."),
        ],
        f"""The odds ratio is {psi:.4f}, and the standard error of its log is the root of 1/{a} +
        1/{b} + 1/{c} + 1/{d}, or {error:.4f}. So the limit is {psi:.4f} × exp(1.96 × {error:.4f})
        = {psi * np.exp(1.96 * error):.4g}.""",
        data=table,
    )


def what_to_report(rng: np.random.Generator) -> Choice:
    n1, n2 = rng.integers(60, 300, 2)
    a, c = rng.integers(15, 45, 2)
    risks = "Both risks, and their difference or ratio with a score interval"
    exact = "The odds ratio, with its exact interval to decide the conclusion"
    wald = (
        "The difference of the two proportions, with a Wald interval",
        "Wald's interval for a difference covers too rarely. It is for a check by hand.",
    )
    match rng.choice(["cohort", "case-control", "sparse"], p=[0.5, 0.3, 0.2]):
        case "cohort":
            story = f"""A study followed {n1} night workers and {n2} day workers for five years.
            Diabetes developed in {a} and in {c}."""
            right, why = (
                risks,
                "This is a cohort with ample counts, so it measures risks.",
            )
            wrong = exact, "The design gives risks, and no expected count is near 1."
        case "case-control":
            story = f"""A study chose {n1} people with diabetes and {n2} without. Of these, {a} and
            {c} had worked at night."""
            right, why = (
                exact,
                "People were chosen by their outcome: a case-control study.",
            )
            wrong = (
                risks,
                "The investigators set the number of cases, so there are no risks.",
            )
        case _:
            few, many = rng.integers(6, 13), rng.integers(40, 70)
            story = f"""A study followed {few} patients on a new drug and {many} on the usual one.
            There were 2 deaths on the new drug, and 1 on the usual one."""
            right = exact
            why = f"The smallest expected count is {3 * few / (few + many):.2f}, which is below 1."
            wrong = risks, "With an expected count below 1, a score interval is unsafe."
    question = f"{story} What does the book's rule for reporting choose?"
    return Choice(question, right, [wrong, wald], why)


QUESTIONS = [risk_ratio, woolf_limit, what_to_report]
