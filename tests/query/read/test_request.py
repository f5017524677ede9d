"""Requests in the many ways that people word them."""

from itertools import product
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marie.query.read.request import read_request
from marie.words.data import significant_lines

LINES = [line for _, line in significant_lines(Path(__file__).with_name("requests.txt").read_text("utf-8"))]


def read(query):
    request = read_request(query, lambda word: None)
    return " - ".join([request.text, *(each.text for each in request.unwanted)])


@pytest.mark.parametrize("line", LINES)
def test_a_request_is_parted_into_what_is_wanted_and_what_is_left_out(line):
    query, arrow, expected = line.partition(" => ")
    assert read(query) == (expected if arrow else query)


def test_any_way_of_asking_goes_with_any_word_for_pictures_and_any_closing():
    asks = ["", "do you have", "I'm looking for", "could you find me", "we need", "show me", "are there"]
    pictures = ["photos", "any pictures", "some good images", "a few shots"]
    links = ["of", "showing", "that feature", "with"]
    endings = ["", "?", ", please", " if you have any, thanks"]
    for *opening, ending in product(asks, pictures, links, endings):
        assert read(f"{' '.join(opening)} geese on a pond, but no ducks{ending}") == "geese on a pond - ducks"


def test_quoted_words_are_never_request_wording():
    request = read_request(
        'find a sign "no photos please", but not "keep out" -"for sale"', lambda word: None
    )
    assert request.quotations == [("no", "photos", "please")]
    assert sorted(request.unwanted_quotations) == [("for", "sale"), ("keep", "out")]
    assert not request.unwanted


def test_a_request_with_no_subject_keeps_its_last_word():
    assert read("show me photos") == "photos"


def test_a_slip_in_the_request_wording_is_mended_without_a_note():
    slips = {"pictrues": "pictures", "ottres": "otters"}
    request = read_request("pictrues of ottres", slips.get)
    assert (request.text, request.notes) == ("otters", ['Read "ottres" as "otters".'])


def test_the_user_is_told_that_a_photo_s_age_goes_by_its_date():
    assert "add a date" in read_request("old photos of Oslo", lambda word: None).notes[0]
    assert not read_request("old photos of Oslo before 1930", lambda word: None).notes


PIECES = 'show me photos of no not but , . ( ) " - otter boats in it nobody with without please ones 1950 ?'


@given(st.lists(st.sampled_from(PIECES.split()), max_size=12))
def test_reading_only_ever_drops_words(pieces):
    request = read_request(" ".join(pieces), lambda word: None)
    typed = iter("".join(pieces))
    assert all(letter in typed for letter in request.text.replace(" ", ""))
    assert all(each.text for each in request.unwanted)


def test_a_long_run_of_punctuation_is_cut_short():
    assert read("otters " + ", " * 900 + "boats") == "otters , , , boats"
