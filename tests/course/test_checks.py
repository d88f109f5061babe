"""What a student reads when a visible test fails."""

import numpy as np
import pytest

from dcrecon.course import expect


def message(*arguments, **options):
    with pytest.raises(AssertionError) as caught:
        expect(*arguments, **options)
    return str(caught.value)


@pytest.mark.parametrize(
    ("value", "right"),
    [
        *((None, 0), (np.nan, 0), ("1", 1), (1 + 1j, 1), ([1], 1), (1, [1]), ([1], [1, 1])),
        *((np.ones((2, 1)), [1, 1]), (np.zeros(2), None), ([0], True), ([[1]], {1})),
    ],
)
def test_a_value_of_another_kind_or_shape_fails_with_the_usual_message(value, right):
    assert "Right value:" in message(lambda: value, (), right)


def test_two_values_that_differ_never_look_the_same():
    assert "Your value:  10.999999999999998\n" in message(lambda: 11 - 2e-15, (), 11, within=0)


def test_a_changed_argument_fails_only_on_request_and_the_next_case_gets_the_original():
    def smallest(values):
        values.sort()
        return values[0]

    assert expect(smallest, (values := [2, 1],), 1) == 1 and values == [2, 1]
    assert "now [[1, 2]]" in message(smallest, (values,), 1, unchanged=True)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("return 1 / x", "ZeroDivisionError in f, at `return 1 / x`"),
        ("while x == 0:\n        y = 1", "stopped after 100 lines"),
    ],
)
def test_an_error_names_the_students_line_and_an_endless_loop_is_stopped(tmp_path, body, words):
    (path := tmp_path / "answer.py").write_text(f"def f(x):\n    {body}\n")
    exec(compile(path.read_text(), path, "exec"), names := {"__name__": "__main__"})
    assert words in message(names["f"], (0,), 1, max_lines=100)
