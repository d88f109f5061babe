// Run the reader's own functions as one swarm, and draw it beside the true optimum.
import { chart } from "../../../view/widgets/kit/chart.js";
import { button, menu, note, panel, slider, split } from "../../../view/widgets/kit/controls.js";
import { fmt, h, put, range } from "../../../view/widgets/kit/dom.js";
import { feeder } from "../../../view/widgets/kit/feeder.js";
import { LINES, MARKS } from "../../../view/widgets/kit/marks.js";
import { stepper } from "../../../view/widgets/kit/stepper.js";
import { kernelTrack } from "./kernel-track.js";
import { saveScript, workOf } from "./own-work.js";

const [ITERATIONS, SEEDS, SAME_KW] = [50, 20, 1e-3];

export function draw(root, data, tools, model) {
  const { net, cases, names } = data;
  const track = window.dcreconTrack ?? kernelTrack(model);
  let [rounds, others, job] = [[], [], 0];
  const indices = (labels) => labels.map((k) => net.branches.findIndex((b) => b.label === `${k}`));
  const faults = cases.map(({ feeder: { faults: only } }) => only[0]);
  const fault = menu({
    label: "Fault",
    options: faults.map(String),
    value: faults.indexOf(data.feeder.faults[0]),
    onChange: clear,
  });
  const dial = (label, min, max, step, value) =>
    slider({ label, min, max, step, value, onInput: clear });
  const dials = {
    seed: dial("Seed", 0, 99, 1, 0),
    swarm_size: dial("Particles", 2, 40, 1, 20),
    omega: dial("ω", 0, 1.2, 0.1, 1),
    c1: dial("c₁", 0, 4, 0.5, 2),
    c2: dial("c₂", 0, 4, 0.5, 2),
    levy_index: dial("λ", 0.5, 1.9, 0.1, 1.5),
  };
  const small = { compact: true, maxHeight: 95, flow: false, busLabels: false };
  const yours = feeder(net, { label: "The best that your swarm has found", ...small });
  const optimum = feeder(net, { label: "The true optimum", ...small });
  const [yourKw, bestKw] = ["loss", "best"].map((key) => h("span", { "data-value": key }));
  const [yourSet, bestSet] = [0, 1].map(() => h("div", { class: "dc-hint" }));
  const yourSeed = h("span");
  const curve = chart({
    label: "The loss of the global best at each iteration",
    x: { label: "Iteration", domain: [0, ITERATIONS] },
    y: { label: "Best loss (kW); dashed, the optimum", domain: [0, 1] },
    height: (width) => (width < 500 ? 110 : 190),
  });
  const steps = stepper({
    label: "Iteration",
    count: ITERATIONS + 1,
    onStep: update,
    format: String,
    intervalMs: 160,
  });
  const [said, whose] = [note(), h("p", { class: "dc-hint", "data-value": "whose" })];
  const work = () => workOf(names, track.read);
  const chosen = () => cases[fault.value()];
  const reached = ({ lossKw }) => lossKw !== null && lossKw < chosen().bestKw + SAME_KW;
  put(
    tools,
    button("Run my swarm", () => attempt(once)),
    button(`Run ${SEEDS} seeds`, () => attempt(many)),
    button("Download", () => attempt(download)),
  );
  put(
    root,
    h(
      "div",
      { class: "dc-dials" },
      [fault, ...Object.values(dials)].map(({ el }) => el),
    ),
    said.el,
    split(
      [1, 1],
      panel([yourSeed, yourKw], yours.el, yourSet),
      panel(["Optimum: ", bestKw], optimum.el, bestSet),
    ),
    curve.el,
    steps.el,
    whose,
  );
  track.watch(credit);
  credit();
  clear();

  function credit() {
    const lent = names.filter((name) => !work().passed[name]);
    const own = `Your own: ${names.length - lent.length} of the ${names.length} functions.`;
    put(whose, own, lent.length > 0 && ` The book's code is used for ${lent.join(", ")}.`);
  }

  function clear() {
    [rounds, others, job] = [[], [], job + 1];
    steps.pause();
    steps.set(0);
    said.set(track.asleep ?? "Choose a fault and the settings, and run your swarm.");
    update();
  }

  /** Do a job, which gives up quietly if the reader starts another or changes a setting. */
  async function attempt(task) {
    const mine = ++job;
    const settings = { iterations: ITERATIONS };
    for (const [name, { value }] of Object.entries(dials)) settings[name] = value();
    const known = { feeder: { ...data.feeder, ...chosen().feeder }, passed: work().passed };
    const say = (text) => mine === job && said.set(text);
    const ask = async (question, changes, hear = say) => {
      const full = { ...known, ...question, settings: { ...settings, ...changes } };
      const reply = await track.ask(full, hear);
      if (reply.error || mine !== job) throw new Error(reply.error);
      return reply;
    };
    await task(ask).catch((error) => say(error.message));
  }

  async function once(ask) {
    [rounds, others] = [await ask({ to: "run" }), []];
    const arrival = rounds.findIndex(reached);
    said.set(
      arrival < 0
        ? "This run misses the optimum. Try another seed."
        : `Your swarm reaches the optimum in iteration ${arrival}.`,
    );
    steps.set(0);
    update();
    steps.play();
  }

  async function many(ask) {
    const [runs, missed] = [[], []];
    steps.pause();
    for (const done of range(SEEDS)) {
      const seed = dials.seed.value() + done;
      const run = await ask({ to: "run" }, { seed }, done ? () => {} : undefined);
      runs.push(run);
      if (!reached(run.at(-1))) missed.push(seed);
      const still = done + 1 < SEEDS ? " so far…" : `, on seeds ${seed - done} to ${seed}.`;
      said.set(
        `${runs.length - missed.length} of ${runs.length} runs reached the optimum${still}`,
        missed.length > 0 && ` Missed: ${missed.join(", ")}.`,
      );
      [rounds, ...others] = runs;
      steps.set(ITERATIONS);
      update();
    }
  }

  async function download(ask) {
    said.set(saveScript(await ask({ to: "script", drafts: work().drafts })));
  }

  function update() {
    const { feeder: plain, best, bestKw: least } = chosen();
    const [out, seen] = [indices(plain.faults), rounds.slice(0, steps.value() + 1)];
    const ties = net.branches.flatMap((branch, k) => (branch.tie ? [k] : []));
    const now = seen.at(-1);
    const numbered = (open) => ({
      open,
      faults: out,
      branch: (k) => (open.includes(k) ? {} : { text: "" }),
    });
    yours.update(numbered(now ? indices(now.open) : [...ties, ...out]));
    optimum.update(numbered(indices(best)));
    const loss = now?.lossKw == null ? "outside limits" : `${fmt(now.lossKw, 4)} kW`;
    put(yourSeed, `Yours, seed ${dials.seed.value()}: `);
    put(yourSet, now ? `Open ${now.open.join(", ")}` : "Just after the fault");
    put(bestSet, `Open ${best.join(", ")}`);
    put(yourKw, now ? loss : "not run yet");
    put(bestKw, `${fmt(least, 4)} kW`);
    steps.el.hidden = !rounds.length;
    const trace = (run) =>
      run.slice(0, seen.length).flatMap(({ lossKw }, k) => (lossKw === null ? [] : [[k, lossKw]]));
    const points = trace(seen);
    const top = Math.max(
      1.1 * least,
      ...[...rounds, ...others.map((run) => run.at(-1))].map(({ lossKw }) => lossKw ?? 0),
    );
    const paint = (pen) => {
      pen.level(least, LINES.optimum);
      others.forEach((run) => pen.line(trace(run), { color: "grey", width: 1, opacity: 0.6 }));
      pen.line(points, { color: MARKS.g.color, width: 2, key: "curve" });
      pen.dots(points.slice(-1), { ...MARKS.g, key: "g" });
    };
    const domain = [least - 0.15 * (top - least), top + 0.1 * (top - least)];
    curve.draw(paint, { y: { domain, ticks: [least, top].map((kw) => [kw, fmt(kw, 1)]) } });
  }
}
