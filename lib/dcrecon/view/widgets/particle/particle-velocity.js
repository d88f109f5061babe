// Stage 1 begins: Eq. 10 for one group, a term at a time, and then Eq. 11 for its weight.
import { fmt, h, range, signed } from "../kit/dom.js";
import { LINES, MARKS } from "../kit/marks.js";
import { sigmoid } from "../kit/rules.js";
import { extent } from "../kit/scale.js";
import { asShown, equals } from "../kit/sums.js";
import { paperVelocity } from "./particle-follows.js";
import { added, bracketed, line, part, plain, sumOf, total } from "./particle-parts.js";
import { departs, recorded, recordedVelocity } from "./particle-recorded.js";

/** The three terms of Eq. 10, worked from the numbers as they are shown. */
export function velocityTermsOf(one, { omega, c1, c2 }) {
  const pull = (key, best, n, c, r) => ({
    key,
    name: best === "p" ? "cognitive" : "social",
    symbol: `c${n} r${n} (${best} − x)`,
    numbers: `${plain(c)} × ${fmt(r, 2)} × (${Math.sign(one[best])} − ${Math.sign(one.x)})`,
    amount: c * r * (Math.sign(one[best]) - Math.sign(one.x)),
    color: MARKS[best].color,
  });
  const numbers = `${plain(omega)} × ${bracketed(one.oldBinaryV, 2)}`;
  return [
    {
      key: "inertia",
      name: "inertia",
      symbol: "ω v",
      numbers,
      amount: omega * one.oldBinaryV,
      color: "blue",
    },
    pull("personal", "p", "₁", c1, one.r1),
    pull("social", "g", "₂", c2, one.r2),
  ];
}

/** Eq. 10 with its first `shown` terms known. A fourth is the result. */
export function velocityEquation(one, terms, shown, vMax) {
  const sum = sumOf(terms);
  const held = shown > 3 && Math.abs(sum) > vMax;
  const shownSum = total(terms.map(({ amount }) => asShown(amount, 2)));
  const sign = shown > 3 ? equals(shownSum, one.binaryV, 2) : "=";
  const style = { known: shown > 3, current: shown === 4, term: "binaryV" };
  const result = part(
    held ? `limited to ±${vMax}` : "new v",
    "binaryV",
    fmt(one.binaryV, 2),
    style,
  );
  return line("Eq. 10", [...added(terms, shown, 2), held ? "→" : sign, result]);
}

/** The terms tip to tail, a row each. One still to come has no length, so that it can grow. */
function paintPulls(plot, one, terms, shown, vMax) {
  let tip = 0;
  const arrows = terms.map((term) => ({ ...term, from: tip, to: (tip += term.amount) }));
  arrows.push({ key: "binaryV", name: "new v", color: "ink", from: 0, to: one.binaryV });
  const paint = (pen) => {
    pen.upright(0, { color: "border", width: 1 });
    [-vMax, vMax].forEach((v) => pen.upright(v, LINES.limit));
    arrows.forEach(({ key, color, from, to }, row) => {
      const end = row < shown ? to : from;
      pen.arrow([from, -row], [end, -row], { color, width: 3, key, term: key });
      if (row >= shown) return;
      const text = signed(to - from, 2);
      pen.text([(from + to) / 2, -row], text, { color, dy: -13, bold: true, size: 14, term: key });
    });
  };
  const domain = extent([-1, 1, ...arrows.map(({ to }) => to)], 0.12);
  plot.draw(paint, {
    x: { label: "← towards closed · towards open →", domain, integer: true },
    y: { domain: [-3.4, 0.6], ticks: arrows.map(({ name }, row) => [-row, name]) },
  });
}

function vote(one, best, title, term, strength) {
  const state = (digit) => (digit ? "open (any position counts as 1)" : "closed (0)");
  if (!one[best] === !one.x)
    return `The ${title} has ${one.name} ${state(one.x)}, just as x has. They agree, so the ${term} term is 0.`;
  return `The ${title} has ${one.name} ${state(one[best])}, and x has it ${state(one.x)}. So the ${term} term pulls it towards ${one[best] ? "open" : "closed"}. Its size is ${strength}.`;
}

