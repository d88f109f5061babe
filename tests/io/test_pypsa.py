"""Folders that PyPSA itself exports, against its own power flow."""

import numpy as np
import pytest

import dcrecon as dr

pypsa = pytest.importorskip("pypsa")
pytestmark = pytest.mark.filterwarnings("ignore::dcrecon.InputWarning", "ignore::FutureWarning")

NAMES = ["A", "V", "kW", "Source", "Substation", "Total", "Slack", "bus", "1", "1.0", "007", "-"]
NAMES += ["a,b", "c;d;e;f", "#REF!", "% x", "'q'", "Mühle", "True", "0"]


def random_network(seed):
    """At 1 kV, v_nom is left out of the export. The first generator need not be the slack."""
    rng, n = np.random.default_rng(seed), pypsa.Network()
    kv, buses = (1.0, 10.0)[seed % 2], rng.permutation(NAMES)[:7].tolist()
    named = lambda count: rng.permutation(NAMES)[:count].tolist()  # noqa: E731
    power = lambda count, most: rng.uniform(0, most, count) * kv**2  # noqa: E731
    n.add("Bus", rng.permutation(buses).tolist(), v_nom=kv)
    ends = [rng.permutation([buses[k], buses[rng.integers(k)]]).tolist() for k in range(1, 7)]
    starts, stops = map(list, zip(*ends, (buses[2], buses[6]), strict=True))
    active = [True] * 6 + [seed % 3 == 0]
    n.add(
        "Line", named(7), bus0=starts, bus1=stops, r=rng.uniform(0.2, 1, 7), x=1e-7, active=active
    )
    at, sign = rng.choice(buses, 8).tolist(), [-1.0] * 7 + [1.0 if seed % 2 else -1.0]
    n.add("Load", named(8), bus=at, p_set=power(8, 0.005), sign=sign, active=rng.random(8) < 0.8)
    control = ["PQ", "Slack" if seed < 4 else "PQ", "PQ"]
    at, active = rng.choice(buses, 3).tolist(), [True, True, seed % 3 == 1]
    n.add("Generator", named(3), bus=at, p_set=power(3, 0.002), control=control, active=active)
    return n


def their_loss_kw(n):
    assert n.pf()["converged"].all(axis=None)
    return 1e3 * (n.lines_t.p0 + n.lines_t.p1).sum(axis=None).sum()


def our_loss_kw(n, folder):
    n.export_to_csv_folder(folder)
    return dr.power_flow(dr.read_network(folder)).loss_kw


@pytest.mark.parametrize("seed", range(6))
def test_a_random_network_before_and_after_their_flow(tmp_path, seed):
    before_kw = our_loss_kw(n := random_network(seed), tmp_path / "before")
    assert before_kw == pytest.approx(their_loss_kw(n), rel=1e-4)
    assert our_loss_kw(n, tmp_path / "after") == before_kw


def test_line_types_read_once_they_are_resolved_as_the_refusal_says(tmp_path):
    n = random_network(1)
    n.lines["type"], n.lines["length"] = "NAYY 4x50 SE", 2.0
    with pytest.raises(dr.InputError, match="line codes") as refusal:
        our_loss_kw(n, tmp_path)
    exec(str(refusal.value).partition(" run ")[2], {"n": n})
    n.export_to_csv_folder(tmp_path)
    assert dr.read_network(tmp_path).r_ohm == pytest.approx(2 * 0.642)


def test_generation_is_kept_apart_and_what_is_not_read_is_named(tmp_path, read, notices):
    n = pypsa.Network()
    n.add("Bus", ["grid", "farm"])
    n.add("Line", "cable", bus0="grid", bus1="farm", r=0.1, x=0.1, num_parallel=2)
    n.add("Load", "barn", bus="farm", p_set=0.1)
    n.add("Generator", ["slack", "roof"], bus=["grid", "farm"], p_set=[0.5, 0.04])
    n.generators_t.p_max_pu["roof"] = 0.5
    n.export_to_csv_folder(tmp_path)
    assert read(tmp_path).buses == (dr.Bus("grid", 0, True), dr.Bus("farm", 100, generation_kw=40))
    assert "not used: generators-p_max_pu.csv, lines.num_parallel" in notices
    assert "dropped the p_set of generators at a source: slack" in notices


def test_only_an_element_that_carries_power_is_refused(tmp_path):
    n = random_network(1)
    plain_kw, (a, b) = our_loss_kw(n, tmp_path), n.buses.index[:2]
    n.add("ShuntImpedance", "capacitor", bus=a, b=0.001)
    n.add("Link", "spare", bus0=a, bus1=b, active=False)
    assert our_loss_kw(n, tmp_path) == plain_kw
    n.add("StorageUnit", "battery", bus=a, p_set=0.1)
    with pytest.raises(dr.InputError, match=r"^storage_units.csv \(battery\)"):
        our_loss_kw(n, tmp_path)
