// The switching plan: each instruction, and the state that the library found after it.
import { chart } from "../kit/chart.js";
import { note, panel, readout, split } from "../kit/controls.js";
import { amend, color, fmt, h, put, range, s } from "../kit/dom.js";
import { feeder, feederLegend } from "../kit/feeder.js";
import { marker } from "../kit/glyphs.js";
import { LINES, MARKS } from "../kit/marks.js";
import { paced, tween } from "../kit/motion.js";
import { extent } from "../kit/scale.js";
import { stepper } from "../kit/stepper.js";

const SHED = { shape: "diamond", color: "orange", hollow: true, r: 5.5, width: 2.5 };
const LOGGED = 7; // lines of the log that fit beside the charts
const height = 160;
const capital = (text) => text[0].toUpperCase() + text.slice(1);

/** What an instruction did, in words. */
function effect(step, before) {
  if (!before) return "No fault has happened yet. Press Next.";
  const change = step.unservedKw - before.unservedKw;
  const kw = `${fmt(Math.abs(change))} kW`;
  const some = Math.abs(change) > 1e-6;
  if (step.action === "close" && step.meshed && !some)
    return "This closes a loop for one step (make before break).";
  if (step.action === "open" && before.meshed && !some)
    return "This opens a loop. No load is interrupted.";
  return {
    isolate: some ? `${kw} is cut off.` : "No load is cut off.",
    shed: some ? `This sheds ${kw} more.` : "The bus is de-energised; its load stays off.",
    open: some
      ? `${kw} is briefly unserved (break before make).`
      : "No load is interrupted: this only prepares for a closing.",
    close: some ? `${kw} is restored.` : "The buses that it feeds have no load to restore.",
  }[step.action];
}

/** Rings close in on the places where a step acts, to lead the eye there. */
function pointAt(svg, points) {
  const rings = points.map(([cx, cy]) =>
    s("circle", { cx, cy, fill: "none", stroke: color("blue"), "stroke-width": 3 }),
  );
  const layer = svg.appendChild(s("g", {}, rings));
  paced({ ms: 700 }, () =>
    tween(svg, (t) => {
      rings.forEach((ring) => amend(ring, { r: 34 - 26 * t, opacity: 1 - t ** 3 }));
      if (t === 1) layer.remove();
    }),
  );
}

/** Each bus's voltage, on a stalk from where it was a step ago. */
function voltageChart({ net, limitsPu, steps }) {
  const volts = steps.flatMap((step) => step.voltagePu ?? []);
  const limits = limitsPu.slice(0, extent(volts, 0)[1] > 1 ? 2 : 1).filter(Number.isFinite);
  const every = Math.ceil(net.buses.length / 7);
  const plot = chart({
    label: "The voltage of each energised bus after this step",
    height,
    x: {
      label: "Bus",
      domain: [-0.5, net.buses.length - 0.5],
      ticks: net.buses.map((bus, i) => [i, bus.label]).filter(([i]) => i % every === 0),
    },
    y: { domain: extent([...volts, ...limits], 0.2) },
  });
  const draw = (step, before) =>
    plot.draw((pen) => {
      for (const limit of limits) {
        pen.level(limit, LINES.limit);
        pen.text([0, limit], "limit", { color: "red", anchor: "start", dy: limit > 1 ? -8 : 8 });
      }
      step.voltagePu?.forEach((u, i) => {
        const stalk = [before?.voltagePu?.[i] ?? u, u].map((end) => [i, end]);
        const mark = MARKS[step.badBuses.includes(i) ? "outside" : "lit"];
        pen.line(stalk, { color: "grey", width: 1, key: `stalk ${i}` });
        pen.dots([[i, u]], { ...mark, r: 3, key: `bus ${i}` });
      });
    });
  return { el: plot.el, draw };
}

/** The unserved load up to this step. What is still to come stays hidden. */
function unservedChart({ steps }) {
  const plot = chart({
    label: "Unserved load after each step so far",
    height,
    x: { label: "Step", domain: [0, steps.length], integer: true },
    y: { domain: [0, 1.1 * Math.max(1, ...steps.map((step) => step.unservedKw))] },
  });
  const draw = (index) =>
    plot.draw((pen) => {
      const stairs = range(index + 1).flatMap((i) =>
        [i, i + 1].map((x) => [x, steps[i].unservedKw]),
      );
      pen.area([...stairs, [index + 1, 0], [0, 0]], { color: "grey" });
      pen.line(stairs, { color: "blue", key: "unserved" });
    });
  return { el: plot.el, draw };
}

export function draw(root, data) {
  const { net, faults, steps } = data;
  const control = stepper({ label: "Step", count: steps.length, onStep: show, intervalMs: 1500 });
  const said = note();
  const numbers = readout({
    unserved: "Unserved",
    loss: "Line loss",
    voltage: "Lowest",
    limits: "Limits",
  });
  const diagram = feeder(net, { compact: net.buses.length <= 40, maxHeight: 180 });
  const key = feederLegend([
    { label: "this step", ...LINES.picked },
    { label: "load shed", icon: marker(SHED) },
    { label: "outside limits", icon: marker(MARKS.outside) },
  ]);
  const [profile, history] = [voltageChart(data), unservedChart(data)];
  const log = h("div", { class: "dc-log", "data-value": "log" });
  put(
    root,
    control.el,
    split([1.2, 1], said.el, numbers.el),
    diagram.el,
    key,
    split(
      [1.6, 1.2, 1],
      panel("Voltage (pu), and its last change", profile.el),
      panel("Unserved load (kW)", history.el),
      amend(panel("Done so far", log), { class: "dc-panel dc-wide-only" }),
    ),
  );

  function show(index) {
    const [step, before] = [steps[index], steps[index - 1]];
    said.set(
      h("strong", {}, `${capital(step.text)}. `),
      effect(step, before),
      step.broken && ` ${capital(step.broken)}.`,
      index > 0 && index === steps.length - 1 && " The plan is complete.",
    );
    numbers.set(
      {
        unserved: `${fmt(step.unservedKw)} kW`,
        loss: `${fmt(step.lossKw, 1)} kW`,
        voltage: `${fmt(Math.min(...(step.voltagePu ?? []).filter(Boolean)), 4)} pu`,
        limits: step.broken ? "broken" : "held",
      },
      step.broken ? ["limits"] : [],
    );
    diagram.update({
      open: step.open,
      faults: index ? faults : [],
      currentA: step.currentA ?? net.branches.map(() => 0),
      branch: (k) => ({
        ...(steps.some(({ switched }) => switched.includes(k)) && { text: net.branches[k].label }),
        ...(step.switched.includes(k) && {
          ...LINES.picked,
          width: 6,
          text: net.branches[k].label,
        }),
        ...(step.overloaded.includes(k) && { color: "red", text: `${net.branches[k].label}!` }),
      }),
      bus: (i) =>
        step.shed.includes(i)
          ? { ...SHED, text: net.buses[i].label, description: "load shed" }
          : step.badBuses.includes(i) && { ...MARKS.outside, description: "outside limits" },
    });
    const shedNow = step.action === "shed" ? step.shed.slice(-1) : [];
    const { branch, bus } = diagram.where;
    pointAt(diagram.svg, [...step.switched.map(branch), ...shedNow.map(bus)]);
    profile.draw(step, before);
    history.draw(index);
    const lines = range(index + 1).map((i) => h("div", {}, `${i}. ${capital(steps[i].text)}`));
    put(log, lines.slice(-LOGGED));
  }
  show(0);
}
