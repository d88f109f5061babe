"""Synthetic feeders of any size, for experiments, exercises and tests."""

import numpy as np

from dcrecon.errors import InputError
from dcrecon.grid.flow import power_flow
from dcrecon.grid.network import Branch, Bus, Network

BASE_KV = 12.66
NEARBY = 8  # a lateral starts from one of the last few buses


def random_feeder(
    buses: int, loops: int, rng: int | np.random.Generator | None = None, *, drop_pu: float = 0.06
) -> Network:
    """A synthetic feeder: trunks of about 40 buses with laterals, and ``loops`` ties.

    Bus 1 is the source, and branch k feeds bus k + 1. The ties come last. Resistances are scaled
    so that the normal state's largest voltage drop is roughly ``drop_pu``.

    Examples
    --------
    >>> net = random_feeder(30, 4, rng=0)
    >>> len(net.buses), net.normally_open
    (30, (30, 31, 32, 33))
    """
    if buses < 3 or loops < 0 or not 0 < drop_pu < 1:
        raise InputError("a random feeder needs 3 or more buses, 0 or more loops, 0 < drop_pu < 1")
    draw = np.random.default_rng(rng)
    pairs, first = [], 2
    for bus in range(2, buses + 1):
        if bus == 2 or (bus - first >= 30 and draw.random() < 0.1):
            first, parent = bus, 1
        elif draw.random() < 0.75:
            parent = bus - 1
        else:
            parent = int(draw.integers(max(first, bus - NEARBY), bus))
        pairs.append((parent, bus))
    for _ in range(loops):  # a tie reaches into its own trunk or one of the next few
        start = int(draw.integers(2, buses + 1))
        step = int(draw.integers(1, min(buses - 1, 120)))
        pairs.append((start, 2 + (start - 2 + step) % (buses - 1)))
    loads_kw = draw.integers(2, 21, buses) * 10.0
    nodes = [Bus(1, is_source=True), *(Bus(k, float(loads_kw[k - 1])) for k in range(2, buses + 1))]
    lengths = draw.uniform(0.3, 1.7, len(pairs))

    def build(ohm: float) -> Network:
        branches = [
            Branch(k, *pair, round(float(ohm * length), 4), k >= buses)
            for k, (pair, length) in enumerate(zip(pairs, lengths, strict=True), start=1)
        ]
        return Network(nodes, branches, BASE_KV, f"synthetic{buses}", "synthetic")

    trial_ohm = 0.01
    return build(trial_ohm * drop_pu / (1 - power_flow(build(trial_ohm)).min_voltage_pu))
