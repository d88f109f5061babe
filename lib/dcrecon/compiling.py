"""Compile with numba, into a cache that is never out of date.

numba stamps its cache with a function's own file alone, so a function that inlines one from another
file would stay cached after an edit there. Here the cache's folder is named after all the source
instead.
"""

import hashlib
import inspect
import os
import pickle
import shutil
import tempfile
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, event
from numba.extending import overload

from dcrecon.arguments import takes_lists

PACKAGE = Path(__file__).resolve().parent
COMPILED_PACKAGES = ("grid", "search", "studies")
AS_NUMPY: Any = {"error_model": "numpy"}  # dividing by zero gives infinity, and needs no test


def compiled(fn: Callable[..., Any]) -> Any:
    """Turn a function into machine code when it is first called."""
    return _for_both(fn, _cached(numba.njit, fn, **AS_NUMPY))


def vectorize(function: Callable[..., Any]) -> Any:
    """The same for a function of single numbers, which then takes whole arrays as well."""
    growing, signature = _cached(numba.vectorize, function), inspect.signature(function)

    @wraps(function)
    def call(*values: Any, **named: Any) -> Any:
        if named:  # a ufunc knows its arguments only by their order
            values = signature.bind(*values, **named).args
        try:
            return growing.ufunc(*values)  # spares numba's own checks, in Python
        except TypeError:  # not yet compiled for these types
            return growing(*values)

    return _for_both(function, call)


equation = inner = compiled  # names of earlier releases


def before_compiling(notify: Callable[[], None]) -> None:
    """Call this once, when a function first turns out not to be in the cache."""
    once = cache(notify)

    class Notice(event.Listener):
        def on_start(self, _event: event.Event) -> None:
            once()

        def on_end(self, _event: event.Event) -> None:
            pass

    event.register("numba:compile", Notice())


def _for_both(function: Callable[..., Any], machine_code: Any) -> Any:
    """Python calls the machine code, with lists if it likes; compiled callers get a copy."""
    wrapper = takes_lists(function, machine_code)
    overload(wrapper, jit_options=AS_NUMPY, strict=False)(lambda *_, **__: function)
    return wrapper


class _CheckedFiles(caching.IndexDataCacheFile):
    """One function's cache. What is damaged, or is for other types, is compiled again.

    numba takes no lock, so two processes may give the same file name to code for different types.
    """

    def save(self, key: Any, data: Any) -> None:
        super().save(key, (key, data))

    def load(self, key: Any) -> Any:
        try:
            stored_key, data = super().load(key) or (None, None)
        except (EOFError, pickle.UnpicklingError):  # the computer stopped while it was written
            self.flush()
            return None
        return data if stored_key == key else None


def _cached(decorator: Any, function: Any, **options: Any) -> Any:
    config: Any = numba.config
    files: Any = caching
    folder = cache_folder()
    usual = config.CACHE_DIR, files.IndexDataCacheFile
    # numba reads both as it decorates, and not again.
    config.CACHE_DIR, files.IndexDataCacheFile = str(folder), _CheckedFiles
    try:
        return decorator(cache=folder is not None, **options)(function)
    finally:
        config.CACHE_DIR, files.IndexDataCacheFile = usual


@cache
def cache_folder() -> Path | None:
    """Where this version of the source keeps its machine code; None if nowhere can be written."""
    sources = [path for name in COMPILED_PACKAGES for path in (PACKAGE / name).rglob("*.py")]
    version = _digest(b"".join(path.read_bytes() for path in sorted([*sources, Path(__file__)])))
    chosen, home = os.environ.get("NUMBA_CACHE_DIR"), os.path.expanduser("~/.cache")
    places = [chosen, str(PACKAGE / "__pycache__"), home if os.path.isabs(home) else None]
    for place in filter(None, places):
        folder = Path(place, f"dcrecon-{_digest(bytes(PACKAGE))}", version)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        for outdated in set(folder.parent.iterdir()) - {folder}:
            shutil.rmtree(outdated, ignore_errors=True)
        return folder
    return None


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:10]
