"""A MATLAB script, statement by statement. Nothing in it is ever run.

An assignment that is not understood makes its variable unknown. That is refused only if the
variable is a part of the case, or goes into one. A statement that could change any variable at
all is refused at once.
"""

import re
from typing import Any

import numpy as np

from dcrecon.io.files import check_limit
from dcrecon.io.matpower.case import INDICES, NETWORK_FIELDS
from dcrecon.io.matpower.matlab import FUNCTIONS, MOST_TOKENS, Expressions, NotUnderstood
from dcrecon.io.matpower.matrices import Workspace

_BLOCKS = ("if", "for", "parfor", "while", "switch", "try")
_WITHIN_BLOCKS = ("else", "elseif", "case", "otherwise", "catch", "break", "continue")
_ENDS = ("end", "endif", "endfor", "endwhile", "endswitch", "end_try_catch", "endfunction")
_MEDDLERS = ("eval", "evalc", "evalin", "assignin", "feval", "run", "source", "global", "keyboard")
# Any other bare name may be a script, which shares our variables.
_HARMLESS = ("clc", "clf", "close", "figure", "format", "grid", "hold", "legend", "tic", "toc")


def run_script(text: str, name: str) -> Workspace:
    script = Script(text, name, INDICES)
    if script.broken_table and f"{script.output}.bus" not in script.values:
        raise script.broken_table
    return Workspace(name, script.values, script.tables, script.output, script.row_lines)


