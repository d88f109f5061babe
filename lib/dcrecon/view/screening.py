"""The map of an N−1 contingency analysis."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from dcrecon.errors import InputError
from dcrecon.grid.network import Label, Network
from dcrecon.view.figures import draw_feeder
from dcrecon.view.style import GREY, INK, ORANGE, PURPLE, RED

# Outcome: colour, width in points, legend. Only the faults that cost something stand out.
_LOOKS = {
    "restored": (GREY, 1.0, "all load is restored"),
    "shed": (ORANGE, 6.0, "load is shed (kW)"),
    "dark": (PURPLE, 8.0, "load is cut off (kW)"),
    "infeasible": (RED, 3.5, "a limit is broken"),
}


def draw_screening(network: Network, table: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Highlight the branches whose fault would lose load, from a table of single faults."""
    if any(len(case) != 1 for case in table["faults"]):
        raise InputError("only a table of single faults can be drawn as a map")
    texts: dict[Label, object] = dict.fromkeys(network.normally_open, "")
    colors, widths = {}, {}
    for row in table.to_dict("records"):
        (branch,), lost_kw = row["faults"], row["dark_kw"] + row["shed_kw"]
        colors[branch], widths[branch], _ = _LOOKS[row["outcome"]]
        texts[branch] = f"{lost_kw:,.0f}" if lost_kw else ""
    ax = draw_feeder(
        network,
        ax=ax,
        bus_labels=False,
        branch_labels=texts,
        colors=colors,
        widths=widths,
        legend=False,
    )
    for text in ax.texts:
        text.set(color=INK, fontstyle="normal", fontweight="bold")  # not a branch's number
    shown = [look for outcome, look in _LOOKS.items() if outcome in set(table["outcome"])]
    handles = [Line2D([], [], color=color, lw=width, label=text) for color, width, text in shown]
    ax.legend(
        handles=handles,
        title="After a fault on this branch",
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=4,
        handlelength=1.2,
        handletextpad=1.0,
    )
    return ax
