import numpy as np
import pytest
from playwright.sync_api import expect

import dcrecon as dr
from dcrecon.errors import InputError
from dcrecon.search.local.exchange import exchange
from dcrecon.search.methods import find_method
from dcrecon.search.rivals import ga
from dcrecon.search.rivals.loops import LoopCoding
from dcrecon.view.widgets.rival_moves import rival_moves
from dcrecon.view.widgets.rival_moves.stories import SHORT
from widget_checks import value

NET = dr.load_case("ieee33")
PROBLEM = dr.Problem(NET, [7, 9, 14])
CODING = LoopCoding(PROBLEM)
SEEDS = pytest.mark.parametrize("seed", range(3))


def story(name, seed):
    return rival_moves(PROBLEM, seed).scenes[0]["data"]["stories"][name]


def real_run(method, seed):
    """The populations and the batches scored, from the library alone."""
    problem = PROBLEM.fresh()
    steps = list(find_method(method)(problem, np.random.default_rng(seed), **SHORT))
    return steps, [batch.open_sets for batch in problem.history]


def opened(points):
    return CODING.open_indices(np.array(points))


@SEEDS
def test_a_particles_arrows_add_up_to_its_real_move(seed):
    frames, (steps, _) = story("PSO", seed), real_run("pso", seed)
    for pulls, moved, step in zip(frames[1::2], frames[2::2], steps[1:], strict=True):
        start, end = np.array(pulls["arrows"][0][0]), np.array(pulls["arrows"][-1][1])
        assert np.allclose(CODING.clip(start + np.clip(end - start, -4, 4)), moved["circled"])
        assert np.allclose(moved["x"], step.position)


@SEEDS
def test_the_eggs_are_those_that_the_cuckoos_scored(seed):
    frames, (steps, batches) = story("Cuckoo", seed), real_run("cuckoo", seed)
    assert np.array_equal([opened(frame["tried"]) for frame in frames[1::3]], batches[1::2])
    for kept, rebuilt, step in zip(frames[2::3], frames[3::3], steps[1:], strict=True):
        assert np.allclose(rebuilt["x"], step.position)
        assert (~np.isclose(kept["x"], step.position).all(axis=1)).sum() <= 2


@SEEDS
def test_the_children_are_those_that_the_genetic_algorithm_bred(seed, monkeypatch):
    frames, (_, batches) = story("GA", seed), real_run("ga", seed)
    assert np.array_equal([opened(frame["tried"]) for frame in frames[2::3]], batches[1:])
    mutate, crossed = ga.exchange_mutation, []
    monkeypatch.setattr(
        ga, "exchange_mutation", lambda x, *rest: crossed.append(x) or mutate(x, *rest)
    )
    real_run("ga", seed)
    assert np.array_equal([frame["tried"] for frame in frames[1::3]], crossed)


@SEEDS
def test_the_antennae_are_those_that_the_beetles_scored(seed):
    frames, (_, batches) = story("Beetles", seed), real_run("bas", seed)
    tips = np.hstack([batches[1::3], batches[2::3]])
    assert np.array_equal([opened(frame["tried"]) for frame in frames[1::3]], tips)
    assert np.array_equal([opened(frame["x"]) for frame in frames[2::3]], batches[3::3])


@SEEDS
def test_branch_exchange_takes_its_real_path(seed):
    path = exchange(PROBLEM.fresh(), np.random.default_rng(seed), start="random")
    drawn = dict.fromkeys(frozenset(opened(frame["x"])[0]) for frame in story("Exchange", seed))
    assert list(drawn) == [frozenset(step.open_indices) for step in path]


def test_only_two_loops_make_a_map():
    with pytest.raises(InputError, match="two loops, not 4"):
        rival_moves(dr.Problem(NET, [7]))


def test_stepping_draws_the_run_and_another_method_starts_afresh(alone, page):
    page.emulate_media(reduced_motion="reduce")
    (root,) = alone(rival_moves(PROBLEM))
    root.get_by_role("button", name="next").press("Enter")
    expect(value(root, "note")).to_contain_text("the social term (to g)")
    root.get_by_role("button", name="Cuckoo").press("Enter")
    expect(root.get_by_role("slider", name="Iteration")).to_have_value("0")
    root.get_by_role("button", name="next").press("Enter")
    frame = story("Cuckoo", 0)[1]
    marks = root.locator('[data-key^="x "], [data-key^="tried "]')
    pixels = marks.evaluate_all("all => all.map(one => one.getCTM()).map(m => [m.e, m.f])")
    for drawn, places in zip(
        np.array(pixels).T, np.array(frame["tried"] + frame["x"]).T, strict=True
    ):
        assert np.allclose(np.polyval(np.polyfit(drawn, places, 1), drawn), places, atol=0.01)


def test_the_circle_follows_mouse_and_keys_and_reads_the_librarys_loss(alone, page):
    page.emulate_media(reduced_motion="reduce")
    (root,) = alone(rival_moves(PROBLEM))
    circle = root.get_by_role("slider", name="The circled position")
    circle.hover()
    page.mouse.down()
    page.mouse.move(0, 700, steps=3)
    page.mouse.up()
    expect(circle).to_have_attribute("data-at", "1,1")
    expect(value(root, "loss")).to_have_text("not radial")
    for key in ("Shift+ArrowRight", "ArrowUp"):
        circle.press(key)
    first, second = CODING.loops[0][10], CODING.loops[1][1]
    expect(value(root, "opens")).to_have_text(f"{first} and {second}")
    loss_kw = dr.power_flow(NET, [7, 9, 14, first, second]).loss_kw
    expect(value(root, "loss")).to_have_text(f"{loss_kw:.2f} kW")


def test_a_fault_without_a_switch_holds_its_zone_open(alone):
    (root,) = alone(rival_moves(dr.Problem(NET.with_branch(7, switchable=False), [7, 14])))
    expect(root.locator('[data-state="faulted"]')).to_have_count(2)
    for label in (6, 8, 33):
        expect(root.locator(f'[data-branch="{label}"]')).to_have_attribute("data-state", "open")
