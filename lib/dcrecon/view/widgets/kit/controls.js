// Labelled controls and read-outs. Each returns { el, ... }, or just the element if that is all.
import { color, h, put, range, s } from "./dom.js";
import { paced } from "./motion.js";

export function button(label, onClick, attributes = {}) {
  return h("button", { type: "button", onclick: onClick, ...attributes }, label);
}

/** Show whether a button can act. One that is really disabled would lose the keyboard focus. */
export function enable(el, can) {
  el.setAttribute("aria-disabled", String(!can));
}

/** A slider that shows its value. set() moves it without calling onInput. */
export function slider({ label, min, max, step = 1, value = min, format = String, onInput }) {
  const input = h("input", { type: "range", min, max, step, "aria-label": label });
  // The value gets the room of its widest text, so that the slider keeps its width during a drag.
  const texts = range(Math.round((max - min) / step) + 1).map((i) =>
    format(Number((min + i * step).toFixed(9))).replace(/\d/g, "0"),
  );
  const room = [...new Set(texts)].join("\n");
  const shown = h("span", { class: "dc-value", "aria-hidden": "true", "data-room": room });
  const set = (next) => {
    input.value = next;
    shown.textContent = format(Number(input.value));
    input.setAttribute("aria-valuetext", shown.textContent);
  };
  input.addEventListener("input", () => {
    set(input.value);
    paced({ ms: 100, steady: true }, () => onInput(Number(input.value)));
  });
  set(value);
  const el = h("label", { class: "dc-slider" }, h("span", {}, label), input, shown);
  return { el, input, set, value: () => Number(input.value) };
}

/** A menu of texts. onChange gets the index chosen. */
export function menu({ label, options, value = 0, onChange }) {
  const input = h(
    "select",
    { "aria-label": label, onchange: () => onChange(input.selectedIndex) },
    options.map((text) => h("option", {}, text)),
  );
  const set = (index) => (input.selectedIndex = index);
  set(value);
  const el = h("label", { class: "dc-menu" }, h("span", {}, label), input);
  return { el, input, set, value: () => input.selectedIndex };
}

/** A row of buttons of which one is pressed. onChange gets its index. */
export function choice({ label, options, value = 0, onChange = () => {} }) {
  const set = (index) => {
    value = index;
    buttons.forEach((one, i) => one.setAttribute("aria-pressed", String(i === index)));
  };
  const buttons = options.map((text, i) =>
    button(text, () => {
      set(i);
      onChange(i);
    }),
  );
  set(value);
  const el = h("div", { class: "dc-choice", role: "group", "aria-label": label }, buttons);
  return { el, set, value: () => value };
}

/** Headline numbers: readout({ loss: "Line loss" }).set({ loss: "88.80 kW" }, ["loss"]). */
export function readout(labels) {
  const cells = Object.keys(labels).map((key) => [key, h("dd", { "data-value": key })]);
  const el = h(
    "dl",
    { class: "dc-readout" },
    cells.map(([key, cell]) => h("div", {}, h("dt", {}, labels[key]), cell)),
  );
  const set = (texts, alarms = []) => {
    for (const [key, cell] of cells.filter(([name]) => name in texts)) {
      put(cell, texts[key]).classList.toggle("dc-alarm", alarms.includes(key));
    }
  };
  return { el, set };
}

/** A sentence that says what has just happened, and is read out by screen readers. */
export function note() {
  const el = h("p", { class: "dc-note", role: "status", "data-value": "note" });
  return { el, set: (...children) => put(el, children) };
}

export function toolbar(...children) {
  return h("div", { class: "dc-toolbar" }, children);
}

export function panel(title, ...children) {
  return h("div", { class: "dc-panel" }, h("div", { class: "dc-caption" }, title), children);
}

/** Side by side where there is room, stacked where there is not. */
export function columns(...children) {
  return h("div", { class: "dc-columns" }, children);
}

/** Columns in proportion, as in split([2, 1], picture, notes). They stack on a phone. */
export function split(shares, ...children) {
  const style = `--dc-shares: ${shares.map((share) => `minmax(0, ${share}fr)`).join(" ")}`;
  return h("div", { class: "dc-split", style }, children);
}

/** One thing above another, as a single column. */
export function stack(...children) {
  return h("div", { class: "dc-stack" }, children);
}

/** One pane at a time: tabs("View", { Feeder: el, Swarm: el }). set(index) shows another. */
export function tabs(label, panes) {
  const holders = Object.values(panes).map((pane) => h("div", {}, pane));
  const show = (index) => holders.forEach((holder, i) => (holder.hidden = i !== index));
  const chooser = choice({ label, options: Object.keys(panes), onChange: show });
  const set = (index) => {
    chooser.set(index);
    show(index);
  };
  set(0);
  return { el: h("div", { class: "dc-stack dc-tabs" }, chooser.el, holders), set };
}

/** A table. Keep it narrow: it scrolls rather than widen the page, and no widget should scroll. */
export function table(label, headings, rows) {
  const row = (tag, cells) =>
    h(
      "tr",
      {},
      cells.map((cell) => h(tag, {}, cell)),
    );
  return h(
    "div",
    { class: "dc-scroll", tabindex: 0, role: "group", "aria-label": label },
    h(
      "table",
      {},
      h("thead", {}, row("th", headings)),
      h(
        "tbody",
        {},
        rows.map((r) => row("td", r)),
      ),
    ),
  );
}

/** Items are { label, color, dash, width } for a line, or { label, icon } with an SVG node. */
export function legend(items) {
  const line = (item) =>
    s("path", {
      d: "M-11,0H11",
      stroke: color(item.color ?? "ink"),
      "stroke-width": item.width ?? 2,
      "stroke-dasharray": item.dash,
      opacity: item.opacity,
    });
  const key = (item) =>
    s(
      "svg",
      { viewBox: "-12 -8 24 16", width: 24, height: 16, "aria-hidden": "true" },
      item.icon ?? line(item),
    );
  return h(
    "div",
    { class: "dc-legend" },
    items.map((item) => h("span", {}, key(item), item.label)),
  );
}
