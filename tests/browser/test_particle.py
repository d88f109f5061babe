import re

import networkx as nx
import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import dcrecon as dr
from dcrecon.search.swarm.hpso import hpso
from dcrecon.view.widgets.particle import live_particle_stepper, particle_stepper

NET = dr.load_case("ieee33")

# Presses Next many times in one visit to the page, and notes all that is drawn at each step.
WALK = """(root, count) => Array.from({ length: count }, () => {
  const texts = (scope, name) => Object.fromEntries([...scope.querySelectorAll(`[data-${name}]`)]
    .map((el) => [el.dataset[name], el.textContent.replaceAll("−", "-")]));
  const seen = {
    ...texts(root, "value"),
    working: texts(root, "working"),
    groups: [...root.querySelectorAll("[data-group]")].map((row) => texts(row, "value")),
    current: root.querySelector('[aria-current="true"]')?.dataset.group,
    drawnOpen: [...root.querySelectorAll('[data-branch]:not([data-state="closed"])')]
      .map((el) => el.dataset.branch),
    swarm: [...root.querySelectorAll("[data-code]")].map((el) => el.dataset.code),
  };
  root.querySelector('[aria-label="Step: next"]').click();
  return seen;
})"""


def value(root, key):
    return root.locator(f'[data-value="{key}"]')


def press(root, name):
    root.get_by_role("button", name=name, exact=True).click()


def walk(root, count):
    expect(value(root, "best")).to_be_visible()
    return root.evaluate(WALK, count)


def near(number):
    return pytest.approx(number, abs=0.00501)


def codes(swarm):
    return [" ".join(map(str, code)) for code in swarm.position]


def test_the_update_that_the_chapter_does_by_hand(in_book):
    root = in_book("08-hpso", "particle")
    expect(value(root, "binaryV")).to_have_text("+1.21")
    press(root, "Step: next")
    expect(value(root, "sigmoid")).to_have_text("0.77")
    press(root, "Step: next")
    expect(value(root, "draw")).to_have_text("0.759")
    press(root, "Move")
    expect(value(root, "line19")).to_have_text("5")
    expect(root.locator('[data-working="newX"]')).to_have_text("7 + 4 = 11, clipped to 1…7")
    press(root, "Show group G9")
    expect(root.locator('[data-working="pullG"]')).to_have_text("rand(2 × (2 − 6))")
    expect(root.locator('[data-working="v"]')).to_have_text("−6, held to ±4")
    expect(value(root, "branch")).to_have_text("16")
    press(root, "Score")
    expect(value(root, "loss")).to_have_text("96.69 kW")
    expect(value(root, "personalBestNews")).to_have_text("new")
    press(root, "Next global best")
    press(root, "Next global best")
    expect(root.get_by_label("Particle", exact=True)).to_have_value("18")
    expect(value(root, "loss")).to_have_text("88.80 kW")
    for setting, best in [(1, "91.06 kW"), (3, "63.42 kW")]:
        root.get_by_label("Setting").select_option(index=setting)
        root.get_by_label("Iteration", exact=True).fill("50")
        expect(value(root, "best")).to_have_text(best)


def test_it_is_alive_from_a_server_too(page, served):
    page.goto(f"{served}/book/08-hpso.html")
    root = page.locator('[data-widget="particle"]')
    press(root, "Score")
    expect(value(root, "loss")).to_have_text("96.69 kW")


