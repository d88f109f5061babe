// Each source's droop line, and the point on it where the network settles.
import { chart } from "../kit/chart.js";
import { choice, menu, note, readout, slider, split, toolbar } from "../kit/controls.js";
import { fmt, h, put, range } from "../kit/dom.js";
import { feeder } from "../kit/feeder.js";
import { overloadedSources, powerFlow } from "../kit/flow.js";
import { LINES } from "../kit/marks.js";
import { walk } from "../kit/topology.js";

const LOOKS = [
  { color: "blue", shape: "circle" },
  { color: "green", shape: "diamond" },
  { color: "purple", shape: "square" },
];

export function draw(root, { net: given, mostOhm, limitPu }) {
  const net = structuredClone(given); // the diagram reads it afresh, and so sees a source go
  const sources = net.buses.flatMap((bus, i) => (bus.source ? [i] : []));
  const name = (i) => `Source ${net.buses[i].label}`;
  const ties = net.branches.flatMap((branch, k) => (branch.tie ? [k] : []));
  const loadMw = net.buses.reduce((sum, bus) => sum + bus.demandKw / 1e3, 0);
  const droops = sources.map((i) =>
    slider({
      ...{ label: `Droop ${net.buses[i].label}`, min: 0, max: mostOhm, step: 0.1 },
      ...{ value: net.buses[i].droopOhm, format: (ohm) => `${fmt(ohm, 1)} Ω`, onInput: update },
    }),
  );
  const options = ["Ties closed", "Ties open"];
  const meshing = choice({ label: "Ties", options, onChange: update });
  const lost = menu({
    label: "Lose",
    options: ["nothing", ...sources.map(name)],
    onChange: update,
  });
  const diagram = feeder(net, { maxHeight: 220, compact: true });
  const lines = chart({
    label: "Each source's voltage against the power that it supplies",
    x: { label: "Power supplied (MW)", domain: [0, 0.8 * loadMw] },
    y: { label: "Source's voltage (pu)", domain: [limitPu - 0.02, 1.01] },
    height: 250,
  });
  const numbers = readout({
    ...Object.fromEntries(sources.map((i, k) => [`source${k}`, name(i)])),
    loss: "Line loss",
    voltage: "Lowest voltage",
  });
  const said = note();

  function drawLines(pen, flow, running) {
    pen.level(limitPu, LINES.limit);
    pen.text([0, limitPu], "limit", { color: "red", anchor: "start", dx: 4, dy: -9 });
    for (const maxKw of new Set(sources.map((i) => net.buses[i].maxKw).filter(Boolean))) {
      pen.upright(maxKw / 1e3, LINES.limit);
      pen.text([maxKw / 1e3, limitPu], "rating", { color: "red", anchor: "start", dx: 4, dy: 11 });
    }
    sources.forEach((i, k) => {
      if (!running.includes(i)) return;
      const points = range(21).map((step) => {
        const currentKa = (step * loadMw) / 16 / net.baseKv;
        const kv = net.baseKv - net.buses[i].droopOhm * currentKa;
        return [kv * currentKa, kv / net.baseKv];
      });
      pen.line(points, { color: LOOKS[k].color, width: 1.5, key: `line ${k}` });
      if (!flow) return;
      const at = [flow.sourceKw[i] / 1e3, flow.voltagePu[i]];
      pen.dots([at], { ...LOOKS[k], r: 5.5, key: `point ${k}` });
      pen.text(at, net.buses[i].label, {
        color: LOOKS[k].color,
        bold: true,
        dy: k ? 16 : -14,
        key: `name ${k}`,
      });
    });
  }

  function update() {
    sources.forEach((i, k) =>
      Object.assign(net.buses[i], { source: lost.value() !== k + 1, droopOhm: droops[k].value() }),
    );
    const running = sources.filter((i) => net.buses[i].source);
    const open = new Set(meshing.value() ? ties : []);
    const [flow, { fed, order }] = [powerFlow(net, open), walk(net, open)];
    const over = overloadedSources(net, flow);
    const darkMw = net.buses.reduce((sum, bus, i) => sum + (fed[i] ? 0 : bus.demandKw / 1e3), 0);
    const lowest = flow ? Math.min(...order.map((i) => flow.voltagePu[i])) : 0;
    const bus = (i) => running.includes(i) && { color: LOOKS[sources.indexOf(i)].color };
    diagram.update({ open, currentA: flow?.currentA, bus });
    lines.draw((pen) => drawLines(pen, flow, running));
    const supply = (i) => (running.includes(i) ? `${fmt(flow?.sourceKw[i] / 1e3, 1)} MW` : "lost");
    numbers.set(
      {
        ...Object.fromEntries(sources.map((i, k) => [`source${k}`, supply(i)])),
        loss: `${fmt(flow?.lossKw, 1)} kW`,
        voltage: flow ? `${fmt(lowest, 3)} pu` : "collapse",
      },
      [...over.map((i) => `source${sources.indexOf(i)}`), lowest < limitPu && "voltage"],
    );
    const troubles = [
      darkMw > 0 && `${fmt(darkMw, 1)} MW are unserved until a tie is closed.`,
      ...over.map((i) => `${name(i)} is above its rating.`),
      lowest < limitPu && `The lowest voltage is below ${fmt(limitPu, 2)} pu.`,
    ].filter(Boolean);
    const calm = open.size
      ? "With the ties open each source feeds its own customers, and a droop only lowers their voltage."
      : "Every limit is met. Raise one droop, and load moves to the other sources.";
    said.set(troubles.join(" ") || calm);
  }

  put(
    root,
    toolbar(meshing.el, lost.el),
    toolbar(droops.map(({ el }) => el)),
    split([1, 1], lines.el, h("div", { class: "dc-wide-only" }, diagram.el)),
    numbers.el,
    said.el,
  );
  update();
}
