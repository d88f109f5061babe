"""The backward/forward sweep: a radial power flow in O(n), compiled, for many configurations."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dcrecon.compiling import compiled
from dcrecon.grid.network import Bools, Floats, Ints
from dcrecon.grid.topology import Graph

MAX_SWEEPS = 40
TOLERANCE_PU = 1e-4  # on the last change; the error that remains is about its square

fast = compiled  # its name in earlier releases


class Circuit(NamedTuple):
    """A graph's numbers as plain arrays, which is all that compiled code can read.

    Per unit is on a base of 1 kW, so a power in per unit is also that power in kW.
    """

    ends: Ints
    live: Bools
    degree: Ints  #: live branches at each node
    branch_xor: Ints  #: XOR of their indices: when one branch is left, this is it
    load_kw: Floats  #: by node
    r_pu: Floats
    max_current_pu: Floats
    max_kw: Floats  #: the ratings of the links, which are the last branches


def circuit(graph: Graph) -> Circuit:
    net = graph.network
    live = np.flatnonzero(graph.live)
    branch_xor = np.zeros(graph.node_count, dtype=np.int64)
    np.bitwise_xor.at(branch_xor, graph.ends[live], live[:, None])
    r_pu = graph.r_ohm / (1e3 * net.base_kv**2)
    lines = len(net.branches)
    max_kw = np.array([bus.max_kw for bus in graph.linked], dtype=float)
    return Circuit(
        graph.ends,
        graph.live,
        np.bincount(graph.ends[live].ravel(), minlength=graph.node_count),
        branch_xor,
        graph.load_kw,
        r_pu,
        np.append(net.max_current_a * net.base_kv, [*map(_rated_current, max_kw, r_pu[lines:])]),
        max_kw,
    )


def _rated_current(max_kw: float, r_pu: float) -> float:
    """The j at which (1 - r j) j reaches a rating; infinite if the droop never lets it."""
    room = 1 - 4 * float(r_pu) * float(max_kw)
    return 2 * max_kw / (1 + room**0.5) if room > 0 else np.inf


def line_r_pu(grid: Circuit) -> Floats:
    """The resistances that lose power: a link's is taken as zero."""
    lines = len(grid.r_pu) - len(grid.max_kw)
    return np.append(grid.r_pu[:lines], np.zeros(len(grid.max_kw)))


class Tree(NamedTuple):
    """One radial configuration, leaves first, and room to solve it. Reused for a whole batch."""

    node: NDArray[np.uint32]  # unsigned, so that compiled code need not test for index -1
    parent: NDArray[np.uint32]
    branch: NDArray[np.uint32]  #: between the node and its parent
    degree: Ints
    branch_xor: Ints
    closed: Bools
    voltage: Floats  #: by node
    current: Floats  #: by node: what enters it from its parent
    slope: Floats


@compiled
def empty_tree(grid: Circuit) -> Tree:
    n = len(grid.load_kw)
    return Tree(
        np.empty(n, np.uint32), np.empty(n, np.uint32), np.empty(n, np.uint32),
        np.copy(grid.degree), np.copy(grid.branch_xor), np.copy(grid.live),
        np.empty(n), np.empty(n), np.empty(n),
    )  # fmt: skip


@compiled
def peel(grid: Circuit, opened: Ints, tree: Tree) -> bool:
    """Order the nodes by removing leaves, one at a time. False if the network is not radial.

    A leaf is a node with one branch left, and that branch leads to its parent. To find it without
    a list, each node keeps the XOR of its branches' indices: XOR with k removes branch k.
    """
    node, parent, branch, degree, branch_xor, closed = tree[:6]
    # Start from the graph with every live branch closed.
    for i in range(len(degree)):
        degree[i] = grid.degree[i]
        branch_xor[i] = grid.branch_xor[i]
    for k in range(len(closed)):
        closed[k] = grid.live[k]
    for k in opened:
        if 0 <= k < len(closed) and closed[k]:
            closed[k] = False
            for end in (grid.ends[k, 0], grid.ends[k, 1]):
                degree[end] -= 1
                branch_xor[end] ^= k
    # `node[:found]` is the queue of leaves. Each candidate is written behind it, and kept only if
    # `found` then grows: an `if` here is hard for the processor to predict, and so is slower.
    found = 0
    for i in range(1, len(degree)):
        node[found] = i
        found += degree[i] == 1
    for i in range(len(degree) - 1):
        if i == found or degree[node[i]] != 1:  # a loop is left, or an island
            return False
        last = np.uint32(branch_xor[node[i]])
        up = np.uint32(grid.ends[last, 0] + grid.ends[last, 1] - node[i])  # its other end
        branch[i] = last
        parent[i] = up
        degree[up] -= 1
        branch_xor[up] ^= last
        node[found] = up
        found += (degree[up] == 1) & (up != 0)  # the source, node 0, is never removed
    return degree[0] == 0


