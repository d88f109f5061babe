// One method's lane: a tape of the candidates that it has scored, which unrolls as the race runs.
import { button, legend } from "../kit/controls.js";
import { amend, color, fmt, h, put, s } from "../kit/dom.js";
import { marker } from "../kit/glyphs.js";
import { MARKS } from "../kit/marks.js";

// Each kind of candidate has its own side and colour: new ones stand, waste hangs.
const KINDS = {
  fresh: { label: "new (above)", color: "blue" },
  repeated: { label: "repeated (below)", color: "grey", opacity: 0.55 },
  nonRadial: { label: "not radial (lowest)", color: "orange" },
};

export const bestBy = (run, spent) => run.bests.findLast((best) => best.at <= spent);
export const hasArrived = (run, spent) => run.arrived != null && run.arrived <= spent;
export const used = (run, frame) => run.fresh[frame] + run.repeated[frame] + run.nonRadial[frame];

const star = () =>
  s("g", {}, marker({ color: "paper", r: 9, width: 0 }), marker({ ...MARKS.optimum, r: 5.5 }));

export function laneLegend() {
  const swatch = (kind) => ({ ...kind, icon: marker({ ...kind, shape: "square", r: 4 }) });
  return legend([...Object.values(KINDS).map(swatch), { label: "reached", icon: star() }]);
}

/** A bar for each frame, split by kind of candidate. Across are evaluations; down, shares. */
function bars(run, frames, kind) {
  const bar = (to, i) => {
    const from = frames[i - 1] ?? 0;
    const share = (name) => (run[name][i] - (run[name][i - 1] ?? 0)) / (to - from);
    const top = { fresh: -share("fresh"), repeated: 0, nonRadial: share("repeated") }[kind];
    return `M${from},${top}H${to}v${share(kind)}H${from}z`;
  };
  const { color: name, opacity } = KINDS[kind];
  return s("path", { d: frames.map(bar).join(""), fill: color(name), opacity });
}

/** load(run) draws a whole run once; after that, unroll(spent) only moves its edge. */
export function lane(name, number, frames, onFollow) {
  const budget = frames.at(-1);
  const percent = (spent) => `${(100 * spent) / budget}%`;
  const follow = button(name, onFollow, { "aria-label": `Follow ${name}` });
  const tape = s("svg", {
    role: "img",
    class: "dc-tape",
    viewBox: `0 -1 ${budget} 2`,
    preserveAspectRatio: "none",
  });
  const runner = s("line", { y2: "100%", stroke: color("ink"), "stroke-width": 2 });
  const flag = s("svg", { y: "50%" }, star());
  const [loss, arrived] = ["loss", "arrived"].map((key) => h("span", { "data-value": key }));
  const course = h("div", {}, tape, s("svg", { "aria-hidden": "true" }, runner, flag));
  let run;
  return {
    el: h("div", { class: "dc-lane", "data-lane": number }, follow, course, loss, arrived),
    load(next) {
      run = next;
      put(
        tape,
        Object.keys(KINDS).map((kind) => bars(run, frames, kind)),
      );
      amend(flag, { x: percent(run.arrived ?? 0) });
    },
    unroll(spent) {
      const edge = percent(Math.min(spent, used(run, frames.length - 1)));
      tape.style.clipPath = `inset(0 ${percent(budget - spent)} 0 0)`;
      amend(runner, { x1: edge, x2: edge });
      amend(flag, { visibility: !hasArrived(run, spent) && "hidden" });
    },
    report(frame, followed) {
      const counts = `${run.fresh[frame]} new, ${run.repeated[frame]} repeated, ${run.nonRadial[frame]} not radial`;
      amend(follow, { "aria-pressed": String(followed) });
      amend(tape, { "aria-label": `${name}: ${counts}` });
      put(loss, fmt(bestBy(run, frames[frame])?.lossKw, 2));
      put(arrived, fmt(hasArrived(run, frames[frame]) ? run.arrived : null));
    },
  };
}
