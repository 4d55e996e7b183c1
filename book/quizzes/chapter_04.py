"""Choosing a measure."""

import numpy as np
from scipy import stats

import oddsratio_lib as orl
from oddsratio_lib.questions import Choice, Number, Unfair


def number_needed_to_treat(rng: np.random.Generator) -> Number:
    n1, n2 = rng.integers(200, 700, 2)
    risk = rng.uniform(0.18, 0.45)
    a, c = round(n1 * risk * rng.uniform(0.45, 0.75)), round(n2 * risk)
    p1, p2 = a / n1, c / n2
    return Number(
        f"""In a trial, {a} of {n1} older people who were offered exercise classes fell within a
        year, against {c} of {n2} controls. Find the number needed to treat to spare one person a
        fall. Keep four decimals in the risks. Give no sign, and do not round to a whole number.""",
        -orl.number_needed_to_treat(orl.from_totals(a, n1, c, n2)),
        [
            (
                100 * (p2 - p1),
                "That is the number spared in 100. Invert the difference in risks.",
            ),
            (
                1 / (1 - p1 / p2),
                "That inverts the share of the risk removed, not the difference.",
            ),
            (
                1 / (c / (n2 - c) - a / (n1 - a)),
                "That uses the odds in place of the risks.",
            ),
        ],
        f"""The risk falls from {p2:.4f} to {p1:.4f}. So the NNT is 1/{p2 - p1:.4f} =
        {1 / (p2 - p1):.4g}.""",
    )


def risk_ratio_from_odds_ratio(rng: np.random.Generator) -> Number:
    psi, percent = round(rng.uniform(1.8, 5), 1), rng.integers(15, 56)
    p2 = percent / 100
    odds = psi * p2 / (1 - p2)
    return Number(
        f"""A trial of a treatment for migraine reports an unadjusted odds ratio of {psi} for relief
        within two hours, against placebo. On placebo, {percent}% had relief. How many times as
        likely was relief on the treatment?""",
        odds / (1 + odds) / p2,
        [
            (psi, "That is the odds ratio. Relief is common, so it must be converted."),
            (psi / (1 + p2 * psi), "The denominator has ψ − 1, not ψ."),
            (
                odds / (1 + odds),
                "That is the chance of relief. Divide it by the baseline risk.",
            ),
        ],
        f"""The risk ratio is ψ/(1 + p₂(ψ − 1)) = {psi}/(1 + {p2} × {psi - 1:.1f}) =
        {psi / (1 + p2 * (psi - 1)):.4g}.""",
    )


def benefit_at_another_baseline(rng: np.random.Generator) -> Number:
    control, yours = rng.integers(16, 31), rng.integers(3, 11)
    treated = round(control * rng.uniform(0.45, 0.8))
    ratio = treated / control
    fall = yours / 100 * (1 - ratio)
    return Number(
        f"""In a trial, a drug cut the five-year risk of a fracture from {control}% to {treated}%.
        Without it, your patients have a five-year risk of {yours}%. Assume that the risk ratio
        carries over. How many of them must be treated for five years to prevent one fracture? Give
        no sign.""",
        1 / fall,
        [
            (
                100 / (control - treated),
                "That is the trial's NNT, at the trial's baseline risk.",
            ),
            (
                100 / (yours * ratio),
                "That inverts the risk on the drug. Invert the fall in risk.",
            ),
            (1 / (1 - ratio), "That leaves out your patients' baseline risk."),
        ],
        f"""The risk ratio is {treated}/{control} = {ratio:.4f}. The risk falls by {yours / 100} ×
        {1 - ratio:.4f} = {fall:.5f}, so the NNT is {1 / fall:.4g}.""",
    )


def limit_from_a_p_value(rng: np.random.Generator) -> Number:
    psi = round(rng.uniform(1.4, 2.4), 2)
    pvalue = rng.choice([0.002, 0.004, 0.008, 0.01, 0.02, 0.03, 0.08, 0.1])
    score = round(stats.norm.isf(pvalue / 2), 3)
    error = np.log(psi) / score
    return Number(
        f"""A trial with equal groups reports only an odds ratio of {psi:.2f} for recovery, and P =
        {pvalue} from the plain chi-squared test. That P value corresponds to Z = {score:.3f}. Find
        the test-based upper 95% limit for the odds ratio. Use z = 1.96.""",
        orl.interval_from_test(psi, pvalue=pvalue).upper,
        [
            (
                psi + 1.96 * psi / score,
                "That divides the ratio itself by Z. Use its log.",
            ),
            (
                psi + 1.96 * error,
                "Add 1.96 standard errors to the log, not to the ratio.",
            ),
            (psi * np.exp(1.96 * error / score), "That divides by Z², not by Z."),
        ],
        f"""The log odds ratio is {np.log(psi):.4f}, so its standard error is
        {np.log(psi):.4f}/{score:.3f} = {error:.4f}. The limit is {psi:.2f} × exp(1.96 ×
        {error:.4f}) = {psi * np.exp(1.96 * error):.4g}.""",
    )


