"""Radial configurations near a given one, as rows of branch indices."""

import numpy as np

from dcrecon.grid.network import Ints
from dcrecon.grid.sweep import Tree, empty_tree, peel
from dcrecon.search.problem import Problem


def nearest_to_normal(problem: Problem) -> Ints:
    """A radial configuration that operates as few switches as possible."""
    return problem.network.branch_indices([loop[-1] for loop in problem.loops])


def tree_of(problem: Problem, opened: Ints) -> Tree:
    """The tree that these open branches leave."""
    tree = empty_tree(problem.evaluator.circuit)
    peel(problem.evaluator.circuit, opened, tree)
    return tree


def exchanges(problem: Problem, opened: Ints, place: int) -> Ints:
    """Close ``opened[place]``; each row then opens another switch of the loop that this makes."""
    tree = tree_of(problem, opened)
    row = np.zeros(len(tree.node), dtype=np.int64)
    row[tree.node[:-1]] = np.arange(len(row) - 1)
    loop: set[int] = set()
    for node in problem.graph.ends[opened[place]]:
        while node:  # what the two paths to the source share cancels out
            loop ^= {int(tree.branch[row[node]])}
            node = tree.parent[row[node]]
    others = [k for k in sorted(loop) if problem.network.branches[k].switchable]
    rows = np.tile(opened, (len(others), 1))
    rows[:, place] = others
    return rows
