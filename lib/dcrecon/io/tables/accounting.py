"""The rule of the readers: every row and cell is used as its heading says, named, or refused.

A table marks each cell that goes into the network. So code that passes over a cell need not say
so: ``account`` finds what is left, refuses what may change the loss, and names the rest.
``Report.unused`` does the same for whole files, sheets, fields and options.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from unicodedata import normalize

from dcrecon.errors import abridge
from dcrecon.grid.network import Branch, Label
from dcrecon.io.meaning import UNNAMED, Meaning
from dcrecon.io.report import Report, quoted
from dcrecon.io.tables import cells
from dcrecon.io.tables.columns import LIKE_A_CHANGE, LIKE_GENERATION, REACTIVE, split_header
from dcrecon.io.tables.header import LEFT_OUT, Column
from dcrecon.io.tables.sheets import Cell, has_figures
from dcrecon.io.tables.table import Table

SOURCE_TYPES = {"slack", "swing", "ref", "reference", "source", "substation"}
LOAD_TYPES = {"load", "pq", "consumer", "customer", "demand", "wye", "delta"}
LOAD_TYPES |= {"residential", "commercial", "industrial"}
#: Each column of answers, with what its words mean and what an empty cell does.
_FLAGS = {
    "status": (cells.STATUS_IS_OPEN, False),
    "normally_open": (cells.IS_OPEN, False),
    "switchable": (cells.YES_NO, True),
    "manual": (cells.YES_NO, False),
}
_NO_HEADING = Column(None, "", "")


def account(tables: list[Table], report: Report) -> None:
    """Call this last, with every table that went into the network."""
    doubts = []
    for table in tables:
        report.unused.discard(table.name)
        if table.naming != UNNAMED:
            report.unused.discard(f"{table.prefix}columns")
        for doubt in (*_unread_doubts(table), *_flag_doubts(table), *_type_doubts(table)):
            doubts.append(f"{table.name}: {doubt}")
    for doubt in dict.fromkeys(doubts):  # two tables side by side share their columns
        report.problem(doubt)
    report.raise_problems()
    for table in tables:
        _name_the_rest(table)


def _name_the_rest(table: Table) -> None:
    sheet, notice = table.sheet, table.report.notice
    rows_read = set().union(*sheet.used.values())
    skipped, unread = [], defaultdict(list)
    for number, row in sheet.rows.items():
        if number in rows_read:
            for k, cell in enumerate(row):
                if number not in sheet.used[k] and not cells.is_blank(cell):
                    unread[k].append(number)
        elif number not in table.headings:
            filled = [cell for cell in row if not cells.is_blank(cell)]
            skipped += [f"{number} ({quoted(cell)})" for cell in filled[:1]]
    dropped, ignored = [], []
    for k, numbers in sorted(unread.items()):
        if (key := _column(table, k).key) in REACTIVE:
            dropped.append(f"{key} {_title(table, k)}")
        elif key != LEFT_OUT and sheet.used[k].isdisjoint(sheet.rows):
            ignored.append(_title(table, k))
        elif key != LEFT_OUT:
            numbers = [row for row in numbers if not cells.is_zero(sheet.rows[row][k])]
            notice(f"{table.name}: ignored column {_title(table, k)} in rows", numbers)
    table.report.notice_reactance(table.name, dropped)
    notice(f"{table.name}: ignored columns", ignored)
    notice(f"{table.name}: skipped rows", skipped)
    notice(f"{table.name}: ignored brackets or a comment in rows", sheet.trimmed)
    types = _other_types(table.cell(row, "bus_type") for row in table.rows)
    notice(f"{table.name}: these bus types do not change a load", types)
    added = [label for label, rows in table.rows_at.items() if len(rows) > 1]
    notice(f"{table.name}: several rows are added up, at buses", added)


def _unread_doubts(table: Table) -> Iterator[str]:
    """Columns that we did not use, and cannot leave out without being told to."""
    repeated = [rows for rows in table.rows_at.values() if len(rows) > 1]
    in_use = _values(table, table.in_use)
    for k, values in _values(table, table.rows).items():
        column, title = _column(table, k), _title(table, k)
        unknown = column.key is None and table.sheet.used[k].isdisjoint(table.rows)
        describes = unknown or column.key in ("bus_type", "priority")
        leave_out = f"write {table.hint(column.text, LEFT_OUT)}" if column.text else "remove it"
        name = split_header(column.text)[0]
        if describes and any(len({_cell(table, row, k) for row in rows}) > 1 for rows in repeated):
            yield (
                f"the column {title} tells apart several rows for one bus. Keep only the rows "
                f"that apply at one time. If all of them do, and are to be added, {leave_out}"
            )
        elif unknown and _is_an_amount(name, values):
            advice = "Put its effect into the other columns"
            if LIKE_GENERATION.match(name) and not table.knows("generation_kw"):
                unit = {"w": "W", "mw": "MW"}.get(column.unit, "kW")
                hint = table.hint(column.text, f"generation_{unit.lower()}")
                advice = f"If it is generation in {unit}, write {hint}"
            yield f"the column {title} may change the answer. {advice}; if it does not, {leave_out}"
        elif unknown and not _counts_rows(k, name) and cells.may_switch_off(in_use.get(k, ())):
            advice = "If it does, head it status or normally_open"
            if column.text:
                advice = f"If its no does, write {table.hint(column.text, 'status')}; if its yes "
                advice += f"does, {table.hint(column.text, 'normally_open')}"
            yield f"the column {title} may take rows out of use. {advice}; if not, {leave_out}"


def _is_an_amount(name: str, values: Collection[Cell]) -> bool:
    """Whether a column's name suggests a power or a factor, and its numbers have an effect."""
    neutral = "1" if re.search("parallel|circuits|scal|multipl", name) else "0"
    others = (value for value in values if not re.fullmatch(rf"{neutral}([.,]0*)?", str(value)))
    return bool(LIKE_A_CHANGE.match(name)) and has_figures(others)


