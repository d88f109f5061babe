"""One configuration for many load scenarios: least expected loss, at a stated risk."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dcrecon.compiling import compiled
from dcrecon.errors import InputError, unknown
from dcrecon.grid.batch import Evaluation
from dcrecon.grid.limits import MAX_VOLTAGE_PU, MIN_VOLTAGE_PU, Limits
from dcrecon.grid.network import Bools, Floats, Ints, Label, Network
from dcrecon.grid.sweep import Circuit, circuit, empty_tree, measure, peel, sweep
from dcrecon.grid.topology import Graph, live_graph
from dcrecon.search.methods import Method, Seed, or_default, solve
from dcrecon.search.problem import Problem, cost
from dcrecon.search.result import Result
from dcrecon.studies.load_table import scenario_tables


@dataclass(frozen=True, eq=False, repr=False)
class ScenarioResult(Result):
    """A configuration chosen over scenarios. ``flow`` and ``loss_kw`` are for their mean.

    Attributes
    ----------
    expected_loss_kw : float
        The mean loss over the scenarios.
    reliability : float
        The share of them in which every limit holds. On new scenarios, expect a little less.
    feasible : bool
        That share is at least the one asked for, and the voltage collapses in none.
    lower_bound_kw, gap, proven
        These refer to the expected loss.
    """

    expected_loss_kw: float = np.inf
    reliability: float = 0.0

    @property
    def feasible(self) -> bool:
        return not self.reason

    @property
    def gap(self) -> float | None:
        if self.lower_bound_kw is None or not self.feasible:
            return None
        if not self.lower_bound_kw:
            return 0.0
        return max(1 - self.lower_bound_kw / self.expected_loss_kw, 0.0)

    def _figures(self) -> str:
        return (
            f"expected loss {self.expected_loss_kw:.2f} kW, "
            f"within limits in {self.reliability:.1%} of scenarios"
        )


@dataclass(frozen=True, eq=False)
class Assessment(Evaluation):
    """An ``Evaluation`` with an entry per scenario, and the unserved load in each."""

    unserved_kw: Floats


@compiled
def sweep_scenarios(
    grid: Circuit, open_sets: Ints, load_kw: Floats, min_voltage_pu: float, max_voltage_pu: float
) -> tuple[Floats, Floats, Floats, Bools]:
    """Like ``sweep_batch``, but each tree is built once and solved for every row of loads."""
    shape, tree = (len(load_kw), len(open_sets)), empty_tree(grid)
    loss_kw, lowest_pu, violation = np.full(shape, np.inf), np.zeros(shape), np.full(shape, np.inf)
    radial = np.zeros(shape, np.bool_)
    for k in range(len(open_sets)):
        if peel(grid, open_sets[k], tree):
            for s in range(len(load_kw)):
                radial[s, k], loaded = True, Circuit(*grid[:4], load_kw[s], *grid[5:])
                if sweep(loaded, tree):
                    loss_kw[s, k], lowest_pu[s, k], violation[s, k] = measure(
                        loaded, tree, min_voltage_pu, max_voltage_pu
                    )
    return loss_kw, lowest_pu, violation, radial


class ScenarioProblem(Problem):
    """A problem whose objective is the mean loss over equally likely scenarios.

    ``load_kw`` and ``generation_kw`` are as in ``reconfigure_over``. The limits must hold in at
    least the share ``reliability`` of the scenarios.
    """

    def __init__(
        self,
        network: Network,
        load_kw: ArrayLike,
        faults: Iterable[Label] | None = (),
        *,
        generation_kw: Any = None,
        reliability: float = 0.95,
        **limits: Any,
    ) -> None:
        if not (isinstance(reliability, Real) and 0 <= reliability <= 1):
            raise InputError(f"reliability must be from 0 to 1, not {reliability!r}")
        for name in limits.keys() - vars(Limits()):
            raise unknown("option", name, ["generation_kw", "reliability", *vars(Limits())])
        load, generation = scenario_tables(network, load_kw, generation_kw)
        means_kw = (
            dict(zip(network.bus_labels, table.mean(axis=0).tolist(), strict=True))
            for table in (load, generation)
        )
        super().__init__(network.with_loads(*means_kw), faults, **limits)
        self.reliability: float = reliability
        self.scenario_count = len(load)
        self.unserved_kw = float(load[:, ~self.fed].clip(min=0).sum(axis=1).mean())
        self._load_kw: Floats = _by_node(self.graph, load - generation)

    def outcomes(self, open_sets: Ints) -> Evaluation:
        """The sweep's findings, with a row per scenario and a column per configuration."""
        rows = np.ascontiguousarray(open_sets, dtype=np.int64)
        band = float(self.limits.min_voltage_pu), float(self.limits.max_voltage_pu)
        return Evaluation(*sweep_scenarios(self.evaluator.circuit, rows, self._load_kw, *band))

    def costs(self, open_sets: Ints) -> Floats:
        found = self.outcomes(open_sets)
        held = (found.violation == 0).mean(axis=0)
        shortfall = np.maximum(self.reliability - held, 0.0)
        # Of two that fail equally often, the one with smaller violations is better.
        shortfall *= 1 + 1e-3 * found.violation.clip(max=1).mean(axis=0)
        radial = found.radial[0] & ~np.isin(open_sets, self._stays_closed).any(axis=1)
        return cost(found.loss_kw.mean(axis=0), shortfall, radial)


