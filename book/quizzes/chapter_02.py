"""Chi-squared and exact tests."""

from math import comb

import numpy as np

import oddsratio_lib as orl
from oddsratio_lib.questions import Choice, Number, Unfair


def trial(rng: np.random.Generator, smallest: int, largest: int) -> orl.Table:
    """Groups of a size in this range, with ample expected counts and a visible difference."""
    n1, n2 = rng.integers(smallest, largest, 2)
    a, c = round(n1 * rng.uniform(0.15, 0.35)), round(n2 * rng.uniform(0.35, 0.6))
    counts = [[a, n1 - a], [c, n2 - c]]
    table = orl.Table(
        counts, rows=("new", "usual"), columns=("infected", "not infected")
    )
    if orl.expected_counts(table).min() < 5 or orl.chi2_test(table).statistic < 2:
        raise Unfair("the table is too sparse, or too near its expected counts")
    return table


def pearson_statistic(rng: np.random.Generator) -> Number:
    table = trial(rng, 30, 120)
    counts, means = np.array(table), orl.expected_counts(table)
    (a, b), (c, d) = counts.tolist()
    size, margins = a + b + c + d, (a + b) * (c + d) * (a + c) * (b + d)
    statistic = orl.chi2_test(table).statistic
    return Number(
        f"""In a trial of wound dressings, {a} of {a + b} patients had an infection with a new
        dressing, and {c} of {c + d} with the usual one. Find Pearson's X², with no continuity
        correction.""",
        statistic,
        [
            (
                orl.chi2_test(table, method="yates").statistic,
                "That has Yates's correction.",
            ),
            (
                ((counts - means) ** 2 / means)[:, 0].sum(),
                "That adds only the cells with an infection. Add all four.",
            ),
            (
                orl.chi2_test([[a, a + b], [c, c + d]]).statistic,
                "That uses the totals as cells. The second column counts the uninfected.",
            ),
            (statistic**0.5, "That is the size of Z. Square it."),
        ],
        f"""The cells are {a}, {b}, {c} and {d}, so |ad − bc| = {abs(a * d - b * c)}. Then X² =
        {size} × {abs(a * d - b * c)}² / ({a + b} × {c + d} × {a + c} × {b + d}) =
        {size * (a * d - b * c) ** 2 / margins:.4g}.""",
    )


def yates_statistic(rng: np.random.Generator) -> Number:
    table = trial(rng, 18, 50)
    (a, b), (c, d) = np.array(table).tolist()
    size, cross = a + b + c + d, abs(a * d - b * c)
    scale = size / ((a + b) * (c + d) * (a + c) * (b + d))
    return Number(
        """The table shows a trial of two wound dressings. Find the chi-squared statistic with
        Yates's continuity correction.""",
        orl.chi2_test(table, method="yates").statistic,
        [
            (scale * cross**2, "That has no correction."),
            (
                scale * (cross + size / 2) ** 2,
                "The correction makes |ad − bc| smaller, not larger.",
            ),
            (scale * (cross - size) ** 2, "That takes N off |ad − bc|. Take off N/2."),
        ],
        f"""Here |ad − bc| = {cross} and N/2 = {size / 2:g}. So the statistic is {size} ×
        {cross - size / 2:g}² / ({a + b} × {c + d} × {a + c} × {b + d}) =
        {scale * (cross - size / 2) ** 2:.4g}.""",
        data=table,
    )


def fisher_by_counting(rng: np.random.Generator) -> Number:
    cases, controls = (int(x) for x in rng.integers([6, 10], [14, 25]))
    exposed = int(rng.integers(4, 7))
    table = [[exposed - 1, 1], [cases - exposed + 1, controls - 1]]
    if cases >= controls:
        raise Unfair("the upper tail should be the smaller")
    ours, beyond = comb(cases, exposed - 1) * controls, comb(cases, exposed)
    hands = comb(cases + controls, exposed)
    return Number(
        f"""In an unmatched case-control study of an outbreak, {exposed - 1} of {cases} cases had
        drunk raw milk, and 1 of {controls} controls. Find Fisher's two-sided P value, by doubling
        the smaller tail. There are {hands:,} ways to choose {exposed} people from
        {cases + controls}.""",
        orl.odds_ratio_test(table).pvalue,
        [
            ((ours + beyond) / hands, "That is one tail. Double it."),
            (
                2 * ours / hands,
                "That counts only the observed table. Add the more extreme one.",
            ),
            (
                (ours + 2 * beyond) / hands,
                "That is the mid-P value. Count our table in full.",
            ),
        ],
        f"""Choose {exposed - 1} of the cases and 1 of the controls in {comb(cases, exposed - 1)} ×
        {controls} = {ours} ways, or {exposed} of the cases in {beyond}. So P = 2 × ({ours} +
        {beyond})/{hands:,} = {2 * (ours + beyond) / hands:.4g}.""",
    )


