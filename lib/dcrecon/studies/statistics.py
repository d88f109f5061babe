"""What a table of trials does and does not show: rates, intervals, tests and typical curves."""

import numpy as np
import pandas as pd
from scipy import stats

from dcrecon.errors import InputError, unknown
from dcrecon.grid.network import Floats
from dcrecon.studies.audit import SAME_KW


def evaluations_to_reach(
    trials: pd.DataFrame, target_kw: float, free_waste: bool = False
) -> pd.Series:
    """How many evaluations each run took to reach a loss within limits; ``inf`` if it never did.

    With ``free_waste``, candidates that were not radial or were repeats are not counted.
    """
    counts = []
    for run in trials.itertuples():
        reached = run.curve[run.useful if free_waste else slice(None)] <= target_kw + SAME_KW
        confirmed = run.feasible and run.loss_kw <= target_kw + SAME_KW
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


def summarise(trials: pd.DataFrame, target_kw: float) -> pd.DataFrame:
    """A row per method. A run succeeds if it is feasible and its loss is at most ``target_kw``.

    ``low`` and ``high`` bound the success ``rate`` with 95 % confidence. ``median_to_target`` is
    in evaluations, and ``non_radial`` and ``repeated`` are shares of all the evaluations.
    """
    rows = {}
    for name, runs in trials.groupby("method", sort=False):
        needed = evaluations_to_reach(runs, target_kw)
        successes = int(np.isfinite(needed).sum())
        low, high = success_interval(successes, len(runs))
        rows[name] = {
            "runs": len(runs),
            "successes": successes,
            "rate": successes / len(runs),
            "low": low,
            "high": high,
            "feasible": int(runs.feasible.sum()),
            "mean_loss_kw": runs.loss_kw.mean(),
            "median_to_target": needed.median(),
            "evaluations": runs.evaluations.mean(),
            "non_radial": runs.non_radial.sum() / runs.evaluations.sum(),
            "repeated": runs.repeated.sum() / runs.evaluations.sum(),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def compare(trials: pd.DataFrame, target_kw: float, baseline: str) -> pd.DataFrame:
    """Test every other method against the baseline, two-sided.

    ``p_success`` is from Fisher's exact test on the successes. ``p_speed`` is from the Mann-Whitney
    test on the evaluations to the target, where failures tie for last place; ``sooner`` is the
    chance that the method gets there before the baseline, with ties shared. Each column of p-values
    is corrected by Bonferroni's rule for the number of methods tested.
    """
    needed = dict(list(evaluations_to_reach(trials, target_kw).groupby(trials.method, sort=False)))
    if baseline not in needed:
        raise unknown("baseline", baseline, needed)
    base, rows = needed.pop(baseline), {}
    for name, other in needed.items():
        table = [[np.isfinite(n).sum(), np.isinf(n).sum()] for n in (base, other)]
        ranks = stats.mannwhitneyu(base, other)
        all_tie = len({*base, *other}) == 1
        rows[name] = {
            "p_success": min(1.0, len(needed) * stats.fisher_exact(table).pvalue),
            "sooner": ranks.statistic / (len(base) * len(other)),
            "p_speed": 1.0 if all_tie else min(1.0, len(needed) * ranks.pvalue),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def curves(trials: pd.DataFrame, length: int | None = None) -> Floats:
    """The runs' curves as the rows of one array. A run that ended early keeps its last value."""
    steps = np.arange(length or trials.evaluations.max())
    return np.array([curve.take(steps, mode="clip") for curve in trials.curve])


def quartile_curves(trials: pd.DataFrame, length: int | None = None) -> Floats:
    """Three rows: the lower quartile, median and upper quartile of fitness at each evaluation."""
    return np.quantile(curves(trials, length), [0.25, 0.5, 0.75], axis=0, method="inverted_cdf")
