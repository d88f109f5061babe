"""Questions about a network that need no physics: what is fed, and where the loops are."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from dcrecon.grid.network import Bools, Bus, Floats, Ints, Label, Network


def components(size: int, ends: Ints) -> Ints:
    """A number for each of ``size`` points, shared by the points that these edges join.

    SciPy does this too, but building its sparse matrix takes longer than a hundred radial flows.
    """
    # Union-find: each point leads to a lower one of its piece, and the lowest leads to itself.
    leads_to = list(range(size))

    def lowest(point: int) -> int:
        while leads_to[point] != point:
            leads_to[point] = leads_to[leads_to[point]]  # shortens the path for later calls
            point = leads_to[point]
        return point

    for a, b in ends.tolist():
        low, high = sorted((lowest(a), lowest(b)))
        leads_to[high] = low
    numbers: dict[int, int] = {}  # the pieces, numbered in the order of their lowest points
    pieces = [numbers.setdefault(lowest(point), len(numbers)) for point in range(size)]
    return np.array(pieces, dtype=np.int64)


def energised(net: Network, closed: Bools) -> Bools:
    """Which buses have a path to a source over the closed branches."""
    island = components(len(net.buses), net.ends[closed])
    return np.bincount(island, weights=net.is_source)[island] > 0


def unserved_kw(net: Network, fed: Bools) -> float:
    """Load on the buses that are not fed. Generation there does not reduce it."""
    return float(net.demand_kw[~fed].sum())


@dataclass(frozen=True, eq=False)
class Graph:
    """The part of a network that can be fed, with all its sources joined into node 0.

    Joining them makes a path from one source to another a loop like any other, so that
    "radial" simply means "a spanning tree of this graph".

    A source with a droop or a rating keeps a node of its own, and hangs from node 0 by a *link*:
    a branch with no switch, whose resistance is the droop. Links come after the real branches.
    """

    network: Network
    node: Ints  #: node of each bus; -1 where no path reaches it
    ends: Ints  #: the two nodes of each branch
    live: Bools  #: branches that can carry power
    linked: tuple[Bus, ...] = ()  #: the source of each link

    @property
    def node_count(self) -> int:
        return int(self.node.max()) + 1

    @property
    def loop_count(self) -> int:
        """How many live branches every radial configuration opens."""
        return int(self.live.sum()) - self.node_count + 1

    @property
    def load_kw(self) -> Floats:
        """By node."""
        fed = self.node >= 0
        return np.bincount(self.node[fed], weights=self.network.load_kw[fed]).astype(float)

    @property
    def r_ohm(self) -> Floats:
        return np.concatenate([self.network.r_ohm, [bus.droop_ohm for bus in self.linked]])

    @property
    def switchable(self) -> Bools:
        return self.padded(self.network.switchable)

    def padded(self, by_branch: Bools) -> Bools:
        """A mask of the network's branches, with False added for each link."""
        return np.concatenate([by_branch, np.zeros(len(self.linked), bool)])


def live_graph(net: Network, usable: Bools, tripped: Iterable[Label] = ()) -> Graph:
    """The graph of what the ``usable`` branches can reach. A tripped source needs no link."""
    fed = energised(net, usable)
    joined = net.is_ideal_source.copy()
    joined[net.bus_indices(tripped)] = True
    node = np.where(fed, np.cumsum(fed & ~joined), -1)
    node[joined] = 0
    linked = np.flatnonzero(net.is_source & ~joined)
    ends = np.concatenate([node[net.ends], node[linked, None] * [0, 1]])
    live = np.concatenate([usable & fed[net.ends[:, 0]], fed[linked]])
    return Graph(net, node, ends, live, tuple(net.buses[i] for i in linked.tolist()))


def fundamental_loops(ends: list[tuple[int, int]]) -> list[list[int]]:
    """Independent loops of a graph, each as its edge numbers in order round the loop.

    Earlier edges are preferred for the spanning tree. Each edge left over closes one loop, and
    comes last in it.

    >>> fundamental_loops([(0, 1), (1, 2), (1, 3), (2, 3)])
    [[1, 2, 3]]
    """
    piece = {end: {end} for pair in ends for end in pair}  # the nodes joined to each so far
    tree = defaultdict(list)
    ties = []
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
        a, b = ends[tie]
        up, down = [], []  # both ends climb the tree until they meet
        while a != b:
            if above[a][0] >= above[b][0]:
                _, a, edge = above[a]
                up.append(edge)
            else:
                _, b, edge = above[b]
                down.append(edge)
        loops.append([*up, *reversed(down), tie])
    return loops
