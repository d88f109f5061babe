"""Mark an attempt: on the library's cases, and on new ones, so that stored answers cannot pass."""

import cmath
import copy
from collections.abc import Callable, Iterator
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass, field
from numbers import Number
from random import Random
from typing import Any

from dcrecon.course.track import draws, plain
from dcrecon.course.track.attempt import Printed, load, locate
from dcrecon.course.track.draws import Arguments
from dcrecon.course.track.exercises import EXERCISES, Exercise

Case = tuple[Arguments, Any]
MODEL_CASES = 40  # the edge cases, and fresh ones to make up the number
READY = {"roulette": plain.roulette, "r_and": plain.r_and}  # what a later exercise may call
CHANGED_A_LIST = (
    "you changed a list that you were given. The next spin needs it again, so work on a copy."
)
MISCOUNTED_FLIGHTS = (
    "`fly` must be called exactly once for each particle in each iteration. The real one draws "
    "random numbers, and would give another code the second time."
)


@dataclass
class Verdict:
    passed: bool
    message: str
    details: dict[str, str] = field(default_factory=dict)

    def __str__(self) -> str:
        return "\n".join([self.message, *(f"{k}: {text}" for k, text in self.details.items())])


def check(
    name: str,
    source: str,
    cases: list[Case],
    seed: int | None = None,
    printed: Printed | None = None,
) -> Verdict:
    exercise, rng, printed = EXERCISES[name], Random(seed), printed or Printed()
    if source.split() == exercise.starter.split():
        return Verdict(False, "Not written yet: replace the three dots with your code.")
    edges, model = draws.EDGES[name], getattr(plain, name)
    fresh = [getattr(draws, name)(rng) for _ in range(MODEL_CASES - len(edges))]
    cases = cases + [(given, outcome(name, model, given)[0]) for given in edges + fresh]
    with redirect_stdout(printed), redirect_stderr(printed):
        try:
            verdict = _judge(exercise, load(name, source, READY), cases, printed)
        except (Exception, SystemExit) as error:
            verdict = Verdict(False, "Python could not run this.", {"Error": locate(error)})
    if printed.getvalue():
        verdict.details["Printed"] = printed.getvalue().rstrip()
    return verdict


def outcome(name: str, function: Callable[..., Any], given: Arguments) -> tuple[Any, str]:
    """What a call returns or raises, and any rule of its task that it broke on the way."""
    own, flights = copy.deepcopy(given), []

    def fly(i: int, x: list[int], p: list[int], g: list[int]) -> list[int]:
        flights.append(i)
        return draws.fly(i, x, p, g)

    if name == "swarm":
        own = own[0], fly, draws.cost, own[1]
    try:
        found = function(*own)
        if isinstance(found, Iterator):
            found = list(found)
    except (Exception, SystemExit) as error:
        return error, ""
    if name == "roulette" and own != given:
        return found, CHANGED_A_LIST
    if name == "swarm" and len(flights) != len(given[0]) * given[1]:
        return found, MISCOUNTED_FLIGHTS
    return found, ""


def _judge(
    exercise: Exercise, function: Callable[..., Any], cases: list[Case], printed: Printed
) -> Verdict:
    name, first_printed = exercise.name, None
    for given, expected in cases:
        found, broken_rule = outcome(name, function, given)
        if broken_rule or not agree(exercise, found, expected):
            break
        if first_printed is None:
            first_printed = printed.getvalue()
        printed.replace("")  # what matters is what the failing case prints
    else:
        printed.replace(first_printed or "")
        return Verdict(True, f"Right on all {len(cases)} cases.")
    details = {"Input": call_text(exercise, given)}
    if isinstance(found, BaseException):
        message, details["Error"] = "Your function raised an error.", locate(found)
    elif agree(exercise, found, expected):
        message = f"The answer is right, but {broken_rule}"
    else:
        message = "Nothing was returned. Is a `return` missing?" if found is None else "Not yet."
        details["Returned"] = shown(found)
    details["Expected"], kept = shown(expected), printed.getvalue()
    if not agree(exercise, found, expected):
        message = _slip(exercise, function, [given, *(other for other, _ in cases)]) or message
    printed.replace(kept)
    return Verdict(False, message, details)


def _slip(exercise: Exercise, function: Callable[..., Any], inputs: list[Arguments]) -> str:
    """The message of the slip that best mimics this function: on the first input, and most."""
    name, best, most = exercise.name, "", 0.8 * len(inputs)
    yours = [(given, outcome(name, function, given)[0]) for given in inputs]
    for old, new, message in exercise.slips:
        slipped = load(name, exercise.solution.replace(old, new), READY, "slipped")
        alike = [agree(exercise, found, outcome(name, slipped, given)[0]) for given, found in yours]
        if alike[0] and sum(alike) > most:
            best, most = message, sum(alike)
    return best


def agree(exercise: Exercise, found: Any, expected: Any) -> bool:
    """Lists, tuples and arrays count alike, and numbers need only be close."""
    found = found.tolist() if hasattr(found, "tolist") else found
    if isinstance(expected, list | tuple):
        if exercise.any_order and isinstance(found, list | tuple | set | frozenset):
            found, expected = sorted(found, key=str), sorted(expected, key=str)
        if not isinstance(found, list | tuple) or len(found) != len(expected):
            return False
        return all(agree(exercise, a, b) for a, b in zip(found, expected, strict=True))
    if isinstance(found, Number) and isinstance(expected, Number):
        return cmath.isclose(found, expected, rel_tol=1e-6, abs_tol=exercise.tolerance)  # type: ignore[arg-type]
    return type(found) is type(expected)  # None, or the same kind of error


def call_text(exercise: Exercise, given: Arguments) -> str:
    values = [shown(value) for value in given]
    if exercise.name == "swarm":
        values[1:1] = ["…", "…"]
    pairs = zip(exercise.parameters, values, strict=True)
    return f"{exercise.name}({', '.join(f'{name}={value}' for name, value in pairs)})"


def shown(value: Any) -> str:
    def rounded(item: Any) -> Any:
        if type(item) in (list, tuple):
            return type(item)(map(rounded, item[:100]))
        return round(float(item), 6) if isinstance(item, float) else item

    text = repr(rounded(value))
    return text if len(text) <= 400 else f"{text[:400]} …"
