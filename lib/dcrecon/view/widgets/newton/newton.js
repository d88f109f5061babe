// Replays Newton's iterations. Arrays go by row of G; row 0 is the source.
import { chart, marker } from "../kit/chart.js";
import {
  columns,
  legend,
  menu,
  note,
  panel,
  readout,
  slider,
  table,
  toolbar,
} from "../kit/controls.js";
import { fmt, h, put, range } from "../kit/dom.js";
import { extent } from "../kit/scale.js";
import { stepper } from "../kit/stepper.js";

const LEAST = 1e-3; // watts or volts; anything smaller is drawn at this scale
const PREFIXES = [
  [1e3, "k"],
  [1, ""],
  [1e-3, "m"],
];
const SIGNS = { negative: { color: "blue", shape: "square" }, positive: { color: "orange" } };

const largest = (values) => extent(values.map(Math.abs), 0.0001)[1];
const worstRow = (values) =>
  values.reduce((best, value, i) => (Math.abs(value) > Math.abs(values[best]) ? i : best), 1);
const worst = (values) => Math.abs(values[worstRow(values)] ?? NaN);
const lowest = (values) => values.reduce((a, b) => Math.min(a, b));
const prefixOf = (value) => PREFIXES.find(([size]) => value >= size) ?? PREFIXES.at(-1);
const times = (factor) => `× ${factor.toLocaleString("en-GB", { maximumSignificantDigits: 3 })}`;

function amount(value, unit) {
  const [size, prefix] = prefixOf(value);
  return value < LEAST ? `< 1 m${unit}` : `${fmt(value / size, 1)} ${prefix}${unit}`;
}

/** The axis of buses, with few enough names to fit. */
function busAxis({ buses }, first = 0, sign = 1) {
  const longest = Math.min(8, largest(buses.map((name) => name.length)));
  const every = Math.ceil(buses.length / (longest < 4 ? 9 : 4));
  const short = (name) => (name.length > 8 ? `${name.slice(0, 7)}…` : name);
  const rows = range(buses.length).filter((i) => i >= first && (i - first) % every === 0);
  return {
    domain: [sign * (first - 0.5), sign * (buses.length - 0.5)].sort((a, b) => a - b),
    ticks: rows.map((i) => [sign * i, short(buses[i])]),
  };
}

function voltageChart(data) {
  const x = { label: "Bus", ...busAxis(data) };
  const { el, draw } = chart({ label: "The guessed voltage at each bus", x, y: { label: "pu" } });
  const neighbours = new Set(data.neighbours);
  const points = (volts) => volts.map((v, i) => [i, v == null ? null : v / data.baseV]);
  // A gap in the line wherever no branch joins a bus to the next.
  const joined = (volts) => points(volts).flatMap((p, i) => (neighbours.has(i) ? [p] : [p, []]));
  const next = (step) => step.voltageV.map((v, i) => v + (step.correctionV[i] ?? NaN));
  const r = data.buses.length > 80 ? 1 : 2.2;
  function show({ steps }, k, row) {
    const seen = [...steps.map((step) => step.voltageV), next(steps.at(-1))].flat();
    const domain = extent(seen.map((v) => Math.min(Math.max(v / data.baseV, -0.2), 1.5)));
    draw(
      (pen) => {
        pen.upright(row, { color: "sky", width: 7, opacity: 0.3 });
        for (const { voltageV } of steps.slice(0, k)) {
          pen.line(joined(voltageV), { color: "grey", width: 1, opacity: 0.5 });
        }
        pen.line(joined(next(steps[k])), { color: "orange", dash: "4 3" });
        pen.dots(points(next(steps[k])), { color: "orange", shape: "diamond", hollow: true, r });
        pen.line(joined(steps[k].voltageV), { color: "blue" });
        pen.dots(points(steps[k].voltageV), { color: "blue", r });
      },
      { y: { domain } },
    );
  }
  return { el, show };
}

/** One bar for each bus, on a scale that shrinks with the bars. */
function barChart(data, { label, unit, color, height }) {
  const { el, draw } = chart({ label, x: { label: "Bus", ...busAxis(data) }, y: {}, height });
  function show(values, row) {
    const most = Math.max(worst(values) || 0, LEAST);
    const [size, prefix] = prefixOf(most);
    const domain = extent([0, -most, ...values].map((value) => value / size));
    draw(
      (pen) => {
        const width = Math.min(24, Math.max(1, 0.7 * (pen.x(1) - pen.x(0))));
        pen.upright(row, { color: "sky", width: 7, opacity: 0.3 });
        pen.level(0, { color: "grey", width: 1 });
        values.forEach((value, i) =>
          pen.line(
            [0, value / size].map((y) => [i, y]),
            { color, width, opacity: 0.8 },
          ),
        );
      },
      { y: { label: prefix + unit, domain } },
    );
  }
  return { el, show };
}

