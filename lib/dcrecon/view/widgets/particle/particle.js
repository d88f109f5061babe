// The particle stepper: a lesson on one update, then the reader's turn, and behind them the whole run.
import { button, choice, enable, note, slider, toolbar } from "../kit/controls.js";
import { h, put } from "../kit/dom.js";
import { linkTerms } from "../kit/equation.js";
import { stepper } from "../kit/stepper.js";
import { particleFeeder } from "./particle-feeder.js";
import { moveSteps } from "./particle-move.js";
import { hint, value } from "./particle-parts.js";
import { gallery, updatePictures } from "./particle-pictures.js";
import { rouletteSteps } from "./particle-roulette.js";
import { lossText, readRun } from "./particle-run.js";
import { feederSteps, scoreSteps, startSteps } from "./particle-score.js";
import { convergence, swarmMatrix, swarmNote } from "./particle-swarm.js";
import { particleTable } from "./particle-table.js";
import { particleTurn } from "./particle-turn.js";
import { velocitySteps, weightSteps } from "./particle-velocity.js";
import { unpack } from "./unpack.js";

// Each phase lists its steps. A step gives a note, a title, an equation, pictures to paint, the
// working, the feeder's and the table's state, and in `wideOnly` what a phone has no room for.
const PHASES = {
  Start: startSteps,
  Velocity: velocitySteps,
  Weight: weightSteps,
  Roulette: rouletteSteps,
  Move: moveSteps,
  Feeder: feederSteps,
  Score: scoreSteps,
};
const NAMES = Object.keys(PHASES);
const VIEWS = ["One particle", "Whole swarm", "Your turn"];
const LAST = Infinity; // as a part: the last step of its phase

const box = (name, ...children) => h("div", { class: name }, children);

export function draw(root, data, tools) {
  // Unpacking takes a moment. If the reader has moved on by then, these are off the page.
  const [frame, ownTools] = [box("dc-body"), toolbar()];
  put(root, frame);
  put(tools, ownTools);
  linkTerms(frame);
  // The root outlives a change of setting, and so keeps the whole run's controls in view.
  const explore = () => root.classList.add("dc-exploring");
  unpack(data.arrays).then((arrays) => build(frame, ownTools, readRun(data, arrays), explore));
}

/** Every step of one update. Unless the reader has chosen one, Eq. 10 follows the most pulled group. */
function lapOf(run, { t, i, focus }) {
  const now = run.update(t, i);
  const pulls = now.groups.map(({ x, p, g, r1, r2 }) => r1 * (!p !== !x) + r2 * (!g !== !x));
  const context = { run, now, focus: focus ?? pulls.indexOf(Math.max(...pulls)) };
  return NAMES.flatMap((phase) =>
    PHASES[phase](context).map((step, part) => ({ ...step, phase, part })),
  );
}

function swarmStep(run, t, i) {
  const codes = run.particles.map((particle) => run.place(t, particle).code);
  return {
    note: swarmNote(run, t),
    title: "Every code, with one column for each particle",
    pictures: { matrix: (matrix) => matrix.update(t, i) },
    working: hint(
      "Orange digits match the global best, g, and a blank is a closed group. Choose a column, and then One particle to follow its update.",
    ),
    diagram: { code: run.globalBest(t).code, flock: { codes, particle: i } },
    wideOnly: ["map"],
  };
}

