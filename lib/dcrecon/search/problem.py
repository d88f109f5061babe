"""The recovery problem of Eq. 9. It evaluates candidates for every method, and counts them."""

import copy
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dcrecon.compiling import vectorize
from dcrecon.errors import InputError
from dcrecon.grid.batch import Configurations, Evaluation, Evaluator
from dcrecon.grid.limits import MAX_VOLTAGE_PU, MIN_VOLTAGE_PU, Limits
from dcrecon.grid.network import Bools, Floats, Ints, Label, Network
from dcrecon.grid.outage import isolate
from dcrecon.grid.simplify import Coding, prune, simplify
from dcrecon.grid.topology import live_graph, unserved_kw
from dcrecon.search.objective import Candidates, Objective, values_of

OUTSIDE_LIMITS = 1e9  # far above any loss in kW
COLLAPSED = 1e30


@vectorize
def cost(loss_kw: float, violation: float, radial: bool) -> float:
    """The fitness: the loss plus a penalty, so that a broken constraint is worse than any loss."""
    if not radial:
        return math.inf
    if loss_kw == math.inf:
        return COLLAPSED
    # Rounding makes equal configurations tie exactly, so a run is the same on every processor.
    penalty = OUTSIDE_LIMITS * (1 + round(violation, 9)) if violation > 0 else 0.0
    return penalty + round(loss_kw, 7)


@dataclass(frozen=True, eq=False)
class Batch:
    """Candidates that were evaluated together."""

    open_sets: Ints
    costs: Floats


