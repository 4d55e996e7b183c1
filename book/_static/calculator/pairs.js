// The statistics of pairs, counted as [both, first only, second only, neither] (chapter 3).
const Pairs = (() => {
  const { bisect, bisectRatio, chi2Tail, deviate } = Numerics;
  // The split of the discordant pairs is binomial. They are passed as a table's first column.
  const split = Numerics.exact(([b, , c], t) => (c - t) / (b + t + 1));
  const turned = ([a, b, c, d]) => [a, c, b, d];

  // For a constant that is not positive, in whichever form subtracts nothing.
  function largerRoot(square, linear, constant) {
    const root = Math.sqrt(linear ** 2 - 4 * square * constant);
    return linear > 0 ? (-2 * constant) / (linear + root) : (root - linear) / (2 * square);
  }

  // Tango's statistic for a difference. q is the fitted chance of the rarer discordant pair.
  function tango(table, delta) {
    if (delta < 0) return -tango(turned(table), -delta);
    const [a, b, c, d] = table;
    const n = a + b + c + d;
    const q = largerRoot(2 * n, (2 * n - b + c) * delta - b - c, -c * delta * (1 - delta));
    return (b - c - n * delta) / Math.sqrt(n * (2 * q + delta * (1 - delta))) || 0;
  }

  // Tang's statistic for a ratio, likewise.
  function tang(table, ratio) {
    if (ratio < 1) return -tang(turned(table), 1 / ratio);
    const [a, b, c] = table;
    const excess = ratio - 1;
    const nq = largerRoot(1 + ratio, (a + c) * excess * (1 + ratio) - b - c, -c * excess * (a + b + c));
    return (b - c - excess * (a + c)) / Math.sqrt(nq * (1 + ratio) + (a + b + c) * excess) || 0;
  }

  function analyse(table, level) {
    const [a, b, c, d] = table;
    const tail = (1 - level) / 2;
    const z = deviate(tail);
    const chi2 = b + c && (b - c) ** 2 / (b + c);
    const differenceLower = (x) => (x[0] + x[1] + x[3] ? bisect((delta) => tango(x, delta) > z, -1, 1) : -1);
    const ratioLower = (x) => (x[0] + x[1] ? bisectRatio((ratio) => tang(x, ratio) > z) : 0);
    return {
      chi2,
      oddsRatio: b / c,
      exact: split.limits([b, 0, c, 0], tail, 1),
      exactP: split.doubled([b, 0, c, 0]),
      chi2P: chi2Tail(chi2),
      needsExact: b + c < 10,
      riskRatio: (a + b) / (a + c),
      riskRatioLimits: [ratioLower(table), 1 / ratioLower(turned(table))],
      difference: (b - c) / (a + b + c + d),
      differenceLimits: [differenceLower(table), -differenceLower(turned(table))],
    };
  }

  return { analyse };
})();
