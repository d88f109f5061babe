// Stage 2: Eqs. 19 and 20 in one of the groups that the roulette picked.
import { CASES } from "../hybrid_move/hybrid-rules.js";
import { fmt, range } from "../kit/dom.js";
import { MARKS } from "../kit/marks.js";
import { paced } from "../kit/motion.js";
import { plain, signed, sum, value } from "./particle-parts.js";

const REASONS = [
  "was closed until now, so there is no old switch to move. It guesses, and keeps its velocity for later.",
  "was already open, but neither best has it open, so neither can say where to go. It guesses.",
  "is open in both bests. Each pulls the switch towards its own, and a Lévy jump is added.",
  "is open in the global best alone, which pulls. A random push stands in for the personal best.",
  "is open in the personal best alone, which pulls. A random push stands in for the global best.",
];

/** The four terms of Eq. 19, as { key, color, text }. */
function terms(one, { c1, c2, v_max: vMax }) {
  const pull = (name, key, c) => ({
    key,
    color: one[name] ? MARKS[name].color : "grey",
    dash: !one[name] && "4 3",
    text: one[name]
      ? `pull of ${name}: rand(${plain(c * (one[name] - one.x))})`
      : `push: rand(${vMax})`,
  });
  return [
    { key: "oldV", color: "blue", text: "old velocity" },
    pull("p", "pullP", c1),
    pull("g", "pullG", c2),
    { key: "jump", color: "purple", text: `Lévy: round(${fmt(one.levy, 2)})` },
  ];
}

/** The terms tip to tail from the old place, and then the move that comes of them. */
function arrows(one, parts) {
  let tip = one.x;
  const chain = parts.map(({ key, text, ...style }, row) => ({
    ...style,
    row,
    from: tip,
    to: (tip += one[key]),
    text: `${text} = ${signed(one[key])}`,
  }));
  const text = `new velocity = ${signed(one.v)}`;
  return [...chain, { from: one.x, to: one.x + one.v, color: "ink", row: 4, text }];
}

function working(one, parts, { v_max: vMax, boundary }) {
  const [count, aim] = [one.branches.length, one.x + one.v];
  const velocity = { name: "Eq. 19", key: "v", text: signed(one.v) };
  const position = { name: "Eq. 20", key: "newX", color: "blue", text: one.newX };
  if (!parts.length)
    return sum([
      { ...velocity, working: "the velocity is kept" },
      { ...position, working: `any place from 1 to ${count}` },
    ]);
  const total = parts.reduce((all, { key }) => all + one[key], 0);
  const added = parts.map(({ key, color }) => [
    value(key, one[key] ? signed(one[key]) : "+0", color),
    " ",
  ]);
  const moved = `${one.x} ${one.v < 0 ? "−" : "+"} ${Math.abs(one.v)}`;
  const brought = ` = ${fmt(aim)}, ${boundary === "wrap" ? "wrapped" : "clipped"}`;
  return sum([
    { ...velocity, working: [added, total !== one.v && `= ${signed(total)}, held to ±${vMax}`] },
    { ...position, working: moved + (aim === one.newX ? "" : brought) },
  ]);
}

export function movePhase({ run, now, part }) {
  const open = now.groups.filter((group) => group.case);
  const one = open[part];
  const parts = one.case > 2 ? terms(one, run.settings) : [];
  const count = one.branches.length;
  const chosen = open.map(({ d }) => d);

  function paint(row) {
    const [x, p, g] = [one.x, one.p, one.g].map((digit) => digit || null);
    const grown = parts.length ? arrows(one, parts) : [];
    const roomy = row.el.clientWidth > 23 * (count + (parts.length ? 2 * run.settings.v_max : 0));
    const branches = roomy ? one.branches.map(run.branchLabel) : null;
    const start = { count, x, p, g, picked: one.newX, branches };
    const allowed = parts.length ? [] : range(count).map((k) => k + 1);
    const unborn = grown.map((arrow) => ({ ...arrow, from: one.x, to: one.x }));
    paced({ ms: 0 }, () => row.update({ ...start, allowed, arrows: unborn }));
    row.update({ arrows: grown });
  }

  return {
    note: [
      `${one.name} ${REASONS[one.case - 1]} The switch lands on place ${one.newX}, which is branch `,
      value("branch", run.branchLabel(run.branchOf(one.d, one.newX))),
      ".",
    ],
    title: [`The move in ${one.name}: `, value("case", CASES[one.case - 1], "blue")],
    picture: [parts.length ? "move" : "guess", paint],
    working: working(one, parts, run.settings),
    current: one.d,
    weighed: true,
    chosen,
    placed: one.d + 1,
    diagram: {
      code: now.groups.map(({ d, x, newX }) => (d <= one.d ? newX : newX && x)),
      bests: [now.p, now.g],
      chosen,
      moving: one.d,
    },
  };
}