@pytest.mark.parametrize(
    ("case", "faults", "settings", "lines"),
    [
        ("ieee33", [7], {}, {1, 2, 3, 4, 5}),
        ("ieee69", [14], {"boundary": "wrap", "omega": 0.7, "levy_index": 0.3}, {1, 3}),
        ("civanlar16", [], {"c1": 0.5, "v_max": 2}, {1, 3}),
    ],
)
def test_every_number_drawn_is_the_librarys(alone, case, faults, settings, lines):
    net, i, settings = dr.load_case(case), 6, settings | {"iterations": 8}
    problem = dr.Problem(net, faults)
    steps = list(hpso(problem, np.random.default_rng(0), **settings))
    loops = len(problem.coding.loops)
    (root,) = alone(particle_stepper(net, faults, start=(1, i + 1), **settings))
    seen, met = iter(walk(root, 8 * (4 + 2 * loops))), set()
    for before, step in zip(steps, steps[1:], strict=False):
        check_selection(seen, step.selection, i, problem.coding)
        met |= check_movement(seen, before.swarm, step.movement, i)
        feeder, score, swarm = next(seen), next(seen), step.swarm
        opened = [*faults, *problem.coding.decode(swarm.position[i])]
        assert sorted(map(int, feeder["drawnOpen"])) == sorted(opened)
        assert (feeder["swarm"], score["swarm"]) == (codes(before.swarm), codes(swarm))
        for key, code in [
            ("loss", swarm.position[i]),
            ("personalBest", swarm.personal_best[i]),
            ("globalBest", swarm.global_best),
        ]:
            assert score[key] == described(net, [*faults, *problem.coding.decode(code)])
        improved = swarm.personal_cost[i] < before.swarm.personal_cost[i]
        assert score["personalBestNews"] == ("new" if improved else "unchanged")
        same = swarm.global_cost == before.swarm.global_cost
        assert (score["globalBestNews"] == "unchanged") == same
    assert met >= lines


def described(net, opened):
    try:
        flow = dr.power_flow(net, opened)
    except dr.VoltageCollapseError:
        return "voltage collapse"
    return f"{flow.loss_kw:,.2f} kW" + (", outside limits" if flow.min_voltage_pu < 0.9 else "")


def check_selection(seen, selection, i, coding):
    velocity, sigmoid, weights = next(seen), next(seen), selection.probability[i]
    focus = int(velocity["current"][1:]) - 1
    for term in ("inertia", "personal", "social"):
        assert float(velocity[term]) == near(getattr(selection.terms, term)[i, focus])
    assert [float(g["velocity"]) for g in velocity["groups"]] == near(selection.terms.velocity[i])
    assert [float(g["weight"]) for g in sigmoid["groups"]] == pytest.approx(weights, abs=0.0051)
    for pick, picked in enumerate(selection.picked[i]):
        shown, allowed = next(seen), selection.allowed[i, pick]
        earlier = selection.picked[i, :pick].tolist()
        assert shown["current"] == f"G{picked + 1}"
        assert float(shown["draw"]) == pytest.approx(selection.draws[i, pick], abs=0.00051)
        for d, row in enumerate(shown["groups"]):
            if allowed[d]:
                share = 100 * weights[d] / weights[allowed].sum()
                assert float(row["share"].removesuffix(" %")) == pytest.approx(share, abs=0.2)
            elif d in earlier:
                assert row["why"].endswith(f"pick {earlier.index(d) + 1}")
            else:
                named = set(map(int, re.findall(r"\d+", row["why"])))
                assert named in islands(coding, [*earlier, d])


def islands(coding, opened):
    graph = nx.Graph(g.junctions for d, g in enumerate(coding.groups) if d not in opened)
    graph.add_nodes_from(coding.junctions)
    assert nx.number_connected_components(graph) == 2
    return list(nx.connected_components(graph))


def check_movement(seen, before, movement, i):
    for d in np.flatnonzero(movement.case[i]):
        shown, line = next(seen), movement.case[i, d]
        expected = {"line19": line, "line20": min(line, 3), "oldV": before.velocity[i, d]}
        expected |= {"v": movement.velocity[i, d], "newX": movement.position[i, d]}
        if line >= 3:
            expected |= {"pullP": movement.personal[i, d], "pullG": movement.social[i, d]}
            expected["jump"] = movement.jump[i, d]
            step = shown["working"]["jump"].removeprefix("round(")[:-1].replace(",", "")
            assert float(step) == near(movement.levy.step[i, d])
        assert {key: int(shown[key].replace(",", "")) for key in expected} == expected
    return set(movement.case[i].tolist())


