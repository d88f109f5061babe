// Stage 2 and its outcome: Eqs. 19 and 20 group by group, the new feeder, and its score.
import { marker } from "../kit/chart.js";
import { legend } from "../kit/controls.js";
import { fmt, h, range } from "../kit/dom.js";
import { plain, signed, sum, symbol, track, value } from "./particle-parts.js";
import { listed, lossText } from "./particle-run.js";

const REASONS = [
  "has only just been opened, so there is no old switch to move. Any of its branches will do, and the velocity is kept for later.",
  "was already open, but neither best has it open, so neither can say where to go. It tries a branch at random.",
  "is open in both bests. Each pulls the switch towards its own, and a Lévy step is added.",
  "is open in the global best but not in the personal best. One pulls; the other's term becomes a random push.",
  "is open in the personal best but not in the global best. One pulls; the other's term becomes a random push.",
];

const trackHeading = () =>
  legend([
    { label: "old", icon: marker({ shape: "square", r: 4.5, hollow: true }) },
    { label: "new", icon: marker({ shape: "square", r: 4.5, color: "blue" }) },
    { label: symbol("p"), icon: marker({ shape: "triangle", r: 3, color: "orange" }) },
    { label: symbol("g"), icon: marker({ shape: "diamond", r: 2.6, color: "green" }) },
  ]);

/** A caption, with the equation's lines as a row of pips and the one that applies picked out. */
function lines(equation, count, line) {
  const pip = (k) =>
    k + 1 === line ? value(`line${equation}`, k + 1) : h("span", { "aria-hidden": "true" }, k + 1);
  return h("span", { class: "dc-lines" }, `Eq. ${equation}, line`, range(count).map(pip));
}

function velocityRows(one, { c1, c2, v_max: vMax }) {
  const old = { name: "old", key: "oldV", color: "grey", text: signed(one.oldV) };
  const result = { name: "velocity", key: "v", total: true, text: signed(one.v) };
  if (one.line <= 2) return [old, { ...result, working: "kept as it is" }];
  const pull = (name, key, tint, c, best) => ({
    name,
    key,
    color: tint,
    working: [
      symbol("r", "and"),
      best ? `(${plain(c)} × (${best} − ${one.x}))` : `(${vMax}), a push`,
    ],
    text: signed(one[key]),
  });
  const total = one.oldV + one.pullP + one.pullG + one.jump;
  const working = `round(${fmt(one.levy, 2)})`;
  return [
    old,
    pull("personal", "pullP", "orange", c1, one.p),
    pull("global", "pullG", "green", c2, one.g),
    { name: "Lévy", key: "jump", color: "purple", working, text: signed(one.jump) },
    { ...result, working: total !== one.v && `${signed(total)}, held to ±${vMax}` },
  ];
}

function positionRow(one, boundary) {
  const [length, raw] = [one.branches.length, one.x + one.v];
  const added = `${one.x} ${one.v < 0 ? "−" : "+"} ${Math.abs(one.v)}`;
  const brought = ` = ${fmt(raw)}, ${boundary === "wrap" ? "wrapped" : "clipped"} to 1…${length}`;
  const working = one.line <= 2 ? `any of 1…${length}` : added + (raw === one.newX ? "" : brought);
  return { name: "digit", key: "newX", color: "blue", working, text: String(one.newX) };
}

