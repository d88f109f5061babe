"""Bytes and text from a file, within limits far above what a 100,000-bus feeder needs."""

import codecs
import re
from pathlib import Path

from dcrecon.errors import InputError
from dcrecon.io.report import Report, quoted

MOST_BYTES = 64_000_000
MOST_UNPACKED_BYTES = 200_000_000  # a workbook is a zip archive
MOST_ROWS = 500_000
MOST_CELLS = 8_000_000

_FIX = "save the file as UTF-8 or give its encoding, as in --encoding cp1251"
# The marks of UTF-32 begin with those of UTF-16, so they come first.
_MARKS = {
    "utf-8-sig": (codecs.BOM_UTF8,),
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}


def check_limit(where: str, count: int, most: int, things: str) -> None:
    if count > most:
        raise InputError(f"{where}: more than the limit of {most:,} {things}")


def read_bytes(path: Path) -> bytes:
    check_limit(path.name, path.stat().st_size, MOST_BYTES, "bytes")
    with path.open("rb") as file:
        data = file.read(MOST_BYTES + 1)  # a pipe does not know its size
    check_limit(path.name, len(data), MOST_BYTES, "bytes")
    if not data:
        raise InputError(f"{path.name}: the file is empty")
    return data


def decode(data: bytes, name: str, encoding: str | None, report: Report) -> str:
    """Text with every line ending in a line feed. A byte-order mark overrules ``encoding``."""
    if marked := [k for k, marks in _MARKS.items() if data.startswith(marks)]:
        encoding = marked[0]
    else:
        report.unused.discard("--encoding")
    if encoding is None and data[:4].count(0) == 2:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; try utf-8 or cp1252") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(f"{name}: the file is not {encoding} text") from None
        if re.search(rb"\xc3[\x80-\xbf]|\xce\xa9", data):  # accents or an omega, in UTF-8
            row = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(f"{name}, row {row}: not UTF-8, unlike other rows; {_FIX}") from None
        text = data.decode("cp1252", errors="backslashreplace")
        odd = re.search(r"[^\x00-\x7f][^,;\t\r\n]{0,20}", text)
        report.notice(
            f"{name} is not UTF-8 and was read as Windows-1252. If {quoted(odd[0] if odd else '')} "
            f"looks wrong, {_FIX}"
        )
    if "\0" in text:
        row = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{name}, row {row}: a NUL byte, so not a CSV, workbook or MATPOWER file")
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    check_limit(name, text.count("\n"), MOST_ROWS, "rows")
    return text
