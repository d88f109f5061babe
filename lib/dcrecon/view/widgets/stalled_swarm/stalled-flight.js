// Eqs. 12 and 13 with a kick, for a swarm in one group, with the library's draws passed in.
import { clamp, rAnd } from "../kit/rules.js";

/** Of these places, the first with the least loss. */
export function bestOf(places, lossKw) {
  return places.reduce((best, place) => (lossKw[place - 1] < lossKw[best - 1] ? place : best));
}

/**
 * The swarm { x, v, p, jump } at every iteration, from 0. plan[t] is the { lossKw, kick } that the
 * move after iteration t meets. Bests go by the losses of the moment.
 */
export function fly({ start, draws, jumps, settings: { c1, c2, vMax } }, plan) {
  const still = start.map(() => 0);
  const swarms = [{ x: start, v: still, p: start, jump: still }];
  draws.forEach(([r1, r2], t) => {
    const [old, { lossKw, kick }] = [swarms[t], plan[t]];
    const [g, jump] = [bestOf(old.p, lossKw), jumps[kick][t]];
    const v = old.x.map((here, i) => {
      const pulls = rAnd(c1 * (old.p[i] - here), r1[i]) + rAnd(c2 * (g - here), r2[i]);
      return clamp(old.v[i] + pulls + jump[i], -vMax, vMax);
    });
    const x = old.x.map((here, i) => clamp(here + v[i], 1, lossKw.length));
    swarms.push({ x, v, jump, p: old.p.map((best, i) => bestOf([best, x[i]], lossKw)) });
  });
  return swarms;
}
