# %% 16. The fault, from microseconds to hours
# Quotes: 33 0.3 hundred 7 ten 3 eight

# %% The capacitor discharges
# Quotes: two 1 10 1 12 2 50 10 12 2 10 2 1.6 2 2 1 2 12.66 7 2.34 5.3 60 1

# %% Then the diodes conduct
# Quotes: half two three 0.8 3 10 7 3 1.8 7 twenty two 7 0.25 9 two three quarters
pencil = short_circuit(FaultCircuit(0, 1e-3, start_v=1e4, grid_pu=0)).current_a
assert round(pencil.max()) == 10_000 and round((pencil > 9999.99).argmax() / 1e3, 1) == 1.6
assert (round(c.r_ohm, 2), round(1e3 * c.l_h, 1)) == (2.34, 5.3)
load_a = dr.power_flow(net).current_a[1]
assert round(load_a, -2) == 300 and round(peak_a / load_a) == 10 and peak_s < 3e-3
assert 95 < short_circuit(fault_at[2]).current_a.max() / load_a < 105
assert abs(waves[7].current_a.max() / peak_a - 1) < 0.002 and waves[7].voltage_v.min() > 0
empty = (waves[3].voltage_v == 0).argmax()
assert round(empty / 1e3, 1) == 1.8 and round(waves[3].current_a[empty], -3) == 7000
assert 0.72 < back_a.max() / peak_a < 0.8 and back_a.argmax() / 1e6 < peak_s
assert min(wave.current_a[100:].min() for wave in waves.values()) > 0

# %% A current with no zero
# Quotes: half 1.5 0.2 2 10 15 -5 0.4 15 1 0.4 6 three 2 10 0.2 2.5 2015 2016 2 3 2 10 30 two 7.1 10
# Quotes: 2.8 60 20 2 3.2 2.8
broken = short_circuit(FaultCircuit(0, 1e-3, start_v=1e4, grid_pu=0), 0.2e-3)
assert round(broken.current_a.max(), -2) == 2000 and 5 < broken.arrester_j / 1e3 < 6
assert list(BREAKERS_S.values()) == [10e-3, 2.5e-3, 0.2e-3]
assert duty.peak["mechanical", 0] == duty.peak["hybrid", 0] > 29
assert round(duty.peak["hybrid", 0]) == 30 and short_circuit(fault_at[2]).current_a.argmax() < 1000
assert duty.broken["hybrid"].round(1).tolist() == [7.1, 2.8]
assert duty.broken["hybrid", 10] == duty.peak["hybrid", 10]
assert round(duty.energy["hybrid", 10], -1) == 60
with_10, with_20 = (replace(fault_at[2], l_h=fault_at[2].l_h + h) for h in (0.01, 0.02))
quick = short_circuit(with_10, BREAKERS_S["solid-state"])
assert quick.current_a.max() < load_a and quick.voltage_v.min() > 12_500
assert 3200 < short_circuit(with_20).current_a.max() < 3300
assert round(with_20.start_v * np.sqrt(with_20.c_f / with_20.l_h), -2) == 2800
assert (duty.peak.xs(10, level=1) < duty.peak.xs(0, level=1)).all()
spared = duty.energy.xs(10, level=1) < duty.energy.xs(0, level=1)
assert spared.tolist() == [False, False, True]

# %% From isolation to repair
# Quotes: four 1 2 1 3 2 4 8 7 two three 875 six 5,250 11.5 69 76

# %% What the switches must do
# Quotes: 28 33 1.1 0.25 9 300 12

# %% A year of faults, by pencil
# Quotes: three 1366 2012 five three 100 three ten 8 8 8 2 2 2 1 8 8 1 2 2 1 1 8 1 1 2 nine 51 15
# Quotes: 0.1 0.1 51 3 1.7 0.5 510 150 0.3 two 0 five 33 3.2 4.7

