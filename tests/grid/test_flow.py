import math

import numpy as np
import pytest
from hypothesis import given

import dcrecon as dr
import peers
from dcrecon.grid import newton
from dcrecon.io.cases import CASES
from dcrecon.search.swarm.selection import random_codes
from oracles import feeders, quick, radial_open_sets, table

NET = dr.load_case("ieee33")
TABLE_4 = [
    ("ieee33", [33, 34, 35, 36, 37], 135.2760, 0.9338),
    ("ieee33", [7, 9, 14, 32, 37], 88.8114, 0.9629),
    ("ieee69", [69, 70, 71, 72, 73], 143.4278, 0.9320),
    ("ieee69", [14, 55, 61, 69, 70], 63.4263, 0.9695),
]


def two_buses(load_kw):
    return dr.Network([dr.Bus(0, is_source=True), dr.Bus(1, load_kw)], [dr.Branch(1, 0, 1, 1)], 1)


@pytest.mark.parametrize(("case", "opened", "loss_kw", "voltage_pu"), TABLE_4)
def test_table_4(case, opened, loss_kw, voltage_pu):
    flow = dr.power_flow(dr.load_case(case), opened)
    assert flow.loss_kw == pytest.approx(loss_kw, rel=2e-4)
    assert flow.min_voltage_pu == pytest.approx(voltage_pu, abs=1e-4)


@pytest.mark.parametrize("case", CASES)
def test_reference_losses(case):
    (row,) = (row for row in table("reference.csv") if row["feeder"] == case)
    net, best = dr.load_case(case), [int(word) for word in row["best_open_branches"].split()]
    for state, opened in (("normal", net.normally_open), ("best", best)):
        flow = dr.power_flow(net, opened)
        assert flow.loss_kw == pytest.approx(float(row[f"{state}_loss_kw"]), abs=1e-3)
        assert flow.min_voltage_pu == pytest.approx(float(row[f"{state}_min_voltage_pu"]), abs=1e-5)


@pytest.mark.parametrize("load_kw", [-300, 0, 90, 249.9])
def test_two_buses_against_the_quadratic_formula(load_kw):
    voltage_pu = (1 + math.sqrt(1 - load_kw / 250)) / 2
    assert dr.power_flow(two_buses(load_kw)).voltage_pu[1] == pytest.approx(voltage_pu)
    loss_kw = 1000 * (1 - voltage_pu) ** 2
    assert dr.evaluate(two_buses(load_kw), [[]]).loss_kw[0] == pytest.approx(loss_kw, abs=1e-3)


@pytest.mark.parametrize("load_kw", [250.1, 500, 1000, 1e9])
def test_collapse_is_named(load_kw):
    with pytest.raises(dr.VoltageCollapseError, match="collapse"):
        dr.power_flow(two_buses(load_kw))
    found = dr.evaluate(two_buses(load_kw), [[]])
    assert (found.loss_kw[0], found.radial[0]) == (math.inf, True)


@pytest.mark.parametrize("case", ["ieee33", "ieee69", "das70"])
def test_newton_the_sweep_and_power_grid_model_agree(case):
    net = dr.load_case(case)
    coding = dr.Problem(net).coding
    drawn = [coding.decode(code) for code in random_codes(coding, 25, np.random.default_rng(0))]
    radial = [opened for opened in drawn if dr.evaluate(net, [opened]).min_voltage_pu[0] > 0.6]
    cases = [*radial, radial[0][2:], ()]  # the last two are meshed
    theirs = peers.batch_loss_kw(net, peers.grid_model(net), peers.switching_update(net, cases))
    assert [dr.power_flow(net, c).loss_kw for c in cases] == pytest.approx(theirs, abs=1e-4)
    assert dr.evaluate(net, np.array(radial)).loss_kw == pytest.approx(theirs[:-2], abs=1e-4)


def test_the_jacobian_matches_finite_differences():
    conductance = newton.conductance_matrix(33, NET.ends, NET.r_ohm)
    voltage_v = 12660 * np.random.default_rng(0).uniform(0.9, 1.1, 33)

    def mismatch_w(nudge_v):
        return newton.mismatch_w(conductance, voltage_v + nudge_v, -1e3 * NET.load_kw)

    differences = np.array([(mismatch_w(e) - mismatch_w(-e)) / 2 for e in np.eye(33)]).T
    assert newton.jacobian(conductance, voltage_v).toarray() == pytest.approx(differences, abs=1e-3)


