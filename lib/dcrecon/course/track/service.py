"""What the web page may ask of Python. Questions and answers are JSON."""

import ast
import json
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from dcrecon.course.track import joining
from dcrecon.course.track.attempt import Printed, locate
from dcrecon.course.track.check import check


def answer(question: str, echo: Callable[[str], object] | None = None) -> str:
    """``echo`` is given what a checked function has printed so far."""
    asked = json.loads(question)
    jobs: dict[str, Any] = {"check": partial(_check, Printed(echo)), "run": _run, "script": _script}
    try:
        return json.dumps(jobs[asked.pop("to")](**asked))
    except (Exception, SystemExit) as error:
        return json.dumps({"error": locate(error)})


def _page_file(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def _check(printed: Printed, name: str, source: str) -> dict[str, Any]:
    cases = ast.literal_eval(_page_file(f"{name}.cases"))
    return asdict(check(name, source, cases, printed=printed))


def _script(**asked: Any) -> str:
    if "feeder" not in asked:  # an exercise has no controls for the fault and the settings
        asked |= {"feeder": json.loads(_page_file("feeder.json")), "settings": {"seed": 0}}
    return joining.script(**asked)


def _run(**asked: Any) -> list[dict[str, Any]]:
    limit = joining.assembly.OUTSIDE_LIMITS
    return [
        {"open": opened, "lossKw": cost if cost < limit else None}
        for opened, cost in joining.run(**asked)
    ]
