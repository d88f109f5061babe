// A mark that the reader moves by mouse, finger or arrow keys.
import { color, fmt, s } from "./dom.js";
import { label, marker } from "./glyphs.js";
import { MARKS } from "./marks.js";
import { glide, paced } from "./motion.js";

const ARROWS = { ArrowRight: [0, 1], ArrowLeft: [0, -1], ArrowUp: [1, 1], ArrowDown: [1, -1] };

/**
 * A value is a number, or [x, y] for a handle that moves both ways; `min` and `max` are like it.
 * It snaps to multiples of `step`; an arrow key moves it by `keyStep`, or ten of them with Shift.
 * `mark` is its picture, `text` stands beside it, and format(value) is what a screen reader says.
 * onDrag(value) hears the reader, but not set(value). Without onDrag it only glides.
 *
 * Charts and tracks supply `space`: { toPixel(value), fromPixel([x, y]), limits() }.
 */
export function handle(options, space) {
  const { label: name, mark = MARKS.x, text, step = 0.01, keyStep = step, onDrag } = options;
  const digits = (String(step).split(".")[1] ?? "").length;
  const {
    format = (v) =>
      [v]
        .flat()
        .map((part) => fmt(part, digits))
        .join(", "),
  } = options;
  let { value } = options;
  const plane = Array.isArray(value);
  const tint = color(mark.color ?? "ink");
  const el = s(
    "g",
    { "data-key": name, "data-handle": name },
    onDrag && s("circle", { r: 20, class: "dc-reach" }),
    onDrag && s("circle", { r: 12, class: "dc-ring", fill: tint, stroke: tint }),
    marker(mark),
    text &&
      label(text, onDrag ? 15 : 10, 0, {
        color: mark.color,
        anchor: "start",
        size: 14,
        bold: true,
        italic: true,
      }),
  );
  const limits = () =>
    space.limits().map((end, i) => [[options.min, options.max][i] ?? end].flat());

  /** Null hides it. */
  function set(next = value) {
    value = next;
    el.style.display = value === null ? "none" : "";
    if (value === null) return;
    glide(el, () => el.setAttribute("transform", `translate(${space.toPixel(value)})`));
    el.dataset.at = value;
    if (!onDrag) return;
    const [min, max] = limits();
    const aria = { min: min[0], max: max[0], now: [value].flat()[0], text: format(value) };
    for (const key in aria) el.setAttribute(`aria-value${key}`, aria[key]);
  }

  function move(wanted, ms) {
    const [min, max] = limits();
    const snap = (part) => Number((Math.round(part / step) * step).toFixed(digits));
    const parts = [wanted].flat().map((part, i) => Math.min(max[i], Math.max(min[i], snap(part))));
    if (String(parts) === String(value)) return;
    paced({ ms }, () => {
      set(plane ? parts : parts[0]);
      onDrag(value);
    });
  }

  function press(event) {
    const [axis, sign] = ARROWS[event.key] ?? [];
    const change = sign * keyStep * (event.shiftKey ? 10 : 1);
    const end = ["Home", "End"].indexOf(event.key);
    if (sign) move(plane ? value.with(axis, value[axis] + change) : value + change, 120);
    else if (end >= 0) move(limits()[end], 120);
    else return;
    event.preventDefault();
    event.stopPropagation(); // or the book would turn the page
  }

  function listen() {
    const pixel = ({ clientX, clientY }) => {
      const toDrawing = el.ownerSVGElement.getScreenCTM().inverse();
      const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(toDrawing);
      return [x, y];
    };
    let grip = [0, 0]; // so that a mark taken by its edge does not jump
    const aria = { class: "dc-handle", role: "slider", tabindex: 0, "aria-label": name };
    for (const key in aria) el.setAttribute(key, aria[key]);
    if (plane) el.setAttribute("aria-roledescription", "two-way slider");
    el.addEventListener("keydown", press);
    el.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
    el.addEventListener("pointerdown", (event) => {
      event.preventDefault();
      el.focus({ preventScroll: true });
      el.setPointerCapture(event.pointerId);
      grip = pixel(event).map((part, i) => part - space.toPixel(value)[i]);
    });
    el.addEventListener("pointermove", (event) => {
      if (!el.hasPointerCapture(event.pointerId)) return;
      move(space.fromPixel(pixel(event).map((part, i) => part - grip[i])), step < 1 ? 0 : 120);
    });
  }

  if (onDrag) listen();
  return { el, set, value: () => value };
}
