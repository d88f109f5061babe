// Algorithm 1 on a feeder. Move the pin, and this pick and all the later ones follow.
import { button, legend, note, split, stack } from "../kit/controls.js";
import { amend, fmt, h, put, range } from "../kit/dom.js";
import { feeder } from "../kit/feeder.js";
import { marker } from "../kit/glyphs.js";
import { LINES, MARKS } from "../kit/marks.js";
import { random } from "../kit/random.js";
import { roulette } from "../kit/roulette.js";
import { stepper } from "../kit/stepper.js";
import { walk } from "../kit/topology.js";
import { picksOf } from "./group-picks.js";

const MOST_NAMED_BUSES = 12; // beyond this, their names would crowd out the groups'
const MOST_LISTED = 4;

const name = (d) => `G${d + 1}`;
const sum = (values) => values.reduce((a, b) => a + b, 0);
const listed = (items) => new Intl.ListFormat("en-GB").format(items);
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** The same network drawn twice as large, since the kit keeps neighbouring buses close. */
function doubled({ buses, branches }) {
  const twice = (point) => point.map((part) => 2 * part);
  return {
    buses: buses.map((bus) => ({ ...bus, xy: twice(bus.xy) })),
    branches: branches.map((one) => ({ ...one, xy: twice(one.xy), route: one.route.map(twice) })),
  };
}

/** What the reader is told at pick k, or after the last. */
function narrate(picks, draws, k) {
  if (k === picks.length)
    return `No loop is left. With ${listed(picks.map(({ picked }) => name(picked)))} open, the network is radial, and every bus is still supplied.`;
  const { widths, picked } = picks[k];
  const before = picks[k - 1];
  const lost = range(widths.length).filter(
    (d) => before?.widths[d] && !widths[d] && d !== before.picked,
  );
  const [lie, leave] = lost.length > 1 ? ["lie", "leave"] : ["lies", "leaves"];
  const news = lost.length
    ? `${listed(lost.map(name))} now ${lie} on no loop, and ${leave} the strip. `
    : "";
  return `${counted(picks.length - k, "loop")} to break. ${news}The draw, ${fmt(draws[k], 2)}, picks ${name(picked)} from ${counted(widths.filter(Boolean).length, "allowed group")}.`;
}

export function draw(root, data, tools) {
  const { net, faults, held, groups, loops, weights } = data;
  const middles = groups.map((branches) => branches[Math.floor((branches.length - 1) / 2)]);
  const groupOf = (k) => groups.findIndex((branches) => branches.includes(k));
  const tiny = net.buses.length <= MOST_NAMED_BUSES;
  const rng = random(1);
  let draws = [...data.draws];

  const steps = stepper({
    label: "Pick",
    count: loops.length + 1,
    format: (k) => (k < loops.length ? `${k + 1} of ${loops.length}` : "done"),
    onStep: () => show(),
    intervalMs: 2200,
  });
  const diagram = feeder(tiny ? doubled(net) : net, {
    onBranch: (k) => groupOf(k) >= 0 && choose(groupOf(k)),
    compact: true,
    flow: false,
    maxHeight: 210,
    busLabels: tiny,
  });
  const strip = roulette({
    label: "Roulette wheel: allowed groups, as wide as their weights",
    onDrag: movePin,
  });
  const cells = weights.map((weight, d) =>
    button([h("b", {}, name(d)), fmt(weight, 2)], () => choose(d), { "data-group": name(d) }),
  );
  const said = note();

  function movePin(r) {
    if (steps.value() < loops.length) draws[steps.value()] = r;
    steps.pause();
    show();
  }

  /** An allowed group gets the pin. Any other is opened on trial, to show why it is not allowed. */
  function choose(d) {
    const widths = picksOf(loops, weights, draws)[steps.value()]?.widths;
    if (widths?.[d]) return movePin((sum(widths.slice(0, d)) + widths[d] / 2) / sum(widths));
    steps.pause();
    show(d);
  }

  function spinAgain() {
    draws = draws.map(rng.uniform);
    steps.set(0);
    show();
  }

  function darkenedBy(d, open) {
    const [before, after] = [open, [...open, middles[d]]].map((out) => walk(net, new Set(out)).fed);
    const dark = net.buses.filter((_, i) => before[i] && !after[i]).map((bus) => bus.label);
    const buses =
      dark.length > MOST_LISTED
        ? `${dark.length} buses`
        : `bus${dark.length > 1 ? "es" : ""} ${listed(dark)}`;
    return `${name(d)} lies on no loop. Opening it would de-energise ${buses}, so it is not allowed.`;
  }

  function show(tried = -1) {
    const [k, picks] = [steps.value(), picksOf(loops, weights, draws)];
    const { widths, picked } = picks[k] ?? { widths: weights.map(() => 0), picked: -1 };
    const opened = picks.slice(0, k).map((pick) => pick.picked);
    const open = [...held, ...opened.map((d) => middles[d])];
    const trial = tried >= 0 && !opened.includes(tried);
    const state = (d) =>
      opened.includes(d) ? "open" : d === picked ? "picked" : widths[d] ? "allowed" : "ruled out";
    diagram.update({
      open: trial ? [...open, middles[tried]] : open,
      faults,
      branch(branch) {
        const d = groupOf(branch);
        if (d < 0) return { text: "" };
        return {
          ...(d === picked && !trial && LINES.picked),
          halo: widths[d] > 0 && LINES.allowed.color,
          text: branch === middles[d] ? name(d) : "",
          description: `${name(d)}, ${state(d)}`,
        };
      },
    });
    strip.update({
      weights: widths,
      names: weights.map((_, d) => name(d)),
      draw: draws[k] ?? null,
      picked,
    });
    cells.forEach((cell, d) =>
      amend(cell, {
        "data-state": state(d),
        "aria-label": `${name(d)} ${fmt(weights[d], 2)}, ${state(d)}`,
      }),
    );
    if (trial) said.set(darkenedBy(tried, open));
    else if (tried >= 0) said.set(`${name(tried)} is already open.`);
    else said.set(narrate(picks, draws, k));
  }

  const key = legend([
    { label: "on a loop: allowed", ...LINES.allowed },
    { label: "picked", ...LINES.picked },
    { label: "open", icon: marker(MARKS.open) },
    ...(faults.length ? [{ label: "fault", icon: marker(MARKS.fault) }] : []),
  ]);
  const row = h(
    "div",
    { class: "dc-weights", role: "group", "aria-label": "Groups and their weights" },
    cells,
  );
  const hint = h(
    "p",
    { class: "dc-hint" },
    "Groups and their weights. Click one, or drag the pin.",
  );
  put(tools, button("New draws", spinAgain));
  put(root, split([6, 5], stack(diagram.el, key), stack(steps.el, hint, row, strip.el, said.el)));
  show();
}
