"""The power flow of a network with some branches open, radial or meshed, in its user's labels."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import diags_array
from scipy.sparse.linalg import spsolve

from dcrecon.errors import VoltageCollapseError
from dcrecon.grid.converter import Converter, ConverterState
from dcrecon.grid.network import Floats, Ints, Label, Network, require_network, sort_labels
from dcrecon.grid.newton import NewtonStep, conductance_matrix, newton
from dcrecon.grid.topology import Graph, components, live_graph, unserved_kw

# Below this a branch is a coupler: its conductance would drown its neighbours' in rounding error.
COUPLER_OHM = 1e-5


@dataclass(frozen=True, eq=False, repr=False)
class Flow:
    """A solved network. Its dictionaries are indexed by bus or branch label.

    Attributes
    ----------
    network : Network
    open_branches : tuple
    unserved_kw : float
        Load on ``dark_buses``, which no closed path joins to a source. Generation there stops,
        so it does not reduce this.
    dark_buses : tuple
    loss_kw : float
        Line loss alone: the sum of ``branch_loss_kw``.
    voltage_pu : dict
        Zero at a de-energised bus.
    current_a : dict
        Positive from a branch's ``from_bus`` to its ``to_bus``.
    branch_loss_kw : dict
    source_kw : dict
        DC power that each source supplies.
    loop_count : int
        Closed loops that carry power; 0 in a radial network.
    converters : dict
        The state of each source's converter, if one was given.
    steps : tuple
        The Newton iterations.
    """

    network: Network
    open_branches: tuple[Label, ...]
    unserved_kw: float
    dark_buses: tuple[Label, ...]
    loss_kw: float
    voltage_pu: dict[Label, float]
    current_a: dict[Label, float]
    branch_loss_kw: dict[Label, float]
    source_kw: dict[Label, float]
    loop_count: int
    converters: dict[Label, ConverterState]
    steps: tuple[NewtonStep, ...]

    @property
    def min_voltage_bus(self) -> Label:
        """The energised bus with the lowest voltage."""
        return min(self.voltage_pu, key=lambda bus: self.voltage_pu[bus] or np.inf)

    @property
    def min_voltage_pu(self) -> float:
        return self.voltage_pu[self.min_voltage_bus]

    @property
    def max_voltage_pu(self) -> float:
        return max(self.voltage_pu.values())

    @property
    def converter_loss_kw(self) -> float:
        """Loss in the converters, which ``loss_kw`` leaves out."""
        return sum(state.loss_kw for state in self.converters.values())

    def summary(self) -> str:
        """One line, with any problem first."""
        parts = []
        if self.dark_buses:
            parts.append(f"{self.unserved_kw:,.1f} kW unserved")
        if self.loop_count:
            loops = "loop" if self.loop_count == 1 else "loops"
            parts.append(f"NOT RADIAL ({self.loop_count} {loops} closed)")
        parts.append(f"loss {self.loss_kw:.4f} kW")
        parts.append(f"lowest voltage {self.min_voltage_pu:.5f} pu at bus {self.min_voltage_bus}")
        return ", ".join(parts)

    def __repr__(self) -> str:
        opened, ties = set(self.open_branches), set(self.network.normally_open)
        forgot_ties = self.loop_count and opened and ties and not opened & ties
        hint = "; to keep the ties open, list *net.normally_open too" if forgot_ties else ""
        return f"<Flow: {self.summary()}{hint}>"


def power_flow(
    network: Network,
    open_branches: Iterable[Label] | None = None,
    *,
    converter: Converter | None = None,
) -> Flow:
    """Solve the network by Newton-Raphson.

    Parameters
    ----------
    network : Network
    open_branches : list of labels, optional
        Every other branch is closed, the ties too. Default: the normally open ones.
    converter : Converter, optional
        Puts one at each source, to report its AC side and its loss.

    Raises
    ------
    VoltageCollapseError
        If the lines cannot carry the load at any voltage.

    Examples
    --------
    >>> import dcrecon as dr
    >>> dr.power_flow(dr.load_case("ieee33"), open_branches=[7, 9, 14, 32, 37])
    <Flow: loss 88.8001 kW, lowest voltage 0.96292 pu at bus 32>
    """
    require_network(network)
    net = network
    closed = net.closed_mask(net.normally_open if open_branches is None else open_branches)
    graph = live_graph(net, closed)
    fed = graph.node >= 0
    try:
        steps = tuple(newton_steps(graph))
    except VoltageCollapseError as error:
        raise VoltageCollapseError(f"{error}. {collapse_hint(net)}") from None
    node_v = (steps[-1].voltage_v + np.append(0.0, steps[-1].correction_v))[_rows(graph)]
    voltage_v = np.where(fed, node_v[graph.node], 0.0)
    current_a = _currents_a(graph, node_v)[: len(net.branches)]
    loss_kw = current_a**2 * net.r_ohm / 1e3
    supply_kw = net.load_kw + _outflow_a(len(fed), net.ends, current_a) * voltage_v / 1e3
    source_kw = {net.bus_labels[i]: float(supply_kw[i]) for i in np.flatnonzero(net.is_source)}
    return Flow(
        network=net,
        open_branches=net.labels_of(np.flatnonzero(~closed)),
        unserved_kw=unserved_kw(net, fed),
        dark_buses=sort_labels(net.bus_labels[i] for i in np.flatnonzero(~fed)),
        loss_kw=float(loss_kw.sum()),
        voltage_pu=_by_label(net.bus_labels, voltage_v / (net.base_kv * 1e3)),
        current_a=_by_label(net.branch_labels, current_a),
        branch_loss_kw=_by_label(net.branch_labels, loss_kw),
        source_kw=source_kw,
        loop_count=graph.loop_count,
        converters={bus: converter.deliver(kw) for bus, kw in source_kw.items() if converter},
        steps=steps,
    )


def collapse_hint(net: Network) -> str:
    power = f"{net.demand_kw.sum():,.0f} kW"
    if net.generation_kw.any():
        power += f" and the generation {net.generation_kw.sum():,.0f} kW"
    return (
        f"The load is {power} at {net.base_kv:g} kV; if that is not what you "
        "meant, check the units (loads in kW, not W; resistances in ohms; base voltage in kV)"
    )


def _rows(graph: Graph) -> Ints:
    """Each node's row in G, which coupled nodes share."""
    return components(graph.node_count, graph.ends[graph.live & (graph.r_ohm < COUPLER_OHM)])


