"""Load shedding: when no configuration meets the limits, shed as little load as possible."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from dcrecon.errors import InputError
from dcrecon.grid.flow import Flow
from dcrecon.grid.network import Floats, Ints, Label, Network, sort_labels
from dcrecon.search.exact.exhaustive import every_open_set
from dcrecon.search.local.exchange import exchanges, nearest_to_normal, tree_of
from dcrecon.search.problem import Problem
from dcrecon.search.result import Result
from dcrecon.search.shedding.knapsack import TIE, Rules, feeder_heads, shed_batch

#: Effort is counted in buses solved, not in seconds, so that every machine gives the same answer.
EFFORT = 30_000_000
OVERHEAD = 3_000  # what one call of the compiled search costs, in the same unit
GLANCE = 30  # choices of loads tried per feeder when configurations are first compared
MOST_PASSES = 8


@dataclass(frozen=True, eq=False, repr=False)
class ShedResult(Result):
    """A result that needed shedding. Its ``flow`` is that of the network without the shed loads.

    Attributes
    ----------
    shed_kw : float
        The load of ``shed_buses``. It is part of ``unserved_kw``.
    proven : bool
        No other choice sheds less priority-weighted load, or as little with less loss; or, if the
        result is infeasible, no shedding helps. If False, this is only the best that was found.
    """

    shed_kw: float = 0.0
    settled: bool = False  #: the search ruled out every other choice

    @property
    def proven(self) -> bool:
        return self.settled

    def _figures(self) -> str:
        return super()._figures() + (f", shed {list(self.shed_buses)}" if self.shed_buses else "")

    def _proof(self) -> str:
        if not self.shed_buses:
            return super()._proof()
        return f"the shedding is {'proven' if self.proven else 'not proven'} to be the least"


class Best:
    """The best configuration and loads to shed so far. A negative weight leaves a feeder out."""

    def __init__(self, problem: Problem, weight: Floats, opened: Ints) -> None:
        self.problem, self.weight, self.opened = problem, weight, opened
        self.generation_kw = _by_node(problem, problem.network.generation_kw)
        self.score = np.array([np.inf, np.inf])  # weighted load, then loss
        self.shed = np.zeros(len(weight), dtype=bool)

    def offer(self, rows: Ints, visits: int, work: int) -> tuple[Ints, int]:
        """Try these configurations. Gives those that might still be best, and the work left."""
        limits, grid = self.problem.limits, self.problem.evaluator.circuit
        rules = Rules(float(limits.min_voltage_pu), float(limits.max_voltage_pu), visits)
        rows = np.ascontiguousarray(rows)
        won, settled, work = shed_batch(
            grid, self.weight, self.generation_kw, rows, rules, self.score, self.shed, work
        )
        self.opened = rows[won] if won >= 0 else self.opened
        return rows[~settled], work


def shed_less(best: Best, opened: Ints, work: int) -> int:
    """Move one open point at a time round its loop while that helps. Gives the work left."""
    problem, start = best.problem, opened
    for _ in range(MOST_PASSES):
        before = opened
        for place in range(len(opened)):
            if work > 0:
                head = feeder_heads(tree_of(problem, opened))
                joined = np.isin(head, head[problem.graph.ends[opened[place]]])
                local = Best(problem, np.where(joined, best.weight, -1.0), opened)
                rows = np.vstack([opened, exchanges(problem, opened, place)])
                _, work = local.offer(rows, GLANCE, work - OVERHEAD)
                opened = local.opened
        if np.array_equal(opened, before):
            break
    best.offer(np.array([opened, start]), GLANCE, EFFORT)
    return work - OVERHEAD


def kicked(problem: Problem, opened: Ints, rng: np.random.Generator) -> Ints:
    """The configuration after three exchanges at random."""
    for place in rng.integers(len(opened), size=3):
        opened = rng.choice(np.vstack([opened, exchanges(problem, opened, place)]))
    return opened


def least_shed(problem: Problem, effort: int = EFFORT) -> tuple[Best, bool]:
    """The best answer found, and whether every other one has been ruled out."""
    weight = _by_node(problem, _weighted_kw(problem.network))
    normal = nearest_to_normal(problem)
    best = Best(problem, weight, normal)
    # A good answer, found early, rules out most configurations at a glance.
    work = shed_less(best, normal, effort)
    rows = every_open_set(problem, effort // 2 // len(weight))
    complete = rows is not None
    if rows is not None:
        work = 2 * effort
    else:
        if problem.best_indices is not None:
            live = np.flatnonzero(problem.graph.live)
            work = shed_less(best, np.intersect1d(problem.best_indices, live), work)
        rng = np.random.default_rng(0)
        while work > 0 and len(normal):
            work = shed_less(best, kicked(problem, best.opened, rng), work)
        rows, work = np.array([best.opened]), effort // 4
    visits = GLANCE
    while len(rows) and work > 0:  # look ever harder at the configurations that might still be best
        rows, work = best.offer(rows, visits, work)
        visits = min(30 * visits, work // (len(weight) * max(len(rows), 1)) + GLANCE)
    return best, complete and not len(rows)


def shed_load(problem: Problem, result: Result, effort: int = EFFORT) -> Result:
    """Turn a method's infeasible result into one that sheds load, if any shedding helps.

    Whole loads are dropped: the least priority-weighted load first, then the least loss. Every
    bus stays energised, and a bus whose load is shed keeps its generation.

    Examples
    --------
    >>> import dcrecon as dr
    >>> result = dr.reconfigure(dr.load_case("ieee33"), faults=[2], rng=0, shed=True)
    >>> result.unserved_kw, result.feasible, result.proven
    (420.0, True, True)
    """
    if problem.has_own_objective:
        raise InputError(
            "load shedding minimises the shed load and then the loss, not your objective: "
            "leave out shed or objective"
        )
    if result.feasible:
        return result
    net, (best, proven) = problem.network, least_shed(problem, effort)
    if best.score[1] == np.inf:
        verdict = "no shedding can meet" if proven else "no shedding was found that meets"
        reason = f"{verdict} every limit; without it, {result.reason}"
        return replace(ShedResult(**vars(result)), reason=reason, settled=proven)
    dropped = np.flatnonzero((problem.graph.node > 0) & best.shed[problem.graph.node])
    buses = sort_labels(net.bus_labels[i] for i in dropped)
    shed_kw, opened = float(net.demand_kw[dropped].sum()), problem.open_branches(best.opened)
    flow = problem.outage.flow(without_loads(net, buses), opened)
    assert flow  # the sweep has solved it
    violations = problem.limits.violations(flow)
    return ShedResult(
        method=result.method,
        faults=problem.faults,
        open_branches=opened,
        unserved_kw=problem.unserved_kw + shed_kw,
        evaluations=result.evaluations,
        flow=flow,
        violations=violations,
        reason="the Newton flow puts the answer just outside a limit" if violations else "",
        shed_buses=buses,
        shed_kw=shed_kw,
        settled=proven and not violations,
        network=net,
        limits=problem.limits,
        worse_than_found=serves_more(result.before, problem, (*flow.dark_buses, *buses)),
    )


def without_loads(net: Network, buses: Iterable[Label]) -> Network:
    """The network after the customers at these buses are shed. Their generation stays."""
    return net.with_loads(dict.fromkeys(buses, 0.0), generation_kw={})


def serves_more(before: Flow | None, problem: Problem, unserved: tuple[Label, ...]) -> bool:
    """Is the state as found allowed, and does it lose less priority-weighted load than this?"""
    if before is None or before.loop_count or problem.limits.violations(before):
        return False
    net = problem.network
    lost = [_weighted_kw(net)[net.bus_indices(b)].sum() for b in (before.dark_buses, unserved)]
    return bool(lost[0] * TIE < lost[1])


def _weighted_kw(net: Network) -> Floats:
    return net.demand_kw * [bus.priority for bus in net.buses]


def _by_node(problem: Problem, by_bus: Floats) -> Floats:
    node = problem.graph.node
    return np.bincount(node[node >= 0], weights=by_bus[node >= 0]).astype(float)
