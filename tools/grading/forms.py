"""The marking pages: an index, one for each written question, and one for each file."""

import time
from html import escape

from tools.grading import pages
from tools.grading.marks import TOTAL, Results, overrides, shown, whole
from tools.grading.matching import Question
from tools.grading.report import notes, status
from tools.grading.rows import IGNORED, Row
from tools.reader.assignments import names

_SCRIPT = '<script src="marking.js"></script>'
_BACK = '<p><a href="./">All questions and files</a></p>'
_MARK = """<form action="save" data-as-typed><input type="hidden" name="row" value="{row}">
<input type="hidden" name="question" value="{question}"><label>{label}, of {most:g}
<input name="points" type="number" min="0" max="{most:g}" step="any" value="{points}"></label>
<button>Save</button> <output>{state}</output>
<label>{why}<textarea name="comment" rows="{lines}">
{comment}</textarea></label></form>"""
_WHOSE = """<form action="tell"><input type="hidden" name="row" value="{row}">
<label>Student ID <input name="student" size="14" value="{student}"></label> {assignment}
<label><input type="checkbox" name="is_left_out" {left_out}> Leave this file out</label>
<button>Confirm</button> <output></output></form>"""


def page(results: Results, name: str) -> str | None:
    if not name:
        return _index(results)
    if pairs := _written(results).get(name):
        return _question_page(results, pairs)
    return next((_file_page(results, row) for row in results.rows if row.key == name), None)


def _written(results: Results) -> dict[str, list[tuple[Row, Question]]]:
    found: dict[str, list[tuple[Row, Question]]] = {}
    for row in results.counted:
        for question in row.questions:
            if question.key in row.answers:
                found.setdefault(f"{row.title}.{question.key}", []).append((row, question))
    return dict(sorted(found.items()))


def _index(results: Results) -> str:
    doubts = "".join(
        f"<section><p>{_about(row)}</p>{pages.notes([row.doubt])}{_whose(results, row)}</section>"
        for row in results.rows
        if row.doubt
    )
    items = []
    for name, pairs in _written(results).items():
        done, (row, question) = sum(results.points(*pair) is not None for pair in pairs), pairs[0]
        title = escape(f"{row.title}, question {question.heading.removeprefix('## ')}")
        items.append(f'<li><a href="{name}">{title}</a>: {done} of {len(pairs)} marked</li>')
    files = "".join(_table_row(results, row) for row in results.rows if row.status != IGNORED)
    body = f"<h2>Questions for you</h2>{doubts}" if doubts else ""
    body += f"<h2>Written answers</h2><ul>{''.join(items)}</ul>"
    body += "<h2>Files</h2><p>Open one to override a mark, or to say whose it is.</p>"
    body += '<table class="files"><tr><th>Student<th>Assignment<th>Total'
    body += f"<th>File<th>Status and notes</tr>{files}</table>"
    return pages.page("Marking", body + _SCRIPT, "70em")


def _table_row(results: Results, row: Row) -> str:
    cells = [escape(row.student), row.title, shown(results.total(row)), _link(row)]
    cells.append("<br>".join(map(escape, [status(row), *notes(row, results)])))
    return f"<tr><td>{'<td>'.join(cells)}</tr>"


def _link(row: Row) -> str:
    return f'<a href="{row.key}">{escape(row.file)}</a>'


def _about(row: Row) -> str:
    dated = time.strftime("%Y-%m-%d %H:%M", time.localtime(row.time_s))
    about = ", ".join(filter(None, [row.title, status(row)]))
    return f"{_link(row)}, dated {dated}: {escape(about)}"


def _whose(results: Results, row: Row) -> str:
    choice = ""
    if not row.is_notebook:
        options = (f"<option{' selected' if n == row.assignment else ''}>{n}" for n in names())
        choice = f'<label>Assignment <select name="assignment"><option>{"".join(options)}'
        choice += "</select></label>"
    return _WHOSE.format(
        row=row.key,
        student=escape(row.known_id or results.told.get(row.key, {}).get("student", "")),
        assignment=choice,
        left_out="checked" if row.is_left_out else "",
    )


def _file_page(results: Results, row: Row) -> str:
    parts = [_BACK, f"<p>{_about(row)}</p>"]
    parts += [pages.notes(notes(row, results)), _whose(results, row)]
    asked = row.questions if row.is_notebook else []
    for question in [whole(row), *asked] if row.counts else asked:
        parts.append(f"<section><h2>{escape(question.heading.removeprefix('## '))}</h2>")
        if not overrides(question):
            parts.append(pages.answer(row.answers[question.key]))
        elif (computed := results.computed(row, question)) is not None:
            source = "The marks below add up to" if question.key == TOTAL else "The tests give"
            parts.append(f"<p>{source} {computed:g}.</p>")
        if message := row.tests.get(question.key):
            parts.append(f"<pre>{escape(message)}</pre>")
        if row.counts:
            parts.append(_mark(results, row, question))
        parts.append("</section>")
    return pages.page(row.student or "A file with no known student", "".join(parts) + _SCRIPT)


def _question_page(results: Results, pairs: list[tuple[Row, Question]]) -> str:
    row, question = pairs[0]
    heading, _, asked = question.prompt.partition("\n")
    answers = "".join(_section(results, *pair) for pair in pairs)
    guide = f"{pages.markdown(asked)}<h2>A model answer</h2>{pages.markdown(question.ours)}"
    body = f'{_BACK}<div class="beside">'
    body += f"<aside>{guide}</aside><main>{answers}</main></div>"
    return pages.page(f"{row.title}: {heading[3:]}", body + _SCRIPT, "80em")


def _section(results: Results, row: Row, question: Question) -> str:
    figures = row.figures.get(question.key, {}).items()
    table = "".join(
        f"<tr><td>{escape(name)}</td><td>{escape(value)}</td></tr>" for name, value in figures
    )
    table = table and f"<table><caption>For this feeder</caption>{table}</table>"
    return (
        f'<section><h2><a href="{row.key}">{escape(row.student)}</a></h2>'
        f"{pages.notes(notes(row, results))}{pages.answer(row.answers[question.key])}"
        f"{table}{_mark(results, row, question)}</section>"
    )


def _mark(results: Results, row: Row, question: Question) -> str:
    mark, is_override = results.mark(row, question), overrides(question)
    points = mark["points"]
    if points is None and not is_override:
        points = results.computed(row, question)
    stale = "The work has changed since it was marked: save to confirm the mark."
    return _MARK.format(
        row=row.key,
        question=question.key,
        label="Override" if is_override else "Points",
        most=question.points,
        points=shown(points),
        state=stale if results.is_stale(row, question) else "",
        why="Reason, which the student sees" if is_override else "Comment",
        lines=1 if is_override else 2,
        comment=escape(mark["comment"]),
    )
