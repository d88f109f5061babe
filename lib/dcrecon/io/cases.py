"""The feeders that come with the package."""

import csv
from functools import cache
from pathlib import Path

from dcrecon.errors import unknown
from dcrecon.grid.network import Branch, Bus, Network

#: Each bundled feeder, with who published it. All keep only resistances and active loads.
CASES = {
    "ieee33": "Baran and Wu 1989, with branch 7 at 1.7114 ohm; from MATPOWER case33mg",
    "ieee69": "Baran and Wu 1989, with the five customary ties; from MATPOWER case69",
    "baranwu33": "Baran and Wu 1989; from MATPOWER case33bw",
    "civanlar16": "Civanlar et al. 1988; from MATPOWER case16ci, converted at 23 kV and 100 MVA",
    "das70": "Das 2006; from MATPOWER case70da",
    "zhang118": "Zhang, Fu and Zhang 2007; from MATPOWER case118zh",
    "mantovani136": "Mantovani, Casari and Romero 2000; from MATPOWER case136ma",
    "malmer533": (
        "Malmer and Thorin 2023, CC BY 4.0; from MATPOWER case533mt_hi, "
        "as three-phase totals at 12 kV"
    ),
}


@cache
def load_case(name: str) -> Network:
    """A bundled feeder: ``ieee33`` and ``ieee69`` (the paper's two), ``baranwu33``,
    ``civanlar16``, ``das70``, ``zhang118``, ``mantovani136`` or ``malmer533``.

    Examples
    --------
    >>> load_case("ieee33")
    <Network ieee33: 33 buses, 37 branches (5 normally open), 3,715 kW at 12.66 kV>
    """
    if name not in CASES:
        raise unknown("case", name, CASES)
    bus_rows, branch_rows = _rows(name, "buses"), _rows(name, "branches")
    buses = [Bus(int(bus), load_kw, source == 1) for bus, load_kw, source, _ in bus_rows]
    branches = [
        Branch(int(branch), int(from_bus), int(to_bus), r_ohm, tie == 1)
        for branch, from_bus, to_bus, r_ohm, tie in branch_rows
    ]
    base_kv = bus_rows[0][-1]
    return Network(buses, branches, base_kv, name, credit=CASES[name])


def _rows(name: str, table: str) -> list[list[float]]:
    """These files hold a header and plain numbers, so they need none of the readers."""
    path = Path(__file__).parent / "feeders" / name / f"{table}.csv"
    _, *rows = csv.reader(path.read_text(encoding="ascii").splitlines())
    return [[float(cell) for cell in row] for row in rows]
