"""What a result tells its user to do, and the method that suits the feeder."""

import json
import warnings

import pytest
from hypothesis import assume, given

import dcrecon as dr
from dcrecon.cli import main
from dcrecon.search.methods import surest_method
from dcrecon.search.result import confirm
from dcrecon.search.shedding.shed import serves_more
from dcrecon.studies.plan import switching_plan
from dcrecon.studies.scenarios import reconfigure_over
from dcrecon.studies.screening import screen_faults
from dcrecon.studies.trials import run_trials
from oracles import feeders, quick, radial_open_sets

NET, LARGE = dr.load_case("ieee33"), dr.load_case("mantovani136")


def rings(*lengths):
    """Separate rings, which have as many configurations as the product of their lengths."""
    buses, branches = [dr.Bus("S", is_source=True)], []
    for ring, length in enumerate(lengths):
        names = ["S", *(f"{ring}.{k}" for k in range(1, length)), "S"]
        buses += [dr.Bus(name, 1) for name in names[1:-1]]
        branches += [
            dr.Branch(f"{ring}/{k}", names[k], names[k + 1], 1, k == 0) for k in range(length)
        ]
    return dr.Network(buses, branches, 10)


@pytest.mark.parametrize("option", [{"swarm_size": 40}, {"scouts": True}, {"omega": 0.8}])
def test_a_swarms_option_makes_auto_run_the_swarm(option):
    chosen, named = (dr.reconfigure(NET, [7], method, 3, **option) for method in ("auto", "hpso"))
    assert repr(chosen) == repr(named) and chosen.evaluations == named.evaluations


def test_auto_counts_the_scenarios_in_the_cost_of_a_proof():
    for count, method in ((2, "exhaustive"), (200, "exchange")):
        assert reconfigure_over(NET, [NET.load_kw] * count, [7], "auto", 0).method == method


def test_auto_proves_up_to_half_a_million_configurations_and_anneals_beyond():
    assert surest_method(dr.Problem(rings(50, 100, 100))) == "exhaustive"
    assert surest_method(dr.Problem(rings(50, 100, 101))) == "anneal"
    result = dr.reconfigure(NET, [7], "auto", 3)
    assert result.proven and result.open_branches == (7, 9, 14, 32, 37)
    result = dr.reconfigure(LARGE, method="auto", rng=0)
    assert (result.method, round(result.loss_kw, 2)) == ("anneal", 229.16)
    with pytest.warns(UserWarning, match="evaluations of auto cannot be compared"):
        assert run_trials(LARGE, ["auto"], 1).loss_kw[0] == pytest.approx(result.loss_kw)


def test_the_default_warns_on_a_large_feeder_and_a_named_method_does_not():
    with pytest.warns(dr.LargeFeederWarning, match="method='auto'") as caught:
        default = dr.reconfigure(LARGE, rng=0)
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        named = dr.reconfigure(LARGE, method="hpso", rng=0)
        dr.reconfigure(NET, rng=0)
    assert default.open_branches == named.open_branches and named.worse_than_found
    assert (round(named.before.loss_kw, 2), round(named.loss_kw, 2)) == (259.80, 265.80)
    assert "WORSE" in repr(named) and len(named.to_open + named.to_close) == 22


def normally(net, open_branches):
    for label in net.branch_labels:
        net = net.with_branch(label, normally_open=label in open_branches)
    return net


def test_auto_moves_nothing_on_a_feeder_that_is_at_its_best():
    best, feeble = normally(NET, (7, 9, 14, 32, 37)), {"rng": 0, "iterations": 1}
    assert dr.reconfigure(best, method="hpso", **feeble).worse_than_found
    result = dr.reconfigure(best, method="auto", **feeble)
    assert not (result.worse_than_found or result.to_open or result.to_close)
    for tied in (55, 56, 57, 58):  # four ways to the same loss
        best = normally(dr.load_case("ieee69"), (14, tied, 61, 69, 70))
        assert dr.reconfigure(best, method="auto", rng=0).advice()["Switch"] == "nothing"


