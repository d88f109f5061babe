# %% 11. What each part contributes
# Quotes: three two four 2 two 0 two three two

# %% The paper's two variants
# Quotes: 1 2 2 1 2 13 0 0 0 3 four 3 0 2 0 2 0 3 0 -6 0 five seven -2 1 0 1 30

# %% Table 3 and Figure 4, rerun
# Quotes: 33 7 69 14 1,020 69 9 33
from dcrecon.search.swarm import movement

pulls = movement.discrete_pull(3, 0, 2.0, (np.arange(7) + 0.5) / 7)
assert sorted(pulls) == list(range(-6, 1))
assert (movement.discrete_position(3, pulls, 4, False) == 1).sum() == 5
for feeder in problems:
    test = statistics.compare(trials[feeder], optimum_kw[feeder], "HPSO")
    assert test.p_success["IBPSO"] < 0.05 < test.p_success["IDPSO"]
    assert summary[feeder].successes.idxmin() == "IBPSO"
median = statistics.quartile_curves(trials["33-bus"].query("method == 'IBPSO'"), 1020)[1]
assert median[-1] > optimum_kw["33-bus"] + 0.1 and median[700] - median[-1] < 0.1
assert all(table.s.idxmax() == "IDPSO" for table in paper.values())
behind = [s.successes["HPSO"] - s.successes["IBPSO"] for s in summary.values()]
assert behind[0] > behind[1]
assert [key for key, gap_kw in gaps_kw.items() if gap_kw > 1e-3] == [("33-bus", "IBPSO")]

# %% Claim 1: the roulette removes the feasibility check
# Quotes: 200 half half 21 four 516 180
for feeder, runs in one_toss.items():
    assert runs.non_radial.sum() / runs.evaluations.sum() > 0.5
    assert claim1.p_success[feeder, "One toss"] < 0.001 and claim1.sooner[feeder, "One toss"] < 0.5
    assert reference[feeder].non_radial.sum() == 0 and reference[feeder].evaluations.mean() < 510
full_runs = {f: run_trials(problems[f], {"HPSO": "hpso"}, 50, progress=False) for f in problems}
for feeder, full in full_runs.items():
    assert np.allclose(reference[feeder][:50].loss_kw, full.loss_kw)

from itertools import combinations

healthy = dr.Problem(problem.network).coding
passed = set()
for opened in combinations(range(12), 5):
    closed = [group for d, group in enumerate(healthy.groups) if d not in opened]
    if {end for group in closed for end in group.junctions} == set(healthy.junctions):
        passed.add(opened)
assert (len(passed), len(passed - set(healthy.group_trees()))) == (516, 180)

# %% Claim 2: Lévy flights escape local optima
# Quotes: 0 0 five 200 two 33 200 181 180 33 200 199 69 0.05 1 four 0 0 1 nine ten 3 37 33 30 1 2 35
# Quotes: 66 90 7 72 0.01 35 2 0
assert claim2.successes.tolist() == [180, 181, 199, 200]
for feeder in problems:
    assert claim2.needs[feeder, "No Lévy"] < claim2.needs[feeder, "HPSO"]
    assert claim2.p_success[feeder, "No Lévy"] > 0.05
    gain = (paper[feeder].successes["HPSO"] - paper[feeder].successes["IBPSO"]) / 50
    most = statistics.success_interval(claim2.successes[feeder, "HPSO"], 200)[1]
    least = statistics.success_interval(claim2.successes[feeder, "No Lévy"], 200)[0]
    assert most - least < gain
assert 0.01 < claim2.p_speed["33-bus", "No Lévy"] < 0.05
assert (problem.coding.encode([9, 14, 32, 37])[group], problem.coding.lengths[group]) == (0, 4)
assert round(visits["IBPSO"][0], -1) == 90 and np.allclose(visits["HPSO"], 25, atol=5)
lanes = races.scenes[0]["data"]["heats"]
assert sum(heat[2]["fresh"][-1] for heat in lanes) < sum(heat[0]["fresh"][-1] for heat in lanes)
assert all(heat[4]["nonRadial"][-1] > 300 for heat in lanes)

wins = everywhere.groupby("method").found.sum()
assert wins.to_dict() == {"HPSO": 698, "No Lévy": 753} and len(everywhere) == 2 * 1050
assert p_by_seed < 0.01 and (100 * wins / 1050).round().tolist() == [66, 72]
for fault in range(1, 38):
    result = dr.reconfigure(problem.network, [fault], "exhaustive")
    assert (result.feasible and not result.unserved_kw) == (fault in faulted["33-bus"])
    assert fault < 3 or abs(faulted["33-bus"][fault][1].best.min() - result.loss_kw) < 1e-4

