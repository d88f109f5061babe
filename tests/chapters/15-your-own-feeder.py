# %% 15. Your own feeder
# Quotes: 1.5 2 two

# %% One table holds a whole feeder
# Quotes: three

# %% Three checks before you trust it
# Quotes: 1,190 third 1,500 1,500 1 710 473 0.025 11.8 2 530 353 0.035 12.4 3 280 187 0.055 10.3 4
# Quotes: 200 133 0.070 9.3 43.8 0.9708 0.9701
assert net.load_kw.sum() == 1190 and net.normally_open == ("T1", "T2", "T3")
assert net.is_source.sum() == 1 and not normal.dark_buses
assert net.branch_labels == sketch.branch_labels
assert (np.array(net.bus_labels)[net.ends] == np.array(sketch.bus_labels)[sketch.ends]).all()
run_b = ["B1", "B2", "B3", "B4"]
beyond_kw = [dr.power_flow(net, [k, "T1", "T2", "T3"]).unserved_kw for k in run_b]
amps = np.array(beyond_kw) / 1.5
drops = amps * net.r_ohm[net.branch_indices(run_b)]
assert beyond_kw == [710, 530, 280, 200]
assert amps.round().tolist() == [473, 353, 187, 133]
assert drops.round(1).tolist() == [11.8, 12.4, 10.3, 9.3]
assert round(drops.sum(), 1) == 43.8 and round(1 - drops.sum() / 1500, 4) == 0.9708
assert round(normal.voltage_pu["ferry"], 4) == 0.9701

# %% Restore it
# Quotes: 2 530 0.90 250 2 1 3 0.886 0.892 49.97 three 45 2 3 4 38.70 three 2 4 3 11
from dcrecon.search.methods import search
from dcrecon.studies.plan import switching_plan

cut = {"B2", "T1", "T2", "T3"}
dark = dr.power_flow(net, cut)
assert (dark.dark_buses, dark.unserved_kw) == (("crane", "ferry", "quay"), 530)
one = {tie: dr.power_flow(net, cut - {tie}) for tie in net.normally_open}
assert not any(flow.dark_buses for flow in one.values())
assert [round(one[k].voltage_pu["crane"], 3) for k in ("T1", "T3")] == [0.886, 0.892]
assert one["T2"].min_voltage_pu > 0.9 and round(one["T2"].loss_kw, 2) == 49.97
assert best.method == "exhaustive" and best.proven and len(best.to_open + best.to_close) == 3
raced = dr.Problem(net, ["B2"])
search(raced, "hpso", 0)  # the game's opponent: it is done before a player's third move
assert min(batch.costs.min() for batch in raced.history[:3]) < best.loss_kw + 1e-6
assert dr.count_configurations(dr.Problem(net, ["B2"])) == 45
assert best.open_branches == ("B2", "B4", "T1")
assert round(best.loss_kw, 2) == 38.70 and round(one["T2"].loss_kw - best.loss_kw) == 11
steps = [(str(step), step.unserved_kw) for step in switching_plan(net, best)[2:]]
assert steps == [("close branch T2", 0), ("open branch B4", 200), ("close branch T3", 0)]

# %% Add the current ratings
# Quotes: 2 200 2 3 4 2 2011
import contextlib
import io

from dcrecon.cli import main

assert rated == net.with_branch("T2", max_current_a=200)
assert best.flow.current_a["T2"] > 200 > safe.flow.current_a["T2"]
assert safe.open_branches == ("B2", "B3", "T1") and safe.loss_kw > best.loss_kw
assert safe.proven
with contextlib.redirect_stdout(io.StringIO()) as printed:
    main(["solve", str(folder / "harbour.xlsx"), "--fault", "B2"])
assert "B2, B3, T1" in printed.getvalue()

# %% When the file does not say enough
# Quotes: three 1 1.5 2 1 2.25 1 3

# %% Line codes and per-phase loads
# Quotes: three three two
assert np.allclose(part.r_ohm, net.r_ohm[:3]) and part.load_kw.tolist() == [0, 40, 90, 220]
assert np.allclose(coded.r_ohm, part.r_ohm) and coded.buses == part.buses

# %% Where it breaks
# Quotes: twice 1,190 2 ten ten ten 0.15 15 0.03 33 69 6 7
assert misspelt.is_source.sum() == 2 and misspelt.load_kw.sum() == 1190
assert dr.power_flow(misspelt).loss_kw < normal.loss_kw
assert np.isnan(drop_percent(0.15)) and round(drop_percent(15), 2) == 0.03
assert round(drop_percent(1.5)) == 3
for name in ("ieee33", "ieee69"):
    assert 0.93 < dr.power_flow(dr.load_case(name)).min_voltage_pu < 0.94
tiny = dr.power_flow(net.scaled(1e-3))
assert 0.9999 < tiny.min_voltage_pu < 1

# %% Further reading
# Quotes: 2020 2014

# %% Check yourself
# Quotes: 0.25 0.25 0.25 thousand 1 thousand two

# %% Exercise 15.1: Which fault is worst?
# Quotes: 0.95 ten −1 four 1 3 1 3 1 3 1 220 4
assert list(lowest) == ["A1", "A3", "B1", "B3"] and min(lowest, key=lowest.get) == "A3"
assert max(normal.current_a, key=normal.current_a.get) == "B1"

# %% Exercise 15.2: Buy one cable
# Quotes: 70 3 three 1 1 3
assert remain == ["A1", "B1", "B3"]

# %% Exercise 15.3: Two mistakes together
# Quotes: 15 100 three 2 0.9701 ten 100
assert np.isclose(flow.min_voltage_pu, normal.min_voltage_pu)
assert np.isclose(flow.loss_kw, 100 * normal.loss_kw)
