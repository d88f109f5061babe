# %% 13. Real restoration
# Quotes: 2 33 3,255 3,715 19 22 four 19 0.90 12 0.82 four

# %% Four aims, and a fifth
# Quotes: four 7 8 2016 two

# %% Three loads by pencil
# Quotes: 10 three 1 500 800 1,200 0.95 500 10 50 80 120 1 2 3 50 1 80 2 120 3 570 70 500 50 0.1 800
# Quotes: 160 0.2 1,200 360 0.3 two 1 0 10 8,000

# %% Too many choices to try
# Quotes: three 2 3 8 33 32 6,180 2 10 13 70 0.3 233 0.883 0.9007 two 24 25 420 four
assert dr.power_flow(net, [2, *net.normally_open]).unserved_kw == 3255 and net.load_kw.sum() == 3715
assert len(stuck.violations) == 19 and not stuck.flow.dark_buses and stuck.proven
for priority, bus in ((1, "B"), (10, "C")):
    assert dr.reconfigure(three_loads(priority), min_voltage_pu=0.95, shed=True).shed_buses == (
        bus,
    )
reliefs, weights = np.array([50.0, 160, 360]), np.array([500.0, 800, 1200])
assert round(knapsack.fractional_cover(70, reliefs, weights, np.inf)) == 233
assert stuck.evaluations == 6180 and (net.load_kw > 0).sum() == 32 and 6180 * 2**32 > 2e13
assert rescue.shed_buses == (23, 28, 29, 31) and rescue.unserved_kw == 420 and rescue.proven
assert (round(stuck.min_voltage_pu, 3), round(rescue.min_voltage_pu, 4)) == (0.883, 0.9007)
assert rescue.loss_kw < stuck.loss_kw
assert net.bus(24).load_kw == net.bus(25).load_kw == 420
from dcrecon.search.exact.exhaustive import all_open_sets
from dcrecon.search.shedding.shed import least_shed

after_2 = dr.Problem(net, [2])
left, _ = least_shed(after_2)[0].offer(np.vstack(list(all_open_sets(after_2.coding))), 1, 10**9)
assert len(left) < 6180 / 2
fewer = dr.power_flow(net, [2, 8, 14, 24, 28])
assert sum(u < 0.9 for u in fewer.voltage_pu.values()) == 12 and not fewer.dark_buses
assert round(fewer.min_voltage_pu, 2) == 0.82 and not fewer.loop_count
for big in (24, 25):
    assert not dr.reconfigure(net.with_loads({big: 0}), [2], "exhaustive").feasible

# %% Least, under which limits?
# Quotes: 420 18 276 29 250 150 150 half
assert (round(rescue.flow.current_a[18]), round(dr.power_flow(net).current_a[18])) == (276, 29)
assert all(r.feasible and r.min_voltage_pu > 0.905 for r in rated.values())
assert 0.45 < rated[150].unserved_kw / 3715 < 0.5

# %% What is a switching operation worth?
# Quotes: 7 four three seven two 35 five two 0.5 4 eight 33 35 1.5 3 5 3
assert [p.switching_cost for p in front] == [1, 3, 5, 7] and all(p.exact for p in front)
assert np.round(losses, 4).tolist() == [100.3244, 91.1376, 89.3388, 88.8001]
assert (-np.diff(losses)).round(1).tolist() == [9.2, 1.8, 0.5]
assert round(8 * (losses[2] - losses[3])) == 4 and front[-1].open_branches == (7, 9, 14, 32, 37)
assert [p.switching_cost for p in crewed] == [1, 3, 7, 9, 11]
assert [round(p.loss_kw, 1) for p in crewed] == [101.8, 97.3, 91.1, 89.3, 88.8]
assert crewed[0].operated == (33,) and round(crewed[0].loss_kw - losses[0], 1) == 1.5
assert 35 not in crewed[1].operated and crewed[1].operated not in [p.operated for p in front]

# %% Which switch comes first?
# Quotes: two 1 2 2 six seven twice 2 3,000 35 four 8 two 35 2
assert len(smooth) == 9 and not any(step.unserved_kw for step in smooth[2:])
assert len(plan) == 9 and plan[1].unserved_kw > 0 == plan[2].unserved_kw
assert [s.action for s in plan[3:]] == ["open", "close"] * 3
assert all(s.unserved_kw > 0 for s in plan[3::2])
hard = switching_plan(net, rescue)
assert [s.action for s in hard[2:6]] == ["shed"] * 4
assert [str(s) for s in hard[6:8]] == ["open branch 8", "close branch 35"]
assert {s.unserved_kw for s in hard[1:7]} == {3255} and all(s.within_limits for s in hard)
assert dr.evaluate(rescue.flow.network, [[2, 33, 34, 36, 37]]).radial[0]
assert dr.evaluate(rescue.flow.network, [[2, 33, 34, 36, 37]]).violation[0] > 0
assert not switching_plan(net, stuck)[-1].within_limits
assert zoned[1].switches == (6, 8) and zoned[-1].flow.dark_buses == (7, 8)

# %% N−1 contingency analysis
# Quotes: −1 two 0.90 two 1 2 0.95 six 29 36 0.90 7 6 7 18 19 20 6 7 two 7 18 20
assert len(singles) == 37 and singles.proven.all() and strict.proven.all()
assert singles.faults[singles.outcome != "restored"].tolist() == [(1,), (2,)]
assert [k for (k,) in more.index] == [18, 22, 23, 29, 30, 31] and more.idxmax() == (29,)
assert more.iloc[:4].tolist() == [45, 270, 180, 410]
assert (singles.shed_kw[1], strict.shed_kw[1]) == (420, 1655)
assert dr.power_flow(net, [29, 36]).dark_buses == (30, 31, 32, 33)
costly = doubles.faults[doubles.outcome != "restored"].tolist()
assert costly == [(1, 7), (2, 7), (6, 7), (7, 18), (7, 19), (7, 20)]
assert dr.power_flow(net, [6, 7]).dark_buses == (7,)

# %% Where it breaks
# Quotes: 33 118 0.97 0.0007
assert large.feasible and large.shed_buses and not large.proven

# %% What to remember
# Quotes: −1

# %% Check yourself
# Quotes: 500 420 500 233 800 500 four 1 100 3 91 5 93 7 89 four two third third two two

# %% Exercise 13.1: How bad is the obvious rule?
# Quotes: 2 620 420
assert sum(dropped.values()) == 620

# %% Exercise 13.2: Two hospitals
# Quotes: 29 31 2 10 10 five 420 2.5
assert spared.unserved_kw == 420 and len(set(spared.shed_buses) - {29, 31}) == 5
assert round(spared.loss_kw - rescue.loss_kw, 1) == 2.5
assert spared.open_branches != rescue.open_branches

# %% Exercise 13.3: The cost of an operation
# Quotes: 20 7 4 2 20 80 three 80 9.2 9 80 1.8 44 80 0.54 150 three seven
assert chosen == {4: 1, 24: 3, 168: 7}
assert (80 / -np.diff(losses)).round().tolist() == [9, 44, 149]
assert round(-np.diff(losses)[-1], 2) == 0.54

# %% Exercise 13.4: One new tie
# Quotes: 1 30 25 38 30 25 1.0 0.95 six 18 29 29 30 four 30 31 30 22 23 37 25
assert after.shed_kw.tolist() == [0, 270, 180, 0, 210, 60] and more.iloc[4:].tolist() == [210, 60]
for fault in (22, 23):
    restored = dr.reconfigure(stronger, [fault], "auto", shed=True, min_voltage_pu=0.95)
    assert 37 not in restored.open_branches and 38 in restored.open_branches
