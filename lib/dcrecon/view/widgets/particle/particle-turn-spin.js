// Your turn at the roulette: the group that it picks, and the place that this group guesses.
import { table } from "../kit/controls.js";
import { fmt, range } from "../kit/dom.js";
import { PLACES, clearDraw, given, item, pick, slot, whole } from "./particle-dice.js";
import { total, value } from "./particle-parts.js";
import { spinWorking } from "./particle-roulette.js";
import { groupName } from "./particle-run.js";

const GROUPS = 5;

export function spinCase(rng) {
  const names = range(GROUPS).map(groupName);
  const weights = names.map(() => whole(rng, 1, 9) / 10);
  const offLoop = whole(rng, 0, 2);
  const widths = weights.with(offLoop, 0);
  const places = range(whole(rng, 3, PLACES)).map((k) => k + 1);
  const [draw, guess] = [widths, places.map(() => 1)].map((slots) => clearDraw(rng, slots));
  const [picked, place] = [slot(widths, draw), pick(places, guess)];
  const facts = table(
    "The groups",
    ["group", ...names],
    [
      ["weight", ...weights.map((weight) => value("given-weight", weight))],
      ["on a loop?", ...widths.map((width) => value("given-allowed", width ? "yes" : "no"))],
    ],
  );
  const unscaled = slot(widths, draw / total(widths));
  return {
    title: "The roulette wheel: which group opens?",
    given: [
      item`Lay the groups that may open on a strip from 0 to 1, in order, with widths in proportion to their weights. Which does a draw of ${given("draw", draw, 2)} pick?`,
      item`That group was closed until now, so it takes a random position. Its ${given("count", places.length)} positions have equal slices of another strip. Which does a draw of ${given("guess", guess, 2)} pick?`,
    ],
    fields: [
      {
        label: "Group",
        options: names,
        answer: names[picked],
        slips: [
          [names[offLoop], `${names[offLoop]} is on no loop, so it is not on the strip.`],
          [
            names[slot(weights, draw)],
            `Did you count ${names[offLoop]}? It is on no loop, so leave its weight out.`,
          ],
          [
            names[unscaled],
            `The weights add up to ${fmt(total(widths), 1)}, not 1. Multiply the draw by that.`,
          ],
          [
            names[widths.indexOf(Math.max(...widths))],
            "The group with the highest weight is only the most likely. The draw decides.",
          ],
        ],
        hint: `Go ${fmt(draw, 2)} × ${fmt(total(widths), 1)} along the strip, adding weights from the left until you pass it.`,
      },
      {
        label: "Position",
        answer: place,
        slips: [[place - 1, "Positions count from 1: the first slice of the strip is position 1."]],
        hint: `Round ${fmt(guess, 2)} × ${places.length} down, and add 1.`,
      },
    ],
    solved: `${names[picked]} opens, at position ${place}.`,
    view: (solved) => ({
      equation: facts,
      pictures: solved
        ? { strip: (strip) => strip.update({ names, weights: widths, draw, picked }) }
        : {},
      working: solved && spinWorking(widths, picked, 1),
    }),
  };
}
