"""From Canvas's ZIPs of two assignments, through the marking page, to its filled gradebook."""

import base64
import copy
import io
import json

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output
from PIL import Image
from playwright.sync_api import expect

from class_work import (
    FIRST,
    SECOND,
    edited,
    filled_in,
    gradebook,
    marking_page,
    run_grade,
    table,
    take_in,
    zipped,
)
from tools.grading import report, submissions

ESSAY = (
    "It is $\\frac{U^2}{4r}$ <script>x</script> $\\text{<img/src=x>}$ ![a](http://example.org/a) "
    "![plot](attachment:p.png)"
)
# Only the watch for shortcuts takes this over the limit.
SLOW = "import sys\ndef ac_power(us, uc, lag_rad, r, x):\n    while sys.getprofile(): pass\n"
BORROWED = (
    "from dcrecon.grid.converter import ac_power_pu\n"
    "def ac_power(us, uc, lag, r, x): return ac_power_pu(us, uc, lag, complex(r, x))"
)
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Lab 1 (101),Lab 2 (102)
    Points Possible,,,,,20.00,20.00
u1,11,s1,,A,{},{}
u2,12,s2,,A,{},{}
u3,13,s3,,A,{},
"""


def awkward():
    """One student who does everything odd, and nothing wrong."""
    notebook = edited(filled_in("s1"), grid_power="pass")
    cells = notebook.cells
    cells[2].source += "\n%pip install --no-index nothing\nfrom cmath import exp"
    cells[6].source = SLOW + cells[6].source.replace("np.exp", "exp").split("\n", 1)[1]
    Image.new("RGB", (40, 30)).save(picture := io.BytesIO(), "PNG")
    png = {"image/png": base64.b64encode(picture.getvalue()).decode()}
    cells[22:22] = [
        new_markdown_cell(ESSAY, attachments={"p.png": png}),
        new_code_cell("while True: pass", outputs=[new_output("display_data", png)]),
        new_code_cell("def mixed_flow(*_):\n    return 'a variant'"),
    ]
    cells.insert(12, copy.deepcopy(cells[12]))
    cells[13].source = "def conductance(bus_count, lines):\n    raise NotImplementedError()"
    return notebook | {"nbformat_minor": 2, "cells": [cell | {"metadata": {}} for cell in cells]}


@pytest.fixture
def graded(tmp_path):
    endless = "def grid_power(*_):\n    while True: pass"
    careless = edited(filled_in("your ID"), ac_power_answer=BORROWED, grid_power_answer=endless)
    first = {
        "u1_LATE_11_902_Untitled.ipynb.json": awkward(),
        "u1_11_85_try.ipynb": edited(filled_in("s1"), ac_power_answer="pass"),
        "=u2_12_86_all.zip": zipped({"deep/a.ipynb": careless}),
        "u3_13_87_a.ipynb": json.dumps(filled_in("s3"))[:900],
        "../../notes.txt": "",
        "__MACOSX/._a.ipynb": "",
    }
    second = {f"u{n}_1{n}_95{n}_a.ipynb": filled_in("s1", SECOND) for n in (1, 2)}
    out = tmp_path / "a" / "b" / "results"
    for files, seconds in ((first, 6), (second, 60)):
        (tmp_path / "all.zip").write_bytes(zipped(files))
        said = run_grade(tmp_path / "all.zip", out, f"--cell-seconds={seconds}")
    assert "a question for you" in said and "marks it as late" in said
    assert {path.name for path in tmp_path.iterdir()} == {"all.zip", "a"}
    assert [path.name for path in out.parent.iterdir()] == ["results"]
    return out


def test_the_whole_round_trip(graded, page, tmp_path):
    rows = {row["file"].lstrip("'")[:7]: row for row in table(graded / "grades.csv")}
    assert rows.pop("u1_11_8")["status"].startswith("superseded by u1_LATE")
    assert {key: row["code_points"] for key, row in rows.items()} == {
        **dict.fromkeys(("u3_13_8", "__MACOS", "../../n"), ""),
        **{"u1_LATE": "14", "=u2_12_": "8", "u1_11_9": "14", "u2_12_9": "14"},
    }
    odd, careless = rows["u1_LATE"], rows["=u2_12_"]
    assert "cell 13 was graded" in odd["notes"] and "installs a package" in odd["notes"]
    assert not odd["total_points"]
    assert (careless["student"], careless["total_points"]) == ("'=u2_12 (no ID)", "8")
    assert "not a readable" in rows["u3_13_8"]["status"]
    told = (graded / "feedback" / "=u2_12 (no ID)" / f"{FIRST}.html").read_text("utf-8")
    assert "limit of 6 seconds" in told and "Write this one yourself" in told

    def confirm(file, student, buttons=("Confirm",)):
        asked = page.locator("section").filter(has=page.get_by_role("link", name=file))
        asked.get_by_label("Student ID").fill(student)
        with page.expect_navigation():
            for button in buttons:
                asked.get_by_role("button", name=button).click()
        expect(asked).to_have_count(0)

    with marking_page(graded) as address:
        page.goto(address)
        confirm("=u2_12_86", "s2")
        confirm("u2_12_952", "s2", ("Confirm", "Save anyway"))  # its sender has another name
        page.locator("section", has_text="u3_13_87").get_by_role("combobox").select_option(FIRST)
        confirm("u3_13_87", "s3")
        page.locator("section", has_text="notes.txt").get_by_label("Leave this file out").check()
        confirm("notes.txt", "")
        expect(page.get_by_text("Questions for you")).to_have_count(0)

        with page.expect_navigation():
            page.get_by_role("link", name="u3_13_87").click()
        total = page.locator("section", has_text="Total")
        total.get_by_label("Override").fill("11")
        total.get_by_label("Reason").fill("Marked from a printout")
        total.get_by_role("button", name="Save", exact=True).click()
        expect(total.locator("output")).to_have_text("Saved")

        with page.expect_navigation():
            page.get_by_role("link", name="All questions").click()
        with page.expect_navigation():
            page.get_by_role("link", name="How much more").click()
        answer = page.locator("section", has_text="u1_11_85")
        expect(answer).to_contain_text("<script>x</script>")
        expect(answer).to_contain_text("Factor at collapse")
        expect(page.locator("aside")).to_contain_text("A labelled plot")
        assert answer.locator("mfrac").count() == 1
        widths = answer.locator("img").evaluate_all("all => all.map(one => one.naturalWidth)")
        assert widths == [40, 40]
        answer.get_by_label("Comment").fill("Say why $J$ is <b>singular</b>.")
        answer.get_by_label("Points").fill("2.5")
        page.keyboard.press("Enter")
        expect(answer.locator("output")).to_have_text("Saved")
        page.reload()
        expect(answer.get_by_label("Points")).to_have_value("2.5")

    (graded / "grades.csv").write_text("typed in")
    (exported := tmp_path / "canvas.csv").write_text(CANVAS.format(*[""] * 5) + "u4,14,s4,,A,,\n")
    columns = [f"--column={FIRST}=Lab 1 (101)", f"--column={SECOND}=Lab 2 (102)"]
    report.main([str(graded), f"--fill={exported}", *columns])
    assert (graded / "canvas-filled.csv").read_text() == CANVAS.format(16.5, 14, 8, 14, 11)
    assert (graded / "grades-edited-1.csv").read_text() == "typed in"
    assert sorted(path.name for path in graded.glob("feedback/*")) == ["s1", "s2", "s3"]
    page.goto((graded / "feedback" / "s1" / f"{FIRST}.html").as_uri())
    expect(page.locator("div.note")).to_contain_text("<b>singular</b>")

    for number, essay, expected in ((903, ESSAY, "16.5"), (904, "Another answer.", "")):
        again = awkward()
        again["cells"][23]["source"] = essay
        results = take_in(graded, {f"u1_11_{number}_a.ipynb": again})
        assert gradebook(results)["s1"] == [expected, "14"]
    assert "2.5" in (graded / "marks.json").read_text()


def test_a_zip_is_not_unpacked_beyond_its_limits(tmp_path, monkeypatch):
    (path := tmp_path / "all.zip").write_bytes(zipped({"s1/a": bytes(60), "s1/b": bytes(200)}))
    monkeypatch.setattr(submissions, "MOST_FILE_BYTES", 100)
    assert [bool(file.problem) for file in submissions.collect(path)] == [False, True]
    monkeypatch.setattr(submissions, "MOST_BYTES", 50)
    with pytest.raises(submissions.TooLarge):
        submissions.collect(path)
