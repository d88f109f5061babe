"""Chapters 3 to 8 build HPSO in cells that a reader can change, and those are the plain HPSO."""

import ast
import inspect
import re
from types import SimpleNamespace

import nbformat
import numpy as np
import pytest

import dcrecon as dr
from dcrecon.course.track import assembly, plain, plain_feeder, stages
from dcrecon.course.track.exercises import EXERCISES
from dcrecon.search.swarm.hpso import hpso, two_stage_swarm
from dcrecon.search.swarm.state import Settings
from tools.site.execute import execute
from tools.site.notebooks import ROLES, chapters

CHAPTERS = {path.name[:2]: path for path in chapters() if "03" <= path.name[:2] <= "08"}
HOMES = {name: exercise.chapter[:2] for name, exercise in EXERCISES.items()}
HOMES |= {"number_outward": "03", "score": "04", "prune": "05"}
HOMES |= dict.fromkeys(("judge", "spin", "random_code", "restore"), "08")
FUNCTIONS = {
    name: function
    for module in (plain, assembly)
    for name, function in inspect.getmembers(module, inspect.isfunction)
    if function.__module__ == module.__name__
}
OTHER_CASES = {
    "ieee69": {"FEEDER": "ieee69", "FAULTS": [27], "SEED": 3, "LEVY_INDEX": 1.0},  # load is lost
    "infeasible": {"FAULTS": [2], "SEED": 1},  # no configuration meets the limits
}
every_chapter = pytest.mark.parametrize("number", CHAPTERS)


def cells(number):
    return nbformat.read(CHAPTERS[number], as_version=4).cells


def in_view(cell):
    return cell.cell_type == "code" and not ROLES.keys() & set(cell.metadata.get("tags", []))


class Bare(ast.NodeTransformer):
    """Takes out annotations, docstrings and imports."""

    def visit_FunctionDef(self, node):
        node.returns, node.body = None, node.body[bool(ast.get_docstring(node)) :]
        return self.generic_visit(node)

    def visit_arg(self, node):
        return ast.arg(node.arg)

    def visit_AnnAssign(self, node):
        return ast.Assign([node.target], node.value, lineno=0)

    def visit_Import(self, _node):
        return None


def definitions(source):
    nodes = [node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef)]
    return {node.name: ast.unparse(Bare().visit(node)) for node in nodes}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_plain_function_is_a_cell_after_its_exercise_and_is_used_there(name):
    chapter = cells(HOMES[name])
    shown = {k: cell.source for k, cell in enumerate(chapter) if in_view(cell)}
    (place,) = [k for k, source in shown.items() if name in definitions(source)]
    assert definitions(shown[place])[name] == definitions(inspect.getsource(FUNCTIONS[name]))[name]
    if name in EXERCISES:
        assert any(cell.source.startswith(f"%%exercise {name}\n") for cell in chapter[:place])
    later = "\n".join(source for k, source in shown.items() if k >= place)
    assert re.search(rf"(?<!def )(?<![\w.]){name}\(", later)


@every_chapter
def test_a_chapter_has_one_cell_to_change_and_short_cells_of_code_in_view(number):
    code = [cell for cell in cells(number) if cell.cell_type == "code"]
    (place,) = [k for k, cell in enumerate(code) if "parameters" in cell.metadata.get("tags", [])]
    assert place <= 3 and in_view(code[place])
    lengths = [len(cell.source.splitlines()) for cell in code if in_view(cell)]
    assert sum(lengths) >= 40 and max(lengths) <= 28
    for cell in code:  # the library's code is folded
        assert "view.source(" not in cell.source or "listing" in cell.metadata.tags


