"""Run a reader's code: keep what it prints, and trace an error to its own line."""

import io
import linecache
import traceback
from collections.abc import Callable
from typing import Any

MOST_PRINTED = 2000  # characters
ADVICE = {
    "No module named": "Only Python's standard library is here. Use lists, and math.",
    "for ^: 'float'": "A power is written with **, not ^.",
}


class Printed(io.StringIO):
    """Keeps the beginning of what is printed, however much follows.

    ``echo`` is given that text whenever it changes, since an endless loop never returns it.
    """

    def __init__(self, echo: Callable[[str], object] | None = None) -> None:
        super().__init__()
        self.echo = echo

    def write(self, text: str) -> int:
        if text and (room := MOST_PRINTED - self.tell()) >= 0:
            self._add(text if len(text) <= room else f"{text[:room]}\n… (cut short)")
        return len(text)

    def replace(self, text: str) -> None:
        self.seek(0)
        self.truncate()
        self._add(text)

    def _add(self, text: str) -> None:
        super().write(text)
        if self.echo:
            self.echo(self.getvalue())


def load(name: str, source: str, others: dict[str, Any], whose: str = "your") -> Callable[..., Any]:
    """The function ``name`` that this source defines. It may call the ``others``."""
    place = f"<{whose} {name}>"
    linecache.cache[place] = (len(source), None, source.splitlines(keepends=True), place)
    names = {**others, "__name__": "yours", "input": _no_input}
    names.pop(name, None)
    exec(compile(source, place, "exec"), names)
    if not callable(function := names.get(name)):
        raise NameError(f"there is no function called {name}: keep the line that begins def {name}")
    return function


def _no_input(*_: object) -> str:
    raise RuntimeError("there is no keyboard here: the checks pass in all that the function needs")


def locate(error: BaseException) -> str:
    """The error in words, and the last line of the reader's that led to it."""
    trail = [(f.filename, f.lineno) for f in traceback.extract_tb(error.__traceback__)]
    words = str(error)
    if isinstance(error, SyntaxError):
        trail, words = [*trail, (error.filename or "", error.lineno)], error.msg
    said = f"{type(error).__name__}: {words[:300]}"
    said += "".join(f"\n{advice}" for sign, advice in ADVICE.items() if sign in words)
    for place, line in reversed(trail):
        if place.startswith("<your ") and line:
            text = linecache.getline(place, line).strip()
            return f"Line {line} of {place[1:-1]}:\n    {text[:200]}\n{said}"
    return said
