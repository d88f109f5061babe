"""A calculator, given the numbers that a widget shows, confirms the results that it shows."""

import re
from decimal import Decimal

import pytest

import dcrecon as dr
from dcrecon.view.widgets.levy_stepper import levy_stepper
from dcrecon.view.widgets.mantegna import mantegna_widget
from dcrecon.view.widgets.three_pulls import three_pulls
from widget_checks import value

RANDOM_STEPS = """(root) => {
  const input = root.querySelector(".dc-stepper input");
  return Array.from({ length: 90 }, (_, k) => {
    input.value = 11 + k;
    input.dispatchEvent(new Event("input"));
    return [...root.querySelectorAll(".dc-number, .dc-sign")].map((el) => el.textContent);
  });
}"""

pytestmark = pytest.mark.usefixtures("still")


def number(text):
    return Decimal(re.sub("[, ]", "", text).replace("−", "-"))


def check_division(u, divisor, sign, step):
    error = abs(number(u) / number(divisor) - number(step))
    half_a_digit = Decimal("0.5").scaleb(number(step).as_tuple().exponent)
    assert error <= (half_a_digit if sign == "=" else max(1, abs(number(step))) / 20)


def test_random_levy_steps_divide_and_round_as_shown(alone):
    """These draws include the steps −0.4998 and −0.5011."""
    (root,) = alone(levy_stepper(dr.load_case("ieee33"), [7], levy_indices=[1.8]))
    signs, near_a_half = set(), 0
    for u, _, divisor, sign, step, _, rounded, *_ in root.evaluate(RANDOM_STEPS):
        check_division(u, divisor, sign, step)
        assert abs(number(step) - number(rounded)) < 0.5
        signs.add(sign)
        near_a_half += abs(number(step) - number(rounded)) > 0.495
    assert signs == {"=", "≈"} and near_a_half


def test_a_dragged_division_is_right_as_shown(alone):
    (root,) = alone(mantegna_widget())
    signs = set()
    for _ in range(20):
        root.get_by_role("slider", name="V", exact=True).press("ArrowLeft")
        shown = [value(root, key).inner_text() for key in ("u", "divisor", "sign", "step")]
        check_division(*shown)
        signs.add(shown[2])
    assert signs == {"=", "≈"}


def test_the_three_terms_add_up_to_the_sum_that_is_shown(alone):
    (root,) = alone(three_pulls())
    root.get_by_role("slider", name="Position x").press("ArrowRight")
    for _ in range(8):
        root.get_by_role("button", name="Draw again").click()
        terms = [value(root, f"{key}-0").inner_text() for key in ("inertia", "personal", "social")]
        total = root.get_by_text(re.compile("^sum ")).first.inner_text()
        assert sum(map(number, terms)) == number(total.removeprefix("sum"))
