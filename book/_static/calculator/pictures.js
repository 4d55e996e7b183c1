// The calculator's two pictures, as SVG. Only numbers go into them, and never a reader's words.
const Pictures = (() => {
  // Intervals of the odds ratio on a log scale. An arrow marks a limit of 0 or infinity.
  function intervals(rows, width) {
    const finite = (x) => x > 0 && x < Infinity;
    const shown = [0.7, 1.4, ...rows.flatMap((row) => row.limits)].filter(finite).map(Math.log10);
    const spare = 0.12 * (Math.max(...shown) - Math.min(...shown));
    const [low, high] = [Math.min(...shown) - spare, Math.max(...shown) + spare];
    const [left, right, base] = [58, width - 16, 16 + 28 * rows.length];
    const x = (value) => left + (right - left) * Math.min(1, Math.max(0, (Math.log10(value) - low) / (high - low)));
    const steps = high - low < 0.7 ? [1, 1.5, 2, 3, 5, 7] : high - low < 2.4 ? [1, 2, 5] : [1];
    const ticks = [];
    for (let power = Math.floor(low); power <= high; power += 1) {
      if (power % Math.ceil((high - low) / 5) === 0) ticks.push(...steps.map((step) => Number(`${step}e${power}`)));
    }
    const axis = ticks.filter((tick) => x(tick) > left && x(tick) < right).map((tick) =>
      `<path d="M${x(tick)},${base}v5"/><text x="${x(tick)}" y="${base + 19}">${tick >= 1e5 || tick < 1e-3 ? tick.toExponential() : tick}</text>`);
    const lines = rows.map(({ short, method, estimate, limits: [lower, upper] }, row) => {
      const y = 20 + 28 * row;
      const ends = `M${x(lower)},${y}${lower ? "m0,-5v10" : "m7,-5l-7,5l7,5"}M${x(upper)},${y}${finite(upper) ? "m0,-5v10" : "m-7,-5l7,5l-7,5"}`;
      const dot = finite(estimate) ? `<circle cx="${x(estimate)}" cy="${y}" r="5"/>` : "";
      const name = short ?? (method === "exact" ? method : "M–H");
      return `<text x="24" y="${y + 4}">${name}</text><g class="interval"><path d="M${x(lower)},${y}H${x(upper)}${ends}"/>${dot}</g>`;
    });
    return `<svg role="img" aria-label="The odds ratio's intervals, on a log scale, with a dashed line at 1" height="${base + 48}">
      <path d="M${left},${base}H${right}"/><path d="M${x(1)},4V${base}" stroke-dasharray="4 4"/>${axis.join("")}${lines.join("")}
      <text x="${(left + right) / 2}" y="${base + 40}">odds ratio (log scale)</text></svg>`;
  }

  // A crowd of 100 or 1,000, of whom the first few are filled in. A caption says how many.
  function people(affected, crowd) {
    const across = crowd === 100 ? 10 : 40;
    const figures = Array.from({ length: crowd }, (_, place) => {
      const [x, y] = [10 * (place % across) + 5, 14 * Math.floor(place / across) + 1];
      const outline = `M${x},${y}a2.2,2.2 0 1 0 0.01,0zM${x - 3.5},${y + 12}v-3.5a3.5,3.5 0 0 1 7,0v3.5z`;
      return `<path d="${outline}"${place < affected ? ' class="affected"' : ""}/>`;
    });
    return `<svg aria-hidden="true" viewBox="0 0 ${10 * across} ${(14 * crowd) / across}">${figures.join("")}</svg>`;
  }

  return { intervals, people };
})();
