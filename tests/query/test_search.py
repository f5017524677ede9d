"""Searching as a user meets it: order, pages, fields, readings, explanations, notes and limits."""

import pytest

from marie import Caption, MarieError, limits

pytestmark = pytest.mark.each_store


def ids(results):
    return [hit.id for hit in results]


def test_a_caption_about_the_thing_outranks_one_with_it_in_the_background(library_of):
    library = library_of("A man on a bench with a dog", "A dog on a rug by the door of an old shed", "A dog")
    results = library.search("dog")
    assert ids(results) == ["2", "1", "0"]
    assert results[0].score > results[1].score > results[2].score >= 1


def test_pages_follow_on_and_close_matches_come_after_the_exact_ones(library_of):
    library = library_of(*["A dog on a bench"] * 5, "A dog under a bench", "A tulip")
    pages = [library.search("dog on bench", limit=2, offset=offset) for offset in (0, 2, 4)]
    assert [hit.id for page in pages for hit in page] == list("012345")
    assert [hit.exact for hit in pages[2]] == [True, False]
    assert [page.total for page in pages] == [5, 5, 5]
    assert pages[0].more
    assert not library.search("dog on bench", "exact", limit=5).more


def test_close_matches_keep_the_exclusions(library_of):
    library = library_of("A dog under a bench", "A dog and a cat under a bench")
    assert ids(library.search("dog on bench -cat")) == ["0"]


def test_sorting_by_date_puts_the_undated_last(library_of):
    library = library_of("A parade", "A parade in 1950", Caption("old", "A parade", date="1940"))
    assert ids(library.search("parade", sort="date")) == ["old", "1", "0"]
    assert ids(library.search("parade", sort="-date")) == ["1", "old", "0"]


def test_title_keywords_date_and_place_are_searched(library_of):
    fields = {"City": "Chicago", "Photographer": "Boston"}
    record = Caption(
        "r", "A man waves", title="Launch day", keywords=["poodle", "red"], date="7/4/1943", fields=fields
    )
    library = library_of(record)
    for query in ("launch", "dog", "man in July 1943", "man in Illinois", "dog in the 1940s", '"launch day"'):
        assert ids(library.search(query, "exact")) == ["r"], query
    for query in ("red dog", "man in 1944", "man in Boston", "dog waving"):
        assert not library.search(query, "exact"), query


def test_a_credit_line_is_not_what_the_photo_shows_but_its_name_can_be_found(library_of):
    library = library_of("A barn at dusk. Photo by Ansel Brubaker")
    assert not library.search("person", "exact")
    assert ids(library.search("Ansel Brubaker", "exact")) == ["0"]


def test_the_other_reading_of_a_homonym_is_offered_and_can_be_chosen(library_of):
    library = library_of("A crane lifting a steel girder", "A crane wading in a marsh", "A whooping crane")
    first = library.search("crane", "exact")
    [other] = first.readings
    assert first.quick_readings == [other]
    second = library.search("crane", "exact", reading=other.key)
    assert sorted([ids(first), sorted(ids(second))], key=len)[0] == ["0"]
    assert (second.read_as, second.total) == (other.label, other.total)
    assert first.read_as != second.read_as
    with pytest.raises(MarieError, match="no reading"):
        library.search("crane", reading="99")


@pytest.mark.parametrize("text", ["A crane lifting a steel girder", "A crane wading in a marsh"])
def test_the_reading_used_is_the_best_one_that_has_a_match(library_of, text):
    assert ids(library_of(text).search("crane", "exact")) == ["0"]


def test_a_hit_says_which_words_answered_and_through_what_chain(library_of):
    [hit] = library_of("UH-60 parked on the deck of a ship").search("aircraft on ship", "exact")
    assert [hit.text[start:end] for start, end in hit.spans] == ["UH-60", "ship"]
    why = "\n".join(hit.why)
    assert "is a helicopter is an aircraft" in why
    assert "on a part" in why


def test_a_slip_is_corrected_and_the_user_told_unless_the_library_has_the_word(library_of):
    library = library_of("A helicopter", "Mr. Bridgle waves", "A bridge")
    results = library.search("helicoptor", "exact")
    assert ids(results) == ["0"]
    assert results.notes == ['Read "helicoptor" as "helicopter".']
    assert ids(library.search("bridgle", "exact")) == ["1"]


