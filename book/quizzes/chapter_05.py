"""Sample size and power."""

import numpy as np

import oddsratio_lib as orl
from oddsratio_lib.questions import Choice, Number


def size_of_a_trial(rng: np.random.Generator) -> Number:
    usual = int(rng.integers(18, 46))
    new = usual - int(rng.integers(5, 11))
    lost = int(rng.choice([20, 25]))
    power, z_beta, other = (
        (0.8, 0.842, 0.9) if rng.random() < 0.5 else (0.9, 1.282, 0.8)
    )
    p1, p2, stay = new / 100, usual / 100, 1 - lost / 100
    mean = (p1 + p2) / 2
    first, second = (
        np.sqrt(2 * mean * (1 - mean)),
        np.sqrt(p1 * (1 - p1) + p2 * (1 - p2)),
    )
    size = orl.sample_size(p1, p2, power=power).n1
    recruits = np.ceil(100 * size / (100 - lost))
    return Number(
        f"""On usual care, {usual}% of patients are readmitted within a year. A trial of home
        visits, with equal groups, should have {power:.0%} power to detect a fall to {new}%, in a
        two-sided 5% test. It expects to lose {lost}% of its patients. By the standard formula, how
        many should it recruit to each group? A standard normal value exceeds 1.96 with probability
        2.5%, 1.645 with 5%, 1.282 with 10% and 0.842 with 20%. Give a whole number.""",
        recruits,
        [
            (size, "That many must have a known outcome. Allow for the losses."),
            (
                size * (1 + lost / 100),
                "Some of the added patients will be lost too. Divide by the share who stay.",
            ),
            (2 * recruits, "That is the total for both groups."),
            (
                orl.sample_size(p1, p2, power=other).n1 / stay,
                f"That is for {other:.0%} power.",
            ),
        ],
        f"""The mean risk is {mean:.3f}, and the two roots are {first:.4f} and {second:.4f}. So n =
        (1.96 × {first:.4f} + {z_beta} × {second:.4f})² / {p2 - p1:.2f}², or about {size}. Divide by
        {stay:.2f}, and round up, to get {recruits:.0f}.""",
        within=np.ceil(0.012 * recruits),
    )


def size_of_a_study_of_two_treatments(rng: np.random.Generator) -> Number:
    old = int(rng.integers(5, 16))
    new, both = old + int(rng.integers(6, 13)), int(rng.integers(30, 51))
    s, delta = (new + old) / 100, (new - old) / 100
    size = orl.paired_sample_size(new / 100, old / 100).n1
    first, second = np.sqrt(s), np.sqrt(s - delta**2)
    return Number(
        f"""Each patient in a trial will use a new eye drop in one eye, and the old drop in the
        other. You expect both to work in {both}% of patients, only the new one in {new}%, and only
        the old one in {old}%. How many patients give 80% power in a two-sided 5% score test? Use z
        = 1.96 for the level and 0.842 for the power, and give a whole number.""",
        size,
        [
            (
                orl.sample_size((both + new) / 100, (both + old) / 100).n1,
                "That is for two independent groups. Each patient gives a pair of results.",
            ),
            (2 * size, "That counts the eyes. Each patient supplies a whole pair."),
            (
                1.96**2 * s / delta**2,
                "That leaves out the term for power, and gives about 50%.",
            ),
        ],
        f"""A share s = {s:.2f} of the pairs are discordant, and δ = {delta:.2f}. The roots of s and
        of s − δ² are {first:.4f} and {second:.4f}. So n = (1.96 × {first:.4f} + 0.842 ×
        {second:.4f})² / {delta:.2f}², or about {size}.""",
        within=np.ceil(0.012 * size),
    )


def reading_a_trial_with_a_margin(rng: np.random.Generator) -> Choice:
    margin = int(rng.integers(6, 13))
    verdicts = {
        "met": "Non-inferiority is shown, but superiority is not",
        "better": "Both non-inferiority and superiority are shown",
        "open": "It is not settled whether the loss is acceptable",
        "worse": "The loss is shown to be greater than the margin",
    }
    wanted = rng.choice(list(verdicts), p=[0.4, 0.1, 0.4, 0.1])
    while True:
        size = int(rng.integers(150, 600))
        old = round(size * rng.uniform(0.65, 0.82))
        new = old + round(size * rng.uniform(-0.22, 0.12))
        found = orl.risk_difference_interval(orl.from_totals(new, size, old, size))
        lower, upper = 100 * found.lower, 100 * found.upper
        above = "better" if lower > 0 else "met"
        below = "worse" if upper < -margin else "open"
        clear = min(abs(lower), abs(lower + margin), abs(upper + margin)) > 0.3
        if clear and wanted == (above if lower > -margin else below):
            break
    says = {
        "met": f"That needs a lower limit between −{margin} and 0.",
        "better": "Superiority needs the whole interval to lie above 0.",
        "open": f"That is the verdict when the interval includes −{margin}.",
        "worse": f"That needs the whole interval to lie below −{margin}.",
    }
    why = {
        "met": f"The lower limit is above −{margin}, but not above 0.",
        "better": f"The lower limit is above −{margin}, and above 0 too.",
        "open": f"The interval includes −{margin}, so both acceptable and unacceptable losses fit.",
        "worse": f"Even the upper limit is below −{margin}.",
    }
    limits = f"{lower:.1f} to {upper:.1f}".replace("-", "−")
    return Choice(
        f"""A non-inferiority trial set a margin of {margin} points. A short course of an antibiotic
        cured {new} of {size} patients, and the usual course {old} of {size}. The 95% interval for
        the difference, short minus usual, is {limits} points. What may we conclude about the short
        course?""",
        verdicts[wanted],
        [(verdicts[x], says[x]) for x in verdicts if x != wanted],
        why[wanted],
    )


QUESTIONS = [
    size_of_a_trial,
    size_of_a_study_of_two_treatments,
    reading_a_trial_with_a_margin,
]
