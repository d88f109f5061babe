"""Change one cell, row, column or file of a good input. Then the loss changes as it should, or a
new message names that place.
"""

import random
import re
import warnings
from dataclasses import dataclass

import numpy as np
import pytest

import dcrecon as dr

BASE_V = 1000.0
R, P, PG, LIMIT, STATUS = "R (ohm)", "P (kW)", "Pg (kW)", "Imax (A)", "In service"
ENDS = ("From", "To", "Bus")


@dataclass
class Change:
    """A message must match ``place``, unless ``is_plain``: then the loss may follow instead."""

    place: str
    is_plain: bool = False


def good_tables(rng):
    """Rows as dicts, by file name. Bus 1 is the source, and the last branch is a tie."""
    count = rng.randint(4, 7)
    ends = [(rng.randint(1, k - 1), k) for k in range(2, count + 1)] + [(1, count)]
    lines = [{"From": a, "To": b, R: rng.randint(2, 9) / 100} for a, b in ends]
    loads = [{"Bus": b, P: rng.randint(20, 60), PG: rng.choice([0, 9])} for _, b in ends[:-1]]
    form = rng.choice(["one", "loads", "typed", "listed"])
    for line, load in zip(lines, [*loads, None], strict=True):
        if form == "one":
            line |= {P: load[P], PG: load[PG]} if load else {P: "-", PG: "-"}
        line |= {STATUS: int(load is not None), LIMIT: 900}
    if form == "one":
        return {"feeder": lines}
    if form == "typed":
        source = {"Bus": 1, P: 0, PG: 0, "Type": "slack"}
        typed = [load | {PG: load[PG] or "-", "Type": "PQ"} for load in loads]
        return {"branches": lines, "buses": [source, *typed]}
    loads = [load | {STATUS: "x"} for load in loads]
    if form == "loads":
        return {"branches": lines, "loads": loads}
    buses = [{"Bus": k, "Type": "PQ" if k > 1 else "slack"} for k in range(1, count + 1)]
    return {"branches": lines, "buses": buses, "loads": loads}


def right_loss_kw(tables):
    """From the rows as their headings describe them, by a nodal flow that shares no code."""
    rows = [row for table in tables.values() for row in table if row.get(STATUS) != 0]
    count = max(row.get("To", 0) for table in tables.values() for row in table)
    conductance, power_w = np.zeros((count + 1, count + 1)), np.zeros(count + 1)
    for row in rows:
        if R in row:
            ends = [row["From"], row["To"]]
            conductance[np.ix_(ends, ends)] += np.array([[1, -1], [-1, 1]]) / row[R]
        for heading, sign in ((P, 1e3), (PG, -1e3)):
            if row.get(heading, "") not in ("", "-", "NA"):
                power_w[row.get("Bus") or row["To"]] += sign * row[heading]
    drop_v = np.zeros(count + 1)
    for _ in range(30):
        drop_v[2:] = np.linalg.solve(conductance[2:, 2:], (power_w / (BASE_V - drop_v))[2:])
    return drop_v @ conductance @ drop_v / 1e3


def pick(rng, tables, headings):
    """A cell under one of these headings: its row, its heading, and the words that name it."""
    cells = [
        (row, heading, rf"{name}\.\w+\b.*\brows?\b[^.]*\b{number}\b")
        for name, table in tables.items()
        for number, row in enumerate(table, start=2)
        for heading in headings
        if heading in row
    ]
    return rng.choice(cells)


def other_number(rng, tables):
    row, heading, place = pick(rng, tables, (R, P, PG))
    row[heading] = rng.randint(10, 19) / 100 if heading == R else rng.choice([-15, 15, 70])
    return Change(place, is_plain=True)


def other_word(rng, tables):
    row, heading, place = pick(rng, tables, (R, P, PG, LIMIT, STATUS, "Type"))
    row[heading] = word = rng.choice(["PV", "BESS", "4O", "?", "NA", "5kW"])
    if word == "NA" and heading in (P, PG) and row.get(STATUS) == 0:
        return Change(place, is_plain=True)
    return Change(f"(?i){place}|type.*{re.escape(word)}" if heading == "Type" else place)


