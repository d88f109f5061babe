"""Repeated trials: run several methods many times on one problem, and count all evaluations."""

import sys
import time
import warnings
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from dcrecon.arguments import require_count
from dcrecon.errors import InputError
from dcrecon.grid.network import Network
from dcrecon.search.methods import Method, check_options, find_method, method_name
from dcrecon.search.problem import Problem, as_problem
from dcrecon.search.result import confirm
from dcrecon.studies.audit import audited_run

Methods = Iterable[str | Method] | Mapping[str, str | Method]


def variant(method: str | Method, **options: Any) -> Method:
    """A method with some options fixed, as in ``variant("hpso", omega=0.8)``."""
    function = find_method(method)
    check_options(function, options)
    return partial(function, **options)


def run_trials(
    problem: Problem | Network,
    methods: Methods,
    seeds: int | Iterable[int] = 50,
    *,
    budget: int | None = None,
    stop_at_kw: float | None = None,
    n_jobs: int | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Run every method once per seed, and recheck every answer by Newton-Raphson.

    A run depends on its seed alone, so the number of workers changes nothing but ``cpu_s``, and
    ``reconfigure`` with that seed repeats the run.

    Parameters
    ----------
    problem : Problem, or a Network with no fault
    methods : list, or dict by the name to report
        Names of methods, results of :func:`variant`, or your own ``function(problem, rng)``.
    seeds : int or list of int
        A number n stands for the seeds 0 to n - 1.
    budget : int, optional
        Only this many candidates of a run count, and a generator is stopped once it has used them.
        A method may end sooner: HPSO ends after 1,020, unless ``variant`` raises ``iterations``.
    stop_at_kw : float, optional
        Stop a generator once it has found this loss, or this value of your own objective.
    n_jobs : int, optional
        Workers, as in joblib. ``joblib.parallel_config(backend="dask")`` moves them to a cluster.
    progress : bool
        Show a bar in a notebook or terminal while the runs last.

    Returns
    -------
    DataFrame
        A row per run: ``method``, ``seed``; the answer's ``open_branches``, ``loss_kw``,
        ``min_voltage_pu`` and ``feasible``; ``evaluations``, of which ``non_radial`` and
        ``repeated`` (radial, but evaluated before) were wasted; ``cpu_s`` for the search alone; and
        the arrays ``curve``, the lowest fitness after each evaluation, and ``useful``, which is
        False where that evaluation was wasted. Then the answer's ``objective``, whether that is an
        ``own_objective`` or the loss, and the problem's ``faults``.

    Warns
    -----
    UserWarning
        If a method does work that is not counted in ``evaluations``, as ``anneal`` does.

    Examples
    --------
    >>> import dcrecon as dr
    >>> trials = run_trials(dr.Problem(dr.load_case("ieee33"), [7]), ["hpso", "bas"], seeds=2)
    >>> trials[["method", "seed", "evaluations"]].values.tolist()
    [['hpso', 0, 1020], ['hpso', 1, 1020], ['bas', 0, 3020], ['bas', 1, 3020]]
    """
    problem, functions, seeds = as_problem(problem), by_name(methods), seed_list(seeds)
    if budget is not None:
        require_count("budget", budget, 1)
    _ = problem.coding, problem.loops  # computed once here, not once in every run
    blank = problem.fresh()
    jobs = [(name, seed) for name in functions for seed in seeds]
    runs = Parallel(n_jobs, return_as="generator")(
        delayed(_trial)(blank, functions[name], seed, budget, stop_at_kw) for name, seed in jobs
    )
    recheck = cache(partial(confirm, blank, "trial"))  # many runs end on the same answer
    if progress:
        runs = _with_bar(runs, len(jobs))
    rows, uncounted = [], set()
    for run, (name, seed) in zip(runs, jobs, strict=True):
        result = recheck(run.pop("answer"))
        checked = ("open_branches", "loss_kw", "min_voltage_pu", "feasible")
        if run.pop("uncounted_work"):
            uncounted.add(str(name))
        row = {"method": name, "seed": seed} | {k: getattr(result, k) for k in checked} | run
        row["objective"] = result.objective
        rows.append(row | {"own_objective": problem.has_own_objective, "faults": problem.faults})
    if uncounted:
        advice = (
            f"the evaluations of {', '.join(sorted(uncounted))} cannot be compared with other "
            "methods', and a budget does not limit the work: most of the search uses a model of "
            "the loss, which is not counted. Compare the final values and cpu_s instead"
        )
        warnings.warn(advice, stacklevel=2)
    return pd.DataFrame(rows)


def _trial(problem: Problem, *arguments: Any) -> dict[str, Any]:
    """What a worker sends back."""
    run = audited_run(problem, *arguments)
    best = run.costs.argmin()
    return {
        "answer": None if run.non_radial[best] else problem.open_branches(run.open_sets[best]),
        "evaluations": len(run.costs),
        "non_radial": int(run.non_radial.sum()),
        "repeated": int(run.repeated.sum()),
        "cpu_s": run.cpu_s,
        "curve": np.minimum.accumulate(run.costs),
        "useful": ~(run.non_radial | run.repeated),
        "uncounted_work": run.uncounted_work,
    }


def by_name(methods: Methods) -> dict[str, Method]:
    """Each method's function, by the name to report."""
    if isinstance(methods, str) or callable(methods):
        methods = [methods]
    if not isinstance(methods, Mapping):
        listed = list(methods)
        methods = {method_name(method): method for method in listed}
        if len(methods) < len(listed):
            raise InputError("two methods have the same name; pass a dict of name: method")
    if not methods:
        raise InputError("there is no method to run")
    return {name: find_method(method) for name, method in methods.items()}


def seed_list(seeds: int | Iterable[int]) -> list[int]:
    """The seeds that a count or a list stands for."""
    if not isinstance(seeds, Iterable):
        require_count("seeds", seeds, 1)
        return list(range(seeds))
    listed = list(seeds)
    for seed in listed:
        require_count("a seed", seed, 0)
    if not listed or len(set(listed)) < len(listed):
        raise InputError("give at least one seed, and none twice: a repeated run adds no evidence")
    return listed


def _with_bar(runs: Iterable[Any], total: int) -> Iterator[Any]:
    """A bar that leaves nothing behind, so that a notebook's saved output is always the same."""
    from tqdm import tqdm

    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if not hasattr(shell, "kernel"):
        yield from tqdm(runs, total=total, unit="run", leave=False, disable=None)
        return
    from IPython.display import display

    handle, shown = display({"text/html": "", "text/plain": ""}, raw=True, display_id=True), 0.0
    for done, run in enumerate(runs, start=1):
        if time.monotonic() - shown > 0.2:
            bar = (
                f'<label><progress value="{done}" max="{total}"></progress> {done} of {total} runs'
            )
            handle.update({"text/html": bar + "</label>", "text/plain": ""}, raw=True)
            shown = time.monotonic()
        yield run
    handle.update({"text/html": "", "text/plain": ""}, raw=True)
