// What to show for matched pairs. The parts are those of one_table_report.js.
function pairsReport([table], options) {
  const { count, inTex, share } = Format;
  const tex = String.raw;
  const found = Pairs.analyse(table, options.level / 100);
  const [a, b, c, d] = table;
  const n = a + b + c + d;
  const { first, second, outcome } = options.names;
  const exact = { name: "Paired odds ratio, exact limits", measure: "odds", method: "exact", estimate: found.oddsRatio, limits: found.exact, p: found.exactP };
  const score = { method: "score", p: found.chi2P };
  const level = Format.level(options);
  const [lower, upper] = found.exact.map(inTex);
  const tail = (100 - options.level) / 200;
  return {
    kind: "paired ",
    counts: {
      "case-control": `In ${count(b)} of ${count(n)} pairs only the case was ${first}, and in ${count(c)} only the control.`,
      cohort: `In ${count(n)} pairs, ${share(a + b, n)} of the ${first} had ${outcome}, against ${share(a + c, n)} of the ${second}.`,
      unknown: `Of ${count(n)} pairs, ${count(b)} were positive in the first member only, and ${count(c)} in the second only.`,
    }[options.design],
    rows: [
      exact,
      { ...score, name: "Paired risk ratio", measure: "ratio", estimate: found.riskRatio, limits: found.riskRatioLimits },
      { ...score, name: "Paired difference, in 100", measure: "difference", estimate: found.difference, limits: found.differenceLimits },
    ],
    ifSmall: found.needsExact && b + c > 0 && { row: exact, because: `The discordant pairs number only ${b + c}` },
    risks: [(a + b) / n, (a + c) / n],
    tests: [
      ["McNemar's exact test", found.exactP],
      ["McNemar's chi-squared, with no correction", found.chi2P],
    ],
    notes: [
      `These are ${count(n)} pairs, or ${count(2 * n)} observations. Each pair belongs in one cell.`,
      b + c === 0 && "No pair is discordant, so these counts say nothing about the odds ratio.",
    ],
    calls: {
      oddsRatio: `import oddsratio_lib as orl\n\npairs = ${Format.inPython(table)}\norl.paired_odds_ratio(pairs)`,
      exact: `orl.paired_odds_ratio_interval(pairs${level})\norl.paired_odds_ratio_test(pairs)`,
      chi2: 'orl.mcnemar_test(pairs, method="asymptotic")',
      risks: `orl.paired_risk_ratio_interval(pairs${level})\norl.paired_difference_interval(pairs, method="tango"${level})`,
    },
    formulas: {
      oddsRatio: tex`\hat\psi = \frac bc = \frac{${b}}{${c}} = ${inTex(found.oddsRatio)}`,
      lower: b ? tex`P(B \ge ${b} \text{ of } ${b + c}) = ${tail} \text{ at } \psi = ${lower}` : tex`\psi_L = 0`,
      upper: c ? tex`P(B \le ${b} \text{ of } ${b + c}) = ${tail} \text{ at } \psi = ${upper}` : tex`\psi_U = \infty`,
      chi2: tex`X^2 = \frac{(b - c)^2}{b + c} = \frac{(${b} - ${c})^2}{${b} + ${c}}` +
        (b + c ? ` = ${inTex(found.chi2)}` : tex`\text{, taken as } 0`),
      riskRatio: tex`\text{risk ratio} = \frac{a + b}{a + c} = \frac{${a + b}}{${a + c}} = ${inTex(found.riskRatio)}`,
      difference: tex`\text{difference} = \frac{b - c}N = \frac{${b} - ${c}}{${n}} = ${inTex(found.difference)}`,
    },
  };
}
