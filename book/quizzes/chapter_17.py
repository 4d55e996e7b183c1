"""Paradoxes."""

import numpy as np

from oddsratio_lib.questions import Choice, Number


def risk_at_the_other_mix(rng: np.random.Generator) -> Number:
    """A takes more of the severe cases, and does better in each stratum."""
    sizes = np.array(
        [rng.integers([60, 250], [140, 400]), rng.integers([250, 60], [400, 140])]
    )
    in_a = rng.uniform([0.03, 0.18], [0.07, 0.3])
    deaths = np.round(sizes * np.array([in_a, in_a * rng.uniform(1.2, 1.6, 2)])).astype(
        int
    )
    risks, mix = 100 * deaths / sizes, sizes / sizes.sum(axis=1, keepdims=True)
    return Number(
        f"""In hospital A, {deaths[0, 0]} of {sizes[0, 0]} mild cases died, and {deaths[0, 1]} of
        {sizes[0, 1]} severe cases. In hospital B, {deaths[1, 0]} of {sizes[1, 0]} mild cases died,
        and {deaths[1, 1]} of {sizes[1, 1]} severe cases. What percentage of A's patients would
        have died if A had kept its own risks, but had B's mix of mild and severe cases?""",
        risks[0] @ mix[1],
        [
            (risks[0] @ mix[0], "That is A's pooled risk, with its own mix."),
            (risks[0].mean(), "That gives mild and severe cases equal weights."),
            (risks[1] @ mix[0], "That takes B's risks and A's mix."),
            (risks[0] @ mix[1] / 100, "That is a proportion. Give a percentage."),
        ],
        f"""B's shares of mild and severe cases are {mix[1, 0]:.4f} and {mix[1, 1]:.4f}. Weight A's
        risks by them: {mix[1, 0]:.4f} × {risks[0, 0]:.3f}% + {mix[1, 1]:.4f} × {risks[0, 1]:.3f}%
        = {risks[0] @ mix[1]:.4g}%.""",
    )


def marginal_odds_ratio(rng: np.random.Generator) -> Number:
    psi = int(rng.integers(2, 9))
    control = rng.integers([55, 5], [81, 21]) / 100
    mild = rng.choice([0.3, 0.4, 0.6, 0.7])
    mix = np.array([mild, 1 - mild])
    treated = psi * control / (1 - control + psi * control)
    p1, p2 = mix @ treated, mix @ control

    def odds_ratio(first: float, second: float) -> float:
        return first / (1 - first) / (second / (1 - second))

    return Number(
        f"""In each arm of a large trial, {mild:.0%} of patients have mild disease and the rest
        severe. On control, {control[0]:.0%} of the mild cases recover, and {control[1]:.0%} of the
        severe. In each of these strata, treatment multiplies the odds of recovery by {psi}. Find
        the odds ratio of recovery in the pooled table, for treatment against control.""",
        odds_ratio(p1, p2),
        [
            (
                psi,
                "That is the conditional odds ratio. Pooling averages risks, and not odds.",
            ),
            (p1 / p2, "That is the risk ratio. Turn the pooled risks into odds."),
            (
                1 / odds_ratio(p1, p2),
                "That is inverted. The odds on treatment go on top.",
            ),
        ],
        f"""Multiply each stratum's odds by {psi}, and turn them back into chances:
        {treated[0]:.4f} and {treated[1]:.4f}. With weights of {mix[0]:.1f} and {mix[1]:.1f}, the
        pooled chances are {p1:.4f} on treatment and {p2:.4f} on control. So the odds ratio is
        {p1 / (1 - p1):.4f}/{p2 / (1 - p2):.4f} = {odds_ratio(p1, p2):.4g}.""",
    )


CONFOUNDER = "The adjusted one, because the third variable is a confounder"
MEDIATOR = "The crude one, because the third variable is a mediator"
COLLIDER = "The crude one, because the third variable is a collider"

#: For each right answer: the study, what it compares, the third variable, and how that arose.
STORIES = {
    CONFOUNDER: [
        (
            "A cohort study",
            "death, for a new drug against the old",
            "frailty",
            "Doctors kept the new drug from patients who were already frail, and the frail die "
            "more often.",
        ),
        (
            "A cohort study",
            "a wound infection, for keyhole against open surgery",
            "obesity",
            "Surgeons chose open surgery more often for obese patients, whose wounds are more "
            "often infected.",
        ),
    ],
    MEDIATOR: [
        (
            "A randomised trial",
            "a stroke, for a drug against placebo",
            "blood pressure at three months",
            "The drug lowers blood pressure, and a lower pressure prevents later strokes.",
        ),
        (
            "A randomised trial",
            "diabetes, for an exercise class against usual care",
            "weight at six months",
            "The class brings weight down, and a lower weight prevents later diabetes.",
        ),
    ],
    COLLIDER: [
        (
            "A randomised trial",
            "a bleed, for a drug against placebo",
            "referral to a specialist at the trial's end",
            "The drug's rash can prompt a referral, and so can a bleed.",
        ),
        (
            "A randomised trial",
            "a relapse, for a drug against placebo",
            "whether the patient complained in the closing interview",
            "The drug's bitter taste brings complaints, and so does a relapse.",
        ),
    ],
}
NEEDS = {
    CONFOUNDER: "A confounder is a cause of both the treatment and the outcome.",
    MEDIATOR: "A mediator is caused by the treatment, and is a cause of the outcome.",
    COLLIDER: "A collider is caused by both the treatment and the outcome.",
}


def crude_or_adjusted(rng: np.random.Generator) -> Choice:
    right = list(STORIES)[rng.integers(len(STORIES))]
    study, outcome, third, arose = STORIES[right][rng.integers(2)]
    crude = rng.uniform(0.45, 0.7)
    # Holding fixed a common effect of two causes lowers their odds ratio.
    adjusted = crude * (
        rng.uniform(0.6, 0.8) if right == COLLIDER else rng.uniform(1.2, 1.4)
    )
    verdict = "adjust for it" if right == CONFOUNDER else "do not adjust for it"
    return Choice(
        f"""{study} finds a crude odds ratio of {crude:.2f} for {outcome}. Adjusted for a third
        variable, {third}, it is {adjusted:.2f}. {arose} Which odds ratio better estimates the
        whole effect of the treatment, and why?""",
        right,
        [
            *(
                (x, f"{says} This variable is not.")
                for x, says in NEEDS.items()
                if x != right
            ),
            (
                "The adjusted one, because adjusting changed the odds ratio",
                "A change is no proof of confounding. Ask how the third variable arose.",
            ),
        ],
        f"{NEEDS[right]} That describes this variable, so {verdict}.",
    )


QUESTIONS = [risk_at_the_other_mix, marginal_odds_ratio, crude_or_adjusted]
