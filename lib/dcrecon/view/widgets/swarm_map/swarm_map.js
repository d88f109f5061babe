// A swarm over a contour map. One particle's update is built up arrow by arrow.
import { chart, marker } from "../kit/chart.js";
import {
  choice,
  columns,
  legend,
  menu,
  note,
  panel,
  readout,
  table,
  toolbar,
} from "../kit/controls.js";
import { color, fmt, h, put, range, s } from "../kit/dom.js";
import { extent } from "../kit/scale.js";
import { stepper } from "../kit/stepper.js";

const PHASES = ["start", "inertia", "personal", "global", "move"];
const MOVE = 4;
const TERMS = [
  { key: "inertia", label: "inertia", color: "grey" },
  { key: "personal", label: "personal pull", color: "orange" },
  { key: "social", label: "global pull", color: "green" },
];
const MARKS = {
  particle: { r: 3, color: "blue", opacity: 0.75 },
  "the one we follow": { r: 5, color: "blue", hollow: true, width: 3 },
  "personal best p": { shape: "diamond", r: 4, color: "orange" },
  "global best g": { shape: "triangle", r: 5, color: "green" },
  "lowest point": { shape: "cross", r: 3.5 },
};

const plus = (a, b) => a.map((value, d) => value + b[d]);
const differ = (a, b) => a.some((value, d) => Math.abs(value - b[d]) > 1e-4);
const pair = (point) => `(${point.map((value) => fmt(value, 2)).join(", ")})`;

/** One particle's update: the swarm before and after, and the corners of its chain of arrows. */
function updateOf({ steps }, iteration, i) {
  const [before, after] = [steps[iteration - 1], steps[iteration]];
  const chain = [before.x[i]];
  for (const { key } of TERMS) chain.push(plus(chain.at(-1), after[key][i]));
  return { before, after, chain, i };
}

function explain({ before, after, chain, i }, phase, { omega, c1, c2, v_max: limit }) {
  const x = before.x[i];
  if (phase === 0)
    return `Particle ${i + 1} stands at x = ${pair(x)}, where the cost is ${fmt(before.cost[i], 2)}. Its personal best is p = ${pair(before.p[i])} and the global best is g = ${pair(before.g)}.`;
  if (phase === 1)
    return before.velocity
      ? `Inertia: ω v = ${omega} × ${pair(before.velocity[i])} = ${pair(after.inertia[i])}.`
      : "Inertia: the particle starts at rest, so there is none yet.";
  if (phase < MOVE) {
    const [name, formula, c, best, r, term] =
      phase === 2
        ? ["Personal", "c₁ r₁ (p − x)", c1, before.p[i], after.r1[i], after.personal[i]]
        : ["Global", "c₂ r₂ (g − x)", c2, before.g, after.r2[i], after.social[i]];
    const gap = best.map((value, d) => value - x[d]);
    const why = gap.some(Boolean) ? "" : " The particle is standing on that best.";
    return `${name} pull: ${formula} = ${c} × ${pair(r)} × ${pair(gap)} = ${pair(term)}, coordinate by coordinate.${why}`;
  }
  const aim = plus(x, after.velocity[i]);
  const held = differ(aim, chain[3]) ? ` The sum is held within ±${limit}.` : "";
  const edge = differ(aim, after.x[i]) ? " It stops at the edge of the map." : "";
  const improved = after.pCost[i] < before.pCost[i];
  const leads = after.gCost < before.gCost && after.gCost === after.cost[i];
  const news = leads
    ? "That is a new personal best and a new global best."
    : improved
      ? "That is a new personal best."
      : "That is no better than its personal best, which stays put.";
  return `Every particle moves.${held} Ours lands at ${pair(after.x[i])}, where the cost is ${fmt(after.cost[i], 2)}.${edge} ${news}`;
}

