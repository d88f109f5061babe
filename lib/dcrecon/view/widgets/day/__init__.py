"""A day on a feeder: one fixed configuration, beside the best one for each moment."""

from collections.abc import Iterable, Mapping
from dataclasses import astuple, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dcrecon.errors import InputError
from dcrecon.grid.limits import MAX_VOLTAGE_PU, MIN_VOLTAGE_PU
from dcrecon.grid.network import Floats, Label, Network, require_network
from dcrecon.search.exact.exhaustive import every_open_set
from dcrecon.search.problem import Problem, cost
from dcrecon.studies.scenarios import ScenarioProblem, assess
from dcrecon.view.widgets.base import Widget, feeder_data
from dcrecon.view.widgets.state import state_data

MOST_CONFIGURATIONS = 100_000  # each is solved at every moment


@dataclass(frozen=True)
class Day:
    """Moments that divide 24 hours equally, from midnight.

    Attributes
    ----------
    demand : array
        The multiple of its usual load that every bus draws at each moment. As in
        ``Network.scaled``, it also multiplies any generation on the network's own buses.
    plants : dict
        By name: a generator's bus, and its output in kW at each moment.
    """

    demand: ArrayLike
    plants: Mapping[str, tuple[Label, ArrayLike]] = field(default_factory=dict)

    def load_kw(self, network: Network) -> Floats:
        """The net load: the first of ``tables`` minus the second."""
        return np.subtract(*self.tables(network))

    def tables(self, network: Network) -> tuple[Floats, Floats]:
        """The load and the generation, with a row for each moment and a column for each bus."""
        series = [self.demand, *(output_kw for _, output_kw in self.plants.values())]
        if np.ndim(self.demand) != 1 or len({np.shape(one) for one in series}) > 1:
            raise InputError("a day needs a list of demands, and as many outputs from each plant")
        load_kw = np.outer(np.asarray(self.demand), network.demand_kw)
        generation_kw = np.outer(np.asarray(self.demand), network.generation_kw)
        for bus, output_kw in self.plants.values():
            generation_kw[:, network.bus_indices([bus])[0]] += np.asarray(output_kw)
        # A negative output, as of a battery that is charging, is a load.
        return load_kw - generation_kw.clip(max=0), generation_kw.clip(min=0)


def day_stepper(
    network: Network,
    days: Day | Mapping[str, Day],
    open_branches: Iterable[Label],
    faults: Iterable[Label] = (),
    *,
    min_voltage_pu: float = MIN_VOLTAGE_PU,
    max_voltage_pu: float = MAX_VOLTAGE_PU,
) -> Widget:
    """Move through a day with ``open_branches`` fixed, and with the switches reset at every moment.

    Several days, by name, are offered in a menu.
    """
    named = days if isinstance(days, Mapping) else {"Day": days}
    require_network(network)
    if not named or not all(isinstance(day, Day) for day in named.values()):
        raise InputError("the stepper needs at least one Day")
    problem = Problem(network, faults, min_voltage_pu=min_voltage_pu, max_voltage_pu=max_voltage_pu)
    fixed = network.labels_of(network.branch_indices(open_branches))
    scenes = {name: _scene(problem, day, fixed) for name, day in named.items()}
    return Widget("day", "One day", scenes)


def _scene(problem: Problem, day: Day, fixed: tuple[Label, ...]) -> dict[str, Any]:
    net = problem.network
    load_kw, generation_kw = day.tables(net)
    found = assess(net, fixed, load_kw, generation_kw=generation_kw, faults=problem.faults)
    if not found.radial.all():
        raise InputError(f"open branches {list(fixed)} leave load unserved that could be fed")
    loaded = [
        net.with_loads(*(dict(zip(net.bus_labels, row, strict=True)) for row in rows))
        for rows in zip(load_kw, generation_kw, strict=True)
    ]

    def state(network: Network, opened: Iterable[Label]) -> dict[str, Any]:
        held = {*opened, *problem.outage.open_branches}
        return state_data(net, held, problem.outage.flow(network, held), problem.limits)

    return {
        "net": feeder_data(net),
        "faults": net.branch_indices(problem.faults),
        "limitsPu": astuple(problem.limits),
        "demand": np.asarray(day.demand),
        "plants": [
            {"name": name, "bus": net.bus_indices([bus])[0], "outputKw": np.asarray(kw).round(1)}
            for name, (bus, kw) in day.plants.items()
        ],
        "fixed": [state(network, fixed) for network in loaded],
        "best": list(map(state, loaded, _best(problem, load_kw, generation_kw))),
    }


def _best(problem: Problem, load_kw: Floats, generation_kw: Floats) -> list[tuple[Label, ...]]:
    """For each row of loads, the configuration that an exhaustive search would choose."""
    over = ScenarioProblem(
        problem.network,
        load_kw,
        problem.faults,
        generation_kw=generation_kw,
        **vars(problem.limits),
    )
    rows = every_open_set(over, MOST_CONFIGURATIONS)
    if rows is None:
        raise InputError(f"this feeder has over {MOST_CONFIGURATIONS:,} configurations to try")
    found = over.outcomes(rows)
    winners = cost(found.loss_kw, found.violation, found.radial).argmin(axis=1)
    return [over.open_branches(rows[k]) for k in winners]
