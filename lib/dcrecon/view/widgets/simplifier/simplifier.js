// Replay the library's pruning and merging, then let the reader edit a code and see the feeder.
import { button, choice, enable, note, readout, split, stack } from "../kit/controls.js";
import { fmt, h, put } from "../kit/dom.js";
import { feeder, feederLegend } from "../kit/feeder.js";
import { marker } from "../kit/glyphs.js";
import { LINES } from "../kit/marks.js";
import { stepper } from "../kit/stepper.js";
import { closedLoops, walk } from "../kit/topology.js";
import { decode, judge } from "./simplifier-code.js";
import { foldingLayer } from "./simplifier-fold.js";
import { groupMatrix } from "./simplifier-matrix.js";
import { AS_FOUND, CLOSED, JUNCTIONS, PRUNED, storyboard } from "./simplifier-steps.js";

const TINTS = ["green", "purple", "sky", "blue"];
const CROWDED_BUSES = 40; // beyond this, the junctions' rings would cover a short group's name

/** Colours that only tell groups apart: where it can, each differs from those that it meets. */
function tintsOf(groups) {
  const tints = [];
  for (const { ends } of groups) {
    const taken = tints.filter((_, d) => groups[d].ends.some((bus) => ends.includes(bus)));
    tints.push(TINTS.find((tint) => !taken.includes(tint)) ?? "ink");
  }
  return tints;
}

