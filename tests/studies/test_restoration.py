"""The Pareto front, the switching plan and fault screening."""

from dataclasses import replace
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import dcrecon as dr
from dcrecon.search.result import confirm
from dcrecon.studies.pareto import pareto_front
from dcrecon.studies.plan import switching_plan
from dcrecon.studies.reliability import reliability
from dcrecon.studies.screening import screen_faults
from dcrecon.view.screening import draw_screening
from dcrecon.view.widgets.switchboard import switchboard
from oracles import (
    awkward_feeder,
    closed_graph,
    held_open,
    least_loss_kw,
    quick,
    radial_open_sets,
    table,
)

NET = dr.load_case("ieee33")
seeds = st.integers(0, 10**6)


def case(seed):
    """An awkward feeder with some manual switches and some faults."""
    rng, net = np.random.default_rng(seed), awkward_feeder(seed)
    net = replace(net, branches=[replace(b, manual=rng.random() < 0.4) for b in net.branches])
    faults = [b.label for b in net.branches if rng.random() < 0.15]
    assume(radial_open_sets(net, faults))
    return net, faults


def test_front_after_fault_7():
    front = pareto_front(NET, [7])
    points = [(point.switching_cost, round(point.loss_kw, 4)) for point in front]
    assert points == [(1, 100.3244), (3, 91.1376), (5, 89.3388), (7, 88.8001)]
    assert all(point.exact and len(point.operated) == point.switching_cost for point in front)


@quick
@given(seeds)
def test_front_agrees_with_brute_force(seed):
    net, faults = case(seed)
    points = []
    for opened in radial_open_sets(net, faults):
        flow, changed = dr.power_flow(net, opened), (opened ^ set(net.normally_open))
        changed -= held_open(net, faults)
        if flow.min_voltage_pu >= 0.97:
            points.append((sum(2.5 if net.branch(k).manual else 1 for k in changed), flow.loss_kw))
    wanted = []
    for paid, loss_kw in sorted(points):
        if not wanted or loss_kw < wanted[-1][1] - 1e-7:
            wanted.append((paid, loss_kw))
    front = pareto_front(net, faults, manual_cost=2.5, min_voltage_pu=0.97)
    found = [(point.switching_cost, point.loss_kw) for point in front]
    assert np.ravel(found) == pytest.approx(np.ravel(wanted), abs=1e-6)


def test_a_grown_front_says_that_it_is_not_exact():
    grown, exact = pareto_front(NET, [7], limit=5000), pareto_front(NET, [7])
    assert not any(point.exact for point in grown)
    assert [point.open_branches for point in grown] == [point.open_branches for point in exact]


def test_front_is_empty_if_nothing_is_feasible():
    assert pareto_front(NET, [2]) == ()


def check_plan(net, result, plan):
    assert set(plan[0].open_branches) == set(net.normally_open)
    assert plan[-1].open_branches == result.open_branches
    assert plan[-1].shed_buses == result.shed_buses
    assert plan[-1].unserved_kw == pytest.approx(result.unserved_kw)
    assert plan[-1].flow.loss_kw == pytest.approx(result.loss_kw)
    switched = [k for step in plan if step.action in ("open", "close") for k in step.targets]
    assert len(switched) == len(set(switched)) and all(net.branch(k).switchable for k in switched)
    for before, step in pairwise(plan):
        assert set(result.faults) <= set(step.open_branches)
        changed = set(before.open_branches) ^ set(step.open_branches)
        if step.action == "close":  # its two ends were not yet joined
            branch = net.branch(*changed)
            ends = ["*" if net.bus(b).is_source else b for b in (branch.from_bus, branch.to_bus)]
            assert not nx.has_path(closed_graph(net, before.open_branches), *ends)
        if step.action in ("open", "close"):
            assert changed == set(step.targets) and len(changed) == 1
            assert (step.targets[0] in step.open_branches) == (step.action == "open")


