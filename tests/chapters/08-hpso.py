# %% 8. HPSO assembled
# Quotes: two 1 2 20 five three half 20

# %% Zero is not a position
# Quotes: 9 eight 6 9 0 2 2 0 6 -12 1 0 1 8 0 0 five 1 0 0 0 0 two

# %% Where the switch lands
# Quotes: two two 4 0 1 2 3 4 half 1 1 2 1 2 1 1 2
from dcrecon.search.swarm import movement
from dcrecon.search.swarm.state import Settings, Swarm


def landings(x, p, g, copies=20_000):
    """The share of identical particles that one move takes to each of eight places."""
    ones = np.ones((copies, 1), dtype=np.int64)
    swarm = Swarm(x * ones, None, None, 0 * ones, p * ones, None, np.array([g]), None)
    rng = np.random.default_rng(0)
    moved = movement.move_with_levy(swarm, ones > 0, np.array([8]), Settings(), rng)
    return np.bincount(moved.position.ravel(), minlength=9)[1:] / copies


assert code == (0, 0, 4, 0, 1, 0, 3, 0, 5) and coding.lengths[8] == 8
assert all(k in group.branches for k, group in zip(where, coding.groups, strict=True))
assert np.allclose([landings(0, 6, 2), landings(4, 0, 0)], 1 / 8, atol=0.01)
assert abs(landings(4, 0, 2) @ np.arange(1, 9) - 4) < 0.2 and landings(4, 6, 0)[-1] > 0.5

# %% The loop
# Quotes: 20 0 20 50 1 2 2 2 4 1 1 1.5 1 20 51 1,020 two 3
assert Settings() == Settings(20, 50, 1, 2, 2, 4, 1.5, "clip", 1)
toy = swarm([[8], [5]], lambda i, x, p, g: [x[0] - 1], lambda code: abs(code[0] - 3), 4)
assert toy == [[5], [4], [3], [3], [3]]

# %% One whole update by hand
# Quotes: 7 0 13 6 four five 0 1 5 1 -1.01 0.25 0.86 -1.01 2 0.25 2 0.86 1.21 1 1 -1.21 0.77 nine
# Quotes: 3.89 eight 2.91 0.748 0.759 9 three 5 6 2 9 6 5 2 1 2 5 6 2 2 6 -1 -4.6 -5 1 1 1 5 -6 -4 6
# Quotes: 4 2 5 0 3 3 three 3 6 1 0 1 4 0 6 34 1 2 7 6 0 4 -1 1 0.39 0 4 7 4 11 7 8 0 thousand
terms = step.selection.terms
m, weights = step.movement, step.selection.probability[i]
assert step.swarm.position[i].tolist() == by_hand == step.swarm.personal_best[i].tolist()
assert (round(flow.loss_kw, 2), round(old.personal_cost[i], 2)) == (96.69, 104.30)
assert flow.loss_kw > old.global_cost
g5 = [old.binary_velocity, terms.r1, terms.r2, terms.velocity, step.selection.probability]
assert [round(a[i, 4], 2) for a in g5] == [-1.01, 0.25, 0.86, 1.21, 0.77]
assert (round(weights.sum(), 2), round(weights[:8].sum(), 2)) == (3.89, 2.91)
assert round(weights[:8].sum() / weights.sum(), 3) == 0.748
assert round(step.selection.draws[i, 0], 3) == 0.759 and (spun.picked[i] + 1).tolist() == [
    9,
    5,
    6,
    2,
]
assert m.case[i].tolist() == [0, 5, 0, 0, 1, 4, 0, 0, 3]
assert known[["G2", "G5", "G6", "G9"]].T.values.tolist() == [
    [7, 6, 0],
    [0, 3, 3],
    [1, 0, 1],
    [6, 5, 2],
]
moves = np.array([old.velocity[i], m.personal[i], m.social[i], m.jump[i], m.velocity[i]]).T
assert moves[[1, 5, 8]].tolist() == [[4, -1, 1, 0, 4], [0, 4, 0, 0, 4], [1, -1, -1, -5, -4]]
assert (round(m.levy.step[i, 1], 2), round(m.levy.step[i, 8], 1)) == (0.39, -4.6)
assert coding.groups[5].branches == (34,) and coding.lengths[[1, 4]].tolist() == [7, 3]

