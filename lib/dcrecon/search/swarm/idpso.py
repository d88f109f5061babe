"""IDPSO (§5.2): HPSO with a conventional binary swarm as its stage 1."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from dcrecon.arguments import require_count
from dcrecon.compiling import compiled
from dcrecon.grid.network import Bools
from dcrecon.grid.simplify import Coding, break_loop
from dcrecon.search.problem import Problem
from dcrecon.search.swarm.hpso import SwarmStep, two_stage_swarm
from dcrecon.search.swarm.movement import move_with_levy
from dcrecon.search.swarm.selection import (
    Selection,
    binary_position,
    sigmoid,
    update_binary_velocity,
)
from dcrecon.search.swarm.state import Settings, Swarm


@compiled
def first_radial(loops: Bools, tosses: Bools) -> int:
    """The first row that opens one group per loop and leaves no loop; failing that, the last."""
    for row in range(len(tosses)):
        if tosses[row].sum() == len(loops):
            left = loops.copy()
            for group in np.flatnonzero(tosses[row]):
                break_loop(left, int(group))
            if not left.any():
                return row
    return len(tosses) - 1


def select_by_coins(
    swarm: Swarm, coding: Coding, settings: Settings, rng: np.random.Generator, tosses: int
) -> Selection:
    """Eq. 10 alone: every group has its own random draw, so the result need not be radial."""
    terms = update_binary_velocity(swarm, settings, rng)
    probability = sigmoid(terms.velocity)
    tries = rng.random((len(probability), tosses, len(coding.groups)))
    opened = binary_position(probability[:, None], tries)
    kept = np.arange(len(opened)), [first_radial(coding.loops, rows) for rows in opened]
    return Selection(terms, probability, tries[kept], opened[kept])


def idpso(
    problem: Problem, rng: np.random.Generator, *, tosses: int = 30, **settings: Any
) -> Iterator[SwarmStep]:
    """Eq. 10, then Eqs. 19 and 20. The other keyword arguments are those of ``Settings``.

    A particle draws again until its choice is radial, up to ``tosses`` times. That is the paper's
    "infeasible solution judgment": it takes time, but only the last try counts as an evaluation.
    """
    require_count("tosses", tosses, 1)
    select = partial(select_by_coins, tosses=tosses)
    return two_stage_swarm(problem, rng, Settings(**settings), select, move_with_levy)
