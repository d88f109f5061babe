import re
from itertools import pairwise

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import dcrecon as dr
from dcrecon.search.swarm.hpso import hpso
from dcrecon.view.widgets.particle import particle_stepper
from widget_checks import LAB, LAPTOP, PHONE, TALLEST_PX, value

NET = dr.load_case("ieee33")
CASES = ["just opened", "no guide", "both guide", "only g guides", "only p guides"]
TALLEST_ON_PHONE_PX = 780

# Presses Next many times in one visit to the page, and notes all that is drawn at each step.
WALK = """(root, [label, count]) => {
  const all = (selector, read) => [...root.querySelectorAll(selector)].map(read);
  const pages = [];
  while (pages.length < count) {
    const picture = root.querySelector(".dc-stage");
    const texts = all(".dc-lesson [data-value]",
      (el) => [el.dataset.value, el.textContent.replaceAll("−", "-")]);
    pages.push({
      ...Object.fromEntries(texts),
      phase: root.querySelector(".dc-lesson").dataset.phase,
      weights: all('[data-row="weight"]', (el) => el.textContent),
      states: all('[data-row="newX"]', (el) => el.dataset.state),
      slices: all(".dc-lesson [data-slice] rect", (el) => Number(el.getAttribute("width"))),
      slice: root.querySelector('.dc-lesson [data-slice][data-state="picked"]')?.dataset.slice,
      current: root.querySelector('[aria-current="true"]')?.dataset.group,
      drawnOpen: all('[data-branch]:not([data-state="closed"])', (el) => el.dataset.branch),
      dark: all('[data-bus][data-state="dark"]', (el) => el.dataset.bus),
      trails: all("[data-trail]", (el) => el.dataset.trail),
      swarm: all("[data-code]", (el) => el.dataset.code),
      picture: picture.innerText,
      heightPx: root.offsetHeight,
    });
    root.querySelector(`[aria-label="${label}: next"]`).click();
  }
  return pages;
}"""


pytestmark = pytest.mark.usefixtures("still")


def press(root, name):
    root.get_by_role("button", name=name, exact=True).click()


def walk(root, count, label="Step"):
    expect(value(root, "note").first).to_be_visible()
    return root.evaluate(WALK, [label, count])


def slider(root, name):
    return root.get_by_role("slider", name=name, exact=True)


def number(text):
    return float(text.strip("()").replace(",", ""))


def codes(swarm):
    return [" ".join(map(str, code)) for code in swarm.position]


def presses(step, i):
    """A guess takes two presses and a guided move six."""
    cases = step.movement.case[i]
    return 13 + (cases > 0).sum() + 2 * np.isin(cases, (1, 2)).sum() + 6 * (cases >= 3).sum()


def test_the_book_opens_on_the_update_that_it_does_by_hand(in_book):
    root = in_book("08-hpso", "particle")
    expect(value(root, "example")).to_have_text("A chosen example: particle 13, iteration 6")
    expect(root.get_by_label("Setting")).to_be_hidden()
    press(root, "Explore the whole run")
    for setting, best in [(2, "91.06 kW"), (3, "63.42 kW")]:
        root.get_by_label("Setting").select_option(index=setting)
        slider(root, "Iteration").fill("50")
        expect(value(root, "best")).to_have_text(best)


def test_the_first_lap_gives_one_term_at_a_press_and_then_the_whole_run(alone):
    (root,) = alone(particle_stepper(NET, [7], iterations=10))
    lap = walk(root, 36)
    expect(root.get_by_role("slider")).to_have_count(0)
    lap += walk(root, 1)
    assert all(a["picture"] != b["picture"] for a, b in pairwise(lap))
    eq10, eq19 = ["inertia", "personal", "social", "binaryV"], ["oldV", "pullP", "pullG", "jump"]
    for first, keys in [(2, eq10), (14, eq19)]:
        for k in range(4):
            assert [key for key in keys if key in lap[first + k]] == keys[: k + 1]
    assert [lap[5][key] for key in eq10] == ["-1.01", "0.50", "1.72", "1.21"]
    assert lap[16]["working"] == "rand(2 × (2 - 6))" and lap[18]["sum"] == "-6"
    assert (lap[19]["newX"], lap[19]["trails"]) == ("2", ["G9"])
    assert (lap[35]["oldBest"], lap[35]["pLoss"]) == ("104.30 kW", "96.69 kW")
    assert "was 104.30" in lap[35]["picture"]
    expect(slider(root, "Iteration")).to_have_value("7")
    press(root, "Score")
    press(root, "Next global best")
    expect(root.locator(".dc-lesson")).to_have_attribute("data-phase", "Start")
    press(root, "Score")
    expect(slider(root, "Particle")).to_have_value("18")
    expect(value(root, "xLoss")).to_have_text("88.80 kW")


