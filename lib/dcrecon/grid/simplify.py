"""Simplification (§3.1) and group coding (§3.2): from many branches to a few groups."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from dcrecon.compiling import compiled
from dcrecon.errors import InputError
from dcrecon.grid.network import Bools, Ints, Label, Network
from dcrecon.grid.topology import Graph, components, fundamental_loops


@dataclass(frozen=True)
class Group:
    """A chain of branches, listed end to end. Opening any one of them breaks the same loops."""

    branches: tuple[Label, ...]
    junctions: tuple[Label, Label]  #: the buses where it starts and ends


@dataclass(frozen=True, eq=False, repr=False)
class Coding:
    """A simplified network. A *code* has one digit per group: 0 if the whole group is closed,
    otherwise the place (from 1) of its one open branch.
    """

    network: Network
    groups: tuple[Group, ...]
    pruned: tuple[Label, ...]  #: live branches that no radial configuration opens
    loops: Bools  #: (loops, groups): True where a loop runs through a group

    def __repr__(self) -> str:
        loops, groups = self.loops.shape
        return f"<Coding: {len(self.junctions)} junctions, {groups} groups, {loops} loops>"

    @cached_property
    def junctions(self) -> tuple[Label, ...]:
        return tuple(dict.fromkeys(end for group in self.groups for end in group.junctions))

    @cached_property
    def lengths(self) -> Ints:
        """L_d: the number of branches in each group."""
        return np.array([len(group.branches) for group in self.groups], dtype=np.int64)

    @cached_property
    def branch_table(self) -> Ints:
        """The paper's branch group matrix, as indices: [group, digit], with -1 for no branch."""
        table = np.full((len(self.groups), self.lengths.max(initial=0) + 1), -1)
        for row, group in zip(table, self.groups, strict=True):
            row[1 : len(group.branches) + 1] = self.network.branch_indices(group.branches)
        return table

    def open_indices(self, codes: Ints) -> Ints:
        """For rows of codes, the index of each group's open branch, or -1."""
        return self.branch_table[np.arange(len(self.groups)), codes]

    def decode(self, code: Sequence[int] | Ints) -> tuple[Label, ...]:
        """The branches that a code opens. Faults are not among them."""
        digits = np.asarray(code)
        if digits.shape != self.lengths.shape or not all(
            digit in range(length + 1) for digit, length in zip(digits, self.lengths, strict=True)
        ):
            raise InputError(f"a code needs one digit per group, from 0 to {self.lengths.tolist()}")
        return self.network.labels_of(self.open_indices(digits.astype(int))[digits > 0])

    def encode(self, open_branches: Iterable[Label]) -> tuple[int, ...]:
        """The code that opens these branches. Faults among them are passed over."""
        code = [0] * len(self.groups)
        for index in np.unique(self.network.branch_indices(open_branches)):
            label = self.network.branch_labels[index]
            if label in self.pruned:
                raise InputError(f"no radial configuration opens branch {label!r}")
            for group, digit in np.argwhere(self.branch_table == index):
                if code[group]:
                    raise InputError(f"branch {label!r} would be a second open one in its group")
                code[group] = int(digit)
        return tuple(code)

    def group_trees(self) -> Iterator[tuple[int, ...]]:
        """Every choice of groups (numbered from 0) whose opening leaves the network radial."""

        def extend(chosen: tuple[int, ...], loops: Bools) -> Iterator[tuple[int, ...]]:
            if not len(loops):
                yield chosen
                return
            start = chosen[-1] + 1 if chosen else 0
            if loops[:, start:].any(axis=1).all():  # else some loop could never be opened
                for group in start + np.flatnonzero(loops[:, start:].any(axis=0)):
                    left = loops.copy()
                    break_loop(left, int(group))
                    yield from extend((*chosen, int(group)), left[left.any(axis=1)])

        return extend((), self.loops)

    def codes(self) -> Iterator[tuple[int, ...]]:
        """The code of every radial configuration, each exactly once."""
        for tree in self.group_trees():
            digits = [range(1, n + 1) if d in tree else [0] for d, n in enumerate(self.lengths)]
            yield from product(*digits)


