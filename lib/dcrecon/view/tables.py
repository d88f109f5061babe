"""Show a DataFrame as a reader wants it: headings in words, with units, and rounded numbers."""

from collections.abc import Mapping
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from dcrecon.view.display import caption_html, publish

PHONE_CHARACTERS = 42  # of a row, with two for each gap
# The end of a column's name: its unit, and the decimals that it usually deserves.
_UNITS = {
    "kw": ("kW", 1), "kwh": ("kWh", 1), "mwh": ("MWh", 1), "pu": ("pu", 4), "kv": ("kV", 2),
    "a": ("A", 1), "v": ("V", 1), "w": ("W", 0), "ohm": ("Ω", 4), "s": ("s", 2), "ms": ("ms", 1),
    "percent": ("%", 1), "pct": ("%", 1),
}  # fmt: skip
_WORDS = {"min": "lowest", "max": "highest", "std": "standard deviation", "cpu": "CPU"}
_NAMES = {
    "r": "resistance",
    "dark": "load cut off",
    "shed": "load shed",
    "unserved": "load unserved",
    "operations": "switch operations",
    "proven": "proven best",
    "non_radial": "not radial",
    "max_current": "current limit",
    "cpu": "CPU time",
}


def table(
    frame: pd.DataFrame | pd.Series,
    caption: str = "",
    *,
    number: str = "",
    headings: Mapping[Any, str] | None = None,
    decimals: int | Mapping[Any, int] | None = None,
    index: bool | None = None,
) -> None:
    """Show a table that fits a phone. ``loss_kw`` is headed "Loss (kW)", and so on.

    Parameters
    ----------
    number : str
        As in "7.2", for a caption that opens with "Table 7.2."
    headings : dict, optional
        By column or index name, where the automatic heading is unsuitable.
    decimals : int or dict, optional
        For all columns of floats, or by column. Default: to suit the unit, or else 2.
    index : bool, optional
        Default: shown unless it is unnamed whole numbers.
    """
    frame, headings = pd.DataFrame(frame), headings or {}
    if index is None:
        index = any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index)
    levels = [frame.index.get_level_values(k) for k in range(frame.index.nlevels if index else 0)]
    heads, columns, kinds = [], [], []
    for name, values in [*((level.name, level) for level in levels), *frame.items()]:
        heading, places = _heading(name)
        asked = decimals.get(name) if isinstance(decimals, Mapping) else decimals
        heads.append(headings.get(name, heading))
        columns.append([_cell(value, places if asked is None else asked) for value in values])
        kinds.append("number" if values.infer_objects().dtype.kind in "iuf" else "words")
    rows = list(zip(*columns, strict=True))
    plain = "\n".join(" | ".join(row) for row in (heads, *rows))
    above = caption_html(caption, "Table", number) if caption else ""
    publish(_html(heads, rows, kinds, above), plain)


def _heading(name: Any) -> tuple[str, int]:
    """A name in words, and its decimals. One that is not written like a variable is left alone."""
    if isinstance(name, tuple):
        parts = [_heading(part) for part in name if part != ""]
        return ", ".join(words for words, _ in parts), max(places for _, places in parts)
    if not (isinstance(name, str) and name.isidentifier() and name.isascii() and name.islower()):
        return "" if name is None else str(name), 2
    stem, _, last = name.rpartition("_")
    stem, (unit, places) = (stem, _UNITS[last]) if stem and last in _UNITS else (name, ("", 2))
    words = _NAMES.get(stem) or " ".join(_WORDS.get(word, word) for word in stem.split("_"))
    words = words[0].upper() + words[1:] if len(words) > 1 else words  # x is not X
    return words + (f" ({unit})" if unit else ""), places


def _cell(value: Any, places: int) -> str:
    if isinstance(value, list | tuple | np.ndarray):
        return ", ".join(_cell(item, places) for item in value) or "none"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if pd.isna(value):
        return "–"
    if isinstance(value, float | np.floating):
        return f"{value:z,.{places}f}".replace("-", "−").replace("inf", "∞")
    return str(value)


def _html(heads: list[str], rows: list[tuple[str, ...]], kinds: list[str], above: str) -> str:
    top = "".join(
        f'<th scope="col" class="{kind}">{escape(head)}</th>' if head else "<td></td>"
        for head, kind in zip(heads, kinds, strict=True)
    )
    body = ""
    for row in rows:
        body += "<tr>"
        for number, (text, head, kind) in enumerate(zip(row, heads, kinds, strict=True)):
            tag = "td" if number else "th"
            body += f'<{tag} class="{kind}" data-heading="{escape(head)}">{escape(text)}</{tag}>'
        body += "</tr>"
    columns = (" ".join(column).split() for column in zip(heads, *rows, strict=True))
    needed = sum(2 + max(map(len, words), default=0) for words in columns)
    cards = " cards" if needed > PHONE_CHARACTERS else ""
    return (
        f'<figure class="dcrecon-figure dcrecon-table">{above}'
        f'<div class="dcrecon-rows{cards}" tabindex="0"><table><thead><tr>{top}</tr></thead>'
        f"<tbody>{body}</tbody></table></div></figure>"
    )
