"""How often customers lose supply, and for how long: SAIFI, SAIDI and energy not supplied."""

from dataclasses import dataclass

import numpy as np

from dcrecon.arguments import require_between, require_flags
from dcrecon.errors import InputError
from dcrecon.grid.limits import MIN_VOLTAGE_PU
from dcrecon.grid.network import Floats, Label, Network, require_network
from dcrecon.grid.outage import isolate
from dcrecon.grid.topology import components, energised
from dcrecon.search.methods import solve
from dcrecon.search.problem import Problem
from dcrecon.search.shedding.shed import shed_load

MOMENTARY_H = 5 / 60  # IEEE 1366 counts an interruption as sustained only if it lasts longer


@dataclass(frozen=True)
class Timeline:
    """Hours from a fault until it is isolated, until ties are closed, and until it is repaired."""

    isolate_h: float = 1.0
    restore_h: float = 2.0
    repair_h: float = 8.0

    def __post_init__(self) -> None:
        require_between(0, 1e6, **vars(self))
        if not self.isolate_h <= self.restore_h <= self.repair_h:
            raise InputError(f"each time counts from the fault, so none may be earlier: {self}")


USUAL = Timeline()


@dataclass(frozen=True)
class Indices:
    """Averages over a year. Every bus with a load counts as one customer."""

    saifi: float  #: sustained interruptions, of over five minutes, for each customer
    saidi_h: float  #: the hours that those last, for each customer
    not_supplied_kwh: float  #: in all interruptions, however short


def outage_h(
    net: Network,
    fault: Label,
    times: Timeline = USUAL,
    *,
    reconfigure: bool = True,
    min_voltage_pu: float = MIN_VOLTAGE_PU,
) -> Floats:
    """How long each bus is without supply after one fault. Only the sources have breakers."""
    require_flags(reconfigure=reconfigure)
    outage, closed = isolate(net, [fault]), net.closed_mask(net.normally_open)
    feeder = components(len(net.buses), net.ends[closed])
    tripped = np.isin(feeder, feeder[net.ends[closed & ~net.closed_mask([fault])]])
    cut_off = ~energised(net, closed & net.closed_mask(outage.open_branches))
    cut_off[net.bus_indices(outage.tripped)] = True
    waiting = cut_off
    if reconfigure:
        problem = Problem(net, [fault], min_voltage_pu=min_voltage_pu)
        result = shed_load(problem, solve(problem, "auto", 0))
        if result.feasible:
            waiting = ~problem.fed
            waiting[net.bus_indices(result.shed_buses)] = True
    hours = [times.repair_h, times.restore_h, times.isolate_h]
    return np.select([waiting, cut_off, tripped], hours)


def reliability(
    network: Network,
    faults_per_year: float = 0.1,
    times: Timeline = USUAL,
    *,
    reconfigure: bool = True,
    min_voltage_pu: float = MIN_VOLTAGE_PU,
) -> Indices:
    """The indices of a feeder whose closed branches each fail at this rate, one at a time.

    With ``reconfigure``, ties restore what they can within the limits, and load that must be shed
    waits for the repair.

    Examples
    --------
    >>> import dcrecon as dr
    >>> round(reliability(dr.load_case("civanlar16"), reconfigure=False).saidi_h, 2)
    1.89
    """
    require_network(network)
    net = network
    require_between(0, 1e6, faults_per_year=faults_per_year)
    if not (customers := net.demand_kw > 0).any():
        raise InputError("no bus has a load, so there is no customer to count")
    by_zone: dict[tuple[Label, ...], Floats] = {}  # faults in one zone have the same effect
    rows = []
    for fault in (branch.label for branch in net.branches if not branch.normally_open):
        zone = isolate(net, [fault]).buses or (fault, "alone")
        if zone not in by_zone:
            by_zone[zone] = outage_h(
                net, fault, times, reconfigure=reconfigure, min_voltage_pu=min_voltage_pu
            )
        rows.append(by_zone[zone][customers])
    hours = np.reshape(rows, (-1, customers.sum()))
    sustained = hours > MOMENTARY_H
    return Indices(
        saifi=faults_per_year * float(sustained.sum(axis=0).mean()),
        saidi_h=faults_per_year * float(hours.sum(axis=0, where=sustained).mean()),
        not_supplied_kwh=faults_per_year * float(hours.sum(axis=0) @ net.demand_kw[customers]),
    )
