"""Stage 2 (§4.2): a discrete swarm chooses which branch to open inside each open group.

As in the paper, x is the position, p the personal best and g the global best, each 0 where the
group is closed. Each equation is written for one group of one particle; ``@vectorize`` compiles
it and lets it take whole arrays, with a row per particle and a column per group.
"""

from dataclasses import dataclass

import numpy as np

from dcrecon.compiling import vectorize
from dcrecon.grid.network import Bools, Floats, Ints
from dcrecon.search.swarm import levy
from dcrecon.search.swarm.levy import LevySteps
from dcrecon.search.swarm.state import Settings, Swarm


@vectorize
def random_round(n: float, r: float) -> int:
    """The paper's r_and(N): any whole number from 0 to N, chosen by a draw r from 0 to 1."""
    size = int(r * (int(abs(n)) + 1))
    return size if n >= 0 else -size


@vectorize
def discrete_pull(x: int, best: int, c: float, r: float) -> int:
    """Eq. 12: the cognitive term, for p, or the social term, for g."""
    return random_round(c * (best - x), r)


@vectorize
def discrete_position(x: int, v: int, length: int, wrap: bool) -> int:
    """Eq. 13 with the new velocity, brought back to 1..L_d if it leaves the group."""
    return int((x + v - 1) % length + 1 if wrap else min(max(x + v, 1), length))


@vectorize
def velocity_case(x: int, p: int, g: int) -> int:
    """Which line of Eq. 19 applies."""
    if x == 0:
        return 1  # the group has only just been opened
    if p == 0 and g == 0:
        return 2  # neither best has it open
    if p != 0 and g != 0:
        return 3  # both bests can guide
    return 4 if p == 0 else 5  # only one can


@vectorize
def hybrid_pull(x: int, best: int, c: float, v_max: int, r: float) -> int:
    """Eq. 19's term for one best: Eq. 12's, or the random term if it has the group closed."""
    return random_round(v_max, r) if best == 0 else discrete_pull(x, best, c, r)


@vectorize
def hybrid_velocity(case: int, v: int, personal: int, social: int, jump: int, v_max: int) -> int:
    """Eq. 19: lines 1 and 2 keep the velocity; lines 3 to 5 add two terms and a Lévy step."""
    return int(v if case <= 2 else min(max(v + personal + social + jump, -v_max), v_max))


@vectorize
def hybrid_position(case: int, x: int, v: int, length: int, wrap: bool, r: float) -> int:
    """Eq. 20: lines 1 and 2 choose any branch of the group; line 3 is Eq. 13."""
    return 1 + int(r * length) if case <= 2 else discrete_position(x, v, length, wrap)


@vectorize
def round_step(step: float) -> int:
    """Eq. 19's round(levy): the nearest whole number, capped only to prevent overflow."""
    return round(min(max(step, -1e15), 1e15))


@dataclass(frozen=True, eq=False)
class Movement:
    """All that stage 2 computed and drew in one iteration.

    Terms are drawn for every group, but count only where ``case`` is 3 or more.
    """

    case: Ints  #: line of Eq. 19, or 0 where stage 1 left the group closed
    r1: Floats
    r2: Floats
    r3: Floats  #: chooses the branch in lines 1 and 2 of Eq. 20
    personal: Ints
    social: Ints
    levy: LevySteps | None
    jump: Ints  #: the Lévy step times α, rounded
    velocity: Ints
    position: Ints  #: the new code


def move_with_levy(
    swarm: Swarm, opened: Bools, lengths: Ints, settings: Settings, rng: np.random.Generator
) -> Movement:
    """HPSO's stage 2: Eqs. 19 and 20 in the groups that stage 1 opened."""
    x, p, g = swarm.position, swarm.personal_best, swarm.global_best
    r1, r2, r3 = rng.random((3, *x.shape))
    steps = levy.draw_levy(x.shape, settings.levy_index, rng)
    case = np.where(opened, velocity_case(x, p, g), 0)
    personal = hybrid_pull(x, p, settings.c1, settings.v_max, r1)
    social = hybrid_pull(x, g, settings.c2, settings.v_max, r2)
    jump = round_step(settings.levy_scale * steps.step)
    v = hybrid_velocity(case, swarm.velocity, personal, social, jump, settings.v_max)
    wrap = settings.boundary == "wrap"
    position = np.where(opened, hybrid_position(case, x, v, lengths, wrap, r3), 0)
    return Movement(case, r1, r2, r3, personal, social, steps, jump, v, position)
