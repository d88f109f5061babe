"""What Chapter 8's widgets accept and rerun. The browser tests check what they draw."""

from dataclasses import replace

import numpy as np
import pytest

import dcrecon as dr
from dcrecon.search.swarm.hpso import hpso
from dcrecon.search.swarm.movement import move_with_levy
from dcrecon.view.widgets.hybrid_move import landing_chances, velocity_cases
from dcrecon.view.widgets.particle import live_particle_stepper, particle_stepper

NET = dr.load_case("ieee33")


def moved_by(change):
    def move(*given):
        movement = move_with_levy(*given)
        return replace(movement, position=movement.position + change)

    return move


@pytest.mark.parametrize("make", [velocity_cases, landing_chances])
def test_a_group_needs_a_place(make):
    with pytest.raises(dr.InputError, match="places"):
        make(0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"faults": [1]}, "no loop"),
        ({"faults": [99]}, "99"),
        ({"start": (51, 1)}, "iteration from 1 to 50"),
        ({"start": (1, 0)}, "particle from 1 to 20"),
        ({"start": 3}, "start must be"),
        ({"iterations": 0}, "iterations"),
        ({"seed": -1}, "seed"),
        ({"swarmsize": 3}, "swarm_size"),
        ({"scouts": True, "move": move_with_levy}, "only one"),
        ({"move": moved_by(-9)}, "whole-number position"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(dr.InputError, match=message):
        particle_stepper(NET, **arguments)


@pytest.mark.parametrize("seed", range(3))
def test_the_opening_update_follows_the_stated_rule(seed):
    steps = list(hpso(dr.Problem(NET, [7]), np.random.default_rng(seed), iterations=8))
    merits = {}
    for t in range(1, 9):
        improved = steps[t].swarm.personal_cost < steps[t - 1].swarm.personal_cost
        for i, cases in enumerate(steps[t].movement.case):
            merits[t, i + 1] = np.unique(cases[cases > 0]).size + 0.5 * improved[i]
    first = min(update for update in merits if merits[update] == max(merits.values()))
    (scene,) = particle_stepper(NET, [7], seed=seed, iterations=8).scenes
    assert tuple(scene["data"]["start"]) == first


def test_each_kernel_control_reruns_the_library():
    live, chosen = live_particle_stepper(NET, [7]), {"faults": [7]}
    changes = {"swarm_size": 4, "seed": 3, "faults": (22,), "omega": 0.5, "c1": 1.0, "c2": 3.0}
    for name, new in (changes | {"levy_index": 0.8}).items():
        before = live.widget.scenes
        live.controls[name].value = chosen[name] = new
        assert before != live.widget.scenes == particle_stepper(NET, **chosen).scenes
    live.controls["faults"].value = (1,)
    assert "no loop" in live.message.value
