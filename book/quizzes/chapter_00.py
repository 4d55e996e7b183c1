"""A first look."""

import numpy as np

import oddsratio_lib as orl
from oddsratio_lib.questions import Choice, Number, Unfair


def odds_ratio_from_totals(rng: np.random.Generator) -> Number:
    n1, n2 = rng.integers(40, 160, 2)
    a, c = round(n1 * rng.uniform(0.35, 0.7)), round(n2 * rng.uniform(0.1, 0.3))
    food = rng.choice(["rice", "chicken", "trifle", "prawns"])
    table = orl.from_totals(a, n1, c, n2)
    psi = orl.odds_ratio(table)
    return Number(
        f"""At a dinner, {a} of the {n1} guests who ate the {food} fell ill. So did {c} of the {n2}
        other guests. Find the odds ratio of illness, with those who ate the {food} as the first
        group.""",
        psi,
        [
            (
                orl.risk_ratio(table),
                "That is the risk ratio. Odds are the ill over the well.",
            ),
            (1 / psi, "That is upside down. The first group's odds go on top."),
            (
                a / (n1 - a),
                "Those are the first group's odds. Divide by the other group's.",
            ),
        ],
        f"""The odds are {a}/{n1 - a} and {c}/{n2 - c}. The first divided by the second is
        {a / (n1 - a) / (c / (n2 - c)):.4g}.""",
    )


def risk_ratio_from_odds(rng: np.random.Generator) -> Number:
    a, b, c, d = (
        rng.integers(*limits) for limits in [(2, 10), (2, 8), (1, 5), (5, 14)]
    )
    if np.gcd(a, b) > 1 or np.gcd(c, d) > 1 or not 1.5 < a * d / (b * c) < 8:
        raise Unfair(
            "odds are given in their lowest terms, and differ by a likely amount"
        )
    table = [[a, b], [c, d]]
    ratio = orl.risk_ratio(table)
    return Number(
        f"""In a study that lasted a year, the odds of back pain were {a} to {b} among nurses. Among
        clerks they were {c} to {d}. How many times as likely to have pain were the nurses as the
        clerks?""",
        ratio,
        [
            (
                orl.odds_ratio(table),
                "That is the odds ratio. Turn each odds into a risk first.",
            ),
            (1 / ratio, "That is upside down. The nurses' risk goes on top."),
            (a / (a + b), "That is the nurses' risk. Divide it by the clerks' risk."),
        ],
        f"""The risks are {a}/{a + b} and {c}/{c + d}. The first divided by the second is
        {a / (a + b) / (c / (c + d)):.4g}.""",
    )


def reading_an_interval(rng: np.random.Generator) -> Choice:
    wanted = rng.choice(["lower", "higher", "open"])
    size = rng.integers(30, 70) if wanted == "open" else rng.integers(150, 500)
    low, high = {"lower": (0.4, 0.7), "higher": (1.4, 2.0), "open": (0.55, 1.7)}[wanted]
    risk = rng.uniform(0.15, 0.3)
    table = orl.from_totals(
        round(size * risk * rng.uniform(low, high)), size, round(size * risk), size
    )
    found = orl.odds_ratio_interval(table)
    if min(abs(x - 1) for x in (found.lower, found.estimate, found.upper)) < 0.05:
        raise Unfair("a figure is too near 1 to be read at a glance")
    options = {
        "lower": "There is good evidence that the drug makes headaches rarer",
        "higher": "There is good evidence that the drug makes headaches commoner",
        "open": "There is too little evidence to say if the drug helps or harms",
        "none": "There is good evidence that the drug has no effect on headaches",
    }
    if found.upper < 1:
        right, why = (
            "lower",
            "The whole interval is below 1, so the first group had the lower odds.",
        )
    elif found.lower > 1:
        right, why = (
            "higher",
            "The whole interval is above 1, so the first group had the higher odds.",
        )
    else:
        right, why = (
            "open",
            "The interval includes 1, and sizeable effects in both directions.",
        )
        if found.lower > 0.7 or found.upper < 1.4:
            raise Unfair("an open question should be wide open")
    says = {
        "lower": "That needs the whole interval to be below 1.",
        "higher": "That needs the whole interval to be above 1.",
        "open": "That needs an interval that includes 1.",
        "none": "That needs a narrow interval around 1.",
    }
    return Choice(
        f"""A randomised trial compared a drug with a dummy pill. The odds ratio for headache, with
        the drug as the first group, was {found.estimate:.2f} (95% confidence interval
        {found.lower:.2f} to {found.upper:.2f}). What may we say?""",
        options[right],
        [(text, says[name]) for name, text in options.items() if name != right],
        why,
    )


QUESTIONS = [odds_ratio_from_totals, risk_ratio_from_odds, reading_an_interval]
