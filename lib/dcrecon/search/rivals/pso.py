"""Plain particle swarm optimisation on the loop encoding."""

from collections.abc import Iterator

import numpy as np

from dcrecon.search.problem import Problem
from dcrecon.search.rivals.loops import LoopCoding, Population, keep_better
from dcrecon.search.swarm.state import Settings


def pso(
    problem: Problem,
    rng: np.random.Generator,
    *,
    swarm_size: int = 20,
    iterations: int = 50,
    omega: float = 0.4,
    c1: float = 2.0,
    c2: float = 2.0,
    v_max: int = 4,
) -> Iterator[Population]:
    """Positions are real numbers. The defaults are Table 1's, which leaves out ω."""
    Settings(swarm_size, iterations, omega, c1, c2, v_max)  # refuses bad values
    coding = LoopCoding(problem)
    x = coding.scatter(swarm_size, rng)
    v, p, p_cost = np.zeros_like(x), x, coding.score(x)
    yield Population(0, x, p_cost)
    for iteration in range(1, iterations + 1):
        g = p[p_cost.argmin()]
        r1, r2 = rng.random((2, *x.shape))
        v = np.clip(omega * v + c1 * r1 * (p - x) + c2 * r2 * (g - x), -v_max, v_max)
        x = coding.clip(x + v)
        cost = coding.score(x)
        p, p_cost = keep_better(p, p_cost, x, cost)
        yield Population(iteration, x, cost)
