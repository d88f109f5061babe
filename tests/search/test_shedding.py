from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dcrecon as dr
from dcrecon.search.methods import solve
from dcrecon.search.shedding.shed import shed_load
from oracles import awkward_feeder, quick, radial_open_sets, with_generation

NET = dr.load_case("ieee33")


def stressed(seed):
    """An awkward feeder with priorities and current limits, loaded until it needs shedding."""
    rng, net = np.random.default_rng(seed), awkward_feeder(seed)
    factor = float(rng.choice([3, 8, 20, 60]))
    buses = [
        replace(bus, load_kw=factor * bus.load_kw, priority=float(rng.choice([1, 1, 1, 0.5, 4])))
        for bus in net.buses
    ]
    branches = [
        replace(branch, max_current_a=factor * rng.uniform(5, 40))
        if rng.random() < 0.25
        else branch
        for branch in net.branches
    ]
    band = {
        "min_voltage_pu": rng.choice([0, 0.9, 0.97]),
        "max_voltage_pu": rng.choice([1.003, 1.1]),
    }
    faults = [b.label for b in branches if rng.random() < 0.08]
    return dr.Network(buses, branches, net.base_kv), faults, band


def weighted_kw(net, buses):
    return sum(net.bus(label).load_kw * net.bus(label).priority for label in buses)


def brute_force(net, faults, band):
    """Every set of loads against every radial configuration: least weighted load, then loss."""
    configurations = [list(opened) for opened in radial_open_sets(net, faults)]
    evaluator = dr.Problem(net, faults, **band)
    rows, best = evaluator.evaluator.indices(configurations), (np.inf, np.inf)
    loads = [bus.label for bus in net.buses if bus.load_kw > 0 and not bus.is_source]
    sets = [chosen for size in range(len(loads) + 1) for chosen in combinations(loads, size)]
    for chosen in sorted(sets, key=lambda chosen: weighted_kw(net, chosen)):
        if weighted_kw(net, chosen) > best[0]:
            break
        lighter = dr.Problem(net.with_loads(dict.fromkeys(chosen, 0.0), {}), faults, **band)
        if (loss_kw := lighter.costs(rows).min()) < 1e9:
            best = min(best, (weighted_kw(net, chosen), loss_kw))
    return best


def check_against_brute_force(net, faults, band):
    try:
        result = dr.reconfigure(net, faults, "exhaustive", shed=True, **band)
    except dr.InputError as error:
        assert "no switch" in str(error)
        return None
    least, loss_kw = brute_force(net, faults, band)
    assert result.proven
    assert result.feasible == (least < np.inf)
    if result.feasible:
        assert weighted_kw(net, result.shed_buses) == pytest.approx(least)
        assert result.loss_kw == pytest.approx(loss_kw, rel=1e-5, abs=1e-6)
        assert all(net.bus(label).load_kw > 0 for label in result.shed_buses)
    return result


@settings(quick, max_examples=60)
@given(st.integers(0, 10**6))
def test_agrees_with_brute_force(seed):
    check_against_brute_force(*stressed(seed))


def test_agrees_with_brute_force_where_a_shed_bus_keeps_its_generation():
    kept = 0
    for seed in range(150):
        net, faults, band = stressed(seed)
        net = with_generation(net, seed, most=(0.2, 0.6, 1.5)[seed % 3])
        if result := check_against_brute_force(net, faults, band):
            kept += any(net.bus(label).generation_kw for label in result.shed_buses)
    assert kept >= 5


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("fault", "limit", "least_kw"), [(2, 0.90, 420), (22, 0.95, 270), (29, 0.95, 410)]
)
def test_the_least_shed_that_an_exact_solver_proved(fault, limit, least_kw, seed):
    result = dr.reconfigure(NET, [fault], rng=seed, min_voltage_pu=limit, shed=True)
    assert result.feasible and result.proven
    assert result.unserved_kw == weighted_kw(NET, result.shed_buses) == least_kw
    flow = dr.power_flow(NET.with_loads(dict.fromkeys(result.shed_buses, 0)), result.open_branches)
    assert flow.min_voltage_pu >= limit and not flow.dark_buses and not flow.loop_count
    assert flow.loss_kw == pytest.approx(result.loss_kw)


def test_nothing_is_shed_without_need_or_without_leave():
    assert dr.reconfigure(NET, [7], rng=0, shed=True).shed_buses == ()
    refused = dr.reconfigure(NET, [2], rng=0)
    assert not refused.feasible and refused.shed_buses == () and refused.violations


def test_a_search_that_missed_a_feasible_answer_does_not_cost_any_load():
    def lazy(problem, rng):
        problem.score([[33, 34, 35, 36, 37]])

    result = dr.reconfigure(NET, [], lazy, min_voltage_pu=0.96, shed=True)
    assert result.shed_buses == () and result.loss_kw == pytest.approx(88.8001, abs=1e-4)


def test_dark_and_shed_load_add_up():
    result = dr.reconfigure(NET, [2, 17, 36], rng=0, shed=True)
    assert result.flow.dark_buses == (18,) and 18 not in result.shed_buses
    assert result.unserved_kw == 90 + weighted_kw(NET, result.shed_buses) > 90


def test_when_every_configuration_collapses():
    net = dr.load_case("civanlar16").scaled(40)
    assert dr.reconfigure(net, method="exhaustive").flow is None
    result = dr.reconfigure(net, rng=0, shed=True)
    assert result.feasible and result.proven and result.unserved_kw < net.load_kw.sum()


def test_shedding_cannot_cure_overvoltage():
    result = dr.reconfigure(NET.with_loads({18: -30_000}), [7], rng=0, shed=True)
    assert not result.feasible and result.proven and result.shed_buses == ()
    assert "no shedding can meet" in result.reason


@pytest.mark.parametrize(
    ("name", "faults", "limit"), [("zhang118", [], 0.97), ("ieee33", [2], 0.95)]
)
def test_a_search_cut_short_is_feasible_minimal_and_claims_nothing(name, faults, limit):
    net = dr.load_case(name)
    problem = dr.Problem(net, faults, min_voltage_pu=limit)
    result = shed_load(problem, solve(problem, "hpso", 0), effort=500_000)
    assert result.feasible and not result.proven and "not proven" in repr(result)
    for bus in result.shed_buses:
        others = dict.fromkeys(set(result.shed_buses) - {bus}, 0)
        assert dr.power_flow(net.with_loads(others), result.open_branches).min_voltage_pu < limit
