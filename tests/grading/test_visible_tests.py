"""A student who works alone has only the visible tests, so those must catch the likely slips.

``answers/NAME.toml`` holds, for each coded question, right answers as ``code``. Where there is no
``code``, the model solution is meant. Each ``wrong`` and ``right`` entry edits that answer, by
pairs of old and new text. ``hinted`` names the wrong answers that a hint fits.
"""

import tomllib
from contextlib import nullcontext
from functools import cache
from pathlib import Path

import pytest

from class_work import source
from tools.grading import matching
from tools.reader import assignments

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
QUESTIONS = [(name, number) for name in assignments.names() for number in range(1, 6)]


class Exercise:
    """One coded question, with the model solutions of the others."""

    def __init__(self, name, number):
        assignment = matching.assignment(name)
        question = assignment.questions[number - 1]
        models = [cell.source for cell in source(name).cells if "BEGIN SOLUTION" in cell.source]
        self.before = compile("\n".join([assignment.setup, *models]), name, "exec")
        (self.model,) = (code for code in models if code.startswith(f"def {question.function}("))
        self.visible, _, self.hidden = question.ours.partition("### BEGIN HIDDEN TESTS")
        text = (Path(__file__).parent / "answers" / f"{name}.toml").read_text("utf-8")
        self.entries = [one for one in tomllib.loads(text)["answer"] if one["question"] == number]

    def answers(self, kind):
        found = {}
        for entry in self.entries:
            for label, edits in entry.get(kind, {}).items():
                assert label not in found
                found[label] = entry.get("code", self.model)
                for old, new in zip(edits[::2], edits[1::2], strict=True):
                    assert found[label].count(old) == 1, (label, old)
                    found[label] = found[label].replace(old, new)
        return found

    def failure(self, answer, test):
        """The test's message, or nothing if the answer passes."""
        exec(self.before, names := {"__name__": "__main__"})
        if "dr." not in answer:  # watching for calls to the library takes most of the time
            names["own_work"] = lambda *_: nullcontext()
        exec(answer, names)
        try:
            exec(test, names)
        except AssertionError as error:
            return str(error)
        return ""


@cache
def messages(name, number):
    exercise = Exercise(name, number)
    wrong = exercise.answers("wrong")
    return {label: exercise.failure(code, exercise.visible) for label, code in wrong.items()}


@pytest.mark.parametrize(("name", "number"), QUESTIONS)
def test_each_wrong_answer_is_shown_an_input_its_value_and_the_right_one(name, number):
    assert len(messages(name, number)) >= 7
    parts = ("Call:", "Your value:", "Right value:")
    missed = [k for k, said in messages(name, number).items() if not all(p in said for p in parts)]
    assert missed == []
    assert max(map(len, messages(name, number).values())) < 950  # feedback keeps 1,000 characters


@pytest.mark.parametrize(("name", "number"), QUESTIONS)
def test_a_hint_is_given_only_where_it_fits(name, number):
    exercise = Exercise(name, number)
    fitting = {label for entry in exercise.entries for label in entry.get("hinted", [])}
    assert {label for label, said in messages(name, number).items() if "Hint:" in said} == fitting


@pytest.mark.parametrize(("name", "number"), QUESTIONS)
def test_right_answers_in_other_forms_pass_the_visible_and_hidden_tests(name, number):
    exercise = Exercise(name, number)
    others = [entry["code"] for entry in exercise.entries if "code" in entry]
    assert others
    for answer in (exercise.model, *others, *exercise.answers("right").values()):
        assert exercise.failure(answer, exercise.visible + exercise.hidden) == "", answer


@pytest.mark.parametrize(
    ("number", "label"),
    [
        *((1, label) for label in ("fixed seed", "no seed", "V from a fixed seed")),
        *((5, f"no {side}velocity limit") for side in ("", "lower ", "upper ")),
        *((5, label) for label in ("limit always 4", "wraps")),
    ],
)
def test_the_hidden_test_of_levy_steps_needs_no_help_from_the_visible_one(number, label):
    exercise = Exercise("4-levy-steps", number)
    assert exercise.failure(exercise.answers("wrong")[label], exercise.hidden)
