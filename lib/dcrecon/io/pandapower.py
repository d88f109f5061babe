"""A pandapower network as a DC network. Only its tables are read, so nothing is imported."""

import json
import math
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from contextlib import suppress
from itertools import combinations
from types import SimpleNamespace
from typing import Any

from dcrecon.errors import InputError, abridge
from dcrecon.grid.network import Branch, Network
from dcrecon.io.files import MOST_CELLS, MOST_ROWS, check_limit
from dcrecon.io.meaning import Meaning
from dcrecon.io.powers import Powers
from dcrecon.io.report import CONVERT, Report

_POWERS = ("load", "storage", "sgen", "gen")
_CONVERTED = {"bus", "line", "trafo", "ext_grid", *_POWERS}
_DROPPED = {"shunt", "svc", "ssc", "controller", "protection"}
# One pole carries what three phases did, so the same power takes this much more current.
THREE_PHASES = math.sqrt(3)
_DC = {"bus_dc", "line_dc", "load_dc", "source_dc", "vsc"}
#: What joins AC buses, with the letters by which a switch names it.
_AC_LINKS = {"line": "l", "trafo": "t", "trafo3w": "t3", "impedance": "", "tcsc": ""}
#: Fields that are used or have a notice of their own, then those with no effect on active power.
_KNOWN_FIELDS = re.compile(
    r"in_service|(from_|to_)?bus(_dc)?|vn_kv|geo|length_km|parallel|df|[rxcg]_\w+_per_km|in_ka"
    r"|p(_dc)?_mw|scaling|slack|vm_pu|const_\w+|element|et|closed|z_ohm|control_\w+"
    r"|name|(std_)?type|zone|q_mvar|sn_mva|(min|max)_\w+|controllable|va_degree|slack_weight"
    r"|current_source|soc_percent"
)
Feeder = tuple[list[int], Powers, list[Branch], set[Any]]  #: first the buses, last the sources


def from_json(text: str, name: str, said: Meaning, report: Report) -> Network:
    """Read only the tables. pandapower's own reader would import whatever modules a file names."""
    import pandas as pd

    check_limit(name, text.count(","), MOST_CELLS, "cells")
    try:
        stored, tables = json.loads(text), {}
        stored = stored.get("_object", stored)
        for kind, part in (json.loads(stored) if isinstance(stored, str) else stored).items():
            if kind == "user_pf_options":
                tables[kind] = part
            elif (
                isinstance(part, dict) and part.get("_class") == "DataFrame" and kind[:4] != "res_"
            ):
                split = json.loads(part["_object"])
                check_limit(name, len(split["index"]), MOST_ROWS, "rows")
                if not part.get("is_multiindex") and not part.get("is_multicolumn"):
                    tables[kind] = pd.DataFrame(
                        split["data"] or None, split["index"], split["columns"]
                    )
        return _convert(SimpleNamespace(**tables), said, report)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except (
        ValueError,
        TypeError,
        LookupError,
        AttributeError,
        ArithmeticError,
        RecursionError,
    ) as error:
        raise InputError(
            f"{name} is not a network as pandapower's to_json saves it ({error!r:.80}). For "
            "other JSON, " + CONVERT
        ) from None


def from_pandapower(net: Any) -> Network:
    """The DC feeder with the resistances and active powers of a pandapower network.

    Buses and lines keep their indices as labels; a switch between two buses becomes the branch
    ``"switch 3"``. A line that is out of service, or has an open switch, is a tie. External grids
    are sources, and a transformer from one stands for the converter: its low side is the source.
    If the network has DC lines, those are the feeder, and its AC side is left out. For an example,
    try ``from_pandapower(pandapower.networks.case33bw())``.

    Raises
    ------
    InputError
        Naming each element that has no DC meaning and cannot be dropped.

    Warns
    -----
    InputWarning
        Naming what was dropped or changed.
    """
    if not all(hasattr(getattr(net, kind, None), "columns") for kind in ("switch", *_CONVERTED)):
        raise InputError(f"expected a pandapower network, not {type(net).__name__}")
    said, report = Meaning(name=str(net.get("name") or "")), Report()
    network = _convert(SimpleNamespace(**net), said, report)
    report.warn()
    return network


