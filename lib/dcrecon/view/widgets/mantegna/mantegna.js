// One idea: dividing by a number near zero makes a long step.
import { button, note, readout, split, stack } from "../kit/controls.js";
import { fmt, h, put } from "../kit/dom.js";
import { draws, fine, indexSlider, stepText } from "../kit/mantegna-draws.js";
import { mantegnaStep } from "../kit/rules.js";

function explain(u, v, stretch) {
  if (!u) return "U is zero, so the step is zero.";
  if (Math.abs(v) >= 1) return "V is far from zero, so the step is no longer than U.";
  if (stretch < 3) return `V is a typical draw. The step is only ${fmt(stretch, 1)} times U.`;
  return `V is near zero, its most likely value. So the step is ${fmt(stretch)} times U.`;
}

export function draw(root, { stops, start }, tools) {
  let state = { u: 0.6, v: 1 };
  const index = indexSlider(stops, start, () => show());
  const bells = draws({ heights: [84, (width) => (width < 400 ? 180 : 215)], onDrag: show });
  const numbers = readout({
    u: "U",
    divisor: h("span", {}, "÷ |V|", h("sup", {}, "1/λ")),
    step: "= step s",
  });
  const words = note();

  function show(change) {
    const { u, v } = (state = { ...state, ...change });
    const stretch = mantegnaStep(1, v, index.stop().index);
    bells.set(u, v, index.stop());
    numbers.set({ u: fine(u), divisor: fine(1 / stretch), step: stepText(u * stretch) });
    words.set(explain(u, v, stretch));
  }

  put(
    tools,
    [1, 0.125, 0.001].map((v) => button(`V = ${v}`, () => show({ v }))),
  );
  put(root, split([3, 2], bells.v, stack(bells.u, index.el, numbers.el, words.el)));
  show();
}
