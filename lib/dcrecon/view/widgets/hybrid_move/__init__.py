"""Two small figures of one group's move: the cases of Eq. 19, and the positions of Eq. 20."""

from dataclasses import asdict

import numpy as np
from scipy.special import ndtr, ndtri

from dcrecon.arguments import require_count
from dcrecon.grid.network import Floats
from dcrecon.search.swarm.levy import mantegna_sigma
from dcrecon.search.swarm.state import Settings
from dcrecon.view.widgets.base import Widget


def velocity_cases(places: int = 8) -> Widget:
    """Drag x, p and g along a group, or close it, and see which case of Eq. 19 applies.

    >>> velocity_cases()
    <Widget: Which case applies?>
    """
    require_count("places", places, 1)
    scene = {"count": places, "settings": asdict(Settings())}
    return Widget("hybrid_move", "Which case applies?", {"": scene})


def landing_chances(places: int = 8) -> Widget:
    """The chance that Eqs. 19 and 20 take the switch to each position, with Table 1's settings.

    >>> landing_chances()
    <Widget: Where may the switch land?>
    """
    require_count("places", places, 1)
    settings = Settings()
    # A jump this long reaches the velocity limit whatever the other three terms do.
    longest = int(4 * settings.v_max + (settings.c1 + settings.c2) * places)
    jumps = _jump_chances(longest, settings.levy_index)
    scene = {"count": places, "settings": asdict(settings), "jumps": jumps}
    return Widget("hybrid_move", "Where may the switch land?", {"": scene})


def _jump_chances(longest: int, levy_index: float) -> Floats:
    """The chance of each rounded Lévy step from -longest to longest. The ends hold the tails."""
    # Once V is known, Eq. 16's step is Gaussian. So average over equally likely sizes of V.
    v = ndtri(0.5 + (np.arange(2000) + 0.5) / 4000)
    edges = np.arange(-longest, longest) + 0.5
    below = ndtr(np.outer(edges, v ** (1 / levy_index)) / mantegna_sigma(levy_index)).mean(axis=1)
    return np.diff(below, prepend=0, append=1)
