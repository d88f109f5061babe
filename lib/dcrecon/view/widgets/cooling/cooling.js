// Replay rounds of simulated annealing: where the open switches are after each temperature.
import { chart } from "../kit/chart.js";
import { choice, note, readout, toolbar } from "../kit/controls.js";
import { fmt, put } from "../kit/dom.js";
import { feeder, feederLegend } from "../kit/feeder.js";
import { stepper } from "../kit/stepper.js";

const TIED_KW = 5e-4;
const FLOOR_KW = 0.01; // a logarithmic axis has no zero
const MOST_LABELLED_BUSES = 70;

function story(record, stage, moved, bestKw) {
  const [lossKw, beforeKw] = [record.lossKw[stage], record.lossKw[stage - 1]];
  if (lossKw == null) return "The voltage collapses here. The walk goes on by its prices.";
  if (!record.withinLimits[stage])
    return stage < record.temperatureKw.length
      ? "This configuration breaks a limit. Prices know no limits: only the round's end must hold them."
      : "The round's best configuration still breaks a limit.";
  if (stage === record.temperatureKw.length)
    return lossKw > bestKw + TIED_KW
      ? `No single exchange helps, yet another round ended ${fmt(lossKw - bestKw, 2)} kW lower: a local optimum.`
      : "No single exchange helps, and no round ended lower.";
  if (!stage) return "Hot: exchanges that add loss are often taken.";
  if (!moved) return "Every open switch is where the last stage left it.";
  const change = lossKw > (beforeKw ?? Infinity) ? "rose, as heat allows" : "did not rise";
  return `${moved} open ${moved === 1 ? "switch has" : "switches have"} moved, and the loss ${change}.`;
}

export function draw(root, { net, faults, rounds, bestKw }) {
  const stages = rounds[0].temperatureKw.length;
  let [round, stage] = [0, 0];
  const diagram = feeder(net, {
    label: "The feeder after this stage",
    compact: true,
    maxHeight: 380,
  });
  const numbers = readout({ temperature: "Temperature", loss: "Line loss", best: "Best round" });
  const message = note();
  const losses = rounds.flatMap((record) => record.lossKw).filter((kw) => kw != null);
  const floorKw = bestKw ?? Math.min(...losses);
  const excess = (kw) => (kw == null ? null : Math.max(kw - floorKw, FLOOR_KW));
  const stageTicks = rounds[0].lossKw.flatMap((_, i) =>
    i === stages ? [[i, "end"]] : i % 2 ? [] : [[i, String(i + 1)]],
  );
  const curve = chart({
    label: "Line loss after each stage, for every round",
    x: { label: "Stage, from hot to cold", domain: [0, stages], ticks: stageTicks },
    y: {
      label: `Loss above the best (kW, shown down to ${FLOOR_KW})`,
      log: true,
      domain: [FLOOR_KW, 2 * Math.max(1, ...losses.map(excess))],
    },
  });

  function show() {
    const record = rounds[round];
    const open = record.open[stage];
    const moved = open.filter((k) => stage && !record.open[stage - 1].includes(k));
    const kw = (value) => (value == null ? "none" : `${fmt(value, 2)} kW`);
    const points = ({ lossKw }) => lossKw.map((value, i) => [i, excess(value)]);
    diagram.update({
      open,
      faults,
      branch: (k) => (moved.includes(k) ? { color: "orange", width: 3.5 } : {}),
      bus: () => (net.buses.length > MOST_LABELLED_BUSES ? { text: "" } : {}),
    });
    numbers.set({
      temperature: stage < stages ? kw(record.temperatureKw[stage]) : "0 (descent)",
      loss: kw(record.lossKw[stage]),
      best: kw(bestKw),
    });
    message.set(story(record, stage, moved.length, bestKw ?? Infinity));
    curve.draw((pen) => {
      for (const other of rounds)
        pen.line(points(other), { color: "grey", width: 1, opacity: 0.5 });
      pen.line(points(record).slice(0, stage + 1), { color: "blue", width: 2.5 });
      pen.dots([points(record)[stage]], { color: "blue", r: 5 });
    });
  }

  const steps = stepper({
    label: "Stage",
    count: stages + 1,
    format: (i) => (i < stages ? `${i + 1} of ${stages}` : "end"),
    onStep: (i) => {
      stage = i;
      show();
    },
  });
  const picker = choice({
    label: "Round",
    options: rounds.map((_, i) => `Round ${i + 1}`),
    onChange: (i) => {
      round = i;
      show();
    },
  });
  const key = feederLegend([{ label: "newly open", color: "orange", width: 3.5, dash: "5 3" }]);
  put(root, toolbar(picker.el), steps.el, numbers.el, message.el, diagram.el, key, curve.el);
  show();
}
