// Before and after the move: where the particle stands, its new feeder, and its bests.
import { fmt, range } from "../kit/dom.js";
import { MARKS } from "../kit/marks.js";
import { hint, line, part, rows } from "./particle-parts.js";
import { listed, lossText } from "./particle-run.js";

const LANES = ["x", "p", "g"];
const TITLES = { x: "position x", p: "personal best p", g: "global best g" };

/** Codes on one scale of loss, a lane each. What one has replaced stays beside it, hollow. */
function losses(run, places, replaced = {}) {
  const text = (place) =>
    place.withinLimits ? fmt(place.lossKw, 2) : place.radial ? "outside limits" : "not radial";
  const paint = (pen) =>
    Object.entries(places).forEach(([name, place]) => {
      const [y, { color }, old] = [-LANES.indexOf(name), MARKS[name], replaced[name]];
      const at = [run.level(place), y];
      const write = (point, words, style) => {
        const far = point[0] > 0.9 * run.lossDomain[1];
        pen.text(point, words, { color, anchor: far ? "end" : "middle", term: name, ...style });
      };
      if (old) {
        const was = [run.level(old), y];
        pen.line([was, at], { color, width: 1.5, dash: "3 3" });
        pen.dots([was], { ...MARKS[name], hollow: true, term: name });
        write(was, `was ${text(old)}`, { dy: 14 });
      }
      pen.dots([at], { ...MARKS[name], key: name, term: name });
      write(at, text(place), { dy: -14, bold: true, key: `${name}:` });
    });
  const x = { label: "Loss (kW): lower is better", domain: run.lossDomain };
  const y = { domain: [-2.6, 0.5], ticks: LANES.map((name, lane) => [-lane, name]) };
  return { losses: (plot) => plot.draw(paint, { x, y }) };
}

function standings(places) {
  const row = ([name, place]) => ({
    name: TITLES[name],
    key: `${name}Loss`,
    color: MARKS[name].color,
    text: lossText(place),
  });
  return rows(Object.entries(places).map(row));
}

export function startSteps({ run, now }) {
  const { t, i, from, p, g, groups } = now;
  const longest = groups.filter(({ x }) => x).sort((a, b) => b.count - a.count)[0];
  const example = longest
    ? `${longest.name} is shaded, and its ${longest.x} opens its switch number ${longest.x}. `
    : "";
  const byRule = run.startByRule && t === run.start[0] && i === run.start[1] - 1;
  const rule =
    "Chosen from a real run by a rule: the first update with the most cases of Eq. 19, and if possible one that improves its personal best.";
  return [
    {
      note: `A particle is one way to set the feeder's switches. Its code x has a digit for each group of switches: 0 leaves them all closed. ${example}Press Next.`,
      title: "The particle's position",
      pictures: losses(run, { x: from }),
      working: [standings({ x: from }), byRule && hint(rule)],
      current: longest?.d,
      bests: null,
      diagram: { code: from.code, named: true, numbered: longest?.d },
    },
    {
      note: "It remembers two codes. Its personal best (pbest) p has the lowest loss that it has found itself, and the global best (gbest) g the lowest that any particle has found.",
      title: "What it remembers",
      pictures: losses(run, { x: from, p, g }),
      working: standings({ x: from, p, g }),
      diagram: { code: from.code, bests: [p, g], named: true },
    },
  ];
}

function finished(now) {
  const chosen = now.groups.filter(({ newX }) => newX).map(({ d }) => d);
  return { weighed: range(now.groups.length), chosen, placed: chosen };
}

export function feederSteps({ run, now }) {
  const { from, to, p, g } = now;
  const [before, after] = [from, to].map((place) => run.opened(place.code));
  const only = (these, those) => these.filter((k) => !those.includes(k)).sort((a, b) => a - b);
  const names = (some) =>
    some.length > 6
      ? `${some.length} branches`
      : `branch${some.length > 1 ? "es" : ""} ${listed(some.map(run.branchLabel))}`;
  const [closing, opening] = [only(before, after), only(after, before)];
  const unserved = run.unservedKw ? ` ${fmt(run.unservedKw)} kW is beyond reach and unserved.` : "";
  const operations = [
    closing.length > 0 && `close ${names(closing)}`,
    opening.length > 0 && `open ${names(opening)}`,
  ].filter(Boolean);
  const verdict = to.radial
    ? "It is radial, so nothing needs repair. One power flow gives the loss."
    : "It is not radial, so it ranks behind every configuration that is.";
  const step = {
    note: operations.length
      ? `The new code is a new configuration: ${operations.join(", and ")}. ${verdict}`
      : "The new code is the same as the old one. It is evaluated again, and that counts as an evaluation.",
    title: "One power flow",
    pictures: losses(run, { x: to, p, g }, { x: from }),
    working: [
      standings({ x: to }),
      hint(to.collapsed ? "" : `Lowest voltage ${fmt(to.lowestPu, 4)} pu.`, unserved),
    ],
    ...finished(now),
    diagram: { code: to.code, was: from.code },
    wideOnly: ["below"],
  };
  return [step];
}

function personalVerdict({ t, to, newP }) {
  if (newP.t === t)
    return "The new position beats the personal best, so the particle remembers it as its new p.";
  const reason = to.withinLimits
    ? "The new position is no better than the personal best"
    : "The new position breaks a constraint, and ranks behind the personal best";
  return `${reason}, so p stays as it is. The next move still starts from the new position.`;
}

function globalVerdict({ t, i, newG, beatsGlobal }) {
  const leader = `particle ${newG.i + 1}`;
  if (newG.t !== t) return "It does not beat the global best, so g stays as it is.";
  if (newG.i === i) return "It beats the global best too. It becomes the new g for all particles.";
  if (beatsGlobal)
    return `It beats the old global best too. But ${leader} did at least as well in this iteration, and its code becomes g.`;
  return `It does not beat the global best, but in this iteration ${leader} has done so.`;
}

export function scoreSteps({ run, now }) {
  const { t, to, p, g, newP, newG } = now;
  const replaced = { p: newP.t === t && p, g: newG.t === t && g };
  const comparison = (name, old, beaten) =>
    line("The comparison", [
      part("new x", "xLoss", lossText(to), { color: "blue", term: "x" }),
      beaten ? "beats" : "does not beat",
      part(`old ${name}`, "oldBest", lossText(old), { color: MARKS[name].color, term: name }),
    ]);
  const step = (bests, shown) => ({
    pictures: losses(run, { x: to, p: bests[0], g: bests[1] }, shown),
    working: standings({ p: bests[0], g: bests[1] }),
    ...finished(now),
    bests,
    diagram: { code: to.code, bests, named: true },
    wideOnly: ["map"],
  });
  const onward = t < run.settings.iterations ? ", and Next begins this particle's next update" : "";
  return [
    {
      ...step([newP, g], { p: replaced.p }),
      note: personalVerdict(now),
      title: "Is it this particle's best?",
      equation: comparison("p", p, newP.t === t),
    },
    {
      ...step([newP, newG], replaced),
      note: `${globalVerdict(now)} That was one whole update${onward}.`,
      title: "Is it the swarm's best?",
      equation: comparison("g", g, now.beatsGlobal),
    },
  ];
}
