import numpy as np
import pytest
from playwright.sync_api import expect

from dcrecon.search.swarm.continuous import continuous_swarm, three_hollows
from dcrecon.view.widgets.swarm_map import CALM, swarm_map


def value(root, key):
    return root.locator(f'[data-value="{key}"]')


def shown(root, key):
    texts = [value(root, f"{key}-{d}").inner_text() for d in (1, 2)]
    return pytest.approx([float(text.replace("−", "-")) for text in texts], abs=0.0051)


def go(root, iteration, term):
    root.get_by_role("slider", name="Iteration").fill(str(iteration - 1))
    root.get_by_role("slider", name="Term").fill(str(term))


def test_one_update_in_the_book_is_the_librarys(in_book):
    before, after = list(continuous_swarm(three_hollows, np.random.default_rng(0), **CALM))[4:6]
    root = in_book("06-particle-swarms", "swarm_map")
    root.get_by_label("Follow particle").select_option("3")
    go(root, 5, 0)
    assert before.swarm.position[2].tolist() == shown(root, "x")
    for key in ("inertia", "personal", "social"):
        expect(value(root, f"{key}-1")).to_have_text("·")
        expect(root.locator(f'[data-mark="{key}"]')).to_have_count(0)
        root.get_by_role("button", name="Term: next").click()
        assert getattr(after.terms, key)[2].tolist() == shown(root, key)
        expect(root.locator(f'[data-mark="{key}"]')).to_have_count(1)
    root.get_by_role("button", name="Term: next").click()
    assert after.swarm.position[2].tolist() == shown(root, "new-x")
    expect(value(root, "best")).to_have_text(f"{after.swarm.global_cost:.2f}")
    expect(root.locator('[data-mark="particles"] > path')).to_have_count(12)

    root.get_by_label("Setting").select_option("No global pull")
    go(root, 40, 4)
    assert shown(root, "velocity") == [0, 0]
    expect(value(root, "note")).to_contain_text("no better than its personal best")


def test_the_keyboard_turns_to_the_next_iteration_and_copies_stay_apart(alone):
    widget = swarm_map(iterations=3, swarm_size=4)
    first, second = alone(widget, widget)
    untouched = second.inner_text()
    go(first, 1, 4)
    landed = value(first, "new-x-1").inner_text()
    first.get_by_role("button", name="Term: next").press("Enter")
    expect(first.get_by_role("slider", name="Iteration")).to_have_value("1")
    expect(value(first, "x-1")).to_have_text(landed)
    assert second.inner_text() == untouched


def test_the_close_up_enlarges_a_late_move_on_any_landscape_and_fits_a_phone(alone, page):
    page.set_viewport_size({"width": 390, "height": 800})
    (root,) = alone(swarm_map(lambda xy: ((xy - 3) ** 2).sum(axis=1), ((0, 8), (1, 5))))
    go(root, 20, 4)
    expect(value(root, "best")).to_have_text("0.00")
    move = root.locator('[data-mark="move"] > path').first
    small = move.evaluate("path => path.getTotalLength()")
    root.get_by_role("button", name="Close up").click()
    assert move.evaluate("path => path.getTotalLength()") > 3 * small
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
