"""A check that a student's function does the work itself."""

import inspect
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import CodeType, FrameType
from typing import Any

FREE_MODULES = ("dcrecon.grid.network", "dcrecon.course.checks")


@contextmanager
def own_work(*allowed: Callable[..., Any]) -> Iterator[None]:
    """Fail if the code inside calls dcrecon or networkx, except to read a network or ``allowed``.

    This catches a shortcut. It does not stop someone who tries to get past it.
    """
    codes, called = {inspect.unwrap(function).__code__ for function in allowed}, []

    def watch(frame: FrameType, event: str, _: object) -> None:
        if (
            event == "call"
            and frame.f_back
            and frame.f_back.f_globals.get("__name__") == "__main__"
        ):
            module = frame.f_globals.get("__name__", "")
            library = module.startswith(("dcrecon.", "networkx"))
            if library and module not in FREE_MODULES and _code(frame) not in codes:
                called.append(_code(frame).co_name)

    usual = sys.getprofile()
    sys.setprofile(watch)
    try:
        yield
    finally:
        sys.setprofile(usual)
    if called:
        raise AssertionError(f"Write this one yourself: your code calls the library's {called[0]}.")


def _code(frame: FrameType) -> CodeType:
    """The code that a frame runs, or that it is a wrapper for."""
    wrapped = frame.f_locals.get("wrapped")
    return frame.f_code if wrapped is None else inspect.unwrap(wrapped).__code__
