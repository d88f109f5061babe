"""Labels, numbers and yes-or-no answers, as they are spelled in a cell."""

import math
import re
import unicodedata
from collections.abc import Collection
from urllib.parse import quote, unquote

from dcrecon.grid.network import Label
from dcrecon.io.report import quoted
from dcrecon.io.tables.columns import split_header
from dcrecon.io.tables.sheets import ERROR, Cell

TOTAL = re.compile(r"(grand |sub-?)?(totals?|sum)\b.*", re.IGNORECASE | re.DOTALL)
_WHOLE = re.compile(r"(0|-?[1-9][0-9]{0,99})(?:\.0+)?")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*((?!\1)[.,]\d*)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")  # 1,200 is 1.2 or 1200
_DECIMAL = re.compile(r"(?![-+]?[1-9]\d{0,2}[.,]\d{3}$)[-+]?\d*([.,])\d+")  # and 0,200 is not


def _answers(yes: str, no: str) -> dict[str, bool]:
    return dict.fromkeys(yes.split(), True) | dict.fromkeys(no.split(), False)


# A spreadsheet saves TRUE and FALSE in its own language.
_YES = "1 true yes y x ✓ wahr ja vrai oui verdadero sí vero verdadeiro sim"
_NO = "0 false no n falsch nein faux non falso não"
YES_NO = _answers(_YES, _NO)
_OPEN = _answers(
    "open tie tieline tieswitch normallyopen n.o. n/o",
    "closed close normallyclosed sectionalising sectionalizing",
)
IS_OPEN = YES_NO | _OPEN
_OUT_OF_USE = _answers(
    "off inactive disabled disconnected offline outofservice",
    "on active enabled connected online inservice",
)
#: In a status column "NO" is open, whether it means "not closed" or "normally open".
STATUS_IS_OPEN = _answers(_NO, f"{_YES} nc n.c. n/c")
STATUS_IS_OPEN |= _OPEN | _OUT_OF_USE


def is_blank(cell: Cell) -> bool:
    """Empty, or a dash as printed tables have it."""
    return isinstance(cell, str) and not cell.strip("-–—−")


def is_remark(text: str) -> bool:
    """Words, and neither a number, a unit nor a spreadsheet's error."""
    name, unit = split_header(text)
    return not (re.fullmatch(r"[-+.,\d]+", text) or (unit and not name) or ERROR.match(text))


def is_zero(cell: Cell) -> bool:
    return cell != "" and not str(cell).strip("0.,")


def read_label(cell: Cell) -> Label:
    """A whole number if it is spelled as one, else text. Single quotes force text.

    >>> [read_label(cell) for cell in ("7", "7.0", "007", "'7'", "mill", "'two%0Alines'")]
    [7, 7, '007', '7', 'mill', 'two\\nlines']
    """
    text = str(cell)
    if whole := _WHOLE.fullmatch(text):
        return int(whole[1])
    if ERROR.match(text):
        raise ValueError(f"{quoted(text)} is a spreadsheet's error, and no label")
    if len(text) > 1 and text[0] == text[-1] == "'":
        return unquote(text[1:-1], errors="surrogatepass")
    return unicodedata.normalize("NFC", text)  # a Mac may store an accent apart from its letter


def spell_label(label: Label) -> str:
    """What ``read_label`` turns back into this label, and no spreadsheet takes for a formula."""
    if not isinstance(label, str):
        return str(int(label))
    plain = label[:1].isalpha() and label.isprintable() and label == label.strip()
    special = TOTAL.fullmatch(label) or ERROR.match(label) or label.lower() in ("true", "false")
    if plain and not special and read_label(label) == label:
        return label
    escaped = (
        c if c.isprintable() and c != "%" else quote(c, errors="surrogatepass") for c in label
    )
    return f"'{''.join(escaped)}'"


def as_word(cell: Cell) -> str:
    """The cell as the lists of answers spell it."""
    word = str(cell).lower().replace(" ", "").replace("_", "").removesuffix(".0")
    return word if word[1:].isdigit() else word.replace("-", "")  # -1 is not 1


def read_flag(cell: Cell, answers: dict[str, bool]) -> bool:
    if (word := as_word(cell)) not in answers:
        raise ValueError(f"{quoted(cell)} is not an answer; write 1 or 0")
    return answers[word]


def are_answers(cells: Collection[Cell]) -> bool:
    return all(as_word(cell) in STATUS_IS_OPEN for cell in cells if not is_blank(cell))


def may_switch_off(cells: Collection[Cell]) -> bool:
    """Whether these are answers that differ, or one of them is such a word as "off".

    >>> may_switch_off(["1", "0"]), may_switch_off(["1", "0", "7"]), may_switch_off(["old", "tie"])
    (True, False, True)
    """
    words = {as_word(cell) for cell in cells}
    if are_answers(cells):
        return len({STATUS_IS_OPEN.get(word) for word in words}) > 1
    return any(_OPEN.get(word) or _OUT_OF_USE.get(word) for word in words)


def decimal_marks(cells: Collection[Cell], separator: str) -> set[str]:
    """The marks that these cells use in a way that can only be decimal, as in 0,5 or 12.66."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    marks = {match[1] for match in map(_DECIMAL.fullmatch, texts) if match}
    if not marks and separator == "," and not any("," in text for text in texts):
        return {"."}  # other separators may hide a decimal comma
    return marks


def read_number(cell: Cell, marks: set[str], thousands: bool = True) -> float:
    """A finite number. ``marks``, from ``decimal_marks``, settles what 1,200 means.

    It is never taken for 1200 where ``thousands`` are unlikely, as in a resistance.

    >>> read_number("1,200", {","}), read_number("1,200", {"."}), read_number("1.200,5", set())
    (1.2, 1200.0, 1200.5)
    """
    text = str(cell)[:400]
    if isinstance(cell, str) and not (marks == {"."} and _NUMBER.fullmatch(text)):
        text = _with_a_point(text, marks, thousands)
    if len(text) < 400 and _NUMBER.fullmatch(text) and math.isfinite(value := float(text)):
        return value
    if text.startswith("="):
        raise ValueError(f"the formula {quoted(cell)} has no value; save it from a spreadsheet")
    raise ValueError(f"{quoted(cell)} is not a number")


def _with_a_point(cell: str, marks: set[str], thousands: bool) -> str:
    text = unicodedata.normalize("NFKC", cell).replace("−", "-")
    either = _EITHER.fullmatch(text)
    if either and marks != {either[1]} and not (thousands and marks == {"."}):
        small, large = text.replace(",", "."), text.replace(either[1], "")
        raise ValueError(f"{quoted(cell)} may be {float(small):g} or {large}; write {large} "
                         f"or {text}0")  # fmt: skip
    if not (either and either[1] in marks) and (grouped := _GROUPED.fullmatch(text)):
        text = text.replace(grouped[1], "")
    return text.replace(",", ".")
