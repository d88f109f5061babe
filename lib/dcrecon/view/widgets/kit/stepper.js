// The one control that every stepper shares: back, play, next, and a slider to scrub.
import { button, slider } from "./controls.js";
import { h } from "./dom.js";

/**
 * Steps run from 0 to count - 1. onStep is called when the reader moves, and not at the start.
 * With onEdge, stepping past either end calls onEdge(-1 or +1) instead of stopping there.
 */
export function stepper({ label, count, value = 0, format, onStep, onEdge, intervalMs = 700 }) {
  let timer = null;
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
    // A button that is really disabled would lose the keyboard focus.
    back.setAttribute("aria-disabled", String(!onEdge && scrub.value() === 0));
    next.setAttribute("aria-disabled", String(!onEdge && scrub.value() === count - 1));
  }
  function go(index) {
    set(index);
    onStep(index);
  }
  function move(change) {
    const index = scrub.value() + change;
    if (index < 0 || index >= count) return Boolean(onEdge) && onEdge(change) !== false;
    go(index);
    return true;
  }
  function start() {
    if (!onEdge && scrub.value() === count - 1) go(0);
    timer = setInterval(() => (el.isConnected && move(1)) || pause(), intervalMs);
    name("Pause");
  }
  function pause() {
    clearInterval(timer);
    timer = null;
    name("Play");
  }
  function name(action) {
    play.textContent = action;
    play.setAttribute("aria-label", `${label}: ${action.toLowerCase()}`);
  }

  pause();
  set(value);
  return { el, set, pause, value: scrub.value };
}
