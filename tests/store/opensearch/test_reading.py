"""The engine's answers against SQLite's, however large the question, and their points in time."""

import gc
import re
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

from marie import Caption, Library, MarieError
from marie.cli import main
from marie.store.opensearch.reading import point, queries, sampling, snapshot
from marie.store.selecting.rows import EVERYTHING, NOTHING, any_of, at_least, bearing, listed

pytestmark = pytest.mark.opensearch

CLAIMS = (Path(__file__).parents[3] / "captions" / "README.md").read_text(encoding="utf-8")
QUERIES = [
    *re.findall(r"^\| `(.*?)` \|", CLAIMS, re.MULTILINE),
    *("two people", "person holding something", "animal but not dog", '"wind tunnel"', "aircarft", "pet-02"),
    "man with hat near woman with dog on street by car",
    " ".join(re.findall(r"\b[a-z]{4,}\b", CLAIMS)[:100]),  # more levels of likeness than a query has clauses
]


@pytest.fixture
def both(sample_in):
    return sample_in("folder"), sample_in("cluster")


def told(results):
    hits = [(hit.id, hit.score, hit.exact, hit.likely, hit.why) for hit in results]
    return hits, results.read_as, results.total, results.notes, results.kinds(), results.years()


@pytest.mark.parametrize("query", QUERIES[:-1])
def test_the_stores_give_the_same_answer(both, query):
    for options in {"mode": "likely", "limit": None}, {"mode": "exact", "sort": "-date"}, {"since": "1940"}:
        folder, cluster = (told(library.search(query, **options)) for library in both)
        assert cluster == folder


def test_the_stores_agree_on_a_query_at_the_limit_of_length(both):
    folder, cluster = (library.search(QUERIES[-1], limit=10) for library in both)
    assert cluster.total == folder.total
    assert len({hit.id for hit in folder} & {hit.id for hit in cluster}) >= 0.8 * len(folder) > 0


def test_the_stores_hold_the_same(both):
    folder, cluster = (
        (list(each.workspace.store.contents()), each.workspace.sample(7), [*each.similar("pet-02")])
        for each in both
    )
    assert cluster == folder
    folder, cluster = ({**each.stats(), "bytes": 0, "format": 0} for each in both)
    assert cluster == folder


@pytest.mark.parametrize("at_once", [40_000, 5])
@pytest.mark.parametrize("prefix", ["w:", "w:d", "w:dog", "w:.*", "y:", "d:194", "f:", "u:"])
def test_terms_are_listed_whole(both, monkeypatch, prefix, at_once):
    monkeypatch.setattr(snapshot, "_LISTED_AT_ONCE", at_once)
    folder, cluster = (library.workspace.snapshot() for library in both)
    cluster._listings.cache_clear()
    assert cluster.frequencies(prefix) == cluster.recent_frequencies(prefix) == folder.frequencies(prefix)


TERMS = st.sampled_from(["w:a", "w:on", "w:the", "w:in", "c:person-1", "c:animal-1", "z:3", "no such term"])
SETS = st.recursive(
    st.sampled_from([EVERYTHING, NOTHING])
    | st.lists(TERMS, max_size=3).map(lambda terms: bearing(*terms))
    | st.sets(st.integers(0, 400), max_size=9).map(listed),
    lambda parts: (
        st.builds(lambda a, b, c: a & b & c, parts, parts, parts)
        | st.builds(lambda a, b: a - b, parts, parts)
        | st.builds(lambda a, b: (a | b) - (a & b), parts, parts)
        | st.builds(
            lambda least, some: at_least(least, some * 2), st.integers(1, 4), st.lists(parts, max_size=4)
        )
    ),
    max_leaves=12,
)


