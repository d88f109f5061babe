"""What faults take out of service: each one's whole zone, up to the nearest switches."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from dcrecon.errors import VoltageCollapseError
from dcrecon.grid.flow import Flow, power_flow
from dcrecon.grid.network import Label, Network, require_network, sort_labels
from dcrecon.grid.topology import components


@dataclass(frozen=True)
class Outage:
    """What stays out of service until the faults are repaired.

    Attributes
    ----------
    faults : tuple
    switches : tuple
        The switches that isolate them. Some may be ties, which are open already.
    buses : tuple
        The buses between a fault and those switches. No switching can feed them.
    tripped : tuple
        The sources among those buses. They shut down.
    open_branches : tuple
        The faults, those switches, and the branches of a tripped source. None carries current.
    """

    faults: tuple[Label, ...]
    switches: tuple[Label, ...]
    buses: tuple[Label, ...]
    tripped: tuple[Label, ...]
    open_branches: tuple[Label, ...]

    def flow(self, network: Network, open_branches: Iterable[Label]) -> Flow | None:
        """The power flow with these branches open as well; None if the voltage collapses."""
        try:
            flow = power_flow(network, {*self.open_branches, *open_branches})
        except VoltageCollapseError:
            return None
        zero = dict.fromkeys(self.tripped, 0.0)
        return replace(
            flow,
            dark_buses=sort_labels((*flow.dark_buses, *zero)),
            unserved_kw=flow.unserved_kw + sum(max(network.bus(b).load_kw, 0) for b in zero),
            voltage_pu=flow.voltage_pu | zero,
            source_kw=flow.source_kw | zero,
        )


def isolate(network: Network, faults: Iterable[Label] | None) -> Outage:
    """A faulted branch with a switch isolates itself. One without needs the switches round it.

    Examples
    --------
    >>> import dcrecon as dr
    >>> outage = isolate(dr.load_case("ieee33").with_branch(7, switchable=False), [7])
    >>> outage.switches, outage.buses
    ((6, 8, 33), (7, 8))
    """
    require_network(network)
    net = network
    faulted = ~net.closed_mask(() if faults is None else faults)
    solid = ~net.switchable & net.closed_mask(net.normally_open)
    zone = components(len(net.buses), net.ends[solid])
    dead = np.isin(zone, zone[net.ends[faulted & solid]])
    tripped = dead & net.is_source
    border = dead[net.ends[:, 0]] != dead[net.ends[:, 1]]
    out = faulted | border | tripped[net.ends].any(axis=1)
    return Outage(
        faults=net.labels_of(np.flatnonzero(faulted)),
        switches=net.labels_of(np.flatnonzero(out & net.switchable)),
        buses=sort_labels(net.bus_labels[i] for i in np.flatnonzero(dead)),
        tripped=sort_labels(net.bus_labels[i] for i in np.flatnonzero(tripped)),
        open_branches=net.labels_of(np.flatnonzero(out)),
    )
