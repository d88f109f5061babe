"""The Lévy stepper: from two Gaussian draws to the move of an open switch along its group."""

from collections.abc import Iterable

import numpy as np

from dcrecon.arguments import require_count
from dcrecon.errors import InputError
from dcrecon.grid.network import Label, Network
from dcrecon.search.methods import make_rng, solve
from dcrecon.search.problem import Problem
from dcrecon.search.swarm.levy import draw_levy
from dcrecon.search.swarm.movement import discrete_position, round_step
from dcrecon.search.swarm.state import Settings
from dcrecon.view.widgets.base import Widget, feeder_data
from dcrecon.view.widgets.levy_walks import SAMPLE
from dcrecon.view.widgets.mantegna import LEVY_INDICES, slider_stops


def levy_stepper(
    network: Network,
    faults: Iterable[Label] = (),
    *,
    levy_indices: Iterable[float] = LEVY_INDICES,
    seed: int = 0,
    moves: int = 200,
    v_max: int = 4,
    boundary: str = "clip",
) -> Widget:
    """Move one open switch by rounded Lévy steps alone. Each move starts from zero velocity.

    The switch is the one in the longest open group of HPSO's answer. The others stay as they are.
    Four chosen examples lead to ``moves`` random steps from the middle of the group, and to cases
    for the reader. A slider offers each λ in ``levy_indices``. All use the same draws.

    >>> import dcrecon as dr
    >>> levy_stepper(dr.load_case("ieee33"), [7], moves=5)
    <Widget: From a Lévy step to a switch>
    """
    require_count("moves", moves, 1)
    indices = list(levy_indices)
    stops = slider_stops(indices)
    settings = Settings(levy_index=indices[0], v_max=v_max, boundary=boundary)
    problem = Problem(network, faults)
    if not problem.graph.loop_count:
        raise InputError("no loop is left after these faults, so no open switch can move")
    coding = problem.coding
    code = np.array(coding.encode(solve(problem, "hpso", 0).open_branches))
    group = int(np.argmax(coding.lengths * (code > 0)))
    length = int(coding.lengths[group])
    middle = length // 2 + 1
    codes = np.tile(code, (length, 1))
    codes[:, group] = np.arange(1, length + 1)
    rows = coding.open_indices(codes)
    data = vars(draw_levy(moves, settings.levy_index, make_rng(seed))) | {
        "net": feeder_data(network),
        "faults": network.branch_indices(problem.faults),
        "chain": rows[:, group],
        "open": [network.branch_indices(problem.open_branches(row)) for row in rows],
        "lossKw": problem.evaluator(rows, problem.limits).loss_kw,
        "firstPlace": middle,
        "stops": [stop | _long_run(stop["index"], middle, length, settings) for stop in stops],
        "start": [stop["index"] for stop in stops].index(settings.levy_index),
        "vMax": settings.v_max,
        "wrap": settings.boundary == "wrap",
    }
    return Widget("levy_stepper", "From a Lévy step to a switch", {"Moves": data})


def _long_run(levy_index: float, x: int, length: int, settings: Settings) -> dict[str, float]:
    """The shares of many steps that round to zero, move the switch, and move it two or more."""
    jump = round_step(draw_levy(SAMPLE, levy_index, make_rng(0)).step)
    v = np.clip(jump, -settings.v_max, settings.v_max)
    moved = abs(discrete_position(x, v, length, settings.boundary == "wrap") - x)
    return {"zero": (jump == 0).mean(), "moved": (moved > 0).mean(), "far": (moved > 1).mean()}
