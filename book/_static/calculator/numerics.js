// Sums, roots and tails. With one_table.js, pairs.js and strata.js this is a second copy of a few
// of the library's methods, as plain as they can be made, and a test holds it to the library.
const Numerics = (() => {
  const sum = (values) => values.reduce((total, value) => total + value, 0);

  // The point between low and high at which isBelow turns false.
  function bisect(isBelow, low, high) {
    for (let step = 0; step < 70; step += 1) {
      const middle = (low + high) / 2;
      if (isBelow(middle)) low = middle;
      else high = middle;
    }
    return (low + high) / 2;
  }
  const bisectRatio = (isBelow) => Math.exp(bisect((log) => isBelow(Math.exp(log)), -50, 50));

  // P(Z > x) for x ≥ 0: by a series near 0, and by Laplace's continued fraction further out.
  function normalTail(x) {
    const density = Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);
    let [series, fraction] = [1, x];
    for (let k = 200; k > 0; k -= 1) {
      series = 1 + (series * x * x) / (2 * k + 1);
      fraction = x + k / fraction;
    }
    return x < 3 ? 0.5 - density * x * series : density / fraction;
  }
  const deviate = (tail) => bisect((x) => normalTail(x) > tail, 0, 10);

  // Each two degrees of freedom add one term to the tail.
  function chi2Tail(x, df = 1) {
    const odd = df % 2;
    let tail = odd ? 2 * normalTail(Math.sqrt(x)) : 0;
    let term = Math.exp(-x / 2) * (odd ? Math.sqrt((2 * x) / Math.PI) : 1);
    for (let k = odd + 2; k <= df; k += 2) {
      tail += term;
      term *= x / k;
    }
    return tail;
  }

  // Exchanging the rows inverts a ratio, so an upper limit is the inverse of a lower one.
  const swapped = ([a, b, c, d]) => [c, d, a, b];
  const ratioLimits = (lower, table) => [lower(table), 1 / lower(swapped(table))];

  // The exact analysis of a table's first count (chapter 6). At an odds ratio of 1, step(table, t)
  // is the chance that the count is t + 1 above its observed value, over that of being t above.
  function exact(step) {
    // They rise and then fall, so the first negligible weight ends the list.
    function weightsAbove(table, psi) {
      const weights = [];
      for (let t = 0, weight = 1; weight > 1e-20 && weight < 1e250; t += 1) {
        weight *= psi * step(table, t);
        weights.push(weight);
      }
      return weights;
    }

    // The observed value's share is 1 for the exact tail, and a half for mid-P.
    function upperTail(table, psi, share) {
      const above = sum(weightsAbove(table, psi));
      const below = sum(weightsAbove(swapped(table), 1 / psi));
      return (above + share) / (above + 1 + below);
    }

    function limits(table, tail, share) {
      const canFall = (x) => step(swapped(x), 0) > 0;
      const lower = (x) => (canFall(x) ? bisectRatio((psi) => upperTail(x, psi, share) < tail) : 0);
      return ratioLimits(lower, table);
    }

    const doubled = (table) => Math.min(1, 2 * upperTail(table, 1, 1), 2 * upperTail(swapped(table), 1, 1));

    function byProbability(table) {
      const weights = [1].concat(weightsAbove(table, 1), weightsAbove(swapped(table), 1));
      return sum(weights.filter((weight) => weight < 1 + 1e-12)) / sum(weights);
    }

    return { limits, doubled, byProbability };
  }

  return { sum, bisect, bisectRatio, deviate, chi2Tail, swapped, ratioLimits, exact };
})();
