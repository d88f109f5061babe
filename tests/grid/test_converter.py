import cmath

import pytest
from hypothesis import given
from hypothesis import strategies as st

import dcrecon as dr
from dcrecon.grid.converter import ac_power_pu, loss_coefficients, valve_loss_pu
from oracles import quick


@quick
@given(st.floats(0.8, 1.2), st.floats(0.8, 1.2), st.floats(-0.5, 0.5))
def test_eq_1_is_voltage_times_conjugate_current(us, uc, lag):
    z = 0.02 + 0.15j
    power = us * ((us - cmath.rect(uc, -lag)) / z).conjugate()
    assert ac_power_pu(us, uc, lag, z) == pytest.approx((power.real, power.imag), abs=1e-12)


def test_rated_current_by_hand():
    # 1000 kW drawn at unity power factor: 5 kW in Rc, and (6.62 + 1.8 + 3) / 600 pu in the valves.
    state = dr.Converter(1000).deliver(1000 - 5 - 11.42 / 0.6)
    assert (state.ps_kw, state.current_pu, state.reactor_loss_kw) == pytest.approx((1000, 1, 5))
    assert loss_coefficients(2, 0.5) == pytest.approx((13.24 / 600, 0.9 / 600, 0.375 / 600))


@quick
@given(st.floats(-6000, 6000), st.floats(-2000, 2000), st.floats(0.9, 1.1))
def test_backward_then_forward_in_both_directions(pdc_kw, qs_kvar, us_pu):
    converter = dr.Converter()
    solved = converter.deliver(pdc_kw, qs_kvar, us_pu)
    state = converter.operate(solved.uc_pu, solved.lag_rad, us_pu)
    assert (state.pdc_kw, state.qs_kvar) == pytest.approx((pdc_kw, qs_kvar), abs=1e-6)
    assert state.loss_kw > 0
    assert 0 <= state.efficiency < 1


def test_converter_loss_is_reported_apart_from_line_loss():
    net = dr.load_case("ieee33")
    flow = dr.power_flow(net, converter=dr.Converter())
    assert flow.loss_kw == dr.power_flow(net).loss_kw
    assert flow.converters[1].ps_kw == pytest.approx(3715 + flow.loss_kw + flow.converter_loss_kw)
    assert flow.converter_loss_kw > 5000 * 6.62 / 600


def test_impossible_requests():
    with pytest.raises(dr.InputError, match="cannot deliver"):
        dr.Converter(10).deliver(1e6)
    with pytest.raises(dr.InputError, match="rating_kva"):
        dr.Converter(0)
    with pytest.raises(dr.InputError, match="uc_pu"):
        dr.Converter().operate(-1, 0.1)


def test_efficiency_when_power_flows_back_to_the_grid():
    state = dr.Converter().deliver(-3000)
    assert 0.9 < state.efficiency == pytest.approx(-state.ps_kw / 3000)


def test_eq_2_by_hand():
    assert valve_loss_pu(2.0, a=0.1, b=0.2, c=0.4) == pytest.approx(0.1 + 0.4 + 1.6)
