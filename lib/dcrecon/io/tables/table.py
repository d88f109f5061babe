"""A sheet with its header found, whose cells are read by column name."""

import copy
import re
from collections.abc import Callable, Collection, Container
from dataclasses import replace
from typing import Any

from dcrecon.io.meaning import UNNAMED, Meaning, Naming
from dcrecon.io.report import Report, as_typed, quoted
from dcrecon.io.tables import cells
from dcrecon.io.tables.columns import (
    LIKE_A_CHANGE,
    LIKE_GENERATION,
    PER_UNIT,
    REACTIVE,
    UNITS,
    split_header,
)
from dcrecon.io.tables.header import LEFT_OUT, HeaderFinder, lacking
from dcrecon.io.tables.sheets import Cell, Sheet, has_figures, is_comment

_USUAL = {"load_kw": "kW", "r_ohm": "ohms", "base_kv": "kV", "max_current_a": "A"}
_USUAL |= {"max_kw": "kW", "droop_ohm": "ohms", "generation_kw": "kW"}
_IF_PER_UNIT = "If it is in per unit, find out on what base, and give that with --base-mva."
REQUIRED: Any = object()


class Table:
    """Each wrong cell goes into the report, with its place, and reads as None.

    ``columns`` maps our name for a column to its spellings. ``label`` is the column that names the
    rows. ``missing`` lists those of the ``needed`` columns that the header lacks.
    """

    def __init__(
        self,
        sheet: Sheet,
        columns: dict[str, str],
        label: str,
        needed: list[str],
        report: Report,
        naming: Naming = UNNAMED,
    ) -> None:
        self.sheet, self.name, self.report, self.naming = sheet, sheet.name, report, naming
        self._prefix = "--load-" if label == "bus" else "--"  # of the options about this table
        finder = HeaderFinder(sheet, columns, label, needed, naming)
        self.header_row, self.header = finder.by_place() if naming.by_place else finder.by_heading()
        self.missing = lacking(self.header, needed)
        self.places = {column.key: k for k, column in enumerate(self.header) if column.key}
        self.rows = [row for row in sheet.rows if row > self.header_row]
        self._cells: dict[str, dict[int, Cell]] = {}  # each column's filled cells, once asked for
        self._marks: set[str] = set()
        self._factors: dict[str, float] = {}

    def hint(self, heading: str, name: str) -> str:
        """The option that gives this heading our ``name``, ready to be typed."""
        return f"{self._prefix}columns {as_typed(' '.join(heading.split()) + '=' + name)}"

    def check_header(self, said: Meaning, unused: Container[str] = ()) -> None:
        """Report columns that are missing, doubled, in a strange unit, or of no use."""
        where = f"{self.name}, row {self.header_row}" if self.header_row > 0 else self.name
        for fault in self._header_faults():
            self.report.problem(f"{where}: {fault}")
        if self.missing:
            return
        dropped, ignored = [], []
        for k, column in enumerate(self.header):
            key, text = column.key, quoted(column.text)
            if key in REACTIVE:
                dropped.append(f"{key} {text}")
            elif key == "?":
                self.report.problem(f"{where}: the name given to {text} is the other table's")
            elif key is None and self._might_matter(k):
                self.report.problem(
                    f"{where}: the column {text} may change the answer; say what it is, or leave "
                    f"it out with {self.hint(column.text, LEFT_OUT)}"
                )
            elif key is None or key in unused:
                ignored += [text] if column.text else []
            elif key != LEFT_OUT and self.places[key] != k:
                other = quoted(self.heading(key))
                self.report.problem(f"{where}: {text} and {other} both give {key}")
            elif key in UNITS:
                self._check_unit(key, said.base_mva)
        if self.naming.by_place:
            ignored += map(str, range(len(self.naming.by_place) + 1, len(self.header) + 1))
            above = [k for k in self.sheet.rows if k <= self.header_row]
            self.report.notice(f"{self.name}: taken as headings, rows", above)
        self.report.notice_reactance(self.name, dropped)
        self.report.notice(f"{self.name}: ignored columns", ignored)
        self.places = {key: k for key, k in self.places.items() if key not in unused}

    def _header_faults(self) -> list[str]:
        faults = [f"no column is headed {quoted(h)}" for h in self.sheet.lacks(self.naming)]
        headings = [column.text for column in self.header if column.text]
        if self.sheet.width < len(self.naming.by_place):
            faults.append(f"{len(self.naming.by_place)} columns are named, of {self.sheet.width}")
        if self.missing:
            among = f"among {', '.join(map(quoted, headings[:20]))}" if headings else "near the top"
            faults.append(f"found no column {', '.join(self.missing)} {among}")
        elif not self.naming.by_place and self._may_be_shifted():
            faults.append("the header has more words than any row has cells, so they may not line "
                          f"up; name columns by position, with {self._prefix}columns")  # fmt: skip
        return faults

    def _may_be_shifted(self) -> bool:
        """A space parts the words of a heading too, and a tab may follow a comment's mark."""
        first = self.header[0]
        after_mark = self.sheet.separator == "\t" and (first.key is None or first.text == "#")
        if not (self.rows and (after_mark or self.sheet.separator == " ")):
            return False
        beyond = self.header[self.sheet.most_cells_below(self.header_row) :]
        return any(column.text for column in beyond)

    def _check_unit(self, key: str, base_mva: float | None) -> None:
        column = self.header[self.places[key]]
        said = f"{self.name}: {quoted(column.text)} is taken to be in"
        if key in PER_UNIT and base_mva and column.unit in ("", "pu"):
            self.header[self.places[key]] = replace(column, unit="pu")
            self.report.doubts["base"] = "Is --base-mva the base that the table's author used?"
            if not column.unit:
                self.report.notice(f"{said} per unit, on {base_mva:g} MVA")
        elif key in PER_UNIT and column.unit == "pu":
            self.problem(self.header_row, key, "per unit needs --base-mva")
        elif key in _USUAL and not column.unit:
            self.report.notice(f"{said} {_USUAL[key]}")
            self.report.doubts[key] = _IF_PER_UNIT if key in PER_UNIT else ""
            if key == "load_kw":
                in_mw = self.hint(column.text, "load_mw")
                self.report.doubts["MW"] = f"If its author says ohms and MW, write {in_mw}"
        elif not column.unit:
            self.problem(self.header_row, key, f"if in km, write {self.hint(column.text, key)}")
        elif column.unit not in UNITS[key]:
            self.problem(self.header_row, key, f"give this in {_USUAL.get(key, 'km')}")

    def _might_matter(self, k: int) -> bool:
        name = split_header(self.header[k].text)[0]
        if not LIKE_A_CHANGE.match(name):
            return False
        neutral = "1" if re.search("parallel|circuits|scal|multipl", name) else "0"
        values = {str(cell) for row in self.rows for cell in self.sheet.rows[row][k : k + 1]}
        return has_figures(v for v in values if not re.fullmatch(rf"{neutral}([.,]0*)?", v))

    def check_switches(self, used_rows: Collection[int]) -> None:
        """A column of yes and no, by whatever name, may take some of these rows out of use."""
        for k, column in enumerate(self.header):
            if column.key is None and re.match(r"(?i)(?!unnamed|index$|id$).", column.text):
                rows = (self.sheet.rows[row] for row in used_rows)
                if cells.may_switch_off({row[k] if k < len(row) else "" for row in rows}):
                    self.report.problem(
                        f"{self.name}: the column {quoted(column.text)} may take rows out of use. "
                        f"If its no does, write {self.hint(column.text, 'status')}; if its yes "
                        f"does, {self.hint(column.text, 'normally_open')}; if neither, "
                        f"{self.hint(column.text, LEFT_OUT)}"
                    )

    def set_bases(self, base_kv: float, base_mva: float | None) -> None:
        base_kw = 1e3 * (base_mva or 1)
        for key in UNITS.keys() & self.places:
            per_unit = 1e3 * base_kv * base_kv / base_kw if key == "r_ohm" else base_kw
            self._factors[key] = (UNITS[key] | {"pu": per_unit}).get(self.unit(key), 1.0)

    def part(self, keys: Container[str], vital: Collection[str]) -> "Table":
        """One of two tables side by side: these columns, in the rows that fill a vital one."""
        part = copy.copy(self)
        part.places, part._cells = {key: k for key, k in self.places.items() if key in keys}, {}
        part.rows = [row for row in self.rows if any(self.filled(row, key) for key in vital)]
        return part

    def keep_data(self, buses: Collection[Cell], vouching: list[str]) -> None:
        """Pass over padding, totals, subheadings and footnotes, unless the row names its buses."""
        kept, skipped, marked, padding = [], [], [], self._padding(vouching[0], buses)
        for row in self.rows:
            whole = self.sheet.rows[row]
            filled = [cell for cell in whole if not cells.is_blank(cell)]
            if not filled or row in padding:
                continue
            first = str(filled[0])
            comment = is_comment(whole) and first not in buses
            is_total = bool(cells.TOTAL.fullmatch(first))
            aside = is_total or (len(filled) == 1 and cells.is_remark(first))
            if aside and self.cell(row, vouching[-1]) in buses and self.filled(row, vouching[0]):
                aside = False
            if aside or (comment and self.naming.by_place):
                skipped.append((row, first))
                continue
            kept.append(row)
            if comment:
                marked.append(row)
            if self.sheet.separator and any(whole[len(self.header) :]):
                hint = "a number or name that holds the separator needs double quotes"
                self.problem(row, None, f"more cells than the header has; {hint}")
        self.rows, leave_out = kept, f"say which rows to read, with {self._prefix}rows"
        if 2 * len(marked) <= len(kept):  # otherwise that is how the rows are named
            for row in marked:
                self.problem(row, None, f"a comment? If so, {leave_out}; if not, write '#label'")
        for row, text in skipped:
            if kept and kept[0] < row < kept[-1] and LIKE_GENERATION.match(text.lower()):
                self.problem(row, None, f"{quoted(text)} may begin another table; {leave_out}")
        self.report.notice(f"{self.name}: skipped rows", [f"{k} ({quoted(t)})" for k, t in skipped])
        self.report.notice(f"{self.name}: skipped rows of zeros", sorted(padding))
        if not kept:
            self.report.problem(f"{self.name}: no rows of data below the header")
        numeric = [self.column(key) for key in (*UNITS, "priority", "x", "y") if self.knows(key)]
        numbers = {column[row] for column in numeric for row in kept if row in column}
        self._marks = cells.decimal_marks(numbers, self.sheet.separator)

    def _padding(self, key: str, buses: Collection[Cell]) -> set[int]:
        """Rows of nothing but zeros. The first may be bus 0, if no other row is."""
        at_zero = [row for row in self.rows if cells.is_zero(self.cell(row, key))]
        columns = [self.column(name) for name in self.places if name != LEFT_OUT]
        zeros = [row for row in at_zero if all(cells.is_zero(c.get(row, "0")) for c in columns)]
        if key == "bus" and zeros and zeros == at_zero and any(map(cells.is_zero, buses)):
            return set(zeros[1:])
        return set(zeros)

    def knows(self, key: str) -> bool:
        """Whether the header has this column."""
        return key in self.places

    def has(self, key: str) -> bool:
        """Whether the column is there, with something in it."""
        return not self.column(key).keys().isdisjoint(self.rows)

    def heading(self, key: str) -> str:
        return self.header[self.places[key]].text

    def unit(self, key: str) -> str:
        return self.header[self.places[key]].unit

    def column(self, key: str) -> dict[int, Cell]:
        """The cells that are filled, by row."""
        if key not in self._cells:
            k, whole = self.places.get(key), self.sheet.rows
            found = [(n, whole[n][k]) for n in self.rows if k is not None and k < len(whole[n])]
            self._cells[key] = {row: cell for row, cell in found if not cells.is_blank(cell)}
        return self._cells[key]

    def cell(self, row: int, key: str) -> Cell:
        return self.column(key).get(row, "")

    def filled(self, row: int, key: str) -> bool:
        return row in self.column(key)

    def problem(self, row: int, key: str | None, message: str) -> None:
        column = f", column {quoted(self.heading(key))}" if key else ""
        self.report.problem(f"{self.name}, row {row}{column}: {message}", (self.name, row))

    def _read(self, row: int, key: str, default: Any, read: Callable[..., Any], *how: Any) -> Any:
        try:
            if key in self.places and (cell := self.column(key).get(row)) is not None:
                return read(cell, *how)
            if default is not REQUIRED:
                return default
            self.problem(row, key, "the cell is empty")
        except ValueError as error:
            self.problem(row, key, str(error))
        return None

    def label(self, row: int, key: str) -> Any:
        return self._read(row, key, REQUIRED, cells.read_label)

    def flag(self, row: int, key: str, default: bool, words: dict[str, bool] = cells.YES_NO) -> Any:
        return self._read(row, key, default, cells.read_flag, words)

    def is_off(self, row: int) -> bool:
        """Whether the row's branch is open, or its load out of service."""
        is_open = self.flag(row, "normally_open", False, cells.IS_OPEN)
        return is_open or self.flag(row, "status", False, cells.STATUS_IS_OPEN)

    def number(self, row: int, key: str, default: Any = REQUIRED, must_be: str = "") -> Any:
        """In the unit that ends ``key``. ``must_be`` is "positive" or "zero or more"."""
        return self._read(row, key, default, self._number, key, must_be)

    def _number(self, cell: Cell, key: str, must_be: str) -> float:
        value = cells.read_number(cell, self._marks, thousands=key == "load_kw")
        if must_be and (value < 0 or (value == 0 and must_be == "positive")):
            raise ValueError(f"must be {must_be}, not {value:g}")
        factor = self._factors.get(key, 1.0)
        return value if factor == 1 else tidy(value * factor)


def tidy(value: float) -> float:
    """Without the rounding error of a change of unit, so that 0.07 MW is exactly 70 kW."""
    return float(f"{value:.13g}")
