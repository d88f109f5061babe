// Your turn at Eqs. 19 and 20: two terms, the new velocity and the new position.
import { fmt, range } from "../kit/dom.js";
import { clamp, guided, outcomes, reaches } from "../kit/rules.js";
import { PLACES, clearDraw, digitsOf, given, item, pick, whole } from "./particle-dice.js";
import { moveArrows, moveEquation, moveTermsOf, paintPlaces } from "./particle-move.js";

/** The field for one best's term of Eq. 19. */
function pullField({ symbol, numbers, reach, draw, amount }, best, { x, [best]: place }, c) {
  const choices = outcomes(reach);
  const pulled = (distance) => pick(outcomes(distance), draw);
  const slips = place
    ? [
        [-amount, `The term points towards the best: it is ${best} − x, not x − ${best}.`],
        [
          reach,
          `That is the most that ${numbers} can give. The draw picks from 0 to ${fmt(reach)}.`,
        ],
        [pulled(place - x), `You left out the factor ${c}.`],
      ]
    : [[pulled(-c * x), `${best} = 0 is not a position. Use the random term, ${numbers}.`]];
  return {
    label: `${symbol[0].toUpperCase()}${symbol.slice(1)} term`,
    answer: amount,
    slips,
    hint: `${numbers} has ${choices.length} choices, from 0 to ${fmt(reach)}. Round ${fmt(draw, 2)} × ${choices.length} down, and go that far from 0.`,
  };
}

export function moveCase(rng, settings) {
  const { c1, c2, v_max: vMax } = settings;
  const x = whole(rng, 2, PLACES - 1);
  const near = range(PLACES)
    .map((k) => k + 1)
    .filter((place) => place !== x && Math.abs(place - x) <= 3);
  const closed = pick(["p", "g", null, null], rng.uniform());
  const [p, g] = ["p", "g"].map((best) => (best === closed ? 0 : pick(near, rng.uniform())));
  const choices = reaches({ x, p, g }, settings).map(outcomes);
  const [drawP, drawG] = choices.map((some) =>
    clearDraw(
      rng,
      some.map(() => 1),
    ),
  );
  const [pullP, pullG] = [pick(choices[0], drawP), pick(choices[1], drawG)];
  const oldV = whole(rng, -3, 3);
  const levy = whole(rng, -2, 2) + pick([-0.4, -0.3, -0.2, 0.2, 0.3, 0.4], rng.uniform());
  const jump = Math.round(levy);
  const moved = (change) => guided({ x, v: oldV }, change, { count: PLACES, settings });
  const change = pullP + pullG + jump;
  const { velocity: v, aim, place } = moved(change);
  const one = { count: PLACES, x, p, g, oldV, drawP, drawG, pullP, pullG, levy, jump, v };
  const terms = moveTermsOf(one, settings);
  const arrows = moveArrows(one, terms);
  const [shownX, shownP, shownG] = digitsOf(one);
  return {
    title: "Eqs. 19 and 20: where does the switch go?",
    given: [
      item`In an open group of ${given("count", PLACES)} positions, x = ${shownX}, p = ${shownP} and g = ${shownG}. Its switch has the old velocity v = ${given("v", oldV, 0, "blue")}.`,
      item`The draws are ${given("r1", drawP, 2, "green")} for p and ${given("r2", drawG, 2, "orange")} for g. The Lévy step is ${given("levy", levy, 1, "purple")}: round it.`,
      closed
        ? item`A best's term is rand(${c1} × (best − x)). But ${closed} = 0 is no position, so it gives the random term rand(${vMax}).`
        : item`The cognitive (p) and social (g) terms are rand(${c1} × (best − x)).`,
      item`rand(3) cuts a strip from 0 to 1 into four equal slices: 0, 1, 2, 3. So a draw of 0.7 picks 2. Those of rand(−3) are 0, −1, −2, −3.`,
      item`Keep the new velocity within ±${vMax}, and the new position within the group.`,
    ],
    fields: [
      pullField(terms[1], "p", one, c1),
      pullField(terms[2], "g", one, c2),
      {
        label: "New velocity",
        answer: v,
        slips: [
          [oldV + change, `That is the sum. Now limit it to ±${vMax}.`],
          [moved(change - oldV).velocity, "You left out the old velocity."],
          [
            moved(change - jump + Math.trunc(levy)).velocity,
            `Round the Lévy step to the nearest whole number, ${fmt(jump)}, and add it.`,
          ],
          [moved(change - jump).velocity, "You left out the Lévy step."],
        ],
        hint: "Add the old velocity, the terms for p and g, and the rounded Lévy step.",
      },
      {
        label: "New position",
        answer: place,
        slips: [
          [aim, `That is outside the group. Clip it to a position from 1 to ${PLACES}.`],
          [clamp(x + oldV, 1, PLACES), "You moved by the old velocity. Use the new one."],
          [clamp(x + oldV + change, 1, PLACES), "Move by the velocity after it has been limited."],
        ],
        hint: "Add the new velocity to x.",
      },
    ],
    solved: `The switch ${place === x ? "stays at" : "moves to"} position ${place}.`,
    view: (solved) => ({
      equation: moveEquation(terms, solved ? 6 : 0),
      pictures: solved
        ? { move: (row) => paintPlaces(row, one, { arrows, picked: place }) }
        : { landing: (row) => paintPlaces(row, one, {}) },
    }),
  };
}
