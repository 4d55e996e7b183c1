"""Several tables."""

import numpy as np

import oddsratio_lib as orl
from oddsratio_lib.questions import Choice, Number, Unfair


def cohort(rng: np.random.Generator) -> orl.Table:
    """Two bands of unequal size. Older workers are more often exposed, and more often ill."""
    sizes = rng.permutation([rng.integers(120, 200), rng.integers(260, 480)])
    shares = rng.uniform([0.2, 0.55], [0.4, 0.75])
    baselines = rng.uniform([0.1, 0.35], [0.2, 0.7])
    ratios = rng.uniform(1.3, 3.2) * rng.uniform(0.7, 1.4, 2)
    counts = []
    for size, share, odds, psi in zip(sizes, shares, baselines, ratios, strict=True):
        n1 = round(size * share)
        n2 = size - n1
        a, c = round(n1 * psi * odds / (1 + psi * odds)), round(n2 * odds / (1 + odds))
        counts.append([[a, n1 - a], [c, n2 - c]])
    table = orl.Table(
        counts,
        ("exposed", "not exposed"),
        ("cough", "no cough"),
        ("under 45", "45 or over"),
    )
    if table.counts.min() < 5 or orl.needs_exact(table, design="strata"):
        raise Unfair("the counts are too small")
    return table


def mantel_haenszel_estimate(rng: np.random.Generator) -> Number:
    table = cohort(rng)
    a, b, c, d = table.counts.reshape(-1, 4).T
    n = a + b + c + d
    top, bottom = (
        " + ".join(f"{x[k]} × {y[k]}/{n[k]}" for k in range(2))
        for x, y in [(a, d), (b, c)]
    )
    above, below = (a * d / n).sum(), (b * c / n).sum()
    return Number(
        """The table shows a cohort study of dust at work and chronic cough, in two bands of age.
        Find the Mantel–Haenszel odds ratio of cough, for exposed against unexposed workers.""",
        orl.common_odds_ratio(table),
        [
            (
                orl.odds_ratio(table.pooled()),
                "That is the crude odds ratio, from the added tables.",
            ),
            (
                (a * d).sum() / (b * c).sum(),
                "Divide each product by its stratum's total before adding.",
            ),
            (below / above, "That is inverted."),
        ],
        f"""The top is {top} = {above:.3f}. The bottom is {bottom} = {below:.3f}. Their ratio is
        {above / below:.4g}.""",
        data=table,
    )


def mantel_haenszel_test(rng: np.random.Generator) -> Number:
    n1, n2 = rng.integers(20, 60, (2, 2))
    risks = rng.uniform(0.2, 0.5, 2)
    a = np.round(n1 * (risks + rng.uniform(0.08, 0.3, 2))).astype(int)
    c = np.round(n2 * risks).astype(int)
    counts = np.column_stack([a, n1 - a, c, n2 - c]).reshape(2, 2, 2)
    table = orl.Table(
        counts, ("new", "usual"), ("healed", "not healed"), ("clinic 1", "clinic 2")
    )
    n, m1 = n1 + n2, a + c
    expected, variance = n1 * m1 / n, n1 * n2 * m1 * (n - m1) / (n**2 * (n - 1))
    excess = a - expected
    if excess.sum() < 4 or orl.needs_exact(table, design="strata"):
        raise Unfair("rounding would matter, or the counts are too small")
    return Number(
        f"""The table shows a trial of a new dressing in two clinics. Under no association, the
        number healed on the new dressing in clinic 1 has mean E = {expected[0]:.3f} and variance V
        = {variance[0]:.3f}. Find the Mantel–Haenszel chi-squared statistic for the whole trial,
        with no continuity correction. Keep at least two decimal places on the way.""",
        orl.common_odds_ratio_test(table).statistic,
        [
            (
                (excess**2).sum() / variance.sum(),
                "Add the excesses first, and then square their sum.",
            ),
            (
                excess.sum() ** 2 / expected.sum(),
                "Divide by the sum of the variances, not of the means.",
            ),
            (
                (excess.sum() - 0.5) ** 2 / variance.sum(),
                "That has a continuity correction.",
            ),
        ],
        f"""In clinic 2, E = {n1[1]} × {m1[1]}/{n[1]} = {expected[1]:.3f}, and V = ({n1[1]} ×
        {n2[1]} × {m1[1]} × {n[1] - m1[1]})/({n[1]}² × {n[1] - 1}) = {variance[1]:.3f}. So the
        statistic is ({a.sum()} − {expected.sum():.3f})²/{variance.sum():.3f} =
        {excess.sum() ** 2 / variance.sum():.4g}.""",
        data=table,
    )


