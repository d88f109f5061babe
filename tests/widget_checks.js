// Measures one widget for widget_checks.py. Runs in the page.
async (root, { screenPx }) => {
  const found = new Set();
  const all = (selector) =>
    [...root.querySelectorAll(selector)].filter((el) => el.checkVisibility());
  const frame = () => new Promise(requestAnimationFrame);
  const settle = async () => [await frame(), await frame()]; // drawings follow a resize a frame late
  const name = (el) => (el.getAttribute("aria-label") ?? el.textContent).slice(0, 40);
  const fire = (el, type) => el.dispatchEvent(new Event(type, { bubbles: true }));
  const setValue = (el, value) => {
    el.value = value;
    fire(el, "input");
    fire(el, "change");
  };
  let tallest = { px: 0 };

  function measure(when) {
    const box = root.getBoundingClientRect();
    if (box.height > tallest.px) tallest = { px: Math.ceil(box.height), when };
    for (const el of [root, ...all(":not(svg, svg *, select, input)")]) {
      const style = getComputedStyle(el);
      const spills = el.scrollWidth > el.clientWidth + 1 || el.scrollHeight > el.clientHeight + 1;
      if (spills && /auto|scroll/.test(style.overflow)) found.add(`scrolls: ${name(el)}`);
    }
    if (root.scrollWidth > root.clientWidth + 1) found.add("spills out of its frame");
    const texts = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
      const el = texts.currentNode.parentElement;
      if (!texts.currentNode.data.trim() || !el.getClientRects().length) continue;
      const matrix = el.getScreenCTM?.() ?? { a: 1, b: 0 };
      const px = parseFloat(getComputedStyle(el).fontSize) * Math.hypot(matrix.a, matrix.b);
      if (px < 11.9) found.add(`text of ${px.toFixed(0)} px in <${el.localName}>`);
    }
    if (all(".dc-stepper").length > 1) found.add("more than one step row");
  }

  /** Act, and see that the largest picture to change can share a screen with the control. */
  async function operate(control, act, when) {
    const pictures = () => all("svg:not(svg *, .dc-legend *), table");
    const before = new Map(pictures().map((el) => [el, el.outerHTML]));
    const shown = pictures().length;
    act();
    if (pictures().length !== shown || pictures().some((el) => !before.has(el))) await settle();
    const [picture] = pictures()
      .filter((el) => before.get(el) !== el.outerHTML)
      .map((el) => el.getBoundingClientRect())
      .sort((a, b) => b.width * b.height - a.width * a.height);
    if (picture && control.isConnected && control.checkVisibility()) {
      const box = control.getBoundingClientRect();
      if (Math.max(box.bottom, picture.bottom) - Math.min(box.top, picture.top) > screenPx)
        found.add(`too far from what it changes: ${name(control)}`);
    }
    measure(when);
  }

  /** Every value of a short slider; the first dozen and a spread of a long one. */
  async function sweep(input, most, when) {
    const [min, max, step] = [input.min, input.max, input.step || 1].map(Number);
    const [last, start] = [Math.round((max - min) / step), input.value];
    const spread = Array.from({ length: most }, (_, i) => [i, Math.round((last * i) / (most - 1))]);
    for (const i of [...new Set(spread.flat())].filter((i) => i <= last).sort((a, b) => a - b))
      await operate(input, () => setValue(input, min + i * step), `${when}, ${name(input)} ${i}`);
    setValue(input, start);
  }

  const scenes = root.querySelector(".dc-scenes select");
  for (let scene = 0; scene < (scenes?.length ?? 1); scene++) {
    if (scene) setValue(scenes, scenes.options[scene].value);
    // Some widgets unpack their data before they draw.
    for (let k = 0; k < 2000 && root.querySelector(".dc-body:empty"); k++) await frame();
    await settle();
    const when = `scene ${scene}`;
    measure(when);
    for (const input of all(".dc-stepper input"))
      if (input.value !== input.min) found.add(`opens past the beginning: ${name(input)}`);
    for (const input of all("input[type=range]"))
      await sweep(input, input.closest(".dc-stepper") ? 12 : 2, when);
    for (const menu of all("select").filter((one) => one !== scenes))
      for (const { value } of [menu.options[menu.length - 1], menu.options[0]])
        await operate(menu, () => setValue(menu, value), `${when}, ${name(menu)}`);
    for (const el of [...all(".dc-handle"), ...all(".dc-target").slice(-2)]) {
      const key = el.matches(".dc-handle") ? "ArrowRight" : "Enter";
      await operate(el, () => el.dispatchEvent(new KeyboardEvent("keydown", { key })), when);
    }
    for (const el of all("button:not(.dc-stepper *)").slice(0, 16)) {
      await operate(el, () => el.click(), `${when}, ${name(el)}`);
      if (el.matches(".dc-choice *"))
        for (const input of all(".dc-stepper input")) await sweep(input, 3, `${when}, ${name(el)}`);
    }
  }
  return { found: [...found], tallest };
};
