"""An objective function of one's own: the candidates that it is given, and checks of its values."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from dcrecon.compiling import compiled
from dcrecon.errors import InputError
from dcrecon.grid.batch import Evaluator
from dcrecon.grid.network import Bools, Floats, Ints
from dcrecon.grid.sweep import Circuit, empty_tree, peel, sweep

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Candidates:
    """What an objective function is given: some radial configurations within the limits.

    Attributes
    ----------
    loss_kw, min_voltage_pu : array
        One entry for each candidate.
    switch_operations : array
        How many switches differ from the state as found, in which the faults are isolated.
    """

    loss_kw: Floats
    min_voltage_pu: Floats
    switch_operations: Ints
    _open_sets: Ints
    _evaluator: Evaluator
    _fed: Bools

    def __len__(self) -> int:
        return len(self._open_sets)

    @property
    def voltage_pu(self) -> "pd.DataFrame":
        """A row for each candidate, and a column for each energised bus, by its label."""
        graph = self._evaluator.graph
        labels = [graph.network.bus_labels[index] for index in np.flatnonzero(self._fed)]
        return _frame(self._solved[0][:, graph.node[self._fed]], labels)

    @property
    def current_a(self) -> "pd.DataFrame":
        """A row for each candidate, and a column for each branch: positive towards ``to_bus``."""
        net = self._evaluator.graph.network
        return _frame(self._solved[1][:, : len(net.branches)] / net.base_kv, net.branch_labels)

    @cached_property
    def _solved(self) -> tuple[Floats, Floats]:
        """A second sweep, made only for an objective that needs it."""
        return voltages_and_currents(self._evaluator.circuit, self._open_sets)


Objective = Callable[[Candidates], Any]


def values_of(objective: Objective, candidates: Candidates, largest: float) -> Floats:
    """One finite number for each candidate, smaller in size than ``largest``, or an error."""
    try:
        returned = objective(candidates)
    except Exception as error:
        raise InputError(
            f"your objective raised {type(error).__name__}: {error}. It is given a batch of "
            "candidates, with the arrays loss_kw, min_voltage_pu and switch_operations, and the "
            "tables voltage_pu and current_a"
        ) from error
    values = np.asarray(returned)
    if values.shape != (len(candidates),) or values.dtype.kind not in "biuf":
        raise InputError(
            f"your objective must return one real number for each of {len(candidates)} candidates, "
            f"but returned {type(returned).__name__} of shape {values.shape}. To reduce a table "
            "to one number for each row, use axis=1"
        )
    if len(wrong := values[~(abs(values.astype(float)) < largest)]):
        raise InputError(
            f"your objective returned {wrong[0]}. Each value must be a number between "
            f"-{largest:g} and {largest:g}: look for a division by zero, or use a larger unit. "
            "To exclude a candidate, add a large finite penalty"
        )
    # Rounding makes equal configurations tie exactly, whatever the objective's unit.
    return np.array([float(f"{value:.10g}") for value in values.tolist()])


@compiled
def voltages_and_currents(grid: Circuit, open_sets: Ints) -> tuple[Floats, Floats]:
    """In per unit, by node and by branch, for configurations that are known to have a solution."""
    tree = empty_tree(grid)
    voltage_pu = np.ones((len(open_sets), len(grid.load_kw)))
    current_pu = np.zeros((len(open_sets), len(grid.r_pu)))
    for row in range(len(open_sets)):
        peel(grid, open_sets[row], tree)
        sweep(grid, tree)
        for i in range(len(tree.node) - 1):
            node, branch = tree.node[i], tree.branch[i]
            sign = 1.0 if grid.ends[branch, 1] == node else -1.0
            voltage_pu[row, node] = tree.voltage[node]
            current_pu[row, branch] = sign * tree.current[node]
    return voltage_pu, current_pu


def _frame(values: Floats, labels: Any) -> "pd.DataFrame":
    import pandas as pd  # it is slow to import, and most searches never need it

    return pd.DataFrame(values, columns=list(labels))
