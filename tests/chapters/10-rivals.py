# %% 10. The rivals
# Quotes: four four 33 7 three four 2

# %% One open branch in each loop
# Quotes: 7 four two 7 49 9 10 11 3 two 6 14,553 four 52 69 38
assert set(winners) == {"HPSO", "PSO", "GA"}
assert coding.lengths[:2].tolist() == [7, 7] and shared == {9, 10, 11}
assert dr.evaluate(net, [[7, 9, 14, 36, 37]]).radial.all() and {11, 14} <= first and 9 in second
spoilt = dr.power_flow(net, [7, 9, 11, 36, 37])
assert spoilt.dark_buses == (10, 11) and spoilt.loop_count == 1
for feeder, share in {"69-bus": 0.38, "33-bus": 0.52}.items():
    loops = LoopCoding(problems[feeder])
    every = loops.open_indices(1 + np.indices(loops.lengths).reshape(4, -1).T)
    radial = np.isfinite(problems[feeder].costs(every))
    assert round(radial.mean(), 2) == share
assert len(every) == 14_553
assert len(np.unique(np.sort(every[radial]), axis=0)) == dr.count_configurations(problem) == 7203

# %% Four rivals
# Quotes: 9 14 two 2009 2019 0.75 6 2 -1 6 0.75 4 3 1994 4 7 13 1 2 2 9 6 4 2 13 6 2018 half 10 6 13
# Quotes: 7 7 4 2 4 0.4 quarter 5 two 0.7 three 0.8 0.3 0.3 1 20 20 two 0.95 7 four 20 10,000 0 50
# Quotes: 20 20 25 60 20 51 1020 50

# %% Two baselines that the paper lacks
# Quotes: 1,020 33 7,203 1 1 1 7203 1020 13

# %% The race
# Quotes: 29 1 half 29
assert round(1 - (1 - 1 / 7203) ** 1020, 2) == 0.13
first, _, hard = (scene["data"]["heats"] for scene in races.scenes)
for heat in first:
    assert heat[6]["arrived"] == min(lane["arrived"] or np.inf for lane in heat)
    assert heat[5]["fresh"][-1] > 900
assert first[1][1]["arrived"] is None and first[1][1]["repeated"][-1] > 700
assert sum(heat[6]["arrived"] is None for heat in hard) >= 3
assert 0.4 < np.mean([heat[0]["fresh"][-1] for heat in first]) / 1020 < 0.6

# %% Table 2, rerun
# Quotes: seven two 50 1,020 four 69 33 7 50 13 50 1,270 3,020 69 43 49 15
small, large = summary.values()
assert small.successes.to_dict() == dict(zip(methods, (43, 32, 50, 50, 39, 7, 50), strict=True))
assert large.successes.drop(["Random", "BAS"]).min() >= 49 and large.successes["Exchange"] == 50
assert all((s.evaluations.drop("Exchange") == 1020).all() for s in (small, large))
assert all(s.evaluations.tolist() == [20 + 50 * 25, 20 + 50 * 60] for s in longer.values())
assert round(max(small.non_radial.max(), large.non_radial.max()), 2) == 0.15
assert all(s.non_radial["HPSO"] == 0 and s.repeated["HPSO"] > 0.5 for s in (small, large))
assert all((s.repeated > s.non_radial).all() for s in both.values())
for s in both.values():
    assert s.repeated[["PSO", *longer["33-bus"].index]].min() > s.repeated["HPSO"]
assert (large.successes["BAS"], longer["69-bus"].successes["BAS, 50 iterations"]) == (43, 49)
assert 0 < small.mean_loss_kw["PSO"] - small.mean_loss_kw["Random"] < 0.2
assert all(s.feasible.min() == 50 for s in (small, large))
ties = dr.evaluate(problems["69-bus"].network, [[14, k, 61, 69, 70] for k in (55, 56, 57, 58)])
assert np.allclose(ties.loss_kw, optimum_kw["69-bus"], atol=1e-4)
for feeder, ours in summary.items():
    gained = longer[feeder].successes.to_numpy() - ours.successes[["CA", "BAS"]].to_numpy()
    assert gained.max() <= 49 - 43 and paper[feeder].s.idxmin() == "HPSO"
    assert paper[feeder].successes.idxmax() == "HPSO"

