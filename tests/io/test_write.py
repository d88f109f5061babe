import csv
import math
import os

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dcrecon as dr
from oracles import quick

pytestmark = pytest.mark.filterwarnings("ignore::dcrecon.InputWarning")

AWKWARD = [1, "1", "007", "=A1", "+1", "@x", "-", "", " a ", "a,b;c", 'say "hi"', "two\r\nlines"]
AWKWARD += ["'a'", "50%0A", "Total", "TRUE", "1.0", "#N/A", "\0", "\ud800", "e\u0301", -5, 10**30]
AWKWARD += ["from_bus", "_x000D_", "a_x005F_b", "变电站"]


def chain(labels):
    buses = [dr.Bus(label, 1.5 * k, k == 0) for k, label in enumerate(labels)]
    lines = [dr.Branch(b, a, b, 0.1 + 0.2) for a, b in zip(labels, labels[1:], strict=False)]
    return dr.Network(buses, lines, 12.66)


@pytest.mark.parametrize("name", ["folder", "book.xlsx"])
def test_awkward_labels_come_back_unchanged(tmp_path, name):
    dr.write_network(chain(AWKWARD), tmp_path / name)
    assert dr.read_network(tmp_path / name) == chain(AWKWARD)


numbers = st.floats(-1e300, 1e300) | st.sampled_from([1.234, 1200.0])
positive = st.floats(1e-300, 1e300)
labels = st.text(max_size=4) | st.integers() | st.sampled_from(AWKWARD)


@st.composite
def networks(draw):
    names = draw(st.lists(labels, min_size=2, max_size=4, unique=True))
    place = st.none() | st.tuples(numbers, numbers)
    buses = [
        dr.Bus(
            *(name, draw(numbers), name == names[-1], draw(positive), draw(place)),
            generation_kw=draw(st.just(0.0) | positive),
        )
        for name in names
    ]
    rest = st.tuples(
        positive, st.booleans(), positive | st.just(math.inf), st.booleans(), st.booleans()
    )
    branches = [dr.Branch(name, names[0], name, *draw(rest)) for name in names[1:]]
    return dr.Network(buses, branches, draw(positive))


@quick
@given(net=networks())
def test_any_network_comes_back_to_the_last_digit(tmp_path_factory, net):
    for name in ("folder", "book.xlsx"):
        path = tmp_path_factory.getbasetemp() / name
        dr.write_network(net, path)
        assert dr.read_network(path) == net


def test_no_label_becomes_a_formula(tmp_path):
    net = chain(["=A1", "+A1", "-A1", "@A1", "\t=A1"])
    dr.write_network(net, tmp_path)
    dr.write_network(net, tmp_path / "f.xlsx")
    for name in ("buses", "branches"):
        rows = csv.reader((tmp_path / f"{name}.csv").read_text().splitlines())
        assert not [cell for row in rows for cell in row if cell[0] in "=+-@\t"]
        sheet = openpyxl.load_workbook(tmp_path / "f.xlsx")[name]
        assert {cell.data_type for row in sheet for cell in row} == {"s", "n"}


def test_the_written_form_never_changes(tmp_path):
    """Users keep these files. Add a case for a new column, but never edit this one."""
    saved = {
        "buses.csv": "bus,load_kw,is_source,base_kv,priority,x,y\n"
        "'007',0,1,0.75,1,0,1.5\n"
        "1,-1.234,0,0.75,3,,\n"
        "'1',1e-07,0,0.75,1,2,-1\n",
        "branches.csv": "branch,from_bus,to_bus,r_ohm,normally_open,max_current_a,switchable,"
        "manual\n"
        "'=A1','007',1,0.30000000000000004,0,120,0,0\n"
        "\"'a,b%0A5%25'\",1,'1',0,1,,1,1\n",
    }
    net = dr.Network(
        [
            dr.Bus("007", 0, True, xy=(0, 1.5)),
            dr.Bus(1, -1.234, priority=3),
            dr.Bus("1", 1e-7, xy=(2, -1)),
        ],
        [
            dr.Branch("=A1", "007", 1, 0.1 + 0.2, max_current_a=120, switchable=False),
            dr.Branch("a,b\n5%", 1, "1", 0, normally_open=True, manual=True),
        ],
        0.75,
    )
    dr.write_network(net, tmp_path)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == saved
    assert dr.read_network(tmp_path) == net


@pytest.mark.parametrize(("name", "fails"), [("", "branches.csv"), ("f.xlsx", "f.xlsx")])
def test_a_failed_write_leaves_what_was_there(tmp_path, monkeypatch, name, fails):
    dr.write_network(chain([1, 2]), tmp_path / name)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    real = os.replace

    def locked(source, target):
        if target.name == fails:
            raise PermissionError(13, "open in another program")
        real(source, target)

    monkeypatch.setattr(os, "replace", locked)
    with pytest.raises(dr.InputError, match="cannot write .*open in another program"):
        dr.write_network(chain([3, 4, 5]), tmp_path / name)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_what_cannot_be_written_is_refused(tmp_path):
    for net, name, cause in (
        (chain([1, 2]), "f.csv", "give a folder"),
        *((chain([1, 2]), f"out.{end}", "give a folder") for end in ("ods", "MAT", "xlsm", "h5")),
        (chain([1]), "f", "no branches"),
        (chain([1, "a" * 40_000]), "f", "too long"),
    ):
        with pytest.raises(dr.InputError, match=cause):
            dr.write_network(net, tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_the_name_of_a_folder_may_hold_a_point(tmp_path):
    (tmp_path / "made.old").mkdir()
    for name in ("feeder.v2", "case_12.66", "made.old"):
        dr.write_network(chain([1, 2]), tmp_path / name)
        assert dr.read_network(tmp_path / name) == chain([1, 2])


def test_generation_has_columns_of_its_own(tmp_path, read, notices):
    net = chain([1, 2, 3]).with_loads({3: -2}, generation_kw={1: 7, 2: 40})
    dr.write_network(net, tmp_path)
    assert (tmp_path / "buses.csv").read_text().splitlines() == [
        "bus,load_kw,is_source,base_kv,generation_kw,source_generation_kw",
        "1,0,1,12.66,0,7",
        "2,1.5,0,12.66,40,0",
        "3,-2,0,12.66,0,0",
    ]
    assert (read(tmp_path), notices) == (net, [])


def test_coordinates_that_could_not_be_read_back_are_refused():
    with pytest.raises(dr.InputError, match="xy must be two finite numbers"):
        dr.Network([dr.Bus(1, is_source=True, xy=(0, math.nan))], [], 1)
