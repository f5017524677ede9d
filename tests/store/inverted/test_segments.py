"""However segments are cut and merged, they answer as a dictionary would."""

import random
from collections import defaultdict

import pytest
from pyroaring import BitMap

from marie.store.sqlite.inverted import postings, runs, segments


@pytest.fixture
def connection(library):
    with library.workspace.store.database.writing() as connection:
        yield connection


def spans(connection):
    return connection.execute("SELECT start, stop, sealed FROM segments ORDER BY start").fetchall()


@pytest.mark.parametrize("seed", range(4))
def test_any_history_gives_what_a_dictionary_would(connection, monkeypatch, seed):
    for name, value in {"BLOCK_BYTES": 60, "_BLOCKS_AT_ONCE": 3, "SEALED_BYTES": 12_000}.items():
        monkeypatch.setattr(segments, name, value)
    chance, expected, start = random.Random(seed), defaultdict(BitMap), 65_000
    for _ in range(60):
        count = chance.choice([1, 2, 10, 60])
        posted = [
            (place, {f"{chance.choice('aé')}:{int(chance.paretovariate(0.5))}" for _ in range(8)})
            for place in range(count)
        ]
        bundled = [(place, [("", terms, "")]) for place, terms in posted]
        segments.append(
            connection, range(start, start + count), [runs.invert(bundled[n::3]) for n in range(3)]
        )
        for place, terms in posted:
            for term in terms:
                expected[term].add(start + place)
        start += count
        if chance.random() < 0.2:
            segments.combine(connection, segments.due(connection, segments.AT_REST))
    assert {term: postings.find(connection, 0, term) for term in expected} == expected
    assert not any(postings.find(connection, 0, term) for term in ("", "a", "a:1x", "\U0010ffff"))
    for prefix in "", "a:1", "é", "b":
        found = defaultdict(BitMap)
        for term, rows in postings.scan(connection, 0, prefix):
            assert not rows & found[term]
            found[term] |= rows
        assert found == {term: rows for term, rows in expected.items() if term.startswith(prefix)}
        assert postings.terms(connection, 0, prefix) == found.keys()
    assert spans(connection)[0][2] and len(spans(connection)) < 20


def test_old_segments_are_passed_over_and_dropped_whole(connection):
    for row in range(3):
        segments.append(connection, range(row, row + 1), [runs.invert([(0, [("", ["dog"], "")])])])
        segments.seal(connection)
    assert list(postings.find(connection, 1, "dog")) == [1, 2]
    segments.keep_only(connection, BitMap([0, 2]))
    assert (list(postings.find(connection, 0, "dog")), len(spans(connection))) == ([0, 2], 2)


def test_captions_added_one_by_one_leave_few_segments(library, many):
    for caption in many(40):
        library.add([caption])
    with library.workspace.store.database.reading() as connection:
        assert (len(spans(connection)) <= 5, library.check()) == (True, [])