export function draw(root, data, tools) {
  const { net, groups, faults, alwaysOpen, loopCount, stepped } = data;
  const [story, tints] = [storyboard(data), tintsOf(groups)];
  const last = story.length - 1;
  const [pruned, junctions] = [new Set(data.pruned), new Set(data.junctions.map((j) => j.bus))];
  const groupOf = new Map(groups.flatMap(({ branches }, d) => branches.map((k) => [k, d])));
  const inChains = new Set([...groupOf.keys()].flatMap((k) => net.branches[k].ends));
  const ties = net.branches.flatMap((branch, k) => (branch.tie ? [k] : []));
  const still = net.branches.map(() => 0);
  let code = [...data.code];
  let held; // the group that the reader last touched
  let choseShape = false; // until then the story ends folded, and editing unfolds it

  const steps = stepper({
    label: "Step",
    count: story.length,
    value: stepped ? 0 : last,
    format: (i) => story[i].name,
    onStep: () => {
      if (!choseShape && groups.length) shape.set(1);
      update();
    },
    intervalMs: 2400,
  });
  const shape = choice({
    label: "Show",
    options: ["Feeder", "Merged"],
    onChange: () => {
      choseShape = true;
      update();
    },
  });
  const restart = button("", () => edit(undefined, data.code));
  const diagram = feeder(net, {
    label: "Feeder. Arrow keys choose a branch; Enter opens or closes it in the code.",
    onBranch: click,
    busLabels: false,
    uprightHeight: 325,
  });
  const fold = foldingLayer(data, diagram);
  const matrix = groupMatrix(data, tints, (d, digit) => edit(d, code.with(d, digit)));
  const message = note();
  const sizes = readout({ variables: "Variables", loops: "Closed loops", groups: "Groups" });
  const results = readout({ radial: "Radial?", loss: "Line loss", voltage: "Lowest voltage" });
  const [numbers, heading] = [h("div"), h("div", { class: "dc-code", "data-value": "code" })];
  const key = feederLegend([
    { label: "junction", icon: marker({ r: 7, fill: "lamp" }) },
    { label: "loop", ...LINES.loop },
  ]);
  put(tools, groups.length > 0 && shape.el, restart);
  put(
    root,
    stepped && steps.el,
    message.el,
    split(
      [matrix.digits > 10 ? 1.5 : 1.85, 1],
      stack(diagram.el, numbers),
      stack(heading, matrix.el),
    ),
    key,
  );
  update();

  function edit(d, next) {
    [held, code] = [d, [...next]];
    if (!choseShape) shape.set(0);
    steps.pause();
    steps.set(last);
    update();
  }

  function click(k) {
    const [d, name] = [groupOf.get(k), `Branch ${net.branches[k].label}`];
    if (d === undefined)
      return message.set(
        `${name} is ${pruned.has(k) ? "pruned" : "out of use"}, so it is not in the code.`,
      );
    const digit = groups[d].branches.indexOf(k) + 1;
    if (steps.value() < last)
      return message.set(`${name} is position ${digit} in G${d + 1}. The last step can open it.`);
    return edit(d, code.with(d, code[d] === digit ? 0 : digit));
  }

  function update() {
    const step = steps.value();
    const now = step === last ? decode(data, code) : null;
    const { merged = 0, current = now ? held : undefined, folded, text } = story[step];
    const open = now?.open ?? new Set([...alwaysOpen, ...(step === AS_FOUND ? ties : [])]);
    const loops = now?.loops ?? closedLoops(net, open);
    const inLoop = new Set(now || step === CLOSED ? loops.flat() : []);
    const { fed } = walk(net, open);
    drawFeeder({ step, merged, current, open, inLoop, now });
    fold.update({
      folded: now ? shape.value() : folded,
      ringed: step >= JUNCTIONS,
      fed,
      group: (d) => ({
        tint: fed[groups[d].ends[0]] ? tints[d] : "grey",
        open: now && code[d] > 0,
        inLoop: inLoop.has(groups[d].branches[0]),
      }),
    });
    matrix.update({ merged, current, code: now && code });
    shape.el.hidden = !now;
    put(heading, now ? `x = (${code.join(", ")})` : "Each group’s branches, end to end");
    put(restart, now ? "Reset the digits" : "Edit the digits");
    enable(restart, !now || String(code) !== String(data.code));
    put(numbers, (now ? results : sizes).el);
    message.set(now ? judge(now, loopCount) : text);
    if (now) showResults(now);
    else showSizes(step, merged, loops);
  }

  function drawFeeder({ step, merged, current, open, inLoop, now }) {
    const branch = (k) => {
      const [d, halo] = [groupOf.get(k), inLoop.has(k) && LINES.loop.color];
      if (d === undefined && step >= PRUNED && !open.has(k))
        return now ? { text: "" } : { faded: true, text: "" };
      if (!(d < merged)) return { halo };
      const { branches } = groups[d];
      const description = `group ${d + 1}, digit ${branches.indexOf(k) + 1}`;
      const look = { halo, description, color: now ? undefined : tints[d] };
      if (d === current) return now ? look : { ...look, width: 6, text: net.branches[k].label };
      // The group's name goes on its middle branch, or next to it if that one shows its number.
      const closed = branches.filter((one) => !open.has(one));
      const roomy = net.buses.length <= CROWDED_BUSES || branches.length > 2;
      const name = roomy && k === closed[Math.floor(closed.length / 2)] ? `G${d + 1}` : "";
      return { ...look, text: open.has(k) ? net.branches[k].label : name };
    };
    const bus = (i) => ({
      faded: !now && step >= PRUNED && !inChains.has(i),
      description: step >= JUNCTIONS && junctions.has(i) && "junction",
    });
    const places = now ? groups[current]?.branches : undefined;
    const currentA = step === AS_FOUND ? undefined : (now?.flow?.currentA ?? still);
    diagram.update({ open, faults, places, currentA, branch, bus });
  }

  function showSizes(step, merged, loops) {
    const loose = groups.slice(merged).reduce((sum, group) => sum + group.branches.length, 0);
    sizes.set({
      variables: String(loose + (step < PRUNED ? pruned.size : merged)),
      loops: String(loops.length),
      groups: String(merged),
    });
  }

  function showResults({ loops, dark, flow, lowestPu, outOfBand }) {
    const radial = !loops.length && !dark;
    function shown(text) {
      if (!radial) return "–";
      return flow ? text : "collapse";
    }
    results.set(
      {
        radial: radial ? "Yes" : "No",
        loss: shown(`${fmt(flow?.lossKw, 2)} kW`),
        voltage: shown(`${fmt(lowestPu, 4)} pu`),
      },
      [!radial && "radial", radial && (!flow || outOfBand) && "voltage"],
    );
  }
}
