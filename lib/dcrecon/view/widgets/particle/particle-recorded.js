// The steps that replace a sum where a run departs from the paper. They show what was recorded.
import { fmt, range } from "../kit/dom.js";
import { plain, rows } from "./particle-parts.js";
import { groupName, listed } from "./particle-run.js";

/** Rows of recorded numbers, from { key: [name, number] }. */
export function recorded(numbers) {
  const text = (number) => (Number.isFinite(number) ? plain(number) : "not recorded");
  return rows(Object.entries(numbers).map(([key, [name, n]]) => ({ key, name, text: text(n) })));
}

export const departs = (what, rule) => `In this run, ${what} does not follow ${rule}.`;

export function recordedVelocity(one, byPaper) {
  const expected = Number.isFinite(byPaper) ? ` That would give about ${fmt(byPaper, 2)}.` : "";
  return {
    note: `${departs(`the new velocity of ${one.name}`, "Eq. 10")}${expected} These are the recorded numbers.`,
    working: recorded({
      oldBinaryV: ["old v", one.oldBinaryV],
      r1: ["draw r₁", one.r1],
      r2: ["draw r₂", one.r2],
      binaryV: ["new v", one.binaryV],
    }),
  };
}

export function recordedChoice({ groups, chosen }) {
  const names = chosen.length ? listed(chosen.map(groupName)) : "no group";
  return {
    note: `${departs("the choice of groups", "our roulette wheel")} Stage 1 opened ${names}.`,
    title: "The groups are chosen",
    weighed: range(groups.length),
    chosen,
  };
}

export function recordedMove(one) {
  return {
    note: `${departs(`the move in ${one.name}`, "Eqs. 19 and 20")} These are the recorded numbers.`,
    title: `Where in ${one.name}?`,
    working: recorded({
      oldX: ["old x", one.x],
      oldV: ["old v", one.oldV],
      v: ["new v", one.v],
      newX: ["new x", one.newX],
    }),
  };
}

export function recordedCode({ groups, chosen, to }, scouts) {
  const open = groups.filter(({ newX }) => newX).map(({ d }) => d);
  const reason = scouts
    ? "The move would have repeated a code that the swarm has already evaluated. So the particle becomes a scout, and goes to a neighbour of the global best."
    : chosen.length || open.length
      ? "Stage 2 did not keep the groups that stage 1 opened."
      : "No group is open, so stage 2 has no switch to move.";
  return {
    note: `${reason} ${departs("the new code", "Eqs. 19 and 20")} The table shows the recorded code.`,
    title: scouts ? "A scout" : "The new code",
    weighed: range(groups.length),
    chosen: open,
    placed: open,
    diagram: { code: to.code, named: true },
  };
}
