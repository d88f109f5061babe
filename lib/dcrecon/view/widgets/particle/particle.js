// The particle stepper: choose an iteration and a particle, and walk through that one update.
import { button, choice, columns, note, panel, slider, toolbar } from "../kit/controls.js";
import { h, put, range } from "../kit/dom.js";
import { feeder, feederLegend } from "../kit/feeder.js";
import { feederPhase, movePhase, scorePhase } from "./particle-move.js";
import { symbol, value } from "./particle-parts.js";
import { groupName, lossText, readRun } from "./particle-run.js";
import { roulettePhase, sigmoidPhase, velocityPhase } from "./particle-select.js";
import { convergence, swarmGrid, swarmLegend } from "./particle-swarm.js";
import { stepper } from "../kit/stepper.js";
import { unpack } from "./unpack.js";

const PHASES = [
  { name: "Velocity", show: velocityPhase },
  { name: "Sigmoid", show: sigmoidPhase },
  { name: "Roulette", show: roulettePhase, perLoop: true },
  { name: "Move", show: movePhase, perLoop: true },
  { name: "Feeder", show: feederPhase },
  { name: "Score", show: scorePhase },
];
const [ROULETTE, MOVE, SCORE] = [2, 3, 5];

export function draw(root, data) {
  // Unpacking takes a moment. If the reader has moved on by then, this frame is off the page.
  const frame = h("div", { class: "dc-body" });
  put(root, frame);
  unpack(data.arrays).then((arrays) => build(frame, readRun(data, arrays)));
}

/** A row per group. Its buttons outlive every redraw, so the keyboard focus stays put. */
function ledger(run, onGroup) {
  const cells = (role) => range(4).map(() => h("span", { role }));
  const line = (attributes, ...children) => h("div", { role: "row", ...attributes }, children);
  const head = cells("columnheader");
  ["x", "p", "g"].forEach((letter, k) => put(head[k], symbol(letter)));
  const rows = run.groups.map((_, d) => {
    const [name, body] = [groupName(d), cells("cell")];
    const pick = button(name, () => onGroup(d), { "aria-label": `Show group ${name}` });
    return { body, el: line({ "data-group": name }, h("span", { role: "rowheader" }, pick), body) };
  });
  const el = h(
    "div",
    { class: "dc-ledger", role: "table", "aria-label": "The particle, group by group" },
    line({}, h("span", { role: "columnheader" }, "group"), head),
    rows.map((row) => row.el),
  );

  function update(now, view, current) {
    const codes = [now.from.code, ...(view.bests ?? [now.p.code, now.g.code])];
    put(head[3], view.heading);
    rows.forEach(({ el: row, body }, d) => {
      codes.forEach((code, k) => put(body[k], code[d]).classList.toggle("dc-zero", !code[d]));
      put(body[3], view.cell(now.groups[d]));
      row.setAttribute("aria-current", String(d === current));
      row.classList.toggle("dc-dimmed", Boolean(view.dimmed?.includes(d)));
    });
    const top = rows[current]?.el.offsetTop ?? el.scrollTop;
    if (top < el.scrollTop || top > el.scrollTop + el.clientHeight - 26) el.scrollTop = top - 100;
  }
  return { el, update };
}

/** What the shared diagram needs to show a code, with some groups or branches picked out. */
function diagramState(run, { code, chosen = [], halo = [], faded = [], changed = [] }, named) {
  const open = [...run.alwaysOpen, ...run.opened(code)];
  const styles = new Map();
  run.groups.forEach(({ branches }, d) => {
    const closed = branches.filter((k) => !open.includes(k));
    const level = closed.filter((k) => new Set(run.net.branches[k].route.map(([x]) => x)).size > 1);
    const roomy = level.length ? level : closed;
    for (const k of branches) {
      const middle = named && k === roomy[Math.floor((roomy.length - 1) / 2)];
      const numbered = open.includes(k) || changed.includes(k);
      styles.set(k, {
        color: chosen.includes(d) ? "blue" : undefined,
        halo: (halo.includes(d) || changed.includes(k)) && "sky",
        faded: faded.includes(d),
        text: numbered ? run.branchLabel(k) : middle ? groupName(d) : undefined,
        description: `group ${groupName(d)}`,
      });
    }
  });
  const junctions = new Set(run.groups.flatMap((group) => group.junctions));
  const bus = (i) => (named && junctions.has(i) ? { text: run.net.buses[i].label, r: 3.6 } : {});
  return { open, faults: run.faults, branch: (k) => styles.get(k), bus };
}

