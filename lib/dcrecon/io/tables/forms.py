"""From a table of branches, and one or more of buses, to a network."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from dcrecon.errors import abridge
from dcrecon.grid.network import Branch, Bus, Label, Network, sort_labels
from dcrecon.io.meaning import ASK_FOR_BASE, Meaning
from dcrecon.io.powers import Powers, tidy
from dcrecon.io.report import quoted
from dcrecon.io.tables.accounting import SOURCE_TYPES, account, check_spellings
from dcrecon.io.tables.cells import is_zero
from dcrecon.io.tables.columns import PER_LENGTH, UNITS
from dcrecon.io.tables.sheets import Cell
from dcrecon.io.tables.table import Table

HIGHEST_LIKELY_KV = 150
OF_A_BUS = ("bus", "load_kw", "generation_kw", "is_source", "bus_type", "priority")
NO_ROW = -1  # of a bus that only the branches name


def from_tables(nodes: list[Table], lines: Table, said: Meaning) -> Network:
    """The first of ``nodes`` lists buses once each. Others may add several loads to a bus."""
    for table in nodes:
        table.check_header(said)
    lines.check_header(said, unused=("load_kw", "priority", "is_source", "bus_type"))
    if lines.has("generation_kw") and lines.sheet.used is not nodes[0].sheet.used:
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
    lines.in_use = [row for row, branch in branches.items() if not branch.normally_open]
    closed = [branch for branch in branches.values() if not branch.normally_open]
    unfed = sort_labels({b.from_bus for b in closed} - {b.to_bus for b in closed} - {None})
    labels = _labels(first, "bus")
    complete = _lists_every_bus(first, labels.values(), unfed)
    rows = _bus_rows(first, labels, lines, branches, complete)
    powers, types = _amounts(nodes, labels, rows)
    empty = [label for label in rows if not powers.loads[label]]
    loaded = {label for label in rows if sum(powers.loads[label])}
    buses = {label: _bus(first, row, label, powers) for label, row in rows.items()}
    if not complete:
        check_spellings(lines, buses, branches.values(), said)
    if not first.knows("is_source"):
        report.raise_problems()  # a source cannot be worked out from faulty rows
    sources = said.sources_among(buses) or _sources(first, buses, unfed, types, loaded)
    report.raise_problems()
    for label, bus in buses.items():
        if label in sources:
            powers.generators[label] = _generation_at_source(nodes, label, rows[label])
            buses[label] = replace(_bus(first, rows[label], label, powers), is_source=True)
        elif bus.is_source:
            buses[label] = replace(bus, is_source=False)
    net = Network(list(buses.values()), list(branches.values()), base_kv, said.name)
    account([*nodes, lines], report)
    empty = [label for label in empty if label not in sources]
    report.notice(f"{nodes[-1].name}: an empty load is taken as 0 kW, at buses", empty)
    return net


def _generation_at_source(nodes: list[Table], label: Label, row: int) -> list[float]:
    """Tables give a source's own output as its generation, so real DG there has its own column."""
    for table in nodes:
        for k in table.rows_at.get(label, ()):
            if table.number(k, "generation_kw", None):
                table.leave(k, "generation_kw")
    return [nodes[0].number(row, "source_generation_kw", 0.0, "zero or more") or 0.0]


def _lists_every_bus(table: Table, labels: Iterable[Label], unfed: Collection[Label]) -> bool:
    """A table that marks the sources must list every bus. One of loads may leave some out."""
    types = {str(cell).lower() for cell in table.column("bus_type").values()}
    typed = bool(types) and bool(types & SOURCE_TYPES or set(labels) >= set(unfed))
    return table.knows("is_source") or typed or not table.knows("load_kw")


