"""What every widget must do. Each check takes the locator of a widget that nobody has touched."""

import math
from pathlib import Path

LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 390, "height": 844}
LAB = {"width": 766, "height": 768}  # leaves a widget on an empty page the 750 px of JupyterLab
TALLEST_PX = 620
# The steppers of Chapters 7 and 8 show Next and its result together on a phone too.
STEPPERS = {"levy_walks", "levy_stepper", "stalled_swarm", "particle"}
STEPPER_TALLEST_PX = {LAPTOP["width"]: TALLEST_PX, LAB["width"]: 700, PHONE["width"]: 780}
PHONE_SCREEN_PX = 740  # what the browser's and the book's bars leave
SURVEY = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
UNFOLD = """document.querySelectorAll("details:has(.dcrecon-widget)")
  .forEach((fold) => (fold.open = true))"""

# Presses Play or Next, and watches ten frames for any change or running animation.
MOVES = """async (root, { away, press }) => {
  const frames = async (count) => { while (count--) await new Promise(requestAnimationFrame); };
  root.style.cssText = away ? "position: relative; top: 300vh" : "";
  if (away) scrollTo({ top: 0, behavior: "instant" });
  else root.scrollIntoView({ behavior: "instant" });
  await frames(4);
  root.querySelector(press)?.click();
  await frames(3);
  let changes = 0;
  const watcher = new MutationObserver(() => changes++);
  watcher.observe(root, { subtree: true, attributes: true, childList: true });
  await frames(10);
  watcher.disconnect();
  const endless = (one) => one.effect.getComputedTiming().endTime === Infinity;
  const running = root.getAnimations({ subtree: true }).filter((one) => !away || endless(one));
  root.querySelector('.dc-play[aria-label$="pause"]')?.click();
  root.style.cssText = "";
  return changes + running.length > 0;
}"""


def value(root, key):
    return root.locator(f'[data-value="{key}"]')


def layout_problems(root, viewport, tallest_px=None):
    """Work every control in every scene, and list what breaks the rules of size."""
    root.page.emulate_media(reduced_motion="reduce")
    root.page.set_viewport_size(viewport)
    is_stepper = root.get_attribute("data-widget") in STEPPERS
    limit_px = math.inf if viewport == PHONE else TALLEST_PX
    if is_stepper:
        limit_px = STEPPER_TALLEST_PX[viewport["width"]]
    # Buttons are taller under a finger.
    device = root.page.context.new_cdp_session(root.page)
    device.send("Emulation.setTouchEmulationEnabled", {"enabled": is_stepper and viewport == PHONE})
    survey = root.evaluate(SURVEY, {"screenPx": PHONE_SCREEN_PX})
    device.detach()
    tallest = survey["tallest"]
    if tallest["px"] > (tallest_px or limit_px):
        return [*survey["found"], f"{tallest['px']} px tall at {tallest['when']}"]
    return survey["found"]


def motion_problems(root):
    found = []
    root.page.emulate_media(reduced_motion="reduce")
    if root.evaluate(MOVES, {"away": False, "press": ".dc-stepper .dc-primary"}):
        found.append("moves under reduced motion")
    root.page.emulate_media(reduced_motion="no-preference")
    if root.evaluate(MOVES, {"away": True, "press": ".dc-play"}):
        found.append("moves off screen")
    return found


def page_problems(page, viewports=(LAPTOP, PHONE), address=None):
    """Every problem of every widget on a page (the open one), which is loaded for each viewport."""
    found = []
    for viewport in viewports:
        page.emulate_media(reduced_motion="reduce")  # so that nothing has begun to play
        page.set_viewport_size(viewport)
        page.goto(address or page.url)
        page.evaluate(UNFOLD)
        for root in page.locator(".dcrecon-widget").all():
            problems = layout_problems(root, viewport)
            if viewport == LAPTOP:
                problems += motion_problems(root)
            where = f"{root.get_attribute('aria-label')} at {viewport['width']} px"
            found += [f"{where}: {problem}" for problem in problems]
    return found
