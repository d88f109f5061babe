// Before and after the move: where the particle stands, its new feeder, and its bests.
import { fmt } from "../kit/dom.js";
import { MARKS } from "../kit/marks.js";
import { hint, sum } from "./particle-parts.js";
import { listed, lossText } from "./particle-run.js";

/** x, p and g on one scale of loss, a lane each. */
function losses(run, places) {
  const paint = (pen) =>
    Object.entries(places).forEach(([name, place], lane) => {
      const at = [run.level(place), -lane];
      const off = at[0] === run.lossDomain[1];
      const text = place.withinLimits
        ? `${fmt(place.lossKw, 2)}${off ? " →" : ""}`
        : "outside limits";
      const side = at[0] > 0.8 * run.lossDomain[1] ? { anchor: "end", dx: -12 } : { dx: 12 };
      pen.dots([at], { ...MARKS[name], key: name });
      pen.text(at, text, { anchor: "start", color: MARKS[name].color, key: `${name}:`, ...side });
    });
  return ["losses", (plot) => plot.draw(paint)];
}

function standings({ x, p, g }, news = {}) {
  const row = (name, key, mark, place) => ({
    name,
    key,
    color: MARKS[mark].color,
    working: news[mark],
    text: lossText(place),
  });
  return sum([
    row("position x", "loss", "x", x),
    row("personal best p", "personalBest", "p", p),
    row("global best g", "globalBest", "g", g),
  ]);
}

export function startPhase({ run, now }) {
  const { i, from, p, g } = now;
  const places = { x: from, p, g };
  return {
    note: `Particle ${i + 1} is a feeder: each digit of its code x that is not 0 opens one switch. The diamonds mark the switches of its personal best, and the triangles those of the global best. Press Next.`,
    title: "Where the particle stands",
    picture: losses(run, places),
    working: standings(places),
    diagram: { code: from.code, bests: [p, g], named: true },
  };
}

const finished = (now) => ({
  weighed: true,
  chosen: now.picks.map((spin) => spin.picked),
  placed: now.groups.length,
});

export function feederPhase({ run, now }) {
  const { from, to, p, g } = now;
  const [before, after] = [from, to].map((place) => run.opened(place.code));
  const only = (these, those) => these.filter((k) => !those.includes(k)).sort((a, b) => a - b);
  const names = (some) =>
    some.length > 6 ? `${some.length} switches` : listed(some.map(run.branchLabel));
  const [closing, opening] = [only(before, after), only(after, before)];
  const code = (name, key, place) => ({ name, key, text: place.code.join(" ") });
  const unserved = run.unservedKw ? ` ${fmt(run.unservedKw)} kW is beyond reach and unserved.` : "";
  return {
    note: opening.length
      ? `The new code is a new feeder: close ${names(closing)}, and open ${names(opening)}. It is radial without our having to check, because the roulette broke each loop once. One power flow gives its loss.`
      : "The update has brought the particle back to where it stood. It is scored again all the same, and that counts as an evaluation.",
    title: "One power flow",
    picture: losses(run, { x: to, p, g }),
    working: [
      sum([
        { ...code("old code", "oldCode", from), color: "grey" },
        { ...code("new code", "newCode", to), color: "blue" },
        { name: "loss", key: "loss", total: true, text: lossText(to) },
      ]),
      hint(to.collapsed ? "" : `Lowest voltage ${fmt(to.lowestPu, 4)} pu.`, unserved),
    ],
    ...finished(now),
    diagram: { code: to.code, bests: [p, g] },
  };
}

function verdict({ t, i, to, newP, newG, beatsGlobal }) {
  const [own, anyone] = [newP.t === t, newG.t === t];
  const leader = `particle ${newG.i + 1}`;
  if (anyone && newG.i === i)
    return "No particle has ever done better. This is the new personal best and the new global best, and from now on it pulls the whole swarm.";
  if (beatsGlobal)
    return `A new personal best, which beats the old global best too. But ${leader} did at least as well in this iteration, and takes the lead.`;
  const news = anyone ? ` Meanwhile ${leader} has found a new global best.` : "";
  if (own) return `A new personal best, though it does not beat the global best.${news}`;
  const reason = to.withinLimits
    ? "No better than the personal best"
    : "This position breaks the limits, and ranks behind the personal best";
  return `${reason}, which stays as it is. The next move starts from here all the same.${news}`;
}

export function scorePhase({ run, now }) {
  const { t, to, newP, newG } = now;
  const places = { x: to, p: newP, g: newG };
  return {
    note: verdict(now),
    title: "Is it worth remembering?",
    picture: losses(run, places),
    working: standings(places, { p: newP.t === t && "new", g: newG.t === t && "new" }),
    ...finished(now),
    bests: [newP, newG],
    diagram: { code: to.code, bests: [newP, newG] },
  };
}
