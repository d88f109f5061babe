from math import comb

import joblib
import numpy as np
import pandas as pd
import pytest

import dcrecon as dr
from dcrecon.studies import statistics
from dcrecon.studies.trials import run_trials, variant

NET = dr.load_case("ieee33")
PROBLEM = dr.Problem(NET, [7])
BEST, WORSE, LOOPED, BEST_KW = [9, 14, 32, 37], [33, 34, 36, 37], [1, 2, 3, 4], 88.8001


def scripted(*candidates):
    def method(problem, rng):
        for candidate in candidates:
            problem.score([candidate])
            yield

    return method


def contest(**options):
    def own(problem, rng):  # a local function, as a notebook's would be
        problem.score([rng.choice([BEST, WORSE, LOOPED]) for _ in range(2)])

    methods = {"short": variant("hpso", iterations=3), "exchange": "exchange", "own": own}
    return run_trials(PROBLEM, methods, 4, **options).drop(columns="cpu_s")


def test_the_accounts_of_a_run_by_hand():
    script = scripted(LOOPED, WORSE, [37, 7, 36, 34, 33, 33], LOOPED, BEST, BEST)
    trials = run_trials(PROBLEM, [script], 1)
    run = trials.iloc[0]
    assert (run.evaluations, run.non_radial, run.repeated) == (6, 2, 2)
    assert run.useful.tolist() == [False, True, False, False, True, False]
    assert run.curve.round(2).tolist() == [np.inf, 100.32, 100.32, 100.32, 88.8, 88.8]
    assert run.open_branches == (7, *BEST) and run.feasible
    assert run.loss_kw == dr.power_flow(NET, run.open_branches).loss_kw
    assert statistics.evaluations_to_reach(trials, BEST_KW).tolist() == [5]
    assert statistics.evaluations_to_reach(trials, BEST_KW, free_waste=True).tolist() == [2]
    assert PROBLEM.evaluations == 0


def test_nothing_beyond_the_budget_counts():
    def greedy(problem, rng):
        while True:
            problem.score([WORSE, WORSE, BEST])
            yield

    run = run_trials(PROBLEM, [greedy], 1, budget=2).iloc[0]
    assert (run.evaluations, run.open_branches) == (2, (7, *WORSE))


def test_stopping_at_the_optimum_changes_no_arrival():
    full, early = (run_trials(PROBLEM, ["hpso"], 4, stop_at_kw=kw) for kw in (None, BEST_KW))
    arrivals = [statistics.evaluations_to_reach(runs, BEST_KW).tolist() for runs in (full, early)]
    assert arrivals[0] == arrivals[1] and early.evaluations.sum() < full.evaluations.sum()


def test_a_method_cannot_claim_what_newton_does_not_confirm():
    def boaster(problem, rng):
        problem.score([WORSE])
        problem.history[0].costs[:] = problem.best_cost = 1.0

    assert statistics.summarise(run_trials(PROBLEM, [boaster], 2), BEST_KW).successes.item() == 0


def test_infeasible_is_never_success():
    for runs in (
        run_trials(PROBLEM, [scripted(LOOPED)], 1),
        run_trials(dr.Problem(NET, [2]), ["exchange"], 1),
    ):
        assert not runs.feasible.item()
        assert statistics.summarise(runs, 1e6).successes.item() == 0


def test_a_feeder_with_no_loop():
    run = run_trials(dr.Problem(NET, [33, 34, 35, 36, 37]), ["ga"], 1).iloc[0]
    assert (run.evaluations, round(run.loss_kw, 2)) == (1, 135.27)


def test_reconfigure_repeats_a_run_from_its_seed():
    runs = run_trials(PROBLEM, {"brief": variant("ga", iterations=1)}, [5, 2, 9])
    again = [dr.reconfigure(NET, [7], "ga", seed, iterations=1).open_branches for seed in runs.seed]
    assert runs.open_branches.tolist() == again and len(set(again)) == 3


def test_results_do_not_depend_on_the_workers():
    pd.testing.assert_frame_equal(contest(n_jobs=2), contest(), check_exact=True)


def test_a_dask_cluster_gives_the_same_results():
    from distributed import Client, LocalCluster

    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    # Even with no dashboard, the scheduler serves health checks: keep those on loopback too.
    local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=1, threads_per_worker=2, processes=False, **local) as cluster,
        Client(cluster) as client,
        joblib.parallel_config(backend="dask"),
    ):
        remote = contest(n_jobs=2)
        done = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(done.values()) > 0
    pd.testing.assert_frame_equal(remote, contest(), check_exact=True)


def test_the_bar_stays_out_of_captured_output(capsys):
    run_trials(PROBLEM, ["exchange"], 2)
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("methods", "options", "message"),
    [
        (["hspo"], {}, "unknown method"),
        ([], {}, "no method"),
        ([variant("ga"), variant("pso")], {}, "same name"),
        ([lambda problem, rng: None], {}, "evaluated no candidate"),
        (["ga"], {"seeds": 0}, "seeds"),
        (["ga"], {"seeds": [1, 1]}, "twice"),
        (["ga"], {"seeds": [-1]}, "seed"),
        (["ga"], {"budget": 0}, "budget"),
    ],
)
def test_bad_input_is_named(methods, options, message):
    with pytest.raises(dr.InputError, match=message):
        run_trials(PROBLEM, methods, **options)


def test_a_misspelt_option_is_named():
    with pytest.raises(dr.InputError, match="omgea"):
        variant("hpso", omgea=0.5)


def test_wilsons_interval_by_its_formula():
    z, n, q = 1.959964, 50, 43 / 50
    half = z * np.sqrt(q * (1 - q) / n + z**2 / (4 * n**2))
    expected = (q + z**2 / (2 * n) + np.array([-half, half])) / (1 + z**2 / n)
    assert statistics.success_interval(43, 50) == pytest.approx(expected)
    with pytest.raises(dr.InputError, match="51 successes"):
        statistics.success_interval(51, 50)


def test_the_tests_by_hand():
    methods = {"base": scripted(WORSE, BEST), "quick": scripted(BEST), "never": scripted(WORSE)}
    table = statistics.compare(
        run_trials(PROBLEM, methods | {"twin": methods["base"]}, 6), BEST_KW, "base"
    )
    assert table.sooner.to_dict() == {"quick": 1, "never": 0, "twin": 0.5}
    # Two of the ways to share six successes among twelve runs are this uneven; three tests.
    assert table.p_success.tolist() == pytest.approx([1, 3 * 2 / comb(12, 6), 1])
    assert table.p_speed["twin"] == 1 and table.p_speed[["quick", "never"]].max() < 0.01


def test_curves_are_padded_and_their_quartiles_bear_infinities():
    scripts = {
        "a": scripted(BEST),
        "b": scripted(WORSE, BEST),
        "c": scripted(LOOPED, LOOPED, WORSE),
    }
    quartiles = statistics.quartile_curves(run_trials(PROBLEM, scripts, 1)).round(1)
    assert quartiles.tolist() == [[88.8] * 3, [100.3, 88.8, 88.8], [np.inf, np.inf, 100.3]]


def test_success_needs_the_optimum_to_a_watt_and_newtons_word_for_it():
    trials = run_trials(PROBLEM, [scripted(BEST)], 1)
    assert statistics.evaluations_to_reach(trials, BEST_KW).tolist() == [1]
    assert statistics.evaluations_to_reach(trials, BEST_KW - 0.002).tolist() == [np.inf]
    for refuted in (trials.assign(feasible=False), trials.assign(loss_kw=90.0)):
        assert statistics.evaluations_to_reach(refuted, BEST_KW).tolist() == [np.inf]
