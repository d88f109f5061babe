"""Find the text in a figure that a reader could not read."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis, YAxis
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from dcrecon.view.labels import wires

SLACK_PT = 1.0  # a text's box is a little larger than its letters


def tick_labels(axis: Axis) -> list[Text]:
    """Those in view: matplotlib keeps spare ones beyond each end."""
    low, high = sorted(axis.get_view_interval())
    slack = 1e-9 * (high - low)
    along = 1 if isinstance(axis, YAxis) else 0
    labels = [text for text in axis.get_ticklabels(which="both") if text.get_text()]
    return [text for text in labels if low - slack <= text.get_position()[along] <= high + slack]


def problems(figure: Figure) -> Iterator[str]:
    """Text that is cut off, overlaps other text or has a line through it, in a drawn figure."""
    slack = SLACK_PT * figure.dpi / 72
    axes = figure.findobj(Axes)
    rulers = [axis for ax in axes for axis in (ax.xaxis, ax.yaxis)]
    texts = set(figure.findobj(Text)) - {text for axis in rulers for text in axis.findobj(Text)}
    for axis in rulers:
        if axis.axes.axison and axis.get_visible():
            texts |= {axis.label, *tick_labels(axis)}
    boxes = {
        text: Text.get_window_extent(text).padded(-slack)  # an annotation's, without its arrow
        for text in sorted(texts, key=Text.get_text)
        if text.get_visible() and text.get_text().strip()
    }
    for text, box in boxes.items():
        if not (figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max)):
            yield f"{text.get_text()!r} is cut off"
    for a, b in combinations(boxes, 2):
        slanted = a.get_rotation() % 90 and b.get_rotation() % 90  # their boxes say little
        if not slanted and boxes[a].overlaps(boxes[b]):
            yield f"{a.get_text()!r} overlaps {b.get_text()!r}"
    for ax in axes:
        paths = [Path(xy[np.isfinite(xy).all(1)]) for xy, _ in wires(ax)]
        for text in (*ax.texts, *(ax.legend_.get_texts() if ax.legend_ else ())):
            bare = text in boxes and not text.get_bbox_patch() and not text.get_rotation() % 90
            inside = bare and ax.bbox.overlaps(boxes[text]) and not _on_a_disc(ax, boxes[text])
            if inside and any(path.intersects_bbox(boxes[text], filled=False) for path in paths):
                yield f"a line crosses {text.get_text()!r}"


def _on_a_disc(ax: Axes, box: Bbox) -> bool:
    """Is this the name inside a large marker, which hides the lines beneath it?"""
    large = [dots for dots in ax.lines if dots.get_markersize() * ax.figure.dpi / 72 > box.height]
    return any(
        box.count_contains(dots.get_transform().transform(dots.get_xydata()))
        for dots in large
        if dots.get_marker() != "None"
    )
