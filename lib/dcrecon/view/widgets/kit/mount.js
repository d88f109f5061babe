// The frame round every widget: its title, the menu of recorded settings, and redrawing.
import { menu } from "./controls.js";
import { h, put } from "./dom.js";

export function mount({ model, el }, draw) {
  const root = h("div", {
    class: "dcrecon-widget mathjax_ignore",
    role: "group",
    "aria-label": model.get("title"),
    "data-widget": model.get("module"),
  });
  // JupyterLab takes the arrow keys for itself unless the focused element says otherwise.
  root.addEventListener("focusin", ({ target }) => (target.dataset.lmSuppressShortcuts = "true"));
  el.append(root);

  function rebuild() {
    const scenes = model.get("scenes");
    const body = h("div", { class: "dc-body" });
    const show = (index) => draw(put(body), scenes[index].data);
    const settings =
      scenes.length > 1 &&
      menu({ label: "Setting", options: scenes.map((scene) => scene.name), onChange: show }).el;
    put(root, h("div", { class: "dc-head" }, h("strong", {}, model.get("title")), settings), body);
    show(0);
  }

  rebuild();
  model.on("change:scenes", rebuild);
  return () => model.off("change:scenes", rebuild);
}
