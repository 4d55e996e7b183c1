// The statistics of a list of tables [a, b, c, d] (chapters 10, 16 and 25).
const Strata = (() => {
  const { sum, bisectRatio, chi2Tail, deviate } = Numerics;
  // The exact analysis takes a time that grows as the square of the corner total's range.
  const WIDEST_RANGE = 5000;

  // The sum of a term over the strata that hold anybody.
  const over = (tables, term) =>
    sum(tables.filter((x) => sum(x)).map(([a, b, c, d]) => term({ a, b, c, d, n1: a + b, n2: c + d, n: a + b + c + d })));

  // Limits and a P value for an estimate that is about normal. Without a variance, it says nothing.
  function normal(estimate, variance, z) {
    if (!(variance > 0 && variance < Infinity)) return [[-Infinity, Infinity], 1];
    return [[-z, z].map((x) => estimate + x * Math.sqrt(variance)), chi2Tail(estimate ** 2 / variance)];
  }

  function mantelHaenszel(tables, z) {
    const R = over(tables, ({ a, d, n }) => (a * d) / n);
    const S = over(tables, ({ b, c, n }) => (b * c) / n);
    const variance = over(tables, ({ a, b, c, d, n }) =>
      (((a + d) / R + (b + c) / S) * ((a * d) / R + (b * c) / S)) / (2 * n * n));
    const [logs, oddsRatioP] = normal(Math.log(R / S), variance, z);
    return { R, S, error: Math.sqrt(variance), oddsRatio: R / S, oddsRatioLimits: logs.map(Math.exp), oddsRatioP };
  }

  // Both measures compare the same two risks, averaged with the weights n1 n2 / N.
  function risks(tables, z) {
    const weight = over(tables, ({ n1, n2, n }) => (n1 * n2) / n);
    const top = over(tables, ({ a, n2, n }) => (a * n2) / n);
    const bottom = over(tables, ({ c, n1, n }) => (c * n1) / n);
    const spread = over(tables, ({ a, b, c, d, n1, n2, n }) => (a * d * n1 + b * c * n2) / n ** 2);
    const [logs, riskRatioP] = normal(Math.log(top / bottom), spread / (top * bottom), z);
    const difference = over(tables, ({ a, b, c, d, n }) => (a * d - b * c) / n) / weight;
    const p = over(tables, ({ a, c, n1, n2, n }) => (n1 ** 2 * c - n2 ** 2 * a + (n1 * n2 * (n2 - n1)) / 2) / n ** 2);
    const q = over(tables, ({ a, b, c, d, n }) => (a * d + b * c) / (2 * n));
    const sato = difference * p + q;
    const [limits, differenceP] = normal(difference, sato > 1e-12 * q ? sato / weight ** 2 : 0, z);
    return {
      risks: [top / weight, bottom / weight],
      riskRatio: top / bottom,
      riskRatioLimits: logs.map(Math.exp),
      riskRatioP,
      difference,
      differenceLimits: limits.map((x) => Math.max(-1, Math.min(1, x))),
      differenceP,
    };
  }

  // Breslow and Day's statistic with Tarone's correction, for strata with no empty margin.
  function tarone(tables, psi) {
    if (!(psi > 0 && psi < Infinity)) return 0;
    // The t for which (a + t)(d + t) = psi (b - t)(c - t).
    const shift = ([a, b, c, d]) => {
      const mixed = (a + b) * (c + d) + (a + c) * (b + d);
      const root = Math.sqrt((a - d) ** 2 + (psi * (b - c)) ** 2 + 2 * psi * mixed);
      return (2 * (psi * b * c - a * d)) / (a + d + psi * (b + c) + root);
    };
    const shifts = tables.map(shift);
    const variances = tables.map(([a, b, c, d], k) => {
      const t = shifts[k];
      return 1 / (1 / (a + t) + 1 / (b - t) + 1 / (c - t) + 1 / (d + t));
    });
    const centre = sum(shifts) / sum(variances);
    return sum(shifts.map((t, k) => (t - centre * variances[k]) ** 2 / variances[k]));
  }

  const addLogs = (x, y) => (x > y ? x + Math.log1p(Math.exp(y - x)) : y + Math.log1p(Math.exp(x - y)));

  // The log of the number of ways to reach each total of the corner cells, from the least upwards.
  function convolve(tables) {
    let totals = [0];
    for (const [a, b, c, d] of tables) {
      const next = Array(totals.length + Math.min(a, d) + Math.min(b, c)).fill(-Infinity);
      for (let t = -Math.min(a, d), ways = 0; t <= Math.min(b, c); t += 1) {
        const offset = t + Math.min(a, d);
        totals.forEach((log, s) => (next[s + offset] = addLogs(next[s + offset], log + ways)));
        ways += Math.log(((b - t) * (c - t)) / ((a + t + 1) * (d + t + 1)));
      }
      totals = next;
    }
    return totals;
  }

  function exact(tables, observed, tail) {
    const logs = convolve(tables);
    const last = logs.length - 1;
    const mean = (psi, value) => {
      const tilted = logs.map((log, s) => log + (s - observed) * Math.log(psi));
      const top = Math.max(...tilted);
      const weights = tilted.map((log) => Math.exp(log - top));
      return sum(weights.map((weight, s) => weight * value(s - observed))) / sum(weights);
    };
    const upperTail = (psi) => mean(psi, (excess) => excess >= 0);
    const lowerTail = (psi) => mean(psi, (excess) => excess <= 0);
    const isInside = observed > 0 && observed < last;
    return {
      estimate: isInside ? bisectRatio((psi) => mean(psi, (excess) => excess) < 0) : observed / (last - observed),
      limits: [
        observed > 0 ? bisectRatio((psi) => upperTail(psi) < tail) : 0,
        observed < last ? bisectRatio((psi) => lowerTail(psi) > tail) : Infinity,
      ],
      p: Math.min(1, 2 * upperTail(1), 2 * lowerTail(1)),
    };
  }

  function analyse(tables, level) {
    const tail = (1 - level) / 2;
    const z = deviate(tail);
    const informative = tables.filter(([a, b, c, d]) => (a + b) * (c + d) * (a + c) * (b + d));
    const common = mantelHaenszel(tables, z);
    const below = over(tables, ({ a, d }) => Math.min(a, d));
    const above = over(tables, ({ b, c }) => Math.min(b, c));
    const excess = over(tables, ({ a, b, c, d, n }) => (a * d - b * c) / n);
    const variance = over(informative, ({ a, b, c, d, n1, n2, n }) => (n1 * n2 * (a + c) * (b + d)) / (n * n * (n - 1)));
    const needsExact = Math.min(below, above, below - excess, above + excess) < 5;
    const [a, b, c, d] = [0, 1, 2, 3].map((cell) => sum(tables.map((x) => x[cell])));
    const df = informative.length - 1;
    return {
      z, df, informative, needsExact, excess, variance,
      ...common,
      ...risks(tables, z),
      crude: (a * d) / (b * c),
      chi2P: chi2Tail(variance && excess ** 2 / variance),
      homogeneityP: df > 0 ? chi2Tail(tarone(informative, common.oddsRatio), df) : 1,
      exact: needsExact && below + above <= WIDEST_RANGE ? exact(informative, below, tail) : null,
    };
  }

  return { analyse };
})();
