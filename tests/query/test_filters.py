"""Narrowing a result: kinds, dates, fields, order and pages."""

from datetime import date

import pytest

from marie import Caption, Library, MarieError

pytestmark = pytest.mark.each_store

CAPTIONS = [
    Caption("uh60", "UH-60 on the ramp", date="1987-05-02", fields={"Taken By": "Zoë", "rolls": [7, 12]}),
    Caption("heli", "A helicopter over the bay", date="1987", fields={"Taken By": "Staff"}),
    Caption("f16", "F-16 on the ramp", date="1979-12-31", fields={"Taken By": "staff", "rolls": [12]}),
    Caption("f18", "F-18 on the ramp in June 1990"),
    Caption("fighter", "A fighter plane in a hangar", date="1940s"),
    Caption("plain", "An aircraft on the ramp"),
    Caption("truck", "A truck on the ramp", date="1987-06-01", fields={"Taken By": "Staff"}),
]


@pytest.fixture(scope="module")
def hangar(tmp_path_factory):
    with Library(tmp_path_factory.mktemp("hangar")) as library:
        library.add(CAPTIONS)
        yield library


def ids(library, query="aircraft", mode="exact", **options):
    return [hit.id for hit in library.search(query, mode, limit=None, **options)]


def test_each_kind_counts_what_narrowing_to_it_finds(hangar):
    kinds = hangar.search("aircraft").kinds()
    assert [count for _, _, count in kinds] == [3, 2]
    assert kinds[1][0] == "helicopter"
    for _, key, count in kinds:
        assert hangar.search("aircraft", kind=key).total == count


def test_narrowing_to_a_kind_shows_its_own_kinds(hangar):
    fighters = hangar.search("aircraft").kinds()[0][1]
    assert {label for label, _, _ in hangar.search("aircraft", kind=fighters).kinds()} == {"F-16", "F-18"}


def test_a_kind_may_be_given_as_a_word(hangar):
    assert set(ids(hangar, kind="Helicopters")) == {"uh60", "heli"}
    with pytest.raises(MarieError, match="zorbs"):
        ids(hangar, kind="zorbs")


@pytest.mark.parametrize(
    ("since", "until", "wanted"),
    [
        ("1987", "1987", {"uh60", "heli"}),
        ("1987-05", "1987-05", {"uh60"}),
        ("1987-05-02", "1987-05-02", {"uh60"}),
        ("1987-05-03", None, {"f18"}),
        (None, "1979-12-31", {"f16", "fighter"}),
        (None, "1945", set()),
        ("1940s", "1970s", {"f16", "fighter"}),
        (date(1990, 1, 1), 1990, {"f18"}),
        ("June 1990", None, {"f18"}),
    ],
)
def test_a_date_must_lie_within_the_range_ends_included(hangar, since, until, wanted):
    assert set(ids(hangar, since=since, until=until)) == wanted


@pytest.mark.parametrize(
    ("where", "wanted"),
    [
        ({"Taken By": "STAFF"}, {"heli", "f16"}),
        ({"taken_by": "zoe"}, {"uh60"}),
        ({"rolls": "12"}, {"uh60", "f16"}),
        ({"rolls": 12, "taken by": "staff"}, {"f16"}),
        ({"rolls": "99"}, set()),
    ],
)
def test_a_field_filter_ignores_case_and_accents(hangar, where, wanted):
    assert set(ids(hangar, where=where)) == wanted


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"since": "whenever"}, "Cannot read the date 'whenever'"),
        ({"until": "1987-13"}, "Cannot read the date"),
        ({"since": "1990", "until": "1980"}, "Swap"),
        ({"where": {"colour": "red"}}, "The fields are: rolls, taken_by"),
        ({"where": "rolls=7"}, "must map"),
    ],
)
def test_a_bad_filter_gets_its_remedy(hangar, options, message):
    with pytest.raises(MarieError, match=message):
        ids(hangar, **options)


def test_filters_hold_for_close_matches_too(hangar):
    results = hangar.search("helicopter on ramp", where={"taken by": "staff"})
    assert {hit.id for hit in results} == {"heli", "f16", "truck"}
    assert results.total == 0


def test_dates_sort_by_their_start_with_the_undated_last(hangar):
    assert ids(hangar, sort="date") == ["fighter", "f16", "heli", "uh60", "f18", "plain"]
    assert ids(hangar, sort="-date") == ["f18", "uh60", "heli", "f16", "fighter", "plain"]


def test_years_count_the_whole_result(hangar):
    assert hangar.search("aircraft", limit=1).years() == [(1979, 1), (1987, 2), (1990, 1)]


@pytest.mark.parametrize("sort", ["relevance", "date"])
@pytest.mark.parametrize("query", ["man on a beach", "red vehicle"])
def test_pages_add_up_to_the_whole_list(sample_library, query, sort):
    whole = sample_library.search(query, limit=None, sort=sort)
    pages = [sample_library.search(query, limit=17, offset=at, sort=sort) for at in range(0, len(whole), 17)]
    assert [(hit.id, hit.score) for page in pages for hit in page] == [(hit.id, hit.score) for hit in whole]
    assert [page.more for page in pages] == [True] * (len(pages) - 1) + [False]
    assert {page.total for page in pages} == {sum(hit.exact for hit in whole)}
