"""Which loads to shed in a given radial configuration: branch and bound, compiled.

Every verdict of "within limits" comes from the full sweep. A linear circuit, which is always
optimistic, is used only to rule out choices that cannot be best.

The circuit holds net loads. Generation is never shed, so a shed node's net load is ``-generation``.
"""

from typing import NamedTuple

import numpy as np

from dcrecon.compiling import compiled
from dcrecon.grid.network import Bools, Floats, Ints
from dcrecon.grid.sweep import Circuit, Tree, empty_tree, measure, peel, sweep

TIE = 1 + 1e-12  # sums of weights this close are equal
SLACK = 1e-7  # more than the sweep's error, so that rounding never rules out a winner

inner = compiled  # its name in earlier releases


class Rules(NamedTuple):
    """The voltage band, and how many choices of loads to try on one feeder before giving up."""

    min_voltage_pu: float
    max_voltage_pu: float
    visits: int


@compiled
def hopeful_circuit(
    grid: Circuit, tree: Tree, generation: Floats, floor: Floats, top: float, amps: Floats
) -> None:
    """Fill the tree with voltages no lower, and currents no higher, than those of any answer.

    An answer keeps each voltage above ``floor``. A load's current P / U lies above its tangent
    there, and shedding it saves at most ``amps``. A load too heavy for tangents draws P / top.
    Generation G puts in at most G / floor.
    """
    voltage, current, slope, size = tree.voltage, tree.current, tree.slope, len(tree.voltage)
    for tangents in (True, False):
        for n in range(size):
            demand = grid.load_kw[n] + generation[n]
            amps[n] = demand / (floor[n] if tangents else top)
            slope[n] = amps[n] / floor[n] if tangents else 0.0
            current[n] = amps[n] + slope[n] * floor[n] - generation[n] / floor[n]
        stable = True
        for i in range(size - 1):
            node, parent = tree.node[i], tree.parent[i]
            gain = 1 / (1 - grid.r_pu[tree.branch[i]] * slope[node])
            stable &= 0 < gain < 1e6
            current[node] *= gain
            slope[node] *= gain
            current[parent] += current[node]
            slope[parent] += slope[node]
        if stable:
            break
    voltage[0] = 1.0
    for i in range(size - 2, -1, -1):
        node, parent = tree.node[i], tree.parent[i]
        current[node] -= slope[node] * voltage[parent]
        voltage[node] = voltage[parent] - grid.r_pu[tree.branch[i]] * current[node]


@compiled
def worst_limit(grid: Circuit, tree: Tree, min_voltage_pu: float, relief: Floats) -> float:
    """How far the optimistic circuit is from its worst limit, and the relief per unit current."""
    size, worst, strain, need, thermal = len(tree.voltage), 0, -np.inf, 0.0, False
    for i in range(size - 1):
        node, limit = tree.node[i], grid.max_current_pu[tree.branch[i]]
        u, j = tree.voltage[node], tree.current[node]
        sag = (1 - u) / (1 - min_voltage_pu + SLACK)
        if sag > strain:
            worst, strain, need, thermal = node, sag, min_voltage_pu - u, False
        if j / limit > max(strain, 0.0):
            worst, strain, need, thermal = node, j / limit, j - limit * (1 + SLACK), True
    # By reciprocity: draw a unit current at the worst place, and see how far each voltage falls.
    on_path, drawn, relief[0] = worst, 1.0, 0.0
    for i in range(size - 1):
        node, r = tree.node[i], grid.r_pu[tree.branch[i]]
        gain, relief[node] = 1 + r * tree.slope[node], 0.0
        if node == on_path:
            if thermal and node == worst:
                relief[node], drawn = gain, tree.slope[node]
            else:
                drawn *= gain
                relief[node] = r * drawn
            on_path = tree.parent[i]
    for i in range(size - 2, -1, -1):
        node, r = tree.node[i], grid.r_pu[tree.branch[i]]
        relief[node] += (1 + r * tree.slope[node]) * relief[tree.parent[i]]
    return need - SLACK


