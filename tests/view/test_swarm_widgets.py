"""What the widgets of Chapters 6 and 7 record. The browser tests check what they draw."""

import numpy as np
import pytest
from scipy.stats import cauchy

import dcrecon as dr
from dcrecon.view.widgets.levy_stepper import levy_stepper
from dcrecon.view.widgets.levy_walks import levy_walks
from dcrecon.view.widgets.swarm_map import swarm_map

NET = dr.load_case("ieee33")


def test_at_index_one_the_tail_is_cauchys_and_the_gaussian_has_its_median():
    (walk,) = levy_walks([1.0], steps=5000).scenes[0]["data"]["walks"]
    assert walk["longShare"] == pytest.approx(2 * cauchy.sf(10), abs=0.002)
    medians = [np.median(np.abs(walk[kind]["steps"])) for kind in ("levy", "gaussian")]
    assert [walk["median"], *medians] == pytest.approx([1, 1, 1], abs=0.04)


@pytest.mark.parametrize(
    ("case", "faults"), [("ieee69", [14]), ("civanlar16", []), ("ieee33", [17, 36])]
)
def test_the_stepper_shows_newtons_loss_at_every_place(case, faults):
    net = dr.load_case(case)
    data = levy_stepper(net, faults, levy_indices=[0.5]).scenes[0]["data"]
    for branch, opened, loss_kw in zip(data["chain"], data["open"], data["lossKw"], strict=True):
        assert branch in opened
        assert loss_kw == pytest.approx(dr.power_flow(net, net.labels_of(opened)).loss_kw, abs=1e-3)
    assert 1 <= data["firstPlace"] <= len(data["chain"])


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: swarm_map(box=((0, 1),) * 3), "two coordinates"),
        (lambda: swarm_map(iterations=0), "iterations"),
        (lambda: swarm_map(seed=-1), "seed"),
        (lambda: levy_walks([2.0]), "levy_index"),
        (lambda: levy_walks([]), "at least one"),
        (lambda: levy_stepper(NET, levy_indices=[]), "at least one"),
        (lambda: levy_stepper(NET, [99]), "unknown branch 99"),
        (lambda: levy_stepper(NET, NET.normally_open), "no loop"),
    ],
)
def test_bad_input_is_named(make, words):
    with pytest.raises(dr.InputError, match=words):
        make()
