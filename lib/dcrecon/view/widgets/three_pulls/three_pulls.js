// One particle, its last place and its two bests, all to drag. The arrows say where it lands.
import { chart } from "../kit/chart.js";
import { button, legend, note, split, stack } from "../kit/controls.js";
import { color, h, put, s } from "../kit/dom.js";
import { linkTerms } from "../kit/equation.js";
import { marker } from "../kit/glyphs.js";
import { LINES, MARKS } from "../kit/marks.js";
import { mix } from "../kit/motion.js";
import { TERMS, chainOf, paintTerms, plus } from "../kit/pull-terms.js";
import { random } from "../kit/random.js";
import { velocityTerms } from "../kit/rules.js";
import { working } from "./pull-working.js";

const LAST = { ...MARKS.x, hollow: true, r: 4 };
const LANDING = { ...MARKS.x, r: 2, opacity: 0.45 };
const SHORTEST_NAMED_PX = 24;
const ROOMY_UNIT_PX = 30; // on a smaller scale, names would cover the marks
const KEPT = 60; // earlier landings that stay in the picture
const [LOW, HIGH] = [
  [-2, -0.5],
  [10, 7],
]; // the corners of the plot, unless it must zoom out

const same = (a, b) => String(a) === String(b);

/** The corners of the patch that the draws can reach: each extreme has draws of 0 or 1. */
function reach(points, settings) {
  const ends = [0, 1].flatMap((a) =>
    [0, 1].map((b) => velocityTerms({ ...points, r1: [a, a], r2: [b, b] }, settings).velocity),
  );
  return [Math.min, Math.max].map((most) =>
    points.x.map((here, d) => here + most(...ends.map((end) => end[d]))),
  );
}

/** The plot's axes, widened alike until they hold every point. */
function axesFor(points) {
  const low = LOW.map((end, d) => Math.min(end, ...points.map((point) => point[d])));
  const high = HIGH.map((end, d) => Math.max(end, ...points.map((point) => point[d])));
  const spans = HIGH.map((end, d) => end - LOW[d]);
  const zoom = Math.max(...spans.map((span, d) => (high[d] - low[d]) / span));
  const [x, y] = spans.map((span, d) => ({ domain: [low[d], low[d] + zoom * span] }));
  return { x, y };
}

/** Name each arrow that has room, on the outer side of the chain, where the others are not. */
function nameTerms(pen, chain) {
  if (pen.x(1) - pen.x(0) < ROOMY_UNIT_PX) return;
  TERMS.forEach(({ key, label, color: tint }, k) => {
    const [from, to] = chain.slice(k);
    const [dx, dy] = [pen.x(to[0]) - pen.x(from[0]), pen.y(to[1]) - pen.y(from[1])];
    if (Math.hypot(dx, dy) < SHORTEST_NAMED_PX) return;
    const middle = mix(from, to, 0.5);
    const level = Math.abs(dx) > 2 * Math.abs(dy);
    const inside = chain[k ? 0 : 2];
    const above = middle[1] > inside[1];
    const right = middle[0] - inside[0] > ((middle[1] - inside[1]) * dx) / -dy;
    const aside = level
      ? { dx: 8, dy: above ? -16 : 18 }
      : { dx: right ? 10 : -10, anchor: right ? "start" : "end" };
    pen.text(middle, label, { color: tint, ...aside, key: `${key} name`, term: key });
  });
}

function explain({ x, v, p, g }, held, limit) {
  if (same(x, p) && same(x, g))
    return v.some(Boolean)
      ? "The particle is at both bests, so their terms are 0 and the draws do not matter. Only inertia moves it."
      : "The particle is at rest at both bests, so it stays there.";
  if (held)
    return `The arrows add up to more than the velocity limit, ${limit} along each axis, so the move is clipped.`;
  if (same(x, p)) return "The particle is at its personal best, so the cognitive term is 0.";
  if (same(x, g)) return "The particle is at the global best, so the social term is 0.";
  return "The three arrows, head to tail, make the move. Other draws would move the particle elsewhere in the shaded area.";
}

