"""A swarm over a contour map, with one particle's update drawn arrow by arrow."""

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
    **settings: Any,
) -> Widget:
    """Replay a flight of the continuous swarm over any function of two coordinates.

    ``settings`` are those of ``Settings``. ``variants`` gives the reader a menu of flights from the
    same start: each name comes with the settings that it changes.

    >>> swarm_map(variants={"Calm": {}, "No friction": {"omega": 1}}, iterations=5)
    <Widget: A swarm on a hillside>
    """
    ground = _ground(landscape, box)
    scenes = {}
    for name, changes in (variants or {"Flight": {}}).items():
        chosen: dict[str, Any] = {**CALM, **settings, **changes}
        require_count("iterations", chosen["iterations"], 1)
        steps = list(continuous_swarm(landscape, make_rng(seed), box, **chosen))
        scenes[name] = ground | {
            "settings": vars(Settings(**chosen)),
            "steps": [_step_data(step) for step in steps],
            "start": _clearest_update(steps),
        }
    return Widget("swarm_map", "A swarm on a hillside", scenes)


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
    return {"box": box, "bands": outlines, "lowest": points[costs.argmin()], "floor": costs.min()}


def _step_data(step: ContinuousStep) -> dict[str, Any]:
    swarm = step.swarm
    data: dict[str, Any] = {
        "x": swarm.position,
        "cost": swarm.cost,
        "p": swarm.personal_best,
        "pCost": swarm.personal_cost,
        "g": swarm.global_best,
        "gCost": swarm.global_cost,
    }
    terms = vars(step.terms) if step.terms else {}
    return {key: np.round(value, 5) for key, value in (data | terms).items()}


def _clearest_update(steps: list[ContinuousStep]) -> dict[str, int]:
    """Where to open: an early update within the speed limit, whose arrows lie well apart."""
    terms = [step.terms for step in steps[1:6] if step.terms]
    arrows = np.array([[t.inertia, t.personal, t.social] for t in terms])
    whole = np.isclose(arrows.sum(axis=1), [t.velocity for t in terms]).all(axis=-1)
    areas = np.abs(np.linalg.det(np.stack([arrows, np.roll(arrows, 1, axis=1)], axis=-1)))
    clarity = whole * areas.min(axis=1)
    update, particle = divmod(int(clarity.argmax()), clarity.shape[1])
    return {"iteration": update + 1, "particle": particle}
