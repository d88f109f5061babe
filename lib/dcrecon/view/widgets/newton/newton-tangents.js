// Newton's method on two buses: drag the first guess, and follow the tangents.
import { chart } from "../kit/chart.js";
import { note, readout, slider, split } from "../kit/controls.js";
import { fmt, put, range } from "../kit/dom.js";
import { MARKS } from "../kit/marks.js";
import { stepper } from "../kit/stepper.js";
import { newtonRun, whyItStops } from "./newton-solve.js";

const brief = (value, digits) => fmt(value, digits).replace(/\.?0+$/, ""); // 840, not 840.000

function story(run, k, { noseV, possible }) {
  const { voltageV, mismatchW, nextV } = run.steps[k];
  if (k < run.steps.length - 1) {
    const [here, next] = [voltageV[1], nextV[1]].map((volts) => `${brief(volts, 3)} V`);
    const amount = Math.abs(mismatchW[1]) < 1 ? "under a watt" : `${fmt(Math.abs(mismatchW[1]))} W`;
    return `At ${here} the mismatch is ${amount}. The tangent reaches zero at ${next}: that is the next guess.`;
  }
  if (!run.solved)
    return `${whyItStops(run)}, so the method stops. ${possible ? "A better first guess would have found a solution." : "There was no solution to find."}`;
  return voltageV[1] >= noseV
    ? `Solved: ${brief(voltageV[1], 1)} V. This is the upper solution, the one that we want.`
    : `Solved: ${brief(voltageV[1], 1)} V. But this is the lower solution, which is never used.`;
}

export function draw(root, data) {
  const { baseV, loadKw } = data;
  const arrivingKw = (volts) => (volts * (baseV - volts)) / data.lines[0][2] / 1e3;
  const [noseV, noseKw] = [baseV / 2, arrivingKw(baseV / 2)];
  let run = newtonRun(data, 1);

  const plot = chart({
    label: "The mismatch against the guessed voltage, with Newton's tangents",
    x: { label: "Guess U (V)", domain: [0, 1.1 * baseV] },
    y: { label: "Mismatch ΔP (kW)", domain: [-1.25 * noseKw, 0.85 * noseKw] },
    height: (width) => (width < 600 ? 280 : 360),
  });
  const first = plot.handle({
    label: "First guess, in volts",
    mark: { ...MARKS.x, hollow: true, width: 2.5 },
    ...{ value: baseV, min: 50, max: 1.05 * baseV, step: 5, keyStep: 10, onDrag: rerun },
  });
  const load = slider({
    label: "Load",
    ...{ min: 50, max: 1.2 * noseKw, step: 5, value: loadKw[1], onInput: rerun },
    format: (kw) => `${kw} kW`,
  });
  const steps = stepper({
    label: "Iteration",
    count: run.steps.length,
    format: String,
    onStep: update,
    intervalMs: 1100,
  });
  const numbers = readout({
    guess: "Guess U",
    mismatch: "Mismatch ΔP",
    slope: "Slope J",
    correction: "Correction ΔU",
  });
  const told = note();

  function rerun() {
    const atEnd = steps.value() > 0 && steps.value() === run.steps.length - 1;
    run = newtonRun(data, load.value() / loadKw[1], [baseV, first.value()]);
    steps.set(atEnd ? run.steps.length - 1 : steps.value(), run.steps.length);
    update();
  }

  function paint(pen) {
    const point = (volts) => [volts, arrivingKw(volts) - load.value()];
    const trail = ({ voltageV: [, volts], nextV: [, next] }) => [
      [volts, 0],
      point(volts),
      [next, 0],
    ];
    const k = steps.value();
    const [foot, touch, landing] = trail(run.steps[k]);
    pen.level(0, { color: "grey", width: 1.2 });
    pen.line(
      range(111).map((i) => point((i * baseV) / 100)),
      { key: "curve" },
    );
    pen.line(run.steps.slice(0, k).flatMap(trail), { color: "orange", width: 1.2, opacity: 0.6 });
    pen.line([foot, touch], { color: "blue", width: 1.5, dash: "3 3", key: "mismatch" });
    if (Number.isFinite(landing[0])) {
      const back = touch.map((part, i) => part - 0.25 * (landing[i] - part));
      pen.line([back, landing], { color: "orange", width: 2.5, key: "tangent" });
      pen.dots([landing], { color: "orange", hollow: true, r: 4, width: 2, key: "next" });
    }
    pen.dots([touch], { ...MARKS.x, r: 5, key: "guess" });
    const style = {
      color: "blue",
      bold: true,
      dy: point(first.value())[1] > 0 ? 24 : -24,
      key: "first",
    };
    pen.text([Math.min(Math.max(first.value(), 130), baseV - 20), 0], "first guess", style);
  }

  function update() {
    const { voltageV, mismatchW, jacobian, correctionV } = run.steps[steps.value()];
    numbers.set({
      guess: `${brief(voltageV[1], 3)} V`,
      mismatch: `${brief(mismatchW[1], 1)} W`,
      slope: `${brief(jacobian[1].get(1), 1)} W/V`,
      correction: `${brief(correctionV[1], 3)} V`,
    });
    told.set(story(run, steps.value(), { noseV, possible: load.value() <= noseKw }));
    plot.draw(paint);
  }

  put(root, plot.el, split([3, 2], steps.el, load.el), numbers.el, told.el);
  update();
}
