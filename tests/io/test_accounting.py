"""Every file, row, cell and option is used as its heading says, named in a notice, or refused.

The files are made up, in shapes that real ones have. Their losses come from a separate nodal flow.
"""

import re
from pathlib import Path

import pytest

import dcrecon as dr
from table_text import beside

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
C = "--columns from_bus,to_bus,r_ohm,load_kw"
HINT = re.compile(r'--(?:load-)?(?:columns|sheet) (?:"[^"]*"|[\w.-]+=[\w-]+|(?<=sheet )[a-z]+\b)')
SITE_KW = 0.9039
SITE = "1,2,0.05,40\n2,3,0.08,25\n2,4,0.06,30\n4,5,0.07,20\n"
ONE = "From,To,R (ohm),P (kW)\n" + SITE
LINES = "From,To,R (ohm)\n1,2,0.05\n2,3,0.08\n2,4,0.06\n4,5,0.07\n"
LOADS = "Bus,P (kW)\n2,40\n3,25\n4,30\n5,20\n"
BUSES = "Bus,Type\n1,slack\n2,PQ\n3,PQ\n4,PQ\n5,PQ\n"


@pytest.fixture
def flow(tmp_path, command):
    """flow(name in INPUTS, or files by name; options) gives the loss or None, and the messages."""

    def run(source, options=""):
        for name, text in source.items() if isinstance(source, dict) else ():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")
        path = tmp_path if isinstance(source, dict) else INPUTS / source
        loss_kw, said = command(path, f"--base-kv 1 {options}")
        first_rows = r"(?s)\n[^\n]* begins:.*--load-rows\."  # every refusal shows them
        return loss_kw, re.sub(first_rows, "", said)

    return run


@pytest.mark.parametrize(
    ("source", "options", "loss_kw", "words"),
    [
        ("empty_cell.txt", "", None, "row 3: 4 cells where other rows have 5"),
        ("typed_pv", "", None, "'Type' has 'pv' beside a positive power"),
        ("pv_file", "", None, "pv.csv looks like generation"),
        ("ticked_loads", "", None, "'In service', empty and 'x' would mean the same"),
        ("hourly_loads", "", None, "'Hour' tells apart"),
        ("bracketed_rows.txt", f"{C},-", SITE_KW, "brackets or a comment in rows: 1 to 4"),
        ("injections.csv", "--columns inj=-load_kw", None, "no sign or factor"),
        ("injections.csv", "--columns inj=generation_kw", SITE_KW, ""),
        ("pasted_matrix.txt", C, SITE_KW, ""),
        ("bars_above_tabs.txt", C, SITE_KW, "skipped rows: 1"),
        ("named_struct.m", C, SITE_KW, "not used: named_struct.m, variable ds.kv"),
        ("named_struct.m", f"{C} --sheet ds.branch", SITE_KW, ""),
        ("complex_matrix.m", C, None, "Complex numbers"),
        ("warm_lines.json", "", SITE_KW, "line.temperature_degree_celsius"),
        ("warm_lines.json", "", SITE_KW, "user_pf_options.consider_line_temperature"),
        ("length_and_r.csv", "", None, "R=r_ohm_per_km,Length=length_km"),
        ("length_and_r.csv", "--columns Length=length_km", None, "R=r_ohm_per_km"),
        ("global_line.m", C, SITE_KW, ""),
        ("case_saved_as.txt", "", None, "give it a name that ends in .m"),
        ("comment_after_semicolon.txt", f"{C},status", SITE_KW, "a comment in rows: 5"),
        ("zero_limits.csv", "", None, "--columns Imax=-"),
        ("padded_side_by_side.csv", "--load-rows 1-6 --open 5 6", SITE_KW, "'Pg (kW)' in rows: 2"),
    ],
)
def test_files_as_people_have_them(flow, source, options, loss_kw, words):
    found_kw, said = flow(source, options)
    assert found_kw == loss_kw and words in said


@pytest.mark.parametrize(
    ("source", "edits", "loss_kw"),
    [
        ("empty_cell.txt", {"0.08        ": "0.08   -"}, 1.7984),
        ("typed_pv", {"PV,40": "PV,-40"}, 1.3678),
        ("pv_file", {"P (kW)\n4,80": "generation_kw\n4,80"}, 1.3678),
        ("ticked_loads", {",x": ",1", ",\n": ",0\n"}, 2.2366),
        ("hourly_loads", {"2,2,100\n2,3,60\n2,4,40\n2,5,30\n": ""}, 3.7597),
        ("case_saved_as.txt", {"case_saved_as.txt": "site.m"}, SITE_KW),
    ],
)
def test_a_file_that_is_changed_as_its_refusal_says(read, tmp_path, source, edits, loss_kw):
    for path in list((INPUTS / source).glob("*.csv")) or [INPUTS / source]:
        text, copy = path.read_text(), tmp_path / edits.get(path.name, path.name)
        for old, new in edits.items():
            text = text.replace(old, new)
        copy.write_text(text)
    net = read(tmp_path if (INPUTS / source).is_dir() else copy, base_kv=1)
    assert round(dr.power_flow(net).loss_kw, 4) == loss_kw


