import json
import math
import sys
from pathlib import Path

import numpy as np
import pytest

import dcrecon as dr

pp = pytest.importorskip("pandapower")
networks = pytest.importorskip("pandapower.networks")
pytestmark = pytest.mark.filterwarnings("ignore::dcrecon.InputWarning")


def test_their_33_bus_feeder_is_ours_counted_from_0():
    net = dr.from_pandapower(networks.case33bw())
    assert net.normally_open == (32, 33, 34, 35, 36)
    assert round(dr.power_flow(net).loss_kw, 4) == 129.2852


@pytest.fixture
def ring():
    """A substation, and a ring with an open switch, a double line, generation and a coupler."""
    net = pp.create_empty_network()
    pp.create_bus(net, 110)
    pp.create_buses(net, 4, 20)
    pp.create_ext_grid(net, 0)
    pp.create_transformer(net, 0, 1, "25 MVA 110/20 kV")
    pp.create_lines_from_parameters(
        net, [1, 2, 1], [2, 3, 3], [2, 3, 1], 0.4, 1e-9, 0, 0.2, parallel=[2, 1, 1]
    )
    pp.create_switch(net, 3, 2, "l", closed=False)
    pp.create_switch(net, 3, 4, "b")
    pp.create_loads(net, [2, 4, 4, 4], [1, 2, 0.5, 9], scaling=0.8, in_service=[1, 1, 1, 0])
    pp.create_sgen(net, 2, 0.3)
    return net


def test_it_agrees_with_their_power_flow(ring):
    with pytest.warns(dr.InputWarning, match="replaced by a source at its low side: trafo: 0"):
        net = dr.from_pandapower(ring)
    assert (net.bus_labels, net.branch_labels) == ((1, 2, 3, 4), (0, 1, 2, "switch 1"))
    assert net.normally_open == (2,)
    ring.trafo["in_service"], ring.ext_grid["bus"] = False, 1
    pp.runpp(ring, init="flat", numba=False)
    flow = dr.power_flow(net)
    assert flow.loss_kw == pytest.approx(1e3 * ring.res_line.pl_mw.sum(), rel=1e-6)
    assert flow.voltage_pu[4] == pytest.approx(ring.res_bus.vm_pu[4], rel=1e-8)
    loading = 100 * flow.current_a[0] / net.branch(0).max_current_a
    assert loading == pytest.approx(ring.res_line.loading_percent[0], rel=1e-6)


def test_what_has_no_dc_meaning_is_named(ring):
    pp.create_shunt(ring, 2, 0.1)
    with pytest.warns(dr.InputWarning, match="dropped shunt: 0"):
        dr.from_pandapower(ring)
    ring.line.loc[1, "length_km"] = math.nan
    with pytest.raises(dr.InputError, match="branch 1: r_ohm"):
        dr.from_pandapower(ring)
    pp.create_transformer(ring, 2, pp.create_bus(ring, 0.4), "0.4 MVA 20/0.4 kV")
    pp.create_ward(ring, 3, 1, 1, 1, 1)
    with pytest.raises(dr.InputError, match="(?s)ward 0: .*trafo 1: .*one base voltage"):
        dr.from_pandapower(ring)
    with pytest.raises(dr.InputError, match="expected a pandapower network, not str"):
        dr.from_pandapower("net.json")


def test_generation_is_kept_apart_from_load(ring):
    pp.create_storage(ring, 4, -0.2, 1)
    pp.create_storage(ring, 3, 0.1, 1)
    pp.create_load(ring, 4, -0.05)
    net = dr.from_pandapower(ring)
    assert net.demand_kw == pytest.approx([0, 800, 100, 2000])
    assert net.generation_kw == pytest.approx([0, 300, 0, 250])


def test_only_fields_that_hold_something_unread_are_named(ring):
    def unused():
        with pytest.warns(dr.InputWarning) as caught:
            dr.from_pandapower(ring)
        return [str(w.message) for w in caught if str(w.message).startswith("not used")]

    assert unused() == []
    ring.load["growth"] = 1.2
    assert unused() == ["not used: load.growth"]
    ring.load.loc[0, "bus"] = 99
    with pytest.raises(dr.InputError, match="unknown bus 99"):
        dr.from_pandapower(ring)


def test_switches_above_the_transformer_and_their_ratings(ring):
    plain = dr.power_flow(dr.from_pandapower(ring))
    grid, spare = pp.create_buses(ring, 2, 110)
    ring.ext_grid["bus"] = grid
    breaker = pp.create_switch(ring, grid, 0, "b")
    pp.create_switch(ring, grid, spare, "b", closed=False)
    pp.create_switch(ring, 2, 1, "l", in_ka=0.1)
    ring.switch.loc[1, "in_ka"] = 0.4
    net = dr.from_pandapower(ring)
    assert dr.power_flow(net).voltage_pu == plain.voltage_pu
    limits_a = [net.branch(label).max_current_a / math.sqrt(3) for label in (1, "switch 1")]
    assert limits_a == pytest.approx([100, 400])
    ring.switch.loc[breaker, "closed"] = False
    with pytest.raises(dr.InputError, match="no bus is a source"):
        dr.from_pandapower(ring)


