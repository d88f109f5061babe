"""Fault screening: plan the recovery from every fault before any of them happens."""

from collections.abc import Iterable
from itertools import combinations
from typing import Any

import pandas as pd
from tqdm import tqdm

from dcrecon.arguments import require_count
from dcrecon.errors import InputError
from dcrecon.grid.network import Label, Network
from dcrecon.search.exact.exhaustive import count_configurations
from dcrecon.search.methods import Method, Seed, solve
from dcrecon.search.problem import Problem
from dcrecon.search.shedding.shed import ShedResult, shed_load
from dcrecon.studies.pareto import operated

MOST_ENUMERATED = 200_000
COLUMNS = (
    *("faults", "outcome", "dark_kw", "shed_kw", "loss_kw", "min_voltage_pu"),
    *("operations", "proven", "open_branches", "shed_buses"),
)


def screen_faults(
    network: Network,
    faults: int | Iterable[Iterable[Label]] = 1,
    method: str | Method | None = None,
    rng: Seed = 0,
    *,
    min_voltage_pu: float = 0.90,
    max_voltage_pu: float = 1.10,
    shed: bool = False,
    progress: bool = False,
    **options: Any,
) -> pd.DataFrame:
    """The best recovery from each fault, as a table with one row per case.

    Parameters
    ----------
    network : Network
    faults : int or list of lists of labels
        1 for every single fault, 2 for every double fault, or the cases themselves.
    method : str or function, optional
        Default: ``exhaustive`` up to 200,000 configurations, and ``anneal`` beyond.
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
    if isinstance(faults, int):
        require_count("the number of faults", faults, 1)
        faults = combinations(network.branch_labels, faults)
    elif isinstance(faults, str) or not isinstance(faults, Iterable):
        raise InputError(f"faults must be a number or a list of lists of branches, not {faults!r}")
    cases = [network.labels_of(network.branch_indices(case)) for case in faults]
    limits, rows = {"min_voltage_pu": min_voltage_pu, "max_voltage_pu": max_voltage_pu}, []
    for case in tqdm(cases, disable=not progress, unit="fault"):
        problem = Problem(network, case, **limits)
        small = count_configurations(problem) <= MOST_ENUMERATED
        chosen = method or ("exhaustive" if small else "anneal")
        result = solve(problem, chosen, rng, **options)
        result = shed_load(problem, result) if shed else result
        shed_kw = result.shed_kw if isinstance(result, ShedResult) else 0.0
        outcome = "dark" if problem.unserved_kw else "shed" if shed_kw else "restored"
        rows.append((
            case, outcome if result.feasible else "infeasible", problem.unserved_kw, shed_kw,
            result.loss_kw, result.min_voltage_pu, len(operated(network, result)), result.proven,
            result.open_branches, result.shed_buses,
        ))  # fmt: skip
    return pd.DataFrame(rows, columns=list(COLUMNS))
