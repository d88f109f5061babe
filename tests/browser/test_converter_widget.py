import cmath
import math

import pytest
from playwright.sync_api import expect

import dcrecon as dr
from dcrecon.view.widgets.converter import converter_widget
from widget_checks import LAB, page_problems, value

MACHINES = [(dr.Converter(), 1.0), (dr.Converter(2000, 0.02, 0.25), 0.9)]


pytestmark = pytest.mark.usefixtures("still")


def number(root, key):
    word = value(root, key).text_content().removesuffix("°").split()
    return float(word[-2:][0].replace(",", "").replace("−", "-"))


def handle(root, name):
    return root.get_by_role("slider", name=name)


def place(mark):
    return [float(part) for part in mark.get_attribute("data-at").split(",")]


def drag(mark, dx, dy):
    mark.hover()
    box, mouse = mark.bounding_box(), mark.page.mouse
    mouse.down()
    mouse.move(box["x"] + box["width"] / 2 + dx, box["y"] + box["height"] / 2 + dy, steps=2)
    mouse.up()


def assert_shows(root, state):
    for key, expected, digits in [
        ("ps", state.ps_kw, 0),
        ("qs", state.qs_kvar, 0),
        ("pdc", state.pdc_kw, 0),
        ("reactor", state.reactor_loss_kw, 1),
        ("valves", state.valve_loss_kw, 1),
        ("loss", state.loss_kw, 1),
        ("efficiency", 100 * state.efficiency, 1),
        ("current", state.current_pu, 2),
        ("lag", math.degrees(state.lag_rad), 2),
        ("uc", state.uc_pu, 3),
    ]:
        assert number(root, key) == pytest.approx(expected, abs=0.501 * 10**-digits), key
    tip = cmath.rect(state.uc_pu, -state.lag_rad)
    assert place(handle(root, "Tip")) == pytest.approx([tip.real, tip.imag], abs=1e-6)
    assert place(handle(root, "DC power")) == pytest.approx([state.pdc_kw, state.qs_kvar], abs=1e-3)


def test_the_chapters_cases(in_book):
    root = in_book("02-converter", "converter")
    assert_shows(root, dr.Converter().operate(1, 0.1))
    root.get_by_role("button", name="Change the size").click()
    assert_shows(root, dr.Converter().operate(0.95, 0))
    root.get_by_role("button", name="Uc = Us").click()
    expect(value(root, "pdc")).to_have_text("Pdc = −55 kW")  # 6.62 / 600 of 5,000 kVA
    expect(value(root, "note")).to_contain_text("No power is delivered")
    for key in ("ArrowRight", "ArrowRight"):
        handle(root, "DC power").press(key)
    expect(value(root, "efficiency")).to_have_text("89.7 %")
    for key in ("Shift+ArrowRight", "Shift+ArrowRight", "ArrowLeft", "ArrowLeft"):
        handle(root, "DC power").press(key)
    expect(value(root, "efficiency")).to_have_text("97.6 %")
    expect(value(root, "note")).to_contain_text("above the rating")


@pytest.mark.parametrize(("converter", "us_pu"), MACHINES)
def test_dragging_either_handle_agrees_with_the_library(alone, converter, us_pu):
    (root,) = alone(converter_widget(converter, us_pu))
    tip, power = handle(root, "Tip"), handle(root, "DC power")
    drag(tip, -25, -90)
    uc = complex(*place(tip))
    assert uc.imag > 0
    assert_shows(root, converter.operate(abs(uc), -cmath.phase(uc), us_pu))
    expect(root.locator('[data-flow="back"]')).to_have_count(3)
    drag(power, 80, 60)
    pdc_kw, qs_kvar = place(power)
    assert qs_kvar < 0 < pdc_kw
    assert_shows(root, converter.deliver(pdc_kw, qs_kvar, us_pu))
    expect(root.locator('[data-flow="on"]')).to_have_count(3)


def test_a_power_that_cannot_be_delivered_is_said_to_be_so(alone):
    lossy = dr.Converter(r_pu=0.3)
    with pytest.raises(dr.InputError, match="cannot deliver"):
        lossy.deliver(6000, 6000)
    (root,) = alone(converter_widget(lossy))
    handle(root, "DC power").press("End")
    expect(value(root, "note")).to_contain_text("No voltage delivers this")


def test_copies_are_independent_and_fit_jupyterlab(alone, page):
    first, second = alone(*[converter_widget()] * 2)
    handle(first, "DC power").press("ArrowLeft")
    assert (number(first, "pdc"), number(second, "pdc")) == (3000, 3242)
    alone(converter_widget(dr.Converter(10_000, x_pu=0.3), 0.7))
    assert page_problems(page, (LAB,)) == []


def test_a_dead_grid_is_refused():
    with pytest.raises(dr.InputError, match="us_pu"):
        converter_widget(us_pu=0)