export function draw(root, data, tools) {
  const { settings } = data;
  const rng = random(1);
  const draws = [{ r1: data.r1, r2: data.r2 }];
  const plane = chart({
    label: "One particle, its two bests, and the three arrows of its next move",
    ...axesFor([]),
    equal: true,
    maxHeight: 340,
  });
  const grab = (label, value, mark, text) =>
    plane.handle({ label, value, mark, text, min: LOW, max: HIGH, step: 0.25, onDrag: show });
  const last = grab(
    "Last position",
    data.x.map((here, d) => here - data.v[d]),
    LAST,
  );
  const handles = {
    p: grab("Personal best p", data.p, MARKS.p, "p"),
    g: grab("Global best g", data.g, MARKS.g, "g"),
    x: grab("Position x", data.x, MARKS.x),
  };
  const [ledger, said] = [h("div", { class: "dc-stack" }), note()];
  // The plot zooms only once a mark is let go, or the mark would run from under the hand.
  let held = false;
  plane.el.addEventListener("gotpointercapture", () => (held = true));
  plane.el.addEventListener("lostpointercapture", () => {
    held = false;
    show();
  });

  function drawAgain() {
    const two = () => [0, 1].map(() => Number(rng.uniform().toFixed(2))); // exactly as shown
    draws.unshift({ r1: two(), r2: two() });
    draws.splice(KEPT);
    show();
  }

  function show() {
    const [x, p, g] = ["x", "p", "g"].map((name) => handles[name].value());
    const points = { x, p, g, v: x.map((here, d) => here - last.value()[d]) };
    const [terms, ...earlier] = draws.map((one) => velocityTerms({ ...points, ...one }, settings));
    const landing = plus(x, terms.velocity);
    const ends = reach(points, settings);
    const paint = (pen) => {
      const [[x0, y0], [x1, y1]] = ends;
      const corners = [
        [x0, y0],
        [x1, y0],
        [x1, y1],
        [x0, y1],
      ];
      const patch = pen.area(corners, { ...LINES.allowed, opacity: 0.25, key: "patch" });
      patch.dataset.patch = [x0, y0, x1, y1];
      pen.dots(
        earlier.map(({ velocity }) => plus(x, velocity)),
        LANDING,
      );
      pen.line([last.value(), x], { color: "blue", dash: "2 4", key: "last" });
      pen.arrow(x, landing, {
        color: "blue",
        width: 1.5,
        dash: "6 4",
        key: "move",
        term: "velocity",
      });
      nameTerms(pen, paintTerms(pen, x, terms));
      pen.dots([landing], { ...MARKS.x, r: 4, key: "landing" });
      const naming = { color: "blue", size: 14, bold: true, italic: true };
      pen.text(x, "x", { ...naming, dx: -15, dy: 16, key: "x" });
      pen.text(landing, "new x", { ...naming, dx: -7, dy: -13, anchor: "end", key: "new x" });
    };
    plane.draw(paint, held ? {} : axesFor([...ends, ...chainOf(x, terms)]));
    put(ledger, working({ ...points, ...draws[0] }, terms, settings));
    said.set(explain(points, terms.held, settings.v_max));
  }

  const patch = s("rect", {
    x: -9,
    y: -6,
    width: 18,
    height: 12,
    fill: color("sky"),
    opacity: 0.3,
  });
  const key = legend([
    { label: "last position", icon: marker(LAST) },
    { label: "personal best p", icon: marker(MARKS.p) },
    { label: "global best g", icon: marker(MARKS.g) },
    { label: "where it may land", icon: patch },
  ]);
  put(tools, button("Draw again", drawAgain, { class: "dc-primary" }));
  put(root, split([6, 5], stack(plane.el, key), stack(ledger, said.el)));
  linkTerms(root);
  show();
}
