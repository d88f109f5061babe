// Numbers and sums as the particle stepper writes them.
import { color, fmt, h } from "../kit/dom.js";
import { equation } from "../kit/equation.js";

export const plain = (number) => String(Number(number.toFixed(4))).replace("-", "−");
export const total = (numbers) => numbers.reduce((a, b) => a + b, 0);
export const sumOf = (terms) => total(terms.map(({ amount }) => amount));
export const hint = (...text) => h("p", { class: "dc-hint" }, text);

export function value(key, text, tint) {
  return h("b", { "data-value": key, style: tint && `color:${color(`${tint}-text`)}` }, text);
}

/** A number as it is written after a + or a ×. */
export function bracketed(number, digits = 0) {
  const text = fmt(number, digits);
  return text.startsWith("−") ? `(${text})` : text;
}

/** A part of an equation whose value can be read by its key. Until it is `known`, it shows "?". */
export function part(symbol, key, text, { known = true, ...style } = {}) {
  return { symbol, value: known ? value(key, text) : null, ...style };
}

export function line(label, parts) {
  const one = equation({ label });
  one.set(parts);
  return one.el;
}

/** The terms with + between them. Those before `shown` are known, and the last of them is boxed. */
export function added(terms, shown, digits) {
  return terms.flatMap(({ key, symbol, amount, color: tint }, k) => [
    ...(k ? ["+"] : []),
    part(symbol, key, (k ? bracketed : fmt)(amount, digits), {
      known: k < shown,
      current: k === shown - 1,
      color: tint,
      term: key,
    }),
  ]);
}

/** Rows of { name, key, text, color }, with the texts ranged right. */
export function rows(items) {
  return h(
    "div",
    { class: "dc-rows" },
    items.map(({ name, key, text, color: tint = "ink" }) =>
      h("div", { style: `color:${color(`${tint}-text`)}` }, h("span", {}, name), value(key, text)),
    ),
  );
}
