"""The Newton stepper: every iteration of a power flow, at loads from light to beyond collapse."""

import math
from collections.abc import Iterable

import numpy as np

from dcrecon.errors import InputError, VoltageCollapseError
from dcrecon.grid.flow import electrical_nodes, newton_steps
from dcrecon.grid.network import Bools, Floats, Label, Network
from dcrecon.grid.newton import NewtonStep
from dcrecon.grid.topology import live_graph
from dcrecon.view.widgets.base import Widget

MOST_FACTOR = 1e6  # a network that carries this many times its load is taken to have no nose


def newton_stepper(network: Network, open_branches: Iterable[Label] | None = None) -> Widget:
    """Step through Newton's method, with a slider that multiplies every load.

    Parameters
    ----------
    network : Network
    open_branches : list of labels, optional
        Default: the normally open ones. Loops may stay closed; dark buses are left out.

    Examples
    --------
    >>> import dcrecon as dr
    >>> newton_stepper(dr.load_case("civanlar16"))
    <Widget: Newton stepper>
    """
    net = network
    closed = net.closed_mask(net.normally_open if open_branches is None else open_branches)
    graph = live_graph(net, closed)
    node = electrical_nodes(graph)
    if node.max() < 1:
        raise InputError("there is no voltage to solve for: no closed line leads from a source")

    def run(factor: float) -> tuple[list[NewtonStep], bool]:
        steps = []
        try:
            for step in newton_steps(live_graph(net.scaled(factor), closed)):
                steps.append(step)
        except VoltageCollapseError:
            return steps, False
        return steps, True

    low, high = 1 / MOST_FACTOR, MOST_FACTOR
    while high > 1.0001 * low:
        middle = math.sqrt(low * high)
        low, high = (middle, high) if run(middle)[1] else (low, middle)
    nose = low if high < MOST_FACTOR else None

    runs = {factor: run(factor) for factor in _load_factors(nose)}
    rows, columns = runs[1][0][0].jacobian.nonzero()  # the wiring, the same in every iteration
    ends = np.sort(node[net.ends[graph.live]], axis=1)
    data = {
        "buses": [_name(net, node == k) for k in range(node.max() + 1)],
        "neighbours": ends[ends[:, 1] == ends[:, 0] + 1, 0],
        "entries": np.column_stack([rows, columns]) + 1,
        "baseV": net.base_kv * 1e3,
        "nose": nose,
        "runs": [
            {
                "factor": factor,
                "solved": solved,
                "steps": [_record(step, step.jacobian[rows, columns]) for step in steps],
            }
            for factor, (steps, solved) in runs.items()
        ],
    }
    return Widget("newton", "Newton stepper", {net.name: data})


def _load_factors(nose: float | None) -> list[float]:
    """Normal load, round factors up to a little past the nose, and a few just short of it."""
    reach = nose or 5.0
    unit = 10.0 ** math.floor(math.log10(reach))
    step = unit * next(size for size in (0.1, 0.2, 0.5, 1) if 12 * size * unit >= reach)
    factors = [1.0, *(step * np.arange(1, reach // step + 4))]
    if nose:
        factors += [math.floor(100 * near * nose / unit) * unit / 100 for near in (0.96, 0.99, 1)]
    return sorted({float(f"{factor:.3g}") for factor in factors})


def _name(net: Network, joined: Bools) -> str:
    """Sources, and buses on a coupler, share one row of the equations."""
    return "+".join(str(net.bus_labels[index]) for index in np.flatnonzero(joined))


def _record(step: NewtonStep, jacobian_entries: Floats) -> dict[str, Floats]:
    """Arrays go by row of G, the source first."""
    return {
        "voltageV": step.voltage_v,
        "mismatchW": np.append(0.0, step.mismatch_w),
        "correctionV": np.append(0.0, step.correction_v),
        "jacobian": jacobian_entries,
    }
