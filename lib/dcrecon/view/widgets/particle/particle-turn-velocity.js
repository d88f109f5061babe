// Your turn at Eqs. 10 and 11: a group's new velocity, and its weight.
import { fmt, signed } from "../kit/dom.js";
import { clamp, sigmoid } from "../kit/rules.js";
import { PLACES, digitsOf, given, item, pick, whole } from "./particle-dice.js";
import { paintSigmoid, velocityEquation, velocityTermsOf } from "./particle-velocity.js";

export function velocityCase(rng, settings) {
  const { omega, c1, c2, v_max: vMax } = settings;
  const bits = pick(["011", "010", "001", "100", "101", "110"], rng.uniform());
  const [x, p, g] = [...bits].map((bit) => Number(bit) * whole(rng, 2, PLACES));
  const [r1, r2] = [whole(rng, 1, 9) / 10, whole(rng, 1, 9) / 10];
  const oldBinaryV = whole(rng, -7, 7) / 2;
  const held = (v) => clamp(v, -vMax, vMax);
  const group = { name: "", x, p, g, r1, r2, oldBinaryV };
  const terms = velocityTermsOf(group, settings);
  const [inertia, personal, social] = terms.map(({ amount }) => amount);
  const binaryV = held(inertia + personal + social);
  const one = { ...group, binaryV, weight: sigmoid(binaryV) };
  const byPlaces = held(inertia + c1 * r1 * (p - x) + c2 * r2 * (g - x));
  const [shownX, shownP, shownG] = digitsOf(one);
  return {
    title: "Eqs. 10 and 11: the velocity and the weight of a group",
    given: [
      item`A group has x = ${shownX}, p = ${shownP} and g = ${shownG}. In Eq. 10, any digit above 0 means open, and counts as 1.`,
      item`Its old velocity is v = ${given("v", oldBinaryV, 1, "blue")}.`,
      item`The draws are r₁ = ${given("r1", r1, 1, "green")} and r₂ = ${given("r2", r2, 1, "orange")}, with ω = ${omega}, c₁ = ${c1} and c₂ = ${c2}.`,
      item`Find the new velocity, within ±${vMax}. Then read its weight from the curve, to within 0.05.`,
    ],
    fields: [
      {
        label: "New velocity",
        answer: one.binaryV,
        tolerance: 0.011,
        slips: [
          [inertia + personal + social, `That is the sum. Now limit it to ±${vMax}.`],
          [byPlaces, "You used the positions. In Eq. 10, any digit above 0 counts as 1."],
          [
            held(inertia - personal - social),
            "Each term has the best minus x, not x minus the best.",
          ],
          [personal + social, "You left out the inertia, ω times the old velocity."],
          [held(inertia + personal / c1 + social / c2), "You left out c₁ and c₂."],
          [held(inertia + personal), "You left out the social term, for g."],
          [held(inertia + social), "You left out the cognitive term, for p."],
        ],
        hint: `Add ${terms.map(({ numbers }) => numbers).join(" and ")}.`,
      },
      {
        label: "Weight",
        answer: one.weight,
        tolerance: 0.05,
        slips: [
          [1 - one.weight, "That is the weight of −v. A positive velocity has a weight above 0.5."],
        ],
        hint: "Go up from the new velocity to the curve, then across.",
      },
    ],
    solved: `A velocity of ${signed(one.binaryV, 1)} gives the weight ${fmt(one.weight, 2)}.`,
    view: (solved) => ({
      equation: velocityEquation(one, terms, solved ? 5 : 0, vMax),
      pictures: { sigmoid: (plot) => paintSigmoid(plot, vMax, [], solved && one) },
    }),
  };
}
