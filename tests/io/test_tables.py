import csv
import io
import json
import subprocess
import sys
import unicodedata
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import dcrecon as dr
from dcrecon.cli import main
from dcrecon.io import cases
from oracles import table

IEEE33 = dr.load_case("ieee33")
HEAD = "branch,from_bus,to_bus,r_ohm,load_kw,normally_open\n"
BODY = "1,1,2,0.5,1200,0\n2,2,Mühle,1.468,40.5,0\n3,1,Mühle,2,,1\n"
CLEAN = HEAD + BODY
SMALL = dr.Network(
    [dr.Bus(1, 0, True), dr.Bus(2, 1200), dr.Bus("Mühle", 40.5)],
    [dr.Branch(1, 1, 2, 0.5), dr.Branch(2, 2, "Mühle", 1.468), dr.Branch(3, 1, "Mühle", 2, True)],
    11,
)
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
PAPER = "Line no.,Sending bus,Receiving bus,R (Ω),X (Ω),P (kW),Q (kvar)\n"
PAPER += "1,1,2,0.5,9,1200,9\n2,2,Mühle,1.468,9,40.5,9\n3,1,Mühle,2,9\n"

SAME = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "utf-32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.encode("cp1252"),
    "omega lost": PAPER.encode("cp1252", errors="replace"),
    "accent apart": CLEAN.replace("ü", unicodedata.normalize("NFD", "ü"), 1),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "decimal commas": "sep=;\n" + SEMICOLONS,
    "both marks": SEMICOLONS.replace("1200", "1.200,0"),
    "thousands": CLEAN.replace("1200", '"1,200"'),
    "thin space": CLEAN.replace("1200", "1\u202f200"),
    "spaces": CLEAN.replace(",", " , "),
    "only spaces": CLEAN.replace(",,", ",-,").replace(",", "   "),
    "markdown": "|" + (HEAD + "---,---\n" + BODY).replace(",", "|").replace("\n", "|\n|"),
    "title": "Table 2; line and load data\n\nExported,Monday\n" + CLEAN,
    "empty rows": HEAD + "\n,,,,,\n  \n" + BODY + ",,,\n\n",
    "total": CLEAN + "TOTAL,,,3.968,1240.5,\n",
    "subheading": CLEAN.replace("3,1,M", "Tie lines\n3,1,M") + "* from the survey\n",
    "capitals": HEAD.upper() + BODY,
    "points": HEAD + BODY.replace("1,1,2,", "1.0,1.0,2.0,"),
    "no labels": "".join(line[line.index(",") + 1 :] for line in CLEAN.splitlines(True)),
    "words": "#,From,To,Resistance in ohms,Load kW,Status\n"
    + BODY.replace(",0\n", ",Closed\n").replace(",1\n", ",NO\n"),
    "status numbers": "id,fbus,tbus,r,PL,status\n"
    + BODY.replace(",1\n", ",off\n").replace(",0\n", ",1\n"),
    "paper": PAPER,
    "dashes": PAPER.replace("2,9\n", "2,9,–,–\n"),
    "zero on the tie": PAPER.replace("2,9\n", "2,9,0,0\n"),
    "load repeated on the tie": CLEAN.replace("2,,1", "2,40.5,1"),
    "other units": "No.,Bus i,Bus j,R [mΩ],P [MW]\n"
    "1,1,2,500,1.2\n2,2,Mühle,1468,0.0405\n3,1,Mühle,2000,\n",
    "units row": "From,To,R,P\n,,(ohm),MW\n1,2,0.5,1.2\n2,Mühle,1.468,0.0405\n1,Mühle,2,\n",
    "merged header": "From,To,R (Ω),Load at receiving bus (MW),\n,,,P,Q\n"
    "1,2,0.5,1.2,1\n2,Mühle,1.468,0.0405,1\n1,Mühle,2\n",
    "per length": "From,To,R (Ω/km),Length (m),P (W)\n"
    "1,2,0.25,2000,1200000\n2,Mühle,1,1468,40500\n1,Mühle,4,500,\n",
}


@pytest.mark.parametrize("name", SAME)
def test_files_as_people_save_them_read_as_the_clean_one(read, name):
    assert read(SAME[name], base_kv=11) == SMALL


