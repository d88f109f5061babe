from itertools import pairwise

import numpy as np
import pytest

import dcrecon as dr
from dcrecon.search.swarm.continuous import continuous_swarm, three_hollows


def fly(landscape=three_hollows, **options):
    return list(continuous_swarm(landscape, np.random.default_rng(0), **options))


def test_every_record_follows_from_the_one_before():
    steps = fly(omega=0.9, c1=1.2, c2=2.5)
    for old, new in pairwise(steps):
        x, p, g = old.swarm.position, old.swarm.personal_best, old.swarm.global_best
        pulls = 1.2 * new.terms.r1 * (p - x) + 2.5 * new.terms.r2 * (g - x)
        v = np.clip(0.9 * old.swarm.binary_velocity + pulls, -4, 4)
        assert np.allclose(new.swarm.position, np.clip(x + v, -10, 10))
    costs = three_hollows(np.array([step.swarm.position for step in steps]))
    assert np.allclose(steps[-1].swarm.personal_cost, costs.min(axis=0))
    assert three_hollows(steps[-1].swarm.global_best) == pytest.approx(costs.min())


def test_it_finds_the_bottom_of_a_bowl_or_the_nearest_wall():
    last = fly(lambda x: ((x - [1, 2, 9]) ** 2).sum(axis=1), box=((-5, 5),) * 3, omega=0.4)[-1]
    assert last.swarm.global_best == pytest.approx([1, 2, 5], abs=0.01)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"box": ((1, 1), (0, 2))}, "box"),
        ({"box": (0, 1)}, "box"),
        ({"box": ((0, np.inf), (0, 1))}, "box"),
        ({"landscape": lambda x: x.sum()}, "one finite cost for each row"),
        ({"landscape": lambda x: np.nan * x[:, 0]}, "one finite cost for each row"),
        ({"omega": -1}, "omega"),
    ],
)
def test_bad_input_is_named(options, words):
    with pytest.raises(dr.InputError, match=words):
        fly(**options)
