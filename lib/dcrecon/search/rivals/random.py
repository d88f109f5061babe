"""A baseline: radial configurations drawn at random, each as likely as any other."""

from collections.abc import Iterator

import numpy as np

from dcrecon.compiling import compiled
from dcrecon.grid.network import Bools, Floats, Ints
from dcrecon.grid.simplify import Coding
from dcrecon.search.problem import Batch, Problem
from dcrecon.search.swarm.state import Settings


@compiled
def wilson(ends: Ints, exits: Ints, chances: Floats, count: int, rng: np.random.Generator) -> Bools:
    """Wilson's algorithm: walk at random until you meet the tree, then add the path without loops.

    Gives the groups left out of each tree. A tree's chance is the product of its groups' weights.
    """
    opened = np.ones((count, len(ends)), np.bool_)
    last_exit = np.zeros(len(exits), np.int64)  # overwriting it is what erases a loop
    for row in range(count):
        in_tree = np.arange(len(exits)) == 0
        for start in range(len(exits)):
            at = start
            while not in_tree[at]:
                last_exit[at] = group = exits[at, np.searchsorted(chances[at], rng.random())]
                at = ends[group, 0] + ends[group, 1] - at
            at = start
            while not in_tree[at]:
                group = last_exit[at]
                in_tree[at], opened[row, group] = True, False
                at = ends[group, 0] + ends[group, 1] - at
    return opened


def uniform_codes(coding: Coding, count: int, rng: np.random.Generator) -> Ints:
    """Codes drawn uniformly from all radial configurations.

    A group of L branches can be open in L ways and closed in one, so it joins the tree with the
    weight 1 / L.
    """
    number = {junction: index for index, junction in enumerate(coding.junctions)}
    ends = np.array([[number[end] for end in group.junctions] for group in coding.groups])
    exits = np.full((len(number), np.bincount(ends.ravel()).max()), -1)  # groups, by junction
    for junction, row in enumerate(exits):
        groups = np.nonzero(ends == junction)[0]
        row[: len(groups)] = groups
    running = np.cumsum((exits >= 0) / coding.lengths[exits], axis=1)
    opened = wilson(ends, exits, running / running[:, -1:], count, rng)
    return opened * rng.integers(1, coding.lengths + 1, size=opened.shape)


def random(
    problem: Problem, rng: np.random.Generator, *, swarm_size: int = 20, iterations: int = 50
) -> Iterator[Batch]:
    """Evaluate as many uniform draws as a swarm with these settings would evaluate candidates."""
    Settings(swarm_size, iterations)  # refuses bad values
    codes = uniform_codes(problem.coding, swarm_size * (iterations + 1), rng)
    for rows in np.split(problem.coding.open_indices(codes), iterations + 1):
        yield Batch(rows, problem.score_indices(rows))
