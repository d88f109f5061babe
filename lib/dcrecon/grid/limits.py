"""The voltage and current limits of Eq. 9, and where a solved network breaks them."""

from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING

from dcrecon.errors import InputError
from dcrecon.grid.network import Label

if TYPE_CHECKING:
    from dcrecon.grid.flow import Flow

#: The paper gives no voltage limits. These are our assumption, and the default everywhere.
MIN_VOLTAGE_PU, MAX_VOLTAGE_PU = 0.90, 1.10


@dataclass(frozen=True)
class Violation:
    """One limit broken at one bus or branch. Voltages are in pu, currents in A, powers in kW."""

    kind: str  #: "undervoltage", "overvoltage", "overcurrent" or, of a source, "overload"
    where: Label
    value: float
    limit: float

    def __str__(self) -> str:
        if self.kind == "overcurrent":
            return f"overcurrent in branch {self.where}: {self.value:.1f} A, limit {self.limit:g}"
        if self.kind == "overload":
            return (
                f"overload of source {self.where}: {self.value:,.1f} kW, limit {self.limit:,.10g}"
            )
        return f"{self.kind} at bus {self.where}: {self.value:.4f} pu, limit {self.limit:g}"


@dataclass(frozen=True)
class Limits:
    """The band that every energised bus must stay in. Ratings belong to branches and sources."""

    min_voltage_pu: float = MIN_VOLTAGE_PU
    max_voltage_pu: float = MAX_VOLTAGE_PU

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not isinstance(value, Real):
                usual = getattr(Limits, name)
                raise InputError(f"{name} must be a number, as in {name}={usual}, not {value!r}")
        if not 0 <= self.min_voltage_pu <= 1 <= self.max_voltage_pu:
            raise InputError(
                f"the voltage limits {self.min_voltage_pu:g} to {self.max_voltage_pu:g} must be "
                "in per unit and include the source's 1.0, as in 0.9 to 1.1"
            )

    def changed(self, min_voltage_pu: float | None, max_voltage_pu: float | None) -> "Limits":
        """A copy of these limits, with the given ones replaced."""
        return Limits(
            self.min_voltage_pu if min_voltage_pu is None else min_voltage_pu,
            self.max_voltage_pu if max_voltage_pu is None else max_voltage_pu,
        )

    def violations(self, flow: "Flow") -> tuple[Violation, ...]:
        """Every limit that ``flow`` breaks, the worst first."""
        found = []
        for bus, voltage_pu in flow.voltage_pu.items():
            if 0 < voltage_pu < self.min_voltage_pu:
                found.append(Violation("undervoltage", bus, voltage_pu, self.min_voltage_pu))
            elif voltage_pu > self.max_voltage_pu:
                found.append(Violation("overvoltage", bus, voltage_pu, self.max_voltage_pu))
        for branch in flow.network.branches:
            if (current_a := abs(flow.current_a[branch.label])) > branch.max_current_a:
                found.append(
                    Violation("overcurrent", branch.label, current_a, branch.max_current_a)
                )
        for bus, power_kw in flow.source_kw.items():
            if abs(power_kw) > (max_kw := flow.network.bus(bus).max_kw):
                found.append(Violation("overload", bus, abs(power_kw), max_kw))
        return tuple(sorted(found, key=lambda v: -abs(v.value / v.limit - 1)))
