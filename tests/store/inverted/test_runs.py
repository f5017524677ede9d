"""The kernel agrees with its plain twin, also on runs that are not well formed."""

import random
from array import array

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marie.store.courier import spelled
from marie.store.sqlite.inverted import runs

TERMS = st.text("ab\0é\uffff\U0001f600", max_size=3)
BUNDLES = st.lists(st.tuples(TERMS, st.lists(TERMS, max_size=8), TERMS), max_size=3)
POSTED = st.dictionaries(st.integers(0, 70_000), BUNDLES, max_size=8).map(dict.items)


@pytest.fixture(scope="module")
def kernel():
    return pytest.importorskip("marie.store.sqlite.inverted._runs", reason="the kernels are not compiled")


def pack(plain, bitmaps):
    return b"(" + plain + b"".join(bitmaps) + b")"


@given(POSTED)
def test_a_run_holds_each_terms_rows_in_the_order_of_the_terms(posted):
    borne = {row: spelled(bundles) for row, bundles in posted}
    expected = {
        term: [row for row in borne if term in borne[row]] for some in borne.values() for term in some
    }
    found = runs.entries(runs.invert(posted), b"", runs.END)
    assert [(term, list(array("I", rows))) for term, _, rows in found] == sorted(expected.items())


@given(st.lists(POSTED, max_size=4), TERMS, TERMS, st.integers(0, 3), st.integers(1, 60))
def test_the_kernel_agrees(kernel, batches, low, high, most_rows, room):
    def results(module):
        inverted = [module.invert(posted) for posted in batches]
        blocks = module.merge(inverted, 5, most_rows, pack, room)
        whole = b"".join(block for _, block in blocks)
        again = module.merge([whole, *inverted[:1], whole], 0, most_rows, pack, room)
        bounds = low.encode(), high.encode()
        return inverted, blocks, again, module.seek(whole, bounds[0]), module.entries(whole, *bounds)

    assert results(kernel) == results(runs)


def test_the_kernel_refuses_what_the_twin_refuses(kernel):
    def outcome(function, *arguments):
        try:
            return function(*arguments)
        except ValueError:
            return None

    chance, refusals = random.Random(1), 0
    sound = runs.invert([(row, [("", ["dog", f"w{row}"], "")]) for row in range(5)])
    for _ in range(2_000):
        spoiled = bytearray(sound)
        spoiled[chance.randrange(len(sound))] = chance.choice([0, 3, 128, 255])
        run = bytes(spoiled[: chance.randrange(2 * len(sound))])
        found = outcome(kernel.entries, run, b"", runs.END)
        assert found == outcome(runs.entries, run, b"", runs.END)
        assert outcome(kernel.seek, run, runs.END) == outcome(runs.seek, run, runs.END)
        merged = [outcome(module.merge, [run, sound], 0, 9, pack, 40) for module in (kernel, runs)]
        assert (merged[0] is None) == (merged[1] is None)
        refusals += found is None
    assert refusals > 500
