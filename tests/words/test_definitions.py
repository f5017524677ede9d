import pytest
from hypothesis import given
from hypothesis import strategies as st

from marie import MarieError
from marie.discovery.drafts import Drafts
from marie.words.checks import mistakes
from marie.words.definitions.statements import RELATIONS, read_definitions
from marie.words.lexicon import Lexicon, shipped


def lexicon_of(text):
    return Lexicon(read_definitions(text, "my.txt"))


def preferred(lexicon, word):
    senses = [sense for sense in lexicon.entries(word)[0].senses if sense.preferred]
    return [sense.concept for sense in sorted(senses, key=lambda sense: sense.preferred)]


def exact(text):
    return [str(each) for each in Drafts(read_definitions(text, "my.txt"), shipped()).exact()]


def test_a_new_concept_joins_the_hierarchy():
    lexicon = lexicon_of("zoomer, zoom wing: kind of chopper-3 | a fast one\nzoomy: same as zoomer-0")
    assert preferred(lexicon, "zoomers") == preferred(lexicon, "zoomy") == ["zoomer-0"]
    assert [end for end, _ in lexicon.phrases(["zoom", "wings"], 0)] == [2]
    assert lexicon.is_a("zoomer-0", "aircraft-1") and "zoomer-0" in lexicon.children("helicopter-1")
    assert lexicon.synonyms("zoomer-0") == ("zoomer", "zoom wing", "zoomy")
    assert (lexicon.gloss("zoomer-0"), lexicon.category("zoomer-0")) == ("a fast one", "noun.artifact")
    assert not shipped().entries("zoomer")


def test_a_new_verb_inflects():
    [entry] = lexicon_of("zog: kind of fly-101").entries("zogging")
    assert (entry.tags, entry.senses[0].concept) == (("VBG",), "zog-100")


def test_links_are_added_and_cut():
    lexicon = lexicon_of("dog-1: kind of toy-1\ndog-1: not kind of canine-2\nflea-1: part of dog-1")
    assert lexicon.is_a("poodle-1", "plaything-1") and not lexicon.is_a("poodle-1", "canine-2")
    assert "dog-1" not in lexicon.children("canine-2")
    assert "flea-1" in lexicon.parts("dog-1")


def test_the_users_preferences_outrank_the_shipped():
    assert preferred(lexicon_of("pod: prefer pod-3, pod-1"), "pod")[:2] == ["pod-3", "pod-1"]


def test_the_users_concept_is_kept_apart_from_a_shipped_one():
    lexicon = lexicon_of("tiltrotor: kind of toy-1")
    assert lexicon.is_a(preferred(lexicon, "tiltrotor")[0], "plaything-1")
    assert not lexicon.is_a("tiltrotor-0", "plaything-1")


def test_a_defined_word_is_no_longer_expanded():
    assert shipped().expansion("helo") == "helicopter"
    assert lexicon_of("helo: kind of dog-1").expansion("helo") is None


def test_only_lower_case_misspellings_spare_names():
    lexicon = lexicon_of("zoob: misspelling of zoom\nZooq: misspelling of zoom\nzm.: short for zoom")
    assert [lexicon.is_misspelling(word) for word in ("zoob", "zooq", "zm.")] == [True, False, False]


@pytest.mark.parametrize(
    ("draft", "statements"),
    [
        ("zoomer: kind of helicopters", ["zoomer: kind of helicopter-1"]),
        ("zog: kind of zag\nzag: kind of fly-101", ["zog: kind of zag-100", "zag: kind of fly-101"]),
        ("ox-1: kind of toy", ["ox-1: kind of plaything-1"]),
        ("fuselage: part of glider", ["fuselage-1: part of glider-1"]),
        ("zoomer: part of glider", ["zoomer: kind of component-3", "zoomer-0: part of glider-1"]),
    ],
)
def test_plain_words_are_given_their_senses(draft, statements):
    assert exact(draft) == statements


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("zoomer is an aircraft", "expected a word, a colon"),
        (": kind of dog-1", "missing before the colon"),
        ("zoomer: kind of", "missing after 'kind of'"),
        ("zoomer: kind of aircraft-7", "no sense aircraft-7"),
        ("zoomer: kind of aircarft-1", "is it 'aircraft'"),
        ("dog-77: kind of toy-1", "no sense dog-77"),
        ("animal-1: kind of dog-1", "animal-1 a kind of itself"),
        ("zig: same as zig-0", "no sense zig-0"),
        ("dog-1: kind of fly-101", "different parts of speech"),
        ("dog-1: not kind of toy-1", "not a parent"),
        ("zm: short for ZM", "cannot stand for itself"),
        ("--: kind of dog-1", "no letter or digit"),
        ("z\x1b[2J: kind of dog-1", "control character"),
        ("z" * 3000 + ": kind of dog-1", "2,000 characters"),
    ],
    ids=lambda text: ascii(text[:30]),
)
def test_a_mistake_is_reported_with_file_and_line(line, message):
    with pytest.raises(MarieError, match=f"^my.txt, line 3: .*{message}"):
        lexicon = lexicon_of(f"# words\nzoom wing: kind of wing-2\n{line}")
        for error in mistakes(lexicon.definitions, lexicon):
            raise error


_WORDS = st.sampled_from(
    [
        "zig",
        "zag",
        "Zig Zag",
        "zig-0",
        "zag-0",
        "zag-100",
        "dog",
        "dog-1",
        "animal-1",
        "fly-101",
        "f-18",
        "f-18-0",
    ]
) | st.text("z0-:,|#. é\t", max_size=4)
_SIDES = st.lists(_WORDS, min_size=1, max_size=2).map(", ".join)
STATEMENTS = st.builds("{}: {} {}".format, _SIDES, st.sampled_from(RELATIONS), _SIDES)


@given(st.lists(STATEMENTS, max_size=5).map("\n".join))
def test_any_file_is_refused_clearly_or_gives_a_sound_lexicon(text):
    try:
        definitions = list(Drafts(read_definitions(text, "my.txt"), shipped()).exact())
    except MarieError as error:
        assert str(error).startswith("my.txt, line ")
        return
    lexicon = Lexicon(definitions)
    errors = list(mistakes(definitions, lexicon))
    assert all(str(error).startswith("my.txt, line ") for error in errors)
    for word in (word for definition in definitions for word in definition.words):
        for concept in (sense.concept for entry in lexicon.entries(word) for sense in entry.senses):
            assert lexicon.category(concept) or errors
            assert errors or not any(lexicon.is_a(parent, concept) for parent in lexicon.parents(concept))


def test_a_pasted_no_break_space_is_a_space():
    pasted = "sky hook: kind of helicopter-1".replace(" ", "\N{NO-BREAK SPACE}")
    assert list(map(str, read_definitions(pasted, ""))) == ["sky hook: kind of helicopter-1"]
