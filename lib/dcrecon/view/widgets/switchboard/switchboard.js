// Operate a feeder by hand. The flow is solved in the page after every click, and for each click
// the swarm plays one round of a run that the library recorded.
import {
  button,
  choice,
  enable,
  note,
  panel,
  readout,
  split,
  stack,
  tabs,
} from "../kit/controls.js";
import { amend, fmt, h, put, s } from "../kit/dom.js";
import { feeder, feederLegend } from "../kit/feeder.js";
import { marker } from "../kit/glyphs.js";
import { LINES, MARKS } from "../kit/marks.js";
import { paced, tween } from "../kit/motion.js";
import { stepper } from "../kit/stepper.js";
import { asShown } from "../kit/sums.js";
import { raceChart, voltageChart } from "./switchboard-charts.js";
import {
  asGoodAs,
  assess,
  finishingRound,
  heldOpen,
  obstacle,
  startingFaults,
  verdict,
} from "./switchboard-rules.js";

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
  let history = [];
  let [now, pointed] = [null, null];
  const turn = () => history.at(-1);
  const normal = (switches) => switches.size === ties.length && ties.every((k) => switches.has(k));

  const tool = choice({
    label: "What a click does",
    options: ["Open or close", "Fault or repair"],
    onChange: enableButtons,
  });
  const restart = button("Reset", reset);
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
    onStep() {
      drawSwarm();
      enableButtons();
    },
    format: String,
    intervalMs: 450,
  });
  const opponent = stack(panel(["The swarm: ", rivalScore], rival.el), rounds.el);
  const key = feederLegend([
    { label: "loop", ...LINES.loop },
    { label: "outside limits", icon: marker(MARKS.outside) },
  ]);
  put(tools, undo, restart, reveal, tool.el);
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
    tool.set(0);
    charts.set(data.voltages || !data.swarm ? 1 : 0);
    newGame(new Set(ties), new Set(data.faults));
  }

  /** A game is a race only if it has the swarm's faults, and begins with no switch moved. */
  function newGame(switches, faults) {
    const racing = Boolean(data.swarm) && startingFaults(data, faults) && normal(switches);
    const helped = !normal(switches) && turn().helped;
    if (!racing) charts.set(1);
    play({ switches, faults, racing, helped, moves: 0, lossesKw: [] }, 0);
  }

  /** Make `next` the state of the game, with the swarm at this round. */
  function play(next, round) {
    now = assess(data, next.switches, next.faults);
    const lossKw = obstacle(now, data) ? null : now.flow.lossKw;
    const level = next.racing && asGoodAs(data.swarm, now, data);
    history.push({
      ...next,
      arrived: next.arrived ?? (level ? next.moves : null),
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

  function canReveal() {
    return Boolean(now.best) && !asGoodAs(now.best, now, data);
  }

  function enableButtons() {
    enable(undo, history.length > 1);
    enable(restart, history.length > 1 || tool.value() > 0 || rounds.value() > 0);
    enable(reveal, canReveal());
  }

  function showBest() {
    if (!canReveal()) return;
    const held = heldOpen(net, turn().faults);
    const switches = new Set(now.best.open.filter((k) => !held.has(k) || ties.includes(k)));
    play({ ...turn(), switches, helped: true }, rounds.value());
  }

  function click(k) {
    root.dataset.shows = "all";
    const { switches, faults, moves } = turn();
    const { label, switchable } = net.branches[k];
    if (tool.value()) {
      newGame(switches, toggled(faults, k));
    } else if (heldOpen(net, faults).has(k)) {
      say({ text: `A fault holds branch ${label} open. Choose “Fault or repair” to repair it.` });
    } else if (!switchable) {
      say({ text: `Branch ${label} has no switch.` });
    } else {
      play({ ...turn(), switches: toggled(switches, k), moves: moves + 1 }, rounds.value() + 1);
      if (verdict(now, data, turn()).won) celebrate(diagram, net);
    }
  }

  function say({ won, lost, text }) {
    const heading = won ? `★ ${won}` : lost;
    message.set(heading && h("strong", {}, `${heading} `), text);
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
    if (!turn().racing) return "press Reset to race it";
    if (roundsPlayed === 0) return "one round for each move";
    if (lossKw === null) return "nothing within limits yet";
    const finished = roundsPlayed >= finishingRound(data);
    return `${fmt(lossKw, 2)} kW${finished ? `, since round ${finishingRound(data)}` : ""}`;
  }

  function drawSwarm() {
    const played = turn().racing ? data.rounds.slice(0, rounds.value()) : [];
    const { open, lossKw } = played.at(-1) ?? {};
    put(rivalScore, swarmStanding(played.length, lossKw));
    rounds.el.hidden = !turn().racing;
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
    const gapKw =
      best && !obstacle(now, data) ? asShown(flow.lossKw, 2) - asShown(best.lossKw, 2) : NaN;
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
    enableButtons();
    say(verdict(now, data, turn()));
    describe(pointed);
    profile.draw(now);
    drawSwarm();
  }
}
