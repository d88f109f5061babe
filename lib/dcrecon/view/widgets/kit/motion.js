// Gliding between states. Nothing moves off screen, or for a reader who asks for less motion.

const NUMBER = /-?\d*\.?\d+(?:e[-+]?\d+)?/g;
const GLIDING = "d transform x y x1 x2 y1 y2 cx cy r width height opacity stroke-width".split(" ");
const running = new WeakMap();
let pace = { ms: 400, steady: false };

export const lessMotion = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

export function onScreen(el) {
  const { top, bottom, width } = el.getBoundingClientRect();
  return width > 0 && bottom > 0 && top < innerHeight;
}

/** Every glide that action() starts takes `ms`; 0 is a jump. `steady` leaves out the easing. */
export function paced({ ms, steady = false }, action) {
  const before = pace;
  pace = { ms, steady };
  try {
    return action();
  } finally {
    pace = before;
  }
}

/** Call paint(t) on each frame as t runs from 0 to 1. A new tween on `el` ends the last one. */
export function tween(el, paint) {
  finish(el);
  const { ms, steady } = pace;
  if (!ms || lessMotion() || !onScreen(el)) return paint(1);
  const start = performance.now();
  const job = { paint };
  const frame = () => {
    const t = (performance.now() - start) / ms;
    if (t >= 1 || !onScreen(el)) return finish(el);
    paint(steady ? t : t * t * (3 - 2 * t));
    job.frame = requestAnimationFrame(frame);
  };
  running.set(el, job);
  paint(0);
  job.frame = requestAnimationFrame(frame);
}

function finish(el) {
  const job = running.get(el);
  if (!job) return;
  running.delete(el);
  cancelAnimationFrame(job.frame);
  job.paint(1);
}

/** The point a fraction t of the way from a to b: numbers, or arrays of them. */
export function mix(a, b, t) {
  return Array.isArray(b) ? b.map((item, i) => mix(a[i], item, t)) : a + (b - a) * t;
}

/**
 * Run redraw(), which may replace everything in `el`. Each SVG element with a data-key then glides
 * from where its namesake was, children and all. Text and colour change at once.
 */
export function glide(el, redraw) {
  const before = new Map(keyed(el).map(([key, node]) => [key, attributes(node)]));
  finish(el);
  redraw();
  const moves = keyed(el).flatMap(([key, node]) =>
    attributes(node).flatMap((to, i) => {
      const between = blend(before.get(key)?.[i], to);
      return between ? [(t) => node.setAttribute(GLIDING[i], t < 1 ? between(t) : to)] : [];
    }),
  );
  if (moves.length) tween(el, (t) => moves.forEach((move) => move(t)));
}

const attributes = (node) => GLIDING.map((name) => node.getAttribute(name));

function keyed(el) {
  return [el, ...el.querySelectorAll("[data-key]")]
    .filter((node) => node.dataset.key != null)
    .flatMap((node) =>
      [node, ...node.querySelectorAll("*")].map((part, i) => [`${node.dataset.key}/${i}`, part]),
    );
}

/** A function of t between two texts that differ only in their numbers, or else null. */
function blend(from, to) {
  if (!from || !to || from === to) return null;
  // A line that has gained points grows from its old end.
  const gained = to.split("L").length - from.split("L").length;
  if (gained > 0) from += `L${from.split(/[ML]/).at(-1)}`.repeat(gained);
  if (from.replace(NUMBER, "") !== to.replace(NUMBER, "")) return null;
  const starts = (from.match(NUMBER) ?? []).map(Number);
  return (t) => {
    let i = 0;
    return to.replace(NUMBER, (end) => mix(starts[i++], Number(end), t).toFixed(2) * 1);
  };
}

/** Call back with true or false as an element enters or leaves the screen. */
export function onSeen(el, callback) {
  new IntersectionObserver((entries) => callback(entries.at(-1).isIntersecting)).observe(el);
}
