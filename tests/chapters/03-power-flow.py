# %% 3. DC power flow
# Quotes: 33 two 8

# %% Two buses by hand
# Quotes: 1000 160 1 2 4 2 1,000,000 640,000 600 800 200 800 200 2 40 200 800 640 160 half 2 4 250
assert flow.min_voltage_bus == 18 and round(flow.min_voltage_pu, 3) == 0.934
assert max(flow.current_a, key=flow.current_a.get) == 1
roots_v = np.sort(np.roots([1, -1000, 160e3]))
assert np.allclose(roots_v, [200, 800]) and np.allclose((1000 - roots_v) ** 2, [640e3, 40e3])
pair = dr.Network([dr.Bus(1, is_source=True), dr.Bus(2, 160)], [dr.Branch(1, 1, 2, 1.0)], 1.0)
assert np.isclose(dr.power_flow(pair).loss_kw, 40)
assert np.isfinite(dr.evaluate(pair.with_loads({2: 249.9}), [[]]).loss_kw[0])
assert np.isinf(dr.evaluate(pair.with_loads({2: 250.1}), [[]]).loss_kw[0])

# %% A network as a matrix
# Quotes: three 1 1 0.5 2 1 0.5 -1 1.5 0.5 0 1 0
from dcrecon.grid import newton

library_G = newton.conductance_matrix(3, three.ends, three.r_ohm)
assert np.allclose(G, library_G.toarray())

# %% The mismatch: how wrong is a guess?
# Quotes: 1 1 three 2 3 third 100 50 2 50 900 3 50 800
assert np.allclose(mismatch(G, np.full(3, 1000), specified_w)[1:], -1e3 * three.load_kw[1:])
assert np.allclose(mismatch(G, np.array([1000, 900, 800]), specified_w)[1:], 0)
second_v = np.array([1000.0, 915.0, 835.0])
assert np.allclose(
    mismatch(G, second_v, specified_w), newton.mismatch_w(library_G, second_v, specified_w)
)

# %% Newton's method
# Quotes: two -160,000 1000 1000 2 1000 −160,000 −1000 -160,000 1000 -160 840 0 1000 −160,000 −1000
# Quotes: −160 1 840 −25,600 −680 −37.65 2 802.35 −1,417 −604.7 −2.34 3 800.009 −5.5 −600.0 −0.009
# Quotes: 300 270 1000 200 40 2.35 0.009 300 200 270

# %% Many buses: the Jacobian
# Quotes: 1 -1000 -1500 500 500 -500 45,000 40,000 two -85 -165 915 835 33 2 2 two three
table = [
    (s.voltage_v[1], s.mismatch_w[0], s.jacobian[0, 0], s.correction_v[0])
    for s in dr.power_flow(pair).steps[:4]
]
digits = [(0, 0, 0, 0), (0, 0, 0, 2), (2, 0, 1, 2), (3, 1, 1, 3)]
assert [tuple(map(round, row, d)) for row, d in zip(table, digits, strict=True)] == [
    (1000, -160000, -1000, -160),
    (840, -25600, -680, -37.65),
    (802.35, -1417, -604.7, -2.34),
    (800.009, -5.5, -600.0, -0.009),
]
low_v = 300.0
for _ in range(6):
    low_v -= (-160e3 - low_v * (low_v - 1000)) / (1000 - 2 * low_v)
assert np.isclose(low_v, 200)
assert np.allclose(G[1], [-1, 1.5, -0.5]) and np.allclose(G.sum(axis=1), 0)
small = dr.power_flow(three)
assert np.allclose(small.steps[0].jacobian.toarray(), [[-1500, 500], [500, -500]])
assert np.allclose(small.steps[0].correction_v, [-85, -165])
assert np.allclose(list(small.voltage_pu.values()), [1, 0.9, 0.8])
assert np.allclose(list(small.current_a.values()), [100, 50])
assert (newton.MAX_ITERATIONS, newton.TOLERANCE_PU) == (40, 1e-9)  # as in newton_flow
assert np.allclose(jacobian(G, flat_start), -1000 * G)
assert np.allclose(newton_flow(G, specified_w, 1000), [step.voltage_v for step in small.steps])
assert np.allclose(U / U[0], list(flow.voltage_pu.values()), rtol=0, atol=1e-8)
assert abs(line_loss_kw(closed, U) - flow.loss_kw) < 1e-5
assert np.isin(np.count_nonzero(feeder_G, axis=1) - 1, [2, 3]).mean() > 0.8
pair_G = conductance_matrix(2, [(0, 1, 1.0)])
pair_v = [guess[1] for guess in newton_flow(pair_G, np.array([0, -160e3]), 1000)]
assert np.allclose(pair_v[:4], [row[0] for row in table])
assert newton_flow(pair_G, np.array([0, -270e3]), 1000) is None


# %% Watch it work, and watch it fail
# Quotes: four three four 1 33 0.9 0.4 0 three 4.96 5 two three 420 10 0.03 three 0.4 18 0.90 1.5
def corrections(solved):
    final_v = solved.steps[-1].voltage_v
    return next(s.iteration for s in solved.steps if abs(s.voltage_v - final_v).max() < 1e-3)


assert (corrections(small), corrections(flow)) == (4, 3)
worst_kw = [abs(step.mismatch_w).max() / 1e3 for step in flow.steps]
assert (round(worst_kw[0]), round(worst_kw[1]), round(worst_kw[2], 2)) == (420, 10, 0.03)
assert round(dr.power_flow(net.scaled(4.96)).min_voltage_pu, 1) == 0.4
assert np.count_nonzero(np.triu(flow.steps[0].jacobian.toarray(), 2)) == 3
assert np.isinf(dr.evaluate(net.scaled(4.965), [net.normally_open]).loss_kw[0])
assert dr.power_flow(net.scaled(1.5)).voltage_pu[18] < 0.9

