"""The folder that PyPSA exports, by its own schema. It leaves out whatever has its default."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from dcrecon.errors import InputError, abridge
from dcrecon.grid.network import Branch, Label, Network
from dcrecon.io.files import decode, read_bytes
from dcrecon.io.meaning import Meaning
from dcrecon.io.pandapower import joined, neighbours
from dcrecon.io.powers import Powers, tidy
from dcrecon.io.report import CONVERT, Report
from dcrecon.io.tables.cells import YES_NO, read_flag, read_number
from dcrecon.io.tables.sheets import text_sheet

#: The attributes that bear on a power flow, with their defaults.
DEFAULTS: dict[str, dict[str, Any]] = {
    "buses": {"v_nom": 1.0, "v_mag_pu_set": 1.0},
    "lines": {"bus0": "", "bus1": "", "r": 0.0, "g": 0.0, "type": ""},
    "loads": {"bus": "", "p_set": 0.0, "sign": -1.0},
    "generators": {"bus": "", "p_set": 0.0, "sign": 1.0, "control": "PQ"},
    "shunt_impedances": {"g": 0.0},
}
NOT_READ = ("transformers", "links", "processes", "storage_units", "stores", "investment_periods")
TIME_SERIES = ("loads-p_set", "generators-p_set")
#: Attributes that have a notice of their own, or no effect on active power.
_NO_BEARING = re.compile(
    r"[xyb]|[rxgb]_pu(_eff)?|q_set|[sp]_nom|v_nom|carrier|control|generator|sub_network"
)
Row = dict[str, Any]


def is_export(folder: Path) -> bool:
    def has_heading(name: str, word: bytes) -> bool:
        path = folder / f"{name}.csv"
        first_row = b""
        if path.is_file():
            with path.open("rb") as file:
                first_row = file.readline(9999)
        return word in first_row.replace(b"\0", b"")  # UTF-16 has a NUL beside each letter

    return has_heading("lines", b"bus0") and (
        has_heading("network", b"pypsa_version") or has_heading("buses", b"v_nom")
    )


def read_export(folder: Path, encoding: str | None, said: Meaning, report: Report) -> Network:
    """A line that is not active is a tie. The sources are where PyPSA puts its slack buses."""
    kinds = (*DEFAULTS, *NOT_READ, *TIME_SERIES)
    rows = {kind: list(_rows(folder / f"{kind}.csv", encoding, report)) for kind in kinds}
    report.unused -= {f"{kind}.csv" for kind in (*kinds, "network", "snapshots")}
    report.unused -= {"crs.json", "meta.json"}  # every export has these, and they hold no data
    labels = {bus["name"] for bus in rows["buses"]}
    for kind in ("loads", "generators"):
        for row in rows[kind]:
            if row["bus"] not in labels:
                report.problem(f"{kind}.csv, {row['name']!r}: unknown bus {row['bus']!r}")
    unread = {kind: rows[kind] for kind in (*NOT_READ, *TIME_SERIES)}
    unread["shunt_impedances"] = [shunt for shunt in rows["shunt_impedances"] if shunt["g"]]
    for kind, found in unread.items():
        if names := [row["name"] for row in found if row["active"]]:
            report.problem(f"{kind}.csv ({abridge(names)}): only buses, lines, and steady loads "
                           f"and generators are read; remove this, or {CONVERT}")  # fmt: skip
    if typed := [line["name"] for line in rows["lines"] if line["type"]]:
        report.problem(f"lines.csv ({abridge(typed)}): line codes are not read; before the export, "
                       "run n.calculate_dependent_values(); n.lines['type'] = ''")  # fmt: skip
    if len(levels := sorted({bus["v_nom"] for bus in rows["buses"]})) != 1:
        report.problem(f"buses.csv: a DC network has one voltage, but v_nom is {abridge(levels)}")
    report.raise_problems()

    sources = said.sources_among(labels) or _slack_buses(rows, report)
    running = [row for row in rows["generators"] if row["active"]]
    making, powers = [row for row in running if row["bus"] not in sources], Powers()
    for row in making:
        powers.generators[row["bus"]].append(tidy(1e3 * row["sign"] * row["p_set"]))
    for row in rows["loads"]:
        if row["active"]:
            powers.loads[row["bus"]].append(tidy(-1e3 * row["sign"] * row["p_set"]))
    report.notice("read as a PyPSA export, in MW and ohms, without its ratings")
    report.notice_reactance(folder.name, ["reactance", "susceptance", "reactive power"])
    notices = {
        "taken as generation, holding no voltage: generators": making,
        "dropped the p_set of generators at a source": [
            row for row in running if row["bus"] in sources and row["p_set"]
        ],
        "dropped the leakage of lines": [line for line in rows["lines"] if line["g"]],
        "held at 1.0 pu, not at v_mag_pu_set: buses": [
            bus for bus in rows["buses"] if bus["name"] in sources and bus["v_mag_pu_set"] != 1
        ],
    }
    for message, found in notices.items():
        report.notice(message, [row["name"] for row in found])
    return Network(
        [powers.bus(bus["name"], is_source=bus["name"] in sources) for bus in rows["buses"]],
        [Branch(r["name"], r["bus0"], r["bus1"], r["r"], not r["active"]) for r in rows["lines"]],
        said.voltage_kv(levels[0], folder.name, report),
        said.name,
    )


def _slack_buses(rows: dict[str, list[Row]], report: Report) -> set[Label]:
    """In each part that active lines join: the first Slack generator, or else the first of any."""
    beside = neighbours((line["bus0"], line["bus1"]) for line in rows["lines"] if line["active"])
    sources, settled = set(), set[Label]()
    for row in sorted(rows["generators"], key=lambda g: (g["control"] != "Slack", not g["active"])):
        if row["bus"] not in settled:
            settled |= joined({row["bus"]}, beside)
            if row["active"]:
                sources.add(row["bus"])
    if not rows["generators"]:
        sources.add(rows["buses"][0]["name"])
    if not sources:
        raise InputError("generators.csv: the slack is not active; name a source with --source BUS")
    report.notice("taken as sources, since PyPSA puts its slack there", sorted(sources, key=str))
    return sources


def _rows(path: Path, encoding: str | None, report: Report) -> Iterator[Row]:
    """The first row is the header, and the first column holds the names."""
    if not path.is_file():
        return
    text = decode(read_bytes(path), path.name, encoding, report)
    separator = re.match(r"[^,;\t\n]*([;\t]?)", text)[1] or ","  # type: ignore[index]
    lines = iter(text_sheet(text, path.name, separator).rows.items())
    header = ["name", *next(lines, (0, []))[1][1:]]
    for number, cells in lines:
        row = {"name": "", "active": True} | DEFAULTS.get(path.stem, {})
        if any(cells[len(header) :]):
            report.problem(f"{path.name}, row {number}: more cells than the header has")
        for key, cell in zip(header, cells, strict=False):
            if key not in row and path.stem in DEFAULTS and not _NO_BEARING.fullmatch(str(key)):
                report.unused.add(f"{path.stem}.{key}")
            try:
                if key in row and cell != "":
                    row[key] = _value(str(cell), row[key])
            except ValueError as error:
                report.problem(f"{path.name}, row {number}, column {key!r}: {error}")
        yield row


def _value(text: str, default: Any) -> Any:
    if isinstance(default, bool):
        return read_flag(text, YES_NO)
    if isinstance(default, float):
        return read_number(text, {"."}, thousands=False)
    return int(text) if re.fullmatch(r"0|-?[1-9][0-9]{0,99}", text) else text
