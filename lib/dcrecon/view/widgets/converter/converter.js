// The converter, steered forward or backward. Every state is looked up, not computed.
import { chart } from "../kit/chart.js";
import { choice, columns, legend, note, panel, readout, slider, toolbar } from "../kit/controls.js";
import { fmt, h, put, range } from "../kit/dom.js";
import { extent } from "../kit/scale.js";

// The two sliders of each mode.
const CONTROLS = [
  [
    { label: "Lag", unit: "°", digits: 1, axis: "Lag δs − δc (degrees)", noun: "the lag" },
    { label: "Voltage Uc", unit: " pu", digits: 2, axis: "Uc (pu)", noun: "the voltage" },
  ],
  [
    { label: "DC power", unit: " kW", digits: 0, axis: "Pdc (kW)", noun: "the loading" },
    { label: "Reactive power", unit: " kvar", digits: 0, axis: "Qs (kvar)", noun: "Qs" },
  ],
];
const POWERS = [
  { key: "psKw", label: "active, Ps (kW)", color: "blue", shape: "circle" },
  { key: "qsKvar", label: "reactive, Qs (kvar)", color: "orange", shape: "square", dash: "6 4" },
];
const ASPECT = 0.27; // half the height of a phasor diagram, over its width

const polar = (length, degrees) =>
  [Math.cos, Math.sin].map((part) => length * part((degrees * Math.PI) / 180));

function story(state) {
  const lag = fmt(Math.abs(state.lagDeg), 2);
  const timing =
    lag === "0.00"
      ? "is in step with the grid"
      : `${state.lagDeg > 0 ? "lags" : "leads"} by ${lag}°`;
  const [ac, dc] = [state.psKw, state.pdcKw].map((kw) => `${fmt(Math.abs(kw))} kW`);
  let flow = "No power gets through: it all becomes heat.";
  if (state.pdcKw >= 0.5) flow = `The grid sends ${ac} and the feeder receives ${dc}.`;
  if (state.psKw <= -0.5) flow = `The feeder sends ${dc} and the grid receives ${ac}.`;
  const heat = `The reactor takes ${fmt(state.reactorKw, 1)} kW and the valves ${fmt(state.valvesKw, 1)} kW.`;
  const warning = state.currentPu > 1 ? " The current is beyond the rating." : "";
  return `The converter holds ${fmt(state.ucPu, 3)} pu and ${timing}. ${flow} ${heat}${warning}`;
}

function voltageDiagram({ usPu, modes }) {
  const all = (key) => modes.flatMap((mode) => mode.states[key].flat());
  const longest = extent(all("ucPu"), 0)[1];
  const rise = polar(longest, Math.min(extent(all("lagDeg"), 0)[1], 90))[1];
  const width = Math.max(1.12 * longest, (1.15 * rise) / ASPECT);
  const { el, draw } = chart({
    label: "The grid's and the converter's voltages as arrows, and the difference between them",
    x: { label: "pu", domain: [0, width] },
    y: { domain: [-ASPECT * width, ASPECT * width] },
    equal: true,
  });
  const show = ({ ucPu, lagDeg }) =>
    draw((pen) => {
      const [grid, own] = [polar(usPu, 0), polar(ucPu, -lagDeg)];
      const side = lagDeg >= 0 ? 1 : -1;
      pen.area([[0, 0], grid, own], { opacity: 0.1 });
      pen.arrow([0, 0], grid, { width: 2.5 });
      pen.arrow([0, 0], own, { color: "blue", width: 2.5, dash: "7 3" });
      pen.arrow(own, grid, { color: "orange", width: 2.5 });
      pen.text(polar(0.7 * usPu, 0), "Us, grid", { dy: -13 * side, bold: true });
      const name = { color: "blue", dy: 17 * side, bold: true };
      pen.text(polar(0.7 * ucPu, -lagDeg), "Uc, converter", name);
      pen.text(grid, "Us − Uc", { color: "orange", dy: -13 * side });
    });
  return { el, show };
}