# %% Loss, loops, de-energised buses and collapse
# Quotes: 33 two 7 0.7114 1.7114 135.2760 33 1989 129.29 135.27 33 8 four 19 21 33
assert round(flow.loss_kw, 2) == 135.27
long_way = dr.evaluate(net, [[2, 3, 7, 21, 34]])
assert long_way.radial[0] and np.isinf(long_way.loss_kw[0])
light = dr.power_flow(net.scaled(0.01), [2, 3, 7, 21, 34])
assert abs(light.current_a[33]) > 0.85 * light.current_a[1]
original = dr.load_case("baranwu33")
assert (original.branch(7).r_ohm, net.branch(7).r_ohm) == (0.7114, 1.7114)
assert round(dr.power_flow(original).loss_kw, 2) == 129.29

# %% The backward/forward sweep
# Quotes: 1 2 3 three 45 40 40 85 1000 85 915 915 2 40 835 four fifths ten three two
assert np.allclose(three_v, [1000, 900, 800], rtol=0, atol=1e-3)
assert number_outward([(0, 2, 2.0), (1, 2, 2.0)])[:2] == ([0, 2, 1], [0, 0, 1])
assert abs(sweep_loss_kw(net.normally_open) - flow.loss_kw) < 1e-4
assert np.isinf(sweep_loss_kw([2, 3, 7, 21, 34]))

# %% Replace each load by its tangent
# Quotes: 2 2 two 2 160,000 1000 320 160,000 1000 2 0.16 1 1000 680 0.16 680 0.84 809.5 840 800 249
# Quotes: 87 6 1 1 1 two 320 0.84 0.16 0.84 1000 190.5 809.5 1
tangent_a, tangent_slope = 2 * 160e3 / 1000, 160e3 / 1000**2
assert (tangent_a, tangent_slope) == (320, 0.16)
line_a = (tangent_a - tangent_slope * 1000) / (1 - tangent_slope)
assert round(line_a, 1) == 190.5 and np.isclose(1000 - line_a, tangent(1000, 160e3))

# %% Many configurations at once
# Quotes: five 7 three
u2 = u3 = 1000.0
errors_v = [200.0]
for _ in range(8):
    u2 = 1000 - 45e3 / u2 - 40e3 / u3
    u3 = u2 - 2 * 40e3 / u3
    errors_v.append(u3 - 800)
left_over = np.array(errors_v[1:]) / errors_v[:-1]
assert errors_v[1] == 35 and (abs(left_over - 0.2) < 0.03).all()
assert (round(tangent(1000, 160e3), 1), plain(1000, 160e3)) == (809.5, 840)
assert (sweeps_needed(plain, 249e3), sweeps_needed(tangent, 249e3)) == (87, 6)
assert [tie for (tie,), ok in zip(closings, found.radial, strict=True) if not ok] == [34, 37]
assert len(open_sets) == 5
for opened, swept_kw, ok in zip(open_sets, found.loss_kw, found.radial, strict=True):
    solved = dr.power_flow(net, opened)
    assert abs(solved.loss_kw - swept_kw) < 1e-4 if ok else solved.dark_buses
    assert abs(sweep_loss_kw(opened) - swept_kw) < 1e-4 if ok else solved.unserved_kw > 0

# %% Check yourself
# Quotes: 2 four twice four 33 4.5
assert round(dr.power_flow(net.scaled(2)).loss_kw / flow.loss_kw, 1) == 4.5

# %% Exercise 3.1: Close a loop
# Quotes: 2 1 3 three 2 3 0.5 11 33 −0.5 13 31 -1500 500 45,000 500 1000 40,000 -52 -66 3 2 3 8 50
# Quotes: 15 5.7
solved = dr.power_flow(dr.Network(three.buses, [*three.branches, dr.Branch(3, 1, 3, 2)], 1.0))
assert np.allclose(guesses, [step.voltage_v for step in solved.steps])
assert np.allclose(solved.steps[0].correction_v, [-52, -66])
assert (round(solved.current_a[2]), round(solved.loss_kw, 1)) == (8, 5.7)
assert np.isclose(dr.power_flow(three).loss_kw, 15)

# %% Exercise 3.2: Do not trust Eq. 8
# Quotes: three 1000 915 835 2 two
assert np.allclose(by_differences, jacobian(G, at_v))
assert np.allclose(by_differences, newton.jacobian(library_G, at_v).toarray())

# %% Exercise 3.3: How far is the nose?
# Quotes: 33 7 9 14 32 37 33 4.96 8.26 two 2 4
assert factors == (4.96, 8.26)

# %% Exercise 3.4: Count the sweeps
# Quotes: 1000 1 33 4.96 6 4 three 150 10 100
counts = []
for factor in (1, 4.96):
    load_w = factor * np.array(data["load_w"])[order]
    volts, count = count_sweeps(parent, r_ohm, load_w, data["source_v"])
    assert (radial_flow(parent, r_ohm, load_w, data["source_v"]) is None) == (factor == 4.96)
    solved = dr.power_flow(net.scaled(factor))
    assert np.allclose(volts / volts[0], np.array([*solved.voltage_pu.values()])[order], atol=1e-5)
    counts.append((count, 1 + sum(abs(step.correction_v).max() >= 1e-3 for step in solved.steps)))
assert counts[0] == (6, 4) and counts[1][0] > 150 and abs(counts[1][1] - 10) <= 1
