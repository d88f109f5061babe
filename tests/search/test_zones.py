"""A fault on a branch with no switch takes out its whole zone, whoever is asked."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import dcrecon as dr
from dcrecon.search.methods import METHODS
from dcrecon.studies.pareto import pareto_front
from dcrecon.studies.plan import switching_plan
from dcrecon.studies.scenarios import reconfigure_over
from dcrecon.studies.screening import screen_faults
from oracles import awkward_feeder, least_loss_kw, quick, radial_open_sets, zone

NET = dr.load_case("ieee33").with_branch(7, switchable=False)
LEAST_KW = pytest.approx(77.4727, abs=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_leaves_the_zone_dark(method):
    result = dr.reconfigure(NET, [7], method, rng=0)
    assert {6, 8, 33} <= set(result.open_branches) and result.to_isolate == (6, 8)
    assert (result.unserved_kw, result.flow.dark_buses) == (400, (7, 8))
    assert 7 not in result.to_open + result.to_close
    if method in ("exhaustive", "misocp", "anneal"):
        assert result.loss_kw == LEAST_KW


def test_the_studies_agree():
    plan = switching_plan(NET, dr.reconfigure(NET, [7], "exhaustive"))
    assert str(plan[1]) == "isolate branch 7 by opening 6, 8"
    assert all({7, 8} <= set(step.flow.dark_buses) for step in plan[1:])
    row = screen_faults(NET, [[7]]).iloc[0]
    assert (row.outcome, row.dark_kw, row.loss_kw) == ("dark", 400, LEAST_KW)
    front = pareto_front(NET, [7])
    assert front[-1].loss_kw == LEAST_KW and row.operations == len(front[-1].operated)
    assert len(front[0].operated) == front[0].switching_cost == 1  # isolating is not counted
    assert reconfigure_over(NET, [NET.load_kw], [7], "exhaustive").expected_loss_kw == LEAST_KW


def test_a_source_with_no_switch_between_it_and_the_fault_trips():
    buses = [dr.Bus("A", 5, True), dr.Bus("B", 0, True), dr.Bus(1, 10), dr.Bus(2, 20)]
    branches = [
        dr.Branch("stub", "A", 1, 1, switchable=False),
        dr.Branch("head", "A", 2, 1),
        dr.Branch("tie", "B", 2, 1, normally_open=True),
    ]
    result = dr.reconfigure(dr.Network(buses, branches, 1), ["stub"])
    assert (result.to_isolate, result.to_close) == (("head",), ("tie",))
    assert result.unserved_kw == result.flow.unserved_kw == 15
    assert result.flow.dark_buses == (1, "A") and result.flow.source_kw["A"] == 0


@settings(quick, max_examples=120)
@given(st.integers(0, 10**6))
def test_feeders_with_few_switches_against_brute_force(seed):
    rng, net = np.random.default_rng(seed), awkward_feeder(seed, 12, 5, fixed=0.45)
    faults = [net.branch_labels[k] for k in rng.integers(len(net.branches), size=1 + seed % 2)]
    choices, dead = radial_open_sets(net, faults), zone(net, faults)
    assume(choices)
    result = dr.reconfigure(net, faults, "exhaustive", min_voltage_pu=0.5)
    assert frozenset(result.open_branches) in choices and result.evaluations == len(choices)
    assert result.loss_kw == pytest.approx(least_loss_kw(net, faults, 0.5), abs=1e-6)
    dark = {*dr.power_flow(net, choices[0]).dark_buses, *dead}
    assert result.unserved_kw == sum(max(net.bus(label).load_kw, 0) for label in dark)
    moved = result.to_isolate + result.to_open + result.to_close
    assert all(net.branch(label).switchable for label in moved)
    plan = switching_plan(net, result)
    assert all(dead <= set(step.flow.dark_buses) for step in plan[1:])
    assert plan[-1].unserved_kw == result.unserved_kw
