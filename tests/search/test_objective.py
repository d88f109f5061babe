"""An objective of one's own, against brute force with the Newton flow."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dcrecon as dr
from dcrecon.search.methods import METHODS, solve
from dcrecon.view.widgets.race import race
from dcrecon.view.widgets.rival_moves import rival_moves
from oracles import feeders, held_open, quick, radial_open_sets, zone

NET = dr.load_case("ieee33")
LOSS_ONLY = ("anneal", "misocp")


def switching(candidates):
    return candidates.loss_kw + 2 * candidates.switch_operations


class Switching(dr.Problem):
    """The same objective, as it had to be written for earlier releases."""

    def costs(self, open_sets):
        opened = [set(self.open_branches(row)) for row in open_sets]
        found = {*self.network.normally_open, *self.faults}
        return super().costs(open_sets) + [2 * len(each ^ found) for each in opened]


@quick
@given(feeders, st.integers(0, 20), st.booleans())
def test_it_sees_what_the_newton_flow_gives_and_the_optimum_is_that_of_brute_force(
    net, pick, droop
):
    faults = [net.branch_labels[pick % len(net.branches)]]
    if droop and not zone(net, faults):
        net = net.with_bus(net.bus_labels[net.is_source.argmax()], droop_ohm=0.4)
    rng = np.random.default_rng(pick)
    by_bus = dict(zip(net.bus_labels, rng.normal(size=len(net.buses)), strict=True))
    by_branch = dict(zip(net.branch_labels, rng.normal(size=len(net.branches)), strict=True))

    def mixture(c):
        voltages = sum(by_bus[bus] * c.voltage_pu[bus] for bus in c.voltage_pu)
        currents = sum(by_branch[k] * c.current_a[k] for k in net.branch_labels)
        return c.loss_kw - 50 * c.min_voltage_pu + c.switch_operations + 100 * voltages + currents

    as_found, values = {*net.normally_open, *held_open(net, faults)}, []
    for opened in radial_open_sets(net, faults):
        flow = dr.power_flow(net, opened)
        live = [bus for bus in net.bus_labels if bus not in zone(net, faults)]
        if flow.min_voltage_pu >= 0.9:
            values.append(
                flow.loss_kw
                - 50 * flow.min_voltage_pu
                + len(opened ^ as_found)
                + 100 * sum(by_bus[bus] * flow.voltage_pu[bus] for bus in live)
                + sum(by_branch[k] * flow.current_a[k] for k in net.branch_labels)
            )
    result = dr.reconfigure(net, faults, "exhaustive", objective=mixture)
    assert result.objective == pytest.approx(min(values), abs=1e-3)
    assert result.proven and result.gap == 0 and result.lower_bound_kw is None


@pytest.mark.parametrize("method", [name for name in METHODS if name not in LOSS_ONLY])
def test_each_method_minimises_it(method):
    seen = []

    def watched(candidates):
        seen.extend(switching(candidates))
        return switching(candidates)

    result = dr.reconfigure(NET, [7], method, rng=0, objective=watched)
    operations = len(result.to_open) + len(result.to_close)
    assert result.objective == pytest.approx(min(seen))
    assert result.objective == pytest.approx(result.loss_kw + 2 * operations)
    assert result.loss_kw > 89  # the least loss, 88.8 kW, takes seven operations


@pytest.mark.parametrize(
    "problem", [dr.Problem(NET, [7], objective=switching), Switching(NET, [7])], ids=["f", "class"]
)
def test_the_result_reports_and_proves_the_objective_and_not_the_loss(problem):
    result = solve(problem.fresh(), "exhaustive")
    assert (round(result.loss_kw, 1), round(result.objective, 1)) == (91.1, 97.1)
    assert "objective 97." in repr(result) and "  proven optimal" in repr(result)
    assert not solve(problem.fresh(), "hpso", 0).proven
    for method in LOSS_ONLY:
        with pytest.raises(dr.InputError, match=f"{method} can only minimise the loss.*'auto'"):
            solve(problem.fresh(), method, 0)


def test_a_subclass_is_not_shown_the_faults_when_its_answer_is_checked():
    class Openings(dr.Problem):
        def costs(self, open_sets):
            opened = (open_sets >= 0) & ~np.isin(open_sets, self.as_found)
            return super().costs(open_sets) + 4 * opened.sum(axis=1)

    result = solve(Openings(NET, [7]), "exhaustive")
    assert result.to_open == (11,) and result.proven
    assert result.objective == pytest.approx(result.loss_kw + 4)


def test_an_objective_far_below_the_loss_has_no_false_gap():
    result = dr.reconfigure(NET, [7], "exhaustive", objective=lambda c: 1e-12 * c.loss_kw)
    assert result.open_branches == (7, 9, 14, 32, 37) and result.gap == 0


def test_by_default_the_objective_is_the_loss():
    result = dr.reconfigure(NET, [7], rng=0)
    assert result.objective == result.loss_kw and "objective" not in repr(result)


def test_auto_minimises_it_on_a_large_feeder():
    def costly(candidates):
        return candidates.loss_kw + 20 * candidates.switch_operations

    large = dr.load_case("zhang118")
    least_loss = dr.reconfigure(large, method="auto", rng=0)
    result = dr.reconfigure(large, method="auto", rng=0, objective=costly)
    assert result.method == "exchange" and result.feasible
    assert result.objective < least_loss.loss_kw + 40 * len(least_loss.to_open) - 100
    assert solve(Switching(large), "auto", 0).method == "exchange"


def test_the_limits_come_first_even_if_the_objective_rewards_breaking_them():
    result = dr.reconfigure(NET, [7], "exhaustive", objective=lambda c: -1e6 * c.loss_kw)
    assert result.feasible and 0.9 <= result.min_voltage_pu < 0.91
    impossible = dr.reconfigure(NET, [2], "exhaustive", objective=switching)
    assert not impossible.feasible and impossible.proven and impossible.objective == np.inf


@pytest.mark.parametrize(
    ("objective", "words"),
    [
        (lambda c: c.loss_kw * np.nan, "returned nan"),
        (lambda c: np.where(c.switch_operations > 3, np.inf, 0), "returned inf.*finite penalty"),
        (lambda c: 1e8 * c.loss_kw, "larger unit"),
        (lambda c: c.loss_kw.sum(), r"for each of \d+ candidates.*shape \(\)"),
        (lambda c: c.voltage_pu, "axis=1"),
        (lambda c: c.voltage_pu.min(), "axis=1"),
        (lambda c: None, "NoneType"),
        (lambda c: c.loss_kw.astype(str), "real number"),
        (lambda c: c.loss, "raised AttributeError.*loss_kw"),
        (lambda c: c.voltage_pu[99], "raised KeyError: 99"),
        (lambda c: c.loss_kw / c.loss_kw.max(), "that candidate alone"),
        ("loss", "must be a function"),
    ],
)
def test_a_faulty_objective_is_refused_with_its_cause(objective, words):
    with pytest.raises(dr.InputError, match=words):
        dr.reconfigure(NET, [7], rng=0, objective=objective)


def test_shedding_refuses_it_and_widgets_say_that_their_labels_are_for_the_loss():
    with pytest.raises(dr.InputError, match="leave out shed or objective"):
        dr.reconfigure(NET, [2], shed=True, objective=switching)
    for widget in (lambda problem: race(problem, ["exchange"], 1), rival_moves):
        with pytest.warns(UserWarning, match="own objective"):
            widget(dr.Problem(NET, [7, 9, 14], objective=switching))
