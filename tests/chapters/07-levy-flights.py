# %% 7. Lévy flights
# Quotes: two eight two half 18

# %% How to make a Lévy step
# Quotes: two 1994 18 18 17 16 14 1 1 2 2 2 -1 2 1 1 1.5 0.6966 0 2 0 1 0 2 0 0.861 0.125 0.6 third
# Quotes: 1 0.125 2 3 0.25 2.4 1 0.6 0.001 60 1 1 3 5.4 2 2 0.70
from dcrecon.search.swarm import levy, movement

assert round(levy_step(1, 1, 1.5), 4) == 0.6966 and round(0.125 ** (2 / 3), 9) == 0.25
assert [round(levy_step(0.861, v, 1.5), 1) for v in (1, 0.125, 0.001)] == [0.6, 2.4, 60]
assert round(levy.levy_flight(3, 1, levy_step(0.861, 0.125, 1.5)), 1) == 5.4

# %% How rare is a long step?
# Quotes: million million half half 2 2 1.5 2.8 1 3 1 2.5 two 1.5 0.70 1.5 1 two

# %% A swarm on whole numbers
# Quotes: 7 33 9 9 14 37 9 eight 1 twice 0 2 0 1 2 third -2 0 -1 -2 0 0 0 1 1 1 1 2 4 two eight 3 5
# Quotes: 2 1 2 1 6 2 4 6 6 4 -6 0 -2 -1 3 9 6 3 9 8 0
assert round(2**1.5, 1) == 2.8 and round(levy.mantegna_sigma(1.5), 2) == 0.70
assert np.allclose(steps, levy.draw_levy(len(steps), 1.5, np.random.default_rng(0)).step)
assert abs((abs(steps) > 10).mean() / (abs(steps) > 20).mean() - 2**1.5) < 0.1
density, edges = np.histogram(abs(steps), [10, 11, 20, 22], density=True)
assert abs(density[2] / density[0] / levy.power_law(2.0, 2.5) - 1) < 0.15
assert abs(gaussian).max() < 5 and abs(steps).max() > 1000
tracks = {walk["index"]: walk for walk in walks.scenes[0]["data"]["walks"]}
assert (np.diff([walk["longShare"] for walk in tracks.values()]) < 0).all()
assert len(chain) == coding.lengths.max() == 8 and chain[4] == 32
assert (np.diff(loss_kw[:5]) < 0).all() and (np.diff(loss_kw[4:]) > 0).all()
assert group == 8 and optimum.open_branches == (7, 9, 14, 32, 37)
assert [r_and(2, 0.5), r_and(6, 0.3), r_and(-6, 0.1), r_and(-2, 0.4)] == [1, 2, 0, -1]
assert discrete_move(2, 1, 3, 5, 8, 0.5, 0.3) == (6, 4)
assert (v, x) == (3, 8) and loss_kw[5] > loss_kw[2]

# %% From a step to a switch
# Quotes: 2.4 60 4 four ten six ten four two 1 5 500 4 5 3 three 1

# %% What is left of the tail
# Quotes: 4 eight three eight 8 1 three five nine three
at_end = {name: np.isin(distance_moved(s, 4, 8), [-3, 4]).mean() for name, s in samples.items()}
assert round(at_end["Lévy"], 2) == 0.08 and at_end["Gaussian"] < 0.01
in_three = [np.bincount(1 + distance_moved(s, 2, 3)) / len(s) for s in samples.values()]
assert abs(in_three[0] - in_three[1]).max() < 0.01
assert len(coding.lengths) == 9 and (coding.lengths <= 3).sum() == 5
assert round((movement.round_step(steps) == 0).mean(), 1) == 0.4
assert round((distance_moved(steps, 5, 8) != 0).mean(), 1) == 0.6
assert round((abs(distance_moved(steps, 5, 8)) > 1).mean(), 1) == 0.2
assert distance_moved(np.array([5.0, 500.0]), 1, 8).tolist() == [4, 4]
assert distance_moved(np.array([5.0, 500.0]), 5, 8).tolist() == [3, 3]

# %% Lévy steps against stagnation
# Quotes: 33 7 32 37 5 9 10 11 34 5 3 14 1 34 14 1 200 20 5 34 14 0 90.18 88.80 4 1 1.5 2.4 9 5

# %% Where it breaks
# Quotes: 4 33 two six ten 5 three four
assert coding.groups[4].branches == (9, 10, 11)
assert (np.diff(early) < 0).all() and (np.diff(late) > 0).all()
assert late[[2, 0]].round(2).tolist() == [90.18, 88.80] and (runs["No"][:, 19:] == 3).all()
assert round(optimum.loss_kw, 2) == 88.80 and dr.search.swarm.state.Settings.levy_scale == 1
measured = {}
for name in ("Lévy", "Gaussian"):
    hits = (runs[name][:, 20:] == 1).any(axis=2)
    assert len(hits) == 200 and hits.any(axis=1).all() and (runs[name][0, 34] == 1).sum() > 15
    wait, away = 1 + hits.argmax(axis=1).mean(), (runs[name][:, 9:20] != 3).mean()
    measured[name] = round(wait, 1), round(away, 2)
assert measured == {"Lévy": (1.5, 0.09), "Gaussian": (2.4, 0.05)}
assert (abs(movement.round_step(steps)) <= 1).mean() > 0.75
assert coding.decode(best) == (9, 14, 32, 37)
assert ((best == 1) | (best == coding.lengths)).sum() == 3

# %% What to remember
# Quotes: 0

# %% Check yourself
# Quotes: 6 0 6 5 2 5 6 -2 4 5 6 0 0 -1 -2 300 0.7 0.0001 hundred 0.7 4 1.5 0.5 4 30 4 4 4
assert set(6 + movement.discrete_pull(6, 5, 2, np.linspace(0, 0.999, 50))) == {4, 5, 6}
assert 250 < levy.mantegna_step(0.7, 0.0001, 1.5) < 350
wild = levy.draw_levy(10_000, 0.5, np.random.default_rng(0)).step
assert (abs(wild) > 3.5).mean() > 5 * (abs(steps) > 3.5).mean()

# %% Exercise 7.1: One move by hand
# Quotes: 6 eight -1 0 -1 0.36 -0.008 1.5 0.008 0.2 3 2 3 0.04 0.36 0.04 9 -1 0 1 9 7 4 10 8 9 1 10
# Quotes: 2
assert (round(step, 6), v, clipped, wrapped) == (9, 4, 8, 2)

# %% Exercise 7.2: Why not simply round?
# Quotes: 2 1 0 2 0 1 2 third 2 0 2 0 0.5 2 1.5 quarter half quarter 1 2 0
assert [np.bincount(terms).tolist() for terms in rules.values()] == [[400] * 3, [300, 600, 300]]

# %% Exercise 7.3: A standard deviation that does not converge
# Quotes: million five four 2 2 2.5 -0.5
ratios = []
for sample in samples.values():
    batches = sample.reshape(5, -1)
    for values in (batches.std(axis=1), np.median(abs(batches), axis=1)):
        ratios.append(values.max() / values.min())
assert ratios[0] > 2 and max(ratios[1:]) < 1.02

# %% Exercise 7.4: Where does an unguided particle spend its time?
# Quotes: 2,000 eight 50 4 two 2 8 25 80
assert time_at_ends["clip"] > 0.8 and abs(time_at_ends["wrap"] - 0.25) < 0.01

# %% Exercise 7.5: σ or σ²?
# Quotes: 2 20 million 45 10,000 46 59
assert [round(1e4 * share) for share in shares.values()] == [45, 46, 59]
