// Applies the rule for reporting (chapter 1) to a report, and says what the result means.
const Words = (() => {
  const { count, number, stated } = Format;
  const NAMES = { odds: "odds ratio", ratio: "risk ratio", difference: "risk difference" };
  const rough = (x) => count(Number(x.toPrecision(x < 100 ? 2 : 3)));

  // Only a design that measures risks can compare them.
  const rows = (report, { design }) => report.rows.filter((x) => x && (x.measure === "odds" || design === "cohort"));

  // The row to report. There is none if it has no estimate, or is beyond this page.
  function chosen(report, options) {
    const measure = options.design === "cohort" ? options.measure : "odds";
    const row = report.ifSmall ? report.ifSmall.row : rows(report, options).find((x) => x.measure === measure);
    return row && !Number.isNaN(row.estimate) ? row : null;
  }

  const rejects = (row, { level }) => row.p <= 1 - level / 100;

  function sentence(report, options) {
    const row = chosen(report, options);
    if (!row) return report.counts;
    const { estimate, limits } = Format.interval(row);
    const size = row.estimate === Infinity ? "infinite" : estimate + (row.measure === "difference" ? " percentage points" : "");
    return `${report.counts} The ${report.kind ?? ""}${NAMES[row.measure]} was ${size} (${options.level}% ${row.method} confidence interval ${limits}; ${stated(row.p)}).`;
  }

  // Why the sentence gives the measure that it does, and whether the others agree with it.
  function advice(report, options) {
    const row = chosen(report, options);
    if (report.ifSmall && !row) return `${report.ifSmall.because}, and the totals too large for exact ones here. Call orl.summary in Python.`;
    if (!row) return "";
    const tested = rows(report, options).filter((x) => "p" in x);
    return [
      report.ifSmall && (options.design === "cohort" || report.kind === "common ") && `${report.ifSmall.because}, so the exact odds ratio decides.`,
      tested.some((x) => rejects(x, options) !== rejects(row, options)) &&
        "The rows below differ about “no effect”. Keep to the one chosen, and tell your reader that they differ.",
    ].filter(Boolean).join(" ");
  }

  // The fewest people, in round numbers, among whom the commoner risk gives a few events.
  const crowd = (risks) => 10 ** Math.max(2, Math.ceil(Math.log10(3 / (Math.max(...risks) || 1))));

  function size(value, measure, people) {
    if (measure === "difference") return value ? `${rough(Math.abs(value) * people)} ${value < 0 ? "fewer" : "more"} in ${count(people)}` : "no different";
    if (value === Infinity) return "higher without limit";
    if (value === 1) return "no different";
    return value >= 2 ? `${number(value)} times as high` : `${rough(Math.abs(value - 1) * 100)}% ${value < 1 ? "lower" : "higher"}`;
  }

  function neededToTreat({ estimate, limits }, { names, level }) {
    if (!estimate) return "";
    // The limit on the estimate's side of 0, and furthest from it, gives the smallest number.
    const [near, far] = (estimate < 0 ? limits : [...limits].reverse()).map((x) => 1 / x);
    const [same, other] = estimate < 0 ? ["fewer", "more"] : ["more", "fewer"];
    const range = near * far > 0
      ? `${number(Math.abs(near))} to ${number(Math.abs(far))}`
      : `from ${number(Math.abs(near))} for one ${same}, through no effect, to ${number(Math.abs(far))} for one ${other}`;
    const needed = 1 / Math.abs(estimate);
    return `The number needed to treat (or to harm) is ${number(needed)} (${level}% interval ${range}). ` +
      `If the difference is causal, then for about every ${count(Math.round(needed))} people put among the ${names.first}, ` +
      `one ${same} has ${names.outcome} in the study's period.`;
  }

  function meaning(report, options) {
    const row = chosen(report, options);
    if (!row) return { means: [], doesNotMean: [] };
    const { design, level, names } = options;
    const hasRisks = design === "cohort";
    const people = hasRisks ? crowd(report.risks) : 100;
    const [estimate, lower, upper] = [row.estimate, ...row.limits].map((x) => size(x, row.measure, people));
    const within = { "paired ": "Within pairs, t", "common ": "Within strata, t" }[report.kind] ?? "T";
    const what = { odds: `odds of ${names.outcome} were`, ratio: `risk of ${names.outcome} was`, difference: `number with ${names.outcome} was` }[row.measure];
    const isNameless = report.kind === "paired " && design === "unknown";
    const rowOf = (measure) => report.rows.find((x) => x?.measure === measure);
    const [odds, ratio] = ["odds", "ratio"].map((measure) => rowOf(measure).estimate);
    const isClear = rejects(row, options);
    return {
      means: [
        isNameless
          ? `Within pairs, the first member's odds of being positive were ${estimate}, compared with the second's.`
          : `${within}he ${what} ${estimate} among the ${names.first}, compared with the ${names.second}.`,
        `The data fit anything from “${lower}” to “${upper}”, at ${level}% confidence. ` +
          (isClear ? "That leaves out “no effect”, so chance alone is an unlikely explanation." : "That includes “no effect”, so chance could explain the result."),
        hasRisks && !report.ifSmall && neededToTreat(rowOf("difference"), options),
      ],
      doesNotMean: [
        !isClear && "It does not show that there is no effect. Ask whether either end of the interval would matter.",
        !hasRisks && "The odds ratio is not the risk ratio. Unless the outcome is rare, or controls were drawn to make them agree, it is further from 1.",
        hasRisks && !Number.isNaN(odds + ratio) &&
          `The odds ratio is not the risk ratio. Here the odds were ${size(odds, "odds")}, and the risk was ${size(ratio, "ratio")}.`,
        "It does not show cause, unless the groups were formed at random. The interval allows for chance, and not for bias or confounding.",
        "The P value is not the probability that there is no effect, and says nothing of how much the effect matters.",
      ],
    };
  }

  return { rows, chosen, sentence, advice, meaning, crowd };
})();
