// Numbers and sums as the particle stepper writes them.
import { color, fmt, h } from "../kit/dom.js";

export const plain = (number) => String(Number(number.toFixed(4))).replace("-", "−");
export const hint = (...text) => h("p", { class: "dc-hint" }, text);

export function value(key, text, tint) {
  return h("b", { "data-value": key, style: tint && `color:${color(`${tint}-text`)}` }, text);
}

export function signed(number, digits = 0) {
  const text = fmt(number, digits);
  return number > 0 && /[1-9]/.test(text) ? `+${text}` : text;
}

/** A sum set out as by hand. Rows are { name, working, key, text, color, total }. */
export function sum(rows) {
  return h(
    "div",
    { class: "dc-sum" },
    rows.map(({ name, working, key, text, color: tint = "ink", total }) =>
      h(
        "div",
        { class: total && "dc-total", style: `color:${color(`${tint}-text`)}` },
        h("span", {}, name),
        h("span", { "data-working": key }, working),
        value(key, text),
      ),
    ),
  );
}
