"""HPSO in plain Python, as Chapters 3 to 8 build it. A docstring is also a reader's task."""

import math
from collections.abc import Callable

Code = list[int]
Ends = list[tuple[int, int]]


def radial_flow(
    parent: list[int], r_ohm: list[float], load_w: list[float], source_v: float
) -> list[float] | None:
    """Return a list of the buses' voltages, by the backward/forward sweep.

    Bus 0 is the source. Any other bus `i` draws `load_w[i]`, and is fed through `r_ohm[i]` from
    bus `parent[i]`, whose number is lower. Stop once no voltage changes by more than 0.0001 V. If
    one falls to 0 or below, or 100 sweeps do not converge, return `None`.
    """
    voltage = [source_v] * len(parent)
    for _ in range(100):
        before = voltage.copy()
        current = [power / u for power, u in zip(load_w, voltage, strict=True)]
        for bus in range(len(parent) - 1, 0, -1):  # backward
            current[parent[bus]] += current[bus]
        for bus in range(1, len(parent)):  # forward
            voltage[bus] = voltage[parent[bus]] - r_ohm[bus] * current[bus]
        if min(voltage) <= 0:
            return None
        if max(abs(new - old) for new, old in zip(voltage, before, strict=True)) <= 0.0001:
            return voltage
    return None


def is_radial(bus_count: int, closed: Ends) -> bool:
    """Return `True` if the closed branches feed every bus from bus 0 and form no loop.

    The buses are 0, 1, 2, … Each branch in `closed` is a pair of them, in either order.
    """
    fed, known = {0}, 0
    while len(fed) > known:
        known = len(fed)
        for a, b in closed:
            if a in fed or b in fed:
                fed.update((a, b))
    return len(fed) == bus_count and len(closed) == bus_count - 1


def prune(ends: Ends) -> list[int]:
    """Keep the branches that lie on a loop: those whose two ends stay joined without them."""
    import networkx as nx  # here, since the web page's Python has none

    on_no_loop = [set(bridge) for bridge in nx.bridges(nx.MultiGraph(ends))]
    return [branch for branch, pair in enumerate(ends) if set(pair) not in on_no_loop]


def decode(code: Code, groups: list[list[int]]) -> list[int]:
    """Return the branches that a code opens, in any order.

    `groups[d]` lists the branches of group `d` from end to end. `code[d]` is the position of its
    open branch, counted from 1, or 0 if the whole group is closed.
    """
    opened = []
    for digit, group in zip(code, groups, strict=True):
        if digit != 0:
            opened.append(group[digit - 1])
    return opened


def binary_step(
    v: float, x: int, p: int, g: int, r1: float, r2: float,
    omega: float, c1: float, c2: float, v_max: int,
) -> tuple[float, float]:  # fmt: skip
    """Return one group's new velocity by Eq. 10, and its chance to open by Eq. 11.

    `x`, `p` and `g` are 1 where the group is open and 0 where it is closed. `r1` is the draw for
    the cognitive term (`p`), and `r2` for the social term (`g`). Clip the new velocity to ±`v_max`.
    """
    new_v = omega * v + c1 * r1 * (p - x) + c2 * r2 * (g - x)
    new_v = min(max(new_v, -v_max), v_max)
    return new_v, 1 / (1 + math.exp(-new_v))


def roulette(weights: list[float], allowed: list[bool], r: float) -> int:
    """Return the slot, counted from 0, on which the draw `r` lands.

    Lay the allowed slots side by side in order, each as wide as its weight, and leave out the
    others. `r`, from 0 to just under 1, is the fraction of the way along that strip. Do not change
    the two lists.
    """
    slots = [slot for slot in range(len(weights)) if allowed[slot]]
    distance = r * sum(weights[slot] for slot in slots)
    for slot in slots:
        distance -= weights[slot]
        if distance < 0:
            break
    return slot


