# %% 6. Particle swarms
# Quotes: twelve 11

# %% One particle, one update
# Quotes: 1995 1 1998 0 1 4 0.5 2 0.5 2 1 0.5 0 0 2 0.5 0 1 −1 2 0.25 3 1 1 2 0.25 5 1 2 2 0.5 4 1 3
# Quotes: 1 1 2 2 0 1 3 4 3 5

# %% A whole swarm
# Quotes: 0 0 0.3 1 2.5 0.5 60 four half
from scipy.optimize import minimize

from dcrecon.search.swarm import selection
from dcrecon.view.widgets import three_pulls as opening_move

terms = selection.binary_velocity(v, x, p, g, r1, r2, opening_move.SETTINGS)
worked = [t.tolist() for t in (terms.inertia, terms.personal, terms.social, terms.velocity)]
assert worked == [t.tolist() for t in (inertia, cognitive, social, new_v)]
assert (x + new_v).tolist() == [3, 5]
assert worked == [[1, 0], [-1, 1], [2, 3], [2, 4]] and Settings().v_max == 4
assert np.array_equal(list(opening_move.PENCIL.values()), [x, v, p, g, r1, r2])
assert Settings(omega=0.5, c1=2, c2=2) == opening_move.SETTINGS
grid = np.stack(np.meshgrid(*2 * [np.linspace(-10, 10, 161)]), axis=-1)
ground = three_hollows(grid)
deepest = grid.reshape(-1, 2)[ground.argmin()]
wide = minimize(three_hollows, [-4, -3])
assert abs(fly(0)[-1].swarm.global_cost - wide.fun) < 0.005 and wide.fun > ground.min() + 2
assert (np.linalg.norm(grid[ground < 3] - deepest, axis=1) < 2).all()
still = fly(0, c2=0)
assert (still[0].swarm.position == still[-1].swarm.position).all()
ends = [fly(0, **changes)[-1].swarm for changes in trials.values()]
calm, damped, free, _, apart = (
    np.linalg.norm(end.position - end.global_best, axis=1).mean() for end in ends
)
assert damped < calm / 100 and free > 2 and apart > 5 * calm and ends[-1].global_cost < 3
assert all(25 <= count <= 35 for count in others) and independent == 45

# %% Binary PSO: open or closed
# Quotes: two 1 2 1 1 1 1997 4 1.8 98.2 1 1 1 1 1 0 1 1 1 1 0 2 0.25 0.75 0 0.5 1.5 2 1 0.7 quarter
vote = selection.binary_velocity(0, 0, 1, 1, 0.25, 0.75, Settings())
assert (vote.personal, vote.social, vote.velocity) == (0.5, 1.5, 2) and Settings().omega == 1
assert (100 * selection.sigmoid(np.array([0, 2, -4, 4]))).round(1).tolist() == [50, 88.1, 1.8, 98.2]
assert (new_v, round(chance, 2)) == (2, 0.88)
assert Settings() == Settings(omega=OMEGA, c1=C1, c2=C2, v_max=V_MAX)
assert share_closed(1.0) < 0.04 and 0.2 < share_closed(0.7) < 0.28

# %% Roulette-wheel selection: Algorithm 1, repaired
# Quotes: 33 180 516 six two 1 4 3 third twice 1 2 1 3 4 5 5 6 0.05 0.6 0.7 1 six 3.0 1 0 0.2 3.0
# Quotes: 0.07 0.05 1 2 1 2 3 4 5 2 2 6 2.8 2 0.18 3 0.46 4 0.79 0.6 4 3 third 5 6 third 3 5 6 0.6 5
# Quotes: 0.17 0.7 6 1 0 2 3 9 1 3 12 6 4
pencil = dr.Problem(small).coding
assert sorted(map(sorted, pencil_loops)) == sorted(np.flatnonzero(r).tolist() for r in pencil.loops)
picked, allowed = selection.adaptive_selection(
    pencil.loops, np.array([pencil_weights]), np.array([[0.05, 0.6, 0.7]])
)
assert choose_groups(pencil_loops, pencil_weights, [0.05, 0.6, 0.7]) == picked[0].tolist()
assert slot + 1 == 4
# Exercise 6.2's checks assert the 180 and the 516.
assert ["".join(group.junctions) for group in pencil.groups] == ["AB", "AB", "AC", "BD", "CD", "CD"]
assert {tuple(np.flatnonzero(row) + 1) for row in pencil.loops} == {(1, 2), (1, 3, 4, 5), (5, 6)}
assert (picked[0] + 1).tolist() == [1, 4, 6] and not allowed[0, 2, 2]
edges = np.cumsum(allowed[0] * pencil_weights, axis=1)
assert np.allclose(edges[:, -1], [3.0, 2.8, 0.6])
edges = (edges / edges[:, -1:]).round(2)
assert [edges[0, 0], *edges[1, 1:4], edges[2, 4]] == [0.07, 0.18, 0.46, 0.79, 0.17]

