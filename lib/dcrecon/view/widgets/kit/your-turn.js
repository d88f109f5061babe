// The reader works a case by hand. The widget checks it, names the slip and counts the streak.
import { button, enable, note } from "./controls.js";
import { h, put, range } from "./dom.js";

const STREAK = 3;

/** A typed number, with either minus sign and either decimal mark; NaN for anything else. */
function typedNumber(text) {
  const plain = text.trim().replace(/[−–]/, "-").replace(",", ".");
  return /^[-+]?(\d+\.?\d*|\.\d+)$/.test(plain) ? Number(plain) : NaN;
}

/** No inputmode, since a phone's number pad may have no minus sign. */
function answerBox({ label, options }) {
  if (!options) return h("input", { type: "text", autocomplete: "off", "aria-label": label });
  const choices = ["", ...options].map((text) => h("option", {}, text));
  return h("select", { "aria-label": label }, choices);
}

function matches({ options, tolerance = 0 }, typed, value) {
  if (options) return typed === String(value);
  return Math.abs(typedNumber(typed) - value) <= tolerance + 1e-9;
}

/**
 * newCase() returns { given, fields, solved }, and draws the case in the widget's own picture
 * without its answer. `given` states the draws and the task, and `solved` is said after a right
 * answer; both are text, nodes or arrays of them. A field is
 *
 *   { label, answer, tolerance, options, slips: [[wrongAnswer, "what went wrong"], ...], hint }
 *
 * Its answer is a number to type, right within `tolerance` (0), or one of the texts in `options`.
 * Check speaks of the first wrong field: the first slip that matches it, or else its `hint`. So
 * list the fields in the order of working. The reader may try again, but only a case that is right
 * at the first Check adds to the streak, and skipping a case or showing its answer ends it.
 * onSolved() is the moment to draw the answer.
 *
 * Returns { el, next }. Call next() for the first case; the button "New case" calls it after that.
 * `mastered` is said at three in a row.
 */
export function yourTurn({ newCase, onSolved = () => {}, mastered = "" }) {
  let [task, boxes, streak, state] = [null, [], 0, "fresh"]; // then "slipped" or "solved"
  const given = h("p", { class: "dc-given", "data-value": "given" });
  const fields = h("div", { class: "dc-fields" });
  const score = h("span", { class: "dc-streak", "data-value": "streak" });
  const verdict = note();
  const checker = button("Check", check);
  const another = button("New case", () => {
    next();
    boxes[0].focus({ preventScroll: true });
  });

  const shower = button("Show answer", showAnswer);

  function say(outcome, ...words) {
    verdict.set(words);
    verdict.el.dataset.state = outcome;
    const dots = range(STREAK).map((i) => (i < streak ? "●" : "○"));
    put(score, h("span", { "aria-hidden": "true" }, dots, " "), `${streak} in a row`);
    checker.classList.toggle("dc-primary", state !== "solved");
    enable(checker, state !== "solved");
    enable(shower, state !== "solved");
    another.classList.toggle("dc-primary", state === "solved");
  }

  function next() {
    if (state !== "solved") streak = 0; // a case that is skipped ends the row
    [task, state] = [newCase(), "fresh"];
    boxes = task.fields.map(answerBox);
    put(given, task.given);
    put(
      fields,
      task.fields.map(({ label }, i) => h("label", {}, h("span", {}, label), boxes[i])),
    );
    say("waiting", "Calculate it, then press Check.");
  }

  function showAnswer() {
    if (state === "solved") return;
    task.fields.forEach(({ answer, options }, i) => {
      boxes[i].value = options ? answer : Number(answer.toFixed(3));
      boxes[i].removeAttribute("aria-invalid");
    });
    [streak, state] = [0, "solved"];
    onSolved();
    say("shown", h("b", {}, "The answer. "), task.solved);
  }

  function check() {
    if (state === "solved") return;
    const typed = boxes.map((box) => box.value);
    const unread = task.fields.find(({ options }, i) =>
      options ? !typed[i] : Number.isNaN(typedNumber(typed[i])),
    );
    if (unread) {
      return say("waiting", `“${unread.label}” needs ${unread.options ? "a choice" : "a number"}.`);
    }
    const wrong = task.fields.findIndex((field, i) => !matches(field, typed[i], field.answer));
    boxes.forEach((box, i) => box.setAttribute("aria-invalid", String(i === wrong)));
    if (wrong >= 0) {
      const field = task.fields[wrong];
      const slip = field.slips?.find(([value]) => matches(field, typed[wrong], value));
      [streak, state] = [0, "slipped"];
      return say("wrong", h("b", {}, `${field.label}: not yet. `), slip?.[1] ?? field.hint);
    }
    if (state === "fresh") streak += 1;
    state = "solved";
    onSolved();
    const praise = streak === STREAK ? `Three in a row. ${mastered}` : task.solved;
    say("right", h("b", {}, "Right. "), praise);
  }

  fields.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault(); // or it would open the menu that a new case has just focused
    (state === "solved" ? another : checker).click();
  });
  const actions = h("div", { class: "dc-toolbar" }, checker, another, shower, score);
  const answers = h("div", { class: "dc-answers" }, fields, actions);
  return { el: h("div", { class: "dc-stack dc-your-turn" }, given, answers, verdict.el), next };
}
