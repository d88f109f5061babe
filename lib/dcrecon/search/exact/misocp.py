"""Proof by branch and bound on the MISOCP, with the solver SCIP."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from tqdm import tqdm

from dcrecon.arguments import require_count
from dcrecon.errors import InputError
from dcrecon.grid.network import Ints
from dcrecon.search.exact.cone import Arc, build
from dcrecon.search.local.anneal import anneal
from dcrecon.search.problem import Problem
from dcrecon.search.result import PROOF_GAP

FINISHED = ("optimal", "infeasible", "inforunbd")


@dataclass(frozen=True)
class BoundStep:
    """The optimum lies between these two."""

    nodes: int  #: subproblems solved so far
    lower_bound_kw: float
    loss_kw: float  #: the best within limits, by a real power flow; ``inf`` if there is none


def misocp(
    problem: Problem,
    rng: np.random.Generator,
    *,
    time_limit_s: float = 300.0,
    node_limit: int = 10**9,
    warm_start: bool = True,
    progress: bool | None = None,
) -> Iterator[BoundStep]:
    """Raise a lower bound on the loss until it meets the best configuration known.

    The cone is a relaxation: its bound always holds, but with generation its answer may not be a
    physical solution. So every answer is evaluated by a real power flow. If that leaves a gap, the
    answer is excluded and the model is solved again.

    Parameters
    ----------
    time_limit_s, node_limit
        Stop after this long, or this many subproblems, with the gap that remains.
    warm_start : bool
        Anneal first, so that the solver need only look for something better.
    progress : bool, optional
        The gap, on standard error. Default: only in a terminal.

    Examples
    --------
    >>> import dcrecon as dr
    >>> result = dr.reconfigure(dr.load_case("civanlar16"), method="misocp", rng=0)
    >>> result.open_branches, result.proven
    ((7, 8, 16), True)
    """
    problem.allow_loss_model("misocp")
    if not (isinstance(time_limit_s, Real) and float(time_limit_s) > 0):
        raise InputError(f"time_limit_s must be a positive number, not {time_limit_s!r}")
    require_count("node_limit", node_limit, 1)
    deadline, model = time.monotonic() + time_limit_s, _solver()
    if warm_start:
        list(anneal(problem, rng, progress=False))
    steps = _narrow(problem, model, build(model, problem), deadline, node_limit)
    hidden = None if progress is None else not progress
    with tqdm(desc="proving", unit=" nodes", leave=False, disable=hidden) as bar:
        for step in steps:
            bar.set_postfix_str(f"{step.lower_bound_kw:.3f} to {step.loss_kw:.3f} kW", False)
            bar.update(step.nodes - bar.n)
            yield step


def _solver() -> Any:
    try:
        from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, Model
    except ImportError:
        raise InputError(
            "the method 'misocp' needs pyscipopt, which comes with the extra 'exact': "
            'in the project\'s folder, pip install ".[exact]"'
        ) from None
    model = Model()
    model.hideOutput()
    # On these models SCIP's heuristics and costlier cuts take more time than they save.
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    model.setSeparating(SCIP_PARAMSETTING.FAST)
    model.setParam("propagating/obbt/freq", -1)
    # SCIP's own handler loses a Ctrl-C that comes just before a pause. Python's handler runs only
    # when Python code does, so an empty function is called at every cut and node.
    model.setParam("misc/catchctrlc", False)
    events = [SCIP_EVENTTYPE.ROWADDEDSEPA, SCIP_EVENTTYPE.NODEFOCUSED]
    model.attachEventHandlerCallback(lambda *_: None, events)
    return model


def _optimize(model: Any) -> None:
    """Ctrl-C stops the solver first, and is then handled as usual: SCIP cannot pass an error on."""
    usual, pressed = signal.getsignal(signal.SIGINT), []
    if not callable(usual) or threading.current_thread() is not threading.main_thread():
        model.optimize()
        return

    def stop(*arguments: Any) -> None:
        pressed.append(arguments)
        model.interruptSolve()

    signal.signal(signal.SIGINT, stop)
    try:
        model.optimize()
    finally:
        signal.signal(signal.SIGINT, usual)
    if pressed:
        usual(*pressed[0])


def _narrow(
    problem: Problem, model: Any, arcs: list[Arc], deadline: float, node_limit: int
) -> Iterator[BoundStep]:
    bound_kw, nodes = 0.0, 0
    while True:
        ceiling_kw = min(problem.best_loss_kw * (1 - PROOF_GAP / 2), model.infinity())
        model.setObjlimit(ceiling_kw)
        status, earlier, answers = "totalnodelimit", nodes, {}
        while status == "totalnodelimit" and nodes < node_limit:  # pause now and then to report
            model.setParam("limits/totalnodes", min(nodes + 1 + nodes // 8, node_limit) - earlier)
            left_s = max(deadline - time.monotonic(), 0)
            model.setParam("limits/time", min(model.getSolvingTime() + left_s, 1e9))
            _optimize(model)
            status, nodes = model.getStatus(), earlier + max(model.getNTotalNodes(), 1)
            for opened in (_open_indices(problem, model, s, arcs) for s in model.getSols()):
                if opened.tobytes() not in answers:
                    answers[opened.tobytes()] = opened
                    problem.score_indices(opened[None])
            # The model covers all but the answers struck out, and those were scored exactly.
            proved_kw = min(model.getDualbound(), ceiling_kw)
            proved_kw = math.inf if model.isInfinity(proved_kw) else proved_kw
            bound_kw = problem.lower_bound_kw = min(max(bound_kw, proved_kw), problem.best_loss_kw)
            yield BoundStep(nodes, bound_kw, problem.best_loss_kw)
        met = bound_kw >= problem.best_loss_kw * (1 - 0.9 * PROOF_GAP)
        if met or status not in FINISHED or not answers or nodes >= node_limit:
            return
        model.freeTransform()
        for opened in answers.values():
            if not (shut := [arc.used for arc in arcs if arc.branch in opened]):
                problem.lower_bound_kw = problem.best_loss_kw  # there is no other configuration
                return
            model.addCons(sum(shut) >= 1)


def _open_indices(problem: Problem, model: Any, solution: Any, arcs: list[Arc]) -> Ints:
    closed = [arc.branch for arc in arcs if model.getSolVal(solution, arc.used) > 0.5]
    return np.setdiff1d(np.flatnonzero(problem.graph.live), closed)
