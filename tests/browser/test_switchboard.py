import numpy as np
import pytest
from playwright.sync_api import expect

import dcrecon as dr
from dcrecon.grid.outage import isolate
from dcrecon.search.swarm.hpso import hpso
from dcrecon.view.widgets.base import feeder_data, plain
from dcrecon.view.widgets.bundle import script
from dcrecon.view.widgets.switchboard import switchboard
from oracles import awkward_feeder, table
from widget_checks import LAB, LAPTOP, PHONE, page_problems, value

NET = dr.load_case("ieee33")
TO_THE_OPTIMUM = (35, 33, 9, 34, 14, 36, 32)


def click(root, *branches):
    for branch in branches:
        root.get_by_role("button", name=f"Branch {branch},").locator("circle").click()


def press(root, name):
    root.get_by_role("button", name=name).click()


def test_from_fault_to_optimum_in_the_book(in_book):
    root = in_book("00-welcome", "switchboard")
    expect(value(root, "unserved")).to_have_text("875 kW")
    expect(value(root, "gap")).to_have_text("–")
    expect(root.locator(".dc-feeder").first.locator('[data-bus][data-state="dark"]')).to_have_count(
        11
    )
    click(root, 35)
    expect(value(root, "loss")).to_have_text("100.32 kW")
    expect(value(root, "gap")).to_have_text("11.52 kW")
    click(root, 33)
    expect(value(root, "loops")).to_have_text("1")
    expect(value(root, "loss")).to_have_text(
        f"{dr.power_flow(NET, [7, 34, 36, 37]).loss_kw:.2f} kW"
    )
    click(root, 9, 34, 14, 36, 32)
    expect(value(root, "loss")).to_have_text("88.80 kW")
    expect(value(root, "voltage")).to_have_text("0.9629 pu")
    expect(value(root, "note")).to_contain_text("This is the optimum")
    root.get_by_label("Setting").select_option(index=1)
    root.get_by_role("button", name="Show the optimum").click()
    expect(value(root, "loss")).to_have_text("63.42 kW")


def test_the_game_is_whole_on_the_first_screen(in_book, page):
    root = in_book("00-welcome", "switchboard")
    expect(root).to_be_in_viewport(ratio=1)
    click(root, 35)
    expect(root).to_be_in_viewport(ratio=1)
    assert page.evaluate("scrollY") == 0


@pytest.mark.parametrize("viewport", [LAPTOP, PHONE])
def test_the_game_opens_with_the_feeder_alone_and_a_click_brings_the_rest(in_book, page, viewport):
    page.set_viewport_size(viewport)
    root = in_book("00-welcome", "switchboard")
    extras = root.locator("button, select, input, dd").filter(visible=True)
    expect(value(root, "note")).to_contain_text("Close an open switch")
    expect(extras).to_have_count(0)
    page.evaluate("document.fonts.ready")
    drop = "(root) => root.querySelector('.dc-feeder').offsetTop - root.offsetTop"
    before = root.evaluate(drop)
    click(root, 35)
    assert root.evaluate(drop) == before  # the feeder stays under the finger
    root.get_by_role("button", name="Reset").click()
    root.get_by_label("Setting").select_option(index=1)
    expect(value(root, "loss")).to_be_visible()
    expect(root.get_by_role("button", name="Undo")).to_be_visible()


@pytest.mark.thorough
def test_it_fits_jupyterlab_and_a_phone(alone, page):
    alone(switchboard(NET, [7], (dr.load_case("ieee69"), [14])))
    assert page_problems(page, (LAB, PHONE)) == []


def test_a_click_on_a_number_is_a_move_that_can_be_undone(alone, page):
    (root,) = alone(switchboard(NET, [7]))
    page.wait_for_function("document.querySelector('.dc-feeder svg').viewBox.baseVal.width > 900")
    for branch in (35, 33, 9):
        box = root.locator(f'[data-branch="{branch}"] text').first.bounding_box()
        page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(value(root, "moves")).to_have_text("3")
    expect(root.locator('[data-branch="9"]').first).to_have_attribute("data-state", "open")
    root.get_by_role("button", name="Undo").click(click_count=2)
    expect(value(root, "moves")).to_have_text("1")
    expect(value(root, "loss")).to_have_text("100.32 kW")
    expect(root.get_by_label("Round", exact=True)).to_have_value("1")


