"""One page that needs no other file: a feeder's switchboard, and any answer with its plan."""

import os
import shutil
import uuid
from collections.abc import Iterable
from dataclasses import replace
from html import escape
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

from dcrecon.errors import InputError
from dcrecon.grid.flow import Flow
from dcrecon.grid.network import Label, Network
from dcrecon.grid.topology import live_graph
from dcrecon.search.result import Result
from dcrecon.view import typeface
from dcrecon.view.figures import draw_feeder
from dcrecon.view.style import WIDTH_IN
from dcrecon.view.svg import to_svg
from dcrecon.view.widgets.plan import plan_stepper
from dcrecon.view.widgets.switchboard import switchboard

# The plan holds every voltage after every step, so its size is the product of buses and loops.
MOST_BUSES, MOST_LOOPS = 2_000, 100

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


def check_page(path: str, net: Network) -> None:
    """Refuse a page that would be too large, or cannot be written, before any long work."""
    loops = live_graph(net, net.closed_mask(())).loop_count
    if len(net.buses) > MOST_BUSES or loops > MOST_LOOPS:
        raise InputError(
            f"--html is for up to {MOST_BUSES:,} buses and {MOST_LOOPS} loops, and this feeder has "
            f"{len(net.buses):,} and {loops:,}; leave it out, or use --json"
        )
    place = _place(path)
    if not os.path.isdir(place.parent):
        raise InputError(f"cannot write {path}: there is no folder {place.parent}")
    if os.path.exists(place) and not (os.path.isfile(place) and os.access(place, os.W_OK)):
        raise InputError(f"cannot write {path}: it is read-only, or not a file")


def write_page(
    path: str, net: Network, rows: Iterable[tuple[str, str]], answer: Flow | Result
) -> None:
    check_page(path, net)
    parts = {}
    if isinstance(answer, Flow):
        opened = set(answer.open_branches)
        branches = [replace(b, normally_open=b.label in opened) for b in net.branches]
        parts["Try it"] = switchboard(replace(net, branches=branches), voltages=True).html()
    else:
        found = net.normally_open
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
        _replace(_place(path), page)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _place(path: str) -> Path:
    """A link is followed, so that it still leads to the page afterwards."""
    return Path(os.path.realpath(os.path.expanduser(path)))


def _replace(place: Path, page: str) -> None:
    """The old page stays until the new one is whole."""
    draft = place.with_name(f".writing-{uuid.uuid4().hex[:8]}")
    try:
        draft.write_text(page, "utf-8", "backslashreplace")
        if place.exists():
            shutil.copymode(place, draft)
        draft.replace(place)
    finally:
        draft.unlink(missing_ok=True)


@rc_context(typeface.SETTINGS)
def _drawing(net: Network, opened: Iterable[Label], faults: Iterable[Label], alt: str) -> str:
    figure = Figure((WIDTH_IN, min(2.2 + len(net.buses) / 40, 8)), layout="constrained")
    draw_feeder(net, opened, faults, ax=figure.subplots())
    figure.draw_without_rendering()
    return f'<figure role="img" aria-label="{alt}" tabindex="0">{to_svg(figure, "wide")}</figure>'