def _bus_rows(
    table: Table,
    labels: Mapping[int, Label],
    lines: Table,
    branches: Mapping[int, Branch],
    complete: bool,
) -> dict[Label, int]:
    rows = {label: row for row, label in labels.items()}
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
) -> tuple[Powers, dict[Label, str]]:
    """Each bus's loads, generators and type, where a table gives them."""
    powers, types = Powers(), dict[Label, str]()
    for table in nodes:
        labels = first_labels
        if table is not nodes[0]:
            labels = {row: table.label(row, "bus") for row in table.rows}
        lists = {"load_kw": powers.loads, "generation_kw": powers.generators}
        lists = {key: found for key, found in lists.items() if table.knows(key)}
        off = {row for row in labels if table.is_off(row)}
        for row, label in labels.items():
            if label not in buses and label is not None:
                table.problem(row, "bus", f"unknown bus {quoted(label)}")
            if row in off and (table.knows("is_source") or not lists):
                table.problem(row, None, "a bus cannot be out of service; set its load to 0, and "
                              "open its branches if it is de-energised")  # fmt: skip
            counted = not lists
            for key, found in lists.items():
                if (kw := table.number(row, key, None)) is not None:
                    found[label].append(0.0 if row in off else kw)
                    counted |= bool(kw) and row not in off
            if counted:
                table.in_use.append(row)
                table.rows_at.setdefault(label, []).append(row)
            typed = table.filled(row, "bus_type") and row not in off
            if typed and types.get(label) not in SOURCE_TYPES:
                types[label] = str(table.label(row, "bus_type")).lower()
        table.report.notice(f"{table.name}: not counted, since out of service, rows", sorted(off))
    return powers, types


def _sources(
    table: Table,
    buses: Mapping[Label, Bus],
    unfed: Sequence[Label],
    types: Mapping[Label, str],
    loaded: set[Label],
) -> Collection[Label]:
    report = table.report
    if table.knows("is_source"):
        if buses and all(bus.is_source is False for bus in buses.values()):
            report.problem(f"{table.name}: no bus is a source; put 1 in its is_source column")
        return {label for label, bus in buses.items() if bus.is_source}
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


def _bus(table: Table, row: int, label: Label, powers: Powers) -> Bus:
    x, y = table.number(row, "x", None), table.number(row, "y", None)
    if (x is None) != (y is None) and table.filled(row, "x") != table.filled(row, "y"):
        table.problem(row, None, "give both x and y, or neither")
    return powers.bus(
        label,
        is_source=table.flag(row, "is_source", False),
        priority=table.number(row, "priority", 1.0, "positive"),
        xy=None if x is None else (x, y),
        max_kw=table.number(row, "max_kw", math.inf, "positive"),
        droop_ohm=table.number(row, "droop_ohm", 0.0, "zero or more"),
    )


def _spelled(table: Table, key: str) -> set[Cell]:
    column = table.column(key)
    return {column[row] for row in table.rows if row in column}


def keep_branches(table: Table) -> None:
    table.keep_data(_spelled(table, "to_bus"), vouching=["from_bus", "to_bus"])


def _is_per_length(table: Table) -> bool:
    """Whether each resistance is to be multiplied by its length. Both units must be known."""
    name, per_length = table.heading("r_ohm"), table.unit("r_ohm") in PER_LENGTH
    if not table.has("length_km"):
        if per_length:
            table.problem(
                table.header_row, "r_ohm", "a resistance per length needs a length column"
            )
        return False
    length, has_unit = table.heading("length_km"), table.unit("length_km") in UNITS["length_km"]
    if not table.unit("r_ohm"):
        units = {} if has_unit else {length: "length_km"}
        each_km = "for each km" if has_unit else "for each km and the lengths are in km"
        table.problem(table.header_row, "r_ohm", f"if this is {each_km}, write "
                      f"{table.hint(name, 'r_ohm_per_km', units)}; if it is for the whole branch, "
                      f"{table.hint(name, 'r_ohm')}")  # fmt: skip
    elif per_length and not has_unit:
        in_km, in_m = table.hint(length, "length_km"), table.hint(length, "length_m")
        table.problem(table.header_row, "length_km", f"if in km, write {in_km}; if in m, {in_m}")
    return per_length


def read_branches(table: Table) -> dict[int, Branch]:
    per_length = _is_per_length(table)
    limits = [table.cell(row, "max_current_a") for row in table.rows]
    all_zero = table.has("max_current_a") and all(is_zero(limit or "0") for limit in limits)
    if all_zero:
        hint = table.hint(table.heading("max_current_a"), "-")
        table.problem(table.header_row, "max_current_a", f"if 0 means no limit, write {hint}")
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
        unlimited = all_zero or table.says(row, "max_current_a", ("inf", "∞"))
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
