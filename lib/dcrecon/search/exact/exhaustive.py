"""Exhaustive search: count the radial configurations and, if there are few enough, try them all."""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np
from scipy.sparse.linalg import splu

from dcrecon.arguments import require_count
from dcrecon.errors import TooManyConfigurationsError
from dcrecon.grid.network import Ints, Network
from dcrecon.grid.newton import conductance_matrix
from dcrecon.grid.simplify import Coding
from dcrecon.search.problem import Batch, Problem, as_problem

EXACT_BELOW = 10**12
MOST_ENUMERATED = 500_000  # about a second's work


def count_configurations(problem: Problem | Network) -> int:
    """The number of radial configurations, by Kirchhoff's matrix-tree theorem.

    Exact below 10¹²; beyond that, only the leading digits are.

    Examples
    --------
    >>> import dcrecon as dr
    >>> count_configurations(Problem(dr.load_case("ieee33")))
    50751
    """
    coding = as_problem(problem).coding
    if not coding.groups:
        return 1
    row = {junction: index for index, junction in enumerate(coding.junctions)}
    ends = np.array([[row[end] for end in group.junctions] for group in coding.groups])
    # With a group of L branches as a resistor of L ohms, the count is det(G) times every L.
    laplacian = conductance_matrix(len(row), ends, 1.0 * coding.lengths)[1:, 1:]
    pivots = splu(laplacian.tocsc()).U.diagonal() if len(row) > 1 else []
    count = Decimal(1)  # a float would overflow on a large feeder
    for factor in (*pivots, *coding.lengths):
        count *= Decimal(abs(float(factor)))
    return round(count)


def is_small(problem: Problem, limit: int = MOST_ENUMERATED) -> bool:
    """Are there few enough radial configurations to try them all?"""
    return count_configurations(problem) <= limit


def all_open_sets(coding: Coding) -> Iterator[Ints]:
    """Every radial configuration as a row of branch indices, in one block per group tree."""
    for tree in coding.group_trees():
        groups = np.array(tree, dtype=np.int64)
        lengths = coding.lengths[groups]
        digits = 1 + np.indices(tuple(lengths)).reshape(len(tree), lengths.prod()).T
        yield coding.branch_table[groups, digits]


def every_open_set(problem: Problem, limit: int = MOST_ENUMERATED) -> Ints | None:
    """All those rows in one array, or None if there would be more than ``limit``."""
    return np.vstack(list(all_open_sets(problem.coding))) if is_small(problem, limit) else None


def exhaustive(
    problem: Problem, rng: np.random.Generator | None = None, *, limit: int = 2_000_000
) -> Iterator[Batch]:
    """Evaluate every radial configuration, or refuse at once if there are more than ``limit``."""
    require_count("limit", limit, 1)
    if (count := count_configurations(problem)) > limit:
        shown = f"{count:,}" if count < EXACT_BELOW else f"about {Decimal(count):.2e}"
        raise TooManyConfigurationsError(
            f"exhaustive search refused: there are {shown} radial configurations and the limit "
            f"is {limit:,}; choose another method"
        )
    return _score_all(problem)


def _score_all(problem: Problem) -> Iterator[Batch]:
    for rows in all_open_sets(problem.coding):
        yield Batch(rows, problem.score_indices(rows))
    problem.lower_bound_kw = problem.best_loss_kw  # only a search that ran to its end proves this
