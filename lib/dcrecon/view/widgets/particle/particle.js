// The particle stepper: one particle's update phase by phase, and behind it the whole swarm.
import { chart } from "../kit/chart.js";
import { button, choice, legend, note, slider, toolbar } from "../kit/controls.js";
import { h, put, range } from "../kit/dom.js";
import { marker } from "../kit/glyphs.js";
import { LINES, MARKS } from "../kit/marks.js";
import { roulette } from "../kit/roulette.js";
import { stepper } from "../kit/stepper.js";
import { track } from "../kit/track.js";
import { particleFeeder } from "./particle-feeder.js";
import { movePhase } from "./particle-move.js";
import { hint, value } from "./particle-parts.js";
import { lossText, readRun } from "./particle-run.js";
import { feederPhase, scorePhase, startPhase } from "./particle-score.js";
import { roulettePhase, velocityPhase, weightPhase } from "./particle-select.js";
import { convergence, swarmMatrix, swarmNote } from "./particle-swarm.js";
import { particleTable } from "./particle-table.js";
import { unpack } from "./unpack.js";

// A phase gives a note, a title, a picture as [name, paint], the working, and the feeder's state.
const PHASES = [
  { name: "Start", show: startPhase },
  { name: "Velocity", show: velocityPhase },
  { name: "Weight", show: weightPhase },
  { name: "Roulette", show: roulettePhase, perLoop: true },
  { name: "Move", show: movePhase, perLoop: true },
  { name: "Feeder", show: feederPhase },
  { name: "Score", show: scorePhase },
];
const [VELOCITY, ROULETTE, MOVE, SCORE] = [1, 3, 4, 6];

export function draw(root, data, tools) {
  // Unpacking takes a moment. If the reader has moved on by then, these are off the page.
  const [frame, ownTools] = [h("div", { class: "dc-body" }), toolbar()];
  put(root, frame);
  put(tools, ownTools);
  unpack(data.arrays).then((arrays) => build(frame, ownTools, readRun(data, arrays)));
}

/** Pictures outlive the steps, so that their marks can glide from one to the next. */
function makePictures(run, onParticle) {
  const lanes = ["x", "p", "g"].map((name, lane) => [-lane, name]);
  return {
    losses: chart({
      label: "The losses of the position and of the two bests",
      height: 190,
      x: { label: "Loss (kW)", domain: run.lossDomain },
      y: { domain: [-2.6, 0.4], ticks: lanes },
    }),
    groups: chart({
      label: "Each group's velocity, and then its weight",
      height: 250,
      x: {},
      y: {},
    }),
    strip: roulette({ label: "The roulette" }),
    guess: track({ label: "The group's places, and the one guessed" }),
    move: track({
      label: "The group's places, and the terms of Eq. 19",
      beyond: run.settings.v_max,
      arrowRows: 5,
    }),
    matrix: swarmMatrix(run, onParticle),
  };
}

function feederKey({ flock, allowed, chosen, bests }) {
  const mark = (label, look, r = 4) => ({ label, icon: marker({ ...look, r }) });
  if (flock)
    return legend([
      mark("a particle's open switch", MARKS.x, 2.5),
      mark("the global best's", MARKS.open),
    ]);
  const items = [
    mark("open switch", MARKS.open),
    allowed && { label: "allowed", ...LINES.allowed },
    chosen && { label: "picked", ...LINES.picked },
    bests && [mark("p's", MARKS.p), mark("g's", MARKS.g)],
  ];
  return legend(items.flat().filter(Boolean));
}