@compiled
def best_buy(relief: Floats, weight: Floats) -> int:
    """The load with the most relief per weighted kilowatt."""
    best = 0
    for n in range(len(relief)):
        if relief[n] * weight[best] > relief[best] * weight[n]:
            best = n
    return best


@compiled
def fractional_cover(need: float, relief: Floats, weight: Floats, room: float) -> float:
    """The least weight that gives this much relief if loads could be split. Stops past ``room``."""
    total = 0.0
    while need > 0 and total <= room:
        n = best_buy(relief, weight)
        if not relief[n] > 0:
            return np.inf
        total += weight[n] * min(need / relief[n], 1.0)
        need -= relief[n]
        relief[n] = -1.0  # taken
    return total


@compiled
def beyond_help(grid: Circuit, tree: Tree, floor: Floats, top: float, most: Floats) -> bool:
    """Does generation break a limit, whatever else is shed? Shedding only raises voltages."""
    for n in range(len(most)):
        most[n] = grid.load_kw[n] / (floor[n] if grid.load_kw[n] > 0 else top)
    for i in range(len(most) - 1):
        node = tree.node[i]
        if floor[node] > top or -most[node] > grid.max_current_pu[tree.branch[i]]:
            return True
        most[tree.parent[i]] += most[node]
    return False


@compiled
def branch_and_bound(
    grid: Circuit,
    tree: Tree,
    weight: Floats,
    generation: Floats,
    rules: Rules,
    least: float,
    chosen: Bools,
) -> tuple[float, float, bool, int]:
    """Mark in ``chosen`` the best loads to shed that weigh no more than ``least``.

    Gives their weight, the loss (infinite if there are none), whether the search was finished,
    and the number of choices tried.
    """
    size, load, low, top = len(weight), grid.load_kw, rules.min_voltage_pu, rules.max_voltage_pu
    full, floor, amps, relief = load.copy(), np.empty(size), np.empty(size), np.empty(size)
    decided, path, spent = np.zeros(size, np.bool_), np.zeros(size, np.int64), np.zeros(size + 1)
    depth, visits, least_loss, top = 0, 0, np.inf, top if generation.max() > 0 else 1.0
    while True:
        visits, pick, solved = visits + 1, 0, sweep(grid, tree)
        loss, _, violation = measure(grid, tree, low, rules.max_voltage_pu)
        if solved and violation == 0:  # shedding more could only be worse
            if spent[depth] * TIE < least or loss < least_loss - SLACK:
                least, least_loss = spent[depth], loss
                for n in range(size):
                    chosen[n] = load[n] != full[n]
        else:
            for n in range(size):
                floor[n] = max(tree.voltage[n] - SLACK if solved else 1e-3, low)
            if not beyond_help(grid, tree, floor, top, amps):
                hopeful_circuit(grid, tree, generation, floor, top, amps)
                need, room = worst_limit(grid, tree, low, relief), least * TIE - spent[depth]
                for n in range(size):
                    free = load[n] > -generation[n] and not decided[n] and weight[n] <= room
                    relief[n] = relief[n] * amps[n] if free else -weight[n]
                pick = best_buy(relief, weight)
                pick = pick if relief[pick] >= 0 else 0
                if least < np.inf and fractional_cover(need, relief, weight, room) > room + SLACK:
                    pick = 0  # nothing down this road can beat the best so far
        if pick:  # first try shedding it ...
            path[depth], decided[pick], load[pick] = pick, True, -generation[pick]
            spent[depth + 1] = spent[depth] + weight[pick]
            depth += 1
            continue
        while depth and load[path[depth - 1]] == full[path[depth - 1]]:
            depth -= 1
            decided[path[depth]] = False
        if not depth or visits >= rules.visits:
            break
        load[path[depth - 1]], spent[depth] = full[path[depth - 1]], spent[depth - 1]  # ... or not
    if depth and least_loss < np.inf:  # cut short, so some load may be able to come back
        for n in range(size):
            load[n] = -generation[n] if chosen[n] else full[n]
        for n in range(size):
            if chosen[n]:
                visits, load[n] = visits + 1, full[n]
                solved = sweep(grid, tree)
                loss, _, violation = measure(grid, tree, low, rules.max_voltage_pu)
                if solved and violation == 0:
                    chosen[n], least, least_loss = False, least - weight[n], loss
                else:
                    load[n] = -generation[n]
    return least, least_loss, not depth, visits


