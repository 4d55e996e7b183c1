// How the calculator writes numbers.
const Format = (() => {
  const SMALLEST_P = 1e-200; // sums are cut short beyond this

  function number(x, digits = 3) {
    if (Number.isNaN(x)) return "undefined";
    if (x === Infinity) return "∞";
    const options = { maximumSignificantDigits: digits, minimumSignificantDigits: x ? digits : 1 };
    return (x + 0).toLocaleString("en", options).replace("-", "−");
  }

  // An estimate and its limits, with enough digits to tell them from each other and from no effect.
  function interval({ estimate, limits, measure }) {
    const values = [estimate, ...limits].map((x) => (measure === "difference" ? 100 * x : x));
    const distinct = [...new Set([...values, measure === "difference" ? 0 : 1])];
    const enough = (digits) => new Set(distinct.map((x) => number(x, digits))).size === distinct.length;
    const digits = [3, 4, 5, 6, 7].find(enough) ?? 3;
    const [middle, lower, upper] = values.map((x) => number(x, digits));
    return { estimate: middle, limits: `${lower} to ${upper}` };
  }

  function pValue(p) {
    if (p < SMALLEST_P) return "< 10⁻²⁰⁰";
    if (p >= 0.0001) return p.toPrecision(p > 0.01 ? 3 : 2);
    const [digits, power] = p.toExponential(1).split("e-");
    return `${digits}\u00a0×\u00a010⁻${power.replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit])}`;
  }

  function inTex(x) {
    if (!Number.isFinite(x)) return Number.isNaN(x) ? "\\text{undefined}" : "\\infty";
    return x.toLocaleString("en", { maximumSignificantDigits: 4, useGrouping: false });
  }

  const count = (x) => x.toLocaleString("en");
  const share = (x, n) => `${count(x)} of ${count(n)}${n ? ` (${number((100 * x) / n)}%)` : ""}`;
  const stated = (p) => (p < 0.001 ? "P < 0.001" : `P = ${pValue(p)}`);
  // The arguments of a Python call, with the level if it is not the default.
  const level = (options) => (options.level === "95" ? "" : `, level=0.${options.level}`);
  const inPython = ([a, b, c, d]) => `[[${a}, ${b}], [${c}, ${d}]]`;

  return { number, interval, pValue, inTex, count, share, stated, level, inPython };
})();
