"""``reconfigure``: run any search method on a network and its faults."""

import inspect
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields
from typing import Any

import numpy as np

from dcrecon.arguments import require_flags
from dcrecon.errors import InputError, LargeFeederWarning, unknown
from dcrecon.grid.limits import MAX_VOLTAGE_PU, MIN_VOLTAGE_PU
from dcrecon.grid.network import Label, Network
from dcrecon.search.exact.exhaustive import MOST_ENUMERATED, exhaustive, is_small
from dcrecon.search.exact.misocp import misocp
from dcrecon.search.local.anneal import anneal
from dcrecon.search.local.exchange import exchange
from dcrecon.search.objective import Objective
from dcrecon.search.problem import Problem, as_problem
from dcrecon.search.result import Result, confirm
from dcrecon.search.rivals.bas import bas
from dcrecon.search.rivals.cuckoo import cuckoo
from dcrecon.search.rivals.ga import ga
from dcrecon.search.rivals.pso import pso
from dcrecon.search.rivals.random import random
from dcrecon.search.shedding.shed import shed_load
from dcrecon.search.swarm.hpso import hpso
from dcrecon.search.swarm.ibpso import ibpso
from dcrecon.search.swarm.idpso import idpso
from dcrecon.search.swarm.state import Settings

#: ``method(problem, rng, **options)`` scores candidates through the problem, which remembers the
#: best. It may be a generator of step records.
Method = Callable[..., Any]
Seed = int | np.random.SeedSequence | np.random.Generator | None

MOST_FOR_A_SWARM = 1_000_000  # radial configurations; beyond, the default method warns
SWARM_OPTIONS = {"scouts", *(field.name for field in fields(Settings))}
MISNAMED = {"seed": "rng", "random_state": "rng", "fault": "faults"}


