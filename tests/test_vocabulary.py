"""A library's own words, through the real parser and store."""

import pytest

from marie import Caption, MarieError
from marie.vocabulary import Vocabulary
from marie.words.definitions.statements import read_definitions

pytestmark = pytest.mark.each_store

TEXTS = [
    "A zoomer on the runway",
    "Two zoomers in a hangar",
    "A crew zogging a crate",
    "A zoom wing over the desert",
    "A poodle in a field",
    "An aircraft in a wind tunnel",
]


def define(library, text):
    return Vocabulary(library.workspace).define(read_definitions(text, "my.txt"))


def ids(library, query):
    return sorted(hit.id for hit in library.search(query, mode="exact", limit=None))


def statuses(library):
    return {line: status for line, status, _ in Vocabulary(library.workspace).statements()}


@pytest.mark.parametrize(
    ("statement", "query", "gained", "reparsed"),
    [
        ("zoomer: kind of helicopter", "helicopter", ["0", "1"], 2),
        ("zoom wing: same as glider-1", "glider", ["3"], 1),
        ("zog: same as lift-101", "crew lifting a crate", ["2"], 1),
        ("zoomer: short for fire engine", "truck on a runway", ["0"], 2),
        ("dog-1: kind of toy-1", "toy", ["4"], 1),
    ],
)
def test_a_definition_reaches_the_captions_it_touches_and_can_be_removed(
    library_of, statement, query, gained, reparsed
):
    library = library_of(*TEXTS)
    assert ids(library, query) == []
    changed = define(library, statement)
    assert (ids(library, query), changed.reparsed, library.check()) == (gained, reparsed, [])

    meanings = [library.meaning(caption.id) for caption in library]
    library.reindex()
    assert meanings == [library.meaning(caption.id) for caption in library]

    Vocabulary(library.workspace).remove([str(changed.definitions[0])])
    assert (ids(library, query), library.check()) == ([], [])


def test_one_mistake_refuses_the_whole_file(library_of):
    library = library_of(*TEXTS)
    with pytest.raises(MarieError, match=r"(?s)line 2: .*line 3: .*Nothing was changed"):
        define(library, "zoomer: kind of boat-1\nzog: kind of boat-9\nzag: kind of zigq")
    assert statuses(library) == {}


def test_a_word_that_others_rest_on_is_not_removed(library):
    define(library, "zoomer: kind of boat\nzoomlet: kind of zoomer")
    with pytest.raises(MarieError, match="would break the statement 'zoomlet"):
        Vocabulary(library.workspace).remove(["zoomer"])
    Vocabulary(library.workspace).remove(["zoomer", "zoomlet"])
    assert statuses(library) == {}


def test_a_new_statement_replaces_one_that_it_contradicts(library):
    define(library, "zm: short for zoom\npod: prefer pod-1\npod: prefer pod-101")
    define(library, "zm: short for zinc mine\npod: prefer pod-2")
    assert list(statuses(library)) == ["pod: prefer pod-101", "zm: short for zinc mine", "pod: prefer pod-2"]


def test_adding_captions_discovers_misspellings_and_keeps_them_findable(library_of):
    library = library_of(*TEXTS, "An aircarft on a beach")
    assert ids(library, "aircraft on a beach") == ids(library, '"aircarft"') == ["6"]
    assert statuses(library) == {"aircarft: misspelling of aircraft": "discovered"}


def test_an_acronym_reaches_earlier_captions(library_of):
    library = library_of("A pilot in the ZMS")
    assert ids(library, "simulator") == []
    library.add([Caption("1", "The zonal motion simulator (ZMS)")])
    assert ids(library, "pilot in a simulator") == ["0"]


def test_a_name_is_spared_a_correction(library_of):
    library = library_of("A lifeboat on a beach", "a lifeboet on a beach")
    library.add([Caption("2", "Portrait of Anna Lifeboet")])
    assert ids(library, "lifeboat") == ["0", "1"]


def test_a_rejected_finding_stays_rejected(library_of):
    library = library_of(*TEXTS, "An aircarft on a beach")
    Vocabulary(library.workspace).remove(["aircarft"])
    library.add([Caption("7", "An aircarft in a field")])
    assert statuses(library) == {"aircarft: misspelling of aircraft": "rejected"}
    assert ids(library, "aircraft") == ["5"]


def test_a_doubtful_finding_waits_to_be_accepted(library_of):
    library = library_of("The crew altitude trainer (CAT)", "A pilot in the CAT")
    assert ids(library, "pilot in a trainer") == []
    Vocabulary(library.workspace).accept(["cat"])
    assert ids(library, "pilot in a trainer") == ["1"]


def test_unknown_words_come_commonest_first_with_a_guess(library_of):
    library = library_of("a zoomer on a road", "a zoomer in a shed", "a man on the snowdeck")
    zoomer, snowdeck = Vocabulary(library.workspace).unknown()
    assert (zoomer.word, zoomer.captions) == ("zoomer", 2) and zoomer.guess.startswith("kind of ")
    assert snowdeck.guess.startswith("kind of deck-")
