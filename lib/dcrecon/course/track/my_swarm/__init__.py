"""The reader's own functions, joined into a swarm that restores the 33-bus feeder."""

from pathlib import Path
from typing import Any

import anywidget
import traitlets

from dcrecon.course.track import service
from dcrecon.course.track.answers import feeder
from dcrecon.course.track.cell import work
from dcrecon.course.track.exercises import EXERCISES
from dcrecon.io.cases import load_case
from dcrecon.search.methods import reconfigure
from dcrecon.view.widgets.base import Widget, feeder_data

PER_FAULT = ("faults", "groups", "loops")


class _Swarm(Widget):
    """In a notebook, the kernel answers what the web page asks of the browser's own Python."""

    folder = Path(__file__).parent
    passed: Any = traitlets.Dict().tag(sync=True)

    def _repr_mimebundle_(self, **kwargs: Any) -> Any:
        live, metadata = anywidget.AnyWidget._repr_mimebundle_(self, **kwargs) or ({}, {})
        return {**live, "text/html": self.html()}, metadata

    def answer(self, _widget: object, asked: dict[str, Any], _buffers: object) -> None:
        self.send({"id": asked["id"], "answer": service.answer(asked["question"])})


def my_swarm() -> Widget:
    """Runs the reader's code on every single fault from which some configuration recovers."""
    net, cases = load_case("ieee33"), []
    for fault in net.branch_labels:
        best = reconfigure(net, [fault], "exhaustive")
        if best.feasible and not best.unserved_kw:
            own = {key: value for key, value in feeder(fault).items() if key in PER_FAULT}
            cases.append({"feeder": own, "best": best.open_branches, "bestKw": best.loss_kw})
    data = {"net": feeder_data(net), "feeder": feeder(7), "cases": cases, "names": list(EXERCISES)}
    widget = _Swarm("my_swarm", "Your swarm", {"": data})
    widget.on_msg(widget.answer)
    traitlets.dlink((work, "passed"), (widget, "passed"))
    return widget