def test_a_term_and_its_arrow_light_each_other(alone):
    (root,) = alone(particle_stepper(NET, [7], iterations=6))
    walk(root, 17)
    term = root.locator('.dc-above [data-term="pullG"]')
    arrow = root.locator('.dc-lesson svg [data-term="pullG"]')
    term.hover()
    expect(arrow).to_have_class("dc-lit")
    root.locator('.dc-lesson svg [data-term="jump"] text').hover()
    expect(root.locator('.dc-above [data-term="jump"]')).to_have_class(re.compile("dc-lit"))
    expect(arrow).to_have_class("dc-faded")


@pytest.mark.parametrize(
    ("viewport", "tallest_px"), [(LAPTOP, TALLEST_PX), (LAB, 700), (PHONE, TALLEST_ON_PHONE_PX)]
)
def test_every_step_fits_the_screen(alone, page, viewport, tallest_px):
    page.set_viewport_size(viewport)
    more = {"69 buses": {"network": dr.load_case("ieee69"), "faults": [14]}}
    (root,) = alone(particle_stepper(NET, [7], iterations=10, more=more))
    heights = []
    for setting in (1, 0):
        heights += [shown["heightPx"] for shown in walk(root, 80)]
        press(root, "Whole swarm")
        heights += [shown["heightPx"] for shown in walk(root, 3, "Iteration")]
        root.get_by_label("Setting").select_option(index=setting)
    assert max(heights) <= tallest_px


@pytest.mark.parametrize(
    ("case", "faults", "settings", "cases"),
    [
        ("ieee33", [7], {}, {1, 2, 3, 4, 5}),
        ("ieee69", [14], {"boundary": "wrap", "omega": 0.7, "levy_index": 0.3}, {1, 3}),
        ("civanlar16", [], {"c1": 0.5, "v_max": 2}, {1, 3}),
    ],
)
def test_every_number_drawn_is_the_librarys(alone, page, case, faults, settings, cases):
    page.set_viewport_size(LAB)
    net, i, settings = dr.load_case(case), 6, settings | {"iterations": 8}
    problem = dr.Problem(net, faults)
    steps = list(hpso(problem, np.random.default_rng(0), **settings))
    (root,) = alone(particle_stepper(net, faults, start=(1, i + 1), **settings))
    pages = walk(root, int(sum(presses(step, i) for step in steps[1:])))
    assert not any(shown["dark"] for shown in pages)
    seen, met = iter(pages), set()
    for before, step in pairwise(steps):
        old, new = before.swarm, step.swarm

        def opened(code):
            return sorted([*faults, *problem.coding.decode(code)])

        _, start = next(seen), next(seen)
        assert sorted(map(int, start["drawnOpen"])) == opened(old.position[i])
        check_velocity(seen, step.selection, i)
        check_roulette(seen, step.selection, i, len(faults))
        for d in step.selection.picked[i]:
            check_move(seen, old, step.movement, (i, d))
        met |= set(step.movement.case[i].tolist())
        feeder, personal, overall = next(seen), next(seen), next(seen)
        assert sorted(map(int, feeder["drawnOpen"])) == opened(new.position[i])
        for text, code in [
            (feeder["xLoss"], new.position[i]),
            (personal["oldBest"], old.personal_best[i]),
            (personal["pLoss"], new.personal_best[i]),
            (overall["oldBest"], old.global_best),
            (overall["gLoss"], new.global_best),
        ]:
            assert text == described(net, opened(code))
        assert ("its new p" in personal["note"]) == (new.personal_cost[i] < old.personal_cost[i])
        assert ("g stays" in overall["note"]) == (new.global_cost == old.global_cost)
    assert met >= cases


def described(net, opened):
    try:
        flow = dr.power_flow(net, opened)
    except dr.VoltageCollapseError:
        return "voltage collapse"
    return f"{flow.loss_kw:,.2f} kW" + (", outside limits" if flow.min_voltage_pu < 0.9 else "")


