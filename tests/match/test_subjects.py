"""The broad subjects, as data. cases.txt searches for some."""

from collections import Counter

import pytest

from marie.match.subjects import subjects, subjects_of, suggested_by
from marie.words.lexicon import shipped


def test_every_sense_exists_under_its_standard_name():
    named = {each for s in subjects().values() for each in s.members | s.exceptions | s.hints}
    assert {each for each in named - subjects().keys() if shipped().glossary.resolve(each) != each} == set()


def test_no_name_belongs_to_two_subjects():
    names = Counter(name for subject in subjects().values() for name in subject.names)
    assert [name for name, count in names.items() if count > 1] == []


def test_every_member_belongs_and_no_exception_does():
    for name, subject in subjects().items():
        for member in subject.members - subjects().keys():
            assert name in subjects_of(member, shipped()), member
        for exception in subject.exceptions:
            assert name not in subjects_of(exception, shipped()), exception


@pytest.mark.parametrize(
    ("concept", "subject", "belongs"),
    [
        ("beagle-1", "@pets", True),
        ("lynx-2", "@pets", False),  # a wildcat, which is a cat
        ("lynx-2", "@wildlife", True),
        ("beagle-1", "@wildlife", False),
        ("homo-2", "@wildlife", False),
        ("snowboarder-1", "@sports", True),  # by way of snowboarding and winter sports
        ("bride-1", "@weddings", False),
    ],
)
def test_membership_follows_kinds_exceptions_and_inner_subjects(concept, subject, belongs):
    assert (subject in subjects_of(concept, shipped())) == belongs


@pytest.mark.parametrize("asked", ["wedding", "Weddings", "wedding-1", "@weddings"])
def test_a_subject_is_suggested_under_any_of_its_names(asked):
    assert "c:bride-1" in suggested_by(asked, shipped())


def test_what_suggests_an_inner_subject_suggests_the_outer():
    assert "c:ski_pole-1" in suggested_by("winter sports", shipped())
    assert suggested_by("doorknob", shipped()) == frozenset()
