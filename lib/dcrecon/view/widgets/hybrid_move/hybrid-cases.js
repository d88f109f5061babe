// Eq. 19: which case applies, and which terms it adds to the velocity.
import { note, split } from "../kit/controls.js";
import { color, h, put } from "../kit/dom.js";
import { MARKS } from "../kit/marks.js";
import { signed } from "../particle/particle-parts.js";
import { board } from "./hybrid-board.js";
import { CASES, caseOf, guesses, reaches } from "./hybrid-rules.js";

const REASONS = [
  "The group was closed until now, so there is no switch to pull on, whatever the bests say.",
  "The switch has a place, but neither best opens this group, so nobody can say left or right.",
  "Each best pulls the switch its way. Now drag a mark on to 0, which closes the group for it.",
  "The personal best has this group closed. Its pull would be nonsense, so a push replaces it.",
  "The global best has this group closed. Its pull would be nonsense, so a push replaces it.",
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
      : { to: x + 1.5, text: "a push", dash: "4 3" };
    return {
      arrow: { from: x, color: tint, row: lane, ...arrow },
      term: term(name, tint, best ? `pull of ${name}` : "a push", amount),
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
      term("v", "blue", "old velocity", guides.length ? "v" : "kept as it is"),
      guides.map((one) => ["+", one.term]),
      guides.length > 0 && ["+", term("jump", "purple", "Lévy jump", "any size")],
    );
    said.set(h("b", { "data-value": "case" }, CASES[number - 1]), ". ", REASONS[number - 1]);
  }

  put(root, split([5, 2], row.el, cases), terms, said.el);
  update();
}
