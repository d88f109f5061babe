// Newton's iterations on a feeder, at whatever load the reader drags to.
import { menu, note, panel, split, table } from "../kit/controls.js";
import { fmt, h, put } from "../kit/dom.js";
import { stepper } from "../kit/stepper.js";
import {
  jacobianChart,
  mismatchChart,
  noseChart,
  shortName,
  times,
  voltageChart,
} from "./newton-charts.js";
import { lowest, newtonRun, whyItStops } from "./newton-solve.js";

const MOST_TERMS = 4; // that the table has room for
const PREFIXES = [
  [1e3, "k"],
  [1, ""],
  [1e-3, "m"],
];

const worstRow = (values) =>
  values.reduce((best, value, i) => (Math.abs(value) > Math.abs(values[best]) ? i : best), 1);
const worst = (values) => Math.abs(values[worstRow(values)]);
const prefixOf = (value) => PREFIXES.find(([size]) => value >= size) ?? PREFIXES.at(-1);
const shown = (key, text) => h("span", { "data-value": key }, text);

function amount(value, unit) {
  const [size, prefix] = prefixOf(value);
  return value < 1e-3 ? `under 1 m${unit}` : `${fmt(value / size, 1)} ${prefix}${unit}`;
}

/** One row of J ΔU = −ΔP, term by term. */
function rowTable({ buses }, { jacobian, mismatchW, correctionV }, row) {
  const terms = [...jacobian[row]].sort(([a], [b]) => a - b);
  // Large terms nearly cancel, so the unit must suit them as well as their sum.
  const largestW = Math.max(...terms.map(([j, slope]) => Math.abs(slope * correctionV[j]) || 0));
  const [size, prefix] = prefixOf(Math.max(Math.abs(mismatchW[row]), largestW / 1e3));
  const total = (some) =>
    fmt(some.reduce((sum, [j, slope]) => sum + slope * correctionV[j], 0) / size, 1);
  const rest = terms.length > MOST_TERMS ? terms.slice(MOST_TERMS - 1) : [];
  const rows = terms
    .slice(0, terms.length - rest.length)
    .map(([j, slope]) => [
      shortName(buses[j]),
      shown("slope", fmt(slope)),
      shown("correction", fmt(correctionV[j], size > 1 ? 2 : 6)),
      total([[j, slope]]),
    ]);
  if (rest.length) rows.push(["others", "", "", total(rest)]);
  return table(
    `The linear equation of bus ${buses[row]}`,
    ["j", "J (W/V)", "ΔU (V)", `≈ J ΔU (${prefix}W)`],
    [
      ...rows,
      ["", "", "Sum ≈", shown("sum", total(terms))],
      ["", "", "ΔP", shown("own", fmt(mismatchW[row] / size, 1))],
    ],
  );
}

function story({ buses }, run, k) {
  const { mismatchW, correctionV } = run.steps[k];
  if (k === run.steps.length - 1)
    return run.solved
      ? `Solved at iteration ${k}: the correction is too small to matter, so this guess is the answer.`
      : `${whyItStops(run)}, so the method stops: voltage collapse.`;
  const worse = k && worst(mismatchW) > worst(run.steps[k - 1].mismatchW);
  const [off, far] = [worstRow(mismatchW), worstRow(correctionV)];
  return (
    (k ? "" : "Flat start: no current flows, so each mismatch is the bus's load. ") +
    (worse ? "The last correction made it worse. " : "") +
    `The mismatch is largest at bus ${buses[off]}. The correction ` +
    `${correctionV[far] < 0 ? "lowers" : "raises"} bus ${buses[far]} most, by ` +
    `${amount(worst(correctionV), "V")}.`
  );
}

export function draw(root, data) {
  let run = newtonRun(data, 1);
  const nose = noseChart(data, (factor) => {
    const atEnd = steps.value() > 0 && steps.value() === run.steps.length - 1;
    run = newtonRun(data, factor);
    steps.set(atEnd ? run.steps.length - 1 : steps.value(), run.steps.length);
    update();
  });
  const steps = stepper({
    label: "Iteration",
    count: run.steps.length,
    format: String,
    onStep: update,
    intervalMs: 1000,
  });
  const bus = menu({
    label: "4. Solve. The row of bus",
    options: data.buses.slice(1),
    value: worstRow(run.steps[0].correctionV) - 1,
    onChange: update,
  });
  const [voltages, mismatches, slopes] = [voltageChart, mismatchChart, jacobianChart].map((make) =>
    make(data),
  );
  const [load, voltage, mismatch] = ["load", "voltage", "mismatch"].map((key) => shown(key));
  const [told, terms] = [note(), h("div")];

  function update() {
    const [k, row] = [steps.value(), bus.value() + 1];
    const step = run.steps[k];
    put(load, times(run.factor));
    put(voltage, `${fmt(lowest(step.voltageV) / data.baseV, 4)} pu`);
    put(mismatch, amount(worst(step.mismatchW), "W"));
    told.set(story(data, run, k));
    for (const picture of [nose, voltages, mismatches, slopes]) picture.show(run, k, row);
    put(terms, rowTable(data, step, row));
  }

  put(
    root,
    split(
      [1, 1.8],
      panel(["Drag the load: ", load], nose.el),
      panel(["1. Guess the voltages. Lowest: ", voltage], voltages.el),
    ),
    steps.el,
    told.el,
    split(
      [1.2, 0.8, 1.5],
      panel(["2. Mismatch. Worst: ", mismatch], mismatches.el),
      panel("3. Jacobian", slopes.el),
      panel(bus.el, terms),
    ),
  );
  update();
}
