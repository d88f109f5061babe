"""Doubtful tables. Where a message gives an option, the test types it, just as it was printed."""

import re
import zipfile
from pathlib import Path

import pytest

import dcrecon as dr
from table_text import beside

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
pytestmark = pytest.mark.filterwarnings("ignore::dcrecon.InputWarning")

# Three lines of 1 ohm in a row, at 10 kV, with 500 kW at each bus or at all but the middle one.
ALL_KW, TWO_KW = 36.8710, 15.5229
LINES = "from,to,r_ohm\n0,1,1\n1,2,1\n2,3,1\n"
LOADS = "bus,p_mw\n1,0.5\n2,0.5\n3,0.5\n"
ONE = "from,to,r_ohm,load_kw\n0,1,1,500\n1,2,1,500\n2,3,1,500\n"
SPACED = "1 0 1 1 9 500 7\n2 1 2 1 9 500 7\n3 2 3 1 9 500 7\n"


@pytest.fixture
def flow(tmp_path, command):
    """flow(options, name=text, ...) gives the loss, or None, and what was said of the folder."""

    def run(options="", **files):
        for name, text in files.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return command(tmp_path, f"--base-kv 10 {options}")

    return run


@pytest.mark.parametrize(
    ("files", "meant", "loss_kw"),
    [
        ({"a": beside(LINES + "0,3,1", "on", 1, 1, 1, 0), "b": LOADS}, "=status", ALL_KW),
        ({"a": beside(LINES + "0,3,1", "cut", *"---x"), "b": LOADS}, "=normally_open", ALL_KW),
        ({"a": LINES, "b": beside(LOADS, "is on?", "on", "off", "on")}, "=status", TWO_KW),
        ({"a": LINES, "b": beside(LOADS, "shed", 0, 1, 0)}, "=normally_open", TWO_KW),
        ({"a": LINES, "b": beside(LOADS, "critical", 0, 1, 0)}, "=-", ALL_KW),
        ({"a": LINES, "b": beside(LOADS, "Solar (kW)", 0, 9, 0)}, "=-", ALL_KW),
        ({"a": beside(ONE, "note", "new", "out of service", "")}, "=-", ALL_KW),
        ({"a": beside(ONE.replace("r_ohm", "r_ohm_per_km"), "Length", 1, 1, 1)},
         "=length_km", ALL_KW),
        ({"a": beside(ONE, "Bus", 0, 1, 2)}, "=-", ALL_KW),
        ({"a": LINES, "b": LOADS.replace("p_mw", "Active power")}, "=load_mw", ALL_KW),
        ({"a": beside(ONE.replace("r_ohm", "R").replace(",1,5", ",4,5"), "len_m", *[250] * 3)},
         "=r_ohm_per_km", ALL_KW),
        ({"old": ONE.replace("500", "9"), "new plan": ONE}, "new plan", ALL_KW),
        ({"a": LINES, "peak": LOADS, "low": LOADS.replace(".5", ".1")}, "peak", ALL_KW),
        ({"a": ONE, "b": "bus,pgen_kw\n2,70\n"}, "-sheet a", ALL_KW),
    ],
)  # fmt: skip
def test_a_printed_option_works(flow, files, meant, loss_kw):
    found_kw, said = flow(**files)
    hints = re.findall(r'--[\w-]+ (?:"[^"]*"|[\w=-]+)', said)
    assert found_kw != loss_kw
    assert flow(next(hint for hint in hints if meant in hint))[0] == loss_kw


def test_hints_add_up(flow):
    flow(a=beside(beside(ONE, "new", 1, 0, 1), "Circuits", 1, 1, 2))
    assert flow("--columns Circuits=-")[0] is None
    assert flow("--columns Circuits=- --columns new=-")[0] == ALL_KW


def test_no_base_is_proposed(read, notices):
    read(INPUTS / "per_unit_1_mva", base_kv=10)
    assert "IMPLAUSIBLE" in notices[-1] and not re.search(r"--base-mva \d", notices[-1])
    assert "--load-columns Pd=load_mw" in notices[-1]


@pytest.mark.parametrize(
    ("files", "words", "options"),
    [
        ({"a": ONE + "\nbus,kvar\n2,300\n"}, "--rows", "--rows 1-4"),
        ({"a": ONE + "#3,4,1,500\n"}, "a comment?", "--rows 1-4"),
        ({"a": LINES + "\n" + LOADS}, "--load-rows", "--rows 1-4 --load-rows 6-"),
        ({"a": LOADS + LINES, "notes": "by,me"}, "--rows", "--rows 5- --load-rows 1-4"),
        ({"a": LINES, "b": LOADS + "Generators\n0,0.1\n"}, "another table", "--load-rows 1-4"),
        ({"a": LINES, "b": LOADS, "pv": LOADS}, "--load-sheet", "--load-sheet B"),
        ({"a": LINES, "b": LOADS + "0,0.1\n"}, "--source BUS", "--source 0"),
        ({"a": LINES, "b": beside(LOADS + "0,0", "type", "load", "substation", "load", "source")},
         "--source BUS", "--source 0"),
        ({"a": LINES, "b": LOADS, "c": "no,from,to,r,p\n1,0,1,1,5\n"}, "--sheet a", "--sheet a"),
        ({"a": "Branch No From To R X P Q\n" + SPACED}, "by position",
         "--columns -,from_bus,to_bus,r_ohm,-,load_kw"),
        ({"a": "#\tNo\tFrom\tTo\tR\tX\tP\tQ\n" + SPACED.replace(" ", "\t")}, "by position",
         "--columns -,from_bus,to_bus,r_ohm,-,load_kw"),
    ],
)  # fmt: skip
def test_the_user_can_say_what_a_refusal_asks(flow, files, words, options):
    loss_kw, said = flow(**files)
    assert loss_kw is None and words in said
    assert flow(options)[0] == ALL_KW


