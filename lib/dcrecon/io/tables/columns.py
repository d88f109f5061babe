"""The names and units that people give their columns."""

import re
import unicodedata
from functools import lru_cache

HEADER_ROWS = 60  #: how far down a sheet the header is looked for
HEADER_COLUMNS = 100  #: and how far across

_BUS = "(bus|node|busbar)"
_ID = "(no|nr|num|number|id|name|label|index)"
_END = f"(end)?{_BUS}?(end)?{_ID}?"
_AT = f"((at|of)?(the)?(receiving|to)?(end)?{_BUS}?)"
_POWER = "(power)?(load|demand)?"
_SHARED = {
    "load_kw": f"{_AT}(p|pl|pd|pload|loadp|load|demand|power|(real|active){_POWER}p?){_AT}",
    "reactive load": f"{_AT}(q|ql|qd|qg|qgen|qload|loadq|reactive{_POWER}q?){_AT}",
    "base_kv": "(base|nominal|rated)(voltage)?|vn|un|vbase|ubase",
    "priority": "priority|weight",
    "generation_kw": "pg|pgen|genp|gen|generation",
}
_OF_A_BUS = {
    "bus": f"{_BUS}({_ID}|i)?",
    "is_source": f"(is)?(source|slack|substation){_BUS}?",
    "bus_type": f"{_BUS}type",
}
#: Each column's spellings, once case, spaces, punctuation and unit are taken away.
BUS_COLUMNS = (
    _SHARED
    | _OF_A_BUS
    | {
        "bus_type": f"{_BUS}?type",
        "x": "x(coord|coordinate)?|easting",
        "y": "y(coord|coordinate)?|northing",
        "max_kw": "max",
        "droop_ohm": "droop",
        "source_generation_kw": "sourcegeneration",
        "status": "(load)?status|inservice",
        "normally_open": "normallyopen",
    }
)
BRANCH_COLUMNS = (
    _SHARED
    | {
        "branch": f"(branch|br|line|section|cable|edge){_ID}?|switch{_ID}",
        "from_bus": f"(from|sending|send|start){_END}|{_BUS}(from|i|1|a)|[fs]{_BUS}",
        "to_bus": f"(to|receiving|receive|recv|rec|end){_END}|{_BUS}(to|j|2|b)|[tr]{_BUS}",
        "r_ohm": "(line|branch)?(r|rij|res|resistance|resistancer)",
        "reactance": "(line|branch)?(x|xij|reactance|reactancex)",
        "length_km": "(line|branch)?(length|len)",
        "normally_open": "(is)?(normallyopen|open|tie(line|switch|branch)?)",
        "status": "(switch|branch|line|normal)?(status|state)|(is|normally)?closed|inservice",
        "max_current_a": "max(imum)?(current|i)|imax|current(limit|rating)|ampacity|rating",
        "switchable": "(is)?switchable",
        "manual": "(is)?manual",
    }
    | _OF_A_BUS
    | {"is_source": f"is(source|slack){_BUS}?"}
)
LIKE_GENERATION = re.compile(r"(?!q)p?_?(gen|dg|der(?![a-z])|pv|solar|wind|inj)|.*generat")
#: An unknown column of numbers with such a name is not to be passed over.
LIKE_A_CHANGE = re.compile(
    rf"{LIKE_GENERATION.pattern}|.*(parallel|circuits|scal(e|ing)|multipl)|{_BUS}\d*$"
)
REACTIVE = ("reactance", "reactive load")
LINE_CODE = re.compile(r"(?i)code|config|conductor|type|geometry")
#: "Phase", "Ph-1", "Pa", "kW_1", "Load L1 (kW)"
PER_PHASE = re.compile(r"(?i).*phase|(p[ldh]?|.*([km]w|load))[\W_]*l?[abc123](?![^\W_])")
ANY_LABEL = re.compile(f"{_ID}|s[lr]?no")  #: labels the rows only if no column says so better

