"""A genetic algorithm on the loop encoding. A row is a chromosome, and each number a gene.

The paper names its three mutations without defining them; these are our interpretations.
"""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from dcrecon.arguments import require_between
from dcrecon.grid.network import Bools, Floats, Ints
from dcrecon.search.problem import Problem
from dcrecon.search.rivals.loops import LoopCoding, Population
from dcrecon.search.swarm.state import Settings


def tournament(x: Floats, cost: Floats, rng: Generator) -> Floats:
    """Each parent is the better of two chromosomes drawn at random."""
    a, b = rng.integers(len(x), size=(2, len(x)))
    return x[np.where(cost[a] < cost[b], a, b)]


def crossover(mother: Floats, father: Floats, rng: Generator) -> Floats:
    """Take each gene from either parent, with equal probability."""
    return np.where(rng.random(mother.shape) < 0.5, mother, father)


def exchange_mutation(x: Floats, lengths: Ints, rng: Generator) -> Floats:
    """Exchange one loop's open branch for any branch of that loop."""
    return np.where(_one_gene(x, rng), 1 + np.floor(rng.random(x.shape) * lengths), x)


def inversion_mutation(x: Floats, lengths: Ints, rng: Generator) -> Floats:
    """Reverse a sequence of genes. Loops differ in length, so genes move as fractions of a loop."""
    first, last = np.sort(rng.integers(len(lengths), size=(2, len(x), 1)), axis=0)
    gene = np.arange(len(lengths))
    source = np.where((first <= gene) & (gene <= last), first + last - gene, gene)
    return np.ceil(np.take_along_axis((x - 0.5) / lengths, source, axis=1) * lengths)


def addition_mutation(x: Floats, lengths: Ints, rng: Generator) -> Floats:
    """Add 1 or -1 to one gene: its open switch moves to the next branch."""
    step = np.where(rng.random(x.shape) < 0.5, 1, -1)
    return np.clip(x + _one_gene(x, rng) * step, 1, lengths)


def _one_gene(x: Floats, rng: Generator) -> Bools:
    return np.arange(x.shape[1]) == rng.integers(x.shape[1], size=(len(x), 1))


def ga(
    problem: Problem,
    rng: Generator,
    *,
    swarm_size: int = 20,
    iterations: int = 50,
    p_c: float = 0.7,
    p_m: float = 0.8,
    p_w: float = 0.3,
    p_n: float = 0.3,
) -> Iterator[Population]:
    """Make as many children as there are parents, and keep the better half of them all.

    The defaults are Table 1's chances of crossover, exchange, inversion and addition.
    """
    Settings(swarm_size, iterations)  # refuses bad values
    require_between(0, 1, p_c=p_c, p_m=p_m, p_w=p_w, p_n=p_n)
    coding = LoopCoding(problem)
    x = coding.scatter(swarm_size, rng)
    cost = coding.score(x)
    yield Population(0, x, cost)
    for iteration in range(1, iterations + 1):
        luck = rng.random((4, swarm_size, 1))
        child, mate = tournament(x, cost, rng), tournament(x, cost, rng)
        child = np.where(luck[0] < p_c, crossover(child, mate, rng), child)
        child = np.where(luck[1] < p_m, exchange_mutation(child, coding.lengths, rng), child)
        child = np.where(luck[2] < p_w, inversion_mutation(child, coding.lengths, rng), child)
        child = np.where(luck[3] < p_n, addition_mutation(child, coding.lengths, rng), child)
        x, cost = np.vstack([x, child]), np.append(cost, coding.score(child))
        fittest = np.argsort(cost, kind="stable")[:swarm_size]
        x, cost = x[fittest], cost[fittest]
        yield Population(iteration, x, cost)
