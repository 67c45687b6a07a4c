from graphlib import TopologicalSorter

from hypothesis import given
from hypothesis import strategies as st

from macroround.solve.ordering import order_blocks


@given(st.lists(st.sets(st.integers(0, 11), max_size=4), min_size=12, max_size=12))
def test_ordering_uses_only_what_is_known(edges):
    needs = {str(n): [str(m) for m in sorted(sources)] for n, sources in enumerate(edges)}
    known, feedback = [], set()
    for block in order_blocks(needs):
        known += block.feedback
        feedback |= set(block.feedback)
        for name in block.recursive:
            assert set(needs[name]) <= set(known)
            known.append(name)
        assert all(set(needs[name]) <= set(known) for name in block.feedback)
    assert sorted(known) == sorted(needs)
    TopologicalSorter({name: set(needs[name]) - feedback for name in needs}).prepare()  # raises on a cycle
