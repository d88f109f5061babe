// Operate a feeder by hand. The flow is solved in the page after every click.
import { chart, marker } from "../kit/chart.js";
import { button, choice, note, readout, toolbar } from "../kit/controls.js";
import { fmt, h, put } from "../kit/dom.js";
import { feeder, feederLegend } from "../kit/feeder.js";
import { powerFlow } from "../kit/flow.js";
import { extent } from "../kit/scale.js";
import { closedLoops, walk } from "../kit/topology.js";

const SAME_KW = 5e-4;
const OUT_OF_BAND = { shape: "triangle", color: "red", r: 3.6 };

const darkCount = (fed) => fed.filter((on) => !on).length;

/** The best answer for these faults: null if none meets the limits, undefined if not known. */
function target(data, faults) {
  if (startingFaults(data, faults)) return data.best ?? (data.proven ? null : undefined);
  const stuck = data.net.branches.flatMap((branch, k) =>
    branch.tie && !branch.switchable ? [k] : [],
  );
  const [before, after] = [stuck, [...stuck, ...faults]].map((out) =>
    darkCount(walk(data.net, new Set(out)).fed),
  );
  const fixed = [...faults].some((k) => !data.net.branches[k].switchable);
  if (!data.champions || faults.size > data.mostFaults || after > before || fixed) return undefined;
  return data.champions.find(({ open }) => [...faults].every((k) => open.includes(k))) ?? null;
}

function startingFaults(data, faults) {
  return faults.size === data.faults.length && data.faults.every((k) => faults.has(k));
}

/** Everything worth saying about one setting of the switches. */
function assess(data, switches, faults) {
  const { net, limitsPu } = data;
  const open = new Set([...switches, ...faults]);
  const { fed, order } = walk(net, open);
  const flow = powerFlow(net, open);
  const unusable = net.branches.flatMap((branch, k) =>
    faults.has(k) || (branch.tie && !branch.switchable) ? [k] : [],
  );
  const outside = (pu) => pu < limitsPu[0] || pu > limitsPu[1];
  return {
    open,
    fed,
    flow,
    loops: closedLoops(net, open),
    unservedKw: net.buses.reduce((sum, bus, i) => sum + (fed[i] ? 0 : Math.max(bus.loadKw, 0)), 0),
    restorable: darkCount(fed) - darkCount(walk(net, new Set(unusable)).fed),
    lowest: flow && order.reduce((a, b) => (flow.voltagePu[b] < flow.voltagePu[a] ? b : a)),
    badBuses: flow ? order.filter((i) => outside(flow.voltagePu[i])) : [],
    overloaded: net.branches.flatMap((branch, k) =>
      flow && Math.abs(flow.currentA[k]) > (branch.maxCurrentA ?? Infinity) ? [k] : [],
    ),
    best: target(data, faults),
  };
}

function obstacle({ flow, restorable, loops, badBuses, overloaded }, { limitsPu, net }) {
  const buses = (count) => (count === 1 ? "1 bus is" : `${count} buses are`);
  if (!flow)
    return "Voltage collapse: these lines cannot carry the load at any voltage. Shorten the longest path.";
  if (restorable)
    return `${buses(restorable)} dark but could be fed. Close a switch that reaches them. Losing load does not count as saving loss.`;
  if (loops.length)
    return "A loop is closed, so the feeder is not radial. Open one of the shaded branches.";
  if (badBuses.length)
    return `Radial, but ${buses(badBuses.length)} outside ${fmt(limitsPu[0], 2)} to ${fmt(limitsPu[1], 2)} pu.`;
  if (overloaded.length)
    return `Radial, but over the current limit in branch ${overloaded.map((k) => net.branches[k].label).join(", ")}.`;
  return "";
}

function verdict(now, data, faults) {
  const problem = obstacle(now, data);
  if (problem)
    return now.best === null
      ? `${problem} After these faults no configuration meets the limits.`
      : problem;
  const swarm =
    startingFaults(data, faults) && data.swarm
      ? ` The swarm found ${fmt(data.swarm.lossKw, 2)} kW.`
      : "";
  if (!now.best)
    return "Radial and within limits. The optimum for these faults was not computed for this page.";
  if (now.flow.lossKw > now.best.lossKw + SAME_KW)
    return `Radial and within limits.${swarm} To do better, close an open switch, then open another in the loop it makes.`;
  return `${data.proven ? "This is the optimum: no radial configuration loses less." : "This is as good as the best that annealing found."}${swarm}`;
}

