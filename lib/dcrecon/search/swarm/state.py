"""A swarm's settings, and its state between iterations."""

import math
from dataclasses import dataclass
from numbers import Real

import numpy as np

from dcrecon.arguments import require_count
from dcrecon.errors import InputError, unknown
from dcrecon.grid.network import Floats, Ints

BOUNDARY_RULES = ("clip", "wrap")


@dataclass(frozen=True)
class Settings:
    """HPSO's settings. The defaults are Table 1's; the paper gives no ω and no boundary rule.

    Attributes
    ----------
    swarm_size, iterations : int
        A run evaluates ``swarm_size * (iterations + 1)`` candidates.
    omega : float
        Inertia weight ω of Eq. 10.
    c1, c2 : float
        Acceleration factors of the cognitive and the social term.
    v_max : int
        Both velocities stay within ±v_max.
    levy_index : float
        λ of Eq. 16, from 0.3 to below 2. A smaller λ gives more long steps.
    boundary : {"clip", "wrap"}
        What happens when Eq. 20 gives a position outside the group.
    levy_scale : float
        α of Eq. 14, which multiplies every Lévy step. 0 turns them off.
    """

    swarm_size: int = 20
    iterations: int = 50
    omega: float = 1.0
    c1: float = 2.0
    c2: float = 2.0
    v_max: int = 4
    levy_index: float = 1.5
    boundary: str = "clip"
    levy_scale: float = 1.0

    def __post_init__(self) -> None:
        for name, least in (("swarm_size", 1), ("iterations", 0), ("v_max", 1)):
            require_count(name, getattr(self, name), least)
        for name in ("omega", "c1", "c2", "levy_index", "levy_scale"):
            value = getattr(self, name)
            if not (isinstance(value, Real) and 0 <= float(value) < math.inf):
                raise InputError(f"{name} must be a number, zero or more, not {value!r}")
        if not 0.3 <= self.levy_index < 2:
            raise InputError(f"levy_index must be from 0.3 to below 2, not {self.levy_index!r}")
        if self.boundary not in BOUNDARY_RULES:
            raise unknown("boundary rule", self.boundary, BOUNDARY_RULES)


@dataclass(frozen=True, eq=False)
class Swarm:
    """The swarm between two iterations: a row per particle, a column per group."""

    position: Ints  #: x, a code
    cost: Floats
    binary_velocity: Floats  #: v of Eq. 10: the higher, the more likely a group is to open
    velocity: Ints  #: v of Eq. 19: positions per iteration along each group
    personal_best: Ints  #: p_i
    personal_cost: Floats
    global_best: Ints  #: p_g, a single code
    global_cost: float

    @classmethod
    def at_rest(cls, position: Ints, cost: Floats) -> "Swarm":
        """A new swarm: every velocity is 0, and each personal best is the first position."""
        best = cost.argmin()
        velocities = np.zeros(position.shape), np.zeros_like(position)
        return cls(position, cost, *velocities, position, cost, position[best], cost[best])

    def moved(
        self, position: Ints, cost: Floats, binary_velocity: Floats, velocity: Ints
    ) -> "Swarm":
        """The swarm after a move. A best changes only for a strictly lower fitness."""
        improved = cost < self.personal_cost
        personal_best = np.where(improved[:, None], position, self.personal_best)
        personal_cost = np.where(improved, cost, self.personal_cost)
        leader = cost.argmin()
        best = (self.global_best, self.global_cost)
        if cost[leader] < self.global_cost:
            best = (position[leader], cost[leader])
        return Swarm(position, cost, binary_velocity, velocity, personal_best, personal_cost, *best)
