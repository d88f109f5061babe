"""The Lévy stepper: from two Gaussian draws to the move of an open switch along its group."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from dcrecon.arguments import require_count
from dcrecon.errors import InputError
from dcrecon.grid.network import Label, Network
from dcrecon.search.methods import make_rng, solve
from dcrecon.search.problem import Problem
from dcrecon.search.swarm.levy import draw_levy, mantegna_sigma
from dcrecon.search.swarm.movement import discrete_position, hybrid_velocity, round_step
from dcrecon.search.swarm.state import Settings
from dcrecon.view.widgets.base import Widget, feeder_data

BOTH_BESTS = 3  # the line of Eq. 19 that applies


def levy_stepper(
    network: Network,
    faults: Iterable[Label] = (),
    *,
    levy_indices: Iterable[float] = (1.5, 1.0, 0.5),
    seed: int = 0,
    moves: int = 200,
    v_max: int = 4,
    boundary: str = "clip",
) -> Widget:
    """Slide one open switch by Lévy jumps alone: no pulls, and each move starts from rest.

    The switch is the one in the longest open group of HPSO's answer. The others stay as they are.
    Each λ in ``levy_indices`` is offered in a menu, and all use the same Gaussian draws.

    >>> import dcrecon as dr
    >>> levy_stepper(dr.load_case("ieee33"), [7], moves=5)
    <Widget: From a Lévy step to a switch>
    """
    require_count("moves", moves, 1)
    problem = Problem(network, faults)
    if not problem.graph.loop_count:
        raise InputError("no loop is left after these faults, so no open switch can move")
    coding = problem.coding
    code = np.array(coding.encode(solve(problem, "hpso", 0).open_branches))
    group = int(np.argmax(coding.lengths * (code > 0)))
    length = int(coding.lengths[group])
    codes = np.tile(code, (length, 1))
    codes[:, group] = np.arange(1, length + 1)
    rows = coding.open_indices(codes)
    shared = {
        "net": feeder_data(network),
        "faults": network.branch_indices(problem.faults),
        "chain": rows[:, group],
        "open": [network.branch_indices(problem.open_branches(row)) for row in rows],
        "lossKw": problem.evaluator(rows, problem.limits).loss_kw,
    }
    scenes = {}
    for index in levy_indices:
        settings = Settings(levy_index=index, v_max=v_max, boundary=boundary)
        scenes[f"λ = {index:g}"] = shared | _jumps(code[group], length, settings, seed, moves)
    if not scenes:
        raise InputError("levy_indices needs at least one value")
    return Widget("levy_stepper", "From a Lévy step to a switch", scenes)


def _jumps(start: int, length: int, settings: Settings, seed: int, moves: int) -> dict[str, Any]:
    levy = draw_levy(moves, settings.levy_index, make_rng(seed))
    jump = round_step(levy.step)
    velocity = hybrid_velocity(BOTH_BESTS, 0, 0, 0, jump, settings.v_max)
    places = [start]
    for v in velocity:
        places.append(discrete_position(places[-1], v, length, settings.boundary == "wrap"))
    return vars(levy) | {
        "index": settings.levy_index,
        "sigma": mantegna_sigma(settings.levy_index),
        "vMax": settings.v_max,
        "boundary": settings.boundary,
        "jump": jump,
        "velocity": velocity,
        "places": places,
        "start": np.argmax(np.abs(np.diff(places)) > 1),  # open on a move that is easy to see
    }
