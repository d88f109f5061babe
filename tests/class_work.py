"""Notebooks as students hand them in, and a class's results without the cost of kernels."""

import csv
import io
import json
import os
import subprocess
import sys
import tempfile
import threading
import zipfile
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import nbformat

from tools.environment import ROOT
from tools.grading import grade, marking, matching, submissions
from tools.grading.marks import Results
from tools.grading.report import report
from tools.grading.rows import GRADED
from tools.reader import assignments

FIRST, SECOND = "1-power-flow", "2-topology"
student_versions = cache(assignments.student_versions)


def source(name=FIRST):
    return nbformat.read(assignments.SOURCES / f"{name}.ipynb", as_version=4)


def grade_id(cell):
    return cell.metadata.get("nbgrader", {}).get("grade_id")


def edited(notebook, **sources):
    for cell in notebook.cells:
        cell.source = sources.get(grade_id(cell), cell.source)
    return notebook


@cache
def _solved(name):
    notebook = nbformat.reads(student_versions(ROOT)[f"{name}.ipynb"], as_version=4)
    answers = {grade_id(c): c.source for c in source(name).cells if "BEGIN SOLUTION" in c.source}
    return json.dumps(edited(notebook, **answers))


def filled_in(student_id, name=FIRST, written_1="", written_2=""):
    """The student version, with the right code and these written answers."""
    text = _solved(name).replace('\\"your ID\\"', f'\\"{student_id}\\"')
    return edited(nbformat.from_dict(json.loads(text)), written_1=written_1, written_2=written_2)


def as_bytes(held):
    if isinstance(held, dict):
        held = json.dumps(held)
    return held.encode() if isinstance(held, str) else held


def zipped(files, date=(2026, 10, 1, 9, 0, 0)):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, held in files.items():
            archive.writestr(zipfile.ZipInfo(name, date), as_bytes(held))
    return data.getvalue()


def run_grade(*arguments):
    """The command itself, which must have nothing to warn of."""
    command = [sys.executable, "-m", "tools.grading.grade", *arguments]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def take_in(folder, files, time_s=1.79e9):
    """What `grade` does with a folder of these files, but that every test passes unrun."""
    with tempfile.TemporaryDirectory() as place:
        for name, held in files.items():
            (path := Path(place, name)).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(as_bytes(held))
            os.utime(path, (time_s, time_s))
        found = submissions.collect(Path(place))
    results = Results(folder)
    for row in map(grade.read, found):
        if row.is_notebook:
            row.status, row.tests = GRADED, {q.key: "" for q in row.questions if q.function}
            row.tests_digest = matching.assignment(row.assignment).tests_digest
        results.keep(row)
    return Results(folder)


@contextmanager
def marking_page(folder):
    """The address of the pages that `mark` serves."""
    server, address = marking.server(Results(folder))
    with server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield address
        finally:
            server.shutdown()


def table(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def gradebook(results):
    report(results)
    lines = table(results.folder / "gradebook.csv")
    book = {student: totals for student, *totals in map(dict.values, lines)}
    assert len(book) == len(lines)
    return book
