"""Loss against switching: the configurations that no other beats on both."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np

from dcrecon.arguments import require_count, takes_lists
from dcrecon.errors import InputError
from dcrecon.grid.limits import MAX_VOLTAGE_PU, MIN_VOLTAGE_PU
from dcrecon.grid.network import Floats, Ints, Label, Network, sort_labels
from dcrecon.search.exact.exhaustive import MOST_ENUMERATED, every_open_set
from dcrecon.search.local.exchange import exchanges, nearest_to_normal
from dcrecon.search.methods import search
from dcrecon.search.problem import OUTSIDE_LIMITS, Problem
from dcrecon.search.result import Result, confirm


@dataclass(frozen=True, eq=False, repr=False)
class TradeOff(Result):
    """A point on the Pareto front.

    Attributes
    ----------
    operated : tuple
        The switches to change from their normal state. Isolating the faults is not counted.
    switching_cost : float
        1 for each automatic switch among them, and ``manual_cost`` for each manual one.
    exact : bool
        Every radial configuration was tried. If False, the front is only the best found.
    """

    operated: tuple[Label, ...] = ()
    switching_cost: float = 0.0
    exact: bool = False


def operated(network: Network, result: Result) -> tuple[Label, ...]:
    """The switches that a result moves, once the faults are isolated."""
    moved = replace(result, network=network)
    return sort_labels((*moved.to_open, *moved.to_close))


@takes_lists
def non_dominated(first: Floats, second: Floats) -> Ints:
    """The points that no other beats on both objectives, in order of the first.

    >>> non_dominated(np.array([3, 1, 5, 3]), np.array([91.0, 100.0, 95.0, 93.0])).tolist()
    [1, 0]
    """
    order = np.lexsort((second, first))
    record = np.minimum.accumulate(np.append(np.inf, second[order]))
    return order[record[1:] < record[:-1]]  # keep whatever sets a new record


def pareto_front(
    network: Network,
    faults: Iterable[Label] = (),
    *,
    manual_cost: float = 5.0,
    min_voltage_pu: float = MIN_VOLTAGE_PU,
    max_voltage_pu: float = MAX_VOLTAGE_PU,
    limit: int = MOST_ENUMERATED,
) -> tuple[TradeOff, ...]:
    """The least loss for each amount of switching, cheapest first; empty if nothing is feasible.

    Parameters
    ----------
    network : Network
    faults : list of branch labels
    manual_cost : float
        What operating a ``manual`` switch costs, if an automatic one costs 1.
    min_voltage_pu, max_voltage_pu : float
    limit : int
        With more radial configurations than this, the front is grown by branch exchanges from
        the normal state and from ``anneal``'s answer, for about that many evaluations.

    Examples
    --------
    >>> import dcrecon as dr
    >>> front = pareto_front(dr.load_case("ieee33"), faults=[7])
    >>> [(len(point.operated), round(point.loss_kw, 1)) for point in front]
    [(1, 100.3), (3, 91.1), (5, 89.3), (7, 88.8)]
    """
    if not (isinstance(manual_cost, Real) and 0 < manual_cost < math.inf):
        raise InputError(f"manual_cost must be a positive number, not {manual_cost!r}")
    require_count("limit", limit, 1)
    problem = Problem(network, faults, min_voltage_pu=min_voltage_pu, max_voltage_pu=max_voltage_pu)
    price = np.array([manual_cost if b.manual else 1.0 for b in network.branches])
    tie = ~network.closed_mask(network.normally_open)

    def switching_cost(rows: Ints) -> Floats:
        """The cost of closing each tie that is not left open, and of opening each other branch."""
        every_tie = price[problem.as_found].sum()
        return (every_tie + np.where(tie, -price, price)[rows].sum(axis=1)).round(9)

    every = every_open_set(problem, limit)
    exact = every is not None
    rows = np.vstack(_two_ends(problem)) if every is None else every
    costs, seen = problem.score_indices(rows), set()
    while True:
        keep = non_dominated(switching_cost(rows), costs)
        rows, costs = rows[keep], costs[keep]
        fresh = next((row for row in rows if frozenset(row) not in seen), None)
        if exact or fresh is None or problem.evaluations >= limit:
            break
        seen.add(frozenset(fresh))
        near = np.vstack([exchanges(problem, fresh, place) for place in range(len(fresh))])
        rows, costs = np.vstack([rows, near]), np.append(costs, problem.score_indices(near))
    rows, front = rows[costs < OUTSIDE_LIMITS], []
    for row, paid in zip(rows, switching_cost(rows).tolist(), strict=True):
        point = confirm(problem, "pareto", problem.open_branches(row))
        switches = operated(network, point)
        front.append(TradeOff(**vars(point), operated=switches, switching_cost=paid, exact=exact))
    return tuple(front)


def _two_ends(problem: Problem) -> list[Ints]:
    """The configuration that switches least, and one that loses about the least."""
    ends, trial = [nearest_to_normal(problem)], problem.fresh()
    search(trial, "anneal", 0)
    if trial.best_indices is not None:
        ends.append(np.intersect1d(trial.best_indices, np.flatnonzero(problem.graph.live)))
    return ends
