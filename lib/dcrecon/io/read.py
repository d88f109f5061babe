"""``read_network`` and ``from_tables``: tell which form the data has, and read it."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from dcrecon.errors import InputError
from dcrecon.grid.network import Label, Network
from dcrecon.io.files import decode, read_bytes
from dcrecon.io.matpower.case import is_case, read_case
from dcrecon.io.matpower.mat import load_mat
from dcrecon.io.matpower.matrices import Workspace
from dcrecon.io.matpower.statements import run_script
from dcrecon.io.meaning import Columns, Meaning, Names, Rows, one_or_more, row_ranges, understand
from dcrecon.io.pandapower import from_json
from dcrecon.io.plausible import inspect
from dcrecon.io.pypsa import is_export, read_export
from dcrecon.io.report import CONVERT, Report
from dcrecon.io.tables.choosing import from_sheets
from dcrecon.io.tables.columns import LIKE_GENERATION
from dcrecon.io.tables.sheets import Sheet, frame_sheet, text_sheet
from dcrecon.io.tables.workbooks import is_workbook, workbook_sheets

FOLDER_FILES = ("buses.csv", "branches.csv")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".m", ".xlsx", ".xls", ".ods")
DATA_SUFFIXES = (*TABLE_SUFFIXES, ".xlsm", ".mat", ".json")
MOST_FILES = 40
_PSSE = "a PSS/E file; convert it with MATPOWER's psse2mpc, and read the .m file that this saves"
_OPENDSS = (
    "an OpenDSS script, which describes each phase of an AC network. Put each line's ends and "
    "resistance, and each bus's total kW, into two tables, or " + CONVERT
)
_OTHER_FORMS = {".dss": _OPENDSS, ".raw": _PSSE, ".rawx": _PSSE, ".sav": _PSSE}
#: Workbooks that programs write, by sheets that they always have.
_OTHER_WORKBOOKS = {
    ("bus", "dtypes"): "pandapower's; open it with its from_excel, and save it with to_json",
    ("buses", "network", "snapshots"): "PyPSA's; save it with export_to_csv_folder",
}


def read_network(
    path: str | os.PathLike[str],
    base_kv: float | None = None,
    *,
    encoding: str | None = None,
    loads: str | os.PathLike[str] | None = None,
    columns: Columns = None,
    load_columns: Columns = None,
    source: Label | Iterable[Label] | None = None,
    base_mva: float | None = None,
    sheet: Names = None,
    rows: Rows = None,
    load_sheet: Names = None,
    load_rows: Rows = None,
) -> Network:
    """Read a feeder from a file or folder, keeping its labels. Nothing in a file is ever run.

    Parameters
    ----------
    path : str or Path
        A table as text or as a MATLAB matrix; a workbook or a folder of tables; a MATPOWER case
        (``.m`` or ``.mat``); a pandapower ``.json``; or the folder that PyPSA exports.
    base_kv : float, optional
        The sources' voltage. Needed if the file has none; otherwise it replaces the file's.
    encoding : str, optional
        For text that is neither UTF-8, UTF-16 nor Windows-1252.
    loads : str or Path, optional
        A second file, with the load at each bus.
    columns, load_columns : str, dict or list, optional
        What the columns of the branches' and the loads' tables mean: by heading, as in
        ``"Src=from_bus,Res=r_pu"``, or by position, as in ``"-,from_bus,to_bus,r_ohm,-,load_kw"``.
    source : label or list of labels, optional
        The sources, whatever the file says.
    base_mva : float, optional
        The base of a table in per unit. With it, a column that names no unit is in per unit.
    sheet, load_sheet : str or list of str, optional
        The sheet, matrix or file of a folder that holds the branches, and those with the loads.
    rows, load_rows : str or range, optional
        Their rows, header included, as a spreadsheet numbers them: ``"3-40"``, ``"3,5-"``.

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
    ...     path = pathlib.Path(folder, "farm.txt")
    ...     _ = path.write_text("grid barn 0.5 0.09\\n")
    ...     read_network(path, base_kv=1.5, columns="from_bus,to_bus,r_ohm,load_mw")
    <Network farm: 2 buses, 1 branches (0 normally open), 90 kW at 1.5 kV>
    """
    said, report = understand(base_kv, base_mva, columns, load_columns, source), Report()
    place = _place(path)
    if encoding:
        report.unused.add("--encoding")
    try:
        if place.name.lower() in FOLDER_FILES and all(_folder_files(place.parent)) and not loads:
            place = place.parent
        said = replace(
            said,
            sheet=one_or_more(sheet),
            rows=row_ranges(rows),
            load_sheet=one_or_more(load_sheet),
            load_rows=row_ranges(load_rows),
            name=place.name if place.is_dir() else place.stem,
        )
        found = _open(place, encoding, said, report)
        more = _open(_place(loads), encoding, said, report) if loads else []
    except OSError as error:
        raise InputError(f"cannot read {error.filename or path}: {error.strerror}") from None
    about_tables = (loads, columns, load_columns, base_mva, sheet, rows, load_sheet, load_rows)
    if isinstance(more, Network) or (isinstance(found, Network) and any(about_tables)):
        raise InputError(
            "--loads, --base-mva and the options for columns, sheets and rows are for tables, and "
            "a MATPOWER, pandapower or PyPSA case says all that itself; leave them out"
        )
    net = found if isinstance(found, Network) else from_sheets(found, more, said, report)
    inspect(net, place.name, report)
    report.warn()
    return net


def from_tables(
    branches: Any,
    buses: Any = None,
    base_kv: float | None = None,
    *,
    loads: Any = None,
    columns: Columns = None,
    load_columns: Columns = None,
    source: Label | Iterable[Label] | None = None,
    base_mva: float | None = None,
) -> Network:
    """A feeder from DataFrames, read as files are. The keywords are those of ``read_network``.

    An index that has a name counts as the first column. In messages, rows count from 1.

    Examples
    --------
    >>> import pandas as pd
    >>> lines = pd.DataFrame({"a": ["grid"], "b": ["barn"], "ohms": [0.5]})
    >>> loads = pd.DataFrame({"bus": ["barn"], "load_kw": [90]})
    >>> from_tables(lines, loads, 1.5, columns="a=from_bus,b=to_bus,ohms=r_ohm", source="grid")
    <Network: 2 buses, 1 branches (0 normally open), 90 kW at 1.5 kV>
    """
    said, report = understand(base_kv, base_mva, columns, load_columns, source), Report()
    frames = {"buses": buses, "loads": loads}
    more = [frame_sheet(frame, name) for name, frame in frames.items() if frame is not None]
    net = from_sheets([frame_sheet(branches, "branches")], more, said, report)
    inspect(net, "this network", report)
    report.warn()
    return net


def _place(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        hint = "; for a DataFrame, use from_tables" if hasattr(path, "columns") else ""
        raise InputError(f"expected the path of a file or folder, not {path!r:.60}{hint}")
    return Path(os.path.abspath(os.path.expanduser(path)))


def _folder_files(folder: Path) -> list[Path | None]:
    present = {path.name.lower(): path for path in sorted(folder.iterdir())}
    return [present.get(name) for name in FOLDER_FILES]


def _open(path: Path, encoding: str | None, said: Meaning, report: Report) -> Network | list[Sheet]:
    """The network, if the file's form says what everything means; otherwise its tables."""
    if path.is_dir():
        visible = [p for p in sorted(path.iterdir()) if not p.name.startswith((".", "~$"))]
        files = [p for p in visible if p.is_file() and p.suffix.lower() in DATA_SUFFIXES]
        report.unused |= {file.name for file in files}
        report.unused |= {f"the folder {p.name}" for p in visible if p.is_dir()}
        if is_export(path):
            return read_export(path, encoding, said, report)
        return _open_folder(path, files, encoding, said, report)
    report.unused.discard(path.name)
    data, suffix = read_bytes(path), path.suffix.lower()
    if suffix in _OTHER_FORMS or re.search(rb"(?im)^new\s+(object=)?circuit\.", data[:5000]):
        raise InputError(f"{path.name} is {_OTHER_FORMS.get(suffix, _OPENDSS)}")
    if is_workbook(data, suffix):
        sheets = workbook_sheets(data, path.name)
        for titles, whose in _OTHER_WORKBOOKS.items():
            if {sheet.title for sheet in sheets}.issuperset(titles):
                raise InputError(f"{path.name} is a workbook of {whose}, and read that")
        return sheets
    if suffix == ".mat":
        return _from_matlab(load_mat(data, path.name), said, report)
    text = decode(data, path.name, encoding, report)
    if suffix == ".json":
        return from_json(text, path.name, said, report)
    if suffix == ".m" and re.search(
        r"(?m)^[^%#\n]*?[A-Za-z=]", re.sub(r"\d[eE]", "", text[:99_999])
    ):
        return _from_matlab(run_script(text, path.name), said, report)
    return [text_sheet(text, path.name)]


def _from_matlab(found: Workspace, said: Meaning, report: Report) -> Network | list[Sheet]:
    return read_case(found, said, report) if is_case(found) else found.sheets(report)


def _open_folder(
    folder: Path, files: list[Path], encoding: str | None, said: Meaning, report: Report
) -> list[Sheet]:
    paths = [path for path in files if path.suffix.lower() in TABLE_SUFFIXES]
    usual, named = _folder_files(folder), said.sheet + said.load_sheet
    if all(usual) and not named:  # our own form, which other files may lie beside
        powers = re.compile(rf"(load|gen|{LIKE_GENERATION.pattern}).*\.csv")
        paths = [p for p in paths if p in usual or powers.match(p.name.lower())]
    if not 0 < len(paths) <= MOST_FILES:
        raise InputError(
            f"the folder {folder.name} has no buses.csv, and {len(paths)} tables; name the file "
            "of branches, and give that of the loads with --loads"
        )
    sheets = []
    for path in paths:
        if not (path.stat().st_size or path in usual):
            continue
        if isinstance(found := _open(path, encoding, said, report), Network):
            raise InputError(f"{path.name} is a whole case; name that file, not its folder")
        sheets += found
    return sheets
