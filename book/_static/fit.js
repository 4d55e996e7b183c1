// Keeps every table and equation within the width of the page, so that no result needs a swipe.
(() => {
  const overflows = (element, box) => element.offsetWidth > box.clientWidth + 1;

  // For each cell, the headings above it, allowing for those that span rows or columns.
  function labelCells(table) {
    const grid = [...table.rows].map(() => []);
    [...table.rows].forEach((row, r) => {
      let c = 0;
      for (const cell of row.cells) {
        while (grid[r][c]) c += 1;
        for (const spanned of grid.slice(r, r + cell.rowSpan)) {
          for (let i = 0; i < cell.colSpan; i += 1) spanned[c + i] = cell;
        }
        c += cell.colSpan;
      }
    });
    const headings = grid.slice(0, table.tHead?.rows.length ?? 0);
    for (const row of grid.slice(headings.length)) {
      row.forEach((cell, c) => {
        const above = [...new Set(headings.map((line) => line[c]))].filter((x) => x?.innerText);
        if (cell.tagName !== "TD" || !above.length || cell.querySelector(".column-name")) return;
        const name = Object.assign(document.createElement("span"), { className: "column-name" });
        above.forEach((heading, i) => name.append(i ? ", " : "", ...heading.cloneNode(true).childNodes));
        const value = document.createElement("span");
        value.append(...cell.childNodes);
        cell.append(name, value);
      });
    }
  }

  // First tighten the table. If that is not enough, make each row a card of names and values.
  function fitTable(table) {
    const box = table.parentElement;
    table.classList.remove("tight", "stacked");
    if (overflows(table, box)) table.classList.add("tight");
    if (overflows(table, box)) {
      labelCells(table);
      table.classList.replace("tight", "stacked");
    }
  }

  // MathJax 3 breaks no lines. Group the terms, and let the groups wrap like words.
  function groupTerms(math) {
    let line = math;
    while (line.children.length === 1 && /^MJX-(MSTYLE|MROW|TEXATOM)$/.test(line.firstChild.tagName)) {
      line = line.firstChild;
    }
    if (line.classList.contains("wrapping")) return;
    let [group, depth] = [null, 0];
    for (const part of [...line.children]) {
      const sign = part.tagName === "MJX-MO" ? part.firstChild?.className ?? "" : "";
      const isOperator = sign && Number(part.getAttribute("space")) >= 3;
      const followsGap = group?.lastChild.querySelector(":scope > mjx-mspace")?.offsetWidth > 12;
      if (!group || followsGap || (isOperator && depth === 0)) {
        group = line.appendChild(document.createElement("mjx-terms"));
      }
      depth += /mjx-c(28|5B|7B)$/.test(sign) - /mjx-c(29|5D|7D)$/.test(sign);
      group.append(part);
    }
    line.classList.add("wrapping");
  }

  function fitEquation(container) {
    const [math, box] = [container.querySelector("mjx-math"), container.closest("div.math, p, li")];
    if (!math || !box?.clientWidth) return;
    math.style.fontSize = "";
    const room = Math.min(box.clientWidth, container.clientWidth || Infinity);
    if (math.offsetWidth > room + 1) groupTerms(math);
    const widest = Math.max(...[math, ...math.querySelectorAll("mjx-terms")].map((x) => x.offsetWidth));
    if (widest > room + 1) math.style.fontSize = `${(98 * room) / widest}%`;
  }

  // A browser may break the line between a formula and the full stop after it.
  function keepPunctuation(formula) {
    const next = formula.nextSibling;
    const marks = next?.nodeType === Node.TEXT_NODE && next.data.match(/^[.,;:?!)]+/);
    if (!marks) return;
    next.splitText(marks[0].length);
    formula.append(next);
    formula.style.whiteSpace = "nowrap";
  }

  window.fitToPage = (part) => {
    part.querySelectorAll("mjx-container").forEach(fitEquation);
    part.querySelectorAll(":not(form) > table").forEach(fitTable);
  };

  window.addEventListener("load", async () => {
    const article = document.querySelector("article.bd-article");
    if (!article) return;
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
    article.querySelectorAll("span.math").forEach(keepPunctuation);
    let width = 0;
    new ResizeObserver(() => {
      if (width === article.clientWidth) return;
      width = article.clientWidth;
      requestAnimationFrame(() => {
        fitToPage(article);
        article.dataset.fitted = width;
      });
    }).observe(article);
    // What was folded had no width to measure.
    article.addEventListener("toggle", ({ target }) => fitToPage(target), true);
    article.addEventListener("click", ({ target }) => {
      const fold = target.closest(".dropdown");
      if (fold) requestAnimationFrame(() => fitToPage(fold));
    });
  });
})();
