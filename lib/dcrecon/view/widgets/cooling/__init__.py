"""Simulated annealing: the chances in one loop, and whole rounds, one temperature at a time."""

from collections.abc import Iterable, Mapping

import numpy as np

from dcrecon.errors import InputError
from dcrecon.grid.network import Label, Network
from dcrecon.search.local.anneal import anneal
from dcrecon.search.methods import Seed, make_rng
from dcrecon.search.problem import Problem
from dcrecon.view.widgets.base import Widget, feeder_data


def exchange_odds(prices_w: Mapping[Label, float]) -> Widget:
    """One loop's roulette wheel, at a temperature to drag. Give each branch's change in loss.

    Examples
    --------
    >>> exchange_odds({"BC": -4800, "AB": -4000, "SA": -2400, "CS": 0})
    <Widget: The chance of each exchange>
    """
    prices = np.array(list(prices_w.values()), dtype=float)
    if not np.isfinite(prices).all() or len(set(prices)) < 2:
        raise InputError("the changes in loss must be finite, and at least two of them must differ")
    data = {"names": list(map(str, prices_w)), "pricesW": prices}
    return Widget("cooling-odds", "The chance of each exchange", {"loop": data})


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
    <Widget: Simulated annealing>
    """
    problem, records = Problem(network, faults), []
    if not problem.graph.loop_count:
        raise InputError("there is no loop, so there is nothing to anneal")
    for step in anneal(problem, make_rng(rng), rounds=rounds, visits=visits, progress=False):
        rows = np.vstack([step.open_by_stage, step.open_indices])
        scored = problem.evaluator(rows, problem.limits)
        records.append(
            [
                {
                    "temperatureKw": temperature_kw,
                    "open": network.branch_indices(problem.open_branches(row)),
                    "lossKw": loss_kw,
                    "withinLimits": violation == 0,
                }
                for temperature_kw, row, loss_kw, violation in zip(
                    [*step.temperature_kw, 0], rows, scored.loss_kw, scored.violation, strict=True
                )
            ]
        )
    before = problem.outage.flow(network, network.normally_open)
    data = {
        "net": feeder_data(network),
        "faults": network.branch_indices(problem.faults),
        "found": {
            "open": network.branch_indices({*network.normally_open, *problem.outage.open_branches}),
            "lossKw": before and before.loss_kw,
        },
        "rounds": records,
        "bestKw": problem.best_loss_kw,
    }
    return Widget("cooling", "Simulated annealing", {"annealing": data})
