// A day on two copies of a feeder: one keeps its switches, and the other always has the best.
import { legend, note, panel, readout } from "../kit/controls.js";
import { amend, fmt, h, put } from "../kit/dom.js";
import { feeder } from "../kit/feeder.js";
import { marker } from "../kit/glyphs.js";
import { LINES, MARKS } from "../kit/marks.js";
import { paced } from "../kit/motion.js";
import { stepper } from "../kit/stepper.js";
import { asShown } from "../kit/sums.js";
import { PLANT_COLOURS, WAYS, lossChart, voltageChart, weatherChart } from "./day-charts.js";

const GLIDE_MS = 420;
const TITLES = { fixed: "Switches fixed", best: "Best for each moment" };

const sum = (values) => values.reduce((a, b) => a + b, 0);
const without = (a, b) => a.open.filter((k) => !b.open.includes(k));
const operations = (a, b) => without(a, b).length + without(b, a).length;

function clock(moment, count) {
  const minutes = Math.round((1440 * moment) / count);
  return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}`;
}

/** What the two feeders are doing, in words. */
function story({ fixed, best }, now) {
  const [mine, ideal] = [fixed[now], best[now]];
  const away = operations(mine, ideal);
  const extraKw = fmt(asShown(mine.lossKw, 1) - asShown(ideal.lossKw, 1), 1);
  if (ideal.broken) return `No configuration meets the limits. At best, ${ideal.broken}.`;
  if (mine.broken) return `With fixed switches, ${mine.broken}. The best meets every limit.`;
  if (!away) return "The fixed switches are optimal now.";
  return `The fixed switches lose ${extraKw} kW more than the best, ${away} operations away.`;
}

/** One of the two feeders, with its running totals. Sizes keep one scale for the whole day. */
function side(way, data) {
  const { net, faults, demand, plants, [way]: states } = data;
  const hours = 24 / demand.length;
  const most = (values) => values.reduce((a, b) => Math.max(a, Math.abs(b)), 1e-9);
  const mostA = most([...data.fixed, ...data.best].flatMap((state) => state.currentA ?? []));
  const mostLoadKw = most(demand) * most(net.buses.map((bus) => bus.demandKw));
  const mostOutputKw = most(plants.flatMap((plant) => plant.outputKw));
  const diagram = feeder(net, {
    label: TITLES[way],
    compact: true,
    maxHeight: 138,
    busLabels: false,
  });
  const numbers = readout({
    [`${way}-loss`]: "Line loss",
    [`${way}-energy`]: "Lost so far",
    [`${way}-outside`]: "Outside limits",
    [`${way}-operations`]: "Operations",
  });

  function busLook(i, now) {
    const n = plants.findIndex((plant) => plant.bus === i);
    const outside = states[now].badBuses.includes(i) && MARKS.outside;
    if (n >= 0) {
      const { name, outputKw } = plants[n];
      const r = 3 + 4.5 * Math.sqrt(Math.abs(outputKw[now]) / mostOutputKw);
      const description = `${name} ${fmt(outputKw[now])} kW`;
      return { color: PLANT_COLOURS[n % 4], ...outside, r, text: name, description };
    }
    const loadKw = demand[now] * net.buses[i].demandKw;
    const r = 2 + 5 * Math.sqrt(Math.abs(loadKw) / mostLoadKw);
    return !net.buses[i].source && { r, ...outside, description: `${fmt(loadKw)} kW` };
  }

  function draw(now) {
    const { open, lossKw, overloaded, broken } = states[now];
    const currentA = states[now].currentA ?? net.branches.map(() => 0);
    // However fast the hand, a switch takes long enough to be followed.
    paced({ ms: GLIDE_MS }, () =>
      diagram.update({
        open,
        faults,
        currentA,
        branch: (k) => ({
          ...(currentA[k] && { width: 2.6 + (4.4 * Math.abs(currentA[k])) / mostA }),
          ...(overloaded.includes(k) && { color: "red", text: `${net.branches[k].label}!` }),
        }),
        bus: (i) => busLook(i, now),
      }),
    );
    const past = states.slice(0, now);
    numbers.set(
      {
        [`${way}-loss`]: `${fmt(lossKw, 1)} kW`,
        [`${way}-energy`]: `${fmt(hours * sum(past.map((state) => state.lossKw ?? NaN)))} kWh`,
        [`${way}-outside`]: `${fmt(hours * past.filter((state) => state.broken).length, 1)} h`,
        [`${way}-operations`]: fmt(sum(past.map((state, i) => operations(state, states[i + 1])))),
      },
      broken ? [`${way}-outside`] : [],
    );
  }
  const title = legend([{ label: TITLES[way], ...WAYS[way] }]);
  return { el: amend(panel(title, diagram.el, numbers.el), { "data-way": way }), draw };
}

export function draw(root, data) {
  const count = data.demand.length;
  const format = (moment) => clock(moment, count);
  const control = stepper({ label: "Time", count, format, onStep: show, intervalMs: GLIDE_MS });
  const said = note();
  const weather = weatherChart(data, { format, onDrag });
  const [loss, voltage] = [lossChart(data), voltageChart(data)];
  const sides = Object.keys(TITLES).map((way) => side(way, data));
  const key = legend([
    { label: "load, by size", icon: marker(MARKS.lit) },
    { label: "open switch", icon: marker(MARKS.open) },
    { label: "fault", icon: marker(MARKS.fault) },
    { label: "limit", ...LINES.limit },
    { label: "outside limits", icon: marker(MARKS.outside) },
  ]);
  const board = h(
    "div",
    { class: "dc-board" },
    panel("Power (kW): drag the blue disc", weather.el),
    panel("Line loss (kW)", loss.el),
    panel("Voltage range (pu)", voltage.el),
    said.el,
    sides.map((one) => one.el),
  );
  put(root, control.el, board, key);

  function onDrag(now) {
    control.pause();
    control.set(now);
    show(now);
  }

  function show(now) {
    said.set(h("strong", {}, `${format(now)}. `), story(data, now));
    [weather, loss, voltage, ...sides].forEach((part) => part.draw(now));
  }
  show(0);
}
