"""Eq. 10 for one particle, with points that the reader can drag."""

from dcrecon.search.swarm.state import Settings
from dcrecon.view.widgets.base import Widget

#: The update that Chapter 6 works with a pencil.
PENCIL = {"x": (1, 1), "v": (2, 0), "p": (0, 3), "g": (5, 4), "r1": (0.5, 0.25), "r2": (0.25, 0.5)}
SETTINGS = Settings(omega=0.5, c1=2, c2=2)


def three_pulls() -> Widget:
    """The inertia, cognitive and social terms, and the area in which the particle may land.

    >>> three_pulls()
    <Widget: One particle's next move>
    """
    data = PENCIL | {"settings": vars(SETTINGS)}
    return Widget("three_pulls", "One particle's next move", {"Pencil": data})
