"""Paired proportions."""

import numpy as np

import oddsratio_lib as orl
from oddsratio_lib.questions import Choice, Number


def mcnemar_statistic(rng: np.random.Generator) -> Number:
    a, b, c, d = rng.integers([20, 16, 4, 30], [70, 40, 14, 120])
    pairs, margins = [[a, b], [c, d]], [[a + b, c + d], [a + c, b + d]]
    return Number(
        f"""Each of {a + b + c + d} patients had two tests for an infection. The swab was positive
        in {a + b} patients, and the urine test in {a + c}. Both were positive in {a}. Find
        McNemar's X², with no continuity correction.""",
        orl.mcnemar_test(pairs, method="asymptotic").statistic,
        [
            (
                (b - c) ** 2 / (2 * a + b + c),
                "That uses the totals as b and c. Take away the pairs with both positive.",
            ),
            (
                orl.chi2_test(margins).statistic,
                "That treats the tests as two independent groups.",
            ),
            (
                orl.mcnemar_test(pairs, method="asymptotic-cc").statistic,
                "That has the continuity correction.",
            ),
        ],
        f"""Only the swab was positive in {a + b} − {a} = {b}, and only the urine in {a + c} − {a} =
        {c}. So X² = ({b} − {c})²/{b + c} = {(b - c) ** 2 / (b + c):.4g}.""",
    )


def matched_odds_ratio_limit(rng: np.random.Generator) -> Number:
    a, b, c, d = rng.integers([12, 25, 10, 40], [40, 70, 25, 130])
    pairs = [[a, b], [c, d]]
    psi, error = orl.paired_odds_ratio(pairs), np.sqrt(1 / b + 1 / c)
    all_four = np.sqrt(1 / a + 1 / b + 1 / c + 1 / d)
    return Number(
        f"""Each of {a + b + c + d} people with a hip fracture was matched with a control. Both took
        sleeping pills in {a} pairs, only the case in {b}, only the control in {c}, and neither in
        {d}. Find the approximate upper 95% limit for the odds ratio of fracture, for users against
        non-users, from the standard error of its log. Use z = 1.96.""",
        psi * np.exp(1.96 * error),
        [
            (
                psi * np.exp(1.96 * all_four),
                "That standard error uses all four cells. Only the discordant pairs count.",
            ),
            (
                a * d / (b * c) * np.exp(1.96 * all_four),
                "That is Woolf's limit for ad/(bc), which treats pairs as people.",
            ),
            (
                psi + 1.96 * error,
                "Add 1.96 standard errors to the log, not to the ratio.",
            ),
        ],
        f"""The odds ratio is {b}/{c} = {b / c:.4f}. The standard error of its log is the root of
        1/{b} + 1/{c}, or {error:.4f}. So the limit is {b / c:.4f} × exp(1.96 × {error:.4f}) =
        {b / c * np.exp(1.96 * error):.4g}.""",
    )


def which_analysis(rng: np.random.Generator) -> Choice:
    tango = "The paired difference in risks, with Tango's score interval"
    exact = "The paired odds ratio b/c, with its exact interval"
    groups = "The difference in risks, with a score interval for two groups"
    cross = "The cross-product ratio ad/(bc), with its exact interval"
    a, b, c, d = rng.integers([15, 12, 4, 30], [50, 35, 12, 90])
    kind = rng.choice(
        ["paired", "few", "matched", "independent"], p=[0.3, 0.25, 0.25, 0.2]
    )
    if kind == "few":
        b, c = rng.integers([3, 1], [7, 4])
    size = a + b + c + d
    says = {
        groups: "That ignores the pairing.",
        cross: "In a table of pairs, that measures how alike the two members are.",
    }
    if kind == "independent":
        story = f"""A trial randomised {2 * size} people with eczema, half to one cream and half to
        another. The skin cleared in {a + b} and in {a + c}."""
        right, why = (
            groups,
            "The groups are of equal size, but nobody is paired with anybody.",
        )
        says = dict.fromkeys([tango, exact], "Equal groups are not pairs.")
        says[cross] = "A trial with ample counts reports risks."
    elif kind == "matched":
        story = f"""Each of {size} people with eczema was matched with a neighbour without it. Both
        kept a cat in {a} pairs, only the person with eczema in {b}, only the neighbour in {c}, and
        neither in {d}."""
        right, why = (
            exact,
            "People were chosen by their outcome: a matched case-control study.",
        )
        says[tango] = (
            "That compares the shares exposed. The design gives no risks of eczema."
        )
    else:
        story = f"""Each of {size} people with eczema used one cream on one arm, and another on the
        other. Both arms cleared in {a} people, only the first cream's in {b}, only the second's in
        {c}, and neither in {d}."""
        why = f"The pairs measure risks, and {b + c} of them are discordant."
        if b + c < 10:
            right, why = (
                exact,
                f"{why} That is fewer than 10, so the exact method decides.",
            )
            says[tango] = "A score method needs ten or more discordant pairs."
        else:
            right, why = tango, f"{why} That is enough for a score method."
            says[exact] = (
                "With risks and ten or more discordant pairs, the rule compares the risks."
            )
    question = f"{story} Which analysis decides, by the book's rule for reporting?"
    return Choice(question, right, list(says.items()), why)


QUESTIONS = [mcnemar_statistic, matched_odds_ratio_limit, which_analysis]
