"""Just enough of MATLAB's syntax to read a case file as data. Nothing in it is ever run.

Understood: assignments of numbers, text, matrices, and arithmetic on whole rows or columns.
Any other statement is refused by its line, since skipping it might change the data.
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
      |(?P<sign>\.[*/^]|.|\Z))""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_PLAIN_ROW = re.compile(r"[-+.0-9eE \t,]{1,4000}+(?=[;\n\]%])")
_FUNCTIONS = {"sqrt": np.sqrt, "abs": np.abs, "sin": np.sin, "cos": np.cos, "tan": np.tan}
_FUNCTIONS |= {"asin": np.arcsin, "acos": np.arccos, "atan": np.arctan, "exp": np.exp}
_CONSTANTS = {"pi": np.pi, "Inf": np.inf, "inf": np.inf, "NaN": np.nan, "nan": np.nan}
_OPERATORS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}


class Script:
    """Reads ``text`` into ``values``: each a matrix, or None for text and cell arrays.

    ``indices`` gives the functions that return column numbers, as name-to-number tables.

    >>> Script("a = [1 -2, 50/4; 3 - 1 0 2^3];  a(:, 1) = a(:, 1) * 10", "a.m", {}).values["a"]
    array([[10. , -2. , 12.5],
           [20. ,  0. ,  8. ]])
    """

    def __init__(self, text: str, name: str, indices: dict[str, dict[str, int]]) -> None:
        self.source, self.name, self.indices = _without_block_comments(text), name, indices
        self.values: dict[str, Any] = {k: np.array([[v]]) for k, v in _CONSTANTS.items()}
        self.row_lines: dict[str, list[int]] = {}  #: where each row of a matrix was written
        self.output = "mpc"
        self.token, self.kind, self.spaced = "", "", False
        self.start = self.end = self.tokens = self.work = 0
        self.line = 1
        self._advance()
        with np.errstate(all="ignore"):  # the caller refuses what is not finite
            while self.token:
                self._statement()

    def _advance(self) -> str:
        token, match = self.token, _TOKEN.match(self.source, self.end)
        assert match and match.lastgroup  # the last choice matches anything
        start = match.start(match.lastgroup)
        self.line += self.source.count("\n", self.start, start)
        self.kind, self.token = match.lastgroup, match[match.lastgroup]
        self.start, self.end, self.spaced = start, match.end(), bool(match["space"])
        self.tokens += 1
        check_limit(self.name, self.tokens, MOST_TOKENS, "words and signs")
        return token

    def _take(self, *tokens: str) -> str:
        return self._advance() if self.token in tokens else ""

    def _expect(self, token: str) -> None:
        if not self._take(token):
            self._refuse()

    def _refuse(self, why: str = "") -> NoReturn:
        at = max(self.start - (not self.token), 0)
        line = self.source[self.source.rfind("\n", 0, at) + 1 :][:200].split("\n")[0].strip()
        why = why or "not understood, and it may change the data"
        raise InputError(f"{self.name}, line {self.line}: {quoted(line)}: {why}")

    def _spend(self, count: int) -> None:
        self.work += count
        check_limit(f"{self.name}, line {self.line}", count, MOST_CELLS, "cells")
        check_limit(f"{self.name}, line {self.line}", self.work, MOST_ARITHMETIC, "operations")

    def _statement(self) -> None:
        if self._take("function"):
            if self.tokens > self.line + 1 or self.row_lines:
                self._refuse("only the first statement may begin a function")
            outputs = self._names() if self.token == "[" else [self._advance()]
            if len(outputs) != 1:
                self._refuse("this is a version 1 case; save it again with MATPOWER's savecase")
            self.output = outputs[0]
            self._expect("=")
            self._advance()
            if self._take("("):
                self._expect(")")
        elif self._take("define_constants"):
            for table in self.indices.values():
                self.values |= {key: np.array([[float(k)]]) for key, k in table.items()}
            self.tokens += 100  # it is as much work as that many
        elif self._take("end", "endfunction", "return"):
            while self.token:
                if not self._take(";", "\n", "end"):
                    self._refuse("this comes after the end of the function")
        elif self.token == "[":
            names = self._names()
            self._expect("=")
            if self.token not in self.indices:
                self._refuse()
            numbers = self.indices[self._advance()].values()
            self.values |= {k: np.array([[float(n)]]) for k, n in zip(names, numbers, strict=False)}
        elif self.kind == "name":
            self._assignment()
        if self.token and not self._take(";", ",", "\n"):
            self._refuse()

    def _names(self) -> list[str]:
        names = []
        self._expect("[")
        while self.kind == "name" or self.token in (",", "~"):
            names.append(self._advance())
        self._expect("]")
        return [name for name in names if name != ","]

    def _assignment(self) -> None:
        name = self._advance()
        if name == self.output or (self.token == "(" and self.values.get(name) is None):
            self._refuse()
        place = self._place(self.values[name], 0) if self.token == "(" else None
        self._expect("=")
        if place is not None:
            value, shape = self._sum(0), (place[0].size, place[1].size)
            if value.size != 1 and value.shape != shape:
                self._refuse("the two sides differ in size")
            self.values[name][place] = value
        elif self.kind == "text" or self.token == "{":
            if self._advance() == "{":
                while self.kind in ("text", "number") or self.token in (",", ";", "\n"):
                    self._advance()
                self._expect("}")
            self.values[name] = None
        else:
            self._lines: list[int] = []
            self.values[name] = self._sum(0).copy()
            self._spend(self.values[name].size)
            known = len(self._lines) == len(self.values[name])
            self.row_lines[name] = self._lines if known else []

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
            self._refuse(f"nested deeper than the limit of {MOST_DEPTH}")
        if sign := self._take("-", "+"):
            return self._apply(sign, np.zeros((1, 1)), self._signed(depth + 1, in_matrix, exponent))
        value = self._atom(depth, in_matrix)
        while not exponent and (sign := self._take("^", ".^")):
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
            return value[self._place(value, depth + 1)] if indexed else value
        if self.kind == "name" and self.token not in _FUNCTIONS:
            self._refuse(f"{quoted(self.token)} is not understood")
        function = _FUNCTIONS[self._advance()] if self.kind == "name" else np.positive
        self._expect("(")
        value = self._sum(depth + 1)
        self._expect(")")
        self._spend(value.size)
        return function(value)

    def _place(self, matrix: Any, depth: int) -> Any:
        """The rows and columns in ``(rows, columns)``, counted from 0."""
        axes = []
        for opening, size in zip("(,", matrix.shape, strict=True):
            self._expect(opening)
            numbers = np.arange(1, size + 1) if self._take(":") else self._sum(depth).ravel()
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
                rows.append(np.array(self._row(depth)))
                if len(rows[-1]) != len(rows[0]):
                    self._refuse(f"{len(rows[-1])} numbers, but the first row has {len(rows[0])}")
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
            if (value := self._sum(depth, in_matrix=True)).size != 1:
                self._refuse("a matrix within a matrix is not understood")
            numbers.append(value.item())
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
