// Ranks the book's sections for a query. MiniSearch does the matching, and mends the spelling.
// SECTIONS and WORDINGS are written by the build, and Stemmer is Sphinx's.
const Ranking = (() => {
  const FILLER = new Set(`a about an and are as at be between but by can could did do does for from get got
    has have how i if in into is it its me my of on or our should so than that the their them then
    there these they this to too us use using very vs versus was we were what when which who why
    will with would you your define definition`.split(/\s+/));
  // What a match is worth in each kind of section.
  const KINDS = { core: 1, opening: 0.7, starred: 0.45, other: 0.35 };
  const stemmer = new Stemmer();
  const known = new Map(); // stemming is the slowest step, and words recur
  const stemOf = (word) => known.get(word) ?? known.set(word, stemmer.stemWord(word)).get(word);

  const words = (text) =>
    text.toLowerCase().normalize("NFKD").replace(/\p{M}|['’]s?/gu, "").match(/[\p{L}\d]+/gu) ?? [];
  const stems = (text) => words(text).filter((x) => !FILLER.has(x)).map(stemOf);
  // Neighbouring words are a term too, so that a phrase counts for more than its parts.
  const withPairs = (list) => [...list, ...list.slice(1).map((stem, place) => `${list[place]} ${stem}`)];

  // "Or" is the odds ratio in capitals, or where it cannot be joining two things.
  const BEFORE_A_NOUN = "an|the|of|for|to|vs|and|log|adjusted|unadjusted|crude|pooled|common|matched|interpret|calculate";
  const AS_A_NOUN = new RegExp(`(?<=^|\\b(?:${BEFORE_A_NOUN}) )ors?\\b|\\bors?(?=\\W*$| vs| to)`, "gi");

  function inTheBooksWords(query) {
    let text = ` ${words(query.replace(/\bORs?\b/g, "odds ratio").replace(AS_A_NOUN, "odds ratio")).join(" ")} `;
    for (const [typed, wording] of WORDINGS) text = text.replaceAll(` ${typed} `, ` ${wording} `);
    return text;
  }

  // Titles and names count four times. In a field of their own, "odds ratio" would seem a rare term.
  const all = ({ title, names, page, text }) => [inTheBooksWords([title, ...names].join(" ")).repeat(4), page, text].join(" ");
  const index = new MiniSearch({ fields: ["all"], tokenize: (text) => withPairs(stems(text)) });
  index.addAll(SECTIONS.map((section, id) => ({ id, all: all(section) })));
  const stemmedNames = SECTIONS.map(({ names }) => names.map((name) => stems(inTheBooksWords(name)).join("")));

  const uses = new Map();
  for (const word of SECTIONS.flatMap((x) => words([x.title, x.text, ...x.names].join(" ")))) {
    uses.set(word, (uses.get(word) ?? 0) + 1);
  }
  const vocabulary = new MiniSearch({ fields: ["id"] });
  vocabulary.addAll([...uses.keys()].map((id) => ({ id })));

  // The commonest word of the book that is one slip away, if the book has no form of this one.
  function spelt(word) {
    const isKnown = uses.has(word) || FILLER.has(word) || index.search(word).length;
    if (isKnown || word.length < 4 || /\d/.test(word)) return word;
    const swaps = [...word].slice(1).map((next, i) => word.slice(0, i) + next + word[i] + word.slice(i + 2));
    const near = [...swaps.filter((x) => uses.has(x)), ...vocabulary.search(word, { fuzzy: 1 }).map(({ id }) => id)];
    // A word may also be unfinished.
    const candidates = near.length ? near : vocabulary.search(word, { prefix: true }).map(({ id }) => id);
    return candidates.sort((x, y) => uses.get(y) - uses.get(x))[0] ?? word;
  }

  function search(query) {
    const typed = words(inTheBooksWords(query));
    const mended = typed.map(spelt);
    const corrections = typed.map((word, place) => [word, mended[place]]).filter(([x, y]) => x !== y);
    const text = inTheBooksWords(mended.join(" "));
    // A low b spares a long section, and a high k lets its names count in full.
    const ranked = index.search(text, { bm25: { k: 2, b: 0.5, d: 0.2 }, boostDocument: (id) => KINDS[SECTIONS[id].kind] });
    // A query that is one of a section's names leads with that section.
    const asked = stems(text).join("");
    const defines = ({ id }) => stemmedNames[id].includes(asked);
    // Next comes a page of reference that is asked for by name, such as the glossary.
    const isNamed = ({ id }) => SECTIONS[id].kind === "other" && SECTIONS[id].title.toLowerCase().endsWith(query.toLowerCase());
    const first = [...ranked.filter(defines), ...ranked.filter(isNamed)];
    return { found: [...new Set([...first, ...ranked])].map(({ id, terms }) => ({ ...SECTIONS[id], terms })), corrections };
  }

  return { search, stems };
})();
