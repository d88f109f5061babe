// U and V make a step, three gates cut it, and the switch moves: shown, counted, then asked.
import { button, choice, enable, note, stack, toolbar } from "../kit/controls.js";
import { fmt, h, put } from "../kit/dom.js";
import { equation, linkTerms } from "../kit/equation.js";
import { feeder } from "../kit/feeder.js";
import { draws, indexSlider } from "../kit/mantegna-draws.js";
import { random } from "../kit/random.js";
import { stepper } from "../kit/stepper.js";
import { yourTurn } from "../kit/your-turn.js";
import { freshMove, task, tour } from "./levy-cases.js";
import { gates } from "./levy-gates.js";
import { levyMove } from "./levy-rules.js";
import { LANDED, UNSOLVED, equationParts, explain, fate } from "./levy-story.js";
import { tally } from "./levy-tally.js";

const MODES = ["Four examples", "Random steps", "Your turn"];
const [TOUR, RANDOM, TURN] = [0, 1, 2];
const BATCH = 50;

/** The feeder with the group's switch at a place: set(place). */
function groupOnFeeder({ net, chain, open, faults, lossKw }) {
  const label = "The feeder, with the group’s positions numbered";
  const diagram = feeder(net, { label, compact: true, maxHeight: 120 });
  const caption = h("p", { class: "dc-hint", "data-value": "switch" });
  function set(place) {
    const unnamed = (k) => !chain.includes(k) && { text: "" }; // only the places get numbers
    diagram.update({ open: open[place - 1], faults, places: chain, branch: unnamed });
    const loss = lossKw[place - 1];
    const result = loss === null ? "the voltage collapses" : `line loss ${fmt(loss, 2)} kW`;
    put(caption, `Shaded group open (□) at position ${place}: ${result}`);
  }
  return { el: h("div", { class: "dc-on-feeder" }, diagram.el, caption), set };
}

export function draw(root, data, tools) {
  const { stops, firstPlace } = data;
  const rules = { count: data.chain.length, vMax: data.vMax, wrap: data.wrap };
  const usual = stops[data.start];
  const frames = tour(firstPlace, usual, rules);
  const luck = random(Date.now()); // other cases on every visit
  let [shown, question, asked] = [null, null, 0];

  // One row of steps runs through the tour and on into the random draws.
  const drawnBy = (i) => i - frames.length + 1;
  const last = frames.length + data.u.length - 1;
  const steps = stepper({
    label: "Move",
    count: last + 1,
    format: (i) => (frames[i] ? `example ${frames[i].number}` : `random ${drawnBy(i)}`),
    onStep: showStep,
    intervalMs: 1500,
  });
  const modes = choice({ label: "Part", options: MODES, onChange: enter });
  const index = indexSlider(stops, data.start, showStep);
  const batch = button("", () => go(steps.value() + BATCH));
  const more = toolbar(batch, index.el);
  const bells = draws({
    heights: [110, 215].map((px) => () => (root.clientWidth < 600 ? 84 : px)),
    onDrag: showDragged,
  });
  const lines = ["The step, from U and V", "The step, through the rules"].map((label) =>
    equation({ label }),
  );
  const [words, arrows, group, piles] = [note(), gates(rules), groupOnFeeder(data), tally(rules)];
  const pencil = yourTurn({
    newCase() {
      question = { move: freshMove(asked++, luck, usual, rules), stage: UNSOLVED };
      paint(question);
      return task(question.move, rules);
    },
    onSolved: () => paint(Object.assign(question, { stage: LANDED })),
    mastered: "You can apply a Lévy step by hand.",
  });
  const drawing = h("div", { class: "dc-bells" }, bells.u, bells.v);
  const sums = h("div", { class: "dc-sums" }, lines[0].el, lines[1].el);

  const stop = () => (modes.value() === RANDOM ? index.stop() : usual);

  function paint({ move, stage }) {
    shown = move;
    bells.set(move.u, move.v, stop());
    equationParts(move, stage, rules).forEach((parts, i) => lines[i].set(parts));
    arrows.set(move, stage);
    group.set(stage === LANDED ? move.to : move.from);
  }

  function tell(heading, move, stage, onward = "") {
    paint({ move, stage });
    words.set(h("strong", {}, `${heading}. `), explain(move, stage, rules), onward);
  }

  function arrange(mode) {
    modes.set(mode);
    for (const el of [steps.el, words.el, drawing]) el.hidden = mode === TURN;
    for (const el of [more, piles.el]) el.hidden = mode !== RANDOM;
    group.el.hidden = mode === RANDOM;
    pencil.el.hidden = mode !== TURN;
  }

  /** The first `count` of the library's draws. U's bell widens as λ falls, and U with it. */
  function randomMoves(count) {
    const { sigma, index: levyIndex } = index.stop();
    return data.u.slice(0, count).map((u, k) => {
      const drawn = { u: (u * sigma) / usual.sigma, v: data.v[k], from: firstPlace };
      return levyMove(drawn, levyIndex, rules);
    });
  }

  function showStep() {
    const frame = frames[steps.value()];
    arrange(frame ? TOUR : RANDOM);
    if (frame) {
      const { number, move, stage } = frame;
      const onward = frame === frames.at(-1) ? " Next come random steps." : "";
      tell(`Chosen example ${number} of 4: ${fate(move, rules)}`, move, stage, onward);
      return;
    }
    const moves = randomMoves(drawnBy(steps.value()));
    piles.set(moves, index.stop());
    const left = last - steps.value();
    put(batch, left ? `Draw ${Math.min(BATCH, left)} more` : "No more draws");
    enable(batch, left > 0);
    tell(`Random step ${moves.length}. Each from position ${firstPlace}`, moves.at(-1), LANDED);
  }

  /** A dragged step is the reader's own: it lasts until the next press, and is never counted. */
  function showDragged(change) {
    steps.pause();
    tell("Your own step", levyMove({ ...shown, ...change }, stop().index, rules), LANDED);
  }

  function go(step) {
    steps.pause();
    steps.set(step);
    showStep();
  }

  function enter(mode) {
    if (mode !== TURN) return go(mode === TOUR ? 0 : frames.length);
    steps.pause();
    arrange(TURN);
    if (question) paint(question);
    else pencil.next();
  }

  put(tools, modes.el);
  const picture = h("div", { class: "dc-gates" }, arrows.el, group.el, piles.el);
  const lesson = h("div", { class: "dc-lesson" }, pencil.el, drawing, sums, picture);
  put(root, stack(h("div", { class: "dc-controls" }, steps.el, more), words.el, lesson));
  linkTerms(lesson);
  showStep();
}
