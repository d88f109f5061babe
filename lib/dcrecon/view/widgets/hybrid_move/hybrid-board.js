// What both figures share: a group with x, p and g to drag, and the five cases beside it.
import { choice } from "../kit/controls.js";
import { h } from "../kit/dom.js";
import { CASES, caseOf } from "../kit/rules.js";
import { track } from "../kit/track.js";

const WHEN = ["x = 0", "p = g = 0", "none is 0", "p = 0", "g = 0"];

/** Choosing a case moves the marks to an example of it. state() gives { x, p, g }. */
export function board({ count, arrowRows, onChange }) {
  const [x, p, g] = [0.5, 0.75, 0.25].map((share) => Math.ceil(share * count));
  const closed = [{ x: 0 }, { p: 0, g: 0 }, {}, { p: 0 }, { g: 0 }];
  const row = track({
    label: "A group's positions. Position 0 means that the group is closed",
    drag: ["x", "p", "g"],
    min: 0,
    arrowRows,
    onDrag: changed,
  });
  const cases = choice({
    label: "Case of Eq. 19",
    options: CASES.map((name, i) => [name, h("i", { class: "dc-wide-only" }, WHEN[i])]),
    value: 2,
    onChange(index) {
      row.update({ x, p, g, ...closed[index] });
      changed();
    },
  });
  function changed() {
    cases.set(caseOf(row.value()) - 1);
    onChange();
  }
  row.update({ count, x, p, g, branches: { [-1]: "closed" } }); // the text under place 0
  return { row, cases: cases.el, state: row.value };
}
