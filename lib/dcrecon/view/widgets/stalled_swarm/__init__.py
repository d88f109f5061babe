"""A stagnant swarm, and the random steps that let it follow a best position that moves."""

from collections.abc import Mapping, Sequence

import numpy as np

from dcrecon.errors import InputError
from dcrecon.search.methods import make_rng
from dcrecon.search.swarm.levy import draw_levy
from dcrecon.search.swarm.movement import round_step
from dcrecon.search.swarm.state import Settings
from dcrecon.view.widgets.base import Widget
from dcrecon.view.widgets.levy_walks import SAMPLE, like_gaussian

PARTICLES, SETTLING, ITERATIONS = 20, 10, 35  # the reader takes over after SETTLING iterations


def stalled_swarm(
    losses_kw: Mapping[str, Sequence[float]],
    *,
    levy_index: float = Settings.levy_index,
    seed: int = 0,
) -> Widget:
    """The reader moves the best position, and chooses no random step, a Gaussian one or a Lévy one.

    ``losses_kw`` names each situation and gives its loss at every position. The swarm has converged
    in the first, with no random steps. Whatever the reader chooses, the draws are the same.

    >>> stalled_swarm({"before": [3, 2, 1], "after": [1, 2, 3]})
    <Widget: Stagnation>
    """
    rows = list(losses_kw.values())
    if len({len(row) for row in rows}) != 1 or len(rows[0]) < 2 or not np.isfinite(rows).all():
        raise InputError("losses_kw needs a finite loss at each of the same two or more positions")
    rng, shape = make_rng(seed), (ITERATIONS, PARTICLES)
    deviation = like_gaussian(draw_levy(SAMPLE, levy_index, rng).step)
    data = {
        "situations": [{"name": name, "lossKw": row} for name, row in losses_kw.items()],
        "start": rng.integers(1, len(rows[0]) + 1, PARTICLES),
        "draws": rng.random((ITERATIONS, 2, PARTICLES)),
        "jumps": {
            "None": np.zeros(shape, int),
            "Gaussian": round_step(deviation * rng.standard_normal(shape)),
            "Lévy": round_step(draw_levy(shape, levy_index, rng).step),
        },
        "settling": SETTLING,
        "settings": {"c1": Settings.c1, "c2": Settings.c2, "vMax": Settings.v_max},
    }
    return Widget("stalled_swarm", "Stagnation", {"Swarm": data})
