"""What the web page may ask of Python. Questions and answers are JSON."""

import ast
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from dcrecon.course.track import joining
from dcrecon.course.track.attempt import locate
from dcrecon.course.track.check import check


def answer(question: str) -> str:
    asked = json.loads(question)
    jobs: dict[str, Any] = {"check": _check, "run": _run, "script": joining.script}
    try:
        return json.dumps(jobs[asked.pop("to")](**asked))
    except (Exception, SystemExit) as error:
        return json.dumps({"error": locate(error)})


def _check(name: str, source: str) -> dict[str, Any]:
    cases = Path(__file__).with_name(f"{name}.cases").read_text(encoding="utf-8")
    return asdict(check(name, source, ast.literal_eval(cases)))


def _run(**asked: Any) -> list[dict[str, Any]]:
    limit = joining.assembly.OUTSIDE_LIMITS
    return [
        {"open": opened, "lossKw": cost if cost < limit else None}
        for opened, cost in joining.run(**asked)
    ]
