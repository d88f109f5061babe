"""The small figures before Eqs. 10 and 11 do the library's arithmetic under the reader's hand."""

import numpy as np
import pytest
from playwright.sync_api import expect

from dcrecon.search.swarm.selection import binary_position, binary_velocity, sigmoid
from dcrecon.view.widgets.biased_coin import TOSSES, biased_coin
from dcrecon.view.widgets.three_pulls import PENCIL, SETTINGS, three_pulls
from widget_checks import value

HANDLES = ("Last position", "Position x", "Personal best p", "Global best g")
HOLDS_ITS_ARROWS = """(plot) => {
  const [box, arrows] = [plot.viewBox.baseVal, [...plot.querySelectorAll("g[data-term]")]];
  return arrows.length === 4 && arrows.map((arrow) => arrow.getBBox()).every(
    ({ x, y, width, height }) => x >= box.x && x + width <= box.x + box.width
      && y >= box.y && y + height <= box.y + box.height);
}"""


pytestmark = pytest.mark.usefixtures("still")


def handle(root, name):
    return root.get_by_role("slider", name=name)


def at(root, name):
    return np.array(handle(root, name).get_attribute("data-at").split(","), float)


def drag(mark, right_px, up_px):
    ring = mark.locator(".dc-ring")
    ring.hover(force=True)  # the mark itself lies over the middle of its ring
    box, mouse = ring.bounding_box(), mark.page.mouse
    mouse.down()
    mouse.move(box["x"] + box["width"] / 2 + right_px, box["y"] + box["height"] / 2 - up_px)
    mouse.up()


def shown(root, key):
    texts = root.locator(f'[data-value^="{key}-"]').all_inner_texts()
    return np.array([text.replace("−", "-") for text in texts], float)


def test_the_arrows_and_the_patch_follow_each_dragged_mark(alone):
    (root,) = alone(three_pulls())
    assert shown(root, "velocity").tolist() == [2, 4]
    draws = np.random.default_rng(0).random((2, 20_000, 2))
    for name, pixels in zip(HANDLES, [(40, 80), (130, 90), (60, 100), (-50, -120)], strict=True):
        before = at(root, name)
        drag(handle(root, name), *pixels)
        assert (np.sign(at(root, name) - before) == np.sign(pixels)).all()
        last, x, p, g = (at(root, one) for one in HANDLES)
        terms = binary_velocity(x - last, x, p, g, PENCIL["r1"], PENCIL["r2"], SETTINGS)
        for key in ("inertia", "personal", "social", "velocity"):
            assert shown(root, key) == pytest.approx(vars(terms)[key], abs=0.0051)
        landings = x + binary_velocity(x - last, x, p, g, *draws, SETTINGS).velocity
        patch = np.array(root.locator("[data-patch]").get_attribute("data-patch").split(","), float)
        assert patch == pytest.approx([*landings.min(axis=0), *landings.max(axis=0)], abs=0.2)


def test_new_draws_change_only_the_pulls_and_the_keyboard_can_remove_one(alone):
    (root,) = alone(three_pulls())
    root.get_by_role("button", name="Draw again").click()
    assert shown(root, "inertia").tolist() == [1, 0] and shown(root, "social").tolist() != [2, 3]
    for key in 4 * ["ArrowRight"] + 8 * ["ArrowDown"]:
        handle(root, "Personal best p").press(key)
    assert not shown(root, "personal").any()


def test_the_draws_shown_give_the_move_and_its_arrows_stay_in_the_plot(alone):
    (root,) = alone(three_pulls())
    drag(handle(root, "Position x"), -200, -100)
    drag(handle(root, "Global best g"), 300, 200)
    last, x, p, g = (at(root, one) for one in HANDLES)
    for _ in range(8):
        r1, r2 = (np.array(value(root, r).inner_text().split(","), float) for r in ("r1", "r2"))
        terms = binary_velocity(x - last, x, p, g, r1, r2, SETTINGS)
        assert shown(root, "social") == pytest.approx(terms.social, abs=0.0051)
        assert shown(root, "personal") == pytest.approx(terms.personal, abs=0.0051)
        assert root.locator(".dc-clip").evaluate(HOLDS_ITS_ARROWS)
        root.get_by_role("button", name="Draw again").click()


def test_the_coin_opens_the_draws_that_the_library_opens(alone):
    (root,) = alone(biased_coin(seed=3))
    draws, knob = np.random.default_rng(3).random(TOSSES), handle(root, "Velocity")
    tosses = root.locator("[data-toss]")
    drag(knob, 90, 0)
    assert 0 < at(root, "Velocity") < 4
    for key in ("ArrowLeft", "Home", "End"):
        knob.press(key)
        chance = sigmoid(at(root, "Velocity")[0])
        opened = binary_position(chance, draws)
        expect(root.locator('[data-value="chance"]')).to_have_text(f"{100 * chance:.1f} %")
        expect(root.locator('[data-value="opened"]')).to_have_text(str(opened.sum()))
        states = tosses.evaluate_all("(all) => all.map((dot) => dot.dataset.toss === 'open')")
        assert states == opened.tolist()
    before = tosses.first.inner_html()
    root.get_by_role("button", name="Draw again").click()
    assert tosses.first.inner_html() != before
