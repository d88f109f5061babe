// The small drawings that the phases of the particle stepper are made of.
import { label } from "../kit/chart.js";
import { color, fmt, h, s } from "../kit/dom.js";

export const symbol = (letter, below) => [h("i", {}, letter), below && h("sub", {}, below)];
export const value = (key, text) => h("b", { "data-value": key }, text);
export const plain = (number) => String(Number(number.toFixed(4))).replace("-", "−");

export function signed(number, digits = 0) {
  const text = fmt(number, digits);
  return number > 0 && /[1-9]/.test(text) ? `+${text}` : text;
}

/** A sum set out as by hand. Rows are { name, working, key, text, color, total }. */
export function sum(rows) {
  return h(
    "div",
    { class: "dc-sum" },
    rows.map(({ name, working, key, text, color: tint = "ink", total }) =>
      h(
        "div",
        { class: total && "dc-total", style: `color:${color(`${tint}-text`)}` },
        h("span", {}, name),
        h("span", { class: "dc-working", "data-working": key }, working),
        value(key, text),
      ),
    ),
  );
}

/** A bar from one fraction of its row's width to another. */
export function bar(from, to, tint, kind = "dc-bar") {
  const place = `left:${100 * Math.min(from, to)}%;width:${100 * Math.abs(to - from)}%`;
  return h("span", { class: kind, style: `${place};background:${color(tint)}` });
}

export const lane = (...children) => h("span", { class: "dc-lane" }, children);

/** Eq. 10's three terms as arrows, tip to tail, and a stroke where the velocity ends up. */
export function arrows(group, vMax) {
  const at = (v) => 0.5 + v / (3 * vMax);
  let tail = 0;
  const terms = [
    [group.inertia, "grey"],
    [group.personal, "orange"],
    [group.social, "green"],
  ].map(([term, tint], row) => {
    tail += term;
    const kind = `dc-arrow dc-row${row} ${term < 0 ? "dc-left" : "dc-right"}`;
    return term !== 0 && bar(at(tail - term), at(tail), tint, kind);
  });
  const rule = (v) => bar(at(v), at(v), "border", "dc-rule");
  const end = at(group.binaryV);
  return lane([-vMax, 0, vMax].map(rule), terms, bar(end, end, "ink", "dc-end"));
}

/** A group's branches in order, marked with the old and new open switch and with both bests. */
export function track(run, group, { x, newX, p, g }) {
  const cells = group.branches.map((k, index) => {
    const marks = { "dc-was": x, "dc-now": newX, "dc-p": p, "dc-g": g };
    const classes = Object.keys(marks).filter((name) => marks[name] === index + 1);
    const title = `Digit ${index + 1}: branch ${run.branchLabel(k)}`;
    const text = group.branches.length <= 16 && run.branchLabel(k);
    return h("span", { class: classes.join(" "), title }, h("span", {}, text));
  });
  return h("span", { class: "dc-track" }, cells);
}

/** The roulette wheel. Slots run clockwise from the top, and the needle stops at the draw. */
export function wheel(slots, picked, draw) {
  const point = (turn, radius) =>
    [Math.sin, (angle) => -Math.cos(angle)].map((f) => radius * f(2 * Math.PI * turn));
  const [inner, outer] = [44, 82];
  let start = 0;
  const sectors = slots.map(({ d, name, share }, index) => {
    const [from, to] = [start, (start += share)];
    const middle = (from + to) / 2;
    // Two arcs a side, so that a slot which fills the wheel is still drawn.
    const arc = (radius, sweep, ...turns) =>
      turns.map((turn) => `A${radius},${radius} 0 0 ${sweep} ${point(turn, radius)}`).join("");
    const outline = `M${point(from, outer)}${arc(outer, 1, middle, to)}L${point(to, inner)}${arc(inner, 0, middle, from)}z`;
    const style = { color: d === picked ? "blue" : "ink", size: 11.5, bold: d === picked };
    return [
      s("path", {
        d: outline,
        fill: color(d === picked ? "blue" : "grey"),
        "fill-opacity": d === picked ? 1 : 0.25 + 0.2 * (index % 2),
        stroke: color("paper"),
        "stroke-width": share > 0.02 ? 1.5 : 0.3,
      }),
      (share > 0.035 || d === picked) && label(name, ...point(middle, outer + 13), style),
    ];
  });
  return s(
    "svg",
    {
      class: "dc-wheel",
      viewBox: "-110 -104 220 208",
      role: "img",
      "aria-label": "Roulette wheel",
    },
    sectors,
    s("path", {
      d: `M0,${4 - inner}V${-outer - 3}`,
      stroke: color("ink"),
      "stroke-dasharray": "2 2",
    }),
    s("path", {
      d: "M-4,-27L0,-66L4,-27z",
      fill: color("ink"),
      stroke: color("paper"),
      transform: `rotate(${360 * draw})`,
    }),
    label("draw", 0, -9, { color: "grey", size: 11 }),
    s("g", { "data-value": "draw" }, label(fmt(draw, 3), 0, 7, { bold: true, size: 15 })),
  );
}
