"""One page that needs no other file: a feeder's switchboard, and any answer with its plan."""

from collections.abc import Iterable
from dataclasses import replace
from html import escape
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

from dcrecon.errors import InputError
from dcrecon.grid.flow import Flow
from dcrecon.grid.network import Label, Network
from dcrecon.search.result import Result
from dcrecon.view import typeface
from dcrecon.view.figures import draw_feeder
from dcrecon.view.style import WIDTH_IN
from dcrecon.view.svg import to_svg
from dcrecon.view.widgets.plan import plan_stepper
from dcrecon.view.widgets.switchboard import switchboard

_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{name}</title>
<style>body {{ font: 16px/1.5 system-ui; margin: 1em auto; max-width: 1008px; padding: 0 0.8em }}
body > table {{ overflow-wrap: anywhere }} body > table th {{ padding-right: 1em; text-align: left;
vertical-align: top; white-space: nowrap }} figure {{ margin: 0; overflow-x: auto }}</style>
<h1>{name}</h1><table>{rows}</table>
{parts}
</html>
"""


def write_page(
    path: str, net: Network, rows: Iterable[tuple[str, str]], answer: Flow | Result
) -> None:
    parts = {}
    if isinstance(answer, Flow):
        opened = set(answer.open_branches)
        branches = [replace(b, normally_open=b.label in opened) for b in net.branches]
        parts["Try it"] = switchboard(replace(net, branches=branches), voltages=True).html()
    else:
        found = {*net.normally_open, *answer.outage.open_branches}
        parts["Before"] = _drawing(net, found, answer.faults, "The feeder before reconfiguration")
        if answer.flow:
            parts["After"] = _drawing(net, answer.open_branches, answer.faults, "The answer")
            parts["The plan"] = plan_stepper(net, answer).html()
        lowest_pu = answer.limits.min_voltage_pu
        game = switchboard(net, answer.faults, min_voltage_pu=lowest_pu, voltages=True)
        parts["Try it"] = game.html()
    page = _PAGE.format(
        name=escape(net.name or "Feeder"),
        rows="".join(
            f"<tr><th>{escape(key)}</th><td>{escape(text)}</td></tr>" for key, text in rows
        ),
        parts="\n".join(f"<h2>{title}</h2>{part}" for title, part in parts.items()),
    )
    try:
        Path(path).expanduser().write_text(page, "utf-8", "backslashreplace")
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


@rc_context(typeface.SETTINGS)
def _drawing(net: Network, opened: Iterable[Label], faults: Iterable[Label], alt: str) -> str:
    figure = Figure((WIDTH_IN, min(2.2 + len(net.buses) / 40, 8)), layout="constrained")
    draw_feeder(net, opened, faults, ax=figure.subplots())
    figure.draw_without_rendering()
    return f'<figure role="img" aria-label="{alt}" tabindex="0">{to_svg(figure, "wide")}</figure>'
