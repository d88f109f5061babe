"""The "Write it yourself" exercises: their checks, their slips, and the swarm that they make."""

import json
import subprocess
import sys

import nbformat
import numpy as np
import pytest
from hypothesis import given

import dcrecon as dr
from dcrecon.course.track import (
    answers,
    assembly,
    cell,
    draws,
    joining,
    plain,
    plain_feeder,
    service,
)
from dcrecon.course.track.check import agree, check, outcome
from dcrecon.course.track.exercises import EXERCISES
from dcrecon.grid.simplify import prune
from dcrecon.search.swarm.selection import adaptive_selection, random_codes
from oracles import feeders, quick
from tools.site.notebooks import BOOK

every = pytest.mark.parametrize("exercise", EXERCISES.values(), ids=EXERCISES)
FEEDER = answers.feeder(7)
OTHER_WAYS = {
    "radial_flow": """def radial_flow(up, r, p, u0):
    u = [u0] * len(up)
    def beyond(i):
        return p[i] / u[i] + sum(beyond(j) for j in range(1, len(up)) if up[j] == i)
    for _ in range(100):
        old = tuple(u)
        for i in range(1, len(up)):
            u[i] = u[up[i]] - r[i] * beyond(i)
            if u[i] <= 0:
                return None
        if all(abs(a - b) < 1e-4 for a, b in zip(u, old)):
            return tuple(u)""",
    "is_radial": """def is_radial(n, closed):
    piece = list(range(n))
    for a, b in closed:
        if piece[a] == piece[b]:
            return False
        piece = [piece[a] if k == piece[b] else k for k in piece]
    return len(set(piece)) == 1""",
    "decode": "decode = lambda code, groups: {g[d - 1] for d, g in zip(code, groups) if d}",
    "roulette": """import bisect, itertools
def clip(widths):
    return list(itertools.accumulate(widths))
def roulette(weights, allowed, r):
    edges = clip(w * a for w, a in zip(weights, allowed))
    return bisect.bisect(edges, r * edges[-1])""",
    "choose_groups": """def choose_groups(loops, weights, draws):
    if not draws:
        return []
    d = roulette(weights, [d in set().union(*loops) for d in range(len(weights))], draws[0])
    *through, last = [loop for loop in loops if d in loop]
    left = [loop for loop in loops if d not in loop] + [loop ^ last for loop in through]
    return choose_groups(left, weights, draws[1:]) + [d]""",
    "r_and": """from math import *
def clip(n):
    return trunc(abs(n))
def r_and(n, r):
    return copysign(floor(r * (clip(n) + 1)), n)""",
    "swarm": """def swarm(codes, fly, cost, iterations):
    x = p = codes
    for _ in range(iterations):
        yield (g := min(p, key=cost))
        x = [fly(i, x[i], p[i], g) for i in range(len(x))]
        p = [min(pair, key=cost) for pair in zip(p, x)]
    yield min(p, key=cost)""",
}
# Edits of a model solution that each break one sentence of its task, and are right on most input.
NEARLY_RIGHT = [
    ("radial_flow", "if min(voltage) <= 0", "if False"),
    ("radial_flow", "min(voltage) <= 0", "min(voltage) < 0"),
    ("radial_flow", "min(voltage) <= 0", "voltage[-1] <= 0"),
    ("radial_flow", "min(voltage) <= 0", "min(voltage) <= 0.6 * source_v"),
    ("radial_flow", "voltage\n    return None", "voltage\n    return voltage"),
    ("radial_flow", "<= 0.0001", "<= 0.01"),
    ("radial_flow", "<= 0.0001", "<= 0.001"),
    ("radial_flow", "<= 0.0001", "<= 0.0001 * source_v"),
    ("radial_flow", "zip(voltage, before,", "zip(voltage[-1:], before[-1:],"),
    ("radial_flow", "range(100)", "range(20)"),
    ("radial_flow", "range(100)", "range(200)"),
    ("is_radial", "{0}, 0", "set(), -1; fed.update(*closed[:1])"),
    ("is_radial", "len(fed) == bus_count", "len({0}.union(*closed)) == bus_count"),
    ("is_radial", "len(closed)", "len(set(map(frozenset, closed)))"),
    ("is_radial", "while len(fed) > known", "for _ in range(5)"),
    ("decode", "return opened", "return opened or None"),
    ("decode", "digit != 0", "digit != 0 and len(group) > 1"),
    ("binary_step", "omega * v", "omega * min(v, v_max)"),
    ("binary_step", "max(new_v, -v_max)", "max(new_v, -4)"),
    ("binary_step", "c2 * r2", "c2 * r1"),
    ("roulette", "distance < 0", "distance <= 0"),
    ("roulette", "    return slot", "    return slot if r < 0.9999 else len(weights) - 1"),
    ("choose_groups", "for r in draws:", "for r in [draws[k] for k in range(len(loops))]:"),
    ("levy_step", "abs(v) **", "max(abs(v), 0.001) **"),
    ("levy_step", "sigma * z / abs(v) ** (1 / levy_index)",
     "round(sigma * z / abs(v) ** (1 / levy_index), 6)"),
    ("r_and", "int(r * (int(abs(n)) + 1))", "-int(-r * (int(abs(n)) + 1) // 1) - 1"),
    ("r_and", "int(abs(n))", "int(abs(n) + 0.4)"),
    ("move", "1 + int(r3 * length)", "-int(-r3 * length // 1)"),
    ("move", "length), v", "length), 0"),
    ("move", "min(max(x + new_v, 1), length)", "min(max(x + new_v, 1), max(length, 2))"),
    ("swarm", "min(bests, key=cost)", "min(bests)"),
    ("swarm", "cost(positions[i]) < cost(bests[i])", "positions[i] < bests[i]"),
    ("swarm", "range(iterations)", "range(iterations or 1)"),
    ("swarm", "positions[i] = fly(", "fly(i, positions[i], bests[i], g); positions[i] = fly("),
    ("swarm", "fly(i, positions[i], bests[i], g)",
     "[(x + 2 * p + 3 * q + i + 1) % 10 for x, p, q in zip(positions[i], bests[i], g)]"),
]  # fmt: skip


