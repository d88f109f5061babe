// Three charts against the clock. The x axis counts the day's moments.
import { chart } from "../kit/chart.js";
import { fmt, range } from "../kit/dom.js";
import { LINES, MARKS } from "../kit/marks.js";
import { extent } from "../kit/scale.js";

export const PLANT_COLOURS = ["orange", "green", "purple", "sky"];
export const WAYS = {
  best: { ...LINES.optimum, width: 1.6, dash: "4 3" },
  fixed: { color: "blue", width: 2.4 },
};

const points = (values) => values.map((value, i) => [i, value]);

function clockChart(label, count, y) {
  const ticks = range(5).map((i) => [(i * count) / 4, `${6 * i}:00`]);
  return chart({ label, height: 146, x: { domain: [0, count], ticks }, y });
}

/** Demand and generation for the whole day, with a handle on the present moment. */
export function weatherChart({ net, demand, plants }, { format, onDrag }) {
  const usualKw = net.buses.reduce((sum, bus) => sum + bus.demandKw, 0);
  const otherKw = net.buses.reduce((sum, bus) => sum + (bus.demandKw - bus.loadKw), 0);
  const series = [
    { name: "demand", color: "grey", kw: demand.map((share) => share * usualKw) },
    ...plants.map(({ name, outputKw }, n) => ({ name, color: PLANT_COLOURS[n % 4], kw: outputKw })),
    { name: "other DG", color: "ink", kw: demand.map((share) => share * otherKw) },
  ].filter(({ kw }) => kw.some(Boolean));
  const last = demand.length - 1;
  const topKw = 1.3 * Math.max(1, ...series.flatMap(({ kw }) => kw));
  const plot = clockChart("Demand and generation through the day", last + 1, {
    domain: [0, topKw],
  });
  const handle = plot.handle({
    label: "Time of day",
    value: 0,
    y: 0.93 * topKw,
    step: 1,
    max: last,
    format,
    onDrag,
  });
  const draw = (now) => {
    handle.set(now);
    plot.draw((pen) => {
      pen.upright(now, { color: "blue", width: 1.2, key: "now" });
      for (const { color, kw } of series) {
        pen.area([...points(kw), [last, 0], [0, 0]], { color, opacity: 0.14 });
        pen.line(points(kw), { color });
      }
      for (const { name, color, kw } of series) {
        const peak = kw.indexOf(Math.max(...kw));
        const at = Math.min(Math.max(peak, 0.1 * last), 0.9 * last);
        pen.text([at, kw[peak]], name, { color, bold: true, dy: name === "demand" ? 36 : 14 });
        pen.dots([[now, kw[now]]], { color, r: 3, key: name });
      }
    });
  };
  return { el: plot.el, draw };
}

/** Curves for both ways of switching, as far as the present. measures are functions of a state. */
function progressChart(label, data, measures, { floor, limits = [] }) {
  const curves = Object.entries(WAYS).flatMap(([way, style]) =>
    measures.map((measure, n) => ({ values: data[way].map(measure), style, key: `${way} ${n}` })),
  );
  const [low, high] = extent([floor, ...limits, ...curves.flatMap(({ values }) => values)], 0.08);
  const ticks = limits.length ? [...limits, 1].map((u) => [u, fmt(u, 2)]) : null;
  const plot = clockChart(label, data.demand.length, { domain: [floor ?? low, high], ticks });
  const draw = (now) =>
    plot.draw((pen) => {
      limits.forEach((limit) => pen.level(limit, LINES.limit));
      for (const { values, style, key } of curves) {
        const outside = values[now] < limits[0] || values[now] > limits[1];
        const mark = outside ? MARKS.outside : { color: style.color, r: 2.5 };
        pen.line(points(values.slice(0, now + 1)), { ...style, key });
        pen.dots([[now, values[now]]], { ...mark, key: `${key} now` });
      }
    });
  return { el: plot.el, draw };
}

export function lossChart(data) {
  return progressChart("Line loss so far", data, [(state) => state.lossKw], { floor: 0 });
}

export function voltageChart(data) {
  const end = (pick) => (state) => pick(...(state.voltagePu ?? [NaN]).filter((u) => u !== null));
  return progressChart("Highest and lowest voltage so far", data, [Math.min, Math.max].map(end), {
    limits: data.limitsPu.filter(Number.isFinite),
  });
}
