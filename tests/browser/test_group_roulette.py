"""Algorithm 1 in the page picks what the library picks, wherever the reader puts the pin."""

import numpy as np
import pytest
from playwright.sync_api import expect

import dcrecon as dr
from dcrecon.search.swarm.selection import adaptive_selection
from dcrecon.view.widgets.bundle import script
from dcrecon.view.widgets.group_roulette import group_roulette

NET = dr.load_case("ieee33")
PROBLEM = dr.Problem(NET, [7])
WEIGHTS, DRAWS = np.linspace(0.1, 0.9, 9), [0.1, 0.5, 0.05, 0.7]


pytestmark = pytest.mark.usefixtures("still")


def having(root, kind, *states):
    """The labels of the groups, branches or buses that are in any of these states."""
    parts = root.locator(",".join(f'[data-{kind}][data-state="{state}"]' for state in states))
    return parts.evaluate_all("(all, kind) => all.map((el) => el.dataset[kind])", kind)


def names(groups):
    return [f"G{d + 1}" for d in groups]


def go(root, step):
    root.get_by_role("slider", name="Pick").fill(str(step))


def library(draws):
    picked, allowed = adaptive_selection(PROBLEM.coding.loops, WEIGHTS[None], np.array([draws]))
    return picked[0], allowed[0]


def test_the_picks_are_the_librarys_on_a_large_feeder(page):
    loops, rng = dr.Problem(dr.load_case("zhang118")).coding.loops, np.random.default_rng(0)
    weights, draws = rng.random((20, loops.shape[1])), rng.random((20, len(loops)))
    ours = page.evaluate(
        f"""(given) => {{ {script("group_roulette")};
        const [loops, weights, draws] = given;
        return weights.map((row, i) => modules["group-picks"].picksOf(loops, row, draws[i])); }}""",
        [loops.tolist(), weights.tolist(), draws.tolist()],
    )
    picked, allowed = adaptive_selection(loops, weights, draws)
    assert [[pick["picked"] for pick in row] for row in ours] == picked.tolist()
    widths = [[pick["widths"] for pick in row] for row in ours]
    assert np.array_equal(widths, allowed * weights[:, None])


def test_dragging_the_pin_changes_this_pick_and_the_later_ones(alone, page):
    (root,) = alone(group_roulette(PROBLEM, WEIGHTS, DRAWS))
    pin = root.get_by_role("slider", name="Draw")
    pin.locator(".dc-ring").hover(force=True)
    page.mouse.down()
    root.locator('[data-slice="G8"] rect').hover(force=True)
    page.mouse.up()
    picked, allowed = library([float(pin.get_attribute("data-at")), *DRAWS[1:]])
    assert picked[0] == 7 != library(DRAWS)[0][0]
    for k, pick in enumerate(picked):
        assert having(root, "group", "picked") == having(root, "slice", "picked") == names([pick])
        assert having(root, "group", "picked", "allowed") == names(np.flatnonzero(allowed[k]))
        root.get_by_role("button", name="Pick: next").press("Enter")
    opened = [7, *map(int, having(root, "branch", "open"))]
    assert dr.evaluate(NET, [opened]).radial.all() and not having(root, "bus", "dark")


def test_a_click_picks_an_allowed_group_and_shows_what_another_would_darken(alone):
    (root,) = alone(group_roulette(PROBLEM, WEIGHTS, DRAWS))
    for k, group in enumerate(["G3", "G7", "G2"]):
        root.locator(f'[data-group="{group}"]').press("Enter")
        go(root, k + 1)
    assert having(root, "group", "ruled out") == ["G1", "G6", "G9"]
    root.locator('[data-group="G6"]').click()
    dark = dr.power_flow(NET, [7, *map(int, having(root, "branch", "open"))]).dark_buses
    assert dark and having(root, "bus", "dark") == list(map(str, dark))
    expect(root.locator('[data-value="note"]')).to_contain_text(f"de-energise {len(dark)} buses")
    root.get_by_role("button", name="New draws").click()
    assert having(root, "branch", "open") == having(root, "bus", "dark") == []


def test_a_fault_and_a_tie_without_switches_stay_open(alone):
    problem = dr.Problem(
        NET.with_branch(7, switchable=False).with_branch(37, switchable=False), [7]
    )
    loops, groups = problem.coding.loops.shape
    (root,) = alone(group_roulette(problem, [1] * groups, [0.5] * loops))
    assert having(root, "branch", "faulted") == ["7"]
    assert having(root, "branch", "open") == ["6", "8", "33", "37"]
    go(root, loops)
    assert having(root, "bus", "dark") == ["7", "8"]


@pytest.mark.parametrize(
    ("problem", "weights", "draws", "words"),
    [
        (PROBLEM, WEIGHTS[1:], DRAWS, "9 weights"),
        (PROBLEM, 0 * WEIGHTS, DRAWS, "9 weights above 0"),
        (PROBLEM, WEIGHTS, [0, 0, 0, 1], "4 draws"),
        (dr.Problem(NET, NET.normally_open), [], [], "no loop"),
    ],
)
def test_bad_input_is_named(problem, weights, draws, words):
    with pytest.raises(dr.InputError, match=words):
        group_roulette(problem, weights, draws)
