"""Slips are mended, and nothing else is."""

import pytest

import marie


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    texts = [
        "A helicopter over a marsh",
        "A man reads by a brook",
        "American bands play live",
        "A hero on a horse",
        "Mrs Lindqvist in a garden",
    ]
    with marie.Library(tmp_path_factory.mktemp("spelling")) as library:
        library.add(marie.Caption(str(number), text) for number, text in enumerate(texts))
        yield library


@pytest.mark.parametrize(
    ("typed", "meant"), [("helicoptor", "helicopter"), ("hrose", "horse"), ("gardn", "garden")]
)
def test_a_sure_slip_is_corrected(library, typed, meant):
    results = library.search(typed, "exact")
    assert results.total == 1
    assert results.notes == [f'Read "{typed}" as "{meant}".']


@pytest.mark.parametrize("mode", ["exact", "keyword"])
@pytest.mark.parametrize("word", ["real", "love", "African", "house", "Marth", "Brock", "Mr Harse"])
def test_an_ordinary_word_or_a_name_is_left_alone(library, word, mode):
    results = library.search(word, mode)
    assert not results
    assert not any("Did you mean" in note or note.startswith("Read") for note in results.notes)


def test_a_short_word_in_lower_case_is_not_changed_on_a_guess(library):
    assert not library.search("aero", "exact")


@pytest.mark.parametrize("mode", ["exact", "keyword"])
@pytest.mark.parametrize(
    ("typed", "meant"),
    [("Lindquist", "lindqvist"), ("hellicoptor", "helicopter"), ("Helicopetr", "helicopter")],
)
def test_a_doubtful_slip_gets_a_suggestion_in_every_mode(library, typed, meant, mode):
    results = library.search(typed, mode)
    assert not results
    assert f'did you mean "{meant}"?' in " ".join(results.notes).lower()
