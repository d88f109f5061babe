# %% 17. What makes it DC
# Quotes: 2011 three 16 28.7 2 two 32 1 2 half 2 1 1 3 three 1988 23

# %% A source has a rating
# Quotes: 5 2 16 1 8.6 19.2 6 7 3 43
assert ideal.load_kw.sum() == 28_700 and ideal.base_kv == 23
assert [round(flow.source_kw[1] / 1e3, 1) for flow in states.values()] == [8.6, 19.2, 15.6]
assert unrated.feasible and rated.feasible and rated.open_branches == (3, 5, 6)
assert round(rated.loss_kw - unrated.loss_kw) == 43
assert dr.power_flow(ideal, [3, 5, 6, 16]).dark_buses == (6, 7)
assert dr.power_flow(converters(0.5), [5]).source_kw[1] > 16_000
assert max(dr.power_flow(converters(0.5).with_bus(1, droop_ohm=0.6), [5]).source_kw.values()) < 16e3

# %% Sharing by droop
# Quotes: two 1,000 100 0.1 0.4 two 0.1 0.4 80 20 992 800 0.5 0.6 0.9 60 40 964 1,000 0.5 0.5 60 2
# Quotes: 40 2 2,600 964 100 2 two 2 two 15.1

# %% Then why not always run meshed?
# Quotes: 444.15 405.60 two
assert np.allclose([*shared.current_a.values(), shared.loss_kw], [60, 40, 1])
assert np.isclose(shared.voltage_pu["load"], 0.964)
stiff = dr.power_flow(
    pair.with_bus("A", droop_ohm=0).with_bus("B", droop_ohm=0).with_loads({"load": 99.2})
)
assert np.allclose([*stiff.current_a.values(), stiff.loss_kw], [80, 20, 0.8])
assert dr.power_flow(ideal, [5, *ideal.normally_open]).unserved_kw == 15_100
assert round(dr.reconfigure(ideal, method="exhaustive").loss_kw, 2) == 444.15
assert round(dr.power_flow(ideal, []).loss_kw, 2) == 405.60

# %% A check against another program
# Quotes: three 5 2011 two third 1.0 0.052 0.052 0.073 100 345 two 345 −345 2 twice half 2 2 2 345 2

# %% Does DC lose less than AC?
# Quotes: 33 33 7 1 33 202.68 129.29 33 135.27 202.68 129.29 36 three 12.66 two 12.66 twice 2,300
# Quotes: 0.1 12.66 three 3 three 2 2 2 2 two two 2 2 2 two 2 two 12 2 2 1 two two four 100 five
# Quotes: third four
assert (check["Ours"].round(4) - check["MatACDC, quoted"]).abs().max() < 1e-9
assert compared.normal.round(2).tolist() == [202.68, 129.40, 129.29, 286.73]
assert compared.reconfigured.round(2).tolist() == [139.55, 88.84, 88.80, 188.62]
usual = dr.load_case("ieee33")
assert round(dr.power_flow(usual).loss_kw, 2) == 135.27
assert np.allclose(usual.r_ohm - net.r_ohm, np.array(net.branch_labels) == 7)
assert round(100 * (1 - 129.29 / 202.68)) == 36 and BARAN_WU_KVAR.sum() == 2300
assert (1 - compared.reconfigured / compared.normal).between(0.31, 0.35).all()

# %% What to remember
# Quotes: three

# %% Further reading
# Quotes: 2020 2016

# %% Check yourself
# Quotes: two 10 5 twice twice half twice third tenth third two

# %% Exercise 17.1: Smaller converters
# Quotes: 15 1 3 30 28.7 1 5 600 1 3
assert small.unserved_kw == 600 and small.proven
assert small.flow.source_kw[1] > 14_900 and round(small.flow.source_kw[3], -3) == 14_000

# %% Exercise 17.2: Unequal droops
# Quotes: 2 5 3 1 two 1 0.31 1 0.958 0.933
assert (round(even_ohm, 2), *np.round(lowest, 3)) == (0.31, 0.958, 0.933)

# %% Exercise 17.3: A fair conversion
# Quotes: 12.66 2 3 two three two 10.34 two 20.67 95 quarter
assert round(bipolar_kw) == 95 and 0.7 < bipolar_kw / compared.normal.iloc[1] < 0.77