def test_a_dc_network_agrees_with_their_power_flow(tmp_path):
    net = pp.create_empty_network()
    for bus in pp.create_buses(net, 2, 20):
        pp.create_ext_grid(net, bus)
    for _ in range(3):
        pp.create_bus_dc(net, 20)
    for a, b, parallel in ((0, 1, 2), (1, 2, 1)):
        pp.create_line_dc_from_parameters(net, a, b, 3, 0.4, 0.5, parallel=parallel)
    pp.create_load_dc(net, 1, 1.5)
    for ac, dc, mode, value in ((0, 0, "vm_pu", 1), (1, 2, "p_mw", 0.7)):
        control = {"control_mode_ac": "q_mvar", "control_value_ac": 0, "control_mode_dc": mode}
        pp.create_vsc(net, ac, dc, 0.01, 0.1, 1e-3, **control, control_value_dc=value)
    pp.runpp(net, numba=False)
    pp.to_json(net, str(tmp_path / "dc.json"))
    flow = dr.power_flow(ours := dr.read_network(tmp_path / "dc.json"))
    assert flow.loss_kw == pytest.approx(1e3 * net.res_line_dc.pl_mw.sum(), rel=1e-4)
    assert ours == dr.from_pandapower(net) and ours.branch(0).max_current_a == 1000


@pytest.mark.parametrize("seed", range(4))
def test_a_random_network_agrees_with_their_power_flow(tmp_path, seed):
    rng, net = np.random.default_rng(seed), pp.create_empty_network()
    names = rng.permutation(["A", "V", "kW", "Source", "Total", "#N/A", "a,b", "1"]).tolist()
    buses = pp.create_buses(net, 8, 10, index=rng.permutation(50)[:8], name=names)
    pp.create_ext_grid(net, buses[0])
    pp.create_ext_grid(net, buses[5], in_service=False)
    for k in range(1, 8):
        ends, km, twin = rng.permutation([buses[k], buses[rng.integers(k)]]), k / 4, 1 + k % 2
        pp.create_line_from_parameters(net, *ends, km, 0.4, 1e-9, 0, 1, parallel=twin)
        for create, most_mw in ((pp.create_load, 0.9), (pp.create_sgen, 0.2)):
            use = {"scaling": rng.uniform(0.5, 1), "in_service": rng.random() < 0.7}
            create(net, buses[k], rng.uniform(0, most_mw), name=names[k], **use)
    tie = pp.create_line_from_parameters(net, buses[3], buses[7], 1, 0.4, 1e-9, 0, 1)
    pp.create_switch(net, buses[3], tie, "l", closed=False)
    net.bus.loc[buses[7], "in_service"] = seed % 2 == 0
    pp.to_json(net, str(tmp_path / "net.json"))
    pp.runpp(net, init="flat", numba=False)
    loss_kw = dr.power_flow(dr.read_network(tmp_path / "net.json")).loss_kw
    assert loss_kw == pytest.approx(1e3 * net.res_line.pl_mw.sum(), rel=1e-6)


@pytest.mark.parametrize("dead", ["nothing", "bus", "ext_grid", "line", "trafo", "switch"])
def test_a_converter_is_a_source_only_if_a_grid_feeds_it(dead):
    net = pp.create_empty_network()
    near, far, middle, high = (pp.create_bus(net, kv) for kv in (20, 20, 20, 110))
    pp.create_ext_grid(net, near)
    grid = pp.create_ext_grid(net, high)
    pp.create_transformer(net, high, middle, "25 MVA 110/20 kV")
    line = pp.create_line_from_parameters(net, middle, far, 1, 0.1, 0.1, 0, 1)
    pp.create_switch(net, far, line, "l", closed=dead != "switch")
    for _ in range(3):
        pp.create_bus_dc(net, 10)
    for a, b, km in ((0, 1, 2), (1, 2, 1.5)):
        pp.create_line_dc_from_parameters(net, a, b, km, 0.3, 1)
    pp.create_load_dc(net, 1, 1)
    control = {"control_mode_ac": "q_mvar", "control_value_ac": 0, "control_mode_dc": "vm_pu"}
    for ac, dc in ((near, 0), (far, 2)):
        pp.create_vsc(net, ac, dc, 0.01, 0.1, 1e-4, **control, control_value_dc=1)
    if dead in (index := {"bus": far, "ext_grid": grid, "line": line, "trafo": 0}):
        net[dead].loc[index[dead], "in_service"] = False
    loss_kw = dr.power_flow(dr.from_pandapower(net)).loss_kw
    assert round(loss_kw, 4) == (2.5847 if dead == "nothing" else 6.0731)


def test_their_workbook_reads_once_it_is_saved_as_the_refusal_says(tmp_path):
    book = Path(__file__).parents[1] / "data" / "inputs" / "pandapower_workbook.xlsx"
    with pytest.raises(dr.InputError, match="from_excel, and save it with to_json"):
        dr.read_network(book)
    pp.to_json(net := pp.from_excel(str(book)), str(tmp_path / "net.json"))
    assert dr.read_network(tmp_path / "net.json") == dr.from_pandapower(net)


def test_json_gives_the_same_network_and_imports_nothing_that_it_names(ring, tmp_path):
    stored = json.loads(pp.to_json(ring))
    stored["_object"]["extra"] = {"_module": "tabnanny", "_class": "check", "_object": "x"}
    (tmp_path / "ring.json").write_text(json.dumps(stored))
    assert dr.read_network(tmp_path / "ring.json") == dr.from_pandapower(ring)
    assert "tabnanny" not in sys.modules
