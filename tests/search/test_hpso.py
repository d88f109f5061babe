import inspect
import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from scipy import stats

import dcrecon as dr
from dcrecon.search.methods import search
from dcrecon.search.problem import cost
from dcrecon.search.swarm import levy, movement, selection
from dcrecon.search.swarm.hpso import hpso, two_stage_swarm
from dcrecon.search.swarm.ibpso import move_plainly
from dcrecon.search.swarm.state import Settings, Swarm
from oracles import feeders, quick, radial_open_sets

NET = dr.load_case("ieee33")


@pytest.mark.parametrize(
    ("case", "fault", "best_kw", "count"),
    [("ieee33", 7, 88.8001, 180), ("ieee69", 14, 63.4225, 199)],
)
def test_table_1_settings_reach_the_optimum_as_often_as_in_every_release(
    case, fault, best_kw, count
):
    problem, successes = dr.Problem(dr.load_case(case), [fault]), 0
    for seed in range(200):
        search(run := problem.fresh(), "hpso", seed)
        assert run.evaluations == 1020
        successes += abs(run.best_cost - best_kw) < 1e-3
    assert successes == count


@quick
@given(feeders)
def test_every_particle_is_radial(net):
    problem = dr.Problem(net, net.branch_labels[:1])
    radial = set(radial_open_sets(net, problem.faults))
    for step in hpso(problem, np.random.default_rng(0), swarm_size=5, iterations=6):
        for row in problem.coding.open_indices(step.swarm.position):
            assert frozenset(problem.open_branches(row)) in radial


@quick
@given(feeders)
def test_a_seed_fixes_the_run_whatever_the_global_random_state(net):
    runs = []
    for state in (1, 2):
        random.seed(state)
        np.random.seed(state)  # noqa: NPY002 - the state that must not matter
        search(problem := dr.Problem(net), "hpso", 5, iterations=5)
        runs.append([batch.open_sets.tolist() for batch in problem.history])
    assert runs[0] == runs[1]


@pytest.mark.parametrize(
    "given",
    [
        {},
        {"omega": 0.7, "c1": 1, "c2": 3, "v_max": 3, "levy_index": 0.8, "levy_scale": 2.5},
        {"boundary": "wrap", "levy_scale": 0},
    ],
)
def test_the_records_hold_all_it_takes_to_redo_each_update_by_hand(given):
    problem, s = dr.Problem(NET, [7]), Settings(**given)
    steps = list(hpso(problem, np.random.default_rng(3), **given))
    lengths = problem.coding.lengths
    assert problem.best_open_branches == dr.reconfigure(NET, [7], rng=3, **given).open_branches

    def r_and(n, r):
        choices = range(int(abs(n)) + 1)
        return np.sign(n) * choices[int(r * len(choices))]

    seen = set()
    for before, step in zip(steps[:12], steps[1:], strict=False):
        old, terms, move = before.swarm, step.selection.terms, step.movement
        for at in np.ndindex(old.position.shape):
            x, p, g = int(old.position[at]), int(old.personal_best[at]), int(old.global_best[at[1]])
            cognitive = s.c1 * terms.r1[at] * ((p > 0) - (x > 0))
            social = s.c2 * terms.r2[at] * ((g > 0) - (x > 0))
            inertia = s.omega * old.binary_velocity[at]
            binary = np.clip(inertia + cognitive + social, -s.v_max, s.v_max)
            assert step.swarm.binary_velocity[at] == pytest.approx(binary)
            v, length = old.velocity[at], lengths[at[1]]
            if at[1] not in step.selection.picked[at[0]]:
                new_x = 0
            elif x == 0 or p == g == 0:
                new_x = 1 + int(move.r3[at] * length)
            else:
                v += r_and(s.c1 * (p - x) if p else s.v_max, move.r1[at])
                v += r_and(s.c2 * (g - x) if g else s.v_max, move.r2[at])
                levy_step = move.levy.u[at] / abs(move.levy.v[at]) ** (1 / s.levy_index)
                v = np.clip(v + round(s.levy_scale * levy_step), -s.v_max, s.v_max)
                new_x = np.clip(x + v, 1, length)
                if s.boundary == "wrap":
                    new_x = np.roll(range(1, length + 1), -v)[x - 1]
            assert (step.swarm.position[at], step.swarm.velocity[at]) == (new_x, v)
            seen.add(int(move.case[at]))
    assert seen == {0, 1, 2, 3, 4, 5}
    assert steps[-1].swarm.global_cost == min(step.swarm.cost.min() for step in steps)


@pytest.mark.parametrize(
    ("xpg", "case"),
    [((0, 2, 3), 1), ((1, 0, 0), 2), ((1, 2, 3), 3), ((1, 0, 3), 4), ((1, 2, 0), 5)],
)
def test_the_five_lines_of_eq_19(xpg, case):
    assert movement.velocity_case(*xpg) == case


def test_eq_10_and_the_ends_of_a_group_by_hand():
    terms = selection.binary_velocity(1.0, 0, 1, 1, 0.25, 0.75, Settings(omega=0.5))
    assert (terms.inertia, terms.personal, terms.social, terms.velocity) == (0.5, 0.5, 1.5, 2.5)
    assert selection.sigmoid(np.log(3)) == pytest.approx(0.75)
    assert movement.discrete_position(4, np.array([-5, 1, 3]), 5, False).tolist() == [1, 5, 5]
    assert movement.discrete_position(4, np.array([-5, 1, 3]), 5, True).tolist() == [4, 5, 2]