# %% Where should the next switch go?
# Quotes: 1 three 4 three 26 15 10 28 three
assert lost_kwh["without ties"] - lost_kwh["with ties"] == 5250 == 875 * 6
assert lost_kwh["with ties"] < lost_kwh["without ties"] / 2
simplest_kw, best_kw = dr.evaluate(net, [[7, 33, 34, 36, 37], [7, 9, 14, 32, 37]]).loss_kw
assert round(simplest_kw - best_kw, 1) == 11.5 and round(6 * (simplest_kw - best_kw)) == 69
assert round(5250 / 69) == 76 and 10 < np.log10(ends_s[-1] / ends_s[0]) < 11
assert np.allclose(yearly.loc["pencil"], [[0.3, 1.7, 510], [0.3, 0.5, 150], [0, 0, 2.5]])
assert yearly.saidi_h["33-bus"].round(1).tolist()[:2] == [8.8, 4.7]
assert np.allclose(yearly.saifi["33-bus"].iloc[:2], 3.2) and yearly.saifi.iloc[-1] < 0.2
assert chosen == [1, 4, 7, 18] and (-np.diff(ens_mwh)).round().tolist() == [26, 15, 10]
assert ens_mwh[0] - ens_mwh[-1] > ens_mwh[-1] - yearly.not_supplied_kwh["33-bus", "2 hours"] / 1e3
assert set(saved_mwh.nlargest(3).index) == {3, 4, 5} and saved_mwh[[17, 21, 24, 32]].max() < 4

from itertools import pairwise

from dcrecon.studies.plan import switching_plan

best = dr.reconfigure(net, [7], "exhaustive")
plan, smooth = (switching_plan(net, best, make_before_break=first) for first in (False, True))
broken_a = [a.flow.current_a[b.targets[0]] for a, b in pairwise(plan) if b.action == "open"]
assert round(max(broken_a)) == 28 and str(plan[2]) == "close branch 33"
route = np.array([1, 18, 19, 20, 33, 8]) - 1  # from the source to bus 9
inrush = FaultCircuit(
    net.r_ohm[route].sum(), BARAN_WU_X_OHM[route].sum() / (2 * np.pi * 60), 0.25e-3, grid_pu=0
)
assert round(short_circuit(inrush).current_a.max(), -2) == 1100  # filling mirrors emptying


def across_v(steps):
    """The voltage across each later switch, before it closes or after it opens."""
    for before, after in pairwise(steps[2:]):
        switch = net.branch(after.targets[0])
        pu = (after if after.action == "open" else before).flow.voltage_pu
        yield 1e3 * net.base_kv * abs(pu[switch.from_bus] - pu[switch.to_bus])


assert max(across_v(smooth)) < 300 and {round(v, -3) for v in across_v(plan)} == {12_000}

# %% Where it breaks
# Quotes: three 0.9 4.5 0.25 6 7 3.0 4.8 two four two
loaded = short_circuit(with_10, BREAKERS_S["solid-state"], load_a=load_a)
assert [round(wave.arrester_j / 1e3, 1) for wave in (quick, loaded)] == [0.9, 4.5]
# The capacitor at bus 6 opposes the source's current, and drives its own through branch 6.
near, (u, i, fed), bus_6_v, fault_a = fault_at[6], (c.start_v, 0, 0), c.start_v, [0]
for _ in range(5000):
    u, i, fed = advance(near, u, i, fed, opposing_v=bus_6_v)
    driving_v = bus_6_v - (c.r_ohm - near.r_ohm) * fault_a[-1]
    fault_a.append(fault_a[-1] + STEP_S * driving_v / (c.l_h - near.l_h))
    bus_6_v = max(bus_6_v + STEP_S * (i - fault_a[-1]) / 0.25e-3, 0)
assert (round(peak_a, -2), round(max(fault_a), -2)) == (3000, 4800)

# %% What to remember
# Quotes: half five

# %% Check yourself
# Quotes: 10 0.5 0.8 twice five

# %% Exercise 16.1: Choose a reactor
# Quotes: 2.5 2 2 12,660 0.0025 2,000 15.8 0.1 15
assert needed_mh == 15 and round(1e3 * fault_at[2].l_h, 1) == 0.1

# %% Exercise 16.2: Faults that the relay misses
# Quotes: 1 three 16 18 1 18 0.5
assert missed == [16, 17, 18] and round(slope, 1) == 0.5

# %% Exercise 16.3: Faster repair, or faster switches?
# Quotes: 4 0.1 0.2 33 four 4.7 1.3 4.2 four
assert np.round(list(saidi_h["every branch"].values()), 1).tolist() == [4.2, 1.3]
assert saidi_h["four switches"]["repair"] < saidi_h["four switches"]["remote control"]
