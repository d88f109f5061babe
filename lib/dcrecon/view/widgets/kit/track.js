// A group's places in a row, counted from 1, with x, p and g above them and moves below.
import { color, h, onWidth, put, range, s } from "./dom.js";
import { arrowhead, label, reach } from "./glyphs.js";
import { handle } from "./handle.js";
import { LINES, MARKS } from "./marks.js";
import { glide, paced } from "./motion.js";

const NAMES = { x: "Position x", p: "Personal best p", g: "Global best g" };
const [LANE_PX, CELL_PX, ARROW_PX] = [26, 26, 28];

/**
 * Options: label; `marks`, a lane each from the bottom up; `drag`, the marks that can be dragged;
 * onDrag(name, place); `min`, 0 to offer a place for "no switch open"; `beyond`, cells of room past
 * each end for a move that overshoots; `arrowRows`, rows kept for arrows.
 *
 * update() amends { count, x, p, g, allowed, picked, branches, arrows }. A mark that is null is
 * hidden. `allowed` lists places, `picked` is one, and `branches` gives the text under each place.
 * An arrow is { from, to, color, text, dash, row, term }; for `term`, see equation.js.
 */
export function track({
  label: description,
  marks = ["x", "p", "g"],
  drag = [],
  onDrag,
  min = 1,
  beyond = 0,
  arrowRows = 0,
}) {
  const drawing = s("g");
  const svg = s("svg", { role: drag.length ? "group" : "img", "aria-label": description }, drawing);
  const el = h("div", { class: "dc-chart dc-track" }, svg);
  const top = marks.length * LANE_PX + 4;
  let [width, state] = [320, { count: 1 }];
  const cell = () => Math.min(64, (width - 36) / (state.count - min + 1 + 2 * beyond));
  const middle = () => (min + state.count) / 2;
  const toX = (place) => width / 2 + (place - middle()) * cell();
  const laneY = (lane) => top - (lane + 0.5) * LANE_PX - 2;

  const handles = marks.map((name, lane) => {
    const moved = (place) => {
      update({ [name]: place });
      onDrag?.(name, place);
    };
    return handle(
      {
        label: NAMES[name],
        mark: MARKS[name],
        text: name,
        value: null,
        step: 1,
        format: (place) => `position ${place}`,
        onDrag: drag.includes(name) && moved,
      },
      {
        toPixel: (place) => [toX(place), laneY(lane)],
        fromPixel: ([x]) => middle() + (x - width / 2) / cell(),
        limits: () => [min, state.count],
      },
    );
  });
  svg.append(...handles.map((one) => one.el));

  function drawPlace(place) {
    const picked = place === state.picked;
    const allowed = state.allowed?.includes(place);
    const branch = state.branches?.[place - 1];
    const fits = (text) => String(text).length * 7.5 < cell() || place % 2 === 1;
    return s(
      "g",
      { "data-place": place, "data-state": picked ? "picked" : allowed ? "allowed" : "plain" },
      s("rect", {
        ...{
          x: toX(place - 0.5) + 1,
          y: top,
          width: Math.max(1, cell() - 2),
          height: CELL_PX,
          rx: 4,
        },
        fill: color(picked ? "blue-text" : allowed ? "sky" : "surface"),
        "fill-opacity": allowed && !picked && LINES.allowed.opacity,
        stroke: color(allowed || picked ? "blue" : "border"),
        "stroke-dasharray": place === 0 && "3 3",
      }),
      fits(place) &&
        label(place, toX(place), top + CELL_PX / 2, {
          color: picked ? "paper" : "ink",
          bold: true,
          halo: false,
        }),
      branch != null &&
        fits(branch) &&
        label(branch, toX(place), top + CELL_PX + 10, { color: "blue", italic: true }),
    );
  }

  function drawArrow({ from, to, color: name = "blue", text = "", dash, row = 0, term }, i, below) {
    const [a, b] = [from, to].map((place) => Math.min(width - 2, Math.max(2, toX(place))));
    const y = below + row * ARROW_PX + 6;
    const half = 4 * text.length;
    return s(
      "g",
      { "data-key": `arrow ${i}`, "data-term": term },
      term && reach(`M${a},${y}L${b},${y}`),
      s("path", {
        d: `M${a},${y - 5}L${a},${y}L${b},${y}`,
        fill: "none",
        stroke: color(name),
        "stroke-width": 2,
        "stroke-dasharray": dash,
      }),
      arrowhead([a, y], [b, y], name),
      label(text, Math.min(width - half, Math.max(half, (a + b) / 2)), y + 12, { color: name }),
    );
  }

  function update(changes = {}) {
    state = { ...state, ...changes };
    const below = top + CELL_PX + (state.branches ? 20 : 4);
    svg.setAttribute("viewBox", `0 0 ${width} ${below + arrowRows * ARROW_PX}`);
    const stem = (name, lane) =>
      state[name] != null &&
      s("path", {
        "data-key": name,
        d: `M${toX(state[name])},${laneY(lane)}V${top}`,
        stroke: color(MARKS[name].color),
        opacity: 0.6,
      });
    glide(drawing, () =>
      put(
        drawing,
        marks.map(stem),
        range(state.count - min + 1).map((i) => drawPlace(min + i)),
        state.arrows?.map((arrow, i) => drawArrow(arrow, i, below)),
      ),
    );
    handles.forEach((one, lane) => one.set(state[marks[lane]] ?? null));
  }

  onWidth(el, (pixels) => {
    width = pixels;
    paced({ ms: 0 }, update);
  });
  return { el, update, value: () => state };
}
