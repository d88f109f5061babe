// The one-line diagram that every widget shares. Buses and branches go by index.
import { legend } from "./controls.js";
import { amend, color, h, onWidth, put, range, s } from "./dom.js";
import { along, fit, journey, labelPlacer, pairUp, wireBoxes } from "./feeder-geometry.js";
import { label, marker, markerLook } from "./glyphs.js";
import { LINES, MARKS } from "./marks.js";
import { onSeen, paced, tween } from "./motion.js";
import { walk } from "./topology.js";

const KEY = {
  source: "source",
  lit: "bus",
  dark: "de-energised",
  open: "open switch",
  fault: "fault",
};
const BRANCH_SIDES = [
  [0, -1],
  [1, 0],
  [0, 1],
  [-1, 0],
];
const BUS_SIDES = [
  [0, 1],
  [-1, 0],
  [-1, 1],
  [1, 1],
  [-1, -1],
  [1, -1],
];
const ANY_SIDE = [
  ...BRANCH_SIDES,
  ...BUS_SIDES,
  ...BRANCH_SIDES.map(([x, y]) => [1.8 * x, 1.8 * y]),
];
const FLOWING_PX = 12; // with buses closer than this, beads of current are only noise

/** The key to the diagram's marks, followed by any further legend items. */
export function feederLegend(more = []) {
  const marks = Object.entries(KEY).map(([name, text]) => ({
    label: text,
    icon: marker(MARKS[name]),
  }));
  return legend([...marks, ...more]);
}

/**
 * Options: label; onBranch(k) makes branches and their numbers clickable; onFocus(k) follows pointer
 * and keyboard; compact never stands the feeder on end; maxHeight and uprightHeight, in pixels
 * without the margins; flow: false stills the current; busLabels: false leaves out bus numbers.
 *
 * update({ open, faults, currentA, places, branch, bus }) changes the picture smoothly, and a switch
 * that has moved travels there along the wires. `open` and `faults` list branches. `currentA` sets
 * each wire's thickness and direction. `places` lists a group's branches, to shade and number from 1.
 * branch(k) may return { color, width, halo, text, faded, description } and
 * bus(i) may return { color, shape, r, hollow, text, faded, description }.
 */
