"""Write the totals, the gradebook and the feedback pages, from the marks entered so far."""

import argparse
import csv
import hashlib
import io
import re
from html import escape
from itertools import count
from pathlib import Path

from tools.grading import filling, pages
from tools.grading.identity import is_by_product
from tools.grading.marks import Results, overrides, shown, whole
from tools.grading.matching import EARLIER, Question, assignment
from tools.grading.rows import GRADED, LEFT_OUT_CODE, Row
from tools.grading.storing import write
from tools.reader.assignments import names

COLUMNS = (
    *("student", "assignment", "code_points", "code_max", "written_points", "written_max"),
    *("status", "total_points", "student_id", "file", "notes"),
)
CHANGED = "the tests have changed since it was graded: grade it again"
LATE = "the platform marks it as late"
EXTRA = "also handed in files that were not graded"
STALE = "the work has changed since it was marked: confirm the mark"
STALE_TOTAL = "the work or its marks have changed since the total was overridden: confirm the total"
FLAGS = (LATE, CHANGED, EXTRA, STALE, STALE_TOTAL)  # the notes that may call for another mark


def report(results: Results) -> None:
    results.settle()
    _write_csv(results.folder / "grades.csv", [list(COLUMNS), *_grades(results)])
    totals = {(row.student, row.title): shown(results.total(row)) for row in results.counted}
    titles = sorted({title for _, title in totals})
    students = sorted({row.student for row in results.rows} - {""})
    book = [[student, *(totals.get((student, t), "") for t in titles)] for student in students]
    _write_csv(results.folder / "gradebook.csv", [["student", *titles], *book])
    _write_feedback(results)
    done = sum(map(bool, totals.values()))
    print(f"{done} of {len(totals)} pieces of work have a total: see {results.folder}")
    said = [(row.student, note) for row in results.counted for note in notes(row, results)]
    for flag in FLAGS:
        if who := sorted({student for student, note in said if note.startswith(flag)}):
            print(f"{', '.join(map(repr, who))}: {flag}")
    for row in results.rows:
        for problem in _problems(row):
            print(f"{row.student!r}, in {row.file!r}: {problem}")
    if doubts := sum(bool(row.doubt) for row in results.rows):
        print(f"The marking page has a question for you about {doubts} of the files")
    if doubts or done < len(totals):
        print(f"To continue: python tasks.py mark {results.folder}")


def _problems(row: Row) -> list[str]:
    """Why all or part of a student's work has no marks from the tests."""
    if row.doubt and not row.assignment:
        return ["it counts for no assignment"]
    if not (row.counts and row.is_notebook):
        return []
    if row.status != GRADED:
        return [row.status]
    return [note for note in row.notes if note.startswith(LEFT_OUT_CODE)]


def status(row: Row) -> str:
    if row.is_left_out:
        return "left out by the instructor"
    if row.others and not row.counts:
        return f"superseded by {row.others[0].file}"
    return row.status


def notes(row: Row, results: Results) -> list[str]:
    """What the instructor should know, which includes other students' names."""
    found = [row.doubt, *row.notes] if row.doubt else list(row.notes)
    if row.sender.is_late:
        found.append(LATE)
    if row.assignment in EARLIER:
        found.append("an earlier edition of this assignment, graded on its own questions")
    if row.typed_id and row.known_id and row.typed_id != row.known_id.casefold():
        found.append(f"it was written with the STUDENT_ID {row.student_id}")
    if not row.counts:
        return found
    if row.tests and not row.tests_digest:
        found.append("graded by an earlier release, whose tests may have differed")
    elif row.tests and row.tests_digest != assignment(row.assignment).tests_digest:
        found.append(CHANGED)
    if any(results.is_stale(row, question) for question in row.questions):
        found.append(STALE)
    if results.is_stale(row, whole(row)):
        found.append(STALE_TOTAL)
    for question in filter(overrides, [*row.questions, whole(row)]):
        if (mark := results.mark(row, question))["points"] is not None:
            found.append(f"{question.key} is overridden: {mark['comment']}")
    if row.others:
        found.append(f"replaces {', '.join(other.file for other in row.others)}")
    ungraded = [r for r in results.rows if r.student == row.student and not r.assignment]
    if files := [other.file for other in ungraded if not is_by_product(other)]:
        more = f" and {len(files) - 3} more" if len(files) > 3 else ""
        found.append(f"{EXTRA}: {', '.join(files[:3])}{more}")
    return found


def _grades(results: Results) -> list[list[str]]:
    lines = []
    for row in results.rows:
        line = [row.student, row.title]
        for is_code in (True, False):
            part = [q for q in row.questions if bool(q.function) == is_code]
            line += [shown(results.added(row, part)), shown(sum(q.points for q in part) or None)]
        line += [status(row), shown(results.total(row)), row.student_id, row.file]
        lines.append([*line, "; ".join(notes(row, results))])
    return lines


