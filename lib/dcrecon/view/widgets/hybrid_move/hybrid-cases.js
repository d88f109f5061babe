// Eq. 19: which case applies, and which terms it adds to the velocity.
import { note, split } from "../kit/controls.js";
import { color, h, put, signed } from "../kit/dom.js";
import { MARKS } from "../kit/marks.js";
import { CASES, caseOf, guesses, reaches } from "../kit/rules.js";
import { board } from "./hybrid-board.js";

const REASONS = [
  "The group was closed until now, so there is no old switch to move, whatever p and g are.",
  "The group was already open, but is closed in both bests, so neither can guide the switch.",
  "Both bests guide the switch. Now drag x, p or g to 0, which means that the group is closed.",
  "The personal best has this group closed. It cannot guide, so a random term is used instead.",
  "The global best has this group closed. It cannot guide, so a random term is used instead.",
];

function term(key, tint, name, amount) {
  const style = `border-color:${color(tint)};color:${color(`${tint}-text`)}`;
  return h("span", { class: "dc-term", style }, name, h("b", { "data-value": key }, amount));
}

export function drawCases(root, { count, settings }) {
  const { row, cases, state } = board({ count, arrowRows: 2, onChange: update });
  const [said, terms] = [note(), h("div", { class: "dc-terms" })];

  function guide(name, reach, lane) {
    const { x, [name]: best } = state();
    const tint = best ? MARKS[name].color : "grey";
    const amount = reach ? `0 to ${signed(reach)}` : "0";
    const arrow = best
      ? { to: best, text: `${name} − x = ${signed(best - x)}` }
      : { to: x + 1.5, text: "random", dash: "4 3" };
    return {
      arrow: { from: x, color: tint, row: lane, ...arrow },
      term: term(name, tint, best ? `${name} term` : "random", amount),
    };
  }

  function update() {
    const number = caseOf(state());
    const guides = guesses(state())
      ? []
      : reaches(state(), settings).map((reach, lane) => guide("pg"[lane], reach, lane));
    row.update({ arrows: guides.map((one) => one.arrow) });
    put(
      terms,
      h("span", {}, "New velocity ="),
      term("v", "blue", "old velocity", guides.length ? "v" : "unchanged"),
      guides.map((one) => ["+", one.term]),
      guides.length > 0 && ["+", term("jump", "purple", "Lévy step", "any size")],
    );
    said.set(h("b", { "data-value": "case" }, CASES[number - 1]), ". ", REASONS[number - 1]);
  }

  put(root, split([5, 2], row.el, cases), terms, said.el);
  update();
}
