// What a code does to the feeder, and how to say so.
import { overloadedSources, powerFlow } from "../kit/flow.js";
import { closedLoops, walk } from "../kit/topology.js";

export const counted = (count, one, many = `${one}s`) => `${count} ${count === 1 ? one : many}`;

/** Closed loops, those among dark buses too: each dark island gets a make-believe source. */
function allLoops(net, open, reachable) {
  const { fed } = walk(net, open);
  const dark = reachable.find((i) => !fed[i]);
  if (dark === undefined) return closedLoops(net, open);
  const buses = net.buses.map((bus, i) => (i === dark ? { ...bus, source: true } : bus));
  return allLoops({ ...net, buses }, open, reachable);
}

/** Decode, then find out what that does to the feeder. */
export function decode({ net, groups, alwaysOpen, limitsPu }, code) {
  const chosen = groups.flatMap(({ branches }, d) => (code[d] ? [branches[code[d] - 1]] : []));
  const open = new Set([...alwaysOpen, ...chosen]);
  const [fed, reachable] = [open, new Set(alwaysOpen)].map((out) => walk(net, out).order);
  const flow = powerFlow(net, open);
  const volts = flow ? fed.map((i) => flow.voltagePu[i]) : [];
  return {
    chosen,
    open,
    flow,
    loops: allLoops(net, open, reachable),
    dark: reachable.length - fed.length,
    stranded: net.buses.length - reachable.length,
    lowestPu: Math.min(...volts),
    outOfBand: volts.some((pu) => pu < limitsPu[0] || pu > limitsPu[1]),
    overloaded:
      overloadedSources(net, flow).length > 0 ||
      net.branches.some(
        ({ maxCurrentA }, k) => Math.abs(flow?.currentA[k]) > (maxCurrentA ?? Infinity),
      ),
  };
}

export function judge({ chosen, loops, dark, stranded, flow, outOfBand, overloaded }, loopCount) {
  const troubles = [
    loops.length && `${counted(loops.length, "loop is", "loops are")} closed`,
    dark && `${counted(dark, "bus is", "buses are")} de-energised`,
  ].filter(Boolean);
  if (troubles.length) {
    const why =
      chosen.length === loopCount
        ? "The count of open groups is right, but not the choice."
        : `We need exactly ${counted(loopCount, "open group")}, and this code has ${chosen.length}.`;
    return `Not radial: ${troubles.join(" and ")}. ${why}`;
  }
  if (!flow) return "Radial, but the voltage collapses. The encoding cannot prevent it.";
  if (outOfBand || overloaded)
    return `Radial, but a ${outOfBand ? "voltage limit" : "rating"} is broken. The encoding cannot prevent it.`;
  const lost = stranded ? ` ${counted(stranded, "bus is", "buses are")} out of reach.` : "";
  const hint = loopCount
    ? "Drag a blue cell along its row, or click a branch."
    : "With no loop, the code is empty and there is nothing to choose.";
  return `Radial and within limits.${lost} ${hint}`;
}
