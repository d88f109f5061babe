"""Eq. 11 as a coin whose bias the reader drags."""

from dcrecon.search.methods import make_rng
from dcrecon.search.swarm.state import Settings
from dcrecon.view.widgets.base import Widget

TOSSES = 100


def biased_coin(seed: int = 0) -> Widget:
    """The sigmoid beside a hundred draws. Each draw that lies below it opens its group.

    >>> biased_coin()
    <Widget: A velocity biases a coin>
    """
    data = {"draws": make_rng(seed).random(TOSSES), "vMax": Settings().v_max}
    return Widget("biased_coin", "A velocity biases a coin", {"Coin": data})
