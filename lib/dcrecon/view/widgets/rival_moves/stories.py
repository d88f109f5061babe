"""Each rival's real run, told as frames: where its marks stand, and a sentence about them.

A run records only where each iteration ends. To show what came between, a twin of its random
generator hands the same draws to the method's own functions.
"""

from collections.abc import Iterable, Iterator
from copy import deepcopy
from typing import Any

import numpy as np
from numpy.random import Generator

from dcrecon.grid.network import Floats, Ints
from dcrecon.search.local.exchange import exchange
from dcrecon.search.rivals import bas, cuckoo, ga, pso
from dcrecon.search.rivals.loops import LoopCoding, Population, keep_better
from dcrecon.search.swarm.selection import binary_velocity
from dcrecon.search.swarm.state import Settings

SIZE, ITERATIONS = 8, 6  # few enough to follow by eye
SHORT: dict[str, Any] = {"swarm_size": SIZE, "iterations": ITERATIONS}
Frames = Iterator[dict[str, Any]]


def frame(iteration: int, say: str, x: Any, circled: Any, **marks: Any) -> dict[str, Any]:
    """``x`` is the population, and ``circled`` the position whose feeder is drawn.

    Marks are ``tried`` points, the bests ``p`` and ``g``, and ``arrows`` of (from, to, colour).
    ``born`` says where each tried point sets out from, and ``links`` are plain lines. With
    ``still`` the population is a new one, and does not glide from the old.
    """
    return {"iteration": iteration, "say": say, "x": x, "circled": circled, **marks}


def with_draws(
    start: Population, run: Iterator[Population], rng: Generator
) -> Iterable[tuple[Population, Population, Generator]]:
    """The population before and after each iteration, and a twin that will repeat its draws."""
    twin = deepcopy(rng)
    for after in run:
        yield start, after, twin
        start, twin = after, deepcopy(rng)


def places(coding: LoopCoding, open_sets: Ints) -> Ints:
    """The position of each pair of open branches."""
    first, second = (coding.problem.network.branch_indices(loop).tolist() for loop in coding.loops)
    pairs = [(a, b) if a in first and b in second else (b, a) for a, b in open_sets.tolist()]
    return 1 + np.array([(first.index(a), second.index(b)) for a, b in pairs]).reshape(-1, 2)


def particles(coding: LoopCoding, rng: Generator) -> Frames:
    settings = Settings(omega=0.4)
    run = pso.pso(coding.problem, rng, omega=settings.omega, **SHORT)
    start = next(run)
    v, p, p_cost = np.zeros_like(start.position), start.position, start.cost
    say = "The particles start at rest. The triangle is the best position so far, g."
    yield frame(0, say, p, p[p_cost.argmin()], g=p[p_cost.argmin()])
    for before, after, twin in with_draws(start, run, rng):
        x, g = before.position, p[p_cost.argmin()]
        r1, r2 = twin.random((2, *x.shape))
        terms = binary_velocity(v, x, p, g, r1, r2, settings)
        parts = np.array([terms.inertia, terms.personal, terms.social])
        i = np.linalg.norm(parts, axis=2).clip(0.01, 2).prod(axis=0).argmax()  # shows all three
        tips = np.cumsum([x[i], *parts[:, i]], axis=0)
        arrows = list(zip(tips, tips[1:], ("blue", "green", "orange"), strict=False))
        names = ("its inertia", "the cognitive term (to the diamond)", "the social term (to g)")
        felt = [name for name, part in zip(names, parts[:, i], strict=True) if part.any()]
        say = f"The circled particle is moved by {', plus '.join(felt) or 'nothing'}."
        yield frame(after.iteration, say, x, x[i], p=p[i], g=g, arrows=arrows)
        v, (p, p_cost) = terms.velocity, keep_better(p, p_cost, after.position, after.cost)
        say = (
            f"Every particle moves, by at most {settings.v_max} along each axis, "
            "whether its new position is better or worse."
        )
        x, g = after.position, p[p_cost.argmin()]
        yield frame(after.iteration, say, x, x[i], p=p[i], g=g, arrows=arrows)


def nests(coding: LoopCoding, rng: Generator) -> Frames:
    alpha, beta, lost = 0.75, 1.5, SIZE // 4
    run = cuckoo.cuckoo(coding.problem, rng, alpha=alpha, beta=beta, abandon=lost / SIZE, **SHORT)
    start = next(run)
    g = start.position[start.cost.argmin()]
    yield frame(0, "Each disc is a nest. The triangle marks the best.", start.position, g, g=g)
    for before, after, twin in with_draws(start, run, rng):
        x, g = before.position, before.position[before.cost.argmin()]
        eggs = coding.clip(cuckoo.lay_eggs(x, g, alpha, beta, twin))
        i = np.linalg.norm(eggs - x, axis=1).argmax()
        arrows = [(nest, egg, "purple") for nest, egg in zip(x, eggs, strict=True)]
        say = "Each nest lays an egg one Lévy step away. Nests far from the best take longer steps."
        yield frame(after.iteration, say, x, eggs[i], g=g, tried=eggs, born=x, arrows=arrows)
        x, cost = keep_better(x, before.cost, eggs, coding.score(eggs))
        say = f"A better egg replaces its nest: {(cost < before.cost).sum()} of {SIZE} do so."
        yield frame(after.iteration, say, x, x[i], g=x[cost.argmin()])
        worst, new = np.argsort(cost, kind="stable")[-lost:], after.position
        say = f"The worst {lost} nests are abandoned, and rebuilt among the others."
        arrows = [(x[k], new[k], "grey") for k in worst]
        g = new[after.cost.argmin()]
        yield frame(after.iteration, say, new, new[worst[-1]], g=g, arrows=arrows)


