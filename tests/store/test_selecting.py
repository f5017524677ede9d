"""Sets of rows as expressions: the bitmaps' answers against those of plain sets."""

from contextlib import nullcontext

from hypothesis import given
from hypothesis import strategies as st
from pyroaring import BitMap, FrozenBitMap

from marie.store.selecting.rows import EVERYTHING, NOTHING, at_least, bearing, listed
from marie.store.sqlite.bitmaps import BitmapView
from marie.store.sqlite.bitsliced_sum import by_sum

ROWS = st.sets(st.integers(0, 12) | st.integers(65_530, 65_540))


@given(st.lists(st.tuples(ROWS, st.integers(-70, 70)), max_size=8), ROWS)
def test_the_bit_sliced_sum_agrees_with_plain_addition(weighted, within):
    groups = list(by_sum([(BitMap(rows), weight) for rows, weight in weighted], BitMap(within)))
    plain = [(sum(weight for rows, weight in weighted if row in rows), row) for row in within]
    assert [(total, row) for rows, total in groups for row in rows] == sorted(
        plain, key=lambda p: (-p[0], p[1])
    )


POSTED = {"a": {0, 1, 2, 65_540}, "b": {1, 3, 65_540, 65_541}, "c": {2, 3, 4}, "d": set()}
LIVE = {0, 1, 2, 3, 4, 5, 65_540, 65_541}


class Posted(BitmapView):
    _live = FrozenBitMap(LIVE)
    _reading = nullcontext
    frequencies = meanings = records = row = recent_frequencies = completions = keywords = None

    def postings(self, term):
        return FrozenBitMap(POSTED[term])


def counted(least, parts):
    plain = {row for row in LIVE if sum(row in rows for _, rows in parts) >= least}
    return at_least(least, [part for part, _ in parts]), plain


# Each is an expression with the plain set that it stands for.
sets = st.recursive(
    st.sampled_from([(EVERYTHING, LIVE), (NOTHING, set())])
    | st.lists(st.sampled_from("abcd")).map(
        lambda terms: (bearing(*terms), set().union(*map(POSTED.get, terms)))
    )
    | ROWS.map(lambda rows: (listed(rows), rows & LIVE)),
    lambda parts: (
        st.builds(lambda a, b: (a[0] & b[0], a[1] & b[1]), parts, parts)
        | st.builds(lambda a, b: (a[0] | b[0], a[1] | b[1]), parts, parts)
        | st.builds(lambda a, b: (a[0] - b[0], a[1] - b[1]), parts, parts)
        | st.builds(counted, st.integers(1, 3), st.lists(parts, max_size=4))
    ),
    max_leaves=8,
)


@given(sets)
def test_an_expression_stands_for_its_plain_set(pair):
    view, (rows, plain) = Posted(), pair
    assert (list(view.in_order(rows)), view.count(rows)) == (sorted(plain), len(plain))
    assert view.among(rows, [1, 3, 9]) == plain & {1, 3}
    assert len(plain & set(view.spread(rows, 3))) == min(3, len(plain))


@given(sets, st.lists(st.lists(sets, max_size=3), max_size=2))
def test_a_row_earns_the_first_weight_of_each_criterion(pair, lists):
    def earned(row):
        return sum(next((9 - n for n, (_, plain) in enumerate(each) if row in plain), 0) for each in lists)

    criteria = [[(rows, 9 - n) for n, (rows, _) in enumerate(each)] for each in lists]
    expected = sorted(((row, earned(row)) for row in pair[1]), key=lambda each: (-each[1], each[0]))
    assert list(Posted().ranked(pair[0], criteria)) == expected
