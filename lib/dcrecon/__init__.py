"""Restore a DC distribution network after a fault by choosing which switches to open.

The paper is in ``grid/`` (converter, power flow, simplifier) and ``search/swarm/`` (HPSO). Read
those two first, in that order. All else goes beyond it, or brings data in and pictures out.
"""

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
from dcrecon.io.read import read_network
from dcrecon.io.write import write_network
from dcrecon.search.exact.exhaustive import count_configurations
from dcrecon.search.methods import reconfigure
from dcrecon.search.problem import Problem
from dcrecon.search.result import Result

__all__ = [
    "Branch",
    "Bus",
    "Converter",
    "DcreconError",
    "Evaluation",
    "Flow",
    "InputError",
    "InputWarning",
    "LargeFeederWarning",
    "Network",
    "Problem",
    "Result",
    "TooManyConfigurationsError",
    "VoltageCollapseError",
    "count_configurations",
    "evaluate",
    "from_pandapower",
    "load_case",
    "power_flow",
    "read_network",
    "reconfigure",
    "write_network",
]
