// The one-line diagram that every widget shares. Buses and branches go by index.
import { label, marker } from "./chart.js";
import { legend } from "./controls.js";
import { color, h, onWidth, put, s } from "./dom.js";
import { extent } from "./scale.js";
import { walk } from "./topology.js";

const MARKS = {
  source: { shape: "square", r: 5 },
  bus: { r: 2.6 },
  "dark bus": { r: 3.2, hollow: true, color: "grey" },
  "open switch": { shape: "square", r: 4.2, hollow: true, color: "blue", width: 2 },
  fault: { shape: "cross", r: 5.5, color: "red", width: 3.2 },
};
const MARGIN_PX = 22;
const ROOMY_PX = 22; // the least spacing of buses at which labels fit and a finger can aim

/** The key to the diagram's marks, followed by any further legend items. */
export function feederLegend(more = []) {
  return legend([
    ...Object.entries(MARKS).map(([name, mark]) => ({ label: name, icon: marker(mark) })),
    ...more,
  ]);
}

/** Fit the drawing to a width. On a narrow screen, a long feeder stands on end. */
function fit(net, width, { compact, maxHeight }) {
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
  const room = width - 2 * MARGIN_PX;
  const upright =
    !compact && width < 480 && room / (xs[1] - xs[0]) < ROOMY_PX && xs[1] - xs[0] > ys[1] - ys[0];
  const turn = upright ? ([x, y]) => [y - ys[0], x - xs[0]] : ([x, y]) => [x - xs[0], ys[1] - y];
  const [across, down] = (upright ? [ys, xs] : [xs, ys]).map(([low, high]) => high - low);
  const unitX = Math.min(room / across, 70);
  const unitY = upright
    ? ROOMY_PX + 4
    : Math.max(Math.min(unitX, maxHeight / down), compact ? 0 : 12);
  const left = (width - across * unitX) / 2;
  const place = (point) => [left + turn(point)[0] * unitX, MARGIN_PX + turn(point)[1] * unitY];
  return {
    place,
    upright,
    height: down * unitY + 2 * MARGIN_PX,
    unit: upright ? Math.min(unitX, unitY) : unitX,
  };
}

/**
 * Options: label; onBranch(k) makes branches clickable; onFocus(k) follows pointer and keyboard;
 * compact never stands the feeder on end; maxHeight in pixels.
 *
 * update({ open, faults, branch, bus }) redraws. `open` and `faults` list branches.
 * branch(k) may return { color, width, halo, text, faded, description } and
 * bus(i) may return { color, shape, r, hollow, text, faded, description }.
 */
export function feeder(
  net,
  {
    label: description = "One-line diagram of the feeder",
    onBranch,
    onFocus,
    compact = false,
    maxHeight = 300,
  } = {},
) {
  const [drawing, targets] = [s("g"), s("g")];
  const svg = s(
    "svg",
    { role: onBranch ? "group" : "img", "aria-label": description },
    drawing,
    targets,
  );
  const el = h("div", { class: "dc-feeder" }, svg);
  let view = fit(net, 640, { compact, maxHeight });
  let state = {};

  // The targets outlive every redraw, so the keyboard focus stays put. Arrow keys move it.
  const handles = (onBranch ? net.branches : []).map((_, k) =>
    s("g", {
      class: "dc-target",
      role: "button",
      tabindex: k ? -1 : 0,
      onclick: () => onBranch(k),
      onpointerenter: () => onFocus?.(k),
      onkeydown: (event) => press(event, k),
    }),
  );
  put(targets, handles);
  el.addEventListener("focusin", ({ target }) => {
    handles.forEach((handle) => handle.setAttribute("tabindex", handle === target ? 0 : -1));
    onFocus?.(handles.indexOf(target));
  });

  function press(event, k) {
    const move = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (move) handles.at((k + move) % handles.length).focus();
    else if (event.key === "Enter" || event.key === " ") onBranch(k);
    else return;
    event.preventDefault();
    event.stopPropagation(); // or JupyterLab would move to another cell
  }

  const pathOf = ({ route }) =>
    `M${route.map((point) => view.place(point).map((v) => v.toFixed(1))).join("L")}`;

  function drawBranch(branch, k, status, lit) {
    const style = state.branch?.(k) ?? {};
    const [x, y] = view.place(branch.xy);
    const upright = new Set(branch.route.map((point) => view.place(point)[0])).size === 1;
    const labelled = status !== "closed" ? view.unit >= 10 : onBranch && view.unit >= 30;
    const text = style.text ?? (labelled ? branch.label : "");
    const name = `Branch ${branch.label}, ${status}${style.description ? `, ${style.description}` : ""}`;
    const d = pathOf(branch);
    handles[k]?.setAttribute("aria-label", name);
    return s(
      "g",
      { "data-branch": branch.label, "data-state": status, opacity: style.faded && 0.25 },
      s("title", {}, name),
      style.halo &&
        s("path", {
          d,
          class: "dc-wire",
          stroke: color(style.halo),
          "stroke-width": 11,
          opacity: 0.4,
        }),
      s("path", {
        d,
        class: "dc-wire",
        stroke: color(style.color ?? (lit ? "ink" : "grey")),
        "stroke-width": style.width ?? (style.color ? 3 : 1.5),
        "stroke-dasharray": status !== "closed" && "4 3",
      }),
      status !== "closed" && marker(MARKS[status === "open" ? "open switch" : "fault"], x, y),
      text !== "" &&
        label(text, x, y, {
          color: "blue",
          size: 11,
          italic: true,
          bold: status !== "closed",
          ...(upright ? { dx: 9, anchor: "start" } : { dy: -13 }),
        }),
    );
  }

  function drawBus(bus, i, fed) {
    const style = state.bus?.(i) ?? {};
    const [x, y] = view.place(bus.xy);
    const text = style.text ?? (view.unit >= ROOMY_PX ? bus.label : "");
    return s(
      "g",
      { "data-bus": bus.label, "data-state": fed ? "fed" : "dark", opacity: style.faded && 0.25 },
      s(
        "title",
        {},
        `Bus ${bus.label}${fed ? "" : ", dark"}${style.description ? `, ${style.description}` : ""}`,
      ),
      marker({ ...MARKS[bus.source ? "source" : fed ? "bus" : "dark bus"], ...style }, x, y),
      text !== "" &&
        label(text, x, y, {
          color: "grey",
          size: 10,
          dy: 12,
          ...(text.length > 3 ? {} : { anchor: "end", dx: -3 }),
          ...(view.upright && { anchor: "end", dx: -7, dy: -6 }),
        }),
    );
  }

  function update(next = state) {
    state = next;
    const faults = new Set(state.faults);
    const open = new Set([...(state.open ?? []), ...faults]);
    const { fed } = walk(net, open);
    const status = (k) => (faults.has(k) ? "faulted" : open.has(k) ? "open" : "closed");
    put(
      drawing,
      net.branches.map((branch, k) =>
        drawBranch(branch, k, status(k), !open.has(k) && fed[branch.ends[0]]),
      ),
      net.buses.map((bus, i) => drawBus(bus, i, fed[i])),
    );
  }

  function resize(width) {
    view = fit(net, width, { compact, maxHeight });
    svg.setAttribute("viewBox", `0 0 ${width} ${view.height}`);
    handles.forEach((handle, k) => {
      const [cx, cy] = view.place(net.branches[k].xy);
      put(
        handle,
        s("path", { d: pathOf(net.branches[k]) }),
        s("circle", { cx, cy, r: Math.min(12, view.unit / 2) }),
      );
    });
    update();
  }

  resize(640);
  onWidth(el, resize);
  return { el, update };
}
