// A map of every position of two loops, a rival's marks moving over it, and one position's feeder.
import { chart, marker } from "../kit/chart.js";
import { choice, legend, note, readout, split, stack } from "../kit/controls.js";
import { color, fmt, h, put, range, s } from "../kit/dom.js";
import { feeder } from "../kit/feeder.js";
import { LINES, MARKS } from "../kit/marks.js";
import { paced } from "../kit/motion.js";
import { stepper } from "../kit/stepper.js";
import { closedLoops } from "../kit/topology.js";

const MEMBER = { ...MARKS.x, r: 4.5 };
const TRIED = { ...MARKS.x, r: 3.5, hollow: true };
const CIRCLE = { color: "ink", r: 14, width: 1.5 };
const NOT_RADIAL = { shape: "cross", color: "grey", r: 2, width: 1, opacity: 0.7 };
const STRONGEST = 0.6;

/** By rank, so that a few very bad cells do not make the good ones look alike. */
function shade(lossKw, sortedKw) {
  const rank = lossKw == null ? 1 : sortedKw.indexOf(lossKw) / sortedKw.length;
  return 0.1 + (STRONGEST - 0.1) * (1 - rank) ** 2;
}

function paintMap(pen, cells) {
  const sortedKw = cells.flatMap((cell) => cell.lossKw ?? []).sort((a, b) => a - b);
  const [width, height] = [pen.x(1) - pen.x(0) - 1, pen.y(0) - pen.y(1) - 1];
  pen.add(s("rect", { width: 9999, height: 9999, fill: color("paper") })); // hides the grid
  for (const { at, radial, lossKw } of cells) {
    const box = { x: pen.x(at[0]) - width / 2, y: pen.y(at[1]) - height / 2, width, height };
    if (radial)
      pen.add(s("rect", { ...box, fill: color("grey"), opacity: shade(lossKw, sortedKw) }));
    else pen.dots([at], NOT_RADIAL);
  }
  const best = cells.filter((cell) => cell.lossKw === sortedKw[0]).map((cell) => cell.at);
  pen.dots(best, MARKS.optimum);
}

/** With `unborn`, tried points wait where they set out from, so that the next drawing sends them. */
function paintFrame(pen, frame, unborn) {
  const { iteration, x, p, g, tried = [], born, arrows = [], links = [], still } = frame;
  links.forEach((points) => pen.line(points, { color: "ink", width: 1.2 }));
  arrows.forEach(([from, to, name], i) => {
    const key = `arrow ${iteration} ${name} ${i}`;
    pen.arrow(from, unborn ? from : to, { color: name, width: name === "grey" ? 1.5 : 2.2, key });
  });
  if (g) pen.dots([g], { ...MARKS.g, r: 11, key: "g" });
  if (p) pen.dots([p], { ...MARKS.p, r: 6.5, key: `p ${iteration}` });
  pen.dots(unborn ? born : tried, { ...TRIED, key: `tried ${iteration}` });
  pen.dots(x, { ...MEMBER, key: still ? null : "x" });
}

function key(when) {
  const cell = (opacity) => marker({ shape: "square", color: "grey", r: 6, width: 0, opacity });
  const el = legend([
    { label: "low loss", icon: cell(STRONGEST) },
    { label: "high", icon: cell(0.15) },
    { label: "not radial", icon: marker(NOT_RADIAL) },
    { label: "optimum", icon: marker(MARKS.optimum) },
    { label: "member", icon: marker(MEMBER) },
    { label: "candidate", icon: marker(TRIED) },
    { label: "best so far", icon: marker(MARKS.g) },
  ]);
  return h("div", { class: when }, el);
}

export function draw(root, { net, faults, heldOpen, loops, cells, stories }, tools) {
  const names = Object.keys(stories);
  let frames = stories[names[0]];
  const method = choice({
    label: "Method",
    options: names,
    onChange: (index) => {
      frames = stories[names[index]];
      clock.pause();
      clock.set(0, frames.length);
      update();
    },
  });
  const clock = stepper({
    label: "Iteration",
    count: frames.length,
    format: (step) => String(frames[step].iteration),
    intervalMs: 1800,
    onStep: (step) => update(step === shown + 1),
  });
  let shown = 0;
  const axis = (loop, label) => ({
    label,
    domain: [0.5, loop.length + 0.5],
    ticks: range(loop.length).flatMap((i) => (i % 2 ? [] : [[i + 1, String(i + 1)]])),
  });
  const map = chart({
    label: "A map of the loss at every pair of positions, with the method's candidates",
    x: axis(loops[0], "Open position in the first loop"),
    y: axis(loops[1], "Position in second loop"),
    height: (width) => Math.max(240, 0.56 * width),
  });
  const circle = map.handle({
    label: "The circled position",
    value: [1, 1],
    min: [1, 1],
    max: loops.map((loop) => loop.length),
    step: 1,
    mark: CIRCLE,
    format: (at) => `positions ${at.map((place) => fmt(place)).join(" and ")}`,
    onDrag: inspect,
  });
  const diagram = feeder(net, { compact: true, maxHeight: 150, flow: false, busLabels: false });
  const [story, numbers] = [note(), readout({ opens: "Branches opened", loss: "Line loss" })];
  const hint = h("p", { class: "dc-hint" }, "Drag the circle to see any position as a feeder.");
  put(tools, method.el);
  put(
    root,
    clock.el,
    story.el,
    split([3, 2], stack(map.el, key("dc-narrow-only")), stack(numbers.el, diagram.el, hint)),
    key("dc-wide-only"),
  );

  function inspect(position) {
    const at = position.map(Math.round);
    const chosen = at.map((place, i) => loops[i][place - 1]);
    const { radial, lossKw } = cells.find((cell) => String(cell.at) === String(at));
    const open = [...heldOpen, ...chosen];
    const looped = new Set(closedLoops(net, new Set(open)).flat());
    diagram.update({ open, faults, branch: (k) => looped.has(k) && { halo: LINES.loop.color } });
    const trouble = radial ? "outside limits" : "not radial";
    numbers.set(
      {
        opens: chosen.map((k) => net.branches[k].label).join(" and "),
        loss: lossKw == null ? trouble : `${fmt(lossKw, 2)} kW`,
      },
      lossKw == null ? ["loss"] : [],
    );
  }

  function update(forwards = false) {
    shown = clock.value();
    const frame = frames[shown];
    const paint = (unborn) =>
      map.draw((pen) => {
        paintMap(pen, cells);
        paintFrame(pen, unborn ? { ...frame, x: frames[shown - 1].x } : frame, unborn);
      });
    if (forwards && frame.born) paced({ ms: 0 }, () => paint(true));
    paint(false);
    circle.set(frame.circled);
    inspect(frame.circled);
    story.set(frame.say);
  }

  update();
}
