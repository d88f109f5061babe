"""Newton's method: its tangents on two buses, and its iterations on a feeder at any load."""

from collections.abc import Iterable

import numpy as np

from dcrecon.errors import InputError
from dcrecon.grid.flow import COUPLER_OHM, electrical_nodes
from dcrecon.grid.network import Bools, Label, Network
from dcrecon.grid.newton import MAX_ITERATIONS, TOLERANCE_PU
from dcrecon.grid.topology import live_graph
from dcrecon.view.widgets.base import Widget

_STOP = {"maxIterations": MAX_ITERATIONS, "tolerancePu": TOLERANCE_PU}


def newton_tangents() -> Widget:
    """Newton's method on one load behind 1 Ω from 1000 V, from a first guess that you drag.

    Examples
    --------
    >>> newton_tangents()
    <Widget: Newton's tangents>
    """
    data = {"baseV": 1000, "lines": [[0, 1, 1.0]], "loadKw": [0, 160], **_STOP}
    return Widget("newton-tangents", "Newton's tangents", {"Two buses": data})


def newton_stepper(network: Network, open_branches: Iterable[Label] | None = None) -> Widget:
    """Step through Newton's method, with a handle that multiplies every load.

    Parameters
    ----------
    network : Network
    open_branches : list of labels, optional
        Default: the normally open ones. Loops may stay closed; de-energised buses are left out.

    Examples
    --------
    >>> import dcrecon as dr
    >>> newton_stepper(dr.load_case("civanlar16"))
    <Widget: Newton stepper>
    """
    net = network
    closed = net.closed_mask(net.normally_open if open_branches is None else open_branches)
    if any(bus.droop_ohm for bus in net.buses):
        raise InputError("newton_stepper holds every source's voltage: set each droop_ohm to 0")
    graph = live_graph(net, closed)
    node = electrical_nodes(graph)
    if node.max() < 1:
        raise InputError("there is no voltage to solve for: no closed line leads from a source")
    lines, fed = graph.live[: len(closed)] & (net.r_ohm >= COUPLER_OHM), node >= 0
    ends, r_ohm = node[net.ends[lines]], net.r_ohm[lines]
    data = {
        "buses": [_name(net, node == k) for k in range(node.max() + 1)],
        "baseV": net.base_kv * 1e3,
        "lines": [[i, j, r] for (i, j), r in zip(ends, r_ohm, strict=True) if i != j],
        "loadKw": np.bincount(node[fed], weights=net.load_kw[fed]),
        **_STOP,
    }
    return Widget("newton", "Newton stepper", {net.name: data})


def _name(net: Network, joined: Bools) -> str:
    """Sources, and buses on a coupler, share one row of the equations."""
    return "+".join(str(net.bus_labels[index]) for index in np.flatnonzero(joined))
