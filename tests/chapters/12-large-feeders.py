# %% 12. When the feeder grows
# Quotes: five 4.5 10 15 million 2007 three

# %% The swarm on larger feeders
# Quotes: seven 16 533 69 70 three 1,000 1,020 20 118 five fifty three 136 22 20 10 seven eight
assert f"{counts['zhang118']:.1e}" == "4.5e+15" and counts["zhang118"] / 1e6 > 100 * 3.156e7
assert len(big.normally_open) == 15 and (big.ends == big.is_source.argmax()).sum() == 3
assert [len(feeders[n].normally_open) for n in ("ieee33", "ieee69", "das70")] == [5, 5, 8]
assert 900 < counts["das70"] / counts["ieee69"] < 1000
assert harmful.evaluations == 1020 and round(100 * 501 / 1020, -1) == 50
assert swarm_kw["zhang118"].max() < dr.power_flow(big).loss_kw and np.ptp(swarm_kw["zhang118"]) > 20
assert (
    len(set(patient_kw.round(1))) == 3
    and np.median(patient_kw) < np.median(swarm_kw["zhang118"]) - 20
)
assert len(feeders["mantovani136"].buses) == 136 and len(feeders["civanlar16"].buses) == 16
assert harmful.worse_than_found and len(harmful.to_open + harmful.to_close) == 22
assert (round(harmful.loss_kw, 1), round(harmful.before.loss_kw, 1)) == (265.8, 259.8)
assert (swarm_kw["mantovani136"] > harmful.before.loss_kw).sum() == 10

# %% The change in loss from one exchange
# Quotes: four 1 10 20 30 60 50 30 0 60 2 50 2 30 2 7000 30 20 0 −30 30 2 2 2 2 1988 4 140 two 2 2
# Quotes: 30 3600 8400 −4800 2200 50 10000 14000 −4000 3000 60 14400 16800 −2400 4600 2 two 1 −1 33
amps = np.array([60, 50, 30, 0])
assert (amps**2).sum() == 7000 and amps.sum() == 140
for j, change_w, loss_w in ((30, -4800, 2200), (50, -4000, 3000), (60, -2400, 4600)):
    assert j * j * 4 - 2 * j * 140 == change_w and ((amps - j) ** 2).sum() == loss_w
assert one.estimate_kw.idxmin() == one.true_kw.idxmin() and (one.true_kw[one.j_a < 0] > 0).all()
assert np.corrcoef(near.estimate_kw, near.true_kw)[0, 1] > 0.99

# %% Simulated annealing
# Quotes: twenty 118 two 1983 2.7 four 10,000 four 19 1000 65 100 12 1.5 0.55 ten six 118 776 six 5
# Quotes: 776 two 5 ten thousand
from dcrecon.search.local.anneal import COOLING

assert len(np.unique(downhill_kw["zhang118"].round(1))) >= 3
shares = {
    t: np.exp(-np.array([changes_w[k] for k in ("CS", "BC", "AB", "SA")]) / t)
    for t in (10_000, 1000, 100)
}
shares = {t: weights / weights.sum() for t, weights in shares.items()}
assert (
    round(shares[10_000][0], 2) == 0.19
    and round(shares[1000][1], 2) == 0.65
    and shares[100][1] > 0.999
)
assert (len(COOLING), COOLING[0], round(COOLING[1] / COOLING[0], 2)) == (12, 1.5, 0.55)
assert round(dr.power_flow(big).loss_kw) == 776 < max(step.loss_kw[0] for step in steps[:6])
moved = np.array(
    [
        [len(set(b) - set(a)) for a, b in zip(s.open_by_stage, s.open_by_stage[1:], strict=False)]
        for s in steps[:6]
    ]
)
assert moved[:, 0].mean() > 15 / 2 and np.median(moved[:, -3:]) <= 2
assert steps[4].cost > min(step.cost for step in steps[:6]) + 0.1 and len(steps) == 10
assert 700 < sum(s.priced for s in steps) / sum(s.checked for s in steps) < 1500
assert annealed.evaluations == 10

# %% Lower bounds and the cone relaxation
# Quotes: 529.0 two 2 2 2 2 2 2 2 2 2 2 2 0 1 2 2 2 1 two two 2 third 2019 0 two two

# %% Branch and bound
# Quotes: 0 1 16 three 190 444.1 436.1 8 two 16 8 three 0 1 118 4.5 10 15 million thousand five two
# Quotes: thousand 60
assert proofs["zhang118"].proven

