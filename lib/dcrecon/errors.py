"""The errors that dcrecon raises on purpose."""

from collections.abc import Iterable, Sequence


class DcreconError(Exception):
    """Base of every error that dcrecon raises on purpose."""


class InputError(DcreconError, ValueError):
    """A network, label, file or option that cannot be used. The message names the cause."""


class InputWarning(UserWarning):
    """Something that was dropped from the input, or had to be assumed."""


class LargeFeederWarning(UserWarning):
    """The default method is unlikely to find a good answer on a feeder of this size."""


class VoltageCollapseError(DcreconError, ArithmeticError):
    """The power flow has no solution: the lines cannot carry the load at any voltage."""


class TooManyConfigurationsError(InputError):
    """Exhaustive search would have to try more configurations than it is allowed."""


def unknown(kind: str, name: object, choices: Iterable[object]) -> InputError:
    """The one-line error for a name that is not among the valid ones.

    >>> print(unknown("branch", 99, [1, 2, 3, 4, 7]))
    unknown branch 99; choose from 1 to 4, 7
    """
    return InputError(f"unknown {kind} {name!r}; choose from {abridge(list(choices))}")


def abridge(labels: Sequence[object], most: int = 20) -> str:
    """Labels on one line, with runs of whole numbers as ranges and a long list cut short."""
    runs: list[list[object]] = []
    for label in labels:
        if runs and isinstance(label, int) and runs[-1][-1] == label - 1:
            runs[-1].append(label)
        else:
            runs.append([label])
    parts = [f"{r[0]} to {r[-1]}" if len(r) > 2 else ", ".join(map(str, r)) for r in runs]
    rest = sum(len(run) for run in runs[most:])
    return ", ".join(parts[:most]) + (f" and {rest:,} more" if rest else "")
