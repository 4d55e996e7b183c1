"""A common odds ratio."""

from math import comb

import numpy as np

import oddsratio_lib as orl
from oddsratio_lib.questions import Choice, Number, Unfair


def robins_breslow_greenland_limit(rng: np.random.Generator) -> Number:
    cases, controls = rng.integers(30, 90, 4), rng.integers(80, 200, 4)
    share = rng.uniform(0.1, 0.35, 4)
    odds = rng.uniform(1.4, 3.5) * share / (1 - share)
    a, b = rng.binomial(cases, odds / (1 + odds)), rng.binomial(controls, share)
    c, d = cases - a, controls - b
    tables = np.column_stack([a, b, c, d]).reshape(-1, 2, 2)
    if orl.needs_exact(tables, design="strata"):
        raise Unfair("the counts call for the exact analysis")
    r, w, g, h = np.array([a * d, b * c, a + d, b + c]) / (cases + controls)
    R, W, gr, mixed, hw = np.round([r.sum(), w.sum(), g @ r, g @ w + h @ r, h @ w], 2)
    terms = np.array([gr / (2 * R**2), mixed / (2 * R * W), hw / (2 * W**2)])
    psi, error = R / W, np.sqrt(terms.sum())
    return Number(
        f"""A case-control study of shift work and diabetes has four age groups. In each,
        r = ad/N, w = bc/N, g = (a + d)/N and h = (b + c)/N. The sums are R = Σr = {R:.2f},
        W = Σw = {W:.2f}, Σgr = {gr:.2f}, Σ(gw + hr) = {mixed:.2f} and Σhw = {hw:.2f}. The log of
        the Mantel–Haenszel odds ratio has variance Σgr/(2R²) + Σ(gw + hr)/(2RW) + Σhw/(2W²).
        Find the upper 95% limit for the common odds ratio, with z = 1.96.""",
        orl.common_odds_ratio_interval(tables).upper,
        [
            (
                psi + 1.96 * error,
                "Add 1.96 standard errors to the log, not to the ratio.",
            ),
            (
                psi * np.exp(1.96 * error**2),
                "That uses the variance. Take its square root.",
            ),
            (
                np.log(psi) + 1.96 * error,
                "That is the log of the limit. Exponentiate it.",
            ),
            (np.exp(1.96 * error) / psi, "That is inverted. R goes on top."),
        ],
        f"""The estimate is {R:.2f}/{W:.2f} = {psi:.4f}. The variance is {terms[0]:.5f} +
        {terms[1]:.5f} + {terms[2]:.5f}, whose root is {error:.4f}. So the limit is {psi:.4f} ×
        exp(1.96 × {error:.4f}) = {psi * np.exp(1.96 * error):.4g}.""",
    )


def _polynomial(ways: np.ndarray) -> str:
    powers = ["", "ψ", "ψ²", "ψ³", "ψ⁴"]
    return " + ".join(f"{x}{powers[i]}" for i, x in enumerate(ways))


def exact_test_in_two_strata(rng: np.random.Generator) -> Number:
    (n1, n2), (m1, m2) = rng.integers(4, 13, (2, 2))
    x, y = [(2, 1), (1, 2), (1, 1), (2, 0), (0, 2)][rng.integers(5)]
    tables = [[[x, n1 - x], [2 - x, n2 - 2 + x]], [[y, m1 - y], [2 - y, m2 - 2 + y]]]
    first = np.array([comb(n1, i) * comb(n2, 2 - i) for i in range(3)])
    second = np.array([comb(m1, i) * comb(m2, 2 - i) for i in range(3)])
    ways, t = np.convolve(first, second), x + y
    tail, total = ways[t:].sum(), ways.sum()
    if tail / total > 0.7:
        raise Unfair("the data should not point far the other way")
    return Number(
        f"""A pilot trial is stratified by clinic. In the first, {x} of {n1} treated patients and
        {2 - x} of {n2} controls were cured. In the second, {y} of {m1} treated patients and
        {2 - y} of {m2} controls were cured. Given the margins, the number of treated patients
        cured has the polynomial {_polynomial(first)} in the first clinic, and
        {_polynomial(second)} in the second. Find the exact one-sided P value for a common odds
        ratio ψ of 1, against the alternative that treatment helps. Do not use mid-P.""",
        orl.common_odds_ratio_test(
            tables, method="exact", alternative="greater"
        ).pvalue,
        [
            (
                ways[t] / total,
                "That is the observed total alone. Add the larger totals.",
            ),
            (ways[t + 1 :].sum() / total, "The tail must include the observed total."),
            (
                first[x:].sum() * second[y:].sum() / total,
                "That multiplies the clinics' own tails. Other counts reach the same total.",
            ),
        ],
        f"""The product is {_polynomial(ways)}. The observed total is {t}, so add the weights from
        that power upwards. At ψ = 1, P = {tail}/{total} = {tail / total:.4g}.""",
    )


def which_analysis_of_strata(rng: np.random.Generator) -> Choice:
    usual = "Mantel–Haenszel estimate, Robins–Breslow–Greenland limits and their own P value"
    exact = "Conditional estimate, exact limits and the doubled exact P value"
    kind = rng.choice(["ample", "few observed", "few expected"], p=[0.8, 0.12, 0.08])
    strata = rng.integers(5, 12)
    if kind == "few expected":
        cases, controls = rng.integers(4, 9, strata), rng.integers(25, 50, strata)
        a, b = rng.binomial(cases, 0.17), rng.binomial(controls, 0.04)
    else:
        cases, controls = rng.integers(8, 16, strata), rng.integers(20, 45, strata)
        a, b = (
            rng.binomial(cases, 0.2 if kind == "ample" else 0.03),
            rng.binomial(controls, 0.12),
        )
    tables = np.column_stack([a, b, cases - a, controls - b]).reshape(-1, 2, 2)
    observed, expected = a.sum(), ((a + b) * cases / (cases + controls)).sum()
    least, most = np.maximum(0, a + b - controls).sum(), np.minimum(a + b, cases).sum()
    room = min(min(x - least, most - x) for x in (observed, expected))
    small = orl.needs_exact(tables, design="strata")
    zeros = (tables == 0).any(axis=(1, 2)).sum()
    if small == (kind == "ample") or abs(room - 5) < 0.3 or zeros < 2:
        raise Unfair(
            "the case should be clear, and have zero cells to tempt the student"
        )
    if small:
        right, wrong = (
            exact,
            (usual, "Check both totals against both ends of the range."),
        )
    else:
        right, wrong = (
            usual,
            (exact, "The switch looks at the totals, and not at single cells."),
        )
    return Choice(
        f"""A case-control study of a solvent has {cases.sum()} cases and {controls.sum()} controls
        in {strata} strata, of which {zeros} have a zero cell. In all, {observed} cases were
        exposed, and {expected:.1f} would be expected with no association. The margins allow any
        total from {least} to {most}. What does the book's rule report for the common odds
        ratio?""",
        right,
        [
            wrong,
            (
                "Mantel–Haenszel estimate and its limits, after adding ½ to the cells of each table",
                "No halves are needed. They can hide an effect or invent one.",
            ),
            (
                "Ordinary logistic regression with a term for each stratum, and Wald limits",
                "That is not the rule's choice. In small strata it exaggerates the odds ratio.",
            ),
        ],
        f"""The exact analysis is reported if the observed or the expected total is under 5 from an
        end of its range. Here the least such distance is {round(room, 1):g}.""",
    )


QUESTIONS = [
    robins_breslow_greenland_limit,
    exact_test_in_two_strata,
    which_analysis_of_strata,
]
