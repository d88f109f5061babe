# %% 4. The recovery problem
# Quotes: 7 33 88.80
assert round(star[0], 2) == 88.80 and star[0] == kw.min() and not whole.unserved_kw

# %% A whole problem by pencil
# Quotes: 5 0.2 four 0.1 100 50 150 1 1 1 two five 33 ten two eight two 1 three 1 3 4 5 1 100 50 150
# Quotes: 1 3 150 100 150 4.5 1 2.25 7.75 1000 30 10 960 1 4 300 100 150 18 1 2.25 21.25 1000 60 10
# Quotes: 930 1 5 300 150 100 9 2.25 1 12.25 1000 30 15 10 945 1 3 5 120 two 1 5 950
assert [pair for pair, flow in kite_flows.items() if flow.dark_buses] == [(1, 2), (3, 4)]
assert all(bool(flow.dark_buses) == bool(flow.loop_count) for flow in kite_flows.values())
assert list(kite_ends.values()) == [tuple(ends) for ends in kite.ends.tolist()]
for pair, kite_flow in kite_flows.items():
    still_closed = [ends for branch, ends in kite_ends.items() if branch not in pair]
    assert is_radial(4, still_closed) == (not kite_flow.dark_buses)
# At a thousandth of the load the voltage hardly drops, so the pencil's assumption is true.
for pair, loss_kw, volts in [((1, 3), 7.75, 960), ((1, 4), 21.25, 930), ((1, 5), 12.25, 945)]:
    light = dr.power_flow(kite.scaled(1e-3), pair)
    assert round(light.loss_kw * 1e6, 2) == loss_kw
    assert round(1000 - (1 - light.voltage_pu["A"]) * 1e6) == volts
thin = kite.with_branch(5, max_current_a=120)
assert dr.reconfigure(kite, [1], "exhaustive").open_branches == (1, 3)
assert dr.reconfigure(thin, [1], "exhaustive").open_branches == (1, 5)
assert not dr.reconfigure(thin, [1], "exhaustive", min_voltage_pu=0.95).feasible

# %% The paper's equation
# Quotes: four 1 2 1 0 0 1 −1 two 7.75 two five two 0.90 1.10 two
assert np.allclose(incidence(kite) @ i, injected_a) and 7.75 < flow.loss_kw < 8.5
assert np.isclose((i**2 * kite.r_ohm).sum() / 1e3, flow.loss_kw)
ieee33 = dr.load_case("ieee33")
assert np.isinf(ieee33.max_current_a).all()
ties = ieee33.normally_open
by_tie = {t: dr.power_flow(ieee33, {7, *ties} - {t}) for t in ties}
assert set(sorted(by_tie, key=lambda t: by_tie[t].loss_kw)[:2]) == {34, 37}
assert by_tie[34].dark_buses == by_tie[37].dark_buses == tuple(range(8, 19))

# %% Fitness: one number for every candidate
# Quotes: 10 9 1 950 1 3 1 4 10 30 10 18
assert [pair for _, pair in kite_ranking] == [(1, 3), (1, 5), (1, 4), (1, 2)]
assert kite_ranking[0][0] < 1e9 == OUTSIDE_LIMITS < kite_ranking[1][0]
assert np.isclose(kite_ranking[0][0], flow.loss_kw) and kite_ranking[3][0] == math.inf
# The optimum, a feasible candidate, a low voltage, a collapse, and one that is not radial.
five = [[9, 14, 32, 37], [33, 34, 36, 37], [33, 34, 35, 37], [2, 8, 12, 37], [33, 34, 35, 36]]
theirs = dr.Problem(ieee33, [7]).score(five)
assert theirs[0] < theirs[1] < 1e9 < theirs[2] < 1e30 == theirs[3] < theirs[4] == math.inf
mine = [score(plain_feeder(ieee33), [7, *four]) for four in five]
assert np.allclose(mine[:3], theirs[:3], rtol=1e-6) and mine[3:] == [1e18, math.inf]

# %% Exhaustive search on a real feeder
# Quotes: two four 100 50 three 1 0.54 7,203
import inspect
from unittest.mock import patch

assert best_open == optimum.open_branches and round(best_cost, 2) == 88.80 and same.all()
assert np.array_equal(feasible, library_costs < 1e9)
disputed = [k for k in range(len(costs)) if verdict(costs[k]) != verdict(library_costs[k])]
assert len(disputed) == 4 and all(costs[k] == 1e18 for k in disputed)
# With more sweeps, the chapter's power flow agrees on those too.
longer = {}
exec(inspect.getsource(radial_flow).replace("range(100)", "range(10_000)"), longer)
with patch.dict(score.__globals__, radial_flow=longer["radial_flow"]):
    for k in disputed:
        assert verdict(score(plain_feeder(problem), ranking[k][1])) == "outside limits"
