"""The simplifier: prune a feeder, merge it into its graph of groups, then edit a code."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from dcrecon.grid.network import Label, Network
from dcrecon.search.problem import Problem
from dcrecon.view.widgets.base import Widget, feeder_data
from dcrecon.view.widgets.simplifier.folding import folded


def simplifier(
    network: Network,
    faults: Iterable[Label] = (),
    *more: tuple[Network, Iterable[Label]],
    steps: bool = True,
) -> Widget:
    """Replay the simplification of a feeder with its ``faults`` taken out.

    Further ``(network, faults)`` pairs are offered in a menu. With ``steps=False`` only the last
    step is shown, in which the reader edits a code.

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
        scenes[name] = _scene(problem) | {"stepped": steps}
    return Widget("simplifier", "Simplifier" if steps else "Digit editor", scenes)


def _scene(problem: Problem) -> dict[str, Any]:
    net, coding, limits = problem.network, problem.coding, problem.limits
    places, lines = folded(coding)
    groups = [
        {
            "branches": net.branch_indices(group.branches),
            "ends": net.bus_indices(group.junctions),
            "line": line.round(3),
        }
        for group, line in zip(coding.groups, lines, strict=True)
    ]
    feeder = feeder_data(net)
    for i in net.bus_indices(problem.outage.tripped):
        feeder["buses"][i]["source"] = False
    return {
        "net": feeder,
        "limitsPu": [limits.min_voltage_pu, limits.max_voltage_pu],
        "faults": net.branch_indices(problem.faults),
        "alwaysOpen": net.branch_indices(problem.open_branches(np.empty(0, np.int64))),
        "pruned": net.branch_indices(coding.pruned),
        "junctions": [
            {"bus": i, "xy": [place.real, place.imag]}
            for i, place in zip(net.bus_indices(places), places.values(), strict=True)
        ],
        "groups": groups,
        "loopCount": len(coding.loops),
        # Each loop ends with the branch that closed it, so opening those is radial after any fault.
        "code": coding.encode(loop[-1] for loop in problem.loops),
    }
