// Eq. 16 and its controls, which the Lévy widgets share: U and V on their bells, and λ.
import { chart } from "./chart.js";
import { panel, slider } from "./controls.js";
import { fmt, h, range } from "./dom.js";
import { MARKS } from "./marks.js";
import { clamp, mantegnaStep } from "./rules.js";
import { asShown, stepText } from "./sums.js";

const [U_REACH, V_REACH, TALLEST] = [4, 3, 10];
const SMALLEST_V = 0.001;

/** Three decimals, or as many as it takes to show two digits of a tiny number. */
export const decimals = (value) => Math.max(3, 1 - Math.floor(Math.log10(Math.abs(value) || 1)));

/** The number that a reader sees in fine(value). */
export const asFine = (value) => asShown(value, decimals(value));

export const fine = (value, digits = decimals(value)) => fmt(value, digits).replace(/\.?0+$/, "");

/** A slider over stops of { index, sigma }. stop() gives the one chosen. */
export function indexSlider(stops, value, onInput) {
  const format = (k) => String(stops[k].index);
  const max = stops.length - 1;
  const control = slider({ label: "Lévy index λ", min: 0, max, value, format, onInput });
  control.input.disabled = !max;
  return { el: control.el, stop: () => stops[control.value()] };
}

const within = (value, reach) => clamp(value, -reach, reach);

function bell(pen, deviation, reach, peak) {
  const curve = range(81)
    .map((i) => reach * (i / 40 - 1))
    .map((x) => [x, peak * Math.exp(-0.5 * (x / deviation) ** 2)]);
  pen.area([[-reach, 0], ...curve, [reach, 0]], { color: "grey", opacity: 0.25, key: "bell" });
}

/** The step at every V, its points crowded towards zero, and a dot on it at this V. */
function paintSpike(pen, u, v, index) {
  const height = (at) => Math.min(Math.abs(mantegnaStep(u, at, index)), 1.5 * TALLEST);
  bell(pen, 1, V_REACH, 0.4 * TALLEST);
  for (const side of [-1, 1]) {
    const curve = range(60).map((i) => side * V_REACH * ((i + 1) / 60) ** 3);
    const points = curve.map((at) => [at, height(at)]);
    pen.line(points, { color: "purple", width: 1.5, key: `curve ${side}` });
  }
  const top = [within(v, V_REACH), Math.min(height(v), TALLEST)];
  const off = height(v) > TALLEST;
  pen.arrow([top[0], 0], top, { color: "purple-text", width: 3, key: "step", term: "step" });
  const words = stepText(Math.abs(mantegnaStep(u, v, index))) + (off ? ", off the chart" : "");
  const side = v < 0 ? -1 : 1;
  pen.text([top[0], clamp(top[1], 0.15 * TALLEST, 0.85 * TALLEST)], words, {
    ...{ color: "purple", bold: true, size: 14, key: "length", dx: 7 * side, dy: -9 },
    anchor: Math.abs(v) > 2.2 ? "middle" : side < 0 ? "end" : "start",
  });
}

/** Two panels, `u` and `v`. onDrag hears { u } or { v }. Heights are as chart() takes them. */
export function draws({ heights, onDrag }) {
  const axis = (reach) => ({ domain: [-reach, reach], integer: true });
  const [uPlot, vPlot] = [
    chart({
      label: "U, on the Gaussian curve from which it is drawn",
      x: axis(U_REACH),
      y: { domain: [0, 1.05], ticks: [] },
      height: heights[0],
    }),
    chart({
      label: "V, on its Gaussian, under the step length, which grows as V nears zero",
      x: axis(V_REACH),
      y: { domain: [0, TALLEST] },
      height: heights[1],
    }),
  ];
  const look = { value: 0, mark: MARKS.levy, keyStep: 0.05, format: fine };
  const uHandle = uPlot.handle({ ...look, label: "U", text: "U", onDrag: (u) => onDrag({ u }) });
  const vHandle = vPlot.handle({
    ...{ ...look, label: "V", text: "V", step: SMALLEST_V },
    onDrag: (v) => onDrag({ v: v || SMALLEST_V }), // a real draw is never exactly zero
  });
  const title = (task, more) => [task, h("span", { class: "dc-more" }, more)];
  return {
    u: panel(title("Drag U", ", from this Gaussian"), uPlot.el),
    v: panel(title("Drag V", ": the curve is the step’s length"), vPlot.el),
    set(u, v, { index, sigma }) {
      uHandle.set(within(u, U_REACH));
      vHandle.set(within(v, V_REACH));
      uPlot.draw((pen) => bell(pen, sigma, U_REACH, 1));
      vPlot.draw((pen) => paintSpike(pen, u, v, index));
    },
  };
}
