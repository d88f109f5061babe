"""The library's answer to each exercise's cases, and its view of the feeder to restore."""

from functools import cache
from random import Random
from typing import Any

import numpy as np

from dcrecon.course.track import draws
from dcrecon.course.track.bridge import plain_feeder
from dcrecon.course.track.check import Case
from dcrecon.errors import InputError, VoltageCollapseError
from dcrecon.grid.batch import evaluate
from dcrecon.grid.flow import power_flow
from dcrecon.grid.network import Branch, Bus, Label, Network
from dcrecon.grid.simplify import Coding, Group
from dcrecon.io.cases import load_case
from dcrecon.search.problem import Problem
from dcrecon.search.swarm import levy, movement, selection
from dcrecon.search.swarm.state import Settings, Swarm


@cache
def cases(name: str, count: int = 40) -> list[Case]:
    rng = Random(0)
    inputs = [draws.EXAMPLES[name], *(getattr(draws, name)(rng) for _ in range(count - 1))]
    return [(given, LIBRARY[name](*given)) for given in inputs]


def feeder(fault: Label | None) -> dict[str, Any]:
    """The 33-bus feeder, simplified after a fault, in the plain form that ``assembly`` reads."""
    problem = Problem(load_case("ieee33"), [] if fault is None else [fault])
    if problem.unserved_kw:
        raise InputError(f"after fault {fault} no load can be fed; choose another branch")
    return plain_feeder(problem)


def _network(load_w: list[float], lines: list[tuple[Any, ...]], source_v: float = 1e3) -> Network:
    buses = [Bus(k, watts / 1e3, k == 0) for k, watts in enumerate(load_w)]
    return Network(buses, [Branch(*line) for line in lines], source_v / 1e3)


def _radial_flow(parent: Any, r_ohm: Any, load_w: Any, source_v: float) -> list[float] | None:
    lines = [(k, parent[k], k, r_ohm[k]) for k in range(1, len(parent))]
    try:
        flow = power_flow(_network(load_w, lines, source_v))
    except VoltageCollapseError:
        return None
    return [u * source_v for u in flow.voltage_pu.values()]


def _is_radial(count: int, closed: Any) -> bool:
    ties = [(f"tie {k}", 0, k, 1) for k in range(1, count)]  # so that every bus could be fed
    net = _network([0] * count, [*((k, *ends, 1) for k, ends in enumerate(closed)), *ties])
    return bool(evaluate(net, [[tie[0] for tie in ties]]).radial[0])


def _decode(code: Any, groups: Any) -> list[Label]:
    net = _network([0, 0], [(label, 0, 1, 1) for group in groups for label in group])
    chains = tuple(Group(tuple(group), (0, 1)) for group in groups)
    return list(Coding(net, chains, (), np.zeros((0, len(groups)), bool)).decode(code))


def _binary_step(*given: Any) -> tuple[float, float]:
    v = selection.binary_velocity(*given[:6], Settings(20, 50, *given[6:])).velocity  # type: ignore[call-arg]
    return float(v), float(selection.sigmoid(v))


def _choose_groups(loops: Any, weights: Any, spins: Any) -> list[int]:
    member = [[group in loop for group in range(len(weights))] for loop in loops]
    return selection.adaptive_selection(member, [weights], [spins])[0][0].tolist()


def _levy_step(z: Any, v: Any, index: float) -> float:
    return float(levy.mantegna_step(levy.mantegna_sigma(index) * z, v, index))


def _move(*given: Any) -> tuple[int, int]:
    x, v, p, g, length, jump, r1, r2, r3, c1, c2, v_max = given
    case, pull = movement.velocity_case(x, p, g), movement.hybrid_pull
    pulls = pull(x, p, c1, v_max, r1), pull(x, g, c2, v_max, r2)
    v = movement.hybrid_velocity(case, v, *pulls, jump, v_max)
    return int(movement.hybrid_position(case, x, v, length, False, r3)), int(v)


def _swarm(codes: Any, iterations: int) -> list[list[int]]:
    swarms = [Swarm.at_rest(np.array(codes), np.array([draws.cost(code) for code in codes]))]
    for _ in range(iterations):
        now = swarms[-1]
        pairs = enumerate(zip(now.position, now.personal_best, strict=True))
        codes = [draws.fly(i, x, p, now.global_best.tolist()) for i, (x, p) in pairs]
        costs = np.array([draws.cost(code) for code in codes])
        swarms.append(now.moved(np.array(codes), costs, now.binary_velocity, now.velocity))
    return [swarm.global_best.tolist() for swarm in swarms]


LIBRARY: dict[str, Any] = {
    "radial_flow": _radial_flow,
    "is_radial": _is_radial,
    "decode": _decode,
    "binary_step": _binary_step,
    "roulette": selection.roulette,
    "choose_groups": _choose_groups,
    "r_and": lambda n, r: int(movement.random_round(float(n), r)),
    "levy_step": _levy_step,
    "move": _move,
    "swarm": _swarm,
}
