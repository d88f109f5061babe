"""A swarm over a contour map, which runs again as the reader changes ω, c1 and c2."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from dcrecon.arguments import require_count
from dcrecon.errors import InputError
from dcrecon.search.methods import make_rng
from dcrecon.search.swarm.continuous import (
    SQUARE,
    Box,
    ContinuousStep,
    Landscape,
    box_corners,
    continuous_swarm,
    costs_at,
    three_hollows,
)
from dcrecon.search.swarm.state import Settings
from dcrecon.view.widgets.base import Widget

#: A swarm small enough to follow by eye, which settles within the flight.
CALM = {"swarm_size": 12, "iterations": 40, "omega": 0.7, "c1": 1.5, "c2": 1.5}
GRID_POINTS, BANDS = 81, 14


def swarm_map(
    landscape: Landscape = three_hollows,
    box: Box = SQUARE,
    *,
    seed: int = 0,
    variants: Mapping[str, Mapping[str, Any]] | None = None,
    fog: bool = False,
    **settings: Any,
) -> Widget:
    """A run of the continuous swarm over any function of two coordinates.

    The page can compute ``three_hollows`` itself, so there it has sliders, which repeat the run
    with the same draws. Over any other landscape it replays the library's run.

    ``settings`` are those of ``Settings``. ``variants`` gives the reader a menu of runs from the
    same start: each name comes with the settings that it changes. ``fog`` hides the ground, the
    arrows and the sliders, and leaves only what the swarm has measured.

    >>> swarm_map(variants={"Calm": {}, "No friction": {"omega": 1}}, iterations=5)
    <Widget: A swarm on a hillside>
    """
    ground = _ground(landscape, box)
    scenes = {}
    for name, changes in (variants or {"Flight": {}}).items():
        chosen: dict[str, Any] = {**CALM, **settings, **changes}
        require_count("iterations", chosen["iterations"], 1)
        steps = list(continuous_swarm(landscape, make_rng(seed), box, **chosen))
        draws = np.array([(step.terms.r1, step.terms.r2) for step in steps if step.terms])
        scenes[name] = ground | {
            "fog": fog,
            "settings": vars(Settings(**chosen)),
            # Text keeps every digit. A restless swarm would magnify the rounding of a float.
            "start": steps[0].swarm.position.astype(str),
            "draws": draws.astype(str),
            "recorded": None if landscape is three_hollows else list(map(_step_data, steps)),
        }
    title = "Walkers in the fog" if fog else "A swarm on a hillside"
    return Widget("swarm_map", title, scenes)


def _ground(landscape: Landscape, box: Box) -> dict[str, Any]:
    """The map as bands of equal height, lowest first, each a list of closed outlines."""
    low, high = box_corners(box)
    if len(low) != 2:
        raise InputError(f"a map has two coordinates, but the box has {len(low)}")
    x, y = np.meshgrid(*np.linspace(low, high, GRID_POINTS).T)
    points = np.column_stack([x.ravel(), y.ravel()])
    costs = costs_at(landscape, points)
    bands = Figure().subplots().contourf(x, y, costs.reshape(x.shape), levels=BANDS).get_paths()
    digits = 3 - int(np.log10((high - low).min()))
    outlines = [[np.array(ring).round(digits) for ring in band.to_polygons()] for band in bands]
    return {
        "box": box,
        "bands": outlines,
        "lowest": points[costs.argmin()],
        "costRange": [costs.min(), costs.max()],
    }


def _step_data(step: ContinuousStep) -> dict[str, Any]:
    swarm = step.swarm
    return {
        "x": swarm.position,
        "v": swarm.binary_velocity,
        "cost": swarm.cost,
        "p": swarm.personal_best,
        "g": swarm.global_best,
        "gCost": swarm.global_cost,
    }
