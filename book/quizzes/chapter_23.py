"""Your own data."""

import numpy as np

import oddsratio_lib as orl
from oddsratio_lib.questions import Choice, Number


def worst_case_for_missing_outcomes(rng: np.random.Generator) -> Number:
    n1, n2 = rng.integers(90, 300, 2)
    a, c = round(n1 * rng.uniform(0.1, 0.22)), round(n2 * rng.uniform(0.25, 0.45))
    b, d = n1 - a, n2 - c
    lost1, lost2 = rng.integers(5, 22, 2)
    worst = (a + lost1) * (d + lost2) / (b * c)
    return Number(
        f"""In a made-up trial, wounds became infected in {a} patients with a new dressing, and
        stayed clean in {b}. With the standard dressing the counts were {c} infected and {d} clean.
        The outcome is missing for another {lost1} with the new dressing and {lost2} with the
        standard one. Fill the gaps in the way least favourable to the new dressing. What is then
        the odds ratio for infection, new against standard?""",
        orl.odds_ratio([[a + lost1, b], [c, d + lost2]]),
        [
            (orl.odds_ratio([[a, b], [c, d]]), "That leaves out the missing patients."),
            (
                orl.odds_ratio([[a, b + lost1], [c + lost2, d]]),
                "That is the filling most favourable to the new dressing.",
            ),
            (
                orl.odds_ratio([[a + lost1, b], [c + lost2, d]]),
                "That makes every missing wound infected, which counts against both dressings.",
            ),
        ],
        f"""Count the missing as infected with the new dressing, and as clean with the standard one.
        The odds ratio is ({a + lost1} × {d + lost2}) / ({b} × {c}) = {worst:.4g}.""",
    )


def risk_ratio_from_sorted_counts(rng: np.random.Generator) -> Number:
    """Two hospitals that differ in their risks and in their use of the drug."""
    sizes = np.array(
        [rng.integers([120, 40], [240, 90]), rng.integers([50, 120], [100, 260])]
    )
    base = np.array([[rng.uniform(0.3, 0.5)], [rng.uniform(0.12, 0.22)]])
    events = np.rint(sizes * base * [rng.uniform(0.45, 0.8), 1]).astype(int)
    tables = np.stack([events, sizes - events], axis=-1)
    top, bottom = (events * sizes[:, ::-1] / sizes.sum(axis=1, keepdims=True)).T
    ratio = orl.common_risk_ratio_interval(tables).estimate
    return Number(
        """A made-up cohort study asks whether a drug goes with fewer deaths. A program has counted
        the records at two hospitals, and sorted the levels. Find the Mantel–Haenszel risk ratio for
        death, treated against control, adjusted for hospital.""",
        ratio,
        [
            (
                1 / ratio,
                "That follows the order of the rows, which puts the controls first.",
            ),
            (
                orl.common_risk_ratio_interval(tables[..., ::-1]).estimate,
                "That is the ratio for staying alive, the column that sorts first.",
            ),
            (orl.risk_ratio(tables.sum(axis=0)), "That pools the hospitals."),
            (orl.common_odds_ratio(tables), "That is the Mantel–Haenszel odds ratio."),
        ],
        f"""Let a of the n₁ treated die, and c of the n₂ controls. At the two hospitals an₂/N is
        {top[0]:.3f} and {top[1]:.3f}, and cn₁/N is {bottom[0]:.3f} and {bottom[1]:.3f}. The ratio
        is {top.sum():.3f} / {bottom.sum():.3f} = {top.sum() / bottom.sum():.4g}.""",
        data=orl.Table(
            tables[:, ::-1, ::-1],
            rows=("control", "treated"),
            columns=("alive", "dead"),
            strata=("City", "County"),
        ),
    )


def what_to_do_with_odd_rows(rng: np.random.Generator) -> Choice:
    rows, odd = rng.integers(600, 1500), rng.integers(4, 30)
    copies = "Keep one row of each pair, and drop the other"
    keep = "Keep them all in the analysis, as they stand"
    ask = "Ask the clinic which of the entries are right"
    missing = "Declare the outcome missing, and say how many"
    match rng.integers(4):
        case 0:
            story = f"Each of {odd} ids is on two rows, which agree in every column."
            right, why = copies, "One id is one patient, so the second row is a copy."
            wrong = [
                (keep, "That counts some patients twice, and gives false precision."),
                (ask, "The two rows agree, so there is nothing to choose between."),
                (missing, "Their outcomes are known."),
            ]
        case 1:
            story = f"Each of {odd} ids is on two rows, which give different outcomes."
            right, why = (
                ask,
                "The file cannot say which row is true. Only its keepers can.",
            )
            wrong = [
                (
                    copies,
                    "The rows differ, so the order of the file would decide the outcome.",
                ),
                (keep, "That counts one patient as both infected and not."),
                (
                    "Keep the row of each pair that shows an infection",
                    "That is a guess, and it can only raise the risk.",
                ),
            ]
        case 2:
            story = f"You notice {odd} pairs of rows that agree in every column except the id."
            right, why = (
                keep,
                "Different ids are different patients, who may well be alike.",
            )
            wrong = [
                (copies, "With so few columns, many different patients look alike."),
                (ask, "Nothing here conflicts, or is out of range."),
                (missing, "Their outcomes are known."),
            ]
        case _:
            code = rng.choice([9, 99, 999])
            story = f"""In {odd} rows the outcome is {code}, which the clinic has confirmed to mean
            lost to follow-up."""
            right, why = (
                missing,
                "Nobody knows these outcomes, and the report must say so.",
            )
            wrong = [
                (
                    keep,
                    "The code is no outcome. It would be a third level, or pass for a no.",
                ),
                (ask, "The clinic has already said that it does not know."),
                (
                    "Count them as not infected, since none was seen",
                    "Nobody examined them. That would lower the risks with no warning.",
                ),
            ]
    return Choice(
        f"""The file of a made-up cohort study has {rows} rows, and should have one for each
        patient. Its columns are the id, the age in years, the sex, the dressing, and the outcome,
        infected or not. {story} What should you do first about those rows?""",
        right,
        wrong,
        why,
    )


QUESTIONS = [
    worst_case_for_missing_outcomes,
    risk_ratio_from_sorted_counts,
    what_to_do_with_odd_rows,
]
