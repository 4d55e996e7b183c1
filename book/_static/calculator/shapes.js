// The ways in which a reader may hold data. Each is a grid of boxes, two across and two down for
// each table. A shape says what its boxes are called, and how they make the tables [a, b, c, d].
const Shapes = (() => {
  const capital = (text) => text[0].toUpperCase() + text.slice(1);
  const counts = {
    fields: ["a", "b", "c", "d"],
    example: [27, 263, 42, 207],
    usualMeasure: "difference",
    report: oneTableReport,
    labels: ({ names, design }) => ({
      rows: [names.first, names.second].map(capital),
      columns: design === "case-control" ? ["Cases", "Controls"] : [`With ${names.outcome}`, "Without it"],
    }),
    table: (boxes) => boxes,
    swap: ([a, b, c, d]) => [c, d, a, b],
  };

  // A case-control study has its totals the other way: the exposed, out of cases and of controls.
  const totals = {
    ...counts,
    fields: ["events1", "total1", "events2", "total2"],
    example: [41, 257, 64, 244],
    labels: ({ names, design }) => (design === "case-control"
      ? { rows: ["Cases", "Controls"], columns: [capital(names.first), "Out of"] }
      : { rows: [names.first, names.second].map(capital), columns: [`With ${names.outcome}`, "Out of"] }),
    table: ([x1, n1, x2, n2], { design }) => (design === "case-control" ? [x1, x2, n1 - x1, n2 - x2] : [x1, n1 - x1, x2, n2 - x2]),
    swap(boxes, { design }) {
      if (design !== "case-control") return counts.swap(boxes);
      const [x1, n1, x2, n2] = boxes.map(Reading.value);
      return x1 <= n1 && x2 <= n2 ? [n1 - x1, n1, n2 - x2, n2].map(String) : null;
    },
  };

  const pairs = {
    ...counts,
    example: [20, 12, 2, 16],
    report: pairsReport,
    labels({ names: { first, second, outcome }, design }) {
      const [rows, columns] = {
        "case-control": ["Case", "Control"].map((member) => [`${member} ${first}`, `${member} ${second}`]),
        cohort: [first, second].map((name) => [`${capital(name)} one had ${outcome}`, `${capital(name)} one did not`]),
        unknown: ["First", "Second"].map((member) => [`${member} member positive`, `${member} member negative`]),
      }[design];
      return { rows, columns };
    },
    swap: ([a, b, c, d], { design }) => (design === "case-control" ? [d, c, b, a] : [a, c, b, d]),
  };

  const strata = { ...counts, example: [81, 6, 234, 36, 192, 71, 55, 25], usualMeasure: "odds", report: strataReport };

  return { counts, totals, pairs, strata };
})();