# %% Does a row agree with itself?
# Quotes: 69 38 50 33 0.54 0.52 69 three twelve three 38 50
assert [50 - table.successes["HPSO"] for table in paper.values()] == [1, 12]
assert abs(room["33-bus"] - 1) < 0.03 and int(room["69-bus"]) == 3
small_excess_kw = 50 * (paper["33-bus"].kw["HPSO"] - paper_optimum_kw["33-bus"])
assert round(small_excess_kw / room["33-bus"], 2) == 0.54

# %% Is the difference real?
# Quotes: fifty 1 43 50 0.86 0.14 50 0.05 two ten 95 95 100 50 50 two 50 50 93 69 five 0.05 two six
# Quotes: six six 1 50 43 33 0.075 nine ten 69
assert round(np.sqrt(0.86 * 0.14 / 50), 2) == 0.05
assert round(statistics.success_interval(50, 50)[0], 2) == 0.93
ends = np.array([statistics.success_interval(k, 50) for k in paper["69-bus"].successes])
assert ends[:, 0].max() < ends[:, 1].min()
for ours in summary.values():
    apart = (ours.high < ours.low["HPSO"]) | (ours.low > ours.high["HPSO"])
    assert ours.index[apart].tolist() == ["Random"]
for test in tests.values():
    assert test.index[test.p_success < 0.05].tolist() == ["Random"]
    assert test.sooner["Exchange"] > 0.9 and test.p_speed["Exchange"] < 0.05
    assert test.sooner["BAS"] < 0.5 and test.p_speed["BAS"] < 0.05
assert tests["69-bus"].sooner["CA"] < 0.5 < tests["69-bus"].sooner["PSO"]
assert (tests["69-bus"].p_speed[["CA", "PSO"]] < 0.05).all()
assert tests["33-bus"].p_success[["CA", "GA"]].round(3).tolist() == [0.075, 0.075]

# %% Figure 3, and what it hides
# Quotes: 69 9 7 47 50 50 half 260 four
assert (iterations["HPSO"], iterations["Random"], max(iterations.values())) == (2, 7, 7)
assert large.successes["Random"] == 3
assert large.median_to_target["HPSO"] == 260
assert 4 < 260 / luckiest.arrived["HPSO"] < 5
assert 3 < runs[runs.method == "Random"].loss_kw.median() - best_kw < 4
assert all(s.median_to_target.idxmin() == "Exchange" for s in summary.values())

# %% Test your own method
# Quotes: ten

# %% Where it breaks
# Quotes: two fifty

# %% Check yourself
# Quotes: 45 50 41 0.39 39 two two 20 two 20 11 three 240 680 two 500 50 ten half
from scipy.stats import fisher_exact

assert round(fisher_exact([[45, 5], [41, 9]]).pvalue, 2) == 0.39
assert statistics.success_interval(45, 50)[1] - statistics.success_interval(41, 50)[0] > 0.2
assert (20 + 11 * 20, 20 + 11 * 60) == (240, 680)

# %% Exercise 10.1: Test the paper's own table
# Quotes: four four eight three 33 69 five
import re

found = re.findall(r"(\S+): HPSO \d+, (\w+) \d+, p = (\S+)", printed)
supported = [(feeder, name) for feeder, name, p in found if float(p) < 0.05]
assert supported == [("33-bus", "PSO"), ("33-bus", "CA"), ("69-bus", "CA")]

# %% Exercise 10.2: Count only new candidates
# Quotes: 69 third half
gain = 1 - medians["new only"] / medians["all"]
assert set(gain.nlargest(2).index) == {"CA", "GA"} and gain[["CA", "GA"]].between(0.3, 0.4).all()
assert gain["HPSO"] < 0.1 and medians["new only"].idxmin() == "Exchange"
assert medians["new only"]["GA"] < medians["new only"]["HPSO"]
assert medians["all"]["GA"] > medians["all"]["HPSO"]

# %% Exercise 10.3: Weaken a rival
# Quotes: 0 0 25 33
assert wins["no exchange"] >= 23 and 20 > wins["nor inversion"] > wins["nor addition"]

# %% Exercise 10.4: How many runs are enough?
# Quotes: two 86 96 200 50 100 200 50 30 ten 200 90 0.05
assert abs(power[50] - 0.3) < 0.07 and power[200] > 0.9
