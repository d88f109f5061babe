"""Cuckoo search, the paper's CA, on the loop encoding."""

from collections.abc import Iterator

import numpy as np

from dcrecon.arguments import require_between
from dcrecon.grid.network import Floats
from dcrecon.search.problem import Problem
from dcrecon.search.rivals.loops import LoopCoding, Population, keep_better
from dcrecon.search.swarm.levy import draw_levy, levy_flight
from dcrecon.search.swarm.state import Settings


def lay_eggs(
    x: Floats, best: Floats, alpha: float, beta: float, rng: np.random.Generator
) -> Floats:
    """Eq. 14 from every nest, with steps in proportion to its distance from the best nest."""
    return levy_flight(x, alpha, draw_levy(x.shape, beta, rng).step * (x - best))


def build_nests(x: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Each new nest lies near an old one, moved by part of the difference between two others."""
    near, a, b = x[rng.integers(len(x), size=(3, count))]
    return near + rng.random((count, 1)) * (a - b)


def cuckoo(
    problem: Problem,
    rng: np.random.Generator,
    *,
    swarm_size: int = 20,
    iterations: int = 50,
    alpha: float = 0.75,
    beta: float = 1.5,
    abandon: float = 0.25,
) -> Iterator[Population]:
    """A better egg replaces its nest; then the worst nests are abandoned and rebuilt.

    The defaults are Table 1's, whose β is the Lévy index and whose σ follows from it by Eq. 18.
    It leaves out the share of nests to ``abandon``, each of which uses one more evaluation.
    """
    Settings(swarm_size, iterations)  # refuses bad values
    require_between(0, 100, alpha=alpha)
    require_between(0.3, 1.99, beta=beta)
    require_between(0, 1, abandon=abandon)
    coding, lost = LoopCoding(problem), int(abandon * swarm_size)
    x = coding.scatter(swarm_size, rng)
    cost = coding.score(x)
    yield Population(0, x, cost)
    for iteration in range(1, iterations + 1):
        eggs = coding.clip(lay_eggs(x, x[cost.argmin()], alpha, beta, rng))
        x, cost = keep_better(x, cost, eggs, coding.score(eggs))
        worst = np.argsort(cost, kind="stable")[swarm_size - lost :]
        x[worst] = coding.clip(build_nests(x, lost, rng))
        cost[worst] = coding.score(x[worst])
        yield Population(iteration, x, cost)
