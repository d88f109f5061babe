"""A MATPOWER case as a DC network: its resistances and active powers, in ohms and kilowatts."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from dcrecon.errors import InputError, abridge
from dcrecon.grid.network import Branch, Network
from dcrecon.io.matpower.matrices import Workspace
from dcrecon.io.meaning import ASK_FOR_BASE, Meaning
from dcrecon.io.powers import Powers, tidy
from dcrecon.io.report import Report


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
_COLUMN |= _numbered("STATE THERMAL_RATING STATUS", 5)  # of a switch, as PowerModels has it
_USED = {
    "bus": ("BUS_I", "BUS_TYPE", "PD", "GS", "BASE_KV"),
    "gen": ("GEN_BUS", "PG", "VG", "GEN_STATUS"),
    "branch": ("F_BUS", "T_BUS", "BR_R", "RATE_A", "TAP", "SHIFT", "BR_STATUS"),
    "switch": ("F_BUS", "T_BUS", "STATE", "THERMAL_RATING", "STATUS"),
}
#: Fields that other programs add, which change the network in a way that is not read.
_REFUSED = (
    *("dcline", "busdc", "branchdc", "convdc", "dcbus", "dcbranch", "dcconv"),
    *("storage", "load", "transformer"),
)
NETWORK_FIELDS = ("baseMVA", *_USED, *_REFUSED)
_NO_BEARING = ("version", "gencost", "areas", "bus_name", "gentype", "genfuel")
_CHOICES = {"BUS_TYPE": (1, 2, 3, 4), "BR_STATUS": (0, 1), "STATE": (0, 1), "STATUS": (0, 1)}
REFERENCE, ISOLATED = 3, 4  # bus types
Row = dict[str, float]


def is_case(found: Workspace) -> bool:
    """A user's own struct may have fields of the same names, but it has fewer columns."""

    def is_wide(table: str) -> bool:
        matrix = found.values.get(f"{found.output}.{table}")
        return matrix is not None and matrix.shape[1] >= _COLUMN[_USED[table][-1]]

    return is_wide("branch") or (is_wide("bus") and f"{found.output}.baseMVA" in found.values)


