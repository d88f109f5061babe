# %% 9. Before and after
# Quotes: third 33 half 69 19 22

# %% The experiment
# Quotes: 7 33 14 69
assert not any(flow.unserved_kw for flow in [*before.values(), *after.values()])

# %% A saving by pencil
# Quotes: 10 three 1 200 100 50 20 10 5 2 30 900 20 400 10 100 0 5 25 15 225 0 10 100 1025 725 10
# Quotes: 500 200 2 30 20 40 25 5 15 three three
for opened, watts, drops in (("CB", 1025, [30, 40, 5]), ("AB", 725, [20, 25, 15])):
    flow = dr.power_flow(toy, [opened])
    assert abs(1000 * flow.loss_kw / watts - 1) < 0.01
    assert [round(10_000 * (1 - flow.voltage_pu[bus])) for bus in "ABC"] == drops

# %% Table 4, line by line
# Quotes: 0.013 0.0001 69 55 58 two four 4 11 four 100 four 8 three four 33 two 7 7 three 100 20 33
# Quotes: 34 56 66 69 four
gaps_w = [1000 * (paper[row][1] - flow.loss_kw) for row, flow in ours.items()]
assert (round(min(gaps_w)), round(max(gaps_w))) == (4, 11)
assert (
    round(max(100 * (paper[row][1] / flow.loss_kw - 1) for row, flow in ours.items()), 3) == 0.013
)
assert all(abs(paper[row][2] - flow.min_voltage_pu) < 1e-4 for row, flow in ours.items())
assert [paper[row][0] == flow.open_branches for row, flow in ours.items()].count(True) == 3
assert after["69-bus"].open_branches == (14, 58, 61, 69, 70)
twins = dr.evaluate(feeders["69-bus"], [[14, k, 61, 69, 70] for k in (55, 56, 57, 58)]).loss_kw
assert np.ptp(twins) < 1e-9
for name, net in feeders.items():
    best = dr.reconfigure(net, [fault[name]], method="exhaustive")
    assert abs(best.loss_kw - after[name].loss_kw) < 1e-6

assert round(max(map(abs, moved_w))) == 8 and sum(w < 0 for w in moved_w) == 3

assert changes["ours"].round(1).tolist() == changes["paper's text"].tolist()
(normal_a, after_a), (normal_b, after_b) = variants.values()
assert abs(after_a - after_b) < 1e-9 and abs(normal_a - 135.28) < 0.02 < abs(normal_b - 135.28)
assert round(100 * (after_b / normal_b - after_a / normal_a)) == 3
assert all(paper[name, "before"][0] == net.normally_open for name, net in feeders.items())
for name, percent in (("33-bus", 20), ("69-bus", 33)):
    fed = [
        dr.power_flow(feeders[name], flow.open_branches, converter=dr.Converter())
        for flow in (before[name], after[name])
    ]
    assert all(97 < flow.converter_loss_kw < 101 for flow in fed)
    first_kw, last_kw = (flow.loss_kw + flow.converter_loss_kw for flow in fed)
    assert round(100 * (1 - last_kw / first_kw)) == percent

# %% Where the saving comes from
# Quotes: 33 19 two 2 80 19 80 19 three 2 80 3 4 5 69 61 1,244 third 61 53 60 47 50 72 half 72
assert set(change_kw["33-bus"].nsmallest(2).index) == {2, 5} and change_kw["33-bus"].idxmax() == 19
assert [round(new.current_a[k] - old.current_a[k]) for k in (2, 19)] == [-80, 76]
assert round(net.branch(19).r_ohm / net.branch(2).r_ohm) == 3
assert change_kw["33-bus"][[2, 19]].sum() < 0 and (change_kw["33-bus"][[3, 4, 5]] < 0).all()
assert set(change_kw["69-bus"].nsmallest(4).index) == {5, 6, 56, 57}
big = feeders["69-bus"]
assert big.bus(61).load_kw == 1244 and abs(1244 / big.load_kw.sum() - 1 / 3) < 0.01
assert pd.Series(after["69-bus"].branch_loss_kw).idxmax() == 72
old_route, new_route = [*range(4, 9), *range(52, 59)], [46, 47, 48, 49, 72]
ohms = [sum(big.branch(k).r_ohm for k in route) for route in (old_route, new_route)]
assert 0.5 < ohms[1] / ohms[0] < 0.6

