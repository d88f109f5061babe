import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dcrecon as dr
from dcrecon.io.cases import CASES
from dcrecon.io.synthetic import random_feeder
from dcrecon.search.local.anneal import anneal, start
from dcrecon.search.local.loop_prices import exchange, price, trace, wander
from dcrecon.search.local.trunk_flows import refresh
from oracles import feeders, least_loss_kw, quick, table

REFERENCE = {row["feeder"]: float(row["best_loss_kw"]) for row in table("reference.csv")}


@pytest.mark.parametrize("name", sorted(set(CASES) & set(REFERENCE)))
def test_reaches_the_best_known_loss(name):
    results = [dr.reconfigure(dr.load_case(name), method="anneal", rng=s) for s in range(20)]
    assert sum(r.feasible and r.loss_kw < REFERENCE[name] + 1e-4 for r in results) >= 19


@quick
@given(feeders, st.integers(0, 99), st.sampled_from([0.9, 0.98]), st.sampled_from([15, math.inf]))
def test_agrees_with_brute_force(net, seed, min_voltage_pu, max_current_a):
    labels = [net.branch_labels[k] for k in np.random.default_rng(seed).permutation(len(net.ends))]
    net, faults = net.with_branch(labels[0], max_current_a=max_current_a), labels[1 : 1 + seed % 2]
    limits = {"min_voltage_pu": min_voltage_pu, "max_voltage_pu": 1.1 if seed % 3 else 1.001}
    result = dr.reconfigure(net, faults, "anneal", seed, **limits)
    found_kw = result.loss_kw if result.feasible else math.inf
    assert found_kw == pytest.approx(least_loss_kw(net, faults, **limits), abs=1e-6)


@pytest.mark.parametrize(
    ("change", "faults", "min_voltage_pu"),
    [({}, [], 0.9635), ({2: 170}, [], 0.9), ({22: 60, 33: 30}, [], 0.9), ({}, [2], 0.9)],
)
def test_agrees_with_enumeration_where_limits_bind(change, faults, min_voltage_pu):
    net = dr.load_case("ieee33")
    for label, amperes in change.items():
        net = net.with_branch(label, max_current_a=amperes)
    exact, found = (
        dr.reconfigure(net, faults, method, 0, min_voltage_pu=min_voltage_pu)
        for method in ("exhaustive", "anneal")
    )
    assert exact.loss_kw > REFERENCE["ieee33"] + 0.01
    assert found.open_branches == exact.open_branches


def test_finds_its_way_out_of_voltage_collapse():
    net = dr.load_case("ieee33").scaled(6)
    with pytest.raises(dr.VoltageCollapseError):
        dr.power_flow(net)
    exact, found = (
        dr.reconfigure(net, [], method, 0, min_voltage_pu=0.5)
        for method in ("exhaustive", "anneal")
    )
    assert found.feasible and found.open_branches == exact.open_branches


def test_a_price_is_the_change_in_loss_while_loads_keep_their_currents():
    w, _ = start(dr.Problem(random_feeder(60, 6, rng=1)))
    rng = np.random.default_rng(0)

    def loss_kw():
        return w.r[w.branch[1:]] @ w.current[1:] ** 2

    def load_currents():
        return (w.current - np.bincount(w.parent, w.current, len(w.parent)))[1:]

    drawn = load_currents()
    for slot in rng.integers(6, size=200):
        length, r_loop, gap = trace(w, w.ties[slot])
        place = rng.integers(length)
        expected_kw = loss_kw() + price(w, place, r_loop, gap)
        exchange(w, slot, length, place)
        assert loss_kw() == pytest.approx(expected_kw)
        assert load_currents() == pytest.approx(drawn)


def test_solving_trunk_by_trunk_agrees_with_newton():
    net = dr.load_case("das70")
    w, c = start(dr.Problem(net))
    wander(w, 5.0, np.random.default_rng(0).random(100))
    opened = net.labels_of(w.ties)
    assert opened != net.normally_open
    assert refresh(w, c)[0] == pytest.approx(dr.power_flow(net, opened).loss_kw, rel=1e-7)


def test_the_roulette_follows_boltzmann():
    lines = [dr.Branch(k, "s", "a", r, normally_open=k > 1) for k, r in ((1, 1.0), (2, 2.0))]
    w, _ = start(dr.Problem(dr.Network([dr.Bus("s", 0, True), dr.Bus("a", 50)], lines, 10)))
    extra_kw, second = w.current[1] ** 2 * (w.r[1] - w.r[0]), 0
    for draw in np.linspace(0, 1, 500, endpoint=False):
        trial = w._make(array.copy() for array in w)
        wander(trial, extra_kw, np.array([draw]))
        second += trial.closed[1]
    assert second / 500 == pytest.approx(1 / (1 + math.e), abs=0.003)


def test_a_seed_fixes_every_record():
    def losses(seed):
        steps = anneal(dr.Problem(dr.load_case("das70")), np.random.default_rng(seed), rounds=3)
        return [step.loss_kw.tolist() for step in steps]

    assert len(losses(0)) == 3 and losses(0) == losses(0) != losses(1)


def test_progress_goes_to_standard_error_and_only_when_wanted(capsys):
    net = dr.load_case("ieee33")
    dr.reconfigure(net, method="anneal", rng=0)
    assert capsys.readouterr() == ("", "")
    dr.reconfigure(net, method="anneal", rng=0, progress=True)
    out, err = capsys.readouterr()
    assert not out and "annealing" in err


@pytest.mark.parametrize("option", [{"rounds": 0}, {"visits": 1.5}])
def test_bad_options_are_named(option):
    with pytest.raises(dr.InputError, match=next(iter(option))):
        dr.reconfigure(dr.load_case("ieee33"), method="anneal", **option)