def test_the_opponent_is_the_librarys_run_and_can_be_beaten(alone):
    run = hpso(dr.Problem(NET, [7]), np.random.default_rng(0))
    best_kw = [step.swarm.global_cost for step in run]
    (root,) = alone(switchboard(NET, [7]))
    for loss_kw, branch in zip(best_kw, TO_THE_OPTIMUM, strict=False):
        expect(root.locator(".dc-won")).to_have_count(0)
        click(root, branch)
        expect(value(root, "swarm")).to_have_text(f"{loss_kw:.2f} kW")
    expect(value(root, "note")).to_contain_text("You beat the swarm!")
    expect(value(root, "note")).to_contain_text(f"takes {1 + np.argmin(best_kw)} rounds")
    click(root, 36, 36, 36, 36, 36, 36)
    expect(value(root, "note")).to_contain_text("You beat the swarm!")
    expect(value(root, "note")).to_contain_text("You took 7 moves")


def test_the_swarm_ties_in_11_moves_and_wins_after_them(alone):
    (root,) = alone(switchboard(NET, [7]))
    click(root, 36, 36, 36, 36, *TO_THE_OPTIMUM)
    expect(value(root, "note")).to_contain_text("You matched the swarm!")
    press(root, "Reset")
    click(root, *10 * [36])
    expect(value(root, "note")).not_to_contain_text("swarm")
    click(root, 36)
    expect(value(root, "note")).to_contain_text("The swarm wins.")
    expect(value(root, "swarm")).to_have_text("88.80 kW, since round 11")
    click(root, 36, *TO_THE_OPTIMUM)
    expect(value(root, "note")).to_contain_text("The swarm wins. This is the optimum")
    expect(value(root, "note")).to_contain_text("You took 19 moves; the swarm takes 11 rounds")
    expect(root.locator(".dc-won")).to_have_count(0)


@pytest.mark.parametrize("shown", [True, False])
def test_a_repair_and_a_new_fault_give_no_head_start(alone, shown):
    (root,) = alone(switchboard(NET, [7]))
    if shown:
        press(root, "Show the optimum")
        click(root, 36, 36)
        expect(root.locator(".dc-won")).to_have_count(0)
    else:
        click(root, *TO_THE_OPTIMUM)
    press(root, "Fault or repair")
    click(root, 7, 7)
    press(root, "Open or close")
    click(root, 36, 36)
    expect(value(root, "note")).to_contain_text("This is the optimum")
    expect(value(root, "note")).not_to_contain_text("swarm")
    expect(value(root, "swarm")).to_have_text("press Reset to race it")
    press(root, "Fault or repair")
    press(root, "Reset")
    click(root, *TO_THE_OPTIMUM)
    expect(value(root, "note")).to_contain_text("You beat the swarm!")


def test_it_is_alive_from_a_server_too(page, served):
    page.goto(f"{served}/book/00-welcome.html")
    root = page.locator(".dcrecon-widget").first
    click(root, 35)
    expect(value(root, "loss")).to_have_text("100.32 kW")


def test_the_page_knows_the_optimum_after_other_faults(alone):
    (root,) = alone(switchboard(NET))
    best_kw = {row["fault"]: row["best_loss_kw"] for row in table("ieee33_single_faults.csv")[:36]}
    double_kw = dr.reconfigure(NET, [12, 27], "exhaustive").loss_kw
    for faults, loss_kw in [([18], best_kw["18"]), ([33], best_kw["33"]), ([12, 27], double_kw)]:
        press(root, "Fault or repair")
        click(root, *faults)
        root.get_by_role("button", name="Show the optimum").click()
        expect(value(root, "loss")).to_have_text(f"{float(loss_kw):.2f} kW")
        root.get_by_role("button", name="Reset").click()
    press(root, "Fault or repair")
    click(root, 2)
    expect(value(root, "note")).to_contain_text("no configuration meets the limits")


