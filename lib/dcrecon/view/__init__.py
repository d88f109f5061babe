"""Figures and widgets. ``import dcrecon`` does not load this package.

Read ``figures.py`` first; ``layout.py`` places a feeder's buses for it and for ``widgets/``.
``display.py`` shows a figure; ``narrow.py`` and ``svg.py`` make its forms for a web page.
"""

from dcrecon.view.display import check, show, source
from dcrecon.view.figures import draw_feeder, plot_voltages
from dcrecon.view.style import setup
from dcrecon.view.tables import table

__all__ = [
    "check",
    "draw_feeder",
    "plot_voltages",
    "setup",
    "show",
    "source",
    "table",
]
