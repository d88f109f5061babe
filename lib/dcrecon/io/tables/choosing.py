"""Which sheet is which. Sheets are known by their columns; a name only settles a tie."""

import re
from itertools import islice

from dcrecon.errors import InputError
from dcrecon.grid.network import Network
from dcrecon.io.meaning import TARGETS, UNNAMED, Meaning, Naming
from dcrecon.io.report import CONVERT, Report, as_typed
from dcrecon.io.tables import forms
from dcrecon.io.tables.columns import (
    BRANCH_COLUMNS,
    BUS_COLUMNS,
    HEADER_ROWS,
    LIKE_GENERATION,
    LINE_CODE,
    PER_PHASE,
)
from dcrecon.io.tables.one_table import from_one_table
from dcrecon.io.tables.sheets import Sheet, chosen_sheets
from dcrecon.io.tables.table import Table

ABOUT_A_BUS = ("load_kw", "generation_kw", "is_source", "bus_type", "base_kv", "x")
WAY_OUT = (
    "Say what a column is with --columns, and where the table is, header included, with --sheet "
    "and --rows. The loads have --load-columns, --load-sheet and --load-rows."
)
HOW_TO_NAME = (
    "Name columns by heading, as in --columns Src=from_bus,Res=r_ohm, or by position, as in "
    f"--columns -,from_bus,to_bus,r_ohm (in Python, columns=). The names are {TARGETS}. "
    f"Loads in another file need --loads FILE. For any other shape, {CONVERT}."
)


def from_sheets(sheets: list[Sheet], more: list[Sheet], said: Meaning, report: Report) -> Network:
    """The branches are in ``sheets``. The buses are in ``more``, if it holds anything."""
    if not sheets:
        raise InputError("the file holds no table")
    report.unused |= {sheet.name for sheet in sheets + more if sheet.rows} | said.options()
    lines = _lines(chosen_sheets(sheets, said.sheet, said.rows), said, report)
    others, nodes = chosen_sheets(more or sheets, said.load_sheet, said.load_rows), []
    if not (more or said.load_rows):
        others = [sheet for sheet in others if sheet.name != lines.name]
    if not (more or said.load_sheet or said.load_rows):
        others = [sheet for sheet in others if _of_branches(sheet, report).missing]
    try:
        nodes = _nodes(others, lines, bool(more or said.load_sheet or said.load_rows), said, report)
        return forms.from_tables(nodes, lines, said) if nodes else from_one_table(lines, said)
    except InputError as error:
        shown = [lines.sheet, *([table.sheet for table in nodes] or others[:1])]
        advice = _other_shapes(lines, nodes or [lines, *(_of_buses(s, report) for s in others)])
        if not advice and any(table.missing for table in (lines, *nodes)):
            advice.append(HOW_TO_NAME)
        glimpses = dict.fromkeys(sheet.glimpse() for sheet in shown)
        raise InputError("\n".join([str(error), *glimpses, WAY_OUT, *advice])) from None


def _other_shapes(lines: Table, loads: list[Table]) -> list[str]:
    """Name the common shapes that are not read."""
    found = []
    if any(".baseMVA" in str(row) for row in islice(lines.sheet.rows.values(), HEADER_ROWS)):
        return [f"{lines.name} seems to be a MATPOWER case: give it a name that ends in .m."]
    if "r_ohm" in lines.missing and any(LINE_CODE.search(c.text) for c in lines.header):
        found.append(f"{lines.name} seems to have line codes for its resistances: {CONVERT}.")
    for table in loads:
        top = table.sheet.rows.get(table.header_row - 1, []) + [c.text for c in table.header]
        if any(PER_PHASE.match(str(heading)) for heading in top):
            found.append(f"{table.name} seems to have per-phase loads: {CONVERT}.")
    return found


def _of_branches(sheet: Sheet, report: Report, naming: Naming = UNNAMED) -> Table:
    return Table(sheet, BRANCH_COLUMNS, "branch", ["from_bus", "to_bus", "r_ohm"], report, naming)


