// Replay rounds of simulated annealing: where the open switches are after each temperature.
import { chart } from "../kit/chart.js";
import { button, enable, legend, note, readout, split, stack } from "../kit/controls.js";
import { fmt, h, put } from "../kit/dom.js";
import { feeder } from "../kit/feeder.js";
import { marker } from "../kit/glyphs.js";
import { LINES, MARKS } from "../kit/marks.js";
import { stepper } from "../kit/stepper.js";
import { asShown } from "../kit/sums.js";
import { walk } from "../kit/topology.js";

const TIED_KW = 5e-4;
const FLOOR_KW = 0.1; // a logarithmic axis has no zero
const TRUNK_COLOURS = ["orange", "green", "purple"];

const kw = (value) => (value == null ? "collapse" : `${fmt(value, 2)} kW`);

/** For each bus, the branch by which its supply leaves a source; -1 for sources and dark buses. */
function trunks(net, open) {
  const { order, depth, via } = walk(net, new Set(open));
  const trunk = net.buses.map(() => -1);
  for (const bus of order.filter((i) => depth[i])) {
    const parent = net.branches[via[bus]].ends.find((end) => end !== bus);
    trunk[bus] = depth[bus] === 1 ? via[bus] : trunk[parent];
  }
  return trunk;
}

function story(now, before, moved, bestKw) {
  if (!before) return "The starting state. Press Play: the temperature starts high, then falls.";
  if (now.lossKw == null) return "The voltage collapses here. The search goes on by estimates.";
  if (!now.withinLimits)
    return now.temperatureKw
      ? "This configuration breaks a limit. Estimates ignore limits: only a round's end must meet them."
      : "The round's best configuration still breaks a limit.";
  if (!now.temperatureKw)
    return now.lossKw > bestKw + TIED_KW
      ? `No single exchange helps, yet another round ends ${kw(asShown(now.lossKw, 2) - asShown(bestKw, 2))} lower: a local optimum.`
      : "No single exchange helps, and no round ends lower.";
  if (!moved) return "No open switch has moved since the last stage.";
  const count = `${heat(now)}: ${moved} open ${moved === 1 ? "switch has" : "switches have"} moved`;
  const changeKw = now.lossKw - (before.lossKw ?? now.lossKw);
  if (Math.abs(changeKw) < TIED_KW) return `${count}.`;
  return `${count}, and the loss ${changeKw > 0 ? "rose" : "fell"} by ${kw(Math.abs(changeKw))}.`;
}

function heat({ stage, round }) {
  if (stage > 0) return "Cooler";
  if (round > 0) return "Hot again, for a new round";
  return "Hot";
}

/** Each stage's loss above the best: this round so far in blue, and earlier ones in grey. */
function lossChart({ rounds, found, faults, bestKw }) {
  const last = rounds[0].length - 1;
  const losses = rounds.flat().flatMap(({ lossKw }) => lossKw ?? []);
  const floorKw = bestKw ?? Math.min(...losses);
  const excess = (lossKw) => (lossKw == null ? null : Math.max(lossKw - floorKw, FLOOR_KW));
  const foundKw = faults.length ? null : excess(found.lossKw); // dark loads would flatter it
  const top = Math.ceil(Math.log10(Math.max(2, foundKw, ...losses.map(excess))));
  const powers = Array.from({ length: top + 1 }, (_, i) => [10 ** i, fmt(10 ** i)]);
  const { el, draw: paint } = chart({
    label: "Line loss after each stage, for the rounds so far",
    x: {
      domain: [-0.3, last + 0.3],
      ticks: [
        [0, "hot"],
        [last - 3, "cold"],
        [last, "end"],
      ],
    },
    y: {
      label: `Loss above the ${bestKw == null ? "lowest" : "best round"} (kW)`,
      log: true,
      domain: [0.8 * FLOOR_KW, 10 ** top],
      ticks: [[FLOOR_KW, `≤ ${FLOOR_KW}`], ...powers],
    },
    height: (width) => (width < 340 ? 170 : 290),
  });
  const points = (stages) => stages.map(({ lossKw }, i) => [i, excess(lossKw)]);
  const show = ({ round = 0, stage = -1, withinLimits }) =>
    paint((pen) => {
      if (foundKw) {
        pen.level(foundKw, { color: "grey", width: 1 });
        pen.text([last, foundKw], "start", { color: "grey", anchor: "end", dy: 10 });
      }
      for (const earlier of rounds.slice(0, round)) {
        pen.line(points(earlier), { color: "grey", width: 1, opacity: 0.6 });
        pen.dots(points(earlier).slice(last), { color: "grey", r: 2.5 });
      }
      const sofar = points(rounds[round]).slice(0, stage + 1);
      pen.line(sofar, { color: "blue", width: 2.5, key: `round ${round}` });
      pen.dots(sofar.slice(-1), {
        ...(withinLimits ? MARKS.x : MARKS.outside),
        r: 4.5,
        key: "now",
      });
    });
  return { el, show };
}

