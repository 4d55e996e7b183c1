// What to show for several strata. The parts are those of one_table_report.js.
function strataReport(tables, options) {
  const { count, inTex, number } = Format;
  const { sum } = Numerics;
  const tex = String.raw;
  const found = Strata.analyse(tables, options.level / 100);
  const isEmpty = !found.informative.length;
  const row = (name, measure, key) =>
    ({ name, measure, method: "Mantel–Haenszel", estimate: found[key], limits: found[`${key}Limits`], p: found[`${key}P`] });
  const exact = found.exact && { name: "Common odds ratio, exact", measure: "odds", method: "exact", ...found.exact };
  const unused = tables.length - found.informative.length;
  const expected = found.informative.flatMap(([a, b, c, d]) =>
    [a + b, c + d].flatMap((n) => [a + c, b + d].map((m) => (n * m) / (a + b + c + d))));
  const tooSmall = 5 * expected.filter((x) => x < 5).length > expected.length;
  const ratios = found.informative.map(([a, b, c, d]) => (a * d) / (b * c));
  const terms = (top) => {
    const shown = found.informative.slice(0, 3).map((x) => tex`\tfrac{${top(x).join(tex` \times `)}}{${sum(x)}}`);
    return [...shown, ...(found.informative.length > 3 ? [tex`\cdots`] : [])].join(" + ") || "0";
  };
  const level = Format.level(options);
  const [psi, z, S] = [found.oddsRatio, found.z, found.error].map(inTex);
  const [p1, p2] = found.risks.map(inTex);
  const exactCalls = `\norl.common_odds_ratio_interval(strata, method="exact"${level})\norl.common_odds_ratio_test(strata, method="exact-doubled")`;
  return {
    kind: "common ",
    counts: `The ${options.names.first} were compared with the ${options.names.second} within ${tables.length} strata, of ${count(sum(tables.flat()))} people in all.`,
    rows: [
      row("Common odds ratio", "odds", "oddsRatio"),
      !isEmpty && exact,
      row("Common risk ratio", "ratio", "riskRatio"),
      row("Common difference, in 100", "difference", "difference"),
    ],
    ifSmall: found.needsExact && !isEmpty && { row: exact, because: "The counts are too small for the Mantel–Haenszel limits" },
    risks: found.risks,
    tests: [
      ["Cochran–Mantel–Haenszel, of no association", found.chi2P],
      found.df > 0 && ["Breslow–Day–Tarone, of one odds ratio in all strata", found.homogeneityP],
    ],
    notes: [
      isEmpty
        ? "Every stratum has an empty row or column, so these counts say nothing about the odds ratio."
        : `The strata's own odds ratios are ${ratios.map((x) => number(x)).join(", ")}. Adding the tables together would give ${number(found.crude)}.`,
      unused > 0 && !isEmpty && `Strata with an empty row or column say nothing about the odds ratio (${unused} here).`,
      found.df > 0 && tooSmall && "Many expected counts are too small for Tarone's test.",
      found.df > 0 && !tooSmall && found.homogeneityP <= 1 - options.level / 100 &&
        "The odds ratios differ by more than chance, so give each stratum's own. The common one is only an average.",
    ],
    calls: {
      oddsRatio: `import oddsratio_lib as orl\n\nstrata = [${tables.map(Format.inPython).join(", ")}]\norl.common_odds_ratio(strata)`,
      limits: `orl.common_odds_ratio_interval(strata${level})\norl.common_odds_ratio_test(strata, method="robins-breslow-greenland")${found.needsExact ? exactCalls : ""}`,
      chi2: "orl.common_odds_ratio_test(strata)\norl.homogeneity_test(strata)",
      risks: `orl.common_risk_ratio_interval(strata${level})\norl.common_risk_difference_interval(strata${level})`,
    },
    formulas: {
      top: tex`\sum \frac{ad}N = ${terms(([a, , , d]) => [a, d])} = ${inTex(found.R)}`,
      bottom: tex`\sum \frac{bc}N = ${terms(([, b, c]) => [b, c])} = ${inTex(found.S)}`,
      oddsRatio: tex`\hat\psi = \frac{${inTex(found.R)}}{${inTex(found.S)}} = ${psi}`,
      limits: tex`\hat\psi\,e^{\pm zS} = ${psi}\,e^{\pm ${z} \times ${S}} = ${found.oddsRatioLimits.map(inTex).join(tex`\text{ and }`)}`,
      chi2: tex`X^2 = \frac{\{\sum (O - E)\}^2}{\sum V} = \frac{(${inTex(found.excess)})^2}{${inTex(found.variance)}} = ${inTex(found.excess ** 2 / found.variance)}`,
      riskRatio: tex`\text{risk ratio} = \frac{${p1}}{${p2}} = ${inTex(found.riskRatio)}`,
      difference: tex`\text{risk difference} = ${p1} - ${p2} = ${inTex(found.difference)}`,
    },
  };
}