@pytest.mark.thorough
@pytest.mark.parametrize("case", OTHER_CASES)
@every_chapter
def test_run_all_follows_other_parameters(number, case):
    notebook = nbformat.read(CHAPTERS[number], as_version=4)
    before = outputs_text(notebook)
    (cell,) = [cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", [])]
    stored = cell.source
    for name, value in OTHER_CASES[case].items():
        cell.source = re.sub(rf"(?m)^{name} = .*", f"{name} = {value!r}", cell.source)
    assert cell.source != stored
    after = outputs_text(execute(notebook, CHAPTERS[number], {}))
    assert after != before
    assert not re.search(r"(\d[\d,]{9,}(\.\d+)?|\de\+\d+|inf|nan) kW", after)  # a penalty


def outputs_text(notebook):
    """What is printed, and the tables and captions."""
    texts = []
    for output in (output for cell in notebook.cells for output in cell.get("outputs", [])):
        data = output.get("data", {})
        is_figure = data.get("text/plain", "").startswith(("<Widget", "<Live"))
        texts.append("" if is_figure else output.get("text", "") + data.get("text/html", ""))
    return "".join(texts)


def draws_of(steps):
    """A library run's draws, in the order in which `restore` asks for them."""
    uniform, gaussian = [], []
    for step in steps[1:]:
        terms, moved = step.selection.terms, step.movement
        for i, spins in enumerate(step.selection.draws):
            uniform += [*np.column_stack([terms.r1[i], terms.r2[i]]).ravel(), *spins]
            for d in np.flatnonzero(step.selection.opened[i]):
                uniform += [moved.r1[i, d], moved.r2[i, d], moved.r3[i, d]]
                gaussian += [moved.levy.u[i, d] / 0.6965745025576967, moved.levy.v[i, d]]
    return iter(uniform), iter(gaussian)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("case", "fault"), [("ieee33", 7), ("ieee69", 14)])
def test_with_the_same_draws_the_plain_hpso_takes_the_librarys_steps(
    case, fault, seed, monkeypatch
):
    problem, settings = dr.Problem(dr.load_case(case), [fault]), {"omega": 0.9, "c1": 1.5}
    steps = list(hpso(problem, np.random.default_rng(seed), **settings))
    uniform, gaussian = draws_of(steps)
    rng = SimpleNamespace(random=lambda: next(uniform), gauss=lambda *_: next(gaussian))
    starts, visited = iter(steps[0].swarm.position.tolist()), []

    def watched_swarm(codes, fly, cost, iterations):
        def watched_fly(*given):
            visited.append(fly(*given))
            return visited[-1]

        return plain.swarm(codes, watched_fly, cost, iterations)

    monkeypatch.setattr(assembly, "random", SimpleNamespace(Random=lambda _: rng))
    monkeypatch.setattr(assembly, "random_code", lambda *_: next(starts))
    monkeypatch.setattr(assembly, "swarm", watched_swarm)
    history = assembly.restore(plain_feeder(problem), 0, **settings)
    assert visited == [code for step in steps[1:] for code in step.swarm.position.tolist()]
    costs = [step.swarm.global_cost for step in steps]
    assert [cost for _, cost in history] == pytest.approx(costs, rel=1e-6)


def test_stages_of_plain_functions_repeat_the_librarys_run_until_one_is_changed():
    def codes(**own):
        problem, settings = dr.Problem(dr.load_case("ieee33"), [7]), Settings(iterations=12)
        rng = np.random.default_rng(0)
        run = two_stage_swarm(problem, rng, settings, **own) if own else hpso(problem, rng)
        return [step.swarm.position.tolist() for step in run][:13]

    assert codes(**stages()) == codes()
    changes = {
        "binary_step": lambda *_: (0.0, 0.5),
        "choose_groups": lambda loops, weights, draws: plain.choose_groups(
            loops, weights, draws[::-1]
        ),
        "levy_step": lambda z, v, levy_index: z,
        "move": lambda *_: (1, 0),
    }
    for name, function in changes.items():
        assert codes(**stages(**{name: function})) != codes(), name
    for position in (0, 1.5, -1, 99):
        with pytest.raises(dr.InputError, match=r"`move` .* position"):
            codes(**stages(move=lambda *_, position=position: (position, 0)))
