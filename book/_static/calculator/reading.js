// Reads a count that was typed, and a row, column or block that was pasted.
const Reading = (() => {
  // Digits, plain or grouped, as in 1,234 or 12 345 or 1,00,000. But 1.000 could be one or a thousand.
  const WHOLE = /^(?:\d+|[1-9]\d{0,2}(?:[, \u00a0\u202f\u2009]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})$/;
  const FRACTION = /^(\d[\d,]*) ?(?:\/|of|out of) ?(\d[\d,]*)$/;
  const value = (text) => (WHOLE.test(text) ? Number(text.replace(/\D/g, "")) : NaN);
  const isLabel = (text) => /\p{L}|^[<>≤≥]|\d ?[-–+]/u.test(text) && !FRACTION.test(text) && !/^(?:n\/?a|nan)$/i.test(text);

  function fault(text) {
    if (WHOLE.test(text)) return "";
    if (!text) return "Type a count. It may be 0.";
    if (/^[-−]\d/.test(text)) return "A count cannot be negative.";
    if (FRACTION.test(text)) return "Choose “Events out of totals” above, and give each number its own box.";
    if (/^[\d.,]+ ?%$/.test(text)) return "Turn the percentage into a count: multiply it by the size of its group, and divide by 100.";
    return /^[\d.,]+$/.test(text) ? "Type a whole number of people, not a decimal." : "Type one whole number, in digits.";
  }

  // A spreadsheet puts tabs between cells. Other text may have anything.
  function cellsOf(text) {
    const lines = text.split(/\r\n?|\n/).filter((line) => line.trim());
    const isOneNumber = (line) => WHOLE.test(line.trim());
    if (lines.length === 1 && /^(?:\d+,\d+|[^\t;| ,]*)$/.test(lines[0].trim()) && !lines[0].includes("\t")) return [[lines[0].trim()]];
    const mark = [/\t/, /[;|]/, /, /].find((x) => x.test(text)) ?? (/\d +\d/.test(text) ? / +/ : /,/);
    if (lines.every((line) => isOneNumber(line) && mark.test(line.trim())) && (lines.length === 1 || mark.test(","))) {
      throw new Error(`“${lines[0].trim()}” could be one count or several. Paste from a spreadsheet, or type the counts.`);
    }
    const trimmed = lines.map((line) => (mark.test("\t") ? line : line.replace(/^[\s|]+|[\s|]+$/g, "")));
    return trimmed.map((line) => line.split(mark).map((cell) => cell.trim().replace(/^"(.*)"$/, "$1")));
  }

  const addsUp = (cells) => Numerics.sum(cells.slice(0, -1).map(value)) === value(cells.at(-1));

  // The counts of a paste as rows of two or of one, without its headings, labels and totals.
  function block(text, shape) {
    const lines = cellsOf(text);
    const isHeading = (cells) => cells.every((cell) => !cell || isLabel(cell) || /^:?-+:?$/.test(cell));
    const namesTotals = lines.filter(isHeading).flat().some((cell) => /^n\d?$|total/i.test(cell));
    let rows = lines.filter((cells) => !isHeading(cells)).map((cells) => cells.slice(cells.findIndex((x) => !isLabel(x))));
    if (shape === "totals") rows = rows.map((cells) => cells.flatMap((cell) => cell.match(FRACTION)?.slice(1) ?? [cell]));
    if (!rows.length || rows.some((cells) => cells.length !== rows[0].length)) {
      throw new Error("Those rows do not all hold the same number of counts. Paste the counts alone.");
    }
    if ([3, 5].includes(rows[0].length) && rows.every(addsUp)) {
      rows = rows.map((cells) => (shape === "totals" && cells.length === 3 ? [cells[0], cells[2]] : cells.slice(0, -1)));
    } else if (namesTotals && shape !== "totals") {
      throw new Error("A heading there speaks of totals. Subtract the events from each total, or choose “Events out of totals”.");
    }
    const endsInTotals = rows.length > 2 && rows[0].every((_, column) => addsUp(rows.map((cells) => cells[column])));
    // Three strata, or four counts in a column, could add up like that by chance.
    if (endsInTotals && ((rows.length % 2 && rows[0].length === 2) || /total|all/i.test(lines.at(-1)[0]))) rows.pop();
    if (rows[0].length === 1 && rows.length === 4) rows = [rows.flat()];
    if (rows[0].length === 4) rows = rows.flatMap((cells) => [cells.slice(0, 2), cells.slice(2)]);
    if (rows[0].length > 2) throw new Error(`Each row there has ${rows[0].length} numbers. Paste two or four in a row.`);
    return rows;
  }

  return { value, fault, block };
})();
