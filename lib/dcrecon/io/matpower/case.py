"""A MATPOWER case as a DC network: its resistances and active powers, in ohms and kilowatts."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from dcrecon.errors import InputError
from dcrecon.grid.network import Branch, Bus, Network
from dcrecon.io.matpower.matlab import Script
from dcrecon.io.report import Report
from dcrecon.io.tables.forms import ASK_FOR_BASE
from dcrecon.io.tables.table import tidy


def _numbered(names: str, first: int = 1) -> dict[str, int]:
    return {name: number for number, name in enumerate(names.split(), start=first)}


#: The column numbers that MATPOWER's functions return, in the order in which they return them.
INDICES = {
    "idx_bus": _numbered("PQ PV REF NONE")
    | _numbered("BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN")
    | _numbered("LAM_P LAM_Q MU_VMAX MU_VMIN", 14),
    "idx_brch": _numbered("F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS")
    | _numbered("PF QF PT QT MU_SF MU_ST", 14)
    | _numbered("ANGMIN ANGMAX", 12)
    | _numbered("MU_ANGMIN MU_ANGMAX", 20),
    "idx_gen": _numbered("GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN"),
}
_COLUMN = INDICES["idx_bus"] | INDICES["idx_brch"] | INDICES["idx_gen"]
_USED = {
    "bus": ("BUS_I", "BUS_TYPE", "PD", "GS", "BASE_KV"),
    "gen": ("GEN_BUS", "PG", "VG", "GEN_STATUS"),
    "branch": ("F_BUS", "T_BUS", "BR_R", "RATE_A", "TAP", "SHIFT", "BR_STATUS"),
}
REFERENCE, ISOLATED = 3, 4  # bus types
Row = dict[str, float]


def read_case(text: str, name: str, base_kv: float | None, report: Report) -> Network:
    """Branches are numbered by their rows. Reference buses are sources; status 0 is a tie."""
    script = Script(text, name, INDICES)
    bus, gen, branch = (_rows(script, table) for table in _USED)
    mva = script.values.get(f"{script.output}.baseMVA")
    if mva is None or mva.size != 1 or not 0 < mva.item() < math.inf:
        report.problem(f"{name}: baseMVA must be one positive number")
    if np.size(script.values.get(f"{script.output}.dcline", [])):
        report.problem(f"{name}: dcline, a link between AC buses, has no meaning in a DC network")
    levels = Counter(row["BASE_KV"] for row in bus if 0 < row["BASE_KV"] < math.inf)
    if not (levels or base_kv):
        report.problem(f"{name}: the base voltage (BASE_KV) is missing or 0; {ASK_FOR_BASE}")
    for table, k, column, message in _problems(bus, gen, branch):
        lines = script.row_lines.get(f"{script.output}.{table}")
        where = f"{name}, line {lines[k]}" if lines else name
        report.problem(f"{where} ({table} row {k + 1}), column {column}: {message}")
    if not any(row["BUS_TYPE"] == REFERENCE for row in bus):
        report.problem(f"{name}: no bus is a source; give one the BUS_TYPE {REFERENCE}")
    report.raise_problems()

    # Per-unit values do not depend on the voltage level, so all can be referred to one.
    case_kv = max(levels, key=levels.__getitem__) if levels else base_kv or 0.0
    base_ohm = case_kv * case_kv / script.values[f"{script.output}.baseMVA"].item()
    load_mw = {row["BUS_I"]: row["PD"] for row in bus if row["BUS_TYPE"] != ISOLATED}
    sources = {row["BUS_I"] for row in bus if row["BUS_TYPE"] == REFERENCE}
    running = [row for row in gen if row["GEN_STATUS"] > 0 and row["GEN_BUS"] in load_mw]
    embedded = [row for row in running if row["GEN_BUS"] not in sources]
    for row in embedded:
        load_mw[row["GEN_BUS"]] -= row["PG"]
    branches = [
        Branch(
            k,
            int(row["F_BUS"]),
            int(row["T_BUS"]),
            tidy(row["BR_R"] * base_ohm),
            row["BR_STATUS"] == 0,
            tidy(1e3 * row["RATE_A"] / case_kv) or math.inf,
        )
        for k, row in enumerate(branch, start=1)
        if row["F_BUS"] in load_mw and row["T_BUS"] in load_mw
    ]
    buses = [Bus(int(k), tidy(1e3 * mw), k in sources) for k, mw in load_mw.items()]

    report.notice(f"{name}: dropped, since DC has none: reactance, susceptance, reactive power")
    if len(levels) > 1:
        report.notice(f"{name}: {len(levels)} voltage levels are all referred to {case_kv:g} kV")
    if round(math.sqrt(3) * case_kv, 9) == round(math.sqrt(3) * case_kv, 2):
        report.notice(
            f"{name}: {case_kv:g} kV is a phase voltage, so powers are those of one phase"
        )
    if base_kv and base_kv != case_kv:
        report.notice(f"{name}: using {base_kv:g} kV, not the file's {case_kv:g} kV")
    notices: dict[str, list[float]] = {
        "generators are taken as negative loads, at buses": [row["GEN_BUS"] for row in embedded],
        "sources are held at 1.0 pu, not at VG, at buses": [
            row["GEN_BUS"] for row in running if row["GEN_BUS"] in sources and row["VG"] != 1
        ],
        "dropped the shunt conductance at buses": [row["BUS_I"] for row in bus if row["GS"]],
        "dropped isolated buses (type 4), with their loads and branches": [
            row["BUS_I"] for row in bus if row["BUS_TYPE"] == ISOLATED
        ],
        "dropped the tap ratio and phase shift of branches": [
            k for k, row in enumerate(branch, start=1) if row["TAP"] not in (0, 1) or row["SHIFT"]
        ],
    }
    for message, labels in notices.items():
        report.notice(f"{name}: {message}", sorted({int(label) for label in labels}))
    return Network(buses, branches, base_kv or case_kv)


def _rows(script: Script, table: str) -> list[Row]:
    matrix, columns = script.values.get(f"{script.output}.{table}"), _USED[table]
    if table == "gen" and (matrix is None or not matrix.size):
        return []
    if matrix is None or matrix.shape[1] < _COLUMN[columns[-1]]:
        raise InputError(
            f"{script.name}: not a MATPOWER case, since it has no matrix {script.output}.{table} "
            f"of {_COLUMN[columns[-1]]} or more columns"
        )
    used = matrix[:, [_COLUMN[column] - 1 for column in columns]].tolist()
    return [dict(zip(columns, row, strict=True)) for row in used]


def _problems(
    bus: list[Row], gen: list[Row], branch: list[Row]
) -> Iterator[tuple[str, int, str, str]]:
    first_rows: dict[float, int] = {}
    for table, rows in zip(_USED, (bus, gen, branch), strict=True):
        for k, row in enumerate(rows):
            for column, value in row.items():
                if not math.isfinite(value) and (column, value) != ("RATE_A", math.inf):
                    yield table, k, column, f"{value} is not a number"
                elif column in ("BUS_I", "BUS_TYPE") and value % 1:
                    yield table, k, column, f"{value:g} is not a whole number"
                elif column == "BUS_I" and (first := first_rows.setdefault(value, k)) != k:
                    yield table, k, column, f"bus {value:.0f} is already in row {first + 1}"
                elif column.endswith("_BUS") and value not in first_rows:
                    yield table, k, column, f"unknown bus {value:.15g}"
                elif column == "T_BUS" and value == row["F_BUS"]:
                    yield table, k, column, f"both ends are at bus {value:.0f}"
                elif column in ("BR_R", "RATE_A", "BASE_KV") and value < 0:
                    yield table, k, column, f"must be zero or more, not {value:g}"
