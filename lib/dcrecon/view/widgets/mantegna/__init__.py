"""Mantegna's step (Eq. 16), with its two Gaussian draws to drag."""

from collections.abc import Iterable

from dcrecon.errors import InputError
from dcrecon.search.swarm.levy import mantegna_sigma
from dcrecon.search.swarm.state import Settings
from dcrecon.view.widgets.base import Widget

LEVY_INDICES = (Settings.levy_index, *(tenths / 10 for tenths in range(5, 20)))  # the usual first


def mantegna_widget(levy_index: float = Settings.levy_index) -> Widget:
    """Drag U and V: the step grows very long as V nears zero. λ starts at ``levy_index``.

    >>> mantegna_widget()
    <Widget: One Lévy step>
    """
    stops = slider_stops([levy_index, *LEVY_INDICES])
    start = [stop["index"] for stop in stops].index(levy_index)
    return Widget("mantegna", "One Lévy step", {"Step": {"stops": stops, "start": start}})


def slider_stops(levy_indices: Iterable[float]) -> list[dict[str, float]]:
    """Each λ that a slider offers, in order, with its σ (Eq. 18)."""
    indices = sorted({Settings(levy_index=index).levy_index for index in levy_indices})
    if not indices:
        raise InputError("levy_indices needs at least one value")
    return [{"index": index, "sigma": mantegna_sigma(index)} for index in indices]
