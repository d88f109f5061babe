from playwright.sync_api import expect

import dcrecon as dr
from dcrecon.studies.statistics import evaluations_to_reach
from dcrecon.studies.trials import run_trials
from dcrecon.view.widgets.race import race
from oracles import awkward_feeder

PROBLEM = dr.Problem(dr.load_case("ieee33"), [7])
EDGES = """async (runner) => {
  const edges = new Set();
  while (edges.size < 8) {
    await new Promise(requestAnimationFrame);
    edges.add(parseFloat(runner.getAttribute("x1")));
  }
  return [...edges];
}"""


def lane(root, number, key):
    return root.locator(f'[data-lane="{number}"] [data-value="{key}"]')


def story(root):
    return root.locator('[data-value="note"]')


def finish(root):
    root.get_by_role("slider", name="Evaluations").press("End")


def test_the_race_in_the_book_draws_the_runners_numbers(in_book, page):
    page.emulate_media(reduced_motion="reduce")
    runs = run_trials(PROBLEM, ["hpso", "pso"], seeds=2).set_index(["method", "seed"])
    root = in_book("10-rivals", "race")
    expect(lane(root, 0, "loss")).to_have_text(f"{runs.curve['hpso', 0][19]:.2f}")
    root.get_by_role("button", name="next").press("Enter")
    expect(lane(root, 1, "loss")).to_have_text(f"{runs.curve['pso', 0][39]:.2f}")
    finish(root)
    arrived = evaluations_to_reach(runs, 88.8001)
    expect(lane(root, 0, "arrived")).to_have_text(f"{arrived['hpso', 0]:.0f}")
    root.get_by_label("Seed").select_option("1")
    root.get_by_role("button", name="Follow PSO").press("Enter")
    stuck = runs.loc["pso", 1]
    expect(lane(root, 1, "arrived")).to_have_text("–")
    expect(story(root)).to_contain_text(f"{stuck.repeated} repeated and {stuck.non_radial} not")
    drawn = root.locator('[data-branch]:not([data-state="closed"])')
    labels = drawn.evaluate_all("all => all.map(one => Number(one.dataset.branch))")
    assert tuple(labels) == stuck.open_branches
    root.get_by_label("Setting").select_option("69-bus, fault 14")
    finish(root)
    expect(lane(root, 6, "loss")).to_have_text("63.42")


def test_the_ablation_race_in_the_book(in_book):
    root = in_book("11-what-each-part-buys", "race")
    finish(root)
    run = run_trials(PROBLEM, ["ibpso"], seeds=1).iloc[0]
    expect(lane(root, 2, "loss")).to_have_text(f"{run.loss_kw:.2f}")


def test_play_unrolls_the_tape_between_steps_and_hides_the_finish_until_then(alone):
    (root,) = alone(race(PROBLEM, ["hpso"], 1))
    star = root.locator('[data-lane="0"] svg svg')
    expect(star).to_have_attribute("visibility", "hidden")
    root.get_by_role("button", name="play").click()
    edges = root.locator('[data-lane="0"] line').evaluate(EDGES)
    assert edges == sorted(edges)
    assert any(0.1 < edge * 51 / 100 % 1 < 0.9 for edge in edges)  # a step is 1/51 of the tape
    finish(root)
    expect(star).not_to_have_attribute("visibility", "hidden")


def test_a_fault_without_a_switch_holds_its_zone_open(alone):
    problem = dr.Problem(PROBLEM.network.with_branch(7, switchable=False), [7])
    (root,) = alone(race(problem, ["exchange"], 1, budget=40))
    expect(root.locator('[data-state="faulted"]')).to_have_attribute("data-branch", "7")
    for label in (6, 8, 33):
        expect(root.locator(f'[data-branch="{label}"]')).to_have_attribute("data-state", "open")
    expect(root.locator('[data-bus][data-state="dark"]')).to_have_count(2)


def test_copies_stay_apart_and_names_stay_text(alone, page):
    page.set_viewport_size({"width": 390, "height": 800})
    name = "</script><b>"
    first, second = alone(*(race(PROBLEM, {name: "exchange"}, 1) for _ in range(2)))
    finish(first)
    expect(story(first)).to_contain_text(f"1 of 1 have reached the optimum, 88.80 kW. {name} has")
    expect(story(first)).to_contain_text("It has stopped.")
    expect(story(second)).to_contain_text("0 of 1")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_any_network(alone):
    hopeless = dr.Problem(PROBLEM.network, [2])
    large = dr.Problem(dr.load_case("zhang118"))
    problems = (hopeless, large, dr.Problem(awkward_feeder(1)))
    roots = alone(*(race(problem, ["hpso", "ga"], 1, budget=45) for problem in problems))
    told = ("No configuration found is within limits", "the best loss of these runs", "2 of 2")
    for root, words in zip(roots, told, strict=True):
        finish(root)
        expect(story(root)).to_contain_text(words)
