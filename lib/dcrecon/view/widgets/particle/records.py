"""A run's step records, as the packed arrays that the particle stepper's page reads."""

import base64
import zlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dcrecon.grid.simplify import Coding
from dcrecon.search.problem import OUTSIDE_LIMITS, Problem
from dcrecon.search.swarm.hpso import SwarmStep
from dcrecon.search.swarm.selection import adaptive_selection

# Name in the page: (where a step record keeps it, decimals that the page needs).
_EVERY_GROUP = {
    "r1": ("selection.terms.r1", 2),
    "r2": ("selection.terms.r2", 2),
    "weight": ("selection.probability", 4),
    "opened": ("selection.opened", 0),
    "case": ("movement.case", 0),
}
_GUIDED = {
    "drawP": ("movement.r1", 3),
    "drawG": ("movement.r2", 3),
    "pullP": ("movement.personal", 2),
    "pullG": ("movement.social", 2),
    "levyU": ("movement.levy.u", 3),
    "levyV": ("movement.levy.v", 4),
    "levy": ("movement.levy.step", 7),  # so that a step near a half is not stored as a half
    "jump": ("movement.jump", 2),
}
_SWARM = {
    "position": ("swarm.position", 0),
    "binaryVelocity": ("swarm.binary_velocity", 2),
    "velocity": ("swarm.velocity", 2),
}


def stack(steps: list[SwarmStep], path: str) -> np.ndarray:
    """One field of every step. Where a reader's own stage has left it as None, it is NaN."""
    layers = []
    for step in steps:
        field: Any = step
        for name in path.split("."):
            field = getattr(field, name, None)
        layers.append(np.full(step.swarm.position.shape, np.nan) if field is None else field)
    return np.array(layers)


def moves(steps: list[SwarmStep]) -> dict[str, Any]:
    """What the two stages did. Draws that Eqs. 19 and 20 never used are zeroed, to pack small."""
    case = stack(steps, "movement.case")
    arrays = {
        name: pack(stack(steps, path), places) for name, (path, places) in _EVERY_GROUP.items()
    }
    for name, (path, places) in _GUIDED.items():
        arrays[name] = pack(np.where(case >= 3, stack(steps, path), 0), places)
    guessed = np.isin(case, (1, 2))
    arrays["drawPlace"] = pack(np.where(guessed, stack(steps, "movement.r3"), 0), 3)
    return arrays


def spins(coding: Coding, steps: list[SwarmStep]) -> dict[str, Any]:
    """The roulette wheel with the recorded weights and draws, and whether stage 1 did the same."""
    weights, draws = stack(steps, "selection.probability"), stack(steps, "selection.draws")
    shape = *weights.shape[:2], len(coding.loops)
    usable = draws.shape == shape and np.isfinite(draws).all() and (weights >= 0).all()
    if not usable:
        weights, draws = np.ones(weights.shape), np.zeros(shape)
    wheels = [
        adaptive_selection(coding.loops, *given) for given in zip(weights, draws, strict=True)
    ]
    picked, allowed = map(np.array, zip(*wheels, strict=True))
    opened = stack(steps, "selection.opened")
    same = np.take_along_axis(opened, picked, axis=2).all(axis=2) & (opened.sum(axis=2) == shape[2])
    return {
        "draw": pack(draws, 3),
        "picked": pack(picked),
        "allowed": pack(allowed),
        "spun": pack(same & usable),
    }


def states(problem: Problem, steps: list[SwarmStep]) -> dict[str, Any]:
    """The swarm after each iteration. A best is kept as the time and particle that found it."""
    arrays = {name: pack(stack(steps, path), places) for name, (path, places) in _SWARM.items()}
    cost = stack(steps, "swarm.cost")
    codes = np.vstack([step.swarm.position for step in steps])
    found = problem.evaluator(problem.coding.open_indices(codes), problem.limits)
    loss_kw = np.where(np.isfinite(found.loss_kw), found.loss_kw, 0)
    # Bests only ever fall, so the first iteration with a best's cost is the one that set it.
    personal, best = stack(steps, "swarm.personal_cost"), stack(steps, "swarm.global_cost")
    personal_since = np.array([(personal == now).argmax(axis=0) for now in personal])
    global_since = np.array([(best == now).argmax() for now in best])
    return arrays | {
        "lossKw": pack(loss_kw.reshape(cost.shape), 2),
        "lowestPu": pack(found.min_voltage_pu.reshape(cost.shape), 4),
        "radial": pack(found.radial.reshape(cost.shape)),
        "withinLimits": pack(cost < OUTSIDE_LIMITS),
        "beatsGlobal": pack(cost[1:] < best[:-1, None]),
        "personalSince": pack(personal_since),
        "globalSince": pack(global_since),
        "leader": pack(cost.argmin(axis=1)),
    }


def pack(values: ArrayLike, decimals: int = 0) -> dict[str, Any]:
    """An array as ``unpack.js`` reads it: scaled to whole numbers, narrowed and deflated.

    >>> packed = pack([[0.25, -1.0]], decimals=2)
    >>> packed["type"], packed["shape"], packed["scale"]
    ('int8', (1, 2), 100)
    """
    whole = np.round(np.asarray(values, dtype=float) * 10**decimals)
    largest = np.abs(whole).max(initial=0)
    kind = next((f"int{bits}" for bits in (8, 16, 32) if largest < 2 ** (bits - 1)), "float64")
    deflated = zlib.compress(whole.astype(np.dtype(kind).newbyteorder("<")).tobytes())
    return {
        "type": kind,
        "shape": whole.shape,
        "scale": 10**decimals,
        "data": base64.b64encode(deflated).decode(),
    }