def test_the_iterations_on_record_converge_quadratically():
    steps = dr.power_flow(NET).steps
    assert abs(steps[0].mismatch_w).max() == pytest.approx(420e3)  # the largest load
    first, second, third, *_ = (abs(step.correction_v).max() for step in steps)
    assert math.log(third / second) / math.log(second / first) == pytest.approx(2, abs=0.15)


@quick
@given(feeders)
def test_power_balances_at_every_bus(net):
    for opened in ([], net.normally_open, net.branch_labels[:2]):
        flow = dr.power_flow(net, opened)
        served_kw = sum(bus.load_kw for bus in net.buses if bus.label not in flow.dark_buses)
        assert sum(flow.source_kw.values()) == pytest.approx(served_kw + flow.loss_kw, abs=1e-6)
        for bus in net.buses:
            if not bus.is_source and bus.label not in flow.dark_buses:
                sign = [(b.to_bus == bus.label) - (b.from_bus == bus.label) for b in net.branches]
                inflow_a = np.dot(sign, list(flow.current_a.values()))
                drawn_kw = inflow_a * flow.voltage_pu[bus.label] * net.base_kv
                assert drawn_kw == pytest.approx(bus.load_kw, abs=1e-6)


@quick
@given(feeders)
def test_the_sweep_agrees_with_newton(net):
    open_sets = [list(opened) for opened in radial_open_sets(net)[:6]]
    found, flows = dr.evaluate(net, open_sets), [dr.power_flow(net, o) for o in open_sets]
    assert found.loss_kw == pytest.approx([flow.loss_kw for flow in flows], abs=1e-5)
    assert found.min_voltage_pu == pytest.approx([flow.min_voltage_pu for flow in flows], abs=1e-7)


def test_an_island_is_unserved_load_and_never_a_better_loss():
    opened = [17, *NET.normally_open]
    flow = dr.power_flow(NET, opened)
    assert (flow.unserved_kw, flow.dark_buses, flow.voltage_pu[18]) == (90, (18,), 0)
    assert flow.min_voltage_pu > 0.93
    not_radial = [opened, [33, 34, 35, 36], [17, 33, 34, 36, 37], [7, 7, 9, 14, 32], []]
    assert np.isinf(dr.evaluate(NET, not_radial).loss_kw).all()


@pytest.mark.parametrize("label", [-1, 0, 38, 10**6])
def test_evaluate_names_an_unknown_branch_in_an_array(label):
    with pytest.raises(dr.InputError, match=f"unknown branch {label};"):
        dr.evaluate(NET, np.array([[label, 9, 14, 32, 37]]))


def test_newton_gives_up_rather_than_go_on_from_a_negative_voltage():
    conductance, seen = newton.conductance_matrix(2, [[0, 1]], [1.0]), []
    with pytest.raises(dr.VoltageCollapseError):  # 100 V through 1 ohm gives at most 2.5 kW
        seen.extend(step.voltage_v[1] for step in newton.newton(conductance, [0, -12000.0], 100.0))
    assert seen and min(seen) > 0


def test_a_current_that_flows_back_to_the_source_has_the_same_limit():
    buses = [dr.Bus(0, is_source=True), dr.Bus(1, -100)]
    net = dr.Network(buses, [dr.Branch(1, 0, 1, 0, max_current_a=50)], 1)
    assert dr.evaluate(net, [[]]).violation == pytest.approx([1])  # 100 A is twice the limit


def test_a_closed_branch_between_two_sources_is_a_loop():
    buses = [dr.Bus(0, is_source=True), dr.Bus(1, is_source=True), dr.Bus(2, 10)]
    net = dr.Network(buses, [dr.Branch(1, 0, 2, 1), dr.Branch(2, 0, 1, 1)], 1)
    assert dr.evaluate(net, [[], [2]]).radial.tolist() == [False, True]


def test_generation_on_a_de_energised_bus_does_not_reduce_the_unserved_load():
    buses = [dr.Bus("grid", is_source=True), dr.Bus("farm", 80), dr.Bus("solar", -50)]
    net = dr.Network(buses, [dr.Branch(1, "grid", "farm", 1), dr.Branch(2, "farm", "solar", 1)], 1)
    assert dr.power_flow(net, [1]).unserved_kw == 80