function jacobianChart(data) {
  const { el, draw } = chart({
    label: "The entries of the Jacobian that are not zero",
    x: { label: "Voltage at bus j", ...busAxis(data, 1) },
    y: { label: "Mismatch at bus i", ...busAxis(data, 1, -1) },
    equal: true,
  });
  const show = ({ jacobian }, row) =>
    draw((pen) => {
      const [cell, most] = [pen.x(1) - pen.x(0), largest(jacobian)];
      pen.level(-row, { color: "sky", width: Math.max(cell, 2), opacity: 0.3 });
      data.entries.forEach(([i, j], n) => {
        const size = (Math.abs(jacobian[n]) / most) ** 0.25;
        const r = Math.max(0.8, size * Math.min(0.55 * cell, 16));
        pen.dots([[j, -i]], { ...SIGNS[jacobian[n] < 0 ? "negative" : "positive"], r, width: 0 });
      });
    });
  return { el, show };
}

function progressChart() {
  const { el, draw } = chart({
    label: "The largest mismatch in each iteration, on a logarithmic scale",
    x: { label: "Iteration", integer: true },
    y: { label: "Largest mismatch", log: true },
    height: 160,
  });
  function show({ steps, solved }, k) {
    const points = steps.map((step, i) => [i, Math.max(worst(step.mismatchW), LEAST)]);
    const color = solved ? "blue" : "red";
    const top = Math.max(1, 10 * largest(points.map((point) => point[1])));
    const ticks = ["mW", "W", "kW", "MW", "GW"].map((unit, i) => [LEAST * 1e3 ** i, `1 ${unit}`]);
    draw(
      (pen) => {
        pen.line(points, { color: "grey", width: 1, dash: "2 3" });
        pen.line(points.slice(0, k + 1), { color });
        pen.dots([points[k]], { color, r: 4 });
      },
      {
        x: { domain: [0, Math.max(steps.length - 1, 5)] },
        y: { domain: [LEAST, top], ticks: ticks.filter(([watts]) => watts <= top) },
      },
    );
  }
  return { el, show };
}

function noseChart({ runs, nose, baseV }) {
  const point = ({ factor, steps }) => [factor, lowest(steps.at(-1).voltageV) / baseV];
  const curve = [[0, 1], ...runs.filter((run) => run.solved).map(point)];
  const { el, draw } = chart({
    label: "The lowest voltage against the load, as far as the nose",
    x: { label: "Load, times normal", domain: [0, 1.03 * runs.at(-1).factor] },
    y: { label: "Lowest voltage (pu)", domain: [0, 1] },
    height: 160,
  });
  const show = (run) =>
    draw((pen) => {
      pen.line(curve, { color: "blue" });
      if (nose) {
        pen.upright(nose, { color: "red", width: 1.2, dash: "3 3" });
        const style = { color: "red", anchor: "end", dx: -5 };
        pen.text([nose, 0.12], `nose ${times(nose)}`, style).dataset.value = "nose";
      }
      if (run.solved) pen.dots([point(run)], { color: "blue", r: 4 });
      else pen.dots([[run.factor, 0.5]], { color: "red", shape: "cross", r: 5, width: 2.5 });
    });
  return { el, show };
}

/** One row of J ΔU = −ΔP, term by term. */
function rowTable({ buses, entries }, step, row) {
  const terms = entries.flatMap(([i, j], n) => (i === row ? [[j, step.jacobian[n]]] : []));
  const [size, prefix] = prefixOf(Math.abs(step.mismatchW[row]));
  const power = (watts, key) => h("span", { "data-value": key }, fmt(watts / size, 1));
  const products = terms.map(([j, slope]) => slope * (step.correctionV[j] ?? NaN));
  const sum = products.reduce((total, product) => total + product, 0);
  return table(
    `The linear equation of bus ${buses[row]}`,
    ["Bus j", "J (W/V)", "ΔU (V)", `J ΔU (${prefix}W)`],
    [
      ...terms.map(([j, slope], n) => [
        buses[j],
        h("span", { "data-value": "slope" }, fmt(slope)),
        fmt(step.correctionV[j], size > 1 ? 3 : 6),
        power(products[n]),
      ]),
      ["Sum", "", "", power(sum, "sum")],
      ["Mismatch", "", "", power(step.mismatchW[row], "own")],
    ],
  );
}

