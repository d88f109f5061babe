"""One look for the whole book. The colours are Okabe and Ito's, safe for colour-blind readers."""

import matplotlib as mpl
import pandas as pd
from cycler import cycler

from dcrecon.view import typeface

BLUE, ORANGE, GREEN, RED = "#0072b2", "#e69f00", "#009e73", "#d55e00"
PURPLE, SKY, INK, GREY = "#cc79a7", "#56b4e9", "#222222", "#8a8a8a"
PALETTE = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, INK, GREY)
YELLOW = "#ffd23f"  # a lit bus, and nothing else
ON_COLOUR = "#111111"  # for text on a palette colour: unlike INK, it stays dark on a dark page

WIDTH_IN = 7.6  # fills the page's column
NARROW_IN = 3.6  # fills a phone's
SMALLEST_PT = 9.0  # 12 px on a phone


def setup() -> None:
    """Give figures the book's style, and let tables print in full."""
    mpl.rcParams.update(
        {
            **typeface.SETTINGS,
            "figure.figsize": (WIDTH_IN, 3.2),
            "figure.constrained_layout.use": True,
            "font.size": 11,
            "axes.prop_cycle": cycler(color=PALETTE),
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.titlesize": 11.5,
            "axes.titlelocation": "left",
            "axes.axisbelow": True,
            "axes.grid": True,
            "grid.color": "#ebebeb",
            "legend.frameon": False,
            "legend.fontsize": 10,
            "lines.linewidth": 1.8,
            "lines.markersize": 4.5,
            "pdf.fonttype": 42,  # TrueType: publishers refuse the default, Type 3
            "ps.fonttype": 42,
        }
    )
    for option in ("max_columns", "max_colwidth"):
        pd.set_option(f"display.{option}", None)
    pd.set_option("display.width", 200)
