"""In every mode, the calculator's scripts give the library's answers to 1e-8."""

import itertools

import numpy as np
import pytest

import oddsratio_lib as orl

pytestmark = pytest.mark.filterwarnings("ignore::oddsratio_lib.SparseDataWarning")
levels = pytest.mark.parametrize(("level", "step"), [(0.95, 1), (0.9, 5), (0.99, 5)])


def tables():
    """Every table with counts up to 5, and others of every size and shape up to the limit."""
    rng = np.random.default_rng(13)
    small = list(itertools.product(range(6), repeat=4))
    lopsided = [
        np.exp(rng.uniform(0, np.log(top), (n, 4))) - 1 for top, n in ((300, 1200), (2.5e6, 500))
    ]
    sizes, risks = np.exp(rng.uniform(3, 15, (300, 2))), rng.uniform(0.01, 0.99, (300, 1))
    events = rng.binomial(sizes.astype(int), risks)
    near_null = np.stack([events, sizes.astype(int) - events], axis=-1).reshape(-1, 4)
    extreme = [[0, 5e6, 5e6, 0], [1, 0, 0, 9_999_999], [2.5e6] * 4, [4_999_999, 1, 5e6, 0]]
    return np.concatenate([small, *lopsided, near_null, extreme]).astype(int)


def sets_of_strata():
    """By number of strata: tiny, sparse, lopsided and large ones, with empty margins among them."""
    rng = np.random.default_rng(10)
    yield np.reshape(list(itertools.product(range(3), repeat=8)), (-1, 2, 2, 2))[::7]
    for strata, top, sets in (
        (2, 40, 500),
        (3, 1e5, 200),
        (5, 6, 300),
        (12, 60, 200),
        (100, 3, 15),
    ):
        yield (np.exp(rng.uniform(0, np.log(top), (sets, strata, 2, 2))) - 0.5).astype(int)
    sizes = rng.integers(50, 50_000, (200, 4, 2))
    events = rng.binomial(sizes, rng.uniform(0, 8, (200, 1, 2)) / sizes.sum(axis=1, keepdims=True))
    yield np.stack([events, sizes - events], axis=-1)


def ends(interval):
    return np.column_stack([interval.lower, interval.upper])


def analysed(page, script, counts, level):
    each = f"([all, level]) => all.map(x => {script}.analyse(x, level))"
    return page.evaluate(each, [counts.tolist(), level])


def assert_agree(found, wanted):
    for name, values in wanted.items():
        # A difference may be as near 0 as it likes. The page shows no P below 1e-200.
        atol = 1e-14 if name in ("difference", "differenceLimits") else 1e-208
        ours = np.array([x[name] for x in found], float)
        np.testing.assert_allclose(ours, values, 1e-8, atol, err_msg=name)


@levels
def test_one_table(page, calculator, level, step):
    calculator()
    found = analysed(page, "OneTable", tables()[::step], level)
    counts = tables()[::step].reshape(-1, 2, 2)
    small = counts.sum(axis=2).min(axis=1) < 20
    methods = "miettinen-nurminen", "koopman"
    ratios = (ends(orl.risk_ratio_interval(counts, level=level, method=x)) for x in methods)
    ratio_tests = (orl.risk_ratio_test(counts, method=x).pvalue for x in methods)
    wanted = {
        "oddsRatio": orl.odds_ratio(counts),
        "woolf": ends(orl.odds_ratio_interval(counts, level=level, method="woolf")),
        "exact": ends(orl.odds_ratio_interval(counts, level=level, method="exact")),
        "midP": ends(orl.odds_ratio_interval(counts, level=level, method="mid-p")),
        "fisherDoubled": orl.fisher_test(counts, method="doubled").pvalue,
        "fisherByProbability": orl.fisher_test(counts).pvalue,
        "chi2": orl.chi2_test(counts).statistic,
        "chi2P": orl.chi2_test(counts).pvalue,
        "needsExact": orl.needs_exact(counts),
        "riskRatio": orl.risk_ratio(counts),
        "riskRatioLimits": np.where(small[:, None], *ratios),
        "riskRatioP": np.where(small, *ratio_tests),
        "difference": orl.risk_difference(counts),
        "differenceLimits": ends(orl.risk_difference_interval(counts, level=level)),
        "differenceP": orl.risk_difference_test(counts).pvalue,
    }
    assert_agree(found, wanted)
    halves = orl.odds_ratio_interval(counts, level=level, method="haldane")
    usable = (counts.sum(axis=1).min(axis=1) > 0) & (counts.sum(axis=2).min(axis=1) > 0)
    shown = [x["halves"] for x in itertools.compress(found, usable)]
    assert_agree(shown, {"oddsRatio": halves.estimate[usable], "woolf": ends(halves)[usable]})


@levels
def test_pairs(page, calculator, level, step):
    calculator()
    counts = tables()[::step].reshape(-1, 2, 2)
    wanted = {
        "oddsRatio": orl.paired_odds_ratio(counts),
        "exact": ends(orl.paired_odds_ratio_interval(counts, level=level)),
        "exactP": orl.paired_odds_ratio_test(counts).pvalue,
        "chi2": orl.mcnemar_test(counts, method="asymptotic").statistic,
        "chi2P": orl.paired_difference_test(counts, method="tango").pvalue,
        "needsExact": orl.needs_exact(counts, design="pairs"),
        "riskRatio": orl.paired_risk_ratio(counts),
        "riskRatioLimits": ends(orl.paired_risk_ratio_interval(counts, level=level)),
        "difference": orl.paired_difference(counts),
        "differenceLimits": ends(
            orl.paired_difference_interval(counts, level=level, method="tango")
        ),
    }
    found = analysed(page, "Pairs", tables()[::step], level)
    assert_agree(found, wanted)
    assert_agree(found, {"chi2P": orl.paired_risk_ratio_test(counts).pvalue})


@levels
def test_strata(page, calculator, level, step):
    calculator()
    exact_sets = 0
    for counts in (x[::step] for x in sets_of_strata()):
        found = analysed(page, "Strata", counts.reshape(len(counts), -1, 4), level)
        wanted = {
            "oddsRatioP": orl.common_odds_ratio_test(
                counts, method="robins-breslow-greenland"
            ).pvalue,
            "riskRatioP": orl.common_risk_ratio_test(counts).pvalue,
            "differenceP": orl.common_risk_difference_test(counts).pvalue,
            "chi2P": orl.common_odds_ratio_test(counts).pvalue,
            "homogeneityP": orl.homogeneity_test(counts).pvalue,
            "crude": orl.odds_ratio(counts.sum(axis=1)),
            "needsExact": orl.needs_exact(counts, design="strata"),
        }
        for name, function in (
            ("oddsRatio", orl.common_odds_ratio_interval),
            ("riskRatio", orl.common_risk_ratio_interval),
            ("difference", orl.common_risk_difference_interval),
        ):
            interval = function(counts, level=level)
            wanted |= {name: interval.estimate, f"{name}Limits": ends(interval)}
        assert_agree(found, wanted)
        if (small := counts[[bool(x["exact"]) for x in found]]).size:
            exact = orl.common_odds_ratio_interval(small, level=level, method="exact")
            pvalue = orl.common_odds_ratio_test(small, method="exact-doubled").pvalue
            wanted = {"estimate": exact.estimate, "limits": ends(exact), "p": pvalue}
            assert_agree([x["exact"] for x in found if x["exact"]], wanted)
            exact_sets += len(small)
    assert exact_sets > 1000 / step
