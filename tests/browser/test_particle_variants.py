"""The particle stepper replays a reader's own run, and every sum that it prints is true."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

import dcrecon as dr
from dcrecon.course.track import plain, stages
from dcrecon.search.swarm import levy, movement
from dcrecon.search.swarm.hpso import hpso, two_stage_swarm
from dcrecon.search.swarm.ibpso import move_plainly
from dcrecon.search.swarm.idpso import select_by_coins
from dcrecon.search.swarm.selection import select_adaptively
from dcrecon.search.swarm.state import Settings
from dcrecon.view.widgets.particle import particle_stepper
from widget_checks import value

NET = dr.load_case("ieee33")
ITERATIONS = 5

# Presses Next to the end of the run. An equation is its label, and then its signs and numbers.
WALK = """(root) => {
  const [next, pages] = [root.querySelector('[aria-label="Step: next"]'), []];
  const words = (el) => (el.querySelector(".dc-number") ?? el).textContent.replaceAll("−", "-");
  for (;;) {
    const lines = [...root.querySelectorAll(".dc-lesson .dc-equation")];
    pages.push({
      phase: root.querySelector(".dc-lesson").dataset.phase,
      note: root.querySelector(".dc-lesson .dc-note").textContent,
      lines: lines.map((el) => [el.ariaLabel, ...[...el.children].map(words)]),
      code: [...root.querySelectorAll('[data-row="newX"]')].map((el) => el.textContent),
      text: root.querySelector(".dc-lesson").innerText,
    });
    if (next.getAttribute("aria-disabled") === "true") return pages;
    next.click();
  }
}"""

pytestmark = pytest.mark.usefixtures("still")


def negated_terms(swarm, opened, lengths, settings, rng):
    drawn = movement.move_with_levy(swarm, opened, lengths, settings, rng)
    return replace(drawn, personal=-drawn.personal)


def with_inertia(x, v, *rest):
    place, new_v = plain.move(x, v, *rest)
    return int(place), 0.75 * new_v


def last_first(loops, weights, draws):
    return plain.choose_groups(loops, weights, draws[::-1])


def toss_once(*given):
    return select_by_coins(*given, tosses=1)


def open_nothing(*given):
    chosen = toss_once(*given)
    return replace(chosen, opened=chosen.opened & False, draws=None)


# The arguments, and the rules that the stepper must say are not followed.
RUNS = {
    "the paper's": ({}, set()),
    "other settings": ({"omega": 0.73, "c1": 1.3, "levy_scale": 2.5, "boundary": "wrap"}, set()),
    "no Lévy steps": ({"levy_scale": 0}, set()),
    "plain functions": (stages(), set()),
    "Gaussian steps": (stages(levy_step=lambda z, v, levy_index: z), {"Eq. 16"}),
    "own velocity": (stages(binary_step=lambda v, *_: (v + 0.3, 0.5)), {"Eq. 10", "Eq. 11"}),
    "own choice": (stages(choose_groups=last_first), {"our roulette"}),
    "own move": (stages(move=with_inertia), {"Eqs. 19"}),
    "own terms": ({"move": negated_terms}, {"Eq. 19"}),
    "scouts": ({"scouts": True}, {"Eqs. 19"}),
    "IBPSO": ({"move": move_plainly}, {"Eq. 19", "Eqs. 19"}),
    "IDPSO": ({"select": toss_once}, {"our roulette"}),
    "no group": ({"select": open_nothing}, {"our roulette", "Eqs. 19"}),
}


def number(text):
    return float(text.strip("()").replace(",", ""))


def check_with_a_calculator(label, *parts):
    """Each line that has an = or a ≈ between numbers."""
    signs = [k for k, part in enumerate(parts) if part in ("=", "≈")]
    if not signs or "?" in parts or parts[0].startswith("rand"):
        return False
    left, sign, right = parts[: signs[0]], parts[signs[0]], parts[signs[0] + 1]
    if label == "Eq. 11":
        worked = 1 / (1 + math.exp(number(re.search(r"e(.*)\)", left[0])[1])))
    elif label == "Eq. 16":
        u, v, index = map(float, re.fullmatch(r"(\S+) / \|(\S+)\|1/(.*)", left[0]).groups())
        worked = u / abs(v) ** (1 / index)
    else:
        worked = eval(" ".join(left).replace("×", "*").replace("÷", "/").replace(",", ""))
    last_digit = 10.0 ** -len(right.partition(".")[2])
    margin = 0.501 * last_digit if sign == "=" else 0.03 * max(1, abs(worked))
    assert abs(worked - number(right)) <= margin, (label, parts)
    return True


def departures(pages):
    notes = " ".join(page["note"] for page in pages)
    return set(re.findall(r"does not follow (Eqs?\. \d+|our roulette)", notes))


def replay(alone, **arguments):
    (root,) = alone(particle_stepper(NET, [7], start=(1, 3), iterations=ITERATIONS, **arguments))
    value(root, "note").first.wait_for()
    return root.evaluate(WALK)


@pytest.mark.parametrize("name", RUNS)
def test_the_run_is_the_readers_and_no_sum_is_false(alone, name):
    arguments, expected = RUNS[name]
    pages = replay(alone, **arguments)
    assert expected <= departures(pages) and bool(expected) == bool(departures(pages))
    assert sum(check_with_a_calculator(*line) for page in pages for line in page["lines"]) >= 10
    assert not any(re.search("NaN|undefined|Infinity", page["text"]) for page in pages)
    shown = [list(map(int, page["code"])) for page in pages if page["phase"] == "Feeder"]
    assert shown == codes_of_particle_3(**arguments)
    for page in pages:
        if page["phase"] == "Feeder":
            assert not ("It is radial" in page["note"] and "not radial" in page["text"])


def codes_of_particle_3(select=None, move=None, **settings):
    problem, rng = dr.Problem(NET, [7]), np.random.default_rng(0)
    if select or move:
        stage_1, stage_2 = select or select_adaptively, move or movement.move_with_levy
        run = two_stage_swarm(problem, rng, Settings(iterations=ITERATIONS), stage_1, stage_2)
    else:
        run = hpso(problem, rng, iterations=ITERATIONS, **settings)
    return [step.swarm.position[2].tolist() for step in run][1:]


@pytest.mark.parametrize(
    ("module", "name", "patch", "rule"),
    [
        (levy, "mantegna_step", lambda u, v, index: 3 * u, "Eq. 16"),
        (movement, "hybrid_velocity", lambda case, v, *_: np.where(case > 2, 1, v), "Eq. 19"),
        (movement, "round_step", lambda step: np.ceil(step).astype(int), "Eq. 19"),
    ],
)
def test_a_patched_function_is_noticed(alone, monkeypatch, module, name, patch, rule):
    monkeypatch.setattr(module, name, patch)
    pages = replay(alone)
    assert departures(pages) == {rule}
    assert sum(check_with_a_calculator(*line) for page in pages for line in page["lines"]) >= 10
