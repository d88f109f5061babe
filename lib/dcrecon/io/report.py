"""What a reader has to tell its user, gathered so that it can all be said at once."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field

from dcrecon.errors import InputError, InputWarning, abridge

PROBLEMS_SHOWN = 100
CONVERT = "convert it with pandas and dr.from_tables, as Chapter 15 of the book shows"
Place = tuple[str, int]  #: file and row, to sort by


@dataclass
class Report:
    """Problems stop the reading. Notices say what was dropped or assumed."""

    problems: list[tuple[Place, str]] = field(default_factory=list)
    problem_count: int = 0
    notices: list[str] = field(default_factory=list)
    #: What the file did not say, each with the advice to give if the network proves implausible.
    doubts: dict[str, str] = field(default_factory=dict)
    #: Files, sheets, fields and options. A reader removes each one that it uses.
    unused: set[str] = field(default_factory=set)

    def problem(self, message: str, place: Place = ("", 0)) -> None:
        self.problem_count += 1
        if self.problem_count <= PROBLEMS_SHOWN:
            self.problems.append((place, message))

    def notice(self, message: str, about: Sequence[object] | None = None) -> None:
        """With ``about``, the notice lists those things, and is left out if there are none."""
        if about is None:
            self.notices.append(message)
        elif len(about):
            self.notices.append(f"{message}: {abridge(about)}")

    def notice_reactance(self, name: str, dropped: Sequence[str]) -> None:
        if dropped:
            self.notice(
                f"{name}: dropped, since DC has none: {abridge(dropped)}. The loss then equals "
                "that of three-phase AC at unity power factor, so it does not show that DC saves "
                "energy"
            )

    def raise_problems(self) -> None:
        lines = [message for _, message in sorted(self.problems, key=lambda found: found[0])]
        if self.problem_count == 1:
            raise InputError(lines[0])
        if self.problem_count:
            if rest := self.problem_count - len(self.problems):
                lines.append(f"and {rest:,} more")
            raise InputError("\n  ".join([f"{self.problem_count:,} problems:", *lines]))

    def warn(self) -> None:
        """Give every notice, after one that names whatever no reader has used."""
        unused = (
            [f"not used: {abridge(sorted(self.unused), PROBLEMS_SHOWN)}"] if self.unused else []
        )
        for message in dict.fromkeys(unused + self.notices):
            warnings.warn(message, InputWarning, stacklevel=3)


def as_typed(text: str) -> str:
    """An option's value, in quotes if a shell would split it."""
    return text if re.fullmatch(r"[\w=.-]+", text) else f'"{text}"'


def quoted(text: object) -> str:
    """A user's text for a message: in quotes, on one line, and not too long."""
    return repr(text[:60] + "..." if isinstance(text, str) and len(text) > 60 else text)