def genes(coding: LoopCoding, rng: Generator) -> Frames:
    p_c = 0.7
    run = ga.ga(coding.problem, rng, p_c=p_c, **SHORT)
    start = next(run)
    say = "Each disc is a member with two genes: its position in each of two loops."
    yield frame(0, say, start.position, start.position[start.cost.argmin()])
    for before, after, twin in with_draws(start, run, rng):
        x, crosses = before.position, twin.random((4, SIZE, 1))[0] < p_c
        mother, father = (ga.tournament(x, before.cost, twin) for _ in range(2))
        crossed = np.where(crosses, ga.crossover(mother, father, twin), mother)
        children = places(coding, coding.problem.history[-1].open_sets)
        gaps = [np.abs(crossed - other).sum(axis=1) for other in (mother, father, children)]
        i = np.clip(gaps, 0.1, 3).prod(axis=0).argmax()  # a child that shows both steps
        arrows = [(parent[i], crossed[i], "grey") for parent in (mother, father)]
        say = (
            "Crossover. A child takes each gene from one of two good parents, so it lands on a "
            "corner of the rectangle between them."
        )
        yield frame(after.iteration, say, x, crossed[i], tried=crossed, born=mother, arrows=arrows)
        arrows = [(old, new, "grey") for old, new in zip(crossed, children, strict=True)]
        say = "Mutation. Most children have a gene, or both, changed at random."
        yield frame(after.iteration, say, x, children[i], tried=children, arrows=arrows)
        say = f"Survival. The best {SIZE} of the parents and children remain. Some may be equal."
        yield frame(after.iteration, say, after.position, after.position[0], still=True)


def beetles(coding: LoopCoding, rng: Generator) -> Frames:
    step, eta = 7.0, 0.95
    run = bas.bas(coding.problem, rng, step=step, eta=eta, **SHORT)
    start = next(run)
    home, home_cost = start.position[start.cost.argmin()], start.cost.min()
    say = "The best of the starting positions, the triangle, becomes the beetles' home."
    yield frame(0, say, start.position, home, g=home)
    for _, after, twin in with_draws(start, run, rng):
        x, i, at_home = after.position, after.cost.argmin(), np.tile(home, (SIZE, 1))
        direction = twin.standard_normal(x.shape)
        half = step / 2 * direction / np.linalg.norm(direction, axis=1, keepdims=True)
        tips: Floats = coding.clip(np.vstack([home + half, home - half]))
        feelers = {"g": home, "tried": tips, "links": [(tips[i], home, tips[SIZE + i])]}
        say = "Each beetle faces a random way, and evaluates its two antenna tips."
        yield frame(after.iteration, say, at_home, home, born=[home] * len(tips), **feelers)
        say = f"Each moves {step:.1f} positions towards its better tip, or up to the edge."
        yield frame(after.iteration, say, x, x[i], arrows=[(home, x[i], "blue")], **feelers)
        if after.cost[i] < home_cost:
            home, home_cost = x[i], after.cost[i]
            say = "A beetle has found a better point, so home moves there."
        else:
            step *= eta
            say = f"No beetle is better than home, so the step is cut to {step:.1f}."
        yield frame(after.iteration, say, x, home, g=home)


def exchanges(coding: LoopCoding, rng: Generator) -> Frames:
    problem = coding.problem
    list(exchange(problem, rng, start="random"))
    start, *turns = problem.history
    x, cost = places(coding, start.open_sets), start.costs[0]
    yield frame(0, "Branch exchange keeps just one radial configuration.", x, x[0])
    for turn, batch in enumerate(turns, start=1):
        tried = places(coding, batch.open_sets)
        say = "It closes one open switch, and tries each other branch of the loop that this makes."
        yield frame(turn, say, x, x[0], tried=tried, born=[x[0]] * len(tried))
        say = "None of them is better, so it stays."
        if batch.costs.min(initial=np.inf) < cost:
            x, cost = tried[[batch.costs.argmin()]], batch.costs.min()
            say = "It moves to the best of them."
        if turn == len(turns):
            say += " Now no exchange of either switch helps, and it stops."
        yield frame(turn, say, x, x[0], tried=tried)


STORIES = {
    "PSO": particles,
    "Cuckoo": nests,
    "GA": genes,
    "Beetles": beetles,
    "Exchange": exchanges,
}