@pytest.mark.parametrize(
    ("source", "options", "untrue", "loss_kw"),
    [
        ("typed_pv", "", ["all loads"], None),
        ("pv_file", "", ["no part of the feeder"], None),
        ("ticked_loads", "", ["do mean the same"], None),
        ("hourly_loads", "", ["to be added"], None),
        ("length_and_r.csv", "", ["whole branch"], SITE_KW),
        ("zero_limits.csv", "", [], SITE_KW),
        ("zero_limits.csv", f"{C},max_current_a", [], SITE_KW),
        ({"a.csv": beside(ONE.replace(",25", ",35"), "PV (MW)", 0, 0.01, 0, 0)},
         "", ["does not"], SITE_KW),
        ({"a.csv": beside(beside(ONE, "Pg (kW)", 0, 9, 0, 0), "Wind", 0, 0, 9, 0)},
         "", ["does not"], None),
        ({"a.csv": LINES, "b.csv": beside(LOADS.replace("25", "0"), "Solar", 0, -25, 0, 0)},
         "", ["does not"], SITE_KW),
        ({"a.csv": beside(ONE.replace("(ohm)", "(ohm/km)"), "Len", *[1000] * 4)},
         "", ["in km"], SITE_KW),
        ({"a.csv": beside(ONE.replace("R (ohm)", "R"), "Length", 3, 4, 5, 6)},
         "", ["for each km"], SITE_KW),
        ({"a.csv": beside(LINES + "3,5,0.1", "Status (1=open)", 0, 0, 0, 0, 1), "b.csv": LOADS},
         "", ["1 is closed"], SITE_KW),
        ({"a.csv": beside(LINES + "3,5,0.1", "spare", 0, 0, 0, 0, 1), "b.csv": LOADS},
         "", ["its no does", "if not"], SITE_KW),
        ({"a.csv": beside(LINES + "3,5,0.1", "", 1, 1, 1, 1, 0), "b.csv": LOADS},
         "--columns from_bus,to_bus,r_ohm", ["its yes does", "if not"], SITE_KW),
        ({"a.csv": LINES, "b.csv": beside(LOADS, "Type", "mill", "barn", "shed", "pump")},
         "", [], SITE_KW),
        ({"a.csv": LINES, "b.csv": BUSES,
          "c.csv": beside(LOADS.replace("2,40", "2,30\n2,10"), "Name", *"pqrst")}, "", [], SITE_KW),
        ({"a.csv": beside(ONE, "Bus", 1, 2, 3, 4)}, "", ["at these buses"], SITE_KW),
    ],
)  # fmt: skip
def test_no_hint_leads_to_a_wrong_number(flow, source, options, untrue, loss_kw):
    """Type every hint, and every hint that follows, unless the words before it are untrue."""
    losses_kw, waiting, offered = set(), [options], 0
    for typed in waiting:
        found_kw, said = flow(source, typed)
        losses_kw.add(found_kw)
        for before, hint in zip(HINT.split(said), HINT.findall(said), strict=False):
            offered += 1
            condition = re.findall(r"(?i)\bif\b[^.;]*$|$", before)[0]
            if hint not in typed and not any(words in condition for words in untrue):
                waiting.append(f"{typed} {hint}")
    assert offered and losses_kw == {None, loss_kw}


@pytest.mark.parametrize(
    "name", ["-load_kw", "load_kw*2", "load_kw/1000", "2 load_kw", "!status", "status(inverted)"]
)
def test_a_name_is_taken_exactly_or_refused(read, name):
    with pytest.raises(dr.InputError, match=re.escape(f"--columns: {name!r} is")):
        read(ONE, base_kv=1, columns={"P (kW)": name})


@pytest.mark.parametrize(
    ("bus", "twin"), [("2", "02"), ("Bus 2", "Bus2"), ("2", "Bus 2"), ("b", "[b")]
)
@pytest.mark.parametrize("options", ["", "--source 1"])
def test_a_second_spelling_is_neither_a_source_nor_unsupplied(flow, bus, twin, options):
    one = f"From,To,R (ohm),P (kW)\n1,{bus},0.05,40\n{twin},3,0.08,25\n"
    loss_kw, said = flow({"a.csv": one}, options)
    assert loss_kw is None and "one bus?" in said and twin in said
    two = {"a.csv": re.sub(",[^,]*\n", "\n", one), "b.csv": f"Bus,P (kW)\n{bus},40\n3,25\n"}
    loss_kw, said = flow(two, options)
    assert loss_kw is None and twin in said


