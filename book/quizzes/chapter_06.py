"""Small samples."""

import math

import numpy as np

import oddsratio_lib as orl
from oddsratio_lib.questions import Choice, Number, Unfair


def conditional_likelihood(rng: np.random.Generator) -> Number:
    n1, n2 = (int(x) for x in rng.integers(4, 13, 2))
    a, psi = int(rng.integers(1, 3)), int(rng.integers(2, 7))
    counts = [[a, n1 - a], [3 - a, n2 - 3 + a]]
    ways = [math.comb(n1, x) * math.comb(n2, 3 - x) for x in range(4)]
    weights = [count * psi**x for x, count in enumerate(ways)]
    distribution = orl.conditional_distribution(counts, psi=psi)
    return Number(
        f"""In a pilot trial, a rash appeared in {a} of {n1} patients on a drug, and in {3 - a} of
        {n2} on placebo. Take the total of 3 rashes as given. Find the conditional likelihood at an
        odds ratio of {psi}, for drug against placebo: that is, the probability of this very table,
        as a decimal.""",
        distribution.pmf(a),
        [
            (
                ways[a] / sum(ways),
                "That is at an odds ratio of 1. Multiply each number of ways by ψ to the power x.",
            ),
            (
                distribution.at_least(a),
                "That is the upper tail. A likelihood uses the observed count alone.",
            ),
            (
                orl.conditional_distribution(counts, psi=1 / psi).pmf(a),
                "That gives the higher odds to the placebo group.",
            ),
        ],
        f"""The numbers of ways to get 0, 1, 2 and 3 rashes on the drug are
        {", ".join(map(str, ways))}. Multiply them by 1, {psi}, {psi**2} and {psi**3}, to get the
        weights {", ".join(map(str, weights))}. The likelihood is {weights[a]}/{sum(weights)} =
        {weights[a] / sum(weights):.4g}.""",
    )


def limit_with_a_zero_cell(rng: np.random.Generator) -> Number:
    size, cases = 100 * int(rng.integers(30, 90)), int(rng.integers(4, 25))
    limit = 40 ** (1 / cases) - 1
    return Number(
        f"""A trial gave a vaccine to {size:,} people, and placebo to as many. Nobody on the vaccine
        fell ill, against {cases} on placebo. Find the upper end of the exact two-sided 95% interval
        for the odds ratio, vaccine against placebo. Use the short cut for equal groups and a rare
        disease.""",
        limit,
        [
            (
                20 ** (1 / cases) - 1,
                "That puts 5% in the tail, which gives a one-sided limit.",
            ),
            (limit + 1, "That is 1 + ψ."),
            (
                limit / (1 + limit),
                "That is the limit for the vaccine group's share of the cases. Turn it into odds.",
            ),
        ],
        f"""Each case falls in the placebo group with probability 1/(1 + ψ). Set that to the power
        {cases} equal to 0.025. Then ψ = 40^(1/{cases}) − 1 = {limit:.4g}.""",
        also=[orl.odds_ratio_interval(orl.from_totals(0, size, cases, size)).upper],
    )


def what_to_report_with_a_zero(rng: np.random.Generator) -> Choice:
    exact = "The odds ratio, with its exact interval"
    score = "The risk difference or ratio, with a score interval"
    design = rng.choice(["ample", "sparse", "case-control"], p=[0.5, 0.3, 0.2])
    n1 = int(rng.integers(10, 26) if design == "sparse" else rng.integers(40, 120))
    n2 = int(rng.integers(50, 120))
    events = int(rng.integers(2, 5) if design == "sparse" else rng.integers(6, 15))
    table = orl.from_totals(0, n1, events, n2)
    least = orl.expected_counts(table).min()
    if abs(least - 1) < 0.1 or orl.needs_exact(table) != (design == "sparse"):
        raise Unfair("the smallest expected count does not suit the story")
    story = f"""A study followed {n1} patients with a new dressing and {n2} with the usual one. No
    wound became infected with the new dressing, and {events} did with the usual one."""
    why = f"""A cohort study reports risks, unless an expected count is below 1. The smallest is
    {min(n1, n2)} × {events}/{n1 + n2} = {least:.2f}."""
    if design == "ample":
        right, wrong = (
            score,
            (exact, "The rule looks at expected counts, and not at observed ones."),
        )
    elif design == "sparse":
        right, wrong = (
            exact,
            (score, "With an expected count below 1, a score interval is unsafe."),
        )
    else:
        story = f"""A study chose {n1} people with typhoid and {n2} without. None of those with
        typhoid had been vaccinated, against {events} of the others."""
        why = "People were chosen by their outcome. A case-control study reports exact limits."
        right, wrong = (
            exact,
            (
                score,
                "The investigators set the number of cases, so there are no risks.",
            ),
        )
    return Choice(
        f"{story} By the book's rule for reporting, which analysis decides the conclusion?",
        right,
        [
            wrong,
            (
                "The odds ratio with ½ added to each cell, and Woolf's interval",
                "The size of that estimate would come from the ½, and not from the data.",
            ),
            (
                "The counts alone, since a zero allows no interval",
                "Score and exact intervals both cope with a zero.",
            ),
        ],
        why,
    )


QUESTIONS = [conditional_likelihood, limit_with_a_zero_cell, what_to_report_with_a_zero]