def _convert(net: Any, said: Meaning, report: Report) -> Network:
    direct = len(getattr(net, "line_dc", ())) > 0
    buses, lines = (net.bus_dc, net.line_dc) if direct else (net.bus, net.line)
    _check_other_elements(net, direct, report)
    report.unused |= _other_fields(net, _DC if direct else {"switch", *_CONVERTED} - {"trafo"})
    live = _in_service(buses).index.tolist()
    dead = set(buses.index) - set(live)
    report.notice("dropped buses that are out of service, with their loads and lines", sorted(dead))
    leaky = (lines.filter(like="g_us_per_km") > 0).any(axis=1)
    report.notice("dropped the leakage of lines", lines.index[leaky].tolist())
    labels, powers, branches, sources = (_dc_side if direct else _ac_side)(net, live, report)
    sources = said.sources_among(labels) or sources
    if strays := {*powers.loads, *powers.generators} - set(buses.index):
        report.problem(f"a load or generator is at the unknown bus {abridge(list(strays))}")
    levels = Counter(buses.vn_kv[labels].tolist())
    if len(levels) > 1:
        found = ", ".join(f"{kv:g} kV ({count} buses)" for kv, count in levels.items())
        report.problem(f"a DC network has one base voltage, but vn_kv is {found}")
    if not sources:
        report.problem("no bus is a source, since no grid feeds one; name it with --source BUS")
    report.raise_problems()
    places = buses.geo.to_dict() if "geo" in buses else {}
    return Network(
        [powers.bus(k, is_source=k in sources, xy=_point(places.get(k))) for k in labels],
        [b for b in branches if b.from_bus not in dead and b.to_bus not in dead],
        said.voltage_kv(max(levels, default=0.0), said.name, report),
        said.name,
    )


def _check_other_elements(net: Any, direct: bool, report: Report) -> None:
    for kind, table in vars(net).items():
        columns = " ".join(map(str, getattr(table, "columns", ())))
        known = kind in _DC or "bus_dc" not in columns if direct else kind in _CONVERTED
        if not known and "in_service" in columns and not kind.startswith("_"):
            present = _in_service(table).index.tolist()
            if kind in _DROPPED:
                report.notice(f"dropped {kind}", present)
            elif present:
                report.problem(f"{kind} {abridge(present)}: cannot be part of a DC feeder here; "
                               f"take it out of service, or {CONVERT}")  # fmt: skip


def _other_fields(net: Any, kinds: Iterable[str]) -> set[str]:
    """Those that hold a value which is not read, such as a line's temperature."""
    found = {f"user_pf_options.{option}" for option in getattr(net, "user_pf_options", None) or ()}
    for kind in kinds:
        for field, values in getattr(net, kind, {}).items():
            if not _KNOWN_FIELDS.fullmatch(str(field)) and values.dropna().astype(bool).any():
                found.add(f"{kind}.{field}")
    return found


def _ac_side(net: Any, live: list[int], report: Report) -> Feeder:
    report.notice_reactance("pandapower", ["reactance", "capacitance", "reactive power"])
    branches = _branches(net, set(live), report)
    powers = _powers(net, report)
    sources, upstream = _sources(net, set(live), branches, report)
    # The high side of a substation is left out, unless lines or loads hang on it as well.
    if not any(powers.any_at(bus) for bus in upstream.intersection(live)):
        branches = [
            b for b in branches if not (isinstance(b.label, str) and b.from_bus in upstream)
        ]
    upstream -= {end for b in branches for end in (b.from_bus, b.to_bus)}
    return [k for k in live if powers.any_at(k) or k not in upstream], powers, branches, sources


