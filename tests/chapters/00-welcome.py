# %% Restoring a DC network
# Quotes: 7 eleven 33 35 36 three 90 0.90 20 35 100.32 33 7,203 0 five 88.80 1,020
assert len(dr.power_flow(net, [7, *net.normally_open]).dark_buses) == 11
clicks = dr.evaluate(net, [{7, *net.normally_open} - {tie} for tie in net.normally_open])
assert clicks.radial.tolist() == [True, False, True, True, False]
assert round(clicks.loss_kw.min(), 2) == 100.32 and net.normally_open[clicks.loss_kw.argmin()] == 35
best, swarm = (dr.reconfigure(net, [7], method, rng=0) for method in ("exhaustive", "hpso"))
assert (best.evaluations, swarm.evaluations) == (7203, 1020)
assert swarm.open_branches == best.open_branches and round(swarm.loss_kw, 2) == 88.80
problem = dr.Problem(net, [7])
assert sum(problem.score_codes(list(problem.coding.codes())) < best.loss_kw + 1e-3) == 1
from dcrecon.search.swarm.state import Settings

assert Settings().swarm_size == 20

# %% What this book is
# Quotes: 2021 three twenty two

# %% How to use it
# Quotes: 8 ten 3 8 six two six 3 8 4 9 13 16 17 11 12 4 15

# %% From the paper to the book
# Quotes: 17 three