def test_the_roulette_gives_each_allowed_slot_its_share():
    weights, allowed = np.array([1.0, 5.0, 3.0]), np.array([True, False, True])
    slots = [selection.roulette(weights, allowed, r) for r in np.arange(0.005, 1, 0.01)]
    assert np.bincount(slots).tolist() == [25, 0, 75]


def test_a_draw_on_a_border_picks_the_later_slot_and_never_one_of_no_width():
    weights, allowed = np.array([0.0, 1.0, 3.0]), np.array([True, True, True])
    assert [selection.roulette(weights, allowed, r) for r in (0.0, 0.25)] == [1, 2]


@pytest.mark.parametrize("index", [1.0, 1.5])
def test_mantegna_steps_have_the_tail_of_the_stable_law(index):
    steps = levy.draw_levy(400_000, index, np.random.default_rng(0)).step
    assert np.mean(abs(steps) > 15) == pytest.approx(
        2 * stats.levy_stable.sf(15, index, 0), rel=0.05
    )


def test_a_best_changes_only_for_a_strictly_lower_cost():
    swarm = Swarm.at_rest(np.array([[1], [2]]), np.array([5.0, 7.0]))
    swarm = swarm.moved(np.array([[3], [4]]), np.array([5.0, 6.0]), None, None)
    assert swarm.personal_best.tolist() == [[1], [4]] and swarm.global_best.tolist() == [1]


def test_each_pull_has_its_own_draw_and_u_has_the_deviation_sigma():
    x, rng = np.full((20_000, 1), 2), np.random.default_rng(0)
    swarm = Swarm(x, None, None, 0 * x, 2 * x, None, np.array([4]), 0.0)
    moved = movement.move_with_levy(swarm, x > 0, np.array([9]), Settings(), rng)
    assert (moved.personal == moved.social).mean() == pytest.approx(1 / 5, abs=0.02)
    assert moved.levy.u.std() == pytest.approx(0.6966, abs=0.02)


def test_eqs_14_and_15_by_hand():
    assert levy.levy_flight([1.0, 2.0], 0.5, [4.0, -6.0]).tolist() == [3.0, -1.0]
    assert levy.power_law(4.0, 2.5) == 1 / 32
    assert levy.power_law(4.0, 2.0) == 1 / 16


@pytest.mark.parametrize(
    ("equation", "arguments", "answer"),
    [
        (movement.random_round, (-3, 0.6), -2),
        (movement.discrete_pull, (2, 4, 2.0, 0.7), 3),
        (movement.discrete_position, (7, 3, 8, True), 2),
        (movement.velocity_case, (1, 0, 3), 4),
        (movement.hybrid_pull, (5, 0, 2.0, 4, 0.5), 2),
        (movement.hybrid_velocity, (3, 1, 2, -4, 7, 4), 4),
        (movement.hybrid_position, (2, 5, 1, 8, False, 0.3), 3),
        (movement.round_step, (-2.6,), -3),
        (cost, (90.0, 0.0, True), 90.0),
    ],
)
def test_an_equation_takes_keywords_in_any_order(equation, arguments, answer):
    named = list(zip(inspect.signature(equation).parameters, arguments, strict=True))
    assert equation(**dict(reversed(named))) == equation(*arguments) == answer


def test_a_patched_levy_draw_is_the_one_that_hpso_uses(monkeypatch):
    def always_three(shape, *_):
        return levy.LevySteps(np.ones(shape), np.ones(shape), np.full(shape, 3.0))

    monkeypatch.setattr(levy, "draw_levy", always_three)
    _, step = hpso(dr.Problem(NET, [7]), np.random.default_rng(0), iterations=1)
    assert (step.movement.jump == 3).all()


def test_ibpso_follows_eqs_12_and_13_and_takes_a_zero_for_a_position():
    x = np.full((200, 1), 3)
    swarm = Swarm(x, None, None, 0 * x, 0 * x, None, np.array([5]), 0.0)
    settings = Settings(c1=1, c2=3, v_max=9)
    moved = move_plainly(swarm, x > 0, np.array([20]), settings, np.random.default_rng(0))
    assert set(moved.personal.ravel()) == {0, -1, -2, -3}
    assert set(moved.social.ravel()) == {0, 1, 2, 3, 4, 5, 6}
    assert (moved.position == np.maximum(3 + moved.personal + moved.social, 1)).all()


def test_a_scout_goes_to_a_neighbour_of_the_global_best():
    problem, scouts = dr.Problem(NET, [7]), 0
    steps = list(hpso(problem, np.random.default_rng(0), scouts=True, iterations=15))
    for before, step in pairwise(steps):
        best = set(problem.coding.decode(before.swarm.global_best))
        for code, opened in zip(step.swarm.position, step.selection.opened, strict=True):
            if ((code > 0) != opened).any():
                scouts += 1
                assert len(set(problem.coding.decode(code)) - best) <= 1
    assert scouts > 5


@pytest.mark.parametrize("position", [-1, 9, 1.0])
def test_a_position_that_its_group_does_not_have_is_refused(position):
    def move(*arguments):
        moved = movement.move_with_levy(*arguments)
        return replace(moved, position=np.where(moved.position > 0, position, 0))

    problem, rng = dr.Problem(NET, [7]), np.random.default_rng(0)
    with pytest.raises(dr.InputError, match="whole-number position"):
        list(two_stage_swarm(problem, rng, Settings(), selection.select_adaptively, move))
