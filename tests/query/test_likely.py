"""Likely and close matches: the set, the order, the probabilities, and what each is said to have and lack."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from marie import Caption, MarieError
from marie.query.likely.model import shipped_model

pytestmark = pytest.mark.each_store

FILLER = ["A tulip in a vase", "A clock on a shelf", "A loaf beside a knife", "Moss on a log"] * 3


def texts(results):
    return [hit.text for hit in results]


@pytest.mark.parametrize(
    ("query", "better", "worse"),
    [
        # rare words weigh more
        ("harp on a shelf", "A harp in a box", "A box on a shelf"),
        # a contradiction loses to silence
        ("woman in a green hat", "A woman in a hat", "A woman in a white hat"),
        ("woman in a green hat", "A woman in a hat", "A woman in a white hat and a green coat"),
        ("cat under a chair", "A cat and a chair", "A cat on a chair"),
        ("boy sitting in a tent", "A boy reading in a tent", "A boy standing in a tent"),
        ("boy with a helmet", "A boy", "A boy without a helmet"),
        ("three goats in a barn", "Goats in a barn", "Two goats in a barn"),
        ("tractor in 1950", "A tractor", "A tractor in 1961"),
        ("girl flying a kite", "A person flying a kite", "A man flying a kite"),
        # who does what, and what is said of what
        ("goose chasing a boy at noon", "A boy is chased by a goose", "A goose is chased by a boy"),
        ("goose chasing a boy at noon", "A goose follows a boy", "A boy follows a goose"),
        ("red van and blue boat at noon", "A blue boat and a red van", "A red boat and a blue van"),
        ("mug placed behind a lamp at noon", "A lamp in front of a mug", "A mug in front of a lamp"),
        # related concepts
        ("man at the beach", "A man in the surf", "A man in the lobby"),
        ("skier at noon", "Skiing at noon", "Typing at noon"),
        ("poodle on a rug", "A dog on a rug", "A box on a rug"),
        ("poodle on a rug", "A beagle on a rug", "A lizard on a rug"),
        # the less else there is, the better
        ("harp at noon", "A harp", "A harp, a rake, a jug, a rope and a pail by a gate in a yard"),
    ],
)
def test_order(library_of, query, better, worse):
    results = library_of(worse, better, *FILLER).search(query)
    scores = {hit.text: hit.score for hit in results if not hit.exact}
    assert scores[better] > scores[worse]


@pytest.mark.parametrize(
    ("query", "caption", "lacks"),
    [
        ("woman in a green hat", "A woman in a white hat", ["hat is white, not green"]),
        ("green boots", "Red boots on a green mat", ["boots are red, not green"]),
        ("woman in a green hat", "A woman in a hat", ['does not say "green"']),
        ("cat under a table", "A cat on a table", ["cat is on table, not under"]),
        ("dog chasing man", "A man chases a dog", ["man is chasing dog, not the reverse"]),
        ("boy sitting", "A boy standing", ["standing, not sitting"]),
        ("dog on a beach", "A dog on a rug", ["no beach"]),
        ("poodle on a rug", "A dog on a rug", ['has "dog", not poodle']),
        ("boy with a helmet", "A boy without a helmet", ["says there is no helmet"]),
        ("the boy is not singing", "A boy sings", ["does not deny singing"]),
        ("boy singing", "The boy is not singing", ['says "not singing"']),
        ("tractor in Chicago", "A tractor", ["no Chicago"]),
        ("three goats", "Two goats", ["has 2, not 3 goats"]),
        ("tractor in 1950", "A tractor in 1961", ["1961, not 1950"]),
        ("tractor in 1950", "A tractor", ["no date"]),
        ("boat on a trailer", "A boat in a shed. A trailer.", ['does not say "boat on a trailer"']),
        ("cat or dog on a sofa", "A dog in a yard", ["no sofa"]),
        ("dog", "A hot dog on a plate", ['has "hot dog", not dog']),
        (
            "crane lifting a girder",
            "A crane wading in a marsh",
            ['"crane" is used differently here', 'does not say "lifting"', "no girder"],
        ),
    ],
)
def test_a_close_match_says_what_it_lacks(library_of, query, caption, lacks):
    [hit] = library_of(caption).search(query)
    assert (hit.exact, hit.lacks) == (False, lacks)


@pytest.mark.parametrize(
    ("query", "caption"),
    [
        ("boats on the water", "Yachts racing off Fremantle"),
        ("people at a wedding", "The bride and groom with their guests outside the church"),
        ("snowy mountain scenery", "Snow-capped peaks above the valley"),
    ],
)
def test_a_caption_that_shows_it_is_likely(library_of, query, caption):
    results = library_of(caption, *FILLER).search(query, "likely")
    assert (texts(results), results.likely_total) == ([caption], 1)
    assert results[0].likely and shipped_model().cutoff <= results[0].probability < 1


@pytest.mark.parametrize(
    ("query", "caption"),
    [
        ("cat asleep on a sofa", "A dog asleep on a sofa"),
        ("red tractor in a field", "A blue tractor in a field"),
        ("soldiers on patrol in Iraq", "Soldiers on patrol in Iran"),
        ("goose chasing a boy", "A boy chasing a goose"),
        ("cat under a chair", "A cat on a chair"),
        ("aircraft on runway", "Fire truck on the runway, aircraft in hangar"),
        ("boy with a helmet", "A boy without a helmet"),
        ("tractor in 1950", "A tractor in 1961"),
        ("boats on the water, but not yachts", "Yachts racing off Fremantle"),
        ('"boats" on the water', "Yachts racing off Fremantle"),
        ("giraffe", "A horse in a field"),
    ],
)
def test_a_rival_a_contradiction_or_an_exclusion_rules_a_caption_out(library_of, query, caption):
    library = library_of(caption, *FILLER)
    assert not library.search(query, "likely")
    assert all(not hit.likely and hit.probability < shipped_model().cutoff for hit in library.search(query))


def test_a_likely_match_says_why_in_the_words_of_its_caption(library_of):
    [hit] = library_of("Yachts racing off Fremantle").search("boats on the water")
    assert hit.why[:2] == ['"Yachts" are boats', '"Yachts" suggests water']
    assert (hit.exact, hit.text[slice(*hit.spans[0])]) == (False, "Yachts")


def test_a_likely_match_says_what_it_assumes(library_of):
    [hit] = library_of("A lighthouse on a headland").search("typical lighthouse on a headland")
    assert hit.likely and hit.why[-1] == 'assumes "typical"'


def test_a_probability_does_not_depend_on_the_other_captions(library_of, sample_captions):
    caption = Caption("it", "Yachts racing off Fremantle")
    libraries = library_of(caption), library_of(caption, *sample_captions)
    alone, crowded = ({hit.id: hit for hit in each.search("boats on the water")}["it"] for each in libraries)
    assert alone.probability == pytest.approx(crowded.probability, abs=1e-4)


def test_a_large_likely_set_is_whole_and_its_pages_agree(library_of):
    library = library_of(*(f"Yachts racing off Fremantle, heat {number}" for number in range(700)), *FILLER)
    first = library.search("boats on the water", "likely", limit=5)
    assert first.quick_likely_total.estimated and first.likely_total == 700
    everything = library.search("boats on the water", "likely", None)
    assert list(first) == everything[:5] and len({hit.id for hit in everything}) == 700
    assert list(library.search("boats on the water", "likely", 5, offset=600)) == everything[600:605]


def test_years_filters_and_date_order_serve_the_likely_set(library_of):
    library = library_of(
        Caption("likely", "Yachts racing off Fremantle", date="1930"),
        Caption("exact", "A boat on the water", date="1950"),
        Caption("close", "A glass of water", date="1940"),
    )
    results = library.search("boats on the water", sort="date")
    assert ([hit.id for hit in results], results.years()) == (["likely", "exact"], [(1930, 1), (1950, 1)])
    assert (results.total, results.likely_total) == (1, 2)
    assert [hit.id for hit in library.search("boats on the water", "likely", until="1945")] == ["likely"]
    assert library.search("boats on the water", "exact").years() == [(1950, 1)]


def test_a_caption_with_no_words_and_a_query_of_exclusions_have_probabilities(library_of):
    library = library_of("!!!", "A dog", "A cat")
    assert [hit.probability for hit in library.search("-dog")] == [1.0, 1.0]
    assert 0.5 < library.search("dog")[0].probability <= 1


def test_a_date_alone_is_no_match(library_of):
    assert not library_of("A tulip in 1950").search("tractor in 1950")


@settings(max_examples=25)
@given(st.data())
def test_a_bare_list_finds_all_that_keyword_mode_finds(sample_library, sample_captions, data):
    caption = data.draw(st.sampled_from(sample_captions))
    words = [word for word in caption.text.lower().split() if word.isalpha() and len(word) > 3]
    words = [
        word for word in words if word not in sample_library.workspace.parser.chooser.classes.closed
    ] or ["dog"]
    query = " ".join(data.draw(st.lists(st.sampled_from(words), min_size=1, max_size=3, unique=True)))
    wanted = {hit.id for hit in sample_library.search(query, "keyword", limit=None)}
    assert wanted <= {hit.id for hit in sample_library.search(query, limit=None)}


@pytest.mark.parametrize("query", ["a man and two dogs on a red bench", "aircraft on runway", "woman 1943"])
def test_one_score_falls_down_the_whole_list(sample_library, query):
    hits = sample_library.search(query, limit=None)
    scores = [hit.score for hit in hits]
    assert len({hit.id for hit in hits}) == len(hits) > 20
    assert scores == sorted(scores, reverse=True) and scores[-1] > 0
    assert all(hit.exact == (hit.score >= 1) == (not hit.lacks) for hit in hits)
    bands = [hit.exact + hit.likely for hit in hits]
    assert bands == sorted(bands, reverse=True)


def test_a_slot_has_few_fillers_however_repetitive_the_caption(library_of):
    [hit] = library_of("a dog near " * 100 + "a cat").search("dog near " * 30 + "horse")
    assert "no horse" in hit.lacks


def test_the_word_marked_is_the_one_that_answers(library_of):
    [hit] = library_of("The aircraft carrier and a jet fighter").search("aircraft on a runway")
    assert [hit.text[start:end] for start, end in hit.spans] == ["jet fighter"]


def test_more_like_this(library_of):
    library = library_of(
        "A dog chases a gull on the sand", "A terrier runs after a gull", "A dog asleep", *FILLER
    )
    results = library.similar("0")
    assert [hit.id for hit in results] == ["1", "2"]
    assert not any(hit.exact for hit in results)
    with pytest.raises(MarieError, match="no caption with the id 'nope'"):
        library.similar("nope")


def test_more_like_a_caption_that_shows_nothing_or_very_much(library_of, sample_captions):
    long = ". ".join(caption.text for caption in sample_captions[:60])
    library = library_of("!!!", long, Caption("short", sample_captions[0].text))
    assert not library.similar("0")
    assert [hit.id for hit in library.similar("short")] == ["1"]
    assert [hit.id for hit in library.similar("1")] == ["short"]
