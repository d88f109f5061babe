// One idea: dividing by a number near zero makes a long step.
import { button, note, readout, split, stack } from "../kit/controls.js";
import { fmt, h, put } from "../kit/dom.js";
import { asFine, draws, fine, indexSlider } from "../kit/mantegna-draws.js";
import { mantegnaStep } from "../kit/rules.js";
import { equals, stepDigits, stepText } from "../kit/sums.js";

const PRESET_V = [1, 0.125, 0.001];

function explain(u, v, stretch) {
  if (!u) return "U is zero, so the step is zero.";
  if (Math.abs(v) >= 1) return "V is far from zero, so the step is no longer than U.";
  if (stretch < 3) return `V is a typical draw. The step is only about ${fmt(stretch, 1)} times U.`;
  return `V is near zero, its most likely value. So the step is about ${fmt(stretch)} times U.`;
}

export function draw(root, { stops, start }, tools) {
  let state = { u: 0.6, v: 1 };
  const index = indexSlider(stops, start, () => show());
  const bells = draws({ heights: [84, (width) => (width < 400 ? 180 : 215)], onDrag: show });
  const sign = h("span", { "data-value": "sign" });
  const numbers = readout({
    u: "U",
    divisor: h("span", {}, "÷ |V|", h("sup", {}, "1/λ")),
    step: [sign, " step s"],
  });
  const words = note();
  const presets = PRESET_V.map((v) => button(`V = ${v}`, () => show({ v })));

  function show(change) {
    const { u, v } = (state = { ...state, ...change });
    const stretch = mantegnaStep(1, v, index.stop().index);
    bells.set(u, v, index.stop());
    const step = u * stretch;
    numbers.set({ u: fine(u), divisor: fine(1 / stretch), step: stepText(step) });
    put(sign, equals(asFine(u) / asFine(1 / stretch), step, stepDigits(step)));
    presets.forEach((preset, k) => (preset.ariaPressed = v === PRESET_V[k]));
    words.set(explain(u, v, stretch));
  }

  put(tools, presets);
  put(root, split([3, 2], bells.v, stack(bells.u, index.el, numbers.el, words.el)));
  show();
}