export function movePhase({ run, now, part }) {
  const open = now.groups.filter((group) => group.line);
  const one = open[part];
  const branch = run.branchLabel(run.branchOf(one.d, one.newX));
  const moved = now.to.code.map((digit, d) => (d <= one.d ? digit : 0));
  return {
    note: [
      `${one.name} ${REASONS[one.line - 1]} Digit ${one.newX} opens branch `,
      value("branch", branch),
      ".",
    ],
    heading: trackHeading(),
    cell: (group) => [
      track(run, group, { ...group, newX: moved[group.d] }),
      h(
        "span",
        { class: "dc-figure", "data-value": "line" },
        group.line ? `line ${group.line}` : "closed",
      ),
    ],
    current: one.d,
    dimmed: now.groups.filter((group) => !group.line).map(({ d }) => d),
    title: lines(19, 5, one.line),
    detail: [
      sum(velocityRows(one, run.settings)),
      h("div", { class: "dc-caption" }, lines(20, 3, Math.min(one.line, 3))),
      sum([positionRow(one, run.settings.boundary)]),
      one.line > 2 &&
        h("p", { class: "dc-hint" }, symbol("r", "and"), "(N) draws a whole number from 0 to N."),
    ],
    diagram: {
      code: moved,
      chosen: open.slice(part + 1).map(({ d }) => d),
      halo: [one.d],
      caption: "One switch opens in each picked group",
    },
  };
}

const newDigit = (group) => h("b", { class: "dc-figure", "data-value": "digit" }, group.newX);

export function feederPhase({ run, now }) {
  const [before, after] = [now.from, now.to].map((place) => run.opened(place.code));
  const only = (these, those) => these.filter((k) => !those.includes(k));
  const names = (branches) => branches.toSorted((a, b) => a - b).map(run.branchLabel);
  const [closing, opening] = [only(before, after), only(after, before)];
  const row = (name, key, branches) => ({ name, key, text: names(branches).join(" ") || "none" });
  return {
    note: opening.length
      ? `The new code is a new feeder: close ${listed(names(closing))}, and open ${listed(names(opening))}. It is radial without our having to check, because the roulette broke each loop once.`
      : "The update has brought the particle back to where it stood. It is scored again all the same, and that counts as an evaluation.",
    heading: trackHeading(),
    cell: (group) => [track(run, group, group), newDigit(group)],
    title: "From code to switches",
    detail: sum([
      { name: "old code", key: "oldCode", color: "grey", text: now.from.code.join(" ") },
      { name: "new code", key: "newCode", color: "blue", text: now.to.code.join(" ") },
      { ...row("close", "closing", closing), total: true },
      row("open", "opening", opening),
      { ...row("now open", "open", [...run.alwaysOpen, ...after]), total: true },
    ]),
    diagram: {
      code: now.to.code,
      changed: [...closing, ...opening],
      caption: "The new position, with the switches that changed shaded",
    },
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
  return `${reason}, which stays as it is. The particle stays here all the same, and its next move starts from here.${news}`;
}

export function scorePhase({ run, now }) {
  const { t, to, newP, newG } = now;
  const card = (name, key, tint, old, place, news) =>
    h(
      "div",
      { class: "dc-card", style: `border-color:var(--dc-${tint})` },
      h("span", {}, name),
      h(
        "span",
        { "data-value": `${key}News`, class: news && "dc-news" },
        news || (old && "unchanged"),
      ),
      h("span", {}, old && news && [h("s", {}, lossText(old)), " "], value(key, lossText(place))),
    );
  const unserved = run.unservedKw ? ` ${fmt(run.unservedKw)} kW is beyond reach and unserved.` : "";
  const lowest = to.collapsed ? "" : `Lowest voltage ${fmt(to.lowestPu, 4)} pu.`;
  return {
    note: verdict(now),
    heading: trackHeading(),
    bests: [newP.code, newG.code],
    cell: (group) => [
      track(run, group, { ...group, p: newP.code[group.d], g: newG.code[group.d] }),
      newDigit(group),
    ],
    title: "One power flow, two comparisons",
    detail: [
      card("New position", "loss", to.withinLimits ? "blue" : "red", null, to),
      card("Personal best", "personalBest", "orange", now.p, newP, newP.t === t && "new"),
      card(
        "Global best",
        "globalBest",
        "green",
        now.g,
        newG,
        newG.t === t && `new, by particle ${newG.i + 1}`,
      ),
      h("p", { class: "dc-hint", "data-value": "lowest" }, lowest + unserved),
    ],
    diagram: { code: to.code, caption: "The new position" },
  };
}
