"""Simulated annealing over branch exchanges: the method for large feeders."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from tqdm import trange

from dcrecon.arguments import require_count
from dcrecon.compiling import compiled
from dcrecon.grid.network import Floats, Ints
from dcrecon.grid.simplify import prune
from dcrecon.grid.sweep import line_r_pu
from dcrecon.search.local.loop_prices import Walker, reopen, walker, wander
from dcrecon.search.local.trunk_flows import Checker, checker, refresh, settle, wander_checked
from dcrecon.search.problem import Problem

#: The temperature of each stage, as a share of the loss per loop.
COOLING = np.geomspace(1.5, 0.002, 12)
DOUBT = 0.5  # how wrong a price may be, as a share of its J² R


@dataclass(frozen=True, eq=False)
class AnnealStep:
    """One round: a cooling from hot to cold, then a descent on true losses."""

    round: int
    temperature_kw: Floats  #: by stage
    loss_kw: Floats  #: by stage: the true loss where the stage ended
    open_by_stage: Ints  #: a row of branch indices for each of those places
    open_indices: Ints  #: where the round ended
    cost: float  #: of that configuration
    priced: int  #: exchanges priced by the loop formula
    checked: int  #: exchanges checked by a power flow of the trunks that they touch


def anneal(
    problem: Problem,
    rng: np.random.Generator,
    *,
    rounds: int = 10,
    visits: int = 10,
    progress: bool | None = None,
) -> Iterator[AnnealStep]:
    """Run several rounds of simulated annealing, and keep the best final configuration.

    Only each round's last configuration is evaluated by the problem and counted.
    The rest of the work is in the records' ``priced`` and ``checked``.

    Parameters
    ----------
    rounds : int
        More rounds make a local optimum less likely.
    visits : int
        Turns that each loop gets at each temperature, so the effort follows the feeder's size.
    progress : bool, optional
        A bar on standard error. Default: only in a terminal, once a run has taken half a second.

    Examples
    --------
    >>> import dcrecon as dr
    >>> round(dr.reconfigure(dr.load_case("zhang118"), method="anneal", rng=0).loss_kw, 2)
    529.0
    """
    problem.allow_loss_model("anneal")
    require_count("rounds", rounds, 1)
    require_count("visits", visits, 1)
    hidden, delay_s = (None, 0.5) if progress is None else (not progress, 0)
    w, c = start(problem)
    settle(w, c, DOUBT)  # so that a poor normal state does not set the scale
    scale_kw = max(float(w.r[w.branch[1:]] @ w.current[1:] ** 2), 1e-9)
    temperatures, turns = COOLING * scale_kw / max(len(w.ties), 1), visits * len(w.ties)
    bar = trange(rounds, desc="annealing", unit="round", leave=False, disable=hidden, delay=delay_s)
    for done in bar:
        draws = rng.random((len(COOLING), turns))
        loss_kw, trail, violation, priced = cool(w, c, temperatures, draws)
        if violation > 0:
            checked = _cool_within_limits(w, c, temperatures, scale_kw, 3 * turns, rng)
        else:
            checked = settle(w, c, DOUBT)
        opened = np.sort(w.ties).astype(np.int64)
        cost = float(problem.score_indices(opened[None])[0])
        yield AnnealStep(done + 1, temperatures, loss_kw, trail, opened, cost, priced, checked)


def start(problem: Problem) -> tuple[Walker, Checker]:
    """The radial configuration nearest the normal one, solved and ready for exchanges."""
    grid, (switchable, loops) = problem.evaluator.circuit, prune(problem.graph)
    ties = np.array([loop[-1] for loop in loops], dtype=np.int64)
    w = walker(grid.ends, line_r_pu(grid), switchable, grid.live, ties, len(grid.load_kw))
    c = checker(grid, problem.limits.min_voltage_pu, problem.limits.max_voltage_pu)
    refresh(w, c)
    return w, c


@compiled
def cool(
    w: Walker, c: Checker, temperatures: Floats, draws: Floats
) -> tuple[Floats, Ints, float, int]:
    """Make exchanges at each temperature, then correct the currents by a power flow."""
    loss_kw, violation, priced = np.empty(len(temperatures)), 0.0, 0
    trail = np.empty((len(temperatures), len(w.ties)), np.int64)
    for stage, temperature in enumerate(temperatures):
        priced += wander(w, temperature, draws[stage])
        loss_kw[stage], violation = refresh(w, c)
        for slot, tie in enumerate(w.ties):
            trail[stage, slot] = tie
    return loss_kw, trail, violation, priced


def _cool_within_limits(
    w: Walker,
    c: Checker,
    temperatures: Floats,
    fine_kw: float,
    turns: int,
    rng: np.random.Generator,
) -> int:
    """Prices know no limits. Cool again with a power flow for each move and a fine for breaches."""
    best, found = w.ties.copy(), []
    for temperature in temperatures:
        wander_checked(w, c, temperature, fine_kw, rng.random(2 * turns), best)
        fine_kw *= 2.0 if refresh(w, c)[1] > 0 else 0.7
        here = w.ties.copy()
        reopen(w, best)
        loss_kw, violation = refresh(w, c)
        found.append((round(violation, 9), round(loss_kw, 7), best.tolist()))
        reopen(w, here)
        refresh(w, c)
    reopen(w, np.array(min(found)[2], dtype=np.uint32))
    return turns * len(temperatures) + settle(w, c, math.inf)
