"""Stage 1 (§4.1): a binary swarm chooses which groups to open.

Every array has one row per particle and one column per group.
"""

from dataclasses import dataclass

import numpy as np

from dcrecon.arguments import takes_lists
from dcrecon.compiling import compiled
from dcrecon.grid.network import Bools, Floats, Ints
from dcrecon.grid.simplify import Coding, break_loop
from dcrecon.search.swarm.state import Settings, Swarm


@dataclass(frozen=True, eq=False)
class BinaryVelocity:
    """Eq. 10, term by term."""

    r1: Floats
    r2: Floats
    inertia: Floats
    personal: Floats  #: the cognitive term, towards the personal best
    social: Floats  #: towards the global best
    velocity: Floats  #: their sum, held within ±v_max


@takes_lists
def binary_velocity(
    v: Floats, x: Floats, p: Floats, g: Floats, r1: Floats, r2: Floats, settings: Settings
) -> BinaryVelocity:
    """Eq. 10, first line, for position x, personal best p and global best g."""
    inertia = settings.omega * v
    personal = settings.c1 * r1 * (p - x)
    social = settings.c2 * r2 * (g - x)
    velocity = np.minimum(np.maximum(inertia + personal + social, -settings.v_max), settings.v_max)
    return BinaryVelocity(r1, r2, inertia, personal, social, velocity)


@takes_lists
def sigmoid(v: Floats) -> Floats:
    """Eq. 11, with the 1 + that our copy of the paper lacks."""
    return 1 / (1 + np.exp(-v))


@takes_lists
def binary_position(probability: Floats, r: Floats) -> Bools:
    """Eq. 10, second line: each group opens or closes by its own random draw."""
    return r < probability


@compiled
def roulette(weights: Floats, allowed: Bools, r: float) -> int:
    """The allowed slot on which r, from 0 to 1, lands when slots are as wide as their weights."""
    total = 0.0
    for slot in range(len(weights)):
        if allowed[slot]:
            total += weights[slot]
    distance = r * total
    last = -1
    for slot in range(len(weights)):
        if allowed[slot]:
            last = slot
            distance -= weights[slot]
            if distance < 0:
                break
    return last


@compiled
def adaptive_selection(loops: Bools, weights: Floats, draws: Floats) -> tuple[Ints, Bools]:
    """Algorithm 1, repaired: one spin of the roulette wheel per loop, among groups on a loop.

    Opening such a group cannot disconnect a bus, and when no loop is left the network is radial.
    Returns the groups picked, [particle, pick], and those allowed, [particle, pick, group].
    """
    particles, picks = draws.shape
    groups = loops.shape[1]
    picked = np.empty((particles, picks), np.int64)
    allowed = np.zeros((particles, picks, groups), np.bool_)
    for i in range(particles):
        left = loops.copy()
        for pick in range(picks):
            for loop in range(len(left)):
                for d in range(groups):
                    allowed[i, pick, d] |= left[loop, d]
            picked[i, pick] = roulette(weights[i], allowed[i, pick], draws[i, pick])
            break_loop(left, picked[i, pick])
    return picked, allowed


@dataclass(frozen=True, eq=False)
class Selection:
    """All that stage 1 computed and drew in one iteration."""

    terms: BinaryVelocity
    probability: Floats
    draws: Floats  #: [particle, pick] for the roulette; [particle, group] for coin tosses
    opened: Bools
    picked: Ints | None = None  #: roulette only: [particle, pick]
    allowed: Bools | None = None  #: roulette only: [particle, pick, group]


def select_adaptively(
    swarm: Swarm, coding: Coding, settings: Settings, rng: np.random.Generator
) -> Selection:
    """HPSO's stage 1: velocity, sigmoid, then Algorithm 1. Always radial."""
    terms = update_binary_velocity(swarm, settings, rng)
    probability = sigmoid(terms.velocity)
    draws = rng.random((len(probability), len(coding.loops)))
    picked, allowed = adaptive_selection(coding.loops, probability, draws)
    return Selection(terms, probability, draws, _mark(picked, len(coding.groups)), picked, allowed)


def update_binary_velocity(
    swarm: Swarm, settings: Settings, rng: np.random.Generator
) -> BinaryVelocity:
    """Draw r1 and r2 and apply Eq. 10 to a swarm, reading every digit above 0 as "open"."""
    r1, r2 = rng.random((2, *swarm.position.shape))
    x, p, g = np.sign(swarm.position), np.sign(swarm.personal_best), np.sign(swarm.global_best)
    return binary_velocity(swarm.binary_velocity, x, p, g, r1, r2, settings)


def random_codes(coding: Coding, count: int, rng: np.random.Generator) -> Ints:
    """Radial codes from Algorithm 1 with equal weights, and any branch of each group picked."""
    shape = (count, len(coding.groups))
    draws = rng.random((count, len(coding.loops)))
    picked, _ = adaptive_selection(coding.loops, np.ones(shape), draws)
    return np.where(_mark(picked, shape[1]), rng.integers(1, coding.lengths + 1, size=shape), 0)


def _mark(picked: Ints, groups: int) -> Bools:
    opened = np.zeros((len(picked), groups), dtype=bool)
    opened[np.arange(len(picked))[:, None], picked] = True
    return opened