def inverse_variance_estimate(rng: np.random.Generator) -> Number:
    ratios = np.round(rng.uniform(1.4, 4) * np.exp(rng.uniform(-0.45, 0.45, 3)), 2)
    errors = np.round(
        rng.permutation(rng.uniform([0.12, 0.22, 0.32], [0.2, 0.3, 0.45])), 2
    )
    logs, weights = np.log(ratios), 1 / errors**2
    mean = np.average(logs, weights=weights)
    if weights @ (logs - mean) ** 2 > 5.99:  # the 5% point of chi-squared on 2 df
        raise Unfair("the studies do not share one odds ratio")

    def listed(values: np.ndarray, digits: int) -> str:
        return "{}, {} and {}".format(*(f"{x:.{digits}f}" for x in values))

    return Number(
        f"""Three studies of one exposure report odds ratios of {listed(ratios, 2)}, but not their
        counts. The standard errors of the natural logs are {listed(errors, 2)}. Find Woolf's
        inverse-variance estimate of the common odds ratio.""",
        np.exp(mean),
        [
            (mean, "That is the log of the estimate. Exponentiate it."),
            (np.exp(logs.mean()), "That gives the studies equal weight."),
            (
                np.exp(np.average(logs, weights=1 / errors)),
                "A weight is 1 over the square of the standard error.",
            ),
        ],
        f"""The logs are {listed(logs, 4)}, and the weights are {listed(weights, 2)}. The weighted
        mean is {mean:.4f}, and exp({mean:.4f}) = {np.exp(mean):.4g}.""",
    )


def breslow_day_term(rng: np.random.Generator) -> Number:
    cases, controls = rng.integers(60, 160), rng.integers(120, 300)
    a, b = (
        round(cases * rng.uniform(0.25, 0.65)),
        round(controls * rng.uniform(0.15, 0.35)),
    )
    table = orl.Table(
        [[a, b], [cases - a, controls - b]],
        ("exposed", "not exposed"),
        ("cases", "controls"),
    )
    common = round(rng.uniform(1.5, 4), 2)
    fitted = orl.fitted_table(table, psi=common)
    gap, variance = a - fitted[0, 0], 1 / (1 / fitted).sum()
    if abs(gap) < 3 or gap**2 / variance > 12:
        raise Unfair("rounding would matter, or the stratum is too far from the rest")
    null = orl.conditional_distribution(table)
    cells = ", ".join(f"{x:.2f}" for x in fitted.ravel())
    return Number(
        f"""The table is one stratum of a case-control study. Over all the strata, the
        Mantel–Haenszel odds ratio is {common:.2f}. The fitted table with that odds ratio and these
        margins has {fitted[0, 0]:.2f} exposed cases. Find this stratum's term in the Breslow–Day
        statistic, without Tarone's correction.""",
        gap**2 / variance,
        [
            (
                gap**2 / fitted[0, 0],
                "That divides by one fitted count. The variance uses all four.",
            ),
            (
                gap**2 * (1 / table.counts).sum(),
                "Take the variance from the fitted cells, not the observed ones.",
            ),
            (
                (a - null.mean) ** 2 / null.variance,
                "That compares the stratum with no association, not with the common odds ratio.",
            ),
        ],
        f"""The margins give fitted cells of {cells}. One over the sum of their reciprocals is
        {variance:.3f}. So the term is ({a} − {fitted[0, 0]:.2f})²/{variance:.3f} =
        {gap**2 / variance:.4g}.""",
        data=table,
    )


