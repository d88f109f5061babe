// Stage 2: Eqs. 19 and 20 in each group that stage 1 opened, a term at a time.
import { fmt, h, range, signed } from "../kit/dom.js";
import { MARKS } from "../kit/marks.js";
import { paced } from "../kit/motion.js";
import { CASES, guesses, mantegnaStep, outcomes, reaches } from "../kit/rules.js";
import { equals, stepDigits, stepText } from "../kit/sums.js";
import { redirected } from "./particle-follows.js";
import { added, bracketed, line, part, plain, sumOf, value } from "./particle-parts.js";
import { departs, recorded, recordedCode, recordedMove } from "./particle-recorded.js";
import { codeSoFar } from "./particle-roulette.js";

const MOST_SLICES = 100; // of a strip; any more would be too thin to see
const REASONS = [
  "was closed until now (x = 0), so there is no old switch to move.",
  "was already open, but is closed in both bests (p = g = 0), so neither can guide it.",
  "is open in both bests, so both guide its switch.",
  "is closed in the personal best (p = 0), so only g guides its switch.",
  "is closed in the global best (g = 0), so only p guides its switch.",
];

/** The term for one best: cognitive or social, or the random term if it has the group closed. */
function pull(one, settings, k) {
  const [best, key, c, title, name, draw] = [
    ["p", "pullP", "c₁", "personal best", "cognitive", one.drawP],
    ["g", "pullG", "c₂", "global best", "social", one.drawG],
  ][k];
  const reach = reaches(one, settings)[k];
  const symbol = one[best] ? name : "random";
  const term = { key, symbol, amount: one[key], reach, draw, color: MARKS[best].color };
  if (one.follows?.[key] === false)
    return {
      ...term,
      note: `${departs(`the ${symbol} term`, "Eq. 19")} It was ${signed(one[key])}.`,
    };
  const picks = `a whole number from 0 to ${fmt(Math.trunc(reach))} at random. The draw, ${fmt(draw, 3)}, gives ${signed(one[key])}.`;
  if (!one[best])
    return {
      ...term,
      rule: ["rand(v", h("sub", {}, "max"), ")"],
      numbers: `rand(${reach})`,
      dash: "4 3",
      note: `The ${title} has no open switch here, so a random term replaces the ${name} term: rand picks ${picks}`,
    };
  const product = `${plain(settings[`c${k + 1}`])} × (${one[best]} − ${one.x})`;
  return {
    ...term,
    rule: `rand(${c} × (${best} − x))`,
    numbers: `rand(${product})`,
    note: reach
      ? `The ${title} is at position ${one[best]}, and the ${name} term pulls x towards it. ${product} = ${plain(reach)}, so rand picks ${picks}`
      : `The ${title} is at position ${one[best]}. ${product} = 0, and rand(0) is always 0, so the ${name} term is 0.`,
  };
}

/** The four terms of Eq. 19. */
export function moveTermsOf(one, settings) {
  const rounded = `round(${stepText(settings.levy_scale * one.levy)})`;
  const jump = { key: "jump", amount: one.jump, numbers: one.follows?.jump !== false && rounded };
  return [
    { key: "oldV", symbol: "old v", amount: one.oldV, color: "blue" },
    pull(one, settings, 0),
    pull(one, settings, 1),
    { ...jump, symbol: "Lévy", color: "purple" },
  ];
}

export function moveEquation(terms, shown) {
  const sum = part("sum", "sum", fmt(sumOf(terms)), { known: shown > 4, current: shown === 5 });
  return line("Eq. 19", [...added(terms, shown, 0), "=", sum]);
}

/** The terms as arrows from the old position, and then the new velocity. */
export function moveArrows(one, terms) {
  let tip = one.x;
  const chain = terms.map(({ key, symbol, numbers, amount, color, dash }, row) => ({
    ...{ row, color, dash, term: key, from: tip, to: (tip += amount) },
    text: `${symbol}${numbers ? `: ${numbers}` : ""} = ${signed(amount)}`,
  }));
  const text = `new v = ${signed(one.v)}`;
  return [...chain, { from: one.x, to: one.x + one.v, color: "ink", row: 4, term: "v", text }];
}