def _write_csv(path: Path, rows: list[list[str]]) -> None:
    csv.writer(text := io.StringIO()).writerows([map(_as_text, row) for row in rows])
    _write_sheet(path, "\ufeff" + text.getvalue())  # by which Excel knows it for UTF-8


def _write_sheet(path: Path, text: str) -> None:
    """If someone has typed into the last one, it is kept under another name."""
    stamp = path.with_name(f".{path.name}.written")
    try:
        if path.exists() and not (stamp.exists() and stamp.read_text() == _digest(path)):
            spare = (path.with_stem(f"{path.stem}-edited-{number}") for number in count(1))
            path.rename(kept := next(other for other in spare if not other.exists()))
            print(f"{path.name} had been edited, and is now {kept.name}")
        write(path, text)
    except PermissionError:  # on Windows, Excel locks the file that it shows
        raise SystemExit(
            f"Cannot write {path}. If Excel or another program has it open, close it, and run "
            "`python tasks.py report` again. All marks are kept."
        ) from None
    write(stamp, _digest(path))


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _as_text(value: str) -> str:
    """A spreadsheet would run these as formulas."""
    return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value


def _safe_name(student: str) -> str:
    """A folder's name that stays inside its parent, on any system, and is no other student's."""
    plain = re.sub(r"[^\w@=+() .-]|^[. ]|[. ]$", "_", student)[:80]
    if plain == student:
        return plain
    return f"{plain}-{hashlib.sha256(ascii(student).encode()).hexdigest()[:6]}"


def _write_feedback(results: Results) -> None:
    folder = results.folder / "feedback"
    # Work may have changed hands since the last report, and must not go to the wrong student.
    for title in {*names(), *EARLIER, *(row.title for row in results.rows if row.assignment)}:
        for path in folder.glob(f"*/{title}.html"):
            path.unlink()
            if not any(path.parent.iterdir()):
                path.parent.rmdir()
    for row in results.counted:
        write(folder / _safe_name(row.student) / f"{row.title}.html", _feedback(row, results))


def _feedback(row: Row, results: Results) -> str:
    total, most = shown(results.total(row)), whole(row).points
    summary = f"Total: {total} of {most:g} points." if total else "There is no total yet."
    remarks = row.notes if row.status == GRADED else [row.status, *row.notes]
    parts = [f"<p><b>{summary}</b></p>", _comment(row, whole(row), results), pages.notes(remarks)]
    if row.is_notebook:
        parts += [f"<section>{_part(row, q, results)}</section>" for q in row.questions]
    return pages.page(f"{row.title}: {row.student}", "\n".join(parts))


def _part(row: Row, question: Question, results: Results) -> str:
    title = question.heading.removeprefix("## ").rpartition(" (")[0]
    score = shown(results.points(row, question)) or "not marked, out"
    parts = [f'<h2 class="scored">{escape(title)} <span>{score} of {question.points:g}</span></h2>']
    if message := row.tests.get(question.key):
        parts.append(f"<pre>{escape(message)}</pre>")
    if not question.function:
        asked = pages.markdown(question.prompt.partition("\n")[2])
        parts.append(f"<details><summary>Question and rubric</summary>{asked}</details>")
        parts.append(pages.answer(row.answers.get(question.key)))
    return "\n".join([*parts, _comment(row, question, results)])


def _comment(row: Row, question: Question, results: Results) -> str:
    comment = results.mark(row, question)["comment"]
    if not comment or results.is_stale(row, question):
        return ""
    return f'<div class="note"><b>Comment</b><p>{escape(comment)}</p></div>'


def results_parser(task: str, about: str | None) -> argparse.ArgumentParser:
    def folder(name: str) -> Path:
        if not Results.exist(Path(name)):
            words = f"{name} holds no results; run `tasks.py grade SUBMISSIONS {name}` first"
            raise argparse.ArgumentTypeError(words)
        return Path(name)

    parser = argparse.ArgumentParser(prog=f"tasks.py {task}", description=about)
    parser.add_argument("results", type=folder, help="the folder that `tasks.py grade` filled")
    return parser


def main(argv: list[str] | None = None) -> None:
    parser = results_parser("report", __doc__)
    parser.add_argument(
        "--fill", type=Path, metavar="CSV", help="the platform's gradebook or grading worksheet"
    )
    parser.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="ASSIGNMENT=COLUMN",
        help="where in it an assignment's totals go; give it once for each",
    )
    options = parser.parse_args(argv)
    if options.column and not options.fill:
        parser.error("--column needs --fill, with the file that the platform exported")
    report(results := Results(options.results))
    if options.fill:
        try:
            told = filling.fill(results, sheet := filling.Sheet(options.fill), options.column)
        except filling.Unfit as why:
            parser.error(str(why))
        _write_sheet(copy := results.folder / f"{options.fill.stem}-filled.csv", sheet.text())
        print(*told, f"Upload {copy} to the platform", sep="\n")


if __name__ == "__main__":
    main()
