"""The simplifier stepper: prune, merge group by group, then edit a code digit by digit."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from dcrecon.grid.network import Label, Network
from dcrecon.search.problem import Problem
from dcrecon.view.widgets.base import Widget, feeder_data


def simplifier(
    network: Network, faults: Iterable[Label] = (), *more: tuple[Network, Iterable[Label]]
) -> Widget:
    """Replay the simplification of a feeder with its ``faults`` taken out.

    Further ``(network, faults)`` pairs are offered in a menu.

    Examples
    --------
    >>> import dcrecon as dr
    >>> simplifier(dr.load_case("ieee33"), faults=[7])
    <Widget: Simplifier>
    """
    scenes = {}
    for net, faulted in ((network, faults), *more):
        problem = Problem(net, faulted)
        fault_text = ", ".join(map(str, problem.faults))
        name = f"{net.name or 'Feeder'}, {'fault ' + fault_text if fault_text else 'no fault'}"
        scenes[name] = _scene(problem)
    return Widget("simplifier", "Simplifier", scenes)


def _scene(problem: Problem) -> dict[str, Any]:
    net, coding, limits = problem.network, problem.coding, problem.limits
    groups = [
        {"branches": net.branch_indices(group.branches), "ends": net.bus_indices(group.junctions)}
        for group in coding.groups
    ]
    return {
        "net": feeder_data(net),
        "limitsPu": [limits.min_voltage_pu, limits.max_voltage_pu],
        "faults": net.branch_indices(problem.faults),
        "alwaysOpen": net.branch_indices(problem.open_branches(np.empty(0, np.int64))),
        "pruned": net.branch_indices(coding.pruned),
        "junctions": net.bus_indices(coding.junctions),
        "groups": groups,
        "loopCount": len(coding.loops),
        # Each loop ends with the branch that closed it, so opening those is radial after any fault.
        "code": coding.encode(loop[-1] for loop in problem.loops),
    }
