"""The converter's controls: phasors, power and efficiency, forward and backward."""

import math
from typing import Any

import numpy as np

from dcrecon.grid.converter import Converter, ConverterState
from dcrecon.view.widgets.base import Widget


def converter_widget(converter: Converter | None = None, us_pu: float = 1.0) -> Widget:
    """A converter to steer by its voltage and lag, or by the powers asked of it.

    Every position of the sliders is solved here by the library; the page only looks it up.

    Examples
    --------
    >>> converter_widget(Converter(rating_kva=2000))
    <Widget: Converter>
    """
    converter = converter or Converter()
    rating_kva = converter.rating_kva
    # Far enough to pass the rated current, in steps of a round number of degrees.
    lag_step_deg = math.ceil(math.degrees(math.asin(min(1.15 * converter.x_pu, 1))) / 2) / 10
    lags_deg, voltages_pu = lag_step_deg * np.arange(-20, 21), us_pu + np.arange(-10, 11) / 100
    dc_kw, reactive_kvar = rating_kva * np.arange(-22, 23) / 20, rating_kva * np.arange(-6, 7) / 10
    forward = [
        [converter.operate(uc_pu, math.radians(lag), us_pu) for uc_pu in voltages_pu]
        for lag in lags_deg
    ]
    backward = [[converter.deliver(p, q, us_pu) for q in reactive_kvar] for p in dc_kw]
    data = {
        "ratingKva": rating_kva,
        "usPu": us_pu,
        "modes": [
            {"settings": [lags_deg, voltages_pu], "start": [30, 10], "states": _columns(forward)},
            {"settings": [dc_kw, reactive_kvar], "start": [32, 6], "states": _columns(backward)},
        ],
    }
    return Widget("converter", "Converter", {"Converter": data})


def _columns(states: list[list[ConverterState]]) -> dict[str, Any]:
    """One table for each quantity, with a row and a column for each position of the sliders."""

    def table(name: str, factor: float = 1.0) -> Any:
        return np.round([[factor * getattr(state, name) for state in row] for row in states], 4)

    return {
        "ucPu": table("uc_pu"),
        "lagDeg": table("lag_rad", 180 / math.pi),
        "currentPu": table("current_pu"),
        "psKw": table("ps_kw"),
        "qsKvar": table("qs_kvar"),
        "pdcKw": table("pdc_kw"),
        "reactorKw": table("reactor_loss_kw"),
        "valvesKw": table("valve_loss_kw"),
        "percent": table("efficiency", 100),
    }
