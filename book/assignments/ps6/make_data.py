"""One student's data for assignment 6."""

import warnings
from collections import Counter
from typing import Any

import numpy as np
from scipy import stats

import oddsratio_lib as orl
from oddsratio_lib.course.checks import coded_options, fair_draw, option, value

# Each dinner's misspelling, the share who ate the salad, and the odds of illness among the rest.
DINNERS = {
    "thursday": ("thurdsay", 0.25, 0.10),
    "friday": ("firday", 0.40, 0.16),
    "saturday": ("saterday", 0.60, 0.30),
    "sunday": ("sundy", 0.75, 0.50),
}
TESTS = {
    "Pearson's chi-squared test": (orl.chi2_test, {"method": "pearson"}),
    "Yates's corrected chi-squared test": (orl.chi2_test, {"method": "yates"}),
    "Fisher's test, minimum-likelihood rule": (
        orl.fisher_test,
        {"method": "min-likelihood"},
    ),
    "Fisher's test, doubled mid-P": (
        orl.fisher_test,
        {"method": "doubled", "mid_p": True},
    ),
}


def _counts(rng: np.random.Generator) -> np.ndarray:
    """Complete records, with a clear association that ignoring the dinners exaggerates."""
    _, share, odds = map(np.array, zip(*DINNERS.values(), strict=True))
    while True:
        guests = rng.integers(110, 300, 4)
        ate = rng.binomial(guests, share)
        sizes, both = np.c_[ate, guests - ate], np.outer(odds, [rng.uniform(2, 3), 1])
        ill = rng.binomial(sizes, both / (1 + both))
        tables = np.stack([ill, sizes - ill], axis=-1)
        if tables.min() >= 5:
            within = orl.common_odds_ratio_interval(tables)
            confounded = orl.odds_ratio(tables.sum(axis=0)) > 1.25 * within.estimate
            if confounded and within.lower > 1.5 and within.estimate < 3.2:
                return tables


def _file(rng: np.random.Generator) -> str:
    """The text of an untidy file. No record lacks both its exposure and its outcome."""
    levels = [(salad, ill) for salad in ("ate", "skipped") for ill in ("yes", "no")]
    records = []
    for dinner, table in zip(DINNERS, _counts(rng), strict=True):
        for (salad, ill), count in zip(levels, table.ravel(), strict=True):
            records += [[dinner, salad, ill] for _ in range(count)]
            for spoiled in [("unsure", ill), ("", ill), (salad, "-9")]:
                records += [[dinner, *spoiled] for _ in range(rng.integers(0, 3))]
    records += [
        ["friday", "unsure", "-9"],
        ["sunday", "", "no"],
        ["friday", "ate", "-9"],
    ]
    misspelt = list(DINNERS)[rng.integers(4)]
    for record in records:
        if record[0] == misspelt and rng.random() < 0.15:
            record[0] = DINNERS[misspelt][0]
    rows = [
        [f"{i:04d}", *records[j]]
        for i, j in enumerate(rng.permutation(len(records)), 1)
    ]
    rows += [
        rows[i] for i in rng.choice(len(rows), rng.integers(15, 70), replace=False)
    ]

    def typed(word: str) -> str:
        forms = [word.upper(), word.title(), word + " ", " " + word] + [word] * 12
        return forms[rng.integers(len(forms))]

    lines = ["|".join([ticket, *map(typed, fields)]) for ticket, *fields in rows]
    top = [
        "Festival dinners (made-up data)|||",
        "Telephone survey|||",
        "Ticket|Dinner |Salad| Ill",
    ]
    return "\n".join(top + lines) + "\n"


