// The three terms of Eq. 10 in a plane, as arrows.
import { fmt } from "./dom.js";

export const TERMS = [
  { key: "inertia", label: "inertia", color: "blue" },
  { key: "personal", label: "cognitive", color: "green" },
  { key: "social", label: "social", color: "orange" },
];

export const plus = (a, b) => a.map((value, d) => value + b[d]);
export const pair = (point) => `(${point.map((value) => fmt(value, 1)).join(",\u00a0")})`;

/** The corners that the terms make, head to tail from x. */
export function chainOf(x, terms) {
  const chain = [x];
  for (const { key } of TERMS) chain.push(plus(chain.at(-1), terms[key]));
  return chain;
}

/** Draw the terms head to tail from x. Gives the corners of that chain. */
export function paintTerms(pen, x, terms) {
  const chain = chainOf(x, terms);
  TERMS.forEach(({ key, color }, k) =>
    pen.arrow(chain[k], chain[k + 1], { color, width: 3, key, term: key }),
  );
  return chain;
}