function currentDiagram({ usPu, ratingKva, modes }) {
  const most = (key) => extent(modes.flatMap((mode) => mode.states[key].flat().map(Math.abs)))[1];
  const rise = Math.max(1.15, most("qsKvar") / ratingKva / usPu);
  const reach = Math.max(rise / ASPECT / 2, most("currentPu"));
  const { el, draw } = chart({
    label: "The current as an arrow, inside the circle of the rated current",
    x: { label: "In step with Us (pu)", domain: [-reach, reach] },
    y: { domain: [-2 * ASPECT * reach, 2 * ASPECT * reach] },
    equal: true,
  });
  const show = ({ psKw, qsKvar, currentPu }) =>
    draw((pen) => {
      const tip = [psKw, -qsKvar].map((power) => power / ratingKva / usPu);
      const color = currentPu > 1 ? "red" : "green";
      const circle = range(73).map((k) => polar(1, 5 * k));
      pen.upright(0, { color: "grid", width: 1 });
      pen.line(circle, { color: "grey", width: 1.2, dash: "3 3" });
      pen.text([0, qsKvar < 0 ? -0.8 : 0.8], "rating", { color: "grey" });
      pen.text([-reach, -0.85 * rise], "← DC to AC", { color: "grey", anchor: "start" });
      pen.text([reach, -0.85 * rise], "AC to DC →", { color: "grey", anchor: "end" });
      pen.dots([[0, 0]], { color, r: 2 });
      pen.arrow([0, 0], tip, { color, width: 3 });
      pen.text(tip, "Ic", { color, bold: true, dx: tip[0] < 0 ? -12 : 12, dy: -9 });
    });
  return { el, show };
}

export function draw(root, data) {
  const positions = data.modes.map((mode) => [...mode.start]);
  let moved = 0; // the curves run along the slider that was moved last

  const mode = choice({
    label: "Direction of the calculation",
    options: ["Forward: set the controls", "Backward: ask for power"],
    onChange: offerSliders,
  });
  const sliders = toolbar();
  const numbers = readout({
    ps: "From grid, Ps",
    qs: "Reactive, Qs",
    pdc: "To feeder, Pdc",
    loss: "Loss",
    efficiency: "Efficiency",
    current: "Current, Ic",
  });
  const told = note();
  const [voltages, current] = [voltageDiagram(data), currentDiagram(data)];
  const power = chart({ label: "Active and reactive power along the slider", x: {}, y: {} });
  const efficiency = chart({
    label: "Efficiency along the slider",
    x: {},
    y: { label: "%", domain: [0, 100] },
  });
  const captions = [h("span"), h("span")];

  function offerSliders(m) {
    const made = CONTROLS[m].map(({ label, unit, digits }, k) =>
      slider({
        label,
        min: 0,
        max: data.modes[m].settings[k].length - 1,
        value: positions[m][k],
        format: (i) => fmt(data.modes[m].settings[k][i], digits) + unit,
        onInput: (i) => {
          [positions[m][k], moved] = [i, k];
          update();
        },
      }),
    );
    put(sliders, made[0].el, made[1].el);
    moved = 0;
    update();
  }

  function update() {
    const { settings, states } = data.modes[mode.value()];
    const [i, j] = positions[mode.value()];
    const state = Object.fromEntries(Object.keys(states).map((key) => [key, states[key][i][j]]));
    numbers.set(
      {
        ps: `${fmt(state.psKw)} kW`,
        qs: `${fmt(state.qsKvar)} kvar`,
        pdc: `${fmt(state.pdcKw)} kW`,
        loss: `${fmt(state.reactorKw + state.valvesKw, 1)} kW`,
        efficiency: `${fmt(state.percent, 1)} %`,
        current: `${fmt(state.currentPu, 2)} pu`,
      },
      state.currentPu > 1 ? ["current"] : [],
    );
    told.set(story(state));
    voltages.show(state);
    current.show(state);

    const { axis, noun } = CONTROLS[mode.value()][moved];
    const x = { label: axis, domain: extent(settings[moved], 0) };
    const along = (key) =>
      settings[moved].map((value, k) => [value, moved ? states[key][i][k] : states[key][k][j]]);
    const here = (key) => [along(key)[moved ? j : i]];
    put(captions[0], `Power against ${noun}`);
    put(captions[1], `Efficiency against ${noun}`);
    power.draw(
      (pen) => {
        for (const { key, color, shape, dash } of POWERS) {
          pen.line(along(key), { color, dash });
          pen.dots(here(key), { color, shape, r: 4.5 });
        }
      },
      { x, y: { label: "kW or kvar", domain: extent([states.psKw, states.qsKvar].flat(2)) } },
    );
    efficiency.draw(
      (pen) => {
        pen.line(along("percent"), { color: "ink" });
        pen.dots(here("percent"), { r: 4.5 });
      },
      { x },
    );
  }

  put(
    root,
    mode.el,
    sliders,
    numbers.el,
    columns(panel("Voltage phasors", voltages.el), panel("Current phasor", current.el)),
    columns(panel(captions[0], power.el, legend(POWERS)), panel(captions[1], efficiency.el)),
    told.el,
  );
  offerSliders(0);
}
