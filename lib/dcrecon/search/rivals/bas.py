"""Beetle antennae search on the loop encoding, in the swarm form that the paper cites."""

from collections.abc import Iterator

import numpy as np

from dcrecon.arguments import require_between
from dcrecon.grid.network import Floats
from dcrecon.search.problem import Problem
from dcrecon.search.rivals.loops import LoopCoding, Population
from dcrecon.search.swarm.state import Settings


def sniff_and_step(coding: LoopCoding, home: Floats, stride: Floats) -> Floats:
    """Evaluate both antennae, half a step either way, then take a step towards the better."""
    ahead, behind = coding.score(home + stride / 2), coding.score(home - stride / 2)
    return coding.clip(home + np.where(ahead < behind, 1, -1)[:, None] * stride)


def bas(
    problem: Problem,
    rng: np.random.Generator,
    *,
    swarm_size: int = 20,
    iterations: int = 50,
    eta: float = 0.95,
    step: float = 7.0,
) -> Iterator[Population]:
    """Beetles leave the best point in random directions. If none improves, the step shrinks by η.

    Each beetle uses three evaluations an iteration. The defaults are Table 1's, which leaves out
    the length of the first ``step``, in positions.
    """
    Settings(swarm_size, iterations)  # refuses bad values
    require_between(0, 1, eta=eta)
    require_between(0, 1000, step=step)
    coding = LoopCoding(problem)
    x = coding.scatter(swarm_size, rng)
    cost = coding.score(x)
    home, home_cost = x[cost.argmin()], cost.min()
    yield Population(0, x, cost)
    for iteration in range(1, iterations + 1):
        direction = rng.standard_normal(x.shape)
        direction /= np.linalg.norm(direction, axis=1, keepdims=True)
        x = sniff_and_step(coding, home, step * direction)
        cost = coding.score(x)
        if cost.min() < home_cost:
            home, home_cost = x[cost.argmin()], cost.min()
        else:
            step *= eta
        yield Population(iteration, x, cost)
