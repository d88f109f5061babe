"""``write_network``: the two-table form, which every later release must be able to read."""

import csv
import io
import math
import os
import re
import shutil
import uuid
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from dcrecon.errors import InputError
from dcrecon.grid.network import Network
from dcrecon.io.tables.cells import spell_label

LONGEST_CELL = 32_767  # a spreadsheet would cut the rest off
#: Optional columns, each left out if every row has this value.
_DEFAULTS = {"priority": 1, "x": "", "y": "", "max_current_a": "", "switchable": 1, "manual": 0}
_DEFAULTS |= {"max_kw": "", "droop_ohm": 0, "generation_kw": 0, "source_generation_kw": 0}
#: How the names of files end. Those of folders may hold a point too: feeder.v2, case_12.66.
_FILE_SUFFIX = re.compile(r"(?i)\.(?!v\d)([a-z]{1,4}\d?|parquet|feather|pickle|sqlite)")


def write_network(network: Network, path: str | os.PathLike[str]) -> None:
    """Save a network so that ``read_network`` returns an equal one.

    A path that ends in ``.xlsx`` becomes a workbook with the sheets ``buses`` and ``branches``.
    Another file's suffix, such as ``.ods``, is refused. Any other path becomes a folder with
    ``buses.csv`` and ``branches.csv``. If writing fails, what was there before is unchanged.

    Examples
    --------
    >>> import tempfile
    >>> import dcrecon as dr
    >>> net = dr.load_case("ieee33")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     dr.write_network(net, folder)
    ...     dr.read_network(folder) == net
    True
    """
    if not isinstance(network, Network):
        raise InputError("write_network takes the network first, then the path")
    place, tables = Path(path).expanduser(), _tables(network)
    try:
        if place.suffix.lower() == ".xlsx":
            place = place.resolve()
            _replace(place.parent, {place.name: _workbook(tables)})
        elif _FILE_SUFFIX.fullmatch(place.suffix) and not place.is_dir():
            raise InputError(
                f"cannot write {place.name}: give a folder, or a name ending in .xlsx. For a "
                "folder of this name, make it first"
            )
        else:
            _replace(place, {f"{name}.csv": _csv(rows) for name, rows in tables.items()})
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _tables(net: Network) -> dict[str, list[list[Any]]]:
    buses = [
        {
            "bus": _label(bus.label),
            "load_kw": float(bus.load_kw),
            "is_source": int(bool(bus.is_source)),
            "base_kv": float(net.base_kv),
            "priority": float(bus.priority),
            "x": "" if bus.xy is None else float(bus.xy[0]),
            "y": "" if bus.xy is None else float(bus.xy[1]),
            "max_kw": "" if math.isinf(bus.max_kw) else float(bus.max_kw),
            "droop_ohm": float(bus.droop_ohm),
            # At a source, the readers take generation_kw for the source's own output.
            "generation_kw": 0.0 if bus.is_source else float(bus.generation_kw),
            "source_generation_kw": float(bus.generation_kw) if bus.is_source else 0.0,
        }
        for bus in net.buses
    ]
    branches = [
        {
            "branch": _label(branch.label),
            "from_bus": _label(branch.from_bus),
            "to_bus": _label(branch.to_bus),
            "r_ohm": float(branch.r_ohm),
            "normally_open": int(bool(branch.normally_open)),
            "max_current_a": "" if math.isinf(limit := branch.max_current_a) else float(limit),
            "switchable": int(bool(branch.switchable)),
            "manual": int(bool(branch.manual)),
        }
        for branch in net.branches
    ]
    if not branches:
        raise InputError("cannot write a network that has no branches")
    return {"buses": _rows(buses), "branches": _rows(branches)}


def _label(label: Any) -> int | str:
    """A spreadsheet keeps 15 digits of a number, so a longer one is stored as text."""
    text = spell_label(label)
    if len(text) > (LONGEST_CELL if isinstance(label, str) else 100):
        raise InputError(f"the label {text[:30]}... is too long to write")
    return text if isinstance(label, str) or len(text) > 15 else int(label)


def _rows(records: list[dict[str, Any]]) -> list[list[Any]]:
    keys = [key for key in records[0] if any(row[key] != _DEFAULTS.get(key) for row in records)]
    return [keys, *([row[key] for key in keys] for row in records)]


def _digits(value: float) -> str:
    """The fewest digits that give this very number back."""
    return repr(value).removesuffix(".0")


def _csv(rows: list[list[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [_digits(cell) if isinstance(cell, float) else cell for cell in row] for row in rows
    )
    # Without a byte-order mark, Excel takes UTF-8 for a Windows code page.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _workbook(tables: dict[str, list[list[Any]]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def exact(value: float) -> Any:  # left to itself, openpyxl drops the 17th digit
        cell = WriteOnlyCell(sheet, _digits(value))
        cell.data_type = "n"
        return cell

    book, data = Workbook(write_only=True), io.BytesIO()
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for letter in "ABCDEFGHIJK":
            sheet.column_dimensions[letter].width = 15
        for row in rows:
            sheet.append(
                [exact(v) if isinstance(v, float) else None if v == "" else v for v in row]
            )
    book.save(data)
    return data.getvalue()


def _replace(folder: Path, files: dict[str, bytes]) -> None:
    """Put all these files in place, or none: new buses beside old branches would be worse."""
    folder.mkdir(parents=True, exist_ok=True)
    # Not tempfile's folder, which is private: on Windows, files moved out of it would stay so.
    (scratch := folder / f".writing-{uuid.uuid4().hex[:8]}").mkdir()
    with ExitStack() as cleanup:
        cleanup.callback(shutil.rmtree, scratch, ignore_errors=True)
        for name, data in files.items():
            Path(scratch, name).write_bytes(data)
            if (folder / name).exists():
                shutil.copy2(folder / name, Path(scratch, f"{name}.old"))
                shutil.copymode(folder / name, Path(scratch, name))
        done = []
        try:
            for name in files:
                os.replace(Path(scratch, name), folder / name)
                done.append(name)
        except BaseException:
            for name in done:
                if (old := Path(scratch, f"{name}.old")).exists():
                    os.replace(old, folder / name)
                else:
                    (folder / name).unlink()
            raise
