// Operate a feeder by hand. The flow is solved in the page after every click, and for each click
// the swarm plays one round of a run that the library recorded.
import { button, choice, note, panel, readout, split, stack, tabs } from "../kit/controls.js";
import { amend, fmt, h, put, s } from "../kit/dom.js";
import { feeder, feederLegend } from "../kit/feeder.js";
import { marker } from "../kit/glyphs.js";
import { LINES, MARKS } from "../kit/marks.js";
import { paced, tween } from "../kit/motion.js";
import { stepper } from "../kit/stepper.js";
import { raceChart, voltageChart } from "./switchboard-charts.js";
import { assess, heldOpen, obstacle, startingFaults, verdict } from "./switchboard-rules.js";

const toggled = (set, k) => new Set(set.has(k) ? [...set].filter((one) => one !== k) : [...set, k]);

/** Sparks fly from every bus. */
function celebrate(diagram, net) {
  const sparks = net.buses.flatMap((_, i) =>
    ["lamp", "green", "orange"].map((color, n) => ({
      el: marker({ shape: "star", r: 5, color, width: 0 }),
      from: diagram.where.bus(i),
      angle: 2.4 * (3 * i + n),
    })),
  );
  const layer = diagram.svg.appendChild(
    s(
      "g",
      { "pointer-events": "none" },
      sparks.map(({ el }) => el),
    ),
  );
  const fly = (t) => {
    const reach = 46 * (1 - (1 - t) ** 3);
    for (const { el, from, angle } of sparks) {
      const [x, y] = [
        from[0] + reach * Math.cos(angle),
        from[1] + reach * Math.sin(angle) + 20 * t * t,
      ];
      amend(el, { transform: `translate(${x},${y}) rotate(${200 * t})`, opacity: 1 - t ** 3 });
    }
    if (t === 1) layer.remove();
  };
  paced({ ms: 1600, steady: true }, () => tween(diagram.svg, fly));
}

