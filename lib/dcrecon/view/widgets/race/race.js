// The race: a lane for each method, the curves of their best losses, and one method's feeder.
import { chart, marker } from "../kit/chart.js";
import { button, legend, menu, note, panel, toolbar } from "../kit/controls.js";
import { color, fmt, h, put, range, s } from "../kit/dom.js";
import { feeder } from "../kit/feeder.js";
import { stepper } from "../kit/stepper.js";

// On a tape, each kind of candidate has its own side and colour: new ones stand, waste hangs.
const KINDS = {
  fresh: { label: "new (above the line)", color: "blue" },
  repeated: { label: "repeated (below)", color: "grey" },
  nonRadial: { label: "not radial (lowest)", color: "red" },
};

const bestBy = (lane, spent) => lane.bests.findLast((best) => best.at <= spent);
const hasArrived = (lane, spent) => lane.arrived != null && lane.arrived <= spent;
const used = (lane, frame) => lane.fresh[frame] + lane.repeated[frame] + lane.nonRadial[frame];

/** A bar for each frame so far, split by kind of candidate. */
function tape(lane, frames, frame) {
  const budget = frames.at(-1);
  const bars = range(frame + 1).map((i) => {
    const [from, to] = [frames[i - 1] ?? 0, frames[i]];
    const share = (kind) => (lane[kind][i] - (lane[kind][i - 1] ?? 0)) / (to - from);
    const tops = { fresh: -share("fresh"), repeated: 0, nonRadial: share("repeated") };
    return Object.entries(KINDS).map(([kind, style]) =>
      s("rect", {
        x: `${(100 * from) / budget}%`,
        width: `${(82 * (to - from)) / budget}%`,
        y: 16 + 14 * tops[kind],
        height: 14 * share(kind),
        fill: color(style.color),
        opacity: kind === "repeated" && 0.6,
      }),
    );
  });
  return [
    bars,
    s("line", { x1: 0, x2: "100%", y1: 16, y2: 16, stroke: color("border") }),
    hasArrived(lane, frames[frame]) &&
      s("svg", { x: `${(100 * lane.arrived) / budget}%`, y: 16, overflow: "visible" }, flag()),
  ];
}

function flag() {
  return s(
    "g",
    {},
    marker({ shape: "diamond", r: 6.5, color: "paper" }),
    marker({ shape: "diamond", r: 4.5, color: "green" }),
  );
}

/** The best loss so far, as a staircase. */
function stairs(lane, spent) {
  const bests = lane.bests.filter((best) => best.at <= spent && best.lossKw != null);
  return bests.flatMap((best, i) => [
    [best.at, best.lossKw],
    [bests[i + 1]?.at ?? spent, best.lossKw],
  ]);
}

export function draw(root, { net, faults, names, seeds, frames, targetKw, proven, heats }) {
  const goal = proven ? "the optimum" : "the best loss of these runs";
  let [heat, followed] = [0, 0];
  const seed = menu({
    label: "Seed",
    options: seeds,
    onChange: (index) => {
      heat = index;
      update();
    },
  });
  const clock = stepper({
    label: "Evaluations",
    count: frames.length,
    format: (frame) => fmt(frames[frame]),
    intervalMs: 220,
    onStep: update,
  });
  const rows = names.map((name, i) => {
    const follow = () => {
      followed = i;
      update();
    };
    const parts = {
      name: button(name, follow, { "aria-label": `Follow ${name}` }),
      tape: s("svg", { role: "img", height: 32 }),
      loss: h("span", { "data-value": "loss" }),
      arrived: h("span", { "data-value": "arrived" }),
    };
    return { ...parts, el: h("div", { class: "dc-lane", "data-lane": i }, Object.values(parts)) };
  });
  const heading = ["Method", "Candidates scored", "Best, kW", "Arrived at"];
  const curves = chart({
    label: "Best line loss so far against evaluations, for every method",
    x: { label: "Evaluations", domain: [0, frames.at(-1)], integer: true },
    y: { label: "Line loss (kW)" },
  });
  const diagram = feeder(net, { compact: true, maxHeight: 190 });
  const [curveTitle, feederTitle, story] = [h("span"), h("span"), note()];
  const swatch = (name) => marker({ shape: "square", r: 4, color: name });
  put(
    root,
    toolbar(seed.el, clock.el),
    h(
      "div",
      {},
      h(
        "div",
        { class: "dc-lane dc-lane-heading", "aria-hidden": "true" },
        heading.map((text) => h("span", {}, text)),
      ),
      rows.map((row) => row.el),
    ),
    legend([
      ...Object.values(KINDS).map((kind) => ({ label: kind.label, icon: swatch(kind.color) })),
      { label: `reached ${goal}`, icon: flag() },
    ]),
    story.el,
    panel(curveTitle, curves.el),
    panel(feederTitle, diagram.el),
  );

  function updateLane(lane, i, frame) {
    const [row, spent] = [rows[i], frames[frame]];
    const counts = `${lane.fresh[frame]} new, ${lane.repeated[frame]} repeated, ${lane.nonRadial[frame]} not radial`;
    row.name.setAttribute("aria-pressed", String(i === followed));
    put(row.tape, tape(lane, frames, frame)).setAttribute("aria-label", `${names[i]}: ${counts}`);
    put(row.loss, fmt(bestBy(lane, spent)?.lossKw, 2));
    put(row.arrived, hasArrived(lane, spent) ? fmt(lane.arrived) : "–");
    row.el.classList.toggle("dc-arrived", hasArrived(lane, spent));
  }

  function updateCurves(lanes, frame) {
    const losses = lanes.map(
      (lane) => bestBy(lane, frames[0])?.lossKw ?? lane.bests.at(-1)?.lossKw,
    );
    const low = targetKw ?? 0;
    const span = Math.max(...losses.map((kw) => (kw ?? low) - low), 0.02 * low, 0.01);
    const line = (i) => stairs(lanes[i], used(lanes[i], frame));
    curves.draw(
      (pen) => {
        if (targetKw != null) pen.level(targetKw, { color: "green", dash: "4 3", width: 1.5 });
        lanes.forEach((_, i) => pen.line(line(i), { color: "grey", width: 1.2, opacity: 0.7 }));
        pen.line(line(followed), { color: "blue", width: 3 });
        pen.dots(line(followed).slice(-1), { color: "blue" });
      },
      { y: { domain: [low - 0.06 * span, low + 1.05 * span] } },
    );
  }

  function update() {
    const [lanes, frame] = [heats[heat], clock.value()];
    const [lane, name, spent] = [lanes[followed], names[followed], frames[frame]];
    lanes.forEach((one, i) => updateLane(one, i, frame));
    updateCurves(lanes, frame);
    diagram.update({ open: bestBy(lane, spent)?.open, faults });
    put(curveTitle, `${name} (thick) among the rest`);
    put(feederTitle, `Best so far of ${name}`);
    const home = lanes.filter((one) => hasArrived(one, spent)).length;
    story.set(
      targetKw == null
        ? "No configuration found is within limits. "
        : `${home} of ${lanes.length} have reached ${goal}, ${fmt(targetKw, 2)} kW. `,
      `${name} has scored ${fmt(used(lane, frame))} candidates: ${fmt(lane.fresh[frame])} new, `,
      `${fmt(lane.repeated[frame])} repeated and ${fmt(lane.nonRadial[frame])} not radial.`,
      used(lane, frame) < spent && " It has stopped.",
    );
  }

  update();
}
