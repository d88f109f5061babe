"""From a table of branches, and one or more of buses, to a network."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from dcrecon.errors import abridge
from dcrecon.grid.network import Branch, Bus, Label, Network, sort_labels
from dcrecon.io.meaning import ASK_FOR_BASE, Meaning
from dcrecon.io.report import quoted
from dcrecon.io.tables.columns import PER_LENGTH
from dcrecon.io.tables.sheets import Cell
from dcrecon.io.tables.table import Table, tidy

HIGHEST_LIKELY_KV = 150
OF_A_BUS = ("bus", "load_kw", "generation_kw", "is_source", "bus_type", "priority")
SOURCE_TYPES = {"slack", "swing", "ref", "reference", "source", "substation"}
NO_ROW = -1  # of a bus that only the branches name


def from_tables(nodes: list[Table], lines: Table, said: Meaning) -> Network:
    """The first of ``nodes`` lists buses once each. Others may add several loads to a bus."""
    for table in nodes:
        table.check_header(said)
    lines.check_header(said, unused=("load_kw", "priority", "is_source", "bus_type"))
    if lines.has("generation_kw"):
        lines.problem(lines.header_row, "generation_kw", "put generation beside the loads")
    lines.report.raise_problems()
    return assemble(nodes, lines, said)


def assemble(nodes: list[Table], lines: Table, said: Meaning) -> Network:
    first, report = nodes[0], lines.report
    keep_branches(lines)
    ends = _spelled(lines, "from_bus") | _spelled(lines, "to_bus")
    for table in nodes:
        table.keep_data(ends, vouching=["bus"])
    stating = [table for table in nodes if table.has("base_kv")]
    if lines.has("base_kv") and not said.base_kv:
        stating.append(lines)
    base_kv = read_base_kv(stating[0] if stating else first, said)
    for table in (*nodes, lines):
        table.set_bases(base_kv, said.base_mva)
    branches = read_branches(lines)
    lines.check_switches([row for row, branch in branches.items() if not branch.normally_open])
    closed = [branch for branch in branches.values() if not branch.normally_open]
    unfed = sort_labels({b.from_bus for b in closed} - {b.to_bus for b in closed} - {None})
    labels = _labels(first, "bus")
    rows = _bus_rows(first, labels, lines, branches, unfed)
    load_kw, made_kw, types = _amounts(nodes, labels, rows)
    buses = {label: _bus(first, row, label, load_kw.get(label, 0.0)) for label, row in rows.items()}
    if not first.knows("is_source"):
        report.raise_problems()  # a source cannot be worked out from faulty rows
    sources = said.sources_among(buses) or _sources(first, buses, unfed, types)
    report.raise_problems()
    empty = [label for label in buses if label not in load_kw and label not in sources]
    report.notice(f"{nodes[-1].name}: an empty load is taken as 0 kW, at buses", empty)
    made_kw = {k: kw for k, kw in made_kw.items() if kw and k not in sources}  # theirs is an output
    report.notice("generation is taken off the load, at buses", list(made_kw))
    for label, bus in buses.items():
        if label in made_kw or bus.is_source != (label in sources):
            net_kw = tidy(bus.load_kw - made_kw[label]) if label in made_kw else bus.load_kw
            buses[label] = replace(bus, load_kw=net_kw, is_source=label in sources)
    return Network(list(buses.values()), list(branches.values()), base_kv, said.name)


def _bus_rows(
    table: Table,
    labels: Mapping[int, Label],
    lines: Table,
    branches: Mapping[int, Branch],
    unfed: Collection[Label],
) -> dict[Label, int]:
    """A table that marks the sources must list every bus. One of loads may leave some out."""
    rows = {label: row for row, label in labels.items()}
    types = {str(cell).lower() for cell in table.column("bus_type").values()}
    typed = types and (types & SOURCE_TYPES or rows.keys() >= set(unfed))
    complete = table.knows("is_source") or typed or not table.knows("load_kw")
    reached = set()
    for row, branch in branches.items():
        for key, end in (("from_bus", branch.from_bus), ("to_bus", branch.to_bus)):
            reached.add(end)
            if labels and end is not None and end not in rows and complete:
                lines.problem(row, key, f"unknown bus {quoted(end)}")
            elif end is not None:
                rows.setdefault(end, NO_ROW)
    if complete:
        return rows
    for label in rows.keys() - reached - {None}:
        table.problem(rows[label], "bus", f"no branch reaches bus {quoted(label)}")
    return in_order(rows)


def _amounts(
    nodes: list[Table], first_labels: Mapping[int, Label], buses: Collection[Label]
) -> tuple[dict[Label, float], dict[Label, float], dict[Label, str]]:
    """Each bus's load, generation and type, where a table gives them."""
    load_kw: dict[Label, float] = defaultdict(float)
    made_kw: dict[Label, float] = defaultdict(float)
    types: dict[Label, str] = {}
    for table in nodes:
        labels = first_labels
        if table is not nodes[0]:
            labels = {row: table.label(row, "bus") for row in table.rows}
        totals = {"load_kw": load_kw, "generation_kw": made_kw}
        totals = {key: total for key, total in totals.items() if table.knows(key)}
        off, used = {row for row in labels if table.is_off(row)}, set()
        for row, label in labels.items():
            if label not in buses and label is not None:
                table.problem(row, "bus", f"unknown bus {quoted(label)}")
            if row in off and (table.knows("is_source") or not totals):
                table.problem(row, None, "a bus cannot be out of service; set its load to 0, and "
                              "open its branches if it is de-energised")  # fmt: skip
            for key, total in totals.items():
                if (kw := table.number(row, key, None)) is not None:
                    total[label] += 0.0 if row in off else kw
                    if kw:
                        used.add(row)
            typed = table.filled(row, "bus_type") and row not in off
            if typed and types.get(label) not in SOURCE_TYPES:
                types[label] = str(table.label(row, "bus_type")).lower()
        table.check_switches(used - off if totals else table.rows)
        table.report.notice(f"{table.name}: not counted, since out of service, rows", sorted(off))
    return dict(load_kw), dict(made_kw), types


