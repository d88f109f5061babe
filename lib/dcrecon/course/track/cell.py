"""An exercise on a page: in the book with an editor, in a notebook above a cell to write in."""

import json
import re
from html import escape
from pathlib import Path
from typing import Any

import traitlets
from IPython.core.getipython import get_ipython
from IPython.display import display

from dcrecon.course.track import joining
from dcrecon.course.track.answers import cases, feeder
from dcrecon.course.track.assembly import OUTSIDE_LIMITS
from dcrecon.course.track.attempt import Printed
from dcrecon.course.track.check import call_text, check, shown
from dcrecon.course.track.exercises import EXERCISES, Exercise
from dcrecon.errors import unknown
from dcrecon.search.swarm.state import Settings

IN_THE_PAGE = ("plain", "assembly", "draws", "exercises", "attempt", "check", "joining", "service")


class _Work(traitlets.HasTraits):
    passed: Any = traitlets.Dict()  #: each exercise's source, as it last passed


work = _Work()  # in this kernel


def exercise(name: str) -> None:
    """Show an exercise, once its model solution has passed. Makes ``%%exercise`` known too."""
    chosen = _find(name)
    if not (verdict := check(name, chosen.solution, cases(name), seed=0)).passed:
        raise AssertionError(f"the model solution of {name} fails: {verdict}")
    if shell := get_ipython():
        shell.register_magic_function(_check_cell, "cell", "exercise")
    plain = f"<Exercise {name}. Its model solution: {verdict.message}>"
    display({"text/html": exercise_html(chosen), "text/plain": plain}, raw=True)


def _check_cell(line: str, source: str) -> None:
    name, printed = _find(line.strip()).name, Printed()
    try:
        # Line 1 of the cell is the %%exercise.
        verdict = check(name, f"\n{source}", cases(name), printed=printed)
    except KeyboardInterrupt:  # the reader has stopped an endless loop
        print(printed.getvalue(), end="")
        raise
    if verdict.passed:
        work.passed = {**work.passed, name: source}
    print(verdict)


def run_my_swarm(fault: int | None = 7, seed: int = 0, **settings: Any) -> None:
    """Restore the 33-bus feeder with the exercises passed in this notebook, and the book's."""
    Settings(**settings)  # refuses bad values
    opened, cost = joining.run(work.passed, feeder(fault), {"seed": seed, **settings})[-1]
    print(f"Yours: {', '.join(work.passed) or 'none yet'}. The rest are the book's.")
    print(f"Open {opened}: {f'{cost:.4f} kW' if cost < OUTSIDE_LIMITS else 'OUTSIDE LIMITS'}")


def _find(name: str) -> Exercise:
    if name not in EXERCISES:
        raise unknown("exercise", name, EXERCISES)
    return EXERCISES[name]


def exercise_html(chosen: Exercise) -> str:
    """All but the editor, which the book's script adds. Each hint holds the next."""
    folds = f"<pre>{escape(chosen.solution)}</pre>"
    folds = f"<details><summary>Show the solution</summary>{folds}</details>"
    for number, hint in reversed(list(enumerate(chosen.hints, start=1))):
        folds = f"<details><summary>Hint {number}</summary>{_paragraph(hint)}{folds}</details>"
    (given, expected), number = cases(chosen.name)[0], list(EXERCISES).index(chosen.name) + 1
    track = [[item.name, item.title, item.chapter] for item in EXERCISES.values()]
    data = {"name": chosen.name, "starter": chosen.starter, "track": json.dumps(track)}
    attributes = " ".join(f'data-{key}="{escape(value)}"' for key, value in data.items())
    return (
        f'<div class="dcrecon-exercise mathjax_ignore" id="write-{chosen.name}" {attributes}>'
        f"<header><strong>Write it yourself, {number} of {len(EXERCISES)}: "
        f"{escape(chosen.title)}</strong></header>{_paragraph(chosen.task)}"
        f'<p class="example">For example, <code>{escape(call_text(chosen, given))}</code> '
        f"should give <code>{escape(shown(expected))}</code>.</p>{folds}</div>"
    )


def _paragraph(text: str) -> str:
    return "<p>" + re.sub(r"`(.*?)`", r"<code>\1</code>", escape(text)) + "</p>"


def page_files() -> dict[str, str]:
    """What the browser's Python needs of this package, by file name."""
    here = Path(__file__).parent
    files = {f"{name}.py": (here / f"{name}.py").read_text("utf-8") for name in IN_THE_PAGE}
    files |= {f"{name}.cases": repr(cases(name)) for name in EXERCISES}
    return files | {"feeder.json": json.dumps(feeder(7))}