# %% The particle stepper
# Quotes: 40 twenty 10 18 four 9 3 0.5 3 37 four three 0
assert particle_stepper(net, [7]).scenes[0]["data"]["start"] == [t, i + 1]
won, before = steps[10], steps[9].swarm
assert tuple(won.swarm.position[17]) == code and before.global_cost > won.swarm.cost[17]
assert (
    won.selection.picked[17, 0] == 2 and before.personal_best[17, 2] == before.global_best[2] == 0
)
assert round(100 * won.selection.probability[17, 2] / won.selection.probability[17].sum(), 1) == 0.5
assert won.movement.case[17].tolist() == [0, 0, 2, 0, 3, 0, 3, 0, 3] and coding.lengths[2] == 4
late = np.array([s.swarm.position for s in steps[30:]])
assert ((late > 0).mean(axis=(0, 1)) > 0.75).tolist() == [digit > 0 for digit in code]
assert (late == code).all(axis=2).mean(axis=1).max() < 0.5
on_best = (late == code).mean(axis=(0, 1))
assert on_best[[2, 4, 6]].min() > 0.5 and on_best[8] < 0.3, on_best
wrapped = list(hpso(example.fresh(), np.random.default_rng(0), boundary="wrap"))
agreeing = [
    np.mean([(s.swarm.position == s.swarm.global_best) & (s.swarm.position > 0) for s in run[30:]])
    for run in (steps, wrapped)
]
assert agreeing[1] < 0.7 * agreeing[0], agreeing

# %% How often does it work?
# Quotes: 7 0 200 0 199 7,203 74,660 1,020 20 33 69 38 three
assert [solved[name][:, -1].sum() for name in problems] == [180, 199]
assert all(solved[name][:, 20].mean() > 0.5 for name in problems)
assert [dr.count_configurations(problem) for problem in problems.values()] == [7203, 74660]
ends = {
    k: binomtest(k, 200 if k > 50 else 50).proportion_ci(method="wilson")
    for k in (180, 199, 49, 38)
}
assert ends[180].high > ends[49].low and ends[199].low > ends[38].high
assert shares[2, 0] > 50 and shares[0, 30:].mean() > 70
assert dr.reconfigure(net, [7], method="hpso", rng=0).evaluations == 1020

# %% Where it breaks
# Quotes: nineteen twenty fourteen 28 37 2 3 1 2 3 2 3 four three 6 29 3,963 13 50 1
endings = Counter(answers[chosen]).most_common()
wrong = [runs for opened, runs in endings if any(np.sign(coding.encode(opened)) != np.sign(code))]
assert sum(wrong) == 19 and endings[1] == ((7, 9, 14, 28, 32), 14)
assert answers[chosen][6] == endings[1][0]
trapped, every = np.array(coding.encode(endings[1][0])), np.array(list(coding.codes()))
alike = every[(np.sign(every) == np.sign(trapped)).all(axis=1)]
assert (alike[example.fresh().score_codes(alike).argmin()] == trapped).all()
assert (coding.groups[1].branches[-1], coding.groups[2].branches[-1]) == (28, 37)
assert net.branch(28).to_bus == 29 and 29 in (net.branch(37).from_bus, net.branch(37).to_bus)
stuck = list(hpso(example.fresh(), np.random.default_rng(6)))[39].swarm.position
assert (stuck[:, 1] > 0).sum() >= 16 and (stuck[:, 2] > 0).sum() <= 4
assert np.sum(excess < 1e-6) == 13 and 0.5 < excess[excess > 1e-6].mean() < 2
assert dr.count_configurations(hard) == 3963

# %% Your own HPSO
# Quotes: 8 three 0 0 1 0 1 1 0 ten
import inspect

assert opened == [7, 9, 14, 32, 37] and binomtest(successes, len(runs), 0.9).pvalue > 0.05
for line in ("jump = round(rng.gauss(0, 1) / rng.gauss(0, 1))", "jump = 0"):
    before, _, after = inspect.getsource(restore).partition("jump = round(levy_step(")
    edited = dict(globals())
    exec(before + line + after[after.index("\n") :], edited)
    assert edited["restore"](feeder, SEED) != runs[0]

# %% What to remember
# Quotes: 20 0 90 99.5 two 33

# %% Further reading
# Quotes: 2018 2013

# %% Check yourself
# Quotes: 0 3 3 six 3 0 0 six 0 40 4 2 30 6

# %% Exercise 8.1: Four moves by hand
# Quotes: four 8 0 4 5 3 1 4 0 4 0 4 0 0 3 7 2 0 -1 two 0 2 −2 0 −1 3 3 7 0 4 4 8 four five 1 8 −10
# Quotes: 0 0 4 −11 3 −4 3 3 10 3 8 2
assert [line[10:] for line in printed.splitlines()] == ["3 to 7", "4 to 8", "1 to 8", "3 to 8"]
assert movement.velocity_case([4, 4, 4, 7], [5, 0, 0, 2], [3, 4, 0, 0]).tolist() == [3, 4, 2, 5]

# %% Exercise 8.2: How many evaluations are new?
# Quotes: twice 0 33 1,020 7,203 two fifths 8 9
assert len(seen) < 0.6 * 1020 and round(100 * len(seen) / 7203) == 8
assert commonest == (*code[:8], 8)

# %% Exercise 8.3: A random term with both signs
# Quotes: 0 49 33 3 two fifty
assert p_value > 0.5 and shares[1].mean() < 15

# %% Exercise 8.4: Stop early and start again
# Quotes: 200 33 24 two 1,000 two 0 1 2 3 two 1 2 0.715 92 93 90 200 half
assert (q, paired) == (0.715, 0.93)
