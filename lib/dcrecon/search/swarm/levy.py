"""Lévy flights by Mantegna's algorithm (Eqs. 14 to 18)."""

import math
from dataclasses import dataclass

import numpy as np

from dcrecon.arguments import takes_lists
from dcrecon.errors import InputError
from dcrecon.grid.network import Floats


@takes_lists
def levy_flight(x: Floats, alpha: float, step: Floats) -> Floats:
    """Eq. 14: move by a Lévy step scaled by α."""
    return x + alpha * step


@takes_lists
def power_law(t: Floats, beta: float) -> Floats:
    """Eq. 15: the shape of the density of long steps. For Mantegna's steps, β = 1 + λ."""
    return 1 / t**beta


@takes_lists
def mantegna_step(u: Floats, v: Floats, levy_index: float) -> Floats:
    """Eq. 16: whenever V happens to fall near zero, the step is huge."""
    return u / np.abs(v) ** (1 / levy_index)


def mantegna_sigma(levy_index: float) -> float:
    """Eq. 18, which gives σ although the paper prints σ².

    >>> round(mantegna_sigma(1.5), 4)
    0.6966
    """
    if not 0 < levy_index < 2:
        raise InputError(f"levy_index must lie between 0 and 2, not {levy_index!r}")
    top = math.gamma(1 + levy_index) * math.sin(math.pi * levy_index / 2)
    bottom = levy_index * math.gamma((1 + levy_index) / 2) * 2 ** ((levy_index - 1) / 2)
    return (top / bottom) ** (1 / levy_index)


@dataclass(frozen=True, eq=False)
class LevySteps:
    """Lévy steps with the two Gaussian draws behind each."""

    u: Floats
    v: Floats
    step: Floats


def draw_levy(
    shape: int | tuple[int, ...], levy_index: float, rng: np.random.Generator
) -> LevySteps:
    """Eq. 17: draw U and V, then make steps of them."""
    u = mantegna_sigma(levy_index) * rng.standard_normal(shape)
    v = rng.standard_normal(shape)
    return LevySteps(u, v, mantegna_step(u, v, levy_index))
