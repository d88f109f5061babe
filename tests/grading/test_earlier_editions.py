"""Work that was handed in on a released edition is graded on the questions that it was set.

The ZIP holds each release's student notebooks, made by that release, with its model solutions.
"""

import json
import zipfile

import pytest

from class_work import as_bytes, run_grade, table
from tools.environment import ROOT
from tools.grading import matching
from tools.reader import assignments

HANDED_IN = ROOT / "tests" / "data" / "assignments_handed_in.zip"


def handed_in(release, name):
    return zipfile.Path(HANDED_IN, f"{release}/{name}.ipynb").read_bytes()


@pytest.mark.parametrize("name", assignments.names())
@pytest.mark.parametrize("release", ["48fae0b", "383f12d", "f04605c"])
def test_the_marker_gets_the_questions_as_set_and_no_released_test_is_run(release, name):
    notebook = json.loads(handed_in(release, name))
    cells = matching.read_cells(as_bytes(notebook))
    one = matching.recognise(cells)
    assert matching.topic(one.name) == name
    texts = [cell.text for cell in cells]
    for question in (q for q in one.questions if not q.function):
        assert set(question.prompts) & set(texts)
        assert [c.text for c in matching.written_answer(cells, one, question)] == ["An answer."]
    steps, notes = matching.program(cells, one)
    assert not notes
    for cell in notebook["cells"]:
        cell["metadata"] = {}  # as some editors leave it
    assert matching.program(matching.read_cells(as_bytes(notebook)), one) == (steps, [])


def test_the_former_rubric_of_assignment_4_is_kept():
    one = matching.recognise(matching.read_cells(handed_in("f04605c", "4-levy-steps")))
    assert "| A Gaussian width that is matched as asked | 1 |" in one.questions[5].prompt


@pytest.mark.thorough
def test_the_last_releases_model_solutions_earn_full_marks(tmp_path):
    (folder := tmp_path / "in" / "s1").mkdir(parents=True)
    for name in assignments.names():
        (folder / f"{name}.ipynb").write_bytes(handed_in("f04605c", name))
    run_grade(tmp_path / "in", tmp_path / "out")
    assert [row["code_points"] for row in table(tmp_path / "out" / "grades.csv")] == ["14"] * 6
