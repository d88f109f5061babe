"""The table of a study: runs whose answers are scripted, so that each figure is known by hand."""

import statistics as by_hand
import warnings
from math import comb

import numpy as np
import pandas as pd
import pytest

import dcrecon as dr
from dcrecon.studies import statistics
from dcrecon.studies.trials import run_trials

NET = dr.load_case("ieee33")
PROBLEM = dr.Problem(NET, [7])
BEST, WORSE, LOOPED, TOO_LOW = [9, 14, 32, 37], [33, 34, 36, 37], [1, 2, 3, 4], [3, 9, 14, 37]


def loss_kw(fault, opened):
    return dr.power_flow(NET, [fault, *opened]).loss_kw


def ending_on(*answers):
    """A method whose first run scores the first answer, and so on."""
    left = list(answers)
    return lambda problem, rng: problem.score([left.pop(0)])


def test_best_mean_worst_and_deviation_need_no_optimum_and_leave_out_infeasible_runs():
    trials = run_trials(PROBLEM, {"mine": ending_on(BEST, WORSE, WORSE, LOOPED)}, 4)
    row = statistics.summarise(trials).loc["mine"]
    known = [loss_kw(7, opened) for opened in (BEST, WORSE, WORSE)]
    expected = [min(known), by_hand.mean(known), max(known), by_hand.stdev(known)]
    assert row[["best", "mean", "worst", "std"]].tolist() == pytest.approx(expected)
    assert (row.runs, row.feasible) == (4, 3) and "successes" not in row
    assert row.cpu_s == trials.cpu_s.mean() > 0


def test_each_fault_has_its_own_target():
    best_9 = [7, 14, 32, 37]
    trials = pd.concat(
        [
            run_trials(PROBLEM, {"mine": ending_on(BEST, WORSE)}, 2),
            run_trials(dr.Problem(NET, [9]), {"mine": ending_on(best_9, best_9)}, 2),
        ]
    )
    row = statistics.summarise(trials, {7: loss_kw(7, WORSE), (9,): 80.0}).loc["mine"]
    assert row.successes == 2
    excess = loss_kw(7, BEST) - loss_kw(7, WORSE) + 2 * (loss_kw(9, best_9) - 80)
    assert row.mean_excess == pytest.approx(excess / 4)
    assert statistics.summarise(trials, pd.Series({7: 88.8001, 9: 88.8001})).successes.item() == 3
    with pytest.raises(dr.InputError, match=r"no target for the faults \(9,\)"):
        statistics.summarise(trials, {7: 88.8001})
    for wrong in ([88.8, 90], dr.reconfigure(NET, [7], rng=0), np.nan):
        for target in (wrong, {7: wrong}):
            with pytest.raises(dr.InputError, match="a target must be one number"):
                statistics.summarise(trials[:2], target)
    with pytest.warns(UserWarning, match="several faults but one target"):
        statistics.summarise(trials, 88.8001)


def test_final_values_are_compared_by_rank_with_infeasible_runs_last():
    methods = {
        "base": ending_on(*[WORSE] * 6),
        "better": ending_on(*[BEST] * 6),
        "twin": ending_on(*[WORSE] * 6),
        "mixed": ending_on(BEST, BEST, WORSE, LOOPED, TOO_LOW, TOO_LOW),
    }
    table = statistics.compare(run_trials(PROBLEM, methods, 6))
    assert table.lower.to_dict() == {"better": 1, "twin": 0.5, "mixed": pytest.approx(2.5 / 6)}
    # SciPy's normal approximation for ties is near the exact chance of a complete separation.
    assert table.p_final["better"] == pytest.approx(3 * 2 / comb(12, 6), rel=0.5)
    assert table.p_final["twin"] == 1


def test_equal_configurations_tie_although_their_losses_differ_by_rounding_error():
    equal = [[69, 70, branch, 61] for branch in (55, 56, 57, 58)]
    methods = {str(opened): ending_on(*[opened] * 5) for opened in equal}
    trials = run_trials(dr.Problem(dr.load_case("ieee69"), [14]), methods, 5)
    assert trials.feasible.all() and (statistics.compare(trials).p_final == 1).all()


class Halved(dr.Problem):
    def costs(self, open_sets):
        return super().costs(open_sets) / 2


@pytest.mark.parametrize(
    ("problem", "share"),
    [(dr.Problem(NET, [7], objective=lambda c: c.loss_kw / 1e6), 1e-6), (Halved(NET, [7]), 0.5)],
)
def test_successes_are_counted_on_the_objective_whatever_its_unit(problem, share):
    methods = {"base": ending_on(BEST, BEST, WORSE), "other": ending_on(WORSE, WORSE, WORSE)}
    trials, target = run_trials(problem, methods, 3), share * loss_kw(7, BEST)
    table = statistics.summarise(trials, target)
    assert table.successes.tolist() == [2, 0]
    assert table.best.tolist() == pytest.approx([target, share * loss_kw(7, WORSE)])
    assert statistics.compare(trials, target, "base").sooner.item() == pytest.approx(1 / 6)
    early = run_trials(problem, ["hpso"], 1, stop_at_kw=target).iloc[0]
    assert early.objective == pytest.approx(target) and early.evaluations < 1020


def test_a_method_with_uncounted_work_is_named_even_inside_ones_own():
    from dcrecon.search.local.anneal import anneal

    methods = {"mine": lambda problem, rng: anneal(problem, rng), "hpso": "hpso"}
    with pytest.warns(UserWarning, match="evaluations of mine cannot be compared"):
        run_trials(PROBLEM, methods, 1, budget=100)
    with warnings.catch_warnings(action="error"):
        run_trials(PROBLEM, ["hpso", "exchange", "auto"], 1, budget=100)


def test_curves_can_be_blank_until_the_first_feasible_candidate():
    def script(problem, rng):
        problem.score([LOOPED, TOO_LOW, WORSE, BEST])

    trials = run_trials(PROBLEM, [script], 3)
    assert 1e9 <= statistics.curves(trials)[0, 1] < np.inf
    expected = [np.nan, np.nan, loss_kw(7, WORSE), loss_kw(7, BEST)]
    for function in (statistics.curves, statistics.quartile_curves):
        assert np.allclose(function(trials, feasible_only=True), expected, equal_nan=True)


def test_trials_saved_by_an_earlier_release_are_summarised():
    trials = run_trials(PROBLEM, ["exchange", "random"], 2)
    saved = trials.drop(columns=["objective", "own_objective", "faults"])
    for function in (statistics.summarise, statistics.compare):
        pd.testing.assert_frame_equal(function(saved, 88.8001), function(trials, 88.8001))
