"""From the loads and generators that a file lists to the two powers of a bus."""

from collections import defaultdict
from typing import Any

from dcrecon.grid.network import Bus, Label


class Powers:
    """Each bus's loads and generators, in kW. The two are never netted against each other.

    >>> powers = Powers()
    >>> powers.loads["farm"] += [100.0, -30.0]
    >>> powers.generators["farm"] += [50.0]
    >>> farm = powers.bus("farm")
    >>> farm.load_kw, farm.generation_kw
    (100.0, 80.0)
    """

    def __init__(self) -> None:
        self.loads: dict[Label, list[float]] = defaultdict(list)
        self.generators: dict[Label, list[float]] = defaultdict(list)

    def any_at(self, label: Label) -> bool:
        return any(self.loads[label]) or any(self.generators[label])

    def bus(self, label: Label, **attributes: Any) -> Bus:
        """A generator that draws power is a load. A negative load beside others is generation."""
        loads, generators = self.loads[label], self.generators[label]
        drawn = loads + [-kw for kw in generators if kw < 0]
        made = [kw for kw in generators if not kw < 0]  # NaN is kept, for Network to refuse
        if len(drawn) > 1:
            made += [-kw for kw in drawn if kw < 0]
            drawn = [kw for kw in drawn if not kw < 0]
        return Bus(label, _total(drawn), generation_kw=_total(made), **attributes)


def _total(powers_kw: list[float]) -> float:
    """A single power keeps every digit."""
    return tidy(sum(powers_kw)) if len(powers_kw) > 1 else sum(powers_kw, 0.0)


def tidy(value: float) -> float:
    """Without the rounding error of a change of unit, so that 0.07 MW is exactly 70 kW."""
    return float(f"{value:.13g}")
