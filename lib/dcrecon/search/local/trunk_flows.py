"""Branch exchanges checked by a real power flow, limits included. Compiled.

Node 0 holds its voltage, so the *trunks* that leave it do not affect one another. An exchange
touches at most two of them, and only those are solved again.
"""

import math
from typing import NamedTuple

import numpy as np

from dcrecon.compiling import compiled
from dcrecon.grid.network import Floats, Ints
from dcrecon.grid.sweep import Circuit, Tree, empty_tree, measure, sweep
from dcrecon.search.local.loop_prices import Indices, Walker, exchange, price, trace

COLLAPSE = 1e3  # the violation, per bus, of a trunk that has no power flow
NEGLIGIBLE = 1e-9


class Checker(NamedTuple):
    """Room to solve one trunk as a circuit of its own, and what was found for each trunk."""

    load_kw: Floats  #: by node
    first: Ints  #: node n's branches are ``touching[first[n]:first[n + 1]]``
    touching: Ints
    band_pu: tuple[float, float]
    grid: Circuit  #: the trunk, with its nodes numbered outward from the source
    tree: Tree
    member: Ints  #: by that number: the real node, its parent's number and the branch between
    loss_kw: Floats  #: by *root*, the branch on which a trunk leaves the source
    violation: Floats


def checker(grid: Circuit, min_voltage_pu: float, max_voltage_pu: float) -> Checker:
    live, nodes = np.flatnonzero(grid.live), len(grid.load_kw)
    return Checker(
        grid.load_kw,
        np.append(0, np.cumsum(grid.degree)),
        live[np.argsort(grid.ends[live].ravel(), kind="stable") // 2],
        (float(min_voltage_pu), float(max_voltage_pu)),
        grid._replace(load_kw=np.zeros(nodes)),
        empty_tree(grid),
        np.zeros((nodes, 3), dtype=np.int64),
        *np.zeros((2, len(grid.live))),
    )


@compiled
def _gather(w: Walker, c: Checker, root: int) -> Tree:
    """Walk outward from a root over the closed branches, and list what it feeds for the sweep."""
    member, t, count, done = c.member, c.tree, 2, 1
    member[1, 0], member[1, 1], member[1, 2] = w.ends[root, 0] + w.ends[root, 1], 0, root
    while done < count:
        node = member[done, 0]
        c.grid.load_kw[done] = c.load_kw[node]
        for i in range(c.first[node], c.first[node + 1]):
            k = c.touching[i]
            if w.closed[k] and k != member[done, 2]:
                member[count, 0] = w.ends[k, 0] + w.ends[k, 1] - node
                member[count, 1], member[count, 2] = done, k
                count += 1
        done += 1
    for row in range(count - 1):  # leaves first
        n = count - 1 - row
        t.node[row], t.parent[row], t.branch[row] = n, member[n, 1], member[n, 2]
    return Tree(
        t.node[:count], t.parent, t.branch, t.degree, t.branch_xor, t.closed,
        t.voltage[:count], t.current, t.slope,
    )  # fmt: skip


@compiled
def _adopt(w: Walker, c: Checker, t: Tree, solved: bool) -> None:
    """Give the walker the shape and currents of the trunk last gathered."""
    for n in range(1, len(t.node)):
        node, up = c.member[n, 0], c.member[c.member[n, 1], 0]
        w.parent[node], w.branch[node], w.size[node] = up, c.member[n, 2], 1
        w.current[node] = t.current[n] if solved else c.load_kw[node]
    for n in range(len(t.node) - 1, 1, -1):
        node = c.member[n, 0]
        w.size[w.parent[node]] += w.size[node]
        if not solved:  # the currents at 1.0 pu still show the way out
            w.current[w.parent[node]] += w.current[node]


@compiled
def solve_trunk(w: Walker, c: Checker, root: int, keep: bool) -> tuple[float, float]:
    """Loss and violation of one trunk. If ``keep``, the walker takes its shape and currents."""
    loss_kw, violation = 0.0, 0.0
    if w.closed[root]:
        t = _gather(w, c, root)
        solved = sweep(c.grid, t)
        if solved:
            loss_kw, _, violation = measure(c.grid, t, c.band_pu[0], c.band_pu[1])
        else:
            violation = COLLAPSE * len(t.node)
        if keep:
            _adopt(w, c, t, solved)
    if keep:
        c.loss_kw[root], c.violation[root] = loss_kw, violation
    return loss_kw, violation


@compiled
def refresh(w: Walker, c: Checker) -> tuple[float, float]:
    """Solve every trunk, so that the walker's currents are true. Gives loss and violation."""
    loss_kw, violation = 0.0, 0.0
    for root in c.touching[: c.first[1]]:
        found = solve_trunk(w, c, root, True)
        loss_kw, violation = loss_kw + found[0], violation + found[1]
    return loss_kw, violation


@compiled
def _root(w: Walker, tie: int, end: int) -> int:
    node, root = w.ends[tie, end], tie
    while node:
        node, root = w.parent[node], w.branch[node]
    return root


@compiled
def _change(w: Walker, c: Checker, tie: int, place: int) -> tuple[float, float]:
    """What an exchange would add to the loss and to the violation."""
    a, b, cut = _root(w, tie, 0), _root(w, tie, 1), w.branch[w.loop[place]]
    w.closed[tie], w.closed[cut] = True, False
    loss_kw, violation = 0.0, 0.0
    for root in (a, b):
        found = solve_trunk(w, c, root, False)
        loss_kw += found[0] - c.loss_kw[root]
        violation += found[1] - c.violation[root]
        if a == b:
            break
    w.closed[tie], w.closed[cut] = False, True
    return loss_kw, violation


@compiled
def _helps(more_kw: float, more_violation: float) -> bool:
    return more_violation < -NEGLIGIBLE or (more_violation < 1e-13 and more_kw < -NEGLIGIBLE)


@compiled
def _accept(w: Walker, c: Checker, slot: int, length: int, place: int) -> None:
    roots = _root(w, w.ties[slot], 0), _root(w, w.ties[slot], 1)
    exchange(w, slot, length, place)
    for root in roots:
        solve_trunk(w, c, root, True)


@compiled
def settle(w: Walker, c: Checker, doubt: float) -> int:
    """Make exchanges that help (limits first, then loss) until none does. Counts those checked.

    An exchange whose estimated ΔP is above ``doubt`` times its own J² R gets no power flow.
    """
    checked, slot, quiet = 0, 0, 0
    refresh(w, c)
    while quiet < len(w.ties):
        slot, quiet = (slot + 1) % len(w.ties), quiet + 1
        length, r_loop, delta_u = trace(w, w.ties[slot])
        for place in range(length):
            estimate, j = price(w, place, r_loop, delta_u), w.current[w.loop[place]]
            if estimate == math.inf or estimate > doubt * j * j * r_loop:
                continue
            loss_kw, violation = _change(w, c, w.ties[slot], place)
            checked += 1
            if _helps(loss_kw, violation):
                _accept(w, c, slot, length, place)
                quiet = 0
                break
    return checked


@compiled
def wander_checked(
    w: Walker, c: Checker, temperature: float, fine_kw: float, draws: Floats, best: Indices
) -> None:
    """Metropolis's rule on true loss plus ``fine_kw`` per unit of violation; two draws a move.

    The best configuration met on the way, limits first, is left in ``best``.
    """
    loss_kw, violation = 0.0, 0.0  # both counted from that best one
    for slot, tie in enumerate(w.ties):
        best[slot] = tie
    for turn in range(len(draws) // 2):
        slot = turn % len(w.ties)
        length, _, _ = trace(w, w.ties[slot])
        place = int(length * draws[2 * turn] ** 2)  # mostly near the tie
        if not (length and w.switchable[w.branch[w.loop[place]]]):
            continue
        more_kw, more_violation = _change(w, c, w.ties[slot], place)
        if draws[2 * turn + 1] < math.exp(-(more_kw + fine_kw * more_violation) / temperature):
            _accept(w, c, slot, length, place)
            loss_kw, violation = loss_kw + more_kw, violation + more_violation
            if _helps(loss_kw, violation):
                loss_kw, violation = 0.0, 0.0
                for slot, tie in enumerate(w.ties):
                    best[slot] = tie
