// The race: a lane for each method, the curves of their best losses, and one method's feeder.
import { chart } from "../kit/chart.js";
import { menu, note, panel, split, stack } from "../kit/controls.js";
import { amend, fmt, h, put, s } from "../kit/dom.js";
import { feeder } from "../kit/feeder.js";
import { LINES } from "../kit/marks.js";
import { mix, paced, tween } from "../kit/motion.js";
import { stepper } from "../kit/stepper.js";
import { bestBy, hasArrived, lane, laneLegend, used } from "./race-lane.js";

const HEADINGS = ["Method", "Evaluations", "Best (kW)", "Reached at"];

/** The best loss so far, as a staircase. */
function stairs(run, end) {
  const bests = run.bests.filter((best) => best.lossKw != null);
  return bests.flatMap((best, i) => [
    [best.at, best.lossKw],
    [bests[i + 1]?.at ?? end, best.lossKw],
  ]);
}

/** Room for where the runs end, and for where they start unless that would flatten the rest. */
function lossDomain(runs, first, targetKw) {
  const low = targetKw ?? 0;
  const highest = (spent) =>
    Math.max(...runs.map((run) => (bestBy(run, spent)?.lossKw ?? low) - low));
  const span = Math.max(Math.min(highest(first), 0.25 * low), highest(Infinity), 0.02 * low, 0.01);
  return [low - 0.06 * span, low + 1.05 * span];
}

export function draw(root, data, tools) {
  const { net, faults, asFound, names, seeds, frames, targetKw, proven, heats } = data;
  const goal = proven ? "the optimum" : "the best loss of these runs";
  let [runs, followed, unrolled] = [heats[0], 0, frames[0]];
  let [unrollCurves, drawnOpen] = [() => {}, null];
  const seed = menu({ label: "Seed", options: seeds, onChange: load });
  const clock = stepper({
    label: "Evaluations",
    count: frames.length,
    format: (frame) => fmt(frames[frame]),
    intervalMs: 240,
    onStep: update,
  });
  const lanes = names.map((name, i) => lane(name, i, frames, () => follow(i)));
  const curves = chart({
    label: "Best line loss so far against evaluations, for every method",
    x: { label: "Evaluations", domain: [0, frames.at(-1)], integer: true },
    y: { label: "Best line loss (kW)" },
    height: 190,
  });
  const diagram = feeder(net, { compact: true, maxHeight: 130, flow: false, busLabels: false });
  const [curveTitle, feederTitle, story] = [h("span"), h("span"), note()];
  const course = h(
    "div",
    { class: "dc-lanes", style: `--dc-lanes: ${lanes.length}` },
    h(
      "div",
      { class: "dc-lane", "aria-hidden": "true" },
      HEADINGS.map((text) => h("small", {}, text)),
    ),
    lanes.map((one) => one.el),
  );
  put(tools, seed.el);
  put(
    root,
    clock.el,
    split(
      [3, 2],
      stack(course, laneLegend(), story.el),
      stack(panel(curveTitle, curves.el), panel(feederTitle, diagram.el)),
    ),
  );

  function load(heat) {
    runs = heats[heat];
    lanes.forEach((one, i) => one.load(runs[i]));
    follow(followed);
  }

  function follow(i) {
    followed = i;
    put(curveTitle, `${names[i]} (thick) and the others`);
    put(feederTitle, `Best so far of ${names[i]}`);
    curves.draw(paintCurves, { y: { domain: lossDomain(runs, frames[0], targetKw) } });
    update();
  }

  /** The curves are drawn whole, behind a window that widens and hides the next drop's edge. */
  function paintCurves(pen) {
    if (targetKw != null) pen.level(targetKw, LINES.optimum);
    const line = (run, style) => pen.line(stairs(run, used(run, frames.length - 1)), style);
    const others = runs.map((run) => line(run, { color: "grey", width: 1.2, opacity: 0.7 }));
    const own = line(runs[followed], { color: "blue", width: 3 });
    const pane = pen.add(s("svg", { class: "dc-clip", height: 9999 }, others, own));
    unrollCurves = () => amend(pane, { width: pen.x(unrolled) - 2 });
    unrollCurves();
  }

  function update() {
    const frame = clock.value();
    const [run, spent, from] = [runs[followed], frames[frame], unrolled];
    lanes.forEach((one, i) => one.report(frame, i === followed));
    tween(course, (t) => {
      unrolled = mix(from, spent, t);
      lanes.forEach((one) => one.unroll(unrolled));
      unrollCurves();
    });
    const open = bestBy(run, spent)?.open ?? asFound;
    if (open !== drawnOpen) paced({ ms: 400 }, () => diagram.update({ open, faults }));
    drawnOpen = open;
    const home = runs.filter((one) => hasArrived(one, spent)).length;
    story.set(
      targetKw == null
        ? "No configuration found is within limits. "
        : `${home} of ${runs.length} have reached ${goal}, ${fmt(targetKw, 2)} kW. `,
      `${names[followed]} has made ${fmt(used(run, frame))} evaluations: ${fmt(run.fresh[frame])} new, `,
      `${fmt(run.repeated[frame])} repeated and ${fmt(run.nonRadial[frame])} not radial.`,
      used(run, frame) < spent && " It has stopped.",
    );
  }

  paced({ ms: 0 }, () => load(0));
}