def _judge_tests(
    n1: int, n2: int, p2: float, psi: float
) -> tuple[np.ndarray, np.ndarray, bool]:
    """Each test's size and power, and whether rounding could change some table's verdict."""
    risks = np.linspace(0, 1, 401)[:, None]
    a, c = np.indices((n1 + 1, n2 + 1))
    tables = np.stack([a, n1 - a, c, n2 - c], axis=-1).reshape(n1 + 1, n2 + 1, 2, 2)
    null = [stats.binom.pmf(np.arange(n + 1), n, risks) for n in (n1, n2)]
    p1 = psi * p2 / (1 - p2 + psi * p2)
    chances = stats.binom.pmf(a, n1, p1) * stats.binom.pmf(c, n2, p2)
    # Tables with an empty column never reject.
    usable = (a + c > 0) & (a + c < n1 + n2)
    sizes, powers, borderline = np.zeros(len(TESTS)), np.zeros(len(TESTS)), False
    for i, (test, options) in enumerate(TESTS.values()):
        pvalues = np.ones(a.shape)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", orl.SparseDataWarning)
            pvalues[usable] = test(tables[usable], **options).pvalue
        borderline |= np.abs(pvalues - 0.05).min() < 1e-5
        sizes[i] = ((null[0] @ (pvalues <= 0.05)) * null[1]).sum(axis=1).max()
        powers[i] = chances[pvalues <= 0.05].sum()
    return sizes, powers, borderline


def _plan(rng: np.random.Generator) -> dict[str, Any]:
    """A small design in which one test clearly wins."""
    wanted = rng.choice([0, 2, 3])  # Yates's test is too cautious to win
    while True:
        n1, n2 = int(rng.integers(12, 26)), int(rng.integers(26, 46))
        p2, psi = int(rng.integers(12, 31)) / 100, int(rng.integers(35, 66)) / 10
        ceiling = float(rng.choice([0.05, 0.055, 0.06, 0.065]))
        sizes, powers, borderline = _judge_tests(n1, n2, p2, psi)
        allowed = np.where(sizes <= ceiling, powers, 0)
        second, first = np.sort(allowed)[-2:]
        clear = min(np.abs(sizes - ceiling).min(), abs(sizes[0] - 0.05)) > 5e-4
        if (
            clear
            and not borderline
            and allowed.argmax() == wanted
            and first > second + 0.005
        ):
            return {"n1": n1, "n2": n2, "p2": p2, "psi": psi, "ceiling": ceiling}


def _rows(text: str) -> list[tuple[str, ...]]:
    lines = text.lower().replace(" ", "").splitlines()[3:]
    return [tuple(line.split("|")) for line in lines]


def _strata(rows: Any, mend: bool = True) -> np.ndarray:
    """The complete records, by dinner."""
    spelling = {wrong: dinner for dinner, (wrong, *_) in DINNERS.items() if mend}
    counts = Counter((spelling.get(day, day), x, y) for _, day, x, y in rows)
    days = sorted({day for day, _, _ in counts})
    cells = [
        counts[day, x, y]
        for day in days
        for x in ("ate", "skipped")
        for y in ("yes", "no")
    ]
    return np.reshape(cells, (-1, 2, 2))


def _filled(guests: Any, outcome_of: dict[str, str]) -> list[tuple[str, ...]]:
    """The guests, with each gap filled so that salad and outcome go together as given."""
    salad_of = {ill: salad for salad, ill in outcome_of.items()}
    return [
        (
            ticket,
            day,
            salad or salad_of[ill],
            outcome_of.get(salad, ill) if ill == "-9" else ill,
        )
        for ticket, day, salad, ill in guests
    ]


def draw(rng: np.random.Generator) -> dict[str, Any]:
    return {
        "file": _file(rng),
        "recall": rng.uniform([0.08, 0.12, 0.01], [0.25, 0.3, 0.05]).round(3),
        "plan": _plan(rng),
        "tests": coded_options(rng, list(TESTS)),
    }


