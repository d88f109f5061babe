// Give each exercise on the page its editor, its Run button and its verdict.
import { button, enable } from "../../../view/widgets/kit/controls.js";
import { h, put } from "../../../view/widgets/kit/dom.js";
import { saveScript, workOf } from "../my_swarm/own-work.js";
import { ask, asset } from "./python.js";
import { canStore, read, watch, write } from "./store.js";

const NOT_STORED = "This browser cannot save, so download your work before you leave the page.";
const DRAFT_LOST = "Replace the code in the editor? It has not passed, so it will be lost.";
const KEPT_APART =
  location.protocol === "file:" &&
  navigator.userAgent.includes("Firefox") &&
  " Firefox keeps each file's work separate. To share it between chapters, serve the book with `python -m http.server -d _build/html`.";

/** Words in which `this` is code. */
const marked = (text) => text.split("`").map((part, k) => (k % 2 ? h("code", {}, part) : part));

function standing(name) {
  const work = read(name);
  if (!work?.passed) return "to do";
  return work.code === work.passed ? "passed" : "changed since it passed";
}

/** A link to each exercise, ticked where the code in its editor has passed. */
function progress(track) {
  const list = h("ol", { class: "progress-marks", "aria-label": "Your progress" });
  const draw = () =>
    put(
      list,
      track.map(([name, title, chapter], k) => {
        const label = `${k + 1}. ${title}: ${standing(name)}`;
        const link = { href: `${chapter}.html#write-${name}`, title: label, "aria-label": label };
        const mark = standing(name) === "passed" ? "✓" : String(k + 1);
        return h("li", {}, h("a", { ...link, "data-standing": standing(name) }, mark));
      }),
    );
  watch(draw);
  return draw();
}

/** What can be said of this work. `checked` is the last run's verdict, with the `source` it ran. */
function verdictOf({ code, passed }, checked) {
  if (code === checked?.source) return checked;
  if (code === passed) return { passed: true, message: "You have passed this task." };
  // The failing case stays in view, since the reader is now correcting it.
  if (checked?.passed === false) {
    const message = "You have changed the code since this result. Press Run to check it.";
    return { message, details: { "Last result": checked.message, ...checked.details } };
  }
  return { message: passed && "This code has not passed, but an earlier version did." };
}

function enliven(root) {
  const { name, starter } = root.dataset;
  const track = JSON.parse(root.dataset.track);
  const area = h("textarea", {
    "aria-label": `Your code for ${name}`,
    spellcheck: "false",
    wrap: "off",
    autocapitalize: "off",
    oninput: edited,
    onfocus: upgrade,
  });
  let [editor, upgrading, checked, waiting] = [area, null, null, ""];
  const work = () => read(name) ?? { code: starter, passed: null };
  const verdict = h("div", { class: "verdict", role: "status" });
  const kept = h("span", { class: "aside" });
  const buttons = {
    run: button("Run", run, { class: "run" }),
    reset: button("Reset", () => replaceWith(starter)),
    restore: button("Restore passed code", () => replaceWith(work().passed)),
    download: button("Download", download, { title: "All your exercises, as one Python file" }),
  };
  root.querySelector("header").append(progress(track));
  const row = h("div", { class: "buttons" }, Object.values(buttons), kept);
  root.querySelector(".example").after(area, row, verdict);
  // The book turns the page on an arrow key that reaches it.
  root.addEventListener("keydown", (event) => event.stopPropagation());
  watch(draw);
  draw();
  noteStorage(canStore());

  /** Show what is stored, which another tab may have changed. */
  function draw() {
    const { code, passed } = work();
    if (editor.value !== code) {
      editor.value = code;
      area.rows = code.split("\n").length + 2;
    }
    enable(buttons.run, !waiting);
    enable(buttons.download, !waiting);
    enable(buttons.reset, code !== starter);
    buttons.restore.hidden = !passed || passed === code;
    show(waiting ? { message: waiting } : verdictOf(work(), checked));
  }

  function show({ passed, message, details = {} }) {
    if (passed === undefined) delete root.dataset.state;
    else root.dataset.state = passed ? "passed" : "failed";
    const rows = Object.entries(details).map(([term, text]) => [
      h("dt", {}, term),
      h("dd", {}, text),
    ]);
    const next = h(
      "div",
      {},
      message && h("p", {}, marked(message)),
      rows.length > 0 && h("dl", {}, rows),
    );
    // The same words are left alone, or a screen reader would read them after every key.
    if (next.textContent !== verdict.textContent) put(verdict, next);
  }

  function upgrade() {
    upgrading ??= asset("editor").then(
      (replace) => (editor = replace(area, edited, run)),
      () => (upgrading = null), // the text area still works
    );
  }

  function noteStorage(stored) {
    const keys =
      "Ctrl+Enter runs. Esc, then Tab, leaves the editor. Your work is kept in this browser.";
    put(kept, stored ? marked(keys + (KEPT_APART || "")) : h("strong", {}, NOT_STORED));
  }

  function save(changes) {
    noteStorage(write(name, { ...work(), ...changes }));
  }

  function edited() {
    if (editor.value !== work().code) save({ code: editor.value });
  }

  /** The code that last passed stays stored, so only a draft can be lost. */
  function replaceWith(next) {
    const { code, passed } = work();
    if (code !== starter && code !== passed && !confirm(DRAFT_LOST)) return;
    checked = null;
    save({ code: next });
  }

  function wait(message) {
    waiting = message;
    draw();
  }

  /** Python's reply. A question that fails or is stopped gives { error, printed }. */
  function askPython(question) {
    wait("Waiting for Python…");
    return ask(question, wait).catch(({ message, printed }) => ({ error: message, printed }));
  }

  async function run() {
    if (waiting) return;
    const source = editor.value;
    const { error, printed, ...reply } = await askPython({ to: "check", name, source });
    const stopped = { passed: false, message: error, details: printed ? { Printed: printed } : {} };
    checked = { source, ...(error ? stopped : reply) };
    if (checked.passed) save({ passed: source });
    wait("");
  }

  async function download() {
    if (waiting) return;
    const names = track.map(([one]) => one);
    const reply = await askPython({ to: "script", ...workOf(names, read) });
    put(kept, reply.error ? h("strong", {}, `Not downloaded. ${reply.error}`) : saveScript(reply));
    wait("");
  }
}

window.dcreconTrack = { ask, read, watch }; // for the widget that joins the functions
addEventListener("DOMContentLoaded", () =>
  document.querySelectorAll(".dcrecon-exercise").forEach(enliven),
);
