"""Rows of cells, from delimited text or from a workbook."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import repeat
from typing import Any

from dcrecon.errors import InputError
from dcrecon.io.files import MOST_CELLS, MOST_ROWS, MOST_UNPACKED_BYTES, check_limit
from dcrecon.io.tables.columns import HEADER_ROWS, header_score

Cell = str | float  #: a float only where a workbook stores a number
MOST_COLUMNS = 16_384  # a spreadsheet's own limits
LAST_ROW = 1_048_576
MOST_OTHER_ELEMENTS = 2_000_000  # styles, shared text and the like


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty, by the number that a spreadsheet would show beside them."""

    name: str
    rows: dict[int, list[Cell]]
    separator: str = ""  #: none in a workbook


def text_sheet(text: str, name: str) -> Sheet:
    """Split at the separator that makes the most column names recognisable."""
    separator = max(",;\t| ", key=lambda mark: _score(text[:20_000], mark))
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
    return Sheet(name, rows, separator)


def _reader(lines: Iterable[str], separator: str, strict: bool = True) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _score(start: str, separator: str) -> float:
    best = 0
    with suppress(csv.Error):
        for row in _reader(start.split("\n")[:HEADER_ROWS], separator, strict=False):
            best = max(best, header_score(row))
    return min(best, 1.5) if separator == " " else best  # spaces also part the words of a name


def workbook_sheets(data: bytes, name: str) -> list[Sheet]:
    """Every worksheet, with each formula as the value that was saved with it."""
    from openpyxl import load_workbook

    try:
        uncomputed = _survey(data, name)
        with warnings.catch_warnings(action="ignore"):  # about styles and drawings
            values = load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
            formulas = values
            if uncomputed:
                formulas = load_workbook(io.BytesIO(data), read_only=True).worksheets
            return [_sheet(name, *pair) for pair in zip(values, formulas, strict=True)]
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        raise InputError(f"{name}: not a readable .xlsx workbook ({error!s:.100})") from None


def _survey(data: bytes, name: str) -> bool:
    """Apply the limits before the slow parsing. True if a formula may have no saved value."""
    cells, elements, uncomputed = 0, 0, False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(part.file_size for part in archive.infolist())
        check_limit(name, size, MOST_UNPACKED_BYTES, "bytes when unpacked")
        for part in archive.infolist():
            with archive.open(part) as file:
                xml = file.read(part.file_size)
            cells += _cell_count(xml)
            elements += xml.count(b"<") - xml.count(b"</")
            check_limit(name, xml.count(b"</row>"), MOST_ROWS, "rows")
            check_limit(name, cells, MOST_CELLS, "cells")
            check_limit(
                name, elements - 3 * cells, MOST_OTHER_ELEMENTS, "elements beside its cells"
            )
            if b"</row>" in xml:
                widest = max(map(_cell_count, xml.split(b"</row>")))
                check_limit(name, widest, MOST_COLUMNS, "columns")
            uncomputed |= bool(re.search(rb"f>(<(\w+:)?v ?/>|<v></v>)?</(\w+:)?c>", xml))
    return uncomputed


def _cell_count(xml: bytes) -> int:
    return xml.count(b"<c ") + xml.count(b"<c>") + xml.count(b"<c/")


def _sheet(name: str, values: Any, formulas: Any) -> Sheet:
    name = f"{name}, sheet {values.title}"
    rows, count = {}, 0
    typed = repeat(()) if formulas is values else _rows(formulas)
    for number, (row, sources) in enumerate(zip(_rows(values), typed, strict=False), start=1):
        count += len(row)
        check_limit(name, count, MOST_CELLS, "cells")
        check_limit(name, number, LAST_ROW, "rows")
        cells = [_cell(cell.value) for cell in row]
        for k, source in enumerate(sources):  # an uncomputed load must not pass for an empty one
            if source.data_type == "f" and row[k].value is None and row[k].data_type != "str":
                cells[k] = source.value if isinstance(source.value, str) else "="
        if any(cell != "" for cell in cells):
            rows[number] = cells
    return Sheet(name, rows)


def _rows(worksheet: Any) -> Iterator[Any]:
    worksheet.reset_dimensions()  # some programs declare the wrong size
    return worksheet.iter_rows()


def _cell(value: object) -> Cell:
    return value if isinstance(value, float) else "" if value is None else str(value).strip()
