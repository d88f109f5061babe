// The switching plan: each instruction, and the state that the library found after it.
import { chart, marker } from "../kit/chart.js";
import { columns, note, panel, readout } from "../kit/controls.js";
import { fmt, h, range } from "../kit/dom.js";
import { feeder, feederLegend } from "../kit/feeder.js";
import { extent } from "../kit/scale.js";
import { stepper } from "../kit/stepper.js";

const SHED = { shape: "triangle", r: 5, color: "orange" };
const capital = (text) => text[0].toUpperCase() + text.slice(1);

/** What an instruction did, in words. */
function effect(step, before) {
  if (!before) return "No fault has happened yet.";
  const change = step.unservedKw - before.unservedKw;
  const kw = `${fmt(Math.abs(change))} kW`;
  const some = Math.abs(change) > 1e-6;
  return {
    isolate: some ? `${kw} beyond the fault goes dark.` : "No load goes dark.",
    shed: some ? `This turns off ${kw} more.` : "The bus is dark now; its load will stay off.",
    open: some
      ? `${kw} goes dark for now: we break before we make.`
      : "No load is interrupted: this only prepares for a closing.",
    close: some ? `${kw} comes back.` : "The buses that it feeds have no load to restore.",
  }[step.action];
}

function verdict(step) {
  if (!step.voltagePu) return " The voltage collapses.";
  return step.broken ? ` Limit broken: ${step.broken}.` : "";
}

export function draw(root, { net, faults, limitsPu, steps }) {
  const control = stepper({ label: "Step", count: steps.length, onStep: show, intervalMs: 1500 });
  const said = note();
  const numbers = readout({
    unserved: "Unserved",
    loss: "Line loss",
    voltage: "Lowest voltage",
    limits: "Limits",
  });
  const diagram = feeder(net);
  const every = Math.ceil(net.buses.length / 7);
  const volts = steps.flatMap((step) => step.voltagePu ?? []);
  const high = extent(volts, 0)[1] > 1 ? limitsPu[1] : null;
  const profile = chart({
    label: "The voltage of each energised bus after this step",
    x: {
      label: "Bus",
      domain: [-0.5, net.buses.length - 0.5],
      ticks: net.buses.map((bus, i) => [i, bus.label]).filter(([i]) => i % every === 0),
    },
    y: { label: "Voltage (pu)", domain: extent([...volts, limitsPu[0], high], 0.1) },
  });
  const history = chart({
    label: "Unserved load after each step",
    x: { label: "Step", domain: [0, Math.max(steps.length - 1, 1)], integer: true },
    y: {
      label: "Unserved (kW)",
      domain: [0, 1.1 * Math.max(1, ...steps.map((step) => step.unservedKw))],
    },
  });
  root.append(
    control.el,
    said.el,
    numbers.el,
    diagram.el,
    feederLegend([
      { label: "load shed", icon: marker(SHED) },
      { label: "this step", color: "sky", width: 8 },
    ]),
    columns(
      panel("Voltages now (dots) and before (rings)", profile.el),
      panel("Load without supply, dark or shed", history.el),
    ),
  );

  function show(index) {
    const [step, before] = [steps[index], steps[index - 1]];
    const ok = step.voltagePu && !step.broken;
    said.set(
      h("strong", {}, `${capital(step.text)}. `),
      effect(step, before),
      verdict(step),
      index && index === steps.length - 1 ? " The plan is complete." : "",
    );
    numbers.set(
      {
        unserved: `${fmt(step.unservedKw)} kW`,
        loss: step.voltagePu ? `${fmt(step.lossKw, 2)} kW` : "–",
        voltage: step.voltagePu ? `${fmt(step.lowestPu, 4)} pu` : "–",
        limits: ok ? "held" : "broken",
      },
      ok ? [] : ["limits"],
    );
    const target = (shedding, k) =>
      shedding === (step.action === "shed") && step.targets.includes(k);
    diagram.update({
      open: step.open,
      faults: index ? faults : [],
      branch: (k) => (target(false, k) ? { halo: "sky", text: net.branches[k].label } : {}),
      bus: (i) =>
        step.shed.includes(i) ? { ...SHED, r: target(true, i) ? 7 : 5, description: "shed" } : {},
    });
    const dots = (state) => (state?.voltagePu ?? []).map((u, i) => [i, u]);
    profile.draw((pen) => {
      for (const limit of [limitsPu[0], high].filter((value) => value != null)) {
        pen.level(limit, { color: "red", width: 1.2, dash: "2 3" });
        const dy = limit > 1 ? -8 : 8; // outside the band, clear of the dots
        pen.text([0, limit], "limit", { color: "red", anchor: "start", dy, size: 11 });
      }
      pen.dots(dots(before), { color: "grey", hollow: true, r: 3.4, width: 1 });
      pen.dots(dots(step), { color: "blue", r: 2 });
    });
    const stairs = (last) =>
      range(last + 1).flatMap((i) => [i - 1, i].map((j) => [i, steps[Math.max(j, 0)].unservedKw]));
    history.draw((pen) => {
      pen.line(stairs(steps.length - 1), { color: "grey", width: 1, dash: "3 3" });
      pen.area([...stairs(index), [index, 0], [0, 0]]);
      pen.line(stairs(index), { color: "blue" });
      pen.dots([[index, step.unservedKw]], { color: "blue", r: 4 });
    });
  }
  show(0);
}
