"""The widgets of Chapter 7: their dragging, and their arithmetic against the library's."""

import re
from itertools import pairwise, product

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy.integrate import quad
from scipy.stats import norm

import dcrecon as dr
from dcrecon.search.swarm import levy, movement
from dcrecon.view.widgets.levy_stepper import levy_stepper
from dcrecon.view.widgets.levy_walks import levy_walks
from dcrecon.view.widgets.mantegna import mantegna_widget
from dcrecon.view.widgets.stalled_swarm import stalled_swarm
from dcrecon.view.widgets.whole_pulls import whole_pulls
from widget_checks import LAB, LAPTOP, PHONE, page_problems, value

NET = dr.load_case("ieee33")
TOUR = 11  # its first picture, and ten presses
SLOPES = {"before": [92.6, 91.6, 91.1], "after": [88.8, 89.5, 90.2]}
EVERY_SWARM = """(root) => Array.from({ length: 26 }, (_, k) => {
  const input = root.querySelector(".dc-stepper input");
  input.value = k;
  input.dispatchEvent(new Event("input"));
  return [...root.querySelectorAll("[data-particle]")].map((dot) => Number(dot.dataset.particle));
})"""
EVERY_MOVE = """(root, [first, count]) => Array.from({ length: count }, (_, k) => {
  const input = root.querySelector(".dc-stepper input");
  input.value = first + k;
  input.dispatchEvent(new Event("input"));
  return [...root.querySelectorAll("[data-gate]")].map((arrow) => Number(arrow.dataset.gate));
})"""


pytestmark = pytest.mark.usefixtures("still")


def number(root, key):
    text = value(root, key).inner_text()
    return float(text.replace("−", "-").replace(",", "").rstrip("%") or 0)


def slider(root, name):
    return root.get_by_role("slider", name=name, exact=True)


def press(root, name):
    root.get_by_role("button", name=name, exact=True).click()


def story(root):
    return value(root, "note").first


def gates(root):
    return root.locator("[data-gate]").evaluate_all("(all) => all.map((g) => +g.dataset.gate)")


def branches(root, state):
    found = root.locator(f'[data-branch][data-state="{state}"]').all()
    return {int(branch.get_attribute("data-branch")) for branch in found}


def drawn(page):
    """Drawings follow their size a frame late."""
    page.evaluate(
        "async () => { for (const _ of '123') await new Promise(requestAnimationFrame); }"
    )


def drag(handle, target):
    """Drag a handle sideways until it is in line with the middle of the target."""
    ring = handle.locator(".dc-ring")
    drawn(handle.page)
    start, end = ring.bounding_box(), target.evaluate("(el) => el.getBoundingClientRect().toJSON()")
    y, mouse = start["y"] + start["height"] / 2, handle.page.mouse
    mouse.move(start["x"] + start["width"] / 2, y)
    mouse.down()
    mouse.move(end["x"] + end["width"] / 2, y, steps=3)
    mouse.up()


def test_the_flight_is_moving_on_the_first_screen_of_the_book(in_book, page):
    page.emulate_media(reduced_motion="no-preference")
    root = in_book("07-levy-flights", "levy_walks")
    expect(slider(root, "Steps")).not_to_have_value("0")
    expect(root).to_be_in_viewport(ratio=0.75)  # the cell of parameters is above it


