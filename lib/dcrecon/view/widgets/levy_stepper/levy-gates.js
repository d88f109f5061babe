// The three gates between a Lévy step and a switch: their arithmetic, and their picture.
import { color, fmt, h, onWidth, put, range, s } from "../kit/dom.js";
import { arrowhead, label } from "../kit/glyphs.js";
import { LINES } from "../kit/marks.js";
import { glide, paced } from "../kit/motion.js";
import { stepText } from "../mantegna/mantegna-draws.js";

const CELL_PX = 22;
const GATES = ["step", "jump", "velocity", "move"];

const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

/** As Python rounds: a half goes to the even neighbour. */
const round = (value) =>
  Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);

/** A particle at rest at place `from`: its step, and what is left after each gate. */
export function throughGates(step, from, { count, vMax, wrap }) {
  const jump = round(step);
  const velocity = clamp(jump, -vMax, vMax);
  const asked = from + velocity;
  const to = wrap ? ((((asked - 1) % count) + count) % count) + 1 : clamp(asked, 1, count);
  return { from, step, jump, velocity, move: to - from, to };
}

/** One arrow to a gate, all from the same place. set(move, stage) shows gates 0 to `stage`. */
export function gates({ count, vMax, wrap }) {
  const description = "The step as an arrow along the group, and what each gate leaves of it";
  const svg = s("svg", { role: "img", "aria-label": description });
  const el = h("div", { class: "dc-chart" }, svg);
  const names = ["The step", "1. Round it", `2. Limit it to ±${vMax}`];
  names.push(wrap ? "3. Wrap round the group" : "3. Stop at the group’s end");
  let [width, move, stage] = [320, null, 0];
  const rowPx = () => (width < 400 ? 40 : 46);
  const cell = () => width / (count + 2 * vMax + 2);
  const toX = (place) => clamp(width / 2 + (place - (count + 1) / 2) * cell(), 2, width - 2);
  const toY = (gate) => (gate + 1) * rowPx() - 14;
  const path = (d, stroke, more) => s("path", { d, fill: "none", stroke: color(stroke), ...more });

  /** Whole numbers, the two speed limits, and the group itself. */
  function scenery(top) {
    const wall = (place, gate) =>
      path(`M${toX(place)},${toY(gate) - 9}v18`, LINES.limit.color, {
        "stroke-width": 2.5,
        "stroke-dasharray": "3 2",
      });
    const place = (k) => {
      const picked = k === (stage === 3 ? move.to : move.from);
      const box = { x: toX(k - 0.5) + 1, y: top, width: Math.max(1, cell() - 2), height: CELL_PX };
      return s(
        "g",
        { "data-place": k, "data-state": picked ? "picked" : "allowed" },
        s("rect", {
          ...box,
          rx: 3,
          fill: color(picked ? "blue-text" : "sky"),
          opacity: picked ? 1 : 0.4,
        }),
        (picked || cell() > 15 || k < 10) &&
          label(k, toX(k), top + CELL_PX / 2, { color: picked ? "paper" : "ink", halo: false }),
      );
    };
    return [
      range(4).map((gate) => path(`M0,${toY(gate)}H${width}`, "grid")),
      range(count + 2 * vMax + 2).map((i) => path(`M${toX(i - vMax)},${toY(1) - 4}v8`, "grey")),
      s(
        "g",
        { "data-key": "scenery" },
        [move.from - vMax, move.from + vMax].map((limit) => wall(limit, 2)),
        [1, count].map((end) => wall(end, 3)),
      ),
      range(count).map((i) => place(i + 1)),
      label("Place", toX(0.5) - 5, top + CELL_PX / 2, { color: "grey", anchor: "end" }),
    ];
  }

  /** An arrow not yet reached hides on the one above, so that it drops and shrinks into view. */
  function row(name, gate) {
    const [reached, at] = [gate <= stage, Math.min(gate, stage)];
    const [size, before] = [at, Math.max(0, at - 1)].map((k) => move[GATES[k]]);
    const [start, end, was] = [0, size, before].map((by) => toX(move.from + by));
    const [y, tint] = [toY(at), gate < 2 ? "purple" : "blue"];
    const cut = gate > 1 && size !== before;
    const text = (value, k) => (k ? fmt(value) : stepText(value));
    const result = gate
      ? `${text(before, gate - 1)} ${size === before ? "passes" : `→ ${fmt(size)}`}`
      : text(size, 0);
    const title = label(reached ? `${name}: ${result}` : name, 0, toY(gate) - 20, {
      ...{ color: !reached ? "grey" : cut ? "red" : "ink", anchor: "start" },
      ...{ size: 13, bold: reached && (cut || gate === stage) },
    });
    return [
      s(
        "g",
        { "data-key": GATES[gate], "data-gate": reached && size, opacity: Number(reached) },
        path(`M${end},${y}H${was}`, "purple", { "stroke-width": 7, opacity: 0.35 }),
        path(`M${start},${y}H${end - clamp(end - start, -5, 5)}`, tint, { "stroke-width": 3 }),
        s("circle", { cx: start, cy: y, r: 3, fill: color(tint) }),
        arrowhead([start, y], [end, y], tint),
      ),
      title,
    ];
  }

  function redraw() {
    const top = 4 * rowPx();
    svg.setAttribute("viewBox", `0 0 ${width} ${top + CELL_PX}`);
    glide(svg, () => put(svg, scenery(top), names.map(row)));
  }

  onWidth(el, (pixels) => {
    width = pixels;
    paced({ ms: 0 }, redraw);
  });
  return {
    el,
    set(...state) {
      [move, stage] = state;
      redraw();
    },
  };
}
