"""Which row of a sheet is its header, and what each column of it means."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

from dcrecon.io.meaning import Naming, plain
from dcrecon.io.tables.cells import are_answers, is_blank
from dcrecon.io.tables.columns import (
    ANY_LABEL,
    HEADER_COLUMNS,
    HEADER_ROWS,
    REACTIVE,
    UNITS,
    column_of,
    split_header,
)
from dcrecon.io.tables.sheets import ERROR, Sheet, has_figures, is_comment

LEFT_OUT = "-"  # the key of a column that the user has told us to pass over


@dataclass(frozen=True)
class Column:
    key: str | None  #: our name for it; None if we have none
    unit: str
    text: str  #: its heading


def lacking(header: list[Column], needed: list[str]) -> list[str]:
    return [key for key in needed if all(column.key != key for column in header)]


@dataclass(frozen=True)
class HeaderFinder:
    """``spellings`` are those of our columns, and ``label`` is the one that names the rows."""

    sheet: Sheet
    spellings: dict[str, str]
    label: str
    needed: list[str]
    naming: Naming

    def by_place(self) -> tuple[range, list[Column]]:
        """No row is the header. The data begin at the first row with a quantity in it."""
        names = self.naming.by_place
        header = [self._named(name, f"{k} ({name})") for k, name in enumerate(names, start=1)]
        header += [Column(None, "", str(k + 1)) for k in range(len(names), self.sheet.width)]
        for number, row in self.sheet.rows.items():
            amounts = [str(cell) for c, cell in zip(header, row, strict=False) if c.key in UNITS]
            if not is_comment(row) and (has_figures(amounts) or any(map(ERROR.match, amounts))):
                return range(number, number), header
        return range(1, 1), header

    def by_heading(self) -> tuple[range, list[Column]]:
        """The first row, with any that continue it, to have most of the needed columns."""
        best: tuple[range, list[Column]] = range(0), []
        for number in islice(self.sheet.rows, HEADER_ROWS):
            rows = [self._headings(number)]
            header = self._header(rows, number)
            while len(rows) < 3 and self._continues(header, lower := self._headings(number + 1)):
                rows, number = [*rows, lower], number + 1
                header = self._header(rows, number)
            if len(lacking(header, self.needed)) < len(lacking(best[1], self.needed)):
                best = range(number + 1 - self._depth(rows, number), number + 1), header
            if not lacking(header, self.needed):
                break
        return best

    def _depth(self, rows: list[list[str]], number: int) -> int:
        """How many of the lowest rows give the header its meaning. Those above are titles."""

        def meaning(depth: int) -> list[tuple[str | None, str]]:
            return [(c.key, c.unit) for c in self._header(rows[-depth:], number) if c.key]

        return next(k for k in range(1, len(rows) + 1) if meaning(k) == meaning(len(rows)))

    def _headings(self, number: int) -> list[str]:
        row = [str(cell) for cell in self.sheet.rows.get(number, [])[:HEADER_COLUMNS]]
        return row[1:] if row and self._begins_with_mark(number) else row

    def _begins_with_mark(self, number: int) -> bool:
        """A comment's mark is no heading, and would shift the others. But # may mean "number"."""
        row = self.sheet.rows[number]
        if not re.fullmatch(r"[%!*/]+|#+", str(row[0])):
            return False
        if self.sheet.top_of_column(0, number) <= {""}:
            return False  # it has a column to itself
        one_too_many = len(row) > self.sheet.most_cells_below(number)
        if row[0] == "#":
            return one_too_many and self.sheet.separator == " "
        return one_too_many or bool(self.sheet.separator)

    def _continues(self, header: list[Column], row: list[str]) -> bool:
        """Buses too are called "A" or "Source", so a row that could be data is data."""
        if not row or (self.sheet.separator == " " and len(row) != len(header)):
            return False  # nothing tells under which headings its words stand
        filled = {c.key for c, cell in zip(header, row, strict=False) if not is_blank(cell)}
        names_buses = all(key in filled or key in UNITS for key in self.needed)
        if names_buses and filled.isdisjoint([*UNITS, *REACTIVE]):
            return False
        names = (split_header(cell)[0] for cell in row)
        return all(not n or ANY_LABEL.fullmatch(n) or column_of(n, self.spellings) for n in names)

    def _header(self, rows: list[list[str]], number: int) -> list[Column]:
        header = [self._column(texts) for texts in zip_longest(*rows, fillvalue="")]
        for k, column in enumerate(header):
            name = split_header(column.text)[0]
            if column.key is None and ANY_LABEL.fullmatch(name) and lacking(header, [self.label]):
                header[k] = Column(self.label, "", column.text)
            # "Active" is short for active power, but not over a column of yes and no.
            unsure = name == "active" and column.key == "load_kw" and not column.unit
            if unsure and are_answers(self.sheet.top_of_column(k, number)):
                header[k] = Column("status", "", column.text)
        return header

    def _column(self, texts: Sequence[str]) -> Column:
        """The lowest of several header rows has the last word: "P" under "Load", "kW" under "P"."""
        key, unit, heading, target = None, "", "", None
        for text in texts:
            name, its_unit = split_header(text)
            if found := column_of(name, self.spellings):
                key, heading = found, text
            unit, heading = its_unit or unit, heading or text
            target = target or self.naming.by_heading.get(plain(text))
        if target:
            return self._named(target, heading)
        taken = {self._named(target, "").key for target in self.naming.by_heading.values()}
        no_rating = key == "max_kw" and unit not in UNITS["max_kw"]  # "Max (pu)"
        return Column(None if key in taken or no_rating else key, unit, heading)

    def _named(self, target: str, text: str) -> Column:
        """A name of the other table's gives the key "?"."""
        name, unit = ("base", "kv") if target == "base_kv" else split_header(target)
        key = LEFT_OUT if target == LEFT_OUT else column_of(name, self.spellings) or "?"
        return Column(key, unit, text)
