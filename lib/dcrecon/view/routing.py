"""Route the ties through a drawn tree, so that they and their switches stay clear of the rest."""

from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from dcrecon.grid.network import Floats, Label

Point = tuple[float, float]
Route = list[Point]

STEP = 0.08  # routes are compared as dots this far apart
MOST_DOTS = 400  # to a stretch: a longer one is in a drawing too large to show such detail
CLEAR = 0.24  # nearer than this, two things seem to touch
BOWS = (0.4, -0.4, 0.75, -0.75, 1.15, -1.15, 1.5)


def thread(
    ties: dict[Label, tuple[Point, Point]], buses: list[Point], tree: list[Route]
) -> tuple[dict[Label, Route], dict[Label, Point]]:
    """A route for each tie, short ones first, and a free spot on it for its switch."""
    solid = KDTree(buses)
    inked = {cell for route in tree for cell in _cells(_dots(route))}
    routes: dict[Label, Route] = {}

    def clutter(route: Route) -> float:
        dots = _dots(route)
        away = np.linalg.norm(dots[:, None] - [route[0], route[-1]], axis=2).min(axis=1) > CLEAR
        grazing = (1 - solid.query(dots[away])[0] / CLEAR).clip(min=0).sum()
        shared = sum(cell in inked for cell in _cells(dots[away]))
        bending = 2 if len(route) > 2 else 0
        return round(6 * grazing + shared + 0.25 * len(dots) + bending, 6)

    for label in sorted(ties, key=lambda k: round(float(np.hypot(*np.subtract(*ties[k]))), 6)):
        a, b = ties[label]
        heights = [h for h in BOWS if h > 0 or a[1] != b[1]]  # bus labels sit below their row
        routes[label] = min([[a, b], *(_bow(a, b, h) for h in heights)], key=clutter)
        inked |= set(_cells(_dots(routes[label])))
    return routes, _switches(routes, tree)


def _switches(routes: dict[Label, Route], tree: list[Route]) -> dict[Label, Point]:
    dots = [_dots(route) for route in (*routes.values(), *tree)]
    owner = np.repeat(np.arange(len(dots)), [len(part) for part in dots])
    ink = KDTree(np.vstack(dots))
    spots: dict[Label, Point] = {}
    for number, label in enumerate(routes):
        own = dots[number]
        distance, nearest = ink.query(own, k=min(24, len(owner)))
        room = np.where(owner[nearest] == number, 0.45, distance).min(axis=1).clip(max=0.45)
        for others, share in ((list(spots.values()), 0.5), ([own[0], own[-1]], 1.0)):
            if others:
                room = np.minimum(room, share * KDTree(others).query(own)[0])
        off_centre = np.abs(np.linspace(-1, 1, len(own)))
        x, y = own[np.argmax((room - 0.05 * off_centre).round(6))].tolist()
        spots[label] = (x, y)
    return spots


def _bow(a: Point, b: Point, height: float) -> Route:
    """Slant out to one side, run parallel to the straight line, and slant back."""
    start, end = np.array(a), np.array(b)
    along = (end - start) / (length := np.linalg.norm(end - start))
    side = height * np.array([-along[1], along[0]])
    if along[0] < 0:
        side = -side
    inset = along * min(0.45, length / 3)
    (x1, y1), (x2, y2) = (start + inset + side).tolist(), (end - inset + side).tolist()
    return [a, (x1, y1), (x2, y2), b]


def _dots(route: Route) -> Floats:
    counts = [1 + int(np.hypot(q[0] - p[0], q[1] - p[1]) / STEP) for p, q in pairwise(route)]
    corners = np.append(0, np.cumsum(np.minimum(counts, MOST_DOTS)))
    return np.array([np.interp(range(corners[-1] + 1), corners, v) for v in np.transpose(route)]).T


def _cells(dots: Floats) -> list[complex]:
    return (np.floor(dots / 0.15 + 0.501) @ [1, 1j]).tolist()