class Problem:
    """Which switches should be open after these faults?

    Load that no path can reach is left out of the search and reported as ``unserved_kw``.
    Everything else must be fed, so a candidate can never save loss by dropping load.

    Parameters
    ----------
    network : Network
    faults : list of branch labels
    min_voltage_pu, max_voltage_pu : float
    objective : function, optional
        What to minimise in place of the loss. It takes :class:`.Candidates`, and returns one
        number for each. Radiality and the limits still come first.

    Attributes
    ----------
    outage : Outage
        What the faults take out of service.
    as_found : array
        The candidate that moves switches only to isolate the faults, as branch indices.
    evaluations : int
        Candidates evaluated so far, wasted ones included.
    best_cost : float
        The lowest fitness among them.
    history : list of Batch
        All of them, in order.
    lower_bound_kw : float or None
        Set by a method that can prove it: no configuration within limits has a lower fitness.

    Examples
    --------
    >>> import dcrecon as dr
    >>> problem = Problem(dr.load_case("ieee33"), faults=[7])
    >>> problem.score([[9, 14, 32, 37], [33, 34, 36, 37], [1, 2, 3, 4]]).round(2).tolist()
    [88.8, 100.32, inf]
    >>> problem.best_open_branches, problem.evaluations
    ((7, 9, 14, 32, 37), 3)
    """

    scenario_count = 1  # power flows behind one evaluation

    def __init__(
        self,
        network: Network,
        faults: Iterable[Label] | None = (),
        *,
        min_voltage_pu: float = MIN_VOLTAGE_PU,
        max_voltage_pu: float = MAX_VOLTAGE_PU,
        objective: Objective | None = None,
    ) -> None:
        if not (objective is None or callable(objective)):
            example = "lambda c: c.loss_kw + 2 * c.switch_operations"
            raise InputError(f"objective must be a function, as in {example}, not {objective!r}")
        self.network = network
        self._objective = objective
        self.outage = isolate(network, faults)
        self.faults = self.outage.faults
        self.limits = Limits(min_voltage_pu, max_voltage_pu)
        # Each mask has one entry for each branch.
        healthy = network.closed_mask(self.outage.open_branches)
        tie = ~network.closed_mask(network.normally_open)
        usable = healthy & (network.switchable | ~tie)  # a tie with no switch cannot be closed
        self.graph = live_graph(network, usable, self.outage.tripped)
        live = self.graph.live[: len(network.branches)]  # usable, and within reach of a source
        # The search cannot open a branch with no switch, or close one that is not live.
        self._stays_closed = np.flatnonzero(self.graph.live & ~self.graph.switchable)
        self._stays_open = np.flatnonzero(~healthy | (tie & ~live)).tolist()
        self.as_found = np.flatnonzero(tie & live)
        # The buses that every candidate must supply.
        self.fed = self.graph.node >= 0
        self.fed[network.bus_indices(self.outage.tripped)] = False
        self.unserved_kw = unserved_kw(network, self.fed)
        self.evaluator = Evaluator(self.graph)
        self._forget()

    def __repr__(self) -> str:
        return f"<Problem: faults {list(self.faults)}, {self.graph.loop_count} loops to open>"

    def _forget(self) -> None:
        self.evaluations = 0
        self.history: list[Batch] = []
        self.best_cost = np.inf
        self.best_indices: Ints | None = None
        self.lower_bound_kw: float | None = None
        self.uncounted_work = False

    def fresh(self) -> "Problem":
        """The same problem with nothing evaluated yet, for another run."""
        other = copy.copy(self)
        other._forget()
        return other

    @property
    def has_own_objective(self) -> bool:
        """Is the fitness something other than the loss? A subclass may have changed ``costs``."""
        return self._objective is not None or type(self).costs is not Problem.costs

    def allow_loss_model(self, method: str) -> None:
        """Called by a method that searches its own model of the loss, and not through ``score``."""
        if self.has_own_objective:
            raise InputError(
                f"{method} can only minimise the loss for one set of loads, and this problem has "
                "another objective: choose the method 'auto', 'exchange' or 'hpso'"
            )
        self.uncounted_work = True

    @cached_property
    def coding(self) -> Coding:
        """The simplified network (§3), with the faults taken out first."""
        return simplify(self.graph)

    @cached_property
    def loops(self) -> tuple[tuple[Label, ...], ...]:
        """The switchable branches round each independent loop, in order, with its tie last."""
        labels = self.network.branch_labels
        return tuple(tuple(labels[k] for k in loop) for loop in prune(self.graph)[1])

    def score(self, configurations: Configurations) -> Floats:
        """The fitness of each list of open branches. Faults are open, listed or not."""
        return self.score_indices(self.evaluator.indices(configurations))

    def score_codes(self, codes: Ints) -> Floats:
        """The same for rows of group codes."""
        return self.score_indices(self.coding.open_indices(codes))

    def score_indices(self, open_sets: Ints) -> Floats:
        """The same for rows of branch indices, in which -1 stands for no branch."""
        open_sets = np.array(open_sets, dtype=np.int64)
        if open_sets.ndim != 2:
            raise InputError(f"expected one row per candidate, got the shape {open_sets.shape}")
        costs = self.costs(open_sets)
        self.evaluations += len(costs)
        self.history.append(Batch(open_sets, costs.copy()))
        if len(costs) and costs[best := costs.argmin()] < self.best_cost:
            if self._objective is not None:
                self._require_same_alone(open_sets[best], costs[best])
            self.best_cost, self.best_indices = float(costs[best]), open_sets[best]
        return costs

    def costs(self, open_sets: Ints) -> Floats:
        """The fitness of rows of branch indices, without counting or remembering them."""
        found = self.evaluator(open_sets, self.limits)
        costs = cost(found.loss_kw, found.violation, found.radial)
        if len(self._stays_closed):
            costs[np.isin(open_sets, self._stays_closed).any(axis=1)] = np.inf
        if self._objective is not None and (feasible := costs < OUTSIDE_LIMITS).any():
            candidates = self._candidates(open_sets, found, feasible)
            costs[feasible] = values_of(self._objective, candidates, OUTSIDE_LIMITS)
        return costs

    def _candidates(self, open_sets: Ints, found: Evaluation, chosen: Bools) -> Candidates:
        rows = np.ascontiguousarray(open_sets[chosen], dtype=np.int64)
        # Every radial configuration opens `loop_count` live switches. The ties that it does not
        # open must be closed, and the rest of its switches must be opened.
        ties_kept = (rows[:, :, None] == self.as_found).any(axis=1).sum(axis=1)
        operations = (len(self.as_found) - ties_kept) + (self.graph.loop_count - ties_kept)
        loss_kw, lowest_pu = found.loss_kw[chosen], found.min_voltage_pu[chosen]
        return Candidates(loss_kw, lowest_pu, operations, rows, self.evaluator, self.fed)

    def _require_same_alone(self, indices: Ints, in_batch: float) -> None:
        """Values that depend on the batch, or on chance, cannot be compared between batches."""
        alone = self.costs(indices[None])[0]
        if not math.isclose(alone, in_batch, rel_tol=1e-6, abs_tol=1e-12):
            raise InputError(
                f"your objective gave one configuration the values {in_batch:g} and {alone:g}. "
                "It must depend on that candidate alone: divide by a constant, not by the "
                "batch's largest value, and make any random draws before the search"
            )

    def open_branches(self, indices: Ints) -> tuple[Label, ...]:
        """Every branch that is open in the candidate with these indices, faults included."""
        chosen = [k for k in indices.tolist() if k >= 0 and self.graph.live[k]]
        return self.network.labels_of(chosen + self._stays_open)

    @property
    def best_loss_kw(self) -> float:
        """The lowest fitness among the candidates within limits; ``inf`` if there is none."""
        return self.best_cost if self.best_cost < OUTSIDE_LIMITS else math.inf

    @property
    def best_open_branches(self) -> tuple[Label, ...] | None:
        """The best radial candidate evaluated so far, if there is one."""
        return None if self.best_indices is None else self.open_branches(self.best_indices)


def as_problem(given: Problem | Network) -> Problem:
    """A network alone stands for its problem with no fault."""
    return given if isinstance(given, Problem) else Problem(given)