def electrical_nodes(graph: Graph) -> Ints:
    """Each bus's row in G: sources without droop share row 0, and de-energised buses get -1."""
    return np.where(graph.node >= 0, _rows(graph)[graph.node], -1)


def newton_steps(graph: Graph) -> Iterator[NewtonStep]:
    """The iterations for a graph of closed branches, one at a time, even if they never converge."""
    row = _rows(graph)
    lines = graph.live & (graph.r_ohm >= COUPLER_OHM)
    conductance = conductance_matrix(row.max() + 1, row[graph.ends[lines]], graph.r_ohm[lines])
    specified_w = np.bincount(row, weights=-1e3 * graph.load_kw).astype(float)
    return newton(conductance, specified_w, graph.network.base_kv * 1e3)


def _currents_a(graph: Graph, node_v: Floats) -> Floats:
    """Ohm's law on the lines. A coupler has no drop, so its current comes from Kirchhoff's law."""
    couplers = graph.live & (graph.r_ohm < COUPLER_OHM)
    lines = graph.live & ~couplers
    size = graph.node_count
    current_a = np.zeros(len(graph.live))
    current_a[lines] = -np.diff(node_v[graph.ends[lines]])[:, 0] / graph.r_ohm[lines]
    if couplers.any():
        ends = graph.ends[couplers]
        needed_a = 1e3 * graph.load_kw / node_v + _outflow_a(size, graph.ends, current_a)
        # Treat the couplers as equal resistors, with one node of each cluster earthed.
        earthed = np.zeros(size)
        earthed[np.unique(components(size, ends), return_index=True)[1]] = 1
        matrix = conductance_matrix(size, ends, np.ones(len(ends)))
        potential = spsolve(matrix + diags_array(earthed), -needed_a * (1 - earthed))
        current_a[couplers] = potential[ends[:, 0]] - potential[ends[:, 1]]
    return current_a


def _outflow_a(size: int, ends: Ints, current_a: Floats) -> Floats:
    outflow_a = np.zeros(size)
    np.add.at(outflow_a, ends, np.outer(current_a, [1, -1]))
    return outflow_a


def _by_label(labels: tuple[Label, ...], values: Floats) -> dict[Label, float]:
    return dict(zip(labels, values.tolist(), strict=True))
