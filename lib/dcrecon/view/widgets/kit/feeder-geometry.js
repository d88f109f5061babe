// Where the parts of a feeder's drawing go, in pixels.
import { range } from "./dom.js";
import { mix } from "./motion.js";
import { extent } from "./scale.js";

const MARGIN_PX = 24;
const ROOMY_PX = 24; // the spacing of buses at which a finger can aim

const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** Fit the drawing to a width. On a narrow screen, a long feeder stands on end. */
export function fit(net, width, { compact, maxHeight, uprightHeight }) {
  const points = [
    ...net.buses.map((bus) => bus.xy),
    ...net.branches.flatMap((branch) => branch.route),
  ];
  const [xs, ys] = [0, 1].map((axis) =>
    extent(
      points.map((point) => point[axis]),
      0,
    ),
  );
  const margin = compact ? 18 : MARGIN_PX;
  const room = width - 2 * margin;
  const upright =
    !compact && width < 480 && room / (xs[1] - xs[0]) < ROOMY_PX && xs[1] - xs[0] > ys[1] - ys[0];
  const turn = upright ? ([x, y]) => [y - ys[0], x - xs[0]] : ([x, y]) => [x - xs[0], ys[1] - y];
  const [across, down] = (upright ? [ys, xs] : [xs, ys]).map(([low, high]) => high - low);
  const unitX = Math.min((upright ? room - 24 : room) / across, 70);
  const unitY = upright
    ? Math.min(ROOMY_PX + 2, uprightHeight / down)
    : Math.min(1.3 * unitX, maxHeight / down);
  const left = (width - across * unitX) / 2;
  const place = (point) => [left + turn(point)[0] * unitX, margin + turn(point)[1] * unitY];
  return {
    width,
    upright,
    height: down * unitY + 2 * margin,
    unit: upright ? Math.min(unitX, unitY) : unitX,
    buses: net.buses.map((bus) => place(bus.xy)),
    switches: net.branches.map((branch) => place(branch.xy)),
    routes: net.branches.map(({ route }) => route.map(place)),
  };
}

const around = ([x, y], dx, dy = dx) => [x - dx, y - dy, x + dx, y + dy];
const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

/** Boxes that cover the wires, each no longer than a label, so that a slanting wire is no wall. */
export function wireBoxes({ routes }) {
  return routes.flatMap((route) =>
    route.slice(1).flatMap((b, i) => {
      const a = route[i];
      const pieces = Math.ceil(Math.min(...[0, 1].map((n) => Math.abs(a[n] - b[n]))) / 4) || 1;
      const [dx, dy] = [0, 1].map((n) => Math.abs(a[n] - b[n]) / (2 * pieces) + 2);
      return range(pieces).map((n) => around(mix(a, b, (n + 0.5) / pieces), dx, dy));
    }),
  );
}

/**
 * Returns find(text, point, sides), which gives the box of a label beside the point, clear of wires,
 * `marks` and earlier labels; or undefined if there is no room on any of those sides.
 */
export function labelPlacer(view, wires, marks) {
  const taken = [...wires, ...marks.map((point) => around(point, 5))];
  return (text, [x, y], sides) => {
    const [dx, dy] = [3.9 * text.length + 1, 6];
    const reach = ([sx, sy]) => (sx && sy ? 5 : 8);
    const box = sides
      .map((side) =>
        around([x + side[0] * (dx + reach(side)), y + side[1] * (dy + reach(side))], dx, dy),
      )
      .find(
        (one) => one[0] >= 0 && one[2] <= view.width && !taken.some((other) => overlap(one, other)),
      );
    if (box) taken.push(box);
    return box;
  };
}

/** The points along the wires from one branch's switch to another's, using only `usable` ones. */
export function journey(net, view, from, to, usable) {
  const towards = (k, bus) =>
    net.branches[k].ends[1] === bus ? view.routes[k] : view.routes[k].toReversed();
  const half = (k, bus) => {
    const [route, at] = [towards(k, bus), view.switches[k]];
    const on = (b, i) =>
      i && distance(route[i - 1], at) + distance(at, b) < distance(route[i - 1], b) + 1;
    return [at, ...route.slice(route.findIndex(on))];
  };
  const reached = new Map(net.branches[from].ends.map((bus) => [bus, half(from, bus)]));
  for (const [bus, points] of reached) {
    if (net.branches[to].ends.includes(bus)) return [...points, ...half(to, bus).reverse()];
    for (const k of usable.filter((one) => net.branches[one].ends.includes(bus))) {
      const next = net.branches[k].ends.find((end) => end !== bus);
      if (!reached.has(next)) reached.set(next, [...points, ...towards(k, next)]);
    }
  }
  return [view.switches[from], view.switches[to]];
}

/** The point a fraction t of the way along a line of points. */
export function along(points, t) {
  const lengths = points.slice(1).map((point, i) => distance(points[i], point));
  let left = t * lengths.reduce((a, b) => a + b, 0);
  for (const [i, length] of lengths.entries()) {
    if (left < length) return mix(points[i], points[i + 1], left / length);
    left -= length;
  }
  return points.at(-1);
}

/** Pair each switch that has opened with the nearest that has closed: a Map from new to old. */
export function pairUp(view, before, after) {
  const [closed, opened] = [
    before.filter((k) => !after.includes(k)),
    after.filter((k) => !before.includes(k)),
  ];
  const gap = ([a, b]) => distance(view.switches[a], view.switches[b]);
  const [pairs, used] = [new Map(), new Set()];
  for (const [to, from] of opened
    .flatMap((a) => closed.map((b) => [a, b]))
    .sort((p, q) => gap(p) - gap(q))) {
    if (pairs.has(to) || used.has(from)) continue;
    pairs.set(to, from);
    used.add(from);
  }
  return pairs;
}
