// The circuit from grid to feeder, with the power flowing along it and the heat leaving it.
import { color, fmt, h, onWidth, put, s } from "../kit/dom.js";
import { arrowhead, label } from "../kit/glyphs.js";
import { onSeen } from "../kit/motion.js";

const [HEIGHT_PX, WIRE_Y] = [118, 42];

export function circuit({ ratingKva }) {
  const svg = s("svg", { role: "img", "aria-label": "Where the power goes, from grid to feeder" });
  const el = h("div", { class: "dc-chart" }, svg);
  let [width, state] = [320, null];

  function wire(from, to, kw) {
    const line = { d: `M${from},${WIRE_Y}H${to}`, fill: "none" };
    const thick = 3 + 9 * Math.min(Math.abs(kw) / ratingKva, 1.5);
    return [
      s("path", { ...line, stroke: color("wire"), "stroke-width": thick }),
      s("path", {
        ...line,
        class: "dc-beads",
        "stroke-width": 1.5 + 0.4 * thick,
        "data-flow": Math.abs(kw) >= 0.5 && (kw > 0 ? "on" : "back"),
      }),
    ];
  }
  const box = (x, name) => [
    s("rect", {
      ...{ x: x - 26, y: WIRE_Y - 15, width: 52, height: 30, rx: 5 },
      ...{ fill: color("surface"), stroke: color("ink") },
    }),
    label(name, x, WIRE_Y, { halo: false }),
  ];
  function figure(key, text, x, y, style) {
    const node = label(text, x, y, { size: 13, ...style });
    node.dataset.value = key;
    return node;
  }
  function heat(key, x, kw) {
    const [top, tip] = [WIRE_Y + 17, WIRE_Y + 28 + Math.min(28, (1500 * kw) / ratingKva)];
    return [
      kw >= 0.05 && [
        s("path", { d: `M${x},${top}V${tip - 5}`, stroke: color("grey"), "stroke-width": 3 }),
        arrowhead([x, top], [x, tip], "grey"),
      ],
      figure(key, `heat ${fmt(kw, 1)} kW`, x, tip + 11, { color: "grey" }),
    ];
  }

  function show(next = state) {
    state = next;
    const { psKw, pdcKw, reactorKw, valvesKw } = state;
    const xs = [0, 1, 2, 3].map((k) => 28 + (k * (width - 56)) / 3);
    const between = (k) => (xs[k] + xs[k + 1]) / 2;
    svg.setAttribute("viewBox", `0 0 ${width} ${HEIGHT_PX}`);
    put(
      svg,
      [psKw, psKw - reactorKw, pdcKw].map((kw, k) => wire(xs[k], xs[k + 1], kw)),
      ["grid", "reactor", "valves", "feeder"].map((name, k) => box(xs[k], name)),
      figure("ps", `Ps = ${fmt(psKw)} kW`, between(0), 13, { bold: true }),
      figure("pdc", `Pdc = ${fmt(pdcKw)} kW`, between(2), 13, { bold: true }),
      heat("reactor", xs[1], reactorKw),
      heat("valves", xs[2], valvesKw),
    );
  }

  onSeen(el, (seen) => el.classList.toggle("dc-seen", seen));
  onWidth(el, (pixels) => {
    width = pixels;
    show();
  });
  return { el, show };
}
