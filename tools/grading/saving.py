"""Save what a form sent, if it is valid and replaces only what the page showed."""

from typing import Any

from tools.grading import forms
from tools.grading.marks import Results, number, whole
from tools.grading.matching import Question
from tools.grading.rows import Row

_NAMES = {"points": "mark", "student": "ID"}  # of the boxes, where a message needs another word
_TOTAL_WAITS = (
    "Saved. The total was overridden, and is blank in the gradebook until you confirm it."
)


class NeedsConsent(Exception):
    """It is saved only if the instructor reads this warning and accepts it."""


def save(results: Results, sent: dict[str, Any]) -> dict[str, Any]:
    """The outcome, with the file's own page, from which any page can show what is now stored.

    ``sent`` has the form's ``row`` and any ``question``, the ``changes`` typed into its boxes, what
    the page had ``shown`` in them, and any warning that was ``accepted``.
    """
    row = {row.key: row for row in results.rows}[sent["row"]]
    question = {q.key: q for q in (*row.questions, whole(row))}.get(sent.get("question", ""))
    try:
        if "question" not in sent:
            _tell(results, row, sent)
        elif question and row.counts:
            _enter(results, row, question, sent)
        else:
            raise ValueError("this file no longer counts. Reload the page")
    except NeedsConsent as warning:
        state, message = "warned", str(warning)
    except (ValueError, OSError) as error:
        state, message = "refused", f"Not saved: {error}."
    else:
        state, message = "saved", "Saved"
        if question and results.is_stale(row, whole(row)):
            state, message = "total-waits", _TOTAL_WAITS
    return {"state": state, "message": message, "page": forms.page(results, row.key)}


def _enter(results: Results, row: Row, question: Question, sent: dict[str, Any]) -> None:
    stored = forms.mark_boxes(results, row, question)
    boxes = stored | sent["changes"]
    points = number(typed := boxes["points"].strip())
    try:
        if typed and points is None:
            raise ValueError(f"give a number from 0 to {question.points:g}")
        _ask(_replaced(stored, sent), sent)
        results.enter(row, question, points, boxes["comment"])
    except ValueError as error:
        kept = f"The mark is still {stored['points']}" if stored["points"] else "No mark is stored"
        raise ValueError(f"{error}. {kept}") from None


def _tell(results: Results, row: Row, sent: dict[str, Any]) -> None:
    stored = forms.whose_boxes(results, row)
    boxes = stored | sent["changes"]
    warnings = _replaced(stored, sent)
    if not boxes["is_left_out"]:
        warnings += _taken(results, row, boxes["student"].strip())
    _ask(warnings, sent)
    results.tell(row, boxes["student"], boxes["assignment"], boxes["is_left_out"])


def _replaced(stored: dict[str, Any], sent: dict[str, Any]) -> list[str]:
    """A warning for each box whose stored value is not the one that was typed over."""
    warnings = []
    for name, typed in sent["changes"].items():
        if stored[name] not in (sent["shown"][name], typed):
            now = f"“{stored[name]}”" if stored[name] else "nothing"
            warnings.append(f"the {_NAMES.get(name, name)} was changed on another page, to {now}")
    return warnings


def _taken(results: Results, row: Row, student: str) -> list[str]:
    """A warning if this ID would join the file to work that someone else sent."""
    if not student or student.casefold() == row.student.casefold():
        return []
    for other in results.rows:
        if other.student.casefold() == student.casefold() and other.sender.name != row.sender.name:
            return [
                f"{other.student} is already the ID of {other.file}, from another sender. "
                "Save it only if both files are one student's"
            ]
    return []


def _ask(warnings: list[str], sent: dict[str, Any]) -> None:
    message = f"Not saved: {'; '.join(warnings)}."
    if warnings and sent.get("accepted") != message:
        raise NeedsConsent(message)