@pytest.mark.parametrize(
    "files",
    [
        *({"a": f"{mark}No From To R X P Q\n{SPACED}"} for mark in ("% ", "# ", "// ", "%", "%% ")),
        {"a": "# From To R X P Q\n" + SPACED},
        {"a": ("% No From To R X P Q\n" + SPACED).replace(" ", "\t")},
        {"a": ("% No From To R X P Q\n " + SPACED.replace("\n", "\n ")).replace(" ", "\t")},
        {"a": "# " + ONE},
        {"a": ONE + "0,0,0,0\n0,0,0.0,0\n"},
        {"a": LINES + "0,0,0\n", "b": "bus,P,slack\n0,0,1\n1,500\n2,500\n3,500\n0,0,0\n"},
        {"a": LINES, "b": "bus,P,type\n0,0,0\n1,500,1\n2,500,1\n3,500,1\n0,0,0\n"},
        {"a": "bus,P,from,to,r\n0,0,0,1,1\n1,500,1,2,1\n2,500,2,3,1\n3,500,0,0,0\n"},
        {"a": LINES.replace("0", "A"), "b": "bus,P,slack\nA,,x\n1,500\n2,500\n3,500\n"},
        {"a": beside(ONE + "0,3,1,", "on", 1, 1, 1, 0)},
        {"a": LINES, "b": beside(LOADS, "checked", 1, 1, 1)},
    ],
)
def test_what_can_be_checked_is_read(flow, files):
    assert flow(**files)[0] == ALL_KW


def test_sheets_and_rows_in_python(read, tmp_path):
    dr.write_network(net := read(ONE, base_kv=10), tmp_path / "f.xlsx")
    where = {"sheet": "Branches", "rows": range(1, 4), "load_sheet": ["buses"], "load_rows": "1-4"}
    assert read(tmp_path / "f.xlsx", **where).branches == net.branches[:2]


@pytest.mark.parametrize(
    ("files", "shape"),
    [
        ({"a": "from,to,linecode,length_m\n0,1,4c_70,50\n", "b": LOADS}, "line codes"),
        ({"a": "Node A,Node B,Length(ft.),Config.\n0,1,500,601\n", "b": LOADS}, "line codes"),
        ({"a": LINES, "b": "bus,Pa,Pb,Pc\n1,5,5,5\n"}, "per-phase loads"),
        ({"a": LINES, "b": "Node,Ph-1,Ph-2,Ph-3\n,kW,kW,kW\n1,5,5,5\n"}, "per-phase loads"),
        ({"a": LINES, "b": "bus,phase,load_kw\n1,A,5\n1,B,5\n"}, "per-phase loads"),
        ({"a": "from,to,r,P_A (kW),P_B (kW),P_C (kW)\n0,1,1,5,5,5\n"}, "per-phase loads"),
    ],
)
def test_shapes_that_are_not_read_are_named(flow, files, shape):
    loss_kw, said = flow(**files)
    assert loss_kw is None and re.search(f"{shape}.*from_tables, as Chapter 15", said)


@pytest.mark.parametrize("error", ["#DIV/0!", "#N/A", "#NAME?", "#WERT!", "Err:502"])
def test_a_spreadsheets_error_is_never_a_value(read, tmp_path, error):
    with zipfile.ZipFile(INPUTS / "error_cell.ods") as old:
        xml = old.read("content.xml").decode().replace("#DIV/0!", error)
    with zipfile.ZipFile(tmp_path / "f.ods", "w") as new:
        new.writestr("content.xml", xml)
    by_place = {"columns": "from_bus,to_bus,r_ohm,load_kw"}
    for content, options in (
        (tmp_path / "f.ods", {}),
        (ONE.replace("1,2,", f"{error},2,"), {}),
        (f"0,1,{error},{error}\n1,2,1,500\n", by_place),
        (f"0,1,1,500\n{error},2,1,500\n", by_place),
    ):
        with pytest.raises(dr.InputError, match=f"row .*: '{re.escape(error)}' is"):
            read(content, base_kv=10, **options)


@pytest.mark.parametrize("twin", ["Mill", "mill.", "\uff4dill"])
def test_another_spelling_of_a_bus_is_no_second_source(read, twin):
    text = f"from,to,r_ohm,load_kw\ngrid,mill,1,500\n{twin},barn,1,200\n"
    with pytest.raises(dr.InputError, match=r"one bus\?.*--source"):
        read(text, base_kv=10)
    assert read(text, base_kv=10, source=["grid", twin]).is_source.sum() == 2
