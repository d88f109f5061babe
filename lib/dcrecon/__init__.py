"""Restore a DC distribution network after a fault by choosing which switches to open.

The paper is in ``grid/`` (converter, power flow, simplifier) and ``search/swarm/`` (HPSO). Read
those two first, in that order. The rest goes beyond the paper, reads data or draws figures.
"""

# ruff: noqa: F401 - the imports tell editors what __getattr__ gives

from importlib import import_module
from typing import TYPE_CHECKING, Any

from dcrecon.moved import forward

if TYPE_CHECKING:
    from dcrecon.errors import (
        DcreconError,
        InputError,
        InputWarning,
        LargeFeederWarning,
        TooManyConfigurationsError,
        VoltageCollapseError,
    )
    from dcrecon.grid.batch import Evaluation, evaluate
    from dcrecon.grid.converter import Converter
    from dcrecon.grid.flow import Flow, power_flow
    from dcrecon.grid.network import Branch, Bus, Network
    from dcrecon.io.cases import load_case
    from dcrecon.io.pandapower import from_pandapower
    from dcrecon.io.read import from_tables, read_network
    from dcrecon.io.write import write_network
    from dcrecon.search.exact.exhaustive import count_configurations
    from dcrecon.search.methods import reconfigure
    from dcrecon.search.problem import Problem
    from dcrecon.search.result import Result

__version__ = "0.3.0"

# Each name is imported when it is first used, so that a command loads only what it needs.
_NAMES = {
    "errors": "DcreconError InputError InputWarning LargeFeederWarning "
    "TooManyConfigurationsError VoltageCollapseError",
    "grid.batch": "Evaluation evaluate",
    "grid.converter": "Converter",
    "grid.flow": "Flow power_flow",
    "grid.network": "Branch Bus Network",
    "io.cases": "load_case",
    "io.pandapower": "from_pandapower",
    "io.read": "from_tables read_network",
    "io.write": "write_network",
    "search.exact.exhaustive": "count_configurations",
    "search.methods": "reconfigure",
    "search.problem": "Problem",
    "search.result": "Result",
}
_HOME = {name: module for module, names in _NAMES.items() for name in names.split()}
__all__ = sorted(_HOME)


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        return forward(__name__)(name)
    globals()[name] = found = getattr(import_module(f"dcrecon.{_HOME[name]}"), name)
    return found


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
