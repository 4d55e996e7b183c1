"""Clusters and weights."""

import numpy as np

import oddsratio_lib as orl
from oddsratio_lib.questions import Choice, Number, Unfair


def interval_that_ignored_clusters(rng: np.random.Generator) -> Number:
    size, rho = int(rng.integers(15, 41)), rng.integers(3, 10) / 100
    homes, risk = 2 * int(rng.integers(25, 41)), rng.uniform(0.2, 0.35)
    ratio = round(rng.uniform(0.45, 0.9), 2)
    error = round(np.sqrt(4 / (homes * size * risk * (1 - risk))), 3)
    effect = 1 + (size - 1) * rho
    upper = ratio * np.exp(1.96 * error * np.sqrt(effect))
    return Number(
        f"""A trial randomised {homes} care homes, each with {size} residents, to a hygiene programme
        or usual care. The odds ratio of infection is {ratio:.2f}. Taking the residents to be
        independent, the standard error of its log is {error:.3f}. The intracluster correlation is
        {rho:.2f}. Find the upper 95% limit that allows for the homes. Use 1.96.""",
        upper,
        [
            (ratio * np.exp(1.96 * error), "That ignores the homes."),
            (
                ratio * np.exp(1.96 * error * effect),
                "The design effect multiplies the variance. Take its root for the standard error.",
            ),
            (
                ratio * np.exp(1.96 * error * np.sqrt(size)),
                "That counts each home as worth only one resident.",
            ),
        ],
        f"""The design effect is 1 + {size - 1} × {rho:.2f} = {effect:.2f}. So the standard error is
        {error:.3f} × √{effect:.2f} = {error * np.sqrt(effect):.4f}, and the limit is {ratio:.2f} ×
        exp(1.96 × {error * np.sqrt(effect):.4f}) = {upper:.4g}.""",
    )


def clusters_needed(rng: np.random.Generator) -> Number:
    before, fall = int(rng.integers(25, 46)), int(rng.integers(6, 12))
    size, rho = int(rng.integers(15, 51)), rng.integers(2, 9) / 100
    needed = int(
        np.ceil(orl.sample_size(before / 100, (before - fall) / 100).unrounded)
    )
    effect = 1 + (size - 1) * rho
    clusters = needed * effect / size
    if not 0.15 < clusters % 1 < 0.85:
        raise Unfair("rounding on the way could change the whole number")
    return Number(
        f"""To detect a fall in the risk of malaria from {before}% to {before - fall}%, a trial would
        need {needed} independent children in each arm. Instead it will randomise villages, and test
        {size} children in each. The intracluster correlation is {rho:.2f}. By the design effect
        alone, how many villages does each arm need? Round up to a whole number.""",
        np.ceil(clusters),
        [
            (
                np.ceil(needed / size),
                "That treats a village's children as independent.",
            ),
            (
                np.ceil(needed * np.sqrt(effect) / size),
                "A sample size is multiplied by the design effect, not by its root.",
            ),
            (np.floor(clusters), "That is rounded down, which loses power."),
        ],
        f"""The design effect is 1 + {size - 1} × {rho:.2f} = {effect:.2f}. An arm needs {needed} ×
        {effect:.2f}/{size} = {clusters:.2f} villages, which rounds up to {np.ceil(clusters):.0f}.""",
        within=0.1,
    )


def which_analysis(rng: np.random.Generator) -> Choice:
    robust = "Compare all the patients, with a cluster-robust error and t"
    by_cluster = "Compare the clinics' own risks, by an ordinary t test"
    strata = "Compare patients within clinics, taking these as strata"
    exact = "Compare all the patients in one table, by an exact test"
    between = [
        (strata, "Each clinic is wholly in one arm, so it holds no comparison."),
        (exact, "An exact test assumes that the patients are independent."),
    ]
    sizes = f"The clinics have from {rng.integers(20, 40)} to {rng.integers(120, 250)} patients."
    match rng.choice(["few", "many", "within"]):
        case "few":
            k = rng.integers(4, 8)
            story = f"""A trial randomised {2 * k} clinics, {k} to send text reminders and {k} to
            send none. {sizes}"""
            right = by_cluster
            why = f"Whole clinics were randomised, and {k} an arm are too few for a robust error."
            wrong = [
                (robust, "With so few clusters, that interval is too short."),
                *between,
            ]
        case "many":
            k = rng.integers(25, 50)
            story = f"""A trial randomised {2 * k} clinics, {k} to send text reminders and {k} to
            send none. {sizes} The aim is the effect on the average patient."""
            right = robust
            why = f"Whole clinics were randomised, and {k} an arm are enough for a robust error."
            wrong = [
                (by_cluster, "That estimates the effect on the average clinic."),
                *between,
            ]
        case _:
            story = f"""In each of {rng.integers(5, 11)} clinics, a trial randomised the patients to
            get text reminders or none. {sizes}"""
            right = strata
            why = "Each clinic holds both arms, so what its patients share cancels within it."
            wrong = [
                (
                    robust,
                    "That would rest on very few clusters, and each of them holds both arms.",
                ),
                (by_cluster, "That is for clinics that lie wholly in one arm."),
                (
                    exact,
                    "That ignores the clinics, within which the patients were randomised.",
                ),
            ]
    question = (
        "The outcome is a missed appointment. Which analysis suits the trial best?"
    )
    return Choice(f"{story} {question}", right, wrong, why)


QUESTIONS = [interval_that_ignored_clusters, clusters_needed, which_analysis]