def _dc_side(net: Any, live: list[int], report: Report) -> Feeder:
    """A line_dc is one conductor with a perfect return, as a branch is here."""
    report.notice("only the DC side is read, and not the AC buses", net.bus.index.tolist())
    powers, held_pu, fed, dead = Powers(), {}, _fed_ac_buses(net), []
    off = set(net.bus_dc.index) - set(live)

    def working(kind: str) -> list[Any]:
        rows = _in_service(getattr(net, kind)).itertuples() if hasattr(net, kind) else ()
        return [row for row in rows if row.bus_dc not in off]

    for row in working("load_dc"):
        powers.loads[row.bus_dc].append(1e3 * row.p_dc_mw * row.scaling)
    for row in working("vsc"):
        if row.control_mode_ac == "slack" and net.bus.in_service[row.bus]:
            report.problem(f"vsc {row.Index}: it feeds an AC network; put a load_dc in its place")
        elif row.bus not in fed:
            dead.append(row.Index)
        elif row.control_mode_dc == "vm_pu":
            held_pu[row.bus_dc] = row.control_value_dc
        elif row.control_mode_dc == "p_mw":
            powers.generators[row.bus_dc].append(-1e3 * row.control_value_dc)
        else:
            report.problem(f"vsc {row.Index}: it must hold its DC voltage or its DC power")
    held_pu |= {row.bus_dc: row.vm_pu for row in working("source_dc")}
    report.notice("dropped, since no grid feeds its AC bus: vsc", dead)
    report.notice("held at 1.0 pu, not at vm_pu: buses", [k for k in held_pu if held_pu[k] != 1])
    lines = net.line_dc.itertuples()
    branches = [_line(r, (r.from_bus_dc, r.to_bus_dc), 1.0, not r.in_service) for r in lines]
    return live, powers, branches, set(held_pu) & set(live)


def _fed_ac_buses(net: Any) -> set[Any]:
    """Those that a grid reaches, through whatever is in service and switched in."""
    live, gen = set(_in_service(net.bus).index), _in_service(net.gen)
    switches = list(net.switch.itertuples())
    cut = {(s.et, s.element, s.bus) for s in switches if not s.closed}
    links = [(s.bus, s.element) for s in switches if s.closed and s.et == "b"]
    for kind, code in _AC_LINKS.items():
        if hasattr(net, kind):
            for index, *ends in _in_service(getattr(net, kind)).filter(regex="_bus$").itertuples():
                links += combinations([bus for bus in ends if (code, index, bus) not in cut], 2)
    grids = {*_in_service(net.ext_grid).bus, *gen.bus[gen.slack.astype(bool)]}
    return joined(grids & live, neighbours(ends for ends in links if live.issuperset(ends)))


def _line(
    line: Any, ends: tuple[int, int], current_ratio: float, is_open: bool, most_ka: float = math.inf
) -> Branch:
    r_ohm = line.r_ohm_per_km * line.length_km / max(line.parallel, 1)
    limit_ka = min(_limit((line.max_i_ka or 0) * line.df * line.parallel), most_ka)
    return Branch(line.Index, *ends, r_ohm, is_open, current_ratio * 1e3 * limit_ka)


def _in_service(table: Any) -> Any:
    return table[table.in_service.astype(bool)]


def _opened(net: Any, kind: str) -> set[int]:
    return set(net.switch.element[(net.switch.et == kind) & ~net.switch.closed.astype(bool)])


def _branches(net: Any, live: set[int], report: Report) -> list[Branch]:
    opened, branches, rated_ka = _opened(net, "l"), [], dict[int, float]()
    for switch in net.switch[net.switch.et == "l"].itertuples():
        rated_ka[switch.element] = min(rated_ka.get(switch.element, math.inf), _rating_ka(switch))
    for line in net.line.itertuples():
        is_open, most_ka = (
            line.Index in opened or not line.in_service,
            rated_ka.get(line.Index, math.inf),
        )
        branches.append(_line(line, (line.from_bus, line.to_bus), THREE_PHASES, is_open, most_ka))
    couplers = net.switch[net.switch.et == "b"]
    for switch in couplers.itertuples():
        ends = (switch.bus, switch.element)
        branches.append(
            Branch(
                f"switch {switch.Index}",
                *ends,
                0.0,
                not switch.closed,
                THREE_PHASES * 1e3 * _rating_ka(switch),
            )
        )
    report.notice("dropped the impedance of switches", couplers.index[couplers.z_ohm > 0].tolist())
    dead = set(net.bus.index) - live
    return [branch for branch in branches if not {branch.from_bus, branch.to_bus} & dead]