def workbook(**sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in csv.reader(rows.splitlines()) if isinstance(rows, str) else rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(data)
    return data.getvalue()


def test_sheets_are_found_by_their_columns(read):
    assert read(workbook(Notes="surveyed in May", Data=PAPER), "f.XLSX", 11) == SMALL
    nodes = "Node,P (MW),Slack,Vn (V)\n1,,yes,11000\n2,1.2\nMühle,0.0405\nTotal,1.2405"
    assert read(workbook(Lines=CLEAN, Nodes=nodes), "f.xlsx") == SMALL
    with pytest.raises(dr.InputError, match="sheet A and .* sheet B both list branches"):
        read(workbook(A=CLEAN, B=CLEAN), "f.xlsx", 11)


def test_a_formula_counts_by_its_saved_value_and_never_as_an_empty_cell(read):
    data = workbook(Data=CLEAN.replace("1200", "=600*2"))
    with pytest.raises(dr.InputError, match=r"sheet Data, row 2, column 'load_kw': .*'=600\*2'"):
        read(data, "f.xlsx", 11)
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(saved, "w") as new:
        for part in old.namelist():
            xml = old.read(part).replace(b"<v></v>", b"<v />")
            new.writestr(part, xml.replace(b"<v />", b"<v>1200</v>"))
    assert read(saved.getvalue(), "f.xlsx", 11) == SMALL


def test_text_in_a_workbook_that_may_be_thousands_is_not_guessed(read):
    rows = [["from", "to", "r_ohm", "load_kw"], [1, 2, 1.468, "2.000"]]
    with pytest.raises(dr.InputError, match="'2.000' may be 2 or 2000"):
        read(workbook(Data=rows), "f.xlsx", 11)
    rows[1][3] = 2.125
    assert read(workbook(Data=rows), "f.xlsx", 11).load_kw.sum() == 2.125


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (CLEAN, None),
        (PAPER, "dropped, since DC has none: reactance 'X (Ω)', reactive load 'Q (kvar)'"),
        (PAPER, "taken as ties, since they have no load: 3"),
        (CLEAN.replace("normally", "normaly"), "ignored columns: 'normaly_open'"),
        (CLEAN.replace("load_kw", "P"), "'P' is taken to be in kW"),
        (CLEAN.replace("1200", ""), "an empty load is taken as 0 kW, at buses: 2"),
        (CLEAN.replace("2,2,M", "2,22,M"), "no row feeds them (typo?): 1, 22"),
        (CLEAN.replace(",1\n", ",0\n"), "closed branches form 1 loop"),
        (SAME["total"], "skipped rows: 5 ('TOTAL')"),
        (SAME["cp1252"], "read as Windows-1252. If 'ühle' looks wrong"),
    ],
)
def test_whatever_is_dropped_or_assumed_is_told(read, notices, content, said):
    read(content, base_kv=11)
    assert any(said in notice for notice in notices) if said else notices == []


