"""The cache of compiled code, tried on a copy of the library."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import dcrecon

# Two small functions in two files stand for sweep.py and the functions that inline it.
INNER = "from dcrecon.compiling import compiled\n@compiled\ndef inner(): return {}\n"
OUTER = """from dcrecon.compiling import compiled
from dcrecon.grid.inner import inner
@compiled
def outer(): return inner()
"""
ASK = """from dcrecon.compiling import before_compiling
from dcrecon.studies.outer import outer
before_compiling(lambda: print("compiling"))
print(outer())
"""


@pytest.fixture
def copy(tmp_path):
    package = tmp_path / "dcrecon"
    shutil.copytree(Path(dcrecon.__file__).parent, package, ignore=lambda *_: ["__pycache__"])
    (package / "grid" / "inner.py").write_text(INNER.format(1))
    (package / "studies" / "outer.py").write_text(OUTER)
    return package


def ask(package, code=ASK, **variables):
    env = {**os.environ, "PYTHONPATH": str(package.parent), "NUMBA_CACHE_DIR": "", **variables}
    return subprocess.check_output([sys.executable, "-B", "-c", code], env=env, text=True).split()


def test_the_cache_is_used_until_another_file_changes(copy):
    assert ask(copy) == ["compiling", "1"]
    assert ask(copy) == ["1"]
    (copy / "grid" / "inner.py").write_text(INNER.format(2))
    assert ask(copy) == ["compiling", "2"]
    assert len(list(copy.glob("__pycache__/dcrecon-*/*"))) == 1


def test_the_library_works_with_no_folder_to_write_in(copy):
    # A file in each folder's place stops even an administrator.
    for folder in [path.parent for path in copy.rglob("__init__.py")]:
        (folder / "__pycache__").touch()
    nowhere = str(copy / "__pycache__")
    homes = dict.fromkeys(("HOME", "USERPROFILE", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), nowhere)
    assert ask(copy, **homes) == ["compiling", "1"]
    assert not list(copy.rglob("*.nbi"))


@pytest.mark.parametrize(
    ("pattern", "damage"),
    [
        ("*.nbi", lambda data: b""),
        ("*.nbc", lambda data: data[:99]),
        ("*.nbc", lambda data: bytes(9)),
    ],
)
def test_a_damaged_cache_is_compiled_again(copy, pattern, damage):
    ask(copy)
    (path,) = copy.rglob(pattern)
    path.write_bytes(damage(path.read_bytes()))
    assert ask(copy) == ["compiling", "1"]
    assert ask(copy) == ["1"]


def test_code_for_other_types_is_not_used(copy):
    """Two processes that compile at once can leave the files exchanged like this."""
    halve = "from dcrecon.compiling import compiled\n@compiled\ndef halve(x): return x / 2\n"
    (copy / "grid" / "halve.py").write_text(halve)
    code = "from dcrecon.grid.halve import halve; print(halve(3), halve(0.5))"
    assert ask(copy, code) == ["1.5", "0.25"]
    first, second = copy.rglob("*.nbc")
    for_first, for_second = first.read_bytes(), second.read_bytes()
    first.write_bytes(for_second)
    second.write_bytes(for_first)
    assert ask(copy, code) == ["1.5", "0.25"]