assert sum(round(step.cost, 1) == 529.0 for step in steps) > 5
assert all(proofs[name].proven and proofs[name].gap <= 1e-5 for name in names[:5])
assert np.ptp(upper_kw) == 0 and round(upper_kw[0]) == 529
assert lower_kw[0] > 0.92 * upper_kw[0] and nodes[-1] < 1000
assert len(every) == counts["civanlar16"] == 190 and small.is_source.sum() == 3
assert (round(known.loss_kw, 1), round(first_kw, 1)) == (444.1, 436.1)
assert round(known.loss_kw - first_kw) == 8 and (len(parted), len(partly)) == (1, 4)
assert [list(decided) for decided, _ in tree] == [[], *[[16], [16, 8], [16, 8]] * 2]
assert [kw > known.loss_kw + 1 for _, kw in tree] == [0, 0, 0, 1, 0, 1, 1]
assert sum(len(inside[leaf]) for leaf in (2, 3, 5, 6)) == len(every)
for (_, bound_kw), rows in zip(tree, inside, strict=True):  # no bound is above the truth
    assert bound_kw < dr.evaluate(small, rows).loss_kw.min() * (1 + 1e-5)
whole = relaxed(tree[2][0])[1]
assert all(abs(value - (k not in known.open_branches)) < 0.01 for k, value in whole.items())

# %% The methods compared
# Quotes: two 136 533 2023 five eight 15 tenth ten 118 1,020 533
assert (level.descent < level.HPSO).all()

# %% Which method to ask for
# Quotes: half million 259.8 229.2 10,000 250
from dcrecon.search.exact.exhaustive import MOST_ENUMERATED

typical = {method: np.median(values, axis=1) for method, values in excess.items()}
assert (typical["HPSO"][:3] < 1e-4).all() and table.HPSO["das70"] < 10
assert ((typical["HPSO"][4:] > 7) & (typical["HPSO"][4:] < 15)).all()
assert (typical["descent"][4:] < typical["HPSO"][4:]).all() and np.max(excess["descent"]) < 8
assert set(table.descent.nsmallest(2).index) == {"das70", "zhang118"}
assert table.annealing.min() >= 19 and table.descent["malmer533"] >= 18
assert result.feasible and not result.proven and result.lower_bound_kw is None
assert table.proof.tolist() == [True] * 5 + [False] * 2 and MOST_ENUMERATED == 500_000
assert dr.reconfigure(feeders["ieee69"], method="auto").proven
assert chosen.method == "anneal" and not chosen.worse_than_found and not chosen.proven
assert (round(chosen.before.loss_kw, 1), round(chosen.loss_kw, 1)) == (259.8, 229.2)
assert np.min(list(excess.values())) > -1e-6 and table.descent["zhang118"] <= 4

# %% Where it breaks
# Quotes: 250 100 two 1 1.09 1.09 11.9
assert (round(model.getObjVal(), 1), round(real.loss_kw, 1)) == (
    11.9,
    8.4,
) and real.max_voltage_pu > 1.09
assert verdict.proven and not verdict.feasible
assert "not proven" in dr.reconfigure(farm, method="anneal", rng=0, max_voltage_pu=1.09).reason
assert (
    1e-3
    < abs(dr.reconfigure(city, method="anneal", rng=1).loss_kw - result.loss_kw)
    < 0.01 * result.loss_kw
)

# %% What to remember
# Quotes: 2 2

# %% Check yourself
# Quotes: 0 2 0 2 500 490 490 118 10 490 500

# %% Exercise 12.1: The bottom of the parabola
# Quotes: 10 2 2 35 2 -4900 2100 35 1989 10
assert round(abs(closed.current_a["CS"])) == 35 and 2100 < 1000 * closed.loss_kw < 2140
assert min(closed.current_a, key=lambda k: abs(closed.current_a[k])) == "BC"

# %% Exercise 12.2: Cool slowly, or try again?
# Quotes: 136 100 ten 100 ten ten ten 1 10 half ten hundred
assert share[10] < 0.5 and (1 - share[10]) ** 10 < 0.01 and share[100] <= share[10]
assert (
    np.median(ends_kw[ends_kw > best_kw["mantovani136"] + 1e-4]) < 1.001 * best_kw["mantovani136"]
)

# %% Exercise 12.3: What a limit costs
# Quotes: 33 2 188 170 2 170 two 88.80
free = proofs["ieee33"]
assert round(free.flow.current_a[2]) == 188 and round(free.loss_kw, 2) == 88.80
assert len({answer.open_branches for answer in answers}) == 1 and answers[0].loss_kw > free.loss_kw
assert [answer.proven for answer in answers] == [False, True, True]
