// One idea: two random whole-number pulls spread the next place over part of the group.
import { note, readout, slider, split, stack } from "../kit/controls.js";
import { fmt, h, put, range } from "../kit/dom.js";
import { clamp, outcomes } from "../kit/rules.js";
import { track } from "../kit/track.js";

const span = (n) => (n ? `0 to ${fmt(n)}` : "0");

function explain({ x, p, g }, v, allowed, cuts) {
  if (x === p && x === g) {
    if (allowed[0] !== x) return "Both terms are 0, so the switch keeps its old velocity.";
    return `Stagnation: both terms are 0 and ${v ? "v points out of the group" : "v is 0"}, so the switch stays here.`;
  }
  const where =
    allowed.length > 1
      ? `anywhere from position ${allowed[0]} to ${allowed.at(-1)}`
      : `only at position ${allowed[0]}`;
  return [`It can land ${where}.`, ...cuts.filter(Boolean)].join(" ");
}

export function draw(root, { count, c1, c2, vMax }) {
  const label = "A group’s positions, with x, both bests and the range of each term";
  const row = track({ label, drag: ["x", "p", "g"], arrowRows: 3, onDrag: show });
  const velocity = slider({
    label: "Old velocity v",
    min: -vMax,
    max: vMax,
    value: 1,
    format: fmt,
    onInput: show,
  });
  const bars = range(count).map((i) => h("span", { "data-value": `chance-${i + 1}` }));
  const numbers = readout({
    personal: "Cognitive",
    social: "Social",
    next: "New velocity",
  });
  const words = note();

  function show() {
    const [{ x, p, g }, v] = [row.value(), velocity.value()];
    const [personal, social] = [c1 * (p - x), c2 * (g - x)];
    // Eqs. 12 and 13, for every pair of pulls. All pairs are equally likely.
    const sums = outcomes(personal).flatMap((a) => outcomes(social).map((b) => v + a + b));
    const speeds = sums.map((sum) => clamp(sum, -vMax, vMax));
    const landings = speeds.map((speed) => clamp(x + speed, 1, count));
    const allowed = [...new Set(landings)].sort((a, b) => a - b);
    const arrows = [
      { to: x + v, color: "blue", text: `v = ${fmt(v)}` },
      { to: x + personal, color: "green", text: `cognitive: ${span(personal)}`, dash: "4 3" },
      { to: x + social, color: "orange", text: `social: ${span(social)}`, dash: "4 3" },
    ];
    row.update({ allowed, arrows: arrows.map((arrow, i) => ({ ...arrow, from: x, row: i })) });
    bars.forEach((bar, i) => {
      const chance = landings.filter((place) => place === i + 1).length / landings.length;
      bar.style.setProperty("--chance", chance);
      put(bar, chance ? `${fmt(100 * chance, chance < 0.005 ? 1 : 0)}%` : "");
    });
    const ends = new Set([Math.min(...speeds), Math.max(...speeds)]);
    numbers.set({
      personal: span(personal),
      social: span(social),
      next: [...ends].map((end) => fmt(end)).join(" to "),
    });
    const cuts = [
      sums.some((sum, i) => sum !== speeds[i]) &&
        `A velocity beyond ±${vMax} is cut to that limit.`,
      speeds.some((speed, i) => x + speed !== landings[i]) &&
        "A move that would leave the group stops at its end.",
    ];
    words.set(explain({ x, p, g }, v, allowed, cuts));
  }

  const chances = h("div", { class: "dc-chances", style: `--places: ${count}` }, bars);
  const caption = h("div", { class: "dc-caption" }, "Chance of each new position");
  put(
    root,
    split([3, 2], stack(caption, chances, row.el), stack(velocity.el, numbers.el, words.el)),
  );
  row.update({ count, x: 2, p: Math.min(3, count), g: Math.min(5, count) });
  show();
}
