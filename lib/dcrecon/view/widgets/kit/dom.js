// Build elements. Strings always become text, never markup, so any label is safe to show.

/** Set attributes. False and null remove one, and a name such as onclick adds a listener. */
export function amend(el, attributes) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith("on")) el.addEventListener(name.slice(2), value);
    else if (value === false || value == null) el.removeAttribute(name);
    else el.setAttribute(name, value === true ? "" : value);
  }
  return el;
}

/** Replace what an element holds. Takes nested arrays, and skips null and false. */
export function put(el, ...children) {
  el.replaceChildren(
    ...children.flat(Infinity).filter((child) => child != null && child !== false),
  );
  return el;
}

/** An HTML element: h("p", { class: "dc-note", onclick }, "text", child). */
export function h(tag, attributes, ...children) {
  return put(amend(document.createElement(tag), attributes), children);
}

/** The same for SVG. */
export function s(tag, attributes, ...children) {
  const el = document.createElementNS("http://www.w3.org/2000/svg", tag);
  return put(amend(el, attributes), children);
}

/** A number with a true minus sign and thousands marked; a dash where there is none. */
export function fmt(value, digits = 0) {
  if (!Number.isFinite(value)) return "–";
  const text = Math.abs(value).toLocaleString("en-GB", {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
  });
  return value < 0 && /[1-9]/.test(text) ? `−${text}` : text;
}

/** The same, with a + before a positive number. */
export function signed(number, digits = 0) {
  const text = fmt(number, digits);
  return number > 0 && /[1-9]/.test(text) ? `+${text}` : text;
}

/** A colour of the palette, in the current theme. */
export function color(name) {
  return `var(--dc-${name})`;
}

export function range(count) {
  return Array.from({ length: count }, (_, i) => i);
}

/** Call back with an element's width whenever that changes, so drawings keep their text size. */
export function onWidth(el, callback) {
  let known = 0;
  function measure() {
    const width = Math.floor(el.clientWidth);
    if (width && width !== known) {
      known = width;
      callback(width);
    }
  }
  // Redrawing at once would resize in a loop. But paper has no next frame to wait for.
  new ResizeObserver(() => requestAnimationFrame(measure)).observe(el);
  matchMedia("print").addEventListener("change", measure);
}