def test_a_result_shows_the_state_before_the_moves_and_the_proof():
    result = dr.reconfigure(NET, [7], "exhaustive")
    assert (result.to_open, result.to_close) == ((9, 14, 32), (33, 34, 35, 36))
    assert repr(result).splitlines()[1:] == [
        "  As found 875.0 kW unserved, loss 60.4685 kW, lowest voltage 0.96085 pu at bus 33",
        "  Isolate  open 7",
        "  Switch   open 9, 14, 32; close 33, 34, 35, 36",
        "  Proof    proven optimal>",
    ]
    assert "not proven optimal" in repr(dr.reconfigure(NET, [7], rng=0))
    assert "outside limits" in dr.reconfigure(NET, min_voltage_pu=0.95).advice()["As found"]
    assert "raises the loss" in dr.reconfigure(normally(NET, ()), rng=0).advice()["As found"]


def test_a_result_with_no_configuration_moves_nothing():
    result = dr.reconfigure(NET.scaled(100), [7], rng=0)
    assert result.before is None and result.to_open == result.to_close == ()


@quick
@given(feeders)
def test_worse_than_found_against_newton(net):
    choices = radial_open_sets(net)
    assume(frozenset(net.normally_open) in choices)
    found_kw, problem = dr.power_flow(net).loss_kw, dr.Problem(net, min_voltage_pu=0.5)
    for opened in choices:
        worse = dr.power_flow(net, opened).loss_kw > found_kw + 1e-6
        assert confirm(problem, "any", opened).worse_than_found == worse


def test_shedding_is_compared_with_the_state_as_found_by_priority():
    buses = [dr.Bus(0, 0, True), dr.Bus(1, 80), dr.Bus(2, 50, priority=2)]
    branches = [dr.Branch(1, 0, 1, 1), dr.Branch(2, 0, 2, 1), dr.Branch(3, 1, 2, 0.01, True)]
    problem = dr.Problem(dr.Network(buses, branches, 1), [2])
    result = dr.reconfigure(problem.network, [2], shed=True)
    assert result.shed_buses == (1,) and result.unserved_kw > result.before.unserved_kw
    assert not result.worse_than_found
    assert serves_more(result.before, problem, (1, 2))


def test_a_result_remembers_its_limits():
    result = dr.reconfigure(NET, [7], "exhaustive", min_voltage_pu=0.96)
    own, given, usual = (
        switching_plan(NET, result, min_voltage_pu=limit) for limit in (None, 0.96, 0.9)
    )
    assert repr(own) == repr(given) != repr(usual)
    assert all(step.within_limits for step in own if step.action == "close")
    assert (
        dr.reconfigure(NET, [22], rng=0, min_voltage_pu=0.95, shed=True).limits.min_voltage_pu
        == 0.95
    )


def test_the_command_line_runs_auto_and_says_when_a_named_method_is_worse(capsys):
    assert main(["solve", "mantovani136", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["method"], answer["worse_than_found"]) == ("anneal", False)
    assert round(answer["before"]["loss_kw"], 2) == 259.80 > answer["loss_kw"]
    found = set(answer["before"]["open_branches"])
    assert (found | set(answer["to_open"])) - set(answer["to_close"]) == set(
        answer["open_branches"]
    )
    main(["solve", "mantovani136", "--method", "hpso"])
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].startswith("WORSE") and lines[-1].endswith("not proven optimal")


def test_screening_says_what_to_move_and_when_that_is_worse():
    row = screen_faults(LARGE, [[]], "hpso").iloc[0]
    assert row.worse_than_found and row.operations == len(row.to_open + row.to_close) == 22


@pytest.mark.parametrize(("limit", "worse"), [(0.9, True), (0.95, False)])
def test_finding_nothing_is_worse_than_a_state_within_limits(limit, worse):
    assert confirm(dr.Problem(NET, min_voltage_pu=limit), "any", None).worse_than_found == worse
