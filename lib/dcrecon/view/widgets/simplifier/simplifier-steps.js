// The steps of the simplification: each one's name, what it has merged, and what it says.
import { counted } from "./simplifier-code.js";

const WALKED = 2; // groups that get a step to themselves
const MOST_LISTED = 8;
const [AS_FOUND, CLOSED, PRUNED, JUNCTIONS] = [0, 1, 2, 3];
export { AS_FOUND, CLOSED, JUNCTIONS, PRUNED };

function listed(items, indices) {
  const labels = indices.slice(0, MOST_LISTED).map((index) => items[index].label);
  return labels.join(", ") + (indices.length > MOST_LISTED ? ", …" : "");
}

/** Each step is { name, text, merged, current, folded }. The last is for editing the code. */
export function storyboard({ net, faults, pruned, junctions, groups, loopCount }) {
  const branchCount = (count) => counted(count, "branch", "branches");
  const walk = ({ branches, ends }, d) => {
    const [from, to] = ends.map((i) => net.buses[i].label);
    const several = branches.length > 1;
    return {
      name: `G${d + 1}`,
      merged: d + 1,
      current: d,
      text: `Go from bus ${from} to bus ${to} along ${several ? "branches" : "branch"} ${listed(net.branches, branches)}. ${several ? "Opening any one of them breaks the same loops, so they are one" : "It is a"} group, G${d + 1}.`,
    };
  };
  const merged = groups.length;
  return [
    {
      name: "Feeder",
      text: `The feeder has ${branchCount(net.branches.length)}, with its ties open. Press Play or Next to simplify it.`,
    },
    {
      name: "Close ties",
      text: `${faults.length ? "Remove faulted branches, close" : "Close"} every tie. That makes ${counted(loopCount, "loop")}, so a radial configuration must open ${branchCount(loopCount)}.`,
    },
    {
      name: "Prune",
      text: pruned.length
        ? `Prune ${branchCount(pruned.length)} (${listed(net.branches, pruned)}). A branch that lies on no loop, or has no switch, is always closed.`
        : "Every branch lies on a loop, so there is nothing to prune.",
    },
    {
      name: "Junctions",
      text: loopCount
        ? `Mark the buses where chains end: ${counted(junctions.length, "junction")}. Every other bus that is left has exactly two branches.`
        : "With no loop there are no junctions and no groups.",
    },
    ...groups.slice(0, WALKED).map(walk),
    merged > WALKED && {
      name: "Merge all",
      merged,
      text: `Merge all other chains in the same way. Each of the ${merged} groups fills one row of the matrix.`,
    },
    merged && {
      name: "Redraw",
      merged,
      folded: true,
      text: `Draw each group as one line. That leaves ${counted(junctions.length, "junction")} and ${counted(merged, "group")}, and still ${counted(loopCount, "loop")}.`,
    },
    { name: "Code", merged },
  ].filter(Boolean);
}