function story({ buses }, { steps, solved }, k) {
  const { mismatchW, correctionV, voltageV } = steps[k];
  if (k === steps.length - 1) {
    if (solved)
      return "Solved: the correction is too small to matter, so this guess is the answer.";
    const negative = voltageV.some((v, i) => v + correctionV[i] <= 0);
    const why = negative ? "The next guess has a negative voltage" : "The guesses never settle";
    return `${why}, so the method gives up: voltage collapse.`;
  }
  const before = k && worst(steps[k - 1].mismatchW);
  const trend = worst(mismatchW) > before ? "The last correction made things worse. " : "";
  const [off, far] = [worstRow(mismatchW), worstRow(correctionV)];
  return (
    (k ? trend : "Flat start: no current flows, so each bus is out by its whole load. ") +
    `The mismatch is largest at bus ${buses[off]}. The correction is largest at bus ` +
    `${buses[far]}, which ${correctionV[far] < 0 ? "falls" : "rises"} by ` +
    `${amount(worst(correctionV), "V")}.`
  );
}

export function draw(root, data) {
  const normal = data.runs.findIndex((run) => run.factor === 1);
  let run = data.runs[normal];

  const load = slider({
    label: "Load",
    min: 0,
    max: data.runs.length - 1,
    value: normal,
    format: (i) => times(data.runs[i].factor),
    onInput: (i) => {
      const atEnd = steps.value() > 0 && steps.value() === run.steps.length - 1;
      run = data.runs[i];
      steps.set(atEnd ? run.steps.length - 1 : steps.value(), run.steps.length);
      update();
    },
  });
  const steps = stepper({
    label: "Iteration",
    count: run.steps.length,
    format: (k) => `${k} of ${run.steps.length - 1}`,
    onStep: update,
  });
  const bus = menu({
    label: "Follow bus",
    options: data.buses.slice(1),
    value: worstRow(run.steps[0].correctionV) - 1,
    onChange: update,
  });
  const numbers = readout({
    mismatch: "Largest mismatch",
    correction: "Largest correction",
    voltage: "Lowest voltage",
    outcome: "This load ends in",
  });
  const [told, terms] = [note(), h("div")];
  const voltages = voltageChart(data);
  const mismatches = barChart(data, { label: "The mismatch at each bus", unit: "W", color: "ink" });
  const corrections = barChart(data, {
    label: "The correction at each bus",
    unit: "V",
    color: "orange",
    height: 160,
  });
  const [slopes, progress, nose] = [jacobianChart(data), progressChart(), noseChart(data)];

  function update() {
    const [k, row] = [steps.value(), bus.value() + 1];
    const step = run.steps[k];
    numbers.set(
      {
        mismatch: amount(worst(step.mismatchW), "W"),
        correction: amount(worst(step.correctionV), "V"),
        voltage: `${fmt(lowest(step.voltageV) / data.baseV, 4)} pu`,
        outcome: run.solved ? "a solution" : "collapse",
      },
      run.solved ? [] : ["outcome"],
    );
    told.set(story(data, run, k));
    voltages.show(run, k, row);
    mismatches.show(step.mismatchW, row);
    corrections.show(step.correctionV, row);
    slopes.show(step, row);
    put(terms, rowTable(data, step, row));
    progress.show(run, k);
    nose.show(run);
  }

  const guesses = legend([
    { label: "this guess", color: "blue" },
    { label: "corrected", color: "orange", dash: "4 3" },
    { label: "earlier", color: "grey", width: 1 },
  ]);
  const signs = legend(Object.keys(SIGNS).map((label) => ({ label, icon: marker(SIGNS[label]) })));
  const hint = (text) => h("p", { class: "dc-hint" }, text);
  put(
    root,
    toolbar(load.el),
    steps.el,
    numbers.el,
    told.el,
    columns(panel("The nose curve", nose.el), panel("Progress", progress.el)),
    columns(
      panel("1. Guess the voltages", voltages.el, guesses),
      panel("2. Find the mismatch (Eq. 7)", mismatches.el, hint("The scale shrinks to fit.")),
    ),
    columns(
      panel(
        "3. Find the Jacobian (Eq. 8)",
        slopes.el,
        signs,
        hint("The larger the mark, the larger the entry."),
      ),
      panel(
        "4. Solve for the correction",
        corrections.el,
        bus.el,
        terms,
        hint("One row of the equations: the corrections are chosen to cancel the mismatch."),
      ),
    ),
  );
  update();
}
