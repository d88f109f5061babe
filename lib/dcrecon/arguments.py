"""Checks of what a caller passes, each of which says in one line what to write instead."""

from collections.abc import Callable
from functools import cache, wraps
from numbers import Integral, Real
from typing import Any, TypeVar, cast

import numpy as np

from dcrecon.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])


def require_count(name: str, value: object, least: int) -> None:
    if not (isinstance(value, Integral) and int(value) >= least):
        raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")


def require_between(low: float, high: float, **values: object) -> None:
    for name, value in values.items():
        if not (isinstance(value, Real) and low <= float(value) <= high):
            raise InputError(f"{name} must be a number from {low} to {high}, not {value!r}")


def require_flags(**values: object) -> None:
    """Python would take the text "no" as true."""
    for name, value in values.items():
        if isinstance(value, str):
            raise InputError(f"{name} must be True or False, not {value!r}")


def takes_lists(function: Function, fast: Any = None) -> Function:
    """Let a function of arrays take lists, tuples and Series. ``fast`` is its compiled form."""
    wrapped = fast or function

    @wraps(function)
    def with_arrays(*values: Any, **named: Any) -> Any:
        if not named and not any(map(_is_listed, map(type, values))):  # the usual case, kept quick
            return wrapped(*values)
        return wrapped(*map(_array, values), **{name: _array(v) for name, v in named.items()})

    return cast(Function, with_arrays)


@cache
def _is_listed(kind: type) -> bool:
    return kind in (list, tuple, range) or hasattr(kind, "to_numpy")


def _array(value: Any) -> Any:
    kind: Any = type(value)
    return np.asarray(value) if _is_listed(kind) else value