def read_case(script: Workspace, said: Meaning, report: Report) -> Network:
    """Branches are numbered by their rows. Reference buses are sources; status 0 is a tie."""
    name, base_kv = script.name, said.base_kv
    bus, gen, branch, switch = (_rows(script, table) for table in _USED)
    mva = script.values.get(f"{script.output}.baseMVA")
    if mva is None or mva.size != 1 or not 0 < mva.item() < math.inf:
        report.problem(f"{name}: baseMVA must be one positive number")
    _other_fields(script, report)
    levels = Counter(row["BASE_KV"] for row in bus if 0 < row["BASE_KV"] < math.inf)
    if not (levels or base_kv):
        report.problem(f"{name}: the base voltage (BASE_KV) is missing or 0; {ASK_FOR_BASE}")
    for table, k, column, message in _problems(bus, gen, branch, switch):
        lines = script.row_lines.get(f"{script.output}.{table}")
        where = f"{name}, line {lines[k]}" if lines else name
        report.problem(f"{where} ({table} row {k + 1}), column {column}: {message}")
    references = {row["BUS_I"] for row in bus if row["BUS_TYPE"] == REFERENCE}
    stopped = references & {row["GEN_BUS"] for row in gen} - {
        row["GEN_BUS"] for row in gen if row["GEN_STATUS"] > 0
    }
    if not (references - stopped or said.sources):
        how = f"give one the BUS_TYPE {REFERENCE} and a generator that is on, or use --source BUS"
        report.problem(f"{name}: no bus is a source; {how}")
    report.raise_problems()

    # Per-unit values do not depend on the voltage level, so all can be referred to one.
    case_kv = max(levels, key=levels.__getitem__) if levels else base_kv or 0.0
    base_ohm = case_kv * case_kv / script.values[f"{script.output}.baseMVA"].item()
    load_mw = {row["BUS_I"]: row["PD"] for row in bus if row["BUS_TYPE"] != ISOLATED}
    sources = said.sources_among(map(int, load_mw)) or references - stopped
    running = [row for row in gen if row["GEN_STATUS"] > 0 and row["GEN_BUS"] in load_mw]
    embedded = [row for row in running if row["GEN_BUS"] not in sources]
    powers = Powers()
    for label, mw in load_mw.items():
        powers.loads[int(label)].append(tidy(1e3 * mw))
    for row in embedded:
        powers.generators[int(row["GEN_BUS"])].append(tidy(1e3 * row["PG"]))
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
    for k, row in enumerate(switch, start=1):
        ends, is_open = (int(row["F_BUS"]), int(row["T_BUS"])), not (row["STATE"] and row["STATUS"])
        if all(end in load_mw for end in ends):
            limit_a = tidy(1e3 * row["THERMAL_RATING"] / case_kv) or math.inf
            branches.append(Branch(f"switch {k}", *ends, 0.0, is_open, limit_a))
    buses = [powers.bus(int(label), is_source=label in sources) for label in load_mw]

    report.notice_reactance(name, ["reactance", "susceptance", "reactive power"])
    if len(levels) > 1:
        report.notice(f"{name}: {len(levels)} voltage levels are all referred to {case_kv:g} kV")
    if round(math.sqrt(3) * case_kv, 9) == round(math.sqrt(3) * case_kv, 2):
        report.notice(
            f"{name}: {case_kv:g} kV is a phase voltage, so powers are those of one phase"
        )
    report.doubts["case"] = ""
    notices: dict[str, list[float]] = {
        "no source, since their generators are off: buses": [*stopped - sources],
        "generators hold no voltage, at buses": [row["GEN_BUS"] for row in embedded],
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
    return Network(buses, branches, said.voltage_kv(case_kv, name, report), said.name)


def _other_fields(script: Workspace, report: Report) -> None:
    prefix = f"{script.output}."
    for key, value in script.values.items():
        field = key.removeprefix(prefix).partition(".")[0]
        if not key.startswith(prefix) or field in ("baseMVA", *_USED, *_NO_BEARING):
            continue
        if field in _REFUSED and np.size(value):
            report.problem(f"{script.name}: {field} changes the network in a way that is not read; "
                           "remove it, or write it as branches and loads")  # fmt: skip
        elif np.size(value):
            report.unused.add(prefix + field)


def _rows(script: Workspace, table: str) -> list[Row]:
    matrix, columns = script.values.get(f"{script.output}.{table}"), _USED[table]
    if table in ("gen", "switch") and (matrix is None or not matrix.size):
        return []
    if matrix is None or matrix.shape[1] < _COLUMN[columns[-1]]:
        raise InputError(
            f"{script.name}: not a MATPOWER case, since it has no matrix {script.output}.{table} "
            f"of {_COLUMN[columns[-1]]} or more columns"
        )
    used = matrix[:, [_COLUMN[column] - 1 for column in columns]].tolist()
    return [dict(zip(columns, row, strict=True)) for row in used]


def _problems(*tables: list[Row]) -> Iterator[tuple[str, int, str, str]]:
    first_rows: dict[float, int] = {}
    for table, rows in zip(_USED, tables, strict=True):
        for k, row in enumerate(rows):
            for column, value in row.items():
                if not math.isfinite(value) and (column, value) != ("RATE_A", math.inf):
                    yield table, k, column, f"{value} is not a number"
                elif column == "BUS_I" and value % 1:
                    yield table, k, column, f"{value:g} is not a whole number"
                elif column in _CHOICES and value not in _CHOICES[column]:
                    yield table, k, column, f"{value:g} is not one of {abridge(_CHOICES[column])}"
                elif column == "BUS_I" and (first := first_rows.setdefault(value, k)) != k:
                    yield table, k, column, f"bus {value:.0f} is already in row {first + 1}"
                elif column.endswith("_BUS") and value not in first_rows:
                    yield table, k, column, f"unknown bus {value:.15g}"
                elif column == "T_BUS" and value == row["F_BUS"]:
                    yield table, k, column, f"both ends are at bus {value:.0f}"
                elif column in ("BR_R", "RATE_A", "THERMAL_RATING", "BASE_KV") and value < 0:
                    yield table, k, column, f"must be zero or more, not {value:g}"
