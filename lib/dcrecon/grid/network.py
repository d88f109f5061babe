"""An immutable DC network that keeps its user's labels."""

import math
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from numbers import Integral, Real
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from dcrecon.errors import InputError, InputWarning, abridge, unknown

Label: TypeAlias = int | str
Floats: TypeAlias = NDArray[np.floating]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]


@dataclass(frozen=True)
class Bus:
    """A point where branches meet.

    Attributes
    ----------
    label : int or str
    load_kw : float
        Power that its customers draw, at any voltage. A negative load counts as generation.
    is_source : bool
        Fed by a converter, which holds 1.0 pu unless it has a droop.
    priority : float
        Weight of each of its kilowatts when load must be shed.
    xy : (float, float), optional
        Where to draw it.
    max_kw : float
        A source's rating: the most power that it may supply, or take back.
    droop_ohm : float
        A source's voltage is U₀ − R I, with this R. It is a control law, and causes no loss.
    generation_kw : float
        Power that distributed generation (DG) puts in. It stops while the bus is de-energised.
    """

    label: Label
    load_kw: float = 0.0
    is_source: bool = False
    priority: float = 1.0
    xy: tuple[float, float] | None = None
    max_kw: float = math.inf
    droop_ohm: float = 0.0
    generation_kw: float = 0.0


@dataclass(frozen=True)
class Branch:
    """A line between two buses, with its switch.

    Attributes
    ----------
    label : int or str
    from_bus : int or str
    to_bus : int or str
    r_ohm : float
        Zero for a bus coupler.
    normally_open : bool
        True for a tie switch.
    max_current_a : float
        Infinite where there is no limit.
    switchable : bool
        If False, the branch keeps its normal state, and a fault on it de-energises its zone.
    manual : bool
        Its switch needs a crew.
    """

    label: Label
    from_bus: Label
    to_bus: Label
    r_ohm: float
    normally_open: bool = False
    max_current_a: float = math.inf
    switchable: bool = True
    manual: bool = False


