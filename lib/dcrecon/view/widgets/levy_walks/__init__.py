"""A Lévy flight beside a Gaussian walk."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy.stats import norm

from dcrecon.arguments import require_count
from dcrecon.grid.network import Floats
from dcrecon.search.methods import make_rng
from dcrecon.search.swarm.levy import draw_levy
from dcrecon.view.widgets.base import Widget
from dcrecon.view.widgets.mantegna import LEVY_INDICES, slider_stops

SAMPLE = 200_000  # steps from which the median is measured


def levy_walks(
    levy_indices: Iterable[float] = LEVY_INDICES,
    *,
    start_index: float = LEVY_INDICES[0],
    seed: int = 0,
    steps: int = 500,
) -> Widget:
    """Two walks on a plane whose steps have the same median length, for each λ on a slider.

    Every λ uses the same Gaussian draws, so moving the slider reshapes one and the same walk.
    The slider starts at the λ nearest to ``start_index``.

    >>> levy_walks([1.5], steps=20)
    <Widget: Two random walks>
    """
    require_count("steps", steps, 1)
    walks = [stop | _walks(stop["index"], seed, steps) for stop in slider_stops(levy_indices)]
    start = np.argmin([abs(walk["index"] - start_index) for walk in walks])
    return Widget("levy_walks", "Two random walks", {"Walks": {"walks": walks, "start": start}})


def like_gaussian(steps: Floats) -> float:
    """The standard deviation of the Gaussian whose steps have the same median length as these."""
    return float(np.median(np.abs(steps)) / norm.ppf(0.75))


def _walks(levy_index: float, seed: int, count: int) -> dict[str, Any]:
    rng = make_rng(seed)
    levy, gaussian = draw_levy((count, 2), levy_index, rng).step, rng.standard_normal((count, 2))
    sample = np.abs(draw_levy(SAMPLE, levy_index, rng).step)
    median, deviation = np.median(sample), like_gaussian(sample)
    return {
        "median": median,
        "deviation": deviation,
        "longShare": (sample > 10 * median).mean(),
        "levy": {"steps": levy.round(3)},
        "gaussian": {"steps": (deviation * gaussian).round(3)},
    }