# A Windows code page without an omega saves "?" or "O"; one with it may be read as another page.
_OHM = ["ohms", "ohm", "ω", "?", "o"]
_OHM += ["Ω".encode(page).decode("cp1252").lower() for page in ("cp1253", "gbk", "cp932")]
_OHM = [unicodedata.normalize("NFKC", spelling).replace(" ", "") for spelling in _OHM]
_METRES = {"km": 1e3, "m": 1.0, "mi": 1609.344, "mile": 1609.344, "kft": 304.8, "ft": 0.3048}
PER_LENGTH = {f"{ohm}/{unit}": 1e3 / m for ohm in _OHM for unit, m in _METRES.items()}
#: What to multiply by, to reach the unit in the column's own name (for PER_LENGTH, ohms per km).
UNITS = {
    "load_kw": {"kw": 1.0, "mw": 1e3, "w": 1e-3},
    "r_ohm": dict.fromkeys(_OHM, 1.0) | {f"m{ohm}": 1e-3 for ohm in _OHM[:3]} | PER_LENGTH,
    "base_kv": {"kv": 1.0, "v": 1e-3},
    "max_current_a": {"a": 1.0, "amp": 1.0, "amps": 1.0, "ampere": 1.0, "amperes": 1.0, "ka": 1e3},
    "length_km": {unit: m / 1e3 for unit, m in _METRES.items()},
}
UNITS |= {
    "max_kw": UNITS["load_kw"],
    "generation_kw": UNITS["load_kw"],
    "source_generation_kw": UNITS["load_kw"],
    "droop_ohm": dict.fromkeys(_OHM, 1.0),
}
PER_UNIT = ("r_ohm", "load_kw", "generation_kw")  #: these may also be in "pu"
_ALL_UNITS = {"pu", "kva", "mva", "kvar", "mvar", "var"}.union(*UNITS.values())
_GLUED = re.compile(r"(base|pl?|ql?|r|x|load)(kv|[km]w|[km]var|ohms?|pu)")


@lru_cache(maxsize=1024)
def split_header(text: str) -> tuple[str, str]:
    """A column's bare name and its unit.

    >>> split_header("Sending bus"), split_header("P [MW]"), split_header("r_ohm_per_km")
    (('sendingbus', ''), ('p', 'mw'), ('r', 'ohm/km'))
    """
    text = unicodedata.normalize("NFKC", text[:100]).lower()
    text = re.sub(r"^# *(?=[a-z])", "", text).replace("#", " no")  # a comment's mark, or "number"
    text = re.sub(r"^[-−] ?(?=[a-z])", "minus ", text)  # "-P" is not "P"
    text = re.sub(r"[ _]per[ _](?!unit)", "/", text).replace("p.u", "pu").replace("per unit", "pu")
    if bracket := re.search(r"[(\[](?:in )?([^()\[\]]*)[)\]]", text):
        name, unit = text.replace(bracket[0], ""), re.sub(r"[\s.]", "", bracket[1])
    else:
        tail = re.search(r"(?:^|[ _,/\n]+)(?:in[ _])?([^ _,/\n]+(?:/(?:km|m|mi))?)\.?$", text)
        name, unit = text, ""
        if tail and tail[1].rstrip(".") in _ALL_UNITS - {"a", "o"} | _amperes(text):
            name, unit = text[: tail.start()], tail[1].rstrip(".")
    name = re.sub(r"[\W_]", "", name)
    glued = None if unit else _GLUED.fullmatch(name)
    return (glued[1], glued[2]) if glued else (name, unit)


def _amperes(text: str) -> set[str]:
    """A last word "A" is a unit in "max_current_a", but not in "Bus A"."""
    return set() if re.match(_BUS, text) else {"a"}


def column_of(name: str, columns: dict[str, str]) -> str | None:
    return next((key for key, pattern in columns.items() if re.fullmatch(pattern, name)), None)


def header_score(row: list[str]) -> int:
    """How many different columns this row would name."""
    names = {split_header(cell)[0] for cell in row[:HEADER_COLUMNS]}
    return len({column_of(name, BUS_COLUMNS | BRANCH_COLUMNS) for name in names} - {None})