def verdict(name, source):
    return check(name, source, answers.cases(name), seed=1)


@every
def test_the_plain_function_agrees_with_the_library(exercise):
    for arguments, expected in answers.cases(exercise.name, 300):
        found, _ = outcome(exercise.name, getattr(plain, exercise.name), arguments)
        assert agree(exercise, found, expected), arguments


@quick
@given(feeders)
def test_the_plain_prune_and_algorithm_1_agree_with_the_compiled_ones(net):
    for label in net.branch_labels:
        net = net.with_branch(label, switchable=True)
    problem, rng = dr.Problem(net), np.random.default_rng(0)
    live = np.flatnonzero(problem.graph.live)
    kept = plain.prune([tuple(pair) for pair in problem.graph.ends[live].tolist()])
    assert live[kept].tolist() == np.flatnonzero(prune(problem.graph)[0]).tolist()
    loops = problem.coding.loops
    weights, spins = rng.random((9, loops.shape[1])), rng.random((9, len(loops)))
    sets = [set(np.flatnonzero(loop)) for loop in loops]
    picked = [plain.choose_groups(sets, *row) for row in zip(weights, spins, strict=True)]
    assert picked == adaptive_selection(loops, weights, spins)[0].tolist()


@every
def test_the_starter_fails_and_the_solution_passes(exercise):
    assert not verdict(exercise.name, exercise.starter).passed
    assert not verdict(exercise.name, exercise.starter + "  # later").passed
    assert verdict(exercise.name, exercise.solution).passed
    assert 2 <= len(exercise.solution.partition("):\n")[2].splitlines()) <= 20


@every
def test_each_slip_gets_its_own_message(exercise):
    for old, new, message in exercise.slips:
        assert old in exercise.solution
        found = verdict(exercise.name, exercise.solution.replace(old, new))
        assert (found.passed, found.message) == (False, message)
        assert {"Input", "Expected"} < found.details.keys()


@pytest.mark.parametrize(("name", "old", "new"), NEARLY_RIGHT)
def test_breaking_one_sentence_of_a_task_fails_whatever_is_drawn(name, old, new, monkeypatch):
    monkeypatch.setattr("dcrecon.course.track.check.MODEL_CASES", 0)  # the edges, and no luck
    assert old in EXERCISES[name].solution
    found = verdict(name, EXERCISES[name].solution.replace(old, new))
    assert not found.passed and "Input" in found.details


def test_the_sweeps_edge_cases_have_the_answers_that_the_task_gives_them():
    zero, slow, too_slow, past_the_nose = (
        plain.radial_flow(*given) for given in draws.EDGES["radial_flow"]
    )
    assert zero is too_slow is past_the_nose is None
    assert slow[1] == pytest.approx(500 + (500**2 - 248_800) ** 0.5, abs=1e-3)


@pytest.mark.parametrize("name", OTHER_WAYS)
def test_another_right_way_passes(name):
    assert verdict(name, OTHER_WAYS[name]).passed


@every
def test_a_table_of_answers_fails(exercise):
    name, pasted = (
        exercise.name,
        {repr(given): found for given, found in answers.cases(exercise.name)},
    )
    source = (
        f"def {name}(*a):\n    return {pasted}.get(repr(tuple(x for x in a if not callable(x))))"
    )
    assert not verdict(name, source).passed


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("x = 1\n    return x / 0", "Line 3 of your decode:\n    return x / 0\nZeroDivisionError"),
        ("return (", "Line 2 of your decode"),
        ("raise SystemExit", "SystemExit"),
        ("return input()", "no keyboard"),
        ("return decode(code, groups)", "RecursionError"),
        ("print('<b>' * 10**6)", "(cut short)"),
        ("import nympy", "Only Python's standard library"),
        ("return 2.7 ^ 2", "A power is written with **"),
        ("return 'no'", "Returned: 'no'\nExpected: [4, 9]"),
    ],
)
def test_what_goes_wrong_is_explained(body, words):
    found = verdict("decode", f"def decode(code, groups):\n    {body}")
    assert not found.passed and words in str(found) and len(str(found)) < 3000


