"""Confounding and adjustment."""

import numpy as np
from scipy import special

import oddsratio_lib as orl
from oddsratio_lib.questions import Choice, Number, Unfair


def cohort(rng: np.random.Generator) -> orl.Table:
    """The exposed are older, and the risk ratio differs with age, so that the standard matters."""
    sizes = 10 * np.array(
        [rng.integers([10, 50], [25, 90]), rng.integers([25, 12], [50, 25])]
    )
    unexposed = rng.uniform([0.04, 0.2], [0.09, 0.32])
    risks = np.column_stack([unexposed * rng.uniform([2, 1.2], [3.2, 1.7]), unexposed])
    ill = np.rint(sizes * risks).astype(int)
    return orl.Table(
        np.stack([ill, sizes - ill], axis=-1),
        rows=("exposed", "unexposed"),
        columns=("ill", "well"),
        strata=("young", "old"),
    )


def directly_standardised_ratio(rng: np.random.Generator) -> Number:
    table = cohort(rng)
    sizes = table.counts.sum(axis=2)
    risks, w = table.counts[..., 0] / sizes, sizes.sum(axis=1) / sizes.sum()
    first, second = w @ risks
    return Number(
        """The table shows a made-up cohort. Standardise both risks to the ages of the whole cohort.
        What is their ratio, exposed against unexposed?""",
        orl.standardised_interval(table).estimate,
        [
            (orl.risk_ratio(table.pooled()), "That is the crude risk ratio."),
            (
                orl.standardised_interval(table, standard="exposed").estimate,
                "That takes the exposed as the standard.",
            ),
            (
                w @ (risks[:, 0] / risks[:, 1]),
                "Average the risks, and not their ratios.",
            ),
        ],
        f"""The weights are {w[0]:.4f} and {w[1]:.4f}. The exposed have risks of {risks[0, 0]:.4f}
        and {risks[1, 0]:.4f}, which average to {first:.4f}. The unexposed have {risks[0, 1]:.4f}
        and {risks[1, 1]:.4f}, which average to {second:.4f}. The ratio is {first / second:.4g}.""",
        data=table,
    )


def excess_cases(rng: np.random.Generator) -> Number:
    table = cohort(rng)
    sizes, ill = table.counts.sum(axis=2), table.counts[..., 0]
    observed, expected = ill[:, 0].sum(), sizes[:, 0] * ill[:, 1] / sizes[:, 1]
    first, second = orl.standardised_risks(table, standard="exposed")
    return Number(
        """The table shows a made-up cohort, in which age is the only confounder. How many of the
        cases among the exposed are in excess of the number expected without the exposure? Give one
        decimal.""",
        sizes[:, 0].sum() * (first - second),
        [
            (
                observed - sizes[:, 0].sum() * ill[:, 1].sum() / sizes[:, 1].sum(),
                "That uses the crude risk of the unexposed, who are younger.",
            ),
            (
                expected.sum(),
                "That is the number expected. Take it from the number observed.",
            ),
            (
                observed - ill[:, 1].sum(),
                "That compares counts from groups of unlike size and age.",
            ),
        ],
        f"""At the risks of the unexposed, we expect {sizes[0, 0]} × {ill[0, 1]}/{sizes[0, 1]} +
        {sizes[1, 0]} × {ill[1, 1]}/{sizes[1, 1]} = {expected.sum():.2f} cases. There were
        {observed}, an excess of {observed - expected.sum():.1f}.""",
        within=0.4,
        data=table,
    )


def attributable_fraction(rng: np.random.Generator) -> Number:
    cases, controls = rng.integers([150, 400], [400, 900])
    b = round(controls * rng.uniform(0.1, 0.4))
    odds = b / (controls - b) * rng.uniform(2, 5)
    a = round(cases * odds / (1 + odds))
    crude = orl.odds_ratio([[a, b], [cases - a, controls - b]])
    psi = round(crude * rng.choice([rng.uniform(0.65, 0.8), rng.uniform(1.3, 1.6)]), 2)
    if psi < 1.8:
        raise Unfair("rounding on the way would spoil so small a fraction")
    f, g = a / cases, b / controls
    return Number(
        f"""In a made-up case-control study of a rare disease, {a} of {cases} typical cases were
        exposed, and {b} of {controls} controls. The crude odds ratio is {crude:.2f}. Adjusted for
        age, the only confounder, it is {psi:.2f}, and is the same at every age. Find the population
        attributable fraction, as a percentage.""",
        100 * f * (1 - 1 / psi),
        [
            (100 * (1 - 1 / psi), "That is the attributable fraction in the exposed."),
            (100 * f * (1 - 1 / crude), "That uses the confounded odds ratio."),
            (
                100 * g * (1 - 1 / psi),
                "Take the share exposed from the cases, not the controls.",
            ),
            (
                100 * g * (psi - 1) / (1 + g * (psi - 1)),
                "That is Levin's formula, which fails under confounding.",
            ),
        ],
        f"It is 100 × ({a}/{cases}) × (1 − 1/{psi:.2f}) = {100 * f * (1 - 1 / psi):.4g}.",
    )


