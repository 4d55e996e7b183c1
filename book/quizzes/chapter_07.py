"""Case-control studies."""

import numpy as np

import oddsratio_lib as orl
from oddsratio_lib.questions import Choice, Number


def study(rng: np.random.Generator) -> orl.Table:
    """More controls than cases, and an exposure that is commoner among the cases."""
    cases = int(rng.integers(80, 250))
    controls = round(cases * rng.uniform(1.5, 3))
    a, b = (
        round(cases * rng.uniform(0.35, 0.6)),
        round(controls * rng.uniform(0.15, 0.3)),
    )
    return orl.Table(
        [[a, b], [cases - a, controls - b]],
        rows=("exposed", "not exposed"),
        columns=("cases", "controls"),
    )


def logistic_coefficient(rng: np.random.Generator) -> Number:
    table = study(rng)
    (a, b), (c, d) = np.array(table)
    psi = orl.odds_ratio(table)
    return Number(
        """The table shows an unmatched case-control study of wood dust and asthma. A logistic
        regression of being a case is fitted, with exposure scored 1 for yes and 0 for no. Find its
        slope.""",
        np.log(psi),
        [
            (psi, "That is the odds ratio. The slope is its natural log."),
            (np.log10(psi), "That is the log to base 10. Use the natural log."),
            (
                np.log(orl.risk_ratio(table)),
                "That uses the shares who are cases, and not the odds.",
            ),
            (np.log(c / d), "That is the intercept."),
        ],
        f"""The log odds of being a case is log({a}/{b}) = {np.log(a / b):.4f} in the exposed, and
        log({c}/{d}) = {np.log(c / d):.4f} in the rest. The slope is the difference,
        {np.log(a / b) - np.log(c / d):.4g}.""",
        data=table,
    )


def allowing_for_refusals(rng: np.random.Generator) -> Number:
    table = study(rng)
    (a, b), (c, d) = np.array(table)
    exposed, others = 5 * rng.choice(np.arange(10, 19), 2, replace=False)
    psi, k = orl.odds_ratio(table), exposed / others
    return Number(
        f"""The table shows an unmatched case-control study of solvents and kidney disease. All the
        cases took part. Of those invited to be controls, {exposed}% of the exposed agreed, and
        {others}% of the unexposed. What odds ratio, for exposed against unexposed, would you expect
        if all had agreed?""",
        k * psi,
        [
            (psi, "That is the odds ratio as observed, with its selection bias."),
            (psi / k, "That applies the bias a second time. Undo it."),
            (
                psi * exposed / 100,
                "That restores the missing exposed controls, but not the unexposed ones.",
            ),
        ],
        f"""The observed odds ratio is ({a} × {d})/({b} × {c}) = {psi:.4f}. Selection divided it by
        k = {exposed}/{others}. So multiply by k, to get {a * d / (b * c) * k:.4g}.""",
        data=table,
    )


def what_the_cross_product_estimates(rng: np.random.Generator) -> Choice:
    size, years = 100 * int(rng.integers(12, 40)), int(rng.integers(3, 9))
    cases, controls = (
        round(size * rng.uniform(0.25, 0.4)),
        10 * int(rng.integers(30, 60)),
    )
    designs = [
        (
            "The odds ratio of the risks",
            "cumulative",
            "from those who were still free of back pain at the end",
            "Cases over those still well are odds.",
        ),
        (
            "The ratio of the risks",
            "case-cohort",
            "from the list of all who were there on the first day",
            "Cases over those at the start are a risk.",
        ),
        (
            "The ratio of the rates",
            "density",
            "from all the person-time that the nurses spent free of back pain",
            "Cases over person-time are a rate.",
        ),
    ]
    right, name, drawn, reason = designs.pop(rng.integers(3))
    wrong = [
        (measure, f"That needs {other} sampling.") for measure, other, *_ in designs
    ]
    wrong.append(
        (
            "All three ratios, which nearly agree here",
            "They nearly agree for a rare outcome, and this one is common.",
        )
    )
    return Choice(
        f"""A cohort of {size:,} nurses, all free of back pain, was followed for {years} years with
        no losses. Back pain began in {cases:,}, and was much commoner in those who lifted patients.
        These cases were compared with {controls} controls, drawn at random {drawn}. What does the
        cross-product ad/(bc) for lifting estimate?""",
        right,
        wrong,
        f"This is {name} sampling. {reason}",
    )


QUESTIONS = [
    logistic_coefficient,
    allowing_for_refusals,
    what_the_cross_product_estimates,
]