def reading_limits_as_numbers_needed(rng: np.random.Generator) -> Choice:
    wanted = rng.choice(["below", "above", "across"])
    size, risk = rng.integers(80, 250), rng.uniform(0.3, 0.5)
    shift = rng.uniform(
        *{"below": (-0.2, -0.12), "above": (0.12, 0.2), "across": (-0.07, 0.07)}[wanted]
    )
    table = orl.from_totals(
        round(size * (risk + shift)), size, round(size * risk), size
    )
    found = orl.risk_difference_interval(table)
    lower, upper = round(found.lower, 3), round(found.upper, 3)
    if min(abs(lower), abs(upper)) < 0.015 or abs(abs(lower) - abs(upper)) < 0.03:
        raise Unfair("a limit is too near zero, or the two reciprocals are too alike")
    event, welcome = [("recovery", True), ("relapse", False)][rng.integers(2)]
    few, many = (f"{x:.0f}" for x in sorted([1 / abs(lower), 1 / abs(upper)]))
    best, worst = (upper, lower) if welcome else (-lower, -upper)
    helped, harmed = f"{1 / abs(best):.0f}", f"{1 / abs(worst):.0f}"
    benefit = f"One patient benefits for every {few} to {many} treated"
    harm = f"One patient is harmed for every {few} to {many} treated"
    either, swapped = (
        f"One benefits for every {x} or more, or none does, or one is harmed for every {y} or more"
        for x, y in [(helped, harmed), (harmed, helped)]
    )
    direction = (
        f"A {'positive' if welcome else 'negative'} difference in {event} is a benefit."
    )
    if worst < 0 < best:
        right, why = (
            either,
            "The limits include zero, so the interval passes through infinity.",
        )
        wrong = [
            (x, "That drops a sign. The difference may be zero.")
            for x in (benefit, harm)
        ]
        wrong.append((swapped, "That swaps benefit and harm."))
    else:
        right, other = (benefit, harm) if worst > 0 else (harm, benefit)
        why = "Both limits are on one side of zero, so the interval lies between their reciprocals."
        wrong = [
            (x, "That needs limits on both sides of zero.") for x in (either, swapped)
        ]
        wrong.append(
            (other, "That swaps benefit and harm. Ask whether the event is welcome.")
        )
    limits = f"{lower:.3f} and {upper:.3f}".replace("-", "−")
    return Choice(
        f"""In a trial, the event is {event}. The risk difference, treatment minus control, has 95%
        limits of {limits}. What do they allow, in numbers needed to treat?""",
        right,
        wrong,
        f"{direction} {why}",
    )


def measure_for_the_purpose(rng: np.random.Generator) -> Choice:
    difference = "The risk difference, taken straight from the study"
    carried = "The study's risk ratio, applied to another baseline risk"
    ratio = "The risk ratio, taken straight from the study"
    odds = "The odds ratio, taken straight from the study"
    n1, n2 = rng.integers(400, 700, 2)
    a, c = round(n1 * rng.uniform(0.05, 0.09)), round(n2 * rng.uniform(0.15, 0.22))
    trial = f"In a trial, {a} of {n1} vaccinated people and {c} of {n2} controls caught influenza."
    uncounted = "A ratio alone does not say how many cases are prevented."
    match rng.choice(["alike", "unlike", "strength", "case-control"]):
        case "alike":
            story = f"""{trial} A planner asks how many cases the vaccine would prevent in 10,000
            people at the same risk as those in the trial."""
            right, why = (
                difference,
                "Cases prevented are a difference, and the baseline is the same.",
            )
            says = {
                ratio: uncounted,
                odds: uncounted,
                carried: "There is no other baseline risk.",
            }
        case "unlike":
            story = f"""{trial} A planner asks how many cases the vaccine would prevent in 10,000
            people whose risk without it is {rng.integers(2, 5)}%."""
            right, why = (
                carried,
                "Carry a ratio over, and turn it into a difference at their risk.",
            )
            says = {ratio: uncounted, odds: uncounted}
            says[difference] = (
                "The trial's difference is larger than these people's whole risk."
            )
        case "strength":
            story = (
                f"{trial} A scientist asks what share of the risk the vaccine removed."
            )
            right, why = (
                ratio,
                "That is the vaccine efficacy, which is 1 minus the risk ratio.",
            )
            says = {
                difference: "That counts cases prevented, and is not a share of the risk.",
                odds: "That gives the share of the odds removed, which is larger.",
                carried: "The question is about the people in the trial.",
            }
        case _:
            story = f"""A study took {n1} people with influenza and {n2} without. Of these, {a} and
            {c} had been vaccinated. A scientist asks how strongly vaccination is linked with the
            illness."""
            right, why = (
                odds,
                "People were chosen by their outcome: a case-control study.",
            )
            says = dict.fromkeys(
                [difference, ratio, carried],
                "The investigators fixed the number of cases, so the study gives no risks.",
            )
    return Choice(f"{story} Which measure is needed?", right, list(says.items()), why)


QUESTIONS = [
    number_needed_to_treat,
    risk_ratio_from_odds_ratio,
    benefit_at_another_baseline,
    limit_from_a_p_value,
    reading_limits_as_numbers_needed,
    measure_for_the_purpose,
]
