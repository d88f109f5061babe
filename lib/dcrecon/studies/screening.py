"""Contingency analysis: plan the recovery from every fault before any of them happens."""

import math
from collections.abc import Iterable
from itertools import combinations
from numbers import Integral
from typing import Any

import pandas as pd
from tqdm import tqdm

from dcrecon.arguments import require_count, require_flags
from dcrecon.errors import InputError
from dcrecon.grid.limits import MAX_VOLTAGE_PU, MIN_VOLTAGE_PU
from dcrecon.grid.network import Label, Network, require_network
from dcrecon.search.methods import Method, Seed, solve
from dcrecon.search.problem import Problem
from dcrecon.search.result import Result
from dcrecon.search.shedding.shed import ShedResult, shed_load
from dcrecon.studies.pareto import operated

MOST_CASES = 10_000  # of three or more faults at once, unless the cases are listed
COLUMNS = (
    *("faults", "outcome", "dark_kw", "shed_kw", "loss_kw", "min_voltage_pu"),
    *("operations", "proven", "open_branches", "shed_buses"),
    *("to_open", "to_close", "worse_than_found"),
)


def screen_faults(
    network: Network,
    faults: int | Iterable[Iterable[Label]] = 1,
    method: str | Method | None = None,
    rng: Seed = 0,
    *,
    min_voltage_pu: float = MIN_VOLTAGE_PU,
    max_voltage_pu: float = MAX_VOLTAGE_PU,
    shed: bool = False,
    progress: bool = False,
    **options: Any,
) -> pd.DataFrame:
    """The best recovery from each fault, as a table with one row per case.

    Parameters
    ----------
    network : Network
    faults : int or list of lists of labels
        1 for every single fault (N−1), 2 for every double fault, or the cases themselves.
    method : str or function, optional
        Default: ``"auto"``, which moves no switch unless that gives a better answer.
    rng, min_voltage_pu, max_voltage_pu, shed, **options
        As in ``reconfigure``.
    progress : bool
        Show a progress bar.

    Returns
    -------
    DataFrame
        ``outcome`` is the worst that applies of "restored", "shed", "dark" (some load has no
        path) and "infeasible". ``proven`` means that every alternative was ruled out.

    Examples
    --------
    >>> import dcrecon as dr
    >>> screen_faults(dr.load_case("ieee33"), [[1], [2], [7]]).outcome.tolist()
    ['dark', 'infeasible', 'restored']
    """
    require_network(network)
    cases = [network.labels_of(network.branch_indices(case)) for case in _cases(network, faults)]
    require_flags(shed=shed)
    rows = []
    for case in tqdm(cases, disable=not progress, unit="fault"):
        problem = Problem(
            network, case, min_voltage_pu=min_voltage_pu, max_voltage_pu=max_voltage_pu
        )
        result = solve(problem, method or "auto", rng, **options)
        if shed:
            result = shed_load(problem, result)
        shed_kw = result.shed_kw if isinstance(result, ShedResult) else 0.0
        rows.append((
            case, _outcome(result, problem), problem.unserved_kw, shed_kw,
            result.loss_kw, result.min_voltage_pu, len(operated(network, result)), result.proven,
            result.open_branches, result.shed_buses,
            result.to_open, result.to_close, result.worse_than_found,
        ))  # fmt: skip
    return pd.DataFrame(rows, columns=list(COLUMNS))


def _outcome(result: Result, problem: Problem) -> str:
    if not result.feasible:
        return "infeasible"
    if problem.unserved_kw:
        return "dark"
    return "shed" if result.shed_buses else "restored"


def _cases(network: Network, faults: Any) -> Iterable[Iterable[Label]]:
    if isinstance(faults, Integral):
        number = int(faults)
        require_count("the number of faults", number, 1)
        count = math.comb(len(network.branches), number)
        if not count or (number > 2 and count > MOST_CASES):
            raise InputError(
                f"{number} faults at once make {count:,} cases; for a fault on branch {number}, "
                f"write [[{number}]], or else list the cases"
            )
        return combinations(network.branch_labels, number)
    if isinstance(faults, str) or not isinstance(faults, Iterable):
        raise InputError(f"faults must be a number or a list of lists of branches, not {faults!r}")
    return faults
