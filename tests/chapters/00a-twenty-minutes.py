# %% The paper in twenty minutes
# Quotes: 2021

# %% The problem
# Quotes: 33 7 eleven 10 8 7,203 2 3 4

# %% The encoding
# Quotes: four four three two 0 1 two

# %% The method
# Quotes: 20 two 0 1 0 -2 0 -1 -2 20 3 0 50 1 6 7 1 0 1 1 2 2 4 2 1 1 3 2 0 4 0 0 5 6 20 5 three 4 2
# Quotes: 4 0 2 4 0 6 1 7 20 three 3 1 0 4 2 3 0 0.6966 1 18 7 8

# %% Step through it
# Quotes: four

# %% One run
# Quotes: 20 thousand 0 100 two 69 14 two 7 88 66 35
assert statistics.summarise(trials["33 buses"], optimum_kw["33 buses"]).successes["HPSO"] == 88
successes = 0
for fault in range(3, 38):  # as in Chapter 11
    least_kw = dr.reconfigure(net, [fault], "exhaustive").loss_kw
    runs = run_trials(dr.Problem(net, [fault]), ["hpso"], 30, stop_at_kw=least_kw, progress=False)
    successes += statistics.summarise(runs, least_kw).successes["hpso"]
assert round(100 * successes / (35 * 30)) == 66

# %% Which claims hold
# Quotes: 88.81 63.43 0.02 9 11 69 33 11 35 11 10
from dcrecon.search.swarm.levy import mantegna_sigma

assert len(cut.dark_buses) == 11 and best.evaluations == 7203 and len(coding.loops) == 4
assert (7, *coding.decode(code)) == best.open_branches == run.open_branches
assert all(k in group.branches for k, group in zip(where, coding.groups, strict=True))
assert (problem.limits.min_voltage_pu, problem.limits.max_voltage_pu) == (0.9, 1.1)
from dcrecon.search.swarm.state import Settings

assert Settings() == Settings(20, 50, 1, 2, 2, 4, 1.5, "clip")
assert round(mantegna_sigma(1.5), 4) == 0.6966 and round(7203 / run.evaluations) == 7
for (name, runs), quoted_kw in zip(trials.items(), (88.8114, 63.4263), strict=True):
    assert abs(optimum_kw[name] / quoted_kw - 1) < 0.0002
    assert runs.query("method == 'HPSO'").non_radial.sum() == 0
    found = statistics.summarise(runs, optimum_kw[name])
    tests = statistics.compare(runs, optimum_kw[name], "HPSO")
    assert ((found.successes >= found.successes["HPSO"]) | (tests.p_success > 0.05)).all()
    assert found.median_to_target["Branch exchange"] < 0.5 * found.median_to_target["HPSO"]
