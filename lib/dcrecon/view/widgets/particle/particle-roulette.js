// Stage 1 ends: with every switch closed, one spin of the roulette wheel for each loop.
import { fmt, range } from "../kit/dom.js";
import { asShown, equals } from "../kit/sums.js";
import { hint, line, part, rows, total } from "./particle-parts.js";
import { recordedChoice } from "./particle-recorded.js";
import { groupName, listed } from "./particle-run.js";

const MOST_LISTED = 5;

const loops = (count) => (count === 1 ? "1 loop" : `${count} loops`);
const names = (some) =>
  some.length > MOST_LISTED ? `${some.length} groups` : listed(some.map(groupName));

/** Each group's width on the strip. If every weight has rounded to 0, they share equally. */
const widths = (groups, allowed) => groups.map(({ d, weight }) => allowed[d] * (weight || 1e-9));

/** Until it has moved, a picked group is open at its old position, or else at its middle. */
export function codeSoFar(groups, chosen, placed = []) {
  return groups.map(({ d, x, newX, count }) => {
    if (!chosen.includes(d)) return 0;
    return placed.includes(d) ? newX : x || Math.ceil(count / 2);
  });
}

/** The picked group's share of the weights, and the stretch of the strip that this gives it. */
export function spinWorking(weights, picked, digits) {
  const [start, share] = [total(weights.slice(0, picked)), weights[picked]].map(
    (weight) => weight / total(weights),
  );
  const stretch = `${fmt(start, 3)} to ${fmt(start + share, 3)}`;
  return line("The spin", [
    part("weight", "weight", fmt(weights[picked], digits)),
    "÷",
    part("total", "total", fmt(total(weights), digits)),
    equals(asShown(weights[picked], digits) / asShown(total(weights), digits), share, 3),
    part("width", "share", fmt(share, 3)),
    "→",
    part(`${groupName(picked)}'s slice`, "stretch", stretch, { color: "blue" }),
  ]);
}

export function rouletteSteps({ run, now }) {
  const { groups, picks } = now;
  const order = now.chosen;
  if (!now.spun)
    return [{ ...recordedChoice(now), diagram: { code: codeSoFar(groups, order), named: true } }];
  const strip = (weights, draw, picked) => ({
    strip: (one) => one.update({ names: groups.map(({ name }) => name), weights, draw, picked }),
  });
  const common = { weighed: range(groups.length) };

  const { allowed: atFirst } = picks[0];
  const closed = {
    ...common,
    note: `Now close every switch. That makes ${loops(run.loopCount)}, and each must be broken by opening one group. A roulette wheel picks them. It is drawn as a strip, on which each group is as wide as its weight.`,
    title: "Roulette-wheel selection",
    pictures: strip(widths(groups, atFirst), null, -1),
    working: hint("A random draw from 0 to 1 picks one group. A wide group is picked more often."),
    chosen: [],
    allowed: atFirst,
    diagram: { code: codeSoFar(groups, []), allowed: atFirst, named: true },
  };

  function news(k) {
    if (!k) return "";
    const [before, { allowed }] = [picks[k - 1], picks[k]];
    const lost = range(groups.length).filter(
      (d) => before.allowed[d] && !allowed[d] && d !== before.picked,
    );
    const [lie, leave] = lost.length > 1 ? ["lie", "leave"] : ["lies", "leaves"];
    const also = lost.length ? `${names(lost)} now ${lie} on no loop, and ${leave} too. ` : "";
    return `${groupName(before.picked)} is now open, for the moment at any of its switches, and leaves the strip. ${also}${loops(run.loopCount - k)} ${run.loopCount - k > 1 ? "are" : "is"} left. `;
  }

  const spins = picks.map(({ picked, draw, allowed }, k) => {
    const weights = widths(groups, allowed);
    return {
      ...common,
      note: `${news(k)}The draw is ${fmt(draw, 3)}, which falls in ${groupName(picked)}'s slice.`,
      title: `The roulette wheel, spin ${k + 1} of ${run.loopCount}`,
      pictures: strip(weights, draw, picked),
      working: [
        spinWorking(weights, picked, 3),
        hint("Only a group on a loop is on the strip. To open any other would disconnect buses."),
      ],
      current: picked,
      chosen: order.slice(0, k + 1),
      allowed,
      diagram: { code: codeSoFar(groups, order.slice(0, k)), picked, allowed, named: true },
    };
  });

  const spun = ({ picked, draw }, k) => ({
    name: `spin ${k + 1}, draw ${fmt(draw, 3)}`,
    text: groupName(picked),
  });
  const done = {
    ...common,
    note: `With ${names(order)} open, no loop is left, and no bus is disconnected. Every other group gets a 0. Next: which switch should open in each picked group?`,
    title: "The groups are chosen",
    working: rows(picks.map(spun).slice(-MOST_LISTED)),
    chosen: order,
    diagram: { code: codeSoFar(groups, order), named: true },
  };
  return [closed, ...spins, done];
}
