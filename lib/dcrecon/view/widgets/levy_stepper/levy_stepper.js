// One Lévy move at a time: U, V, the step, its rounding, the speed limit, and the switch.
import { chart } from "../kit/chart.js";
import { button, columns, note, panel, readout, toolbar } from "../kit/controls.js";
import { fmt, put, range } from "../kit/dom.js";
import { feeder, feederLegend } from "../kit/feeder.js";
import { stepper } from "../kit/stepper.js";

const PHASES = ["draw U", "draw V", "divide", "round", "limit", "move"];
const [DIVIDE, MOVE] = [2, 5];
const GATES = ["step", "jump", "velocity", "move"];

/** Three decimals, or as many as it takes to show two digits of a tiny number. */
const fine = (value) => fmt(value, Math.max(3, 1 - Math.floor(Math.log10(Math.abs(value) || 1))));
const kw = (loss) => (loss === null ? "collapse" : `${fmt(loss, 2)} kW`);

function explain(data, k, phase) {
  const [u, v, step, jump, velocity] = ["u", "v", "step", "jump", "velocity"].map(
    (key) => data[key][k],
  );
  const [from, to] = data.places.slice(k, k + 2);
  const branch = (place) => data.net.branches[data.chain[place - 1]].label;
  if (phase === 0)
    return `U = ${fine(u)} is drawn from a Gaussian with σ = ${fmt(data.sigma, 4)}. Its sign sets the direction of the step.`;
  if (phase === 1)
    return `V = ${fine(v)} is drawn from the standard Gaussian. ${Math.abs(v) < 0.15 ? "It is close to zero, and we are about to divide by it." : "It is not close to zero, so it will not stretch the step far."}`;
  if (phase === 2)
    return `Eq. 16 divides U by |V| to the power 1/λ = ${fmt(1 / data.index, 2)}. The step is s = ${fine(u)} ÷ ${fine(u / step)} = ${fmt(step, 2)}.`;
  if (phase === 3)
    return `${fmt(step, 2)} rounds to a jump of ${fmt(jump)}.${jump ? "" : " This step is too short to do anything."}`;
  if (phase === 4)
    return jump === velocity
      ? `The jump is within ±${data.vMax}, so the velocity is ${fmt(velocity)}.`
      : `The velocity may not pass ±${data.vMax}, so the jump of ${fmt(jump)} is cut to ${fmt(velocity)}.`;
  const edge =
    from + velocity === to
      ? ""
      : `There is no place ${fmt(from + velocity)}, so we ${data.boundary}. `;
  return from === to
    ? `${edge}The open switch stays at place ${to}, branch ${branch(to)}.`
    : `${edge}The opening goes from place ${from} to place ${to}: branch ${branch(from)} closes and branch ${branch(to)} opens.`;
}

/** A Gaussian's bell, with a pin at the value drawn if there is one yet. */
function bell(name, deviation) {
  const height = (x) => Math.exp(-0.5 * (x / deviation) ** 2);
  const reach = 3.5 * Math.max(1, deviation);
  const curve = range(141)
    .map((i) => reach * (i / 70 - 1))
    .map((x) => [x, height(x)]);
  const plot = chart({
    label: `The Gaussian from which ${name} is drawn`,
    x: { domain: [-reach, reach], integer: true },
    y: { domain: [0, 1.3], ticks: [] },
    height: 108,
  });
  const set = (value) =>
    plot.draw((pen) => {
      pen.area([[-reach, 0], ...curve, [reach, 0]], { color: "grey" });
      pen.line(curve, { color: "grey", width: 1.2 });
      if (value === null) return;
      const top = [value, height(value)];
      pen.line([[value, 0], top], { color: "purple" });
      pen.dots([top], { color: "purple" });
      pen.text(top, name, { color: "purple", bold: true, italic: true, dy: -12 });
    });
  return { el: plot.el, set };
}

