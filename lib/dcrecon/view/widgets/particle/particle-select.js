// Stage 1 in three phases. Each phase gives a note, a ledger column, a detail and a feeder state.
import { chart } from "../kit/chart.js";
import { fmt, h, range } from "../kit/dom.js";
import { arrows, bar, lane, plain, signed, sum, symbol, value, wheel } from "./particle-parts.js";
import { cutOff, groupName, listed } from "./particle-run.js";

const figure = (key, text) => h("span", { class: "dc-figure", "data-value": key }, text);

export function velocityPhase({ run, now, focus }) {
  const { omega, c1, c2, v_max: vMax } = run.settings;
  const one = now.groups[focus];
  const [x, p, g] = [one.x, one.p, one.g].map(Math.sign);
  const pull = (name, key, tint, c, r, best) => ({
    name,
    key,
    color: tint,
    working: `${plain(c)} × ${fmt(r, 2)} × (${best} − ${x})`,
    text: signed(one[key], 2),
  });
  const total = one.inertia + one.personal + one.social;
  const state = (open) => (open ? "open" : "closed");
  return {
    note: `Each group has a velocity: how much it wants to be open. ${one.name} is ${state(x)} now, ${state(p)} in the personal best and ${state(g)} in the global best, so ${["neither pulls", "one of them pulls", "both pull"][(p !== x) + (g !== x)]}.`,
    heading: [
      h(
        "span",
        { class: "dc-axis" },
        [`−${vMax} close`, "0", `open +${vMax}`].map((text) => h("span", {}, text)),
      ),
      h("span", { class: "dc-figure" }, symbol("v")),
    ],
    cell: (group) => [arrows(group, vMax), figure("velocity", signed(group.binaryV, 2))],
    title: `Eq. 10 for ${one.name}`,
    detail: [
      h(
        "p",
        { class: "dc-equation" },
        [symbol("v"), " ← ", symbol("ω"), symbol("v"), " + ", symbol("c", "1"), symbol("r", "1")],
        ["(", symbol("p"), " − ", symbol("x"), ") + ", symbol("c", "2"), symbol("r", "2")],
        ["(", symbol("g"), " − ", symbol("x"), ")"],
      ),
      sum([
        {
          name: "inertia",
          key: "inertia",
          color: "grey",
          working: `${plain(omega)} × ${fmt(one.oldBinaryV, 2)}`,
          text: signed(one.inertia, 2),
        },
        pull("personal", "personal", "orange", c1, one.r1, p),
        pull("global", "social", "green", c2, one.r2, g),
        {
          name: "velocity",
          key: "binaryV",
          total: true,
          working: Math.abs(total) > vMax + 0.011 && `${signed(total, 2)}, held to ±${vMax}`,
          text: signed(one.binaryV, 2),
        },
      ]),
      h(
        "p",
        { class: "dc-hint" },
        "Here any digit above 0 counts as 1, for open. The arrows are these three terms, top to bottom. Choose a group to see its sum.",
      ),
    ],
    diagram: { code: now.from.code, halo: [focus], caption: "Where the particle stands" },
  };
}

