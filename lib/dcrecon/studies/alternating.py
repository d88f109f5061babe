"""A short AC power flow, to compare Baran and Wu's feeder with its DC version."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.linalg import spsolve

from dcrecon.errors import InputError, VoltageCollapseError
from dcrecon.grid.network import Label, Network
from dcrecon.grid.newton import conductance_matrix
from dcrecon.grid.topology import energised

# What the case baranwu33 leaves out of Baran and Wu's data (1989; from MATPOWER case33bw).
#: The reactance of each branch.
BARAN_WU_X_OHM = np.array([
    0.047, 0.2511, 0.1864, 0.1941, 0.707, 0.6188, 0.2351, 0.74, 0.74, 0.065, 0.1238, 1.155, 0.7129,
    0.526, 0.545, 1.721, 0.574, 0.1565, 1.3554, 0.4784, 0.9373, 0.3083, 0.7091, 0.7011, 0.1034,
    0.1447, 0.9337, 0.7006, 0.2585, 0.963, 0.3619, 0.5302, 2.0, 2.0, 2.0, 0.5, 0.5,
])  # fmt: skip
#: The reactive load at each bus.
BARAN_WU_KVAR = np.array([
    0.0, 60, 40, 80, 30, 20, 100, 100, 20, 20, 30, 35, 35, 80, 10, 20, 20, 40, 40, 40, 40, 40, 50,
    200, 200, 25, 25, 20, 70, 600, 70, 100, 40,
])  # fmt: skip


def ac_loss_kw(
    net: Network, open_branches: Iterable[Label], x_ohm: ArrayLike, load_kvar: ArrayLike
) -> float:
    """The line loss of a balanced three-phase feeder, with ``base_kv`` between its lines."""
    closed, free = net.closed_mask(open_branches), ~net.is_ideal_source
    z_ohm, (start, end) = (net.r_ohm + 1j * np.asarray(x_ohm))[closed], net.ends[closed].T
    _require_plain(net, closed, z_ohm)
    admittance = conductance_matrix(len(net.buses), net.ends[closed], z_ohm)[free][:, free]
    source_v = 1e3 * net.base_kv / np.sqrt(3)  # from one phase to earth
    load_va = 1e3 * (net.load_kw + 1j * np.asarray(load_kvar)) / 3  # of one phase
    u = np.full(len(net.buses), source_v, complex)
    for _ in range(100):
        last = u.copy()
        u[free] = source_v - spsolve(admittance, np.conj(load_va / u)[free])
        if np.abs(u - last).max() < 1e-9 * source_v:
            current_a = np.abs((u[start] - u[end]) / z_ohm)
            return float(3 * current_a**2 @ z_ohm.real / 1e3)
    raise VoltageCollapseError("voltage collapse: the AC flow does not converge")


def _require_plain(net: Network, closed: np.ndarray, z_ohm: np.ndarray) -> None:
    if not (energised(net, closed).all() and z_ohm.all()):
        raise InputError("this short AC flow needs every bus fed, and an impedance in every branch")
    if (net.is_source != net.is_ideal_source).any():
        raise InputError("this short AC flow does not model droop_ohm or max_kw; remove them")