@compiled
def break_loop(loops: Bools, group: int) -> None:
    """Open a group, in place: one loop through it ends, and is XORed into the others through it."""
    broken = -1
    for loop in range(len(loops)):
        if loops[loop, group] and broken < 0:
            broken = loop
        elif loops[loop, group]:
            for d in range(loops.shape[1]):
                loops[loop, d] ^= loops[broken, d]
    if broken >= 0:
        loops[broken] = False


def prune(graph: Graph) -> tuple[Bools, list[list[int]]]:
    """Step 1: keep only the branches that lie on a loop and have a switch. Gives the loops too."""
    net = graph.network
    switchable = graph.switchable
    tie = graph.padded(~net.closed_mask(net.normally_open))
    # Branches without a switch go into the tree first, then the normally closed ones.
    order = [k for k in np.lexsort((tie, switchable)).tolist() if graph.live[k]]
    loops = [[order[e] for e in loop] for loop in fundamental_loops(graph.ends[order].tolist())]
    kept = np.zeros_like(switchable)
    for loop in loops:
        if not switchable[loop].any():
            stuck = ", ".join(map(str, net.labels_of(k for k in loop if k < len(net.branches))))
            raise InputError(f"branches {stuck} form a loop with no switch, so nothing is radial")
        kept[loop] = switchable[loop]
    return kept, [[k for k in loop if kept[k]] for loop in loops]


def merge(ends: dict[int, list[int]]) -> list[tuple[list[int], int, int]]:
    """Step 2: walk through every node (bus) of degree 2. Gives each chain and its two ends."""
    touching = defaultdict(list)
    for branch, pair in ends.items():
        for node in pair:
            touching[node].append(branch)
    chains = []
    seen = set()
    # Junctions come first; a lone ring has none, and starts from any of its nodes.
    for start in sorted(touching, key=lambda node: (len(touching[node]) == 2, node)):
        for branch in touching[start]:
            chain = []
            node = start
            while branch not in seen:
                seen.add(branch)
                chain.append(branch)
                node = _other(ends[branch], node)
                if len(touching[node]) == 2:
                    branch = _other(touching[node], branch)
            if chain:
                chains.append((chain, start, node))
    return chains


def _other(pair: list[int], one: int) -> int:
    return pair[1] if pair[0] == one else pair[0]


def simplify(graph: Graph) -> Coding:
    """Prune, then merge."""
    net = graph.network
    kept, loops = prune(graph)
    pruned = graph.live & ~kept
    # A pruned branch is always closed, so its two ends count as one node.
    node = components(graph.node_count, graph.ends[pruned])
    chains = merge({k: node[graph.ends[k]].tolist() for k in np.flatnonzero(kept).tolist()})
    name = _node_names(graph, node, kept[: len(net.branches)])
    groups = tuple(
        Group(tuple(net.branch_labels[k] for k in chain), (name[start], name[end]))
        for chain, start, end in chains
    )
    member = np.zeros((len(loops), len(net.branches)), dtype=bool)
    for row, loop in zip(member, loops, strict=True):
        row[loop] = True
    by_group = np.ascontiguousarray(member[:, [chain[0] for chain, _, _ in chains]])
    pruned_labels = net.labels_of(np.flatnonzero(pruned[: len(net.branches)]).tolist())
    return Coding(net, groups, pruned_labels, by_group)


def _node_names(graph: Graph, node: Ints, kept: Bools) -> dict[int, Label]:
    """Call each node after its bus with the most kept branches."""
    net = graph.network
    degree = np.bincount(net.ends[kept].ravel(), minlength=len(net.buses))
    buses = np.argsort(-degree, kind="stable")[: np.count_nonzero(degree)][::-1]
    return {int(node[graph.node[bus]]): net.bus_labels[bus] for bus in buses}
