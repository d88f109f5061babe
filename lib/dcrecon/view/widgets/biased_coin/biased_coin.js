// A velocity to drag along the sigmoid. Its height is a waterline through a column of draws.
import { chart } from "../kit/chart.js";
import { button, legend, note } from "../kit/controls.js";
import { fmt, h, put, range } from "../kit/dom.js";
import { marker } from "../kit/glyphs.js";
import { LINES, MARKS } from "../kit/marks.js";
import { mix } from "../kit/motion.js";
import { random } from "../kit/random.js";
import { sigmoid } from "../kit/rules.js";

const OPEN = { ...MARKS.open, r: 3, width: 1.5 };
const CLOSED = { color: "grey", r: 1.8 };

function verdict(v, vMax) {
  if (v === 0) return "The odds are even.";
  if (Math.abs(v) === vMax) return "Even at the velocity limit, nothing is certain.";
  return `It is more likely to be ${v > 0 ? "open" : "closed"}.`;
}

export function draw(root, { draws, vMax }, tools) {
  const rng = random(1);
  const [from, to] = [1.25 * vMax, 2.25 * vMax]; // the draws stand to the right of the curve
  const marked = (values, format) => values.map((value) => [value, format(value)]);
  const plot = chart({
    label: "The chance of opening against velocity, and the random draws that fall below it",
    x: {
      domain: [-1.1 * vMax, to],
      ticks: marked(
        [-1, -0.5, 0, 0.5, 1].map((k) => k * vMax),
        fmt,
      ),
    },
    y: { label: "Chance of opening", domain: [0, 1], ticks: marked([0, 0.5, 1], String) },
    height: 230,
  });
  let v = 0;
  plot.handle({
    label: "Velocity v",
    value: v,
    min: -vMax,
    max: vMax,
    step: 0.1,
    // Read at every move, so that the mark rides on the curve.
    get y() {
      return sigmoid(v);
    },
    onDrag(value) {
      v = value;
      show();
    },
  });
  const said = note();

  function tossAgain() {
    draws = draws.map(rng.uniform);
    show();
  }

  function show() {
    const chance = sigmoid(v);
    plot.draw((pen) => {
      const curve = range(81).map((i) => mix(-vMax, vMax, i / 80));
      const water = [
        [from, 0],
        [to, 0],
        [to, chance],
        [from, chance],
      ];
      pen.area(water, { ...LINES.allowed, opacity: 0.25, key: "water" });
      pen.line(
        curve.map((speed) => [speed, sigmoid(speed)]),
        { width: 2.5 },
      );
      pen.line(
        [
          [v, 0],
          [v, chance],
          [to, chance],
        ],
        { color: "blue", width: 1.2, dash: "4 3", key: "level" },
      );
      const aside = v > 0 ? { dx: 14, dy: 18, anchor: "start" } : { dx: 4, dy: -24 };
      pen.text([v, chance], "v", {
        color: "blue",
        size: 14,
        bold: true,
        italic: true,
        ...aside,
        key: "v",
      });
      draws.forEach((r, i) => {
        const at = [mix(from, to, (i + 1.5) / (draws.length + 2)), r];
        const dot = pen.dots([at], { ...(r < chance ? OPEN : CLOSED), key: `toss ${i}` });
        dot.dataset.toss = r < chance ? "open" : "closed";
      });
    });
    const value = (name, text) => h("b", { "data-value": name }, text);
    said.set(
      `At v = ${fmt(v, 1)} the chance is `,
      value("chance", `${fmt(100 * chance, 1)}\u00a0%`),
      ", and ",
      value("opened", String(draws.filter((r) => r < chance).length)),
      ` of these ${draws.length} draws fall below it. ${verdict(v, vMax)}`,
    );
  }

  put(tools, button("Draw again", tossAgain));
  put(
    root,
    plot.el,
    h(
      "div",
      { class: "dc-axis-names" },
      h("span", {}, "Velocity v"),
      h("span", {}, `${draws.length} draws of r`),
    ),
    legend([
      { label: "r below the chance: open", icon: marker(OPEN) },
      { label: "r above it: closed", icon: marker(CLOSED) },
    ]),
    said.el,
  );
  show();
}
