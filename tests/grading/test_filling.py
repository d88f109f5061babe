"""The platform's own file comes back with our totals, and can change no other grade."""

import pytest

from class_work import FIRST, SECOND, filled_in, take_in
from tools.grading import report

CANVAS = '''\ufeffStudent,ID,SIS User ID,SIS Login ID,Section,Lab 1 (101),Lab 2 (102),Current Score
,,,,,Manual Posting,,
    Points Possible,,,,,20.00,100.00,(read only)
"1, U",1,s1,u1,A,{},"",0.00
"=""=2, U""",2,007,u2,"A
and B",{},,0.00
"3, U",3,s3,u3,A,{},,0.00
"4, U",4,s4,u4,A,EX,,0.00
"5, U",5,s5,u5,A,{},,0.00
'''
WORKSHEET = (
    '\ufeffIdentifier,"Full name","ID number",Status,Grade,"Maximum Grade",'
    '"Grade can be changed","Online text","Last modified (grade)"\r\n'
    # PHP does not double a quote that follows a backslash.
    '"Participant 7","U 1",s1,"Submitted for grading - 2 days late",,20.00,Yes,"=a \\"b",-\r\n'
    '"Participant 8","U 2",s2,"No submission",,20.00,Yes,,-\r\n'
)


@pytest.fixture
def fill(tmp_path, capsys):
    def run(files, sheet, *columns):
        take_in(tmp_path / "results", files)
        (path := tmp_path / "sheet.csv").write_bytes(sheet.encode(errors="surrogateescape"))
        choices = [f"--column={column}" for column in columns]
        report.main([str(tmp_path / "results"), "--fill", str(path), *choices])
        copy = (tmp_path / "results" / "sheet-filled.csv").read_bytes().decode()
        return copy, capsys.readouterr().out

    return run


@pytest.fixture
def refusal(fill, capsys, tmp_path):
    def run(*arguments):
        (earlier := tmp_path / "results" / "sheet-filled.csv").parent.mkdir(exist_ok=True)
        earlier.write_text("A good file")
        with pytest.raises(SystemExit, match="2"):
            fill(*arguments)
        said = capsys.readouterr()
        assert earlier.read_text() == "A good file" and "Upload" not in said.out
        return said.err

    return run


def test_canvas_gets_totals_by_its_own_number_or_by_the_id(fill):
    files = {
        "2u_LATE_2_90_a.ipynb": filled_in("not what Canvas has"),
        "emailed.ipynb": filled_in("U3"),
        "4u_4_91_a.ipynb": filled_in("s4"),
        "5u_5_92_a.ipynb": filled_in("s5", FIRST, "An answer to mark."),
        "number.ipynb": filled_in("1"),
    }
    copy, said = fill(files, CANVAS.format("3.00", "", "9.50", "8.00"), f"{FIRST}=Lab 1 (101)")
    # An old export's other columns and other students would undo the grades entered since.
    assert copy == (
        "\ufeffStudent,ID,SIS User ID,SIS Login ID,Section,Lab 1 (101)\n"
        ",,,,,Manual Posting\n"
        "    Points Possible,,,,,20.00\n"
        '"=""=2, U""",2,007,u2,"A\nand B",14\n'
        '"3, U",3,s3,u3,A,14\n'
    )
    assert "2 of 5 totals" in said and "'U3': 14 replaces the platform's 9.50" in said
    for remark in (
        "'not what Canvas has': filled in, but the platform calls it late",
        "'1': NOT FILLED IN: no line has its ID",
        "'s4': NOT FILLED IN: the platform has 'EX' there",
        "'s5': NOT FILLED IN: it has no total yet",
        "No work was matched to 's1'\n",
    ):
        assert remark in said