@dataclass(frozen=True, repr=False)
class Network:
    """Buses, the branches between them, and the voltage ``base_kv`` to which every source is set.

    The arrays it offers (``load_kw``, ``r_ohm``, ...) are read-only and follow the order of
    ``buses`` and ``branches``. A position in that order is called an *index*, to tell it from a
    label.

    Examples
    --------
    >>> Network([Bus("grid", is_source=True), Bus("farm", 90)], [Branch(1, "grid", "farm", 2)], 1)
    <Network: 2 buses, 1 branches (0 normally open), 90 kW at 1 kV>
    """

    buses: Sequence[Bus]
    branches: Sequence[Branch]
    base_kv: float
    name: str = field(default="", compare=False)
    credit: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        for name, kind in (("buses", Bus), ("branches", Branch)):
            given = getattr(self, name)
            parts = tuple(given) if isinstance(given, Iterable) else (None,)
            if not all(isinstance(part, kind) for part in parts):
                raise InputError(
                    f"{name} must be a list of {kind.__name__}: Network(buses, branches, base_kv)"
                )
            object.__setattr__(self, name, parts)
        if problems := list(_problems(self)):
            if len(problems) > 100:
                problems[100:] = [f"and {len(problems) - 100:,} more"]
            raise InputError("; ".join(problems))

    def __repr__(self) -> str:
        power = f"{self.demand_kw.sum():,.0f} kW"
        if self.generation_kw.any():
            power += f" of load and {self.generation_kw.sum():,.0f} kW of generation"
        return (
            f"<Network{' ' + self.name if self.name else ''}: {len(self.buses)} buses, "
            f"{len(self.branches)} branches ({len(self.normally_open)} normally open), "
            f"{power} at {self.base_kv:g} kV>"
        )

    @cached_property
    def bus_labels(self) -> tuple[Label, ...]:
        return tuple(bus.label for bus in self.buses)

    @cached_property
    def branch_labels(self) -> tuple[Label, ...]:
        return tuple(branch.label for branch in self.branches)

    @cached_property
    def normally_open(self) -> tuple[Label, ...]:
        """Labels of the ties."""
        return sort_labels(branch.label for branch in self.branches if branch.normally_open)

    @cached_property
    def load_kw(self) -> Floats:
        """The net load, which the power flow uses: ``demand_kw - generation_kw``."""
        return _read_only([bus.load_kw - bus.generation_kw for bus in self.buses], float)

    @cached_property
    def demand_kw(self) -> Floats:
        """The customers' load. This is what can be unserved, or shed."""
        return _read_only([max(bus.load_kw, 0) for bus in self.buses], float)

    @cached_property
    def generation_kw(self) -> Floats:
        """The generation, negative loads included."""
        return _read_only([bus.generation_kw + max(-bus.load_kw, 0) for bus in self.buses], float)

    @cached_property
    def is_source(self) -> Bools:
        return _read_only([bus.is_source for bus in self.buses], bool)

    @cached_property
    def is_ideal_source(self) -> Bools:
        """A source with no droop and no rating."""
        ideal = [bus.max_kw == math.inf and not bus.droop_ohm for bus in self.buses]
        return _read_only((self.is_source & ideal).tolist(), bool)

    @cached_property
    def r_ohm(self) -> Floats:
        return _read_only([branch.r_ohm for branch in self.branches], float)

    @cached_property
    def max_current_a(self) -> Floats:
        return _read_only([branch.max_current_a for branch in self.branches], float)

    @cached_property
    def switchable(self) -> Bools:
        return _read_only([branch.switchable for branch in self.branches], bool)

    @cached_property
    def ends(self) -> Ints:
        """Bus indices at the from and to end of each branch, shape (branches, 2)."""
        pairs = [(self._buses[b.from_bus], self._buses[b.to_bus]) for b in self.branches]
        return _read_only(pairs, np.int64).reshape(-1, 2)

    def bus(self, label: Label) -> Bus:
        """The bus with this label."""
        return self.buses[self.bus_indices([label])[0]]

    def branch(self, label: Label) -> Branch:
        """The branch with this label."""
        return self.branches[self.branch_indices([label])[0]]

    def bus_indices(self, labels: Iterable[Label]) -> Ints:
        return _look_up("bus", labels, self._buses)

    def branch_indices(self, labels: Iterable[Label]) -> Ints:
        return _look_up("branch", labels, self._branches)

    def labels_of(self, branch_indices: Iterable[int]) -> tuple[Label, ...]:
        """The sorted labels of the branches with these indices."""
        return sort_labels({self.branch_labels[index] for index in branch_indices})

    def closed_mask(self, open_branches: Iterable[Label]) -> Bools:
        """True for every branch except these."""
        closed = np.ones(len(self.branches), dtype=bool)
        closed[self.branch_indices(open_branches)] = False
        return closed

    def with_loads(
        self, load_kw: Mapping[Label, float], generation_kw: Mapping[Label, float] | None = None
    ) -> "Network":
        """A copy in which the named buses have these loads and this generation.

        Each is a dict or a Series. Loads that are given alone are net loads, as in ``load_kw``:
        they replace the generation at their buses too, with a warning. Give ``generation_kw={}``
        to keep it.
        """
        buses, loads = list(self.buses), self._by_index(load_kw, "load")
        if generation_kw is not None:
            generation = self._by_index(generation_kw, "generation")
        else:
            generation = {index: 0.0 for index in loads if buses[index].generation_kw}
            if generation:
                labels = abridge([self.bus_labels[index] for index in generation])
                advice = (
                    f"these loads replace the generation too, at buses {labels}: "
                    "to keep it, write with_loads(loads, generation_kw={})"
                )
                warnings.warn(advice, InputWarning, stacklevel=2)
        for index, value in loads.items():
            buses[index] = replace(buses[index], load_kw=value)
        for index, value in generation.items():
            buses[index] = replace(buses[index], generation_kw=value)
        return replace(self, buses=buses)

    def scaled(self, factor: float) -> "Network":
        """A copy with every load, and all generation, multiplied by ``factor``."""
        if not _finite(factor):
            raise InputError(f"the factor must be a number, as in scaled(1.5), not {factor!r}")
        return self.with_loads(
            {bus.label: bus.load_kw * factor for bus in self.buses},
            {bus.label: bus.generation_kw * factor for bus in self.buses if bus.generation_kw},
        )

    def with_branch(self, label: Label, **changes: Any) -> "Network":
        """A copy with one branch changed, as in ``net.with_branch(3, max_current_a=100)``."""
        return replace(self, branches=_changed(self.branches, self.branch(label), changes))

    def with_bus(self, label: Label, **changes: Any) -> "Network":
        """A copy with one bus changed, as in ``net.with_bus(1, max_kw=4000, droop_ohm=0.5)``."""
        return replace(self, buses=_changed(self.buses, self.bus(label), changes))

    def _by_index(self, power_kw: Mapping[Label, float], kind: str) -> dict[int, float]:
        if not hasattr(power_kw, "keys"):
            raise InputError("with_loads takes a dict or Series of kW by bus label, as in {18: 90}")
        pairs = list(power_kw.items())
        indices = self.bus_indices([label for label, _ in pairs]).tolist()
        if twice := [self.bus_labels[i] for i, count in Counter(indices).items() if count > 1]:
            raise InputError(f"bus {twice[0]!r} is given more than one {kind}; add them up first")
        return {index: value for index, (_, value) in zip(indices, pairs, strict=True)}

    @cached_property
    def _buses(self) -> dict[Label, int]:
        return _index(self.bus_labels)

    @cached_property
    def _branches(self) -> dict[Label, int]:
        return _index(self.branch_labels)


def require_network(value: object) -> None:
    """Refuse anything else in a network's place, with what to write instead."""
    if isinstance(value, str | PathLike):
        calls = f"dr.load_case({str(value)!r}) or, for a file, dr.read_network({str(value)!r})"
        raise InputError(f"expected a Network, not its name: write {calls}")
    if not isinstance(value, Network):
        kind = type(value).__name__
        way_out = "pass its .network" if hasattr(value, "network") else "the network comes first"
        raise InputError(f"expected a Network, not this {kind}: {way_out}")


