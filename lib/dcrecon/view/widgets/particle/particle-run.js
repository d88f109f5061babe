// A recorded HPSO run, looked up by iteration t and particle i. Nothing here searches or draws.
import { fmt, range } from "../kit/dom.js";
import { follows } from "./particle-follows.js";

export const groupName = (d) => `G${d + 1}`;

/** "A", "A and B", "A, B and C". */
export function listed(texts) {
  return new Intl.ListFormat("en-GB").format(texts);
}

export function lossText({ lossKw, collapsed, withinLimits, radial }) {
  if (!radial) return "not radial";
  if (collapsed) return "voltage collapse";
  return `${fmt(lossKw, 2)} kW${withinLimits ? "" : ", outside limits"}`;
}

/** `a` holds the unpacked arrays. */
export function readRun(data, a) {
  const place = (t, i) => ({
    t,
    i,
    code: a.position(t, i),
    lossKw: a.lossKw(t, i),
    lowestPu: a.lowestPu(t, i),
    withinLimits: Boolean(a.withinLimits(t, i)),
    radial: Boolean(a.radial(t, i)),
    collapsed: a.lowestPu(t, i) === 0,
  });
  const personalBest = (t, i) => place(a.personalSince(t, i), i);
  const globalBest = (t) => place(a.globalSince(t), a.leader(a.globalSince(t)));

  /** Everything about the update that takes particle i from iteration t - 1 to t. */
  function update(t, i) {
    const [from, to] = [place(t - 1, i), place(t, i)];
    const [p, g] = [personalBest(t - 1, i), globalBest(t - 1)];
    const terms = ["r1", "r2", "weight"];
    const draws = ["drawP", "drawG", "drawPlace", "levyU", "levyV", "levy"];
    const recorded = [...terms, ...draws, "case", "pullP", "pullG", "jump"];
    const groups = data.groups.map((branches, d) => ({
      count: branches.length,
      ...Object.fromEntries(recorded.map((name) => [name, a[name](t - 1, i, d)])),
      d,
      name: groupName(d),
      x: from.code[d],
      p: p.code[d],
      g: g.code[d],
      newX: to.code[d],
      oldBinaryV: a.binaryVelocity(t - 1, i, d),
      binaryV: a.binaryVelocity(t, i, d),
      oldV: a.velocity(t - 1, i, d),
      v: a.velocity(t, i, d),
    }));
    for (const one of groups) one.follows = follows(one, data.settings);
    const picks = a.picked(t - 1, i).map((picked, k) => ({
      picked,
      draw: a.draw(t - 1, i, k),
      allowed: a.allowed(t - 1, i, k),
    }));
    const spun = Boolean(a.spun(t - 1, i)); // whether those picks are the groups that were opened
    const opened = range(groups.length).filter((d) => a.opened(t - 1, i, d));
    const chosen = spun ? picks.map(({ picked }) => picked) : opened;
    const after = { newP: personalBest(t, i), newG: globalBest(t) };
    const beatsGlobal = Boolean(a.beatsGlobal(t - 1, i));
    return { t, i, from, to, p, g, ...after, beatsGlobal, groups, picks, spun, chosen };
  }

  // One scale of loss for the whole run. A loss off it, or outside the limits, goes at its end.
  const times = range(data.settings.iterations + 1);
  const low = data.optimumKw ?? globalBest(times.at(-1)).lossKw;
  const first = times.map(globalBest).find((best) => best.withinLimits)?.lossKw ?? low;
  const high = Math.max(1.7 * low, 1.1 * first, 0.01);
  const level = ({ withinLimits, lossKw }) => (withinLimits ? Math.min(lossKw, high) : high);

  const branchOf = (d, digit) => data.groups[d][digit - 1];
  return {
    ...data,
    place,
    globalBest,
    update,
    branchOf,
    branchLabel: (k) => data.net.branches[k].label,
    opened: (code) => code.flatMap((digit, d) => (digit ? [branchOf(d, digit)] : [])),
    loopCount: a.picked(0, 0).length,
    times,
    level,
    lossDomain: [low - (high - low) / 4, high],
    particles: range(data.settings.swarm_size),
  };
}
