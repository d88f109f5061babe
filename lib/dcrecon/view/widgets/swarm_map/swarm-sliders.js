// The flight in the open: sliders for Eq. 10, one particle's arrows, and the swarm's spread.
import { chart } from "../kit/chart.js";
import { button, enable, legend, menu, note, slider } from "../kit/controls.js";
import { color, fmt, h, range } from "../kit/dom.js";
import { marker } from "../kit/glyphs.js";
import { MARKS } from "../kit/marks.js";
import { TERMS, paintTerms, pair } from "../kit/pull-terms.js";
import { clamp } from "../kit/rules.js";
import { spread, termsOf } from "./swarm-flight.js";
import { keyed, paintGround, paintMark, paintParticles } from "./swarm-pictures.js";

const SLIDERS = [
  { key: "omega", label: "Inertia ω", max: 1.2 },
  { key: "c1", label: "Cognitive c₁", max: 4 },
  { key: "c2", label: "Social c₂", max: 4 },
];
const STEP = 0.05;
const ROUTE = { color: "ink", width: 1, opacity: 0.6 };
const FOLLOWED = { ...MARKS.x, hollow: true, r: 4.5, width: 3 };

const strong = (key, text) => h("b", { "data-value": key }, text);

export function inTheOpen(data, { axis, show, refly, settings, draws }) {
  const sliders = (data.recorded ? [] : SLIDERS).map(({ key, label, max }) => {
    const value = settings[key];
    const onStep = Math.abs(value / STEP - Math.round(value / STEP)) < 1e-9;
    const onInput = (next) => refly({ [key]: next });
    const format = (shown) => fmt(shown, onStep ? 2 : 3);
    return slider({
      label,
      min: 0,
      max: Math.max(max, value),
      step: onStep ? STEP : 0.001,
      value,
      format,
      onInput,
    });
  });
  const reset = button("Reset", () => {
    SLIDERS.forEach(({ key }, k) => sliders[k].set(data.settings[key]));
    refly(data.settings);
  });
  const followed = menu({
    label: "Follow",
    options: range(data.start.length).map((i) => String(i + 1)),
    onChange: show,
  });
  const size = Math.max(...data.box.map(([low, high]) => high - low));
  const domain = [size / 4000, size];
  const spreads = chart({
    label: "The swarm's spread at each iteration",
    x: axis,
    y: { label: "Spread: mean distance from the global best", domain, log: true },
    height: 170,
  });
  const said = note();
  const key = legend([
    { label: "the one we follow", icon: marker(FOLLOWED) },
    { label: "its route so far", ...ROUTE },
    keyed("its personal best", "p"),
    keyed("global best", "g"),
    keyed("lowest point", "optimum"),
  ]);
  const next = (steps, t) =>
    draws()[t] && termsOf(steps[t], followed.value(), draws()[t], settings);

  function paint(pen, steps, t) {
    const [i, { x, p, g }] = [followed.value(), steps[t]];
    paintGround(pen, data);
    pen.line(
      steps.slice(0, t + 1).map((step) => step.x[i]),
      { ...ROUTE, key: "route" },
    );
    paintParticles(pen, steps, t);
    if (next(steps, t)) paintTerms(pen, x[i], next(steps, t));
    paintMark(pen, data.lowest, "optimum");
    paintMark(pen, p[i], "p");
    paintMark(pen, g, "g");
    pen.dots([x[i]], { ...FOLLOWED, key: "followed" });
  }

  function update(steps, t) {
    enable(
      reset,
      SLIDERS.some(({ key }) => settings[key] !== data.settings[key]),
    );
    const line = steps.map((step, k) => [k, clamp(spread(step), ...domain)]);
    spreads.draw((pen) => {
      pen.line(line.slice(0, t + 1), { color: "blue", key: "spread" });
      pen.dots([line[t]], { ...MARKS.x, r: 4, key: "now" });
    });
    const terms = next(steps, t);
    const arrows =
      terms &&
      TERMS.map((term, k) => [
        k ? " + " : "",
        h(
          "span",
          {
            style: `color: ${color(`${term.color}-text`)}`,
            "data-value": term.key,
            "data-term": term.key,
          },
          `${term.label} ${pair(terms[term.key])}`,
        ),
      ]);
    said.set(
      "Best fitness ",
      strong("best", fmt(steps[t].gCost, 2)),
      ", spread ",
      strong("spread", fmt(spread(steps[t]), 2)),
      terms
        ? [". Ours moves next by ", arrows, terms.held ? `, limited to ±${settings.v_max}.` : "."]
        : `. The run has ended. The minimum is about ${fmt(data.costRange[0], 1)}.`,
    );
  }
  return {
    tools: [followed.el, !data.recorded && reset],
    parts: [sliders.map(({ el }) => el), spreads.el, key, said.el],
    paint,
    update,
  };
}
