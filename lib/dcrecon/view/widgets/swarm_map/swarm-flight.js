// The library's continuous_swarm over three_hollows, with the start and the draws passed in.
import { clamp, velocityTerms } from "../kit/rules.js";

const HOLLOWS = [
  { at: [5, 4], depth: 8.8, width: 1.6 },
  { at: [-4, -3], depth: 6, width: 3 },
  { at: [-4, 6], depth: 4.1, width: 2 },
];

function threeHollows([x, y]) {
  return HOLLOWS.reduce(
    (cost, { at, depth, width }) =>
      cost - depth * Math.exp(-((x - at[0]) ** 2 + (y - at[1]) ** 2) / (2 * width ** 2)),
    9 + (x ** 2 + y ** 2) / 50,
  );
}

/** Eq. 10 for particle i of a swarm, with that iteration's draws. */
export function termsOf({ x, v, p, g }, i, [r1, r2], settings) {
  return velocityTerms({ x: x[i], v: v[i], p: p[i], g, r1: r1[i], r2: r2[i] }, settings);
}

/** The swarm once it has landed at x. A best changes only for a strictly lower cost. */
function landed(x, v, before) {
  const cost = x.map(threeHollows);
  const kept = (i) => before && before.pCost[i] <= cost[i];
  const p = x.map((here, i) => (kept(i) ? before.p[i] : here));
  const pCost = cost.map((now, i) => (kept(i) ? before.pCost[i] : now));
  const least = Math.min(...cost);
  const { g, gCost } =
    before?.gCost <= least ? before : { g: x[cost.indexOf(least)], gCost: least };
  return { x, v, cost, p, pCost, g, gCost };
}

/** The swarm at every iteration, from 0. `draws` is [iteration][r1 or r2][particle][coordinate]. */
export function fly({ start, draws }, box, settings) {
  const steps = [
    landed(
      start,
      start.map(() => [0, 0]),
    ),
  ];
  for (const both of draws) {
    const swarm = steps.at(-1);
    const v = start.map((_, i) => termsOf(swarm, i, both, settings).velocity);
    const x = swarm.x.map((here, i) => here.map((part, d) => clamp(part + v[i][d], ...box[d])));
    steps.push(landed(x, v, swarm));
  }
  return steps;
}

const eachOf = (item, change) =>
  Array.isArray(item) ? item.map((part) => eachOf(part, change)) : change(item);

/** The library's start and draws, which come as text. */
export function luckOf({ start, draws }) {
  return { start: eachOf(start, Number), draws: eachOf(draws, Number) };
}

/** Another start and other draws, as many as before. */
export function scatter({ start, draws }, box, { uniform }) {
  const anywhere = () => box.map(([low, high]) => low + (high - low) * uniform());
  return { start: start.map(anywhere), draws: eachOf(draws, uniform) };
}

/** The mean distance from the particles to the global best. */
export function spread({ x, g }) {
  return x.reduce((sum, [a, b]) => sum + Math.hypot(a - g[0], b - g[1]), 0) / x.length;
}
