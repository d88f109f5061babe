# %% Your own study
# Quotes: three

# %% A feeder with generation
# Quotes: two 33 29 202.68 139.55 135.27 88.80 7 two
from dcrecon.studies.alternating import BARAN_WU_KVAR, BARAN_WU_X_OHM, ac_loss_kw

plain, original = dr.load_case("ieee33"), dr.load_case("baranwu33")
states = plain.normally_open, [7, 9, 14, 32, 37]
assert [round(dr.power_flow(plain, opened).loss_kw, 2) for opened in states] == [135.27, 88.80]
as_ac = [ac_loss_kw(original, opened, BARAN_WU_X_OHM, BARAN_WU_KVAR) for opened in states]
assert np.round(as_ac, 2).tolist() == [202.68, 139.55]
no_reactive_kw = ac_loss_kw(original, states[0], BARAN_WU_X_OHM, 0 * BARAN_WU_KVAR)
assert as_ac[0] - no_reactive_kw > 0.9 * (202.68 - 135.27)
assert original.branch(7).r_ohm < plain.branch(7).r_ohm
assert np.count_nonzero(net.generation_kw) == 2

# %% An objective of your own
# Quotes: 2 0.01 1
assert best.proven
operations = len(best.to_open) + len(best.to_close)
by_hand = best.loss_kw + 2 * operations + (1 - best.min_voltage_pu) / 0.01
assert abs(best.objective - by_hand) < 1e-5
assert best.loss_kw > dr.reconfigure(net, faults, "exhaustive").loss_kw

# %% The table
# Quotes: 1,020 200
full = run_trials(problem, methods, 50, budget=1020, stop_at_kw=best.objective, progress=False)
assert (statistics.summarise(full, best.objective).successes == 50).all()
assert (trials.evaluations == 200).all()
assert summary["mean"].idxmin() == summary.successes.idxmax() == "Climber"
assert summary.p_final["Climber"] < 0.05 < summary.p_final["GA"]

# %% The figure
# Quotes: two 3
medians = {name: statistics.quartile_curves(own, 200)[1] for name, own in trials.groupby("method")}
assert all(medians[name][199] < medians[name][149] for name in ("HPSO", "GA"))
assert medians["Climber"][99] < min(medians["HPSO"][99], medians["GA"][99])
pdf = (folder / "convergence.pdf").read_bytes()
assert b"/FontFile2" in pdf and b"/Type3" not in pdf
assert np.allclose(pd.read_csv(folder / "table.csv", index_col="method").worst, summary.worst)
assert f"Climber & {best.objective:.3f} &" in (folder / "table.tex").read_text()

# %% Open research problems
# Quotes: ten 69 33 118
# Chapters 11 and 12 assert their own results.
assert 0 < sum(rate < 0.5 for rate in rates.values()) < len(rates) == 35
