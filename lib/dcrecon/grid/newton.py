"""Newton-Raphson for a DC network (Eqs. 5 to 8), in volts, amperes, siemens and watts."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csr_array, diags_array
from scipy.sparse.linalg import MatrixRankWarning, spsolve

from dcrecon.arguments import takes_lists
from dcrecon.errors import VoltageCollapseError
from dcrecon.grid.network import Floats, Ints

MAX_ITERATIONS = 40
TOLERANCE_PU = 1e-9


@takes_lists
def conductance_matrix(size: int, ends: Ints, r_ohm: Floats) -> csr_array:
    """G: each branch adds 1/r at its two diagonal places and subtracts it at the two between."""
    i, j = ends[:, 0], ends[:, 1]
    g = 1 / r_ohm
    places = (np.concatenate([i, j, i, j]), np.concatenate([i, j, j, i]))
    return coo_array((np.concatenate([g, g, -g, -g]), places), shape=(size, size)).tocsr()


@takes_lists
def injected_current_a(conductance: csr_array, voltage_v: Floats) -> Floats:
    """Eq. 5: I = G U."""
    return conductance @ voltage_v


@takes_lists
def injected_power_w(conductance: csr_array, voltage_v: Floats) -> Floats:
    """Eq. 6: the power that each bus would have to inject to hold these voltages."""
    return voltage_v * injected_current_a(conductance, voltage_v)


@takes_lists
def mismatch_w(conductance: csr_array, voltage_v: Floats, specified_w: Floats) -> Floats:
    """Eq. 7: specified minus computed injection. A load is a negative injection."""
    return specified_w - injected_power_w(conductance, voltage_v)


@takes_lists
def jacobian(conductance: csr_array, voltage_v: Floats) -> csr_array:
    """Eq. 8: how each mismatch changes with each voltage, J = -diag(U) G - diag(I), in W/V."""
    current_a = injected_current_a(conductance, voltage_v)
    return -(
        diags_array(voltage_v, dtype=float) @ conductance + diags_array(current_a, dtype=float)
    )


@dataclass(frozen=True, eq=False)
class NewtonStep:
    """One iteration. Entry 0 of ``voltage_v`` is the source; the other arrays leave it out."""

    iteration: int
    voltage_v: Floats  #: the guess that this iteration starts from
    mismatch_w: Floats
    jacobian: csr_array
    correction_v: Floats  #: added to the guess to give the next one


@takes_lists
def newton(conductance: csr_array, specified_w: Floats, source_v: float) -> Iterator[NewtonStep]:
    """Correct a flat start until it converges. Bus 0 is the slack bus, and keeps its voltage."""
    voltage_v = np.full(len(specified_w), source_v)
    for iteration in range(MAX_ITERATIONS):
        error_w = mismatch_w(conductance, voltage_v, specified_w)[1:]
        slope = jacobian(conductance, voltage_v)[1:, 1:]
        correction_v = _solve(slope, -error_w)
        yield NewtonStep(iteration, voltage_v, error_w, slope, correction_v)
        if np.all(np.abs(correction_v) < TOLERANCE_PU * source_v):
            return
        voltage_v = voltage_v + np.append(0.0, correction_v)
        if not np.all(voltage_v > 0):  # also true of NaN
            break
    raise VoltageCollapseError(
        "voltage collapse: no set of voltages lets the lines carry this load"
    )


def _solve(matrix: csr_array, right: Floats) -> Floats:
    if not len(right):
        return right
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MatrixRankWarning)  # gives NaN, which newton() reports
        return spsolve(matrix, right)
