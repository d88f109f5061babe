import math
import signal
import sys
from dataclasses import replace

import numpy as np
import pytest
from pyscipopt import SCIP_EVENTTYPE, Model

import dcrecon as dr
from dcrecon.search.exact.cone import build
from dcrecon.search.exact.exhaustive import exhaustive
from dcrecon.search.exact.misocp import misocp
from dcrecon.search.result import confirm
from oracles import awkward_feeder, least_loss_kw, table

REFERENCE = {row["feeder"]: float(row["best_loss_kw"]) for row in table("reference.csv")}


def prove(net, faults=(), **options):
    return dr.reconfigure(net, faults, "misocp", 0, **options)


def network(loads_kw, lines, base_kv=1.0):
    buses = [dr.Bus(0, is_source=True), *(dr.Bus(k, p) for k, p in enumerate(loads_kw, 1))]
    return dr.Network(buses, [dr.Branch(k, *line) for k, line in enumerate(lines, 1)], base_kv)


@pytest.mark.parametrize(("name", "warm_start"), [("ieee33", False), ("ieee69", True)])
def test_proves_the_papers_optima(name, warm_start):
    result = prove(dr.load_case(name), warm_start=warm_start)
    assert result.loss_kw == pytest.approx(REFERENCE[name], abs=1e-4)
    assert result.proven and result.lower_bound_kw <= result.loss_kw


@pytest.mark.parametrize("seed", range(24))
def test_agrees_with_brute_force_unaided(seed):
    net, rng = awkward_feeder(seed), np.random.default_rng(seed)
    labels = [net.branch_labels[k] for k in rng.permutation(len(net.branches))]
    net = net.with_branch(labels[0], max_current_a=float(rng.choice([15, 40, math.inf])))
    limits = {"min_voltage_pu": rng.choice([0.9, 0.98]), "max_voltage_pu": rng.choice([1.001, 1.1])}
    faults = labels[1 : 1 + seed % 2]
    result = prove(net, faults, warm_start=False, **limits)
    best_kw = least_loss_kw(net, faults, **limits)
    assert result.proven and result.feasible == (best_kw < math.inf)
    assert result.lower_bound_kw == pytest.approx(best_kw, rel=1e-5, abs=1e-6)


@pytest.mark.parametrize("ring_kw", [(0, 0, 0), (-30, 10, 20)])
def test_a_ring_that_needs_no_power_is_still_fed(ring_kw):
    net = network([10, *ring_kw], [(0, 1, 1), (1, 2, 9), (2, 3, 0), (3, 4, 0), (4, 2, 0)])
    result = prove(net, warm_start=False)
    assert result.proven and not result.flow.dark_buses and result.flow.loop_count == 0
    # With a second way in, the ring may be cut from both: it must then find no supply.
    net = replace(net, branches=[*net.branches, dr.Branch(6, 1, 3, 9, normally_open=True)])
    model = Model()
    model.hideOutput()
    for arc in build(model, dr.Problem(net)):
        if net.branch_labels[arc.branch] in (2, 6):
            model.addCons(arc.used == 0)
    model.optimize()
    assert model.getStatus() == "infeasible"


def test_ctrl_c_in_the_solver_reaches_the_caller(monkeypatch, capfd):
    presses = [signal.SIGINT]

    def press_once(*_):
        if presses:
            signal.raise_signal(presses.pop())

    def interrupted():
        model = Model()
        model.attachEventHandlerCallback(press_once, [SCIP_EVENTTYPE.NODEFOCUSED], "press")
        return model

    monkeypatch.setattr("pyscipopt.Model", interrupted)
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            prove(dr.load_case("ieee33"))
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, usual)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(("gap", "proven"), [(0.9e-5, True), (1.1e-5, False), (0.01, False)])
def test_proven_means_to_one_part_in_100_000(gap, proven):
    problem = dr.Problem(dr.load_case("civanlar16"))
    problem.lower_bound_kw = dr.power_flow(problem.network, [7, 8, 16]).loss_kw * (1 - gap)
    result = confirm(problem, "any", [7, 8, 16])
    assert result.gap == pytest.approx(gap) and result.proven == proven


def test_the_cone_cannot_burn_power_to_hide_an_overvoltage():
    net = network([-100], [(0, 1, 1.0), (0, 1, 1.1)])
    assert dr.power_flow(net, [2]).max_voltage_pu > 1.09
    result = prove(net, max_voltage_pu=1.09, warm_start=False)
    assert result.evaluations >= 1  # the relaxation did offer an answer, which was struck out
    assert not result.feasible and result.proven and "(proven" in result.reason


def test_a_limit_leaves_a_gap_and_no_claim():
    net = dr.load_case("ieee33")
    for limit in ({"node_limit": 1}, {"time_limit_s": 1e-9}):
        result = prove(net, **limit)
        assert result.feasible and not result.proven
        assert 0 <= result.lower_bound_kw < REFERENCE["ieee33"] and 1e-5 < result.gap <= 1
    result = prove(net, time_limit_s=1e-9, warm_start=False)
    assert not result.feasible and not result.proven and "not proven" in result.reason


def test_the_bounds_close_in():
    problem = dr.Problem(dr.load_case("civanlar16"))
    steps = list(misocp(problem, np.random.default_rng(0), warm_start=False))
    bounds = [step.lower_bound_kw for step in steps]
    assert bounds == sorted(bounds) and all(s.lower_bound_kw <= s.loss_kw for s in steps)
    assert steps[-1].loss_kw == pytest.approx(REFERENCE["civanlar16"], abs=1e-4)
    assert problem.fresh().lower_bound_kw is None


def test_wide_open_voltage_limits_are_allowed():
    assert prove(dr.load_case("civanlar16"), min_voltage_pu=0, max_voltage_pu=math.inf).proven


def test_a_missing_solver_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyscipopt", None)
    with pytest.raises(dr.InputError, match=r"\.\[exact\]"):
        prove(dr.load_case("civanlar16"))


@pytest.mark.parametrize("option", [{"time_limit_s": 0}, {"time_limit_s": "1"}, {"node_limit": 0}])
def test_bad_limits_are_named(option):
    with pytest.raises(dr.InputError, match=next(iter(option))):
        prove(dr.load_case("civanlar16"), **option)


def test_only_a_complete_search_claims_a_proof():
    net = dr.load_case("ieee33")
    complete, guess = (dr.reconfigure(net, [7], method, 0) for method in ("exhaustive", "anneal"))
    assert complete.proven and complete.gap == 0 and complete.lower_bound_kw == complete.loss_kw
    assert (guess.proven, guess.gap, guess.lower_bound_kw) == (False, None, None)
    problem = dr.Problem(net, [7])
    next(exhaustive(problem))
    assert not confirm(problem, "exhaustive", problem.best_open_branches).proven


def test_an_infeasible_result_says_whether_that_is_proven():
    net = dr.load_case("ieee33")
    complete, guess = (dr.reconfigure(net, [2], method, 0) for method in ("exhaustive", "anneal"))
    assert complete.proven and complete.lower_bound_kw == math.inf and "(proven" in complete.reason
    assert not guess.proven and "not proven" in guess.reason


def test_a_bound_that_the_answer_breaks_proves_nothing():
    problem = dr.Problem(dr.load_case("civanlar16"))
    problem.lower_bound_kw = 2 * REFERENCE["civanlar16"]
    result = confirm(problem, "any", [7, 8, 16])
    assert result.lower_bound_kw is None and not result.proven
