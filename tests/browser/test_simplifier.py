from itertools import combinations

import numpy as np
import pytest
from playwright.sync_api import expect

import dcrecon as dr
from dcrecon.view.widgets.simplifier import simplifier
from dcrecon.view.widgets.simplifier.folding import folded
from oracles import awkward_feeder
from widget_checks import value

NET = dr.load_case("ieee33")

# Presses a control, and lists the places that a mark passes through until it comes to rest.
PATH = """async (root, [control, selector]) => {
  const place = () => root.querySelector(selector).getAttribute("transform");
  const el = root.querySelector(control);
  const { x, width } = el.getBoundingClientRect();
  el.dispatchEvent(new MouseEvent("click", { bubbles: true, clientX: x + width / 2 }));
  const seen = [place()];
  for (let still = 0; still < 6; ) {
    await new Promise(requestAnimationFrame);
    still = place() === seen.at(-1) ? still + 1 : 0;
    if (!still) seen.push(place());
  }
  return seen.map((text) => text.match(/[\\d.]+/g).map(Number));
}"""
ENTER = """(inputs, code) => inputs.forEach((input, d) => {
  input.value = code[d];
  input.dispatchEvent(new Event("input"));
})"""


pytestmark = pytest.mark.usefixtures("still")


def digit(root, group):
    return root.get_by_role("slider", name=f"Digit of G{group}", exact=True)


def cell(group, number):
    return f'[data-group="{group}"] [data-digit="{number}"]'


def enter(root, code):
    root.locator(".dc-matrix input").evaluate_all(ENTER, [int(number) for number in code])


def go(root, step):
    root.get_by_role("slider", name="Step").fill(str(step))


def drawn(root, kind, state):
    marks = root.locator(f'[data-{kind}][data-state="{state}"]')
    return set(marks.evaluate_all(f"all => all.map(mark => mark.dataset.{kind})"))


def test_from_37_branches_to_12_groups_in_the_book(in_book):
    root = in_book("05-simplify-and-code", "simplifier")
    forward = root.get_by_role("button", name="Step: next")
    expect(value(root, "variables")).to_have_text("37")
    expect(value(root, "loops")).to_have_text("0")
    for key, text in [("loops", 5), ("variables", 36), ("groups", 0), ("variables", 33)]:
        forward.click()
        expect(value(root, key)).to_have_text(str(text))
    expect(value(root, "note")).to_contain_text("bus 3 to bus 21 along branches 2, 18, 19, 20")
    go(root, 7)
    expect(value(root, "variables")).to_have_text("12")
    assert drawn(root, "junction", "fed") == set(map(str, dr.Problem(NET).coding.junctions))
    assert len(drawn(root, "edge", "closed")) == 12
    expect(root.locator('[data-bus="18"]')).to_be_hidden()
    forward.click()
    expect(value(root, "code")).to_have_text("x = (0, 0, 4, 0, 0, 0, 1, 0, 1, 0, 1, 4)")
    expect(value(root, "loss")).to_have_text("135.27 kW")
    enter(root, (0, 0, 4, 2, 0, 0, 0, 1, 0, 3, 0, 5))
    expect(value(root, "loss")).to_have_text("88.80 kW")
    assert drawn(root, "branch", "open") == {"7", "9", "14", "32", "37"}
    root.get_by_label("Setting").select_option(label="ieee33, fault 7")
    go(root, 2)
    expect(value(root, "note")).to_contain_text("Prune 2 branches (1, 6)")


def test_the_feeder_folds_and_a_switch_glides_along_its_group(alone, page):
    (root,) = alone(simplifier(NET))
    go(root, 6)
    page.emulate_media(reduced_motion="no-preference")
    assert len(root.evaluate(PATH, [".dc-stepper .dc-primary", '[data-junction="29"]'])) > 3
    page.emulate_media(reduced_motion="reduce")
    go(root, 8)
    expect(root.locator('[data-bus="18"]')).to_be_hidden()  # until a digit is touched
    digit(root, 12).fill("1")
    page.emulate_media(reduced_motion="no-preference")
    # G12 runs right, up and back left. The short way from branch 15 to 29 is not along it.
    x, _ = np.transpose(root.evaluate(PATH, [cell(12, 8), '[data-switch="29"]']))
    assert x.max() > x[0] + 10 > x[-1]


def test_five_wrong_groups_are_not_radial(alone):
    (root,) = alone(simplifier(NET, steps=False))
    enter(root, (0, 3, 0, 0, 1, 1, 1, 0, 1, 0, 0, 0))
    expect(value(root, "radial")).to_have_text("No")
    expect(value(root, "loss")).to_have_text("–")
    expect(value(root, "note")).to_contain_text("1 loop is closed and 3 buses are de-energised")
    assert drawn(root, "bus", "dark") == {"6", "7", "8"}
    root.get_by_role("button", name="Merged").click()
    assert drawn(root, "edge", "open") == {"2", "5", "6", "7", "9"}
    assert drawn(root, "junction", "dark") == {"6", "8"}
    root.get_by_role("button", name="Reset the digits").click()
    expect(value(root, "loss")).to_have_text("135.27 kW")
    digit(root, 12).fill("0")
    digit(root, 2).fill("2")  # the loop that stays closed is now among the dark buses
    expect(value(root, "note")).to_contain_text("1 loop is closed and 22 buses are de-energised")