def choose_groups(loops: list[set[int]], weights: list[float], draws: list[float]) -> list[int]:
    """Return the groups to open, one for each draw, in any order.

    Each loop is the set of groups, counted from 0, that it runs through. For each draw, call
    `roulette(weights, allowed, r)`, where `allowed` says for each group whether it still lies on a
    loop. Then remove one loop through the picked group, and replace every other loop through it by
    `loop ^ removed`. As in Chapter 5, `^` keeps the groups that are in exactly one of two sets.
    """
    picked = []
    for r in draws:
        allowed = [any(group in loop for loop in loops) for group in range(len(weights))]
        group = roulette(weights, allowed, r)
        broken = next(loop for loop in loops if group in loop)
        loops = [loop ^ broken if group in loop else loop for loop in loops]
        picked.append(group)
    return picked


def levy_step(z: float, v: float, levy_index: float) -> float:
    """Return one of Mantegna's steps by Eqs. 16 to 18, not rounded.

    `z` and `v` are draws with mean 0 and standard deviation 1: `v` is V, and `z` is to be scaled
    into U. `levy_index` is λ, and `math.gamma` is Γ.
    """
    top = math.gamma(1 + levy_index) * math.sin(math.pi * levy_index / 2)
    bottom = levy_index * math.gamma((1 + levy_index) / 2) * 2 ** ((levy_index - 1) / 2)
    sigma = (top / bottom) ** (1 / levy_index)
    return sigma * z / abs(v) ** (1 / levy_index)


def r_and(n: float, r: float) -> int:
    """Return a whole number from 0 to `n`, chosen by the draw `r`.

    Drop any fraction of `n`, so that −2.5 becomes −2. Then 0, 1, …, `n` (or 0, −1, …, `n` if it is
    negative) each get an equal share, in that order, of the range of `r`, from 0 to just under 1.
    """
    size = int(r * (int(abs(n)) + 1))
    return size if n >= 0 else -size


def move(
    x: int, v: int, p: int, g: int, length: int, jump: int, r1: float, r2: float, r3: float,
    c1: float, c2: float, v_max: int,
) -> tuple[int, int]:  # fmt: skip
    """Return the new position and the new velocity of one group that is to be open.

    `x`, `p` and `g` are positions from 1 to `length`, or 0 for closed. `jump` is the rounded Lévy
    step. Call `r_and(n, r1)` for the cognitive term (`p`), or for the random term that replaces it,
    and `r_and(n, r2)` in the same way for the social term (`g`). Clip the velocity to ±`v_max`, and
    then the position to the group. In the cases "just opened" and "no guide", the draw `r3` picks
    the position, in equal shares from 1 up.
    """
    if x == 0 or (p == 0 and g == 0):
        return 1 + int(r3 * length), v
    personal = r_and(c1 * (p - x) if p != 0 else v_max, r1)
    social = r_and(c2 * (g - x) if g != 0 else v_max, r2)
    new_v = min(max(v + personal + social + jump, -v_max), v_max)
    return min(max(x + new_v, 1), length), new_v


def swarm(
    codes: list[Code], fly: Callable[..., Code], cost: Callable[[Code], float], iterations: int
) -> list[Code]:
    """Return a list of the global best's code: at the start, and after each iteration.

    Particle `i` starts at `codes[i]`, which is also its first personal best. `fly(i, x, p, g)` runs
    both stages for it, and returns its next code. `cost(code)` is the fitness: lower is better. In
    an iteration every particle moves once, all with the same `g`; only then may `g` change. To
    trace the checks by hand: their `cost` reads the digits backwards as one number, and their `fly`
    makes each digit `(x + 2 * p + 3 * g + i + 1) % 10`.
    """
    positions, bests = codes.copy(), codes.copy()
    history = [min(bests, key=cost)]
    for _ in range(iterations):
        g = history[-1]
        for i in range(len(positions)):
            positions[i] = fly(i, positions[i], bests[i], g)
            if cost(positions[i]) < cost(bests[i]):
                bests[i] = positions[i]
        history.append(min([g, *bests], key=cost))
    return history