@quick
@given(seeds)
def test_no_plan_feeds_a_fault_or_closes_a_loop(seed):
    net, faults = case(seed)
    if seed % 3 == 0:  # a normal state that is not radial
        net = replace(net, branches=[replace(b, normally_open=False) for b in net.branches])
    choices = radial_open_sets(net, faults)
    assume(choices)
    goal = confirm(dr.Problem(net, faults), "any", choices[seed % len(choices)])
    goal = replace(goal, open_branches=goal.flow.open_branches)
    check_plan(net, goal, switching_plan(net, goal, min_voltage_pu=0.98))


@quick
@given(seeds)
def test_plans_with_shedding_hold_the_limits_when_they_close(seed):
    net, faults = case(seed)
    net = net.with_loads({bus.label: 8 * abs(bus.load_kw) for bus in net.buses})
    result = dr.reconfigure(net, faults, "exhaustive", shed=True)
    plan = switching_plan(net, result)
    check_plan(net, result, plan)
    assert all(step.within_limits for step in plan if step.action == "close")


@pytest.mark.parametrize(
    ("faults", "limit"), [([2], 0.9), ([7], 0.9), ([3, 22], 0.9), ([22], 0.93)]
)
def test_plans_on_the_33_bus_feeder(faults, limit):
    result = dr.reconfigure(NET, faults, "exhaustive", min_voltage_pu=limit, shed=True)
    plan = switching_plan(NET, result, min_voltage_pu=limit)
    check_plan(NET, result, plan)
    assert [step.targets[0] for step in plan if step.action == "shed"] == list(result.shed_buses)
    assert all(step.within_limits for step in plan[1:])


def test_make_before_break_interrupts_nobody_again():
    plan = switching_plan(NET, dr.reconfigure(NET, [7], "exhaustive"), make_before_break=True)
    assert [step.unserved_kw for step in plan[2:]] == [0] * 7
    assert [step.flow.loop_count for step in plan[2:]] == [0, 1, 0, 1, 0, 1, 0]
    assert min(step.flow.min_voltage_pu for step in plan[2:]) > 0.945


def test_make_before_break_closes_no_loop_that_would_overload_a_branch():
    # Bus 1 draws 10 A. Joined to both sources, it also passes about 27 A on to B's load.
    buses = [dr.Bus("A", 0, True), dr.Bus("B", 900, True, droop_ohm=1), dr.Bus(1, 100)]
    net = dr.Network(buses, [dr.Branch("b", "B", 1, 1), dr.Branch("a", "A", 1, 1, True)], 10)
    for max_current_a, order in ((50, ["close", "open"]), (20, ["open", "close"])):
        rated = net.with_branch("a", max_current_a=max_current_a)
        goal = confirm(dr.Problem(rated), "any", ["b"])
        assert [s.action for s in switching_plan(rated, goal, make_before_break=True)[1:]] == order


@quick
@given(seeds)
def test_make_before_break_checks_every_meshed_state(seed):
    net, faults = case(seed)
    net = replace(net, branches=[replace(b, max_current_a=20.0 + seed % 40) for b in net.branches])
    assume(choices := radial_open_sets(net, faults))
    goal = confirm(dr.Problem(net, faults), "any", choices[seed % len(choices)])
    plan = switching_plan(net, goal, make_before_break=True)
    assert plan[-1].open_branches == goal.open_branches
    assert all(held_open(net, faults) <= set(step.open_branches) for step in plan[1:])
    for step, after in pairwise(plan):
        if step.action == "close" and step.flow.loop_count:
            assert step.within_limits and after.within_limits and not after.flow.loop_count
            assert after.unserved_kw == step.unserved_kw


def test_a_ring_in_the_dark_is_opened_before_it_is_fed():
    buses = [dr.Bus(0, is_source=True), *(dr.Bus(k, 10) for k in (1, 2, 3))]
    lines = {"cut": (0, 1), "a": (1, 2), "b": (2, 3), "c": (3, 1), "tie": (0, 2)}
    net = dr.Network(buses, [dr.Branch(k, *ends, 1, k == "tie") for k, ends in lines.items()], 1)
    plan = switching_plan(net, dr.reconfigure(net, ["cut"], "exhaustive"))
    assert [str(step) for step in plan[2:]] == ["open branch c", "close branch tie"]