/** The group's positions with x, p and g. The last arrow grows from its tail. */
export function paintPlaces(row, one, { arrows = [], picked = null, allowed = [] }) {
  const [x, p, g] = [one.x, one.p, one.g].map((digit) => digit || null);
  const unborn = arrows.map((arrow, k) => (arrows[k + 1] ? arrow : { ...arrow, to: arrow.from }));
  const state = { count: one.count, x, p, g, picked, allowed };
  paced({ ms: 0 }, () => row.update({ ...state, arrows: unborn }));
  row.update({ arrows });
}

/** Equally likely choices on a strip, and the draw that picks one. */
function lots(choices, draw, chosen) {
  const [weights, names] = [choices.map(() => 1), choices.map((choice) => fmt(choice))];
  return (strip) => strip.update({ weights, names, draw, picked: choices.indexOf(chosen) });
}

function pullStep({ key, note, rule, numbers, reach, draw, amount, color }) {
  if (!rule) return { note, working: recorded({ draw: ["draw", draw] }) };
  return {
    note,
    working: line("This term", [
      part(rule, "working", numbers, { color, term: key }),
      "=",
      { symbol: `rand(${plain(reach)})`, value: fmt(amount), color, term: key },
    ]),
    strip: Math.abs(reach) < MOST_SLICES && lots(outcomes(reach), draw, amount),
  };
}

function levyStep({ levyU, levyV, levy, jump, follows }, settings) {
  const { levy_index: index, levy_scale: scale } = settings;
  if (!follows.jump)
    return {
      note: `${departs("the last term", "Eq. 19's rounded Lévy step")} It was ${signed(jump)}.`,
      working: recorded({ levy: ["step", levy] }),
    };
  const style = { color: "purple", term: "jump" };
  const ratio = (u, v, power) => [`${u} / |${v}|`, h("sup", {}, `1/${power}`)];
  const scaled =
    scale === 1 ? "" : ` times α = ${plain(scale)}, is about ${stepText(scale * levy)}, which`;
  const size = `This one, ${stepText(levy)},${scaled} rounds to ${signed(jump)}.`;
  const rounding = [
    part("step", "levy", stepText(levy), style),
    "→",
    { symbol: scale === 1 ? "rounded" : "× α, rounded", value: fmt(jump), ...style },
  ];
  if (!follows.levy)
    return {
      note: `${departs("the step", "Eq. 16")} The recorded step is shown. ${size}`,
      working: line("The recorded step", rounding),
    };
  return {
    note: `The last term is a Lévy step, made from two Gaussian draws, U and V. It is usually short, but long when V is near 0. ${size}`,
    working: line("Eq. 16", [
      part(ratio("U", "V", "λ"), "working", ratio(fmt(levyU, 3), fmt(levyV, 4), index), style),
      equals(mantegnaStep(levyU, levyV, index), levy, stepDigits(levy)),
      ...rounding,
    ]),
  };
}

function limitStep(one, sum, vMax) {
  const opening = `The four terms add up to ${signed(sum)}.`;
  if (!one.follows.limit)
    return {
      note: `${opening} ${departs("the new velocity", "Eq. 19, which limits that sum")}`,
      working: recorded({ v: ["recorded new v", one.v] }),
    };
  const verdict =
    sum === one.v
      ? `That is within the limit of ±${vMax}, so it is the new velocity.`
      : `That is outside the limit of ±${vMax}, so the new velocity is ${signed(one.v)}.`;
  return {
    note: `${opening} ${verdict}`,
    working: line("The velocity limit", [
      { symbol: "sum", value: fmt(sum) },
      "→",
      part(`new v, within ±${vMax}`, "v", fmt(one.v), { term: "v" }),
    ]),
  };
}

