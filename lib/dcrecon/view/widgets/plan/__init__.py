"""The switching-plan stepper: replays ``switching_plan``, one instruction at a time."""

from collections.abc import Mapping
from dataclasses import astuple
from typing import Any

from dcrecon.errors import InputError
from dcrecon.grid.network import Network, require_network
from dcrecon.search.result import Result
from dcrecon.studies.plan import PlanStep, switching_plan
from dcrecon.view.widgets.base import Widget, feeder_data


def plan_stepper(
    network: Network,
    results: Result | Mapping[str, Result],
    *,
    min_voltage_pu: float | None = None,
    max_voltage_pu: float | None = None,
) -> Widget:
    """Step from the normal state to a result. Several results, by name, are offered in a menu."""
    named = results if isinstance(results, Mapping) else {"Plan": results}
    require_network(network)
    if not named or not all(isinstance(result, Result) for result in named.values()):
        raise InputError("the stepper needs at least one result, as reconfigure gives")
    limits = {"min_voltage_pu": min_voltage_pu, "max_voltage_pu": max_voltage_pu}
    scenes = {
        name: {
            "net": feeder_data(network),
            "faults": network.branch_indices(result.faults),
            "limitsPu": astuple(result.limits.changed(**limits)),
            "steps": [_step(network, step) for step in switching_plan(network, result, **limits)],
        }
        for name, result in named.items()
    }
    return Widget("plan", "Switching plan", scenes)


def _step(net: Network, step: PlanStep) -> dict[str, Any]:
    indices = net.bus_indices if step.action == "shed" else net.branch_indices
    return {
        "action": step.action,
        "text": str(step),
        "targets": indices(step.targets),
        "open": net.branch_indices(step.open_branches),
        "shed": net.bus_indices(step.shed_buses),
        "unservedKw": step.unserved_kw,
        "lossKw": step.flow and step.flow.loss_kw,
        "lowestPu": step.flow and step.flow.min_voltage_pu,
        "voltagePu": step.flow and [round(u, 4) or None for u in step.flow.voltage_pu.values()],
        "broken": str(step.violations[0]) if step.violations else "",
    }
