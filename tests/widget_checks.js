// Measures one widget for widget_checks.py. Runs in the page.
async (root, { screenPx }) => {
  const BUTTONS = "button:not(.dc-stepper *, .dc-your-turn *)";
  const found = new Set();
  const isVisible = (el) =>
    el.checkVisibility({ visibilityProperty: true }) && el.getClientRects().length > 0;
  const all = (selector) => [...root.querySelectorAll(selector)].filter(isVisible);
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
    if (picture && control.isConnected && isVisible(control)) {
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

  /** Three cases, each field by trial and error, so that every slip and every praise is shown. */
  function takeTurns(form, when) {
    const [check, another] = form.querySelectorAll(".dc-answers button");
    const verdict = form.querySelector(".dc-note");
    const tenths = Array.from({ length: 801 }, (_, i) => (i % 2 ? i + 1 : -i) / 20);
    for (let turn = 0; turn < 3; turn++) {
      const boxes = [...form.querySelectorAll(".dc-fields :is(input, select)")];
      const guesses = (box) => (box.options ? [...box.options].slice(1).map(name) : tenths);
      const said = new Set();
      for (const box of boxes) box.value = guesses(box)[0];
      for (const box of boxes)
        for (const guess of guesses(box)) {
          box.value = guess;
          check.remove(); // on the page, each of these clicks would make the theme search all of it
          check.click();
          another.before(check);
          if (!said.has(verdict.textContent)) measure(`${when}, ${name(verdict)}`);
          said.add(verdict.textContent);
          if (box.getAttribute("aria-invalid") !== "true") break;
        }
      if (verdict.dataset.state !== "right") found.add(`no answer is right: ${name(form)}`);
      another.click();
      measure(`${when}, a new case`);
    }
  }

  /** Press each button, and then any that it brings into view. */
  const known = new Set();
  async function pressButtons(buttons, when) {
    buttons.forEach((el) => known.add(name(el)));
    for (const el of buttons.slice(0, 16)) {
      const then = `${when}, ${name(el)}`;
      await operate(el, () => el.click(), then);
      for (const form of all(".dc-your-turn")) takeTurns(form, then);
      if (!el.matches(".dc-choice *")) continue;
      await pressButtons(
        all(BUTTONS).filter((one) => !known.has(name(one))),
        then,
      );
      for (const input of all(".dc-stepper input")) await sweep(input, 3, then);
    }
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
    // A tour may go on past the end of its slider.
    for (let press = 1; press <= 30; press++)
      for (const next of all('.dc-stepper .dc-primary:not([aria-disabled="true"])'))
        await operate(next, () => next.click(), `${when}, press ${press}`);
    for (const input of all("input[type=range]"))
      await sweep(input, input.closest(".dc-stepper") ? 12 : 2, when);
    for (const menu of all("select").filter((one) => one !== scenes))
      for (const { value } of [menu.options[menu.length - 1], menu.options[0]])
        await operate(menu, () => setValue(menu, value), `${when}, ${name(menu)}`);
    for (const el of [...all(".dc-handle"), ...all(".dc-target").slice(-2)]) {
      const key = el.matches(".dc-handle") ? "ArrowRight" : "Enter";
      await operate(el, () => el.dispatchEvent(new KeyboardEvent("keydown", { key })), when);
    }
    await pressButtons(all(BUTTONS), when);
  }
  return { found: [...found], tallest };
};
