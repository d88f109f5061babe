"""What a user may say about a file: where its tables are, its columns, sources and bases."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, TypeAlias

from dcrecon.errors import InputError
from dcrecon.grid.network import Label
from dcrecon.io.report import Report, quoted
from dcrecon.io.tables.columns import (
    BRANCH_COLUMNS,
    BUS_COLUMNS,
    REACTIVE,
    UNITS,
    column_of,
    split_header,
)

Columns: TypeAlias = str | Mapping[Any, str] | Iterable[str] | None
Names: TypeAlias = str | Iterable[str] | None
Rows: TypeAlias = str | range | None
ASK_FOR_BASE = "give it in kV, as --base-kv 12.66 or base_kv=12.66 (400 V is 0.4)"
TARGETS = (
    "branch, from_bus, to_bus, r_ohm, r_pu, r_ohm_per_km, length_km, status, normally_open, bus, "
    "load_kw, load_mw, load_pu, generation_kw, is_source, bus_type, or - to leave it out"
)
#: Words, then perhaps a unit. There is no room for a sign or a factor, which would be dropped.
_NAME = re.compile(r"[\w .#]+(/\w+)*([(\[][\w ./]+[)\]])?")


@dataclass(frozen=True)
class Naming:
    """Our name for each of a table's columns, by its heading or else by its position."""

    by_heading: Mapping[str, str]
    by_place: tuple[str, ...] = ()

    def gives(self, name: str) -> bool:
        """Whether the user gave some column this name, with whatever unit."""
        given = (*self.by_heading.values(), *self.by_place)
        return split_header(name)[0] in (split_header(text)[0] for text in given)


UNNAMED = Naming({})


@dataclass(frozen=True)
class Meaning:
    base_kv: float | None = None
    base_mva: float | None = None
    columns: Naming = UNNAMED
    load_columns: Naming = UNNAMED
    sources: tuple[Label, ...] = ()
    sheet: tuple[str, ...] = ()
    load_sheet: tuple[str, ...] = ()
    rows: tuple[range, ...] = ()
    load_rows: tuple[range, ...] = ()
    name: str = ""  #: of the network

    def options(self) -> set[str]:
        """Those that were given, of the options that a table may have no use for."""
        given = {"--base-mva": self.base_mva, "--load-columns": self.load_columns != UNNAMED}
        return {option for option in given if given[option]}

    def voltage_kv(self, found_kv: float, where: str, report: Report) -> float:
        """The voltage that was given overrules the one that was found."""
        if self.base_kv and self.base_kv != found_kv:
            report.doubts["voltage"] = ""
            if found_kv:
                report.notice(f"{where}: using {self.base_kv:g} kV, not the file's {found_kv:g} kV")
        return self.base_kv or found_kv

    def sources_among(self, buses: Iterable[Label]) -> set[Label]:
        """The buses that were named as sources. On a command line, 1 is spelled "1"."""
        if not self.sources:
            return set()
        labels = list(buses)
        known = {str(label): label for label in labels} | {label: label for label in labels}
        for label in self.sources:
            if label not in known:
                raise InputError(f"--source: there is no bus {quoted(label)}")
        return {known[label] for label in self.sources}


def understand(
    base_kv: Any, base_mva: Any, columns: Columns, load_columns: Columns, source: Any
) -> Meaning:
    """Check the keywords of ``read_network``."""
    if base_kv is not None and not _positive(base_kv):
        raise InputError(f"the base voltage cannot be {base_kv!r}; {ASK_FOR_BASE}")
    if base_mva is not None and not _positive(base_mva):
        raise InputError(f"the base power cannot be {base_mva!r}; give it in MVA")
    namings = _naming(columns, "--columns"), _naming(load_columns, "--load-columns")
    return Meaning(base_kv, base_mva, *namings, one_or_more(source))


def one_or_more(given: Any) -> tuple[Any, ...]:
    if isinstance(given, Iterable) and not isinstance(given, str):
        return tuple(given)
    return () if given is None else (given,)


def row_ranges(given: Rows) -> tuple[range, ...]:
    """
    >>> row_ranges("3,5-40")
    (range(3, 4), range(5, 41))
    """
    if given is None or isinstance(given, range):
        return () if given is None else (given,)
    ranges = []
    for part in str(given).replace(" ", "").split(","):
        if not (match := re.fullmatch(r"(\d{1,9})(?:([-:])(\d{1,9})?)?", part)):
            raise InputError(f"rows are given as 3-40, 3- or 3,5-40, not as {given!r:.60}")
        first, dash, last = match.groups()
        ranges.append(range(int(first), int(last or (10**9 if dash else first)) + 1))
    return tuple(ranges)


def plain(heading: object) -> str:
    return " ".join(str(heading).split()).casefold()


def _positive(value: Any) -> bool:
    return isinstance(value, Real) and 0 < float(value) < math.inf


def _naming(given: Columns, option: str) -> Naming:
    if isinstance(given, str):
        # A heading may hold a comma, but one of our names never does.
        pairs = re.findall(r"(.+?)=([^,=]*)(?:,|$)", given, re.DOTALL)
        if pairs and ",".join(map("=".join, pairs)) != given.rstrip(","):
            raise InputError(f"{option}: write HEADING=NAME for every column, or for none")
        given = dict(pairs) if pairs else given.split(",")
    if isinstance(given, Mapping):
        return Naming({plain(old): _target(new, option) for old, new in given.items()})
    if not isinstance(given, Iterable | None):
        raise InputError(f"{option}: expected text such as 'Src=from_bus', not {given!r:.60}")
    return Naming({}, tuple(_target(new, option) for new in given or ()))


def _target(text: object, option: str) -> str:
    text = str(text).strip()
    if text in ("-", ""):
        return "-"
    name, unit = split_header(text)
    key = column_of(name, BUS_COLUMNS | BRANCH_COLUMNS)
    if not _NAME.fullmatch(text) or (unit and key and key not in (*UNITS, *REACTIVE, "x", "y")):
        raise InputError(
            f"{option}: {quoted(text)} is more than a name and its unit, and no sign or factor "
            "is applied. Power that is put in at a bus is generation_kw; the opposite of status "
            "is normally_open"
        )
    if key is None or key in UNITS and not (unit or key == "base_kv"):
        raise InputError(f"{option}: {quoted(text)} is not a name with its unit; try {TARGETS}")
    return text
