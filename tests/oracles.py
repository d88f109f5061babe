"""Independent answers, and awkward random feeders to ask about."""

import csv
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
from hypothesis import settings
from hypothesis import strategies as st

import dcrecon as dr

quick = settings(max_examples=40, derandomize=True, deadline=None, database=None)


def table(name):
    """The rows of a file in tests/data."""
    return list(csv.DictReader((Path(__file__).parent / "data" / name).read_text().splitlines()))


def awkward_feeder(seed, most_buses=9, most_loops=3, fixed=0.15):
    """A small feeder with word labels, several sources, parallel and fixed branches, generation."""
    rng = np.random.default_rng(seed)
    size, sources = int(rng.integers(4, most_buses + 1)), int(rng.integers(1, 3))
    names = [f"b{k}" if rng.random() < 0.3 else 10 * k for k in range(size)]
    buses = [
        dr.Bus(name, float(rng.choice([0, -40, 50, 120, 200])), k < sources)
        for k, name in enumerate(names)
    ]
    pairs = [(int(rng.integers(k)), k) for k in range(sources, size)]
    tree = len(pairs)
    pairs += [rng.choice(size, 2, replace=False) for _ in range(rng.integers(most_loops + 1))]
    branches = [
        dr.Branch(
            f"L{k}" if rng.random() < 0.3 else 3 * k,
            names[a],
            names[b],
            0.0 if rng.random() < 0.1 else float(rng.uniform(0.2, 3)),
            normally_open=k >= tree,
            switchable=bool(rng.random() > fixed),
        )
        for k, (a, b) in enumerate(pairs)
    ]
    shuffled = [[items[k] for k in rng.permutation(len(items))] for items in (buses, branches)]
    return dr.Network(*shuffled, base_kv=6.0)


def with_generation(net, seed, most=2.0):
    """Generation at about half of the buses, each up to ``most`` times the largest load."""
    rng = np.random.default_rng(seed)
    most_kw = most * net.demand_kw.max()
    output_kw = {k: round(rng.uniform(0, most_kw)) for k in net.bus_labels if rng.random() < 0.5}
    return net.with_loads({}, output_kw)


feeders = st.integers(0, 10**6).map(awkward_feeder)


def closed_graph(net, open_branches):
    """The closed branches as a networkx graph, with all sources as the one node "*"."""
    node = {bus.label: "*" if bus.is_source else bus.label for bus in net.buses}
    graph = nx.MultiGraph()
    graph.add_nodes_from(node.values())
    graph.add_edges_from(
        (node[b.from_bus], node[b.to_bus], b.label)
        for b in net.branches
        if b.label not in open_branches
    )
    return graph


def zone(net, faults):
    """The buses that a fault's current can reach without passing a switch, one step at a time."""
    solid = [b for b in net.branches if not (b.switchable or b.normally_open)]
    dead = {end for b in solid if b.label in faults for end in (b.from_bus, b.to_bus)}
    for _ in solid:
        dead |= {e for b in solid if {b.from_bus, b.to_bus} & dead for e in (b.from_bus, b.to_bus)}
    return dead


def held_open(net, faults):
    """The faults, the branches that leave their zones, and those of a source in a zone."""
    dead = zone(net, faults)
    tripped = {label for label in dead if net.bus(label).is_source}
    ends = {b.label: {b.from_bus, b.to_bus} for b in net.branches}
    return {*faults, *(k for k, both in ends.items() if len(both & dead) == 1 or both & tripped)}


def radial_open_sets(net, faults=()):
    """By brute force: every open set that feeds all that can be fed, with no loop."""
    out = held_open(net, faults)
    out |= {b.label for b in net.branches if b.normally_open and not b.switchable}
    graph = closed_graph(net, out)
    live = graph.subgraph(nx.node_connected_component(graph, "*"))
    labels = [label for *_, label in live.edges(keys=True)]
    out |= set(net.normally_open) - set(labels)
    choices = [label for label in labels if net.branch(label).switchable]
    return [
        frozenset(out | set(opened))
        for opened in combinations(choices, len(labels) - len(live) + 1)
        if nx.is_tree(closed_graph(net, out | set(opened)).subgraph(live))
    ]


def least_loss_kw(net, faults=(), min_voltage_pu=0.9, max_voltage_pu=1.1):
    """By brute force and Newton flow; infinite if nothing is within limits."""
    losses, dead = [np.inf], zone(net, faults)
    for opened in radial_open_sets(net, faults):
        try:
            flow = dr.power_flow(net, opened)
        except dr.VoltageCollapseError:
            continue
        if (
            flow.min_voltage_pu >= min_voltage_pu
            and flow.max_voltage_pu <= max_voltage_pu
            and all(abs(flow.current_a[b.label]) <= b.max_current_a for b in net.branches)
            and all(
                abs(kw) <= net.bus(k).max_kw for k, kw in flow.source_kw.items() if k not in dead
            )
        ):
            losses.append(flow.loss_kw)
    return min(losses)
