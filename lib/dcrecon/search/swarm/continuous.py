"""The original particle swarm, over real numbers. HPSO's two stages are derived from it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from dcrecon.arguments import takes_lists
from dcrecon.errors import InputError
from dcrecon.grid.network import Floats
from dcrecon.search.swarm.selection import BinaryVelocity, binary_velocity
from dcrecon.search.swarm.state import Settings, Swarm

#: Takes points as rows, and gives the cost of each.
Landscape = Callable[[Floats], Floats]
#: The lowest and the highest value of each coordinate.
Box = tuple[tuple[float, float], ...]
SQUARE: Box = ((-10.0, 10.0), (-10.0, 10.0))


@takes_lists
def three_hollows(points: Floats) -> Floats:
    """A test function over ``SQUARE``, with three local minima. The deepest is the narrowest.

    >>> three_hollows(np.array([[5, 4], [-4, -3], [-4, 6]])).round(1).tolist()
    [1.0, 3.5, 5.9]
    """
    x, y = points[..., 0], points[..., 1]
    cost = 9 + (x**2 + y**2) / 50
    for x0, y0, depth, width in ((5, 4, 8.8, 1.6), (-4, -3, 6, 3), (-4, 6, 4.1, 2)):
        cost = cost - depth * np.exp(-((x - x0) ** 2 + (y - y0) ** 2) / (2 * width**2))
    return cost


@dataclass(frozen=True, eq=False)
class ContinuousStep:
    """One iteration: the terms of the velocity, and the swarm they left. 0 is the start."""

    iteration: int
    swarm: Swarm
    terms: BinaryVelocity | None = None


def continuous_swarm(
    landscape: Landscape, rng: np.random.Generator, box: Box = SQUARE, **settings: Any
) -> Iterator[ContinuousStep]:
    """Minimise a function inside a box. The keyword arguments are those of ``Settings``.

    >>> *_, last = continuous_swarm(three_hollows, np.random.default_rng(0), omega=0.5)
    >>> last.iteration, last.swarm.position.shape
    (50, (20, 2))
    """
    chosen = Settings(**settings)
    low, high = box_corners(box)
    x: Any = rng.uniform(low, high, (chosen.swarm_size, len(box)))
    swarm = Swarm.at_rest(x, costs_at(landscape, x))
    yield ContinuousStep(0, swarm)
    for iteration in range(1, chosen.iterations + 1):
        r1, r2 = rng.random((2, *x.shape))
        p, g = 1.0 * swarm.personal_best, 1.0 * swarm.global_best
        terms = binary_velocity(swarm.binary_velocity, x, p, g, r1, r2, chosen)
        x = np.clip(x + terms.velocity, low, high)
        swarm = swarm.moved(x, costs_at(landscape, x), terms.velocity, swarm.velocity)
        yield ContinuousStep(iteration, swarm, terms)


def box_corners(box: Box) -> tuple[Floats, Floats]:
    """The lowest and the highest corner of a box."""
    try:
        low, high = np.array(box, dtype=float).T
        if low.ndim == 1 and np.isfinite([low, high]).all() and (low < high).all():
            return low, high
    except (TypeError, ValueError):
        pass
    raise InputError(f"the box needs a finite (low, high) pair per coordinate, not {box!r}")


def costs_at(landscape: Landscape, points: Floats) -> Floats:
    """Call a landscape, and make sure that its answer can be ranked."""
    costs = np.asarray(landscape(points), dtype=float)
    if costs.shape != (len(points),) or not np.isfinite(costs).all():
        raise InputError("the landscape must return one finite cost for each row of points")
    return costs
