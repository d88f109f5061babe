// The rules of the game: what is wrong with a setting of the switches, and who has won.
import { fmt } from "../kit/dom.js";
import { overloadedSources, powerFlow } from "../kit/flow.js";
import { closedLoops, walk } from "../kit/topology.js";

const SAME_KW = 5e-4;

export const counted = (count, noun) => `${fmt(count)} ${noun}${count === 1 ? "" : "s"}`;

/** The buses that these faults reach without passing a switch. */
function zone(net, faults) {
  const solid = net.branches.filter((branch) => !branch.switchable && !branch.tie);
  const faulted = [...faults].map((k) => net.branches[k]);
  const dead = new Set(faulted.flatMap((branch) => (solid.includes(branch) ? branch.ends : [])));
  for (const bus of dead) {
    for (const { ends } of solid) if (ends.includes(bus)) ends.forEach((end) => dead.add(end));
  }
  return dead;
}

/** The branches that these faults hold open, as `isolate` in the library has it. */
export function heldOpen(net, faults) {
  const dead = zone(net, faults);
  const held = ({ ends }) =>
    dead.has(ends[0]) !== dead.has(ends[1]) || ends.some((i) => dead.has(i) && net.buses[i].source);
  return new Set([...faults, ...net.branches.flatMap((branch, k) => (held(branch) ? [k] : []))]);
}

/** The branches that no switching can close. */
function unusable(net, faults) {
  const stuck = net.branches.flatMap((branch, k) => (branch.tie && !branch.switchable ? [k] : []));
  return new Set([...stuck, ...heldOpen(net, faults)]);
}

const darkCount = (fed) => fed.filter((on) => !on).length;

/** The best answer for these faults: null if none meets the limits, undefined if not known. */
function target(data, faults) {
  if (startingFaults(data, faults)) return data.best ?? (data.proven ? null : undefined);
  const [before, after] = [[], faults].map((out) =>
    darkCount(walk(data.net, unusable(data.net, out)).fed),
  );
  const fixed = [...faults].some((k) => !data.net.branches[k].switchable);
  if (!data.champions || faults.size > data.mostFaults || after > before || fixed) return undefined;
  return data.champions.find(({ open }) => [...faults].every((k) => open.includes(k))) ?? null;
}

export function startingFaults(data, faults) {
  return faults.size === data.faults.length && data.faults.every((k) => faults.has(k));
}

/** Everything worth saying about one setting of the switches. */
export function assess(data, switches, faults) {
  const { net, limitsPu } = data;
  const open = new Set([...switches, ...heldOpen(net, faults)]);
  const { fed, order } = walk(net, open);
  const restorable = darkCount(fed) - darkCount(walk(net, unusable(net, faults)).fed);
  for (const bus of zone(net, faults)) fed[bus] = false; // a source in the zone trips
  const flow = powerFlow(net, open);
  const outside = (pu) => pu < limitsPu[0] || pu > limitsPu[1];
  return {
    open,
    fed,
    flow,
    loops: closedLoops(net, open),
    unservedKw: net.buses.reduce((sum, bus, i) => sum + (fed[i] ? 0 : bus.demandKw), 0),
    restorable,
    lowest: flow && order.reduce((a, b) => (flow.voltagePu[b] < flow.voltagePu[a] ? b : a)),
    badBuses: flow ? order.filter((i) => outside(flow.voltagePu[i])) : [],
    overloaded: net.branches.flatMap((branch, k) =>
      flow && Math.abs(flow.currentA[k]) > (branch.maxCurrentA ?? Infinity) ? [k] : [],
    ),
    strained: overloadedSources(net, flow).filter((i) => fed[i]),
    best: target(data, faults),
  };
}

export function obstacle(now, { limitsPu, net }) {
  const { flow, restorable, loops, badBuses, overloaded, strained } = now;
  const buses = (count) => (count === 1 ? "1 bus is" : `${count} buses are`);
  if (!flow)
    return "Voltage collapse: these lines cannot carry the load at any voltage. Shorten the longest path.";
  if (restorable)
    return `${buses(restorable)} de-energised but could be fed. Close an open switch (a blue square) next to them. Unserved load is not a saving in loss.`;
  if (loops.length)
    return "A loop is closed, so the feeder is not radial. Open one of the shaded branches.";
  if (badBuses.length)
    return `Radial, but ${buses(badBuses.length)} outside ${fmt(limitsPu[0], 2)} to ${fmt(limitsPu[1], 2)} pu.`;
  if (overloaded.length)
    return `Radial, but over the current limit in branch ${overloaded.map((k) => net.branches[k].label).join(", ")}.`;
  if (strained.length)
    return `Radial, but over the rating of source ${strained.map((i) => net.buses[i].label).join(", ")}.`;
  return "";
}

/** Whether this setting is within limits, and loses no more than the goal. */
export const asGoodAs = (goal, now, data) =>
  !obstacle(now, data) && now.flow.lossKw <= goal.lossKw + SAME_KW;

/** The round in which the swarm reaches its final loss. */
export const finishingRound = ({ rounds, swarm }) =>
  1 + rounds.findIndex(({ lossKw }) => lossKw !== null && lossKw <= swarm.lossKw + SAME_KW);

function standing(now, data, racing) {
  const problem = obstacle(now, data);
  const hopeless =
    now.best === null ? " After these faults no configuration meets the limits." : "";
  if (problem) return problem + hopeless;
  if (!now.best)
    return "Radial and within limits. The optimum for these faults was not computed for this page.";
  if (asGoodAs(now.best, now, data))
    return data.proven
      ? "This is the optimum: no radial configuration loses less."
      : "This is as good as the best that annealing found.";
  if (racing && asGoodAs(data.swarm, now, data)) return "A better configuration still exists.";
  return "Load is supplied, within all constraints. To cut the loss, close an open switch, then open another in the loop it makes.";
}

/**
 * The sentence for the reader, with a heading if the race is `won` or `lost`. `arrived` is the
 * number of moves after which the reader was first as good as the swarm's final loss.
 */
export function verdict(now, data, { racing, moves, helped, arrived }) {
  const text = standing(now, data, racing);
  if (helped || !moves) return { text };
  if (!racing) {
    const solved = now.best && asGoodAs(now.best, now, data);
    return solved ? { won: `Solved in ${counted(moves, "move")}!`, text } : { text };
  }
  const [{ swarm }, rounds] = [data, finishingRound(data)];
  const late = (arrived ?? moves + 1) > rounds;
  const beatable = now.best && now.best.lossKw < swarm.lossKw - SAME_KW;
  const lost = late && (beatable ? "The swarm finished first." : "The swarm wins.");
  if (!asGoodAs(swarm, now, data)) return { lost, text };
  if (now.flow.lossKw < swarm.lossKw - SAME_KW)
    return {
      won: "You beat the swarm!",
      text: `${text} The swarm ends at ${fmt(swarm.lossKw, 2)} kW.`,
    };
  const tries = data.rounds.slice(0, rounds).flatMap((round) => round.triesKw).length;
  return {
    lost,
    won: !late && (arrived < rounds ? "You beat the swarm!" : "You matched the swarm!"),
    text: `${text} You took ${counted(arrived, "move")}; the swarm takes ${counted(rounds, "round")} (${fmt(tries)} tries).`,
  };
}
