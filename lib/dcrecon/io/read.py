"""``read_network``: tell which form a path holds, and read it."""

import math
import os
from dataclasses import replace
from numbers import Real
from pathlib import Path

from dcrecon.errors import InputError
from dcrecon.grid.network import Network
from dcrecon.grid.topology import live_graph
from dcrecon.io.files import decode, read_bytes
from dcrecon.io.matpower.case import read_case
from dcrecon.io.report import Report
from dcrecon.io.tables import forms
from dcrecon.io.tables.sheets import Sheet, text_sheet, workbook_sheets
from dcrecon.io.tables.table import Table

FOLDER_FILES = ("buses.csv", "branches.csv")
_OTHER_FORMS = {
    ".xls": "save it as .xlsx",
    ".ods": "save it as .xlsx",
    ".mat": "write it as a .m file with MATPOWER's savecase",
    ".json": "load it with pandapower and pass it to from_pandapower",
}


def read_network(
    path: str | os.PathLike[str], base_kv: float | None = None, *, encoding: str | None = None
) -> Network:
    """Read a feeder from a file or folder, keeping its labels.

    Parameters
    ----------
    path : str or Path
        A folder with ``buses.csv`` and ``branches.csv``; a workbook with those two sheets; one
        table of branches and receiving-end loads (CSV, TSV or .xlsx); or a MATPOWER ``.m`` case,
        which is parsed and never run.
    base_kv : float, optional
        The sources' voltage. Needed if the file has none; otherwise it overrules the file's.
    encoding : str, optional
        For text that is neither UTF-8, UTF-16 nor Windows-1252.

    Raises
    ------
    InputError
        Listing every problem, each with its file, row and column.

    Warns
    -----
    InputWarning
        For what was dropped, such as reactance, and for what had to be assumed.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "farm.csv")
    ...     _ = path.write_text("From,To,R (ohm),P (MW)\\ngrid,barn,0.5,0.09\\n")
    ...     read_network(path, base_kv=1.5)
    <Network farm: 2 buses, 1 branches (0 normally open), 90 kW at 1.5 kV>
    """
    if base_kv is not None and not (isinstance(base_kv, Real) and 0 < base_kv < math.inf):
        raise InputError(f"the base voltage cannot be {base_kv!r}; {forms.ASK_FOR_BASE}")
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"expected the path of a file or folder, not {path!r:.60}")
    report, place = Report(), Path(os.path.abspath(os.path.expanduser(path)))
    try:
        if place.name.lower() in FOLDER_FILES and all(_folder_files(place.parent)):
            place = place.parent
        if place.is_dir():
            net = replace(_read_folder(place, base_kv, encoding, report), name=place.name)
        else:
            net = replace(_read_file(place, base_kv, encoding, report), name=place.stem)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if loops := live_graph(net, net.closed_mask(net.normally_open)).loop_count:
        report.notice(f"{place.name} is not radial: closed branches form {loops:,} loop(s). "
                      "Is every tie marked as open?")  # fmt: skip
    report.warn()
    return net


def _folder_files(folder: Path) -> list[Path | None]:
    present = {path.name.lower(): path for path in sorted(folder.iterdir())}
    return [present.get(name) for name in FOLDER_FILES]


def _read_folder(
    folder: Path, base_kv: float | None, encoding: str | None, report: Report
) -> Network:
    sheets = []
    for name, path in zip(FOLDER_FILES, _folder_files(folder), strict=True):
        if path is None:
            raise InputError(f"the folder {folder.name} has no {name}")
        sheets.append(text_sheet(decode(read_bytes(path), name, encoding, report), path.name))
    tables = forms.bus_table(sheets[0], report), forms.branch_table(sheets[1], report)
    return forms.from_two_tables(*tables, base_kv)


def _read_file(path: Path, base_kv: float | None, encoding: str | None, report: Report) -> Network:
    data, suffix = read_bytes(path), path.suffix.lower()
    if suffix in _OTHER_FORMS:
        raise InputError(f"{path.name}: cannot read {suffix} files; {_OTHER_FORMS[suffix]}")
    if suffix in (".xlsx", ".xlsm") or data.startswith(b"PK\3\4"):
        return _read_sheets(workbook_sheets(data, path.name), path.name, base_kv, report)
    text = decode(data, path.name, encoding, report)
    if suffix == ".m":
        return read_case(text, path.name, base_kv, report)
    return _read_sheets([text_sheet(text, path.name)], path.name, base_kv, report)


def _read_sheets(sheets: list[Sheet], name: str, base_kv: float | None, report: Report) -> Network:
    """Sheets are known by their columns, so their names and order do not matter."""
    if not sheets:
        raise InputError(f"{name}: the workbook has no worksheet")
    lines = _likeliest([forms.branch_table(sheet, report) for sheet in sheets], "branches")
    others = [forms.bus_table(sheet, report) for sheet in sheets if sheet is not lines.sheet]
    alone = forms.branch_table(lines.sheet, report, with_loads=True)
    if others:
        nodes = _likeliest(others, "buses")
        if not nodes.missing or (alone.missing and len(nodes.missing) < 3):
            return forms.from_two_tables(nodes, lines, base_kv)
    return forms.from_one_table(alone, base_kv)


def _likeliest(tables: list[Table], kind: str) -> Table:
    complete = [table for table in tables if not table.missing]
    named = [table for table in tables if table.name.lower().endswith(f", sheet {kind}")]
    if len(complete) > 1 and not named:
        names = " and ".join(table.name for table in complete[:2])
        raise InputError(f"{names} both list {kind}; name the right sheet '{kind}'")
    return min(named or tables, key=lambda table: len(table.missing))
