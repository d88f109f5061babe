# %% 14. Sun, wind and uncertainty
# Quotes: 7 33 18 25 7 half 18 1.116 7.5 half 40 96 0.95 1.05

# %% One line by pencil
# Quotes: 1,000 4 10 2,000 half 10 2 1,000 100 9,600 40 −1,000 −100 10,400 40 0 0 10,000 0 40 2 2 2
# Quotes: 2 40

# %% On the feeder
# Quotes: 70 400 1,300 18 3,000 22 37 23 25 1,100 24 930
clear, cloudy = (scene["data"] for scene in opening.scenes)
fixed, ideal = ([set(state["open"]) for state in clear[way]] for way in ("fixed", "best"))
assert all(fixed[k] == ideal[k] for k in np.flatnonzero((clock <= 6) | (clock >= 18)))
assert round(clear["fixed"][24]["voltagePu"][17], 3) == 1.116
assert clear["fixed"][0]["currentA"][16] > 0 > clear["fixed"][24]["currentA"][16]
assert sum(bool(state["broken"]) for state in clear["fixed"]) / 2 == 7.5
assert not any(state["broken"] for state in clear["best"])
assert sum(len(ideal[k] ^ ideal[k + 1]) for k in range(47)) == 96
lost_kwh = {way: sum(state["lossKw"] for state in clear[way]) / 2 for way in ("fixed", "best")}
assert round(lost_kwh["best"] / lost_kwh["fixed"], 2) == 0.40
assert all(set(state["open"]) != ideal[k] for k, state in enumerate(cloudy["best"]))
assert all(abs(village(kw).loss_kw - 40) < 4 for kw in (0, 2000)) and village(1000).loss_kw == 0
loss, at_18, supplied = map(np.array, curves.values())
assert solar_kw[loss.argmin()] == 400 and solar_kw[at_18 > 1.05][0] == 1300
assert solar_kw[supplied < 0][0] == 3000 and supplied[13] > 1000
assert cut_off.flow.dark_buses == (23, 24, 25) and cut_off.unserved_kw == 930
assert sunny.load_kw[sunny.bus_indices([23, 24, 25])].sum() < 0

# %% Scenarios
# Quotes: 10 2,500 1,500 0 1 7 18 490
assert dr.Problem(net, [7]).fed.all()

# %% Expected loss and a chance constraint
# Quotes: 0.95 1 1 200 200 32 36 29 32 249 98 95 7,203 200 33.5 three 94.5 0.4 96 100
assert round(known[:, 17].mean(), -1) == -490 and (abs(known[:, 17] + 490) < 150).mean() < 0.1
assert len(set(for_mean.open_branches) - set(for_all.open_branches)) == 2 and len(rows) == 7203
assert for_all.open_branches == (7, 8, 9, 14, 28)
assert round(for_mean.loss_kw, 1) == 11.1 and for_mean.min_voltage_pu > 0.985
assert np.isclose(for_all.expected_loss_kw, expected_kw[held >= 0.95].min()) and held.max() == 0.97
seen = [assess(net, opened, known, **band) for opened, *_ in rivals.values()]
assert [round(one.loss_kw.mean(), 1) for one in seen] == [56.1, 33.5, 33.9]
assert [(one.violation == 0).mean() for one in seen] == [0.785, 0.945, 0.96]
assert np.isclose(seen[1].loss_kw.mean(), expected_kw.min())
kept = again.scenes[0]["data"]["fixed"]
assert [round(states[24]["lossKw"]) for states in (clear["fixed"], kept)] == [249, 98]
assert all(set(state["open"]) != ideal[k] for k, state in enumerate(kept))
broken = clock[[bool(state["broken"]) for state in kept]]
assert {12, 19} <= set(broken) and (np.minimum(abs(broken - 12), abs(broken - 19)) <= 1.5).all()
assert all(0.94 < u < 1.06 for state in kept for u in state["voltagePu"])

# %% An out-of-sample test
# Quotes: 200 4,000 half 96 94.0 twenty 200 three 200 20 4,000 12 twelve 24 30
assert test.round(1).to_numpy().tolist() == [[55.4, 78.6], [32.6, 92.8], [33.1, 94.0]]
assert summary["mean kW"].round(1).tolist() == [42.7, 35.0, 34.2]
assert summary["mean %"].round(1).tolist() == [76.7, 92.7, 94.4]
assert summary["worst %"].round().tolist() == [57, 83, 93]
assert summary["reach 95 %"].tolist() == [0, 5, 10]
by_mean, (_, within) = choices["mean of 200"], scores["mean of 200"].T
assert all(r.feasible and 8.9 < r.loss_kw < 12 for r in by_mean) and within[0] == within.max()
assert [bool({24, 30} & set(r.open_branches)) for r in by_mean] == (within < 85).tolist()
assert (within < 85).sum() == 12
for way, count, promised, kept in (
    ("20 scenarios", 16, 96.25, 92.19),
    ("200 scenarios", 17, 95.18, 94.26),
):
    met = np.array([r.feasible for r in choices[way]])
    saw = 100 * np.mean([r.reliability for r in choices[way] if r.feasible])
    assert np.allclose(
        [met.sum(), saw, scores[way][met, 1].mean()], [count, promised, kept], atol=0.01
    )
assert [round(100 * np.sqrt(0.95 * 0.05 / n), 1) for n in (20, 200, 4000)] == [4.9, 1.5, 0.3]

# %% Where it breaks
# Quotes: 200 half 95 two 1 4.9 20 1.5 200 0.3 4,000 20 96 92 200 95.2 94.3 1.051 1.15 six two two

# %% Check yourself
# Quotes: 2 100 half 100 half two 10 half 20 2 20 1,000 18 1.05 1,000 19 20 95 20 95 95

# %% Exercise 14.1: Hosting capacity
# Quotes: 18 100 1,200 2,300 32
assert list(capacity_kw.values()) == [1200, 2300]
assert not {29, 30, 31, 32, 36} & set(for_all.open_branches) and 36 not in papers

# %% Exercise 14.2: Which limit breaks, and when?
# Quotes: 4,000 4.2 9 00 15 00 1.8 two
assert (round(100 * low.mean(), 1), round(100 * high.mean(), 1)) == (1.8, 4.2)
assert (abs(when[high] - 12) < 3.5).all() and (abs(when[low] - 19) < 1.5).all()

# %% Exercise 14.3: Curtailment
# Quotes: 100 1,500 1 200 99.9 10
assert safe.feasible and round(within, 1) == 99.9 and round(given_up, 2) == 0.10
