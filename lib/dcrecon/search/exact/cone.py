"""Eq. 9 as a mixed-integer second-order cone program (MISOCP), on the DistFlow equations.

Each branch becomes two *arcs*, one for each end that might be the nearer to the source. Every bus
is fed by exactly one arc. Voltages and currents appear only as their squares.
"""

import math
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from dcrecon.errors import InputError
from dcrecon.grid.network import Floats
from dcrecon.grid.simplify import prune
from dcrecon.grid.sweep import line_r_pu
from dcrecon.search.problem import Problem

TOTAL_LOAD = 10.0  # in the model's unit of power, chosen to suit the solver's tolerances
LOWEST_PU = 0.1


class Arc(NamedTuple):
    """A branch in one direction, with its unknowns."""

    branch: int
    tail: int
    head: int
    r: float
    used: Any  #: 1 if the head is fed this way, else 0
    power: Any  #: P, entering at the tail
    current2: Any  #: I²


def branch_flow(model: Any, arc: Arc, voltage2: list[Any], low: float, high: float) -> None:
    """Ohm's law if the arc is used, and the cone P² ≤ U² I² that replaces P = U I."""
    error = voltage2[arc.tail] - 2 * arc.r * arc.power + arc.r**2 * arc.current2
    error -= voltage2[arc.head]
    model.addCons(error <= (high**2 - low**2) * (1 - arc.used))
    model.addCons(error >= (low**2 - high**2) * (1 - arc.used))
    # The tail's U² times the switch, so that a half-closed switch carries less.
    sending2 = model.addVar()
    model.addCons(sending2 <= high**2 * arc.used)
    model.addCons(sending2 <= voltage2[arc.tail] - low**2 * (1 - arc.used))
    model.addCons(arc.power**2 <= sending2 * arc.current2)


def build(model: Any, problem: Problem) -> list[Arc]:
    """Fill an empty SCIP model. It may exclude configurations worse than the best so far."""
    grid, (low, high) = problem.evaluator.circuit, _voltage_range(problem)
    base_kw = float(np.abs(grid.load_kw[1:]).sum()) / TOTAL_LOAD or 1.0
    load = np.append(0.0, grid.load_kw[1:] / base_kw)
    generation = -load.clip(max=0).sum()
    voltage2 = [1.0, *(model.addVar(lb=low**2, ub=high**2) for _ in load[1:])]
    may_open, lossy_r, arcs = prune(problem.graph)[0], line_r_pu(grid), []
    for k in np.flatnonzero(grid.live & (grid.ends[:, 0] != grid.ends[:, 1])).tolist():
        most = min(TOTAL_LOAD / low, grid.max_current_pu[k] / base_kw)
        # A link takes in more than it gives out, though that is no loss.
        spare = problem.best_loss_kw / base_kw if lossy_r[k] == grid.r_pu[k] else math.inf
        most_power = min(most * high, TOTAL_LOAD + spare)
        a, b = grid.ends[k].tolist()
        pair = [
            Arc(k, tail, head, grid.r_pu[k] * base_kw, *_unknowns(model))
            for tail, head in ((a, b), (b, a))
            if head != 0
        ]
        for arc in pair:
            model.addCons(arc.current2 <= most**2 * arc.used)
            model.addCons(arc.power <= most_power * arc.used)
            model.addCons(arc.power >= (load[arc.head].clip(min=0) - generation) * arc.used)
            branch_flow(model, arc, voltage2, low, high)
        closed = sum(arc.used for arc in pair)
        model.addCons(closed <= 1 if may_open[k] else closed == 1)
        arcs += pair
    _feed_every_bus(model, arcs, load)
    _forbid_islands(model, arcs, load)
    model.setObjective(sum(base_kw * (lossy_r[a.branch] * base_kw) * a.current2 for a in arcs))
    return arcs


def _unknowns(model: Any) -> tuple[Any, Any, Any]:
    return model.addVar(vtype="B"), model.addVar(lb=None), model.addVar()


def _voltage_range(problem: Problem) -> tuple[float, float]:
    """The voltage limits, narrowed to what a configuration worth having could reach."""
    grid, limits = problem.evaluator.circuit, problem.limits
    r_total = float(grid.r_pu[grid.live].sum())
    # By Cauchy and Schwarz, no path drops more than the root of its resistance times its loss.
    deepest = math.sqrt(r_total * problem.best_loss_kw) if r_total else 0.0
    if any(bus.droop_ohm for bus in problem.graph.linked):  # it drops a voltage without a loss
        deepest = 1.0
    if (low := max(limits.min_voltage_pu, 1 - deepest)) < LOWEST_PU:
        raise InputError(f"misocp needs a min_voltage_pu of {LOWEST_PU} or more on this network")
    generation = -float(grid.load_kw[1:].clip(max=0).sum())
    return low, min(limits.max_voltage_pu, 1 + r_total * generation / low)


def _feed_every_bus(model: Any, arcs: list[Arc], load: Floats) -> None:
    """One arc comes in to each bus, and what arrives is what is used or sent on."""
    feeds: dict[int, Any] = defaultdict(float)
    surplus: dict[int, Any] = defaultdict(float)
    for arc in arcs:
        feeds[arc.head] += arc.used
        surplus[arc.head] += arc.power - arc.r * arc.current2
        surplus[arc.tail] -= arc.power
    for node in range(1, len(load)):
        model.addCons(feeds[node] == 1)
        model.addCons(surplus[node] == load[node])


def _forbid_islands(model: Any, arcs: list[Arc], load: Floats) -> None:
    """Buses that need no power from the source could feed one another in a ring. Rank them."""
    suspects = np.flatnonzero((load < 1e-3) | (load.min() < 0))[1:].tolist()
    rank = {node: model.addVar(ub=len(suspects)) for node in suspects}
    for arc in arcs:
        if arc.tail in rank and arc.head in rank:
            slack = (len(rank) + 1) * (1 - arc.used)
            model.addCons(rank[arc.head] >= rank[arc.tail] + 1 - slack)
