"""The results: what grading found in each file, and the marks that a person has entered."""

import math
import re
from pathlib import Path
from typing import Any

from tools.grading import identity
from tools.grading.matching import Question, digest
from tools.grading.rows import Row
from tools.grading.storing import answer_digest, bring_up_to_date, load, store
from tools.reader.assignments import names

TOTAL = "total"


def whole(row: Row) -> Question:
    """The total, as one more thing that can be given a mark."""
    return Question(TOTAL, sum(q.points for q in row.questions), "## Total", "", "")


class Results:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        if not self.exist(folder):
            store(folder / "marks.json", marks={}, told={})
        folder.chmod(0o700)  # an earlier release left it open to other users
        bring_up_to_date(folder)
        self.rows: list[Row] = []
        self._written_ns: dict[str, int] = {}
        self.refresh()

    @staticmethod
    def exist(folder: Path) -> bool:
        return (folder / "marks.json").is_file()

    def keep(self, row: Row) -> None:
        """Store a row at once, so that an interruption loses nothing."""
        row.key = digest([row.file, row.digest])
        if before := next((other for other in self.rows if _is_same_file(row, other)), None):
            row.key, row.time_s = before.key, max(row.time_s, before.time_s)
            self.rows.remove(before)
        store(self.folder / "graded" / f"{row.key}.json", row=row.stored())
        self.rows.append(row)

    def refresh(self) -> None:
        """Take in what other commands have stored. A large class's rows are slow to read."""
        paths = sorted(self.folder.glob("graded/*.json"))
        written_ns = {path.name: path.stat().st_mtime_ns for path in paths}
        if written_ns != self._written_ns:
            self.rows = [Row(**load(path)["row"]) for path in paths]
            self._written_ns = written_ns
        self.settle()

    @property
    def version(self) -> str:
        """Changes when a file is graded or given to a student, but not with a mark."""
        return digest([self._written_ns, self.told])

    def settle(self) -> None:
        """Take in the rows kept and the answers given since the last time."""
        self._load()
        identity.settle(self.rows, self.told)

    @property
    def counted(self) -> list[Row]:
        return [row for row in self.rows if row.counts]

    def mark(self, row: Row, question: Question) -> dict[str, Any]:
        """What was entered for this file, or else for another attempt of the student's."""
        for attempt in (row, *row.others):
            if mark := self.marks.get(f"{attempt.key}/{question.key}"):
                return mark
        return {"points": None, "comment": ""}

    def is_stale(self, row: Row, question: Question) -> bool:
        """Whether what a mark was given for has changed since."""
        mark = self.mark(row, question)
        return mark["points"] is not None and mark["answer"] != self._basis(row, question)

    def points(self, row: Row, question: Question) -> float | None:
        """None until there is a mark, and while one waits to be confirmed."""
        if self.is_stale(row, question):
            return None
        entered = self.mark(row, question)["points"]
        return self.computed(row, question) if entered is None else entered

    def computed(self, row: Row, question: Question) -> float | None:
        """What holds where nothing is entered."""
        if question.key == TOTAL:
            return self.added(row, row.questions)
        if question.key in row.tests:
            return 0 if row.tests[question.key] else question.points
        return 0 if row.answers.get(question.key) == [] else None

    def added(self, row: Row, questions: list[Question]) -> float | None:
        earned = [self.points(row, question) for question in questions]
        return None if None in earned or not earned else sum(filter(None, earned))

    def total(self, row: Row) -> float | None:
        """None too while the instructor has yet to say which of two files counts."""
        if not row.counts or row.doubt.startswith(identity.WHICH):
            return None
        return self.points(row, whole(row))

    def enter(self, row: Row, question: Question, points: float | None, comment: str) -> None:
        if points is not None:
            if not (math.isfinite(points) and 0 <= points <= question.points):
                raise ValueError(f"give a number from 0 to {question.points:g}")
            if overrides(question) and not comment.strip():
                raise ValueError("give a reason")
        self._load()
        before = self.mark(row, question)
        is_withdrawn = overrides(question) and points is None and before["points"] is not None
        if is_withdrawn and comment == before["comment"]:
            comment = ""  # it was the reason for the override
        mark = {"points": points, "comment": comment, "answer": self._basis(row, question)}
        self._store(self.marks | {f"{row.key}/{question.key}": mark}, self.told)

    def tell(self, row: Row, student: str, assignment: str, is_left_out: bool) -> None:
        """The instructor's word on whose a file is. A notebook's assignment is known already."""
        if assignment not in ("", *names()):
            raise ValueError("there is no such assignment")
        self._load()
        answer = {"student": student.strip(), "assignment": assignment, "is_left_out": is_left_out}
        self._store(self.marks, self.told | {row.key: answer})
        self.settle()

    def _basis(self, row: Row, question: Question) -> str:
        if overrides(question):
            return digest([row.key, shown(self.computed(row, question))])
        return answer_digest(row.answers.get(question.key))

    def _load(self) -> None:
        """Marking and grading may run side by side."""
        stored = load(self.folder / "marks.json")
        self.marks: dict[str, dict[str, Any]] = stored["marks"]
        self.told: identity.Told = stored["told"]

    def _store(self, marks: dict[str, dict[str, Any]], told: identity.Told) -> None:
        store(self.folder / "marks.json", marks=marks, told=told)
        self.marks, self.told = marks, told


def overrides(question: Question) -> bool:
    """Whether a mark entered for it stands in for one that grading works out."""
    return bool(question.function) or question.key == TOTAL


def shown(points: float | None) -> str:
    return "" if points is None else f"{points:g}"


def number(text: str) -> float | None:
    """With a decimal point or a decimal comma. None for anything else."""
    return float(text.replace(",", ".")) if re.fullmatch(r"\d+[.,]?\d*|[.,]\d+", text) else None


def _is_same_file(new: Row, old: Row) -> bool:
    if new.file != old.file:
        return False
    return new.digest == old.digest if old.digest else new.time_s == old.time_s  # format 1 has none