/** One arrow per gate, all from the same place, so that each shows what its gate has cut off. */
function paintGates(pen, data, k, phase, [left, right]) {
  const [from, to] = data.places.slice(k, k + 2);
  const sizes = [data.step[k], data.jump[k], data.velocity[k], to - from];
  const [low, high] = [0.5, data.chain.length + 0.5];
  const corners = [low, high, high, low].map((x, i) => [x, i < 2 ? -0.6 : 3.7]);
  pen.area(corners, { color: "sky", opacity: 0.2 });
  pen.upright(from, { color: "grey", width: 1, dash: "2 3" });
  sizes.slice(0, Math.max(0, phase - 1)).forEach((size, gate) => {
    const [y, color] = [3 - gate, gate < 2 ? "purple" : "blue"];
    const end = Math.min(Math.max(from + size, left), right);
    pen.dots([[from, y]], { color, r: 2 });
    pen.arrow([from, y], [end, y], { color, width: 2.5 }).setAttribute("data-mark", GATES[gate]);
    const text = `${fmt(size, gate ? 0 : 2)}${end === from + size ? "" : ", off the chart"}`;
    const anchor = end > high + 1 ? "end" : end < low - 1 ? "start" : "middle";
    pen.text([end, y], text, { color, dy: -12, anchor });
  });
}

export function draw(root, data) {
  const { net, chain, places } = data;
  const count = data.step.length;
  const moves = stepper({
    label: "Move",
    count,
    value: data.start,
    format: (k) => `${k + 1} of ${count}`,
    onStep: show,
  });
  const phases = stepper({
    label: "Stage",
    count: PHASES.length,
    value: MOVE,
    format: (k) => PHASES[k],
    onStep: show,
    onEdge: (change) => go(moves.value() + change, change > 0 ? 0 : MOVE),
    intervalMs: 1400,
  });
  const longest = range(count).reduce((a, b) =>
    Math.abs(data.step[b]) > Math.abs(data.step[a]) ? b : a,
  );
  const skip = button("Skip to the longest step", () => {
    [moves, phases].forEach((control) => control.pause());
    go(longest, DIVIDE);
  });
  const bells = [bell("U", data.sigma), bell("V", 1)];
  const domain = [-data.vMax, chain.length + data.vMax + 1];
  const every = Math.ceil((domain[1] - domain[0]) / 20);
  const gates = chart({
    label: "The step, the jump, the velocity and the move, as arrows along the group",
    x: {
      label: "Place (the group is shaded)",
      domain,
      ticks: range(chain.length)
        .filter((i) => i % every === 0)
        .map((i) => [i + 1, String(i + 1)]),
    },
    y: { domain: [-0.6, 3.7], ticks: GATES.map((name, gate) => [3 - gate, name]) },
    height: 180,
  });
  const diagram = feeder(net, { label: "The feeder, with the group shaded", maxHeight: 200 });
  const numbers = readout({
    u: "U",
    v: "V",
    step: "Step s",
    place: "Open switch",
    loss: "Line loss",
  });
  const words = note();

  function go(k, phase) {
    if (k < 0 || k >= count) return false;
    moves.set(k);
    phases.set(phase);
    show();
    return true;
  }

  function show() {
    const [k, phase] = [moves.value(), phases.value()];
    const place = places[k + (phase === MOVE)];
    bells[0].set(data.u[k]);
    bells[1].set(phase ? data.v[k] : null);
    gates.draw((pen) => paintGates(pen, data, k, phase, domain));
    diagram.update({
      open: data.open[place - 1],
      faults: data.faults,
      branch: (branch) => (chain.includes(branch) ? { halo: "sky" } : {}),
    });
    numbers.set({
      u: fine(data.u[k]),
      v: phase ? fine(data.v[k]) : "·",
      step: phase >= DIVIDE ? fmt(data.step[k], 2) : "·",
      place: `place ${place}`,
      loss: kw(data.lossKw[place - 1]),
    });
    words.set(explain(data, k, phase));
  }

  put(
    root,
    moves.el,
    phases.el,
    toolbar(skip),
    words.el,
    columns(panel("U, the numerator", bells[0].el), panel("V, for the divisor", bells[1].el)),
    panel("What each gate lets through", gates.el),
    numbers.el,
    diagram.el,
    feederLegend([{ label: "the group", color: "sky", width: 8 }]),
  );
  show();
}
