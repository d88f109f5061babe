// The picture of the three gates between a Lévy step and a switch.
import { color, fmt, h, onWidth, put, range, s } from "../kit/dom.js";
import { arrowhead, label, reach } from "../kit/glyphs.js";
import { LINES } from "../kit/marks.js";
import { glide, paced } from "../kit/motion.js";
import { clamp } from "../kit/rules.js";
import { stepText } from "../kit/sums.js";
import { DRAWN, LANDED, LIMITED, ROUNDED } from "./levy-story.js";

const CELL_PX = 22;
const GATES = ["step", "jump", "velocity", "move"];

/** From places to pixels, with room for the longest move past each end of the group. */
export function placeScale(width, { count, vMax }) {
  const cellPx = width / (count + 2 * vMax + 2);
  const toX = (place) => clamp(width / 2 + (place - (count + 1) / 2) * cellPx, 2, width - 2);
  return { toX, cellPx };
}

/** What each gate did, in words. */
function verdicts({ step, jump, velocity, from, asked, to }) {
  const arrival = to === from ? `stays at ${to}` : `to position ${to}`;
  return [
    stepText(step),
    `${stepText(step)} → ${fmt(jump)}`,
    jump === velocity ? `still ${fmt(jump)}` : `${fmt(jump)} → ${fmt(velocity)}`,
    asked === to ? arrival : `position ${fmt(asked)} → ${to}`,
  ];
}

/** One arrow to a gate, all from the same place. set(move, stage) shows gates 0 to `stage`. */
export function gates(rules) {
  const { count, vMax, wrap } = rules;
  const description = "The step as an arrow along the group, and what each rule leaves of it";
  const svg = s("svg", { role: "img", "aria-label": description });
  const el = h("div", { class: "dc-chart" }, svg);
  const names = ["The step", "1. Round the step", `2. Limit the velocity to ±${vMax}`];
  names.push(wrap ? "3. Wrap round the group" : "3. Clip at the group’s ends");
  let [width, move, stage] = [320, null, DRAWN];
  const rowPx = () => (width < 400 ? 37 : 44);
  const toX = (place) => placeScale(width, rules).toX(place);
  const toY = (gate) => (gate + 1) * rowPx() - 11;
  const path = (d, stroke, more) => s("path", { d, fill: "none", stroke: color(stroke), ...more });

  /** The place that the switch has left keeps an outline. */
  function place(k, top) {
    const { cellPx } = placeScale(width, rules);
    const picked = k === (stage === LANDED ? move.to : move.from);
    return s(
      "g",
      { "data-place": k, "data-state": picked ? "picked" : "allowed" },
      s("rect", {
        ...{ x: toX(k - 0.5) + 1, y: top, width: Math.max(1, cellPx - 2), height: CELL_PX, rx: 3 },
        fill: color(picked ? "blue-text" : "sky"),
        "fill-opacity": !picked && LINES.allowed.opacity,
        stroke: k === move.from && color("blue-text"),
      }),
      (picked || cellPx > 15 || k < 10) &&
        label(k, toX(k), top + CELL_PX / 2, { color: picked ? "paper" : "ink", halo: false }),
    );
  }

  /** Whole numbers, the two speed limits, and the group itself. */
  function scenery(top) {
    const wall = (at, gate) =>
      path(`M${toX(at)},${toY(gate) - 8}v16`, LINES.limit.color, {
        "stroke-width": 2.5,
        "stroke-dasharray": "3 2",
      });
    const tick = (i) => path(`M${toX(i - vMax)},${toY(ROUNDED) - 4}v8`, "grey");
    return [
      range(4).map((gate) => path(`M0,${toY(gate)}H${width}`, "grid")),
      range(count + 2 * vMax + 2).map(tick),
      s(
        "g",
        { "data-key": "scenery" },
        path(`M${toX(move.from)},${toY(DRAWN)}V${top}`, "blue", { opacity: 0.35 }),
        [move.from - vMax, move.from + vMax].map((limit) => wall(limit, LIMITED)),
        [1, count].map((end) => wall(end, LANDED)),
      ),
      range(count).map((i) => place(i + 1, top)),
      label("Position", toX(0.5) - 5, top + CELL_PX / 2, { color: "grey", anchor: "end" }),
    ];
  }

  /** An arrow not yet reached hides on the one above, so that it drops and shrinks into view. */
  function row(name, gate) {
    const [reached, at] = [gate <= stage, clamp(stage, DRAWN, gate)];
    const sizeAt = (k) => (stage < DRAWN ? 0 : move[GATES[k]]);
    const [size, before] = [at, Math.max(DRAWN, at - 1)].map(sizeAt);
    const [start, end, was] = [0, size, before].map((by) => toX(move.from + by));
    const [y, tint] = [toY(at), gate < LIMITED ? "purple" : "blue"];
    const cut = size !== before && (gate > ROUNDED || size === 0);
    const title = label(reached ? `${name}: ${verdicts(move)[gate]}` : name, 0, toY(gate) - 18, {
      ...{ color: !reached ? "grey" : cut ? "red" : "ink", anchor: "start" },
      ...{ size: 14, bold: reached && (cut || gate === stage) },
    });
    const arrow = s(
      "g",
      { "data-key": GATES[gate], "data-gate": reached && size, opacity: Number(reached) },
      reach(`M${start - 4},${y}H${start + 4}H${end}`),
      path(`M${end},${y}H${was}`, "purple", { "stroke-width": 7, opacity: 0.35 }),
      path(`M${start},${y}H${end - clamp(end - start, -5, 5)}`, tint, { "stroke-width": 3 }),
      s("circle", { cx: start, cy: y, r: 3, fill: color(tint) }),
      arrowhead([start, y], [end, y], tint),
    );
    const pointing = reached ? { "data-term": GATES[gate] } : { "pointer-events": "none" };
    return s("g", pointing, arrow, title);
  }

  function redraw() {
    const top = 4 * rowPx() + 1;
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
