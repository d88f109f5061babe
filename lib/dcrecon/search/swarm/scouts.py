"""An option that the paper lacks: spend HPSO's repeated evaluations next to the global best."""

from dataclasses import dataclass, field, replace

import numpy as np

from dcrecon.compiling import compiled
from dcrecon.grid.network import Bools, Floats, Ints
from dcrecon.grid.simplify import Coding, break_loop
from dcrecon.search.swarm.movement import Movement, move_with_levy
from dcrecon.search.swarm.selection import roulette
from dcrecon.search.swarm.state import Settings, Swarm


@compiled
def neighbour(code: Ints, loops: Bools, lengths: Ints, r: Floats) -> Ints:
    """Close one open branch, and open any branch of the loop made. r holds three draws."""
    code = code.copy()
    left = loops.copy()
    code[roulette(np.ones(len(code)), code > 0, r[0])] = 0
    for still_open in np.flatnonzero(code):
        break_loop(left, int(still_open))
    group = roulette(1.0 * lengths, left.sum(axis=0) > 0, r[1])
    code[group] = 1 + int(r[2] * lengths[group])
    return code


@dataclass(frozen=True, eq=False)
class MoveWithScouts:
    """HPSO's stage 2, for one run. A particle that would land where the swarm has already been
    becomes a scout, and goes to a neighbour of the global best instead.
    """

    coding: Coding
    seen: set[bytes] = field(default_factory=set)

    def __call__(
        self,
        swarm: Swarm,
        opened: Bools,
        lengths: Ints,
        settings: Settings,
        rng: np.random.Generator,
    ) -> Movement:
        movement = move_with_levy(swarm, opened, lengths, settings, rng)
        self.seen.update(code.tobytes() for code in swarm.position)
        position = movement.position.copy()
        for code, r in zip(position, rng.random((len(position), 3)), strict=True):
            if code.tobytes() in self.seen:
                code[:] = neighbour(swarm.global_best, self.coding.loops, lengths, r)
            self.seen.add(code.tobytes())
        return replace(movement, position=position)
