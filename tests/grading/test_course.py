"""The assignments, from their sources to a gradebook."""

import re
from collections import Counter

import nbformat
import numpy as np
import pytest

import dcrecon as dr
from class_work import FIRST, edited, filled_in, run_grade, source, table
from dcrecon.course import own_work, personal_feeder
from dcrecon.search.swarm import movement, selection
from tools.grading import matching, running
from tools.grading.figures import FIGURES, _choice_chances
from tools.reader import assignments

SECRET = re.compile(r"### BEGIN (SOLUTION|HIDDEN TESTS)(.*?)### END", re.DOTALL)


def run_grader(folder, submissions):
    for (student, name), notebook in submissions.items():
        (folder / "in" / student).mkdir(parents=True, exist_ok=True)
        text = notebook if isinstance(notebook, str) else nbformat.writes(notebook)
        (folder / "in" / student / f"{name}.ipynb").write_text(text, encoding="utf-8")
    run_grade(folder / "in", folder / "out")
    return {
        (row["student"], row["assignment"]): row for row in table(folder / "out" / "grades.csv")
    }


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    assignments.release(folder := tmp_path_factory.mktemp("release"))
    return {path.stem: nbformat.read(path, as_version=4) for path in folder.glob("*.ipynb")}


def test_student_versions_hold_no_solution_hidden_test_or_model_answer(released):
    assert len(released) == 6
    for name, notebook in released.items():
        title, installing, *rest = (cell for cell in notebook.cells if cell.id != "summary")
        assert 'find_spec("dcrecon")' in installing.source
        for ours, theirs in zip(source(name).cells, [title, *rest], strict=True):
            secrets = [block.strip() for _, block in SECRET.findall(ours.source)]
            if ours.metadata.get("nbgrader", {}).get("solution") and ours.cell_type == "markdown":
                assert theirs.source == "YOUR ANSWER HERE"
            assert not any(secret in theirs.source for secret in secrets)
            assert "### BEGIN" not in theirs.source
            assert not theirs.get("outputs")


@pytest.mark.parametrize(
    "names", [[FIRST], pytest.param(assignments.names()[1:], marks=pytest.mark.thorough)]
)
def test_the_model_solution_earns_full_marks_and_a_blank_none(released, tmp_path, names):
    released = {name: released[name] for name in names}
    submissions = {("model", name): filled_in("model", name, "An answer.") for name in released}
    rows = run_grader(tmp_path, submissions | {("blank", n): nb for n, nb in released.items()})
    for name in released:
        model, blank = rows["model", name], rows["blank (no ID)", name]
        assert model["notes"] == ""
        assert (model["code_points"], model["code_max"]) == ("14", "14"), name
        assert (model["written_points"], model["written_max"]) == ("", "6")
        assert (blank["code_points"], blank["written_points"], blank["status"]) == (
            "0",
            "0",
            "graded",
        )


@pytest.mark.release
def test_an_earlier_releases_notebook_is_graded_on_its_own_questions(tmp_path, pytestconfig):
    handed_in = {("s1", name): source(f"earlier/{name}") for name in matching.EARLIER}
    handed_in |= {("s1", name): source(name) for name in assignments.names()}
    for (_, name), notebook in handed_in.items():
        cells = matching.read_cells(nbformat.writes(notebook).encode())
        assert matching.recognise(cells).name == name
    if not pytestconfig.getoption("brief"):
        rows = run_grader(
            tmp_path, {k: v for k, v in handed_in.items() if k[1] in matching.EARLIER}
        )
        assert [row["code_points"] for row in rows.values()] == ["14"] * 6


