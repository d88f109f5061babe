"""Generation does not hide customers, wherever load is counted or shed."""

import json

import numpy as np
import pandas as pd
import pytest

import dcrecon as dr
from dcrecon import cli
from dcrecon.studies.plan import switching_plan
from dcrecon.studies.reliability import reliability
from dcrecon.studies.scenarios import ScenarioProblem, assess, reconfigure_over
from dcrecon.studies.screening import screen_faults
from dcrecon.view.widgets.day import Day, day_stepper

NET = dr.load_case("ieee33")
SUNNY = NET.with_bus(24, generation_kw=1100)
CUT_OFF = [22, *NET.normally_open]  # buses 23 to 25, with 90 + 420 + 420 kW
CASES = pytest.mark.parametrize(
    ("net", "faults", "unserved_kw"),
    [(SUNNY, [22, 37], 930), (NET.with_bus(14, generation_kw=750), [13, 14], 120)],
)


def command(net, line, monkeypatch, capsys):
    monkeypatch.setattr(cli, "_network", lambda options: net)
    assert cli.main(line.split()) == 0
    return capsys.readouterr().out


@CASES
def test_all_the_load_of_a_de_energised_bus_is_unserved(net, faults, unserved_kw):
    result = dr.reconfigure(net, faults, "auto")
    assert result.unserved_kw == unserved_kw
    assert dr.power_flow(net, result.open_branches).unserved_kw == unserved_kw
    assert switching_plan(net, result)[-1].unserved_kw == unserved_kw
    row = screen_faults(net, [faults]).iloc[0]
    assert (row.outcome, row.dark_kw) == ("dark", unserved_kw)
    over = reconfigure_over(net, [net.demand_kw], faults, rng=0, generation_kw=net.generation_kw)
    assert over.unserved_kw == over.flow.unserved_kw == unserved_kw


@CASES
def test_the_command_line_counts_it_too(net, faults, unserved_kw, monkeypatch, capsys):
    line = f"solve ieee33 --fault {faults[0]} {faults[1]}"
    assert f"UNSERVED        {unserved_kw}.0 kW" in command(net, line, monkeypatch, capsys)
    answer = json.loads(command(net, f"{line} --json", monkeypatch, capsys))
    assert answer["unserved_kw"] == unserved_kw


def test_a_shed_bus_loses_all_its_load_and_keeps_its_generation(monkeypatch, capsys):
    buses = [dr.Bus("grid", 0, True), dr.Bus("a", 100, generation_kw=120), dr.Bus("b", 150)]
    branches = [dr.Branch(1, "grid", "a", 0.01, max_current_a=50), dr.Branch(2, "a", "b", 0.01)]
    net = dr.Network(buses, branches, 1)
    result = dr.reconfigure(net, shed=True)
    assert (result.shed_buses, result.shed_kw, result.proven) == (("a",), 100, True)
    assert result.flow.source_kw["grid"] == pytest.approx(150 - 120 + result.loss_kw)
    last = switching_plan(net, result)[-1]
    assert (last.unserved_kw, last.flow.loss_kw) == (100, result.loss_kw)
    assert "SHED            100.0 kW" in command(net, "solve ieee33 --shed", monkeypatch, capsys)


def test_a_bus_that_exports_is_still_a_customer():
    assert reliability(SUNNY, reconfigure=False) == reliability(NET, reconfigure=False)


def test_a_collapse_names_load_and_generation_apart():
    with pytest.raises(dr.VoltageCollapseError, match="371,500 kW and the generation 110,000 kW"):
        dr.power_flow(SUNNY.scaled(100))


LOADS = pd.DataFrame([0.5 * NET.load_kw, NET.load_kw], columns=NET.bus_labels)
AT_18 = np.eye(33)[17]