# %% Does every voltage improve?
# Quotes: 33 33 19 20 21 21 135.3 88.8 33 35 19 22 101.8 three quarters 35 5.3 0.014 0.97
assert worse["33-bus"].index.tolist() == [19, 20, 21, 22]
assert worse["69-bus"].index.tolist() == list(range(36, 51))
assert round(-min(fall.min() for fall in worse.values()), 3) == 0.014
assert all(after[name].voltage_pu[bus] > 0.97 for name in feeders for bus in worse[name].index)
printed = dr.power_flow(big, paper["69-bus", "after"][0])
lower = [
    bus for bus, u in printed.voltage_pu.items() if u < before["69-bus"].voltage_pu[bus] - 1e-9
]
assert lower == list(range(36, 51))
net = feeders["33-bus"]
by_33, by_35 = (dr.power_flow(net, {7, *net.normally_open} - {tie}) for tie in (33, 35))
assert round(by_33.loss_kw, 1) == 101.8 and 100 < by_35.loss_kw < by_33.loss_kw
assert all(by_33.voltage_pu[bus] < old.voltage_pu[bus] for bus in (19, 20, 21, 22))
assert 0.7 < (old.loss_kw - by_33.loss_kw) / (old.loss_kw - new.loss_kw) < 0.75

# %% Where it breaks: most faults add loss
# Quotes: third −1 two 33 five 36 four 2 69 3 33 69 sixteen 34
assert all(abs(optimum_kw[name] - after[name].loss_kw) < 1e-6 for name in feeders)
best = after_fault_kw["33-bus"]
assert len(best) == 36 and best.index[best < optimum_kw["33-bus"] + 1e-6].tolist() == [
    7,
    9,
    14,
    32,
    37,
]
assert best.index[best >= OUTSIDE_LIMITS].tolist() == [2]
assert best.between(old.loss_kw, OUTSIDE_LIMITS).sum() == 4
assert 1.85 < after_fault_kw["69-bus"][3] / before["69-bus"].loss_kw < 2
assert set(feeders["33-bus"].branch_labels) - set(best.index) == {1}
stranding = set(big.branch_labels) - set(after_fault_kw["69-bus"].index)
assert len(stranding) == 16 and all(dr.Problem(big, [k]).unserved_kw > 0 for k in stranding)
assert abs(dr.reconfigure(feeders["33-bus"], [22], "exhaustive").loss_kw - best[22]) < 1e-6

# %% What to remember
# Quotes: two

# %% Check yourself
# Quotes: 7 33 third 7 88.80 10 1 100 2 10 two twice 2 1,300 100 2 90 2 1900 2 20 2 10 2 600

# %% Exercise 9.1: When does moving a load reduce the loss?
# Quotes: 5 100 30 2 20 2 500 10 2 2 20 100 two 20 200
for load_kw, better in ((190, "AB"), (210, "CB")):
    kept, moved = dr.evaluate(toy.with_loads({"C": load_kw}), [["CB"], ["AB"]]).loss_kw
    assert (moved < kept) == (better == "AB")

# %% Exercise 9.2: If the misprint were true
# Quotes: 7 9 14 32 37 33 five 32
assert literal.loss_kw == 0 and len(literal.dark_buses) == 32

# %% Exercise 9.3: Best voltage or least loss?
# Quotes: 7,203 7 33 7 7 two
assert len(candidates) == 7203 and len(set(winners.values())) == 2

# %% Exercise 9.4: Lighter and heavier loads
# Quotes: 33 0.5 1 1.5 7 two
assert printed.count("open (7, 9, 14, 32, 37)") == 3
assert percents == sorted(percents) and percents[-1] - percents[0] < 4
