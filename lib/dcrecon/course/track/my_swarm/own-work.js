// The reader's work as Python is given it, and the script that Python makes of it.
import { h } from "../../../view/widgets/kit/dom.js";

/** By name: the code that last passed, and the code that is in the editor. */
export function workOf(names, read) {
  const [passed, drafts] = [{}, {}];
  for (const name of names) {
    const stored = read(name);
    if (stored?.passed) passed[name] = stored.passed;
    if (stored) drafts[name] = stored.code;
  }
  return { passed, drafts };
}

/** Download the script. Gives the words that say so. */
export function saveScript(text) {
  const href = URL.createObjectURL(new Blob([text], { type: "text/x-python" }));
  h("a", { href, download: "my_hpso.py" }).click();
  return "Saved as my_hpso.py. It needs nothing but Python: run python my_hpso.py.";
}
