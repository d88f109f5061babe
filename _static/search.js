// The search page: ranks the sections that tools/site/search_ext.py has listed.
(() => {
  const [MOST_RESULTS, EXCERPT_WORDS] = [40, 36];
  const SHORT = { equation: "eq", eqs: "eq", fig: "figure", "§": "section" };
  const WORD = /§|\p{Letter}[\p{Letter}\p{Mark}]*|\d+(?:\.\d+)*/gu;

  /** One form for a word's accents, endings, and British or American spelling. */
  function stem(word) {
    const plain = word
      .toLowerCase()
      .normalize("NFD")
      .replace(/\p{Mark}/gu, "");
    return (SHORT[plain] ?? SHORT[plain.replace(/s$/, "")] ?? plain)
      .replace(/(?<=...)([iy])z/, "$1s")
      .replace(/(?<=...)our/, "or")
      .replace(/(?<=...)ies$/, "y")
      .replace(/(?<=...)(ing|ed|es|e|s)$/, "")
      .replace(/(?<=..)(s|(?<=l)l|(?<=m)m)$/, "");
  }
  const known = new Map(); // most words occur many times
  const stems = (text) =>
    (text.match(WORD) ?? []).map(
      (word) => known.get(word) ?? known.set(word, stem(word)).get(word),
    );

  /** Where these words occur in that order. */
  const places = (words, asked) =>
    words.flatMap((_, at) => (asked.every((word, k) => words[at + k] === word) ? [at] : []));

  function rank(section, asked) {
    const [title, text] = [stems(section.title), stems(section.text)];
    const same = (words) => words.join(" ") === asked.join(" ");
    if (section.names.map(stems).some(same)) return 1000;
    if (!asked.every((word) => title.includes(word) || text.includes(word))) return 0;
    const isPage = !section.address.includes("#");
    const inTitle = places(title, asked).length ? (isPage || same(title) ? 200 : 100) : 0;
    const inChapter = section.address.startsWith("book/") ? 5 : 0;
    return 1 + inTitle + inChapter + 20 * Math.log1p(places(text, asked).length);
  }

  function element(tag, properties, ...children) {
    const el = Object.assign(document.createElement(tag), properties);
    el.append(...children);
    return el;
  }

  /** The prose round the first match, with the words that were asked for marked. */
  function excerpt(text, asked) {
    const found = [...text.matchAll(WORD)];
    const words = found.map(([word]) => stem(word));
    const match = places(words, asked)[0] ?? words.findIndex((word) => asked.includes(word));
    const first = Math.max(0, match - EXCERPT_WORDS / 3);
    const parts = found
      .slice(first, first + EXCERPT_WORDS)
      .flatMap(({ 0: word, index }, k) => [
        asked.includes(words[first + k]) ? element("mark", {}, word) : word,
        text.slice(index + word.length, found[first + k + 1]?.index),
      ]);
    return [first ? "… " : "", ...parts, first + EXCERPT_WORDS < found.length ? "…" : ""];
  }

  function result({ address, page, title, text }, asked) {
    const link = element("a", { href: address }, title === page ? page : `${page} › ${title}`);
    return element("li", {}, link, element("p", { className: "context" }, ...excerpt(text, asked)));
  }

  addEventListener("DOMContentLoaded", () => {
    const query = new URLSearchParams(location.search).get("q");
    if (!window.SECTIONS || !query) return;
    document.querySelector(".bd-search-container input").value = query;
    const asked = stems(query);
    const found = window.SECTIONS.map((section) => [section, asked.length && rank(section, asked)])
      .filter(([, score]) => score)
      .sort(([, a], [, b]) => b - a);
    const shown = found.slice(0, MOST_RESULTS).map(([section]) => result(section, asked));
    const count = found.length > shown.length ? `${shown.length} of ${found.length}` : found.length;
    const summary = found.length
      ? `Sections found: ${count}.`
      : "No section has all of these words. Try fewer words.";
    document
      .querySelector("#search-results")
      .append(
        element("p", { className: "search-summary" }, summary),
        element("ul", { className: "search" }, ...shown),
      );
  });
})();
