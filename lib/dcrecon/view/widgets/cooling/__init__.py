"""Step through rounds of simulated annealing, one temperature at a time."""

from collections.abc import Iterable

import numpy as np

from dcrecon.errors import InputError
from dcrecon.grid.network import Label, Network
from dcrecon.search.local.anneal import anneal
from dcrecon.search.methods import Seed, make_rng
from dcrecon.search.problem import Problem
from dcrecon.view.widgets.base import Widget, feeder_data


def cooling(
    network: Network,
    faults: Iterable[Label] = (),
    rng: Seed = 0,
    *,
    rounds: int = 6,
    visits: int = 10,
) -> Widget:
    """Replay the records of ``anneal``, which takes the same arguments.

    Examples
    --------
    >>> import dcrecon as dr
    >>> cooling(dr.load_case("ieee33"), rounds=2)
    <Widget: Cooling a feeder>
    """
    problem, records = Problem(network, faults), []
    if not problem.graph.loop_count:
        raise InputError("there is no loop, so there is nothing to anneal")
    for step in anneal(problem, make_rng(rng), rounds=rounds, visits=visits, progress=False):
        rows = np.vstack([step.open_by_stage, step.open_indices])
        found = problem.evaluator(rows, problem.limits)
        records.append(
            {
                "temperatureKw": step.temperature_kw,
                "open": [network.branch_indices(problem.open_branches(row)) for row in rows],
                "lossKw": found.loss_kw,
                "withinLimits": found.violation == 0,
            }
        )
    data = {
        "net": feeder_data(network),
        "faults": network.branch_indices(problem.faults),
        "rounds": records,
        "bestKw": problem.best_loss_kw,
    }
    return Widget("cooling", "Cooling a feeder", {"annealing": data})
