"""The ``dcrecon`` command. Exit status: 0 done, 1 no feasible answer, 2 bad input, 3 a bug.

``__main__.py`` starts it, and gives 130 after Ctrl-C.

The solvers take a second to load, so each is imported only where it is needed.
"""

from __future__ import annotations

import argparse
import io
import json
import math
import os
import sys
import traceback
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NoReturn, TextIO

from dcrecon import __version__
from dcrecon.errors import InputError, InputWarning, VoltageCollapseError, abridge
from dcrecon.grid.limits import MIN_VOLTAGE_PU, Limits, Violation
from dcrecon.grid.network import Label, Network
from dcrecon.io.cases import CASES, load_case
from dcrecon.io.plausible import ASK_FOR_TIES, summary
from dcrecon.io.read import read_network
from dcrecon.io.tables.cells import spell_label

if TYPE_CHECKING:
    from dcrecon.grid.flow import Flow
    from dcrecon.search.result import Result

Rows = list[tuple[str, str]]
Keys = tuple[str, ...]
METHOD_NAMES = (
    "hpso, ibpso, idpso, pso, ga, cuckoo, bas, random, exchange, anneal, exhaustive, misocp, auto"
)
ABOUT_A_FILE = (
    *("loads", "source", "base_mva", "columns", "sheet", "rows"),
    *("load_columns", "load_sheet", "load_rows"),
)
VIOLATIONS_SHOWN = 5
FLOW_KEYS = (
    *("open_branches", "unserved_kw", "dark_buses"),
    *("loss_kw", "min_voltage_pu", "loop_count"),
)
RESULT_KEYS = (
    *("method", "faults", "feasible", "reason", "unserved_kw", "shed_buses"),
    *("open_branches", "loss_kw", "min_voltage_pu", "evaluations", "violations"),
    *("lower_bound_kw", "gap", "proven"),
    *("before", "to_isolate", "to_open", "to_close", "worse_than_found", "limits"),
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")

    def print_help(self, file: Any = None) -> None:
        _write(file or sys.stdout, self.format_help().rstrip())


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        _write(sys.stdout, f"dcrecon {__version__}")
        parser.exit()


class _More(argparse.Action):
    """Headings add up, so that a hint can be appended to the command that gave it."""

    def __call__(self, _parser: Any, options: argparse.Namespace, text: Any, *_: Any) -> None:
        earlier = getattr(options, self.dest)
        setattr(options, self.dest, f"{earlier},{text}" if "=" in (earlier or "") else text)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="dcrecon", description="Restore a DC distribution network after a fault.")
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(required=True, metavar="{flow,solve}")
    flow = commands.add_parser("flow", help="solve the power flow")
    solve = commands.add_parser("solve", help="reconfigure: choose the switches to open")
    flow.set_defaults(run=_flow)
    solve.set_defaults(run=_solve)
    methods = f"{METHOD_NAMES} (default: auto, which is exhaustive if quick, else anneal)"
    labels: dict[str, Any] = {"action": "extend", "metavar": "B"}
    flow.add_argument("--open", nargs="*", **labels, help="open branches (default: the ties)")
    solve.add_argument("--fault", nargs="+", **labels, default=[], help="faulted branches")
    solve.add_argument("--method", default="auto", metavar="M", help=methods)
    solve.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    lowest: dict[str, Any] = {"default": MIN_VOLTAGE_PU, "help": f"default: {MIN_VOLTAGE_PU}"}
    solve.add_argument("--min-voltage", type=float, metavar="PU", **lowest)
    solve.add_argument("--shed", action="store_true", help="shed load if needed to meet the limits")
    forms = "a table, workbook or folder, a MATPOWER, pandapower or PyPSA case"
    feeders = f"{forms}, or one of {', '.join(CASES)}"
    for command in (flow, solve):
        command.add_argument("feeder", metavar="FEEDER", help=feeders)
        command.add_argument("--base-kv", type=float, metavar="KV", help="default: the feeder's")
        command.add_argument("--json", action="store_true", help="print one JSON object")
        command.add_argument("--html", metavar="FILE", help="also write a page that works offline")
        say = command.add_argument_group("saying what a file means").add_argument
        say("--loads", metavar="FILE", help="a second file, with the load at each bus")
        how = "Src=from_bus,Res=r_pu or, by position, -,from_bus,to_bus,r_ohm"
        names: dict[str, Any] = {"action": "append", "metavar": "NAME"}
        say("--columns", action=_More, metavar="C", help=how)
        say("--sheet", **names, help="the sheet, matrix or file of a folder with the branches")
        say("--rows", metavar="R", help="their rows, header included, as in 3-40 or 3,5-")
        say("--load-columns", action=_More, metavar="C", help="the same for the loads")
        say("--load-sheet", **names, help="the same for the loads; repeat it for several tables")
        say("--load-rows", metavar="R", help="the same for the loads")
        say("--source", nargs="+", action="extend", metavar="BUS", help="the sources")
        say("--base-mva", type=float, metavar="MVA", help="the base of a table in per unit")
        say("--encoding", metavar="E", help="of a text file, such as cp1251")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a label may be beyond the terminal's code page
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        options = _parser().parse_args(_attached(sys.argv[1:] if argv is None else argv))
        net = _network(options)
        if options.html:
            from dcrecon.view.page import check_page

            check_page(options.html, net)
        if argv is None and options.run is _solve:  # a caller in Python wants a quiet stderr
            _announce_compiling()
        return options.run(net, options)
    except (InputError, VoltageCollapseError) as error:
        _note(str(error))
        return 2 if isinstance(error, InputError) else 1
    except Exception:  # left to Python, this would exit with 1, which means "infeasible"
        _write(sys.stderr, traceback.format_exc().rstrip())
        _note("an unexpected error, which says nothing about the feeder")
        return 3


