"""Eq. 11: the chance that a group opens, for a velocity that the reader drags."""

from dcrecon.search.methods import make_rng
from dcrecon.search.swarm.state import Settings
from dcrecon.view.widgets.base import Widget

TOSSES = 100


def biased_coin(seed: int = 0) -> Widget:
    """The sigmoid beside a hundred draws. Each draw that lies below it opens its group.

    >>> biased_coin()
    <Widget: Velocity and chance of opening>
    """
    data = {"draws": make_rng(seed).random(TOSSES), "vMax": Settings().v_max}
    return Widget("biased_coin", "Velocity and chance of opening", {"Coin": data})
