// The stepper's four charts. Each show(run, k, row) draws iteration k, following one row of G.
import { chart } from "../kit/chart.js";
import { fmt, range } from "../kit/dom.js";
import { LINES, MARKS } from "../kit/marks.js";
import { extent } from "../kit/scale.js";
import { lowest, newtonRun, noseFactor } from "./newton-solve.js";

const [UPPER_PX, LOWER_PX] = [230, 180];
const LEAST_W = 1e-3;
const FOLLOWED = { color: "grey", opacity: 0.25 };

export const times = (factor) => `× ${fmt(factor, 2)}`;
export const shortName = (name) => (name.length > 8 ? `${name.slice(0, 7)}…` : name);

/** The axis of buses, with few enough names to fit. */
function busAxis({ buses }, most, first = 0, sign = 1) {
  const every = Math.ceil(buses.length / (buses.some((name) => name.length > 3) ? most / 2 : most));
  const rows = range(buses.length).filter((i) => i >= first && (i - first) % every === 0);
  return {
    domain: [sign * (first - 0.5), sign * (buses.length - 0.5)].sort((a, b) => a - b),
    ticks: rows.map((i) => [sign * i, shortName(buses[i])]),
  };
}

/** The curve is drawn only as far as the reader has dragged the load. */
export function noseChart(data, onDrag) {
  const nose = noseFactor(data);
  const reach = Math.max(1.2 * (nose ?? 5), 1.2);
  const point = ({ factor, steps }, k = -1) => [factor, lowest(steps.at(k).voltageV) / data.baseV];
  const curve = range(41).map((i) =>
    point(newtonRun(data, (nose ?? reach) * (1 - (1 - i / 40) ** 2))),
  );
  const plot = chart({
    label: "The lowest voltage against the load",
    x: { label: "Load, times normal", domain: [0, reach] },
    y: { label: "Lowest voltage (pu)", domain: [0, 1] },
    height: UPPER_PX,
  });
  const step = Number(`1e${Math.floor(Math.log10(reach / 100))}`);
  plot.handle({
    label: "Load",
    text: "drag",
    ...{ value: 1, y: 0.1, step, keyStep: 10 * step, format: times, onDrag },
    mark: { ...MARKS.x, hollow: true, width: 2.5 },
  });
  let furthest = [0, 1];

  function show(run, k) {
    if (run.factor > furthest[0]) furthest = run.solved ? point(run) : [run.factor, null];
    const seen = [...curve.filter(([factor]) => factor < furthest[0]), furthest];
    plot.draw((pen) => {
      pen.upright(run.factor, { color: "blue", width: 1, opacity: 0.5, key: "load" });
      pen.line(seen);
      if (nose && furthest[0] > nose) {
        pen.upright(nose, LINES.limit);
        const style = { color: "red", anchor: "end", dx: -6 };
        pen.text([nose, 0.93], `nose ${times(nose)}`, style).dataset.value = "nose";
      }
      pen.dots([point(run, k)], { ...MARKS.x, r: 4, key: "guess" });
    });
  }
  return { el: plot.el, show };
}

export function voltageChart(data) {
  const plot = chart({
    label: "The guessed voltage at each bus, and the corrected one",
    x: { label: "Bus", ...busAxis(data, 11) },
    y: { label: "Voltage (pu)" },
    height: UPPER_PX,
  });
  const chained = new Set(
    data.lines.flatMap(([i, j]) => (Math.abs(i - j) === 1 ? [Math.min(i, j)] : [])),
  );
  const points = (volts) => volts.map((u, i) => [i, u / data.baseV]);
  // A gap in the line wherever no branch joins a bus to the next.
  const joined = (volts) => points(volts).flatMap((p, i) => (chained.has(i) ? [p] : [p, []]));
  const r = data.buses.length > 80 ? 1 : 2.4;

  function show({ steps, solved }, k) {
    const [low, high] = extent([1, ...steps.at(-1).voltageV.map((u) => u / data.baseV)], 0);
    // Few scales, so that the profile is seen to sink as the load grows.
    const floor = solved ? ([0.88, 0.6].find((pu) => pu < low) ?? 0) : 0;
    const domain = [floor, solved && high > 1.02 ? high : 1 + (1 - floor) / 20];
    const paint = (pen) => {
      for (const { voltageV } of steps.slice(Math.max(0, k - 4), k))
        pen.line(joined(voltageV), { color: "grey", width: 1, opacity: 0.5 });
      pen.line(joined(steps[k].nextV), { color: "orange", dash: "4 3", key: "next line" });
      pen.dots(points(steps[k].nextV), { color: "orange", hollow: true, r, key: "next" });
      pen.line(joined(steps[k].voltageV), { color: "blue", key: "guess line" });
      pen.dots(points(steps[k].voltageV), { color: "blue", r, key: "guess" });
      const corner = [0, floor + 0.08 * (domain[1] - floor)];
      pen.text(corner, "this guess", { color: "blue", bold: true, anchor: "start", dy: -15 });
      pen.text(corner, "corrected", { color: "orange", bold: true, anchor: "start" });
    };
    plot.draw(paint, { y: { domain } });
  }
  return { el: plot.el, show };
}

export function mismatchChart(data) {
  const ticks = ["mW", "W", "kW", "MW", "GW"].map((unit, i) => [LEAST_W * 1e3 ** i, `1 ${unit}`]);
  const top = Math.max(2e6, 3e4 * extent(data.loadKw.map(Math.abs), 0)[1]);
  const plot = chart({
    label: "The size of the mismatch at each bus, on a logarithmic scale",
    x: { label: "Bus", ...busAxis(data, 7) },
    y: { log: true, domain: [LEAST_W, top], ticks: ticks.filter(([watts]) => watts <= top) },
    height: LOWER_PX,
  });
  const bar = (watts, i) => [LEAST_W, Math.max(Math.abs(watts), LEAST_W)].map((y) => [i, y]);
  const bars = ({ mismatchW }) => mismatchW.flatMap((watts, i) => [...bar(watts, i), []]);
  const show = ({ steps }, k) =>
    plot.draw((pen) => {
      const width = Math.min(24, Math.max(1, 0.7 * (pen.x(1) - pen.x(0))));
      if (k) pen.line(bars(steps[k - 1]), { color: "grey", width, opacity: 0.25 });
      pen.line(bars(steps[k]), { color: "blue", width, key: "bars" });
    });
  return { el: plot.el, show };
}

export function jacobianChart(data) {
  const plot = chart({
    label: "The entries of the Jacobian that are not zero",
    x: { label: "Voltage at bus j", ...busAxis(data, 4, 1) },
    y: busAxis(data, 4, 1, -1),
    equal: true,
    maxHeight: LOWER_PX,
  });
  const show = ({ steps }, k, row) =>
    plot.draw((pen) => {
      const cell = pen.x(1) - pen.x(0);
      const r = Math.max(0.8, Math.min(0.48 * cell, 14));
      pen.level(-row, { ...FOLLOWED, width: Math.max(cell, 5), key: "row" });
      steps[k].jacobian.forEach((entries, i) => {
        const places = i ? [...entries.keys()].map((j) => [j, -i]) : [];
        pen.dots(places, { shape: "square", color: i === row ? "blue" : "ink", r, width: 0 });
      });
    });
  return { el: plot.el, show };
}
