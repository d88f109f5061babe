"""A widget is a piece of HTML with its own script, the same in a web page and in a notebook.

It needs no kernel, so it still works when a saved notebook is opened again. It is an ipywidget as
well, for ``Live`` and other boxes to hold.
"""

import hashlib
import json
import math
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import anywidget
import numpy as np
import traitlets

from dcrecon.grid.network import Network
from dcrecon.search.problem import Problem
from dcrecon.view.layout import layout
from dcrecon.view.widgets.bundle import script, stylesheet

# Each notebook viewer has its own time and place to run a script. So the script only defines a
# custom element, and the browser starts the widget wherever and whenever that element appears.
_STATIC_FORM = """<div data-module="{module}"><p>This figure needs JavaScript. In a notebook, run
its cell to start it.</p><{tag}></{tag}></div>
<script>if (!customElements.get("{tag}")) {{
customElements.define("{tag}", class extends HTMLElement {{ connectedCallback() {{
{script}
const state = {state};
const model = {{ get: (key) => state[key], on() {{}}, off() {{}} }}; // in place of a kernel's
const el = this.parentElement;
el.replaceChildren();
render({{ model, el }});
}} }});
}}</script>"""


class Widget(anywidget.AnyWidget):
    """Recorded data, and the JavaScript module that draws it.

    Parameters
    ----------
    module : str
        The file ``<module>.js`` in the widget's folder, which exports ``draw(root, data, tools)``.
    title : str
    scenes : dict
        Data by name. With more than one, the reader chooses from a menu.
    """

    folder: Path | None = None  #: for a widget whose files are not in this package
    _ipython_display_ = None  # or ipywidgets 7 would show it without asking _repr_mimebundle_
    _esm = traitlets.Unicode().tag(sync=True)
    css = traitlets.Unicode().tag(sync=True)  # not anywidget's _css, which is one for each class
    module = traitlets.Unicode().tag(sync=True)
    title = traitlets.Unicode().tag(sync=True)
    scenes: Any = traitlets.List().tag(sync=True)

    def __init__(self, module: str, title: str, scenes: Mapping[str, Any]) -> None:
        super().__init__(
            _esm=script(module, self.folder) + "export default { render };",
            css=stylesheet(module, self.folder),
            module=module,
            title=title,
            scenes=[{"name": name, "data": plain(data)} for name, data in scenes.items()],
        )

    def open(self) -> None:
        """Stay unconnected, as most widgets never need the kernel."""

    @property
    def model_id(self) -> str:
        """Asked for by a box that holds the widget, so this is when it connects."""
        super().open()
        return str(super().model_id)

    def __repr__(self) -> str:
        return f"<Widget: {self.title}>"

    def html(self) -> str:
        """The widget as a piece of HTML that needs no kernel and no other file."""
        state = {name: getattr(self, name) for name in ("module", "title", "css", "scenes")}
        # With no "<" left in it, a label cannot end the script.
        text = json.dumps(state, separators=(",", ":")).replace("<", "\\u003c")
        code = script(self.module, self.folder)
        tag = f"dcrecon-{hashlib.sha256((code + text).encode()).hexdigest()[:16]}"
        return _STATIC_FORM.format(module=self.module, tag=tag, script=code, state=text)

    def _repr_mimebundle_(self, **kwargs: Any) -> Any:
        return {"text/plain": repr(self), "text/html": self.html()}, {}


def plain(value: Any) -> Any:
    """JSON's types only: arrays as lists, floats to 9 digits, None for what is not finite."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return float(f"{value:.9g}") if math.isfinite(value) else None
    return value


def warn_unless_loss(problem: Problem) -> None:
    """For a widget that labels a problem's fitness as a loss."""
    if problem.has_own_objective:
        advice = "this widget says 'loss' and 'kW', but its numbers are the problem's own objective"
        warnings.warn(advice, stacklevel=3)


def feeder_data(net: Network) -> dict[str, Any]:
    """A network as ``kit/feeder.js`` draws it. In the page, buses and branches go by index."""
    place = layout(net)
    buses = [
        {
            "label": str(bus.label),
            "xy": np.round(place.buses[bus.label], 2),
            "loadKw": net.load_kw[i],  # the net load, for flows
            "demandKw": net.demand_kw[i],  # the customers' load, which can be unserved
            "source": bus.is_source,
        }
        | ({"maxKw": bus.max_kw, "droopOhm": bus.droop_ohm} if bus.is_source else {})
        for i, bus in enumerate(net.buses)
    ]
    branches = [
        {
            "label": str(branch.label),
            "ends": ends,
            "route": np.round(place.routes[branch.label], 2),
            "xy": np.round(place.switches[branch.label], 2),
            "rOhm": branch.r_ohm,
            "tie": branch.normally_open,
            "switchable": branch.switchable,
            "maxCurrentA": branch.max_current_a,
        }
        for branch, ends in zip(net.branches, net.ends, strict=True)
    ]
    return {"baseKv": net.base_kv, "buses": buses, "branches": branches}