def test_at_every_index_the_walk_is_the_librarys_and_is_never_a_dot(alone):
    indices = [0.5, 0.75, 1.5, 1.9]
    widget = levy_walks(indices)
    (root,) = alone(widget)
    for k, index in enumerate(indices):
        slider(root, "Lévy index λ").fill(str(k))
        steps = levy.draw_levy((500, 2), index, np.random.default_rng(0)).step
        median = widget.scenes[0]["data"]["walks"][k]["median"]
        assert number(root, "levy") == pytest.approx(np.hypot(*steps.T).max() / median, abs=0.6)
        plane, near = root.locator(".dc-map").all()[:2]
        for window in (plane, near):  # each has stops that the eye can tell apart
            assert len(np.unique(stops_in_view(window) // 5, axis=0)) >= 10
        slider(root, "Zoom in on A").press("Home")
        assert len(stops_in_view(plane)) == 501


def stops_in_view(window):
    drawn(window.page)
    path = window.locator('[data-mark="levy"]').get_attribute("d")
    stops = np.array([point.split(",") for point in path[1:].split("L")], dtype=float)
    box = window.bounding_box()
    return stops[((stops >= 0) & (stops <= [box["width"], box["height"]])).all(axis=1)]


def test_a_new_flight_is_another_heavy_tailed_one(alone):
    (root,) = alone(levy_walks([1.0], steps=200))
    slider(root, "Steps").fill("200")
    first = number(root, "levy")
    root.get_by_role("button", name="New flight").click()
    slider(root, "Steps").fill("200")
    assert first != number(root, "levy") > 5 * number(root, "gaussian") > 0


def test_the_step_explodes_as_v_is_dragged_to_zero(alone):
    (root,) = alone(mantegna_widget())
    assert number(root, "step") == 0.6
    drag(slider(root, "V"), root.locator('[data-key="bell"]').first)
    assert number(root, "step") > 20
    root.get_by_role("button", name="V = 0.125").click()
    slider(root, "U").press("Shift+ArrowLeft")
    slider(root, "Lévy index λ").press("Home")
    assert number(root, "step") == pytest.approx(levy.mantegna_step(0.1, 0.125, 0.5))
    root.get_by_role("button", name="V = 1", exact=True).click()
    for _ in range(2):
        slider(root, "V").press("Shift+ArrowLeft")  # to exactly zero
    assert number(root, "step") == pytest.approx(levy.mantegna_step(0.1, 0.001, 0.5))


def take_tour(root):
    """The gates' arrows at the start and after each of the tour's ten presses."""
    seen = [gates(root)]
    for _ in range(TOUR - 1):
        press(root, "Move: next")
        seen.append(gates(root))
    return seen


def by_the_library(step, place, v_max=4, boundary="clip"):
    """The jump, the velocity and the new place."""
    jump = movement.round_step(step)
    velocity = movement.hybrid_velocity(3, 0, 0, 0, jump, v_max)
    return jump, velocity, movement.discrete_position(place, velocity, 8, boundary == "wrap")


def test_the_tour_shows_each_fate_of_a_step_and_then_the_draws_turn_random(alone):
    (root,) = alone(levy_stepper(NET, [7]))
    expect(story(root)).to_contain_text("Chosen example 1 of 4")
    seen = take_tour(root)
    assert all(before != after for before, after in pairwise(seen))
    landed = [arrows for arrows in seen if len(arrows) == 4]
    fates = [[-2.4, -2, -2, -2], [0.4, 0, 0, 0], [6.75, 7, 4, 4], [3.2, 3, 3, 1]]
    np.testing.assert_allclose(landed, fates)
    assert seen[2] == landed[0] and branches(root, "open") == {9, 14, 37, 29}
    loss_kw = dr.power_flow(NET, [7, 9, 14, 37, 29]).loss_kw
    expect(value(root, "switch")).to_contain_text(f"position 8: line loss {loss_kw:.2f} kW")
    press(root, "Move: next")
    expect(story(root)).to_contain_text("Random step 1.")


@pytest.mark.parametrize(("boundary", "v_max"), [("clip", 4), ("wrap", 11)])
def test_every_gate_and_the_tally_agree_with_the_library(alone, boundary, v_max):
    options = {"levy_indices": [1.5, 0.6], "moves": 40, "v_max": v_max, "boundary": boundary}
    (root,) = alone(levy_stepper(NET, [7], **options))
    for index in (1.5, 0.6):
        steps = levy.draw_levy(40, index, np.random.default_rng(0)).step
        jump, velocity, place = by_the_library(steps, 5, v_max, boundary)
        rows = np.column_stack([steps, jump, velocity, place - 5])
        np.testing.assert_allclose(root.evaluate(EVERY_MOVE, [TOUR, 40]), rows, rtol=1e-7)
        piles = root.locator("[data-pile]").evaluate_all("(all) => all.map((g) => +g.dataset.pile)")
        assert piles == np.bincount(place, minlength=9)[1:].tolist()
        counted = {"zero": jump == 0, "moved": place != 5, "far": abs(place - 5) > 1}
        for key, chosen in counted.items():
            expect(value(root, key)).to_contain_text(f"{chosen.sum()} of 40")
        slider(root, "Lévy index λ").press("Home")


def test_the_tally_tends_to_the_chances_that_integration_gives(alone):
    def longer(length):
        def given(v):
            return 2 * norm.sf(length * v ** (2 / 3), scale=0.6966) * 2 * norm.pdf(v)

        return quad(given, 0, np.inf)[0]

    (root,) = alone(levy_stepper(NET, [7]))
    press(root, "Random steps")
    expect(value(root, "far")).to_contain_text("? in the long run")
    press(root, "Draw 50 more")
    for key, chance in {"zero": 1 - longer(0.5), "moved": longer(0.5), "far": longer(1.5)}.items():
        shown = re.search(r"(\d+) % in the long run", value(root, key).inner_text())
        assert int(shown[1]) == pytest.approx(100 * chance, abs=0.7)


def test_the_button_for_more_draws_says_how_many_are_left(alone):
    (root,) = alone(levy_stepper(NET, [7], moves=60))
    for name in ("Random steps", "Draw 50 more", "Draw 9 more"):
        press(root, name)
    expect(story(root)).to_contain_text("Random step 60.")
    expect(root.get_by_role("button", name="No more draws")).to_be_disabled()


def test_a_dragged_step_is_cut_by_each_gate_and_moves_the_switch(alone):
    (root,) = alone(levy_stepper(NET, [7]))
    slider(root, "U").press("End")
    drag(slider(root, "V"), root.locator('[data-key="bell"]').last)
    step, *cut = gates(root)
    assert step > 100 and cut == [round(step), 4, 3]
    assert branches(root, "open") == {9, 14, 37, 29}
    press(root, "Four examples")
    assert len(gates(root)) == 1 and branches(root, "open") == {9, 14, 37, 32}


def test_a_term_and_its_arrow_light_each_other(alone):
    (root,) = alone(levy_stepper(NET, [7]))
    slider(root, "Move").fill("2")
    term, arrow = (root.locator(f'{tag}[data-term="jump"]') for tag in ("span", "g"))
    expect(term).to_contain_text("−2")
    for point in (term.hover, arrow.locator("circle").hover, term.focus):
        story(root).hover()
        expect(root.locator(".dc-lit")).to_have_count(0)
        point()
        expect(root.locator(".dc-lit")).to_have_count(2)
        expect(root.locator('.dc-lit[data-term="jump"]')).to_have_count(2)


def your_turn(alone, page, **options):
    page.clock.set_fixed_time(0)  # which seeds the cases
    (root,) = alone(levy_stepper(NET, [7], moves=1, **options))
    press(root, "Your turn")
    return root


def worked(root, index=1.5, **rules):
    """The library's answer to the case as it is printed."""
    x, u, v = (float(value(root, name).inner_text()[4:].replace("−", "-")) for name in "xUV")
    step = levy.mantegna_step(u, v, index)
    return int(x), [round(step, 1), *by_the_library(step, int(x), **rules)]


def answer(root, answers):
    for box, text in zip(root.get_by_role("textbox").all(), answers, strict=True):
        box.fill(str(text))
    box.press("Enter")
    return root.locator(".dc-your-turn .dc-note").inner_text()


@pytest.mark.parametrize(
    ("index", "rules"), [(1.5, {}), (0.6, {"v_max": 2, "boundary": "wrap"})], ids=["clip", "wrap"]
)
def test_your_turn_takes_the_librarys_answers(alone, page, index, rules):
    root = your_turn(alone, page, levy_indices=[index], **rules)
    for streak in range(1, 10):
        assert gates(root) == []
        said = answer(root, worked(root, index, **rules)[1])
        assert said.startswith("Right") and ("Three in a row" in said) == (streak == 3)
        assert len(gates(root)) == 4
        expect(value(root, "streak")).to_contain_text(f"{streak} in a row")
        press(root, "New case")


def test_your_turn_names_the_slip_and_ends_the_streak(alone, page):
    root = your_turn(alone, page)
    assert "needs a number" in answer(root, ["", "one", 1, 1])
    assert "Right" in answer(root, [str(n).replace("-", "−") for n in worked(root)[1]])
    press(root, "New case")
    _, (step, jump, velocity, place) = worked(root)
    assert "sign from U" in answer(root, [-step, jump, velocity, place])
    assert "after the limit" in answer(root, [step, velocity, velocity, place])
    assert "left out the limit" in answer(root, [step, jump, jump, place])
    assert "Right" in answer(root, [step, jump, velocity, place])
    expect(value(root, "streak")).to_contain_text("0 in a row")
    press(root, "New case")
    x, (*right, _) = worked(root)
    assert "Stop at its end" in answer(root, [*right, x + right[2]])
    assert "You wrapped" in answer(root, [*right, (x + right[2] - 1) % 8 + 1])


@pytest.mark.parametrize("kick", ["None", "Gaussian", "Lévy"])
def test_the_stalled_swarm_flies_as_the_librarys_does_on_the_same_draws(alone, kick):
    widget = stalled_swarm(SLOPES)
    (root,) = alone(widget)
    data = widget.scenes[0]["data"]
    press(root, "1, after")
    press(root, kick)
    x = p = np.array(data["start"])
    v, flight = 0, []
    for t, (r1, r2) in enumerate(np.array(data["draws"])):
        loss = np.array(SLOPES["before" if t < 10 else "after"])
        g = p[loss[p - 1].argmin()]
        pulls = movement.discrete_pull(x, p, 2, r1), movement.discrete_pull(x, g, 2, r2)
        jump = 0 if t < 10 else np.array(data["jumps"][kick][t])
        v = movement.hybrid_velocity(3, v, *pulls, jump, 4)
        x = movement.discrete_position(x, v, 3, False)
        p = np.where(loss[x - 1] < loss[p - 1], x, p)
        flight.append(x.tolist())
    assert root.evaluate(EVERY_SWARM) == flight[9:]
    assert flight[9] == [3] * 20 and (flight[-1].count(1) > 10) == (kick != "None")
    press(root, "Lévy")  # once the flight is over, a choice begins it again
    expect(slider(root, "Iteration")).to_have_value("0")


def test_the_steppers_fit_every_screen(alone, page):
    alone(levy_walks(), levy_stepper(NET, [7]), stalled_swarm(SLOPES))
    assert page_problems(page, (LAPTOP, LAB, PHONE)) == []


def test_a_flight_that_was_never_seen_is_printed_whole_and_the_bars_keep_their_ink(alone, page):
    walks, pulls = alone(levy_walks([1.5]), whole_pulls())
    walks.evaluate(
        """(root) => addEventListener("beforeprint", () =>
          (root.dataset.printed = root.querySelector('[data-mark="levy"]').getAttribute("d")))"""
    )
    page.pdf()
    assert walks.get_attribute("data-printed").count("L") == 500
    expect(slider(walks, "Steps")).to_have_value("0")
    page.emulate_media(media="print")
    expect(value(pulls, "chance-4")).to_have_css("print-color-adjust", "exact")


def test_a_half_is_rounded_as_the_library_rounds_it(alone):
    (root,) = alone(levy_stepper(NET, [7], moves=1))
    for name, key in [("V", "End"), ("U", "End"), *4 * [("V", "Shift+ArrowLeft")]]:
        slider(root, name).press(key)
    for u in (3.5, 3, 2.5):
        slider(root, "U").press("Shift+ArrowLeft")
        assert gates(root)[:2] == [u, movement.round_step(u)]
    expect(story(root)).to_contain_text("A half rounds to the even number.")


def test_a_fault_without_a_switch_takes_out_its_zone(alone):
    (root,) = alone(levy_stepper(NET.with_branch(7, switchable=False), [7], moves=1))
    assert branches(root, "faulted") == {7} and branches(root, "open") >= {6, 8, 33}
    dark = root.locator('[data-bus][data-state="dark"]').all()
    assert [bus.get_attribute("data-bus") for bus in dark] == ["7", "8"]


def test_the_chances_of_landing_are_those_of_eqs_12_and_13(alone):
    (root,) = alone(whole_pulls())
    r = np.linspace(0, 0.99, 100)
    for x, p, g, v in [(2, 3, 5, 1), (6, 3, 5, 4), (3, 1, 8, -2), (8, 8, 8, 2)]:
        for name, place in {"Position x": x, "Personal best p": p, "Global best g": g}.items():
            drag(slider(root, name), root.locator(f'[data-place="{place}"]'))
        slider(root, "Old velocity v").fill(str(v))
        pulls = [np.unique(movement.discrete_pull(x, best, 2, r)) for best in (p, g)]
        speeds = [movement.hybrid_velocity(3, v, a, b, 0, 4) for a, b in product(*pulls)]
        places = movement.discrete_position(x, np.array(speeds), 8, False)
        chances = 100 * np.bincount(places, minlength=9)[1:] / len(places)
        shown = [number(root, f"chance-{place}") for place in range(1, 9)]
        assert shown == pytest.approx(chances, abs=0.51)
        expect(root.locator('[data-state="allowed"]')).to_have_count(len(set(places)))
    expect(value(root, "note")).to_contain_text("Stagnation")


def test_labels_stay_text_and_copies_stay_apart(alone, page):
    name = "</script><b>"
    ring = dr.Network(
        [dr.Bus("grid", is_source=True), dr.Bus(name, 90), dr.Bus("mill", 20)],
        [
            dr.Branch("a", "grid", name, 1),
            dr.Branch(name, name, "mill", 1),
            dr.Branch("c", "mill", "grid", 1, normally_open=True),
        ],
        base_kv=1,
    )
    widget = levy_stepper(ring, boundary="wrap", moves=30)
    first, second = alone(widget, widget)
    untouched = value(second, "switch").inner_text()
    assert name in second.locator("[data-branch]").evaluate_all(
        "(all) => all.map((branch) => branch.dataset.branch)"
    )
    slider(first, "Move").fill("2")
    expect(value(first, "switch")).not_to_have_text(untouched)
    expect(value(second, "switch")).to_have_text(untouched)
    expect(page.locator("b")).to_have_count(0)


@pytest.mark.parametrize("losses", [{}, {"a": [1]}, {"a": [1, 2], "b": [1]}, {"a": [1, np.nan]}])
def test_a_stalled_swarm_needs_a_loss_at_every_place(losses):
    with pytest.raises(dr.InputError, match="losses_kw"):
        stalled_swarm(losses)
