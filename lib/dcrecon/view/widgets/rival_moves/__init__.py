"""How each rival makes new positions, on a problem small enough to draw as a map."""

import numpy as np

from dcrecon.arguments import require_count
from dcrecon.errors import InputError
from dcrecon.search.problem import OUTSIDE_LIMITS, Problem
from dcrecon.search.rivals.loops import LoopCoding
from dcrecon.view.widgets.base import Widget, feeder_data, warn_unless_loss
from dcrecon.view.widgets.rival_moves.stories import STORIES


def rival_moves(problem: Problem, seed: int = 0) -> Widget:
    """Step through a short run of each rival, over a map of every position of two loops.

    Examples
    --------
    >>> import dcrecon as dr
    >>> rival_moves(dr.Problem(dr.load_case("ieee33"), [7, 9, 14]))
    <Widget: How the rivals move>
    """
    require_count("seed", seed, 0)
    if len(problem.loops) != 2:
        raise InputError(f"a map needs a problem with two loops, not {len(problem.loops)}")
    warn_unless_loss(problem)
    net, coding = problem.network, LoopCoding(problem)
    positions = 1 + np.indices(tuple(coding.lengths)).reshape(2, -1).T
    costs = problem.costs(coding.open_indices(positions.astype(float)))
    data = {
        "net": feeder_data(net),
        "faults": net.branch_indices(problem.faults),
        "heldOpen": net.branch_indices(problem.open_branches(np.array([], dtype=int))),
        "loops": [net.branch_indices(loop) for loop in coding.loops],
        "cells": [
            {"at": at, "radial": cost < np.inf, "lossKw": cost if cost < OUTSIDE_LIMITS else None}
            for at, cost in zip(positions, costs, strict=True)
        ],
        "stories": {
            name: list(tell(LoopCoding(problem.fresh()), np.random.default_rng(seed)))
            for name, tell in STORIES.items()
        },
    }
    return Widget("rival_moves", "How the rivals move", {"": data})
