"""A look at a network that has just been read, for the mistakes that raise no error."""

from dcrecon.grid.network import Network
from dcrecon.grid.topology import live_graph
from dcrecon.io.report import Report

LEAST_LIKELY_DROP_PU = 2e-4  # a feeder that drops 10 % drops half of this if MW are read as kW
ASK_FOR_TIES = "Is every tie marked as open?"


def summary(net: Network) -> str:
    sources = [str(bus.label) for bus in net.buses if bus.is_source]
    named = ", ".join(sources if len(sources) <= 10 else [*sources[:10], "..."])
    made_kw = net.generation_kw.sum()
    return (
        f"{len(net.buses):,} buses, {len(net.branches):,} branches (ties: "
        f"{len(net.normally_open):,}), sources: {named}; load {net.demand_kw.sum():,.7g} "
        f"kW{f', generation {made_kw:,.7g} kW' if made_kw else ''} at {net.base_kv:g} kV"
    )


def inspect(net: Network, name: str, report: Report) -> None:
    if loops := live_graph(net, net.closed_mask(net.normally_open)).loop_count:
        found = f"{name} is not radial: closed branches form {loops:,} loop(s)"
        report.notice(f"{found}. {ASK_FOR_TIES}")
    if report.doubts and 0 < (drop_pu := _deepest_drop_pu(net)) < LEAST_LIKELY_DROP_PU:
        hints = list(dict.fromkeys(filter(None, report.doubts.values())))
        if "voltage" in report.doubts and net.base_kv >= 12 and drop_pu * 1e6 < 0.5:
            hints.insert(0, f"Is {net.base_kv:g} in volts (--base-kv {net.base_kv / 1e3:g})?")
        advice = " ".join(hints) or "Check the units of the loads and the resistances."
        report.notice(f"IMPLAUSIBLE: in {name} no voltage drops by over {drop_pu:.0e} pu. {advice}")


def _deepest_drop_pu(net: Network) -> float:
    """With every load's current taken at the full voltage, and along one path if there are two."""
    touching: list[list[tuple[int, float]]] = [[] for _ in net.buses]
    for (a, b), branch in zip(net.ends.tolist(), net.branches, strict=True):
        if not branch.normally_open:
            touching[a].append((b, branch.r_ohm))
            touching[b].append((a, branch.r_ohm))
    above = {k: (k, 0.0) for k, bus in enumerate(net.buses) if bus.is_source}
    for bus in (order := list(above)):
        for other, r_ohm in touching[bus]:
            if other not in above:
                above[other] = bus, r_ohm
                order.append(other)
    beyond_kw, drop = abs(net.load_kw).tolist(), dict.fromkeys(order, 0.0)
    for bus in reversed(order):
        beyond_kw[above[bus][0]] += beyond_kw[bus]
    for bus in order:
        drop[bus] = drop[above[bus][0]] + above[bus][1] * beyond_kw[bus]
    return max(drop.values()) / 1e3 / net.base_kv / net.base_kv
