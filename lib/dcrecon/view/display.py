"""Put figures and the library's own source on a notebook's page.

A figure is one PNG, which every notebook viewer can show. While the book's web pages are built, it
also carries its forms for phones and dark pages.
"""

import copy
import inspect
import io
import os
import textwrap
from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from IPython.display import Image, display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

from dcrecon.view.legibility import problems
from dcrecon.view.narrow import make_narrow
from dcrecon.view.style import SMALLEST_PT
from dcrecon.view.svg import dark_rule, to_svg

SCREEN_DPI = 96
WEB_FORMS = "DCRECON_WEB_FORMS"  # the variable that the build sets in the environment
_CSS = " ".join(Path(__file__).with_name("page.css").read_text(encoding="utf-8").split())

Narrow = int | Figure | Callable[[Figure], object] | None


def show(
    alt: Any,
    figure: Figure | None = None,
    *,
    caption: str = "",
    number: str = "",
    narrow: Narrow = None,
) -> None:
    """Show the current figure as it was drawn, and then its caption.

    Parameters
    ----------
    alt : str or widget
        Describes the figure to readers who cannot see it. Or a widget, to show with a caption.
    caption : str
        The figure's point, as plain text.
    number : str
        As in "7.2", for a caption that opens with "Figure 7.2."
    narrow : int, function or Figure, optional
        For the book's web pages, if the automatic form for phones is unsuitable: the number of
        panels to a row, a function that adjusts that form, or another figure, ``style.NARROW_IN``
        wide.
    """
    if isinstance(alt, str):
        _show_picture(alt, figure or plt.gcf(), narrow)
    else:
        display(alt)
    if caption or number:
        below = caption_html(caption, "Figure", number)
        publish(f'<figure class="dcrecon-figure">{below}</figure>', "<Caption>")


def _show_picture(alt: str, figure: Figure, narrow: Narrow) -> None:
    forms = {"text/plain": f"<Figure: {alt}>"}
    if os.environ.get(WEB_FORMS):
        forms["text/html"] = _web_html(alt, figure, narrow)
    for ax in figure.axes:
        ax.get_xlim()  # matplotlib finds the limits only when asked, and the layout needs them
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=2 * SCREEN_DPI, bbox_inches="tight")
    plt.close(figure)
    if isinstance(narrow, Figure):
        plt.close(narrow)
    png, metadata = Image(file.getvalue(), retina=True)._repr_mimebundle_()
    metadata["image/png"]["alt"] = alt  # Colab's IPython has no argument for it
    display(forms | png, metadata=metadata, raw=True)


def _web_html(alt: str, figure: Figure, narrow: Narrow) -> str:
    svgs = "".join(to_svg(form, name) for name, form in _forms(figure, narrow).items())
    return (
        f'<style>{dark_rule(svgs)}</style><figure class="dcrecon-figure mathjax_ignore">'
        f'<div role="img" aria-label="{escape(alt)}">{svgs}</div></figure>'
    )


def check(figure: Figure | None = None, *, narrow: Narrow = None) -> list[str]:
    """The text that a web page would cut off, overlap or draw a line through, in either form."""
    forms = _forms(figure or plt.gcf(), narrow)
    return [f"{name}: {problem}" for name, form in forms.items() for problem in problems(form)]


def _forms(figure: Figure, narrow: Narrow) -> dict[str, Figure]:
    wide = _drawn(_copy(figure))
    if isinstance(narrow, Figure):
        return {"wide": wide, "narrow": _drawn(_copy(narrow))}
    phone = _copy(wide)
    make_narrow(phone, narrow if isinstance(narrow, int) else None)
    if callable(narrow):
        narrow(phone)
    return {"wide": wide, "narrow": _drawn(phone)}


def _copy(figure: Figure) -> Figure:
    """A copy with no tiny text, which pyplot knows nothing of. The author's stays as it was."""
    twin = copy.deepcopy(figure)
    plt.close(twin)
    FigureCanvasAgg(twin)
    twin.set_dpi(2 * SCREEN_DPI)
    for text in twin.findobj(Text):
        text.set_fontsize(max(float(text.get_fontsize()), SMALLEST_PT))
    return twin


def _drawn(figure: Figure) -> Figure:
    figure.draw_without_rendering()
    return figure


def caption_html(caption: str, kind: str = "Figure", number: str = "") -> str:
    """With a number, it can be linked to: Figure 7.2 is at ``#figure-7-2``."""
    words = f"<span>{escape(caption)}</span>"
    if number:
        anchor = escape(f"{kind.lower()}-{number}".replace(".", "-"))
        words = f'<b data-number="{kind}" id="{anchor}">{kind} {escape(number)}.</b> {words}'
    return f'<figcaption class="dcrecon-caption">{words}</figcaption>'


def publish(html: str, plain: str) -> None:
    """Show HTML with the styles that it needs, and with no "$" taken for mathematics."""
    page = f'<style>{_CSS}</style><div class="tex2jax_ignore mathjax_ignore">{html}</div>'
    display({"text/html": page, "text/plain": plain}, raw=True)


def source(*objects: Any) -> None:
    """Show the real source of some functions or classes, compiled ones included."""
    plain = [inspect.unwrap(item) for item in objects]
    code = "\n\n".join(textwrap.dedent(inspect.getsource(item)) for item in plain)
    names = ", ".join(item.__qualname__ for item in plain)
    display(
        {"text/markdown": f"````python\n{code}````", "text/plain": f"<Source of {names}>"}, raw=True
    )
