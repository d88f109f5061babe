"""Figures and widgets. ``import dcrecon`` does not load this package.

Read ``figures.py`` first; ``layout.py`` places a feeder's buses for it and for ``widgets/``.
"""

from dcrecon.view.display import show, source
from dcrecon.view.figures import draw_feeder, plot_voltages
from dcrecon.view.style import setup

__all__ = [
    "draw_feeder",
    "plot_voltages",
    "setup",
    "show",
    "source",
]
