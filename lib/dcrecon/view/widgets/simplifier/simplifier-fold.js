// A layer over the feeder's diagram, which rings the junctions and folds the wires into a graph.
import { amend, color, onWidth, put, range, s } from "../kit/dom.js";
import { along } from "../kit/feeder-geometry.js";
import { label, marker } from "../kit/glyphs.js";
import { LINES, MARKS } from "../kit/marks.js";
import { mix, paced, tween } from "../kit/motion.js";
import { extent } from "../kit/scale.js";

const SAMPLES = range(25).map((i) => i / 24);
const MARGIN_PX = 26;
const FOLD_MS = 1400;
const gap = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** From the graph's grid to pixels. It stands on end if the feeder does. */
function graphPlacer({ groups }, { svg }) {
  const { width, height } = svg.viewBox.baseVal;
  const turn = height > width * 0.85 ? ([x, y]) => [y, x] : ([x, y]) => [x, -y];
  const points = groups.flatMap(({ line }) => line.map(turn));
  const scales = [width, height].map((room, axis) => {
    const values = points.map((point) => point[axis]);
    const [low, high] = extent(values, 0);
    const unit = Math.min((room - 2 * MARGIN_PX) / (high - low), 130);
    return (value) => room / 2 + (value - (low + high) / 2) * unit;
  });
  return (point) => turn(point).map((value, axis) => scales[axis](value));
}

/** A group's wires on the feeder, each turned to run on from the one before. */
function chainRoutes({ branches, ends }, { where }) {
  let reached = where.bus(ends[0]);
  return branches.map((k) => {
    const route = where.route(k);
    const forwards = gap(route[0], reached) <= gap(route.at(-1), reached);
    reached = route.at(forwards ? -1 : 0);
    return forwards ? route : route.toReversed();
  });
}

/** update({ folded, ringed, fed, group }), where group(d) gives { tint, open, inLoop }. */
export function foldingLayer(data, diagram) {
  const beneath = [...diagram.svg.children];
  const [graph, rings] = [s("g", { "data-graph": true }), s("g")];
  diagram.svg.append(s("g", { "pointer-events": "none" }, graph, rings));
  let [state, share] = [null, 0];

  // Each of these draws a part, and returns a function that moves it to a share t of the fold.
  function drawGroup(group, d, place) {
    const { tint, open, inLoop } = state.group(d);
    const [routes, line] = [chainRoutes(group, diagram), group.line.map(place)];
    const middle = along(line, 0.5);
    const wires = routes.map((route, m) =>
      SAMPLES.map((u) => [along(route, u), along(line, (m + u) / routes.length)]),
    );
    const stroke = (look) =>
      s("path", {
        fill: "none",
        stroke: color(look.color),
        "stroke-width": look.width,
        opacity: look.opacity,
        "stroke-dasharray": look.dash,
      });
    const paths = [
      inLoop && stroke(LINES.loop),
      stroke(open ? { color: "grey", width: 1.4, dash: "4 3" } : { color: tint, width: 3.4 }),
    ].filter(Boolean);
    const beads = routes.slice(1).map(() => marker(MARKS.lit));
    const box = { x: -16, y: -10, width: 32, height: 20, rx: open ? 0 : 10 };
    const edge = { fill: color("paper"), stroke: color(open ? "blue" : tint), "stroke-width": 2 };
    const name = s("g", {}, s("rect", { ...box, ...edge }), label(`G${d + 1}`, 0, 0));
    const start = along(routes.flat(), 0.5);
    graph.append(
      s("g", { "data-edge": d + 1, "data-state": open ? "open" : "closed" }, paths, beads, name),
    );
    return (t) => {
      const points = wires.map((wire) => wire.map(([from, to]) => mix(from, to, t)));
      paths.forEach((path) => amend(path, { d: `M${points.flat().join("L")}` }));
      // The buses inside a group run along it, and vanish into its name.
      beads.forEach((bead, m) => {
        const on = along(points.flat(), mix((m + 1) / routes.length, 0.5, t));
        const at = mix(points[m].at(-1), on, Math.min(1, 4 * t));
        amend(bead, { transform: `translate(${at})`, opacity: t < 1 ? 1 : 0 });
      });
      amend(name, { transform: `translate(${mix(start, middle, t)})`, opacity: t ** 3 });
    };
  }

  function drawJunction({ bus, xy }, place) {
    const [lit, name] = [state.fed[bus], data.net.buses[bus].label];
    const look = { r: 9, color: lit ? "ink" : "grey", fill: "lamp", hollow: !lit };
    const text = label(name, 0, 0, { color: "grey", halo: false });
    const ring = s("g", { "data-junction": name, "data-state": lit ? "fed" : "dark" });
    rings.append(put(ring, marker(look), text));
    return (t) => {
      const at = mix(diagram.where.bus(bus), place(xy), t);
      amend(ring, { transform: `translate(${at})` });
    };
  }

  function update(next = state) {
    state = next;
    const [from, to] = [share, Number(Boolean(state.folded))];
    const place = graphPlacer(data, diagram);
    [graph, rings].forEach((layer) => put(layer));
    const moves = [
      ...(from || to ? data.groups : []).map((group, d) => drawGroup(group, d, place)),
      ...(state.ringed ? data.junctions : []).map((junction) => drawJunction(junction, place)),
    ];
    const paint = (t) => {
      share = t < 1 ? mix(from, to, t) : to;
      moves.forEach((move) => move(share));
      const opacity = Math.max(0, 1 - 8 * share);
      beneath.forEach((layer) => amend(layer, { opacity, visibility: !opacity && "hidden" }));
      amend(graph, { display: !share && "none" });
    };
    // Even a still picture goes through tween, which ends any fold that is under way.
    paced({ ms: FOLD_MS * Math.abs(to - from) }, () => tween(diagram.svg, paint));
  }

  onWidth(diagram.el, () => update());
  return { update };
}