# %% Claim 3: simplifying makes the search more efficient
# Quotes: 2 9 34 55 35 69 15 ten 69 6 7 three 33 350 229 338 121 103 98 1 1 81 103 3 35 9 15 69 69
# Quotes: 33 1
assert [(len(p.coding.groups), p.coding.lengths.sum()) for p in problems.values()] == [
    (9, 34),
    (9, 55),
]
from scipy.stats import fisher_exact, spearmanr

for feeder, counts in {"33-bus": (229, 338, 350), "69-bus": (146, 123, 150)}.items():
    merged, single = grouped[feeder], ungrouped[feeder]
    assert (merged.found.sum(), single.found.sum(), len(merged)) == counts
    assert len(single) == len(merged)
    assert fisher_exact([[k, counts[2] - k] for k in counts[:2]]).pvalue < 0.001
early = [(runs["33-bus"].arrived <= 300).mean() for runs in (grouped, ungrouped)]
assert abs(early[0] - early[1]) < 0.03
assert round(ungrouped["69-bus"].arrived.median() / grouped["69-bus"].arrived.median()) == 3
mean_length = {
    f: np.mean([c.coding.lengths.mean() for c, _ in faulted[f].values()]) for f in faulted
}
assert mean_length["69-bus"] > mean_length["33-bus"]
assert causes["33-bus"].tolist() == [121, 103, 98, 81, 3, 35]
assert causes["69-bus"].tolist()[-2:] == [9, 15]
ranks = [choices.typical.rank()[choices.best.idxmin()] for _, choices in faulted["33-bus"].values()]
assert spearmanr(ranks, grouped["33-bus"].groupby("fault").found.sum()).pvalue > 0.05

# %% Two settings that the paper leaves out
# Quotes: 1 33 69 1 0.9 43 10 two three four
wins = rates["33-bus"].successes
assert (wins["clip"], wins["wrap"], wins[0.9]) == (43, 10, 50) and wins.idxmax() == 0.9
assert max(wins[0.4], wins[1.2]) < 40 and rates["69-bus"].successes.min() >= 45
code = np.array(problem.coding.encode([9, 14, 32, 37]))
assert ((code == 1) | (code == problem.coding.lengths)).sum() == 3

# %% Can a swarm reach 98 %?
# Quotes: 98 7 90 0.9 50 50 two 10,000 two half two 1,020 0 98
assert improved.successes.tolist() == [180, 200, 199, 200]
assert all(len(set(ends) - {7, 9, 14, 32, 37}) <= 2 for ends in reference["33-bus"].open_branches)
assert statistics.success_interval(200, 200)[0] > 0.98
assert dr.reconfigure(problem.network, [7], rng=0, scouts=True).evaluations == 1020
assert all(full.repeated.sum() > full.evaluations.sum() / 2 for full in full_runs.values())

# %% Where it breaks: other faults
# Quotes: 35 four four 4 29 30 0.9
total = found.sum(axis=1)
assert 0.6 < total["HPSO"] / 140 < 0.73 and total["Scouts"] / 140 < 0.95
assert fisher_exact([[total[n], 140 - total[n]] for n in ("HPSO", "Scouts")]).pvalue < 0.01
assert (misses.loc["Exchange", [4, 29, 30]] > 0).all() and (misses.loc["HPSO"] > 0).mean() > 0.5
assert total.idxmin() == "HPSO"
assert total["GA"] - total["HPSO"] > 30
assert total.idxmax() == "Exchange, restarted" and total.max() >= 138
for (name, _), best_kw in zip(cases.values(), optimum_kw.values(), strict=True):
    assert abs(dr.reconfigure(dr.load_case(name), [], "exhaustive").loss_kw - best_kw) < 1e-4

# %% What to remember
# Quotes: 69 33 2 0 35

# %% Further reading
# Quotes: 1997 2020

# %% Check yourself
# Quotes: fifty 50 0 two 30 0 49 50 50 100 30 30 7,203

# %% Exercise 11.1: Coins on a large feeder
# Quotes: 33 7 30 136 21 nine 2 9 512 nine 30 21 30
assert round(1 / chance) == 9 and big.graph.loop_count == 21
assert wasted["idpso"] > 0.6 and wasted["hpso"] == 0

# %% Exercise 11.2: Test the best setting again
# Quotes: 0.9 50 50 33 1 150 50 199 35 ten half 1
assert 0 < 150 - again.successes["0.9"] < (150 - again.successes["HPSO"]) / 2
assert len(tuned) == 350 and -15 < tuned.found.sum() - usual.found.sum() <= 0

# %% Exercise 11.3: A stage 1 that never learns
# Quotes: 1 0 2 30 1 2 half
assert all(successes[feeder] < 15 for feeder in problems)
