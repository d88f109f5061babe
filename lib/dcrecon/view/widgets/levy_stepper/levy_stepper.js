// One Lévy move at a time: U and V make a step, three gates cut it, and the switch moves.
import { button, note, readout, split, stack } from "../kit/controls.js";
import { fmt, h, put } from "../kit/dom.js";
import { feeder } from "../kit/feeder.js";
import { stepper } from "../kit/stepper.js";
import { draws, fine, indexSlider, mantegnaStep, stepText } from "../mantegna/mantegna-draws.js";
import { gates, throughGates } from "./levy-gates.js";

const [STAGES, LAST] = [4, 3]; // draw, round, limit, move

function explain({ u, v, step, jump, velocity, from, to }, stage, { vMax, wrap, net, chain }) {
  const branch = (place) => net.branches[chain[place - 1]].label;
  const drawn = `U = ${fine(u)} and V = ${fine(v)} make a step of ${stepText(step)}.`;
  if (stage === 0)
    return `${drawn} ${Math.abs(v) < 0.15 ? "V is close to zero, and has stretched it." : "Press Next to send it through the gates, or drag U and V."}`;
  if (stage === 1)
    return `A switch moves by whole places, so ${stepText(step)} rounds to a jump of ${fmt(jump)}.${jump ? "" : " This step is too short to do anything."}`;
  if (stage === 2)
    return jump === velocity
      ? `The jump is within ±${vMax}, so the velocity is ${fmt(velocity)}.`
      : `The velocity may not pass ±${vMax}, so the jump of ${fmt(jump)} is cut to ${fmt(velocity)}.`;
  const edge =
    from + velocity === to
      ? ""
      : `There is no place ${fmt(from + velocity)}, so we ${wrap ? "wrap" : "clip"}. `;
  return from === to
    ? `${drawn} ${edge}The open switch stays at place ${to}, branch ${branch(to)}.`
    : `${drawn} ${edge}Branch ${branch(from)} closes and branch ${branch(to)} opens.`;
}

export function draw(root, data, tools) {
  const { net, chain, stops } = data;
  const rules = { count: chain.length, vMax: data.vMax, wrap: data.wrap };
  // U is kept in standard deviations, since its bell widens as λ falls.
  const recorded = () => data.v.map((v, k) => ({ v, z: data.u[k] / stops[data.start].sigma }));
  let pairs = recorded();

  const current = () => Math.floor(steps.value() / STAGES);
  const steps = stepper({
    label: "Move",
    count: pairs.length * STAGES,
    format: (i) => `${Math.floor(i / STAGES) + 1} of ${pairs.length}`,
    onStep: show,
    intervalMs: 900,
  });
  const index = indexSlider(stops, data.start, show);
  const bells = draws({
    heights: [56, 120].map((px) => () => (root.clientWidth < 600 ? px : 2.1 * px)),
    onDrag: ({ u, v }) => {
      Object.assign(pairs[current()], v ? { v } : { z: u / index.stop().sigma });
      go(current(), LAST);
    },
  });
  const arrows = gates(rules);
  const label = "The feeder, with the group’s places numbered";
  const diagram = feeder(net, { label, compact: true, maxHeight: 170 });
  const numbers = readout({
    place: "Open switch",
    loss: "Line loss",
    moved: "Steps that moved it",
  });
  const words = note();

  /** Every move, each starting where the last one ended. */
  function flight() {
    const { sigma, index: levyIndex } = index.stop();
    let place = data.firstPlace;
    return pairs.map(({ z, v }) => {
      const u = Number((z * sigma).toPrecision(12)); // so that a dragged 0.5 is exactly that
      const move = throughGates(mantegnaStep(u, v, levyIndex), place, rules);
      place = move.to;
      return { u, v, ...move };
    });
  }

  function go(k, stage) {
    steps.pause();
    steps.set(k * STAGES + stage);
    show();
  }

  function show() {
    const [moves, k, stage] = [flight(), current(), steps.value() % STAGES];
    const move = moves[k];
    const place = stage === LAST ? move.to : move.from;
    const done = moves.slice(0, k + (stage === LAST));
    const lossKw = data.lossKw[place - 1];
    bells.set(move.u, move.v, index.stop());
    arrows.set(move, stage);
    diagram.update({ open: data.open[place - 1], faults: data.faults, places: chain });
    numbers.set({
      place: `place ${place}`,
      loss: lossKw === null ? "collapse" : `${fmt(lossKw, 2)} kW`,
      moved: done.length
        ? `${done.filter((one) => one.move).length} of ${done.length}`
        : "none yet",
    });
    words.set(explain(move, stage, data));
  }

  put(
    tools,
    button("Skip to the longest step", () => {
      const sizes = flight().map((move) => Math.abs(move.step));
      go(sizes.indexOf(sizes.reduce((a, b) => Math.max(a, b))), 0);
    }),
    button("Reset", () => {
      pairs = recorded();
      go(0, 0);
    }),
  );
  put(
    root,
    split([3, 2], steps.el, index.el),
    h(
      "div",
      { class: "dc-line" },
      stack(bells.u, bells.v),
      arrows.el,
      diagram.el,
      words.el,
      numbers.el,
    ),
  );
  show();
}
