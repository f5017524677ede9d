import pytest
from hypothesis import given
from hypothesis import strategies as st

from marie.words.data import data_sections
from marie.words.formats import designations
from marie.words.lexicon import shipped
from marie.words.names.lists import name_lists


@pytest.mark.parametrize(
    ("concept", "spellings"),
    [
        ("f-18-0", ["F-18", "f-18", "F18", "F 18", "F/A-18", "FA-18", "F-18s", "F-18's"]),
        ("f-86a-0", ["F-86A", "F86-A", "f86a", "F-86-A"]),
        ("an/apq-89-0", ["AN/APQ-89", "apq-89", "AN/APQ89"]),
        ("gemini-4-0", ["Gemini 4", "Gemini-4", "GEMINI IV"]),
        ("a-7b-0", ["A-7B", "A-7B/E"]),
        ("ah-1s-0", ["AH-1S"]),
    ],
)
def test_spellings_are_one(concept, spellings):
    assert {designations.read(spelling) for spelling in spellings} == {concept}


@pytest.mark.parametrize(
    ("written", "kinds"),
    [
        ("F/A-18C", "f-18-0 hornet-0 fighter-2 jet-1"),
        ("YF-104A", "yf-104-0 f-104a-0 f-104-0 fighter-2"),
        ("UH-60", "helicopter-1 aircraft-1"),
        ("CH-99", "helicopter-1"),
        ("AIM-9", "sidewinder-2 missile-1"),
        ("AN/APQ-89", "radar-1"),
        ("AN/SQS-53", "sonar-1"),
        ("KC-130", "c-130-0 tanker_aircraft-0"),
        ("XF6F-3", "f6f-0 fighter-2"),
        ("DC-8-72", "dc-8-0 airliner-1"),
        ("M4", "tank-1"),
        ("F-1", "rocket-2"),
        ("STS-51L", "spaceflight-1"),
    ],
)
def test_the_system_gives_the_kinds(written, kinds):
    assert set(kinds.split()) <= shipped().ancestors(designations.read(written))


def test_a_model_is_no_kind_of_its_variant_or_its_neighbour():
    assert not {"f-18c-0", "f-16-0", "bomber-1"} & shipped().ancestors("f-18-0")


@pytest.mark.parametrize(
    "word", ["", "cat-1", "eat-101", "tv-1", "co2", "a1", "b 3", "f-1234", "apollo", "4x4"]
)
def test_other_words_are_no_designations(word):
    assert designations.read(word) is None


@given(st.from_regex(r"(an/|f/)?[a-z]{1,4}[- ]?[0-9]{1,4}-?[a-z]{0,2}(-[0-9])?", fullmatch=True) | st.text())
def test_whatever_is_read_is_a_physical_thing_or_a_flight(text):
    concept = designations.read(text)
    assert concept is None or {"artifact-1", "spaceflight-1"} & shipped().ancestors(concept)


def test_the_files_name_only_concepts():
    lists = name_lists()
    lines = [line for lines in data_sections("formats/designations.txt").values() for line in lines]
    named = {kind for line in lines for kind in line.partition(": ")[2].split(", ")}
    named |= {concept for state in lists.states.values() for concept in state.concepts} | {
        head.sense for head in lists.heads.values()
    }
    named |= {*(head.sense for head in lists.openers.values()), *lists.courtesies.values()}
    assert [name for name in sorted(named - {""}) if shipped().glossary.resolve(name) != name] == []
