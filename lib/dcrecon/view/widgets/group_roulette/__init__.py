"""Our repaired Algorithm 1 for one particle, with draws that the reader can drag."""

from collections.abc import Sequence

import numpy as np

from dcrecon.errors import InputError
from dcrecon.grid.network import Floats
from dcrecon.search.problem import Problem
from dcrecon.view.widgets.base import Widget, feeder_data


def group_roulette(
    problem: Problem, weights: Sequence[float] | Floats, draws: Sequence[float] | Floats
) -> Widget:
    """Spin once per loop. Takes a weight for each group, and a draw from 0 to 1 for each loop.

    Each group is shown open at its middle branch, since the position does not affect the loops.

    >>> import dcrecon as dr
    >>> group_roulette(Problem(dr.load_case("ieee33"), [7]), [0.5] * 9, [0.1, 0.4, 0.7, 0.9])
    <Widget: One spin for each loop>
    """
    net, coding = problem.network, problem.coding
    loops, groups = coding.loops.shape
    if not loops:
        raise InputError("the network has no loop left, so there is nothing to pick")
    if np.shape(weights) != (groups,) or not all(0 < weight < np.inf for weight in weights):
        raise InputError(f"give {groups} weights above 0, one for each group")
    if np.shape(draws) != (loops,) or not all(0 <= draw < 1 for draw in draws):
        raise InputError(f"give {loops} draws from 0 to below 1, one for each loop")
    data = {
        "net": feeder_data(net),
        "faults": net.branch_indices(problem.faults),
        # Open whatever is picked: a fault's zone, and any tie that has no switch.
        "held": net.branch_indices(problem.open_branches(np.array([], dtype=int))),
        "groups": [net.branch_indices(group.branches) for group in coding.groups],
        "loops": coding.loops,
        "weights": np.asarray(weights),
        "draws": np.asarray(draws),
    }
    return Widget("group_roulette", "One spin for each loop", {"Picks": data})
