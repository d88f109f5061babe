"""The usual encoding, which the rivals share: one open branch in each loop.

Loops overlap, so a choice can leave a loop closed or cut buses off. The problem's radiality check
gives such a candidate an infinite fitness, and still counts it.
"""

from dataclasses import dataclass

import numpy as np

from dcrecon.grid.network import Floats, Ints
from dcrecon.search.problem import Problem
from dcrecon.search.swarm.selection import random_codes


class LoopCoding:
    """A candidate has one real number per loop. Rounded, it is the position (from 1) of the open
    branch, counted round the loop with the tie in the middle.

    With it, any optimiser of real numbers can search a ``Problem``: minimise ``score`` between
    0.5 and ``lengths + 0.5``. The problem keeps the best candidate.

    Attributes
    ----------
    loops : list of tuples
        The branches of each loop, in the order of their positions.
    lengths : array
        The number of positions in each loop.

    Examples
    --------
    >>> import dcrecon as dr
    >>> problem = Problem(dr.load_case("ieee33"), faults=[7])
    >>> coding = LoopCoding(problem)
    >>> coding.lengths.tolist()
    [7, 7, 27, 11]
    >>> costs = coding.score(coding.scatter(20, np.random.default_rng(0)))
    >>> problem.evaluations, bool(problem.best_cost == costs.min())
    (20, True)
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.loops = [loop[len(loop) // 2 :] + loop[: len(loop) // 2] for loop in problem.loops]
        self.lengths = np.array([len(loop) for loop in self.loops])
        self._table = np.full((len(self.loops), self.lengths.max(initial=0) + 1), -1)
        for row, loop in zip(self._table, self.loops, strict=True):
            row[1 : len(loop) + 1] = problem.network.branch_indices(loop)

    def clip(self, position: Floats) -> Floats:
        """Keep each number on its loop. Every position, even an end, has an interval of width 1."""
        return np.minimum(np.maximum(position, 0.501), self.lengths + 0.499)

    def open_indices(self, position: Floats) -> Ints:
        """For rows of positions, the index of each loop's open branch."""
        return self._table[np.arange(len(self.loops)), np.rint(self.clip(position)).astype(int)]

    def score(self, position: Floats) -> Floats:
        """The fitness of each row."""
        return self.problem.score_indices(self.open_indices(position))

    def scatter(self, count: int, rng: np.random.Generator) -> Floats:
        """Radial starting positions: for the same seed, those that HPSO starts from."""
        from scipy.optimize import linear_sum_assignment  # slow to import, and HPSO needs none

        groups = self.problem.coding
        position = np.empty((count, len(self.loops)))
        codes = random_codes(groups, count, rng)
        for row, opened in zip(position, groups.open_indices(codes), strict=True):
            # In a radial configuration, each open branch can be given a loop of its own.
            found = self._table[:, None, :] == opened[opened >= 0, None]  # [loop, branch, place]
            loop, branch = linear_sum_assignment(found.any(axis=2), maximize=True)
            row[:] = found[loop, branch].argmax(axis=1)
        return position


@dataclass(frozen=True, eq=False)
class Population:
    """A rival's particles, nests, chromosomes or beetles. Iteration 0 is the start."""

    iteration: int
    position: Floats  #: a row per member, a column per loop
    cost: Floats


def keep_better(old: Floats, old_cost: Floats, new: Floats, cost: Floats) -> tuple[Floats, Floats]:
    """Row by row, the new position and its fitness if it is strictly better, else the old."""
    return np.where((cost < old_cost)[:, None], new, old), np.minimum(cost, old_cost)