function build(root, tools, run, explore) {
  const { iterations, swarm_size: size } = run.settings;
  const records = run.times.filter((t) => t && run.globalBest(t).t === t);
  const [t, particleNumber] = run.start;
  const state = { t, i: particleNumber - 1, phase: "Start", part: 0, focus: null, view: VIEWS[0] };
  let lap = [];
  /** The swarm moves on only when it has been scored. */
  const swarmTime = () => (state.phase === "Score" && state.part ? state.t : state.t - 1);
  const [begun, scored] = [
    { phase: "Start", part: 0 },
    { phase: "Score", part: LAST },
  ];

  /** Another particle's update opens at its start. The whole swarm's view keeps its time. */
  const startOfUpdate = () => state.view !== "Whole swarm" && begun;

  const counter = (label, max, onInput) => slider({ label, min: 1, max, onInput });
  const iteration = counter("Iteration", iterations, (next) => go({ t: next }));
  const particle = counter("Particle", size, (n) => go({ i: n - 1, ...startOfUpdate() }));
  const record = button("Next global best", goToRecord, {
    title: "Go to the next update that improved the global best",
  });
  const walker = stepper({
    label: "Step",
    count: 1,
    intervalMs: 4000,
    onStep: (index) => go({ phase: lap[index].phase, part: lap[index].part }),
    canPass: (change) => state.t + change >= 1 && state.t + change <= iterations,
    onEdge(change) {
      explore();
      go({ t: state.t + change, ...(change > 0 ? begun : scored) });
    },
  });
  const runner = stepper({
    label: "Iteration",
    count: iterations + 1,
    intervalMs: 700,
    onStep: (time) => go(time ? { t: time, ...scored } : { t: 1, ...begun }),
  });
  const phases = choice({
    label: "Phase of the update",
    options: NAMES,
    onChange: (index) => go({ phase: NAMES[index], part: 0 }),
  });
  const views = choice({
    label: "View",
    options: VIEWS,
    onChange(index) {
      [walker, runner].forEach((one) => one.pause());
      const fromSwarm = state.view === "Whole swarm" && VIEWS[index] === "One particle";
      go({ view: VIEWS[index], ...(fromSwarm && begun) });
    },
  });
  const opener = button("Explore the whole run", () => {
    explore();
    iteration.input.focus({ preventScroll: true });
  });

  const matrix = swarmMatrix(run, (i) => go({ i }));
  const pictures = gallery({ ...updatePictures(run.settings.v_max), matrix });
  const [table, curve] = [particleTable(run, chooseGroup), convergence(run)];
  const [message, diagram, best] = [note(), particleFeeder(run), value("best", "", "orange")];
  const [title, equation, working] = [box("dc-caption"), box("dc-above"), box("dc-stack")];
  const panes = {
    map: box("dc-map", diagram.el),
    below: box("dc-below", table.el, curve.el),
    detail: box("dc-detail", title, equation, pictures.el, working),
  };
  const example = `A chosen example: particle ${particleNumber}, iteration ${t}`;
  const phaseRow = box("dc-toolbar dc-phases", walker.el, phases.el);
  const lesson = box(
    "dc-stack dc-lesson",
    box("dc-toolbar dc-example", h("span", { "data-value": "example" }, example), opener),
    box("dc-toolbar dc-which", iteration.el, particle.el, h("span", {}, "Best ", best), record),
    phaseRow,
    runner.el,
    message.el,
    box("dc-stage", Object.values(panes)),
  );
  const turn = particleTurn(run.table1);
  put(tools, views.el);
  put(root, lesson, turn);
  go({});

  /** The next update that improved the global best; after the last, the first. */
  function nextRecord() {
    const shown = (time) => time === state.t && run.globalBest(time).i === state.i;
    const others = records.filter((time) => !shown(time));
    return others.find((time) => time >= state.t) ?? others[0];
  }

  function goToRecord() {
    const [time, whole] = [nextRecord(), state.view === "Whole swarm"];
    if (time) go({ t: time, i: run.globalBest(time).i, ...(whole ? scored : begun) });
  }

  /** Go to the step that deals with group d: its spin, its move, or else its velocity. */
  function chooseGroup(d) {
    if (["Velocity", "Weight"].includes(state.phase)) return go({ focus: d });
    const wanted = ["Feeder", "Score"].includes(state.phase) ? "Move" : state.phase;
    const own =
      wanted !== "Start" && lap.find((step) => step.phase === wanted && step.current === d);
    go({ focus: d, phase: own ? own.phase : "Velocity", part: own ? own.part : 0 });
  }

  /** Another update may have fewer steps in this phase, and then its last is shown. */
  function particleStep() {
    lap = lapOf(run, state);
    const steps = lap.filter(({ phase }) => phase === state.phase);
    const step = steps[state.part] ?? steps.at(-1);
    walker.set(lap.indexOf(step), lap.length);
    phases.set(NAMES.indexOf(step.phase));
    phases.el.style.setProperty("--dc-progress", (step.part + 1) / steps.length);
    table.update(run.update(state.t, state.i), step);
    return step;
  }

  function go(changes) {
    Object.assign(state, changes);
    const whole = state.view === "Whole swarm";
    [lesson.hidden, turn.hidden] = [state.view === "Your turn", state.view !== "Your turn"];
    [phaseRow.hidden, iteration.el.hidden, runner.el.hidden] = [whole, whole, !whole];
    table.el.classList.toggle("dc-away", whole);
    curve.el.classList.toggle("dc-away", !whole);
    enable(record, nextRecord());
    iteration.set(state.t);
    particle.set(state.i + 1);
    runner.set(swarmTime());
    if (whole) curve.update(swarmTime());

    const step = whole ? swarmStep(run, swarmTime(), state.i) : particleStep();
    lesson.dataset.phase = step.phase ?? "";
    for (const name in panes)
      panes[name].classList.toggle("dc-wide-only", Boolean(step.wideOnly?.includes(name)));
    message.set(step.note);
    put(best, lossText(run.globalBest(swarmTime())));
    put(title, step.title);
    put(equation, step.equation);
    put(working, step.working);
    pictures.show(step.pictures);
    diagram.update(step.diagram);
  }
}
