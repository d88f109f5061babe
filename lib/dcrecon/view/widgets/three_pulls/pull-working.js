// Eq. 10 with this move's numbers in it: a row for each term, and a column for each axis.
import { table } from "../kit/controls.js";
import { color, fmt, h } from "../kit/dom.js";
import { TERMS } from "../kit/pull-terms.js";

const short = (number) => String(Number(number.toFixed(3))).replace("-", "−");
// A term has at most three decimals. All are shown, so that a column adds up.
const exact = (number) => fmt(number, 3).replace(/0$/, "");
const factor = (number) => (number < 0 ? `(${short(number)})` : short(number));

export function working({ x, v, p, g, r1, r2 }, terms, { omega, c1, c2, v_max: limit }) {
  const pull = (c, r, best) => (d) => `${c} × ${r[d]} × (${short(best[d])} − ${factor(x[d])})`;
  const total = (d) => TERMS.reduce((sum, { key }) => sum + terms[key][d], 0);
  const rules = {
    inertia: ["ω v", (d) => `${omega} × ${factor(v[d])}`],
    personal: ["c₁ r₁ (p − x)", pull(c1, r1, p)],
    social: ["c₂ r₂ (g − x)", pull(c2, r2, g)],
    velocity: [`within ±${limit}`, (d) => `sum ${exact(total(d))}`],
  };
  const row = ({ key, label, color: tint }) => {
    const [symbols, numbers] = rules[key];
    const look = { class: "dc-cell", "data-term": key, style: `color: ${color(`${tint}-text`)}` };
    const axis = (part, d) =>
      h(
        "span",
        look,
        h("b", { "data-value": `${key}-${d}` }, exact(part)),
        h("small", {}, numbers(d)),
      );
    const name = h("span", { ...look, tabindex: 0 }, h("b", {}, label), h("small", {}, symbols));
    return [name, ...terms[key].map(axis)];
  };
  const draws = (name, key, pair) => [
    `${name} = (`,
    h("b", { "data-value": key }, pair.join(", ")),
    ")",
  ];
  const rows = [...TERMS, { key: "velocity", label: "the move", color: "blue" }].map(row);
  return [
    h("p", { class: "dc-given" }, `ω = ${omega}, c₁ = ${c1} and c₂ = ${c2}.`, h("br"), [
      "The draws are ",
      draws("r₁", "r1", r1),
      " and ",
      draws("r₂", "r2", r2),
      ".",
    ]),
    table("The arrows in numbers", ["Arrow", "across", "up"], rows),
  ];
}
