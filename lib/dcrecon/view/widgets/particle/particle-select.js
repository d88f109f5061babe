// Stage 1: each group's velocity, its weight, and the spins of the roulette.
import { fmt, h, range } from "../kit/dom.js";
import { MARKS } from "../kit/marks.js";
import { hint, plain, signed, sum } from "./particle-parts.js";
import { groupName, listed } from "./particle-run.js";

const TERMS = { inertia: MARKS.x.color, personal: MARKS.p.color, social: MARKS.g.color };

/** The same discs in both charts, so that they glide from their rows on to the sigmoid. */
function discs(pen, groups, focus, height) {
  for (const group of groups) {
    const look = { ...MARKS.x, r: group.d === focus ? 5.5 : 3.5, hollow: group.d !== focus };
    pen.dots([[group.binaryV, height(group)]], { ...look, key: group.name });
  }
}

function velocityAxis(vMax) {
  const ticks = [-vMax, 0, vMax].map((v) => [v, signed(v)]);
  return {
    label: "Velocity: left to close, right to open",
    domain: [-1.5 * vMax, 1.5 * vMax],
    ticks,
  };
}

function drawPulls(plot, { groups }, focus, vMax) {
  const every = Math.ceil(groups.length / 12);
  const ticks = groups.filter(({ d }) => d % every === 0).map(({ d, name }) => [-d, name]);
  const paint = (pen) => {
    pen.level(-focus, { color: "grid", width: 20, key: "focus" });
    [-vMax, 0, vMax].forEach((v) => pen.upright(v, { color: "border", width: 1 }));
    for (const group of groups) {
      let tip = 0;
      Object.entries(TERMS).forEach(([term, tint], k) => {
        const [tail, y] = [tip, -group.d + 0.24 * (1 - k)];
        tip += group[term];
        pen.arrow([tail, y], [tip, y], { color: tint, key: `${group.name} ${term}` });
      });
    }
    discs(pen, groups, focus, ({ d }) => -d);
  };
  plot.draw(paint, { x: velocityAxis(vMax), y: { domain: [0.4 - groups.length, 0.4], ticks } });
}

export function velocityPhase({ run, now, focus }) {
  const { omega, c1, c2, v_max: vMax } = run.settings;
  const one = now.groups[focus];
  const [x, p, g] = [one.x, one.p, one.g].map(Math.sign);
  const row = (name, key, working) => ({
    name,
    key,
    working,
    color: TERMS[key],
    text: signed(one[key], 2),
  });
  const pull = (c, r, best) => `${plain(c)} × ${fmt(r, 2)} × (${best} − ${x})`;
  const total = one.inertia + one.personal + one.social;
  const state = (open) => (open ? "open" : "closed");
  const pulling = ["neither pulls", "one of them pulls", "both pull"][(p !== x) + (g !== x)];
  return {
    note: `A group's velocity says how much it wants to be open. ${one.name} is ${state(x)} now, ${state(p)} in the personal best and ${state(g)} in the global best, so ${pulling}. Choose another group in the table.`,
    title: `Eq. 10 for ${one.name}, with open = 1`,
    picture: ["groups", (plot) => drawPulls(plot, now, focus, vMax)],
    working: sum([
      row("inertia", "inertia", `${plain(omega)} × ${fmt(one.oldBinaryV, 2)}`),
      row("pull of p", "personal", pull(c1, one.r1, p)),
      row("pull of g", "social", pull(c2, one.r2, g)),
      {
        name: "velocity",
        key: "binaryV",
        total: true,
        working: Math.abs(total) > vMax + 0.011 && `${signed(total, 2)}, held to ±${vMax}`,
        text: signed(one.binaryV, 2),
      },
    ]),
    current: focus,
    diagram: { code: now.from.code, bests: [now.p, now.g], current: focus, named: true },
  };
}

