from collections import Counter
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from scipy.stats import chisquare

import dcrecon as dr
from dcrecon.search.local.exchange import exchange
from dcrecon.search.methods import find_method, search
from dcrecon.search.rivals import bas, cuckoo, ga
from dcrecon.search.rivals.loops import LoopCoding
from dcrecon.search.rivals.pso import pso
from dcrecon.search.rivals.random import uniform_codes
from dcrecon.search.swarm.hpso import hpso
from dcrecon.search.swarm.ibpso import move_plainly
from dcrecon.search.swarm.idpso import first_radial, idpso
from dcrecon.search.swarm.scouts import neighbour
from dcrecon.search.swarm.selection import random_codes
from dcrecon.search.swarm.state import Settings, Swarm
from oracles import closed_graph, feeders, least_loss_kw, quick, radial_open_sets

NET = dr.load_case("ieee33")
RIVALS = ("pso", "cuckoo", "ga", "bas")
METHODS = (*RIVALS, "ibpso", "idpso", "random", "exchange")
rng = np.random.default_rng


@pytest.fixture
def problem():
    return dr.Problem(NET, [7])


def scored(problem, rows):
    return [frozenset(problem.open_branches(row)) for row in rows]


@settings(quick, max_examples=15)
@given(feeders)
def test_every_method_solves_awkward_feeders(net):
    best_kw = least_loss_kw(net)
    options = {name: {"iterations": 12} for name in METHODS} | {"exchange": {"restarts": 8}}
    options["hpso"] = {"iterations": 12, "scouts": True}
    for name, chosen in options.items():
        result = dr.reconfigure(net, method=name, rng=0, **chosen)
        assert result.loss_kw == pytest.approx(best_kw, abs=1e-4), name


@quick
@given(feeders)
def test_the_loop_coding_reaches_every_radial_configuration_and_passes_no_other(net):
    problem = dr.Problem(net)
    if problem.loops:
        coding = LoopCoding(problem)
        every = np.array(list(product(*(range(1, n + 1) for n in coding.lengths))))
        radial = coding.open_indices(every)[np.isfinite(coding.score(every))]
        assert set(scored(problem, radial)) == set(radial_open_sets(net))


@pytest.mark.parametrize("name", RIVALS)
@pytest.mark.parametrize("case", ["ieee33", "zhang118"])
def test_rivals_start_where_hpso_does(name, case):
    ours, theirs = dr.Problem(dr.load_case(case), [7]), dr.Problem(dr.load_case(case), [7])
    next(hpso(ours, rng(3)))
    next(find_method(name)(theirs, rng(3)))
    starts = [scored(one, one.history[0].open_sets) for one in (ours, theirs)]
    assert starts[0] == starts[1]


@pytest.mark.parametrize(
    ("name", "each"), {"pso": 20, "cuckoo": 25, "ga": 20, "bas": 60, "idpso": 20}.items()
)
def test_evaluations_per_iteration(problem, name, each):
    search(problem, name, 0, iterations=3)
    assert problem.evaluations == 20 + 3 * each


@pytest.mark.parametrize("name", RIVALS)
def test_records_stay_true_after_the_run(problem, name):
    steps = list(find_method(name)(problem, rng(0), iterations=10))
    coding = LoopCoding(problem)
    assert [step.iteration for step in steps] == list(range(11))
    for step in steps:
        assert np.array_equal(coding.score(step.position), step.cost)


@pytest.mark.parametrize("name", [*RIVALS, "ibpso", "idpso"])
def test_each_method_learns_more_than_blind_draws(name):
    problem = dr.Problem(dr.load_case("ieee69"), [14])

    def typical_kw(method):
        runs = [problem.fresh() for _ in range(7)]
        for seed, run in enumerate(runs):
            search(run, method, seed)
        return np.median([run.best_cost for run in runs])

    assert typical_kw(name) < typical_kw("random") - 1


def test_pso_keeps_to_its_speed_limit(problem):
    path = np.array([step.position for step in pso(problem, rng(0), v_max=2)])
    assert abs(np.diff(path, axis=0)).max() == pytest.approx(2)


def test_a_cuckoo_steps_in_proportion_to_its_distance_from_the_best():
    best, gap = np.array([2.0, 5.0]), np.array([[0.0, 4.0]])
    near, far = (cuckoo.lay_eggs(best + k * gap, best, 0.75, 1.5, rng(0)) for k in (1, 2))
    assert near[0, 0] == 2 and near[0, 1] != 9
    assert far - best == pytest.approx(2 * (near - best))


def test_a_beetle_walks_towards_the_better_antenna(problem):
    # Branches 14, 9, 32 and 37 are optimal. From two places before 32, it lies ahead.
    home, stride = np.array([3.0, 7, 11, 6]), np.array([[0, 0, 2.0, 0], [0, 0, -2.0, 0]])
    assert bas.sniff_and_step(LoopCoding(problem), home, stride).tolist() == 2 * [[3, 7, 13, 6]]


