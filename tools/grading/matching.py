"""What a notebook is, and which of its cells is which, by their contents alone.

Editors drop and double the metadata by which nbgrader would know them.
"""

import hashlib
import json
import re
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from functools import cache
from typing import Any

import nbformat

from tools.grading import installs
from tools.reader.assignments import SOURCES, names

#: Assignments as a release handed them out, where it asked other questions: NAME-RELEASE.ipynb.
EARLIER = {path.stem: path for path in sorted(SOURCES.glob("earlier/*.ipynb"))}
#: Released wordings of today's questions, by assignment and question: the whole text of a written
#: question, or the heading of another. Work on any of them is graded as today's assignment.
WORDINGS = json.loads((SOURCES / "earlier" / "wordings.json").read_text("utf-8"))
STUB = "raise NotImplementedError()"
_PLACEHOLDER = re.compile(r"YOUR ANSWER HERE|# Your experiment goes here\..*")
_DEFINES = re.compile(r"^(?:def (\w+)|(\w+) *= *lambda\b)", re.MULTILINE)


@dataclass(frozen=True)
class Cell:
    is_code: bool
    text: str
    outputs: list[dict[str, Any]] = field(default_factory=list)
    grade_id: str = ""
    attachments: dict[str, Any] = field(default_factory=dict)  #: pasted pictures, by name


@dataclass(frozen=True)
class Question:
    key: str
    points: float
    prompt: str
    function: str  #: the one that it tests; empty for a written question
    ours: str  #: the whole test, or the model answer
    former_prompts: tuple[str, ...] = ()

    @property
    def heading(self) -> str:
        return self.prompt.partition("\n")[0]

    @property
    def prompts(self) -> tuple[str, ...]:
        return self.prompt, *self.former_prompts

    @property
    def headings(self) -> list[str]:
        return [prompt.partition("\n")[0] for prompt in self.prompts]

    def starts_in(self, cell: Cell) -> bool:
        return any(heading in cell.text for heading in self.headings)


@dataclass(frozen=True)
class Assignment:
    name: str
    title: str
    setup: str
    questions: list[Question]

    @property
    def tests_digest(self) -> str:
        return digest([self.setup, *((q.key, q.ours) for q in self.questions if q.function)])


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:16]


def topic(name: str) -> str:
    """Today's name for an assignment of any edition."""
    return name.rpartition("-")[0] if name in EARLIER else name


def read_cells(data: bytes) -> list[Cell]:
    """Raises ValueError for anything but a notebook. It asks far less than nbformat does."""

    def text(value: Any) -> str:
        return (
            ("".join(value) if isinstance(value, list) else value).encode(errors="replace").decode()
        )

    try:
        return [
            Cell(
                cell["cell_type"] == "code",
                text(cell["source"]),
                [dict(output) for output in cell.get("outputs") or []],
                str((cell.get("metadata") or {}).get("nbgrader", {}).get("grade_id", "")),
                dict(cell.get("attachments") or {}),
            )
            for cell in json.loads(data)["cells"]
        ]
    except (LookupError, TypeError, AttributeError, RecursionError) as error:
        raise ValueError(error) from None


@cache
def assignment(name: str) -> Assignment:
    cells = nbformat.read(EARLIER.get(name, SOURCES / f"{name}.ipynb"), as_version=4).cells
    questions, prompt, function, setup = [], "", "", ""
    for cell in cells:
        about = cell.metadata.get("nbgrader", {})
        if about.get("grade"):
            tested = function if cell.cell_type == "code" else ""
            key = about["grade_id"]
            former = tuple(WORDINGS.get(name, {}).get(key, ()))
            questions.append(Question(key, about["points"], prompt, tested, cell.source, former))
        elif about.get("solution"):
            function = _defined(cell.source)[0]
        elif about.get("grade_id") == "setup":
            setup = cell.source
        elif cell.cell_type == "markdown":
            prompt = cell.source
    return Assignment(name, cells[0].source.partition("\n")[0], setup, questions)


def recognise(cells: list[Cell]) -> Assignment | None:
    """The assignment of whose title, headings and functions it has the most, and at least two."""
    lines = {line.strip() for cell in cells for line in cell.text.split("\n")}
    found = lines | {name for cell in cells if cell.is_code for name in _defined(cell.text)}

    def likeness(one: Assignment) -> int:
        signs = {
            one.title,
            *(sign for q in one.questions for sign in (*q.headings, q.function) if sign),
        }
        return len(signs & found)

    best = max(map(assignment, [*names(), *EARLIER]), key=likeness)  # today's wins a tie
    return best if likeness(best) >= 2 else None


