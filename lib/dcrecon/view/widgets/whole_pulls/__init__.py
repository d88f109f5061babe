"""Where the cognitive and social terms of Eq. 12 can move an open switch."""

from dcrecon.arguments import require_count
from dcrecon.search.swarm.state import Settings
from dcrecon.view.widgets.base import Widget


def whole_pulls(places: int = 8) -> Widget:
    """Drag x, p and g along a group, and see the chance of landing at each position.

    >>> whole_pulls()
    <Widget: Where may the switch land?>
    """
    require_count("places", places, 2)
    data = {"count": places, "c1": Settings.c1, "c2": Settings.c2, "vMax": Settings.v_max}
    return Widget("whole_pulls", "Where may the switch land?", {"Group": data})
