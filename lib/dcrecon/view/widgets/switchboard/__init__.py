"""The switchboard: open, close and fault any branch, and see the power flow at once."""

from collections import Counter
from collections.abc import Iterable
from itertools import combinations
from typing import Any

import numpy as np

from dcrecon.grid.limits import MIN_VOLTAGE_PU
from dcrecon.grid.network import Label, Network
from dcrecon.search.exact.exhaustive import every_open_set
from dcrecon.search.methods import solve
from dcrecon.search.problem import OUTSIDE_LIMITS, Problem
from dcrecon.search.result import Result
from dcrecon.view.widgets.base import Widget, feeder_data

MOST_FAULTS = 2  # the page knows the optimum after this many faults, wherever they fall


def switchboard(
    network: Network,
    faults: Iterable[Label] = (),
    *more: tuple[Network, Iterable[Label]],
    min_voltage_pu: float = MIN_VOLTAGE_PU,
    voltages: bool = False,
    gradual: bool = False,
) -> Widget:
    """A feeder to operate by hand, starting from its normal state with ``faults`` isolated.

    Further ``(network, faults)`` pairs are offered in a menu. With ``voltages``, the small chart
    opens on the voltage at each bus instead of the race against the swarm. With ``gradual``, only
    the feeder is shown until the first click on it.
    """
    scenes: dict[str, Any] = {}
    uses: Counter[str] = Counter()
    for net, faulted in ((network, faults), *more):
        problem = Problem(net, faulted, min_voltage_pu=min_voltage_pu)
        fault_text = ", ".join(map(str, problem.faults))
        name = f"{net.name or 'Feeder'}, {'fault ' + fault_text if fault_text else 'no fault'}"
        uses[name] += 1
        if uses[name] > 1:
            name += f" ({uses[name]})"
        scenes[name] = _scene(problem) | {"voltages": voltages, "gradual": gradual}
    return Widget("switchboard", "Switchboard", scenes)


def _scene(problem: Problem) -> dict[str, Any]:
    net, limits = problem.network, problem.limits
    healthy = Problem(net, **vars(limits))
    best = solve(problem.fresh(), "auto", 0)
    raced = problem.fresh()
    swarm = solve(raced, "hpso", 0)
    return {
        "net": feeder_data(net),
        "faults": net.branch_indices(problem.faults),
        "limitsPu": [limits.min_voltage_pu, limits.max_voltage_pu],
        "swarm": _answer(net, swarm),
        "rounds": _rounds(raced),
        "best": _answer(net, best),
        "proven": best.proven,
        "champions": _champions(healthy),
        "mostFaults": MOST_FAULTS,
    }


def _answer(net: Network, result: Result) -> dict[str, Any] | None:
    if not result.feasible:
        return None
    return {"open": net.branch_indices(result.open_branches), "lossKw": result.loss_kw}


def _rounds(searched: Problem) -> list[dict[str, Any]]:
    """For each round of a search, the loss of each try, and the best so far within limits."""
    rounds = []
    best_kw, opened = np.inf, None
    for batch in searched.history:
        tries_kw = np.where(batch.costs < OUTSIDE_LIMITS, batch.costs, np.inf)
        if tries_kw.min() < best_kw:
            labels = searched.open_branches(batch.open_sets[tries_kw.argmin()])
            best_kw, opened = tries_kw.min(), searched.network.branch_indices(labels)
        rounds.append({"triesKw": tries_kw.round(2), "lossKw": best_kw, "open": opened})
    return rounds


def _champions(problem: Problem) -> list[dict[str, Any]] | None:
    """The best configuration that opens each branch, and each pair of branches, best first.

    A fault is a branch forced open, so the first of these to open every fault is the optimum.
    """
    if (rows := every_open_set(problem)) is None:
        return None
    rows.sort(axis=1)
    costs = problem.costs(rows)
    order = np.argsort(costs, kind="stable")[: np.count_nonzero(costs < OUTSIDE_LIMITS)]
    rows, costs, net = rows[order], costs[order], problem.network
    winners = {0} if len(rows) else set()
    for size in range(1, MOST_FAULTS + 1):
        first = np.full((len(net.branches),) * size, len(rows))
        for columns in combinations(rows.T, size):
            np.minimum.at(first, columns, np.arange(len(rows)))
        winners.update(first[first < len(rows)].tolist())
    return [
        {"open": net.branch_indices(problem.open_branches(rows[i])), "lossKw": costs[i]}
        for i in sorted(winners)
    ]
