"""IBPSO (§5.2): HPSO with a conventional discrete swarm as its stage 2."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from dcrecon.grid.network import Bools, Ints
from dcrecon.search.problem import Problem
from dcrecon.search.swarm.hpso import SwarmStep, two_stage_swarm
from dcrecon.search.swarm.movement import Movement, discrete_position, discrete_pull
from dcrecon.search.swarm.selection import select_adaptively
from dcrecon.search.swarm.state import Settings, Swarm


def move_plainly(
    swarm: Swarm, opened: Bools, lengths: Ints, settings: Settings, rng: np.random.Generator
) -> Movement:
    """Eqs. 12 and 13. There is no Lévy step, and a 0 is treated as an ordinary position."""
    x = swarm.position
    v_max = settings.v_max
    r1, r2, r3 = rng.random((3, *x.shape))
    personal = discrete_pull(x, swarm.personal_best, settings.c1, r1)
    social = discrete_pull(x, swarm.global_best, settings.c2, r2)
    v = np.where(opened, np.clip(swarm.velocity + personal + social, -v_max, v_max), swarm.velocity)
    position = np.where(opened, discrete_position(x, v, lengths, settings.boundary == "wrap"), 0)
    case = np.where(opened, 3, 0)  # Eq. 12 is line 3 of Eq. 19 without the Lévy step
    return Movement(case, r1, r2, r3, personal, social, None, np.zeros_like(x), v, position)


def ibpso(problem: Problem, rng: np.random.Generator, **settings: Any) -> Iterator[SwarmStep]:
    """Algorithm 1, then Eqs. 12 and 13. The keyword arguments are those of ``Settings``."""
    return two_stage_swarm(problem, rng, Settings(**settings), select_adaptively, move_plainly)