@pytest.mark.parametrize(
    ("query", "note"),
    [
        ("dog on submarine", 'No caption mentions "submarine".'),
        ("dog on tractor", 'No caption mentions "dog" and "tractor" together.'),
        ("dog chasing man", "but none says"),
        ("three dogs", '"3 dogs"'),
        ("dog -man", 'also has "man"'),
        ('"chasing dog"', 'No caption has the words "chasing dog".'),
        ("Zorbeck tractor", 'Did you mean "Zorbek"?'),
        ("the of and", "only stop words"),
        ("", "only stop words"),
    ],
)
def test_with_no_match_a_note_says_which_part_emptied_the_set(library_of, query, note):
    results = library_of("A man chases a dog", "A Zorbek tractor").search(query, "exact")
    assert not results
    assert note in " ".join(results.notes)


def test_a_filter_that_empties_the_set_is_blamed(library_of):
    assert "filters" in library_of("A parade in 1950").search("parade", until="1940").notes[0]


def test_a_noun_phrase_is_marked_where_it_stands(library_of):
    [hit] = library_of("A cat watches the big dogs").search("a big dog", "np")
    assert [hit.text[start:end] for start, end in hit.spans] == ["the big dogs"]


def test_repetitive_unification_is_cut_short_and_says_so(library_of):
    library = library_of(", ".join(["a dog"] * 12))
    results = library.search(" and ".join(["a dog"] * 13), "exact")
    assert not results
    assert any("cut short" in note for note in results.notes)


@pytest.mark.parametrize(
    ("query", "options", "message"),
    [
        ("x" * (limits.QUERY_CHARACTERS + 1), {}, "too long"),
        ("a " * (limits.QUERY_WORDS + 1), {}, "too long"),
        (" near ".join(["a red or blue cat"] * 8), {}, "choices"),
        (None, {}, "must be text"),
        ("dog", {"mode": "fuzzy"}, "no mode"),
        ("dog", {"sort": "size"}, "no sort"),
        ("dog", {"limit": -1}, "limit must be"),
        ("dog", {"offset": "2"}, "offset must be"),
    ],
)
def test_a_bad_search_is_refused_clearly(library, query, options, message):
    with pytest.raises(MarieError, match=message):
        library.search(query, **options)


def test_a_caption_that_denies_what_is_excluded_outranks_one_that_is_silent(library_of):
    library = library_of("A cyclist", "A cyclist without a helmet on a steep road", "A cyclist in a helmet")
    assert ids(library.search("someone without a helmet", "exact")) == ["1", "0"]


def test_a_common_word_is_read_as_a_name_only_after_its_usual_sense(library_of):
    library = library_of("A harbor in Turkey", "A turkey in the yard", "Sunrise at Turkey Pond")
    results = library.search("turkey", "exact")
    assert ids(results) == ["1"]
    [name] = [reading for reading in results.readings if "the name" in reading.label]
    assert ids(library.search("turkey", "exact", reading=name.key)) == ["0"]


def test_a_word_inside_another_entry_is_no_name(library_of):
    assert not library_of("A boy eats a hot dog").search("dog", "exact")


def test_a_denial_is_not_read_into_a_doubtful_link(library_of):
    library = library_of("Two women looking at the camera and a man looking away")
    assert not library.search("No one is looking at the camera", "exact")


def test_a_quick_total_is_exact_for_few_candidates_and_a_close_estimate_for_many(library_of):
    library = library_of(
        *["A dog on a bench", "A dog under a bench", "A dog on a bench"] * 330, "A cat on a bench"
    )
    assert library.search("cat on bench").quick_total == (1, False)
    assert library.search("dog").quick_total == (990, False)
    assert library.search("dog on bench").quick_total == (660, False)
    results = library.search('dog on bench -"bench a"')  # only a caption shows the order of its words
    assert results.quick_total.estimated
    assert results.quick_total.total == pytest.approx(660, rel=0.1)
    assert results.total == 660


def test_a_thing_is_not_called_a_kind_of_an_adjective(library_of):
    [hit] = library_of("A thunderstorm over the bay").search("stormy weather", "exact")
    assert hit.why == ['"thunderstorm" answers stormy']


def test_a_long_row_of_exclusions_is_read(library_of):
    library = library_of("A dog", "A dog and a cat")
    assert [hit.text for hit in library.search("dog " + "without cat " * 58, "exact")] == ["A dog"]


def test_a_phrase_after_two_choices_holds_for_both_in_every_reading(library_of):
    library = library_of("An illustration of a teapot", "A dog")
    assert not library.search("cartoons or illustrations of animals", "exact")
