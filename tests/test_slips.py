"""A newcomer's slips: each does what is plainly meant, or says in one line what to write."""

import numpy as np
import pandas as pd
import pytest

import dcrecon as dr
from dcrecon.grid import newton
from dcrecon.search.swarm import levy, movement, selection
from dcrecon.search.swarm.state import Settings
from dcrecon.studies.pareto import pareto_front
from dcrecon.studies.plan import switching_plan
from dcrecon.studies.scenarios import assess, reconfigure_over
from dcrecon.studies.screening import screen_faults
from dcrecon.studies.trials import run_trials

NET = dr.load_case("ieee33")
SOURCE = dr.Bus(1, is_source=True)
NETWORK_FIRST = [
    *(dr.reconfigure, dr.power_flow, dr.Problem, dr.count_configurations),
    *(pareto_front, screen_faults),
    lambda net: dr.evaluate(net, [[7]]),
    lambda net: run_trials(net, ["hpso"]),
    lambda net: assess(net, [7], [NET.load_kw]),
    lambda net: reconfigure_over(net, [NET.load_kw]),
    lambda net: switching_plan(net, None),
]


@pytest.mark.parametrize("call", NETWORK_FIRST)
def test_something_else_in_the_networks_place(call):
    with pytest.raises(dr.InputError, match=r"write dr.load_case\('ieee33'\)"):
        call("ieee33")
    with pytest.raises(dr.InputError, match="the network comes first"):
        call([7])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: dr.reconfigure(dr.Problem(NET)), r"pass its \.network"),
        (lambda: dr.reconfigure(NET, "exhaustive", [7]), "the faults come second"),
        (lambda: dr.reconfigure(NET, [7], [9]), r"unknown method \[9\]"),
        (lambda: dr.reconfigure(NET, 7), r"such as \[7\]"),
        (lambda: dr.reconfigure(NET, [True]), "not True and False"),
        (lambda: dr.reconfigure(NET, min_voltage_pu="0.9"), "as in min_voltage_pu=0.9, not '0.9'"),
        (lambda: dr.reconfigure(NET, seed=0), "write rng=0"),
        (lambda: dr.reconfigure(NET, method="auto", seed=0), "write rng=0"),
        (lambda: dr.reconfigure(NET, fault=[7]), r"write faults=\[7\]"),
        (lambda: switching_plan(NET, [7]), "needs a Result"),
        (lambda: screen_faults(NET, 7), r"10,295,472 cases.*\[\[7\]\]"),
        (lambda: screen_faults(NET, np.int64(99)), r"0 cases.*\[\[99\]\]"),
        (lambda: NET.with_loads([1.0] * 33), "dict or Series"),
        (lambda: NET.with_loads(pd.Series([1, 2], [5, 5])), "bus 5 is given more than one"),
        (lambda: NET.with_loads(pd.Series(NET.load_kw)), "unknown bus 0"),
        (lambda: NET.with_branch(7, switch=False), "unknown branch attribute 'switch'"),
        (lambda: NET.with_branch(7, switchable="no"), "switchable must be True or False"),
        (lambda: NET.scaled("2"), r"scaled\(1.5\)"),
        (lambda: dr.Network([SOURCE, dr.Bus(2, 10, "no")], [], 1), "is_source must be True or"),
        (lambda: dr.Network([SOURCE, dr.Bus(2, 10, np.nan)], [], 1), "is_source must be True or"),
        (lambda: dr.Network(NET.branches, NET.buses, 1), "buses must be a list of Bus"),
    ],
)
def test_one_line_says_what_to_write(call, words):
    with pytest.raises(dr.InputError, match=words) as caught:
        call()
    assert "\n" not in str(caught.value)


def test_what_is_plainly_meant_is_done():
    assert dr.count_configurations(NET) == 50_751
    assert run_trials(NET, ["hpso"], 1).loss_kw[0] == dr.reconfigure(NET, None, rng=0).loss_kw
    assert NET.with_loads(pd.Series({18: 5.0, 2: 7.0})) == NET.with_loads({2: 7.0, 18: 5.0})


def test_a_meshed_flow_says_so():
    assert "NOT RADIAL (4 loops closed)" in repr(dr.power_flow(NET, [7]))
    assert "net.normally_open" in repr(dr.power_flow(NET, [7]))
    assert "net.normally_open" not in repr(dr.power_flow(NET, []))
    assert "RADIAL" not in repr(dr.power_flow(NET))


G = newton.conductance_matrix(2, np.array([[0, 1]]), np.array([2.0]))


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (movement.random_round, ([4, -4], [0.5, 0.9])),
        (movement.hybrid_pull, ([1, 2], [0, 4], 2.0, 4, [0.5, 0.9])),
        (movement.velocity_case, ([0, 1], [1, 0], [1, 1])),
        (movement.hybrid_position, ([1, 3], [1, 2], [0, 1], [5, 5], False, [0.5, 0.5])),
        (selection.sigmoid, ([0, 4],)),
        (selection.binary_position, ([0.2, 0.8], [0.5, 0.5])),
        (selection.roulette, ([1.0, 2.0, 3.0], [True, False, True], 0.5)),
        (levy.levy_flight, ([1, 2], 2, [3, 4])),
        (levy.power_law, ([1, 2], 2)),
        (levy.mantegna_step, ([1, 2], [0.1, -3], 1.5)),
        (newton.mismatch_w, (G, [100, 99], [0, -40])),
        (lambda *a: newton.jacobian(*a).toarray(), (G, [100, 99])),
        (lambda *a: selection.binary_velocity(*a, Settings()).velocity, [[0, 1], [1, 0]] * 3),
    ],
)
def test_equations_take_lists_and_series(function, arguments):
    def called_with(kind):
        return function(*(kind(a) if isinstance(a, list) else a for a in arguments))

    assert np.array_equal(called_with(list), called_with(np.array))
    assert np.array_equal(called_with(pd.Series), called_with(np.array))