function paintGround(pen, { bands, lowest }) {
  const outline = (ring) => `M${ring.map(([x, y]) => `${pen.x(x)},${pen.y(y)}`).join("L")}z`;
  bands.forEach((rings, k) =>
    pen.add(
      s("path", {
        d: rings.map(outline).join(""),
        fill: color("grey"),
        "fill-rule": "evenodd",
        "fill-opacity": 0.5 * (1 - (k + 1) / bands.length) ** 1.5,
        stroke: color("grey"),
        "stroke-opacity": 0.16,
      }),
    ),
  );
  pen.dots([lowest], MARKS["lowest point"]);
}

function paintUpdate(pen, { before, after, chain, i }, phase) {
  const moved = phase === MOVE;
  const now = moved ? after : before;
  const tag = (node, name) => node.setAttribute("data-mark", name);
  if (moved)
    before.x.forEach((x, k) =>
      pen.line([x, after.x[k]], { color: "blue", width: 1, opacity: 0.4 }),
    );
  tag(pen.dots(now.x, MARKS.particle), "particles");
  const named = [];
  TERMS.slice(0, phase).forEach((term, k) => {
    const [from, to] = [chain[k], chain[k + 1]];
    tag(pen.arrow(from, to, { color: term.color, width: 2.5 }), term.key);
    const [dx, dy] = [pen.x(to[0]) - pen.x(from[0]), pen.y(to[1]) - pen.y(from[1])];
    const middle = from.map((value, d) => (value + to[d]) / 2);
    // Each name goes on the outer side of the chain, where the other arrows are not.
    const out = middle.map((value, d) =>
      4 * value < chain.reduce((a, b) => a + b[d], 0) ? -1 : 1,
    );
    const aside =
      Math.abs(dx) > Math.abs(dy)
        ? { dy: -15 * out[1] }
        : { dx: 9 * out[0], anchor: out[0] > 0 ? "start" : "end" };
    if (Math.hypot(dx, dy) <= 24) return;
    // A name that would land on an earlier one moves a line clear of it.
    const left = pen.x(middle[0]) + (aside.dx ? 30 * out[0] : 0);
    const level = pen.y(middle[1]);
    let top = level + (aside.dy ?? 0);
    for (const [x, y] of named)
      if (Math.abs(left - x) < 48 && Math.abs(top - y) < 14) top = y + (top < y ? -14 : 14);
    named.push([left, top]);
    pen.text(middle, PHASES[k + 1], { color: term.color, size: 11, ...aside, dy: top - level });
  });
  if (moved) tag(pen.arrow(chain[0], after.x[i], { color: "blue", dash: "5 3" }), "move");
  pen.dots([now.g], MARKS["global best g"]);
  pen.dots([now.p[i]], MARKS["personal best p"]);
  pen.dots([now.x[i]], MARKS["the one we follow"]);
  pen.text(now.g, "g", { color: "green", italic: true, bold: true, dx: 12, dy: 8 });
  pen.text(now.p[i], "p", { color: "orange", italic: true, bold: true, dx: -12, dy: 8 });
}

/** Axes of the map's own shape that just hold one update. */
function closeUp({ before, after, chain, i }, box) {
  const points = [...chain, after.x[i], before.p[i], before.g];
  const spans = box.map((_, d) =>
    extent(
      points.map((point) => point[d]),
      0,
    ),
  );
  const width = ([low, high]) => high - low;
  const zoom = Math.max(0.002, ...spans.map((span, d) => (1.3 * width(span)) / width(box[d])));
  return spans.map(([low, high], d) =>
    [-1, 1].map((side) => (low + high + side * zoom * width(box[d])) / 2),
  );
}