def test_a_function_may_use_up_its_arguments_unless_the_next_spin_needs_them():
    def emptying(name):
        first = EXERCISES[name].parameters[name == "decode"]
        return EXERCISES[name].solution.replace("    return ", f"    {first}.clear()\n    return ")

    own = {name: emptying(name) for name in ("decode", "choose_groups")}
    assert all(verdict(name, source).passed for name, source in own.items())
    settings = {"seed": 1, "iterations": 3}
    assert joining.run(own, FEEDER, settings) == joining.run({}, FEEDER, settings)
    assert "work on a copy" in verdict("roulette", emptying("roulette")).message


def test_a_renamed_function_is_asked_for():
    assert "no function called roulette" in str(verdict("roulette", "def spin(): pass"))


@pytest.mark.parametrize(
    ("case", "faults"), [("ieee69", [27]), ("ieee33", [15, 31]), ("civanlar16", [5])]
)
def test_the_plain_score_agrees_with_lost_load_and_several_sources(case, faults):
    problem = dr.Problem(dr.load_case(case), faults)
    feeder = plain_feeder(problem)
    codes = random_codes(problem.coding, 30, np.random.default_rng(0))
    for code, theirs in zip(codes, problem.score_codes(codes), strict=True):
        assert assembly.judge(feeder, code)[1] == pytest.approx(theirs, rel=1e-4)


def test_a_feeder_that_the_plain_score_would_get_wrong_is_refused():
    net = dr.load_case("ieee33")
    changed = [net.with_loads({18: -3000}), net.with_bus(1, droop_ohm=1)]
    changed += [net.with_branch(2, max_current_a=170), net.with_branch(2, r_ohm=0)]
    for other in changed:
        with pytest.raises(dr.InputError, match="use dr.reconfigure"):
            plain_feeder(other)


def test_the_plain_score_is_the_librarys():
    problem = dr.Problem(dr.load_case("ieee33"), [7])
    rng = np.random.default_rng(0)
    for opened in [[loop[rng.integers(len(loop))] for loop in problem.loops] for _ in range(200)]:
        ours, theirs = assembly.score(FEEDER, [7, *opened]), problem.score([opened])[0]
        assert ours == pytest.approx(theirs, abs=1e-3) or 1e9 <= min(ours, theirs) < np.inf


def test_the_assembled_swarm_succeeds_about_as_often_as_the_librarys():
    ends = [assembly.restore(FEEDER, seed)[-1][1] for seed in range(40)]
    assert min(ends) == pytest.approx(88.8001, abs=1e-4)
    assert sum(end < 88.801 for end in ends) >= 31  # the library's 90 % does so 99 times in 100


def test_the_readers_own_functions_are_the_ones_that_run():
    for exercise in EXERCISES.values():
        broken = {exercise.name: exercise.starter.replace("...", "raise KeyError('mine')")}
        question = {"to": "run", "passed": broken, "feeder": FEEDER, "settings": {"seed": 0}}
        assert (
            f"of your {exercise.name}" in json.loads(service.answer(json.dumps(question)))["error"]
        )


def test_the_script_needs_only_python_and_repeats_the_run(tmp_path):
    settings, draft = {"seed": 3, "iterations": 2, "swarm_size": 3}, {"move": "def move(:\n\rx"}
    (tmp_path / "mine.py").write_text(joining.script(OTHER_WAYS, draft, FEEDER, settings), "utf-8")
    printed = subprocess.check_output([sys.executable, "-I", "-S", tmp_path / "mine.py"], text=True)
    opened, loss_kw = joining.run(OTHER_WAYS, FEEDER, settings)[-1]
    assert printed == f"Open {opened}: {loss_kw:.4f} kW\n"
    assert "# def move(:" in (tmp_path / "mine.py").read_text("utf-8")


def test_the_script_has_no_draft_that_is_the_starter_or_the_passed_code():
    drafts = {"move": EXERCISES["move"].starter, "decode": EXERCISES["decode"].solution}
    assert "draft" not in joining.script({"decode": drafts["decode"]}, drafts, FEEDER, {"seed": 0})


def test_a_cell_that_is_interrupted_shows_what_it_printed(capsys):
    source = "def decode(code, groups):\n    print('before')\n    raise KeyboardInterrupt"
    with pytest.raises(KeyboardInterrupt):
        cell._check_cell("decode", source)
    assert capsys.readouterr().out == "before\n"


@every
def test_its_chapter_shows_it_above_a_cell_with_its_starter(exercise):
    cells = nbformat.read(BOOK / f"{exercise.chapter}.ipynb", as_version=4).cells
    (place,) = [k for k, c in enumerate(cells) if c.source.endswith(f'exercise("{exercise.name}")')]
    assert cells[place + 1].source == f"%%exercise {exercise.name}\n{exercise.starter}"
