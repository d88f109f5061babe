// Replay the library's pruning and merging, then let the reader edit a code and see the feeder.
import { marker } from "../kit/chart.js";
import { button, note, readout, toolbar } from "../kit/controls.js";
import { fmt, h, put } from "../kit/dom.js";
import { feeder, feederLegend } from "../kit/feeder.js";
import { powerFlow } from "../kit/flow.js";
import { stepper } from "../kit/stepper.js";
import { closedLoops, walk } from "../kit/topology.js";

const STAGES = ["Feeder", "Close ties", "Prune", "Junctions"];
const [AS_FOUND, CLOSED, PRUNED, JUNCTIONS, FIRST_MERGE] = [0, 1, 2, 3, 4];
const JUNCTION_MARK = { shape: "circle", r: 6, hollow: true, color: "ink", width: 2.2 };
const MOST_LISTED = 16;

const counted = (count, one, many = `${one}s`) => `${count} ${count === 1 ? one : many}`;

function listed(items, indices) {
  const labels = indices.slice(0, MOST_LISTED).map((index) => items[index].label);
  return labels.join(", ") + (indices.length > MOST_LISTED ? ", …" : "");
}

/** What the step shows, in words. */
function narrate({ net, faults, pruned, junctions, groups, loopCount }, step) {
  if (step === AS_FOUND)
    return `The feeder has ${counted(net.branches.length, "branch", "branches")}, with its ties open. Press Next to simplify it.`;
  if (step === CLOSED)
    return `${faults.length ? "Take the faults out and close" : "Close"} every tie. That makes ${counted(loopCount, "loop")}, so a radial configuration must open ${counted(loopCount, "branch", "branches")}.`;
  if (step === PRUNED)
    return pruned.length
      ? `Prune ${counted(pruned.length, "branch", "branches")} (${listed(net.branches, pruned)}). A branch that lies on no loop, or has no switch, is always closed.`
      : "Every branch lies on a loop, so there is nothing to prune.";
  if (step === JUNCTIONS)
    return loopCount
      ? `Ring the buses where chains end: ${counted(junctions.length, "junction")}. Every other bus that is left has degree 2, one way in and one way out.`
      : "With no loop there are no junctions and no groups.";
  const { branches, ends } = groups[step - FIRST_MERGE];
  const [from, to] = ends.map((i) => net.buses[i].label);
  return `G${step - FIRST_MERGE + 1}: walk from bus ${from} to bus ${to} along ${branches.length > 1 ? "branches" : "branch"} ${listed(net.branches, branches)}. ${branches.length > 1 ? "Opening any one of them breaks the same loops." : "It is a group by itself."}`;
}

/** Closed loops, those among dark buses too: each dark island gets a make-believe source. */
function allLoops(net, open, reachable) {
  const { fed } = walk(net, open);
  const dark = reachable.find((i) => !fed[i]);
  if (dark === undefined) return closedLoops(net, open);
  const buses = net.buses.map((bus, i) => (i === dark ? { ...bus, source: true } : bus));
  return allLoops({ ...net, buses }, open, reachable);
}

/** Decode, then find out what that does to the feeder. */
function decode({ net, groups, alwaysOpen, limitsPu }, code) {
  const chosen = groups.flatMap(({ branches }, d) => (code[d] ? [branches[code[d] - 1]] : []));
  const open = new Set([...alwaysOpen, ...chosen]);
  const [fed, reachable] = [open, new Set(alwaysOpen)].map((out) => walk(net, out).order);
  const flow = powerFlow(net, open);
  const volts = flow ? fed.map((i) => flow.voltagePu[i]) : [];
  return {
    chosen,
    open,
    flow,
    loops: allLoops(net, open, reachable),
    dark: reachable.length - fed.length,
    stranded: net.buses.length - reachable.length,
    lowestPu: Math.min(...volts),
    outOfBand: volts.some((pu) => pu < limitsPu[0] || pu > limitsPu[1]),
    overloaded: net.branches.some(
      ({ maxCurrentA }, k) => Math.abs(flow?.currentA[k]) > (maxCurrentA ?? Infinity),
    ),
  };
}