export function draw(root, data, tools) {
  const { net } = data;
  const ties = net.branches.flatMap((branch, k) => (branch.tie ? [k] : []));
  const start = { switches: new Set(ties), faults: new Set(data.faults), moves: 0, lossesKw: [] };
  let history = [];
  let [now, pointed] = [null, null];
  const turn = () => history.at(-1);
  const racing = () => Boolean(data.swarm) && startingFaults(data, turn().faults);

  const tool = choice({
    label: "What a click does",
    options: ["Open or close", "Fault or repair"],
  });
  const undo = button("Undo", takeBack);
  const reveal = button(data.proven ? "Show the optimum" : "Show the best found", showBest);
  const diagram = feeder(net, {
    label: "Feeder. Arrow keys choose a branch; Enter operates it.",
    onBranch: click,
    onFocus: describe,
    maxHeight: net.buses.length > 40 ? 205 : 165,
  });
  const detail = h("p", { class: "dc-hint", "data-value": "detail" });
  const numbers = readout({
    unserved: "Unserved",
    loops: "Closed loops",
    voltage: "Lowest voltage",
    loss: "Line loss",
    gap: data.proven ? "Above optimum" : "Above best found",
    moves: "Moves",
  });
  const message = note();
  const [race, profile] = [raceChart(data.swarm?.lossKw ?? 1), voltageChart(data)];
  const charts = tabs("Chart", { "Race (kW)": race.el, "Voltage (pu)": profile.el });
  const rival = feeder(net, {
    label: "The best configuration that the swarm has found so far",
    compact: true,
    maxHeight: 62,
    flow: false,
    busLabels: false,
  });
  const rivalScore = h("span", { "data-value": "swarm" });
  const rounds = stepper({
    label: "Round",
    count: data.rounds.length + 1,
    onStep: drawSwarm,
    format: String,
    intervalMs: 450,
  });
  const opponent = stack(panel(["The swarm: ", rivalScore], rival.el), rounds.el);
  const key = feederLegend([
    { label: "loop", ...LINES.loop },
    { label: "outside limits", icon: marker(MARKS.outside) },
  ]);
  put(tools, undo, button("Reset", reset), reveal, tool.el);
  put(
    root,
    message.el,
    diagram.el,
    h("div", { class: "dc-key" }, key, detail),
    split([1, 0.9, 1.2], panel("You", numbers.el), charts.el, opponent),
  );
  // The root outlives a change of scene, so what a click has brought in stays.
  root.dataset.shows ??= data.gradual ? "feeder" : "all";
  reset();

  function reset() {
    history = [];
    charts.set(data.voltages || !data.swarm ? 1 : 0);
    play(start, 0);
  }

  /** Make `next` the state of the game, with the swarm at this round. */
  function play(next, round) {
    now = assess(data, next.switches, next.faults);
    const lossKw = obstacle(now, data) ? null : now.flow.lossKw;
    history.push({
      ...next,
      round,
      lossesKw: [...next.lossesKw.slice(0, next.moves), next.helped ? null : lossKw],
    });
    rounds.pause();
    rounds.set(round);
    update();
  }

  function takeBack() {
    if (history.length < 2) return;
    const [before] = history.splice(-2);
    play(before, before.round);
  }

  function showBest() {
    if (!now.best) return;
    const held = heldOpen(net, turn().faults);
    const switches = new Set(now.best.open.filter((k) => !held.has(k) || ties.includes(k)));
    play({ ...turn(), switches, helped: true }, rounds.value());
  }

  function click(k) {
    root.dataset.shows = "all";
    const { switches, faults, moves } = turn();
    const { label, switchable } = net.branches[k];
    if (tool.value()) {
      play({ ...start, switches, faults: toggled(faults, k) }, 0); // a new fault is a new game
      if (!racing()) charts.set(1);
    } else if (heldOpen(net, faults).has(k)) {
      say({ text: `A fault holds branch ${label} open. Choose “Fault or repair” to repair it.` });
    } else if (!switchable) {
      say({ text: `Branch ${label} has no switch.` });
    } else {
      play({ ...turn(), switches: toggled(switches, k), moves: moves + 1 }, rounds.value() + 1);
      if (verdict(now, data, turn()).won) celebrate(diagram, net);
    }
  }

  function say({ won, text }) {
    message.set(won && h("strong", {}, `★ ${won} `), text);
    root.classList.toggle("dc-won", Boolean(won));
  }

  function describe(k) {
    pointed = k;
    if (k === null)
      return put(
        detail,
        "Click a branch or its blue label, or Tab to it and use the arrow keys and Enter.",
      );
    const { label, ends, rOhm } = net.branches[k];
    const [from, to] = ends.map(
      (i) =>
        `bus ${net.buses[i].label} (${now.fed[i] ? `${fmt(now.flow?.voltagePu[i], 4)} pu` : "de-energised"})`,
    );
    const current = now.open.has(k) ? "open" : `${fmt(Math.abs(now.flow?.currentA[k]), 1)} A`;
    return put(detail, `Branch ${label}: ${from} to ${to}, ${fmt(rOhm, 3)} Ω, ${current}.`);
  }

  function swarmStanding(roundsPlayed, lossKw) {
    if (!startingFaults(data, turn().faults)) return "not run for these faults";
    if (!data.swarm) return "found nothing within limits";
    if (roundsPlayed === 0) return "one round for each move";
    if (lossKw === null) return "nothing within limits yet";
    return `${fmt(lossKw, 2)} kW`;
  }

  function drawSwarm() {
    const played = racing() ? data.rounds.slice(0, rounds.value()) : [];
    const { open, lossKw } = played.at(-1) ?? {};
    put(rivalScore, swarmStanding(played.length, lossKw));
    rounds.el.hidden = !racing();
    const { faults } = turn();
    // Its switches go unnumbered, so as not to dictate the answer.
    rival.update({
      open: open ?? [...ties, ...heldOpen(net, faults)],
      faults,
      branch: () => ({ text: "" }),
    });
    race.draw(turn().lossesKw, played);
  }

  function update() {
    const { open, flow, loops, best, badBuses, overloaded, unservedKw } = now;
    const inLoop = new Set(loops.flat());
    diagram.update({
      open,
      faults: turn().faults,
      currentA: flow?.currentA ?? net.branches.map(() => 0),
      branch: (k) => ({
        halo: inLoop.has(k) && LINES.loop.color,
        description: `${fmt(Math.abs(flow?.currentA[k] ?? 0), 1)} A`,
        ...(overloaded.includes(k) && { color: "red", text: `${net.branches[k].label}!` }),
      }),
      bus: (i) => ({
        ...([...badBuses, ...now.strained].includes(i) && MARKS.outside),
        description: `${fmt(flow?.voltagePu[i], 4)} pu`,
      }),
    });
    const gapKw = best && !obstacle(now, data) ? flow.lossKw - best.lossKw : NaN;
    numbers.set(
      {
        unserved: `${fmt(unservedKw)} kW`,
        loops: String(loops.length),
        loss: flow ? `${fmt(flow.lossKw, 2)} kW` : "collapse",
        voltage: flow ? `${fmt(flow.voltagePu[now.lowest], 4)} pu` : "collapse",
        gap: Number.isFinite(gapKw) ? `${fmt(gapKw, 2)} kW` : "–",
        moves: String(turn().moves),
      },
      [
        unservedKw && "unserved",
        loops.length && "loops",
        !flow && "loss",
        (!flow || badBuses.length) && "voltage",
      ],
    );
    amend(reveal, { "aria-disabled": String(!best) });
    amend(undo, { "aria-disabled": String(history.length < 2) });
    say(verdict(now, data, turn()));
    describe(pointed);
    profile.draw(now);
    drawSwarm();
  }
}