def test_keyboard_steps_across_iterations_and_leaves_a_twin_alone(alone, page):
    widget = particle_stepper(NET, [7], start=(2, 3), iterations=3)
    first, second = alone(widget, widget)
    start = value(second, "binaryV").inner_text()
    first.get_by_label("Step: back").press("Enter")
    expect(first.get_by_label("Iteration", exact=True)).to_have_value("1")
    costs = list(hpso(dr.Problem(NET, [7]), np.random.default_rng(0), iterations=1))[1].swarm.cost
    expect(value(first, "loss")).to_have_text(f"{costs[2]:.2f} kW")
    first.get_by_label("Particle", exact=True).press("ArrowRight")
    first.get_by_label("Particle", exact=True).press("ArrowRight")
    expect(value(first, "loss")).to_have_text(f"{costs[4]:.2f} kW")
    first.get_by_label("Show group G1").focus()
    page.keyboard.press("Tab")
    page.keyboard.press("Space")
    expect(first.locator('[aria-current="true"]')).to_have_attribute("data-group", "G2")
    expect(first.get_by_label("Show group G2")).to_be_focused()
    expect(value(second, "binaryV")).to_have_text(start)
    expect(second.get_by_label("Iteration", exact=True)).to_have_value("2")


def test_labels_stay_text(alone):
    odd = "</script><b>"
    buses = [dr.Bus("grid", is_source=True), dr.Bus(odd, 50), dr.Bus("farm", 80)]
    ends = [("grid", odd), (odd, "farm"), ("farm", "grid")]
    net = dr.Network(buses, [dr.Branch(f"{odd}{k}", *pair, 1) for k, pair in enumerate(ends)], 1)
    (root,) = alone(particle_stepper(net, swarm_size=1, iterations=1))
    assert walk(root, 6)[3]["branch"].startswith(odd)
    expect(root.locator("svg text").get_by_text(odd, exact=True)).to_have_count(1)


@pytest.mark.parametrize(
    ("net", "faults", "key", "text"),
    [
        (NET, [2], "globalBest", "outside limits|collapse"),
        (NET.scaled(30), [7], "globalBest", "voltage collapse"),
        (NET, [17, 36], "lowest", "90 kW is beyond reach"),
        (dr.load_case("mantovani136"), [], "globalBest", r"\d kW"),
    ],
)
def test_hard_cases_say_what_happened(alone, net, faults, key, text):
    (root,) = alone(particle_stepper(net, faults, iterations=2))
    press(root, "Score")
    expect(value(root, key)).to_have_text(re.compile(text))


@pytest.mark.parametrize(("theme", "width"), [("light", 390), ("dark", 800)])
def test_every_phase_fits_and_is_accessible(alone, page, theme, width):
    page.set_viewport_size({"width": width, "height": 800})
    (root,) = alone(particle_stepper(dr.load_case("ieee69"), [14], iterations=3, swarm_size=8))
    page.evaluate("(theme) => (document.documentElement.dataset.theme = theme)", theme)
    for phase in ("Velocity", "Sigmoid", "Roulette", "Move", "Feeder", "Score"):
        press(root, phase)
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        if phase in ("Velocity", "Move", "Score"):
            assert not Axe().run(page, context=".dcrecon-widget").response["violations"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"faults": [1]}, "no loop"),
        ({"faults": [99]}, "99"),
        ({"start": (51, 1)}, "iteration from 1 to 50"),
        ({"start": (1, 0)}, "particle from 1 to 20"),
        ({"start": 3}, "start must be"),
        ({"seed": -1}, "seed"),
        ({"swarmsize": 3}, "swarm_size"),
        ({"scouts": True}, "scouts"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(dr.InputError, match=message):
        particle_stepper(NET, **arguments)


def test_each_kernel_control_reruns_the_library():
    live, chosen = live_particle_stepper(NET, [7]), {"faults": [7]}
    changes = {"swarm_size": 4, "seed": 3, "faults": (22,), "omega": 0.5, "c1": 1.0, "c2": 3.0}
    for name, new in (changes | {"levy_index": 0.8}).items():
        before = live.widget.scenes
        live.controls[name].value = chosen[name] = new
        assert before != live.widget.scenes == particle_stepper(NET, **chosen).scenes
    live.controls["faults"].value = (1,)
    assert "no loop" in live.message.value