@pytest.mark.parametrize(
    ("files", "options", "words"),
    [
        ({"branches.csv": LINES, "buses.csv": LOADS, "ties.txt": "x"}, "", "not used: ties.txt"),
        ({"branches.csv": LINES, "b.csv": LOADS, "c.csv": LINES}, "", "not used: c.csv"),
        ({"a.csv": ONE, "b.json": "{}"}, "", "not used: b.json"),
        ({"a.csv": ONE, "solar/b.csv": LOADS}, "", "not used: the folder solar"),
        ({"a.csv": ONE}, "--base-mva 10", "not used: --base-mva"),
        ({"a.csv": "\ufeff" + ONE}, "--encoding cp1251", "not used: --encoding"),
        ({"a.csv": ONE, "b.csv": LOADS}, "--load-columns Bus=bus", "not used: --load-columns, b"),
        ({"a.csv": "Loads at night\n" + ONE}, "", "skipped rows: 1 ('Loads at night')"),
        ({"a.csv": beside(ONE, "", 5, 6, 7, 8)}, "", "ignored columns: 5 (no heading)"),
        ({"a.csv": beside(ONE, "Length", 5, 6, 7, 8)}, "", "ignored columns: 'Length'"),
        ({"a.csv": beside(ONE + "3,5,1,20", "Tie", 0, 0, 0, 0, 1)}, "", "'P (kW)' in rows: 6"),
        ({"a.csv": beside(ONE + "3,5,1,", "Status", 1, 1, "", 1, 0)}, "", "in service, rows: 4"),
        ({"a.csv": LINES, "b.csv": BUSES, "c.csv": beside(LOADS, "Priority", 1, 2, 3, 4)},
         "", "ignored columns: 'Priority'"),
        ({"a.csv": LINES, "b.csv": BUSES, "c.csv": LOADS.replace("2,40", "2,30\n2,10")},
         "", "added up, at buses: 2"),
        ({"a.csv": LINES, "loads.csv": beside(LOADS, "Type", "PQ", "mill", "PQ", "PQ")},
         "", "types do not change a load: mill"),
        ({"a.txt": ("from,to,r_ohm,load_kw\n" + SITE + "3,5,1").replace(",", " ")}, "", "ties"),
        *(({"a.csv": f"{ONE}3,5,1,{empty}"}, "", "ties") for empty in ("NA", "NaN")),
    ],
)  # fmt: skip
def test_what_is_not_used_is_named(flow, files, options, words):
    loss_kw, said = flow(files, options)
    assert loss_kw == SITE_KW and words in said


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (ONE.replace("25", "NA"), "row 3, column 'P (kW)': 'NA' is not a number"),
        (ONE.replace("P (kW)", "-P (kW)"), "found no column load_kw"),
        (beside(ONE, "Status", "✓", "✓", "x", "✓"), "'x' and '✓' would mean the same"),
        (beside(ONE, "Status", 1, 1, -1, 1), "'-1' is not an answer"),
        (beside(ONE, "Kind", "load", "Solar", "load", "load"), "'solar' beside a positive power"),
    ],
)
def test_what_may_change_the_loss_is_refused(flow, text, words):
    loss_kw, said = flow({"a.csv": text})
    assert loss_kw is None and words in said


def test_tables_keep_generation_apart_from_load(read, tmp_path):
    one = read(beside(ONE, "Pg (kW)", 0, 25, -5, ""), base_kv=1)
    (folder := tmp_path / "two").mkdir()
    (folder / "lines.csv").write_text(LINES)
    (folder / "loads.csv").write_text(LOADS)
    (folder / "dg.csv").write_text("Bus,Pg (kW)\n1,90\n3,25\n4,-5\n")
    for net in (one, read(folder, base_kv=1)):
        powers = [(bus.load_kw, bus.generation_kw) for bus in net.buses]
        assert powers == [(0, 0), (40, 0), (25, 25), (35, 0), (20, 0)]


def test_ties_are_not_asked_for_when_the_command_names_them(flow):
    files = {"a.csv": LINES + "3,5,0.1\n", "b.csv": LOADS}
    assert "Is every tie marked as open?" in flow(files)[1]
    loss_kw, said = flow(files, "--open 5")
    assert loss_kw == SITE_KW and "tie" not in said