def _of_buses(sheet: Sheet, report: Report, naming: Naming = UNNAMED) -> Table:
    return Table(sheet, BUS_COLUMNS, "bus", ["bus", "load_kw"], report, naming)


def _lines(sheets: list[Sheet], said: Meaning, report: Report) -> Table:
    tables = [_of_branches(sheet, report, said.columns) for sheet in _as_wide(sheets, said.columns)]
    complete = [table for table in tables if not table.missing]
    if not complete:
        return min(tables, key=lambda table: len(table.missing))
    return _the_one(complete, "branches", "line|branch")


def _nodes(
    sheets: list[Sheet], lines: Table, given: bool, said: Meaning, report: Report
) -> list[Table]:
    """The list of buses first, if there is one, and then what adds loads or generation to it."""
    # A list of buses beside a list of loads keeps its own headings.
    naming = said.load_columns
    meant = [sheet for sheet in _as_wide(sheets, naming) if not sheet.lacks(naming)]
    if not meant and (naming != UNNAMED or said.load_rows):
        if not sheets:
            raise InputError("found no table of loads: name it with --loads or --load-sheet")
        return [_of_buses(sheets[-1], report, naming)]
    tables = [_of_buses(s, report, naming if s in meant else UNNAMED) for s in sheets]
    usable = [t for t in tables if t.knows("bus") and any(map(t.knows, ABOUT_A_BUS))]
    for table in usable:
        if LIKE_GENERATION.match(table.sheet.title) and table.knows("load_kw"):
            others = [t.sheet.title for t in usable if t is not table] or [lines.sheet.title]
            hint = " ".join(f"--load-sheet {as_typed(title)}" for title in others)
            raise InputError(f"{table.name} looks like generation; head its power generation_kw. "
                             f"If it is no part of the feeder, write {hint}")  # fmt: skip
    loaded = [table for table in usable if table.knows("load_kw")]
    making = [table for table in usable if table.knows("generation_kw")]
    marked = [table for table in loaded if table.knows("is_source")]
    if lines.knows("load_kw") and not (marked or given):
        if making:
            hint = f"--load-sheet {as_typed(lines.sheet.title)}"
            raise InputError(f"{making[0].name} lists generation; put the loads in such a table. "
                             f"If it is no part of the feeder, write {hint}")  # fmt: skip
        return []
    if not loaded:  # the likeliest, for its header's faults to be told
        return sorted(tables, key=lambda table: len(table.missing))[:1] if given or usable else []
    chosen = [_the_one(marked or loaded, "buses", "load|bus")]
    if not marked and (lists := [table for table in usable if table not in loaded + making]):
        chosen.insert(0, _the_one(lists, "buses", "bus|node"))
    chosen += [table for table in making if table not in chosen]
    for table in chosen:
        table.missing = []  # between them they have the loads
    return chosen


def _as_wide(sheets: list[Sheet], naming: Naming) -> list[Sheet]:
    """Columns that are named by place fit a sheet of just that width, if there is one."""
    return [sheet for sheet in sheets if 0 < sheet.width == len(naming.by_place)] or sheets


def _the_one(tables: list[Table], kind: str, word: str) -> Table:
    # Two tables with headings are rivals, unless one has our own name. Without, a word will do.
    by_place = tables[0].naming.by_place
    named = [t for t in tables if re.search(word if by_place else f"^{kind}$", t.sheet.title)]
    if len(tables) > 1 and len(named) != 1:
        names = " and ".join(table.name for table in tables[:2])
        option = "--sheet" if kind == "branches" else "--load-sheet"
        choices = " or ".join(f"{option} {as_typed(table.sheet.title)}" for table in tables[:2])
        raise InputError(f"{names} both list {kind}; put them in one table. If only one applies, "
                         f"choose with {choices}")  # fmt: skip
    return (named if len(tables) > 1 else tables)[0]