export function velocitySteps({ run, now, focus }) {
  const [one, vMax] = [now.groups[focus], run.settings.v_max];
  const terms = velocityTermsOf(one, run.settings);
  const leaning = one.binaryV ? `towards ${one.binaryV > 0 ? "open" : "closed"}` : "neither way";
  const strength = (n, c, r) => `c${n} = ${c} times a random draw, r${n} = ${fmt(r, 2)}`;
  const notes = [
    `First, which groups should open? Each has a velocity v. The higher v is, the more likely the group is to open. Take ${one.name}. It starts from its old velocity, ${fmt(one.oldBinaryV, 2)}, times the inertia weight ω.`,
    vote(one, "p", "personal best", "cognitive", strength("₁", run.settings.c1, one.r1)),
    vote(one, "g", "global best", "social", strength("₂", run.settings.c2, one.r2)),
    `The three terms add up to the new velocity, which is limited to ±${vMax}. For ${one.name} it is ${signed(one.binaryV, 2)}, which points ${leaning}.`,
  ];
  const working = ({ key, name, symbol, numbers, amount, color }) =>
    line("This term", [
      part(symbol, "working", numbers, { color, term: key }),
      Math.abs(amount - asShown(amount, 2)) < 1e-9 ? "=" : "≈",
      { symbol: name, value: fmt(amount, 2), color, term: key },
    ]);
  const common = {
    title: `Eq. 10: the velocity of ${one.name}`,
    current: focus,
    diagram: { code: now.from.code, bests: [now.p, now.g], current: focus, named: true },
    wideOnly: ["map"],
  };
  if (!one.follows.velocity)
    return [{ ...common, ...recordedVelocity(one, paperVelocity(one, run.settings)) }];
  return notes.map((note, k) => ({
    ...common,
    note,
    equation: velocityEquation(one, terms, k + 1, vMax),
    pictures: { pulls: (plot) => paintPulls(plot, one, terms, k + 1, vMax) },
    working: terms[k] && working(terms[k]),
  }));
}

/** The sigmoid with a disc for each of `groups`, and lines that read off the weight of `one`. */
export function paintSigmoid(plot, vMax, groups, one) {
  const domain = [-vMax - 1, vMax + 1];
  const curve = range(61).map((k) => (k / 30 - 1) * domain[1]);
  const paint = (pen) => {
    pen.line(
      curve.map((v) => [v, sigmoid(v)]),
      { color: "grey", width: 1.5 },
    );
    for (const { binaryV, weight } of groups)
      pen.dots([[binaryV, weight]], { ...MARKS.x, r: 3.5, hollow: true });
    if (!one) return;
    const at = [one.binaryV, one.weight];
    const guide = { color: "blue", dash: "3 3", width: 1.5 };
    pen.line([[at[0], 0], at], { ...guide, term: "binaryV" });
    pen.line([at, [domain[0], at[1]]], { ...guide, term: "weight" });
    pen.dots([at], MARKS.x);
    const side = at[0] > 0 ? { dx: 18, dy: 14 } : { dx: -16, dy: -14 };
    pen.text(at, one.name, { color: "blue", bold: true, ...side });
  };
  plot.draw(paint, {
    x: {
      label: "New velocity v",
      domain,
      ticks: range(2 * vMax + 1).map((k) => [k - vMax, fmt(k - vMax)]),
    },
    y: { label: "Weight", domain: [0, 1], ticks: range(6).map((k) => [k / 5, String(k / 5)]) },
  });
}

export function weightSteps({ run, now, focus }) {
  const one = now.groups[focus];
  const formula = (power) => ["1 / (1 + e", h("sup", {}, power), ")"];
  const step = (note, groups) => ({
    note,
    title: `Eq. 11: the weight of ${one.name}`,
    equation: line("Eq. 11", [
      { symbol: formula("−v"), value: formula(fmt(-one.binaryV, 2)), term: "binaryV" },
      equals(sigmoid(one.binaryV), one.weight, 2),
      part("weight", "sigmoid", fmt(one.weight, 2), { color: "blue", term: "weight" }),
    ]),
    pictures: { sigmoid: (plot) => paintSigmoid(plot, run.settings.v_max, groups, one) },
    current: focus,
    weighed: groups.map(({ d }) => d),
    diagram: { code: now.from.code, current: focus, named: true },
    wideOnly: ["map"],
  });
  if (!one.follows.weight) {
    const note = `${departs(`the weight of ${one.name}`, "Eq. 11")} These are the recorded numbers.`;
    const working = recorded({ binaryV: ["new v", one.binaryV], weight: ["weight", one.weight] });
    return [{ ...step(note, now.groups), equation: null, pictures: {}, working }];
  }
  const alike = now.groups.every(({ follows }) => follows.velocity && follows.weight);
  return [
    step(
      "An S-shaped curve, the sigmoid, turns the velocity into a weight between 0 and 1. A higher velocity gives a higher weight.",
      [one],
    ),
    step(
      alike
        ? "Every group gets a velocity and a weight in the same way, with its own draws. No weight is ever 0, so every group keeps some chance to open."
        : "These are the recorded weights of all groups. In this run, some do not follow Eqs. 10 and 11. Choose a group in the table to see its numbers.",
      now.groups,
    ),
  ];
}
