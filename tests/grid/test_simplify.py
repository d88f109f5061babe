from collections import Counter

import numpy as np
import pytest
from hypothesis import given

import dcrecon as dr
from dcrecon.search.exact.exhaustive import all_open_sets
from oracles import feeders, quick, radial_open_sets


@pytest.mark.parametrize(("case", "count"), [("ieee33", 50_751), ("ieee69", 407_924)])
def test_the_papers_feeders(case, count):
    problem = dr.Problem(dr.load_case(case))
    coding = problem.coding
    assert (len(coding.junctions), *coding.loops.shape) == (8, 5, 12)
    assert len(list(coding.group_trees())) == 336
    assert dr.count_configurations(problem) == sum(map(len, all_open_sets(coding))) == count


@quick
@given(feeders)
def test_the_coding_reaches_every_spanning_tree_exactly_once(net):
    for faults in ([], net.branch_labels[:1], net.branch_labels[-2:]):
        problem = dr.Problem(net, faults)
        coding, codes = problem.coding, list(problem.coding.codes())
        rows = coding.open_indices(np.array(codes, dtype=int))
        reached = Counter(frozenset(problem.open_branches(row)) for row in rows)
        assert reached == Counter(radial_open_sets(net, faults))
        assert dr.count_configurations(problem) == len(codes)
        assert [coding.encode(coding.decode(code)) for code in codes] == codes


def test_a_groups_branches_run_end_to_end():
    net = dr.load_case("ieee33")
    for group in dr.Problem(net).coding.groups:
        bus = group.junctions[0]
        for branch in map(net.branch, group.branches):
            (bus,) = {branch.from_bus, branch.to_bus} - {bus}
        assert bus == group.junctions[1]


def test_what_cannot_be_coded_is_named():
    net = dr.load_case("ieee33")
    coding = dr.Problem(net).coding
    for opened, cause in (([1], "no radial configuration opens branch 1"), ([3, 4], "second")):
        with pytest.raises(dr.InputError, match=cause):
            coding.encode(opened)
    with pytest.raises(dr.InputError, match="one digit per group"):
        coding.decode([9] * 12)
    for label in (9, 10, 11, 12, 13, 14, 34):
        net = net.with_branch(label, switchable=False, normally_open=False)
    with pytest.raises(dr.InputError, match="loop with no switch"):
        dr.reconfigure(net)
