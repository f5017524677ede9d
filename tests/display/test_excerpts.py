import pytest
from hypothesis import given
from hypothesis import strategies as st

from marie.display.excerpts import pieces, readable

spans = st.lists(st.tuples(st.integers(0, 60), st.integers(0, 60)), max_size=4)
FILLER = "The estate was left to the county by a family that had farmed there for six generations. "


def shown(text, *words, room=None):
    """The excerpt, with the marked words in brackets."""
    places = [(text.index(word), text.index(word) + len(word)) for word in words]
    return "".join(f"[{run}]" if matched else run for run, matched in pieces(text, places, room))


@given(st.text("ab ", max_size=50), spans)
def test_highlighting_loses_and_repeats_nothing(text, spans):
    assert "".join(run for run, _ in pieces(text, spans)) == text


@given(st.lists(st.sampled_from(["<p>", "</p>", "<i>", "<x>", "&amp;", "&no;", "<", " ", "a", "OWL"])))
def test_a_mark_stays_on_its_word_whatever_markup_surrounds_it(parts):
    text = "".join(parts)
    places = [(at, at + 3) for at in range(len(text)) if text.startswith("OWL", at)]
    runs = list(pieces(text, places))
    assert [run for run, matched in runs if matched] == ["OWL"] * len(places)
    assert "".join(run for run, _ in runs) == readable(text)


@given(st.lists(st.sampled_from(["A hen sits. ", "Mr. Orr ", "waves ", "<br>", "é. ", "?"])), spans)
def test_an_excerpt_keeps_to_its_room(parts, spans):
    assert len("".join(run for run, _ in pieces("".join(parts), spans, 30))) <= 30 + len("…  …  …")


@pytest.mark.parametrize(
    ("text", "word", "expected"),
    [
        ('<p>A <a href="mill.html">Mill</a></p><p>At dawn</p>', "Mill", "A [Mill]\nAt dawn"),
        ("A <b>fire</b> engine", "fire</b> engine", "A [fire engine]"),
        ("Perkins&#39; dog, R&D &copy 1943 &notes;", "dog", "Perkins' [dog], R&D &copy 1943 &notes;"),
        ("&amp;quot;Rex&amp;quot; <unidentified>, 3 < 4", "Rex", '"[Rex]" <unidentified>, 3 < 4'),
    ],
)
def test_markup_is_read_and_other_text_is_left(text, word, expected):
    assert shown(text, word) == expected


def test_a_long_caption_is_shown_by_the_sentence_that_matched():
    text = FILLER * 3 + "Sgt. Orr of the U.S. Army feeds a goat. " + FILLER
    assert shown(text, "goat", room=100) == "… Sgt. Orr of the U.S. Army feeds a [goat]. …"


def test_matches_far_apart_are_all_shown_with_the_opening_if_it_fits():
    text = "Open day. " + FILLER * 2 + "A goat waits. " + FILLER * 2 + "The barn is shut."
    assert shown(text, "goat", "barn", room=240) == "Open day. … A [goat] waits. … The [barn] is shut."


def test_a_long_sentence_is_cut_at_whole_words():
    excerpt = shown("meadow " * 40 + "dog" + " forest" * 40, "dog", room=60)
    assert len(excerpt) <= 66 and set(excerpt.split()) == {"…", "meadow", "[dog]", "forest"}