def _rating_ka(switch: Any) -> float:
    return _limit(getattr(switch, "in_ka", None) or 0)


def _limit(current: float) -> float:
    return current if current > 0 else math.inf  # zero or NaN: not given


def _powers(net: Any, report: Report) -> Powers:
    powers = Powers()
    for kind in _POWERS:
        for row in _in_service(getattr(net, kind)).itertuples():
            power_kw = 1e3 * row.p_mw * row.scaling
            if kind == "load":
                powers.loads[row.bus].append(power_kw)
            elif kind == "storage":  # its power is positive while it charges
                powers.generators[row.bus].append(-power_kw)
            elif not (kind == "gen" and row.slack):
                powers.generators[row.bus].append(power_kw)
    gen, load = _in_service(net.gen), _in_service(net.load)
    report.notice("taken as generation, holding no voltage: gen", [*gen.index[~gen.slack]])
    varying = (load.filter(like="const_") > 0).any(axis=1)
    report.notice("taken as constant power: load", load.index[varying].tolist())
    return powers


def _sources(
    net: Any, live: set[int], branches: list[Branch], report: Report
) -> tuple[set[Any], set[Any]]:
    """The buses held at 1.0 pu, and the buses that lie above a transformer from a grid."""
    gen = _in_service(net.gen)
    grids = {"ext_grid": _in_service(net.ext_grid), "gen": gen[gen.slack.astype(bool)]}
    for kind, table in grids.items():
        report.notice(f"held at 1.0 pu, not at vm_pu: {kind}", [*table.index[table.vm_pu != 1]])
    held = {bus for table in grids.values() for bus in table.bus} & live
    switches = [branch for branch in branches if isinstance(branch.label, str)]
    fed = joined(held, neighbours((s.from_bus, s.to_bus) for s in switches if not s.normally_open))
    beside = neighbours((s.from_bus, s.to_bus) for s in switches)
    above = joined(joined(held, beside) & set(net.trafo.hv_bus), beside)
    trafo = _in_service(net.trafo)
    trafo = trafo[trafo.hv_bus.isin(fed) | ~trafo.hv_bus.isin(above)]
    trafo = trafo[~trafo.index.isin(_opened(net, "t"))]
    trafo = trafo[trafo.hv_bus.isin(live) & trafo.lv_bus.isin(live)]
    report.notice("dropped, since it is off: trafo", sorted({*net.trafo.index} - {*trafo.index}))
    feeding = trafo.hv_bus.isin(fed)
    if not feeding.all():
        inner = abridge(trafo.index[~feeding].tolist())
        report.problem(f"trafo {inner}: a transformer inside the feeder has no DC meaning")
    report.notice("replaced by a source at its low side: trafo", trafo.index[feeding].tolist())
    return held | set(trafo.lv_bus[feeding]), above


def neighbours(links: Iterable[tuple[Any, Any]]) -> dict[Any, list[Any]]:
    beside = defaultdict(list)
    for one, other in links:
        beside[one].append(other)
        beside[other].append(one)
    return beside


def joined(buses: Collection[Any], beside: dict[Any, list[Any]]) -> set[Any]:
    """These buses, and all that can be reached from them."""
    found, waiting = set(buses), list(buses)
    for bus in waiting:
        waiting += (new := [other for other in beside[bus] if other not in found])
        found.update(new)
    return found


def _point(geojson: Any) -> tuple[float, float] | None:
    with suppress(TypeError, ValueError, KeyError):  # a drawing is optional
        x, y = map(float, json.loads(geojson)["coordinates"])
        return (x, y) if math.isfinite(x + y) else None
    return None
