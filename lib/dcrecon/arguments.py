"""Checks of what a caller passes, each of which says in one line what to write instead."""

from numbers import Integral, Real

from dcrecon.errors import InputError


def require_count(name: str, value: object, least: int) -> None:
    if not (isinstance(value, Integral) and int(value) >= least):
        raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")


def require_between(low: float, high: float, **values: object) -> None:
    for name, value in values.items():
        if not (isinstance(value, Real) and low <= float(value) <= high):
            raise InputError(f"{name} must be a number from {low} to {high}, not {value!r}")
