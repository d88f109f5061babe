"""Rows of cells, from delimited text or from a DataFrame."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

from dcrecon.errors import InputError, unknown
from dcrecon.io.files import MOST_CELLS, MOST_ROWS, check_limit
from dcrecon.io.meaning import Naming, plain
from dcrecon.io.tables.columns import HEADER_ROWS, header_score

Cell = str | float  #: a float only where the source stores a number
MOST_COLUMNS = 16_384  # a spreadsheet's own limit
#: What a spreadsheet shows for a formula that failed: #DIV/0!, #NAME?, #N/A, Err:502.
ERROR = re.compile(r"(#[^\d\s#]\S*[!?]|#[NН]/?[^\W\d]|Err:\d+)$")
_FIGURES = re.compile(r"[-+]?[\d.]+(,\d+)?([eE][-+]?\d+)?")
#: Two or more numbers, as code has them: ``data = [1 2 0.5; % note``, or ``[1, 2, 0.5],``.
_ROW_OF_CODE = re.compile(
    r"""^(?:(?:[\w. ]*=)?(?:[ \t]*[\[(])+)?
    (?P<numbers>[ \t]*+[-+.\deE]++(?:[ \t,]++[-+.\deE]++)++)
    (?:[ \t,;]*[\])])*[ \t,;]*(?:(?<=[ \t;])%.*)?$""",
    re.VERBOSE,
)


@dataclass(frozen=True, eq=False)
class Sheet:
    """The rows that are not empty, by the number that a spreadsheet would show beside them."""

    name: str
    rows: dict[int, list[Cell]]
    separator: str = ""  #: none in a workbook
    trimmed: Sequence[int] = ()  #: rows that had the brackets or the comment of a line of code
    #: For each column, the rows whose cell has been used. ``accounting.py`` names all the others.
    used: dict[int, set[int]] = field(default_factory=lambda: defaultdict(set))

    @property
    def title(self) -> str:
        """The name of the sheet or matrix, or else of the file without its suffix."""
        file, *inner = re.split(", (?:sheet|matrix) ", self.name, maxsplit=1)
        return (inner or file.rsplit(".", 1))[0].lower()

    @property
    def width(self) -> int:
        """Up to the last cell that is filled, in the widest of the first rows of numbers."""
        rows = (
            r
            for r in islice(self.rows.values(), HEADER_ROWS)
            if has_figures(r) and not is_comment(r)
        )
        return max((k + 1 for row in rows for k, cell in enumerate(row) if cell != ""), default=0)

    def top_of_column(self, k: int, below: int) -> set[Cell]:
        top = islice(self.rows.items(), 2 * HEADER_ROWS)
        return {c for n, row in top if n > below and not is_comment(row) for c in row[k : k + 1]}

    def most_cells_below(self, number: int) -> int:
        below = (row for k, row in self.rows.items() if k > number and not is_comment(row))
        return max(map(len, below), default=0)

    def lacks(self, naming: Naming) -> list[str]:
        """The headings that are named, but do not stand near the top."""
        top = {plain(cell) for row in islice(self.rows.values(), HEADER_ROWS) for cell in row}
        return [heading for heading in naming.by_heading if heading not in top]

    def glimpse(self) -> str:
        """The first rows, as they were split into cells."""
        lines = [f"{self.name} begins:"]
        for number, row in islice(self.rows.items(), 4):
            texts = (f"{c:.10g}" if isinstance(c, float) else repr(c)[1:-1] for c in row[:14])
            cells = [text if len(text) <= 24 else f"{text[:24]}..." for text in texts]
            lines.append(f"  row {number}: {' | '.join(cells)}{' | ...' if row[14:] else ''}")
        return "\n".join(lines)


def chosen_sheets(sheets: list[Sheet], names: Sequence[str], rows: Sequence[range]) -> list[Sheet]:
    """Only the sheets that the user named, if any, and only those rows of them."""
    chosen = [] if names else sheets
    for name in names:
        if not (found := [s for s in sheets if plain(name) in (plain(s.title), plain(s.name))]):
            raise unknown("sheet", name, [sheet.title for sheet in sheets])
        chosen += [sheet for sheet in found if sheet not in chosen]
    if not rows:
        return chosen
    return [
        replace(sheet, rows={k: sheet.rows[k] for k in sheet.rows if any(k in r for r in rows)})
        for sheet in chosen
    ]


def has_figures(row: Iterable[Cell]) -> bool:
    return any(_FIGURES.fullmatch(str(cell)) for cell in row)


def is_comment(row: list[Cell]) -> bool:
    for cell in row:
        if cell != "":
            return str(cell).startswith(("%", "#", "//")) and not ERROR.match(str(cell))
    return False


def text_sheet(text: str, name: str, separator: str = "") -> Sheet:
    """Split at the separator that makes the most column names, or else numbers, recognisable."""
    text, trimmed = (text, []) if separator else _without_code(text)
    separator = separator or max(",;\t| ", key=lambda mark: _score(text[:20_000], mark))
    text = _spaced(text) if separator == " " else text
    check_limit(name, text.count(separator), MOST_CELLS, "cells")
    rows: dict[int, list[Cell]] = {}
    reader, line = _reader(io.StringIO(text), separator), 1
    try:
        for row in reader:
            check_limit(f"{name}, row {line}", len(row), MOST_COLUMNS, "columns")
            if any(cells := [cell.strip() for cell in row]):
                rows[line] = cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{name}, row {line}: {error}; is a quotation mark unpaired?") from None
    return Sheet(name, rows, separator, trimmed)


def _without_code(text: str) -> tuple[str, list[int]]:
    """The text with only the numbers of each row of code, and which rows those were."""
    lines, trimmed = text.split("\n"), []
    for k, line in enumerate(lines):
        if re.search(r"[][()%]", line) and (code := _ROW_OF_CODE.match(line)):
            lines[k] = code["numbers"]
            trimmed.append(k + 1)
    return "\n".join(lines), trimmed


def _reader(lines: Iterable[str], separator: str, strict: bool = True) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _spaced(text: str) -> str:
    """Tabs as spaces, and without the semicolon that ends a row of MATLAB."""
    return "\n".join(line.strip(" ;") for line in text.replace("\t", " ").split("\n"))


def _score(start: str, separator: str) -> tuple[float, int, int, int]:
    lines, rows = (_spaced(start) if separator == " " else start).split("\n")[:HEADER_ROWS], []
    with suppress(csv.Error):
        rows += _reader(lines, separator, strict=False)
    names = max((header_score(row) for row in rows if row and row[0][:1] != "%"), default=0)
    counts = [sum(has_figures([cell.strip()]) for cell in row) for row in rows]
    most = max(counts, default=0)
    counts = [count if 2 * count >= most else 0 for count in counts]  # "Table 2" is no data
    widths = {len(row) for row, count in zip(rows, counts, strict=True) if count}
    known = min(names, 1.5) if separator == " " else names  # spaces also part the words of a name
    if sum(len(row) > 1 for row in rows) == 1 < sum(map(bool, rows)):
        known = 0  # it parts the header, and none of the data
    return known if known >= 2 else 0, sum(counts), -len(widths), -max(widths, default=0)


def frame_sheet(frame: Any, name: str) -> Sheet:
    if not hasattr(frame, "columns"):
        raise InputError(f"{name} must be a DataFrame, not {type(frame).__name__}")
    check_limit(name, len(frame), MOST_ROWS, "rows")
    frame = frame.reset_index(allow_duplicates=True) if any(frame.index.names) else frame
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    headed = any(isinstance(heading, str) for heading in frame.columns)
    rows = enumerate([list(frame.columns) if headed else [], *values])
    return filled_sheet(name, ((number, map(as_cell, row)) for number, row in rows))


def filled_sheet(name: str, rows: Iterable[tuple[int, Iterable[Cell]]]) -> Sheet:
    listed = ((number, list(row)) for number, row in rows)
    return Sheet(name, {number: row for number, row in listed if any(cell != "" for cell in row)})


def as_cell(value: object) -> Cell:
    return float(value) if isinstance(value, float) else "" if value is None else str(value).strip()
