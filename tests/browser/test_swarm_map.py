"""The swarm that the page flies is the library's, under any setting of the sliders."""

import numpy as np
import pytest
from playwright.sync_api import expect

from dcrecon.search.swarm.continuous import SQUARE, continuous_swarm, three_hollows
from dcrecon.view.widgets.bundle import script
from dcrecon.view.widgets.swarm_map import CALM, swarm_map
from widget_checks import value

pytestmark = pytest.mark.usefixtures("still")


def flight(landscape=three_hollows, box=SQUARE, seed=0, **changes):
    return list(continuous_swarm(landscape, np.random.default_rng(seed), box, **CALM | changes))


def slide(root, name, to):
    root.get_by_role("slider", name=name).fill(str(to))


def expect_swarm(root, swarm):
    spread = np.linalg.norm(swarm.position - swarm.global_best, axis=1).mean()
    expect(value(root, "best")).to_have_text(f"{swarm.global_cost:.2f}")
    expect(value(root, "spread")).to_have_text(f"{spread:.2f}")


def test_every_step_is_the_librarys_from_the_same_draws(page):
    run = f"""(data) => {{ {script("swarm_map")};
        const {{ fly, luckOf }} = modules["swarm-flight"];
        return fly(luckOf(data), data.box, data.settings); }}"""
    for seed, changes in enumerate([{}, {"omega": 1.2, "c1": 4, "c2": 4}, {"omega": 0, "c1": 0}]):
        data = swarm_map(seed=seed, **changes).scenes[0]["data"]
        steps = flight(seed=seed, **changes)
        # A hollow is so flat at the bottom that places 1e-8 apart can tie in their last digit.
        for ours, step in zip(page.evaluate(run, data), steps, strict=True):
            assert np.allclose(ours["x"], step.swarm.position, rtol=0, atol=1e-6)
            assert np.allclose(ours["p"], step.swarm.personal_best, rtol=0, atol=1e-6)
            assert np.allclose(ours["g"], step.swarm.global_best, rtol=0, atol=1e-6)
            assert np.allclose(ours["cost"], step.swarm.cost, rtol=0, atol=1e-6)


def test_each_slider_flies_the_swarm_again_and_copies_stay_apart(alone):
    root, other = alone(*2 * [swarm_map()])
    untouched, changes = other.inner_text(), {}
    slide(root, "Iteration", 9)
    for name, key, to in [("Inertia", "omega", 1), ("Cognitive", "c1", 2.5), ("Social", "c2", 0.5)]:
        slide(root, name, to)
        changes[key] = to
        expect_swarm(root, flight(**changes)[9].swarm)
    root.get_by_role("slider", name="Inertia").press("ArrowLeft")
    steps = flight(**changes | {"omega": 0.95})
    expect_swarm(root, steps[9].swarm)
    root.get_by_label("Follow").select_option("3")
    for key in ("inertia", "personal", "social"):
        pair = value(root, key).inner_text().replace("−", "-").partition("(")[2][:-1].split(",")
        assert list(map(float, pair)) == pytest.approx(vars(steps[10].terms)[key][2], abs=0.051)
    root.get_by_role("button", name="Reset").click()
    expect(root.get_by_role("slider", name="Inertia")).to_have_value("0.7")
    expect_swarm(root, flight()[9].swarm)
    assert other.inner_text() == untouched


def test_the_route_is_drawn_only_as_far_as_it_has_been_flown(alone):
    (root,) = alone(swarm_map())
    for t in (0, 9, 3):
        slide(root, "Iteration", t)
        assert root.locator('[data-key="route"]').get_attribute("d").count("L") == t


def test_the_fog_hides_the_lowest_point_and_a_new_flight_starts_afresh(alone):
    (root,) = alone(swarm_map(fog=True))
    star = root.locator('[data-mark="optimum"]')
    slide(root, "Iteration", 40)
    expect(value(root, "best")).to_have_text(f"{flight()[-1].swarm.global_cost:.2f}")
    expect(star).to_have_count(0)
    root.get_by_role("button", name="Lift the fog").click()
    expect(star).to_have_count(1)
    root.get_by_role("button", name="New start").click()
    expect(root.get_by_role("slider", name="Iteration")).to_have_value("0")
    expect(value(root, "best")).not_to_have_text(f"{flight()[0].swarm.global_cost:.2f}")


def test_another_landscape_replays_the_library_without_sliders(alone):
    def bowl(points):
        return ((points - 3) ** 2).sum(axis=1)

    box = ((0, 8), (1, 5))
    (root,) = alone(swarm_map(bowl, box, iterations=5, variants={"A": {}, "B": {"omega": 1}}))
    root.get_by_label("Setting").select_option("B")
    slide(root, "Iteration", 4)
    expect_swarm(root, flight(bowl, box, omega=1)[4].swarm)
    expect(root.get_by_role("slider")).to_have_count(1)