export function draw(root, data, tools) {
  const { net, faults, found, rounds, bestKw } = data;
  const perRound = rounds[0].length;
  const frames = [
    found,
    ...rounds.flatMap((stages, round) => stages.map((one, stage) => ({ ...one, round, stage }))),
  ];
  const heads = [...new Set(frames.flatMap(({ open }) => trunks(net, open)))]
    .filter((k) => k >= 0)
    .sort((a, b) => a - b);
  const coloured = heads.length > 1 && heads.length <= TRUNK_COLOURS.length ? heads : [];
  const diagram = feeder(net, {
    label: "The feeder after this stage",
    compact: true,
    maxHeight: 360,
    flow: false,
    busLabels: false,
  });
  const numbers = readout({ stage: "Stage", temperature: "Temperature", loss: "Line loss" });
  const ends = readout({ ends: "Rounds have ended at (kW)" });
  const [message, curve, key] = [note(), lossChart(data), h("div")];
  const steps = stepper({
    label: "Step",
    count: frames.length,
    format: (i) => (i ? `round ${frames[i].round + 1}` : "start"),
    onStep: show,
    intervalMs: 750,
  });
  const finish = button("Finish the round", () => {
    const end = Math.min(perRound * (1 + Math.floor(steps.value() / perRound)), frames.length - 1);
    steps.pause();
    steps.set(end);
    show(end);
  });

  function show(index) {
    const [now, before] = [frames[index], frames[index - 1]];
    const moved = now.open.filter((k) => before && !before.open.includes(k));
    const trunk = trunks(net, now.open);
    const tint = (bus) => TRUNK_COLOURS[coloured.indexOf(trunk[bus])];
    const wire = (k) => {
      const color = !now.open.includes(k) && net.branches[k].ends.map(tint).find(Boolean);
      return moved.includes(k) ? LINES.picked : color && { color, width: 2.2 };
    };
    diagram.update({
      open: now.open,
      faults,
      branch: (k) => ({ ...wire(k), text: "" }),
      bus: (i) => tint(i) && { color: tint(i), r: 2.5 },
    });
    const loadKw = (head) =>
      net.buses.reduce((sum, bus, i) => sum + (trunk[i] === head ? bus.loadKw : 0), 0);
    put(
      key,
      legend([
        ...coloured.map((head, i) => ({
          label: `trunk ${i + 1}: ${fmt(loadKw(head))} kW`,
          color: TRUNK_COLOURS[i],
          width: 3,
        })),
        { label: "open switch", icon: marker(MARKS.open) },
        { label: "just opened", ...LINES.picked, dash: "4 3" },
        ...(faults.length ? [{ label: "fault", icon: marker(MARKS.fault) }] : []),
      ]),
    );
    let stage = "descent";
    if (!before) stage = "–";
    else if (now.temperatureKw) stage = `${now.stage + 1} of ${perRound - 1}`;
    numbers.set(
      {
        stage,
        temperature: now.temperatureKw ? kw(now.temperatureKw) : "–",
        loss: kw(now.lossKw),
      },
      [now.withinLimits === false && "loss"],
    );
    const finished = rounds.slice(0, Math.floor(index / perRound));
    ends.set({ ends: finished.map((stages) => fmt(stages.at(-1).lossKw, 1)).join(", ") || "–" });
    enable(finish, index < frames.length - 1);
    message.set(story(now, before, moved.length, bestKw ?? Infinity));
    curve.show(now);
  }

  put(tools, finish);
  put(
    root,
    steps.el,
    message.el,
    split([1.6, 1], stack(diagram.el, key), stack(numbers.el, curve.el, ends.el)),
  );
  show(0);
}