function judge({ chosen, loops, dark, stranded, flow, outOfBand, overloaded }, loopCount) {
  const troubles = [
    loops.length && `${counted(loops.length, "loop is", "loops are")} closed`,
    dark && `${counted(dark, "bus is", "buses are")} dark`,
  ].filter(Boolean);
  if (troubles.length) {
    const why =
      chosen.length === loopCount
        ? "The number of open groups is right, but they are the wrong ones."
        : `It takes exactly ${counted(loopCount, "open group")}, and this code has ${chosen.length}.`;
    return `Not radial: ${troubles.join(" and ")}. ${why}`;
  }
  if (!flow) return "Radial, but the voltage collapses. A code knows nothing of physics.";
  if (outOfBand || overloaded)
    return `Radial, but a ${outOfBand ? "voltage" : "current"} limit is broken. A code knows nothing of physics.`;
  const lost = stranded ? ` ${counted(stranded, "bus is", "buses are")} beyond any path.` : "";
  const hint = loopCount
    ? "Change a digit in the group matrix, or click a branch."
    : "With no loop, the code is empty and there is nothing to choose.";
  return `Radial and within limits.${lost} ${hint}`;
}

/** One row of the group matrix. Radio buttons let the arrow keys slide the switch along it. */
function groupRow(net, { branches }, d, onDigit) {
  const texts = ["none", ...branches.map((k) => net.branches[k].label)];
  const inputs = texts.map((text, digit) =>
    h("input", {
      type: "radio",
      name: `group${d}`,
      "aria-label": `G${d + 1} digit ${digit}: ${digit ? `open branch ${text}` : "all closed"}`,
      onchange: () => onDigit(d, digit),
    }),
  );
  const cells = inputs.map((input, digit) =>
    h("label", {}, input, h("span", {}, h("small", {}, digit), texts[digit])),
  );
  const el = h(
    "div",
    { class: "dc-group", role: "radiogroup", "aria-label": `G${d + 1}`, "data-group": d + 1 },
    h("b", {}, `G${d + 1}`),
    h("div", {}, cells),
  );
  const set = (state, digit) => {
    el.dataset.state = state;
    inputs.forEach((input, i) => {
      input.disabled = state !== "editable";
      input.checked = state === "editable" && i === digit;
    });
  };
  return { el, set };
}

