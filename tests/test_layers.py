"""Imports run one way, and the paper's core stands alone."""

import ast
import re
from pathlib import Path

import pytest

LIB = Path(__file__).parents[1] / "lib" / "dcrecon"
BENEATH_ALL = ("errors", "arguments", "compiling", "moved")
MAY_IMPORT = {
    "grid": ("grid",),
    "search/swarm": ("grid", "search.swarm", "search.problem"),
    "search": ("grid", "search"),
    "io": ("grid", "io"),
    "studies": ("grid", "search", "studies"),
    "view": ("grid", "search", "studies", "io", "view"),
    "course": ("grid", "search", "studies", "io", "view", "course"),
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield node.module
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_folder_imports_only_what_lies_beneath_it(folder):
    allowed = tuple(f"dcrecon.{name}" for name in (*BENEATH_ALL, *MAY_IMPORT[folder]))
    used = {name for path in (LIB / folder).rglob("*.py") for name in imports(path)}
    ours = {name for name in used if name.startswith("dcrecon")}
    assert ours and not {name for name in ours if not name.startswith(allowed)}


def test_every_package_has_its_place():
    assert {path.parent.name for path in LIB.glob("*/__init__.py")} <= set(MAY_IMPORT)


def test_a_widget_imports_only_its_own_folder_and_the_kit():
    sources = [path.read_text(encoding="utf-8") for path in LIB.glob("view/widgets/*/*.js")]
    assert {name for text in sources for name in re.findall(r'from "\.\./(\w+)/', text)} == {"kit"}
