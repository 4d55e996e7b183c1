// Joins the calculator's form to its link and its results.
document.addEventListener("DOMContentLoaded", async () => {
  const form = document.getElementById("calculator");
  const results = document.getElementById("calculator-results");
  const message = document.getElementById("form-message");
  const field = (name) => form.elements.namedItem(name);
  // What was typed for each shape, so that trying another loses nothing.
  const typed = Object.fromEntries(Object.entries(Shapes).map(([name, { example }]) => [name, example]));
  let mathIsReady = false;

  function options() {
    const name = (x) => [x, field(x).value.trim() || field(x).placeholder];
    const names = Object.fromEntries(["first", "second", "outcome"].map(name));
    return { ...Object.fromEntries(new FormData(form)), names };
  }

  function update() {
    const now = options();
    // A part of the page may name the shapes, or the designs, that it is for.
    for (const element of document.querySelectorAll("[data-for]")) {
      element.hidden = !element.dataset.for.split(" ").some((x) => x === now.shape || x === now.design);
    }
    typed[now.shape] = Grid.texts();
    field("add").disabled = typed[now.shape].length >= 4 * Grid.MOST_STRATA;
    field("remove").disabled = typed[now.shape].length <= 8;
    const tables = Grid.read(now);
    results.hidden = !tables;
    if (tables) Results.show(results, Shapes[now.shape].report(tables, now), now, mathIsReady);
  }

  function changed(values, words = "") {
    if (values) Grid.draw(field("shape").value, values);
    message.textContent = words;
    update();
    const filled = [...new FormData(form)].filter(([name, text]) => text || field(name).inputMode);
    history.replaceState(null, "", `?${new URLSearchParams(filled)}`);
  }

  function followLink(link) {
    const unread = ["shape", "design", "measure", "level"].filter((name) => {
      const choice = [...field(name)].find((input) => input.value === link.get(name));
      if (choice) choice.checked = true;
      return link.has(name) && !choice;
    });
    if (unread.length) message.textContent = `The link's ${unread.join(" and ")} could not be read. Choose here.`;
    const shape = field("shape").value;
    if (!link.has("measure")) field("measure").value = Shapes[shape].usualMeasure;
    for (const name of ["first", "second", "outcome"]) field(name).value = link.get(name) ?? "";
    // A link that gives any count gives them all: none is left at the example's value.
    const length = shape === "strata" ? 4 * Grid.MOST_STRATA : 4;
    const given = Array.from({ length }, (_, place) => link.get(Grid.fieldName(shape, place)));
    const last = given.findLastIndex((text) => text !== null);
    const values = given.slice(0, Math.max(typed[shape].length, last + 4 - (last % 4)));
    // Counts that are meant for a shape unknown here must not be analysed as another.
    const usable = unread.includes("shape") ? values.map(() => "") : values.map((text) => text ?? "");
    Grid.draw(shape, last < 0 && !unread.includes("shape") ? typed[shape] : usable);
  }

  function swap() {
    const now = options();
    const tables = Grid.inFours(Grid.texts()).map((boxes) => Shapes[now.shape].swap(boxes, now));
    if (tables.includes(null)) return changed(null, "Mend the counts first.");
    // A name stays with its counts. Without names, the other group becomes the exposed.
    if (field("first").value || field("second").value) {
      [field("first").value, field("second").value] = [now.names.second, now.names.first];
    }
    changed(tables.flat());
  }

  function paste(event) {
    const place = Grid.boxes().indexOf(event.target);
    const text = event.clipboardData.getData("text");
    if (place < 0 || !/\d/.test(text)) return;
    try {
      const rows = Reading.block(text, field("shape").value);
      if (rows.flat().length === 1 && rows[0][0] === text.trim()) return;
      changed(Grid.withPaste(field("shape").value, rows, place), "Pasted. Check each count against its headings.");
      Grid.boxes()[place]?.focus();
    } catch (error) {
      message.textContent = `Nothing was pasted. ${error.message}`;
    }
    event.preventDefault();
  }

  form.addEventListener("input", ({ target }) => {
    if (target.name === "shape") field("measure").value = Shapes[target.value].usualMeasure;
    changed(target.name === "shape" && typed[target.value]);
  });
  form.addEventListener("paste", paste);
  field("swap").addEventListener("click", swap);
  field("add").addEventListener("click", () => {
    changed([...Grid.texts(), "", "", "", ""]);
    Grid.boxes().at(-4).focus();
  });
  field("remove").addEventListener("click", () => changed(Grid.texts().slice(0, -4)));
  form.addEventListener("submit", (event) => event.preventDefault());
  window.addEventListener("resize", update);
  followLink(new URLSearchParams(location.search));
  update();
  await MathJax.startup.promise;
  mathIsReady = true;
  update();
});
