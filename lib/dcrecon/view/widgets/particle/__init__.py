"""The particle stepper: one HPSO update at a time, replayed from the library's own records."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from itertools import product
from typing import Any

import ipywidgets
import numpy as np

from dcrecon.arguments import require_count
from dcrecon.errors import InputError, unknown
from dcrecon.grid.network import Label, Network
from dcrecon.search.exact.exhaustive import count_configurations
from dcrecon.search.methods import make_rng, search
from dcrecon.search.problem import OUTSIDE_LIMITS, Problem
from dcrecon.search.swarm.hpso import Move, Select, SwarmStep, hpso_move, two_stage_swarm
from dcrecon.search.swarm.selection import select_adaptively
from dcrecon.search.swarm.state import Settings
from dcrecon.view.widgets.base import Widget, feeder_data
from dcrecon.view.widgets.live import Live
from dcrecon.view.widgets.particle.records import moves, spins, stack, states

MOST_ENUMERATED = 100_000


def particle_stepper(
    network: Network,
    faults: Iterable[Label] = (),
    *,
    seed: int = 0,
    start: tuple[int, int] | None = None,
    more: Mapping[str, Mapping[str, Any]] | None = None,
    **settings: Any,
) -> Widget:
    """Run HPSO, and step through any update of any of its particles, a term at a time.

    Parameters
    ----------
    network : Network
    faults : list of branch labels
    seed : int
        The run is that of ``reconfigure(network, faults, rng=seed, **settings)``.
    start : (int, int), optional
        The iteration and the particle shown first, both counted from 1. By default, the first
        update that meets the most cases of Eq. 19, preferring one that improves its personal best.
    more : dict, optional
        Further runs for the menu. Each name maps to the arguments that differ.
    **settings
        Those of ``Settings``, as in ``swarm_size=10``; ``scouts=True``; or your own ``select`` or
        ``move``, as ``two_stage_swarm`` takes them. Where the recorded numbers do not follow the
        paper's equations, the stepper says so and shows them without the sum.

    Examples
    --------
    >>> import dcrecon as dr
    >>> particle_stepper(dr.load_case("ieee33"), [7], more={"No inertia": {"omega": 0}})
    <Widget: Particle stepper>
    """
    faulted = Problem(network, faults).faults
    first = {"network": network, "faults": faulted, "seed": seed, **settings}
    fault_text = f"fault {', '.join(map(str, faulted))}" if faulted else "no fault"
    scenes = {
        f"{network.name or 'Feeder'}, {fault_text}, seed {seed}": _scene(**first, start=start)
    }
    scenes |= {name: _scene(**first | dict(changes)) for name, changes in (more or {}).items()}
    return Widget("particle", "Particle stepper", scenes)


def live_particle_stepper(network: Network, faults: Iterable[Label] = ()) -> Live:
    """The stepper under controls for seed, fault, swarm size, ω, c1, c2 and λ. Needs a kernel."""
    faulted, table_1 = Problem(network, faults).faults, Settings()
    choices = dict.fromkeys([(), faulted, *((label,) for label in network.branch_labels)])
    named = [(", ".join(map(str, choice)) or "none", choice) for choice in choices]

    def slider(symbol: str, value: float, low: float, high: float) -> ipywidgets.FloatSlider:
        return ipywidgets.FloatSlider(
            value, min=low, max=high, step=0.1, description=symbol, continuous_update=False
        )

    return Live(
        lambda **values: particle_stepper(network, **values),
        seed=ipywidgets.BoundedIntText(0, min=0, max=10**9, description="seed"),
        faults=ipywidgets.Dropdown(options=named, value=faulted, description="fault"),
        swarm_size=(table_1.swarm_size, 1, 60, 1),
        omega=slider("ω", table_1.omega, 0, 1.5),
        c1=slider("c₁", table_1.c1, 0, 4),
        c2=slider("c₂", table_1.c2, 0, 4),
        levy_index=slider("λ", table_1.levy_index, 0.3, 1.9),
    )


def _scene(
    network: Network,
    faults: Iterable[Label],
    seed: int,
    start: tuple[int, int] | None = None,
    select: Select = select_adaptively,
    move: Move | None = None,
    scouts: bool = False,
    **settings: Any,
) -> dict[str, Any]:
    valid = [*asdict(Settings()), "scouts", "select", "move"]
    for name in settings:
        if name not in valid:
            raise unknown("setting", name, valid)
    if scouts and move:
        raise InputError("scouts=True is itself a `move`; give only one of the two")
    problem, chosen = Problem(network, faults), Settings(**settings)
    if not problem.graph.loop_count:
        raise InputError("these faults leave no loop to open, so the swarm has nothing to choose")
    require_count("iterations", chosen.iterations, 1)
    updates = product(range(1, chosen.iterations + 1), range(1, chosen.swarm_size + 1))
    if start is not None and tuple(np.ravel(start).tolist()) not in updates:
        raise InputError(
            f"start must be an iteration from 1 to {chosen.iterations} and a particle "
            f"from 1 to {chosen.swarm_size}, not {start!r}"
        )
    move = move or hpso_move(problem, scouts)
    steps = list(two_stage_swarm(problem, make_rng(seed), chosen, select, move))
    return {
        "net": feeder_data(network),
        "faults": network.branch_indices(problem.faults),
        "alwaysOpen": network.branch_indices(problem.open_branches(np.array([], dtype=np.int64))),
        "unservedKw": problem.unserved_kw,
        "groups": [network.branch_indices(group.branches) for group in problem.coding.groups],
        "settings": asdict(chosen),
        "scouts": bool(scouts),
        "seed": str(seed),
        "table1": asdict(Settings()),
        "start": _richest_update(steps) if start is None else start,
        "startByRule": start is None,
        "optimumKw": _optimum_kw(problem.fresh()),
        "arrays": moves(steps[1:]) | spins(problem.coding, steps[1:]) | states(problem, steps),
    }


def _richest_update(steps: list[SwarmStep]) -> tuple[int, int]:
    cases = stack(steps[1:], "movement.case")
    best = stack(steps, "swarm.personal_cost")
    improved = best[1:] < best[:-1]
    t, i = max(np.ndindex(improved.shape), key=lambda at: (len(set(cases[at]) - {0}), improved[at]))
    return t + 1, i + 1


def _optimum_kw(problem: Problem) -> float | None:
    if count_configurations(problem) > MOST_ENUMERATED:
        return None
    search(problem, "exhaustive")
    return problem.best_cost if problem.best_cost < OUTSIDE_LIMITS else None