def answers(data: dict[str, Any]) -> dict[str, Any]:
    """Each answer, with what the usual mistakes give."""
    rows = _rows(data["file"])
    guests = set(rows)
    eligible = [x for x in guests if "unsure" not in x]
    clean = _strata(guests)
    risk, *claims = data["recall"]
    reported = risk + (1 - risk) * np.array(claims)
    design = {name: x for name, x in data["plan"].items() if name != "ceiling"}
    groups = {"n1": design["n1"], "n2": design["n2"]}
    p1 = 1 / (1 + (1 - design["p2"]) / (design["psi"] * design["p2"]))
    sizes, powers, _ = _judge_tests(**design)
    allowed = sizes <= data["plan"]["ceiling"]
    verdicts = {
        name: "It is allowed, but another has more power."
        if fits
        else "Its size is above the ceiling."
        for name, fits in zip(TESTS, allowed, strict=True)
    }

    # A sentence that two answers share is one mistake, which costs marks once.
    repeats = "The rows that repeat a guest are still in."
    misspelt = "A misspelt dinner has become a fifth stratum."

    def adjusted(part: str) -> Any:
        def of(tables: np.ndarray) -> float:
            return getattr(orl.common_odds_ratio_interval(tables), part)

        return value(
            of(clean),
            (of(_strata(rows)), repeats),
            (of(_strata(guests, mend=False)), misspelt),
        )

    def bound(ate: str, skipped: str) -> Any:
        def of(records: Any, mend: bool = True) -> float:
            return orl.common_odds_ratio(
                _strata(_filled(records, {"ate": ate, "skipped": skipped}), mend)
            )

        return value(
            of(guests), (of(rows), repeats), (of(guests, mend=False), misspelt)
        )

    def odds_ratio(risks: np.ndarray) -> float:
        return orl.odds_ratio(np.c_[risks, 1 - risks])

    return {
        "repeated_rows": value(
            len(rows) - len(guests),
            (2 * (len(rows) - len(guests)), "That counts each guest's first row too."),
        ),
        "eligible_guests": value(
            len(eligible),
            (len(guests), "The guests who were unsure are still in."),
            (sum("unsure" not in x for x in rows), repeats),
        ),
        "analysed_guests": value(clean.sum(), (_strata(rows).sum(), repeats)),
        "crude_ratio": value(
            orl.odds_ratio(clean.sum(axis=0)),
            (orl.odds_ratio(_strata(rows).sum(axis=0)), repeats),
        ),
        "adjusted_ratio": adjusted("estimate"),
        "adjusted_lower": adjusted("lower"),
        "least_ratio": bound("no", "yes"),
        "greatest_ratio": bound("yes", "no"),
        "reported_ratio": value(
            odds_ratio(reported),
            (reported[0] / reported[1], "That is the risk ratio."),
            (
                odds_ratio(risk + np.array(claims)),
                "Only the well can make a false claim.",
            ),
        ),
        "pearson_size": value(
            orl.exact_size(orl.chi2_test, **groups),
            (
                orl.exact_power(orl.chi2_test, **design | {"psi": 1}),
                "That is at one common risk. The size is the largest over all.",
            ),
        ),
        "pearson_power": value(
            orl.exact_power(orl.chi2_test, **design),
            (
                orl.approximate_power(p1, design["p2"], **groups),
                "That is the standard formula's power.",
            ),
        ),
        "chosen_test": option(list(TESTS)[np.argmax(powers * allowed)], verdicts),
    }


def facts(data: dict[str, Any]) -> dict[str, str]:
    """What the marker of the written answer needs besides."""
    rows = _rows(data["file"])
    guests = set(rows)
    design = {name: x for name, x in data["plan"].items() if name != "ceiling"}
    sizes, powers, _ = _judge_tests(**design)
    return {
        "rows": f"{len(rows)}",
        "guests who were unsure": f"{sum('unsure' in x for x in guests)}",
        "by dinner": f"{orl.common_odds_ratio_interval(_strata(guests))}",
        **{
            name: f"size {size:.3f}, power {power:.3f}"
            for name, size, power in zip(TESTS, sizes, powers, strict=True)
        },
    }


def make_data(rng: np.random.Generator) -> dict[str, Any]:
    return fair_draw(rng, draw, answers)
