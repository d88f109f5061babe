"""The results folder: a release's opens whole, and only its owner can read it or its pages."""

import csv
import http.client
import json
import os
import shutil
import threading
from datetime import datetime
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from class_work import FIRST, filled_in, gradebook, take_in
from tools.grading import marking
from tools.grading.marks import Results
from tools.grading.report import report

RELEASED = Path(__file__).parents[1] / "data" / "graded_by_383f12d"
SECOND_FORMAT = RELEASED.with_name("graded_by_f04605c")


@pytest.fixture
def results(tmp_path):
    return Results(shutil.copytree(RELEASED, tmp_path / "results"))


def test_a_releases_results_open_with_every_mark_and_comment(results):
    (results.folder / "feedback" / "s2").mkdir(parents=True)
    (results.folder / "feedback" / "s2" / "4-levy-steps-48fae0b.html").touch()
    report(results)
    with (results.folder / "gradebook.csv").open(encoding="utf-8-sig") as file:
        assert list(csv.reader(file)) == [
            ["student", "1-power-flow", "4-levy-steps-first-edition"],
            ["s1", "17.5", ""],
            ["s2", "", "17.5"],
        ]
    for student in ("s1", "s2"):
        (page,) = results.folder.glob(f"feedback/{student}/*.html")
        told = page.read_text("utf-8")
        assert told.count(f"A comment for {student}.") == 2 and "48fae0b" not in told
    assert "48fae0b" not in (results.folder / "grades.csv").read_text("utf-8")


def test_results_of_the_second_format_open_with_every_mark_override_and_id(tmp_path):
    results = Results(shutil.copytree(SECOND_FORMAT, tmp_path / "results"))
    # As in the gradebook that the release wrote.
    assert gradebook(results) == {"s1": ["16"], "s2": ["15.25"], "s3": ["11"]}
    assert not any(row.doubt for row in results.rows)
    for student, reason, comments in (("s1", "Copied", 2), ("s2", "late", 2), ("s3", "the PDF", 0)):
        told = (results.folder / "feedback" / student / f"{FIRST}.html").read_text("utf-8")
        assert f"{reason}</p>" in told and told.count(f"A comment for {student}.") == comments


@pytest.mark.parametrize("is_edited", [False, True])
def test_a_spreadsheet_that_excel_has_locked_is_named(results, is_edited, monkeypatch):
    def locked(*_):
        raise PermissionError(13, "The file is being used by another process")

    report(results)
    if is_edited:
        (results.folder / "grades.csv").write_text("typed in")
    before = (results.folder / "grades.csv").read_bytes()
    monkeypatch.setattr(os, "replace", locked)
    monkeypatch.setattr(os, "rename", locked)
    with pytest.raises(SystemExit, match=r"grades\.csv\. If Excel .* close it"):
        report(results)
    assert (results.folder / "grades.csv").read_bytes() == before


@pytest.mark.parametrize("time_s", [1797874651.1084325, 1.8e9])
def test_grading_again_into_a_releases_results_keeps_each_student_and_mark(results, time_s):
    again = filled_in("S1", FIRST, "An answer by s1.", "Another.")
    results = take_in(results.folder, {"s1/a.ipynb": again}, time_s)
    assert [row.digest != "" for row in results.counted] == [True, False]
    book = {student.lower(): totals for student, totals in gradebook(results).items()}
    assert book == {"s1": ["17.5", ""], "s2": ["", "17.5"]}
    (page,) = results.folder.glob("feedback/[sS]1/*.html")
    assert page.read_text("utf-8").count("A comment for s1.") == 2


def test_a_class_that_a_release_took_for_one_student_comes_apart_with_its_marks(tmp_path):
    folder = shutil.copytree(RELEASED, tmp_path / "results")
    first = json.loads((folder / "graded" / "d33f76f518fd28c5.json").read_text())
    second = json.loads(json.dumps(first).replace("s1", "s3").replace("Another.", "A third."))
    second["row"] |= {"student": "s1", "order": [True, "0" * 20, 20270105100002.0]}
    (folder / "graded" / "0123456789abcdef.json").write_text(json.dumps(second))
    results = Results(folder)
    assert gradebook(results) == {"s1": ["17.5", ""], "s2": ["", "17.5"], "s3": ["", ""]}
    assert results.rows[-1].time_s == datetime(2027, 1, 5, 10, 0, 2).timestamp()


def test_a_file_that_a_release_failed_on_does_not_keep_its_results_shut(tmp_path):
    folder = shutil.copytree(RELEASED, tmp_path / "results")
    failed = json.loads((folder / "graded" / "d33f76f518fd28c5.json").read_text())
    failed["row"] |= {"file": "s3/a.ipynb", "student": "s3", "status": "not graded: MemoryError()"}
    failed["row"] |= {"assignment": "", "student_id": "", "tests": {}, "answers": {}, "order": []}
    (folder / "graded" / "0123456789abcdef.json").write_text(json.dumps(failed))
    book = gradebook(Results(folder))
    assert book == {"s1": ["17.5", ""], "s2": ["", "17.5"], "s3 (no ID)": ["", ""]}


def test_a_later_releases_results_are_refused_and_left_alone(results):
    (results.folder / "marks.json").write_text(later := '{"format": 3}')
    with pytest.raises(SystemExit, match="later release"):
        Results(results.folder)
    assert (results.folder / "marks.json").read_text() == later


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_only_the_owner_can_read_the_results(results):
    report(results)
    for path in (results.folder, results.folder / "grades.csv"):
        assert not path.stat().st_mode & 0o077


def test_the_marking_server_answers_nothing_without_its_secret(results):
    server, address = marking.server(results)
    root, page = urlsplit(address).path, "1-power-flow.written_1"

    def ask(method, path):
        connection = http.client.HTTPConnection("127.0.0.1", server.server_port)
        connection.request(method, path)
        reply = connection.getresponse()
        return reply.status, reply.read()

    with server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        status, body = ask("GET", root + page)
        assert status == 200 and b"An answer by s1." in body
        almost = ("", "/", root[1:], root[:-1], f"{root[:-2]}/", f"/a{root}", root.swapcase())
        for start in almost:
            for method, name in (("GET", page), ("GET", "marking.js"), ("POST", "save")):
                assert ask(method, start + name) == (404, b""), start + name
        server.shutdown()
