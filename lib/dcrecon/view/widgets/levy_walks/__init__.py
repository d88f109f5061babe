"""A Lévy walk beside a Gaussian one, with the tails of their steps."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy.stats import norm

from dcrecon.arguments import require_count
from dcrecon.errors import InputError
from dcrecon.search.methods import make_rng
from dcrecon.search.swarm.levy import draw_levy, power_law
from dcrecon.search.swarm.state import Settings
from dcrecon.view.widgets.base import Widget

TAIL_SAMPLE = 200_000
LENGTHS = np.logspace(-1, 3, 81)


def levy_walks(
    levy_indices: Iterable[float] = (0.5, 0.75, 1.0, 1.25, 1.5, 1.75),
    *,
    seed: int = 0,
    steps: int = 500,
) -> Widget:
    """Two walks on a plane whose steps have the same median length, for each λ on a slider.

    Every λ uses the same Gaussian draws, so moving the slider reshapes one and the same walk.

    >>> levy_walks([1.5], steps=20)
    <Widget: Two random walks>
    """
    require_count("steps", steps, 1)
    indices = sorted({Settings(levy_index=index).levy_index for index in levy_indices})
    if not indices:
        raise InputError("levy_indices needs at least one value")
    data = {
        "lengths": LENGTHS,
        "sample": TAIL_SAMPLE,
        "walks": [_walks(index, seed, steps) for index in indices],
        "start": np.abs(np.subtract(indices, Settings.levy_index)).argmin(),
    }
    return Widget("levy_walks", "Two random walks", {"Walks": data})


def _walks(levy_index: float, seed: int, count: int) -> dict[str, Any]:
    rng = make_rng(seed)
    levy, gaussian = draw_levy((count, 2), levy_index, rng).step, rng.standard_normal((count, 2))
    sample = np.sort(np.abs(draw_levy(TAIL_SAMPLE, levy_index, rng).step))
    deviation = np.median(sample) / norm.ppf(0.75)
    tail = 1 - np.searchsorted(sample, LENGTHS, side="right") / TAIL_SAMPLE
    ends = np.array([3.0, 300.0])
    return {
        "index": levy_index,
        "levy": {"steps": levy.round(3), "tail": tail},
        "gaussian": {
            "steps": (deviation * gaussian).round(3),
            "tail": 2 * norm.sf(LENGTHS / deviation),
        },
        # A line of slope -λ, drawn clear of the measured tail so that both can be seen.
        "guide": np.column_stack(
            [ends, 2.5 * (sample > 3).mean() * power_law(ends / 3, levy_index)]
        ),
    }
