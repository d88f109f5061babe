"""Arguments to try each function on: an example to follow by hand, edge cases, and random ones."""

from random import Random
from typing import Any

Arguments = tuple[Any, ...]

EXAMPLES: dict[str, Arguments] = {
    "radial_flow": ([0, 0, 1], [0, 1, 2], [0, 45000, 40000], 1000),
    "is_radial": (4, [(0, 1), (2, 1), (1, 3)]),
    "decode": ([2, 0, 1], [[3, 4, 5], [8], [9, 10]]),
    "binary_step": (0.5, 0, 1, 1, 0.25, 0.5, 1.0, 2.0, 2.0, 4),
    "roulette": ([0.2, 0.9, 0.5, 0.3], [True, False, True, True], 0.6),
    "choose_groups": ([{0, 1}, {1, 2}], [0.3, 0.4, 0.3], [0.5, 0.8]),
    "r_and": (-4, 0.7),
    "levy_step": (1.0, -0.125, 1.5),
    "move": (2, 1, 3, 5, 8, -1, 0.5, 0.3, 0.9, 2.0, 2.0, 4),
    "swarm": ([[1, 2], [4, 0], [3, 3]], 3),
}
# What a task says, and chance would seldom or never put to the test.
EDGES: dict[str, list[Arguments]] = {
    # Bus 1 falls to exactly 0 V; settles in 83 sweeps; would need 118; never settles.
    "radial_flow": [
        ([0, 0, 0], [0, 1, 1], [0, load_w, 1000], 1000)
        for load_w in (1_000_000, 248_800, 249_500, 250_100)
    ],
    "is_radial": [
        (1, []),
        (2, [(0, 1), (1, 0)]),
        (4, [(1, 2), (2, 3), (3, 1)]),
        (5, [(0, 1), (2, 3), (3, 4), (4, 2)]),
        (7, [(6, 5), (5, 4), (4, 3), (3, 2), (2, 1), (1, 0)]),
    ],
    "decode": [([0, 0], [[3, 4], [8]]), ([1, 1], [[8], [3]])],
    "binary_step": [
        (5.0, 1, 0, 0, 0.5, 0.5, 1.0, 2.0, 2.0, 4),
        (-4.0, 1, 0, 0, 0.5, 0.5, 1.0, 2.0, 2.0, 2),
    ],
    "roulette": [
        ([0.5, 0.2, 0.3], [False, True, True], 0.0),
        ([0.0, 0.2, 0.3], [True, True, True], 0.0),
        ([0.5, 0.2, 0.3], [True, True, False], 0.999999),
    ],
    "choose_groups": [([{0, 1}, {1, 2}], [0.3, 0.4, 0.3], [0.5])],
    "r_and": [(4, 0.0), (-4, 0.0), (4, 0.999999), (0, 0.9), (-0.5, 0.9), (2.9, 0.9)],
    "levy_step": [(1.0, 0.000001, 1.5), (0.00001, 1.0, 1.5), (0.0, 1.0, 1.0)],
    "move": [
        (0, 3, 2, 2, 8, 1, 0.5, 0.5, 0.0, 2.0, 2.0, 4),
        (5, -3, 0, 0, 8, 1, 0.5, 0.5, 0.999999, 2.0, 2.0, 4),
        (1, 2, 1, 1, 1, 1, 0.5, 0.5, 0.5, 2.0, 2.0, 4),
    ],
    "swarm": [([[1, 2], [4, 0]], 0), ([[1, 2]], 2)],
}


def fly(i: int, x: list[int], p: list[int], g: list[int]) -> list[int]:
    """A replacement that is not random, so that a main loop has only one right answer."""
    return [(a + 2 * b + 3 * c + i + 1) % 10 for a, b, c in zip(x, p, g, strict=True)]


def cost(code: list[int]) -> float:
    """A simple fitness: the digits read backwards, so that comparing the codes themselves fails."""
    return float("".join(map(str, reversed(code))))


def _r(rng: Random) -> float:
    """A draw that is short to print, and never falls on the edge of a slot."""
    return round(rng.randrange(1000) / 1000 + 0.0007, 4)


def _weights(rng: Random, count: int) -> list[float]:
    return [rng.randint(2, 98) / 100 for _ in range(count)]


def _pulls(rng: Random) -> Arguments:
    return rng.choice([1.0, 1.5, 2.0]), rng.choice([0.5, 2.0, 2.5]), rng.choice([3, 4])


def radial_flow(rng: Random) -> Arguments:
    others = range(1, rng.randint(2, 7))
    unit_w = 1_000_000 if rng.random() < 0.1 else 1000  # megawatts are beyond any of these lines
    load_w = [0, *(rng.randint(1, 9) * unit_w for _ in others)]
    parent = [0, *(rng.randrange(bus) for bus in others)]
    return parent, [0, *(rng.randint(5, 15) / 10 for _ in others)], load_w, rng.choice([1000, 1500])


def is_radial(rng: Random) -> Arguments:
    buses = rng.sample(range(count := rng.randint(3, 8)), count)
    closed = [(buses[rng.randrange(k)], buses[k]) for k in range(1, count)]
    if rng.random() < 0.4:
        closed.pop(rng.randrange(len(closed)))
    if rng.random() < 0.5:
        closed.append((buses[0], rng.choice(buses[1:])))
    return count, [rng.choice([pair, pair[::-1]]) for pair in rng.sample(closed, len(closed))]


def decode(rng: Random) -> Arguments:
    labels = iter(rng.sample(range(1, 38), 20))
    groups = [[next(labels) for _ in range(rng.randint(2, 4))] for _ in range(rng.randint(2, 5))]
    return [rng.randint(0, len(group)) for group in groups], groups


def binary_step(rng: Random) -> Arguments:
    bits = [rng.randint(0, 1) for _ in range(3)]
    return rng.randint(-8, 8) / 2, *bits, _r(rng), _r(rng), rng.choice([0.5, 1.0]), *_pulls(rng)


def roulette(rng: Random) -> Arguments:
    allowed = [True, *(rng.random() < 0.6 for _ in range(rng.randint(2, 5)))]
    return _weights(rng, len(allowed)), rng.sample(allowed, len(allowed)), _r(rng)


def choose_groups(rng: Random) -> Arguments:
    count = rng.randint(2, 4)  # each loop has a group of its own, and some of four shared ones
    names = rng.sample(range(count + 4), count + 4)
    loops = [{own, *rng.sample(names[count:], rng.randint(2, 3))} for own in names[:count]]
    return loops, _weights(rng, len(names)), [_r(rng) for _ in loops]


def r_and(rng: Random) -> Arguments:
    return rng.choice([rng.randint(-8, 8), rng.randint(-8, 8) * 1.5]), _r(rng)


def levy_step(rng: Random) -> Arguments:
    z, v = (rng.choice([1, -1]) * rng.randint(1, 250) / 100 for _ in range(2))
    return z, v, rng.choice([0.5, 0.8, 1.2, 1.5, 1.9])


def move(rng: Random) -> Arguments:
    length = rng.randint(2, 9)
    x, p, g = (0 if rng.random() < 0.25 else rng.randint(1, length) for _ in range(3))
    draws = _r(rng), _r(rng), _r(rng)
    return x, rng.randint(-3, 3), p, g, length, rng.randint(-2, 2), *draws, *_pulls(rng)


def swarm(rng: Random) -> Arguments:
    codes = [[rng.randrange(10) for _ in range(3)] for _ in range(rng.randint(2, 4))]
    return codes, rng.randint(2, 12)
