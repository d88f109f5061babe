// A Lévy move in words, and as an equation with its numbers. Its stages are the rows of the gates.
import { fmt, h } from "../kit/dom.js";
import { asFine, decimals, fine } from "../kit/mantegna-draws.js";
import { asShown, equals, isHalf, stepDigits, stepText } from "../kit/sums.js";

const [UNSOLVED, DRAWN, ROUNDED, LIMITED, LANDED] = [-1, 0, 1, 2, 3];
export { UNSOLVED, DRAWN, ROUNDED, LIMITED, LANDED };

export const sumText = (a, b) => `${fmt(a)} ${b < 0 ? "−" : "+"} ${fmt(Math.abs(b))}`;

/** A few words for the last gate that cut the step. */
export function fate({ jump, velocity, asked, to }, { wrap }) {
  if (!jump) return "a step that rounds to 0";
  if (asked !== to) return wrap ? "a step that wraps round" : "a step that is clipped at the end";
  return jump === velocity ? "a step that moves the switch" : "a step that is limited";
}

/** What the gates did, in a sentence or two. */
export function outcome({ step, jump, velocity, from, asked, to }, { vMax, wrap }) {
  if (!jump) return `${stepText(step)} rounds to 0, so the switch stays at position ${from}.`;
  const speed =
    jump === velocity
      ? `A step of ${fmt(jump)} is within ±${vMax}.`
      : `A step of ${fmt(jump)} is cut to ${fmt(velocity)}.`;
  if (asked === to) return `${speed} The switch moves from position ${from} to ${to}.`;
  const ending = wrap ? "wraps round to" : "stops at";
  return `${speed} There is no position ${fmt(asked)}, so the switch ${ending} ${to}.`;
}

export function explain(move, stage, rules) {
  const { v, step, jump, velocity, from, asked } = move;
  if (stage === DRAWN) {
    const cause =
      Math.abs(v) < 0.05 && Math.abs(step) > 4
        ? "A tiny V makes a long step"
        : "Two random draws, U and V, make a step";
    return `The switch is at position ${from}. ${cause} of ${stepText(step)}.`;
  }
  if (stage === ROUNDED) {
    return `A position is a whole number, so the step ${stepText(step)} rounds to ${fmt(jump)}.`;
  }
  const half = isHalf(step) ? "A half rounds to the even number. " : "";
  if (stage === LANDED) return half + outcome(move, rules);
  const rounded = `The step rounds to ${fmt(jump)}`;
  return jump === velocity
    ? `${rounded}, within the limit. That leads to position ${fmt(asked)}.`
    : `${rounded}, but the velocity is limited to ±${rules.vMax}, so it is cut to ${fmt(velocity)}.`;
}

/** Two lines for equation(): Eq. 16, then the gates. Values beyond `stage` are left open. */
export function equationParts(move, stage, { wrap }) {
  const gate = (at, term, symbol, value) => ({
    term,
    symbol,
    value: stage >= at ? value : null,
    color: at < LIMITED ? "purple" : "blue",
    current: stage === at,
  });
  const power = (base, index) => [base, h("sup", {}, `1/${index}`)];
  const digits = decimals(move.divisor) + 1;
  const divisor = asShown(Number(move.divisor.toPrecision(3)), digits);
  const powerSign = asFine(move.v) === move.v ? " = " : " ≈ ";
  const stepSign = equals(asFine(move.u) / divisor, move.step, stepDigits(move.step));
  const edge = wrap ? "wrap" : "clip";
  const place = `${edge}(${sumText(move.from, move.velocity)}) = ${move.to}`;
  return [
    [
      { symbol: "U", value: fine(move.u), color: "purple" },
      "÷",
      {
        symbol: [power("|V|", "λ"), powerSign, power(`|${fine(move.v)}|`, move.index)],
        value: fine(divisor, digits),
        color: "purple",
      },
      stage < DRAWN ? "=" : stepSign,
      gate(DRAWN, "step", "step", stepText(move.step)),
    ],
    [
      "→",
      gate(ROUNDED, "jump", "round", fmt(move.jump)),
      "→",
      gate(LIMITED, "velocity", "velocity", fmt(move.velocity)),
      "→",
      gate(LANDED, "move", `new x: ${edge}(x + velocity)`, place),
    ],
  ];
}
