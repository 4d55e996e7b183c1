"""Which method?"""

import numpy as np
import pandas as pd
from scipy import stats

import oddsratio_lib as orl
from oddsratio_lib.questions import Choice, Number, Unfair


def chance_of_a_misleading_table(rng: np.random.Generator) -> Number:
    """The table that the switch is there to catch: two events, both in the small group."""
    n1, n2 = int(rng.integers(6, 16)), int(rng.integers(36, 70))
    percent = int(rng.integers(2, 8))
    p, table = percent / 100, [[2, n1 - 2], [0, n2]]
    if not orl.needs_exact(table) or orl.risk_difference_test(table).pvalue > 0.05:
        raise Unfair("the score test must reject, and the switch must act")
    first, second = stats.binom.pmf([2, 0], [n1, n2], p)
    if first * second < 0.002:
        raise Unfair("the table is too rare to matter")
    ways = n1 * (n1 - 1) // 2
    return Number(
        f"""A study will follow {n1} exposed workers and {n2} unexposed ones. Suppose that the risk
        of asthma is {percent}% in both groups. With no switch, the score test would reject "no
        effect" on seeing exactly 2 cases among the exposed and none among the unexposed. How much
        does that one table add to its type I error? Answer in per cent.""",
        100 * first * second,
        [
            (100 * first, "That forgets the chance of no cases among the unexposed."),
            (
                100 * first * second / ways,
                "That is for two named workers. Count the ways to choose the two.",
            ),
            (
                100 * stats.binom.pmf(2, n1 + n2, p),
                "That is the chance of 2 cases anywhere. Both must be among the exposed.",
            ),
        ],
        f"""For the exposed the chance is {ways} × {p:g}² × {1 - p:g}^{n1 - 2} = {first:.5f}. For
        the unexposed it is {1 - p:g}^{n2} = {second:.5f}. The groups are independent, so multiply:
        {100 * first * second:.4g}%.""",
    )


def how_often_an_interval_misses(rng: np.random.Generator) -> Number:
    """With every control infected, the possible tables fit in a short list."""
    n1, n2 = int(rng.integers(6, 11)), int(rng.integers(4, 9))
    percent = int(rng.integers(28, 76))
    infected, truth = np.arange(n1 + 1), percent - 100
    tables = [[[x, n1 - x], [n2, 0]] for x in infected]
    wald = orl.risk_difference_interval(tables, method="wald")
    lower, upper = np.round(100 * np.array([wald.lower, wald.upper]), 1)
    chance = 100 * stats.binom.pmf(infected, n1, percent / 100)
    above, below = lower > truth, upper < truth
    missed = above | below
    if abs(np.array([lower, upper]) - truth).min() < 0.3 or chance[missed].sum() < 4:
        raise Unfair("rounding could change the answer")
    columns = {
        "chance (%)": [f"{x:.2f}" for x in chance],
        "lower limit": [f"{x:z.1f}" for x in lower],
        "upper limit": [f"{x:z.1f}" for x in upper],
    }
    return Number(
        f"""A challenge trial will expose {n1} vaccinated volunteers and {n2} controls to a virus.
        Suppose that the true risks of infection are {percent}% and 100%, so that only the
        vaccinated group's count can vary. The table gives the chance of each count, with Wald's 95%
        limits for the risk difference (vaccine less control, in points). In what percentage of such
        trials does the interval miss the truth?""",
        chance[missed].sum(),
        [
            (
                chance[above].sum(),
                "That forgets the intervals that lie wholly below the truth.",
            ),
            (
                chance[below].sum(),
                "That forgets the intervals that lie wholly above the truth.",
            ),
            (100 * missed.mean(), "That counts the rows. Add their chances."),
            (
                chance[~missed].sum(),
                "That is the coverage, the chance that it does not miss.",
            ),
        ],
        f"""The true difference is {truth} points. The interval misses it for these counts:
        {", ".join(map(str, infected[missed]))}. Their chances add up to
        {chance[missed].round(2).sum():.2f}%, where the interval claims 5%.""",
        data=pd.DataFrame(columns, [f"{x} infected" for x in infected]),
    )


def following_the_rule(rng: np.random.Generator) -> Choice:
    groups = "The difference of two independent risks, with score limits"
    paired = "The paired difference of the risks, with score limits"
    cross = "The odds ratio ad/bc of two groups, with exact limits"
    within = "The odds ratio b/c within pairs, with exact limits"
    ignores_pairs = "That treats paired results as independent groups."
    no_pairs = "Nobody is paired with anybody in this design."
    no_risks = "People were chosen by their outcome, so there are no risks."
    small = rng.random() < 0.4
    match rng.choice(["trial", "two tests", "case-control"], p=[0.4, 0.4, 0.2]):
        case "trial":
            n1, n2 = rng.integers(12, 25), rng.integers(48, 75)
            a, c = (
                rng.integers(0, 3, 2)
                if small
                else (rng.integers(0, 4), rng.integers(7, 20))
            )
            expected = n1 * (a + c) / (n1 + n2)
            if a + c < 2 or abs(expected - 1) < 0.1:
                raise Unfair("the switch must clearly act, or clearly not")
            story = f"""A trial randomised {n1} patients to a new dressing and {n2} to the usual
            one. The wound became infected in {a} of the first group and {c} of the second."""
            why = f"The smallest expected count is {n1} × {a + c}/{n1 + n2} = {expected:.2f}."
            if orl.needs_exact(orl.from_totals(a, n1, c, n2)):
                right, wrong = (
                    cross,
                    {groups: "An expected count is below 1: the switch acts."},
                )
            else:
                right, wrong = (
                    groups,
                    {cross: "No expected count is below 1, so the risks decide."},
                )
            wrong |= {paired: no_pairs, within: no_pairs}
        case "two tests":
            n = rng.integers(70, 200)
            b, c = rng.integers(1, 5, 2) if small else rng.integers(6, 20, 2)
            story = f"""Two rapid tests were both given to each of {n} people with influenza. Only
            the first was positive in {b}, and only the second in {c}. The aim is to learn which
            finds more."""
            why = f"These are pairs with risks, and {b + c} of them are discordant."
            if small:
                right, wrong = (
                    within,
                    {paired: "Under 10 pairs are discordant: the switch acts."},
                )
            else:
                right, wrong = (
                    paired,
                    {within: "With 10 or more discordant, the risks decide."},
                )
            wrong |= {groups: ignores_pairs, cross: ignores_pairs}
        case _:
            n = rng.integers(60, 200)
            story = f"A study asked {n} people with a hip fracture about sleeping pills. It asked"
            if rng.random() < 0.5:
                story += " one neighbour of each too, of the same age and sex, with no fracture."
                right, wrong = within, {cross: ignores_pairs}
                why = "This is a case-control study in matched pairs."
            else:
                story += f" a random sample of {n} townspeople with no fracture too."
                right, wrong = cross, {within: no_pairs}
                why = "This is an unmatched case-control study, though its groups are equal."
            wrong |= {groups: no_risks, paired: no_risks}
    question = (
        f"{story} By the book's rule, with its switches, what decides the conclusion?"
    )
    return Choice(question, right, list(wrong.items()), why)


QUESTIONS = [
    chance_of_a_misleading_table,
    how_often_an_interval_misses,
    following_the_rule,
]
