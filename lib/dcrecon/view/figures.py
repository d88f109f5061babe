"""The two figures that every chapter needs: the one-line diagram and the voltage profile."""

import math
from collections.abc import Iterable, Mapping
from itertools import cycle
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from dcrecon.errors import InputError
from dcrecon.grid.flow import Flow
from dcrecon.grid.network import Label, Network, require_network
from dcrecon.grid.outage import isolate
from dcrecon.grid.topology import energised
from dcrecon.search.result import Result
from dcrecon.view.labels import BRANCH_SIDES, BUS_SIDES, Labels
from dcrecon.view.layout import Layout, layout
from dcrecon.view.style import BLUE, GREY, INK, ON_COLOUR, RED, SMALLEST_PT, WIDTH_IN, YELLOW

MOST_LABELLED_BUSES = 90
_MARKS: dict[str, dict[str, Any]] = {
    "source": {"marker": "s", "color": INK, "ms": 8},
    "bus": {"marker": "o", "mfc": YELLOW, "color": ON_COLOUR, "ms": 5, "mew": 0.7},
    "de-energised": {"marker": "o", "mfc": "white", "color": GREY, "ms": 5},
    "open switch": {"marker": "s", "mfc": "white", "color": BLUE, "ms": 6, "mew": 1.4},
    "fault": {"marker": "X", "color": RED, "mec": "white", "ms": 11},
}


def draw_feeder(
    network: Network | Flow | Result,
    open_branches: Iterable[Label] | None = None,
    faults: Iterable[Label] = (),
    *,
    ax: Axes | None = None,
    title: str = "",
    bus_labels: bool | None = None,
    branch_labels: Mapping[Label, object] | bool = False,
    colors: Mapping[Label, str] | None = None,
    widths: Mapping[Label, float] | None = None,
    legend: bool = True,
) -> Axes:
    """Draw the one-line diagram. Open branches are dashed, and always labelled.

    Parameters
    ----------
    network : Network, Flow or Result
        A flow brings its own open branches, and a result its faults too.
    open_branches : list of labels, optional
        Default: the normally open ones. Faults, and the switches that isolate their zones, are
        open whether listed or not.
    bus_labels : bool, optional
        Default: only on a feeder small enough for them, and only those that have room.
    branch_labels : bool or dict
        True labels every branch; a dict gives the text for some, or "" for none.
    colors, widths : dict
        By branch label, for the branches to highlight. Widths are in points.
    """
    if isinstance(open_branches, Flow | Result):
        raise InputError("a result or a flow knows its network: write draw_feeder(result)")
    if isinstance(network, Result):
        faults = [*network.faults, *faults]
    if isinstance(network, Flow | Result):
        flow = _flow_of(network)
        network = flow.network
        open_branches = flow.open_branches if open_branches is None else open_branches
    require_network(network)
    net, place, outage = network, layout(network), isolate(network, faults)
    faulted = ~net.closed_mask(outage.faults)
    closed = net.closed_mask(net.normally_open if open_branches is None else open_branches)
    closed &= net.closed_mask(outage.open_branches)
    fed = energised(net, closed)
    fed[net.bus_indices(outage.tripped)] = False
    ax = _frame(ax, place, title)
    lit = closed & fed[net.ends[:, 0]]
    colors, widths, labels = colors or {}, widths or {}, net.branch_labels
    lines = LineCollection(
        [place.routes[label] for label in labels],
        colors=[colors.get(k, INK if on else GREY) for k, on in zip(labels, lit, strict=True)],
        linewidths=[widths.get(label, 2.6 if label in colors else 1.3) for label in labels],
        linestyles=["solid" if on else "dashed" for on in closed],
    )
    ax.add_collection(lines)
    buses = np.array([place.buses[label] for label in net.bus_labels])
    switches = np.array([place.switches[label] for label in labels]).reshape(-1, 2)
    points = {
        "source": buses[net.is_source],
        "bus": buses[fed & ~net.is_source],
        "de-energised": buses[~fed],
        "open switch": switches[~closed & ~faulted],
        "fault": switches[faulted],
    }
    small = len(net.buses) <= MOST_LABELLED_BUSES
    for kind, xy in points.items():
        (dots,) = ax.plot(*xy.T, ls="", **_MARKS[kind])
        if not small:
            dots.set_markersize(0.6 * dots.get_markersize())
    texts: dict[Label, object] = {k: k for k in net.labels_of(np.flatnonzero(~closed)) if small}
    if branch_labels is True:
        texts |= {k: k for k in labels}
    elif branch_labels:
        texts |= branch_labels
    ax.add_artist(notes := Labels())
    for label, text in texts.items():
        font = {"fontsize": SMALLEST_PT, "color": BLUE, "fontstyle": "italic"}
        if text != "":
            notes.add(text, place.switches[label], BRANCH_SIDES, True, **font)
    if bus_labels or (bus_labels is None and small):
        for label, point in place.buses.items():
            notes.add(label, point, BUS_SIDES, bool(bus_labels), fontsize=SMALLEST_PT, color=GREY)
    if legend:
        _legend(ax, [kind for kind, xy in points.items() if len(xy)], bool(texts))
    return ax


