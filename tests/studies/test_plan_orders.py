"""A plan breaks no limit if any order of its instructions breaks none."""

from dataclasses import replace
from functools import cache
from itertools import permutations

import networkx as nx
import numpy as np
import pytest

import dcrecon as dr
from dcrecon.search.result import confirm
from dcrecon.studies import plan as planning
from dcrecon.studies.plan import switching_plan
from dcrecon.studies.scenarios import reconfigure_over
from oracles import awkward_feeder, closed_graph, radial_open_sets, with_generation

SOLAR = dr.Network(
    [dr.Bus("grid", 0, True), dr.Bus("a", 150), dr.Bus("pv", -200), dr.Bus("b", 50)],
    [
        dr.Branch(1, "grid", "a", 0.1),
        dr.Branch(2, "a", "pv", 0.1),
        dr.Branch(3, "grid", "b", 0.1),
        dr.Branch(4, "a", "pv", 0.1, True),
        dr.Branch(5, "b", "a", 0.1, True, max_current_a=120),
    ],
    base_kv=1,
)


@pytest.mark.parametrize("live", [False, True])
def test_a_load_is_joined_to_its_generation_before_either_is_energised(live):
    plan = switching_plan(SOLAR, dr.reconfigure(SOLAR, [1, 2], "auto"), make_before_break=live)
    assert [str(step) for step in plan[2:]] == ["close branch 4", "close branch 5"]
    assert all(step.within_limits for step in plan)


def test_a_search_that_is_cut_short_still_reaches_the_result_and_shows_the_violation(monkeypatch):
    monkeypatch.setattr(planning, "MOST_STATES", 1)
    plan = switching_plan(SOLAR, dr.reconfigure(SOLAR, [1, 2], "auto"))
    assert [step.within_limits for step in plan[2:]] == [False, True]


def test_a_load_that_absorbs_generation_is_shed_only_when_that_is_safe():
    # Branch 1 takes 100 A if "home" is shed first, and 65 A if "works" is supplied first.
    buses = [dr.Bus("grid", 0, True), dr.Bus("pv", generation_kw=100), dr.Bus("home", 80)]
    buses += [dr.Bus("works", 85, priority=9), dr.Bus("farm", 20, priority=9)]
    branches = [
        dr.Branch(1, "grid", "pv", 0.01, max_current_a=70),
        dr.Branch(2, "pv", "home", 0.01),
        dr.Branch(3, "grid", "works", 0.01),
        dr.Branch(4, "grid", "farm", 0.01),
        dr.Branch(5, "pv", "works", 0.01, True),
        dr.Branch(6, "pv", "farm", 0.01, True),
    ]
    net = dr.Network(buses, branches, 1)
    plan = switching_plan(net, dr.reconfigure(net, [3, 4], "auto", shed=True))
    order = ["close branch 5", "shed the load at bus home", "close branch 6"]
    assert [str(step) for step in plan[2:]] == order
    assert all(step.within_limits for step in plan)


def tight_case(seed):
    """A feeder with generation, and a result whose currents are close to their limits."""
    rng = np.random.default_rng(seed)
    net = with_generation(awkward_feeder(seed, most_buses=7, fixed=0), seed)
    faults = [b.label for b in net.branches if not b.normally_open and rng.random() < 0.4]
    choices = radial_open_sets(net, faults)
    goal = choices[seed % len(choices)]
    flows = [dr.power_flow(net, opened) for opened in (goal, {*faults, *net.normally_open})]
    rated = [
        replace(b, max_current_a=1 + max(abs(f.current_a[b.label]) for f in flows[: 1 + seed % 2]))
        if rng.random() < 0.5
        else b
        for b in net.branches
    ]
    net = replace(net, branches=rated)
    return net, confirm(dr.Problem(net, faults), "any", goal)


def safe_orders(net, result):
    """Every order of the switches in which no state has a loop or breaks a limit."""

    @cache
    def is_safe(opened):
        if not nx.is_forest(closed_graph(net, opened)):
            return False
        flow = dr.power_flow(net, opened)
        rated = all(abs(flow.current_a[b.label]) <= b.max_current_a for b in net.branches)
        return rated and flow.min_voltage_pu >= 0.9 and flow.max_voltage_pu <= 1.1

    start = frozenset({*net.normally_open, *result.faults})
    return [
        order
        for order in permutations(start ^ set(result.open_branches))
        if all(is_safe(start ^ set(order[: done + 1])) for done in range(len(order)))
    ]


# On these feeders a safe order exists, and taking the best next step each time does not find it.
HARD = [112, 129, 209, 218, 472, 603, 616, 620, 621, 627, 643, 645, 672, 689, 773, 782, 872, 877]


@pytest.mark.parametrize("seeds", [range(50), range(50, 100), HARD])
def test_agrees_with_trying_every_order(seeds):
    for seed in seeds:
        net, result = tight_case(seed)
        orders = safe_orders(net, result)
        plan, live = (
            switching_plan(net, result, make_before_break=live)[1 + bool(result.faults) :]
            for live in (False, True)
        )
        assert (tuple(step.targets[0] for step in plan) in orders) == bool(orders), seed
        assert all(step.within_limits for step in plan) == bool(orders), seed
        assert not orders or all(step.within_limits for step in live), seed


def test_a_result_over_scenarios_says_which_network_to_plan_on():
    net = dr.load_case("ieee33")
    result = reconfigure_over(net, [0.4 * net.load_kw, 0.6 * net.load_kw], [7], rng=0)
    with pytest.raises(dr.InputError, match=r"write switching_plan\(result.network, result\)"):
        switching_plan(net, result)
    last = switching_plan(result.network, result)[-1].flow
    at_the_mean = dr.power_flow(net.scaled(0.5), result.open_branches)
    assert last.loss_kw == pytest.approx(at_the_mean.loss_kw)
