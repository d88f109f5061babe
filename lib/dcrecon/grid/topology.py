"""Questions about a network that need no physics: what is fed, and where the loops are."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from dcrecon.compiling import compiled
from dcrecon.grid.network import Bools, Ints, Network


@compiled
def components(size: int, ends: Ints) -> Ints:
    """A number for each of ``size`` points, shared by the points that these edges join.

    SciPy does this too, but building its sparse matrix takes longer than a hundred radial flows.
    """
    lower = np.arange(size)  # an earlier point of the same piece, or the point itself
    for edge in range(len(ends)):
        a, b = ends[edge, 0], ends[edge, 1]
        while lower[a] != lower[b]:
            if lower[a] < lower[b]:
                a, b = b, a
            above = lower[a]
            lower[a], a = lower[b], above
    piece, pieces = np.empty(size, np.int64), 0
    for point in range(size):
        piece[point] = pieces if lower[point] == point else piece[lower[point]]
        pieces += lower[point] == point
    return piece


def energised(net: Network, closed: Bools) -> Bools:
    """Which buses have a path to a source over the closed branches."""
    island = components(len(net.buses), net.ends[closed])
    return np.bincount(island, weights=net.is_source)[island] > 0


def unserved_kw(net: Network, fed: Bools) -> float:
    """Load on the buses that are not fed. A dark generator makes up for none of it."""
    return float(net.load_kw[~fed].clip(min=0).sum())


@dataclass(frozen=True, eq=False)
class Graph:
    """The part of a network that can be fed, with all its sources joined into node 0.

    Joining them makes a path from one source to another a loop like any other, so that
    "radial" simply means "a spanning tree of this graph".
    """

    network: Network
    node: Ints  #: node of each bus; -1 where no path reaches it
    ends: Ints  #: the two nodes of each branch
    live: Bools  #: branches that can carry power

    @property
    def node_count(self) -> int:
        return int(self.node.max()) + 1

    @property
    def loop_count(self) -> int:
        """How many live branches every radial configuration opens."""
        return int(self.live.sum()) - self.node_count + 1


def live_graph(net: Network, usable: Bools) -> Graph:
    """The graph of what the ``usable`` branches can reach from a source."""
    fed = energised(net, usable)
    node = np.where(fed, np.cumsum(fed & ~net.is_source), -1)
    node[net.is_source] = 0
    return Graph(net, node, node[net.ends], usable & fed[net.ends[:, 0]])


def fundamental_loops(ends: list[tuple[int, int]]) -> list[list[int]]:
    """Independent loops of a graph, each as its edge numbers in order round the loop.

    Earlier edges are preferred for the spanning tree. Each edge left over closes one loop, and
    comes last in it.

    >>> fundamental_loops([(0, 1), (1, 2), (1, 3), (2, 3)])
    [[1, 2, 3]]
    """
    piece = {end: {end} for pair in ends for end in pair}  # the nodes joined to each so far
    tree, ties = defaultdict(list), []
    for edge, (a, b) in enumerate(ends):
        if piece[a] is not piece[b]:
            small, large = sorted((piece[a], piece[b]), key=len)
            large |= small
            piece.update(dict.fromkeys(small, large))
            tree[a].append((b, edge))
            tree[b].append((a, edge))
        else:
            ties.append(edge)
    above: dict[int, tuple[int, int, int]] = {}  # each node's depth, parent and edge to it
    waiting = [(node, (0, node, -1)) for node in tree]
    while waiting:
        node, way_up = waiting.pop()
        if node not in above:
            above[node] = way_up
            waiting += [(child, (way_up[0] + 1, node, edge)) for child, edge in tree[node]]
    loops = []
    for tie in ties:
        (a, b), up, down = ends[tie], [], []
        while a != b:
            if above[a][0] >= above[b][0]:
                _, a, edge = above[a]
                up.append(edge)
            else:
                _, b, edge = above[b]
                down.append(edge)
        loops.append([*up, *reversed(down), tie])
    return loops
