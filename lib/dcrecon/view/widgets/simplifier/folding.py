"""Where a feeder's junctions and groups go when it is folded into its graph of groups."""

from collections import defaultdict
from statistics import median_low, mode

import numpy as np

from dcrecon.grid.network import Floats, Label
from dcrecon.grid.simplify import Coding, Group
from dcrecon.view.layout import layout


def folded(coding: Coding) -> tuple[dict[Label, complex], list[Floats]]:
    """Each junction's place on a grid, as x + iy, and a line of points for each group."""
    places = _places(coding)
    twins = defaultdict(list)
    for group in sorted(coding.groups, key=lambda group: _side(coding, group)):
        twins[frozenset(group.junctions)].append(group)
    t, lines = np.linspace(0, 1, 17), []
    for group in coding.groups:
        start, end = (places[bus] for bus in group.junctions)
        alike = twins[frozenset(group.junctions)]
        lane = alike.index(group)
        if start == end:  # a ring
            line = start + 0.3 * 1j**lane * (1 - np.exp(2j * np.pi * t))
        else:  # groups with the same two ends bow apart
            bow = 2 * (lane - (len(alike) - 1) / 2) * 1j * (end - start) / abs(end - start)
            line = start + (end - start) * t + bow * t * (1 - t)
        lines.append(np.column_stack([line.real, line.imag]))
    return places, lines


def _side(coding: Coding, group: Group) -> float:
    """Above 0 if, on the feeder, the group runs to the left of the line between its ends."""
    place = layout(coding.network)
    start, end = (complex(*place.buses[bus]) for bus in group.junctions)
    middle = sum(complex(*place.switches[k]) for k in group.branches) / len(group.branches)
    return ((middle - start) * (end - start).conjugate()).imag


def _places(coding: Coding) -> dict[Label, complex]:
    """Keep the feeder's own arrangement, so that the eye can follow the fold, but tidy it."""
    xy = layout(coding.network).buses
    at = _evenly({bus: complex(*xy[bus]) for bus in coding.junctions})
    pairs = [group.junctions for group in coding.groups if len(set(group.junctions)) == 2]
    near = {bus: [b if a == bus else a for a, b in pairs if bus in (a, b)] for bus in at}
    main_row = mode([place.imag for place in at.values()] or [0])
    for bus, place in at.items():  # line a side junction up with its neighbours
        if place.imag != main_row and near[bus]:
            wanted = complex(median_low(at[other].real for other in near[bus]), place.imag)
            at[bus] = place if wanted in at.values() else wanted
    for bus, place in at.items():  # step out of the way of a group that only passes by
        if any(_between(at[a], place, at[b]) for a, b in pairs):
            side = 1j if sum(at[other].imag - place.imag for other in near[bus]) > 0 else -1j
            at[bus] = place + (side / 2 if place + side in at.values() else side)
    return _evenly(at)


def _evenly(at: dict[Label, complex]) -> dict[Label, complex]:
    xs, ys = sorted({p.real for p in at.values()}), sorted({p.imag for p in at.values()})
    return {bus: complex(xs.index(p.real), ys.index(p.imag)) for bus, p in at.items()}


def _between(a: complex, point: complex, b: complex) -> bool:
    return point not in (a, b) and abs(a - point) + abs(point - b) < abs(a - b) + 1e-9
