"""One file that was handed in: what grading found in it, and whose it turns out to be."""

from dataclasses import dataclass, field, fields
from typing import Any

from dcrecon.course.personal import PLACEHOLDER
from tools.grading.matching import Question, assignment, topic

GRADED = "graded"
IGNORED = "ignored: a file that the computer adds"
CHECKPOINT = "not graded: Jupyter's automatic copy of a notebook"
LEFT_OUT_CODE = "graded without"  #: begins the note on code that stopped the kernel


@dataclass(frozen=True)
class Sender:
    """Who handed a file in, as far as its path tells."""

    name: str  #: the same for one person's attempts at one assignment
    platform: str = ""
    user: str = ""  #: the same in every assignment, though two people may share it
    number: str = ""  #: by which the platform's gradebook knows them
    attempt: int = 0  #: grows with each one
    is_late: bool = False


@dataclass(eq=False)
class Row:
    file: str  #: its path within what was handed in
    time_s: float
    digest: str  #: of its contents
    status: str
    key: str = ""  #: its name in the results, under which its marks are kept
    assignment: str = ""
    student_id: str = ""  #: as it was typed
    notes: list[str] = field(default_factory=list)
    tests: dict[str, str] = field(default_factory=dict)  #: each one's message; empty for a pass
    tests_digest: str = ""
    answers: dict[str, list[dict[str, Any]] | None] = field(default_factory=dict)  #: as cells
    figures: dict[str, dict[str, str]] = field(default_factory=dict)  #: for the student's feeder

    # These depend on the rest of the class, so identity.settle works them out each time.
    sender: Sender = field(init=False, default=Sender(""))
    known_id: str = field(init=False, default="")  #: the instructor's word, or else the notebook's
    student: str = field(init=False, default="")  #: its row in the gradebook, if it has one
    doubt: str = field(init=False, default="")  #: what the instructor is asked about it
    is_left_out: bool = field(init=False, default=False)
    counts: bool = field(init=False, default=False)
    #: The student's other files for this assignment, latest first.
    others: list["Row"] = field(init=False, default_factory=list, repr=False)

    def stored(self) -> dict[str, Any]:
        return {one.name: getattr(self, one.name) for one in fields(self) if one.init}

    @property
    def is_notebook(self) -> bool:
        """Of an assignment, that is. Each has written questions."""
        return bool(self.answers)

    @property
    def typed_id(self) -> str:
        """In the form in which two are compared, as ``personal_feeder`` does."""
        typed = self.student_id.casefold()
        return "" if typed == PLACEHOLDER else typed

    @property
    def questions(self) -> list[Question]:
        return assignment(self.assignment).questions if self.assignment else []

    @property
    def title(self) -> str:
        """The assignment's name for people."""
        if topic(self.assignment) != self.assignment:
            edition = "first" if self.assignment.endswith("48fae0b") else "second"
            return f"{topic(self.assignment)}-{edition}-edition"
        return self.assignment
