"""What a table of trials does and does not show: rates, intervals, tests and typical curves."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from dcrecon.errors import InputError, unknown
from dcrecon.grid.network import Floats, sort_labels
from dcrecon.search.problem import OUTSIDE_LIMITS
from dcrecon.studies.audit import highest_success

Target = float | Mapping[Any, float]  #: the optimum, or one for each set of faults


def final_values(trials: pd.DataFrame) -> pd.Series:
    """The objective of each run's answer; ``inf`` if that is infeasible."""
    trials = _completed(trials)
    # Rounding makes the losses of equal configurations tie.
    values = np.where(trials.own_objective, trials.objective, trials.loss_kw.round(7))
    return pd.Series(np.where(trials.feasible, values, np.inf), trials.index)


def evaluations_to_reach(
    trials: pd.DataFrame, target_kw: Target, free_waste: bool = False
) -> pd.Series:
    """How many evaluations each run took to reach a target within limits; ``inf`` if it never did.

    With ``free_waste``, candidates that were not radial or were repeats are not counted.
    """
    trials = _completed(trials)
    return _evaluations_to_reach(trials, _targets(trials, target_kw), free_waste)


def _evaluations_to_reach(
    trials: pd.DataFrame, targets: list[float], free_waste: bool = False
) -> pd.Series:
    counts = []
    for run, final, target in zip(trials.itertuples(), final_values(trials), targets, strict=True):
        enough = highest_success(target, run.own_objective)
        reached = run.curve[run.useful if free_waste else slice(None)] <= enough
        confirmed = run.feasible and final <= enough
        counts.append(1.0 + reached.argmax() if confirmed and reached.any() else np.inf)
    return pd.Series(counts, trials.index)


def success_interval(successes: int, runs: int) -> tuple[float, float]:
    """Wilson's 95 % confidence interval for a success rate.

    >>> np.round(success_interval(49, 50), 3).tolist()
    [0.895, 0.996]
    """
    if not 0 <= successes <= runs or runs < 1:
        raise InputError(f"there cannot be {successes} successes in {runs} runs")
    low, high = stats.binomtest(int(successes), int(runs)).proportion_ci(method="wilson")
    return float(low), float(high)


def summarise(trials: pd.DataFrame, target_kw: Target | None = None) -> pd.DataFrame:
    """A row per method: how good its answers were, and how much work they took.

    Parameters
    ----------
    trials : DataFrame
        From ``run_trials``. Join the trials of several faults with ``pd.concat``.
    target_kw : float or dict, optional
        The optimum of the loss, or of your own objective. For several faults, a dict by fault, as
        in ``{7: best_7, (7, 9): best_7_and_9}``. A feasible run succeeds if it ends within a
        watt of its target; for your own objective, within one part in a million.

    Returns
    -------
    DataFrame
        ``runs``, and how many were ``feasible``. Over the feasible ones, the ``best``, ``mean``
        and ``worst`` objective, and its sample standard deviation ``std``. Over all of them, the
        means ``mean_loss_kw``, ``evaluations`` and ``cpu_s``, and the shares of the evaluations
        that were ``non_radial`` or ``repeated``.

        With a target: ``successes``, their ``rate``, and its 95 % confidence interval from ``low``
        to ``high``; ``median_to_target``, in evaluations; and ``mean_excess``, by which the
        feasible runs exceed their targets. Over several faults, use these and not ``mean``.
    """
    trials = _completed(trials).reset_index(drop=True)
    trials["final"] = final_values(trials).replace(np.inf, np.nan)
    if target_kw is not None:
        targets = _targets(trials, target_kw)
        trials["needed"] = _evaluations_to_reach(trials, targets)
        trials["excess"] = trials.final - targets
    rows = {}
    for name, runs in trials.groupby("method", sort=False):
        row: dict[str, float] = {"runs": len(runs)}
        if target_kw is not None:
            successes = int(np.isfinite(runs.needed).sum())
            low, high = success_interval(successes, len(runs))
            row |= {"successes": successes, "rate": successes / len(runs), "low": low, "high": high}
        row |= {"feasible": int(runs.feasible.sum()), "mean_loss_kw": runs.loss_kw.mean()}
        if target_kw is not None:
            row["median_to_target"] = runs.needed.median()
        row |= {
            "evaluations": runs.evaluations.mean(),
            "non_radial": runs.non_radial.sum() / runs.evaluations.sum(),
            "repeated": runs.repeated.sum() / runs.evaluations.sum(),
            "best": runs.final.min(),
            "mean": runs.final.mean(),
            "worst": runs.final.max(),
            "std": (runs.final - runs.final.min()).std(),  # exactly 0 if all are equal
            "cpu_s": runs.cpu_s.mean() if "cpu_s" in runs else np.nan,
        }
        if target_kw is not None:
            row["mean_excess"] = runs.excess.mean()
        rows[name] = row
    return pd.DataFrame.from_dict(rows, orient="index")