def _write(stream: TextIO | None, text: str) -> None:
    """Print to a stream that may be closed or full. That is an error only if the answer is lost."""
    if stream is None:  # closed before the program started
        return
    try:
        print(text, file=stream, flush=True)
    except OSError as error:
        # Python flushes the stream again as it exits, and would report the same failure.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if stream is sys.stdout:
            raise InputError(f"cannot write to standard output: {error.strerror}") from None


def _note(text: str) -> None:
    _write(sys.stderr, f"dcrecon: {text}")


def _attached(words: Sequence[str]) -> list[str]:
    """A list of columns may begin with "-", which argparse would take for another option."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in ("--columns", "--load-columns") and not word.startswith("--"):
            word = f"{joined.pop()}={word}"
        joined.append(word)
    return joined


def _announce_compiling() -> None:
    from dcrecon.compiling import before_compiling

    notice = "compiling the solver, which takes some seconds and is done only once"
    before_compiling(lambda: _note(notice))


def _network(options: argparse.Namespace) -> Network:
    """A bundled name always means the bundled feeder; ./ieee33 means a folder."""
    feeder, base_kv = options.feeder, options.base_kv
    said = {name: getattr(options, name) for name in ABOUT_A_FILE}
    if options.html and not options.html.lower().endswith((".html", ".htm")):
        raise InputError(f"--html would replace {options.html!r}; give a name that ends in .html")
    if feeder in CASES and any(value is not None for value in said.values()):
        raise InputError(
            f"{feeder} is bundled, and needs no options for a file; for yours, write ./{feeder}"
        )
    if feeder in CASES:
        return load_case(feeder) if base_kv is None else replace(load_case(feeder), base_kv=base_kv)
    if not os.path.lexists(os.path.expanduser(feeder)):
        raise InputError(f"no file, folder or feeder {feeder!r}; choose from {', '.join(CASES)}")
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always", InputWarning)
        net = read_network(feeder, base_kv, encoding=options.encoding, **said)
    ties_replaced = getattr(options, "open", None) is not None  # the flow then counts its own loops
    for notice in notices:
        if not (ties_replaced and str(notice.message).endswith(ASK_FOR_TIES)):
            _note(f"note: {notice.message}")
    return net


def _flow(net: Network, options: argparse.Namespace) -> int:
    from dcrecon.grid.flow import power_flow

    flow = power_flow(net, None if options.open is None else _labels(net, options.open))
    rows = _flow_rows(flow) + _violation_rows(Limits().violations(flow)) + _read_rows(net, options)
    _report(options, net, flow, rows, FLOW_KEYS)
    return 0


def _solve(net: Network, options: argparse.Namespace) -> int:
    from dcrecon.search.methods import reconfigure

    faults = _labels(net, options.fault)
    result = reconfigure(
        net,
        faults,
        options.method,
        options.seed,
        min_voltage_pu=options.min_voltage,
        shed=options.shed,
    )
    _report(options, net, result, _result_rows(net, result, options), RESULT_KEYS)
    return 0 if result.feasible else 1


def _report(
    options: argparse.Namespace, net: Network, answer: Flow | Result, rows: Rows, keys: Keys
) -> None:
    if options.json:
        values = {key: _plain(getattr(answer, key)) for key in keys}
        _write(sys.stdout, json.dumps(values | {"read": summary(net)}))
    else:
        _write(sys.stdout, "\n".join(f"{name:16}{value}" for name, value in rows))
    if options.html:
        from dcrecon.view.page import write_page

        write_page(options.html, net, rows, answer)
        _note(f"wrote {options.html}")


def _result_rows(net: Network, result: Result, options: argparse.Namespace) -> Rows:
    advice = result.advice()
    rows = []
    if not result.feasible:
        rows.append(("INFEASIBLE", result.reason))
    if result.worse_than_found:
        rows.append(("WORSE", advice.pop("WORSE")))
    if result.shed_buses:
        shed_kw = net.demand_kw[net.bus_indices(result.shed_buses)].sum()
        rows.append(("SHED", f"{shed_kw:,.1f} kW; buses: {_listed(result.shed_buses)}"))
    if result.flow:
        rows += _flow_rows(result.flow, bool(result.shed_buses))
    rows += _violation_rows(result.violations) + _read_rows(net, options)
    rows.append(("Faults", _listed(result.faults)))
    rows.append(("Method", f"{result.method}, {result.evaluations:,} evaluations"))
    if result.gap is not None:
        rows.append(("Lower bound", f"{result.lower_bound_kw:.4f} kW"))
    return [*rows, *advice.items()]


def _labels(net: Network, words: list[str]) -> list[Label]:
    """The branch labels that these words spell. An unknown one is left for the library to name."""
    spelled = {str(label): label for label in net.branch_labels}
    spelled |= {spell_label(label): label for label in net.branch_labels}  # 1 or '1'
    return [spelled.get(word, int(word) if word.isdecimal() else word) for word in words]


def _listed(labels: Iterable[Label]) -> str:
    return ", ".join(map(str, labels)) or "none"


def _flow_rows(flow: Flow, shed: bool = False) -> Rows:
    rows = []
    if flow.dark_buses:  # first, since a loss means little without it
        rows.append(
            ("UNSERVED", f"{flow.unserved_kw:,.1f} kW; de-energised: {abridge(flow.dark_buses)}")
        )
    served = " (on the load still served)" if flow.unserved_kw or shed else ""
    rows += [
        ("Open branches", _listed(flow.open_branches)),
        ("Line loss", f"{flow.loss_kw:.4f} kW{served}"),
        ("Lowest voltage", f"{flow.min_voltage_pu:.5f} pu at bus {flow.min_voltage_bus}"),
    ]
    if flow.loop_count:
        rows.append(("Closed loops", f"{flow.loop_count} (not radial)"))
    return rows


def _violation_rows(violations: Sequence[Violation]) -> Rows:
    rows = [("Limit broken", str(violation)) for violation in violations[:VIOLATIONS_SHOWN]]
    if len(violations) > VIOLATIONS_SHOWN:
        rows.append(("", f"and {len(violations) - VIOLATIONS_SHOWN} more"))
    return rows


def _read_rows(net: Network, options: argparse.Namespace) -> Rows:
    return [] if options.feeder in CASES else [("Read", summary(net))]


def _plain(value: Any) -> Any:
    """JSON has no infinity, and digits beyond the solver's accuracy differ between machines."""
    if isinstance(value, float):
        return round(value, 6) if math.isfinite(value) else None
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if hasattr(value, "voltage_pu"):
        return {name: _plain(getattr(value, name)) for name in FLOW_KEYS}
    if isinstance(value, Violation | Limits):
        return {name: _plain(item) for name, item in vars(value).items()}
    return value