@compiled
def feeder_heads(tree: Tree) -> Ints:
    """For each node, the one next to the source through which it is fed."""
    head = np.zeros(len(tree.node), np.int64)
    for i in range(len(head) - 2, -1, -1):
        head[tree.node[i]] = head[tree.parent[i]] if tree.parent[i] else tree.node[i]
    return head


@compiled
def cut_out(
    grid: Circuit,
    tree: Tree,
    head: Ints,
    feeder: int,
    weight: Floats,
    generation: Floats,
    part: Tree,
    local: Ints,
) -> tuple[Circuit, Tree, Floats, Floats]:
    """One feeder as a network of its own. ``local`` receives the new numbers of its nodes."""
    count = 1
    for node in range(len(head)):
        if head[node] == feeder:
            local[node], count = count, count + 1
    load, cost, output, row = np.zeros(count), np.ones(count), np.zeros(count), 0
    for i in range(len(head) - 1):
        node = tree.node[i]
        if head[node] == feeder:
            n = local[node]
            part.node[row], part.parent[row] = n, local[tree.parent[i]]
            part.branch[row], row = tree.branch[i], row + 1
            load[n], output[n] = grid.load_kw[node], generation[node]
            cost[n] = weight[node] if weight[node] > 0 else 1.0
    cut = Tree(part.node[:count], *part[1:6], part.voltage[:count], *part[7:])
    return Circuit(*grid[:4], load, *grid[5:]), cut, cost, output


@compiled
def shed_batch(
    grid: Circuit,
    weight: Floats,
    generation: Floats,
    rows: Ints,
    rules: Rules,
    best: Floats,
    shed: Bools,
    work: int,
) -> tuple[int, Bools, int]:
    """Improve on ``best`` (weight, loss) and ``shed``, in place, until the work runs out.

    Gives the winning row or -1, which rows are finally decided, and the work that is left.
    Node 0 holds its voltage, so each feeder that leaves it is a separate, smaller search.
    """
    size, winner, settled = len(weight), -1, np.zeros(len(rows), np.bool_)
    tree, part, local = empty_tree(grid), empty_tree(grid), np.zeros(size, np.int64)
    trial, chosen = np.zeros(size, np.bool_), np.zeros(size, np.bool_)
    for row in range(len(rows)):
        if work <= 0:
            break
        peel(grid, rows[row], tree)
        head, total, total_loss, settled[row] = feeder_heads(tree), 0.0, 0.0, True
        work -= size // 4
        for feeder in range(1, size):
            if head[feeder] == feeder and weight[feeder] >= 0 and total_loss < np.inf:
                circuit, cut, cost, output = cut_out(
                    grid, tree, head, feeder, weight, generation, part, local
                )
                least, loss, finished, visits = branch_and_bound(
                    circuit, cut, cost, output, rules, best[0] * TIE - total, chosen
                )
                total, total_loss = total + least, total_loss + loss
                work -= visits * len(cost)
                settled[row] &= finished
                for n in range(size):
                    if head[n] == feeder:
                        trial[n] = chosen[local[n]]
        if total_loss < np.inf and (total * TIE < best[0] or total_loss < best[1] - SLACK):
            winner, best[0], best[1] = row, total, total_loss
            for n in range(size):
                shed[n] = trial[n]
    return winner, settled, work
