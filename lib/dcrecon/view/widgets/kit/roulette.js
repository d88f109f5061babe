// The roulette: a strip from 0 to 1, cut in proportion to the weights, and a pointer at the draw.
import { color, fmt, h, onWidth, put, s } from "./dom.js";
import { label } from "./glyphs.js";
import { handle } from "./handle.js";
import { LINES } from "./marks.js";
import { glide, paced } from "./motion.js";

const [EDGE_PX, TOP_PX, STRIP_PX] = [14, 28, 28];

/**
 * update() amends { weights, names, draw, picked }. A null draw hides the pointer. The slice under
 * it is the one picked, unless `picked` gives an index. With onDrag(draw), it can be dragged.
 */
export function roulette({ label: description, onDrag }) {
  const drawing = s("g");
  let [width, state] = [320, { weights: [], draw: null }];
  const toX = (share) => EDGE_PX + share * (width - 2 * EDGE_PX);
  const moved = (draw) => {
    update({ draw });
    onDrag(draw);
  };
  const pointer = handle(
    {
      label: "Draw",
      mark: { shape: "down", color: "ink", r: 5.5 },
      value: null,
      onDrag: onDrag && moved,
    },
    {
      toPixel: (draw) => [toX(draw), TOP_PX - 10],
      fromPixel: ([x]) => (x - EDGE_PX) / (width - 2 * EDGE_PX),
      limits: () => [0, 0.99],
    },
  );
  const role = onDrag ? "group" : "img";
  const svg = s("svg", { role, "aria-label": description }, drawing, pointer.el);
  const el = h("div", { class: "dc-chart dc-roulette" }, svg);

  function edges() {
    const total = state.weights.reduce((sum, weight) => sum + weight, 0) || 1;
    let sum = 0;
    return [0, ...state.weights.map((weight) => (sum += weight) / total)];
  }

  /** The index of the slice that is picked, or -1. */
  const picked = () =>
    state.picked ??
    (state.draw === null
      ? -1
      : edges()
          .slice(1)
          .findIndex((edge) => state.draw < edge));

  function drawSlice(i, from, to, chosen) {
    const [x, room] = [toX(from), toX(to) - toX(from)];
    const fitting = (text) => (text.length * 8 + 5 < room ? text : "");
    const name = String(state.names?.[i] ?? i + 1);
    return s(
      "g",
      { "data-key": i, "data-slice": name, "data-state": chosen ? "picked" : "allowed" },
      s("rect", {
        ...{ x, y: TOP_PX, width: room, height: STRIP_PX },
        fill: color(chosen ? "blue-text" : "sky"),
        "fill-opacity": !chosen && LINES.allowed.opacity,
        stroke: color("paper"),
        "stroke-width": 2,
      }),
      label(fitting(name), x + room / 2, TOP_PX + STRIP_PX / 2, {
        color: chosen ? "paper" : "ink",
        bold: true,
        halo: false,
      }),
      label(fitting(`${fmt(100 * (to - from))} %`), x + room / 2, TOP_PX + STRIP_PX + 10, {
        color: "grey",
      }),
    );
  }

  function update(changes = {}) {
    state = { ...state, ...changes };
    const [at, chosen] = [edges(), picked()];
    svg.setAttribute("viewBox", `0 0 ${width} ${TOP_PX + STRIP_PX + 20}`);
    glide(drawing, () =>
      put(
        drawing,
        state.weights.map((_, i) => drawSlice(i, at[i], at[i + 1], i === chosen)),
        [0, 1].map((end) =>
          label(end, toX(end), TOP_PX + STRIP_PX / 2, { color: "grey", dx: end ? 8 : -8 }),
        ),
      ),
    );
    pointer.set(state.draw);
  }

  onWidth(el, (pixels) => {
    width = pixels;
    paced({ ms: 0 }, update);
  });
  return { el, update, picked };
}