export function weightPhase({ run, now, focus }) {
  const x = velocityAxis(run.settings.v_max);
  const one = now.groups[focus];
  const [low, high] = x.domain;
  const curve = range(61).map((k) => low + (k * (high - low)) / 60);
  const paint = (pen) => {
    const at = [one.binaryV, one.weight];
    pen.line(
      curve.map((v) => [v, 1 / (1 + Math.exp(-v))]),
      { color: "grey", width: 1.5 },
    );
    pen.line([[at[0], 0], at, [low, at[1]]], { color: "blue", dash: "3 3", width: 1, key: "read" });
    discs(pen, now.groups, focus, (group) => group.weight);
    const side = at[0] > 0 ? { dx: 18, dy: 14 } : { dx: -16, dy: -14 };
    pen.text(at, one.name, { color: "blue", bold: true, key: "name", ...side });
  };
  const y = { domain: [0, 1], ticks: [0, 0.5, 1].map((w) => [w, String(w)]) };
  return {
    note: "The sigmoid turns each velocity into a weight between 0 and 1. No weight is ever zero, so even an unwanted group keeps a small chance of opening.",
    title: `Eq. 11 for ${one.name}`,
    picture: ["groups", (plot) => plot.draw(paint, { x, y })],
    working: sum([
      {
        name: "weight",
        key: "sigmoid",
        working: ["1 / (1 + e", h("sup", {}, fmt(-one.binaryV, 2)), ")"],
        text: fmt(one.weight, 2),
      },
    ]),
    current: focus,
    weighed: true,
    diagram: { code: now.from.code, current: focus, named: true },
  };
}

/** Each group's chance in one spin. If every weight has rounded to 0, they share equally. */
function shares(groups, { allowed }) {
  const weights = groups.map(({ d, weight }) => allowed[d] * (weight || 1e-9));
  const total = weights.reduce((a, b) => a + b);
  return weights.map((weight) => weight / total);
}

export function roulettePhase({ run, now, part }) {
  const { picked, draw, allowed } = now.picks[part];
  const spins = now.picks.slice(0, part + 1);
  const chosen = spins.map((spin) => spin.picked);
  const ruledOut = range(allowed.length).filter((d) => !allowed[d] && !chosen.includes(d));
  const names = ruledOut.length > 6 ? `${ruledOut.length} groups` : listed(ruledOut.map(groupName));
  const rule = ruledOut.length
    ? `${names} ${ruledOut.length > 1 ? "lie" : "lies"} on no loop any more, so must stay closed.`
    : `Every ${part ? "remaining " : ""}group lies on a loop, so any may open.`;
  const left = run.loopCount - part - 1;
  const rest = left
    ? `${left} ${left > 1 ? "loops are" : "loop is"} left.`
    : "No loop is left, and every other group closes.";
  const chance = (spin) => `${fmt(100 * shares(now.groups, spin)[spin.picked], 1)} %`;
  const strip = { names: now.groups.map(({ name }) => name), draw, picked };
  const row = (spin, k) => ({
    name: `spin ${k + 1}`,
    key: k === part ? "picked" : null,
    color: k === part ? "blue" : "grey",
    working: `draw ${fmt(spin.draw, 3)}, chance ${chance(spin)}`,
    text: groupName(spin.picked),
  });
  const stays = (d) => chosen.includes(d) || (left > 0 && allowed[d]);
  return {
    note: `${rule} The draw lands on ${groupName(picked)}, which had a ${chance(spins[part])} chance. ${rest}`,
    title: `The roulette, spin ${part + 1} of ${run.loopCount}`,
    picture: ["strip", (one) => one.update({ ...strip, weights: shares(now.groups, spins[part]) })],
    working: [
      sum(spins.map(row).slice(-8)),
      hint("The groups that still lie on a loop share the strip in proportion to their weights."),
    ],
    current: picked,
    weighed: true,
    chosen,
    allowed,
    diagram: {
      code: now.from.code.map((digit, d) => (stays(d) ? digit : 0)),
      chosen,
      allowed,
      named: true,
    },
  };
}
