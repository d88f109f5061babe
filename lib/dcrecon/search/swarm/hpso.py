"""The paper's hybrid particle swarm: choose the groups, then the branch within each."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from dcrecon.errors import InputError
from dcrecon.grid.network import Bools, Ints
from dcrecon.grid.simplify import Coding
from dcrecon.search.problem import Problem
from dcrecon.search.swarm.movement import Movement, move_with_levy
from dcrecon.search.swarm.scouts import MoveWithScouts
from dcrecon.search.swarm.selection import Selection, random_codes, select_adaptively
from dcrecon.search.swarm.state import Settings, Swarm

Select = Callable[[Swarm, Coding, Settings, np.random.Generator], Selection]
Move = Callable[[Swarm, Bools, Ints, Settings, np.random.Generator], Movement]


@dataclass(frozen=True, eq=False)
class SwarmStep:
    """One iteration: what the two stages did, and the swarm they left. Iteration 0 is the start."""

    iteration: int
    swarm: Swarm
    selection: Selection | None = None
    movement: Movement | None = None


def two_stage_swarm(
    problem: Problem, rng: np.random.Generator, settings: Settings, select: Select, move: Move
) -> Iterator[SwarmStep]:
    """Start at random; then in each iteration select, move, evaluate and update the bests.

    Give it your own ``select`` or ``move`` to make a variant of HPSO.

    Parameters
    ----------
    problem : Problem
    rng : numpy.random.Generator
    settings : Settings
    select : function
        Stage 1. ``select(swarm, coding, settings, rng)`` returns a ``Selection``, whose ``opened``
        marks the groups to open. HPSO's is ``selection.select_adaptively``.
    move : function
        Stage 2. ``move(swarm, opened, lengths, settings, rng)`` returns a ``Movement``, whose
        ``position`` holds the new codes. HPSO's is ``movement.move_with_levy``.

    Yields
    ------
    SwarmStep
        The start, and then each iteration. The problem keeps the best candidate.
    """
    coding = problem.coding
    position = random_codes(coding, settings.swarm_size, rng)
    swarm = Swarm.at_rest(position, problem.score_codes(position))
    yield SwarmStep(0, swarm)
    for iteration in range(1, settings.iterations + 1):
        selection = select(swarm, coding, settings, rng)
        movement = move(swarm, selection.opened, coding.lengths, settings, rng)
        _require_positions(movement.position, coding.lengths)
        cost = problem.score_codes(movement.position)
        swarm = swarm.moved(movement.position, cost, selection.terms.velocity, movement.velocity)
        yield SwarmStep(iteration, swarm, selection, movement)


def _require_positions(position: Ints, lengths: Ints) -> None:
    if position.dtype.kind not in "iu" or np.count_nonzero((position < 0) | (position > lengths)):
        raise InputError(
            "`move` must give each group a whole-number position, from 0 for closed up to its "
            f"length; the lengths are {lengths.tolist()}"
        )


def hpso_move(problem: Problem, scouts: bool) -> Move:
    """HPSO's stage 2, for one run."""
    return MoveWithScouts(problem.coding) if scouts else move_with_levy


def hpso(
    problem: Problem, rng: np.random.Generator, *, scouts: bool = False, **settings: Any
) -> Iterator[SwarmStep]:
    """HPSO as the paper has it. The other keyword arguments are those of :class:`Settings`.

    ``scouts`` is our addition: particles about to repeat a configuration try a new one instead.
    """
    move = hpso_move(problem, scouts)
    return two_stage_swarm(problem, rng, Settings(**settings), select_adaptively, move)