def which_odds_ratio_to_report(rng: np.random.Generator) -> Choice:
    crude = "The crude odds ratio, from the added tables"
    common = "The Mantel–Haenszel odds ratio over the strata"
    separate = "A separate odds ratio for each of the strata"
    exposure, outcome, earlier, later = [
        (
            "heavy drinking",
            "stroke",
            "smoking before the study began",
            "high blood pressure, which drinking causes",
        ),
        (
            "smoking in pregnancy",
            "infant death",
            "the mother's age",
            "low birth weight, which smoking causes",
        ),
        ("obesity", "heart attack", "age at entry", "diabetes, which obesity causes"),
    ][rng.integers(3)]
    kind = rng.choice(["confounder", "modifier", "consequence"])
    psi = rng.uniform(1.4, 2.2)
    first, second = psi * rng.uniform(0.9, 0.98), psi * rng.uniform(1.02, 1.1)
    added, pvalue = psi * rng.uniform(1.3, 1.6), rng.uniform(0.4, 0.8)
    if kind == "modifier":
        first, second = psi * rng.uniform(0.72, 0.8), psi * rng.uniform(1.7, 2.2)
        added, pvalue = psi * rng.uniform(1.1, 1.4), rng.uniform(0.001, 0.004)
    if kind == "consequence":
        right = crude
        why = """The exposure itself affects the stratifying variable. Comparing within its strata
        would hide the harm that is done through it."""
        wrong = [
            (
                x,
                """That stratifies by something that the exposure affects, and hides part of the
                effect.""",
            )
            for x in (common, separate)
        ]
    elif kind == "confounder":
        right = common
        why = """The strata agree with each other but not with the crude figure, and the variable
        came before the exposure could affect it. That is confounding."""
        wrong = [
            (
                crude,
                "The crude figure is confounded: it lies outside both strata's odds ratios.",
            ),
            (
                separate,
                "There is no sign that the odds ratio varies, and one estimate is more precise.",
            ),
        ]
    else:
        right = separate
        why = """The odds ratios differ greatly, and by more than chance. Effect modification is a
        finding to report."""
        wrong = [
            (
                x,
                "One number would hide a large and clear difference between the strata.",
            )
            for x in (crude, common)
        ]
    variable = later if kind == "consequence" else earlier
    return Choice(
        f"""A large cohort study seeks the whole effect of {exposure} on {outcome}. The crude odds
        ratio is {added:.2f}. An analyst makes two strata by {variable}. Their odds ratios are
        {first:.2f} and {second:.2f}, and the Breslow–Day test gives P = {pvalue:.3f}. If no other
        variable matters, what is best to report?""",
        right,
        wrong,
        why,
    )


def which_analysis_for_strata(rng: np.random.Generator) -> Choice:
    centres = rng.integers(4, 9)
    size = 2 * centres * rng.integers(25, 60)
    events = rng.integers(5, 10) if rng.random() < 0.2 else rng.integers(12, 26)
    observed = (
        rng.integers(1, 5)
        if events < 10 or rng.random() < 0.35
        else rng.integers(5, events // 2 + 1)
    )
    room = min(observed, events - observed, events / 2)
    usual = "The Mantel–Haenszel estimate, with its interval"
    exact = "The exact analysis of a common odds ratio"
    halves = (
        "Woolf's estimate, with ½ added where a cell is zero",
        "In sparse strata the halves and the noisy weights bias Woolf's estimate.",
    )
    if room < 5:
        right, wrong = (
            exact,
            (
                usual,
                "The total has too little room to vary for a normal curve to be safe.",
            ),
        )
    else:
        right, wrong = (
            usual,
            (
                exact,
                "A zero cell does not call for it. The rule looks at the total over the strata.",
            ),
        )
    return Choice(
        f"""A trial randomised {size} patients in {centres} centres. Each centre had two equal
        groups, of 25 or more. There were {observed} deaths on the new drug and {events - observed}
        on the control. At least one centre had no deaths on the new drug. Which analysis,
        stratified by centre, does the book's rule choose?""",
        right,
        [wrong, halves],
        f"""The total of deaths on the new drug could run from 0 to {events}. It was {observed}, and
        {events / 2:g} were expected. The nearer of these is {room:g} from an end, and the rule goes
        exact if that is under 5.""",
    )


QUESTIONS = [
    mantel_haenszel_estimate,
    mantel_haenszel_test,
    inverse_variance_estimate,
    breslow_day_term,
    which_odds_ratio_to_report,
    which_analysis_for_strata,
]
