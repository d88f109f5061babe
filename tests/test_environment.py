"""The kit's .venv survives a move, and repairs itself. A stand-in library needs no download."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from tools.environment import ROOT

pytestmark = [pytest.mark.release, pytest.mark.skipif(os.name == "nt", reason="it uses bin/")]

START = """from tools.environment import module, pip
pip("--quiet", "--no-index", "dcrecon-1-py3-none-any.whl")
module("dcrecon")
"""
INFO = {
    "METADATA": "Metadata-Version: 2.1\nName: dcrecon\nVersion: 1\n",
    "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    "RECORD": "",
}


@pytest.fixture
def kit(tmp_path):
    """After its first start. As for an editable install, pip is given the full path to lib/."""
    kit = tmp_path / "José Łukasz"
    for folder in ("tools", "lib", "my-book"):
        (kit / folder).mkdir(parents=True)
    for name in ("__init__.py", "environment.py"):
        shutil.copy(ROOT / "tools" / name, kit / "tools")
    (kit / "lib" / "dcrecon.py").write_text("print('found')")
    (kit / "my-book" / "work").write_text("mine")
    with zipfile.ZipFile(kit / "dcrecon-1-py3-none-any.whl", "w") as wheel:
        wheel.writestr("_dcrecon.pth", str(kit / "lib"))
        for name, text in INFO.items():
            wheel.writestr(f"dcrecon-1.dist-info/{name}", text)
    assert output(kit, sys.executable, "-c", START) == ["found"]
    return kit


def output(kit, *command):
    env = os.environ | {"PYTHONPATH": "", "PIP_QUIET": "1"}
    return subprocess.check_output(command, cwd=kit, env=env, text=True).splitlines()


def test_after_a_move_any_program_finds_the_library(kit):
    (link,) = kit.rglob("*dcrecon.pth")
    assert link.read_bytes().isascii() and (kit / ".venv/bin/python").is_symlink()
    moved = kit.rename(kit.with_name("another name"))
    assert output(moved, moved / ".venv/bin/python", "-m", "dcrecon") == ["found"]


def test_the_library_is_found_if_python_skips_the_pth_file(kit):
    next(kit.rglob("*dcrecon.pth")).unlink()
    assert output(kit, sys.executable, "-c", START) == ["found"]


def test_an_interrupted_install_is_finished(kit):
    next(kit.rglob("*dcrecon.pth")).unlink()
    next(kit.rglob("dcrecon-1.dist-info/INSTALLER")).unlink()
    next(kit.rglob("pip-*.dist-info/INSTALLER")).unlink()
    next(kit.rglob("pip/__main__.py")).unlink()
    output(kit, sys.executable, "-c", START)
    assert output(kit, kit / ".venv/bin/python", "-m", "dcrecon") == ["found"]


def test_a_python_that_was_removed_is_replaced_with_one_notice_and_no_work_is_lost(kit):
    python = kit / ".venv/bin/python"
    python.unlink()
    python.symlink_to("removed")
    notice, found = output(kit, sys.executable, "-c", START)
    assert "made again" in notice and found == "found"
    assert (kit / "my-book" / "work").read_text() == "mine"