def marginal_odds_ratio(rng: np.random.Generator) -> Number:
    severe, mild = rng.integers([10, 55], [26, 81])
    share, psi = rng.integers(30, 71), round(rng.uniform(2, 5), 1)
    w, control = np.array([100 - share, share]) / 100, np.array([mild, severe]) / 100
    treated = special.expit(special.logit(control) + np.log(psi))
    first, second = w @ treated, w @ control
    marginal = first * (1 - second) / (second * (1 - first))
    return Number(
        f"""In a made-up trial, {share}% of the patients have severe disease, and the rest mild. On
        placebo, {mild}% of mild cases recover, and {severe}% of severe ones. In each group the drug
        multiplies the odds of recovery by {psi}. Find the marginal odds ratio for recovery, if all
        took the drug against if none did.""",
        marginal,
        [
            (
                psi,
                "That is the conditional odds ratio. Odds ratios are not collapsible.",
            ),
            (first / second, "That is the marginal risk ratio."),
            (1 / marginal, "That is inverted."),
        ],
        f"""Multiply each group's odds by {psi}, and turn them back into chances: {treated[0]:.4f}
        if mild and {treated[1]:.4f} if severe. These average to {first:.4f}, and those on placebo
        to {second:.4f}. The odds ratio is ({first:.4f}/{1 - first:.4f}) /
        ({second:.4f}/{1 - second:.4f}) = {marginal:.4g}.""",
    )


def what_to_adjust_for(rng: np.random.Generator) -> Choice:
    exposure, outcome = [
        ("night work", "diabetes"),
        ("exercise", "stroke"),
        ("coffee", "heart disease"),
        ("air pollution", "asthma"),
    ][rng.integers(4)]
    # For each role: its arrows, whether to adjust for it, and the reason.
    roles = [
        ("{0} affects {x} and {y}.", True, "{0} is a common cause"),
        (
            "An unrecorded variable, {u}, affects {x} and {0}, and {0} affects {y}.",
            True,
            "{0} lies on an open back-door path, and is no collider",
        ),
        (
            "An unrecorded variable, {u}, affects {0} and {y}, and {0} affects {x}.",
            True,
            "{0} lies on an open back-door path, and is no collider",
        ),
        ("{0} is affected by {x}, and affects {y}.", False, "{0} is a mediator"),
        ("{0} is affected by {x} and by {y}.", False, "{0} is a collider"),
        (
            "{0} has two unrecorded causes of its own. One affects {x}, and one {y}.",
            False,
            "{0} is a collider on a back-door path, which adjusting would open",
        ),
    ]
    drawn = dict(
        zip("AB", (roles[i] for i in rng.choice(len(roles), 2, False)), strict=True)
    )
    arrows = " ".join(
        role[0].format(name, x=exposure, y=outcome, u=unrecorded)
        for (name, role), unrecorded in zip(drawn.items(), "UV", strict=True)
    )
    needed = "".join(name for name, role in drawn.items() if role[1])
    reasons = {name: role[2].format(name) for name, role in drawn.items()}
    options = {
        "AB": "Both A and B",
        "A": "A, but not B",
        "B": "B, but not A",
        "": "Neither one",
    }

    def fault(chosen: str) -> str:
        return " ".join(
            f"{reasons[x]}." for x in drawn if (x in chosen) != (x in needed)
        )

    return Choice(
        f"""A made-up cohort study wants the whole effect of {exposure} on {outcome}. It has
        recorded two other variables, A and B. {arrows} The causal diagram has no other arrows, but
        for the effect itself. What should the study adjust for?""",
        options[needed],
        [(text, fault(chosen)) for chosen, text in options.items() if chosen != needed],
        f"""Block every back-door path, and adjust for nothing that the exposure affects.
        {reasons["A"]}. {reasons["B"]}.""",
    )


def why_the_odds_ratios_differ(rng: np.random.Generator) -> Choice:
    standardised = rng.uniform(1.8, 3)
    confounded, not_collapsible = [(True, False), (False, True), (True, True)][
        rng.integers(3)
    ]
    shift = rng.choice([rng.uniform(0.6, 0.7), rng.uniform(1.45, 1.7)])
    crude = standardised * (shift if confounded else rng.uniform(0.995, 1.005))
    conditional = standardised * (
        rng.uniform(1.25, 1.45) if not_collapsible else rng.uniform(1.015, 1.035)
    )
    if abs(np.log(crude / conditional)) < 0.2:
        raise Unfair("the two steps nearly cancel")
    options = {
        (True, False): "Almost wholly confounding by age",
        (False, True): "Almost wholly non-collapsibility",
        (True, True): "Both confounding and non-collapsibility",
    }
    first = "large" if confounded else "tiny"
    second = "large" if not_collapsible else "tiny"
    steps = [
        f"Confounding is the step from crude to standardised, and here it is {first}.",
        f"Non-collapsibility is the step from standardised to conditional, which is {second}.",
    ]
    truth = confounded, not_collapsible
    return Choice(
        f"""In a large made-up cohort, the crude odds ratio for an exposure is {crude:.2f}. A
        logistic regression that adjusts for age, and fits well, gives {conditional:.2f}. The same
        model's risks, standardised to the whole cohort, have an odds ratio of {standardised:.2f}.
        What explains the change from {crude:.2f} to {conditional:.2f}?""",
        options[truth],
        [
            (
                text,
                " ".join(
                    step
                    for step, x, y in zip(steps, claim, truth, strict=True)
                    if x != y
                ),
            )
            for claim, text in options.items()
            if claim != truth
        ],
        " ".join(steps),
    )


QUESTIONS = [
    directly_standardised_ratio,
    excess_cases,
    attributable_fraction,
    marginal_odds_ratio,
    what_to_adjust_for,
    why_the_odds_ratios_differ,
]