function build(root, run) {
  const { iterations, swarm_size: size } = run.settings;
  const steps = PHASES.flatMap(({ perLoop }, phase) =>
    range(perLoop ? run.loopCount : 1).map((part) => ({ phase, part })),
  );
  const stepAt = (phase, part = 0) => steps.findIndex((step) => step.phase === phase) + part;
  const records = run.times.filter((t) => t && run.globalBest(t).t === t);
  const state = { t: run.start[0], i: run.start[1] - 1, step: 0, focus: null };

  const counter = (label, max, onInput) =>
    slider({ label, min: 1, max, format: (n) => `${n} of ${max}`, onInput });
  const iteration = counter("Iteration", iterations, (t) => go({ t }));
  const particle = counter("Particle", size, (n) => go({ i: n - 1 }));
  const record = button("Next global best", nextRecord, {
    title: "Go to the next update that improved the global best",
    "aria-disabled": String(!records.length),
  });
  const walker = stepper({
    label: "Step",
    count: steps.length,
    intervalMs: 1800,
    onStep: (step) => go({ step }),
    onEdge: (change) => {
      const t = state.t + change;
      if (t < 1 || t > iterations) return false;
      return go({ t, step: change > 0 ? 0 : steps.length - 1 });
    },
  });
  const tabs = choice({
    label: "Phase of the update",
    options: PHASES.map(({ name }) => name),
    onChange: (phase) => go({ step: stepAt(phase) }),
  });
  const [swarm, curve] = [swarmGrid(run, (i) => go({ i })), convergence(run)];
  const [message, table] = [note(), ledger(run, chooseGroup)];
  const diagram = feeder(run.net, { maxHeight: run.net.buses.length > 40 ? 200 : 125 });
  const [swarmTitle, curveTitle, title, caption] = range(4).map(() => h("span"));
  const detail = h("div", { class: "dc-detail" });
  put(
    root,
    toolbar(iteration.el, particle.el, record),
    columns(panel(swarmTitle, swarm.el), panel(curveTitle, curve.el)),
    swarmLegend(),
    h("div", { class: "dc-toolbar dc-phases" }, walker.el, tabs.el),
    message.el,
    h("div", { class: "dc-work" }, table.el, panel(title, detail)),
    panel(caption, diagram.el),
    feederLegend(),
  );
  go({});

  function nextRecord() {
    const later = (t) => t > state.t || (t === state.t && run.globalBest(t).i !== state.i);
    const t = records.find(later) ?? records[0];
    if (t) go({ t, i: run.globalBest(t).i });
  }

  /** Go to the step that deals with group d: its pick, its move, or else its velocity. */
  function chooseGroup(d) {
    const { phase } = steps[state.step];
    const picked = run.update(state.t, state.i).picks.map((pick) => pick.picked);
    const part = (phase === ROULETTE ? picked : picked.toSorted((a, b) => a - b)).indexOf(d);
    if (phase < ROULETTE) go({ focus: d });
    else go({ focus: d, step: part < 0 ? 0 : stepAt(Math.min(phase, MOVE), part) });
  }

  function go(changes) {
    const { t, i, step } = Object.assign(state, changes);
    const { phase, part } = steps[step];
    const now = run.update(t, i);
    const pulls = now.groups.map((group) => Math.abs(group.personal) + Math.abs(group.social));
    const focus = state.focus ?? pulls.indexOf(Math.max(...pulls));
    const view = PHASES[phase].show({ run, now, part, focus });
    const shown = phase === SCORE ? t : t - 1; // the swarm moves on only when it has been scored
    iteration.set(t);
    particle.set(i + 1);
    walker.set(step);
    tabs.set(phase);
    tabs.el.style.setProperty(
      "--dc-progress",
      PHASES[phase].perLoop ? (part + 1) / run.loopCount : 1,
    );
    const aside = (...text) => h("span", { class: "dc-aside" }, text);
    put(
      swarmTitle,
      `The swarm ${shown === t ? "after" : "before"} iteration ${t}`,
      aside(`seed ${run.seed}`),
    );
    put(
      curveTitle,
      "Loss (kW)",
      aside("global best ", value("best", lossText(run.globalBest(shown)))),
    );
    swarm.update(shown, i);
    curve.update(shown, i);
    message.set(view.note);
    table.update(now, view, phase < ROULETTE ? focus : view.current);
    put(title, view.title);
    put(detail, view.detail);
    put(caption, view.diagram.caption);
    diagram.update(diagramState(run, view.diagram, phase <= MOVE && run.groups.length <= 30));
  }
}
