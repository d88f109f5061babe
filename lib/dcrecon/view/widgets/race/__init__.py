"""The race: several methods get the same budget on one problem, evaluation by evaluation."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from dcrecon.arguments import require_count
from dcrecon.search.exact.exhaustive import is_small
from dcrecon.search.methods import Method, search
from dcrecon.search.problem import OUTSIDE_LIMITS, Problem, as_problem
from dcrecon.studies.audit import Run, audited_run, highest_success
from dcrecon.studies.trials import Methods, by_name, seed_list
from dcrecon.view.widgets.base import Widget, feeder_data, warn_unless_loss

FRAMES = 51


def race(
    problems: Problem | Mapping[str, Problem],
    methods: Methods = ("hpso", "pso", "cuckoo", "ga", "bas", "random", "exchange"),
    seeds: int | Iterable[int] = 6,
    budget: int = 1020,
) -> Widget:
    """Replay real runs side by side. ``methods`` and ``seeds`` are as in ``run_trials``.

    The target is the optimum if there are few enough configurations to try them all, and
    otherwise the best loss of any run shown.

    Examples
    --------
    >>> import dcrecon as dr
    >>> race(dr.Problem(dr.load_case("ieee33"), [7]), ["hpso", "random"], seeds=1)
    <Widget: The race>
    """
    require_count("budget", budget, 1)
    named = problems if isinstance(problems, Mapping) else {"": problems}
    functions, listed = by_name(methods), seed_list(seeds)
    scenes = {name: _scene(as_problem(p), functions, listed, budget) for name, p in named.items()}
    return Widget("race", "The race", scenes)


def _scene(
    problem: Problem, functions: dict[str, Method], seeds: list[int], budget: int
) -> dict[str, Any]:
    warn_unless_loss(problem)
    net = problem.network
    proven = is_small(problem)
    runs = [[audited_run(problem, f, seed, budget) for f in functions.values()] for seed in seeds]
    target_kw = min(run.costs.min() for heat in runs for run in heat)
    if proven:
        search(everything := problem.fresh(), "exhaustive")
        target_kw = everything.best_cost
    frames = np.unique(np.ceil(np.arange(1, FRAMES + 1) * budget / FRAMES).astype(int))
    return {
        "net": feeder_data(net),
        "faults": net.branch_indices(problem.faults),
        "asFound": net.branch_indices(problem.open_branches(problem.as_found)),
        "names": [str(name) for name in functions],
        "seeds": [str(seed) for seed in seeds],
        "frames": frames,
        "targetKw": target_kw if target_kw < OUTSIDE_LIMITS else None,
        "proven": proven,
        "heats": [[_lane(problem, run, frames, target_kw) for run in heat] for heat in runs],
    }


def _lane(problem: Problem, run: Run, frames: np.ndarray, target_kw: float) -> dict[str, Any]:
    """Each new best, and how many candidates of each kind there had been by each frame."""
    lowest = np.minimum.accumulate(run.costs)
    records = np.flatnonzero(lowest < np.append(np.inf, lowest[:-1]))
    enough = highest_success(target_kw, problem.has_own_objective)
    arrived = np.flatnonzero(lowest <= min(enough, OUTSIDE_LIMITS - 1))
    ends = np.minimum(frames, len(lowest)) - 1
    return {
        "bests": [
            {
                "at": at + 1,
                "lossKw": lowest[at] if lowest[at] < OUTSIDE_LIMITS else None,
                "open": problem.network.branch_indices(problem.open_branches(run.open_sets[at])),
            }
            for at in records
        ],
        "arrived": arrived[0] + 1 if len(arrived) else None,
        "fresh": np.cumsum(~(run.repeated | run.non_radial))[ends],
        "repeated": np.cumsum(run.repeated)[ends],
        "nonRadial": np.cumsum(run.non_radial)[ends],
    }
