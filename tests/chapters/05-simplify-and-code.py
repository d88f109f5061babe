# %% 5. Simplifying and coding
# Quotes: 37 33 million 69 69 twice 12 five

# %% Two observations, by pencil
# Quotes: 6 1 2 2 3 1 1 2 2 4 3 3 5 two three 1 2 1 3 2 3 2 2 2 1 2 1 8 eight
assert [group.branches for group in small.groups] == [(1, 2), (4, 3), (5,)]
assert small.pruned == (6,) and small.junctions == ("S", "B") and len(list(small.codes())) == 8
assert dr.count_configurations(dr.Problem(net)) / 2**37 < 1e-6
assert dr.Problem(net69).coding.loops.shape == (5, 12)

# %% The same steps in code
# Quotes: two 33 1 1 2 2 1 3 21
assert list(kite_kept) == [1, 2, 3, 4, 5] and kite_groups == [[1, 2], [4, 3], [5]]
assert groups == plain_feeder(net)["groups"]
assert merge({1: (0, 1), 2: (1, 2), 3: (0, 2)}) == [[1, 2, 3]]  # a ring
assert merge({1: (0, 1), 2: (0, 1), 3: (0, 1)}) == [[1], [2], [3]]  # parallel branches
unswitched = dr.Network(
    kite.buses,
    [
        dr.Branch(k, *ends, 0.1, normally_open=k in (4, 5), switchable=k != 1)
        for k, ends in wires.items()
    ],
    base_kv=1.0,
)
assert dr.Problem(unswitched).coding.pruned == (1, 6)

# %% Encoding: a digit for each group
# Quotes: 1 0 twelve 33 37 4 3 third 4 2 1 0 2 4 13 12 0 0 0 0 0 0 0 1 2 4 0 5 1 11 12 five 12 4 0 0
# Quotes: 2 five 0 0 2 2
coding = dr.Problem(net).coding
assert (len(coding.junctions), len(coding.groups), len(coding.loops)) == (8, 12, 5)
assert coding.pruned == (1,) and coding.lengths.sum() == 36
assert (coding.groups[0].branches, coding.groups[0].junctions) == ((2, 18, 19, 20), (3, 21))

assert decode([2, 1, 0], kite_groups) == [2, 4] and groups[2][3] == 37
assert tuple(normal_code) == (0, 0, 4, 0, 0, 0, 1, 0, 1, 0, 1, 4) == coding.encode(range(33, 38))
assert tuple(sorted(decode(best_code, groups))) == coding.decode(best_code) == (7, 9, 14, 32, 37)
printed = [0, 0, 0, 0, 0, 0, 0, 1, 2, 4, 0, 5, 1]
turned = [*normal_code[:10], *(coding.lengths[10:] + 1 - normal_code[10:])]
assert sorted([0, *turned]) == sorted(printed)

slid = [coding.decode((*normal_code[:11], digit)) for digit in range(1, 9)]
assert dr.evaluate(net, slid).radial.all()
assert dr.power_flow(net, coding.decode((*normal_code[:11], 0))).loop_count == 1
for digit in (1, 2, 3):
    wrong = (0, digit, *normal_code[2:11], 0)
    assert len(dr.power_flow(net, coding.decode(wrong)).dark_buses) > 20


# %% Why the branches are numbered end to end
# Quotes: 12 3
def valleys(values):
    padded = np.array([np.inf, *values, np.inf])
    return (1 + np.flatnonzero((padded[1:-1] < padded[:-2]) & (padded[1:-1] < padded[2:]))).tolist()


assert valleys([slide_kw[k] for k in chain]) == [5] and chain[4] == 32
assert valleys([slide_kw[k] for k in sorted(chain)]) == [3, 7]
assert longest + 1 == 12 and optima == [1, 2]

# %% Which groups are safe to open?
# Quotes: 0 1 0 1 2 1 3 1 2 3 two 33 33 37 1 5 1 2 1 3 5 4 7 6 8
assert kite_loops == [{0, 1}, {0, 2}] and open_group(kite_loops, 0) == [set(), {1, 2}]
assert [loop[-1] for loop in dr.Problem(net).loops] == [33, 34, 35, 36, 37]
assert other + 1 == 5 and loops[0] & loops[4] == {1}
changed = [before != after for before, after in zip(*stages[:2], strict=True)]
assert changed == [True, False, True, False, True] and not stages[1][0]
assert [sum(map(bool, stage)) for stage in stages] == [5, 4, 3, 2]
unsafe = [[d + 1 for d in range(12) if d not in set().union(*stage)] for stage in stages]
assert unsafe == [[], [2], [2, 4, 5], [2, 4, 5, 6, 7]]
three_open = [groups[d][0] for d in to_open]
assert 6 in dr.power_flow(net, [*three_open, groups[3][0]]).dark_buses
assert 8 in dr.power_flow(net, [*three_open, groups[6][0]]).dark_buses

