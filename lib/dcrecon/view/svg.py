"""A figure as SVG for a web page, in colours that follow the page's theme."""

import colorsys
import io
import re

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure

from dcrecon.view.style import BLUE, GREEN, GREY, INK, ON_COLOUR, ORANGE, PURPLE, RED, SKY, YELLOW
from dcrecon.view.typeface import FAMILY, with_letters

PX_PER_IN = 104
MOST_MARKS = 500  # more than this in one panel are smaller as pixels

# As in the widgets. Colour: on a dark page; as text; as text on a dark page.
_TWINS = {
    BLUE: ("#4da9e6", "#00649d", "#74bff0"),
    ORANGE: (ORANGE, "#8a5c00", "#f0b840"),
    GREEN: ("#1fbf91", "#00704f", "#4fd6ae"),
    RED: ("#f57d2e", "#b03f00", "#ff9d5c"),
    PURPLE: (PURPLE, "#9c3f73", "#e6a3c8"),
    SKY: ("#9bd6f7", "#1c6a96", "#9bd6f7"),
    GREY: ("#8d949e", "#585d64", "#b0b7c1"),
}
_DARK = {"#ffffff": "#16191e", INK: "#e6e8eb", ON_COLOUR: ON_COLOUR, YELLOW: YELLOW}
_DARK |= {colour: twins[0] for colour, twins in _TWINS.items()}
_DARK |= {text: dark for _, text, dark in _TWINS.values()}
_LEVEL_RUN = re.compile(r"(L \S+ (\S+) )(?:L \S+ \2 )+(L \S+ \2 )")
_PAINT = re.compile(r"(fill|stroke): (#[0-9a-f]{6})")


def on_dark(colour: str) -> str:
    """A colour's twin for a dark page. Outside the palette, pale and deep change places."""
    hue, lightness, saturation = colorsys.rgb_to_hls(*to_rgb(colour))
    flipped = colorsys.hls_to_rgb(hue, 0.93 - 0.82 * lightness, 0.8 * saturation)
    return _DARK.get(colour) or to_hex(flipped)


def dark_rule(svgs: str) -> str:
    """The CSS that gives these pictures their dark colours."""
    used = sorted({INK[1:], *re.findall(r"var\(--x([0-9a-f]{6})", svgs)})
    values = "".join(f"--x{code}:{on_dark('#' + code)};" for code in used)
    return f'html[data-theme="dark"] .dcrecon-figure{{{values}}}'


def to_svg(figure: Figure, form: str) -> str:
    """An ``<svg>`` element of class ``form``, from a figure that is already laid out."""
    for ax in figure.axes:
        if ax.get_facecolor() == (1, 1, 1, 1):
            ax.set_facecolor("none")
        _rasterise_if_dense(ax)
    file = io.StringIO()
    with mpl.rc_context({"svg.fonttype": "none", "figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)
        figure.savefig(file, format="svg", dpi=2 * PX_PER_IN, facecolor="none")
    box, body = re.split(r'<svg [^>]*viewBox="([^"]*)"[^>]*>', file.getvalue())[1:]
    body = re.sub(r"<(metadata|style)\b.*?</\1>", "", body, flags=re.DOTALL)
    body = re.sub(r"<[^>]+>(\s*\n\s*)?", lambda tag: _restyled(tag[0].rstrip()), body)
    body = with_letters(body.removesuffix("</svg>"))
    width_px = round(figure.get_figwidth() * PX_PER_IN)
    return f'<svg class="{form}" width="{width_px}" viewBox="{box}" aria-hidden="true">{body}</svg>'


def _rasterise_if_dense(ax: Axes) -> None:
    dots = [line for line in ax.lines if line.get_marker() != "None"]
    counts: dict[Artist, int] = {line: np.size(line.get_xdata()) for line in dots}
    for part in ax.collections:
        shaded = isinstance(part, ContourSet) and part.filled
        counts[part] = MOST_MARKS + 1 if shaded else np.size(part.get_offsets()) // 2
    if sum(counts.values()) > MOST_MARKS:
        for artist, count in counts.items():
            artist.set_rasterized(count > 20)  # the few marks that matter keep their colours


def _restyled(tag: str) -> str:
    """One tag, shortened and with its colours as variables. Text between tags is never touched."""

    def paint(match: re.Match[str]) -> str:
        colour = match[2]
        if colour in _TWINS and tag.startswith(("<text", "<tspan")):
            colour = _TWINS[colour][1]
        return f"{match[1]}:var(--x{colour[1:]},{colour})"

    if tag.startswith("<image"):
        return tag
    tag = re.sub(r'^<g id="[^"]*"', "<g", tag)  # these would repeat from figure to figure
    tag = re.sub(rf"font-family: '({FAMILY}|Source Sans Pro|STIX)[^;\"]*;?", "", tag)
    tag = re.sub(r'^(<rect [^>]*)fill="(#\w+)"', r'\1style="fill: \2"', tag)  # under a hatching
    if "scale(" not in tag:
        tag = re.sub(r"(\.\d\d)\d+", r"\1", tag)
    tag = " ".join(tag.split())
    if len(tag) > 5000:  # a band round a convergence curve is mostly level runs
        tag = _LEVEL_RUN.sub(r"\1\3", tag)
    return _PAINT.sub(paint, tag)
