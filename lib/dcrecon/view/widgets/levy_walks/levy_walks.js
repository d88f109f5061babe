// A Lévy and a Gaussian walk side by side, and their tails on logarithmic axes.
import { chart, marker } from "../kit/chart.js";
import { choice, columns, legend, panel, readout, slider, toolbar } from "../kit/controls.js";
import { fmt, put } from "../kit/dom.js";
import { extent } from "../kit/scale.js";
import { stepper } from "../kit/stepper.js";

const WALKERS = [
  { key: "levy", label: "Lévy", color: "purple" },
  { key: "gaussian", label: "Gaussian", color: "grey", dash: "6 3" },
];
const HOME = { shape: "square", r: 3.5, hollow: true };
const NOW = { r: 3.5 };
const GUIDE = { width: 1, dash: "2 3" };

function track(steps) {
  const points = [[0, 0]];
  for (const [dx, dy] of steps) points.push([points.at(-1)[0] + dx, points.at(-1)[1] + dy]);
  return points;
}

/** Square axes that hold these points. */
function frame(points) {
  const spans = [0, 1].map((d) => extent(points.map((point) => point[d])));
  const half = Math.max(...spans.map(([low, high]) => high - low)) / 2;
  const [x, y] = spans.map(([low, high]) => ({
    domain: [(low + high) / 2 - half, (low + high) / 2 + half],
  }));
  return { x, y };
}

/** Coordinates of six digits would crowd each other, so a vast walk is drawn in thousands. */
function inThousands({ domain: [low, high] }) {
  const unit = 1000 ** Math.max(0, Math.floor(Math.log10((high - low) / 5) / 3));
  return { unit, label: unit > 1 ? `Distance ÷ ${fmt(unit)}` : "Distance" };
}

export function draw(root, { walks, lengths, sample, start }) {
  const count = walks[0].levy.steps.length;
  const index = slider({
    label: "Lévy index λ",
    min: 0,
    max: walks.length - 1,
    value: start,
    format: (k) => fmt(walks[k].index, 2),
    onInput: show,
  });
  const zoom = choice({ label: "Scale", options: ["Same scale", "Fit each"], onChange: show });
  const taken = stepper({
    label: "Steps",
    count: count + 1,
    value: count,
    onStep: show,
    intervalMs: 40,
  });
  const views = WALKERS.map(({ key, label }) => ({
    map: chart({ label: `Track of the ${label} walk`, x: {}, y: {}, equal: true, height: 260 }),
    numbers: readout({ [`${key}-longest`]: "Longest step", [`${key}-distance`]: "From home" }),
  }));
  const tails = chart({
    label: "Share of steps longer than t, for both kinds of step, on logarithmic axes",
    x: { label: "Length t along one coordinate", log: true, domain: [lengths[0], lengths.at(-1)] },
    y: { label: "Share of steps longer than t", log: true, domain: [1e-5, 1] },
    height: 230,
  });

  function show() {
    const [walk, n] = [walks[index.value()], taken.value()];
    const tracks = WALKERS.map(({ key }) => track(walk[key].steps));
    WALKERS.forEach(({ key, color }, k) => {
      const held = zoom.value() ? tracks[k] : tracks.flat();
      const { unit, label } = inThousands(frame(held).x);
      const shrink = (points) => points.map((point) => point.map((value) => value / unit));
      const [axes, points] = [frame(shrink(held)), shrink(tracks[k].slice(0, n + 1))];
      views[k].map.draw(
        (pen) => {
          pen.line(points, { color, width: 1.3 }).setAttribute("data-mark", key);
          pen.dots(points.slice(0, 1), HOME);
          pen.dots(points.slice(-1), NOW);
        },
        { ...axes, x: { ...axes.x, label } },
      );
      const sizes = walk[key].steps.slice(0, n).map((step) => Math.hypot(...step));
      const longest = sizes.reduce((a, b) => Math.max(a, b), 0);
      views[k].numbers.set({
        [`${key}-longest`]: fmt(longest, 1),
        [`${key}-distance`]: fmt(Math.hypot(...tracks[k][n]), 1),
      });
    });
    tails.draw((pen) => {
      for (const { key, ...style } of WALKERS) {
        const points = lengths.map((t, k) => [t, walk[key].tail[k]]);
        pen.line(points, { ...style, width: 2.5 });
      }
      pen.line(walk.guide, GUIDE);
      const middle = [0, 1].map((d) => Math.sqrt(walk.guide[0][d] * walk.guide[1][d]));
      pen.text(middle, `slope ${fmt(-walk.index, 2)}`, { anchor: "start", dx: 6, dy: -10 });
    });
  }

  put(
    root,
    toolbar(index.el, zoom.el),
    taken.el,
    columns(
      WALKERS.map(({ label }, k) => panel(`${label} walk`, views[k].map.el, views[k].numbers.el)),
    ),
    legend([
      { label: "home", icon: marker(HOME) },
      { label: "the walker", icon: marker(NOW) },
    ]),
    panel("The tails", tails.el),
    legend([
      { ...WALKERS[0], label: `Lévy, counted in ${fmt(sample)} steps` },
      { ...WALKERS[1], label: "Gaussian, exact" },
      { ...GUIDE, label: "a power law" },
    ]),
  );
  show();
}