def mid_p_from_the_distribution(rng: np.random.Generator) -> Number:
    n1, n2 = rng.integers(12, 35, 2)
    events = rng.integers(5, 8)
    a = rng.choice([1, 2, events - 2, events - 1])
    table = [[a, events - a], [n1 - a, n2 - events + a]]
    null = orl.conditional_distribution(table)
    bar, tail = null.pmf(a), min(null.at_most(a), null.at_least(a))
    if not 0.02 < tail < 0.25:
        raise Unfair("the table should lie in a tail, but not far out")
    listed = "; ".join(f"P(A = {x}) = {null.pmf(x):.5f}" for x in null.support)
    return Number(
        f"""In an unmatched case-control study, {a} of {n1} cases and {events - a} of {n2} controls
        had worked on a farm. Let A be the number of exposed cases. With these margins and no
        association, {listed}. Find the two-sided mid-P value, by doubling.""",
        orl.odds_ratio_test(table, method="mid-p").pvalue,
        [
            (
                2 * tail,
                "That is Fisher's P value. Mid-P counts only half of the observed table.",
            ),
            (tail - bar / 2, "That is one-sided. Double it."),
            (
                tail,
                "That is Fisher's one-sided value. Halve only the observed table, then double.",
            ),
        ],
        f"""The observed table has probability {bar:.5f}, and those beyond it in the smaller tail
        have {tail - bar:.5f}. So mid-P is 2 × ({bar:.5f}/2 + {tail - bar:.5f}) =
        {2 * tail - bar:.4g}.""",
    )


def which_test(rng: np.random.Generator) -> Choice:
    score = "The score test, which is Pearson's chi-squared test or nearly so"
    exact = "Fisher's exact test, with the smaller tail doubled"
    neither = "Neither a score test nor Fisher's test on these counts"
    dependent = (
        neither,
        "Each subject is counted once, and the subjects are independent.",
    )
    match rng.choice(["ample", "small", "sparse", "case-control", "paired"]):
        case "case-control":
            n1, n2, a, c = rng.integers([80, 100, 25, 15], [200, 300, 60, 60])
            story = f"""A study took {n1} people with kidney stones and an unmatched sample of {n2}
            without. Of these, {a} and {c} worked outdoors."""
            right = exact
            why = "A case-control study reports the odds ratio, with its exact interval and test."
            wrong = [
                (
                    score,
                    "That goes with an interval for risks, and there are none here.",
                ),
                dependent,
            ]
        case "paired":
            size, a, c = rng.integers([60, 25, 10], [150, 45, 25])
            story = f"""Each of {size} volunteers wore one kind of plaster on the left arm and
            another on the right. A rash appeared on {a} left arms and {c} right arms."""
            right = neither
            why = "Each volunteer is in both groups, so the results come in pairs."
            wrong = [
                (x, "That test needs independent subjects in two groups.")
                for x in (score, exact)
            ]
        case kind:
            n1, n2, a, c = rng.integers(
                *{
                    "ample": ([100, 100, 15, 15], [300, 300, 50, 50]),
                    "small": ([25, 25, 1, 4], [50, 50, 4, 7]),
                    "sparse": ([15, 600, 1, 5], [40, 1500, 4, 15]),
                }[kind]
            )
            story = f"""A study followed {n1} welders and {n2} other workers for ten years. Asthma
            developed in {a} and in {c}."""
            smallest = min(n1, n2) * (a + c) / (n1 + n2)
            why = f"This cohort's smallest expected count is {smallest:.2f}."
            if orl.needs_exact(orl.from_totals(a, n1, c, n2)):
                right, why = exact, f"{why} That is below 1, so the exact test decides."
                wrong = [
                    (
                        score,
                        "However large the study, check the smallest expected count.",
                    ),
                    dependent,
                ]
            else:
                right, why = (
                    score,
                    f"{why} That is not below 1, so the score test stands.",
                )
                wrong = [
                    (
                        exact,
                        "For risks, the rule switches only at an expected count below 1.",
                    ),
                    dependent,
                ]
    return Choice(
        f"{story} Which test does the book's rule for reporting choose?",
        right,
        wrong,
        why,
    )


def which_p_value_to_report(rng: np.random.Generator) -> Choice:
    wanted = rng.choice(["both", "neither", "score only"])
    planned = rng.choice(["score", "exact"])
    for _ in range(50):
        n1, n2, a, c = rng.integers([20, 20, 2, 7], [45, 45, 8, 17])
        table = orl.from_totals(a, n1, c, n2)
        score, exact = (
            orl.risk_difference_test(table).pvalue,
            orl.odds_ratio_test(table).pvalue,
        )
        fits = {
            "both": score > 0.002 and exact < 0.045,
            "neither": score > 0.055 and exact < 0.5,
            "score only": score < 0.045 and exact > 0.055,
        }
        if fits[wanted] and a / n1 < c / n2:
            break
    else:
        raise Unfair("no table of the kind wanted was drawn")
    pvalues = {"score": score, "exact": exact}
    plans = {
        "score": "the risk difference with a score interval",
        "exact": "the odds ratio with an exact interval",
    }
    options, wrong = {}, []
    for test, pvalue in pvalues.items():
        for excludes, words in {True: "excludes", False: "includes"}.items():
            option = f"Give P = {pvalue:.3f}; the 95% interval {words} “no effect”"
            options[test, excludes] = option
            if test != planned:
                wrong.append(
                    (option, "That P value does not go with the planned interval.")
                )
            elif excludes != (pvalue < 0.05):
                wrong.append(
                    (
                        option,
                        "An interval excludes “no effect” just when its own P is below 0.05.",
                    )
                )
    return Choice(
        f"""In a trial, {a} of {n1} patients relapsed on a drug, and {c} of {n2} on placebo. The
        score test gives P = {score:.3f}, and Fisher's doubled test gives P = {exact:.3f}. The
        protocol named {plans[planned]}. Which P value belongs beside that interval, and what will
        the interval show?""",
        options[planned, bool(pvalues[planned] < 0.05)],
        wrong,
        f"""The {planned} interval goes with the {planned} test, whose P value is
        {"below" if pvalues[planned] < 0.05 else "above"} 0.05.""",
    )


QUESTIONS = [
    pearson_statistic,
    yates_statistic,
    fisher_by_counting,
    mid_p_from_the_distribution,
    which_test,
    which_p_value_to_report,
]