@pytest.mark.parametrize(
    ("generation_kw", "outputs_kw"),
    [
        ({18: [300, 500], 24: 1100}, [300, 500]),
        (pd.DataFrame({"24": [1100, 0], "18": [300, 500]}), [300, 500]),
        ([{24: 1100}, {18: 500}], [0, 500]),
        (np.outer([300, 500], AT_18), [300, 500]),
        ({18: 500, 24: 1100}, [500, 500]),
        (pd.Series({18: 500}), [500, 500]),
        (500 * AT_18, [500, 500]),
        ([500 * AT_18], [500, 500]),
        ({}, [0, 0]),
    ],
)
@pytest.mark.filterwarnings("error")
def test_scenarios_take_generation_in_every_form(generation_kw, outputs_kw):
    found = assess(SUNNY, CUT_OFF, LOADS, generation_kw=generation_kw, faults=[22, 37])
    assert found.unserved_kw.tolist() == [465, 930]
    netted = [
        NET.scaled(share).with_loads({18: share * 90 - output_kw})
        for share, output_kw in zip((0.5, 1), outputs_kw, strict=True)
    ]
    assert found.loss_kw == pytest.approx([dr.power_flow(net, CUT_OFF).loss_kw for net in netted])


def test_a_table_alone_is_the_net_load_and_warns_if_it_replaces_generation():
    with pytest.warns(dr.InputWarning, match="replace the generation at buses 24") as said:
        alone = reconfigure_over(SUNNY, [SUNNY.load_kw], [7], rng=0)
    apart = reconfigure_over(NET, [NET.load_kw], [7], rng=0, generation_kw={24: 1100})
    wanted_kw = dr.reconfigure(SUNNY, [7], rng=0).loss_kw
    for result in (alone, apart):
        assert [result.expected_loss_kw, result.loss_kw] == pytest.approx([wanted_kw] * 2)
    assert len(said) == 1


def test_net_loads_beside_generation_get_a_warning():
    with pytest.warns(dr.InputWarning, match="buses 24 have a negative load as well"):
        assess(SUNNY, CUT_OFF, [SUNNY.load_kw], generation_kw=SUNNY.generation_kw)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"generation_kw": {18: -5}}, "generation at bus 18 must be 0 or more"),
        ({"generation_kw": {18: [5, np.nan]}}, "scenario 1: the generation at bus 18 is not"),
        ({"generation_kw": {18: [1, 2, 3]}}, "3 rows and the loads have 2"),
        ({"generation_kw": {99: 5}}, "unknown bus 99"),
        ({"generation_kw": 500}, "generation needs a row per scenario and 33 columns"),
        ({"generation_kw": "much"}, "table of numbers"),
        ({"generation_kw": pd.DataFrame({18: [1, 2]}, index=[1, 0])}, "same index"),
        ({"objective": sum}, "unknown option 'objective'"),
    ],
)
def test_bad_generation_is_named(options, words):
    with pytest.raises(dr.InputError, match=words):
        ScenarioProblem(NET, LOADS, **options)


@pytest.mark.filterwarnings("error")
def test_a_day_keeps_generation_apart():
    day = Day([1, 0.5], {"battery": (18, [90, -40])})
    (scene,) = day_stepper(SUNNY, day, [7, 9, 14, 32, 37], [7]).scenes
    netted = [
        NET.scaled(share).with_loads({18: load_kw, 24: share * (420 - 1100)})
        for share, load_kw in ((1, 0), (0.5, 85))
    ]
    assert day.load_kw(SUNNY).tolist() == [net.load_kw.tolist() for net in netted]
    losses_kw = [dr.power_flow(net, [7, 9, 14, 32, 37]).loss_kw for net in netted]
    assert [state["lossKw"] for state in scene["data"]["fixed"]] == pytest.approx(losses_kw)
    with pytest.raises(dr.InputError, match="leave load unserved"):  # though its net load is 0
        day_stepper(NET, Day([1], {"sun": (18, [90])}), [17, *NET.normally_open])