function landingStep(one, velocityArrow, { boundary }) {
  const aim = one.x + one.v;
  const arrows = [{ ...velocityArrow, row: 0 }];
  const pictures = { landing: (row) => paintPlaces(row, one, { arrows, picked: one.newX }) };
  if (!one.follows.landing)
    return {
      note: `${departs("the new position", "Eq. 20")} The switch goes from position ${one.x} to ${one.newX}.`,
      working: recorded({ v: ["new v", one.v], newX: ["recorded new x", one.newX] }),
      pictures,
    };
  const brought = boundary === "wrap" ? "wrapped" : "clipped";
  const place = part(aim === one.newX ? "new x" : brought, "newX", one.newX, { color: "blue" });
  const story =
    aim === one.newX
      ? `The switch moves by its new velocity, from position ${one.x} to position ${aim}.`
      : `The new velocity would move the switch from position ${one.x} to ${fmt(aim)}, outside the group. It is ${brought} to position ${one.newX}.`;
  return {
    note: one.v ? story : `The new velocity is 0, so the switch stays at position ${one.x}.`,
    equation: line("Eq. 20", [
      { symbol: "x", value: one.x, color: "blue" },
      "+",
      { symbol: "new v", value: bracketed(one.v), term: "v" },
      "=",
      ...(aim === one.newX ? [] : [{ symbol: "new x", value: fmt(aim) }, "→"]),
      place,
    ]),
    pictures,
  };
}

function guidedSteps(one, settings) {
  const terms = moveTermsOf(one, settings);
  const arrows = moveArrows(one, terms);
  const opening = `${one.name} ${REASONS[one.case - 1]} The switch, at position ${one.x}, has its own velocity, counted in positions. The first term is the old velocity, ${signed(one.oldV)}.`;
  const steps = [
    { note: opening },
    pullStep(terms[1]),
    pullStep(terms[2]),
    levyStep(one, settings),
    limitStep(one, sumOf(terms), settings.v_max),
  ].map(({ strip, ...step }, k) => ({
    ...step,
    equation: moveEquation(terms, k + 1),
    pictures: {
      move: (row) => paintPlaces(row, one, { arrows: arrows.slice(0, k + 1) }),
      ...(strip && { strip }),
    },
    wideOnly: ["map", "below"],
  }));
  return [...steps, landingStep(one, arrows[4], settings)];
}

function guessSteps(one) {
  const allowed = range(one.count).map((k) => k + 1);
  const step = (note, picked) => ({
    note,
    equation: line("Eq. 20", [
      { symbol: "any position", value: `1 to ${one.count}` },
      "→",
      part("new x", "newX", picked, { known: picked !== null, color: "blue" }),
    ]),
    pictures: {
      landing: (row) => paintPlaces(row, one, { allowed, picked }),
      strip: lots(allowed, picked && one.drawPlace, picked),
    },
  });
  return [
    step(
      `${one.name} ${REASONS[one.case - 1]} It takes a random position, and all are equally likely.`,
      null,
    ),
    step(
      `The draw, ${fmt(one.drawPlace, 3)}, picks position ${one.newX}. The group's velocity was not used, and is kept for later.`,
      one.newX,
    ),
  ];
}

export function moveSteps({ run, now }) {
  const { chosen } = now;
  if (!chosen.length || redirected(now, run.scouts)) return [recordedCode(now, run.scouts)];
  return chosen.flatMap((d, k) => {
    const one = now.groups[d];
    const byCase = guesses(one) ? guessSteps : guidedSteps;
    const steps = one.follows.case ? byCase(one, run.settings) : [recordedMove(one)];
    return steps.map((step) => {
      const landed = step === steps.at(-1);
      const placed = chosen.slice(0, landed ? k + 1 : k);
      const moved = landed && one.x > 0 && one.x !== one.newX;
      return {
        title: [
          `Eq. ${landed || guesses(one) ? 20 : 19}: where in ${one.name}? `,
          value("case", CASES[one.case - 1], "blue"),
        ],
        current: d,
        weighed: range(now.groups.length),
        chosen,
        placed,
        diagram: {
          code: codeSoFar(now.groups, chosen, placed),
          was: moved ? now.from.code.map((digit, other) => (other === d ? digit : 0)) : null,
          bests: [now.p, now.g],
          named: true,
          numbered: d,
          moving: d,
        },
        wideOnly: ["below"],
        ...step,
      };
    });
  });
}