def test_keyboard_and_independent_copies(alone, page):
    widget = switchboard(NET, [7])
    first, second = alone(widget, widget)
    first.get_by_role("button", name="Fault or repair").focus()
    for key in ("Tab", "ArrowLeft", "ArrowLeft", "ArrowLeft", "Enter"):  # 1, 37, 36, 35
        page.keyboard.press(key)
    expect(value(first, "loss")).to_have_text("100.32 kW")
    expect(value(second, "unserved")).to_have_text("875 kW")


def test_a_label_stays_text(alone):
    label = "</script><b>"
    buses = [dr.Bus(0, is_source=True), dr.Bus(label, 10)]
    net = dr.Network(buses, [dr.Branch("<!--", 0, label, 1)], 1, name="<i>")
    (root,) = alone(switchboard(net))
    expect(root.locator("[data-bus] text").last).to_have_text(label)
    expect(root.page.locator("b, i")).to_have_count(0)


@pytest.mark.parametrize(
    "net", [*map(awkward_feeder, range(6)), NET.scaled(2.5), dr.load_case("zhang118")]
)
def test_the_flow_in_the_page_agrees_with_python(page, net):
    rng = np.random.default_rng(0)
    sizes = rng.integers(len(net.normally_open) + 2, size=15)
    open_sets = [rng.choice(len(net.branches), size, replace=False) for size in sizes]
    flows = page.evaluate(
        f"(given) => {{ {script('switchboard')};"
        "return given[1].map((open) => modules.flow.powerFlow(given[0], new Set(open))); }",
        plain([feeder_data(net), open_sets]),
    )
    for opened, found in zip(open_sets, flows, strict=True):
        if found is None:
            with pytest.raises(dr.VoltageCollapseError):
                dr.power_flow(net, net.labels_of(opened))
            continue
        flow = dr.power_flow(net, net.labels_of(opened))
        assert found["lossKw"] == pytest.approx(flow.loss_kw, abs=1e-4)
        assert found["voltagePu"] == pytest.approx(list(flow.voltage_pu.values()), abs=1e-6)
        assert found["currentA"] == pytest.approx(list(flow.current_a.values()), abs=1e-3)


def test_a_fault_with_no_switch_takes_out_its_zone(alone):
    (root,) = alone(switchboard(NET.with_branch(7, switchable=False), [7]))
    click(root, 33)
    expect(value(root, "note")).to_contain_text("A fault holds branch 33 open")
    root.get_by_role("button", name="Show the optimum").click()
    expect(value(root, "unserved")).to_have_text("400 kW")
    expect(value(root, "loss")).to_have_text("77.47 kW")


def test_generation_changes_the_flow_and_hides_no_unserved_load(alone):
    sunny = NET.with_bus(24, generation_kw=1100).with_bus(18, generation_kw=500)
    (root,) = alone(switchboard(sunny, [22, 37]))
    flow = dr.power_flow(NET.with_loads({18: 90 - 500}), [22, *NET.normally_open])
    expect(value(root, "unserved")).to_have_text("930 kW")
    expect(value(root, "loss")).to_contain_text(f"{flow.loss_kw:.2f} kW")


def test_the_page_isolates_what_the_library_does(page):
    nets = [awkward_feeder(seed, 12, 5, fixed=0.5) for seed in range(40)]
    held = page.evaluate(
        f"""(nets) => {{ {script("switchboard")}
        return nets.map((net) => [...modules["switchboard-rules"].heldOpen(net, [0, 1])]); }}""",
        [plain(feeder_data(net)) for net in nets],
    )
    for net, indices in zip(nets, held, strict=True):
        assert net.labels_of(indices) == isolate(net, net.branch_labels[:2]).open_branches
