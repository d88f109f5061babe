# %% 2. The converter
# Quotes: four two three two 4

# %% Per unit
# Quotes: two 5,000 12.66 11,823 0.934 5,000 3,850 0.77 395 304 0.77 2 32.1 0.16 0.005 two 1 1
assert round(11823 / 12660, 3) == 0.934
base_a, base_ohm = 5000 / 12.66, 12660**2 / 5e6
assert (round(base_a), round(base_ohm, 1)) == (395, 32.1)
assert (3850 / 5000, round(304 / base_a, 2), round(0.16 / base_ohm, 3)) == (0.77, 0.77, 0.005)

# %% Phasors: a wave as an arrow
# Quotes: 50 60 two 360 2 two two -1 quarter quarter

# %% Two kinds of power
# Quotes: two quarter 2 2 two 2 three three third

# %% A converter by hand
# Quotes: 5,000 0.005 0.15 1 two 1 0.1 5.7 two 0.1 0.1 0.15 0.667 0.667 3,330 0.95 0.05 0.15 0.333
# Quotes: quarter 1,670

# %% The AC side: Eq. 1
# Quotes: 1 2 2 two two 0.011

# %% The valves: Eqs. 2 to 4
# Quotes: 2 2 6.62 600 1.8 600 3 2 600 2 1 0.01103 0.003 0.005 1.1 0.1 0.6659 2 2 0.666 2 0.0022
# Quotes: 0.6637 0.0110 0.0020 0.0022 0.0152 0.6485 3,240
assert converter == dr.Converter() and round(converter.x_pu / converter.r_pu) == 30
for name in ("ieee33", "ieee69"):
    assert dr.power_flow(dr.load_case(name), converter=converter).converters[1].current_pu < 1
ideal = dr.Converter(r_pu=0)
assert round(np.degrees(0.1), 1) == 5.7 and round(0.1 / 0.15, 3) == 0.667
assert round(ideal.operate(1, 0.1).ps_kw, -1) == 3330
assert (
    round(ideal.operate(0.95, 0).qs_kvar, -1) == 1670 and abs(ideal.operate(0.95, 0).ps_kw) < 1e-9
)
for uc, lag in [(1.0, 0.1), (0.95, 0.0)]:
    by_ohm = ((1 - cmath.rect(uc, -lag)) / z).conjugate()
    assert cmath.isclose(complex(*model.ac_power_pu(1, uc, lag, z)), by_ohm)
assert round(state.qs_kvar / 5000, 3) == round(converter.operate(0.95, 0).ps_kw / 5000, 3) == 0.011
a, b, c = model.loss_coefficients()
assert (round(a, 5), round(b, 5), round(c, 5)) == (0.01103, 0.003, 0.005)
i = state.current_pu
assert round(i, 3) == 0.666 and np.round([a, b * i, c * i**2], 4).tolist() == [0.011, 0.002, 0.0022]
chain_kw = [state.ps_kw, state.reactor_loss_kw, state.pc_kw, state.valve_loss_kw, state.pdc_kw]
assert np.round(np.array(chain_kw) / 5000, 4).tolist() == [0.6659, 0.0022, 0.6637, 0.0152, 0.6485]
assert round(state.pdc_kw, -1) == 3240

# %% Solving it backward
# Quotes: 1 two two 1 0 0.77 0.77 0.0193 0.7893 0.0196 0.7896 four
ps, chased = 0.77, []
for _ in range(3):
    lost = converter.r_pu * ps**2 + model.valve_loss_pu(ps, a, b, c)
    ps = 0.77 + lost
    chased.append((round(lost, 4), round(ps, 4)))
assert chased == [(0.0193, 0.7893), (0.0196, 0.7896), (0.0196, 0.7896)]
assert round(converter.deliver(3850).ps_kw / 5000, 4) == 0.7896
assert all(s.lag_rad * s.pdc_kw > 0 for s in states.values())
assert all(s.loss_kw > 0 for s in states.values())

# %% Try the controls
# Quotes: quarter 1 two 500 5,000 −55 89.7 500 97.6 5,000
assert round(converter.operate(1, 0).pdc_kw) == -55 and converter.operate(1, 0).current_pu < 1e-9
assert [round(100 * converter.deliver(p).efficiency, 1) for p in (500, 5000)] == [89.7, 97.6]
assert (layers_kw.argmax(axis=0) == 0).all() and layers_kw[0, 110] > 0.95 * layers_kw[:, 110].sum()
stretched = [complex(x, -0.1) for x in (0.9, 0.95, 1, 1.05, 1.1)]
assert np.argmax([converter.operate(abs(u), -cmath.phase(u)).efficiency for u in stretched]) == 2

# %% The converter and the feeder together
# Quotes: 1 two 1 1 33 1 2 1 1
assert round(before.converter_loss_kw) == 98 and after.converter_loss_kw > after.loss_kw
assert round(3 * (1 - after.loss_kw / before.loss_kw), 1) == 1
assert 0 < before.converter_loss_kw - after.converter_loss_kw < 1
assert np.allclose(account.iloc[:3].sum(), account.iloc[3])
assert (np.diff([converter.deliver(p).ps_kw for p in pdc_kw]) > 0).all()
assert dr.power_flow(net).loss_kw == before.loss_kw

# %% Where it breaks
# Quotes: 0.8 1
sagged = [converter.deliver(before.source_kw[1], us_pu=u).current_pu for u in (0.8, 0.79)]
assert sagged[0] < 1 < sagged[1]

# %% What to remember
# Quotes: 1.0

# %% Check yourself
# Quotes: 1.0 2 2 2

# %% Exercise 2.1: Power against angle
# Quotes: 0 -1 1 0.15 1 1 0.15 8.6 1 6.67 90 2 2 0.15 9.4
assert np.isclose(ideal.operate(1.0, np.arcsin(0.15)).ps_kw, 5000)
assert round(np.degrees(np.arcsin(0.15)), 1) == 8.6
assert (round(s.ps_kw / 5000, 2), round(s.current_pu, 1)) == (6.67, 9.4)

# %% Exercise 2.2: The most efficient load
# Quotes: 1 0 10,000 33 1.05 98 138
assert round(by_formula, 2) == round(best.current_pu, 2) == 1.05
assert round(bigger.converter_loss_kw) == 138

# %% Exercise 2.3: Reactive power for the grid
# Quotes: 33 1 1 2 2 1 0.79 1 0.79 2 0.61 1 0.79 0.21 3,040 22 1.09
assert (round(qs_kvar, -1), round(extra_kw), round(s.uc_pu, 2)) == (-3040, 22, 1.09)
assert round(s.ps_kw / 5000, 2) == 0.79 and round(np.sqrt(1 - 0.79**2), 2) == 0.61

# %% Exercise 2.4: A sunny afternoon
# Quotes: 6 33 6 1 3,655 3,720 3,777
assert net.with_loads({6: 0}).load_kw.sum() == 3655 and s.pdc_kw < 0 < s.ps_kw and not s.efficiency
assert (round(dc_zero_kw), round(ac_zero_kw)) == (3720, 3777)
