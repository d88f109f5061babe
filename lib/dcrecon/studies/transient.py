"""The first milliseconds of a short circuit: a capacitor, a line, some diodes and a breaker.

All is in volts, amperes, ohms, henries, farads and seconds. Every default is our assumption.
"""

import math
from dataclasses import dataclass

import numpy as np

from dcrecon.arguments import require_between
from dcrecon.errors import InputError
from dcrecon.grid.network import Floats

STEP_S = 1e-6
#: From the start of the fault until the breaker opposes the current, detection included.
BREAKERS_S = {"mechanical": 10e-3, "hybrid": 2.5e-3, "solid-state": 0.2e-3}


@dataclass(frozen=True)
class FaultCircuit:
    """A converter's capacitor, and the path from it to a fault of no resistance and back.

    Attributes
    ----------
    r_ohm, l_h : float
        Of the line, with any reactor.
    c_f, start_v : float
        The capacitor, and its voltage before the fault.
    grid_pu, grid_ohm, grid_h : float
        The AC grid as the converter's diodes rectify it: a voltage, as a share of ``start_v``,
        behind a resistance and an inductance. With ``grid_pu=0`` there is no grid.
    arrester_pu : float
        The voltage with which an open breaker opposes the current, as a share of ``start_v``.
    """

    r_ohm: float
    l_h: float
    c_f: float = 1e-3
    start_v: float = 12_660.0
    grid_pu: float = 0.8
    grid_ohm: float = 3.0
    grid_h: float = 10e-3
    arrester_pu: float = 1.5

    def __post_init__(self) -> None:
        require_between(0, 1e7, **vars(self))
        for r_ohm, l_h in ((self.r_ohm, self.l_h), (self.grid_ohm, self.grid_h)):
            if min(math.sqrt(l_h * self.c_f), l_h / (r_ohm or 1e-9)) < 100 * STEP_S:
                raise InputError(f"too quick for steps of {STEP_S:g} s; are L and C in H and F?")


@dataclass(frozen=True, eq=False)
class Waveform:
    """The current into the fault and the capacitor's voltage, at each step."""

    time_s: Floats
    current_a: Floats
    voltage_v: Floats
    arrester_j: float  #: the energy that the breaker has absorbed


def advance(
    c: FaultCircuit, u: float, i: float, fed: float, opposing_v: float
) -> tuple[float, ...]:
    """One step of the voltage u, the fault's current i, and the current fed by the grid."""
    fed += STEP_S * (c.grid_pu * c.start_v - u - c.grid_ohm * fed) / c.grid_h
    i += STEP_S * (u - c.r_ohm * i - opposing_v) / c.l_h
    fed, i = max(fed, 0.0), max(i, 0.0)  # neither a diode nor an arrester drives current backwards
    u += STEP_S * (fed - i) / c.c_f
    return max(u, 0.0), i, fed  # the diodes also keep the capacitor from charging backwards


def short_circuit(
    circuit: FaultCircuit, opens_s: float = math.inf, until_s: float = 0.03, load_a: float = 0.0
) -> Waveform:
    """Follow a fault from ``load_a`` amperes, with a breaker that acts after ``opens_s``, or never.

    Examples
    --------
    >>> lossless = FaultCircuit(r_ohm=0, l_h=1e-3, start_v=1000, grid_pu=0)
    >>> round(short_circuit(lossless).current_a.max())
    1000
    """
    require_between(0, math.inf, opens_s=opens_s)
    require_between(0, 1, until_s=until_s)
    require_between(0, 1e7, load_a=load_a)
    arrester_v, opening = circuit.arrester_pu * circuit.start_v, opens_s / STEP_S - 0.5
    states: list[tuple[float, ...]] = [(circuit.start_v, load_a, 0.0)]
    for step in range(round(until_s / STEP_S)):
        u, i, fed = states[-1]
        opposing_v = arrester_v if step > opening else 0.0
        states.append(advance(circuit, u, i, fed, opposing_v))
    (voltage_v, current_a, _), steps = np.array(states).T, np.arange(len(states))
    charge_c = STEP_S * current_a[steps > opening + 1].sum()
    return Waveform(STEP_S * steps, current_a, voltage_v, float(arrester_v * charge_c))
