"""``evaluate``: the radial sweep for configurations given by their labels."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dcrecon.grid.limits import MAX_VOLTAGE_PU, MIN_VOLTAGE_PU, Limits
from dcrecon.grid.network import Bools, Floats, Ints, Label, Network, require_network
from dcrecon.grid.sweep import circuit, sweep_batch
from dcrecon.grid.topology import Graph, live_graph

Configurations = Iterable[Sequence[Label]] | Ints


@dataclass(frozen=True, eq=False)
class Evaluation:
    """What the sweep found, one entry per configuration.

    Attributes
    ----------
    loss_kw : array
        Line loss; ``inf`` if the configuration is not radial or its voltage collapses.
    min_voltage_pu : array
        Zero where the loss is ``inf``.
    violation : array
        Zero within limits. Otherwise the sum of each voltage's distance from its band, in pu,
        and each overcurrent or source's overload as a fraction of its limit.
    radial : array of bool
        No loop is closed, and every bus that could be fed is.
    """

    loss_kw: Floats
    min_voltage_pu: Floats
    violation: Floats
    radial: Bools


class Evaluator:
    """A graph made ready for the sweep, to be used many times."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.circuit = circuit(graph)

    def __call__(self, open_sets: Ints, limits: Limits) -> Evaluation:
        """Evaluate rows of open branches' indices."""
        rows = np.ascontiguousarray(open_sets, dtype=np.int64)
        low, high = float(limits.min_voltage_pu), float(limits.max_voltage_pu)
        return Evaluation(*sweep_batch(self.circuit, rows, low, high))

    def indices(self, configurations: Configurations) -> Ints:
        """Rows of labels as rows of branch indices, with short rows padded by -1."""
        if isinstance(configurations, np.ndarray):
            if (rows := self._table_indices(configurations)) is not None:
                return rows
            configurations = configurations.tolist()
        listed = [self.graph.network.branch_indices(labels) for labels in configurations]
        rows = np.full((len(listed), max(map(len, listed), default=0)), -1)
        for row, opened in zip(rows, listed, strict=True):
            row[: len(opened)] = opened
        return rows

    def _table_indices(self, labels: Ints) -> Ints | None:
        """The same without a Python loop, where the labels are small whole numbers."""
        table = self._index_by_label
        if labels.dtype.kind != "i" or labels.ndim != 2 or not labels.size:
            return None
        if labels.min() < 0 or labels.max() >= len(table):
            return None
        rows = table[labels]
        return rows if rows.min() >= 0 else None

    @cached_property
    def _index_by_label(self) -> Ints:
        labels = self.graph.network.branch_labels
        table = np.full(10 * len(labels), -1)
        for index, label in enumerate(labels):
            if not isinstance(label, str) and 0 <= label < len(table):
                table[label] = index
        return table


def evaluate(
    network: Network,
    configurations: Configurations,
    *,
    min_voltage_pu: float = MIN_VOLTAGE_PU,
    max_voltage_pu: float = MAX_VOLTAGE_PU,
) -> Evaluation:
    """Loss and lowest voltage of many radial configurations at once.

    Parameters
    ----------
    network : Network
    configurations : list of lists of labels
        Each lists the open branches. An integer array is fastest.
    min_voltage_pu, max_voltage_pu : float
        The voltage limits used for ``Evaluation.violation``.

    Examples
    --------
    >>> import dcrecon as dr
    >>> open_sets = [[33, 34, 35, 36, 37], [7, 9, 14, 32, 37], [1, 2, 3, 4, 5]]
    >>> dr.evaluate(dr.load_case("ieee33"), open_sets).loss_kw.round(2).tolist()
    [135.27, 88.8, inf]
    """
    require_network(network)
    evaluator = Evaluator(live_graph(network, network.closed_mask([])))
    return evaluator(evaluator.indices(configurations), Limits(min_voltage_pu, max_voltage_pu))