def check_velocity(seen, selection, i):
    *_, velocity, sigmoid, weights = (next(seen) for _ in range(6))
    at = i, int(velocity["current"][1:]) - 1
    for term in ("inertia", "personal", "social"):  # each is c = 2 times a draw to two decimals
        expected = getattr(selection.terms, term)[at]
        assert number(velocity[term]) == pytest.approx(expected, abs=0.0101)
    assert number(velocity["binaryV"]) == pytest.approx(selection.terms.velocity[at], abs=0.00501)
    assert number(sigmoid["sigmoid"]) == pytest.approx(selection.probability[at], abs=0.0051)
    shown = list(map(float, weights["weights"]))
    assert shown == pytest.approx(selection.probability[i], abs=0.0051)


def check_roulette(seen, selection, i, fault_count):
    assert len(next(seen)["drawnOpen"]) == fault_count
    weights = selection.probability[i]
    for pick, picked in enumerate(selection.picked[i]):
        shown, allowed = next(seen), selection.allowed[i, pick]
        assert len(shown["drawnOpen"]) == fault_count + pick
        assert shown["current"] == shown["slice"] == f"G{picked + 1}"
        draw = float(re.search(r"The draw is ([\d.]+)", shown["note"])[1])
        assert draw == pytest.approx(selection.draws[i, pick], abs=0.000501)
        assert number(shown["total"]) == pytest.approx(weights[allowed].sum(), abs=0.002)
        shares = allowed * weights / weights[allowed].sum()
        assert np.divide(shown["slices"], sum(shown["slices"])) == pytest.approx(shares, abs=0.002)
        stretch = [float(end) for end in shown["stretch"].split(" to ")]
        assert stretch == pytest.approx(np.cumsum([0, *shares])[picked : picked + 2], abs=0.002)
        states = np.where(allowed, "allowed", "plain")
        states[selection.picked[i, : pick + 1]] = "picked"
        assert shown["states"] == states.tolist()
    assert len(next(seen)["drawnOpen"]) == fault_count + len(selection.picked[i])


def check_move(seen, before, movement, at):
    case = movement.case[at]
    *terms, landing = (next(seen) for _ in range(6 if case >= 3 else 2))
    assert (landing["case"], int(landing["newX"])) == (CASES[case - 1], movement.position[at])
    assert bool(landing["trails"]) == (before.position[at] not in (0, movement.position[at]))
    if case < 3:
        assert f"{movement.r3[at]:.3f}" in landing["note"]
        return
    _, personal, social, levy, summed = terms
    arrays = {"oldV": before.velocity, "pullP": movement.personal, "pullG": movement.social}
    for key, array in (arrays | {"jump": movement.jump, "v": movement.velocity}).items():
        assert number(summed[key]) == array[at]
    for shown, pull in [(personal, movement.personal), (social, movement.social)]:
        assert int(shown["slice"].replace("−", "-")) == pull[at]
    u, v = map(float, re.match(r"(\S+) / \|(\S+)\|", levy["working"]).groups())
    assert (u, v) == pytest.approx((movement.levy.u[at], movement.levy.v[at]), abs=0.000501)


def test_the_whole_swarm_is_the_librarys_and_leads_back_to_a_particle(alone):
    steps = list(hpso(dr.Problem(NET, [7]), np.random.default_rng(0), iterations=6))
    (root,) = alone(particle_stepper(NET, [7], start=(1, 1), iterations=6))
    press(root, "Explore the whole run")
    press(root, "Whole swarm")
    for shown, step in zip(walk(root, 7, "Iteration"), steps, strict=True):
        swarm = step.swarm
        groups = ((swarm.position > 0) == (swarm.global_best > 0)).all(axis=1).sum()
        assert (shown["swarm"], shown["best"]) == (codes(swarm), f"{swarm.global_cost:.2f} kW")
        assert f"as the best: {groups} of 20" in shown["note"]
    expect(root.locator(".dc-feeder [data-key]")).to_have_count(20 * 4)
    root.locator("[data-code]").nth(12).click()
    press(root, "One particle")
    expect(root.locator(".dc-lesson")).to_have_attribute("data-phase", "Start")
    press(root, "Score")
    expect(value(root, "xLoss")).to_have_text(f"{swarm.cost[12]:.2f} kW")


