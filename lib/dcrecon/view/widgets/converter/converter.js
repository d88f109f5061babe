// The converter, steered by either of two handles. Whichever is dragged, the other follows.
import { button, note, panel, readout, split, stack } from "../kit/controls.js";
import { fmt, h, put } from "../kit/dom.js";
import { phasorChart, powerChart, waveChart } from "./converter-charts.js";
import { circuit } from "./converter-circuit.js";
import { deliver, operate } from "./converter-model.js";

function story({ lagDeg, psKw, pdcKw, qsKvar, currentPu }) {
  const lag = fmt(Math.abs(lagDeg), 2);
  const timing =
    lag === "0.00" ? "is in phase with the grid" : `${lagDeg > 0 ? "lags" : "leads"} by ${lag}°`;
  const [ac, dc] = [psKw, pdcKw].map((kw) => `${fmt(Math.abs(kw))} kW`);
  let flow = "No power is delivered: it all becomes heat.";
  if (pdcKw >= 0.5) flow = `The grid sends ${ac} and the feeder receives ${dc}.`;
  if (psKw <= -0.5) flow = `The feeder sends ${dc} and the grid receives ${ac}.`;
  const idle = Math.abs(qsKvar) > Math.abs(psKw) + 0.5 ? " The current is mostly reactive." : "";
  const warning = currentPu > 1 ? " The current is above the rating." : idle;
  return `The converter ${timing}. ${flow}${warning}`;
}

export function draw(root, machine, tools) {
  const { usPu, rPu, xPu } = machine;
  const ratedLossKw = operate(machine, [usPu - rPu, -xPu]).lossKw;
  // The chapter's cases by hand: gaps that drive two thirds and one third of the rated current.
  const lagRad = ((2 / 3) * xPu) / usPu;
  const cases = {
    "Change the angle": [usPu * Math.cos(lagRad), -usPu * Math.sin(lagRad)],
    "Change the size": [usPu - xPu / 3, 0],
    "Uc = Us": [usPu, 0],
  };
  const presets = Object.entries(cases).map(([name, uc]) =>
    button(name, () => show(operate(machine, uc), name)),
  );
  const phasors = phasorChart(machine, (uc) => show(operate(machine, uc)));
  const powers = powerChart(machine, (asked) => show(deliver(machine, asked)));
  const [flow, waves, told] = [circuit(machine), waveChart(), note()];
  const numbers = readout({
    lag: "Lag, δs − δc",
    uc: "Size, Uc",
    current: "Current, Ic",
    qs: "Reactive, Qs",
    loss: "Loss",
    efficiency: "Efficiency",
  });

  function show(state, preset) {
    presets.forEach((one) => (one.ariaPressed = one.textContent === preset));
    if (!state) {
      told.set("No voltage delivers this: more current would add more heat than power.");
      return;
    }
    numbers.set(
      {
        lag: `${fmt(state.lagDeg, 2)}°`,
        uc: `${fmt(state.ucPu, 3)} pu`,
        current: `${fmt(state.currentPu, 2)} pu`,
        qs: `${fmt(state.qsKvar)} kvar`,
        loss: `${fmt(state.lossKw, 1)} kW`,
        efficiency: `${fmt(100 * state.efficiency, 1)} %`,
      },
      state.currentPu > 1 ? ["current"] : [],
    );
    told.set(story(state));
    phasors.show(state);
    powers.show(state, ratedLossKw);
    waves.show(state, usPu);
    flow.show(state);
  }

  put(tools, presets);
  put(
    root,
    split(
      [2.3, 1],
      panel("Forward: drag the converter's voltage", phasors.el),
      panel("Backward: drag the power", powers.el),
    ),
    split(
      [2.3, 1],
      stack(h("div", { class: "dc-caption dc-wide-only" }, "Where the power goes"), flow.el),
      h("div", { class: "dc-wide-only" }, panel("The arrows as waves (pu of peak)", waves.el)),
    ),
    numbers.el,
    told.el,
  );
  presets[0].click();
}