export function draw(root, data) {
  const { net, groups, faults, alwaysOpen, loopCount } = data;
  const last = FIRST_MERGE + groups.length;
  const [pruned, junctions] = [new Set(data.pruned), new Set(data.junctions)];
  const groupOf = new Map(groups.flatMap(({ branches }, d) => branches.map((k) => [k, d])));
  const busGroup = new Map(
    [...groupOf].flatMap(([k, d]) => net.branches[k].ends.map((i) => [i, d])),
  );
  const ties = net.branches.flatMap((branch, k) => (branch.tie ? [k] : []));
  let code = [...data.code];

  const steps = stepper({
    label: "Step",
    count: last + 1,
    format: (i) => STAGES[i] ?? (i < last ? `Merge G${i - FIRST_MERGE + 1}` : "Code"),
    onStep: update,
    intervalMs: 1400,
  });
  const jump = button("Edit the code", () => edit(() => (code = [...data.code])));
  const diagram = feeder(net, {
    label: "Feeder. Arrow keys choose a branch; Enter opens or closes it in the code.",
    onBranch: click,
  });
  const message = note();
  const sizes = readout({
    variables: "Things to decide",
    loops: "Closed loops",
    junctions: "Junctions",
    groups: "Groups",
  });
  const results = readout({
    opened: "Open groups",
    radial: "Radial?",
    loss: "Line loss",
    voltage: "Lowest voltage",
  });
  const digits = h("div", { class: "dc-code", "data-value": "code" });
  const rows = groups.map((group, d) =>
    groupRow(net, group, d, (which, digit) => edit(() => (code[which] = digit))),
  );
  // A form keeps its radio buttons apart from those of another copy on the page.
  const matrix = h(
    "form",
    { class: "dc-matrix", "aria-label": "Group matrix", onsubmit: (e) => e.preventDefault() },
    rows.map((row) => row.el),
  );
  const [numbers, caption] = [h("div"), h("div", { class: "dc-caption" })];
  put(
    root,
    toolbar(steps.el, jump),
    message.el,
    diagram.el,
    feederLegend([
      { label: "junction", icon: marker(JUNCTION_MARK) },
      { label: "group", color: "sky", width: 3 },
      { label: "closed loop", color: "orange", width: 9 },
    ]),
    numbers,
    caption,
    digits,
    matrix,
  );
  update();

  function edit(change) {
    change();
    steps.pause();
    steps.set(last);
    update();
  }

  function click(k) {
    const [d, name] = [groupOf.get(k), `Branch ${net.branches[k].label}`];
    if (d === undefined)
      return message.set(
        `${name} is ${pruned.has(k) ? "pruned" : "out of use"}, so no digit stands for it.`,
      );
    const digit = groups[d].branches.indexOf(k) + 1;
    if (steps.value() < last)
      return message.set(`${name} takes place ${digit} in G${d + 1}. The last step can open it.`);
    return edit(() => (code[d] = code[d] === digit ? 0 : digit));
  }

  function update() {
    const step = steps.value();
    const merged = Math.min(Math.max(step - JUNCTIONS, 0), groups.length);
    const now = step === last ? decode(data, code) : null;
    const open = now?.open ?? new Set(step === AS_FOUND ? [...ties, ...faults] : alwaysOpen);
    drawFeeder(step, merged, open, now?.loops ?? []);
    rows.forEach((row, d) => {
      const shown = d === step - FIRST_MERGE ? "current" : d < merged ? "merged" : "waiting";
      row.set(now ? "editable" : shown, code[d]);
    });
    put(digits, now ? `x = (${code.join(", ")})` : "");
    put(
      caption,
      `Group matrix: ${merged ? "each digit, and the branch it opens" : "empty until chains merge"}`,
    );
    put(jump, now ? "Reset the code" : "Edit the code");
    put(numbers, (now ? results : sizes).el);
    message.set(now ? judge(now, loopCount) : narrate(data, step));
    if (now) showResults(now);
    else showSizes(step, merged, closedLoops(net, open));
  }

  function drawFeeder(step, merged, open, loops) {
    const inLoop = new Set(loops.flat());
    const { fed } = walk(net, open);
    const branch = (k) => {
      const d = groupOf.get(k);
      if (d === undefined) return step >= PRUNED ? { faded: pruned.has(k) } : {};
      if (d >= merged) return {};
      const { branches } = groups[d];
      const current = d === step - FIRST_MERGE;
      // The group's name goes on its middle branch, or next to it if that one shows its number.
      const closed = branches.filter((one) => !open.has(one));
      const named = k === closed[Math.floor(closed.length / 2)];
      const text = open.has(k) || current ? net.branches[k].label : named ? `G${d + 1}` : "";
      return {
        color: current ? "blue" : net.branches[k].ends.some((i) => fed[i]) ? "sky" : "grey",
        halo: current ? "sky" : inLoop.has(k) && "orange",
        text,
        description: `group ${d + 1}, digit ${branches.indexOf(k) + 1}`,
      };
    };
    const bus = (i) => {
      if (step >= JUNCTIONS && junctions.has(i) && !net.buses[i].source)
        return {
          ...JUNCTION_MARK,
          color: fed[i] ? "ink" : "grey",
          text: net.buses[i].label,
          description: "junction",
        };
      if (step === last || net.buses[i].source) return {};
      if (busGroup.has(i)) return busGroup.get(i) < merged ? { r: 0, text: "" } : {};
      return { faded: step >= PRUNED };
    };
    diagram.update({ open, faults, branch, bus });
  }

  function showSizes(step, merged, loops) {
    const loose = groups.slice(merged).reduce((sum, group) => sum + group.branches.length, 0);
    const live = loose + pruned.size;
    sizes.set({
      variables: String(step < PRUNED ? live : loose + merged),
      loops: String(loops.length),
      junctions: step < JUNCTIONS ? "–" : String(junctions.size),
      groups: step < JUNCTIONS ? "–" : `${merged} of ${groups.length}`,
    });
  }

  function showResults({ chosen, loops, dark, flow, lowestPu, outOfBand }) {
    const radial = !loops.length && !dark;
    const shown = (text) => (!radial ? "–" : flow ? text : "collapse");
    results.set(
      {
        opened: `${chosen.length} (need ${loopCount})`,
        radial: radial ? "Yes" : "No",
        loss: shown(`${fmt(flow?.lossKw, 2)} kW`),
        voltage: shown(`${fmt(lowestPu, 4)} pu`),
      },
      [
        chosen.length !== loopCount && "opened",
        !radial && "radial",
        radial && (!flow || outOfBand) && "voltage",
      ],
    );
  }
}
