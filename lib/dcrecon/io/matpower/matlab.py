"""Just enough of MATLAB's expressions to read a case file as data: numbers, matrices, ranges, and
arithmetic on whole rows or columns.
"""

import re
from contextlib import suppress
from typing import Any, NoReturn

import numpy as np

from dcrecon.errors import InputError
from dcrecon.io.files import MOST_CELLS, check_limit
from dcrecon.io.report import quoted

MOST_DEPTH = 40
MOST_TOKENS = 2_000_000  # a row of plain numbers counts as one
MOST_ARITHMETIC = 50_000_000  # numbers computed or copied

_TOKEN = re.compile(
    r"""(?P<space>(?:[ \t]++|\.\.\.[^\n]*+\n?|[%#][^\n]*+)*+)
    (?:(?P<number>(?:\d++(?:\.(?![*/^]|\.\.)\d*+)?|\.\d++)(?:[eE][-+]?\d++)?)
      |(?P<name>[A-Za-z]\w*+(?:\.[A-Za-z]\w*+)*+)
      |(?P<text>'(?:[^'\n]|'')*+'|"[^"\n]*+")
      |(?P<sign>\.[*/^]|[=~!<>]=|.|\Z))""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_PLAIN_ROW = re.compile(r"[-+.0-9eE \t,]{1,4000}+(?=[;\n\]%])")
FUNCTIONS = {"sqrt": np.sqrt, "abs": np.abs, "sin": np.sin, "cos": np.cos, "tan": np.tan}
FUNCTIONS |= {"asin": np.arcsin, "acos": np.arccos, "atan": np.arctan, "exp": np.exp}
CONSTANTS = {"pi": np.pi, "Inf": np.inf, "inf": np.inf, "NaN": np.nan, "nan": np.nan}
_OPERATORS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}


class NotUnderstood(InputError):
    in_table = False  #: it arose below the first row of a matrix


class Expressions:
    """A place in ``text``, and the ``values`` so far: each a matrix, or None if it is unknown."""

    def __init__(self, text: str, name: str) -> None:
        self.source, self.name = _without_block_comments(text), name
        self.values: dict[str, Any] = {k: np.array([[v]]) for k, v in CONSTANTS.items()}
        self.token, self.kind, self.spaced = "", "", False
        self.start = self.end = self.tokens = self.work = 0
        self.line = 1
        self._lines: list[int] = []  # where each row of the last matrix was written
        self._advance()

    def _advance(self) -> str:
        token, match = self.token, _TOKEN.match(self.source, self.end)
        assert match and match.lastgroup  # the last choice matches anything
        start = match.start(match.lastgroup)
        self.line += self.source.count("\n", self.start, start)
        after_value = not match["space"] and (
            self.kind in ("name", "number") or token in tuple(")]}'.")
        )
        self.kind, self.token = match.lastgroup, match[match.lastgroup]
        if after_value and self.token[:1] == "'":  # a transposition, and no text
            self.kind, self.token = "sign", "'"
        self.start, self.end, self.spaced = start, start + len(self.token), bool(match["space"])
        self.tokens += 1
        check_limit(self.name, self.tokens, MOST_TOKENS, "words and signs")
        return token

    def _mark(self) -> tuple[Any, ...]:
        return self.start, self.end, self.line, self.token, self.kind, self.spaced

    def _return_to(self, mark: tuple[Any, ...]) -> None:
        self.start, self.end, self.line, self.token, self.kind, self.spaced = mark

    def _take(self, *tokens: str) -> str:
        return self._advance() if self.token in tokens else ""

    def _expect(self, token: str) -> None:
        if not self._take(token):
            self._refuse()

    def _refuse(self, why: str = "") -> NoReturn:
        at = max(self.start - (not self.token), 0)
        first = self.source.rfind("\n", max(at - 2000, 0), at) + 1
        line = self.source[first : first + 200].split("\n")[0].strip()
        if not why and re.search(r"\d[ij]\b", line):
            why = "complex numbers are not read; write the real parts alone"
        why = why or "not understood, and it may change the data"
        raise NotUnderstood(f"{self.name}, line {self.line}: {quoted(line)}: {why}")

    def _spend(self, count: int) -> None:
        self.work += count
        check_limit(f"{self.name}, line {self.line}", count, MOST_CELLS, "cells")
        check_limit(f"{self.name}, line {self.line}", self.work, MOST_ARITHMETIC, "operations")

    def _range(self, depth: int, in_matrix: bool = False) -> Any:
        parts = [self._sum(depth, in_matrix)]
        while len(parts) < 3 and self._take(":"):
            parts.append(self._sum(depth, in_matrix))
        if len(parts) == 1:
            return parts[0]
        if not all(part.size == 1 and np.isfinite(part) for part in parts):
            self._refuse("a range needs single numbers")
        first, last = parts[0].item(), parts[-1].item()
        step = parts[1].item() if len(parts) == 3 else 1
        count = int(min(max((last - first) / step + 1 + 1e-10, 0), 1e18)) if step else 0
        self._spend(count)
        return first + step * np.arange(count, dtype=float)[None]

    def _sum(self, depth: int, in_matrix: bool = False) -> Any:
        value = self._product(depth, in_matrix)
        while self.token in ("+", "-"):
            if in_matrix and self.spaced and not self.source[self.end : self.end + 1].isspace():
                break  # [1 -2] is two numbers; [1 - 2] is one
            value = self._apply(self._advance(), value, self._product(depth, in_matrix))
        return value

    def _product(self, depth: int, in_matrix: bool) -> Any:
        value = self._signed(depth, in_matrix)
        while sign := self._take("*", "/", ".*", "./"):
            value = self._apply(sign, value, self._signed(depth, in_matrix))
        return value

    def _signed(self, depth: int, in_matrix: bool, exponent: bool = False) -> Any:
        """A power binds tighter than a minus sign, and a chain of powers runs from the left."""
        if depth > MOST_DEPTH:
            check_limit(f"{self.name}, line {self.line}", depth, MOST_DEPTH, "nested expressions")
        if sign := self._take("-", "+"):
            return self._apply(sign, np.zeros((1, 1)), self._signed(depth + 1, in_matrix, exponent))
        value = self._atom(depth, in_matrix)
        while not exponent and (sign := self._take("^", ".^", "'")):
            if sign == "'":
                value, self._lines = value.T, []
            else:
                value = self._apply(sign, value, self._signed(depth, in_matrix, exponent=True))
        return value

    def _apply(self, sign: str, left: Any, right: Any) -> Any:
        one, other = left.size == 1, right.size == 1
        elementwise = {"*": one or other, "/": other, "^": one and other}.get(sign, True)
        if not (elementwise and (one or other or left.shape == right.shape)):
            self._refuse("matrix algebra is not understood")
        self._spend(max(left.size, right.size))
        return _OPERATORS[sign[-1]](left, right)

    def _atom(self, depth: int, in_matrix: bool) -> Any:
        if self.kind == "number":
            return np.array([[float(self._advance())]])
        if self.token == "[":
            return self._matrix(depth + 1)
        if self.kind == "name" and (value := self.values.get(self.token)) is not None:
            self._advance()
            indexed = self.token == "(" and not (in_matrix and self.spaced)
            value = value[self._place(value, depth + 1)] if indexed else value
            self._lines = []
            return value
        if self.kind == "name" and self.token not in FUNCTIONS:
            known = "has a value that " if self.token in self.values else ""
            self._refuse(f"{quoted(self.token)} {known}is not understood")
        function = FUNCTIONS[self._advance()] if self.kind == "name" else np.positive
        self._expect("(")
        value = self._range(depth + 1)
        self._expect(")")
        self._spend(value.size)
        return function(value)

    def _place(self, matrix: Any, depth: int) -> Any:
        """The rows and columns in ``(rows, columns)``, counted from 0."""
        axes = []
        for opening, size in zip("(,", matrix.shape, strict=True):
            self._expect(opening)
            outer, self.values["end"] = self.values.get("end"), np.array([[float(size)]])
            numbers = np.arange(1, size + 1) if self._take(":") else self._range(depth).ravel("F")
            self.values["end"] = outer
            self._spend(numbers.size)
            if not np.all((numbers >= 1) & (numbers <= size) & (numbers % 1 == 0)):
                self._refuse(f"an index is not a whole number from 1 to {size}")
            axes.append(numbers.astype(int) - 1)
        self._expect(")")
        self._spend(axes[0].size * axes[1].size)
        return np.ix_(*axes)

    def _matrix(self, depth: int) -> Any:
        rows: list[Any] = []
        lines = []
        self._expect("[")
        while not self._take("]"):
            if not self._take(";", "\n"):
                lines.append(self.line)
                try:
                    rows.append(np.array(self._row(depth)))
                    if (count := len(rows[-1])) != len(rows[0]):
                        self._refuse(f"{count} numbers, but the first row has {len(rows[0])}")
                except NotUnderstood as error:
                    error.in_table = len(lines) > 1
                    raise
                self._spend(len(rows[0]))
                check_limit(self.name, len(rows) * len(rows[0]), MOST_CELLS, "cells")
        self._lines = lines
        return np.array(rows) if rows else np.zeros((0, 0))

    def _row(self, depth: int) -> list[float]:
        if plain := _PLAIN_ROW.match(self.source, self.start):
            with suppress(ValueError):  # then it holds arithmetic
                numbers = [float(word) for word in plain[0].replace(",", " ").split()]
                self.end = plain.end()
                self._advance()
                return numbers
        numbers = []
        while self.token not in (";", "\n", "]"):
            if len(value := self._range(depth, in_matrix=True)) != 1:
                self._refuse("a matrix within a matrix is not understood")
            numbers += value[0].tolist()
            check_limit(self.name, len(numbers), MOST_CELLS, "cells")
            if not (self._take(",") or self.spaced or self.token in (";", "\n", "]")):
                self._refuse()
        return numbers


def _without_block_comments(text: str) -> str:
    """Blank the lines from ``%{`` to ``%}``, so that the others keep their numbers."""
    if "%{" not in text:
        return text
    lines, depth = [], 0
    for line in text.split("\n"):
        depth += line.strip() == "%{"
        lines.append("" if depth else line)
        depth -= bool(depth) and line.strip() == "%}"
    return "\n".join(lines)
