"""Branch exchange: close one open switch, and open another on the loop that this makes."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from dcrecon.arguments import require_count
from dcrecon.errors import unknown
from dcrecon.grid.network import Ints
from dcrecon.grid.sweep import Tree, empty_tree, peel
from dcrecon.grid.topology import components
from dcrecon.search.problem import Problem
from dcrecon.search.rivals.random import uniform_codes

STARTS = ("normal", "random")


@dataclass(frozen=True, eq=False)
class ExchangeStep:
    """A radial configuration during the descent."""

    open_indices: Ints
    cost: float


def nearest_to_normal(problem: Problem) -> Ints:
    """A radial configuration that operates as few switches as possible."""
    return problem.network.branch_indices([loop[-1] for loop in problem.loops])


def tree_of(problem: Problem, opened: Ints) -> Tree:
    """The tree that these open branches leave."""
    tree = empty_tree(problem.evaluator.circuit)
    peel(problem.evaluator.circuit, opened, tree)
    return tree


def exchanges(problem: Problem, opened: Ints, place: int) -> Ints:
    """Close ``opened[place]``; each row then opens another switch of the loop that this makes."""
    tree = tree_of(problem, opened)
    row = np.zeros(len(tree.node), dtype=np.int64)
    row[tree.node[:-1]] = np.arange(len(row) - 1)
    loop: set[int] = set()
    for node in problem.graph.ends[opened[place]]:
        while node:  # what the two paths to the source share cancels out
            loop ^= {int(tree.branch[row[node]])}
            node = tree.parent[row[node]]
    switchable = problem.graph.switchable
    others = [k for k in sorted(loop) if switchable[k]]
    rows = np.tile(opened, (len(others), 1))
    rows[:, place] = others
    return rows


def downhill(problem: Problem, opened: Ints, order: Ints) -> Iterator[ExchangeStep]:
    """Take each open switch's best exchange in turn, until none has one that helps."""
    cost = problem.score_indices(opened[None])[0]
    yield ExchangeStep(opened.copy(), cost)
    settled, turn = 0, 0
    while settled < len(opened):
        candidates = exchanges(problem, opened, order[turn % len(opened)])
        costs = problem.score_indices(candidates)
        if costs.min(initial=np.inf) < cost:
            opened[:], cost, settled = candidates[costs.argmin()], costs.min(), 0
            yield ExchangeStep(opened.copy(), cost)
        settled, turn = settled + 1, turn + 1


def jump(problem: Problem, opened: Ints, wanted: Ints) -> None:
    """Turn ``opened`` into ``wanted``, in place. Each new switch replaces one on its own loop."""
    graph = problem.graph
    for branch in np.setdiff1d(wanted, opened):
        closed = graph.live.copy()
        closed[opened] = closed[branch] = False
        side = components(graph.node_count, graph.ends[closed])[graph.ends[opened]]
        opened[np.argmax((side[:, 0] != side[:, 1]) & ~np.isin(opened, wanted))] = branch


def exchange(
    problem: Problem, rng: np.random.Generator, *, start: str = "normal", restarts: int = 0
) -> Iterator[ExchangeStep]:
    """Lower the loss by branch exchanges, visiting the loops in a random order.

    Parameters
    ----------
    start : {"normal", "random"}
        The normal state, with ties closed where faults make it necessary; or a uniform draw.
    restarts : int
        Further descents, each from a uniform draw.
    """
    if start not in STARTS:
        raise unknown("start", start, STARTS)
    require_count("restarts", restarts, 0)
    opened = nearest_to_normal(problem)
    for descent in range(1 + restarts):
        if descent or start == "random":
            wanted = problem.coding.open_indices(uniform_codes(problem.coding, 1, rng))[0]
            jump(problem, opened, wanted[wanted >= 0])
        yield from downhill(problem, opened, rng.permutation(len(opened)))


def descend(
    problem: Problem, opened: Ints, loops: Any = None, order: Any = None
) -> Iterator[ExchangeStep]:
    """``downhill``, as earlier releases called it: with or without ``loops`` before ``order``.

    Row k of ``loops`` marks the loop that closing ``opened[k]`` would make, and is kept up to date.
    """
    if order is None:
        loops, order = None, loops
    for step in downhill(problem, opened, order):
        if loops is not None:
            for place, ring in enumerate(loops):
                ring[:] = False
                ring[[opened[place], *exchanges(problem, opened, place)[:, place]]] = True
        yield step