export function draw(root, data) {
  const { net, limitsPu } = data;
  const ties = net.branches.flatMap((branch, k) => (branch.tie ? [k] : []));
  let switches, faults, now;
  let pointed = null;

  const tool = choice({
    label: "What a click does",
    options: ["Open or close", "Fault or repair"],
  });
  const reveal = button(
    data.proven ? "Show the optimum" : "Show the best found",
    () => now.best && operate(now.best.open),
  );
  const diagram = feeder(net, {
    label: "Feeder. Arrow keys choose a branch; Enter operates it.",
    onBranch: click,
    onFocus: describe,
  });
  const detail = h("p", { class: "dc-hint", "data-value": "detail" });
  const numbers = readout({
    unserved: "Unserved",
    loops: "Closed loops",
    loss: "Line loss",
    voltage: "Lowest voltage",
    gap: data.proven ? "Above optimum" : "Above best found",
  });
  const message = note();
  const every = Math.ceil(net.buses.length / 9);
  const busTicks = net.buses.flatMap((bus, i) => (i % every ? [] : [[i, bus.label]]));
  const profile = chart({
    label: "Voltage at each bus",
    height: 160,
    x: { label: "Bus", domain: [-0.5, net.buses.length - 0.5], ticks: busTicks },
    y: { label: "Voltage (pu)" },
  });
  const key = feederLegend([
    { label: "more current", width: 5 },
    { label: "loop", color: "orange", width: 9 },
    { label: "outside limits", icon: marker(OUT_OF_BAND) },
  ]);
  put(
    root,
    toolbar(tool.el, button("Reset", reset), reveal),
    diagram.el,
    key,
    detail,
    numbers.el,
    message.el,
    profile.el,
  );
  reset();

  function reset() {
    faults = new Set(data.faults);
    operate(ties);
  }

  function operate(open) {
    switches = new Set(open.filter((k) => !faults.has(k) || ties.includes(k)));
    update();
  }

  function click(k) {
    const chosen = tool.value() ? faults : switches;
    if (chosen === switches && (faults.has(k) || !net.branches[k].switchable)) {
      message.set(
        `Branch ${net.branches[k].label} ${faults.has(k) ? "is faulted. Choose “Fault or repair” to repair it." : "has no switch."}`,
      );
      return;
    }
    if (!chosen.delete(k)) chosen.add(k);
    update();
  }

  function describe(k) {
    pointed = k;
    if (k === null)
      return put(detail, "Click a branch, or Tab to the diagram and use the arrow keys and Enter.");
    const { label, ends, rOhm } = net.branches[k];
    const [from, to] = ends.map(
      (i) =>
        `bus ${net.buses[i].label} (${now.fed[i] ? `${fmt(now.flow?.voltagePu[i], 4)} pu` : "dark"})`,
    );
    return put(
      detail,
      `Branch ${label}: ${from} to ${to}, ${fmt(rOhm, 3)} Ω, ${now.open.has(k) ? "open" : `${fmt(Math.abs(now.flow?.currentA[k]), 1)} A`}.`,
    );
  }

  function update() {
    now = assess(data, switches, faults);
    const { flow, loops, best, badBuses, overloaded, unservedKw } = now;
    const inLoop = new Set(loops.flat());
    const amperes = net.branches.map((_, k) => Math.abs(flow?.currentA[k] ?? 0));
    const mostA = amperes.reduce((a, b) => Math.max(a, b), 1e-9);
    diagram.update({
      open: switches,
      faults,
      branch: (k) => ({
        width: 1.2 + (4.5 * amperes[k]) / mostA,
        halo: inLoop.has(k) && "orange",
        description: `${fmt(amperes[k], 1)} A`,
        ...(overloaded.includes(k) && { color: "red", text: `${net.branches[k].label}!` }),
      }),
      bus: (i) => ({
        ...(badBuses.includes(i) && OUT_OF_BAND),
        description: `${fmt(flow?.voltagePu[i], 4)} pu`,
      }),
    });
    const gapKw = best && !obstacle(now, data) ? flow.lossKw - best.lossKw : NaN;
    numbers.set(
      {
        unserved: `${fmt(unservedKw)} kW`,
        loops: String(loops.length),
        loss: flow ? `${fmt(flow.lossKw, 2)} kW` : "collapse",
        voltage: flow ? `${fmt(flow.voltagePu[now.lowest], 4)} pu` : "collapse",
        gap: Number.isFinite(gapKw) ? `${fmt(gapKw, 2)} kW` : "–",
      },
      [
        unservedKw && "unserved",
        loops.length && "loops",
        !flow && "loss",
        (!flow || badBuses.length) && "voltage",
      ],
    );
    reveal.setAttribute("aria-disabled", String(!best));
    message.set(verdict(now, data, faults));
    describe(pointed);
    drawProfile();
  }

  function drawProfile() {
    const { flow, fed, open, badBuses } = now;
    const points = net.buses.map((_, i) => [i, flow && fed[i] ? flow.voltagePu[i] : null]);
    const paint = (plot) => {
      limitsPu.forEach((pu) => plot.level(pu, { color: "red", dash: "2 3", width: 1.2 }));
      plot.text([0, limitsPu[0]], "limit", { color: "red", anchor: "start", dy: -8, size: 11 });
      net.branches.forEach(
        ({ ends: [a, b] }, k) =>
          !open.has(k) &&
          Math.abs(a - b) === 1 &&
          plot.line([points[a], points[b]], { color: "blue", width: 1.2 }),
      );
      plot.dots(points, { color: "blue", r: 2 });
      plot.dots(
        badBuses.map((i) => points[i]),
        OUT_OF_BAND,
      );
    };
    profile.draw(paint, { y: { domain: extent([limitsPu[0], 1, ...points.map(([, pu]) => pu)]) } });
  }
}
