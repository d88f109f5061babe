"""The day: its records against the library's own searches, and the reader's hand on the clock."""

import numpy as np
import pytest
from playwright.sync_api import expect

import dcrecon as dr
from dcrecon.studies.scenarios import assess
from dcrecon.view.widgets.day import Day, day_stepper
from widget_checks import value

NET = dr.load_case("ieee33")
FIXED, BAND = (7, 9, 14, 32, 37), {"min_voltage_pu": 0.95, "max_voltage_pu": 1.05}
DEMAND, SUN_KW = (0.5, 0.6, 0.7, 1.0), (0, 700, 2500, 0)  # at 0:00, 6:00, 12:00 and 18:00
DAY = Day(DEMAND, {"sun": (18, SUN_KW)})


def branches(root, way, state):
    found = root.locator(f'[data-way="{way}"] [data-branch][data-state="{state}"]')
    return {int(k) for k in found.evaluate_all("(all) => all.map((el) => el.dataset.branch)")}


def at(net, moment):
    scaled = net.scaled(DEMAND[moment])
    return scaled.with_loads({18: scaled.bus(18).load_kw - SUN_KW[moment]})


def test_each_moment_shows_the_librarys_optimum_and_the_totals_add_up(alone, page):
    net = NET.with_branch(21, switchable=False)  # which the optimum at noon would like to open
    page.emulate_media(reduced_motion="reduce")
    (root,) = alone(day_stepper(net, DAY, FIXED, [7], **BAND))
    best = [dr.reconfigure(at(net, i), [7], "exhaustive", **BAND) for i in range(4)]
    fixed = assess(net, FIXED, [at(net, i).load_kw for i in range(4)], **BAND)
    assert (fixed.violation > 0).tolist() == [False, False, True, False]
    for i, result in enumerate(best):
        assert branches(root, "best", "open") | {7} == set(result.open_branches)
        assert branches(root, "fixed", "open") | {7} == set(FIXED)
        expect(value(root, "best-loss")).to_have_text(f"{result.loss_kw:.1f} kW")
        expect(value(root, "fixed-loss")).to_have_text(f"{fixed.loss_kw[i]:.1f} kW")
        expect(value(root, "fixed-energy")).to_have_text(f"{6 * fixed.loss_kw[:i].sum():,.0f} kWh")
        assert ("overvoltage at bus 18" in value(root, "note").inner_text()) == (i == 2)
        root.get_by_role("button", name="Time: next").press("Enter")
    opened = [set(result.open_branches) for result in best]
    operations = sum(len(opened[i] ^ opened[i + 1]) for i in range(3))
    assert operations > 0
    expect(value(root, "best-operations")).to_have_text(str(operations))
    expect(value(root, "fixed-outside")).to_have_text("6.0 h")


def test_the_clock_follows_mouse_and_keys_and_switches_glide(alone, page):
    (root,) = alone(day_stepper(NET, DAY, FIXED, [7], **BAND))
    page.evaluate(
        "async () => { for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame) }"
    )
    handle = root.get_by_role("slider", name="Time of day")
    handle.hover()
    page.mouse.down()
    noon = root.locator(".dc-chart text", has_text="12:00").first.bounding_box()
    page.mouse.move(noon["x"] + noon["width"] / 2, noon["y"] - 80)
    page.mouse.up()
    expect(value(root, "note")).to_contain_text("12:00")
    expect(root.locator(".dc-stepper input")).to_have_value("2")
    handle.press("ArrowLeft")
    expect(value(root, "note")).to_contain_text("6:00")
    handle.press("End")
    expect(value(root, "note")).to_contain_text("18:00. The fixed switches are optimal now")

    # Marks that jumped would already be at rest when the click returns.
    places = """(root) => [...root.querySelectorAll('[data-way="best"] [data-switch]')]
      .map((mark) => mark.getAttribute("transform"))"""
    setting_out = root.evaluate(
        f"""(root) => {{ root.querySelector('[aria-label="Time: back"]').click();
        return ({places})(root); }}"""
    )
    page.wait_for_function(
        f"([root, first]) => String(({places})(root)) !== String(first)",
        arg=[root.element_handle(), setting_out],
    )


def test_a_fault_with_no_switch_holds_its_zone_open(alone):
    net = NET.with_branch(7, switchable=False)
    fixed = dr.reconfigure(net, [7], "exhaustive").open_branches
    (root,) = alone(day_stepper(net, DAY, fixed, [7]))
    for way in ("fixed", "best"):
        assert branches(root, way, "faulted") == {7}
        assert branches(root, way, "open") >= {6, 8, 33}
        expect(root.locator(f'[data-way="{way}"] [data-bus][data-state="dark"]')).to_have_count(2)


def test_a_collapse_is_reported_and_names_stay_text(alone):
    buses = [dr.Bus("grid", is_source=True), dr.Bus("farm", 900)]
    net = dr.Network(buses, [dr.Branch(1, "grid", "farm", 1.0)], base_kv=1.0)
    (root,) = alone(day_stepper(net, Day([0.01, 1], {"</script><b>": ("farm", [5, 0])}), []))
    expect(root.locator(".dc-chart").first).to_contain_text("</script><b>")
    root.get_by_role("button", name="Time: next").click()
    expect(value(root, "note")).to_contain_text("the voltage collapses")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((NET, {}, FIXED), "at least one Day"),
        ((NET, Day(DEMAND, {"sun": (18, [1, 2])}), FIXED), "as many outputs"),
        ((NET, Day([1, np.nan]), FIXED), "not finite"),
        ((NET, DAY, FIXED[1:]), "leave a loop"),
        ((NET, DAY, [*FIXED, 30]), "leave load unserved"),
        ((large := dr.load_case("zhang118"), Day([1]), large.normally_open), "configurations"),
    ],
)
def test_what_cannot_be_shown_is_refused(arguments, message):
    with pytest.raises(dr.InputError, match=message):
        day_stepper(*arguments)
