"""Bias and belief."""

import numpy as np

import oddsratio_lib as orl
from oddsratio_lib.questions import Choice, Number


def misclassified_exposure(rng: np.random.Generator) -> Number:
    totals = np.array([rng.integers(150, 400), rng.integers(300, 700)])
    exposed = np.round(
        totals * [rng.uniform(0.38, 0.56), rng.uniform(0.22, 0.32)]
    ).astype(int)
    sensitivity, specificity = rng.integers(75, 91) / 100, rng.integers(90, 97) / 100
    table, seen = [exposed, totals - exposed], exposed / totals
    divisor = sensitivity + specificity - 1
    shares = (seen + specificity - 1) / divisor
    odds = shares / (1 - shares)

    def corrected(found: float, cleared: float) -> float:
        return orl.correct_misclassification(
            table, sensitivity=found, specificity=cleared
        ).estimate

    return Number(
        f"""In an unmatched case-control study, {exposed[0]} of {totals[0]} cases and {exposed[1]}
        of {totals[1]} controls were recorded as exposed to solvents. Assume that in both groups the
        records have a sensitivity of {sensitivity:.0%} and a specificity of {specificity:.0%}. Find
        the corrected odds ratio.""",
        corrected(sensitivity, specificity),
        [
            (orl.odds_ratio(table), "That is the odds ratio as recorded."),
            (
                corrected(sensitivity, 1),
                "That forgets the unexposed who were recorded as exposed.",
            ),
            (
                shares[0] / shares[1],
                "That is the ratio of the true shares. Turn them into odds.",
            ),
        ],
        f"""The recorded shares are {seen[0]:.4f} and {seen[1]:.4f}. Subtract {1 - specificity:.2f}
        and divide by {divisor:.2f}, to get {shares[0]:.4f} and {shares[1]:.4f}. The ratio of their
        odds is {odds[0]:.4f}/{odds[1]:.4f} = {odds[0] / odds[1]:.4g}.""",
    )


def e_value_of_an_interval(rng: np.random.Generator) -> Number:
    nearer, reach = rng.uniform(0.15, 0.9), rng.uniform(0.15, 0.4)
    sign = rng.choice([-1, 1])
    near, ratio, far = np.exp(sign * (nearer + reach * np.arange(3))).round(2)
    exposure = "heavy drinking" if sign > 0 else "regular exercise"
    strength = max(near, 1 / near)
    step = "" if sign > 0 else f", whose reciprocal is {strength:.4f}"
    return Number(
        f"""A cohort study of {exposure} and stroke reports an adjusted risk ratio of {ratio:.2f}
        (95% confidence interval {min(near, far):.2f} to {max(near, far):.2f}). Find the E-value for
        the confidence interval.""",
        orl.e_value(near),
        [
            (orl.e_value(ratio), "That is the E-value of the estimate."),
            (orl.e_value(far), "Use the limit that is nearer to 1."),
            (strength, "That is only Cornfield's bound. The E-value is larger."),
        ],
        f"""The limit nearer to 1 is {near:.2f}{step}. With that as R, the E-value is R + √(R(R − 1))
        = {strength + np.sqrt(strength * (strength - 1)):.4g}.""",
    )


def direction_of_a_bias(rng: np.random.Generator) -> Choice:
    options = {
        "up": "It will be too high, further from 1 than the truth",
        "down": "It will be too low, nearer to 1 or even below it",
        "none": "It will be about right, with no bias from this fault",
    }
    high, low = rng.integers(82, 96), rng.integers(50, 71)
    recall = "Nobody reports an exposure that did not happen."
    match rng.integers(6):
        case 0:
            fault = f"""Of those truly exposed, {high}% of the cases and {low - 10}% of the controls
            report it. {recall}"""
            right = "up"
            why = "More exposure is missed in the controls, so their odds shrink more than the cases'."
        case 1:
            fault = f"Of those truly exposed, {low}% report it, cases and controls alike. {recall}"
            right = "down"
            why = "Non-differential errors in a yes-or-no exposure pull the odds ratio towards 1."
        case 2:
            fault = f"""Of those asked, {high}% of the cases take part, whether exposed or not. So do
            {low}% of the exposed controls, and {high}% of the unexposed controls."""
            right, why = "up", f"The bias factor is {high}/{low}, which is above 1."
        case 3:
            fault = f"""Of those asked, {high}% of the cases take part, whether exposed or not. So do
            {high}% of the exposed controls, and {low}% of the unexposed controls."""
            right, why = "down", f"The bias factor is {low}/{high}, which is below 1."
        case 4:
            fault = f"""Of those asked, {high}% of the cases and {low}% of the controls take part,
            whether exposed or not."""
            right, why = (
                "none",
                f"The bias factor is ({high} × {low})/({low} × {high}) = 1.",
            )
        case _:
            fault = f"""Of those asked, {low}% of the exposed and {high}% of the unexposed take part,
            cases and controls alike."""
            right, why = (
                "none",
                f"The bias factor is ({low} × {high})/({low} × {high}) = 1.",
            )
    says = {
        "up": "That needs the fault to raise the cases' odds of exposure relative to the controls'.",
        "down": "That needs the fault to lower the cases' odds of exposure relative to the controls'.",
        "none": "That needs the fault to change both groups' odds of exposure by the same factor.",
    }
    return Choice(
        f"""In a large case-control study, {rng.integers(15, 36)}% of the population is exposed, and
        the true odds ratio is {rng.uniform(1.5, 3):.1f}. The study has one fault. {fault} What
        should we expect of the odds ratio that it records?""",
        options[right],
        [(text, says[key]) for key, text in options.items() if key != right],
        why,
    )


QUESTIONS = [misclassified_exposure, e_value_of_an_interval, direction_of_a_bias]
