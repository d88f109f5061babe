"""One case of an assignment's visible test, and the message that a student gets if it fails."""

import copy
import inspect
import math
import sys
import textwrap
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from types import FrameType
from typing import Any

import numpy as np

WIDTH = 80  #: of a message's lines, without their labels


def expect(
    function: Callable[..., Any],
    arguments: Sequence[Any],
    right: Any,
    why: str = "",
    *,
    hints: dict[str, Any] | None = None,
    measure: Callable[[Any], Any] | None = None,
    within: float = 1e-6,
    unchanged: bool = False,
    max_lines: int | None = None,
) -> Any:
    """Return ``function(*arguments)``, or fail if it differs from ``right`` by over ``within``.

    ``why`` explains the right value. Each of ``hints`` is shown only for the wrong value beside it.
    With ``measure``, the value is ``measure(result)``. With ``unchanged``, the function must leave
    its arguments as they were. It is stopped after ``max_lines`` lines of the student's code.

    Examples
    --------
    >>> expect(lambda x: 2 * x, (3,), 9, hints={"Square it.": 6, "Check the sign.": -9})
    Traceback (most recent call last):
    AssertionError: Call:        <lambda>(x=3)
    Your value:  6
    Right value: 9
    Hint:        Square it.
    """
    call = _call(function, arguments)
    given = [copy.deepcopy(a) if isinstance(a, list | set | np.ndarray) else a for a in arguments]
    try:
        with _line_limit(max_lines) if max_lines else nullcontext():
            value = result = function(*given)
    except NotImplementedError:
        raise
    except Exception as error:
        raise _failure(call, _described(error), _shown(right), why) from None
    if measure:
        try:
            value = measure(result)
        except (TypeError, ValueError, LookupError):
            wanted = f"one whose {measure.__name__} is {_shown(right)}"
            raise _failure(call, _shown(result), wanted, why) from None
        call = f"{measure.__name__}({call})"
    if not _same(value, right, within):
        digits = 17 if _shown(value) == _shown(right) else 7
        hint = " ".join(k for k, wrong in (hints or {}).items() if _same(value, wrong, within))
        raise _failure(call, _shown(value, digits), _shown(right, digits), why, hint)
    if unchanged and not _same(given, arguments, 0):
        raise _failure(call, f"right, but the arguments are now {_shown(given)}", "no change", "")
    return result


def _failure(call: str, yours: str, right: str, why: str, hint: str = "") -> AssertionError:
    parts = {"Call:": call, "Your value:": yours, "Right value:": right, "Why:": why, "Hint:": hint}
    lines = [
        f"{label if k == 0 else '':13}{line}"
        for label, text in parts.items()
        for k, line in enumerate(_wrapped(text))
    ]
    return AssertionError("\n".join(lines))


def _wrapped(text: str) -> list[str]:
    return [line for part in text.split("\n") for line in textwrap.wrap(part, WIDTH)]


def _same(value: Any, right: Any, within: float) -> bool:
    """Lists, tuples and arrays may stand for one another, and for a set."""
    value, right = _plain(value), _plain(right)
    try:
        if isinstance(right, bool):
            return bool(value) == right and not isinstance(value, list | tuple)
        if isinstance(right, int | float):
            return math.isclose(value, right, rel_tol=0, abs_tol=within)
        if isinstance(right, set):
            return set(value) == right
        if isinstance(right, list | tuple):
            return all(_same(a, b, within) for a, b in zip(value, right, strict=True))
        return value == right
    except (TypeError, ValueError):
        return False


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _call(function: Callable[..., Any], arguments: Sequence[Any]) -> str:
    names = list(inspect.signature(function).parameters)
    texts = [_shown(argument) for argument in arguments]
    if len(names) >= len(texts):
        texts = [f"{name}={text}" for name, text in zip(names, texts, strict=False)]
    name = getattr(function, "__name__", "function")
    call = f"{name}({', '.join(texts)})"
    return call if len(call) <= WIDTH else f"{name}(\n  " + ",\n  ".join(texts) + ")"


def _shown(value: Any, digits: int = 7) -> str:
    value = _plain(value)
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    if isinstance(value, list | tuple):
        items = textwrap.shorten(", ".join(_shown(v, digits) for v in value), 150, placeholder=" …")
        if isinstance(value, list):
            return f"[{items}]"
        return f"({items},)" if len(value) == 1 else f"({items})"
    if isinstance(value, set | frozenset) and value:
        ordered = sorted(value, key=lambda item: str(item).rjust(20))  # for items of any type
        return "{" + _shown(ordered, digits)[1:-1] + "}"
    if isinstance(value, np.random.Generator):
        return f"default_rng({getattr(value.bit_generator.seed_seq, 'entropy', '')})"
    return getattr(value, "__name__", None) or getattr(value, "name", None) or repr(value)


def _described(error: Exception) -> str:
    """An error, with the student's line that it came from."""
    if isinstance(error, AssertionError):
        return f"none. {error}"
    steps = (step for step in traceback.walk_tb(error.__traceback__) if _is_students(step[0]))
    theirs = [step for step in traceback.StackSummary.extract(steps) if step.line]
    where = f" in {theirs[-1].name}, at `{theirs[-1].line}`" if theirs else ""
    return f"{type(error).__name__}{where}: {error}"


def _is_students(frame: FrameType) -> bool:
    return frame.f_globals.get("__name__") == "__main__"


@contextmanager
def _line_limit(max_lines: int) -> Iterator[None]:
    """Lines are counted, not seconds, so that a slow computer gives the same verdict."""
    lines = 0

    def count(frame: FrameType, _event: str, _: object) -> Any:
        nonlocal lines
        lines += 1
        if lines > max_lines:
            raise AssertionError(f"It was stopped after {max_lines:,} lines: a loop is too long.")
        return count if _is_students(frame) else None

    usual = sys.gettrace()
    sys.settrace(count)
    try:
        yield
    finally:
        sys.settrace(usual)