def compare(
    trials: pd.DataFrame, target_kw: Target | None = None, baseline: str | None = None
) -> pd.DataFrame:
    """Test every other method against the baseline (default: the first method), two-sided.

    ``p_final`` is from the Mann-Whitney test (Wilcoxon's rank-sum test) on the final values, where
    infeasible runs tie for last place. ``lower`` is the chance that the method ends below the
    baseline, with ties shared. Over several faults, each value counts from the lowest found for
    its fault.

    With a target, as in ``summarise``: ``p_success`` is from Fisher's exact test on the successes,
    and ``p_speed`` and ``sooner`` compare the evaluations to the target as above. Each column of
    p-values is corrected by Bonferroni's rule for the number of methods tested.
    """
    trials = _completed(trials).reset_index(drop=True)
    final = final_values(trials)
    lowest = final.groupby(pd.factorize(trials.faults)[0]).transform("min")
    trials["excess"] = final - lowest.replace(np.inf, 0)
    if target_kw is not None:
        trials["needed"] = _evaluations_to_reach(trials, _targets(trials, target_kw))
    others = dict(list(trials.groupby("method", sort=False)))
    baseline = next(iter(others)) if baseline is None else baseline
    if baseline not in others:
        raise unknown("baseline", baseline, others)
    base, rows = others.pop(baseline), {}
    for name, other in others.items():
        row = {}
        if target_kw is not None:
            table = [[np.isfinite(n).sum(), np.isinf(n).sum()] for n in (base.needed, other.needed)]
            row["p_success"] = min(1.0, len(others) * stats.fisher_exact(table).pvalue)
            row["sooner"], row["p_speed"] = _rank_test(base.needed, other.needed, len(others))
        row["lower"], row["p_final"] = _rank_test(base.excess, other.excess, len(others))
        rows[name] = row
    return pd.DataFrame.from_dict(rows, orient="index")


def curves(
    trials: pd.DataFrame, length: int | None = None, *, feasible_only: bool = False
) -> Floats:
    """The runs' curves as the rows of one array. A run that ended early keeps its last value.

    A curve is the fitness, which includes a penalty above 1e9 until the first feasible candidate.
    With ``feasible_only`` it is NaN until then, which a plot leaves blank.
    """
    steps = np.arange(length or trials.evaluations.max())
    fitness = np.array([curve.take(steps, mode="clip") for curve in trials.curve])
    return _without_penalties(fitness) if feasible_only else fitness


def quartile_curves(
    trials: pd.DataFrame, length: int | None = None, *, feasible_only: bool = False
) -> Floats:
    """Three rows: the lower quartile, median and upper quartile of ``curves``."""
    fitness = np.quantile(curves(trials, length), [0.25, 0.5, 0.75], axis=0, method="inverted_cdf")
    return _without_penalties(fitness) if feasible_only else fitness


def _without_penalties(fitness: Floats) -> Floats:
    return np.where(fitness < OUTSIDE_LIMITS, fitness, np.nan)


def _rank_test(base: pd.Series, other: pd.Series, tests: int) -> tuple[float, float]:
    """The chance that ``other`` is lower than ``base``, and the corrected p-value."""
    if len({*base, *other}) == 1:
        return 0.5, 1.0
    ranks = stats.mannwhitneyu(base, other)
    return ranks.statistic / (len(base) * len(other)), min(1.0, tests * ranks.pvalue)


def _completed(trials: pd.DataFrame) -> pd.DataFrame:
    """Trials that an earlier release saved lack these columns."""
    if "own_objective" in trials:
        return trials
    return trials.assign(objective=trials.loss_kw, own_objective=False, faults=[()] * len(trials))


def _targets(trials: pd.DataFrame, target: Any) -> list[float]:
    """The target of each run."""
    if not hasattr(target, "items"):
        if trials.faults.nunique() > 1:
            advice = "these trials have several faults but one target: give a dict, by fault"
            warnings.warn(advice, stacklevel=3)
        return [_number(target)] * len(trials)
    by_faults = {}
    for faults, value in target.items():
        several = isinstance(faults, Iterable) and not isinstance(faults, str)
        by_faults[sort_labels(faults if several else [faults])] = value
    for faults in trials.faults:
        if faults not in by_faults:
            raise InputError(f"there is no target for the faults {faults}: add it to the dict")
    return [_number(by_faults[faults]) for faults in trials.faults]


def _number(target: Any) -> float:
    try:
        if not np.isnan(number := float(target)):
            return number
    except (TypeError, ValueError):
        pass
    raise InputError(f"a target must be one number, such as result.objective, not {target!r:.60}")