@pytest.mark.parametrize(
    ("files", "why"),
    [
        ({"1u_1_90_a.ipynb": "s3"}, "on different lines"),
        ({"hw_1_20261001_final.ipynb": "s9"}, "is not in this file"),
        ({"1u_1_90_a.ipynb": "s1", "3u_3_91_a.ipynb": "s1"}, "has a question"),
        ({"1u_1_90_a.ipynb": "your ID"}, "has a question"),
        ({"a.ipynb": "s1", "b.ipynb": "u1"}, "the same line"),
    ],
)
def test_nothing_is_guessed(files, why, refusal):
    sheet, files = CANVAS.format(*[""] * 4), {k: filled_in(who) for k, who in files.items()}
    said = refusal(files, sheet, f"{FIRST}=Lab 1 (101)")
    assert said.count(why) >= len(files) == said.count("NOT FILLED IN")


def test_a_moodle_worksheet_takes_only_its_own_assignment(fill, refusal):
    files = {
        "U 1_7_assignsubmission_file/a.ipynb": filled_in("s1"),
        "U 1_19_assignsubmission_file/a.ipynb": filled_in("s1", SECOND),
        "U 2_8_assignsubmission_file/a.pdf": b"%PDF",
    }
    copy, said = fill(files, WORKSHEET, f"{FIRST}=Grade")
    assert copy == WORKSHEET.replace('late",,', 'late",14,')
    assert "calls it late" in said and "'U 2_8 (no ID)': NOT FILLED IN" in said
    assert "No work was matched to 's2'\n" in said and "does not say" not in said
    # The ID of an emailed file is in every assignment's worksheet.
    for more in ({}, {"emailed.ipynb": filled_in("s2", SECOND)}):
        assert "worksheet of that assignment" in refusal(more, WORKSHEET, f"{SECOND}=Grade")


def test_a_grade_that_moodle_would_skip_is_not_called_filled_in(refusal):
    locked = WORKSHEET.replace("Yes", "No")
    said = refusal({"a.ipynb": filled_in("s1")}, locked, f"{FIRST}=Grade")
    assert "NOT FILLED IN: the platform has locked" in said


@pytest.mark.parametrize("gap", ",;\t")
def test_a_moodle_gradebook_takes_several_assignments(gap, fill):
    sheet = "ID number|Email address|Lab 1 (Real)|Lab 2 (Real)\ns1||{0}|{0}\n||-|-".replace(
        "|", gap
    )
    files = {
        f"U_{n}_assignsubmission_file/a.ipynb": filled_in("s1", a)
        for n, a in enumerate([FIRST, SECOND])
    }
    copy, said = fill(files, sheet.format("-"), f"{FIRST}=Lab 1 (Real)", f"{SECOND}=Lab 2 (Real)")
    assert copy == sheet.format("14") and said.count("Check that it is out of 20") == 2


@pytest.mark.parametrize(
    ("sheet", "columns", "why"),
    [
        (CANVAS, [], "'Lab 1 (101)', 'Lab 2 (102)'"),
        (CANVAS, [f"{FIRST}=Lab 1"], "a column of its own"),
        (CANVAS, [f"{SECOND}=Lab 1 (101)"], f"The assignments: {FIRST}\n"),
        (CANVAS, [f"{FIRST}=Lab 2 (102)"], "out of '100.00'"),
        (CANVAS, [f"{FIRST}=Current Score"], "out of '(read only)'"),
        (CANVAS, [f"{FIRST}=ID"], "says who a student is"),
        (WORKSHEET.replace("20.00", "100.00"), [f"{FIRST}=Grade"], "out of '100.00'"),
        (WORKSHEET, [f"{FIRST}=Maximum Grade"], "in its column 'Grade'"),
        ("", [], "no column that says who"),
        ("ID,\udcff", [], "as CSV in UTF-8"),
    ],
)
def test_a_file_or_column_that_will_not_do_is_refused(sheet, columns, why, refusal):
    assert why in refusal({"a.ipynb": filled_in("s1")}, sheet, *columns)