def test_drags_keys_and_clicks_move_the_switch_in_one_copy_only(alone, page):
    first, second = alone(simplifier(NET, steps=False), simplifier(NET, steps=False))
    first.locator(cell(12, 4)).hover()
    page.mouse.down()
    box = first.locator(cell(12, 6)).bounding_box()
    page.mouse.move(box["x"] + 5, box["y"] - 30)  # a hand that strays keeps to its row
    assert drawn(first, "branch", "open") == {"31", "33", "34", "35", "37"}
    page.mouse.up()
    page.keyboard.press("ArrowLeft")
    assert drawn(first, "branch", "open") == {"32", "33", "34", "35", "37"}
    first.get_by_role("button", name="Branch 29,").press("Enter")
    expect(digit(first, 12)).to_have_value("8")
    expect(value(first, "note")).to_contain_text("voltage limit is broken")
    first.get_by_role("button", name="Branch 1,").locator("circle").click()
    expect(value(first, "note")).to_contain_text("Branch 1 is pruned")
    expect(digit(second, 12)).to_have_value("4")
    expect(value(second, "loss")).to_have_text("135.27 kW")


@pytest.mark.parametrize("seed", range(6))
def test_codes_decode_as_in_python_on_awkward_feeders(alone, seed):
    net, rng = awkward_feeder(seed, most_loops=5), np.random.default_rng(seed)
    problem = dr.Problem(net, net.branch_labels[: seed % 2])
    (root,) = alone(simplifier(net, problem.faults, steps=False))
    expect(value(root, "radial")).to_have_text("Yes")
    root.locator(".dc-choice button").evaluate_all("all => all.at(-1)?.click()")
    radial_codes = list(problem.coding.codes())
    for code in (radial_codes[-1], rng.integers(problem.coding.lengths + 1)):
        enter(root, code)
        indices = problem.coding.open_indices(np.array(code, dtype=int))
        opened = problem.open_branches(indices)
        shown = drawn(root, "branch", "open") | drawn(root, "branch", "faulted")
        assert shown == set(map(str, opened))
        assert drawn(root, "edge", "open") == {str(d + 1) for d in np.flatnonzero(code)}
        radial = tuple(code) in radial_codes
        expect(value(root, "radial")).to_have_text("Yes" if radial else "No")
        loss = f"{dr.power_flow(net, opened).loss_kw:.2f} kW" if radial else "–"
        expect(value(root, "loss")).to_have_text(loss)


def test_a_fault_with_no_switch_takes_out_its_zone(alone):
    (root,) = alone(simplifier(NET.with_branch(7, switchable=False), [7]))
    assert {"6", "8", "33"} <= drawn(root, "branch", "open")
    go(root, 1)
    assert drawn(root, "branch", "open") == {"6", "8", "33"}
    root.get_by_role("button", name="Edit the digits").click()
    assert drawn(root, "branch", "faulted") == {"7"}
    assert drawn(root, "bus", "dark") == {"7", "8"}
    expect(value(root, "radial")).to_have_text("Yes")


def test_labels_stay_text(alone):
    odd = "</script><b>"
    buses = [dr.Bus(odd, is_source=True), dr.Bus("farm", 50)]
    lines = [dr.Branch(odd, odd, "farm", 1), dr.Branch(2, odd, "farm", 1, normally_open=True)]
    (root,) = alone(simplifier(dr.Network(buses, lines, 1)))
    go(root, 4)
    expect(value(root, "note")).to_contain_text(f"from bus {odd} to bus {odd} along branches {odd}")
    expect(root.locator('[data-group="1"]')).to_contain_text(odd)
    go(root, 5)
    expect(root.locator("[data-edge]")).to_be_visible()  # a lone ring


@pytest.mark.parametrize(
    ("net", "faults", "loss"),
    [(NET, NET.normally_open, "135.27 kW"), (NET.with_branch(1, switchable=False), [1], "0.00 kW")],
    ids=["no loop", "no source"],
)
def test_with_nothing_to_choose_the_code_is_empty(alone, net, faults, loss):
    (root,) = alone(simplifier(net, faults))
    root.get_by_role("button", name="Edit the digits").click()
    expect(value(root, "code")).to_have_text("x = ()")
    expect(value(root, "loss")).to_have_text(loss)


def test_after_any_fault_the_folded_feeder_keeps_its_names_apart():
    for fault in NET.branch_labels:
        places, lines = folded(dr.Problem(NET, [fault]).coding)
        names = [*places.values(), *(complex(*line[len(line) // 2]) for line in lines)]
        assert all(abs(a - b) > 0.2 for a, b in combinations(names, 2)), fault
