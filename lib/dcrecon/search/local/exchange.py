"""A control: branch exchange, which closes one open switch and opens another on the loop made."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dcrecon.arguments import require_count
from dcrecon.errors import unknown
from dcrecon.grid.network import Bools, Ints
from dcrecon.search.local.neighbours import nearest_to_normal
from dcrecon.search.problem import Problem
from dcrecon.search.rivals.random import uniform_codes

STARTS = ("normal", "random")


@dataclass(frozen=True, eq=False)
class ExchangeStep:
    """A radial configuration on the way downhill."""

    open_indices: Ints
    cost: float


def swap(opened: Ints, loops: Bools, loop: int, branch: int) -> None:
    """Open ``branch`` instead of ``opened[loop]``, in place.

    Row k of ``loops`` marks the ring that closing ``opened[k]`` would make. Those that ran through
    the branch now detour round the rest of its loop.
    """
    through = loops[:, branch] & (np.arange(len(loops)) != loop)
    loops[through] ^= loops[loop]
    opened[loop] = branch


def descend(problem: Problem, opened: Ints, loops: Bools, order: Ints) -> Iterator[ExchangeStep]:
    """Take each loop's best exchange in turn, until no loop has one that helps."""
    cost = problem.score_indices(opened[None])[0]
    yield ExchangeStep(opened.copy(), cost)
    settled, turn = 0, 0
    while settled < len(loops):
        loop = order[turn % len(loops)]
        others = np.flatnonzero(loops[loop])
        others = others[others != opened[loop]]
        candidates = np.tile(opened, (len(others), 1))
        candidates[:, loop] = others
        costs = problem.score_indices(candidates)
        if costs.min(initial=np.inf) < cost:
            swap(opened, loops, loop, others[costs.argmin()])
            cost, settled = costs.min(), 0
            yield ExchangeStep(opened.copy(), cost)
        settled, turn = settled + 1, turn + 1


def exchange(
    problem: Problem, rng: np.random.Generator, *, start: str = "normal", restarts: int = 0
) -> Iterator[ExchangeStep]:
    """Go downhill by branch exchanges, visiting the loops in a random order.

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
    net, coding = problem.network, problem.coding
    opened = nearest_to_normal(problem)
    loops = np.array([~net.closed_mask(loop) for loop in problem.loops])
    for descent in range(1 + restarts):
        if descent or start == "random":
            wanted = coding.open_indices(uniform_codes(coding, 1, rng))[0]
            for branch in np.setdiff1d(wanted[wanted >= 0], opened):
                can_take_it = loops[:, branch] & ~np.isin(opened, wanted)
                swap(opened, loops, int(can_take_it.argmax()), branch)
        yield from descend(problem, opened, loops, rng.permutation(len(loops)))