def test_a_switch_glides_along_its_group(alone, page):
    (root,) = alone(particle_stepper(NET, [7], start=(6, 13), iterations=6))
    walk(root, 18)
    page.emulate_media(reduced_motion="no-preference")
    set_out = root.evaluate("""(root) => {
      const at = (k) => root.querySelector(`[data-switch="${k}"]`).getAttribute("transform");
      const before = at(31);
      root.querySelector('[aria-label="Step: next"]').click();
      return [before, at(16)];
    }""")
    assert set_out[0] == set_out[1]
    expect(root.locator('[data-switch="16"]')).not_to_have_attribute("transform", set_out[0])


def test_a_fault_with_no_switch_takes_out_its_zone(alone):
    (root,) = alone(particle_stepper(NET.with_branch(7, switchable=False), [7], iterations=1))
    for shown in walk(root, 20):
        assert {"6", "7", "8", "33"} <= set(shown["drawnOpen"]) and shown["dark"] == ["7", "8"]
    faulted = root.locator('[data-state="faulted"]')
    expect(faulted).to_have_attribute("data-branch", "7")
    press(root, "Feeder")
    expect(root).to_contain_text("400 kW is beyond reach")


def test_keyboard_steps_across_iterations_and_leaves_a_twin_alone(alone, page):
    widget = particle_stepper(NET, [7], start=(2, 3), iterations=3)
    first, second = alone(widget, widget)
    start = value(second, "xLoss").inner_text()
    first.get_by_label("Step: back").press("Enter")
    expect(slider(first, "Iteration")).to_have_value("1")
    costs = list(hpso(dr.Problem(NET, [7]), np.random.default_rng(0), iterations=1))[1].swarm.cost
    expect(value(first, "xLoss")).to_have_text(f"{costs[2]:.2f} kW")
    first.get_by_label("Particle", exact=True).press("ArrowRight")
    first.get_by_label("Particle", exact=True).press("ArrowRight")
    expect(first.locator(".dc-lesson")).to_have_attribute("data-phase", "Start")
    press(first, "Score")
    expect(value(first, "xLoss")).to_have_text(f"{costs[4]:.2f} kW")
    first.get_by_label("Show group G1").focus()
    page.keyboard.press("Tab")
    page.keyboard.press("Space")
    expect(first.locator('[aria-current="true"]')).to_have_attribute("data-group", "G2")
    expect(first.get_by_label("Show group G2")).to_be_focused()
    expect(value(second, "xLoss")).to_have_text(start)
    expect(second.get_by_role("slider")).to_have_count(0)


def test_next_is_disabled_at_the_end_of_the_run(alone):
    (root,) = alone(particle_stepper(NET, [7], iterations=1))
    expect(root.get_by_label("Step: back")).to_be_disabled()
    press(root, "Score")
    root.get_by_label("Step: next").click()
    expect(root.get_by_label("Step: next")).to_be_disabled()
    expect(root.get_by_label("Step: play")).to_be_disabled()


def test_labels_stay_text(alone):
    odd = "</script><b>"
    buses = [dr.Bus("grid", is_source=True), dr.Bus(odd, 50), dr.Bus("farm", 80)]
    ends = [("grid", odd), (odd, "farm"), ("farm", "grid")]
    net = dr.Network(buses, [dr.Branch(f"{odd}{k}", *pair, 1) for k, pair in enumerate(ends)], 1)
    (root,) = alone(particle_stepper(net, swarm_size=1, iterations=1))
    press(root, "Feeder")
    expect(root.locator("svg text", has_text=odd).first).to_be_attached()


@pytest.mark.parametrize(
    ("net", "faults", "text"),
    [
        (NET, [2], "outside limits|collapse"),
        (NET.scaled(30), [7], "voltage collapse"),
        (dr.load_case("mantovani136"), [], r"\d kW"),
    ],
)
def test_hard_cases_say_what_happened(alone, net, faults, text):
    (root,) = alone(particle_stepper(net, faults, iterations=2))
    press(root, "Score")
    expect(value(root, "gLoss")).to_have_text(re.compile(text))
    assert root.bounding_box()["height"] <= TALLEST_PX


def test_the_later_phases_are_accessible(alone, page):
    (root,) = alone(particle_stepper(NET, [7], iterations=1, swarm_size=4))
    for phase in ("Roulette", "Move", "Explore the whole run", "Whole swarm", "Your turn"):
        press(root, phase)
        assert not Axe().run(page, context=".dcrecon-widget").response["violations"]