@settings(max_examples=60)
@given(SETS, st.sampled_from([7, 1_000]))
def test_any_expression_gives_the_same_rows_however_few_clauses_fit(sample_in, rows, room):
    folder, cluster = (sample_in(kind).workspace.snapshot() for kind in ("folder", "cluster"))
    expected = list(folder.in_order(rows))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(queries, "MOST_CLAUSES", room)
        assert cluster.query(rows).clauses <= room
    assert list(cluster.in_order(rows)) == expected
    assert cluster.among(rows, range(0, 90, 3)) == folder.among(rows, range(0, 90, 3))
    sets = [rows, rows & bearing("w:a"), rows & bearing("w:on")]
    assert cluster.counts(sets) == folder.counts(sets)


def test_sets_past_the_engines_own_limits_are_whole(both):
    words = both[0].workspace.snapshot().terms("w:")
    pairs = [bearing(word) & bearing(other) for word in words[:300] for other in ("w:a", "w:the")]
    wide = bearing(*map(str, range(70_000)), "w:dog")
    for rows in any_of(pairs), at_least(3, pairs), listed(range(5, 70_000)), wide:
        folder, cluster = (library.workspace.snapshot() for library in both)
        assert list(cluster.in_order(rows)) == list(folder.in_order(rows)) != []


@pytest.mark.parametrize("size", [1, 7, 100, 1_000])
def test_a_sample_is_the_same_however_many_histograms_it_takes(both, monkeypatch, size):
    monkeypatch.setattr(sampling, "BUCKETS", 8)
    folder, cluster = (library.workspace.snapshot().spread(bearing("w:a"), size) for library in both)
    assert cluster == folder


def test_odd_ids_and_terms_are_kept_apart(library, found):
    ids = ["x" * 4_000, "x" * 4_001, "#1", "a/b?c", "é" * 300]
    library.add(Caption(id, "A dog", fields={"by": f"a b%{n}", "k" * 300: n}) for n, id in enumerate(ids))
    assert found(library, "dog") == set(ids) == {library.get(id).id for id in ids}
    assert [hit.id for hit in library.search("dog", where={"by": "a b%1", "k" * 300: 1})] == [ids[1]]
    assert (library.remove(ids[:1]), len(library), library.check()) == (1, 4, [])


def test_a_first_page_takes_few_requests(pets, relay):
    asked = []
    with Library(
        relay(pets.folder, lambda request, forward: asked.append(request.path) or forward())
    ) as library:
        library.search("horse")
        asked.clear()
        assert library.search("animal", "exact")
        assert len(asked) <= 4


def open_points(engine, name):
    return engine("GET", f"/{name}/_stats/search")["_all"]["total"]["search"]["point_in_time_current"] // 2


def test_points_in_time_are_closed(pets, name, engine, monkeypatch):
    monkeypatch.setattr(point, "MOST_OPEN", 3)
    kept = []
    for number in range(6):
        pets.add([Caption(str(number), "A hen")])
        kept.append(pets.search("hen"))
    assert open_points(engine, name) <= 3
    kept.clear()
    gc.collect()
    pets.close()
    assert open_points(engine, name) == 0


def test_a_command_closes_its_point_in_time_even_while_another_program_writes(pets, name, engine):
    with pets.workspace.writing():
        pets.workspace.store.consign(1, {})
        before = open_points(engine, name)
        assert CliRunner().invoke(main, ["search", "dog", "--library", pets.folder]).exit_code == 0
        assert open_points(engine, name) == before


def test_a_lost_point_in_time_is_replaced_only_if_the_library_is_unchanged(pets, engine):
    def lose():
        engine("DELETE", "/_search/point_in_time", {"pit_id": [view.point._id]})

    view = pets.workspace.snapshot()
    lose()
    assert view.count(bearing("c:animal-1")) == 3
    pets.remove(["dog"])
    lose()
    with pytest.raises(MarieError, match="Search again"):
        view.count(bearing("c:mammal-1"))
    assert pets.search("animal").total == 2


def test_results_are_read_after_closing(pets):
    results = pets.search("animal", limit=1)
    pets.close()
    assert (results.total, len(results.kinds())) == (3, 3)