def _flow_of(answer: Flow | Result) -> Flow:
    if isinstance(answer, Flow):
        return answer
    if not isinstance(answer, Result):
        kind = type(answer).__name__
        raise InputError(f"expected a Flow or a Result, as dr.power_flow(net) gives, not a {kind}")
    if answer.flow is None:
        raise InputError(f"this result has no configuration to draw: {answer.reason}")
    return answer.flow


def _frame(ax: Axes | None, place: Layout, title: str) -> Axes:
    xy = np.array([*place.buses.values(), *(p for route in place.routes.values() for p in route)])
    low, high = xy.min(axis=0) - 0.7, xy.max(axis=0) + 0.7
    if ax is None:
        width, height = high - low
        unit_in = min(WIDTH_IN / width, 0.6)
        ax = plt.subplots(figsize=(WIDTH_IN, min(height * unit_in + 0.7, 8)))[1]
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    ax.set_title(title, parse_math=False)
    ax.set_axis_off()
    return ax


def _legend(ax: Axes, kinds: list[str], numbered: bool) -> None:
    handles = [Line2D([], [], ls="", label=kind, **_MARKS[kind]) for kind in kinds]
    if numbered:
        handles.append(Line2D([], [], ls="", marker="$n$", color=BLUE, ms=6, mew=0, label="branch"))
    ax.legend(
        handles=handles, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=6, handletextpad=0.1
    )


def plot_voltages(
    flows: Flow | Result | Mapping[str, Flow | Result],
    *,
    ax: Axes | None = None,
    limit_pu: float | None = None,
) -> Axes:
    """Each bus's voltage in a flow or a result, or one curve for each in a dict of them by name.

    Lines join only buses that a branch joins.
    """
    named = flows if isinstance(flows, Mapping) else {"voltage": flows}
    solved = {name: _flow_of(answer) for name, answer in named.items()}
    ax = ax or plt.subplots()[1]
    for (name, flow), marker in zip(solved.items(), cycle("os^Dv")):
        net = flow.network
        voltage_pu = np.array([u or np.nan for u in flow.voltage_pu.values()])
        (dots,) = ax.plot(voltage_pu, marker, label=name)
        for a, b in net.ends[net.closed_mask(flow.open_branches)]:
            if abs(a - b) == 1:
                ax.plot([a, b], voltage_pu[[a, b]], color=dots.get_color(), lw=1.2)
        ticks = range(0, len(net.buses), math.ceil(len(net.buses) / 18))
        ax.set_xticks(ticks, [str(net.bus_labels[i]) for i in ticks], parse_math=False)
    if limit_pu is not None:
        ax.axhline(limit_pu, color=RED, ls=":", lw=1.2, label=f"limit, {limit_pu:g} pu")
    ax.set(xlabel="Bus", ylabel="Voltage (pu)")
    for text in ax.legend().get_texts():
        text.set_parse_math(False)
    return ax
