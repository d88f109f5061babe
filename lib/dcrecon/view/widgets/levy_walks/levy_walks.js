// A Lévy flight and a Gaussian walk on one plane, with a close-up of each at one magnification.
import { button, note, panel, readout, slider, split } from "../kit/controls.js";
import { fmt, h, put, range } from "../kit/dom.js";
import { indexSlider } from "../kit/mantegna-draws.js";
import { mix, paced, tween } from "../kit/motion.js";
import { random } from "../kit/random.js";
import { mantegnaStep } from "../kit/rules.js";
import { stepper } from "../kit/stepper.js";
import { busiestBoxes, magnification, map, wideBoxes, zoomed } from "./levy-map.js";

const WIDEST = 40; // close-ups across the large window, after a change of λ
const WALKERS = [
  { key: "gaussian", color: "grey" },
  { key: "levy", color: "purple" },
];

/** Both walkers' steps, in medians. Flight 0 is the library's; later ones are drawn here. */
function stepsOf(walk, flight) {
  const { normal } = random(flight);
  const fresh = {
    gaussian: () => walk.deviation * normal(),
    levy: () => mantegnaStep(walk.sigma * normal(), normal(), walk.index),
  };
  return WALKERS.map(({ key }) =>
    walk[key].steps.map((step) => step.map((part) => (flight ? fresh[key]() : part) / walk.median)),
  );
}

/** All that depends on λ and the draws: the tracks, and where each window looks at each step. */
function survey(steps) {
  const tracks = steps.map((moves) => {
    const points = [[0, 0]];
    for (const [dx, dy] of moves) points.push([points.at(-1)[0] + dx, points.at(-1)[1] + dy]);
    return points;
  });
  const [wide, whole] = [wideBoxes(tracks, 8), wideBoxes([tracks[0]], 4)];
  const busiest = busiestBoxes(tracks[1], whole);
  return { steps, tracks, boxes: (n) => [wide[n], busiest[n], whole[n]] };
}

/** The first n steps of a track, where n may end part of the way through one. */
function upTo(track, n) {
  const done = track.slice(0, Math.floor(n) + 1);
  return n % 1 ? [...done, mix(done.at(-1), track[done.length], n % 1)] : done;
}

export function draw(root, { walks, start }, tools) {
  const count = walks[0].levy.steps.length;
  let [flight, world, shown] = [0, null, null];
  const index = indexSlider(walks, start, () => {
    taken.pause();
    taken.set(count); // walks are best compared whole
    reshape();
    // Show only as much of a vast flight as leaves its tangles visible.
    const [wide, busiest] = world.boxes(count);
    zoom.set(Math.max(0, 1 - Math.log(WIDEST) / Math.log(magnification(wide, busiest))));
    show();
  });
  const taken = stepper({
    label: "Steps",
    count: count + 1,
    onStep: step,
    intervalMs: 40,
    autoplay: true,
  });
  const again = button("New flight", () => {
    flight += 1;
    taken.set(0);
    reshape();
    paced({ ms: 0 }, () => step(0));
    taken.play();
  });
  const zoom = slider({
    ...{ label: "Zoom in on A", min: 0, max: 1, step: 0.01 },
    format: (part) => `${fmt(100 * part)}%`,
    onInput: show,
  });
  const [plane, levyNear, gaussianNear] = [
    "Both walks, zooming out as the Lévy flight spreads",
    "Close-up of the area where the Lévy flight has stopped most often",
    "Close-up of the whole Gaussian walk, at the same magnification",
  ].map((description) => map(description, () => paint(shown)));
  const numbers = readout({ levy: "Longest Lévy step", gaussian: "Longest Gaussian step" });
  const words = note();

  function paint(state) {
    const [n, tracks, [wide, busiest, whole]] = (shown = state);
    const [gaussian, levy] = WALKERS.map((one, k) => ({ ...one, points: upTo(tracks[k], n) }));
    plane.paint(
      wide,
      [gaussian, levy],
      [
        { box: levyNear.paint(busiest, [levy]), color: "purple", text: "A" },
        { box: gaussianNear.paint(whole, [gaussian]), color: "grey", text: "B" },
      ],
    );
  }

  function show() {
    const n = taken.value();
    const [wide, busiest, whole] = world.boxes(n);
    const to = [n, world.tracks, [zoomed(wide, busiest, zoom.value()), busiest, whole]];
    const from = shown ?? to;
    tween(plane.el, (t) => paint(t < 1 ? mix(from, to, t) : to));
    const longest = (k) =>
      range(n).reduce((most, i) => Math.max(most, Math.hypot(...world.steps[k][i])), 0);
    numbers.set({ gaussian: fmt(longest(0)), levy: fmt(longest(1)) });
    const walk = index.stop();
    const said = `At λ = ${walk.index}, one Lévy step in ${fmt(1 / walk.longShare)} is over ten times the typical length. ${zoom.value() ? "Zoom out to see the longest steps." : "A Gaussian step almost never is."}`;
    if (said !== words.el.textContent) words.set(said); // or a screen reader would repeat it
  }

  function reshape() {
    world = survey(stepsOf(index.stop(), flight));
  }

  /** A walk that begins again is followed from afar. */
  function step(n) {
    if (!n) zoom.set(0);
    show();
  }

  put(tools, zoom.el, again);
  put(
    root,
    split([3, 2], taken.el, index.el),
    h(
      "div",
      { class: "dc-maps" },
      panel("Lévy (purple) and Gaussian (grey), to one scale", plane.el),
      panel("A. Lévy, densest area", levyNear.el),
      panel("B. Gaussian, all of it", gaussianNear.el),
    ),
    split([3, 2], words.el, numbers.el),
  );
  reshape();
  show();
}
