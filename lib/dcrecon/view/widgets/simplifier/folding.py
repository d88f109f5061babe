"""Where a feeder's junctions and groups go when it is folded into its graph of groups."""

from collections import defaultdict
from statistics import median_low, mode

import numpy as np
from numpy.typing import NDArray

from dcrecon.grid.network import Floats, Label
from dcrecon.grid.simplify import Coding
from dcrecon.view.layout import layout

Places = dict[Label, complex]  # x + iy, on a grid
MOST_TIDIED = 15  # groups; tidying more would be slow
CLEARANCE = 0.21  # between a name and another group's line, in steps of the grid


def folded(coding: Coding) -> tuple[Places, list[Floats]]:
    """Each junction's place, and a line of points for each group."""
    lanes, at = _lanes(coding), _first_places(coding)

    def untidiness(places: Places) -> tuple[int, float]:
        gaps = _gaps(_lines(coding, lanes, places), places)
        return int((gaps < CLEARANCE).sum()), np.maximum(0.5 - gaps, 0).sum().round(6)

    while 0 < len(coding.groups) <= MOST_TIDIED and (clashes := untidiness(at)[0]):
        moves = [at | {bus: at[bus] + step} for bus in at for step in (1j, -1j, 1, -1)]
        best = min((_evenly(m) for m in moves if len({*m.values()}) == len(at)), key=untidiness)
        if untidiness(best)[0] >= clashes:
            break
        at = best
    return at, [np.column_stack([line.real, line.imag]) for line in _lines(coding, lanes, at)]


def _first_places(coding: Coding) -> Places:
    """Keep the feeder's own arrangement, so that the eye can follow the fold."""
    xy = layout(coding.network).buses
    at = _evenly({bus: complex(*xy[bus]) for bus in coding.junctions})
    pairs = [group.junctions for group in coding.groups]
    main_row = mode([place.imag for place in at.values()] or [0])
    for bus, place in at.items():  # line each side junction up with its neighbours
        x = median_low(at[b if a == bus else a].real for a, b in pairs if bus in (a, b))
        if place.imag != main_row and complex(x, place.imag) not in at.values():
            at[bus] = complex(x, place.imag)
    return _evenly(at)


def _evenly(at: Places) -> Places:
    xs, ys = sorted({p.real for p in at.values()}), sorted({p.imag for p in at.values()})
    return {bus: complex(xs.index(p.real), ys.index(p.imag)) for bus, p in at.items()}


def _lanes(coding: Coding) -> dict[int, float]:
    """How far each group bows to the left. Those with the same ends keep the feeder's order."""
    place, twins = layout(coding.network), defaultdict(list)
    for d, group in enumerate(coding.groups):
        start, end = (complex(*place.buses[bus]) for bus in group.junctions)
        middle = sum(complex(*place.switches[k]) for k in group.branches) / len(group.branches)
        twins[group.junctions].append((((middle - start) * (end - start).conjugate()).imag, d))
    return {
        d: lane - (len(alike) - 1) / 2
        for alike in twins.values()
        for lane, (_, d) in enumerate(sorted(alike))
    }


def _lines(coding: Coding, lanes: dict[int, float], at: Places) -> NDArray[np.complex128]:
    t, lines = np.linspace(0, 1, 17), []
    for d, group in enumerate(coding.groups):
        start, end = (at[bus] for bus in group.junctions)
        if start == end:  # a ring
            lines.append(start + 0.3 * 1j ** (lanes[d] - 1) * (1 - np.exp(2j * np.pi * t)))
        else:
            bow = 2j * lanes[d] * (end - start) / abs(end - start)
            lines.append(start + (end - start) * t + bow * t * (1 - t))
    return np.array(lines)


def _gaps(lines: NDArray[np.complex128], at: Places) -> Floats:
    """How far each name, a junction's or a group's, is from each line that it is no part of."""
    names = np.array([*at.values(), *lines[:, lines.shape[1] // 2]])
    away = np.abs(names[:, None, None] - lines)
    own = away[:, :, [0, -1]].min(axis=2) < 1e-9
    own[len(at) :] = np.eye(len(lines), dtype=bool)
    return away.min(axis=2)[~own]