function build(root, tools, run) {
  const { iterations, swarm_size: size } = run.settings;
  const steps = PHASES.flatMap(({ perLoop }, phase) =>
    range(perLoop ? run.loopCount : 1).map((part) => ({ phase, part })),
  );
  const stepAt = (phase, part = 0) => steps.findIndex((step) => step.phase === phase) + part;
  const records = run.times.filter((t) => t && run.globalBest(t).t === t);
  const state = { t: run.start[0], i: run.start[1] - 1, step: 0, focus: null, whole: false };
  /** The swarm moves on only when it has been scored. */
  const swarmTime = () => state.t - (steps[state.step].phase === SCORE ? 0 : 1);

  const counter = (label, max, onInput) => slider({ label, min: 1, max, onInput });
  const iteration = counter("Iteration", iterations, (t) => go({ t }));
  const particle = counter("Particle", size, (n) => go({ i: n - 1 }));
  const record = button("Next global best", nextRecord, {
    title: "Go to the next update that improved the global best",
    "aria-disabled": String(!records.length),
  });
  const walker = stepper({
    label: "Step",
    count: steps.length,
    intervalMs: 2000,
    onStep: (step) => go({ step }),
    onEdge: (change) => {
      const t = state.t + change;
      if (t < 1 || t > iterations) return false;
      return go({ t, step: change > 0 ? 0 : steps.length - 1 });
    },
  });
  const runner = stepper({
    label: "Run",
    count: iterations + 1,
    intervalMs: 700,
    onStep: (t) => go({ t: Math.max(t, 1), step: t ? stepAt(SCORE) : 0 }),
  });
  const phases = choice({
    label: "Phase of the update",
    options: PHASES.map(({ name }) => name),
    onChange: (phase) => go({ step: stepAt(phase) }),
  });
  const views = choice({
    label: "View",
    options: ["One particle", "Whole swarm"],
    onChange: (index) => {
      [walker, runner].forEach((one) => one.pause());
      go({ whole: index === 1 });
    },
  });
  const pictures = makePictures(run, (i) => go({ i }));
  const [table, curve] = [particleTable(run, chooseGroup), convergence(run)];
  const [message, diagram, best] = [note(), particleFeeder(run), value("best", "", "orange")];
  const box = (name, ...children) => h("div", { class: name }, children);
  const [caption, title] = [box("dc-caption"), box("dc-caption")];
  const [key, working] = [box("dc-key"), box("dc-stack")];
  const phaseRow = box("dc-toolbar dc-phases", walker.el, phases.el);
  const drawings = Object.values(pictures).map((one) => one.el);
  put(tools, views.el);
  put(
    root,
    box("dc-toolbar dc-which", iteration.el, particle.el, h("span", {}, "Best ", best), record),
    phaseRow,
    runner.el,
    message.el,
    box(
      "dc-stage",
      box("dc-map", caption, diagram.el, key),
      box("dc-detail", title, drawings, working),
      box("dc-below", table.el, curve.el),
    ),
  );
  go({});

  function nextRecord() {
    const later = (t) => t > state.t || (t === state.t && run.globalBest(t).i !== state.i);
    const t = records.find(later) ?? records[0];
    if (t) go({ t, i: run.globalBest(t).i, step: state.whole ? stepAt(SCORE) : state.step });
  }

  /** Go to the step that deals with group d: its spin, its move, or else its velocity. */
  function chooseGroup(d) {
    const { phase } = steps[state.step];
    const picked = run.update(state.t, state.i).picks.map((pick) => pick.picked);
    const part = (phase === ROULETTE ? picked : picked.toSorted((a, b) => a - b)).indexOf(d);
    if (phase < ROULETTE) go({ focus: d, step: Math.max(state.step, VELOCITY) });
    else go({ focus: d, step: part < 0 ? VELOCITY : stepAt(Math.min(phase, MOVE), part) });
  }

  function particleView() {
    const { phase, part } = steps[state.step];
    const now = run.update(state.t, state.i);
    const pulls = now.groups.map((group) => Math.abs(group.personal) + Math.abs(group.social));
    const focus = state.focus ?? pulls.indexOf(Math.max(...pulls));
    const view = PHASES[phase].show({ run, now, part, focus });
    const progress = PHASES[phase].perLoop ? (part + 1) / run.loopCount : 1;
    phases.set(phase);
    phases.el.style.setProperty("--dc-progress", progress);
    table.update(now, view);
    return { ...view, caption: `Particle ${state.i + 1} in iteration ${state.t}` };
  }

  function swarmView() {
    const t = swarmTime();
    const codes = run.particles.map((i) => run.place(t, i).code);
    curve.update(t);
    return {
      note: swarmNote(run, t),
      caption: t ? `The swarm after iteration ${t}` : "The swarm at the start",
      title: "Every code, a column to a particle",
      picture: ["matrix", (matrix) => matrix.update(t, state.i)],
      working: hint(
        "Orange digits match the global best, g, and a blank is a closed group. Choose a column to ring its dots on the feeder, and then One particle to follow its move.",
      ),
      diagram: { code: run.globalBest(t).code, flock: { codes, particle: state.i } },
    };
  }

  function go(changes) {
    const { t, i, step, whole } = Object.assign(state, changes);
    iteration.set(t);
    particle.set(i + 1);
    walker.set(step);
    runner.set(swarmTime());
    [phaseRow.hidden, iteration.el.hidden, runner.el.hidden] = [whole, whole, !whole];
    table.el.classList.toggle("dc-away", whole);
    curve.el.classList.toggle("dc-away", !whole);
    const view = whole ? swarmView() : particleView();
    const [shown, paint] = view.picture;
    for (const name in pictures) pictures[name].el.classList.toggle("dc-away", name !== shown);
    paint(pictures[shown]);
    diagram.update(view.diagram);
    message.set(view.note);
    put(best, lossText(run.globalBest(swarmTime())));
    put(caption, `${view.caption}, seed ${run.seed}`);
    put(title, view.title);
    put(working, view.working);
    put(key, feederKey(view.diagram));
  }
}
