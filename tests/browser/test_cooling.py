import numpy as np
import pytest
from playwright.sync_api import expect

import dcrecon as dr
from dcrecon.search.local.anneal import anneal, start
from dcrecon.search.local.loop_prices import price, trace, wander
from dcrecon.view.widgets.cooling import cooling, exchange_odds
from widget_checks import value

pytestmark = pytest.mark.usefixtures("still")


def labels(root, kind, state):
    found = root.locator(f'[data-{kind}][data-state="{state}"]')
    return set(found.evaluate_all(f"(all) => all.map((one) => Number(one.dataset.{kind}))"))


def test_the_stages_are_the_librarys(alone):
    net = dr.load_case("zhang118")
    steps = list(anneal(dr.Problem(net), np.random.default_rng(0), rounds=6))
    (root,) = alone(cooling(net))
    expect(value(root, "loss")).to_have_text(f"{dr.power_flow(net).loss_kw:.2f} kW")
    expect(value(root, "ends")).to_have_text("–")
    assert labels(root, "branch", "open") == set(net.normally_open)
    for stage in range(2):
        root.get_by_role("slider").press("ArrowRight")
        expect(value(root, "loss")).to_have_text(f"{steps[0].loss_kw[stage]:,.2f} kW")
        expect(value(root, "temperature")).to_have_text(f"{steps[0].temperature_kw[stage]:.2f} kW")
        opened = net.labels_of(steps[0].open_by_stage[stage])
        assert labels(root, "branch", "open") == set(opened)
    heads = net.labels_of(np.flatnonzero(net.is_source[net.ends].any(axis=1)))
    for number, head in enumerate(heads, start=1):
        load_kw = dr.power_flow(net, {*opened, head}).unserved_kw
        expect(root.locator(".dc-legend")).to_contain_text(f"trunk {number}: {load_kw:,.0f} kW")
    worst = max(steps, key=lambda step: step.cost)
    for _ in range(worst.round):
        root.get_by_role("button", name="Finish the round").click()
    ends = ", ".join(f"{step.cost:.1f}" for step in steps[: worst.round])
    expect(value(root, "ends")).to_have_text(ends)
    expect(value(root, "note")).to_contain_text("a local optimum")


def test_two_copies_stay_apart(alone):
    net = dr.load_case("ieee33")
    first, second = alone(cooling(net, [7], rounds=2), cooling(net, [2], rounds=2))
    first.get_by_role("slider").press("End")
    expect(value(first, "loss")).to_have_text("88.80 kW")
    expect(value(second, "note")).to_contain_text("The starting state")
    second.get_by_role("slider").press("End")
    expect(value(second, "note")).to_contain_text("breaks a limit")


def test_a_fault_with_no_switch_takes_out_its_zone(alone):
    net = dr.load_case("ieee33").with_branch(7, switchable=False)
    best = dr.reconfigure(net, [7], "anneal", rng=0, rounds=1)
    (root,) = alone(cooling(net, [7], rounds=1))
    assert labels(root, "branch", "open") == {6, 8, *net.normally_open}
    root.get_by_role("slider").press("End")
    assert labels(root, "branch", "faulted") == {7}
    assert labels(root, "branch", "open") == set(best.open_branches) - {7} >= {6, 8, 33}
    assert labels(root, "bus", "dark") == {7, 8}
    expect(value(root, "loss")).to_have_text(f"{best.loss_kw:.2f} kW")


def test_the_odds_pick_what_the_library_picks(alone, page):
    buses = [dr.Bus("S", 0, True), dr.Bus("A", 100), dr.Bus("B", 200), dr.Bus("C", 300)]
    wires = [dr.Branch(k, *k, 1.0, normally_open=k == "CS") for k in ("SA", "AB", "BC", "CS")]
    ring = dr.Network(buses, wires, base_kv=10)
    w, _ = start(dr.Problem(ring))
    length, *loop = trace(w, w.ties[0])
    prices_w = {
        ring.branch_labels[w.branch[w.loop[place]]]: 1000 * price(w, place, *loop)
        for place in range(length)
    }
    (root,) = alone(exchange_odds(prices_w | {"CS": 0}))
    heat, draw = (root.get_by_role("slider", name=name) for name in ("Temperature", "Draw"))
    seen = set()

    def agrees():
        w, _ = start(dr.Problem(ring))
        power, at = (float(handle.get_attribute("data-at")) for handle in (heat, draw))
        wander(w, 10**power / 1000, np.array([at]))
        seen.add(name := ring.branch_labels[w.ties[0]])
        expect(root.locator('[data-state="picked"]')).to_have_attribute("data-slice", name)
        expect(value(root, "note")).to_contain_text(
            f"{10**power:,.0f} W, this draw picks branch {name}"
        )

    agrees()
    draw.press("End")
    agrees()
    box = heat.locator("path").bounding_box()
    page.mouse.move(box["x"] + 5, box["y"] + 5)
    page.mouse.down()
    for left_px in (120, 200, 300):
        page.mouse.move(box["x"] - left_px, box["y"])
        agrees()
    page.mouse.up()
    heat.press("Home")
    agrees()
    assert seen == set(ring.branch_labels)


@pytest.mark.parametrize("prices_w", [{}, {"a": 1, "b": 1}, {"a": 0, "b": np.inf}])
def test_odds_need_a_choice(prices_w):
    with pytest.raises(dr.InputError, match="changes in loss"):
        exchange_odds(prices_w)
