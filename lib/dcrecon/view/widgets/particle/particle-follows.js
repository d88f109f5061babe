// Do the recorded numbers follow the paper's equations? A reader's own stage may give any numbers,
// and a step shows a sum only where it is true. The margins allow for the decimals that are stored.
import {
  caseOf,
  clamp,
  guesses,
  landing,
  mantegnaStep,
  rAnd,
  reaches,
  sigmoid,
  velocityTerms,
} from "../kit/rules.js";

const margin = (decimals) => 0.5001 * 10 ** -decimals;
const around = (value, decimals) => [value - margin(decimals), value + margin(decimals)];
const between = (value, ends, decimals = 9) =>
  Math.min(...ends) - margin(decimals) <= value && value <= Math.max(...ends) + margin(decimals);
const draws = (draw) => around(draw, 3).map((r) => clamp(r, 0, 1 - 1e-12));

/** What Eq. 10 gives for this group. */
export function paperVelocity({ oldBinaryV, x, p, g, r1, r2 }, settings) {
  const [here, personal, overall] = [x, p, g].map((digit) => [Math.sign(digit)]);
  const state = { v: [oldBinaryV], x: here, p: personal, g: overall, r1: [r1], r2: [r2] };
  return velocityTerms(state, settings).velocity[0];
}

/** For one group of one update, whether each recorded number is the paper's. */
export function follows(one, settings) {
  const { omega, c1, c2, v_max: vMax, levy_index: index, levy_scale: scale } = settings;
  const { x, oldV, pullP, pullG, jump, v, newX, count } = one;
  const [reachP, reachG] = reaches(one, settings);
  const possible = (reach, draw) => draws(draw).map((r) => rAnd(reach, r));
  const sizesOfV = around(Math.abs(one.levyV), 4).map((size) => Math.max(size, 1e-99));
  const ratios = around(one.levyU, 3).flatMap((u) =>
    sizesOfV.map((size) => mantegnaStep(u, size, index)),
  );
  const velocityError = Math.abs(paperVelocity(one, settings) - one.binaryV);
  const whole = [oldV, pullP, pullG, jump, v].every(Number.isInteger);
  const guessed = between(newX - 1, possible(count - 1, one.drawPlace)) && v === oldV;
  return {
    velocity: velocityError <= (omega + c1 + c2 + 1) * margin(2),
    weight: between(one.weight, around(one.binaryV, 2).map(sigmoid), 4),
    case: one.case === caseOf(one) && (guesses(one) ? guessed : whole),
    pullP: between(pullP, possible(reachP, one.drawP)),
    pullG: between(pullG, possible(reachG, one.drawG)),
    levy: between(one.levy, ratios, 4),
    jump: Math.abs(jump - scale * one.levy) <= 0.5 + scale * margin(4) || Math.abs(jump) >= 1e15,
    limit: v === clamp(oldV + pullP + pullG + jump, -vMax, vMax),
    landing: guesses(one) || newX === landing(x + v, { count, wrap: settings.boundary === "wrap" }),
  };
}

/** Whether stage 2 ended on another code than its moves within the chosen groups give. */
export function redirected({ groups, chosen }, scouts) {
  const astray = ({ follows: paper }) => scouts && !(paper.case && paper.landing);
  return groups.some((one) => (chosen.includes(one.d) ? !one.newX || astray(one) : one.newX));
}
