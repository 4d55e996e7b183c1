// What to show for one table. Each report gives the same parts, and words.js reads them out:
// its rows of results, the row that decides if counts are small, its tests, and the working.
function oneTableReport([table], options) {
  const { count, inTex, number, share } = Format;
  const tex = String.raw;
  const found = OneTable.analyse(table, options.level / 100);
  const [a, b, c, d] = table;
  const [n1, n2, m1, m2] = [a + b, c + d, a + c, b + d];
  const { first, second, outcome } = options.names;
  const isEmpty = !(n1 * n2 * m1 * m2);
  const hasZero = found.S === Infinity;
  const odds = { measure: "odds", estimate: found.oddsRatio };
  const exact = { ...odds, name: "Odds ratio, exact limits", method: "exact", limits: found.exact, p: found.fisherDoubled };
  const level = Format.level(options);
  const interval = (method) => `orl.odds_ratio_interval(table, method="${method}"${level})`;
  const ratioMethod = found.smallGroups ? ', method="miettinen-nurminen"' : "";
  const [psi, z, S] = [found.oddsRatio, found.z, found.S].map(inTex);
  const [lower, upper] = found.exact.map(inTex);
  const tail = (100 - options.level) / 200;
  return {
    counts: {
      "case-control": `Among cases, ${share(a, m1)} were ${first}, against ${share(b, m2)} among controls.`,
      cohort: `Of the ${first}, ${share(a, n1)} had ${outcome}, against ${share(c, n2)} of the ${second}.`,
      unknown: `Of the ${count(m1)} with ${outcome}, ${count(a)} were ${first} and ${count(c)} ${second}; of the ${count(m2)} without, ${count(b)} and ${count(d)}.`,
    }[options.design],
    rows: [
      exact,
      { ...odds, name: "with mid-P limits", short: "mid-P", limits: found.midP },
      { ...odds, name: "with Woolf's limits", short: "Woolf", limits: found.woolf },
      hasZero && !isEmpty && { name: "with ½ added to each cell", measure: "odds", estimate: found.halves.oddsRatio, limits: found.halves.woolf },
      { name: "Risk ratio", measure: "ratio", method: "score", estimate: found.riskRatio, limits: found.riskRatioLimits, p: found.riskRatioP },
      { name: "Risk difference, in 100", measure: "difference", method: "score", estimate: found.difference, limits: found.differenceLimits, p: found.differenceP },
    ],
    ifSmall: found.needsExact && !isEmpty && { row: exact, because: `An expected count is only ${number(found.leastExpected)}` },
    risks: [a / n1, c / n2],
    tests: [
      ["Fisher's exact test, twice the smaller tail", found.fisherDoubled],
      ["Fisher's, by the rule of R and SciPy", found.fisherByProbability],
      ["Chi-squared, with no correction", found.chi2P],
    ],
    notes: [
      isEmpty && "A row or a column is empty, so these counts say nothing about the odds ratio.",
      ((n1 === 100 && n2 === 100) || (m1 === 100 && m2 === 100)) &&
        "Each group adds up to 100. If these are percentages, turn them into counts, or the limits will be wrong.",
      hasZero && !isEmpty && "A cell is zero, so Woolf's limits run from 0 to ∞. Some programs add ½ to each cell, which the exact limits do not need.",
      found.needsExact && !isEmpty && "The counts are too small for the chi-squared test. Use Fisher's.",
    ],
    calls: {
      oddsRatio: `import oddsratio_lib as orl\n\ntable = ${Format.inPython(table)}\norl.odds_ratio(table)`,
      woolf: interval("woolf"),
      exact: `${interval("exact")}\n${interval("mid-p")}`,
      fisher: "orl.odds_ratio_test(table)\norl.fisher_test(table)",
      chi2: "orl.chi2_test(table)",
      risks: `orl.risk_ratio_interval(table${ratioMethod}${level})\norl.risk_difference_interval(table${level})\norl.risk_ratio_test(table${ratioMethod})\norl.risk_difference_test(table)`,
    },
    formulas: {
      oddsRatio: tex`\hat\psi = \frac{ad}{bc} = \frac{${a} \times ${d}}{${b} \times ${c}} = ${psi}`,
      error: tex`S = \sqrt{\frac1a + \frac1b + \frac1c + \frac1d} = \sqrt{\frac1{${a}} + \frac1{${b}} + \frac1{${c}} + \frac1{${d}}} = ${S}`,
      woolf: tex`\hat\psi\,e^{\pm zS} = ${psi}\,e^{\pm ${z} \times ${S}} = ${found.woolf.map(inTex).join(tex`\text{ and }`)}`,
      lower: a * d ? tex`P(A \ge ${a}) = ${tail} \text{ at } \psi = ${lower}` : tex`\psi_L = 0`,
      upper: b * c ? tex`P(A \le ${a}) = ${tail} \text{ at } \psi = ${upper}` : tex`\psi_U = \infty`,
      chi2: tex`X^2 = \frac{N(ad - bc)^2}{n_1 n_2 m_1 m_2} = \frac{${n1 + n2}\,(${a} \times ${d} - ${b} \times ${c})^2}{${n1} \times ${n2} \times ${m1} \times ${m2}}` +
        (isEmpty ? tex`\text{, taken as } 0` : ` = ${inTex(found.chi2)}`),
      riskRatio: tex`\text{risk ratio} = \frac{a/n_1}{c/n_2} = \frac{${a}/${n1}}{${c}/${n2}} = ${inTex(found.riskRatio)}`,
      difference: tex`\text{risk difference} = \frac a{n_1} - \frac c{n_2} = \frac{${a}}{${n1}} - \frac{${c}}{${n2}} = ${inTex(found.difference)}`,
    },
  };
}
