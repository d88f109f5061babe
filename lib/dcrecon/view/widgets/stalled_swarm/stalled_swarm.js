// One idea: a swarm that has stalled cannot notice a better place, unless something kicks it.
import { chart } from "../kit/chart.js";
import { choice, legend, note, panel, split, toolbar } from "../kit/controls.js";
import { fmt, h, put, range } from "../kit/dom.js";
import { marker } from "../kit/glyphs.js";
import { LINES, MARKS } from "../kit/marks.js";
import { stepper } from "../kit/stepper.js";
import { asShown } from "../kit/sums.js";
import { bestOf, fly } from "./stalled-flight.js";

const ABREAST = 5; // particles in each row of a crowd
const KICKED = { ...MARKS.x, color: "purple", fill: "blue", width: 3 };

const placesOf = (lossKw) => range(lossKw.length).map((i) => i + 1);
const optimum = (lossKw) => bestOf(placesOf(lossKw), lossKw);
const crowdAt = ({ x }, place) => x.filter((here) => here === place).length;

function explain(swarm, { lossKw, kick }) {
  const [best, g] = [optimum(lossKw), bestOf(swarm.p, lossKw)];
  const [crowd, all] = [crowdAt(swarm, g), swarm.x.length];
  if (lossKw[g - 1] > lossKw[best - 1]) {
    const gainKw = asShown(lossKw[g - 1], 2) - asShown(lossKw[best - 1], 2);
    const missed = `Position ${best} is ${fmt(gainKw, 2)} kW better`;
    return kick === "None"
      ? `${missed}, but no particle moves there. Press Next, then choose a random step.`
      : `${missed}, but is not found yet. Press Next until a particle gets there.`;
  }
  if (kick === "None" && crowd === all) {
    return `All ${all} particles are at the best position. Now choose another best position.`;
  }
  return `The global best is position ${g}, and ${crowd} of the ${all} particles are there.`;
}

/** The losses above, the particles below, and the global best between them. */
function paintNow(pen, swarm, { lossKw }) {
  const [low, high] = [Math.min(...lossKw), Math.max(...lossKw)];
  const slope = lossKw.map((kw, i) => [i + 1, 6.8 + (2 * (kw - low)) / (high - low || 1)]);
  pen.line(slope, { color: "grey", key: "slope" });
  pen.dots(slope, { color: "grey", r: 3, key: "losses" });
  slope.forEach((point, i) => pen.text(point, `${fmt(lossKw[i], 2)} kW`, { dy: -16, key: i }));
  pen.dots([slope[optimum(lossKw) - 1]], { ...MARKS.optimum, key: "optimum" });
  pen.dots([[bestOf(swarm.p, lossKw), 5]], { ...MARKS.g, key: "g" });
  swarm.x.forEach((place, i) => {
    const seat = [place + 0.17 * ((i % ABREAST) - 2), 0.6 + Math.floor(i / ABREAST)];
    const look = swarm.jump[i] ? KICKED : MARKS.x;
    pen.dots([seat], { ...look, r: 5, key: `particle ${i}` }).dataset.particle = place;
  });
}

/** A disc for each place and iteration, whose area counts the particles there. */
function paintHistory(pen, swarms, plan) {
  const fullPx = Math.min(9, 0.6 * (pen.x(1) - pen.x(0)));
  const bests = swarms.flatMap((_, t) => [t, t + 1].map((at) => [at, optimum(plan[t].lossKw)]));
  pen.line(bests, LINES.optimum);
  swarms.forEach((swarm, t) => {
    for (const place of new Set(swarm.x)) {
      const r = fullPx * Math.sqrt(crowdAt(swarm, place) / swarm.x.length);
      pen.dots([[t, place]], { ...MARKS.x, r, width: 0.5 });
    }
    const { kick } = plan[t];
    if (kick === plan[t - 1]?.kick) return;
    const top = plan[t].lossKw.length + 0.45;
    pen.upright(t + 0.5, { color: "purple", width: 1, opacity: Number(t > 0) });
    const anchor = t > 0.8 * plan.length ? "end" : "start";
    const text = kick === "None" ? "no step" : kick;
    pen.text([t + 0.5, top], text, { color: "purple", anchor, dx: anchor === "end" ? -3 : 3 });
  });
}

export function draw(root, data) {
  const { situations, settling, draws } = data;
  const kinds = ["None", "Gaussian", "Lévy"];
  const places = placesOf(situations[0].lossKw);
  const setting = (situation, kick) => ({ situation, kick, lossKw: situations[situation].lossKw });
  const plan = range(draws.length + 1).map(() => setting(0, "None"));

  const now = () => settling + steps.value();
  const steps = stepper({
    label: "Iteration",
    count: plan.length - settling,
    format: (i) => String(settling + i),
    onStep: show,
  });
  const best = choice({
    label: "Best position",
    options: situations.map(({ name, lossKw }) => `${optimum(lossKw)}, ${name}`),
    onChange: replan,
  });
  const kick = choice({ label: "Step", options: kinds, onChange: replan });
  const height = () => (root.clientWidth < 600 ? 165 : 230);
  const present = chart({
    label: "The loss at each position, and the particles that are there now",
    x: { domain: [0.5, places.length + 0.5], ticks: places.map((k) => [k, `x = ${k}`]) },
    y: { domain: [0, 10.4], ticks: [] },
    height,
  });
  const history = chart({
    label: "Where the particles have been at each iteration",
    x: { label: "Iteration", domain: [-0.5, draws.length + 0.5], integer: true },
    y: {
      label: "Position",
      domain: [0.6, places.length + 0.6],
      ticks: places.map((k) => [k, `${k}`]),
    },
    height,
  });
  const words = note();

  /** A choice holds from this iteration on, or from the start if the flight is over. */
  function replan() {
    if (now() === draws.length) steps.set(0);
    plan.fill(setting(best.value(), kinds[kick.value()]), now());
    show();
  }

  function show() {
    const swarms = fly(data, plan).slice(0, now() + 1);
    const [swarm, chosen] = [swarms.at(-1), plan[now()]];
    best.set(chosen.situation);
    kick.set(kinds.indexOf(chosen.kick));
    present.draw((pen) => paintNow(pen, swarm, chosen));
    history.draw((pen) => paintHistory(pen, swarms, plan));
    const over = now() === draws.length;
    words.set(
      over
        ? "That was the last iteration. Choose another step, and press Play."
        : explain(swarm, chosen),
    );
  }

  const key = legend([
    { label: "particle", icon: marker({ ...MARKS.x, r: 5 }) },
    { label: "random step", icon: marker({ ...KICKED, r: 5 }) },
    { label: "global best g", icon: marker(MARKS.g) },
    { label: "best position", icon: marker(MARKS.optimum) },
    { label: "best, over time", ...LINES.optimum },
  ]);
  const named = (name, control) => toolbar(h("span", {}, name), control.el);
  put(
    root,
    toolbar(named("Best position", best), named("Step", kick)),
    steps.el,
    words.el,
    split(
      [2, 3],
      panel("Now", present.el),
      panel("So far: the larger the disc, the more particles", history.el),
    ),
    key,
  );
  show();
}
