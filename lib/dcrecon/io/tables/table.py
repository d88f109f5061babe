"""A sheet with its header found, whose cells are read by column name."""

import copy
import re
from collections import Counter
from collections.abc import Callable, Collection, Container, Mapping
from dataclasses import replace
from typing import Any

from dcrecon.grid.network import Label
from dcrecon.io.meaning import UNNAMED, Meaning, Naming
from dcrecon.io.powers import tidy
from dcrecon.io.report import Report, as_typed, quoted
from dcrecon.io.tables import cells
from dcrecon.io.tables.columns import LIKE_GENERATION, PER_UNIT, REACTIVE, UNITS
from dcrecon.io.tables.header import LEFT_OUT, HeaderFinder, lacking
from dcrecon.io.tables.sheets import Cell, Sheet, is_comment

_USUAL = {"load_kw": "kW", "r_ohm": "ohms", "base_kv": "kV", "max_current_a": "A"}
_USUAL |= {"max_kw": "kW", "droop_ohm": "ohms", "generation_kw": "kW", "source_generation_kw": "kW"}
_IF_PER_UNIT = "If it is in per unit, find out on what base, and give that with --base-mva."
REQUIRED: Any = object()


class Table:
    """Each wrong cell goes into the report, with its place, and reads as None.

    ``columns`` maps our name for a column to its spellings. ``label`` is the column that names the
    rows. ``missing`` lists those of the ``needed`` columns that the header lacks. Reading a cell
    as a label, a flag or a number marks it as used.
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
        self.prefix = "--load-" if label == "bus" else "--"  # of the options about this table
        finder = HeaderFinder(sheet, columns, label, needed, naming)
        self.headings, self.header = finder.by_place() if naming.by_place else finder.by_heading()
        self.header_row = self.headings.stop - 1
        self.missing = lacking(self.header, needed)
        if "load_kw" in self.missing and naming.gives("generation_kw"):
            self.missing.remove("load_kw")
        self.places = {column.key: k for k, column in enumerate(self.header) if column.key}
        self.rows = [row for row in sheet.rows if row > self.header_row]
        self.in_use: list[int] = []  # rows with a closed branch, or a power that is counted
        self.rows_at: dict[Label, list[int]] = {}  # in a table of buses, those rows by their bus
        self._cells: dict[str, dict[int, Cell]] = {}  # each column's filled cells, once asked for
        self._marks: set[str] = set()
        self._factors: dict[str, float] = {}

    def hint(self, heading: str, name: str, more: Mapping[str, str] | None = None) -> str:
        """The option that gives this heading our ``name``, ready to be typed."""
        names = {heading: name, **(more or {})}
        if self.naming.by_place:
            given = self.naming.by_place + (LEFT_OUT,) * len(self.header)
            parts = [names.get(column.text, given[k]) for k, column in enumerate(self.header)]
        else:
            parts = [f"{' '.join(text.split())}={new}" for text, new in names.items()]
        return f"{self.prefix}columns {as_typed(','.join(parts))}"

    def check_header(self, said: Meaning, unused: Container[str] = ()) -> None:
        """Report columns that are missing, doubled or in a strange unit."""
        where = f"{self.name}, row {self.header_row}" if self.header_row > 0 else self.name
        for fault in self._header_faults():
            self.report.problem(f"{where}: {fault}")
        if self.missing:
            return
        for k, column in enumerate(self.header):
            key, text = column.key, quoted(column.text)
            if key is None or key in unused or key in (*REACTIVE, LEFT_OUT):
                continue
            if key == "?":
                self.report.problem(f"{where}: the name given to {text} is the other table's")
            elif self.places[key] != k:
                other = quoted(self.heading(key))
                self.report.problem(f"{where}: {text} and {other} both give {key}")
            elif key in ("status", "normally_open") and re.search("[=:]", column.unit):
                status, tie = (self.hint(column.text, to) for to in ("status", "normally_open"))
                self.report.problem(
                    f"{where}: the note in {text} is not read. If 1 is closed or in service, "
                    f"write {status}; if 1 is open or out of service, {tie}"
                )
            elif key in UNITS and key != "length_km":  # a length is checked if it is needed
                self._check_unit(key, said.base_mva)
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
                          f"up; name columns by position, with {self.prefix}columns")  # fmt: skip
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
            self.report.unused.discard("--base-mva")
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
        elif column.unit not in UNITS[key]:
            self.problem(self.header_row, key, f"give this in {_USUAL[key]}")

    def set_bases(self, base_kv: float, base_mva: float | None) -> None:
        base_kw = 1e3 * (base_mva or 1)
        for key in UNITS.keys() & self.places:
            per_unit = 1e3 * base_kv * base_kv / base_kw if key == "r_ohm" else base_kw
            self._factors[key] = (UNITS[key] | {"pu": per_unit}).get(self.unit(key), 1.0)

    def part(self, keys: Container[str], vital: Collection[str]) -> "Table":
        """One of two tables side by side: these columns, in the rows that fill a vital one."""
        part = copy.copy(self)
        part.places, part._cells = {key: k for key, k in self.places.items() if key in keys}, {}
        part.in_use, part.rows_at = [], {}
        part.rows = [row for row in self.rows if any(self.filled(row, key) for key in vital)]
        return part

    def keep_data(self, buses: Collection[Cell], vouching: list[str]) -> None:
        """Leave padding, totals, subheadings and footnotes, unless the row names its buses."""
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
        self.rows, leave_out = kept, f"say which rows to read, with {self.prefix}rows"
        if 2 * len(marked) <= len(kept):  # otherwise that is how the rows are named
            for row in marked:
                self.problem(row, None, f"a comment? If so, {leave_out}; if not, write '#label'")
        for row, text in skipped:
            if kept and kept[0] < row < kept[-1] and LIKE_GENERATION.match(text.lower()):
                self.problem(row, None, f"{quoted(text)} may begin another table; {leave_out}")
        if self.sheet.separator == " ":
            self._check_short_rows()
        if not kept:
            self.report.problem(f"{self.name}: no rows of data below the header")
        numeric = [self.column(key) for key in (*UNITS, "priority", "x", "y") if self.knows(key)]
        numbers = {column[row] for column in numeric for row in kept if row in column}
        self._marks = cells.decimal_marks(numbers, self.sheet.separator)

    def _check_short_rows(self) -> None:
        """Spaces do not show which cell is empty. Only a tie may end before the loads begin."""
        lengths = {row: len(self.sheet.rows[row]) for row in self.rows}
        most = min(max(lengths.values(), default=0), len(self.header))
        powers = ("load_kw", "reactive load", "generation_kw")
        loads = [k for k, column in enumerate(self.header[:most]) if column.key in powers]
        arriving = Counter(
            self.cell(row, "to_bus") for row in self.rows if self.filled(row, "to_bus")
        )
        for row, length in lengths.items():
            is_tie = arriving[self.cell(row, "to_bus")] > 1 and [*range(length, most)] == loads
            if length < most and not is_tie:
                self.problem(row, None, f"{length} cells where other rows have {most}, and spaces "
                             "do not show which is empty; write - in each empty cell")  # fmt: skip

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
                self.sheet.used[self.places[key]].add(row)
                return read(cell, *how)
            if default is not REQUIRED:
                return default
            self.problem(row, key, "the cell is empty")
        except ValueError as error:
            self.problem(row, key, str(error))
        return None

    def says(self, row: int, key: str, words: Container[str]) -> bool:
        """Whether the cell holds one of these words in place of a number."""
        return self._read(row, key, False, lambda cell: str(cell).lower() in words)

    def leave(self, row: int, key: str) -> None:
        """This cell was read, but its value does not go into the network."""
        if key in self.places:
            self.sheet.used[self.places[key]].discard(row)

    def label(self, row: int, key: str) -> Any:
        return self._read(row, key, REQUIRED, cells.read_label)

    def flag(self, row: int, key: str, default: bool, words: dict[str, bool] = cells.YES_NO) -> Any:
        return self._read(row, key, default, cells.read_flag, words)

    def is_off(self, row: int) -> bool:
        """Whether the row's branch is open, or its load out of service."""
        is_open = self.flag(row, "normally_open", False, cells.IS_OPEN)
        return self.flag(row, "status", False, cells.STATUS_IS_OPEN) or is_open

    def number(self, row: int, key: str, default: Any = REQUIRED, must_be: str = "") -> Any:
        """In the unit that ends ``key``. ``must_be`` is "positive" or "zero or more"."""
        return self._read(row, key, default, self._number, key, must_be)

    def _number(self, cell: Cell, key: str, must_be: str) -> float:
        value = cells.read_number(cell, self._marks, thousands=key == "load_kw")
        if must_be and (value < 0 or (value == 0 and must_be == "positive")):
            raise ValueError(f"must be {must_be}, not {value:g}")
        factor = self._factors.get(key, 1.0)
        return value if factor == 1 else tidy(value * factor)
