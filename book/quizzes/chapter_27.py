"""Meta-analysis."""

import numpy as np
from scipy import stats

import oddsratio_lib as orl
from oddsratio_lib.questions import Choice, Number


def pooling_two_intervals(rng: np.random.Generator) -> Number:
    errors = rng.permutation([rng.uniform(0.1, 0.17), rng.uniform(0.25, 0.4)])
    logs = rng.uniform(0.2, 1.1) + rng.uniform(0.3, 1.3) * errors * rng.permutation(
        [-1, 1]
    )
    ratios, lower, upper = np.exp(logs + 1.96 * np.outer([0, -1, 1], errors)).round(2)
    logs, errors = np.log(ratios), np.log(upper / lower) / 3.92
    weights = 1 / errors**2
    mean = np.average(logs, weights=weights)
    return Number(
        f"""Two independent studies of shift work and stomach ulcers report odds ratios, with 95%
        Wald limits (1.96 standard errors), of {ratios[0]:.2f} ({lower[0]:.2f} to {upper[0]:.2f})
        and {ratios[1]:.2f} ({lower[1]:.2f} to {upper[1]:.2f}). Find the fixed-effect pooled odds
        ratio.""",
        orl.meta_analysis(ratios, lower=lower, upper=upper, method="fixed").estimate,
        [
            (np.exp(logs.mean()), "That counts the studies equally. Weight them."),
            (
                np.exp(np.average(logs, weights=1 / errors)),
                "Weight by one over the variance, not one over the standard error.",
            ),
            (mean, "That is its log. Exponentiate it."),
        ],
        f"""Each standard error is log(upper/lower)/3.92, which gives {errors[0]:.4f} and
        {errors[1]:.4f}. The weights are {weights[0]:.2f} and {weights[1]:.2f}, and the log odds
        ratios {logs[0]:.4f} and {logs[1]:.4f}. Their weighted mean is {mean:.4f}, and its
        exponential is {np.exp(mean):.4g}.""",
    )


def prediction_limit(rng: np.random.Generator) -> Number:
    k = int(rng.integers(7, 16))
    ratio, tau2 = round(rng.uniform(0.4, 0.85), 2), round(rng.uniform(0.06, 0.35), 2)
    error = round(np.sqrt((tau2 + rng.uniform(0.05, 0.2)) / k), 3)
    point, spread = round(stats.t.isf(0.025, k - 1), 3), np.sqrt(tau2 + error**2)
    upper = ratio * np.exp(point * spread)
    return Number(
        f"""A random-effects analysis of {k} trials of exercise to prevent falls gives an average
        odds ratio of {ratio:.2f}. On the log scale, τ² is {tau2:.2f}, and Hartung and Knapp's
        standard error is {error:.3f}. The t point on {k - 1} degrees of freedom is {point:.3f}.
        With that point, find the upper 95% prediction limit for the true odds ratio in a new
        setting.""",
        upper,
        [
            (
                ratio * np.exp(point * error),
                "That is the confidence limit for the average.",
            ),
            (
                ratio * np.exp(point * np.sqrt(tau2)),
                "That forgets that the average is itself uncertain.",
            ),
            (
                ratio * np.exp(point * np.hypot(tau2, error)),
                "τ² is already a variance. Do not square it.",
            ),
        ],
        f"""The root of {tau2:.2f} + {error:.3f}² is {spread:.4f}. So the limit is {ratio:.2f} ×
        exp({point:.3f} × {spread:.4f}) = {upper:.4g}.""",
    )


def whether_and_how_to_pool(rng: np.random.Generator) -> Choice:
    k = rng.integers(12, 30)
    effects = "Pool by random effects, and give a prediction interval"
    strata = "Pool the tables as strata, with nothing added to any cell"
    apart = "Show the trials in a forest plot, with no pooled estimate"
    added = (
        "Add the tables together, and analyse the one total table",
        "That compares patients from different trials, and can even reverse the effect.",
    )
    needless = apart, "The trials ask one question, so a summary of them is useful."
    match rng.choice(["varied", "rare", "unlike"]):
        case "varied":
            story = f"""A review finds {k} sound trials of one vaccine against placebo, with the same
            outcome, in different countries. Every arm has at least {rng.integers(15, 40)} events.
            Cochran's Q is {k * rng.uniform(3, 6):.1f}."""
            right = effects
            why = f"Events are ample, and Q is far above the {k - 1} that chance would give."
            wrong = [
                (strata, "That supposes one common odds ratio, which Q rejects."),
                needless,
            ]
        case "rare":
            story = f"""A review finds {k} sound trials of one drug against placebo, in similar
            patients. They record {2 * k + rng.integers(0, 9)} cases of liver failure in all. In
            {k // 2 + rng.integers(0, 3)} trials, one arm or both had none."""
            right, why = (
                strata,
                "Events are rare and zeros common, so follow the rule for strata.",
            )
            wrong = [
                (effects, "That needs halves, which would be much of the data."),
                needless,
            ]
        case _:
            story = f"""A review finds {k} sound trials of apps for mobile phones. Some count people
            who stop smoking, some missed appointments, and some attacks of asthma in children.
            Every arm has at least {rng.integers(15, 40)} events."""
            right, why = (
                apart,
                "The trials ask different questions, so an average guides nobody.",
            )
            wrong = [
                (
                    effects,
                    "Random effects allow for different settings, not different questions.",
                ),
                (strata, "That supposes one odds ratio for quite different outcomes."),
            ]
    return Choice(f"{story} What should the reviewers do?", right, [*wrong, added], why)


QUESTIONS = [pooling_two_intervals, prediction_limit, whether_and_how_to_pool]
