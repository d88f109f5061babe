// One idea: two random whole-number pulls spread the next place over part of the group.
import { note, readout, slider, split, stack } from "../kit/controls.js";
import { fmt, h, put, range } from "../kit/dom.js";
import { track } from "../kit/track.js";

const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

/** Every value that r_and(n) can take. */
const outcomes = (n) => range(Math.trunc(Math.abs(n)) + 1).map((size) => Math.sign(n) * size);
const span = (n) => (n ? `0 to ${fmt(n)}` : "0");

function explain({ x, p, g }, v, allowed, cuts) {
  if (x === p && x === g) {
    if (allowed[0] !== x) return "Nothing pulls, so the switch coasts at its old velocity.";
    return `Stuck. Nothing pulls, and ${v ? "its velocity presses it against the end" : "it is at rest"}, so it will stay here.`;
  }
  const where =
    allowed.length > 1
      ? `anywhere from place ${allowed[0]} to place ${allowed.at(-1)}`
      : `only at place ${allowed[0]}`;
  return [`It can land ${where}.`, ...cuts.filter(Boolean)].join(" ");
}

export function draw(root, { count, c1, c2, vMax }) {
  const label = "A group’s places, with the position, both bests and the reach of each pull";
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
    personal: "Personal pull",
    social: "Global pull",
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
      { to: x + personal, color: "green", text: `personal: ${span(personal)}`, dash: "4 3" },
      { to: x + social, color: "orange", text: `global: ${span(social)}`, dash: "4 3" },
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
  const caption = h("div", { class: "dc-caption" }, "Chance of landing at each place");
  put(
    root,
    split([3, 2], stack(caption, chances, row.el), stack(velocity.el, numbers.el, words.el)),
  );
  row.update({ count, x: 2, p: Math.min(3, count), g: Math.min(5, count) });
  show();
}
