import math

import pytest
from hypothesis import given

import dcrecon as dr
from oracles import feeders, least_loss_kw, quick, table

NET = dr.load_case("ieee33")


@pytest.mark.parametrize("limit", ["0.90", "0.95"])
def test_every_single_fault(limit):
    rows = [r for r in table("ieee33_single_faults.csv") if r["min_voltage_limit_pu"] == limit]
    assert len(rows) == 36
    for row in rows:
        result = dr.reconfigure(NET, [int(row["fault"])], "exhaustive", min_voltage_pu=float(limit))
        assert result.evaluations == int(row["radial_configurations"])
        assert result.feasible == (row["best_loss_kw"] != "infeasible"), row
        if result.feasible:
            assert result.loss_kw == pytest.approx(float(row["best_loss_kw"]), abs=1e-3)
            assert " ".join(map(str, result.open_branches)) == row["best_open_branches"]


@quick
@given(feeders)
def test_exhaustive_search_against_brute_force_under_tight_limits(net):
    net = net.with_branch(net.branch_labels[-1], max_current_a=25)
    faults, band = net.branch_labels[:1], {"min_voltage_pu": 0.975, "max_voltage_pu": 1.002}
    result = dr.reconfigure(net, faults, "exhaustive", **band)
    found_kw = result.loss_kw if result.feasible else math.inf
    assert found_kw == pytest.approx(least_loss_kw(net, faults, **band), abs=1e-6)


def test_a_current_limit_changes_the_answer():
    assert abs(dr.reconfigure(NET, [7], "exhaustive").flow.current_a[18]) > 60
    result = dr.reconfigure(NET.with_branch(18, max_current_a=60), [7], "exhaustive")
    assert result.feasible
    assert abs(result.flow.current_a[18]) <= 60
    assert result.loss_kw > 88.81


def test_a_branch_with_no_switch_cannot_be_opened():
    problem = dr.Problem(NET.with_branch(9, switchable=False), [7])
    assert problem.score([[9, 14, 32, 37]])[0] == math.inf
    assert 9 not in dr.reconfigure(problem.network, [7], rng=0).open_branches


def test_within_limits_beats_outside_beats_collapse_beats_not_radial():
    problem = dr.Problem(NET.scaled(1.5))
    order = [[33, 34, 35, 36, 37], [2, 8, 24, 29, 34], [2, 3, 6, 8, 9], [1, 2, 3, 4, 5]]
    best, *others = problem.score([[7, 9, 14, 32, 37], *order])
    assert best < 1e3 < others[0] < others[1] < others[2] < others[3] == math.inf


@pytest.mark.parametrize("method", ["hpso", "exhaustive"])
@pytest.mark.parametrize(
    ("faults", "unserved_kw"), [([1], 3715), ([17, 36], 90), ([33, 34, 35, 36, 37], 0)]
)
def test_faults_that_strand_load_or_leave_no_loop(method, faults, unserved_kw):
    result = dr.reconfigure(NET, faults, method, rng=0)
    assert result.feasible
    assert result.unserved_kw == result.flow.unserved_kw == unserved_kw
    assert set(faults) <= set(result.open_branches)
    assert result.flow.loop_count == 0


def test_an_infeasible_result_says_which_limit_breaks_where():
    result = dr.reconfigure(NET, [2], "exhaustive")
    assert not result.feasible
    worst = result.violations[0]
    assert (worst.kind, worst.value) == ("undervoltage", result.min_voltage_pu)
    assert "collapse" in dr.reconfigure(NET.scaled(100), rng=0).reason


def test_exhaustive_search_refuses_and_names_the_count():
    with pytest.raises(dr.TooManyConfigurationsError, match="50,751"):
        dr.reconfigure(NET, method="exhaustive", limit=50_000)
    with pytest.raises(dr.TooManyConfigurationsError, match=r"about 4\.46e\+15"):
        dr.reconfigure(dr.load_case("zhang118"), method="exhaustive")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"swarm": 5}, "unknown option 'swarm'; choose from .*swarm_size"),
        ({"swarm_size": 0}, "swarm_size"),
        ({"omega": math.nan}, "omega"),
        ({"levy_index": 2}, "levy_index"),
        ({"boundary": "bounce"}, "clip, wrap"),
        ({"rng": -1}, "seed"),
        ({"min_voltage_pu": 95}, "per unit"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(dr.InputError, match=cause):
        dr.reconfigure(NET, [7], **options)


def test_of_equal_candidates_the_first_is_kept():
    problem = dr.Problem(dr.load_case("ieee69"), [14])
    first, second = (problem.score([[k, 61, 69, 70]]) for k in (57, 55))
    assert first == second and 57 in problem.best_open_branches