# The chapter's groups and loops are the library's, in the same order, after every single fault.
for network in (net33, net69):
    for faults in ([], [15, 31], *([k] for k in network.branch_labels)):
        ours = prune_feeder(network, faults)
        library = plain_feeder(dr.Problem(network, faults))
        assert merge(ours) == library["groups"], faults
        assert find_loops(ours, merge(ours)) == [set(loop) for loop in library["loops"]], faults

# %% Nothing is lost
# Quotes: five
assert trees == list(coding.group_trees())
assert count_codes(trees, groups) == dr.count_configurations(dr.Problem(net))

# %% Take the fault out first
# Quotes: 7 6 6 8 2 two nine 17 12
faulted = dr.Problem(net, [7]).coding
assert (len(faulted.groups), len(faulted.loops), faulted.pruned) == (9, 4, (1, 6))
assert faulted.encode([7, 9, 14, 32, 37]) == (0, 0, 4, 0, 1, 0, 3, 0, 5)
assert 36 in dr.Problem(net, [17]).coding.pruned
assert set(coding.junctions) - set(faulted.junctions) == {6, 8}
assert len(list(faulted.group_trees())) == 56 and len(list(faulted.codes())) == 7203
assert (len(fault_groups), len(fault_trees), fault_count) == (9, 56, 7203)
assert encode(optimum.open_branches, fault_groups) == [0, 0, 4, 0, 1, 0, 3, 0, 5]

# %% Where it breaks: a code need not be radial
# Quotes: two two twelve 2 5 6 7 9 6 8 792 five 336 five 12 half 33 69
codes = np.array(list(coding.codes()))
costs = dr.Problem(net).score_codes(codes)
different = {coding.decode(code) for code in codes}
assert bad.dark_buses == (6, 7, 8) and bad.loop_count == 1
still_closed = [g for g, digit in zip(coding.groups, bad_code, strict=True) if not digit]
assert {end for group in still_closed for end in group.junctions} == set(coding.junctions)
assert len(trees) == 336 and math.comb(12, 5) == 792
assert radial_count == len(different) == np.isfinite(costs).sum() == 50751
assert np.mean(costs < 1e9) < 0.5
assert [round(100 * s) for s in share.values()][1:] == [1, 12, 37, 100]
# The effect of groups on HPSO is measured in Chapter 11.

# %% What to remember

# %% Check yourself
# Quotes: 2 3 four third 12 88.80 130.25 two
assert [round(f(slide_kw.values()), 2) for f in (min, max)] == [88.80, 130.25]

# %% Exercise 5.1: Decode by hand
# Quotes: twelve 4 0 0 0 2 0 0 3 0 1 0 6 0 0 1 0 4 0 1 0 1 0 0 8 20 26 11 12 31 2 3 4 6 7 9 11 eight
# Quotes: 22 28 33 34 29 three 29 3 5 12 23 25 22
assert first.open_branches == (11, 12, 20, 26, 31) and not first.dark_buses
assert second.open_branches == (22, 28, 29, 33, 34) and second.dark_buses == (23, 24, 25, 29)

# %% Exercise 5.2: One group from each loop
# Quotes: five 0 7 1 9 2 6 3 5 4 2 5 336 66 five
assert (min(routes), max(routes), round(sum(routes) / ways.total(), 2)) == (1, 5, 0.66)
assert all(d - 1 in loop for d, loop in zip((7, 9, 6, 5, 2), loops, strict=True))

# %% Exercise 5.3: Hold one digit constant
# Quotes: 7 twelve nine 7 2 4 2 7,203 two
assert held == removed and len(held) == 7203 and groups[3][1] == 7

# %% Exercise 5.4: How many groups can there be?
# Quotes: 5 8 12 2 3 1 70 118 136 533 1 two three 2 3 1 3 1 two 3 3 4 12
for name in ("ieee33", "ieee69", "das70", "zhang118", "mantovani136", "malmer533"):
    other = dr.Problem(dr.load_case(name)).coding
    loop_count, group_count = other.loops.shape
    assert group_count <= 3 * (loop_count - 1)
    assert loop_count == group_count - len(other.junctions) + 1