def test_dark_load_is_worse_news_than_shed_load():
    row = screen_faults(NET, [[2, 17, 36]], shed=True).iloc[0]
    assert (row.outcome, row.dark_kw) == ("dark", 90) and row.shed_kw > 0


def test_the_most_load_is_restored_first():
    buses = [dr.Bus(0, is_source=True), dr.Bus(1, 10), dr.Bus(2, 50)]
    lines = [dr.Branch(k, 0, 1 + k % 2, 1, normally_open=k > 1) for k in range(4)]
    net = dr.Network(buses, lines, 1)
    plan = switching_plan(net, dr.reconfigure(net, [0, 1]))
    assert [step.unserved_kw for step in plan] == [0, 60, 10, 0]


def test_the_opening_that_interrupts_least_comes_first():
    plan = switching_plan(NET, dr.reconfigure(NET, [7], "exhaustive"))
    opened = [(str(step), step.unserved_kw) for step in plan if step.action == "open"]
    assert opened[0] == ("open branch 32", NET.bus(33).load_kw)


def test_a_plan_to_an_infeasible_result_says_so():
    plan = switching_plan(NET, dr.reconfigure(NET, [2], "exhaustive"))
    assert not plan[-1].within_limits and "OUTSIDE LIMITS" in repr(plan[-1])


def test_screening_matches_the_reference():
    found = screen_faults(NET, min_voltage_pu=0.95)
    assert found.outcome.iloc[0] == "dark"
    assert found.dark_kw.iloc[0] == 3715 and found.proven.all()
    for row in table("ieee33_single_faults.csv"):
        if row["min_voltage_limit_pu"] == "0.95":
            ours = found.iloc[int(row["fault"]) - 1]
            if row["best_loss_kw"] == "infeasible":
                assert ours.outcome == "infeasible"
            else:
                assert ours.outcome == "restored"
                assert ours.loss_kw == pytest.approx(float(row["best_loss_kw"]), abs=1e-4)


@pytest.mark.parametrize("closed", [1, 2, 3])
def test_no_switch_is_moved_for_an_equal_loss(closed):
    buses = [dr.Bus(0, is_source=True), dr.Bus(1, 50), dr.Bus(2, 50)]
    parallel = [dr.Branch(k, 0, 1, 0.1, normally_open=k != closed) for k in (1, 2, 3)]
    net = dr.Network(buses, [*parallel, dr.Branch(4, 0, 2, 0.1)], 1)
    assert screen_faults(net, [[4]]).operations.tolist() == [0]
    best = switchboard(net).scenes[0]["data"]["best"]
    assert net.labels_of(best["open"]) == net.normally_open


def test_double_faults_agree_with_brute_force():
    net = awkward_feeder(3)
    found, size = screen_faults(net, 2), len(net.branches)
    assert len(found) == size * (size - 1) // 2 > 5
    assert found.loss_kw.tolist() == pytest.approx([least_loss_kw(net, f) for f in found.faults])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: pareto_front(NET, manual_cost=0), "manual_cost"),
        (lambda: pareto_front(NET, manual_cost=float("nan")), "manual_cost"),
        (lambda: screen_faults(NET, 0), "number of faults"),
        (lambda: screen_faults(NET, [2, 7]), "list of branch labels"),
        (lambda: screen_faults(NET, [[99]]), "unknown branch 99"),
        (lambda: draw_screening(NET, screen_faults(NET, [[7, 9]])), "single faults"),
        (lambda: switching_plan(NET.scaled(2), dr.reconfigure(NET, rng=0)), "another network"),
        (lambda: switching_plan(NET, dr.reconfigure(NET.scaled(99), rng=0)), "no configuration"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(dr.InputError, match=words):
        call()


def test_the_word_no_is_not_taken_as_true():
    net = dr.load_case("civanlar16")
    calls = [
        lambda: dr.reconfigure(net, shed="no"),
        lambda: screen_faults(net, shed="no"),
        lambda: switching_plan(net, dr.reconfigure(net, rng=0), make_before_break="no"),
        lambda: reliability(net, reconfigure="no"),
    ]
    for call in calls:
        with pytest.raises(dr.InputError, match="True or False, not 'no'"):
            call()
