// Drags one widget's sliders and presses its buttons, for test_controls.py. Runs in the page.
async (root, withButtons) => {
  const CHOSEN = '[aria-pressed="true"], [aria-current="true"] *, [data-state="picked"]';
  const found = new Set();
  const isVisible = (el) => el.checkVisibility({ visibilityProperty: true });
  const all = (selector) => [...root.querySelectorAll(selector)].filter(isVisible);
  const name = (el) => el.getAttribute("aria-label") ?? el.textContent;
  const frame = () => new Promise(requestAnimationFrame);

  /** Gives the slider's width. */
  function move(input, part) {
    input.value = Number(input.min) + part * (input.max - input.min);
    input.dispatchEvent(new Event("input"));
    return input.offsetWidth;
  }

  function drag(input) {
    const widths = [0, 0.03, 0.2, 0.6, 1].map((part) => move(input, part));
    if (new Set(widths).size > 1) found.add(`${name(input)} has the widths ${widths}`);
  }

  function press(el) {
    if (!isVisible(el) || el.ariaDisabled === "true" || el.matches(CHOSEN)) return;
    const before = root.outerHTML;
    el.click();
    if (root.outerHTML === before) found.add(`${name(el)} does nothing`);
    root.querySelector('.dc-play[aria-label$="pause"]')?.click();
  }

  while (root.querySelector(".dc-body:empty")) await frame();
  root
    .querySelector(".dc-example button, [data-shows='feeder'] .dc-target")
    ?.dispatchEvent(new MouseEvent("click", { bubbles: true }));
  await frame();
  await frame();
  all("input[type=range]").forEach(drag);
  if (!withButtons) return [...found];
  for (const el of all("button:not(.dc-choice *)").slice(0, 12)) {
    all(".dc-stepper input").forEach((input) => move(input, 1));
    press(el);
    if (!el.matches("[data-group]")) press(el); // a group's explanation is already shown
  }
  return [...found];
};