export function sigmoidPhase({ run, now, focus }) {
  const vMax = run.settings.v_max;
  const one = now.groups[focus];
  const plot = chart({
    label: "The sigmoid, with each group's velocity and weight",
    height: 176,
    x: { label: "Velocity", domain: [-vMax, vMax], integer: true },
    y: { domain: [0, 1], ticks: [0, 0.5, 1].map((w) => [w, String(w)]) },
  });
  plot.draw((pen) => {
    const at = [one.binaryV, one.weight];
    const curve = range(61).map((k) => vMax * (k / 30 - 1));
    pen.line(
      curve.map((v) => [v, 1 / (1 + Math.exp(-v))]),
      { color: "grey", width: 1.5 },
    );
    pen.line([[at[0], 0], at, [-vMax, at[1]]], { color: "blue", dash: "3 3", width: 1.2 });
    pen.dots(
      now.groups.map((group) => [group.binaryV, group.weight]),
      { hollow: true, r: 3 },
    );
    pen.dots([at], { color: "blue", r: 4 });
    const toLeft = at[0] > 0.8 * vMax;
    const side = {
      anchor: toLeft ? "end" : "start",
      dx: toLeft ? -5 : 5,
      dy: at[0] > 0 ? 16 : -20,
    };
    pen.text(at, one.name, { color: "blue", bold: true, ...side });
  });
  return {
    note: "The sigmoid turns each velocity into a weight between 0 and 1. No weight is ever zero, so even an unwanted group keeps a small chance of opening.",
    heading: [h("span", { class: "dc-figure" }, symbol("v")), "weight"],
    cell: (group) => [
      figure("velocity", signed(group.binaryV, 2)),
      lane(bar(0, 1, "surface"), bar(0, group.weight, "blue")),
      figure("weight", fmt(group.weight, 2)),
    ],
    title: `Eq. 11 for ${one.name}`,
    detail: [
      h(
        "p",
        { class: "dc-equation" },
        ["1 / (1 + ", symbol("e"), h("sup", {}, fmt(-one.binaryV, 2)), ") = "],
        value("sigmoid", fmt(one.weight, 2)),
      ),
      plot.el,
    ],
    diagram: { code: now.from.code, halo: [focus], caption: "Where the particle stands" },
  };
}

export function roulettePhase({ run, now, part }) {
  const { picked, draw, allowed } = now.picks[part];
  const earlier = now.picks.slice(0, part).map((pick) => pick.picked);
  const inPlay = now.groups.filter(({ d }) => allowed[d]);
  const total = inPlay.reduce((weights, group) => weights + group.weight, 0);
  const share = (d) => (total ? now.groups[d].weight / total : 1 / inPlay.length);
  const percent = (d) => `${fmt(100 * share(d), 1)} %`;
  const widest = Math.max(...inPlay.map(({ d }) => share(d)));
  const forbidden = now.groups.map(({ d }) => d).filter((d) => !allowed[d] && !earlier.includes(d));
  const why = (d) => {
    const buses = cutOff(run, earlier, d);
    const some = buses.length > 4 ? [...buses.slice(0, 3), `${buses.length - 3} more`] : buses;
    return `✕ would split off ${buses.length > 1 ? "buses" : "bus"} ${some.join(", ")}`;
  };
  const names =
    forbidden.length > 6 ? `${forbidden.length} groups` : listed(forbidden.map(groupName));
  const rule = forbidden.length
    ? `${names} ${forbidden.length > 1 ? "lie" : "lies"} on no loop any more and must stay closed.`
    : `Every ${part ? "remaining " : ""}group lies on a loop, so any may open.`;
  const left = run.loopCount - part - 1;
  const rest = left ? `${left} ${left > 1 ? "loops are" : "loop is"} left` : "No loop is left";
  const words = (text, kind) => h("span", { class: kind, "data-value": "why", title: text }, text);
  return {
    note: `${rule} The draw lands on ${groupName(picked)}, which had a ${percent(picked)} chance. ${rest}.`,
    heading: "share of the wheel",
    cell: ({ d }) => {
      if (earlier.includes(d))
        return words(`✓ opened by pick ${earlier.indexOf(d) + 1}`, "dc-done");
      if (!allowed[d]) return words(why(d), "dc-why");
      const drawn = bar(0, share(d) / widest, d === picked ? "blue" : "border");
      return [lane(drawn), figure("share", percent(d))];
    },
    current: picked,
    dimmed: forbidden,
    title: `Algorithm 1, pick ${part + 1} of ${run.loopCount}`,
    detail: wheel(
      inPlay.map((group) => ({ ...group, share: share(group.d) })),
      picked,
      draw,
    ),
    diagram: {
      code: [],
      chosen: [...earlier, picked],
      halo: [picked],
      faded: forbidden,
      caption: "Groups picked so far are thick; forbidden ones are faint",
    },
  };
}