# %% Stage 1 on a feeder
# Quotes: 7 33 4 9 1 0.5 two third 2 1 6 9 three nine 512 56 20 118 118 41
from itertools import product

coding, choice = problem.coding, recorded
assert picked == choice.picked[0].tolist() and np.allclose(weights, choice.probability[0])
assert coding.loops.shape == (4, 9) and len(large.coding.groups) == 41
assert (choice.picked[0] + 1).tolist() == [3, 7, 2, 4]
assert choice.allowed[0].sum(axis=1).tolist() == [9, 8, 7, 3]
assert (np.flatnonzero(choice.allowed[0, 3]) + 1).tolist() == [4, 5, 8]
lean = np.sign(start.swarm.global_best) - np.sign(start.swarm.position[0])
assert (np.sign(choice.probability[0] - 0.5) == lean).all()
tosses = np.array(list(product([0, 1], repeat=9)))
assert (len(tosses), np.isfinite(problem.score_codes(tosses)).sum()) == (512, 56)
assert np.min(wheel) == 1 and 0.58 < coins[0][-1] < 0.72 and coins[1].max() < 0.1

# %% Where it breaks
# Quotes: 3 third 2 5 6 1 0.2 3 0.8 4 55

assert passes_degree_test(pencil, [0, 3, 2]) and (0, 2, 3) not in set(pencil.group_trees())
assert {"C", "D", "F"} <= set(dr.power_flow(small, ["AB", "BD", "AC"]).dark_buses)
assert (island_groups + 1).tolist() == [2, 5, 6, 7, 9]  # as in Figure 5.8
assert passes_degree_test(healthy, island_groups)
assert dr.power_flow(ieee33, with_island).dark_buses == (6, 7, 8)
assert min(Counter(j for group in healthy.groups for j in group.junctions).values()) >= 3
assert round(selection.sigmoid(4) / selection.sigmoid(-4)) == 55
favoured = np.sign(coding.encode([9, 14, 32, 37]))
settled = np.tile(selection.sigmoid(8.0 * favoured - 4), (2000, 1))
spins, _ = selection.adaptive_selection(
    coding.loops, settled, np.random.default_rng(0).random((2000, 4))
)
assert favoured[spins].all(axis=1).mean() > 0.8

# %% Check yourself
# Quotes: 0.7 70 0 0 half

# %% Exercise 6.1: A binary update by hand
# Quotes: three 1 0 1 1 1 0 0 1 0 1 3 0.5 1 2 4 0.5 0.25 1 0.5 1 0 0.5 0.5 3 1 0.5 4.5 4 third 0.5 1
# Quotes: 0.5 -1 62 98 27
terms = selection.binary_velocity(*map(np.array, (v, x, p, g)), 0.5, 0.25, Settings())
assert terms.velocity.tolist() == [0.5, 4, -1]
assert selection.sigmoid(terms.velocity).round(2).tolist() == [0.62, 0.98, 0.27]

# %% Exercise 6.2: How often does the degree test miss an island?
# Quotes: 33 5 12 0 792 516 336 180 third
assert (len(choices), len(passed), len(trees)) == (792, 516, 336) and trees < passed
assert len(passed - trees) == 180

# %% Exercise 6.3: Is the roulette wheel fair?
# Quotes: 12 six 12 1 2 5 1 3 5 six 100,000 three 6 1 2 5 5 1 2 5 6 5 4 2 6 5 2 4 6 5 4 1 15 6.7 1 3
# Quotes: 5 two 3 4 2 two 3 5 2 two 3 5 4 2 48 2 60 2 120 11 120 9.2 four eight
for groups, times in tally.items():
    exact = 11 / 120 if {2, 3} & set(groups) else 1 / 15
    assert abs(times / calls - exact) < 0.003
assert len(tally) == 12 and sum(bool({2, 3} & set(groups)) for groups in tally) == 8

# %% Exercise 6.4: One long run, or several short ones?
# Quotes: 12 40 12 41 492 four 12 9 four 60 9 four 480 four 1 1 4 nine
assert four_short > one_long + 15
