"""A branch exchange's change in loss, estimated from one loop's currents. Compiled.

Close a tie, and open another branch of the loop that it makes. If every load keeps its current,
that only adds one current circulating round the loop, so no power flow is needed.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dcrecon.compiling import compiled
from dcrecon.grid.network import Bools, Floats, Ints

lean = compiled  # its name in earlier releases

Indices = NDArray[np.uint32]  # unsigned, so that compiled code need not test for index -1


class Walker(NamedTuple):
    """A radial configuration that is changed in place. Node 0 is the source.

    All is per unit on a base of 1 kW, so losses and their changes are also in kW.
    """

    ends: Indices  #: by branch
    r: Floats
    switchable: Bools
    closed: Bools
    ties: Indices  #: the branches that are open now
    parent: Indices  #: by node: the next one towards the source
    branch: Indices  #: the branch to that parent
    size: Ints  #: nodes fed through that branch
    current: Floats  #: in that branch, away from the source
    loop: Indices  #: the loop last traced, as the nodes whose branches lie on it
    side: Ints  #: by place on that loop: 1 behind the tie's first end, -1 behind its second
    weight: Floats


@compiled
def trace(w: Walker, tie: int) -> tuple[int, float, float]:
    """Go towards the source from a tie's ends until the paths meet. Gives their length, R, ΔU."""
    a, b = w.ends[tie, 0], w.ends[tie, 1]
    length, r_loop, delta_u = 0, w.r[tie], 0.0
    while a != b:
        if w.size[a] < w.size[b]:  # so a cannot be where they meet
            node, side, a = a, 1, w.parent[a]
        else:
            node, side, b = b, -1, w.parent[b]
        w.loop[length], w.side[length] = node, side
        r_loop += w.r[w.branch[node]]
        delta_u += side * w.r[w.branch[node]] * w.current[node]
        length += 1
    return length, r_loop, delta_u


@compiled
def price(w: Walker, place: int, r_loop: float, delta_u: float) -> float:
    """ΔP: the extra loss if this branch of the loop opens instead of the tie."""
    node = w.loop[place]
    j = w.side[place] * w.current[node]
    return j * j * r_loop - 2 * j * delta_u if w.switchable[w.branch[node]] else math.inf


@compiled
def exchange(w: Walker, slot: int, length: int, place: int) -> None:
    """Close ``ties[slot]`` and open the branch at this position on its loop."""
    tie, cut, side = w.ties[slot], w.loop[place], w.side[place]
    moved_current, moved_size = w.current[cut], w.size[cut]
    w.ties[slot] = w.branch[cut]
    w.closed[tie], w.closed[w.branch[cut]] = True, False
    parent, branch, current, size = w.ends[tie, 1 if side > 0 else 0], tie, 0.0, 0
    for i in range(length):
        node = w.loop[i]
        if w.side[i] == side and i <= place:  # between the tie and the cut, the flow turns round
            w.current[node], current = moved_current - current, w.current[node]
            w.size[node], size = moved_size - size, w.size[node]
            w.branch[node], branch = branch, w.branch[node]
            w.parent[node], parent = parent, node
        else:
            w.current[node] -= side * w.side[i] * moved_current
            w.size[node] -= side * w.side[i] * moved_size


@compiled
def wander(w: Walker, temperature: float, draws: Floats) -> int:
    """Reopen one loop per draw, by a roulette wheel on exp(-ΔP / T). Counts the ΔP estimates."""
    priced = 0
    for turn, draw in enumerate(draws):
        slot = turn % len(w.ties)
        length, r_loop, delta_u = trace(w, w.ties[slot])
        priced += length
        lowest = w.weight[length] = 0.0  # the last place stands for leaving the tie open
        for place in range(length):
            w.weight[place] = price(w, place, r_loop, delta_u)
            lowest = min(lowest, w.weight[place])
        total = 0.0
        for place in range(length + 1):  # replace each price by the running total of weights
            excess = (w.weight[place] - lowest) / temperature
            total += math.exp(-excess) if excess < 9 else 0.0  # exp(-9) is only 1 / 8,000
            w.weight[place] = total
        place = 0
        while place < length and w.weight[place] <= draw * total:
            place += 1
        if place < length:
            exchange(w, slot, length, place)
    return priced


def reopen(w: Walker, ties: Indices) -> None:
    """Change to another radial configuration. Its tree is filled in when it is next solved."""
    w.closed[w.ties] = True
    w.closed[ties] = False
    w.ties[:] = ties


def walker(ends: Ints, r: Floats, switchable: Bools, live: Bools, ties: Ints, nodes: int) -> Walker:
    """A walker with these ties open. Its tree is filled in when its circuits are first solved."""
    closed = live.copy()
    closed[ties] = False
    parent, branch, loop = np.zeros((3, nodes), dtype=np.uint32)
    size, side = np.zeros((2, nodes), dtype=np.int64)
    size[0] = nodes
    current, weight = np.zeros((2, nodes))
    tree = ties.astype(np.uint32), parent, branch, size, current
    return Walker(ends.astype(np.uint32), r, switchable, closed, *tree, loop, side, weight)
