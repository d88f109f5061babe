"""The right figures for each written question, on a student's own feeder."""

import math
from collections import defaultdict
from collections.abc import Callable
from itertools import combinations

import numpy as np
from scipy.stats import norm

import dcrecon as dr
from dcrecon.grid.simplify import Coding
from dcrecon.search.swarm.levy import draw_levy
from dcrecon.search.swarm.selection import sigmoid
from dcrecon.studies.screening import screen_faults
from dcrecon.studies.trials import run_trials

Figures = dict[str, str]


def load_limits(net: dr.Network) -> Figures:
    def factor_at(lowest_pu: float) -> float:
        low, high = 0.0, 64.0
        for _ in range(18):
            middle = (low + high) / 2
            holds = (
                dr.evaluate(net.scaled(middle), [net.normally_open]).min_voltage_pu[0] > lowest_pu
            )
            low, high = (middle, high) if holds else (low, middle)
        return low

    return {
        "Factor at 0.90 pu": f"{factor_at(0.9):.2f}",
        "Factor at collapse": f"{factor_at(0):.2f}",
    }


def losses(net: dr.Network) -> Figures:
    flows = {
        share: dr.power_flow(net.scaled(share), converter=dr.Converter(5000)) for share in (0.2, 1)
    }
    return {
        f"At {share:.0%} of the load": (
            f"lines {flow.loss_kw:.1f} kW, converter {flow.converter_loss_kw:.1f} kW"
        )
        for share, flow in flows.items()
    }


def counts(net: dr.Network) -> Figures:
    lengths, radial = dr.Problem(net).coding.lengths.tolist(), dr.count_configurations(net)
    sizes = {
        "Settings": 2 ** len(net.branches),
        "Four open": math.comb(len(net.branches), 4),
        "Codes of four digits": sum(map(math.prod, combinations(lengths, 4))),
    }
    return {name: f"{n:,} ({100 * radial / n:.3g} % radial)" for name, n in sizes.items()} | {
        "Radial": f"{radial:,}"
    }


def sliding(net: dr.Network) -> Figures:
    best = set(dr.reconfigure(net, method="exhaustive").open_branches)
    groups = [g.branches for g in dr.Problem(net).coding.groups if best & {*g.branches}]
    if (longest := max(map(len, groups))) < 4:
        return {f"{k}, of ieee33": kw for k, kw in sliding(dr.load_case("ieee33")).items()}
    figures = {}
    for group in (g for g in groups if len(g) == longest):
        loss_kw = dr.evaluate(net, [[*best - {*group}, k] for k in group]).loss_kw
        figures[f"Branches {', '.join(map(str, group))}"] = (
            ", ".join(f"{kw:.2f}" for kw in loss_kw) + " kW"
        )
    return figures


def _choice_chances(coding: Coding, weights: list[float]) -> dict[frozenset[int], float]:
    """The exact chance that Algorithm 1 ends at each choice of groups."""
    trees, chances = [frozenset(tree) for tree in coding.group_trees()], {frozenset[int](): 1.0}
    for _ in coding.loops:
        after: dict[frozenset[int], float] = defaultdict(float)
        for picked, chance in chances.items():
            allowed = {d for tree in trees if picked <= tree for d in tree - picked}
            for d in allowed:
                after[picked | {d}] += chance * weights[d] / sum(weights[k] for k in allowed)
        chances = after
    return chances


def fairness(net: dr.Network) -> Figures:
    coding = dr.Problem(net).coding
    chances = _choice_chances(coding, [1.0] * len(coding.groups))
    each = [chance / coding.lengths[list(tree)].prod() for tree, chance in chances.items()]
    return {"Largest probability divided by smallest": f"{max(each) / min(each):,.0f} times"}


def settled(net: dr.Network) -> Figures:
    coding, figures = dr.Problem(net).coding, {}
    trees = [frozenset(tree) for tree in coding.group_trees()]
    for v_max in (1, 4, 10):
        chosen = np.isin(range(len(coding.groups)), list(trees[0]))
        p = sigmoid(np.where(chosen, v_max, -v_max)).tolist()
        coins = sum(math.prod(q if d in tree else 1 - q for d, q in enumerate(p)) for tree in trees)
        again = _choice_chances(coding, p)[trees[0]]
        figures[f"v_max = {v_max}, for one such choice"] = (
            f"repeated {again:.0%}, coin tosses radial {coins:.0%}"
        )
    return figures


def long_moves(net: dr.Network) -> Figures:
    levy = draw_levy(100_000, 1.5, np.random.default_rng(0)).step
    width = 0.5 / norm.ppf((1 + np.mean(abs(levy) < 0.5)) / 2)
    kinds = {"Lévy": levy, "Gaussian": np.random.default_rng(1).normal(0, width, len(levy))}
    figures = {"Gaussian width": f"{width:.2f}"}
    for length in (15, int(dr.Problem(net).coding.lengths.max())):
        middle = (length + 1) // 2
        for name, steps in kinds.items():
            moved = abs((middle + steps.round().clip(-4, 4)).clip(1, length) - middle)
            shares = np.bincount(moved.astype(int)) / len(moved)
            figures[f"{name}, group of {length}: moves of 0, 1, ..."] = ", ".join(
                f"{share:.1%}" for share in shares
            )
    return figures


def short_runs(net: dr.Network) -> Figures:
    best_kw = dr.reconfigure(net, method="exhaustive").loss_kw
    runs = run_trials(dr.Problem(net), ["hpso", "ga", "random"], 50, budget=200, progress=False)
    won = (runs.loss_kw < best_kw + 1e-3).groupby(runs.method, sort=False).sum()
    return {"Optimum": f"{best_kw:.3f} kW"} | {
        f"{name}, on our seeds": f"{n} of 50" for name, n in won.items()
    }


def worst_fault(net: dr.Network) -> Figures:
    table = screen_faults(net, [[k] for k in net.branch_labels if k not in net.normally_open])
    table = table.query("outcome == 'restored'")
    worst = table.loc[table.loss_kw.idxmax()]
    return {
        "Fault": f"branch {worst.faults[0]}",
        "Then": f"open {list(worst.to_open)}, close {list(worst.to_close)}",
        "At the end": f"{worst.loss_kw:.2f} kW, {worst.min_voltage_pu:.4f} pu",
    }


def optimum(net: dr.Network) -> Figures:
    return {"Optimum": f"{dr.reconfigure(net, method='exhaustive').loss_kw:.2f} kW"}


#: By assignment and question. The two left out do not depend on the feeder.
FIGURES: dict[str, dict[str, Callable[[dr.Network], Figures]]] = {
    "1-power-flow": {"written_1": load_limits, "written_2": losses},
    "2-topology": {"written_1": counts, "written_2": sliding},
    "3-binary-swarm": {"written_1": fairness, "written_2": settled},
    "4-levy-steps": {"written_1": long_moves},
    "5-fair-experiment": {"written_1": short_runs},
    "6-capstone": {"written_1": worst_fault, "written_2": optimum},
}