def _sources(
    table: Table, buses: Mapping[Label, Bus], unfed: Sequence[Label], types: Mapping[Label, str]
) -> Collection[Label]:
    report = table.report
    if table.knows("is_source"):
        if buses and all(bus.is_source is False for bus in buses.values()):
            report.problem(f"{table.name}: no bus is a source; put 1 in its is_source column")
        return {label for label, bus in buses.items() if bus.is_source}
    loaded = {label for label, bus in buses.items() if bus.load_kw}
    typed, agreed = _sources_by_type(types, set(unfed), loaded)
    found = f"nothing feeds {abridge(unfed)}" if unfed else "every bus is fed"
    if agreed:
        report.notice(f"{table.name}: taken as sources, by their type", typed)
        return typed
    if typed:
        found += f", but bus {abridge(typed)} has type {types[typed[0]]}"
    elif len(unfed) == 1 and unfed[0] in loaded:
        found += ", but it has a load"
    elif len(unfed) == 1:
        report.notice(f"{table.name}: taken as the source, since nothing feeds it", unfed)
        return unfed
    report.problem(f"{table.name}: which bus is the source? ({found}); name it with --source BUS")
    return unfed


def _sources_by_type(
    types: Mapping[Label, str], unfed: set[Label], loaded: set[Label]
) -> tuple[list[Label], bool]:
    """The buses whose type suggests a source, and whether that can be trusted."""
    by_type: dict[str, list[Label]] = defaultdict(list)
    for label, kind in types.items():
        by_type[kind].append(label)
    if stations := [k for k in by_type["substation"] if k in loaded and k not in unfed]:
        return stations, False  # it may be one that the feeder supplies
    if typed := [label for label, kind in types.items() if kind in SOURCE_TYPES]:
        return typed, True
    # Programs number their types differently, so a number needs the branches to agree with it.
    for kind, same in by_type.items():
        if same and set(same) == unfed and (kind.isdigit() or loaded.isdisjoint(same)):
            return same, True
    if len(by_type["3"]) == 1 < len(by_type["1"]) and unfed <= types.keys():  # as in MATPOWER
        return by_type["3"], by_type["3"][0] in unfed
    return [], False


