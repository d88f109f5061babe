"""From the normal state to a result, one switch at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from dcrecon.errors import InputError
from dcrecon.grid.flow import Flow
from dcrecon.grid.limits import Limits, Violation
from dcrecon.grid.network import Label, Network, require_network, sort_labels
from dcrecon.grid.outage import isolate
from dcrecon.grid.topology import energised, live_graph, unserved_kw
from dcrecon.search.result import Result


@dataclass(frozen=True, eq=False, repr=False)
class PlanStep:
    """One instruction, and the state that it leaves.

    Attributes
    ----------
    action : {"normal", "isolate", "shed", "open", "close"}
        ``normal`` is the state before any fault. All faults are isolated in one step.
    targets : tuple
        The faulted branches, the bus to shed or the branch to switch.
    open_branches, shed_buses : tuple
    unserved_kw : float
        De-energised or shed.
    flow : Flow or None
        None if the voltage collapses.
    violations : tuple of Violation
    switches : tuple
        Those that isolate the faults, if some fault has no switch of its own.
    """

    action: str
    targets: tuple[Label, ...]
    open_branches: tuple[Label, ...]
    shed_buses: tuple[Label, ...]
    unserved_kw: float
    flow: Flow | None
    violations: tuple[Violation, ...]
    switches: tuple[Label, ...] = ()

    @property
    def within_limits(self) -> bool:
        return self.flow is not None and not self.violations

    def __str__(self) -> str:
        if self.action == "normal":
            return "normal state"
        kind = "the load at bus" if self.action == "shed" else "branch"
        plural = "es" if len(self.targets) > 1 else ""
        how = f" by opening {', '.join(map(str, self.switches))}" if self.switches else ""
        return f"{self.action} {kind}{plural} {', '.join(map(str, self.targets))}{how}"

    def __repr__(self) -> str:
        state = f"lowest voltage {self.flow.min_voltage_pu:.4f} pu" if self.flow else "collapse"
        warning = "" if self.within_limits else "OUTSIDE LIMITS, "
        return f"<Step: {self}; {warning}{self.unserved_kw:,.1f} kW unserved, {state}>"


class _Operator:
    """Carries out instructions on a model of the network."""

    def __init__(self, network: Network, limits: Limits) -> None:
        self.network, self.limits, self.outage = network, limits, isolate(network, ())
        self.shed: tuple[Label, ...] = ()
        self.shed_kw = 0.0

    def drop(self, bus: Label) -> None:
        self.shed, self.shed_kw = (*self.shed, bus), self.shed_kw + self.network.bus(bus).load_kw
        self.network = self.network.with_loads({bus: 0.0})

    def dark_kw(self, opened: set[Label]) -> float:
        fed = energised(self.network, self.network.closed_mask(opened))
        fed[self.network.bus_indices(self.outage.tripped)] = False
        return unserved_kw(self.network, fed)

    def shape(self, opened: set[Label]) -> tuple[int, int]:
        """How many nodes are fed, and how many loops are closed."""
        graph = live_graph(self.network, self.network.closed_mask(opened))
        return graph.node_count, graph.loop_count

    def step(self, action: str, targets: tuple[Label, ...], opened: set[Label]) -> PlanStep:
        flow = self.outage.flow(self.network, opened)
        state = (sort_labels(opened), self.shed, self.dark_kw(opened) + self.shed_kw)
        return PlanStep(action, targets, *state, flow, self.limits.violations(flow) if flow else ())

    def closings(self, opened: set[Label], goal: set[Label]) -> Iterator[PlanStep]:
        """Each closing that joins an energised bus to a de-energised one, most load first."""
        net = self.network
        now = live_graph(net, net.closed_mask(opened))
        waiting = sort_labels(opened - goal)
        live_ends = (now.ends[net.branch_indices(waiting)] >= 0).sum(axis=1)
        useful = [k for k, count in zip(waiting, live_ends, strict=True) if count == 1]
        for k in sorted(useful, key=lambda k: self.dark_kw(opened - {k})):
            # The dark part may hold a loop of its own, if the normal state is not radial.
            if self.shape(opened - {k})[1] == now.loop_count:
                yield self.step("close", (k,), opened - {k})


def next_steps(operator: _Operator, opened: set[Label], goal: set[Label]) -> list[PlanStep]:
    """Close a switch if that is safe. If not, open one: best of all, one that makes it safe."""

    def safe_closing(state: set[Label]) -> PlanStep | None:
        return next((step for step in operator.closings(state, goal) if step.within_limits), None)

    if closing := safe_closing(opened):
        return [closing]
    to_open = sorted(sort_labels(goal - opened), key=lambda k: operator.dark_kw(opened | {k}))
    for k in to_open:  # the one that interrupts least load comes first
        if closing := safe_closing(opened | {k}):
            return [operator.step("open", (k,), opened | {k}), closing]
    if to_open:
        return [operator.step("open", (to_open[0],), opened | {to_open[0]})]
    return [next(operator.closings(opened, goal))]  # nothing is safe, and the step will say so


def live_transfer(operator: _Operator, opened: set[Label], goal: set[Label]) -> list[PlanStep]:
    """Close a switch between two energised buses, then open another in the loop. No load is lost.

    Of the pairs that keep every limit, meshed and after, this is the one with the best voltage.
    """
    (fed, loops), pairs = operator.shape(opened), []
    for tie in sort_labels(opened - goal):
        meshed = opened - {tie}
        if operator.shape(meshed) != (fed, loops + 1):
            continue
        if (make := operator.step("close", (tie,), meshed)).within_limits:
            for k in sort_labels(goal - opened):
                if operator.shape(meshed | {k}) == (fed, loops):
                    pairs.append([make, operator.step("open", (k,), meshed | {k})])
    safe = [pair for pair in pairs if pair[1].within_limits]
    return max(
        safe, key=lambda pair: min(s.flow.min_voltage_pu for s in pair if s.flow), default=[]
    )


def switching_plan(
    network: Network,
    result: Result,
    *,
    min_voltage_pu: float | None = None,
    max_voltage_pu: float | None = None,
    make_before_break: bool = False,
) -> tuple[PlanStep, ...]:
    """The order in which to reach a result: isolate, shed, then open and close.

    No step feeds a fault, and each switch is operated once. The limits are those that the result
    was found for, unless others are given.

    By default no loop is ever closed, so load that moves is briefly unserved. With
    ``make_before_break`` it moves through a loop that is closed for one step, wherever that meshed
    state is within limits. You must check that the protection allows this.

    Examples
    --------
    >>> import dcrecon as dr
    >>> net = dr.load_case("ieee33")
    >>> plan = switching_plan(net, dr.reconfigure(net, faults=[7], method="exhaustive"))
    >>> [str(step) for step in plan[:3]], len(plan)
    (['normal state', 'isolate branch 7', 'close branch 33'], 9)
    """
    require_network(network)
    if not isinstance(result, Result):
        raise InputError("a plan needs a Result: write switching_plan(net, dr.reconfigure(...))")
    if result.flow is None:
        raise InputError(f"this result has no configuration to switch to: {result.reason}")
    if network.with_loads(dict.fromkeys(result.shed_buses, 0.0)) != result.flow.network:
        raise InputError("the result was found for another network than this one")
    operator = _Operator(network, result.limits.changed(min_voltage_pu, max_voltage_pu))
    opened, goal = set(network.normally_open), set(result.open_branches)
    steps = [operator.step("normal", (), opened)]
    if result.faults:
        operator.outage = outage = isolate(network, result.faults)
        opened |= set(outage.open_branches)
        if not set(outage.open_branches) <= goal:
            raise InputError("this result leaves a fault energised: run the search again")
        isolation = operator.step("isolate", result.faults, opened)
        if outage.buses:
            switches = sort_labels(set(outage.switches) - set(network.normally_open))
            isolation = replace(isolation, switches=switches)
        steps.append(isolation)
    for bus in result.shed_buses:
        operator.drop(bus)
        steps.append(operator.step("shed", (bus,), opened))
    while opened != goal:
        moves = next_steps(operator, opened, goal)
        if make_before_break and moves[0].action == "open":  # restoring dark load comes first
            moves = live_transfer(operator, opened, goal) or moves
        steps += moves
        opened = set(steps[-1].open_branches)
    return tuple(steps)