class Script(Expressions):
    """Reads ``text`` into ``values``. ``indices`` has the functions that give column numbers.

    >>> text = "a = [1 -2, 50/4; 3 - 1 0 2^3]; plot(a); a(:, 1:2) = 10 * a(:, 1:2)"
    >>> Script(text, "a.m", {}).values["a"]
    array([[ 10. , -20. ,  12.5],
           [ 20. ,   0. ,   8. ]])
    """

    def __init__(self, text: str, name: str, indices: dict[str, dict[str, int]]) -> None:
        # Counting is far quicker than parsing, so a file beyond the limit is told at once.
        if len(text) > MOST_TOKENS:
            bare = re.sub(
                r"(?m)[%#].*|(?:^|(?<=[;\[]))[-+.0-9eE \t,]{2,4000}+(?=[;\n\]%])", "0", text
            )
            check_limit(
                name, re.subn(r"[\w.]+|[^ \t]", "", bare)[1], MOST_TOKENS, "words and signs"
            )
        super().__init__(text, name)
        self.indices, self.output, self.depth = indices, "mpc", 0
        self.in_function = False
        self.globals: set[str] = set()  # any function may change these, so none has a known value
        self.tables: dict[str, Any] = {}
        self.row_lines: dict[str, list[int]] = {}
        self.broken_table: NotUnderstood | None = None
        with np.errstate(all="ignore"):  # the caller refuses what is not finite
            while self.token:
                if not self._take(";", ",", "\n"):
                    self._statement()

    def _statement(self) -> None:
        if self.token == "function":
            self._function()
        elif self.token in _BLOCKS or self.token in _WITHIN_BLOCKS:
            self._block()
        elif self.token in _ENDS and self.depth:
            self.depth -= bool(self._advance())
        elif self.token in (*_ENDS, "return") and not self.depth:
            self.in_function &= self.token == "return"
            while self.token:
                if self.token == "function":
                    self._local_function()
                elif not self._take(";", "\n", "return", *_ENDS):
                    self._refuse("this comes after the end of the function")
        elif self._take("define_constants"):
            for table in self.indices.values():
                self.values |= {key: np.array([[float(k)]]) for key, k in table.items()}
            self.tokens += 100  # it is as much work as that many
        elif self._take("global"):
            while self.kind == "name":
                self._forget(self.token)
                self.globals.add(self._advance())
        elif self.token == "[":
            self._several()
        elif self.kind == "name" and self.token != "return":
            self._named()
        else:
            self._refuse()

    def _block(self) -> None:
        self.depth += self.token in _BLOCKS
        word = self._advance()
        if counts := word in ("for", "parfor"):
            self._forget(re.findall(r"[\w.]+|$", self.source[self.start : self.start + 99])[0])
        if word in ("if", "elseif", "while", "switch", "case") or counts:
            self._pass_over(may_assign=counts)
        elif word == "catch" and self.kind == "name":
            self._forget(self._advance())

    def _function(self) -> None:
        if self.tokens > self.line or self.row_lines:
            return self._local_function()
        self.in_function = True
        self._advance()
        outputs = self._names() if self.token == "[" else [self._advance()]
        if len(outputs) > 1 and {"baseMVA", "bus", "branch"} <= set(outputs):
            self._refuse("this is a version 1 case; save it again with MATPOWER's savecase")
        if self._take("=") and len(outputs) == 1:
            self.output = outputs[0]
        self._pass_over(may_assign=False)

    def _local_function(self) -> None:
        """Pass it over. It has variables of its own, unless it is nested in the file's function."""
        start, blocks, brackets = self._mark(), 0, 0
        while self.token:
            if self.token == "function":
                line = self.source[self.start : self.start + 999]
                name = re.match(r"function(?:[^=(\n%]*=)?\s*(\w*)", line)[1]  # type: ignore[index]
                if name in (*FUNCTIONS, *self.indices, *self.values, "define_constants"):
                    self._refuse("this function replaces a name that the file may use")
            elif self.token in ("evalin", "assignin"):
                self._refuse()
            word = self._advance()
            brackets += (word in ("(", "[", "{")) - (word in (")", "]", "}"))
            if not brackets:
                blocks += (word in (*_BLOCKS, "function", "arguments")) - (word in _ENDS)
            if not blocks:
                break
        if self.in_function and not blocks:
            self._return_to(start)
            self._refuse("a nested function may change the data")

    def _names(self) -> list[str]:
        names = []
        self._expect("[")
        while self.kind == "name" or self.token in (",", "~"):
            names.append(self._advance())
        self._expect("]")
        return [name for name in names if name != ","]

    def _several(self) -> None:
        """``[a, b] = f(...)``, or a matrix that is given no name."""
        start = self._mark()
        try:
            names = self._names()
            self._expect("=")
        except NotUnderstood:
            self._return_to(start)
            return self._assign("ans")
        if self.token in self.indices and not self.depth:
            numbers = self.indices[self._advance()].values()
            self.values |= {k: np.array([[float(n)]]) for k, n in zip(names, numbers, strict=False)}
            names = []
        for name in names:
            self._forget(name)
        self._pass_over(may_assign=False)

    def _named(self) -> None:
        start, name = self._mark(), self._advance()
        rest, bare = self._mark(), self.token in ("", ";", ",", "\n")
        if self.token == "=" or self._pass_over(may_assign=self.token in ("(", "{", ".")):
            self._return_to(rest)
            return self._assign(name, has_sign=True)
        clears = name in ("clear", "clearvars")
        known = clears or name in (*_HARMLESS, self.output) or name in self.values
        steps = re.search(r"\+\+|--", self.source[start[0] : self.start]) and name in self.values
        if (
            name in (*_MEDDLERS, "load")
            or (clears and self._begun())
            or (bare and not known)
            or steps
        ):
            self._return_to(start)
            self._refuse()

    def _begun(self) -> bool:
        return self.values.get(f"{self.output}.bus") is not None or bool(self.tables)

    def _assign(self, name: str, has_sign: bool = False) -> None:
        here = self._mark()
        try:
            if self.depth:
                self._refuse(
                    "a loop or a condition is not understood, and this may change the data"
                )
            self._assignment(name, has_sign)
            if self.token not in ("", ";", ",", "\n"):
                self._refuse()
        except NotUnderstood as why:
            if self._matters(name):
                raise
            self._forget(name)
            self.broken_table = self.broken_table or (why if why.in_table else None)
            self._return_to(here)
            self._pass_over(may_assign=has_sign)

    def _assignment(self, name: str, has_sign: bool) -> None:
        if name == self.output and self.token == "=" and self._is_empty_struct():
            return
        if self.token == "(" and self.values.get(name) is None:
            self._refuse()
        place = self._place(self.values[name], 0) if self.token == "(" else None
        if has_sign:
            self._expect("=")
        if place is not None:
            value, shape = self._range(0), (place[0].size, place[1].size)
            if value.size != 1 and value.squeeze().shape != tuple(n for n in shape if n != 1):
                self._refuse("the two sides differ in size")
            self.values[name][place] = value.reshape(shape) if value.size != 1 else value
            return
        self._lines = []
        literal, value = self.token == "[", self._range(0).copy()
        if name == self.output and (not literal or self.values.get(f"{name}.bus") is not None):
            self._refuse()
        self._spend(value.size)
        self.values[name] = None if name.partition(".")[0] in self.globals else value
        self.row_lines[name] = self._lines if len(self._lines) == len(value) else []
        if literal and self.row_lines[name]:
            self.tables[name if name not in self.tables else f"{name} (line {self._lines[0]})"] = (
                value.copy()
            )

    def _is_empty_struct(self) -> bool:
        empty = re.compile(r"=[ \t]*struct([ \t]*\([ \t]*\))?[ \t]*(?=[;\n])").match(
            self.source, self.start
        )
        if empty and not self._begun():
            self.end = empty.end()
            self._advance()
            return True
        return False

    def _matters(self, name: str) -> bool:
        head, _, field = name.partition(".")
        return head == self.output and (not field or field.partition(".")[0] in NETWORK_FIELDS)

    def _forget(self, name: str) -> None:
        if self._matters(name):
            self._refuse()
        self.tokens += len(self.values) // 20  # it is as much work as that many
        for key in (name, *(key for key in self.values if key.startswith(f"{name}."))):
            self.values[key] = None
        self.values["end"] = None

    def _pass_over(self, may_assign: bool) -> bool:
        """Go to the end of the statement, and say whether it assigns."""
        nesting, signs = 0, 0
        while self.token and (nesting > 0 or self.token not in (";", ",", "\n")):
            nesting += (self.token in ("(", "[", "{")) - (self.token in (")", "]", "}"))
            if self.token in _MEDDLERS or (
                nesting <= 0 and self.token in (*_BLOCKS, *_ENDS, "return")
            ):
                self._refuse()
            signs += self.token == "=" and nesting <= 0
            if self.token == "=" and nesting <= 0 and (signs > may_assign):
                self._refuse()
            self._advance()
        if nesting > 0:
            self._refuse("a bracket is never closed")
        return bool(signs)
