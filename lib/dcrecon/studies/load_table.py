"""A user's scenarios as arrays, with a row for each and a column for each bus."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from dcrecon.errors import InputError, InputWarning, abridge
from dcrecon.grid.network import Bools, Floats, Network, require_network


def scenario_tables(network: Network, load_kw: Any, generation_kw: Any) -> tuple[Floats, Floats]:
    """The load and the generation in each scenario. Loads that are given alone are net loads."""
    require_network(network)
    labels, needed = network.bus_labels, network.demand_kw > 0
    if generation_kw is None:
        load = _table(network, load_kw, "load", needed | (network.generation_kw > 0))
        if replaced := [bus.label for bus in network.buses if bus.generation_kw]:
            _warn(
                f"the scenarios are taken as net loads, which replace the generation at buses "
                f"{abridge(replaced)}. To count unserved load correctly, give the customers' load "
                "(as in net.demand_kw) and generation_kw=net.generation_kw"
            )
        return load, np.zeros_like(load)
    load = _table(network, load_kw, "load", needed)
    generation = _table(network, _as_rows(generation_kw), "generation", np.zeros_like(needed))
    if len(bad := np.argwhere(generation < 0)):
        row, bus = bad[0]
        raise InputError(f"scenario {row}: the generation at bus {labels[bus]!r} must be 0 or more")
    if len(generation) not in (1, len(load)):
        raise InputError(
            f"generation_kw has {len(generation)} rows and the loads have {len(load)}: "
            "give it a row for each scenario, or one row for all"
        )
    frames = isinstance(load_kw, pd.DataFrame) and isinstance(generation_kw, pd.DataFrame)
    if frames and len(generation) > 1 and not load_kw.index.equals(generation_kw.index):
        raise InputError("the loads and generation_kw must have the same index, in the same order")
    if twice := [labels[i] for i in np.flatnonzero(((load < 0) & (generation > 0)).any(axis=0))]:
        _warn(
            f"buses {abridge(twice)} have a negative load as well as generation, and both count. "
            "With generation_kw, give the customers' load (as in net.demand_kw), not the net load"
        )
    return load, np.broadcast_to(generation, load.shape)


def _warn(note: str) -> None:
    warnings.warn(note, InputWarning, stacklevel=4)


def _as_rows(generation_kw: Any) -> Any:
    """A single row becomes a table of one row. A bus that some rows leave out gets 0 there."""
    if isinstance(generation_kw, pd.DataFrame) or not np.iterable(generation_kw):
        return generation_kw
    entries = generation_kw.values() if isinstance(generation_kw, Mapping) else generation_kw
    single = all(map(np.isscalar, entries))
    rows = [generation_kw] if single else generation_kw
    if isinstance(rows, list | tuple) and all(isinstance(row, Mapping) for row in rows):
        none = {bus: 0.0 for row in rows for bus in row}
        return [{**none, **row} for row in rows]
    return rows


def _table(network: Network, power_kw: Any, kind: str, needed: Bools) -> Floats:
    """Labelled columns are aligned by bus label. Others must be in the order of the buses."""
    labelled = isinstance(power_kw, Mapping | pd.DataFrame)
    if isinstance(power_kw, list | tuple):
        labelled = any(isinstance(row, Mapping | pd.Series) for row in power_kw)
    try:
        frame = pd.DataFrame(power_kw) if labelled else None
        table = np.array(power_kw if frame is None else frame, dtype=float)
    except (TypeError, ValueError, AttributeError):
        raise InputError(f"the scenarios' {kind} must be a table of numbers, in kW") from None
    if frame is not None:
        table = _aligned(network, table, frame.columns, needed)
    if table.ndim != 2 or not len(table) or table.shape[1] != len(network.buses):
        raise InputError(
            f"the {kind} needs a row per scenario and {len(network.buses)} columns, one per bus; "
            f"got the shape {table.shape}"
        )
    if len(bad := np.argwhere(~np.isfinite(table))):
        row, bus = bad[0]
        raise InputError(
            f"scenario {row}: the {kind} at bus {network.bus_labels[bus]!r} is not finite"
        )
    return table


def _aligned(network: Network, table: Floats, columns: pd.Index, needed: Bools) -> Floats:
    labels = network.bus_labels
    unnamed = isinstance(columns, pd.RangeIndex) and columns.equals(pd.RangeIndex(len(labels)))
    if unnamed and set(columns) != set(labels):
        note = "the scenarios' columns have no bus labels, so are taken in the order of net.buses"
        warnings.warn(note, InputWarning, stacklevel=5)
        return table
    # A CSV file's header is text, even where the labels are numbers.
    spelled: dict[Any, Any] = {str(label): label for label in labels} | {k: k for k in labels}
    indices = network.bus_indices([spelled.get(column, column) for column in columns])
    given = np.bincount(indices, minlength=len(labels))
    if twice := [labels[i] for i in np.flatnonzero(given > 1)]:
        raise InputError(f"the scenarios have more than one column for bus {abridge(twice)}")
    if absent := [labels[i] for i in np.flatnonzero((given == 0) & needed)]:
        raise InputError(f"the scenarios need a column for each loaded bus: add {abridge(absent)}")
    aligned = np.zeros((len(table), len(labels)))
    aligned[:, indices] = table
    return aligned
