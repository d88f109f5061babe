// The one control that every stepper shares: back, play, next, and a slider to scrub.
import { button, enable, slider } from "./controls.js";
import { h } from "./dom.js";
import { lessMotion, onScreen, onSeen, paced } from "./motion.js";

const CONTINUOUS_MS = 600; // steps quicker than this run together; slower ones ease and rest

/**
 * Steps run from 0 to count - 1. onStep is called when the reader moves, and not at the start.
 * With onEdge, stepping past either end calls onEdge(-1 or +1) instead of stopping there,
 * wherever canPass(-1 or +1) allows it.
 * Play takes a step every intervalMs, stretches each glide to suit, and waits while off screen.
 * `autoplay` presses Play when the widget is first seen, unless the reader asks for less motion.
 * A film (one that plays by itself, or whose steps run together) that is playing or has not begun
 * is printed at its last step.
 */
export function stepper({
  label,
  count,
  value = 0,
  format,
  onStep,
  onEdge,
  canPass = () => Boolean(onEdge),
  intervalMs = 700,
  autoplay = false,
}) {
  let [timer, waiting] = [null, false];
  const scrub = slider({
    label,
    min: 0,
    max: count - 1,
    value,
    format: format ?? ((i) => `${i} of ${count - 1}`),
    onInput: (i) => {
      pause();
      go(i);
    },
  });
  const byHand = (change) => () => {
    pause();
    move(change);
  };
  const back = button("‹ Back", byHand(-1), { "aria-label": `${label}: back` });
  const next = button("Next ›", byHand(1), { "aria-label": `${label}: next`, class: "dc-primary" });
  const play = button("", () => (timer ? pause() : start()), { class: "dc-play" });
  const el = h("div", { class: "dc-stepper", role: "group", "aria-label": `${label} stepper` });
  el.append(back, play, next, scrub.el);

  function set(index, newCount = count) {
    count = newCount;
    scrub.input.max = count - 1;
    scrub.set(index);
    const canGoOn = scrub.value() < count - 1 || canPass(1);
    enable(back, scrub.value() > 0 || canPass(-1));
    enable(next, canGoOn);
    enable(play, canGoOn || (!onEdge && count > 1)); // without onEdge, Play starts again
  }
  function go(index) {
    set(index);
    onStep(index);
  }
  function move(change) {
    const index = scrub.value() + change;
    if (index >= 0 && index < count) go(index);
    else if (canPass(change)) onEdge(change);
    else return false;
    return true;
  }
  function start() {
    pause();
    timer = setInterval(tick, intervalMs);
    name("Pause");
    if (!onEdge && scrub.value() === count - 1) paced({ ms: 0 }, () => go(0));
    else tick();
  }
  function tick() {
    if (!el.isConnected) return pause();
    if (!onScreen(el.closest(".dcrecon-widget"))) return;
    const steady = intervalMs <= CONTINUOUS_MS;
    const ms = steady ? intervalMs : Math.min(0.85 * intervalMs, 1200);
    if (!paced({ ms, steady }, () => move(1))) pause();
  }
  function pause() {
    waiting = false;
    clearInterval(timer);
    timer = null;
    name("Play");
  }
  function name(action) {
    play.textContent = action;
    play.setAttribute("aria-label", `${label}: ${action.toLowerCase()}`);
  }

  function printLastStep() {
    const before = scrub.value();
    if (!el.isConnected || (before > 0 && !timer)) return;
    const jump = (index) => paced({ ms: 0 }, () => go(index));
    jump(count - 1);
    addEventListener("afterprint", () => jump(before), { once: true });
  }

  pause();
  set(value);
  if (autoplay || intervalMs <= CONTINUOUS_MS) addEventListener("beforeprint", printLastStep);
  waiting = autoplay && !lessMotion();
  if (waiting) onSeen(el, (seen) => seen && waiting && start());
  return { el, set, play: start, pause, value: scrub.value };
}