assert optimum.open_branches == (7, 9, 14, 32, 37) and optimum.evaluations == len(costs) == 7203
assert round(optimum.loss_kw, 2) == 88.80 and 0.5 < len(feasible_kw) / len(costs) < 0.6
assert 1.4 < np.median(feasible_kw) / feasible_kw[0] < 1.6 and round(feasible_kw[-1]) == 239
assert np.sum(feasible_kw < 1.01 * feasible_kw[0]) == 3
assert round(feasible_kw[1] - feasible_kw[0], 2) == 0.54
swarm = dr.reconfigure(net, [7], "hpso", rng=0)
assert swarm.open_branches == optimum.open_branches and optimum.proven and not swarm.proven
assert kw.max() > 2000 and pu.min() < 0.5

# %% When the limits change the answer
# Quotes: 7 18 19 22 90 3,000 18
plain, floor, capped, sunny, ceiling = results.values()
assert all(r.feasible for r in results.values()) and plain.flow.current_a[18] > 90
assert min(floor.loss_kw, capped.loss_kw) > plain.loss_kw and ceiling.loss_kw > sunny.loss_kw
assert plain.min_voltage_pu < 0.963 <= floor.min_voltage_pu and capped.flow.current_a[18] <= 90
assert ceiling.flow.max_voltage_pu <= 1.02 < sunny.flow.max_voltage_pu

# %% Harder faults
# Quotes: 2 2 18 0.68 0.78 0.88 0.883 6,180 15 31 five 480 five 69 14 55 57
assert not infeasible.feasible and infeasible.evaluations == 6180 and not infeasible.unserved_kw
collapsing = dr.Problem(net33, [2])
solve(collapsing, "exhaustive")
supplied = dr.evaluate(
    net33, [[2, *collapsing.coding.decode(c)] for c in collapsing.coding.codes()]
)
assert round(np.nanmax(supplied.min_voltage_pu), 3) == 0.883
assert any((batch.costs == 1e30).any() for batch in collapsing.history)
assert infeasible.flow.current_a[18] > 0.95 * infeasible.flow.current_a[1]
assert cut_off.feasible and cut_off.flow.dark_buses == (16, 17, 18, 32, 33)
assert cut_off.unserved_kw == 480 and cut_off.loss_kw < optimum.loss_kw
assert storm.evaluations == 1 and not storm.unserved_kw
winners = {opened for value, opened in scored if value == problem69.best_cost}
assert winners == {(14, k, 61, 69, 70) for k in equal}
assert [net69.bus(bus).load_kw for bus in (56, 57, 58)] == [0, 0, 0]

# %% Where it breaks: counting the candidates
# Quotes: 1 −1 2 -1 0 -1 3 -1 0 -1 2 2 6 1 2 8 eight two 1 1 1 0 70 three 69 thousand million 118
# Quotes: 140
for network, count in ((kite, 8), (net33, 50751), (net69, 407924)):
    A = incidence(network)[1:]
    assert round(np.linalg.det(A @ A.T)) == count == dr.count_configurations(dr.Problem(network))
assert counts["civanlar16"] == 190 and counts["malmer533"] > 1e37
assert 900 < counts["das70"] / counts["ieee69"] < 1000 and problems["das70"].graph.loop_count == 8
assert round(counts["zhang118"] / 1e6 / YEAR_S, -1) == 140

# %% What to remember
# Quotes: two

# %% Further reading
# Quotes: 2023 2015

# %% Check yourself
# Quotes: 170 0.899 230 0.901 230 10 9 0.899 twenty two two

# %% Exercise 4.1: Try every choice of four branches
# Quotes: 33 7 four 36 36 4 58,905 7,203 seven eight
assert (len(radial), len(ranked)) == (7203, 58905) and round(8 * len(radial) / len(ranked)) == 1
assert set(radial) == {(7, *sorted(set(opened) - {7})) for opened in candidates}
brute = dr.Problem(net33, faults=[7])
assert np.isfinite(brute.score(every_choice)).sum() == 7203
assert brute.best_open_branches == optimum.open_branches == radial[0]

# %% Exercise 4.2: Which faults add no loss?
# Quotes: 33 2 37 0 7 9 14 32 37 five 22 152.16 2
assert same == [7, 9, 14, 32, 37] and (worst, round(best_kw[worst], 2)) == (22, 152.16)
assert set(by_fault) - set(best_kw) == {2} and min(best_kw.values()) > healthy_kw - 1e-6

# %% Exercise 4.3: A sixth branch for the kite
# Quotes: three three 3 −1 3 8 4 4 16 6 3 20 three four three three
assert dr.count_configurations(dr.Problem(full)) == 16 == len(triples) - len(bad)
assert set(bad) == {tuple((np.flatnonzero(row) + 1).tolist()) for row in incidence(full)}

# %% Exercise 4.4: How long would guessing take?
# Quotes: 7 1,000 5 7,203 1 7203 1 1 7203 1000 13 5 95
assert round(chance[0], 2) == 0.13 and chance[0.05] > 0.95