@compiled
def sweep(grid: Circuit, tree: Tree) -> bool:
    """Fill in the tree's voltages and currents. False if the voltage collapses.

    Each load's curve I = P / U is replaced by its tangent, I = current - slope * U. That circuit
    is linear, so one pass each way solves it exactly; then the tangents are drawn again.
    """
    voltage, current, slope = tree.voltage, tree.current, tree.slope
    size = len(voltage)
    for n in range(size):
        voltage[n] = 1.0
    for _ in range(MAX_SWEEPS):
        for n in range(size):
            inverse = 1 / voltage[n]
            current[n] = 2 * grid.load_kw[n] * inverse
            slope[n] = grid.load_kw[n] * inverse**2
        change = 0.0
        collapsed = False
        for i in range(size - 1):  # backward: all that lies beyond a branch acts as one load
            node, parent = tree.node[i], tree.parent[i]
            r = grid.r_pu[tree.branch[i]]
            gain = 1 / (1 - r * slope[node])
            collapsed |= gain <= 0
            current[node] *= gain
            slope[node] *= gain
            current[parent] += current[node]
            slope[parent] += slope[node]
        for step in range(size - 1):  # forward: each branch drops r I
            j = np.uint32(size - 2 - step)  # unsigned, which compiles to a faster look-up
            node, parent = tree.node[j], tree.parent[j]
            r = grid.r_pu[tree.branch[j]]
            current[node] -= slope[node] * voltage[parent]  # from here on, the real current
            new = voltage[parent] - r * current[node]
            change += (new - voltage[node]) ** 2
            collapsed |= new <= 0
            voltage[node] = new
        if collapsed or change < TOLERANCE_PU**2:
            return not collapsed
    return False


@compiled
def sweep_batch(
    grid: Circuit, open_sets: Ints, min_voltage_pu: float, max_voltage_pu: float
) -> tuple[Floats, Floats, Floats, Bools]:
    """The fields of an Evaluation, for rows of open branches' indices."""
    count = len(open_sets)
    tree = empty_tree(grid)
    loss_kw = np.full(count, np.inf)
    lowest_pu = np.zeros(count)
    violation = np.full(count, np.inf)
    radial = np.zeros(count, np.bool_)
    for row in range(count):
        radial[row] = peel(grid, open_sets[row], tree)
        if radial[row] and sweep(grid, tree):
            loss_kw[row], lowest_pu[row], violation[row] = measure(
                grid, tree, min_voltage_pu, max_voltage_pu
            )
    return loss_kw, lowest_pu, violation, radial


@compiled
def measure(
    grid: Circuit, tree: Tree, min_voltage_pu: float, max_voltage_pu: float
) -> tuple[float, float, float]:
    """Loss in kW, lowest voltage and violation of a solved tree."""
    loss_kw = 0.0
    lowest_pu = 1.0
    violation = 0.0
    lines = len(grid.r_pu) - len(grid.max_kw)
    for i in range(len(tree.node) - 1):
        u = tree.voltage[tree.node[i]]
        j = abs(tree.current[tree.node[i]])
        k = tree.branch[i]
        lowest_pu = min(lowest_pu, u)
        violation += max(min_voltage_pu - u, u - max_voltage_pu, 0.0)
        if k >= lines:  # a droop is no loss
            violation += max(u * j / grid.max_kw[k - lines] - 1, 0.0)
            continue
        loss_kw += grid.r_pu[k] * j * j
        if j > grid.max_current_pu[k]:
            violation += j / grid.max_current_pu[k] - 1
    return loss_kw, lowest_pu, violation
