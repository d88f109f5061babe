// The steps that are chosen rather than drawn: the opening tour, and the reader's own cases.
import { h } from "../kit/dom.js";
import { fine } from "../kit/mantegna-draws.js";
import { clamp, landing } from "../kit/rules.js";
import { stepText } from "../kit/sums.js";
import { drawsFor, levyMove } from "./levy-rules.js";
import { DRAWN, LANDED, LIMITED, ROUNDED, outcome, sumText } from "./levy-story.js";

/** A frame { number, move, stage } for each press. Each example starts where the last one ended. */
export function tour(from, { index }, rules) {
  const examples = [
    { step: -2.4, divisor: 0.25, stages: [DRAWN, ROUNDED, LANDED] },
    { step: 0.4, divisor: 1, stages: [DRAWN, LANDED] },
    { step: rules.vMax + 2.75, divisor: 0.04, stages: [DRAWN, LIMITED, LANDED] },
    { step: 3.2, divisor: 0.16, stages: [DRAWN, LIMITED, LANDED] },
  ];
  return examples.flatMap(({ step, divisor, stages }, i) => {
    const move = levyMove({ ...drawsFor(step, divisor, index), from }, index, rules);
    from = move.to;
    return stages.map((stage) => ({ number: i + 1, move, stage }));
  });
}

/** Case `number`, from 0. Any three in a row have a short step, a long one and one past an end. */
export function freshMove(number, { uniform }, { index, sigma }, rules) {
  const whole = (low, high) => low + Math.floor(uniform() * (high - low + 1));
  const sign = () => (uniform() < 0.5 ? -1 : 1);
  const { count, vMax } = rules;
  const [jump, room] = [
    [whole(0, 3), whole(3, count)],
    [vMax + whole(1, 5), whole(vMax, count)],
    [whole(3, vMax + 2), whole(1, 2)],
  ][number % 3];
  const way = sign();
  const from = clamp(way > 0 ? count - room : 1 + room, 1, count);
  // Well clear of a half, so that rough arithmetic still rounds the right way.
  const length = Math.abs(jump + sign() * (0.15 + 0.2 * uniform()));
  const divisor = Math.min(1.2, (sigma * (0.5 + uniform())) / length);
  const { u, v } = drawsFor(way * length, divisor, index);
  return levyMove({ u, v: sign() * v, from }, index, rules);
}

/** The move as a task for yourTurn(). */
export function task(move, rules) {
  const { u, v, divisor, step, jump, velocity, from, asked, to } = move;
  const { count, vMax, wrap } = rules;
  const ends = `The group has positions 1 to ${count}.`;
  const fields = [
    {
      label: "Step",
      answer: step,
      tolerance: 0.05 + 0.01 * Math.abs(step),
      slips: [
        [-step, "The step takes its sign from U alone, since |V| is never negative."],
        [u * divisor, "You multiplied. Divide U by the power of |V|."],
        [u / v, "You divided by V itself. Divide by its power, which the equation gives."],
        [u / Math.abs(v), "You divided by |V| itself. Use its power, which the equation gives."],
        [jump, "That is already rounded. Give the step to one decimal."],
      ],
      hint: "Divide U by the power of |V|, which the equation gives. One decimal is enough.",
    },
    {
      label: "Rounded",
      answer: jump,
      slips: [
        [velocity, "That is after the limit. Only round the step here, however long."],
        [Math.trunc(step), "You dropped the decimals. Round to the nearest whole number."],
        [-jump, "Rounding keeps the step’s sign."],
      ],
      hint: `Round ${stepText(step)} to the nearest whole number.`,
    },
    {
      label: "Velocity",
      answer: velocity,
      slips: [
        [jump, `You left out the limit. No velocity may exceed ±${vMax}.`],
        [-velocity, "The limit keeps the step’s sign."],
        [to - from, "The group’s end changes the position, not the velocity."],
      ],
      hint: `The velocity is the rounded step, limited to ±${vMax}.`,
    },
    {
      label: "Position",
      answer: to,
      slips: [
        [asked, `${ends} ${wrap ? "Continue from the other end." : "Stop at its end."}`],
        [
          landing(asked, { count, wrap: !wrap }),
          wrap ? "You stopped at the end. Here we wrap." : "You wrapped round. We stop at the end.",
        ],
        [landing(from + jump, rules), "You moved by the step. Move by the velocity."],
        [landing(from - velocity, rules), "A positive velocity raises the position."],
      ],
      hint: `Add the velocity to the position: ${sumText(from, velocity)}. ${ends}`,
    },
  ];
  const stated = (name, value) => h("b", { "data-value": name }, `${name} = ${fine(value)}`);
  const given = [
    ["The switch is at position ", stated("x", from), ". "],
    ["The draws are ", stated("U", u), " and ", stated("V", v), ". "],
    "Find the step, to one decimal, and then follow rows 1 to 3.",
  ];
  return { given, fields, solved: outcome(move, rules) };
}