def test_genetic_operators():
    x, lengths = np.tile([2.0, 4, 6, 8], (300, 1)), np.full(4, 9)
    mixed = ga.crossover(x, -x, rng(0))
    assert (abs(mixed) == x).all() and 0.45 < (mixed > 0).mean() < 0.55
    assert (abs(ga.addition_mutation(x, lengths, rng(0)) - x).sum(axis=1) == 1).all()
    exchanged = ga.exchange_mutation(x, lengths, rng(0))
    assert (exchanged != x).sum(axis=1).max() == 1 and set(exchanged.flat) == set(range(1, 10))
    row = [2, 4, 6, 8]
    reversals = {(*row[:i], *row[i:j][::-1], *row[j:]) for j in range(5) for i in range(j)}
    assert set(map(tuple, ga.inversion_mutation(x, lengths, rng(0)))) == reversals
    parents = ga.tournament(np.arange(2000.0), np.arange(2000.0), rng(0))
    assert parents.mean() == pytest.approx(2000 / 3, rel=0.05)  # the lesser of two uniform draws


def test_the_plain_move_takes_zero_for_a_place():
    x = np.full((7000, 1), 3)
    swarm = Swarm(x, None, None, 0 * x, 0 * x, None, np.array([3]), 0.0)
    moved = move_plainly(swarm, x > 0, np.array([4]), Settings(), rng(0))
    shares = np.bincount(moved.position[:, 0]) / len(x)
    assert shares == pytest.approx([0, 5 / 7, 1 / 7, 1 / 7], abs=0.02)


def test_idpso_accepts_exactly_the_radial_tosses(problem):
    coding = problem.coding
    tosses = np.array(list(product([False, True], repeat=len(coding.groups))))
    accepted = [first_radial(coding.loops, np.array([toss, toss])) == 0 for toss in tosses]
    assert accepted == np.isfinite(problem.score_codes(1 * tosses)).tolist()


def test_tossing_again_spares_idpso_its_waste(problem):
    def wasted(tosses):
        steps = idpso(problem, rng(0), tosses=tosses)
        return np.mean([np.isinf(step.swarm.cost) for step in steps])

    assert wasted(30) < 0.05 and wasted(1) > 0.3


def evenness(draw, net):
    """The p-value of a chi-squared test against every radial configuration, by brute force."""
    problem, every = dr.Problem(net), radial_open_sets(net)
    codes = draw(problem.coding, 40 * len(every), rng(0))
    counts = Counter(scored(problem, problem.coding.open_indices(codes)))
    assert set(counts) <= set(every)
    return chisquare([counts[open_set] for open_set in every]).pvalue


def test_random_is_uniform_where_the_roulette_is_not():
    net = dr.load_case("civanlar16")
    assert evenness(uniform_codes, net) > 0.01
    assert evenness(random_codes, net) < 1e-9


@quick
@given(feeders)
def test_random_is_uniform_on_awkward_feeders(net):
    if len(radial_open_sets(net)) > 1:
        assert evenness(uniform_codes, net) > 1e-4


def exchanges(net, opened, faults):
    """By networkx: every open set that one branch exchange reaches."""
    for closing in set(opened) - set(faults):
        for *_, opening in nx.find_cycle(closed_graph(net, set(opened) - {closing})):
            yield frozenset(opened) - {closing} | {opening}


@pytest.mark.parametrize("start", ["normal", "random"])
@pytest.mark.parametrize("fault", [4, 7, 29])
def test_exchange_goes_downhill_to_a_local_optimum(start, fault):
    problem = dr.Problem(NET, [fault])
    steps = list(exchange(problem, rng(1), start=start))
    assert all(np.isfinite(batch.costs).all() for batch in problem.history)
    path = scored(problem, [step.open_indices for step in steps])
    assert len(path) > 1 and (np.diff([step.cost for step in steps]) < 0).all()
    for before, after in zip(path, path[1:], strict=False):
        assert after in exchanges(NET, before, [fault])
    assert problem.score(map(list, exchanges(NET, path[-1], [fault]))).min() == steps[-1].cost


def test_exchange_starts_from_the_normal_state():
    problem = dr.Problem(NET)
    assert problem.open_branches(next(exchange(problem, rng(0))).open_indices) == NET.normally_open


def test_a_scout_can_make_every_exchange_and_nothing_else(problem):
    coding, opened = problem.coding, (7, 9, 14, 28, 32)
    code = np.array(coding.encode(opened))
    codes = [neighbour(code, coding.loops, coding.lengths, r) for r in rng(0).random((1500, 3))]
    reached = set(scored(problem, coding.open_indices(np.array(codes))))
    assert reached == set(exchanges(NET, opened, [7]))


def test_scouts_rescue_a_trapped_swarm_within_the_same_budget():
    trapped, rescued = (dr.reconfigure(NET, [7], rng=6, scouts=on) for on in (False, True))
    assert trapped.open_branches == (7, 9, 14, 28, 32)
    assert rescued.open_branches == (7, 9, 14, 32, 37)
    assert rescued.evaluations == trapped.evaluations == 1020


@pytest.mark.parametrize(
    ("name", "option", "value"),
    [
        ("pso", "omega", -1),
        ("cuckoo", "beta", 2),
        ("cuckoo", "abandon", 1.5),
        ("ga", "p_m", "high"),
        ("bas", "eta", float("nan")),
        ("bas", "swarm_size", 0),
        ("idpso", "tosses", 0),
        ("random", "iterations", 2.5),
        ("exchange", "start", "best"),
        ("exchange", "restarts", -1),
    ],
)
def test_a_bad_option_is_named(name, option, value):
    with pytest.raises(dr.InputError, match=option):
        dr.reconfigure(NET, [7], name, **{option: value})


def test_the_beetles_step_shrinks_when_none_improves(problem):
    *_, last = bas.bas(problem, rng(0), eta=0.5)
    assert np.ptp(last.position, axis=0).max() < 1e-3
