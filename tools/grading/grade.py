"""Grade a folder or ZIP of notebooks. Grading again into the same folder keeps the marks entered.

This runs the students' code with your permissions. Use a machine that holds nothing valuable.
"""

import argparse
import hashlib
import os
import sys
import warnings
import zipfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import asdict
from pathlib import Path

from dcrecon import InputWarning
from dcrecon.course.personal import personal_feeder
from tools.grading import installs, matching
from tools.grading.figures import FIGURES
from tools.grading.marks import Results
from tools.grading.report import report
from tools.grading.rows import GRADED, LEFT_OUT_CODE, Row
from tools.grading.running import Stopped, run_tests
from tools.grading.submissions import File, TooLarge, collect

MOST_WORKERS = 61  # Python on Windows allows no more


def read(file: File) -> Row:
    """All that can be known without running it."""
    row = Row(file.path, file.time_s, hashlib.sha256(file.data).hexdigest()[:16], file.problem)
    if file.problem:
        return row
    try:
        cells = matching.read_cells(file.data)
    except ValueError:
        row.status = "not graded: not a readable notebook"
        return row
    if not (assignment := matching.recognise(cells)):
        row.status = "not graded: it is not one of the assignments"
        return row
    row.assignment, row.student_id = assignment.name, matching.student_id(cells, assignment)
    if not row.typed_id:
        row.notes.append("STUDENT_ID was not filled in, so this is not the student's own feeder")
    for question in assignment.questions:
        if not question.function:
            found = matching.written_answer(cells, assignment, question)
            row.answers[question.key] = None if found is None else [asdict(cell) for cell in found]
    return row


def run(row: Row, file: File, cell_seconds: int) -> Row:
    assignment = matching.assignment(row.assignment)
    if row.student_id:
        # The placeholder's warning is for the student. Here it has a note.
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            net = personal_feeder(row.student_id)
        figures = FIGURES[matching.topic(row.assignment)]
        row.figures = {key: compute(net) for key, compute in figures.items()}
    cells = matching.read_cells(file.data)
    steps, notes = matching.program(cells, assignment)
    row.notes += notes
    while True:  # each time in a new kernel, without the step that stopped the last one
        try:
            row.tests |= run_tests(assignment, steps, cell_seconds)
            row.status, row.tests_digest = GRADED, assignment.tests_digest
            return row
        except Stopped as why:
            if why.step is None:
                row.status = f"not graded: the assignment's own setup {why}"
                return row
            if isinstance(why.step, matching.Question):
                row.tests[why.step.key] = f"In this test, your code {why}."
            row.notes.append(f"{LEFT_OUT_CODE} {_name(why.step, cells)}, which {why}")
            steps = [step for step in steps if step != why.step]


def _name(step: str | matching.Question, cells: list[matching.Cell]) -> str:
    if isinstance(step, matching.Question):
        return f"the test of {step.function}"
    place = [cell.is_code and installs.without(cell.text) for cell in cells].index(step)
    first_line = cells[place].text.strip().partition("\n")[0]
    return f"cell {place + 1} ({first_line:.40})"


def grade_all(files: list[File], cell_seconds: int) -> Iterator[Row]:
    """On every core, in the order in which they finish."""
    pool = ProcessPoolExecutor(min(len(files), os.cpu_count() or 1, MOST_WORKERS))
    try:
        jobs = {}
        for file in files:
            if (row := read(file)).is_notebook:
                jobs[pool.submit(run, row, file, cell_seconds)] = row
            else:
                yield row
        for job in as_completed(jobs):
            try:
                yield job.result()
            except Exception as error:  # one file must not cost the class its marks
                jobs[job].status = f"not graded: {error!r:.200}"
                yield jobs[job]
    finally:
        pool.shutdown(cancel_futures=True)  # or Ctrl-C would wait for the whole class


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="tasks.py grade", description=__doc__)
    parser.add_argument("submissions", type=Path, help="a folder, or the platform's ZIP")
    parser.add_argument("results", type=Path, help="a new folder, or one that this has filled")
    parser.add_argument("--cell-seconds", type=int, default=60, help="time limit (default: 60)")
    options = parser.parse_args(argv)
    if options.cell_seconds < 1:
        parser.error("--cell-seconds must be 1 or more")
    if options.results.exists() and not Results.exist(options.results):
        parser.error(f"{options.results} exists and may hold your marks; name a new folder")
    if options.results.resolve().is_relative_to(options.submissions.resolve()):
        parser.error("the results must not be among the submissions")
    try:
        files = collect(options.submissions)
    except (OSError, zipfile.BadZipFile, TooLarge) as error:
        parser.error(f"cannot read {options.submissions} as a folder or a ZIP: {error}")
    if not files:
        parser.error(f"{options.submissions} holds no file")
    results = Results(options.results)
    try:
        for number, row in enumerate(grade_all(files, options.cell_seconds), start=1):
            results.keep(row)
            print(f"{number} of {len(files)}: {row.file!r}: {row.status}", flush=True)
    except KeyboardInterrupt:
        sys.exit(130)
    report(results)


if __name__ == "__main__":
    main()
