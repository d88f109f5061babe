import random

import numpy as np
import pytest
from hypothesis import given
from scipy import stats

import dcrecon as dr
from dcrecon.search.methods import search
from dcrecon.search.swarm import levy, movement, selection
from dcrecon.search.swarm.hpso import hpso
from dcrecon.search.swarm.state import Settings, Swarm
from oracles import feeders, quick, radial_open_sets

NET = dr.load_case("ieee33")


@pytest.mark.parametrize(
    ("case", "fault", "best_kw"), [("ieee33", 7, 88.8001), ("ieee69", 14, 63.4225)]
)
def test_table_1_settings_reach_the_optimum_in_nine_runs_of_ten(case, fault, best_kw):
    problem, successes = dr.Problem(dr.load_case(case), [fault]), 0
    for seed in range(200):
        search(run := problem.fresh(), "hpso", seed)
        assert run.evaluations == 1020
        successes += abs(run.best_cost - best_kw) < 1e-3
    assert successes >= 180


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


def test_the_records_hold_all_it_takes_to_redo_each_update_by_hand():
    problem = dr.Problem(NET, [7])
    steps, lengths = list(hpso(problem, np.random.default_rng(3))), problem.coding.lengths
    assert problem.best_open_branches == dr.reconfigure(NET, [7], rng=3).open_branches

    def r_and(n, r):
        choices = range(abs(n) + 1)
        return np.sign(n) * choices[int(r * len(choices))]

    seen = set()
    for before, step in zip(steps[:12], steps[1:], strict=False):
        old, terms, move = before.swarm, step.selection.terms, step.movement
        for at in np.ndindex(old.position.shape):
            x, p, g = int(old.position[at]), int(old.personal_best[at]), int(old.global_best[at[1]])
            pull = 2 * terms.r1[at] * ((p > 0) - (x > 0)) + 2 * terms.r2[at] * ((g > 0) - (x > 0))
            binary = np.clip(old.binary_velocity[at] + pull, -4, 4)
            assert step.swarm.binary_velocity[at] == pytest.approx(binary)
            v, length = old.velocity[at], lengths[at[1]]
            if at[1] not in step.selection.picked[at[0]]:
                new_x = 0
            elif x == 0 or p == g == 0:
                new_x = 1 + int(move.r3[at] * length)
            else:
                v += r_and(2 * (p - x) if p else 4, move.r1[at])
                v += r_and(2 * (g - x) if g else 4, move.r2[at])
                v = np.clip(v + round(move.levy.u[at] / abs(move.levy.v[at]) ** (1 / 1.5)), -4, 4)
                new_x = np.clip(x + v, 1, length)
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