export function feeder(net, options = {}) {
  const { label: description = "One-line diagram of the feeder", onBranch, onFocus } = options;
  const {
    compact = false,
    maxHeight = 300,
    uprightHeight = 380,
    flow = true,
    busLabels = true,
  } = options;
  let [state, wasOpen] = [{}, []];
  let view, wires;
  const degree = net.buses.map(() => 0);
  net.branches.forEach(({ ends }) => ends.forEach((i) => degree[i]++));

  // Parts outlive every update, so that CSS can ease their colours and the focus stays put.
  const assemble = (attributes, parts) => ({
    ...parts,
    el: s("g", attributes, Object.values(parts)),
  });
  const branches = net.branches.map((branch) =>
    assemble(
      { "data-branch": branch.label },
      {
        title: s("title"),
        halo: s("path", { class: "dc-wire dc-halo", "stroke-width": LINES.allowed.width }),
        wire: s("path", { class: "dc-wire" }),
        beads: s("path", { class: "dc-wire dc-beads" }),
        text: s("g"),
      },
    ),
  );
  const buses = net.buses.map((bus) =>
    assemble(
      { "data-bus": bus.label },
      {
        title: s("title"),
        glow: s("circle", { class: "dc-glow" }),
        mark: s("path", { class: "dc-lamp" }),
        text: s("g"),
      },
    ),
  );
  const targets = (onBranch ? net.branches : []).map((_, k) =>
    assemble(
      {
        class: "dc-target",
        role: "button",
        tabindex: k ? -1 : 0,
        onclick: () => onBranch(k),
        onpointerenter: () => onFocus?.(k),
        onkeydown: (event) => press(event, k),
        onfocusin: () => {
          targets.forEach((target, i) => amend(target.el, { tabindex: i === k ? 0 : -1 }));
          onFocus?.(k);
        },
      },
      { wire: s("path"), spot: s("circle"), number: s("rect", { rx: 4 }) },
    ),
  );
  const switches = s("g", { class: "dc-switches" });
  const layer = (parts) =>
    s(
      "g",
      {},
      parts.map((part) => part.el),
    );
  const role = onBranch ? "group" : "img";
  const svg = s(
    "svg",
    { role, "aria-label": description },
    layer(branches),
    layer(buses),
    switches,
    layer(targets),
  );
  const el = h("div", { class: "dc-feeder" }, svg);

  function press(event, k) {
    const move = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (move) targets.at((k + move) % targets.length).el.focus();
    else if (event.key === "Enter" || event.key === " ") onBranch(k);
    else return;
    event.preventDefault();
    event.stopPropagation(); // or JupyterLab would move to another cell
  }

  const sentence = (...parts) => parts.filter(Boolean).join(", ");
  const smallness = () => Math.min(1, Math.max(0.4, view.unit / 26));

  function drawBranch(k, status, style, depth, mostA) {
    const { el: group, title, halo, wire, beads } = branches[k];
    const [a, b] = net.branches[k].ends;
    const live = status === "closed" && depth[a] >= 0;
    const currentA = state.currentA?.[k];
    const flowing = flow && live && currentA !== 0 && view.unit >= FLOWING_PX;
    const liveWidth =
      (flow && view.unit >= FLOWING_PX ? 3.4 : 1.6) + (3.5 * Math.abs(currentA ?? 0)) / mostA;
    const width = style.width ?? (style.color ? 3.4 : live ? liveWidth : 1.2);
    const shade = style.halo || (state.places?.includes(k) && LINES.allowed.color);
    const name = sentence(`Branch ${net.branches[k].label}`, status, style.description);
    amend(group, { "data-state": status, opacity: style.faded ? 0.25 : 1 });
    put(title, name);
    amend(halo, {
      stroke: shade ? color(shade) : "transparent",
      opacity: shade ? LINES.allowed.opacity : 0,
    });
    amend(wire, {
      stroke: color(style.color ?? (live ? "wire" : "grey")),
      "stroke-width": width,
      "stroke-dasharray": status !== "closed" && "4 3",
    });
    // The beads stay inside the wire, which would otherwise look dashed, and so open.
    const forwards = (currentA ?? depth[b] - depth[a]) >= 0;
    amend(beads, {
      "data-flow": flowing && (forwards ? "on" : "back"),
      "stroke-width": Math.max(0, width - 1.2),
    });
    if (onBranch) amend(targets[k].el, { "aria-label": name });
  }

  function drawBus(i, style, depth) {
    const { el: group, title, glow, mark } = buses[i];
    const { source, label: name } = net.buses[i];
    const fed = depth[i] >= 0;
    const plain = MARKS[source ? "source" : fed ? "lit" : "dark"];
    const look = { ...plain, r: plain.r * smallness(), ...style, fill: style.color ?? plain.fill };
    amend(group, { "data-state": fed ? "fed" : "dark", opacity: style.faded ? 0.25 : 1 });
    // The lights come on in a wave from the source.
    group.style.setProperty("--dc-delay", `${fed ? Math.min(depth[i], 20) * 20 : 0}ms`);
    put(title, sentence(`Bus ${name}`, !fed && "de-energised", style.description));
    amend(glow, { r: 10 * smallness(), opacity: fed && !source && !style.color ? 0.35 : 0 });
    amend(mark, markerLook(look));
  }

  function drawSwitches(open, faults) {
    const moved = pairUp(view, wasOpen, open);
    const sized = (mark) => ({ ...mark, r: mark.r * Math.max(0.75, smallness()) });
    const marks = open.map((k) =>
      amend(marker(sized(MARKS.open), ...view.switches[k]), {
        "data-switch": net.branches[k].label,
      }),
    );
    const trips = [...moved].map(([to, from]) => {
      const inGroup = [from, to].every((k) => state.places?.includes(k));
      const usable = inGroup ? state.places : range(net.branches.length);
      return [marks[open.indexOf(to)], journey(net, view, from, to, usable)];
    });
    put(
      switches,
      marks,
      faults.map((k) => marker(sized(MARKS.fault), ...view.switches[k])),
    );
    wasOpen = open;
    if (trips.length)
      tween(switches, (t) =>
        trips.forEach(([mark, points]) =>
          amend(mark, { transform: `translate(${along(points, t)})` }),
        ),
      );
  }

  /** Labels that matter choose their places first. The others appear where there is room. */
  function drawLabels(out, branchStyles, busStyles) {
    const find = labelPlacer(view, wires, [
      ...view.buses,
      ...[...out].map((k) => view.switches[k]),
    ]);
    const write = (holder, text, point, sides, style) => {
      const box = text !== "" && find(String(text), point, sides);
      put(holder, box && label(text, (box[0] + box[2]) / 2, (box[1] + box[3]) / 2, style));
      return box;
    };
    const place = (k) => (state.places?.indexOf(k) ?? -1) + 1;
    const matters = (k) => Boolean(place(k) || branchStyles[k].text || out.has(k));
    for (const k of range(branches.length).sort((a, b) => matters(b) - matters(a))) {
      const numbered = out.has(k) ? view.unit >= 10 : onBranch && view.unit >= 14;
      const text = branchStyles[k].text ?? (place(k) || (numbered ? net.branches[k].label : ""));
      const style = place(k) ? { bold: true } : { color: "blue", italic: true, bold: out.has(k) };
      const box = write(
        branches[k].text,
        text,
        view.switches[k],
        matters(k) || onBranch ? ANY_SIDE : BRANCH_SIDES,
        style,
      );
      const [x0, y0, x1, y1] = box || [0, 0, -6, -6];
      if (onBranch)
        amend(targets[k].number, { x: x0 - 3, y: y0 - 3, width: x1 - x0 + 6, height: y1 - y0 + 6 });
    }
    const numbered = busLabels && !state.places && view.unit >= (onBranch ? 30 : 22);
    // Where a feeder to operate has no room for every number, its junctions still get theirs.
    const landmark = (i) => onBranch && busLabels && view.unit >= 14 && degree[i] !== 2;
    net.buses.forEach((bus, i) => {
      const { text } = busStyles[i];
      write(
        buses[i].text,
        text ?? (numbered || landmark(i) ? bus.label : ""),
        view.buses[i],
        text ? [...BUS_SIDES, ...ANY_SIDE] : BUS_SIDES,
        { color: "grey" },
      );
    });
  }

  function update(next = state) {
    state = next;
    const faults = new Set(state.faults);
    const out = new Set([...(state.open ?? []), ...faults]);
    const { depth } = walk(net, out);
    const mostA = (state.currentA ?? []).reduce((most, a) => Math.max(most, Math.abs(a)), 1e-9);
    const branchStyles = net.branches.map((_, k) => state.branch?.(k) || {});
    const busStyles = net.buses.map((_, i) => state.bus?.(i) || {});
    const status = (k) => (faults.has(k) ? "faulted" : out.has(k) ? "open" : "closed");
    branchStyles.forEach((style, k) => drawBranch(k, status(k), style, depth, mostA));
    busStyles.forEach((style, i) => drawBus(i, style, depth));
    drawLabels(out, branchStyles, busStyles);
    drawSwitches(
      [...out].filter((k) => !faults.has(k)),
      [...faults],
    );
  }

  function resize(width) {
    view = fit(net, width, { compact, maxHeight, uprightHeight });
    wires = wireBoxes(view);
    svg.setAttribute("viewBox", `0 0 ${width} ${view.height}`);
    branches.forEach(({ halo, wire, beads }, k) => {
      const d = `M${view.routes[k].map((point) => point.map((v) => v.toFixed(1))).join("L")}`;
      const [cx, cy] = view.switches[k];
      [halo, wire, beads, targets[k]?.wire].forEach((path) => path && amend(path, { d }));
      if (onBranch) amend(targets[k].spot, { cx, cy, r: Math.min(12, view.unit / 2) });
    });
    buses.forEach(({ glow, mark }, i) =>
      [glow, mark].forEach((part) => amend(part, { transform: `translate(${view.buses[i]})` })),
    );
    paced({ ms: 0 }, update);
  }

  resize(640);
  onWidth(el, resize);
  onSeen(el, (seen) => el.classList.toggle("dc-seen", seen));
  /** Where a bus or a branch's switch is now, in the pixels of `svg`, for drawing over it. */
  const where = {
    bus: (i) => view.buses[i],
    branch: (k) => view.switches[k],
    route: (k) => view.routes[k],
  };
  return { el, svg, update, where };
}
