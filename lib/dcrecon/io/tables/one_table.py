"""The one table that papers print: a row for each branch, with the load at its far end."""

import re
from collections import defaultdict
from dataclasses import replace

from dcrecon.grid.network import Branch, Bus, Label, Network, sort_labels
from dcrecon.io.meaning import Meaning
from dcrecon.io.powers import Powers
from dcrecon.io.report import quoted
from dcrecon.io.tables.accounting import account, check_spellings
from dcrecon.io.tables.forms import (
    OF_A_BUS,
    assemble,
    in_order,
    keep_branches,
    read_base_kv,
    read_branches,
)
from dcrecon.io.tables.sheets import has_figures
from dcrecon.io.tables.table import Table

POWERS = ("load_kw", "generation_kw")
NOT_AVAILABLE = ("na", "nan")  # an empty cell, as R and MATLAB write it
Amounts = tuple[float | None, float | None]  #: a row's load and generation; None if empty


def from_one_table(table: Table, said: Meaning) -> Network:
    """Each row is a branch and the load at its far end. A bus that no row feeds is a source."""
    report = table.report
    if not (table.knows("load_kw") or table.naming.gives("generation_kw")):
        table.missing.append("load_kw")
    table.check_header(said, unused=() if table.knows("bus") else ("is_source", "bus_type"))
    report.raise_problems()
    side_by_side = _side_by_side(table)
    table.sheet.used.clear()  # its cells were only looked at
    if side_by_side:
        nodes = table.part((*OF_A_BUS, "base_kv"), vital=OF_A_BUS)
        lines = table.part(table.places.keys() - OF_A_BUS, vital=("from_bus", "to_bus", "r_ohm"))
        return assemble([nodes], lines, said)
    keep_branches(table)
    table.set_bases(base_kv := read_base_kv(table, said), said.base_mva)
    branches = read_branches(table)
    marked = table.has("normally_open") or table.has("status")
    arriving: dict[Label, list[int]] = defaultdict(list)
    for row, branch in branches.items():
        arriving[branch.to_bus].append(row)
    buses, empty, powers = {}, [], Powers()
    for label, rows in arriving.items():
        amounts = {row: _amounts(table, row) for row in rows}
        if (row_of_load := _row_of_load(table, label, amounts, branches, marked)) is None:
            continue
        load_kw, generation_kw = amounts[row_of_load]
        powers.loads[label], powers.generators[label] = [load_kw or 0.0], [generation_kw or 0.0]
        priority = table.number(row_of_load, "priority", 1.0, "positive")
        buses[label] = powers.bus(label, priority=priority)
        if load_kw is None and table.knows("load_kw"):
            empty.append(label)
    senders = {branch.from_bus for branch in branches.values()}
    for label, rows in arriving.items():
        if label is not None and label not in buses and label not in senders:
            hint = "a standby source goes in the sending column"
            table.problem(rows[0], "to_bus", f"unknown bus {quoted(label)}; {hint}")
    report.raise_problems()
    unfed = sort_labels(senders - set(buses))
    buses = {label: Bus(label) for label in unfed} | buses
    sources = sort_labels(said.sources_among(buses)) or unfed
    if not sources:
        why = "since every bus is a receiving bus; name it with --source BUS"
        report.problem(f"{table.name}: no bus is a source, {why}")
    buses |= {label: replace(buses[label], is_source=True) for label in sources}
    if not marked:
        _check_ties(table, branches, unfed, sources, told=bool(said.sources))
    table.in_use = [row for row, branch in branches.items() if not branch.normally_open]
    _check_missing_values(table)
    check_spellings(table, buses, branches.values(), said)
    report.raise_problems()
    net = Network(list(in_order(buses).values()), list(branches.values()), base_kv, said.name)
    account([table], report)
    empty += [label for label in unfed if label not in sources]
    report.notice(f"{table.name}: an empty load is taken as 0 kW, at buses", empty)
    if not marked:
        report.notice(f"{table.name}: taken as ties, since they have no load", net.normally_open)
    if len(sources) > 1 and not said.sources:
        report.notice(f"{table.name}: taken as sources, since no row feeds them (typo?)", sources)
    return net