def student_id(cells: list[Cell], one: Assignment) -> str:
    """The last that is set, but an experiment with another's feeder does not change it."""
    pattern = r"""(?m)^STUDENT_ID\s*=\s*(?:(["'])(.*?)\1|(\d+))"""
    for among in (_outside_written(cells, one).values(), cells):
        if found := [m for cell in among if cell.is_code for m in re.findall(pattern, cell.text)]:
            return "".join(found[-1][1:]).strip()
    return ""


def written_answer(cells: list[Cell], one: Assignment, question: Question) -> list[Cell] | None:
    """All that the student added between this heading and the next. None if it cannot be found."""
    later = one.questions[one.questions.index(question) + 1 :]
    headings = tuple(heading for q in later for heading in q.headings)
    start = next((k for k, cell in enumerate(cells) if question.starts_in(cell)), None)
    if start is None:
        return [cell for cell in cells if cell.grade_id == question.key] or None
    asked = {line.strip() for line in "\n".join(question.prompts).split("\n") if line.strip()}
    added = "\n".join(line for line in cells[start].text.split("\n") if line.strip() not in asked)
    section = [Cell(False, added, attachments=cells[start].attachments)]
    for cell in cells[start + 1 :]:
        if cell.text.startswith(headings):
            break
        section.append(cell)
    section += [c for c in cells if c.grade_id == question.key and c not in section]
    kept = [replace(c, text=_PLACEHOLDER.sub("", c.text).strip()) for c in section]
    return [cell for cell in kept if cell.text or cell.outputs]


def program(cells: list[Cell], one: Assignment) -> tuple[list[str | Question], list[str]]:
    """The student's code with our tests in their places, and notes on anything odd."""
    tests = [q for q in one.questions if q.function]
    functions, notes = {q.function for q in tests}, []
    # An experiment may run for minutes, or try a variant of an answer. The marker sees its outputs.
    code = {k: cell.text for k, cell in _outside_written(cells, one).items() if cell.is_code}
    if any(map(installs.is_in, code.values())):
        notes.append(installs.NOTE)
    places, skipped = [], set()
    for q in tests:
        defining = [k for k, text in code.items() if q.function in _defined(text)]
        worked = [k for k in defining if STUB not in code[k]] or defining
        skipped |= {*defining} - {*worked}
        if q.function not in [earlier.function for earlier in tests[: tests.index(q)]]:
            if all(STUB in code[k] for k in defining):
                notes += _misplaced(cells, q, code)
            if len(defining) > 1:
                numbers = " and ".join(str(k + 1) for k in defining)
                notes.append(
                    f"{q.function} is in cells {numbers}; cell {worked[-1] + 1} was graded"
                )
        theirs = [k for k in code if _is_test(cells[k], q) and not functions & {*_defined(code[k])}]
        skipped |= {*theirs}
        places.append(max([*worked, *theirs[:1]], default=len(cells)))
    steps: list[tuple[int, int, str | Question]] = [
        (k, 0, installs.without(code[k])) for k in code if k not in skipped
    ]
    # A test may rely on an earlier one's function, so none runs before those above it.
    steps += [(max(places[: n + 1]), 1 + n, q) for n, q in enumerate(tests)]
    return [step for *_, step in sorted(steps, key=lambda step: step[:2])], notes


def _outside_written(cells: list[Cell], one: Assignment) -> dict[int, Cell]:
    """The cells that are not under a written question, by their places."""
    outside, is_written, seen = {}, False, set()
    for k, cell in enumerate(cells):
        for question in one.questions:
            # A heading may come again, with a copy of its cells that the student means to vary.
            if question.starts_in(cell) and question not in seen:
                is_written = not question.function
                seen.add(question)
        if not is_written:
            outside[k] = cell
    return outside


def _misplaced(cells: list[Cell], question: Question, run: dict[int, str]) -> list[str]:
    """Why a function that the student did write was not run."""
    notes = []
    for k, cell in enumerate(cells):
        if k in run or question.function not in _defined(cell.text):
            continue
        why = "is under a written question" if cell.is_code else "is a text cell, not a code cell"
        notes.append(f"{question.function} was not run: it is in cell {k + 1}, which {why}")
    return notes


def _defined(code: str) -> list[str]:
    return ["".join(names) for names in _DEFINES.findall(code)]


def _is_test(cell: Cell, question: Question) -> bool:
    visible = question.ours.partition("### BEGIN HIDDEN")[0].split("\n")
    lines = [line for line in cell.text.split("\n")[:200] if not line.startswith("%%question")]
    alike = SequenceMatcher(None, lines, visible, autojunk=False).ratio()
    # Earlier releases tested the same questions with other cases.
    released = rf"(?ms)^ *with own_work\(\):.*\b{question.function}\(|attempt\({question.function},"
    is_released = bool(re.search(released, cell.text) and re.search(r"(?m)^ *assert ", cell.text))
    return cell.grade_id == question.key or alike > 0.8 or is_released