def reconfigure_over(
    network: Network,
    load_kw: ArrayLike,
    faults: Iterable[Label] | None = (),
    method: str | Method | None = None,
    rng: Seed = None,
    *,
    generation_kw: Any = None,
    reliability: float = 0.95,
    min_voltage_pu: float = MIN_VOLTAGE_PU,
    max_voltage_pu: float = MAX_VOLTAGE_PU,
    **options: Any,
) -> ScenarioResult:
    """The configuration of least expected loss that meets the limits often enough.

    Parameters
    ----------
    network : Network
    load_kw : DataFrame or array, shape (scenarios, buses)
        Equally likely loads. A DataFrame's columns are bus labels, in any order. An array's follow
        ``network.buses``. Without ``generation_kw`` they are net loads, negative for generation.
    generation_kw : DataFrame, array or dict, optional
        The generation, in the same forms, or one row for all scenarios, such as ``{18: 500}``. A
        bus that is left out has none. ``load_kw`` is then the customers' load alone, so that
        generation does not hide unserved load.
    reliability : float
        The least share of the scenarios in which every limit must hold.
    faults, method, rng, min_voltage_pu, max_voltage_pu, **options
        As in ``reconfigure``, except for the methods ``anneal`` and ``misocp``. Where trying every
        configuration in every scenario would be slow, ``auto`` runs ``exchange``.

    Examples
    --------
    >>> import dcrecon as dr
    >>> net = dr.load_case("ieee33")
    >>> low_and_high = [0.5 * net.load_kw, 1.5 * net.load_kw]
    >>> round(reconfigure_over(net, low_and_high, [7], "exhaustive").expected_loss_kw)
    114
    """
    limits = {"min_voltage_pu": min_voltage_pu, "max_voltage_pu": max_voltage_pu}
    problem = ScenarioProblem(
        network, load_kw, faults, generation_kw=generation_kw, reliability=reliability, **limits
    )
    result = solve(problem, or_default(method, problem), rng, **options)
    found = problem.outcomes(problem.evaluator.indices([result.open_branches]))
    loss_kw, held = float(found.loss_kw.mean()), float((found.violation == 0).mean())
    reason = ""
    if result.flow is None:
        reason = result.reason
    elif loss_kw == np.inf:
        reason = "in every candidate, the voltage collapses in some scenario"
    elif held < reliability:
        reason = f"no candidate met every limit in {100 * reliability:g}% of the scenarios"
    bound_kw = problem.lower_bound_kw if problem.graph.loop_count else problem.best_loss_kw
    chosen = ScenarioResult(**vars(result), expected_loss_kw=loss_kw, reliability=held)
    return replace(chosen, reason=reason, lower_bound_kw=bound_kw)


def assess(
    network: Network,
    open_branches: Iterable[Label],
    load_kw: ArrayLike,
    *,
    generation_kw: Any = None,
    faults: Iterable[Label] | None = (),
    min_voltage_pu: float = MIN_VOLTAGE_PU,
    max_voltage_pu: float = MAX_VOLTAGE_PU,
) -> Assessment:
    """How one radial configuration performs, with an entry per scenario.

    De-energised load is in ``unserved_kw``. Unless ``faults`` put it out of reach, it also makes
    the loss and the violation infinite, as in ``evaluate``: losing load never counts as saving
    loss. ``load_kw`` and ``generation_kw`` are as in ``reconfigure_over``.

    Examples
    --------
    >>> import dcrecon as dr
    >>> net = dr.load_case("ieee33")
    >>> found = assess(net, net.normally_open, [net.load_kw, 2 * net.load_kw])
    >>> (found.violation == 0).tolist()
    [True, False]
    """
    problem = Problem(network, faults, min_voltage_pu=min_voltage_pu, max_voltage_pu=max_voltage_pu)
    load, generation = scenario_tables(network, load_kw, generation_kw)
    closed = network.closed_mask(open_branches) & network.closed_mask(problem.outage.open_branches)
    graph = live_graph(network, closed, problem.outage.tripped)
    if graph.loop_count:
        opened = list(network.labels_of(np.flatnonzero(~closed)))
        raise InputError(f"open branches {opened} leave a loop closed")
    for k in network.branch_indices(network.normally_open):
        if closed[k] and not network.switchable[k]:
            label = network.branch_labels[k]
            raise InputError(f"tie {label!r} has no switch, so it must be among the open branches")
    rows, band = np.empty((1, 0), dtype=np.int64), (float(min_voltage_pu), float(max_voltage_pu))
    found = sweep_scenarios(circuit(graph), rows, _by_node(graph, load - generation), *band)
    loss_kw, lowest_pu, violation, radial = (column[:, 0] for column in found)
    demand_kw, dark = load.clip(min=0), graph.node < 0
    dropped = demand_kw[:, dark & problem.fed].any(axis=1)
    loss_kw[dropped], lowest_pu[dropped], violation[dropped] = np.inf, 0.0, np.inf
    unserved_kw = demand_kw[:, dark | ~problem.fed].sum(axis=1)
    return Assessment(loss_kw, lowest_pu, violation, radial & ~dropped, unserved_kw)


def _by_node(graph: Graph, table: Floats) -> Floats:
    load_kw = np.zeros((len(table), graph.node_count))
    load_kw[:, graph.node[graph.node > 0]] = table[:, graph.node > 0]
    return load_kw
