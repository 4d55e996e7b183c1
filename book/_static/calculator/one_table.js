// The statistics of two independent groups, for a table [a, b, c, d] (chapters 1, 2 and 13).
const OneTable = (() => {
  const { bisect, bisectRatio, chi2Tail, deviate, ratioLimits, swapped } = Numerics;
  const corner = Numerics.exact(([a, b, c, d], t) => ((b - t) * (c - t)) / ((a + t + 1) * (d + t + 1)));

  function woolf([a, b, c, d], z) {
    const oddsRatio = (a * d) / (b * c);
    const S = Math.sqrt(1 / a + 1 / b + 1 / c + 1 / d);
    return { oddsRatio, S, woolf: S < Infinity ? [-z, z].map((x) => oddsRatio * Math.exp(x * S)) : [0, Infinity] };
  }

  // Koopman's limit: the risk ratio whose score statistic is z (chapter 1).
  function riskRatioLower([a, b, c, d], z) {
    const [n1, n2] = [a + b, c + d];
    const isBelow = (ratio) => {
      const [left, right] = [ratio * (n1 + c), a + n2];
      const p2 = (2 * (a + c)) / (left + right + Math.sqrt((left - right) ** 2 + 4 * ratio * b * d));
      const p1 = ratio * p2;
      const variance = (p1 * (1 - p1)) / n1 + (ratio ** 2 * p2 * (1 - p2)) / n2;
      return a / n1 - (ratio * c) / n2 > z * Math.sqrt(Math.max(variance, 0));
    };
    return a * n2 ? bisectRatio(isBelow) : 0;
  }

  // Miettinen and Nurminen's limit, likewise. The fitted risks maximise the likelihood.
  function differenceLower([a, b, c, d], z) {
    const [n1, n2] = [a + b, c + d];
    const slope = (events, others, p) => (events && events / p) - (others && others / (1 - p));
    const isBelow = (delta) => {
      const rises = (p) => slope(a, b, p + delta) + slope(c, d, p) > 0;
      const p2 = bisect(rises, Math.max(0, -delta), Math.min(1, 1 - delta));
      const variance = ((p2 + delta) * (1 - p2 - delta)) / n1 + (p2 * (1 - p2)) / n2;
      return a / n1 - c / n2 - delta > z * Math.sqrt((variance * (n1 + n2)) / (n1 + n2 - 1));
    };
    return n1 * n2 ? bisect(isBelow, -1, a / n1 - c / n2) : -1;
  }

  function analyse(table, level) {
    const [a, b, c, d] = table;
    const [n1, n2, n] = [a + b, c + d, a + b + c + d];
    const tail = (1 - level) / 2;
    const z = deviate(tail);
    const margins = n1 * n2 * (a + c) * (b + d);
    const chi2 = margins && (n * (a * d - b * c) ** 2) / margins;
    // Miettinen and Nurminen's variance is this multiple of Koopman's, which suits small groups.
    const wider = n > 1 ? n / (n - 1) : 1;
    const smallGroups = Math.min(n1, n2) < 20;
    const ratioFactor = smallGroups ? wider : 1;
    const leastExpected = (Math.min(n1, n2) * Math.min(a + c, b + d)) / n;
    return {
      z, chi2, smallGroups, leastExpected,
      ...woolf(table, z),
      halves: woolf(table.map((count) => count + 0.5), z),
      exact: corner.limits(table, tail, 1),
      midP: corner.limits(table, tail, 0.5),
      fisherDoubled: corner.doubled(table),
      fisherByProbability: corner.byProbability(table),
      chi2P: chi2Tail(chi2),
      needsExact: !(leastExpected >= 1),
      riskRatio: (a * n2) / (c * n1),
      riskRatioLimits: ratioLimits((x) => riskRatioLower(x, z * Math.sqrt(ratioFactor)), table),
      riskRatioP: chi2Tail(chi2 / ratioFactor),
      difference: (a * d - b * c) / (n1 * n2),
      differenceLimits: [differenceLower(table, z), -differenceLower(swapped(table), z)],
      differenceP: chi2Tail(chi2 / wider),
    };
  }

  return { analyse };
})();
