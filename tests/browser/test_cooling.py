import numpy as np
from playwright.sync_api import expect

import dcrecon as dr
from dcrecon.search.local.anneal import anneal
from dcrecon.view.widgets.cooling import cooling


def value(root, key):
    return root.locator(f'[data-value="{key}"]')


def test_the_stages_in_the_book_are_the_librarys(in_book):
    steps = list(anneal(dr.Problem(dr.load_case("zhang118")), np.random.default_rng(0), rounds=6))
    root = in_book("12-large-feeders", "cooling")
    expect(value(root, "loss")).to_have_text(f"{steps[0].loss_kw[0]:,.2f} kW")
    root.get_by_role("button", name="Stage: next").click()
    expect(value(root, "loss")).to_have_text(f"{steps[0].loss_kw[1]:,.2f} kW")
    expect(value(root, "temperature")).to_have_text(f"{steps[0].temperature_kw[1]:.2f} kW")
    worst = max(steps, key=lambda step: step.cost)
    root.get_by_role("button", name=f"Round {worst.round}").click()
    root.get_by_role("slider").press("End")
    expect(value(root, "loss")).to_have_text(f"{worst.cost:.2f} kW")
    expect(value(root, "note")).to_contain_text("a local optimum")


def test_two_copies_stay_apart(alone):
    net = dr.load_case("ieee33")
    first, second = alone(cooling(net, [7], rounds=2), cooling(net, [2], rounds=2))
    first.get_by_role("slider").press("End")
    expect(value(first, "loss")).to_have_text("88.80 kW")
    expect(value(second, "temperature")).not_to_contain_text("descent")
    second.get_by_role("slider").press("End")
    expect(value(second, "note")).to_contain_text("breaks a limit")
