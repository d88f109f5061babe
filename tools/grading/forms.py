"""The marking pages: an index, one for each written question, and one for each file."""

import time
from html import escape
from typing import Any

from tools.grading import pages
from tools.grading.marks import TOTAL, Results, overrides, shown, whole
from tools.grading.matching import Question
from tools.grading.report import notes, status
from tools.grading.rows import IGNORED, Row
from tools.reader.assignments import names

_BACK = '<p><a href="./">All questions and files</a></p>'
# A number box would read 1,5 as 15 and abc as nothing, and the wheel would change it. Without
# autocomplete="off", Back fills the boxes with what they once held. A form is inert until
# marking.js has read it, since what was typed before then would look as if it were stored.
_MARK = """<form id="mark-{row}-{question}" data-row="{row}" data-question="{question}"
class="{state}" autocomplete="off" inert>
<label>{label}, of {most:g} <input name="points" inputmode="decimal" value="{points}"></label>
<label>{why}<textarea name="comment" rows="{lines}">
{comment}</textarea></label>
<button>Save</button> {outcome}
<a class="to-total" href="{row}#mark-{row}-total">Go to the total</a></form>"""
_WHOSE = """<form id="whose-{row}" data-row="{row}" autocomplete="off" inert>
<label>Student ID <input name="student" size="14" value="{student}"></label> {assignment}
<label><input type="checkbox" name="is_left_out" {left_out}> Leave this file out</label>
<button>Confirm</button> {outcome}</form>"""
_OUTCOME = """<output>{}</output>
<button class="accept">Save anyway</button> <button type="reset">Discard</button>"""
_FOOT = """<footer role="alert" data-version="{}" hidden><a>An entry on this page is not saved.</a>
<span></span></footer><script src="marking.js"></script>"""


def page(results: Results, name: str) -> str | None:
    if not name:
        return _index(results)
    if pairs := _written(results).get(name):
        return _question_page(results, pairs)
    return next((_file_page(results, row) for row in results.rows if row.key == name), None)


def mark_boxes(results: Results, row: Row, question: Question) -> dict[str, Any]:
    """What is stored, as the boxes of a mark's form show it."""
    mark = results.mark(row, question)
    points = mark["points"]
    if points is None and not overrides(question):
        points = results.computed(row, question)
    return {"points": shown(points), "comment": mark["comment"].replace("\r\n", "\n")}


def whose_boxes(results: Results, row: Row) -> dict[str, Any]:
    """The same for the form that says whose a file is."""
    return {
        "student": row.known_id or results.told.get(row.key, {}).get("student", ""),
        "assignment": "" if row.is_notebook else row.assignment,
        "is_left_out": row.is_left_out,
    }


def _page(results: Results, title: str, body: str, width: str = "46em") -> str:
    return pages.page(title, body + _FOOT.format(results.version), width)


def _live(name: str, html: str) -> str:
    """A part that marking.js keeps up to date. Its name means the same on every page."""
    return f'<div class="live" id="{name}">{html}</div>'


def _notes(results: Results, row: Row) -> str:
    return _live(f"notes-{row.key}", pages.notes(notes(row, results)))


def _written(results: Results) -> dict[str, list[tuple[Row, Question]]]:
    found: dict[str, list[tuple[Row, Question]]] = {}
    for row in results.counted:
        for question in row.questions:
            if question.key in row.answers:
                found.setdefault(f"{row.title}.{question.key}", []).append((row, question))
    return dict(sorted(found.items()))


def _index(results: Results) -> str:
    doubts = "".join(
        f"<section><p>{_about(row)}</p>{_notes(results, row)}{_whose(results, row)}</section>"
        for row in results.rows
        if row.doubt
    )
    items = []
    for name, pairs in _written(results).items():
        done, (row, question) = sum(results.points(*pair) is not None for pair in pairs), pairs[0]
        title = escape(f"{row.title}, question {question.heading.removeprefix('## ')}")
        items.append(f'<li><a href="{name}">{title}</a>: {done} of {len(pairs)} marked</li>')
    files = "".join(_table_row(results, row) for row in results.rows if row.status != IGNORED)
    lists = f"<h2>Written answers</h2><ul>{''.join(items)}</ul>"
    lists += "<h2>Files</h2><p>Open one to override a mark, or to say whose it is.</p>"
    lists += '<table class="files"><tr><th>Student<th>Assignment<th>Total'
    lists += f"<th>File<th>Status and notes</tr>{files}</table>"
    asked = f"<h2>Questions for you</h2>{doubts}" if doubts else ""
    return _page(results, "Marking", asked + _live("lists", lists), "70em")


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
        student=escape(whose_boxes(results, row)["student"]),
        assignment=choice,
        left_out="checked" if row.is_left_out else "",
        outcome=_OUTCOME.format(""),
    )


def _file_page(results: Results, row: Row) -> str:
    parts = [_BACK, f"<p>{_about(row)}</p>"]
    parts += [_notes(results, row), _whose(results, row)]
    asked = row.questions if row.is_notebook else []
    for question in [whole(row), *asked] if row.counts else asked:
        parts.append(f"<section><h2>{escape(question.heading.removeprefix('## '))}</h2>")
        if not overrides(question):
            parts.append(pages.answer(row.answers[question.key]))
        else:
            source = "The marks below add up to" if question.key == TOTAL else "The tests give"
            computed = shown(results.computed(row, question))
            said = f"<p>{source} {computed}.</p>" if computed else "<p>Not marked in full.</p>"
            parts.append(_live(f"computed-{row.key}-{question.key}", said))
        if message := row.tests.get(question.key):
            parts.append(f"<pre>{escape(message)}</pre>")
        if row.counts:
            parts.append(_mark(results, row, question))
        parts.append("</section>")
    return _page(results, row.student or "A file with no known student", "".join(parts))


def _question_page(results: Results, pairs: list[tuple[Row, Question]]) -> str:
    row, question = pairs[0]
    heading, _, asked = question.prompt.partition("\n")
    answers = "".join(_section(results, *pair) for pair in pairs)
    guide = f"{pages.markdown(asked)}<h2>A model answer</h2>{pages.markdown(question.ours)}"
    body = f'{_BACK}<div class="beside">'
    body += f"<aside>{guide}</aside><main>{answers}</main></div>"
    return _page(results, f"{row.title}: {heading[3:]}", body, "80em")


def _section(results: Results, row: Row, question: Question) -> str:
    figures = row.figures.get(question.key, {}).items()
    table = "".join(
        f"<tr><td>{escape(name)}</td><td>{escape(value)}</td></tr>" for name, value in figures
    )
    table = table and f"<table><caption>For this feeder</caption>{table}</table>"
    return (
        f'<section><h2><a href="{row.key}">{escape(row.student)}</a></h2>'
        f"{_notes(results, row)}{pages.answer(row.answers[question.key])}"
        f"{table}{_mark(results, row, question)}</section>"
    )


def _mark(results: Results, row: Row, question: Question) -> str:
    boxes, is_override = mark_boxes(results, row, question), overrides(question)
    asking = ""
    if results.is_stale(row, question):
        changed = "The work or its marks have" if question.key == TOTAL else "The work has"
        asking = f"{changed} changed, so this does not count yet. Press Save to confirm it."
    return _MARK.format(
        row=row.key,
        question=question.key,
        state="asking" if asking else "",
        label="Override" if is_override else "Points",
        most=question.points,
        points=boxes["points"],
        why="Reason, which the student sees" if is_override else "Comment",
        lines=1 if is_override else 2,
        comment=escape(boxes["comment"]),
        outcome=_OUTCOME.format(asking),
    )
