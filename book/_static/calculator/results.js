// Fills the results' part of the page from a report. A reader's words go in only as text.
const Results = (() => {
  const make = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });

  function line(heading, ...cells) {
    const row = make("tr", "");
    row.append(Object.assign(make("th", heading), { scope: "row" }), ...cells.map((text) => make("td", text)));
    return row;
  }

  function measures(report, options) {
    return Words.rows(report, options).map((row) => {
      const { estimate, limits } = Format.interval(row);
      const element = line(row.name, row.short ? "" : estimate, limits, "p" in row ? Format.pValue(row.p) : "");
      element.classList.toggle("chosen", row === Words.chosen(report, options));
      return element;
    });
  }

  function crowds({ risks, kind }, { design, names }) {
    if (design !== "cohort" || risks.some(Number.isNaN)) return [];
    const crowd = Words.crowd(risks);
    return [names.first, names.second].map((name, group) => {
      const figure = make("figure", "");
      const affected = Math.round(risks[group] * crowd);
      if (crowd <= 1000) figure.innerHTML = Pictures.people(affected, crowd);
      const adjusted = kind === "common " ? ", with the same mix of strata" : "";
      figure.append(make("figcaption", `Of ${Format.count(crowd)} ${name}${adjusted}, about ${affected} had ${names.outcome}.`));
      return figure;
    });
  }

  function typeset(results, formulas) {
    for (const element of results.querySelectorAll("[data-formula]")) {
      const isShown = !element.closest("[hidden]");
      element.replaceChildren(isShown ? MathJax.tex2chtml(formulas[element.dataset.formula]) : "");
    }
    MathJax.startup.document.clear();
    MathJax.startup.document.updateDocument();
  }

  function show(results, report, options, mathIsReady) {
    const { means, doesNotMean } = Words.meaning(report, options);
    const items = (texts) => texts.filter(Boolean).map((text) => make("li", text));
    const parts = {
      sentence: [Words.sentence(report, options)],
      advice: [Words.advice(report, options)],
      notes: [report.notes.filter(Boolean).join(" ")],
      level: [`${options.level}%`],
      means: items(means),
      doesNotMean: items(doesNotMean),
      people: crowds(report, options),
      measures: measures(report, options),
      tests: report.tests.filter(Boolean).map(([name, p]) => line(name, Format.pValue(p))),
    };
    for (const element of results.querySelectorAll("[data-part]")) {
      element.replaceChildren(...parts[element.dataset.part]);
    }
    results.querySelector("#meaning").hidden = !means.length;
    for (const element of results.querySelectorAll("[data-call]")) {
      element.textContent = element.closest("[hidden]") ? "" : report.calls[element.dataset.call];
    }
    const plot = results.querySelector("#intervals");
    const drawn = Words.rows(report, options).filter((x) => x.measure === "odds" && (x.short || x.method));
    plot.innerHTML = Pictures.intervals(drawn, plot.clientWidth);
    if (mathIsReady) typeset(results, report.formulas);
    fitToPage(results);
  }

  return { show };
})();
