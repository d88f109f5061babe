// Give each exercise on the page its editor, its Run button and its verdict.
import { h, put } from "../../../view/widgets/kit/dom.js";
import { ask, asset } from "./python.js";
import { canStore, read, watch, write } from "./store.js";

const NOT_STORED = "This browser cannot save, so copy your code before you leave the page.";
const KEPT_APART =
  location.protocol === "file:" &&
  navigator.userAgent.includes("Firefox") &&
  " Firefox keeps each file's work separate. To share it between chapters, serve the book with `python -m http.server -d _build/html`.";

/** Words in which `this` is code. */
const marked = (text) => text.split("`").map((part, k) => (k % 2 ? h("code", {}, part) : part));

/** A link to each exercise, ticked where it has passed. */
function progress(track) {
  const list = h("ol", { class: "progress-marks", "aria-label": "Your progress" });
  const draw = () =>
    put(
      list,
      track.map(([name, title, chapter], k) => {
        const done = Boolean(read(name)?.passed);
        const label = `${k + 1}. ${title}: ${done ? "passed" : "to do"}`;
        const link = { href: `${chapter}.html#write-${name}`, title: label, "aria-label": label };
        return h("li", {}, h("a", { ...link, "data-done": done }, done ? "✓" : String(k + 1)));
      }),
    );
  watch(draw);
  return draw();
}

function enliven(root) {
  const { name, starter } = root.dataset;
  const area = h("textarea", {
    "aria-label": `Your code for ${name}`,
    spellcheck: "false",
    wrap: "off",
    autocapitalize: "off",
    oninput: edited,
    onfocus: upgrade,
  });
  let [editor, busy, upgrading, beforeReset] = [area, false, null, null];
  const verdict = h("div", { class: "verdict", role: "status" });
  const kept = h("span", { class: "aside" });
  const runButton = h("button", { type: "button", class: "run", onclick: run }, "Run");
  const resetButton = h("button", { type: "button", onclick: reset }, "Reset");
  root.querySelector("header").append(progress(JSON.parse(root.dataset.track)));
  const buttons = h("div", { class: "buttons" }, runButton, resetButton, kept);
  root.querySelector(".example").after(area, buttons, verdict);
  // The book turns the page on an arrow key that reaches it.
  root.addEventListener("keydown", (event) => event.stopPropagation());
  addEventListener("storage", follow);
  follow();
  noteStorage(canStore());

  /** Take up what is stored, which another tab may have changed. */
  function follow() {
    const { code, passed } = read(name) ?? { code: starter };
    if (editor.value === code) return;
    editor.value = code;
    area.rows = code.split("\n").length + 2;
    if (code === passed) show({ passed: true, message: "You have passed this task." });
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
    noteStorage(write(name, { passed: null, ...read(name), code: editor.value, ...changes }));
  }

  function edited() {
    if (editor.value === read(name)?.code) return;
    save();
    beforeReset = null;
    put(resetButton, "Reset");
    if (root.dataset.state === "passed") show({ message: "" });
  }

  function reset() {
    const [now, next] = [read(name), beforeReset ?? { code: starter, passed: null }];
    noteStorage(write(name, next));
    editor.value = next.code;
    beforeReset = beforeReset ? null : now;
    put(resetButton, beforeReset ? "Undo reset" : "Reset");
    show({ message: "" });
  }

  function show({ passed, message, details = {} }) {
    if (passed === undefined) delete root.dataset.state;
    else root.dataset.state = passed ? "passed" : "failed";
    const rows = Object.entries(details).map(([term, text]) => [
      h("dt", {}, term),
      h("dd", {}, text),
    ]);
    put(verdict, message && h("p", {}, marked(message)), rows.length > 0 && h("dl", {}, rows));
  }

  async function run() {
    if (busy) return;
    const source = editor.value;
    runButton.ariaDisabled = busy = true;
    show({ message: "Waiting for Python…" });
    try {
      const reply = await ask({ to: "check", name, source }, (message) => show({ message }));
      if (reply.passed) save({ passed: source });
      show(reply.error ? { passed: false, message: reply.error } : reply);
    } catch (error) {
      show({ passed: false, message: error.message });
    }
    runButton.ariaDisabled = busy = false;
  }
}

window.dcreconTrack = { ask, read, watch }; // for the widget that joins the functions
addEventListener("DOMContentLoaded", () =>
  document.querySelectorAll(".dcrecon-exercise").forEach(enliven),
);