def _row_of_load(
    table: Table,
    label: Label,
    amounts: dict[int, Amounts],
    branches: dict[int, Branch],
    marked: bool,
) -> int | None:
    """Of the rows that end at a bus, the one with its load; failing that a zero, or a closed one.

    If no column marks the ties, the other rows become ties.
    """
    rank = {
        k: (any(amounts[k]), amounts[k] != (None, None), not branches[k].normally_open)
        for k in amounts
    }
    first, *others = sorted(amounts, key=rank.__getitem__, reverse=True)
    for row in others if label is not None else ():
        if any(amounts[row]) and branches[row].normally_open and amounts[row] == amounts[first]:
            table.leave(row, "load_kw")
        elif any(amounts[row]):
            table.problem(row, None, f"row {first} already gives the load at bus "
                          f"{quoted(label)}; leave a tie's load empty, and put the bus nearer "
                          "the source first")  # fmt: skip
        elif not marked and rank[row] == rank[first]:
            table.problem(row, "to_bus", f"row {first} also feeds bus {quoted(label)}; add a "
                          "normally_open column to say which is the tie")  # fmt: skip
        elif not marked:
            branches[row] = replace(branches[row], normally_open=True)
    return first if any(rank[first]) else None


def _amounts(table: Table, row: int) -> Amounts:
    load_kw, generation_kw = (
        None if table.says(row, key, NOT_AVAILABLE) else table.number(row, key, None)
        for key in POWERS
    )
    return load_kw, generation_kw


def _check_missing_values(table: Table) -> None:
    """A tie has no load, but elsewhere NA may stand for one that is not known."""
    for row in table.in_use:
        for key in POWERS:
            if table.says(row, key, NOT_AVAILABLE):
                table.problem(row, key, f"{quoted(table.cell(row, key))} is not a number")


def _side_by_side(table: Table) -> bool:
    """Do the loads belong to a column of buses, and not to the branches in their rows?"""

    def labels(key: str) -> dict[int, Label]:
        return {k: table.label(k, key) for k in table.rows if table.filled(k, key)}

    if not table.has("bus"):
        return False
    own, starts, ends = labels("bus"), labels("from_bus"), labels("to_bus")
    described = {*own.values()}.isdisjoint(ends.values()) and not has_figures(
        map(str, own.values())
    )
    if described or all(ends.get(row) == label for row, label in own.items()):
        return False
    fed, listed = set(ends.values()), {label for label in own.values() if isinstance(label, int)}
    # A column that only counts the rows misses the last bus, runs past it, or loads the source.
    at_sources = (str(table.cell(row, "load_kw")) for row in own if own[row] not in fed)
    loads_a_source = any(re.search("[1-9]", cell) for cell in at_sources)
    complete = fed <= set(own.values()) and listed <= fed | set(starts.values())
    if not table.naming.gives("bus") and (loads_a_source or not complete):
        name = table.heading("bus")
        table.problem(table.header_row, "bus", f"if the loads are at these buses, write "
                      f"{table.hint(name, 'bus')}; if each is at its row's receiving bus, "
                      f"{table.hint(name, '-')}")  # fmt: skip
    among_buses = table.places.get("status", -1) > table.places["bus"] > table.places["to_bus"]
    if among_buses and not table.naming.gives("status") and any(map(table.is_off, table.rows)):
        hint = table.hint(table.heading("status"), "status")
        table.problem(table.header_row, "status", "if this is about the loads, give them a table "
                      f"of their own; if not, write {hint}")  # fmt: skip
    table.report.raise_problems()
    return True


def _check_ties(
    table: Table,
    branches: dict[int, Branch],
    unfed: tuple[Label, ...],
    sources: tuple[Label, ...],
    told: bool,
) -> None:
    """A row without load that is written backwards looks like a tie from another source."""
    feeding = {branch.from_bus for branch in branches.values() if not branch.normally_open}
    for label in unfed if len(unfed) > 1 else ():
        rows = [row for row, b in branches.items() if b.normally_open and b.from_bus == label]
        if rows and told and label not in sources:
            if len(rows) > 1:
                table.problem(
                    rows[1],
                    None,
                    f"this or row {rows[0]} feeds bus {quoted(label)}; put its ends in order",
                )
            branches[rows[0]] = replace(branches[rows[0]], normally_open=False)
        elif rows and not told and label in feeding:
            table.problem(rows[0], None, f"either this row is backwards, or it is a tie and bus "
                          f"{quoted(label)} is a source; say which with --source")  # fmt: skip