def test_another_code_page_is_read_when_named(read):
    data = CLEAN.replace("Mühle", "Цех").encode("cp1251")
    assert "Цех" in read(data, base_kv=11, encoding="cp1251").bus_labels
    with pytest.raises(dr.InputError, match="unknown encoding 'nonsense'"):
        read(data, base_kv=11, encoding="nonsense")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (HEAD, "no rows of data"),
        (b"\x89PNG\0\0\0", "row 1: a NUL byte"),
        (CLEAN.encode().replace("ü".encode(), b"\xfc", 1), "row 3: not UTF-8, unlike other rows"),
        ("Survey\n" + CLEAN.replace("3,1,M", "2,1,M"), "row 5, column 'branch': branch 2 is"),
        ("Survey\n" + CLEAN.replace("0.5,", "x,").replace("3,1,M", "2,1,M"), "(?s)row 3.*row 5"),
        (CLEAN.replace("to_bus", "whither"), "no column to_bus among .*'whither'"),
        (CLEAN.replace("r_ohm", "R (p.u.)"), r"'R \(p.u.\)': per unit needs --base-mva"),
        (CLEAN.replace("load_kw", "Load (kVA)"), "give this in kW"),
        (CLEAN.replace("r_ohm", "r_ohm_per_km"), "needs a length column"),
        (CLEAN.replace("normally_open", "P (MW)"), "both give load_kw"),
        (CLEAN.replace("0.5,", "0,5,", 1), "row 2: more cells than the header"),
        (CLEAN.replace("1.468", '"1,468"'), "'1,468' may be 1.468 or 1468"),
        (SEMICOLONS.replace("1200", "1.200"), "'1.200' may be 1.2 or 1200"),
        (CLEAN.replace("2,2,", '2,"2,'), "row 3: .*quotation mark"),
        (CLEAN.replace("2,2,Mühle", "2,Mühle,2"), "row 2 already gives the load at bus 2"),
        (CLEAN.replace("3,1,Mühle", "3,1,Muhle"), "row 4, column 'to_bus': unknown bus 'Muhle'"),
        (PAPER.replace("40.5", ""), "row 3 also feeds bus 'Mühle'; add a normally_open column"),
        (HEAD + "1,1,2,1,5,0\n2,2,1,1,5,0\n", "no bus is a source"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(dr.InputError, match=cause):
        read(content, base_kv=11)


def run(capsys, *words):
    status = main([str(word) for word in words])
    return status, *capsys.readouterr()


def folder(path, buses, branches):
    (path / "buses.csv").write_text("bus,load_kw,is_source,base_kv\n" + buses)
    (path / "branches.csv").write_text("branch,from_bus,to_bus,r_ohm,normally_open\n" + branches)
    return path


def test_every_problem_is_told_at_once_with_its_place(tmp_path, capsys):
    folder(tmp_path, "1,0,1,11\n2,NaN,0,11\n\n2,lots,0,0.4\n", "1,1,2,-1,0\n1,2,9,1,maybe\n")
    status, out, err = run(capsys, "flow", tmp_path)
    assert (status, out) == (2, "")
    assert sorted(
        line.strip() for line in err.partition("branches.csv begins")[0].splitlines()
    ) == [
        "branches.csv, row 2, column 'r_ohm': must be zero or more, not -1",
        "branches.csv, row 3, column 'branch': branch 1 is already in row 2",
        "branches.csv, row 3, column 'normally_open': 'maybe' is not an answer; write 1 or 0",
        "branches.csv, row 3, column 'to_bus': unknown bus 9",
        "buses.csv, row 3, column 'load_kw': 'NaN' is not a number",
        "buses.csv, row 5, column 'base_kv': the base voltage is 0.4 kV here but 11 kV in row 2; "
        "a DC network has one",
        "buses.csv, row 5, column 'bus': bus 2 is already in row 3",
        "buses.csv, row 5, column 'load_kw': 'lots' is not a number",
        "dcrecon: 8 problems:",
    ]


def printed(net, opened=None, name=lambda bus: bus):
    """The rows of a network as a paper would print them."""
    opened = net.normally_open if opened is None else opened
    return [
        f"{b.label},{name(b.from_bus)},{name(b.to_bus)},{b.r_ohm},"
        f"{'' if b.normally_open else net.bus(b.to_bus).load_kw},{int(b.label in opened)}\n"
        for b in net.branches
    ]


@pytest.mark.parametrize("name", [lambda k: k - 1, lambda k: 1000 - 7 * k, lambda k: f"bus {k}"])
def test_labels_and_row_order_do_not_change_the_answer(read, tmp_path, name):
    rows = np.random.default_rng(0).permutation(printed(IEEE33, name=name))
    buses = [f"{name(b.label)},{b.load_kw},{b.is_source},12.66\n" for b in IEEE33.buses[::-1]]
    lines = [",".join(row.split(",")[:4] + row.split(",")[5:]) for row in rows]
    one = read(HEAD + "".join(rows), base_kv=12.66)
    for net in (one, read(folder(tmp_path, "".join(buses), "".join(lines)))):
        flow = dr.power_flow(net)
        assert (round(flow.loss_kw, 4), flow.min_voltage_bus) == (135.2704, name(18))
        assert dr.reconfigure(net, [7], "exhaustive").open_branches == (7, 9, 14, 32, 37)


def test_parallel_lines_and_a_coupler(read):
    net = read(HEAD + "c,0,1,0,0,0\nold,1,2,2,90,0\nnew,1,2,1,,1\n", base_kv=1)
    assert dr.count_configurations(dr.Problem(net)) == 2
    result = dr.reconfigure(net, rng=0, min_voltage_pu=0.8)
    # 90 kW through 1 ohm from 1,000 V arrives at 900 V and 100 A.
    assert (result.open_branches, result.loss_kw) == (("old",), pytest.approx(10))


def test_several_sources_one_of_them_on_standby(read, tmp_path):
    one = read(HEAD + "1,a,x,1,90,0\n2,b,y,2,45,0\n3,c,y,1,,1\n", base_kv=1)
    buses = "a,0,1,1\nb,0,1,1\nc,0,1,1\nx,90,0,1\ny,45,0,1\n"
    assert one == read(folder(tmp_path, buses, "1,a,x,1,0\n2,b,y,2,0\n3,c,y,1,1\n"))
    assert dr.power_flow(one).source_kw == pytest.approx({"a": 100, "b": 50, "c": 0})
    result = dr.reconfigure(one, [2], rng=0, min_voltage_pu=0.8)
    assert (result.open_branches, result.unserved_kw) == ((2,), 0)


def test_lost_load_is_stated_first(tmp_path, capsys):
    path = tmp_path / "f.csv"
    path.write_text(HEAD + "".join(printed(IEEE33, [17, 33, 34, 35, 36, 37])))
    lines = run(capsys, "flow", path, "--base-kv", 12.66)[1].splitlines()
    assert lines[0].split() == ["UNSERVED", "90.0", "kW;", "de-energised:", "18"]
    assert lines[2].endswith("(on the load still served)")


def test_unit_mistakes_are_named(tmp_path, capsys):
    dr.write_network(IEEE33.scaled(10), tmp_path)
    for command in ("flow", "solve"):
        status, out, err = run(capsys, command, tmp_path)
        assert status == 1
        assert all(words in out + err for words in ("collapse", "37,150 kW", "kW, not W"))
    (tmp_path / "f.csv").write_text(CLEAN, encoding="utf-8")
    zero = folder(tmp_path, "1,0,1,0\n2,5,0,0\n", "1,1,2,1,0\n")
    for words in ([tmp_path / "f.csv"], [zero], [zero, "--base-kv", 0], [zero, "--base-kv", "nan"]):
        status, _, err = run(capsys, "flow", *words)
        assert (status, "base voltage" in err, "in kV" in err) == (2, True, True)
    assert "is it in volts?" in run(capsys, "flow", zero, "--base-kv", 400)[2]


def test_notices_stay_out_of_json(tmp_path, capsys):
    (tmp_path / "f.csv").write_text(PAPER, encoding="utf-8")
    words = ("solve", tmp_path / "f.csv", "--base-kv", 11, "--fault", 2, "--json")
    status, out, err = run(capsys, *words)
    answer = json.loads(out)
    assert (status, answer["open_branches"], answer["proven"], answer["gap"]) == (0, [2], True, 0)
    assert answer["lower_bound_kw"] == answer["loss_kw"]
    assert err.startswith("dcrecon: note: f.csv: dropped, since DC has none")


def test_shed_load_is_stated_first(tmp_path, capsys):
    (tmp_path / "f.csv").write_text(HEAD + "1,s,a,1,80,0\n2,a,b,0,30,0\n")
    words = ("solve", tmp_path / "f.csv", "--base-kv", 1)
    assert run(capsys, *words)[0] == 1  # 0.90 pu allows 90 kW
    status, out, _ = run(capsys, *words, "--shed")
    assert (status, out.split()[:5]) == (0, ["SHED", "30.0", "kW;", "buses:", "b"])
    assert "(on the load still served)" in out
    assert out.endswith("proven to be the least\n")


def test_the_command_tells_a_number_from_its_text(tmp_path, capsys):
    lines = [replace(b, label=k) for b, k in zip(SMALL.branches, (2, 1, "1"), strict=True)]
    dr.write_network(replace(SMALL, branches=lines), tmp_path)
    for word, label in (("1", 1), ("'1'", "1")):
        out = run(capsys, "flow", tmp_path, "--open", word, "--json")[1]
        assert json.loads(out)["open_branches"] == [label]


def test_paths_that_hold_no_network(read, tmp_path):
    for path, cause in ((tmp_path / "no.csv", "cannot read"), (tmp_path, "no buses.csv")):
        with pytest.raises(dr.InputError, match=cause):
            read(path)
    for name, cause in (("f.raw", "PSS/E .* psse2mpc"), ("f.xlsx", "not a readable .xlsx")):
        with pytest.raises(dr.InputError, match=cause):
            read("words", name)


def test_either_file_stands_for_its_folder(read, tmp_path):
    dr.write_network(SMALL, tmp_path)
    assert read(tmp_path / "buses.csv") == read(tmp_path / "branches.csv") == SMALL


def test_the_bundled_feeders_read_without_a_notice(read, notices):
    for row in table("reference.csv"):
        if row["feeder"] in cases.CASES:
            net = read(Path(cases.__file__).parent / "feeders" / row["feeder"])
            assert (round(dr.power_flow(net).loss_kw, 4), notices) == (
                float(row["normal_loss_kw"]),
                [],
            )
            assert dr.load_case(row["feeder"]) == net


def test_a_bundled_feeder_needs_none_of_the_readers():
    code = """
import sys, dcrecon as dr
dr.load_case("ieee33"), dr.load_case("ieee69")
print(*(name for name in sys.modules if name.startswith("dcrecon.io.")))
"""
    imported = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert imported.split() == ["dcrecon.io.cases"]
