"""The answer of a search, rechecked by a Newton power flow."""

import math
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, replace

import numpy as np

from dcrecon.errors import InputError
from dcrecon.grid.flow import Flow, collapse_hint
from dcrecon.grid.limits import Limits, Violation
from dcrecon.grid.network import Label, Network, sort_labels
from dcrecon.grid.outage import Outage, isolate
from dcrecon.search.problem import OUTSIDE_LIMITS, Problem

PROOF_GAP = 1e-5  # a bound this near the loss counts as meeting it: solvers are not exact
HOPELESS = "proven: no configuration meets the limits"
UNPROVEN = "not proven: an untried configuration may meet the limits"


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The best configuration that a method found.

    Attributes
    ----------
    method : str
    faults : tuple
    open_branches : tuple
        Sorted. The faults are among them, whether or not they have a switch.
    to_isolate, to_open, to_close : tuple
        The switches to open round the faults, and then those to move. ``switching_plan`` gives a
        safe order.
    before : Flow or None
        The network as found: its normal state with the faults isolated. None if that collapses.
    worse_than_found : bool
        It would be better to move no switch at all.
    limits : Limits
        The voltage band that the search was given.
    feasible : bool
        Radial, solvable and within every limit. Load that the faults put out of reach does not
        make a result infeasible: see ``unserved_kw``.
    unserved_kw : float
    loss_kw : float
        From ``flow``; ``inf`` if there is none.
    objective : float
        The value that was minimised: by default, ``loss_kw``. Your own objective is evaluated only
        within the limits, and is ``inf`` outside them.
    min_voltage_pu : float
        From ``flow``; 0 if there is none.
    evaluations : int
    violations : tuple of Violation
        Which limits break where, the worst first.
    flow : Flow or None
        None if no candidate was radial and had a power-flow solution.
    reason : str
        Why the result is infeasible, and whether that is proven; empty if it is feasible.
    shed_buses : tuple
        Buses whose load was dropped to meet the limits.
    lower_bound_kw : float or None
        No configuration within limits loses less; ``inf`` if none is within limits. None where
        the method makes no such claim, and for your own objective.
    gap : float or None
        The fraction of ``objective`` that a better configuration could still save, at most. None
        without a bound or a feasible answer.
    proven : bool
        The answer is optimal, to one part in 100,000; or, if it is infeasible, so is every other.
    """

    method: str
    faults: tuple[Label, ...]
    open_branches: tuple[Label, ...]
    unserved_kw: float
    evaluations: int
    flow: Flow | None
    violations: tuple[Violation, ...] = ()
    reason: str = ""
    shed_buses: tuple[Label, ...] = ()
    lower_bound_kw: float | None = None
    _: KW_ONLY
    network: Network | None = None
    limits: Limits = Limits()
    worse_than_found: bool = False
    own_objective: float | None = None  #: its value; None where the objective is the loss
    tried_all: bool = False  #: no radial configuration has a lower value of that objective

    @property
    def feasible(self) -> bool:
        return self.flow is not None and not self.violations

    @property
    def loss_kw(self) -> float:
        return self.flow.loss_kw if self.flow else math.inf

    @property
    def objective(self) -> float:
        return self.loss_kw if self.own_objective is None else self.own_objective

    @property
    def min_voltage_pu(self) -> float:
        return self.flow.min_voltage_pu if self.flow else 0.0

    @property
    def gap(self) -> float | None:
        if self.tried_all:
            return 0.0
        if self.lower_bound_kw is None or not self.feasible:
            return None
        return 1 - self.lower_bound_kw / self.loss_kw if self.loss_kw else 0.0

    @property
    def proven(self) -> bool:
        if self.gap is None:
            return not self.feasible and self.lower_bound_kw == math.inf
        return self.gap <= PROOF_GAP

    @property
    def outage(self) -> Outage:
        return isolate(self._network(), self.faults)

    @property
    def before(self) -> Flow | None:
        return self.outage.flow(self._network(), self._network().normally_open)

    @property
    def to_isolate(self) -> tuple[Label, ...]:
        return sort_labels(set(self.outage.switches) - set(self._network().normally_open))

    @property
    def to_open(self) -> tuple[Label, ...]:
        return sort_labels(set(self.open_branches) - self._found_open()) if self.flow else ()

    @property
    def to_close(self) -> tuple[Label, ...]:
        return sort_labels(self._found_open() - set(self.open_branches)) if self.flow else ()

    def _found_open(self) -> set[Label]:
        return {*self._network().normally_open, *self.outage.open_branches}

    def _network(self) -> Network:
        if self.network is None:
            raise InputError("this result does not know its network: run the search again")
        return self.network

    def advice(self) -> dict[str, str]:
        """The state before, what to do, and how sure that is, in words."""
        before, lines = self.before, {}
        if self.worse_than_found:
            lines["WORSE"] = "than as found: move no switch, or try the method 'auto'"
        lines["As found"] = before.summary() if before else "voltage collapse"
        if before and self.limits.violations(before):
            lines["As found"] += ", outside limits"
        elif before and before.loop_count and before.loss_kw < self.loss_kw < math.inf:
            lines["As found"] += (
                "; the answer is worse than as found, since making it radial raises the loss"
            )
        moves = {"open": self.to_open, "close": self.to_close}
        said = [f"{verb} {', '.join(map(str, which))}" for verb, which in moves.items() if which]
        if self.to_isolate:
            lines["Isolate"] = f"open {', '.join(map(str, self.to_isolate))}"
        lines["Switch"] = "; ".join(said) or "nothing"
        return lines | {"Proof": self._proof()}

    def _proof(self) -> str:
        if not self.feasible:
            return HOPELESS if self.proven else UNPROVEN
        gap = "" if self.gap is None else f" (gap {self.gap:.3%})"
        return "proven optimal" if self.proven else f"not proven optimal{gap}"

    def _figures(self) -> str:
        own = "" if self.own_objective is None else f"objective {self.objective:.7g}, "
        return f"{own}loss {self.loss_kw:.4f} kW, lowest voltage {self.min_voltage_pu:.5f} pu"

    def __repr__(self) -> str:
        warnings = "" if self.feasible else "INFEASIBLE, "
        if self.unserved_kw:
            warnings += f"{self.unserved_kw:,.1f} kW unserved, "
        head = f"{warnings}open {list(self.open_branches)}, {self._figures()}"
        advice = self.advice() if self.network else {}
        rest = "".join(f"\n  {name:9}{words}" for name, words in advice.items())
        return f"<Result of {self.method}: {head}{rest}>"


def confirm(problem: Problem, method: str, open_branches: Iterable[Label] | None) -> Result:
    """Solve a radial candidate again by Newton-Raphson, and test every limit on that solution."""
    net, out = problem.network, problem.outage.open_branches
    opened = out if open_branches is None else sort_labels({*open_branches, *out})
    rows = problem.evaluator.indices([net.normally_open, opened])
    # A subclass's costs must see what it saw in the search, which lists no fault or dead branch.
    found_cost, cost = problem.costs(np.where(problem.graph.live[rows], rows, -1))
    result = Result(
        method, problem.faults, opened, problem.unserved_kw, problem.evaluations, None,
        network=net,
        limits=problem.limits,
        worse_than_found=bool(found_cost < (OUTSIDE_LIMITS if open_branches is None else cost)),
    )  # fmt: skip
    if problem.has_own_objective:
        result = replace(result, own_objective=float(cost) if cost < OUTSIDE_LIMITS else math.inf)
    if open_branches is None:
        why = "no candidate was radial" if problem.evaluations else "no candidate was found"
        return _infeasible(result, problem, why)
    if (flow := problem.outage.flow(net, opened)) is None:
        hint = f". {collapse_hint(net)}"
        return _infeasible(result, problem, "voltage collapse in every candidate", hint)
    result = replace(result, flow=flow, violations=problem.limits.violations(flow))
    if result.violations:
        return _infeasible(result, problem, "no candidate met every limit")
    if problem.has_own_objective:  # the problem's bound is then not a loss
        bound = problem.lower_bound_kw if problem.graph.loop_count else cost
        met = bound is not None and (cost <= bound or math.isclose(cost, bound))
        return replace(result, tried_all=bool(met))
    bound_kw = problem.lower_bound_kw if problem.graph.loop_count else flow.loss_kw
    if bound_kw is None or bound_kw > flow.loss_kw * (1 + PROOF_GAP) + 1e-7:
        return result  # a bound that this very answer breaks is no bound on loss
    met = bound_kw > flow.loss_kw - 1e-7  # costs are rounded to that
    return replace(result, lower_bound_kw=flow.loss_kw if met else bound_kw)


def _infeasible(result: Result, problem: Problem, why: str, hint: str = "") -> Result:
    bound_kw = problem.lower_bound_kw if problem.graph.loop_count else math.inf
    verdict = HOPELESS if bound_kw == math.inf else UNPROVEN
    return replace(result, reason=f"{why} ({verdict}){hint}", lower_bound_kw=bound_kw)
