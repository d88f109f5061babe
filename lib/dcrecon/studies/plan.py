"""From the normal state to a result, one switch at a time."""

import copy
from collections.abc import Iterator
from dataclasses import dataclass, replace

from dcrecon.arguments import require_flags
from dcrecon.errors import InputError
from dcrecon.grid.flow import Flow
from dcrecon.grid.limits import Limits, Violation
from dcrecon.grid.network import Label, Network, require_network, sort_labels
from dcrecon.grid.outage import isolate
from dcrecon.grid.topology import components, energised, live_graph, unserved_kw
from dcrecon.search.result import Result
from dcrecon.search.shedding.shed import without_loads

MOST_STATES = 2**11  # in the search for a safe order: every state of a plan of 11 instructions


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

    def after_shedding(self, bus: Label) -> "_Operator":
        other = copy.copy(self)
        other.shed, other.shed_kw = (*self.shed, bus), self.shed_kw + self.network.bus(bus).load_kw
        other.network = without_loads(self.network, [bus])
        return other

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

    def transfers(self, opened: set[Label], goal: set[Label]) -> Iterator[tuple[Label, Label]]:
        """Each closing that makes a loop, with each opening that ends it and interrupts no load."""
        fed, loops = self.shape(opened)
        for tie in sort_labels(opened - goal):
            if self.shape(opened - {tie}) == (fed, loops + 1):
                for k in sort_labels(goal - opened):
                    if self.shape(opened - {tie} | {k}) == (fed, loops):
                        yield tie, k


_Move = tuple[_Operator, list[PlanStep]]  # one or two steps, and the operator after them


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
    safe = []
    for tie, k in operator.transfers(opened, goal):
        make = operator.step("close", (tie,), opened - {tie})
        then_break = operator.step("open", (k,), opened - {tie} | {k})
        if make.within_limits and then_break.within_limits:
            safe.append([make, then_break])
    return max(
        safe, key=lambda pair: min(s.flow.min_voltage_pu for s in pair if s.flow), default=[]
    )


class _OrderSearch:
    """Depth-first search for an order of instructions in which every step is within limits.

    With generation, ``next_steps`` can miss such an order: a load may be safe only together with
    the generation beside it, so that the two must be joined before either is energised.
    """

    def __init__(self, result: Result, make_before_break: bool) -> None:
        self.goal, self.to_shed = set(result.open_branches), result.shed_buses
        self.make_before_break = make_before_break
        self.seen: set[tuple[frozenset[Label], frozenset[Label]]] = set()

    def safe_steps(self, operator: _Operator, opened: set[Label]) -> list[PlanStep]:
        """The steps from this state to the goal; an empty list if no safe order is found."""
        stack: list[tuple[list[PlanStep], Iterator[_Move]]] = [([], self.moves(operator, opened))]
        while stack and len(self.seen) < MOST_STATES:
            taken, untried = stack[-1]
            if (move := next(untried, None)) is None:
                stack.pop()
                continue
            operator, steps = move
            if all(step.within_limits for step in steps):
                opened = set(steps[-1].open_branches)
                if opened == self.goal and len(operator.shed) == len(self.to_shed):
                    return taken + steps
                stack.append((taken + steps, self.moves(operator, opened)))
        return []

    def moves(self, operator: _Operator, opened: set[Label]) -> Iterator[_Move]:
        """Each move that leads to a state not yet seen. Those that interrupt load come last."""
        net, goal = operator.network, self.goal
        for bus in self.to_shed:
            if bus not in operator.shed and self.is_new(opened, (*operator.shed, bus)):
                lighter = operator.after_shedding(bus)
                yield lighter, [lighter.step("shed", (bus,), opened)]
        island = components(len(net.buses), net.ends[net.closed_mask(opened)])
        loops = operator.shape(opened)[1]
        for k in sorted(sort_labels(opened - goal), key=lambda k: operator.dark_kw(opened - {k})):
            a, b = island[net.ends[net.branch_indices([k])[0]]]
            no_loop = a != b and operator.shape(opened - {k})[1] == loops
            if no_loop and self.is_new(opened - {k}, operator.shed):
                yield operator, [operator.step("close", (k,), opened - {k})]
        for tie, k in operator.transfers(opened, goal) if self.make_before_break else ():
            make = operator.step("close", (tie,), opened - {tie})
            if make.within_limits and self.is_new(opened - {tie} | {k}, operator.shed):
                yield operator, [make, operator.step("open", (k,), opened - {tie} | {k})]
        for k in sorted(sort_labels(goal - opened), key=lambda k: operator.dark_kw(opened | {k})):
            if self.is_new(opened | {k}, operator.shed):
                yield operator, [operator.step("open", (k,), opened | {k})]

    def is_new(self, opened: set[Label], shed: tuple[Label, ...]) -> bool:
        """True only the first time that it is asked about a state."""
        count = len(self.seen)
        self.seen.add((frozenset(opened), frozenset(shed)))
        return len(self.seen) > count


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
    was found for, unless others are given. If the usual order breaks one, the plan is another
    order that does not, where one is found.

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
    require_flags(make_before_break=make_before_break)
    if not isinstance(result, Result):
        raise InputError("a plan needs a Result: write switching_plan(net, dr.reconfigure(...))")
    if result.flow is None:
        raise InputError(f"this result has no configuration to switch to: {result.reason}")
    if without_loads(network, result.shed_buses) != result.flow.network:
        raise InputError(
            "the result was found for another network, or for other loads, such as the mean of "
            "its scenarios: write switching_plan(result.network, result)"
        )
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
    usual = list(_usual_moves(operator, opened, result, make_before_break))
    safe = [all(step.within_limits for step in taken) for _, taken in usual]
    search = _OrderSearch(result, make_before_break)
    can_be_safe = not operator.limits.violations(result.flow)  # every order ends at the result
    for done, (after, taken) in enumerate(usual):
        # If the state as found breaks a limit, a safe order may exist only from a later state.
        worth_searching = can_be_safe and not all(safe[done:])
        if worth_searching and (other_order := search.safe_steps(operator, opened)):
            return (*steps, *other_order)
        steps += taken
        operator, opened = after, set(taken[-1].open_branches)
    return tuple(steps)


def _usual_moves(
    operator: _Operator, opened: set[Label], result: Result, make_before_break: bool
) -> Iterator[_Move]:
    """Shed first, and then take the best next step each time."""
    for bus in result.shed_buses:
        operator = operator.after_shedding(bus)
        yield operator, [operator.step("shed", (bus,), opened)]
    goal = set(result.open_branches)
    while opened != goal:
        steps = next_steps(operator, opened, goal)
        if make_before_break and steps[0].action == "open":  # restoring dark load comes first
            steps = live_transfer(operator, opened, goal) or steps
        yield operator, steps
        opened = set(steps[-1].open_branches)
