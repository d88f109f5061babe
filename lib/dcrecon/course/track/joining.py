"""Join a reader's functions, and the book's for the rest: to run, or to take away as a script."""

import ast
import inspect
import pprint
import re
import textwrap
from collections import Counter
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

from dcrecon.course.track import assembly
from dcrecon.course.track.attempt import Printed, load
from dcrecon.course.track.exercises import EXERCISES

GLUE = re.sub(r'(?s)^""".*?"""\s*|from dcrecon.*?\)\n', "", inspect.getsource(assembly))
ENDING = """FEEDER = {feeder}

if __name__ == "__main__":
    opened, cost = restore(FEEDER, **{settings})[-1]
    loss = f"{{cost:.4f}} kW" if cost < OUTSIDE_LIMITS else "OUTSIDE LIMITS"
    print(f"Open {{opened}}: {{loss}}")
"""


def run(passed: dict[str, str], feeder: dict[str, Any], settings: dict[str, Any]) -> list[Any]:
    """``assembly.restore``, with the sources in ``passed`` in place of the book's."""
    names: dict[str, Any] = {}
    with redirect_stdout(Printed()), redirect_stderr(Printed()):
        for name, exercise in EXERCISES.items():
            whose = "your" if name in passed else "the book's"
            names[name] = load(name, passed.get(name, exercise.solution), names, whose)
        exec(GLUE, names)
        return names["restore"](feeder, **settings)


def script(
    passed: dict[str, str], drafts: dict[str, str], feeder: dict[str, Any], settings: dict[str, Any]
) -> str:
    """The same as one file, which needs only Python. Unfinished drafts go in as comments."""
    sources = {name: passed.get(name, item.solution) for name, item in EXERCISES.items()}
    ending = ENDING.format(feeder=pprint.pformat(feeder, compact=True), settings=settings)
    claimed = Counter(name for text in (*sources.values(), GLUE, ending) for name in _names(text))
    parts = ['"""My HPSO, after Yang et al., Energies 2021, 14, 7145."""']
    for name, source in sources.items():
        if any(claimed[other] > 1 for other in _names(source)):  # two cells chose the same name
            source = _kept_apart(name, source)
        whose = "mine" if name in passed else "the book's"
        parts.append(f"# {EXERCISES[name].title}: {whose}\n{source.strip()}")
        if name in drafts and drafts[name] not in (EXERCISES[name].starter, passed.get(name)):
            lines = ["My draft, which has not passed:", *drafts[name].splitlines()]
            parts.append("\n".join(f"# {line}".rstrip() for line in lines))
    return "\n\n\n".join([*parts, GLUE.strip(), ending])


def _kept_apart(name: str, source: str) -> str:
    """The source inside a function, so that its other names stay its own."""
    starred = re.compile(r"(?m)^from \S+ import \*.*\n")  # allowed only at the top level
    inner = textwrap.indent(starred.sub("", source), "    ")
    wrapped = f"def own_names():\n{inner}\n    return {name}\n\n\n{name} = own_names()"
    return "".join(starred.findall(source)) + wrapped


def _names(source: str) -> set[str]:
    """What a source defines at its top level, imports aside."""
    found = set()
    for node in ast.parse(source).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            found.add(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            stored = [n for n in ast.walk(node) if isinstance(n, ast.Name)]
            found |= {n.id for n in stored if isinstance(n.ctx, ast.Store)}
    return found
