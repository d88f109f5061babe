"""What joins the ten functions into HPSO on a real feeder. Chapters 3, 4 and 8 have these as cells.

A reader's function may change the lists that it is given, so each gets copies.
"""

import math
import random
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from typing import Any

from dcrecon.course.track.plain import (
    binary_step,
    choose_groups,
    decode,
    is_radial,
    levy_step,
    move,
    radial_flow,
    swarm,
)

OUTSIDE_LIMITS = 1e9  # far above any loss in kW


def number_outward(closed: list[Any]) -> tuple[list[int], list[int], list[float]]:
    """From a radial network's branches (a, b, r_ohm), the buses' order, parents and resistances."""
    touching = defaultdict(list)
    for a, b, r in closed:
        touching[a].append((b, r))
        touching[b].append((a, r))
    order, parent, r_ohm = [0], [0], [0.0]
    for number, bus in enumerate(order):  # the list grows while we walk along it
        for other, r in touching[bus]:
            if other != order[parent[number]]:
                order.append(other)
                parent.append(number)
                r_ohm.append(r)
    return order, parent, r_ohm


def score(feeder: dict[str, Any], opened: list[int]) -> float:
    """Eq. 9: the line loss in kW with these branches open, or far more if it is infeasible."""
    closed = [(a, b, r) for label, a, b, r in feeder["lines"] if label not in opened]
    if not is_radial(len(feeder["load_w"]), [(a, b) for a, b, _ in closed]):
        return math.inf
    order, parent, r_ohm = number_outward(closed)
    load_w, source_v = [feeder["load_w"][bus] for bus in order], feeder["source_v"]
    u = radial_flow(parent.copy(), r_ohm.copy(), load_w, source_v)
    if u is None:  # voltage collapse
        return OUTSIDE_LIMITS**2
    loss_w = sum((u[parent[i]] - u[i]) ** 2 / r_ohm[i] for i in range(1, len(order)))
    violation_pu = sum(max(feeder["min_voltage_pu"] - volts / source_v, 0) for volts in u)
    penalty = OUTSIDE_LIMITS * (1 + violation_pu) if violation_pu > 0 else 0
    return penalty + round(loss_w / 1e3, 7)  # rounded, so that equal losses are exactly equal


def judge(feeder: dict[str, Any], code: tuple[int, ...]) -> tuple[list[int], float]:
    """All the branches that are open with this code, and its fitness."""
    groups = [group.copy() for group in feeder["groups"]]
    opened = sorted([*decode([int(digit) for digit in code], groups), *feeder["faults"]])
    return opened, score(feeder, opened)


def spin(feeder: dict[str, Any], weights: list[float], draw: Callable[[], float]) -> list[int]:
    """Roulette-wheel selection, with one new draw for each loop."""
    loops = [set(loop) for loop in feeder["loops"]]
    return sorted(choose_groups(loops, weights, [draw() for _ in loops]))


def random_code(feeder: dict[str, Any], draw: Callable[[], float]) -> list[int]:
    """Where a particle starts: groups picked with equal weights, and any position in each."""
    code = [0] * len(feeder["groups"])
    for d in spin(feeder, [1.0] * len(code), draw):
        code[d] = 1 + int(draw() * len(feeder["groups"][d]))
    return code


def restore(
    feeder: dict[str, Any], seed: int, swarm_size: int = 20, iterations: int = 50,
    omega: float = 1.0, c1: float = 2.0, c2: float = 2.0, v_max: int = 4, levy_index: float = 1.5,
) -> list[tuple[list[int], float]]:  # fmt: skip
    """Run HPSO. Gives the best open branches and their fitness, for each iteration."""
    rng, groups = random.Random(seed), feeder["groups"]
    open_v: dict[Any, float] = defaultdict(float)  # the velocity of stage 1, by particle, group
    place_v: dict[Any, int] = defaultdict(int)  # and that of stage 2
    judged = cache(lambda *code: judge(feeder, code))  # a repeated code needs no new power flow

    def fly(i: int, x: list[int], p: list[int], g: list[int]) -> list[int]:
        weights, code = [0.0] * len(groups), [0] * len(groups)
        for d in range(len(groups)):  # stage 1: Eqs. 10 and 11
            bits = min(x[d], 1), min(p[d], 1), min(g[d], 1)
            r = rng.random(), rng.random()
            open_v[i, d], weights[d] = binary_step(open_v[i, d], *bits, *r, omega, c1, c2, v_max)
        for d in spin(feeder, weights, rng.random):  # stage 2, in each group that is picked
            jump = round(levy_step(rng.gauss(0, 1), rng.gauss(0, 1), levy_index))  # Eqs. 16 to 18
            state = x[d], place_v[i, d], p[d], g[d], len(groups[d])
            draws = rng.random(), rng.random(), rng.random()
            code[d], place_v[i, d] = move(*state, jump, *draws, c1, c2, v_max)  # Eqs. 19 and 20
        return code

    start = [random_code(feeder, rng.random) for _ in range(swarm_size)]
    bests = swarm(start, fly, lambda code: judged(*code)[1], iterations)
    return [judged(*g) for g in bests]