def sort_labels(labels: Iterable[Label]) -> tuple[Label, ...]:
    """Numbers in order, then words in order."""
    return tuple(sorted(labels, key=lambda label: (isinstance(label, str), label)))


def _changed(parts: Sequence[Any], old: Bus | Branch, changes: dict[str, Any]) -> list[Any]:
    names = [each.name for each in fields(old)]
    for name in changes.keys() - names:
        raise unknown(f"{type(old).__name__.lower()} attribute", name, names)
    return [replace(old, **changes) if part is old else part for part in parts]


def _read_only(values: list[Any], dtype: type) -> NDArray[Any]:
    array: NDArray[Any] = np.array(values, dtype=dtype)
    array.flags.writeable = False
    return array


def _index(labels: Sequence[Label]) -> dict[Label, int]:
    return {label: index for index, label in enumerate(labels)}


def _look_up(kind: str, labels: Iterable[Label], index: dict[Label, int]) -> Ints:
    if isinstance(labels, str) or not isinstance(labels, Iterable):
        raise InputError(f"expected a list of {kind} labels, such as [{labels!r}]")
    labels = list(labels)
    if not {bool, np.bool_}.isdisjoint(map(type, labels)):  # True would pass for the label 1
        raise InputError(f"expected {kind} labels, not True and False")
    try:
        return np.array([index[label] for label in labels], dtype=np.int64)
    except KeyError as error:
        label = error.args[0]
        plain = label.item() if isinstance(label, np.generic) else label
        raise unknown(kind, plain, sort_labels(index)) from None
    except TypeError:
        raise InputError(f"expected a flat list of {kind} labels, got {labels!r}") from None


def _finite(value: Any) -> bool:
    return isinstance(value, Real) and math.isfinite(value)


def _bad_flags(kind: str, part: Bus | Branch, *names: str) -> Iterator[str]:
    for name in names:
        value = getattr(part, name)
        if not (isinstance(value, bool | np.bool_ | Real | None) and value in (0, 1, None)):
            yield f"{kind} {part.label!r}: {name} must be True or False, not {value!r}"


def _problems(net: Network) -> Iterator[str]:
    """Everything that is wrong with a network, so that its user can mend it in one go."""
    if not (_finite(net.base_kv) and net.base_kv > 0):
        yield f"the base voltage must be a positive number of kV, not {net.base_kv!r}"
    if not any(bus.is_source for bus in net.buses):
        yield "no bus is a source"
    for kind, labels in (("bus", net.bus_labels), ("branch", net.branch_labels)):
        for label, count in Counter(labels).items():
            if not isinstance(label, Integral | str):
                yield f"{kind} label {label!r} is neither a whole number nor text"
            if count > 1:
                yield f"{kind} label {label!r} is used {count} times"
    for bus in net.buses:
        yield from _bad_flags("bus", bus, "is_source")
        if not _finite(bus.load_kw):
            yield f"bus {bus.label!r}: load_kw must be a finite number, not {bus.load_kw!r}"
        if not (_finite(bus.generation_kw) and bus.generation_kw >= 0):
            yield f"bus {bus.label!r}: generation_kw must be 0 or more, not {bus.generation_kw!r}"
        if not (_finite(bus.priority) and bus.priority > 0):
            yield f"bus {bus.label!r}: priority must be positive, not {bus.priority!r}"
        if bus.xy is not None and not (np.shape(bus.xy) == (2,) and all(map(_finite, bus.xy))):
            yield f"bus {bus.label!r}: xy must be two finite numbers, not {bus.xy!r}"
        if not (isinstance(bus.max_kw, Real) and bus.max_kw > 0):
            yield f"bus {bus.label!r}: max_kw must be positive, not {bus.max_kw!r}"
        elif not (_finite(bus.droop_ohm) and bus.droop_ohm >= 0):
            yield f"bus {bus.label!r}: droop_ohm must be zero or more, not {bus.droop_ohm!r}"
        elif not bus.is_source and (bus.droop_ohm or bus.max_kw < math.inf):
            yield f"bus {bus.label!r}: only a source has a max_kw or a droop_ohm"
    for branch in net.branches:
        where = f"branch {branch.label!r}"
        yield from _bad_flags("branch", branch, "normally_open", "switchable", "manual")
        for end in (branch.from_bus, branch.to_bus):
            if end not in net._buses:
                yield f"{where}: unknown bus {end!r}"
        if branch.from_bus == branch.to_bus:
            yield f"{where}: both ends are at bus {branch.from_bus!r}"
        if not (_finite(branch.r_ohm) and branch.r_ohm >= 0):
            yield f"{where}: r_ohm must be zero or more, not {branch.r_ohm!r}"
        if not (isinstance(branch.max_current_a, Real) and branch.max_current_a > 0):
            yield f"{where}: max_current_a must be positive, not {branch.max_current_a!r}"