function ledger({ before, after, i }, phase) {
  const rows = [
    ["x", "position x", before.x[i], 0],
    ...TERMS.map(({ key, label }, k) => [key, label, after[key][i], k + 1]),
    ["velocity", "new velocity", after.velocity[i], MOVE],
    ["new-x", "new position", after.x[i], MOVE],
  ];
  return table(
    "The terms of this update",
    [`Particle ${i + 1}`, "along x₁", "along x₂"],
    rows.map(([key, label, values, from]) => [
      from === phase ? h("b", {}, label) : label,
      ...values.map((value, d) =>
        h("span", { "data-value": `${key}-${d + 1}` }, from <= phase ? fmt(value, 2) : "·"),
      ),
    ]),
  );
}

export function draw(root, data) {
  const { steps, box, settings, start } = data;
  const last = steps.length - 1;
  const iterations = stepper({
    label: "Iteration",
    count: last,
    value: start.iteration - 1,
    format: (k) => `${k + 1} of ${last}`,
    onStep: show,
    intervalMs: 350,
  });
  const phases = stepper({
    label: "Term",
    count: PHASES.length,
    value: 3,
    format: (k) => PHASES[k],
    onStep: show,
    onEdge: turnOver,
    intervalMs: 1300,
  });
  const particle = menu({
    label: "Follow particle",
    options: range(steps[0].x.length).map((i) => String(i + 1)),
    value: start.particle,
    onChange: show,
  });
  const zoom = choice({ label: "View", options: ["Whole map", "Close up"], onChange: show });
  const map = chart({
    label: "Contour map with the swarm and the arrows of one update",
    x: { label: "x₁" },
    y: { label: "x₂" },
    equal: true,
    height: 300,
  });
  const progress = chart({
    label: "Cost against iteration, for the global best and for the particle we follow",
    x: { label: "Iteration", domain: [0, last], integer: true },
    y: { label: "Cost", domain: extent([data.floor, ...steps.flatMap((step) => step.cost)]) },
    height: 150,
  });
  const numbers = readout({ best: "Global best cost", floor: "Lowest possible" });
  const [words, terms] = [note(), h("div")];

  function turnOver(change) {
    const next = iterations.value() + change;
    if (next < 0 || next >= last) return false;
    iterations.set(next);
    phases.set(change > 0 ? 0 : MOVE);
    show();
    return true;
  }

  function show() {
    const [iteration, phase, i] = [iterations.value() + 1, phases.value(), particle.value()];
    const update = updateOf(data, iteration, i);
    const past = steps.slice(0, iteration + (phase === MOVE));
    const [x, y] = (zoom.value() ? closeUp(update, box) : box).map((domain) => ({ domain }));
    map.draw(
      (pen) => {
        paintGround(pen, data);
        paintUpdate(pen, update, phase);
      },
      { x, y },
    );
    progress.draw((pen) => {
      const own = past.map((step, t) => [t, step.cost[i]]);
      const best = past.map((step, t) => [t, step.gCost]);
      pen.level(data.floor, { width: 1, dash: "2 3" });
      pen.line(own, { color: "blue", width: 1.2 });
      pen.line(best, { color: "green", width: 2.5 });
      pen.dots(best.slice(-1), { ...MARKS["global best g"], r: 4 });
      pen.dots(own.slice(-1), { ...MARKS["the one we follow"], r: 3, width: 2 });
    });
    put(terms, ledger(update, phase));
    numbers.set({ best: fmt(past.at(-1).gCost, 2), floor: fmt(data.floor, 2) });
    words.set(explain(update, phase, settings));
  }

  put(
    root,
    iterations.el,
    phases.el,
    toolbar(
      particle.el,
      zoom.el,
      h(
        "span",
        { "data-value": "settings" },
        `ω = ${settings.omega}, c₁ = ${settings.c1}, c₂ = ${settings.c2}`,
      ),
    ),
    columns(
      panel("The map: stronger shading is lower ground", map.el),
      h("div", { class: "dc-body" }, terms, progress.el, numbers.el),
    ),
    legend([
      ...Object.entries(MARKS).map(([label, mark]) => ({ label, icon: marker(mark) })),
      { label: "the move", color: "blue", dash: "5 3" },
    ]),
    words.el,
  );
  show();
}