def surest_method(problem: Problem, options: Iterable[str] = ()) -> str:
    """The method that ``auto`` runs. A swarm's option selects HPSO."""
    if SWARM_OPTIONS.intersection(options):
        return "hpso"
    if is_small(problem, MOST_ENUMERATED // problem.scenario_count):
        return "exhaustive"
    return "exchange" if problem.has_own_objective else "anneal"


def auto(problem: Problem, rng: np.random.Generator, **options: Any) -> Iterator[Any]:
    """Run the most reliable method, and keep the state as found unless the answer is better."""
    method = METHODS[surest_method(problem, options)]
    check_options(method, options)
    yield from method(problem, rng, **options)
    cost = problem.costs(problem.as_found[None])[0]
    if cost < problem.best_cost:
        problem.score_indices(problem.as_found[None])
    elif cost == problem.best_cost < np.inf:  # a tie is not worth any switching
        problem.best_indices = problem.as_found


METHODS: dict[str, Method] = {
    "hpso": hpso,
    "ibpso": ibpso,
    "idpso": idpso,
    "pso": pso,
    "ga": ga,
    "cuckoo": cuckoo,
    "bas": bas,
    "random": random,
    "exchange": exchange,
    "anneal": anneal,
    "exhaustive": exhaustive,
    "misocp": misocp,
    "auto": auto,
}


def reconfigure(
    network: Network,
    faults: Iterable[Label] | None = (),
    method: str | Method | None = None,
    rng: Seed = None,
    *,
    min_voltage_pu: float = MIN_VOLTAGE_PU,
    max_voltage_pu: float = MAX_VOLTAGE_PU,
    shed: bool = False,
    objective: Objective | None = None,
    **options: Any,
) -> Result:
    """Reconfigure a network after some faults: radial, within limits, with least loss.

    Parameters
    ----------
    network : Network
    faults : list of branch labels
    method : str or function, optional
        ``"auto"`` tries every configuration where that is quick, and anneals elsewhere. Otherwise
        another name in ``METHODS``, or your own ``function(problem, rng)``. Default: ``"hpso"``,
        with a warning on a large feeder.
    rng : int or numpy Generator, optional
        The same seed gives the same result.
    min_voltage_pu, max_voltage_pu : float
    shed : bool
        If the method finds nothing within limits, shed whole loads: the least priority-weighted
        load first, then the least loss. They are listed in ``shed_buses`` and counted in
        ``unserved_kw``; ``proven`` tells whether less is known to be impossible.
    objective : function, optional
        What to minimise in place of the loss. It takes :class:`.Candidates`, and returns one
        number for each. On a large feeder ``"auto"`` then uses branch exchange. ``"anneal"``,
        ``"misocp"`` and ``shed`` cannot be used with it.
    **options
        Passed to the method, as in ``swarm_size=40``.

    Examples
    --------
    >>> import dcrecon as dr
    >>> dr.reconfigure(dr.load_case("ieee33"), faults=[7], method="exhaustive").open_branches
    (7, 9, 14, 32, 37)
    >>> def loss_and_switching(candidates):
    ...     return candidates.loss_kw + 2 * candidates.switch_operations
    >>> result = dr.reconfigure(dr.load_case("ieee33"), [7], "auto", objective=loss_and_switching)
    >>> round(result.objective, 1), round(result.loss_kw, 1)
    (97.1, 91.1)
    """
    if isinstance(faults, str) and faults in METHODS:
        raise InputError(f"the faults come second: write reconfigure(net, [...], {faults!r})")
    require_flags(shed=shed)
    limits = {"min_voltage_pu": min_voltage_pu, "max_voltage_pu": max_voltage_pu}
    problem = Problem(network, faults, objective=objective, **limits)
    result = solve(problem, or_default(method, problem), rng, **options)
    return shed_load(problem, result) if shed else result


def or_default(method: str | Method | None, problem: Problem) -> str | Method:
    """HPSO if no method is named, with a warning if the feeder is too large for it."""
    if method is None and not is_small(problem, MOST_FOR_A_SWARM):
        advice = (
            "this feeder has over a million radial configurations, too many for the default "
            "method, HPSO: write method='auto' (or method='hpso', to use it anyway)"
        )
        warnings.warn(advice, LargeFeederWarning, stacklevel=3)
    return "hpso" if method is None else method


def solve(
    problem: Problem | Network, method: str | Method | None = None, rng: Seed = None, **options: Any
) -> Result:
    """Run a method to its end and confirm the best candidate that the problem has evaluated."""
    problem = as_problem(problem)
    method = or_default(method, problem)
    search(problem, method, rng, **options)
    name = surest_method(problem, options) if find_method(method) is auto else method_name(method)
    return confirm(problem, name, problem.best_open_branches)


def search(problem: Problem, method: str | Method, rng: Seed = None, **options: Any) -> Any:
    """Run a method to its end. Returns its last step record, if it makes any."""
    function = find_method(method)
    runs = METHODS[surest_method(problem, options)] if function is auto else function
    check_options(runs, options)
    generator = make_rng(rng)
    if not problem.graph.loop_count:  # nothing to choose: close all that can be closed
        problem.score([[]])
        return None
    steps = function(problem, generator, **options)
    last = None
    if isinstance(steps, Iterator):
        for step in steps:
            last = step
    return last


def find_method(method: str | Method) -> Method:
    if callable(method):
        return method
    if not isinstance(method, str) or method not in METHODS:
        raise unknown("method", method, METHODS)
    return METHODS[method]


def method_name(method: str | Method) -> str:
    return method if isinstance(method, str) else getattr(method, "__name__", "custom")


def make_rng(seed: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"the seed must be a whole number, zero or more, not {seed!r}") from None


def check_options(function: Method, options: dict[str, Any]) -> None:
    """Name a misspelt option. ``**settings`` stands for the fields of Settings."""
    if not options:
        return
    valid = []
    for parameter in list(inspect.signature(function).parameters.values())[2:]:
        if parameter.kind is not parameter.VAR_KEYWORD:
            valid.append(parameter.name)
        elif parameter.name == "settings":
            valid += [field.name for field in fields(Settings)]
        else:
            return
    for name in options:
        if name in MISNAMED and name not in valid:
            raise InputError(f"unknown option {name!r}: write {MISNAMED[name]}={options[name]!r}")
        if name not in valid:
            raise unknown("option", name, valid or ["none: this method takes no option"])
