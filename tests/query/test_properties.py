"""What holds for any query."""

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import marie
from marie.match.keys import keys_of
from marie.match.scene import Scene
from marie.match.unify import unify
from marie.query.exact.matches import quotes
from marie.query.read.readings import query_readings
from marie.query.read.request import read_request

THINGS = (
    "aircraft, helicopter, F-18, person, man, people, animal, dog, vehicle, building, hat, clothing, wing, "
    "wind tunnel, runway, field, water, something, California, 1943, truck driver, bicycle, outdoors, red"
)
MODIFIERS = ["", "", "", "", "red ", "large ", "wooden ", "striped ", "two ", "no ", "aircraft ", "parked "]
JOINS = (
    "on, in, under, behind, near, with, without, of, and, or, holding, wearing, not wearing, is not on, "
    "sitting on, riding, but not"
)

things = st.builds(str.__add__, st.sampled_from(MODIFIERS), st.sampled_from(THINGS.split(", ")))
phrases = things | st.builds("{} {} {}".format, things, st.sampled_from(JOINS.split(", ")), things)
queries = st.builds(str.__add__, phrases, st.sampled_from(["", "", "", " -person", ' "the"', ' -"in a"']))


@pytest.fixture(scope="module")
def scenes(sample_library):
    keys = keys_of(sample_library.workspace.parser.lexicon)
    return [(caption, Scene(sample_library.meaning(caption.id), keys)) for caption in sample_library]


def answers(question, caption, scene):
    """The definition of a match, with no index."""
    return (
        any(unify(option, scene) is not None for option in question.options)
        and all(unify(exclusion, scene) is None for exclusion in question.exclusions)
        and all(quotes(caption, words) for words in question.quotations)
        and not any(quotes(caption, words) for words in question.unwanted_quotations)
    )


@settings(max_examples=100, deadline=None)
@given(queries)
@example("aircraft on runway")
@example("red clothing")
def test_the_index_finds_just_what_unifying_every_caption_finds(sample_library, scenes, query):
    readings = query_readings(
        read_request(query, lambda word: None),
        sample_library.workspace.parser,
        sample_library.workspace.snapshot(),
    )
    found = (
        {each.id for each, scene in scenes if answers(reading.question, each, scene)} for reading in readings
    )
    expected = next(filter(None, found), set())
    results = sample_library.search(query, "exact", limit=None)
    assert sorted(hit.id for hit in results) == sorted(expected)
    assert sample_library.search(query, "exact", limit=1).total == len(expected)


PIECES = [
    '"',
    "-",
    " ",
    " ",
    " ",
    " or ",
    " not ",
    " no ",
    " without ",
    " is ",
    "dog",
    "man",
    " on ",
    "'s",
    "1943",
    "(",
    ",",
]


@settings(max_examples=150, deadline=None)
@given(
    st.text(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=12).map("".join),
    st.sampled_from(["best", "exact", "np"]),
)
def test_any_string_is_answered_or_refused_clearly(sample_library, query, mode):
    try:
        results = sample_library.search(query, mode, limit=3)
    except marie.MarieError:
        return
    assert results.total or results.likely_total or results.notes
    assert all(reading.total for reading in results.readings)
    for hit in results:
        assert all(0 <= start <= end <= len(hit.text) for start, end in hit.spans)
        assert hit.why or not hit.exact
