"""One run of one method, audited from the candidates that the problem evaluated."""

import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dcrecon.errors import InputError
from dcrecon.grid.network import Bools, Floats, Ints
from dcrecon.search.methods import Method, make_rng, method_name
from dcrecon.search.problem import Problem

SAME_KW = 1e-3  # losses closer than a watt count as equal
SAME_SHARE = 1e-6  # another objective may have any unit, so its tolerance is relative

# On Windows a thread's clock ticks every 15.6 ms, which is longer than a whole run.
clock_s = time.perf_counter if sys.platform == "win32" else time.thread_time


@dataclass(frozen=True, eq=False)
class Run:
    """Every candidate of a run, in order."""

    open_sets: Ints
    costs: Floats
    non_radial: Bools
    repeated: Bools  #: radial, but scored before
    cpu_s: float
    uncounted_work: bool = False  #: the method also searched a model of its own


def highest_success(target: float, own_objective: bool) -> float:
    """The highest fitness that counts as reaching a target."""
    return target + (SAME_SHARE * abs(target) if own_objective else SAME_KW)


def audited_run(
    problem: Problem,
    method: Method,
    seed: int,
    budget: int | None = None,
    stop_at_kw: float | None = None,
) -> Run:
    """Run a method on a fresh copy of the problem. The options are those of ``run_trials``."""
    problem, started = problem.fresh(), clock_s()
    steps = method(problem, make_rng(seed)) if problem.graph.loop_count else problem.score([[]])
    enough = -np.inf
    if stop_at_kw is not None:
        enough = highest_success(stop_at_kw, problem.has_own_objective)
    if isinstance(steps, Iterator):
        for _ in steps:
            if budget is not None and problem.evaluations >= budget:
                break
            if problem.best_cost <= enough:
                break
    cpu_s = clock_s() - started
    if not problem.evaluations:
        raise InputError(
            f"{method_name(method)} evaluated no candidate: it must call problem.score"
        )
    costs = np.concatenate([batch.costs for batch in problem.history])[:budget]
    open_sets, non_radial = _open_sets(problem)[:budget], np.isinf(costs)
    repeated = pd.Index([row.tobytes() for row in open_sets]).duplicated() & ~non_radial
    return Run(open_sets, costs, non_radial, repeated, cpu_s, problem.uncounted_work)


def _open_sets(problem: Problem) -> Ints:
    """Every candidate scored, as sorted rows that are equal if the configurations are."""
    width = max(batch.open_sets.shape[1] for batch in problem.history)
    rows, start = np.full((problem.evaluations, width), -1), 0
    for batch in problem.history:
        count, used = batch.open_sets.shape
        rows[start : start + count, :used], start = batch.open_sets, start + count
    rows[~np.isin(rows, np.flatnonzero(problem.graph.live))] = -1  # a fault, listed or not, is open
    rows.sort(axis=1)
    rows[:, 1:][rows[:, 1:] == rows[:, :-1]] = -1  # a branch listed twice is open once
    return np.sort(rows, axis=1)
