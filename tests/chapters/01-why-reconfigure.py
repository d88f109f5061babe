# %% 1. Why reconfigure?
# Quotes: 2021 five five 33 35 36 35

# %% Reading the diagram
# Quotes: 1 two 33 37 19 22 7 33 1989 69 3,715 135.27 12.66 0.90 7 eleven 875 quarter
assert (net.load_kw.sum(), net.base_kv) == (3715, 12.66)
assert round(normal.loss_kw, 2) == 135.27
assert cut_off.dark_buses == tuple(range(8, 19)) and cut_off.unserved_kw == 875
assert 0.23 < cut_off.unserved_kw / net.load_kw.sum() < 0.25

# %% Why not leave every switch closed?
# Quotes: two five 7
assert round(meshed.loss_kw, 2) == 82.88 and meshed.min_voltage_pu > normal.min_voltage_pu
assert not meshed_with_fault.dark_buses

# %% Why DC?
# Quotes: 12.66 1.5 two hundred two

# %% A ring small enough for a pencil
# Quotes: 2 200 twice two 100 three four 0.1 4 1 three 100 50 150 4 1 300 2 200 3 150 300 2 200 2
# Quotes: 150 2 0.1 15,250 15.25 four three three 4 1 300 9 3 two 1 2
assert [round(kw, 2) for kw in pencil_kw.values()] == [15.25, 4.75, 5.25, 12.25]
assert all(1 < exact[k].loss_kw / pencil_kw[k] < 1.15 for k in exact)
assert sorted(exact, key=lambda k: exact[k].loss_kw) == sorted(pencil_kw, key=pencil_kw.get)
assert sorted(exact, key=lambda k: -exact[k].min_voltage_pu) == sorted(pencil_kw, key=pencil_kw.get)

# %% Service restoration
# Quotes: 7 five 34 37 33 35 36 36 18 8 0.889 33 35 19 22 half 35 100.32 35 33 33 8 11 35 21 21 21
# Quotes: 33 21 11 91.14 88.80 19 22
assert [t for t, flow in one_tie.items() if not flow.dark_buses] == [33, 35, 36]
assert one_tie[37].loop_count == 1 and one_tie[34].unserved_kw == 875
assert (round(one_tie[36].min_voltage_pu, 3), one_tie[36].min_voltage_bus) == (0.889, 8)
assert round(one_tie[35].loss_kw, 2) == 100.32
assert all(round(one_tie[t].loss_kw / one_tie[36].loss_kw, 1) == 0.5 for t in (33, 35))
assert min(one_tie[33].min_voltage_pu, one_tie[35].min_voltage_pu) > 0.95

loop = (8, 9, 10, 11, 35, 21, 33)
exchange_kw = {k: dr.power_flow(net, [7, 34, 36, 37, k]).loss_kw for k in loop}
assert min(exchange_kw[21], exchange_kw[33]) >= one_tie[35].loss_kw
assert min(exchange_kw, key=exchange_kw.get) == 11 and round(exchange_kw[11], 2) == 91.14
assert round(best.loss_kw, 2) == 88.80 and not best.dark_buses and not best.loop_count
assert (
    normal.current_a[5] > normal.current_a[1] / 2 and best.current_a[18] > 3 * normal.current_a[18]
)

# %% What does "best" mean?
# Quotes: four 1 2 3 4 three two 875 six 11.5
assert len(set(best.open_branches) ^ set(cut_off.open_branches)) == 7
assert round(one_tie[35].loss_kw - best.loss_kw, 1) == 11.5

# %% Three ways to search
# Quotes: 7,203 136 10 18 half three 1989 1995 2019 2018 two two 2019 12

# %% What the paper adds
# Quotes: five 37 nine ten two third
from math import comb

assert dr.count_configurations(dr.Problem(net, [7])) == 7203
assert dr.count_configurations(dr.Problem(dr.load_case("mantovani136"))) > 1e18
assert 0.87 < 1 - dr.count_configurations(dr.Problem(net)) / comb(37, 5) < 0.9

# %% Check yourself
# Quotes: 135.27 82.88 two 100 quarter quarter quarter 200 2 2 100 2

# %% Exercise 1.1: Evening on the ring
# Quotes: 200 50 50 200 50 2 200 2 100 2 50 2 0.1 5.25 3 250 2 50 2 50 2 0.1 6.75
assert min(losses, key=losses.get) == 2
assert 1 < losses[2] / 5.25 < 1.06 and 1 < losses[3] / 6.75 < 1.06

# %% Exercise 1.2: Another fault
# Quotes: 29 29 30 29 30 33 620 36 18 30 0.883 1
assert dark.dark_buses == (30, 31, 32, 33) and dark.unserved_kw == 620
assert list(restored) == [36] and round(restored[36].min_voltage_pu, 3) == 0.883
assert [k for k in net.branch_labels if dr.power_flow(net, [k]).dark_buses] == [1]

# %% Exercise 1.3: Open the branch with the least current
# Quotes: 7 88.80 four four 89.34 1 36 32
assert found.open_branches == (7, 9, 14, 36, 37) and round(found.loss_kw, 2) == 89.34
assert found.loss_kw < 1.01 * best.loss_kw