def _counts_rows(k: int, name: str) -> bool:
    """A DataFrame's index begins with 0 and 1, which are no answers."""
    return bool(re.match("unnamed|index$|id$", name)) or (k == 0 and not name)


def _flag_doubts(table: Table) -> Iterator[str]:
    """If cells differ, their author meant something by that."""
    for key in filter(table.knows, _FLAGS):
        answers, default = _FLAGS[key]
        words = {cells.as_word(table.cell(row, key)) for row in table.rows}
        meanings = [answers.get(word, default) for word in words]
        heading = table.heading(key)
        if len(words) > 1 and len(set(meanings)) == 1:
            spelled = " and ".join(quoted(word) if word else "empty" for word in sorted(words))
            yield (
                f"in the column {quoted(heading)}, {spelled} would mean the same; write 1 or 0 in "
                f"every row. If they do mean the same, write {table.hint(heading, LEFT_OUT)}"
            )
        elif "" in words and meanings.count(default) > 1:
            empty = [row for row in table.rows if not table.filled(row, key)]
            taken = "closed, or in service" if key == "status" else int(default)
            table.report.notice(f"{table.name}: an empty {quoted(heading)} is {taken}, rows", empty)


def _type_doubts(table: Table) -> Iterator[str]:
    """A positive power is a load, unless its row has a type that says otherwise."""
    if not table.knows("load_kw"):
        return
    name = split_header(table.heading("load_kw"))[0]
    is_load = re.search("load|demand|^p[ld]", name) or "load" in table.sheet.title
    drawing = [
        row
        for row in table.in_use
        if _is_positive(table.cell(row, "load_kw"))
        and not _is_positive(table.cell(row, "generation_kw"))
    ]
    for k, values in _values(table, drawing).items():
        column = _column(table, k)
        if column.key == "bus_type" and not table.naming.gives("bus_type"):
            hint, any_word = table.hint(column.text, "bus_type"), not is_load
        elif column.key is None and re.search("(?i)type|kind|categor|class", column.text):
            hint, any_word = table.hint(column.text, LEFT_OUT), False
        else:
            continue
        words = [word for word in _other_types(values) if not word.isdigit()]
        if doubtful := [quoted(w) for w in words if any_word or LIKE_GENERATION.match(w)]:
            yield (
                f"the column {_title(table, k)} has {abridge(doubtful)} beside a positive power. "
                "Give generation a minus sign, or a column generation_kw. If these are all loads, "
                f"write {hint}"
            )


def _other_types(values: Iterable[Cell]) -> list[str]:
    return sorted({*map(cells.as_word, values)} - {"", *SOURCE_TYPES, *LOAD_TYPES})


def _is_positive(cell: Cell) -> bool:
    return bool(re.match(r"[^-−]*[1-9]", str(cell)))


def check_spellings(
    table: Table, buses: Collection[Label], branches: Iterable[Branch], said: Meaning
) -> None:
    """No branch feeds "01" if the others say "1", and that does not make it a source."""
    alike: dict[tuple[str, ...], list[Label]] = defaultdict(list)
    for label in buses:
        spelling = re.sub("^(bus|node)", "", normalize("NFKC", str(label)).casefold())
        parts = re.findall(r"\d+|[^\W\d_]", spelling)
        alike[tuple(part.lstrip("0") for part in parts)].append(label)
    fed = {b.to_bus for b in branches if not b.normally_open} | said.sources_among(buses)
    for labels in alike.values():
        if len(labels) > 1 and not fed.issuperset(labels):
            table.report.problem(
                f"{table.name}: are {' and '.join(map(quoted, labels))} one bus? If so, spell "
                "them alike; if not, name the sources with --source, and in each row put the bus "
                "nearer the source first"
            )


def _values(table: Table, rows: Collection[int]) -> dict[int, set[Cell]]:
    """What these rows hold in each column, but for the quantities and labels that we know."""
    found: dict[int, set[Cell]] = defaultdict(set)
    known = {k for k, c in enumerate(table.header) if c.key not in (None, "bus_type", "priority")}
    lengths = {len(table.sheet.rows[row]) for row in rows}
    if known.issuperset(range(max(lengths, default=0))):
        return {}
    for row in rows:
        for k, cell in enumerate(table.sheet.rows[row]):
            if k not in known:
                found[k].add(cell)
    shortest = min(lengths)
    return {k: values | {""} if k >= shortest else values for k, values in sorted(found.items())}


def _cell(table: Table, row: int, k: int) -> Cell:
    return next(iter(table.sheet.rows[row][k : k + 1]), "")


def _column(table: Table, k: int) -> Column:
    return table.header[k] if k < len(table.header) else _NO_HEADING


def _title(table: Table, k: int) -> str:
    text = _column(table, k).text
    return quoted(text) if text else f"{k + 1} (no heading)"
