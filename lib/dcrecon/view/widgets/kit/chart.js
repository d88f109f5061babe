// A chart with axes that redraws at its real pixel width.
import { color, h, onWidth, put, s } from "./dom.js";
import { scale, ticks } from "./scale.js";

const SHAPES = {
  circle: (r) => `M${-r},0a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0`,
  square: (r) => `M${-r},${-r}h${2 * r}v${2 * r}h${-2 * r}z`,
  diamond: (r) => `M0,${-1.35 * r}L${1.35 * r},0L0,${1.35 * r}L${-1.35 * r},0z`,
  triangle: (r) => `M0,${-1.3 * r}L${1.2 * r},${0.9 * r}H${-1.2 * r}z`,
  cross: (r) => `M${-r},${-r}L${r},${r}M${r},${-r}L${-r},${r}`,
};

/** A marker at a pixel position, for charts, diagrams and legends alike. */
export function marker(
  { shape = "circle", r = 3.5, color: name = "ink", hollow, width = 1.5, opacity } = {},
  x = 0,
  y = 0,
) {
  return s("path", {
    d: SHAPES[shape](r),
    transform: `translate(${x},${y})`,
    fill: color(hollow ? "paper" : name),
    stroke: color(name),
    "stroke-width": width,
    opacity,
  });
}

/** Text at a pixel position, with a halo that keeps it legible over lines. */
export function label(
  text,
  x,
  y,
  { color: name = "ink", anchor = "middle", dx = 0, dy = 0, size = 12, bold, italic } = {},
) {
  const font = { "font-size": size, "font-weight": bold && 600, "font-style": italic && "italic" };
  return s(
    "text",
    {
      x: x + dx,
      y: y + dy,
      dy: "0.35em",
      fill: color(`${name}-text`),
      "text-anchor": anchor,
      ...font,
    },
    text,
  );
}

/** The drawing commands, in data coordinates. Each returns the element that it added. */
function pen(layer, x, y) {
  const add = (node) => layer.appendChild(node);
  const drawable = ([px, py]) => px != null && py != null && Number.isFinite(x(px) + y(py));
  const path = (points) =>
    points
      .map((p, i) =>
        drawable(p)
          ? `${i && drawable(points[i - 1]) ? "L" : "M"}${x(p[0]).toFixed(1)},${y(p[1]).toFixed(1)}`
          : "",
      )
      .join("");
  const stroke = ({ color: name = "ink", width = 2, dash, opacity } = {}) => ({
    fill: "none",
    stroke: color(name),
    "stroke-width": width,
    "stroke-dasharray": dash,
    "stroke-linejoin": "round",
    opacity,
  });
  const line = (points, style) => add(s("path", { d: path(points), ...stroke(style) }));
  return {
    x,
    y,
    add,
    line,
    level: (value, style) =>
      add(s("line", { x1: 0, x2: 9999, y1: y(value), y2: y(value), ...stroke(style) })),
    upright: (value, style) =>
      add(s("line", { y1: 0, y2: 9999, x1: x(value), x2: x(value), ...stroke(style) })),
    area: (points, { color: name = "blue", opacity = 0.18 } = {}) =>
      add(s("path", { d: `${path(points)}z`, fill: color(name), opacity })),
    dots: (points, style) =>
      add(
        s(
          "g",
          {},
          points.filter(drawable).map(([px, py]) => marker(style, x(px), y(py))),
        ),
      ),
    text: ([px, py], text, style) => add(label(text, x(px), y(py), style)),
    arrow(from, to, style = {}) {
      const [dx, dy] = [x(to[0]) - x(from[0]), y(to[1]) - y(from[1])];
      const size = Math.min(9, Math.hypot(dx, dy));
      const transform = `translate(${x(to[0])},${y(to[1])}) rotate(${(Math.atan2(dy, dx) * 180) / Math.PI})`;
      const head = s("path", {
        d: `M1,0l${-size},${size / 2.3}v${-size / 1.15}z`,
        transform,
        fill: color(style.color ?? "ink"),
      });
      return add(s("g", {}, line([from, to], style), head));
    },
  };
}

/**
 * An axis is { label, domain, log, integer, ticks }. `equal` gives both axes the same scale.
 * draw(paint, { x, y }) calls paint(pen) now and after every resize; x and y amend the axes.
 */
export function chart({ label: description, x, y, height = 200, equal = false }) {
  const svg = s("svg", { role: "img", "aria-label": description });
  const el = h("div", { class: "dc-chart" }, svg);
  let width = 320;
  let paint = () => {};

  function redraw() {
    if (!x.domain || !y.domain) return;
    const yTicks = ticks(y, Math.max(3, height / 42));
    const left = 12 + 7 * Math.max(2, ...yTicks.map(([, text]) => text.length));
    const [top, right] = [y.label ? 24 : 8, width - 14];
    const span = ({ domain }) => domain[1] - domain[0];
    const bottom = equal ? top + ((right - left) * span(y)) / span(x) : height - 38;
    const [toX, toY] = [scale(x, left, right), scale(y, bottom, top)];
    const box = { x: left - 5, y: top - 5, width: right - left + 10, height: bottom - top + 10 };
    const layer = s("svg", { ...box, viewBox: Object.values(box).join(" "), class: "dc-clip" });
    const small = { color: "grey", size: 11 };
    svg.setAttribute("viewBox", `0 0 ${width} ${bottom + 38}`);
    put(
      svg,
      yTicks.map(([value, text]) => [
        s("path", { d: `M${left},${toY(value)}H${right}`, stroke: color("grid") }),
        label(text, left - 7, toY(value), { ...small, anchor: "end" }),
      ]),
      ticks(x, Math.max(3, width / 65)).map(([value, text]) => [
        s("path", { d: `M${toX(value)},${bottom}v4`, stroke: color("grey") }),
        label(text, toX(value), bottom + 13, small),
      ]),
      s("path", { d: `M${left},${bottom}H${right}`, stroke: color("grey") }),
      x.label && label(x.label, (left + right) / 2, bottom + 29, { color: "grey" }),
      y.label && label(y.label, 2, 8, { color: "grey", anchor: "start" }),
      layer,
    );
    paint(pen(layer, toX, toY));
  }

  onWidth(el, (pixels) => {
    width = pixels;
    redraw();
  });
  return {
    el,
    draw(newPaint, axes = {}) {
      [paint, x, y] = [newPaint, { ...x, ...axes.x }, { ...y, ...axes.y }];
      redraw();
    },
  };
}
