"""Between the chapters' plain functions and the library: a feeder for them, and stages of them."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from dcrecon.course.track import plain
from dcrecon.errors import InputError
from dcrecon.grid.network import Bools, Ints, Network
from dcrecon.grid.simplify import Coding
from dcrecon.search.problem import Problem, as_problem
from dcrecon.search.swarm import levy
from dcrecon.search.swarm.movement import Movement, move_with_levy
from dcrecon.search.swarm.selection import Selection, select_adaptively
from dcrecon.search.swarm.state import Settings, Swarm


def plain_feeder(problem: Problem | Network) -> dict[str, Any]:
    """A problem as the lists and numbers that the chapters' functions read.

    All sources are bus 0, and buses that no path can reach are left out.

    Returns
    -------
    dict
        ``lines``, each ``[label, bus, bus, r_ohm]``; ``load_w`` by bus; ``source_v``;
        ``min_voltage_pu``; ``faults``, the branches that are open in every candidate; ``groups``,
        as lists of branches; and ``loops``, as lists of groups counted from 0.
    """
    problem = as_problem(problem)
    net, graph = problem.network, problem.graph
    limited = graph.linked or np.isfinite(net.max_current_a).any()
    if limited or (net.load_kw < 0).any() or (net.r_ohm == 0).any():
        raise InputError(
            "the chapters' plain functions have no ratings, droop, generation or branches of 0 Ω; "
            "use dr.reconfigure for this feeder"
        )
    nodes = graph.node[net.ends].tolist()
    return {
        "faults": list(problem.open_branches(np.array([], dtype=np.int64))),
        "source_v": 1e3 * net.base_kv,
        "min_voltage_pu": problem.limits.min_voltage_pu,
        "load_w": (1e3 * graph.load_kw).tolist(),
        "lines": [
            [branch.label, *ends, branch.r_ohm]
            for branch, ends in zip(net.branches, nodes, strict=True)
            if min(ends) >= 0
        ],
        "groups": [list(group.branches) for group in problem.coding.groups],
        "loops": [np.flatnonzero(loop).tolist() for loop in problem.coding.loops],
    }


def stages(
    binary_step: Callable[..., Any] = plain.binary_step,
    choose_groups: Callable[..., Any] = plain.choose_groups,
    levy_step: Callable[..., Any] = plain.levy_step,
    move: Callable[..., Any] = plain.move,
) -> dict[str, Any]:
    """``select`` and ``move`` for ``particle_stepper`` or ``two_stage_swarm``.

    The library makes the draws, and these plain functions decide what follows from them.

    Examples
    --------
    >>> import dcrecon as dr
    >>> from dcrecon.view.widgets.particle import particle_stepper
    >>> gaussian = stages(levy_step=lambda z, v, levy_index: z)
    >>> particle_stepper(dr.load_case("ieee33"), [7], iterations=5, **gaussian)
    <Widget: Particle stepper>
    """

    def stage_1(swarm: Swarm, coding: Coding, settings: Settings, rng: Any) -> Selection:
        drawn = select_adaptively(swarm, coding, settings, rng)
        bits = np.sign(swarm.position), np.sign(swarm.personal_best), np.sign(swarm.global_best)
        constants = settings.omega, settings.c1, settings.c2, settings.v_max
        for_each_group = np.vectorize(binary_step, otypes=[float, float])
        velocity, weights = for_each_group(
            swarm.binary_velocity, *bits, drawn.terms.r1, drawn.terms.r2, *constants
        )
        opened = np.zeros_like(drawn.opened)
        for i, spins in enumerate(drawn.draws.tolist()):
            loops = [set(np.flatnonzero(loop).tolist()) for loop in coding.loops]
            opened[i, list(choose_groups(loops, weights[i].tolist(), spins))] = True
        return Selection(replace(drawn.terms, velocity=velocity), weights, drawn.draws, opened)

    def stage_2(
        swarm: Swarm, opened: Bools, lengths: Ints, settings: Settings, rng: Any
    ) -> Movement:
        if settings.boundary != "clip":
            raise InputError("a plain `move` has its own boundary rule: write the wrapping in it")
        drawn = move_with_levy(swarm, opened, lengths, settings, rng)
        assert drawn.levy
        z = drawn.levy.u / levy.mantegna_sigma(settings.levy_index)
        steps = np.vectorize(levy_step, otypes=[float])(z, drawn.levy.v, settings.levy_index)
        jump = np.round(settings.levy_scale * steps)
        position, velocity = np.zeros_like(swarm.position), swarm.velocity.astype(float)
        for i, d in np.argwhere(opened):
            x, p, g = swarm.position[i, d], swarm.personal_best[i, d], swarm.global_best[d]
            state = x, velocity[i, d], p, g, lengths[d], jump[i, d]
            draws = drawn.r1[i, d], drawn.r2[i, d], drawn.r3[i, d]
            place, velocity[i, d] = move(*state, *draws, settings.c1, settings.c2, settings.v_max)
            if place == 0 or place % 1:  # once stored, either would pass for a valid position
                raise InputError(f"`move` gave the position {place}; positions are 1, 2, 3, ...")
            position[i, d] = place
        own_steps = replace(drawn.levy, step=steps)
        return replace(drawn, levy=own_steps, jump=jump, velocity=velocity, position=position)

    return {"select": stage_1, "move": stage_2}