def emptied_cell(rng, tables):
    row, heading, place = pick(rng, tables, (R, P, PG, LIMIT, STATUS))
    old, row[heading] = row[heading], ""
    is_plain = heading in (PG, LIMIT) or (heading == P and old in (0, "-"))
    bus = row.get("Bus") or row["To"]
    return Change(rf"{place}|'{re.escape(heading)}'|at buses: {bus}$", is_plain)


def respelled_bus(rng, tables):
    row, heading, place = pick(rng, tables, ENDS)
    row[heading] = rng.choice(["0{}", "[{}", "{}]", "{}."]).format(row[heading])
    return Change(f"{place}|{re.escape(row[heading])}|unknown bus {row[heading].strip('0[].')}")


def added_row(rng, tables):
    name = rng.choice(list(tables))
    table, at = tables[name], rng.randint(0, len(tables[name]))
    copy = dict(rng.choice(table))
    first = next(iter(copy))
    row = rng.choice([copy, {first: "Night"}, dict.fromkeys(copy, 0), copy | {first: "Total"}])
    table.insert(at, row if row is copy else dict.fromkeys(copy, "") | row)
    if row is copy and R in row and P not in row:
        return Change("not radial", is_plain=True)
    place = rf"{name}\.\w+\b.*(\b{at + 2}\b|already|added up)|Total"
    return Change(place, is_plain=row is copy and R in row)


def added_column(rng, tables):
    name = rng.choice(list(tables))
    heading = rng.choice(["Hour", "Solar", "Factor", "Length", "Vn", "Remark", "Circuits", ""])
    for row in tables[name]:
        row[heading] = 1 if heading == "Vn" else "-"
    rng.choice(tables[name])[heading] = 2
    return Change(rf"{name}\.\w+\b.*({heading or 'no heading|more cells|cells where'})")


def added_file(rng, tables):
    name = rng.choice(["pv", "ties", "extra", "loads_night", "storage"])
    tables[name] = [rng.choice([{"Bus": 3, P: 30}, {"From": 2, "To": 4, R: 0.1}, {"Note": 5}])]
    return Change(rf"{name}\.\w+")


CHANGES = [other_number, other_word, emptied_cell, respelled_bus, added_row, added_column]
CHANGES += [added_file]


def outcome(folder, tables, separator):
    """The loss, or None if the input is refused, and each message."""
    folder.mkdir()
    for name, table in tables.items():
        lines = [[f'"{h}"' if h else "" for h in table[0]], *(row.values() for row in table)]
        text = "\n".join(separator.join(map(str, line)) for line in lines)
        if separator == " ":  # headings without spaces, as such files have them
            text = re.sub(r'"(\w+) (\S+)"', r"\1_\2", text).replace("_(", "(")
        (folder / f"{name}.csv").write_text(text)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", dr.InputWarning)
        try:
            loss_kw = dr.power_flow(dr.read_network(folder, BASE_V / 1e3)).loss_kw
        except dr.InputError as error:  # without the first rows, which it always shows
            return None, re.split(r"\n.* begins:", str(error))[0].splitlines()
    return loss_kw, [str(warning.message) for warning in caught]


@pytest.mark.parametrize("change", CHANGES)
def test_the_loss_follows_or_a_message_names_the_place(tmp_path, change):
    failures, followed = [], 0
    for seed in range(60):
        tables, separator = good_tables(rng := random.Random(seed)), rng.choice(",;\t ")
        loss_kw, before = outcome(tmp_path / f"good{seed}", tables, separator)
        assert loss_kw == pytest.approx(right_loss_kw(tables)), (seed, before)
        made = change(rng, tables)
        loss_kw, after = outcome(tmp_path / f"changed{seed}", tables, separator)
        if made.is_plain and loss_kw and loss_kw == pytest.approx(right_loss_kw(tables)):
            followed += 1
        elif not any(re.search(made.place, text) for text in after if text not in before):
            failures.append((seed, made.place, after))
    assert failures == []
    assert change is not other_number or followed > 50  # refusing everything would not do
