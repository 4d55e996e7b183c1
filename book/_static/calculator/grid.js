// The boxes for the counts: draws them, labels them, and reads them.
const Grid = (() => {
  const LARGEST_TOTAL = 1e7;
  const MOST_STRATA = 100;
  const inFours = (list) => list.flatMap((_, place) => (place % 4 ? [] : [list.slice(place, place + 4)]));
  // The boxes of later strata are a2, b2 and so on.
  const fieldName = (shape, place) => Shapes[shape].fields[place % 4] + (place < 4 ? "" : Math.floor(place / 4) + 1);
  const boxes = () => [...document.querySelectorAll("#grid input")];
  const texts = () => boxes().map((box) => box.value.trim());

  function draw(shape, values) {
    const template = document.getElementById("one-table").content;
    document.getElementById("grid").replaceChildren(...inFours(values).map(() => template.cloneNode(true)));
    boxes().forEach((box, place) => {
      box.name = fieldName(shape, place);
      box.value = values[place];
      box.previousElementSibling.textContent = shape === "totals" ? "" : "abcd"[place % 4];
      box.closest("td").querySelector(".fault").id = `fault-${box.name}`;
      box.setAttribute("aria-describedby", `fault-${box.name}`);
    });
  }

  function label(table, number, options) {
    const { rows, columns } = Shapes[options.shape].labels(options);
    const stratum = options.shape === "strata" ? `Stratum ${number}` : "";
    const isTotals = options.shape === "totals";
    const headings = [...columns, isTotals ? "The rest" : "Total", ...rows];
    table.querySelectorAll("[data-heading]").forEach((cell, place) => (cell.textContent = headings[place]));
    table.caption.textContent = stratum;
    table.querySelectorAll("input").forEach((box, place) => {
      const words = [stratum, isTotals ? "" : "abcd"[place], rows[place >> 1], columns[place % 2]];
      box.setAttribute("aria-label", words.filter(Boolean).join(", "));
    });
  }

  // One table's counts, with NaN for any that is at fault. It also shows their totals.
  function readTable(table, options) {
    const isTotals = options.shape === "totals";
    const counts = [...table.querySelectorAll("input")].map((box, place, all) => {
      const text = box.value.trim();
      const isTooFew = isTotals && place % 2 && Reading.value(text) < Reading.value(all[place - 1].value.trim());
      const fault = isTooFew ? "The total cannot be less than the count beside it." : Reading.fault(text);
      const reminder = /\s/.test(text) ? `Read as one count, ${Format.count(Reading.value(text))}.` : "";
      document.getElementById(`fault-${box.name}`).textContent = fault || reminder;
      box.setAttribute("aria-invalid", Boolean(fault));
      return fault ? NaN : Reading.value(text);
    });
    const [a, b, c, d] = counts;
    const side = isTotals ? [b - a, d - c] : [a + b, c + d];
    const sums = [...side, a + c, b + d, side[0] + side[1]];
    table.querySelectorAll("[data-total]").forEach((cell, place) => {
      cell.textContent = sums[place] <= LARGEST_TOTAL ? Format.count(sums[place]) : "";
    });
    return Shapes[options.shape].table(counts, options);
  }

  // The tables, or null after saying what is wrong with them.
  function read(options) {
    const tables = [...document.querySelectorAll("#grid table")].map((table, place) => {
      label(table, place + 1, options);
      return readTable(table, options);
    });
    const total = Numerics.sum(tables.flat());
    const isTooLarge = total > LARGEST_TOTAL || texts().some((text) => Reading.value(text) > LARGEST_TOTAL);
    document.getElementById("fault-total").textContent = isTooLarge
      ? `This page takes a total of up to ${Format.count(LARGEST_TOTAL)}. For more, call orl.summary in Python.`
      : "";
    return total <= LARGEST_TOTAL ? tables : null;
  }

  // The boxes' texts after pasting some rows at one of them. Whole tables replace all the others.
  function withPaste(shape, rows, place) {
    const isWhole = rows[0].length === 2 && rows.length % 2 === 0;
    if (shape === "strata" && rows.length > 2 * MOST_STRATA) throw new Error(`This page takes up to ${MOST_STRATA} strata.`);
    if (shape === "strata" && isWhole && rows.length > 2) return rows.flat();
    const values = texts();
    const start = isWhole ? place - (place % 4) : rows[0].length === 2 ? place - (place % 2) : place;
    if (start + 2 * (rows.length - 1) >= values.length) {
      throw new Error(`Those ${rows.length} rows do not fit here. For more than one table, choose “Several strata”, and paste whole tables.`);
    }
    rows.forEach((cells, row) => values.splice(start + 2 * row, cells.length, ...cells));
    return values;
  }

  return { MOST_STRATA, inFours, fieldName, boxes, texts, draw, read, withPaste };
})();
