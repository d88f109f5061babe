// From U and V to a place: Eq. 16 and the three gates. `rules` is { count, vMax, wrap }.
import { asFine } from "../kit/mantegna-draws.js";
import { clamp, landing, mantegnaStep, roundStep } from "../kit/rules.js";

/** A particle at rest at place `from`: its draws, its step, and what each gate leaves of that. */
export function levyMove({ u, v, from }, index, rules) {
  const divisor = Math.abs(v) ** (1 / index);
  const step = Number(mantegnaStep(u, v, index).toPrecision(12)); // so that a half is exact
  const jump = roundStep(step);
  const velocity = clamp(jump, -rules.vMax, rules.vMax);
  const asked = from + velocity;
  const to = landing(asked, rules);
  return { u, v, index, divisor, step, jump, velocity, from, asked, to, move: to - from };
}

/** Short numbers U and V that make about this step, with a V that gives about this divisor. */
export function drawsFor(step, divisor, index) {
  const v = asFine(divisor ** index);
  return { u: asFine(step * v ** (1 / index)), v };
}
