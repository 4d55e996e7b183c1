// The search page: shows the ranked sections, each with its most fitting sentences.
(() => {
  const SHOWN = 20;
  const site = new URL("../../", document.currentScript.src);
  const field = document.querySelector(".bd-search-container input[name=q]");
  const results = document.getElementById("search-results");

  function add(parent, tag, properties) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
  }

  function snippet(parent, text, terms) {
    const fits = (word) => terms.includes(Ranking.stems(word)[0]);
    const sentences = text.split(/(?<=[.?]) (?=[A-Z])/);
    const matches = sentences.map((x) => new Set(Ranking.stems(x).filter((stem) => terms.includes(stem))).size);
    const best = matches.indexOf(Math.max(...matches));
    for (const part of sentences.slice(best, best + 2).join(" ").slice(0, 400).split(/([\p{L}\d]+)/u)) {
      if (fits(part)) add(parent, "mark", { textContent: part });
      else parent.append(part);
    }
  }

  function search() {
    const query = field.value.trim();
    results.replaceChildren();
    if (!query) return;
    const { found, corrections } = Ranking.search(query);
    const shown = found.slice(0, SHOWN);
    const readAs = corrections.map(([typed, word]) => ` “${typed}” was read as “${word}”.`).join("");
    const textContent = shown.length
      ? `The best ${shown.length === 1 ? "section" : `${shown.length} sections`} for “${query}”.${readAs}`
      : `Nothing matches “${query}”. Try other words, or the subject index.`;
    add(results, "p", { className: "search-summary", role: "status", textContent });
    const list = add(results, "ul", { className: "search" });
    for (const { url, title, page, text, terms } of shown) {
      const item = add(list, "li", {});
      add(item, "a", { href: new URL(url, site), textContent: title });
      if (page !== title) add(item, "span", { className: "search-page", textContent: page });
      snippet(add(item, "p", { className: "context" }), text, terms);
    }
  }

  field.value = new URLSearchParams(location.search).get("q") ?? "";
  field.addEventListener("input", () => {
    history.replaceState(null, "", `?${new URLSearchParams({ q: field.value })}`);
    search();
  });
  search();
})();
