import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import dcrecon as dr
from dcrecon.studies.scenarios import ScenarioProblem, assess, reconfigure_over
from oracles import awkward_feeder, quick, radial_open_sets, zone

NET = dr.load_case("ieee33")


def newton_flows(net, opened, load_kw):
    for row in load_kw:
        yield dr.power_flow(net.with_loads(dict(zip(net.bus_labels, row, strict=True))), opened)


@settings(quick, max_examples=25)
@given(st.integers(0, 10**6), st.sampled_from([0, 0.5, 0.75, 1]))
def test_agrees_with_brute_force(seed, reliability):
    rng, net = np.random.default_rng(seed), awkward_feeder(seed, most_loops=2)
    faults = [b.label for b in net.branches if rng.random() < 0.1]
    choices = radial_open_sets(net, faults)
    assume(choices)
    load_kw = net.load_kw + rng.normal(0, 100, (4, len(net.buses)))
    band, least = {"min_voltage_pu": 0.98, "max_voltage_pu": 1.005}, np.inf
    result = reconfigure_over(net, load_kw, faults, "exhaustive", reliability=reliability, **band)
    for opened in choices:
        try:
            flows = list(newton_flows(net, opened, load_kw))
        except dr.VoltageCollapseError:
            assert np.isinf(assess(net, opened, load_kw, faults=faults).loss_kw).any()
            continue
        held = [flow.min_voltage_pu >= 0.98 and flow.max_voltage_pu <= 1.005 for flow in flows]
        found = assess(net, opened, load_kw, faults=faults, **band)
        assert (found.violation == 0).tolist() == held
        assert found.unserved_kw.mean() == pytest.approx(result.unserved_kw)
        if np.mean(held) >= reliability:
            least = min(least, np.mean([flow.loss_kw for flow in flows]))
    assert result.feasible == (least < np.inf) and result.proven
    dark = net.bus_indices(
        {*dr.power_flow(net.scaled(0), choices[0]).dark_buses, *zone(net, faults)}
    )
    assert result.unserved_kw == pytest.approx(load_kw[:, dark].clip(min=0).sum(axis=1).mean())
    if result.feasible:
        assert result.expected_loss_kw == pytest.approx(least, abs=1e-6)
        assert result.reliability >= reliability


def test_one_scenario_is_the_ordinary_problem():
    result = reconfigure_over(NET, [NET.load_kw], [7], rng=0)
    plain = dr.reconfigure(NET, [7], rng=0)
    assert result.open_branches == plain.open_branches and not result.proven
    assert result.expected_loss_kw == pytest.approx(plain.loss_kw)


def test_a_branch_with_no_switch_cannot_be_opened():
    problem = ScenarioProblem(NET.with_branch(9, switchable=False), [NET.load_kw], [7])
    assert np.isinf(problem.score([[9, 14, 32, 37], [10, 14, 32, 37]])).tolist() == [True, False]


def test_one_collapse_makes_the_expected_loss_infinite():
    load_kw = [NET.load_kw] * 9 + [12 * NET.load_kw]
    result = reconfigure_over(NET, load_kw, [7], rng=0, reliability=0.5)
    assert not result.feasible and "collapse" in result.reason


FRAME = pd.DataFrame([0.5 * NET.load_kw, 1.5 * NET.load_kw], columns=NET.bus_labels)
BACKWARDS = FRAME.iloc[:, ::-1]


@pytest.mark.parametrize(
    "table",
    [
        BACKWARDS,
        BACKWARDS.rename(columns=str),
        BACKWARDS.drop(columns=1),  # the source, which has no load
        BACKWARDS.to_dict("list"),
        BACKWARDS.to_dict("records"),
        [row for _, row in BACKWARDS.iterrows()],
    ],
)
def test_labelled_loads_are_aligned_by_label(table):
    losses_kw = [flow.loss_kw for flow in newton_flows(NET, NET.normally_open, FRAME.to_numpy())]
    assert assess(NET, NET.normally_open, table).loss_kw == pytest.approx(losses_kw)
    chosen, plain = (reconfigure_over(NET, t, [7], "exhaustive") for t in (table, FRAME.values))
    assert chosen.open_branches == plain.open_branches
    assert chosen.expected_loss_kw == plain.expected_loss_kw


def test_a_frame_with_no_labels_is_taken_in_order_with_a_notice():
    with pytest.warns(dr.InputWarning, match="no bus labels"):
        found = assess(NET, NET.normally_open, pd.DataFrame([NET.load_kw]))
    assert found.loss_kw == pytest.approx([135.2704], abs=1e-4)


@pytest.mark.parametrize(("branch", "dark_kw"), [(1, 3715), (17, 90)])
def test_dropping_load_is_reported_and_never_scores_well(branch, dark_kw):
    found = assess(NET, [branch, *NET.normally_open], FRAME)
    assert found.unserved_kw == pytest.approx([0.5 * dark_kw, 1.5 * dark_kw])
    assert np.isinf([found.loss_kw, found.violation]).all() and not found.radial.any()


def test_load_that_faults_strand_is_reported_and_excused():
    opened = [17, *NET.normally_open]
    found = assess(NET, opened, [NET.load_kw], faults=[17, 36])
    assert (found.unserved_kw, found.violation) == ([90], [0])
    assert found.loss_kw == pytest.approx([dr.power_flow(NET, opened).loss_kw])


def test_on_a_large_feeder_auto_runs_a_method_that_sees_the_scenarios():
    net = dr.load_case("mantovani136")
    result = reconfigure_over(net, [net.load_kw], method="auto", rng=0)
    assert result.method == "exchange" and result.expected_loss_kw < result.before.loss_kw
    with pytest.warns(dr.LargeFeederWarning):
        poor = reconfigure_over(net, [net.load_kw], rng=0, iterations=0)
    assert poor.worse_than_found and poor.expected_loss_kw > poor.before.loss_kw


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: reconfigure_over(NET, NET.load_kw), "a row per scenario"),
        (lambda: reconfigure_over(NET, np.empty((0, 33))), "a row per scenario"),
        (lambda: reconfigure_over(NET, [["much"] * 33]), "table of numbers"),
        (lambda: reconfigure_over(NET, [NET.load_kw * np.nan]), "bus 1 is not finite"),
        (lambda: reconfigure_over(NET, [NET.load_kw], reliability=95), "from 0 to 1"),
        (lambda: reconfigure_over(NET, [NET.load_kw], method="anneal"), "one set of loads"),
        (lambda: assess(NET, [7], [NET.load_kw]), "loop"),
        (lambda: reconfigure_over(NET, FRAME.rename(columns={5: "five"})), "unknown bus 'five'"),
        (lambda: reconfigure_over(NET, FRAME.rename(columns={5: "6"})), "one column for bus 6"),
        (lambda: assess(NET, NET.normally_open, FRAME.drop(columns=[5, 9])), "add 5, 9"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(dr.InputError, match=words):
        call()