@pytest.mark.parametrize("name", matching.WORDINGS)
@pytest.mark.parametrize("answer", ["", "An answer."])
def test_work_on_a_former_wording_is_read_like_todays(name, answer):
    def read(notebook):
        cells = matching.read_cells(nbformat.writes(notebook).encode())
        one = matching.recognise(cells)
        written = [matching.written_answer(cells, one, q) for q in one.questions if not q.function]
        return one.name, written, matching.program(cells, one)

    questions = matching.assignment(name).questions
    assert matching.WORDINGS[name].keys() <= {q.key for q in questions}
    former = {q.prompt: q.prompts[-1] for q in questions}
    notebook = filled_in("s1", name, answer)
    for cell in notebook.cells:
        cell.source = former.get(cell.source, cell.source)
    assert notebook != filled_in("s1", name, answer)
    assert read(notebook) == read(filled_in("s1", name, answer))


@pytest.mark.release
def test_a_plain_descent_misses_the_capstones_top_marks(tmp_path):
    descent = """def restore(net, faults, score, rng):
    here = frozenset(first_aid(net, faults))
    while True:
        options = [here, *exchanges(net, faults, here)]
        if (best := options[score(options).argmin()]) == here:
            return here
        here = best"""
    greedy = edited(filled_in("s1", "6-capstone"), restore_answer=descent)
    assert run_grader(tmp_path, {("s1", "x"): greedy})["s1", "6-capstone"]["code_points"] == "10"


def test_every_error_after_a_time_out_is_heard():
    with running._kernel() as kernel:
        for endless in ("while True: pass", "while True: print('x', flush=True)"):
            assert kernel.run(endless, 1).too_slow
            for k in range(5):
                assert kernel.run(f"assert False, {k}", 60).message == f"AssertionError: {k}"
        assert "raw_input" in kernel.run("input()", 60).message
        warned = kernel.run("import warnings; warnings.warn('look')", 60).message
        assert warned == running.WARNED + "UserWarning: look"
        assert kernel.run("print('all is well')", 60) == running.Outcome("")


@pytest.mark.parametrize(
    "shortcut",
    [
        "selection.roulette(np.ones(2), np.ones(2, bool), 0.5)",
        "movement.velocity_case(1, 2, 3)",
        "dr.power_flow(net)",
    ],
)
def test_own_work_sees_compiled_and_plain_calls(shortcut):
    net = dr.load_case("civanlar16")
    names = {"__name__": "__main__", "net": net, "np": np, "dr": dr}
    names |= {"movement": movement, "selection": selection}
    with own_work():
        assert eval("net.branch(3).label", names) == 3
    with pytest.raises(AssertionError, match=re.search(r"\.(\w+)", shortcut)[1]), own_work():
        eval(shortcut, names)


def test_a_personal_feeder_never_changes():
    # Students' marked answers rest on these numbers.
    net = personal_feeder("s1234")
    assert (len(net.buses), net.load_kw.sum(), round(dr.power_flow(net).loss_kw, 2)) == (
        32,
        2750,
        128.23,
    )
    with pytest.raises(dr.InputError, match="empty"):
        personal_feeder(" ")
    with pytest.warns(dr.InputWarning, match="put your own student ID"):
        personal_feeder("your ID")


@pytest.mark.parametrize("name", FIGURES)
def test_the_markers_figures_exist_for_any_id(name):
    for compute in FIGURES[name].values():
        figures = [compute(personal_feeder(student)) for student in ("s1", "s2")]
        assert figures[0] != figures[1] or compute.__name__ == "long_moves"
        assert not re.search("nan|inf", str(figures))


def test_the_markers_chances_against_the_roulette_itself():
    coding, rng = dr.Problem(personal_feeder("s1")).coding, np.random.default_rng(0)
    weights = rng.random(len(coding.groups))
    draws = rng.random((20_000, len(coding.loops)))
    picked, _ = selection.adaptive_selection(coding.loops, np.tile(weights, (20_000, 1)), draws)
    seen = Counter(map(frozenset, picked.tolist()))
    exact = _choice_chances(coding, weights)
    assert {tree: seen[tree] / 20_000 for tree in exact} == pytest.approx(exact, abs=0.01)