def in_order(buses: dict[Label, Any]) -> dict[Label, Any]:
    """Charts follow this order, and the alphabet says nothing about where a named bus lies."""
    numbered = all(isinstance(label, int) for label in buses)
    return {label: buses[label] for label in sort_labels(buses)} if numbered else buses


def _labels(table: Table, key: str) -> dict[int, Label]:
    labels, first_rows = {}, dict[Label, int]()
    for row in table.rows:
        label = labels[row] = table.label(row, key)
        if label is not None and (first := first_rows.setdefault(label, row)) != row:
            table.problem(row, key, f"{key} {quoted(label)} is already in row {first}")
    return labels


def _bus(table: Table, row: int, label: Label, load_kw: float) -> Bus:
    x, y = table.number(row, "x", None), table.number(row, "y", None)
    if (x is None) != (y is None) and table.filled(row, "x") != table.filled(row, "y"):
        table.problem(row, None, "give both x and y, or neither")
    return Bus(
        label,
        load_kw,
        table.flag(row, "is_source", False),
        table.number(row, "priority", 1.0, "positive"),
        None if x is None else (x, y),
        table.number(row, "max_kw", math.inf, "positive"),
        table.number(row, "droop_ohm", 0.0, "zero or more"),
    )


def _spelled(table: Table, key: str) -> set[Cell]:
    column = table.column(key)
    return {column[row] for row in table.rows if row in column}


def keep_branches(table: Table) -> None:
    table.keep_data(_spelled(table, "to_bus"), vouching=["from_bus", "to_bus"])


def read_branches(table: Table) -> dict[int, Branch]:
    per_length = table.unit("r_ohm") in PER_LENGTH
    if per_length and not table.has("length_km"):
        table.problem(table.header_row, "r_ohm", "a resistance per length needs a length column")
        per_length = False
    elif table.has("length_km") and not table.unit("r_ohm"):
        name = table.heading("r_ohm")
        table.report.notice(f"{table.name}: the lengths are NOT used. If {quoted(name)} is "
                            f"for each km, write {table.hint(name, 'r_ohm_per_km')}")  # fmt: skip
    numbers: dict[int, Label] = {row: k for k, row in enumerate(table.rows, start=1)}
    branches = {}
    for row, label in (_labels(table, "branch") if table.has("branch") else numbers).items():
        start, end = table.label(row, "from_bus"), table.label(row, "to_bus")
        if start == end and start is not None:
            table.problem(row, "to_bus", f"both ends are at bus {quoted(end)}")
        r_ohm = table.number(row, "r_ohm", must_be="zero or more")
        if per_length:
            length_km = table.number(row, "length_km", must_be="zero or more")
            r_ohm = tidy((r_ohm or 0) * (length_km or 0))
        unlimited = str(table.cell(row, "max_current_a")).lower() in ("inf", "∞")
        branches[row] = Branch(
            label,
            start,
            end,
            r_ohm,
            table.is_off(row),
            math.inf if unlimited else table.number(row, "max_current_a", math.inf, "positive"),
            table.flag(row, "switchable", True),
            table.flag(row, "manual", False),
        )
    return branches


def read_base_kv(table: Table, said: Meaning) -> float:
    table.set_bases(0.0, None)  # the voltage needs no base
    rows: dict[float, int] = {}  # the first row with each voltage; zero stands for "not known"
    for row in table.rows:
        if value := table.number(row, "base_kv", None, "zero or more"):
            rows.setdefault(value, row)
    found, *others = [*rows] or [0.0]
    for other in others:
        message = f"the base voltage is {other:g} kV here but {found:g} kV in row {rows[found]}"
        table.problem(rows[other], "base_kv", f"{message}; a DC network has one")
    base_kv = said.voltage_kv(found, table.name, table.report)
    if table.rows and not base_kv:
        table.report.problem(f"{table.name}: the base voltage is missing or 0; {ASK_FOR_BASE}")
    if base_kv > HIGHEST_LIKELY_KV:
        table.report.notice(f"a base voltage of {base_kv:g} kV is very high; is it in volts?")
    return base_kv
