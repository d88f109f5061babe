// The paper's equations, for the widgets that compute in the page. Settings have the library's names.
import { range } from "./dom.js";

export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

/** Eq. 10 for one particle, whose values are arrays. `held` says that the velocity limit acted. */
export function velocityTerms({ v, x, p, g, r1, r2 }, { omega, c1, c2, v_max: vMax }) {
  const inertia = v.map((speed) => omega * speed);
  const personal = x.map((here, d) => c1 * r1[d] * (p[d] - here));
  const social = x.map((here, d) => c2 * r2[d] * (g[d] - here));
  const sum = x.map((_, d) => inertia[d] + personal[d] + social[d]);
  const velocity = sum.map((speed) => clamp(speed, -vMax, vMax));
  return { inertia, personal, social, velocity, held: sum.some((part, d) => part !== velocity[d]) };
}

/** Eq. 11. */
export const sigmoid = (v) => 1 / (1 + Math.exp(-v));

/** Eq. 12's r_and(n): a whole number from 0 to n, chosen by a draw r from 0 to just under 1. */
export const rAnd = (n, r) => Math.sign(n) * Math.floor(r * (Math.floor(Math.abs(n)) + 1));

/** Every value that r_and(n) can take. */
export const outcomes = (n) =>
  range(Math.floor(Math.abs(n)) + 1).map((size) => Math.sign(n) * size);

/** Eq. 13's boundary rule: where a switch that asks for this position ends. */
export function landing(asked, { count, wrap }) {
  return wrap ? ((((asked - 1) % count) + count) % count) + 1 : clamp(asked, 1, count);
}

/** Eq. 16. */
export const mantegnaStep = (u, v, index) => u / Math.abs(v) ** (1 / index);

/** Eq. 19's round(levy), as Python rounds: a half goes to the even neighbour. */
export const roundStep = (step) =>
  Math.abs(step % 1) === 0.5 ? 2 * Math.round(step / 2) : Math.round(step);

/** The lines of Eq. 19, in order. */
export const CASES = ["just opened", "no guide", "both guide", "only g guides", "only p guides"];

/** Which line of Eq. 19 applies, counted from 1. A digit 0 means that the group is closed. */
export function caseOf({ x, p, g }) {
  if (!x) return 1;
  if (!p && !g) return 2;
  if (p && g) return 3;
  return p ? 5 : 4;
}

/** In these cases Eq. 20 takes any position. */
export const guesses = (state) => caseOf(state) <= 2;

/** Eq. 19's N of r_and(N), for p and for g. It is v_max where that best has the group closed. */
export function reaches({ x, p, g }, { c1, c2, v_max: vMax }) {
  return [p ? c1 * (p - x) : vMax, g ? c2 * (g - x) : vMax];
}

/** Eqs. 19 and 20 in the guided cases. `change` is the sum of the terms that Eq. 19 adds to v. */
export function guided({ x, v }, change, { count, settings }) {
  const velocity = clamp(v + change, -settings.v_max, settings.v_max);
  const wrap = settings.boundary === "wrap";
  return { velocity, aim: x + velocity, place: landing(x + velocity, { count, wrap }) };
}
