import pytest
from hypothesis import given
from hypothesis import strategies as st

from marie import MarieError
from marie.words.concept_names import part_of_speech
from marie.words.data import fold, significant_lines
from marie.words.lexicon import shipped
from marie.words.tables.mapped import MappedTable, write_table
from marie.words.wordnet.reader import WordNet, wordnet


def readings(word):
    return {(entry.lemma, entry.pos, *entry.tags) for entry in shipped().entries(word)}


@pytest.mark.parametrize(
    ("word", "reading"),
    [
        ("geese", ("goose", "n", "NNS")),
        ("women", ("woman", "n", "NNS")),
        ("people", ("person", "n", "NNS")),
        ("aircraft", ("aircraft", "n", "NN", "NNS")),
        ("glasses", ("glasses", "n", "NNS", "NN")),
        ("buses", ("bus", "n", "NNS")),
        ("t-shirts", ("t shirt", "n", "NNS")),
        ("Cafés", ("cafe", "n", "NNS")),
        ("carries", ("carry", "v", "VBZ")),
        ("took", ("take", "v", "VBD")),
        ("overtaken", ("overtake", "v", "VBN")),
        ("put", ("put", "v", "VB", "VBP", "VBD", "VBN")),
        ("parked", ("park", "v", "VBD", "VBN")),
        ("being", ("be", "v", "VBG")),
        ("skiing", ("ski", "v", "VBG")),
        ("biggest", ("big", "a", "JJS")),
        ("sunnier", ("sunny", "a", "JJR")),
    ],
)
def test_inflections_lead_to_their_lemma(word, reading):
    assert reading in readings(word)


@pytest.mark.parametrize(
    ("word", "lemma"),
    [
        ("planes", "plan"),
        ("stared", "star"),
        ("seed", "see"),
        ("bed", "be"),
        ("forest", "fore"),
        ("gas", "ga"),
    ],
)
def test_a_lookalike_is_no_inflection(word, lemma):
    assert lemma not in {entry.lemma for entry in shipped().entries(word)}


@pytest.mark.parametrize(
    ("text", "lemmas"),
    [
        ("fire engines arrive", ["fire engine"]),
        ("taking off", ["take off"]),
        ("chiefs of staff", ["chief of staff"]),
        ("hot air balloons", ["hot air", "hot air balloon"]),
        ("hot-air balloon", ["hot air balloon"]),
        ("the man", []),
        ("fire", []),
    ],
)
def test_phrases(text, lemmas):
    assert [entries[0].lemma for _, entries in shipped().phrases(text.split(), 0)] == lemmas


def test_senses_have_stable_names_counts_and_capitals():
    verb = wordnet().senses("fly")["v"][0]
    assert (verb.concept, verb.count) == ("fly-101", 33)
    assert [sense.proper for sense in wordnet().senses("turkey")["n"][:2]] == [False, True]
    assert shipped().concept("chopper-3") == "helicopter-1"
    assert [part_of_speech(c) for c in ("pod-4", "red-51", "break-155", "quickly-151")] == list("navr")
    with pytest.raises(MarieError, match="no sense chopper-9"):
        shipped().concept("chopper-9")


def test_relations():
    lexicon = shipped()
    assert lexicon.is_a("helicopter-1", "aircraft-1")
    assert not lexicon.is_a("aircraft-1", "helicopter-1")
    assert lexicon.is_instance("chicago-1") and lexicon.is_a("chicago-1", "city-1")
    assert "illinois-1" in lexicon.wholes("chicago-1")
    assert "fuselage-1" in lexicon.parts("airplane-1")
    assert "chopper" in lexicon.synonyms("helicopter-1")
    assert "Chicago" in lexicon.spellings("chicago-1")
    assert "swimmer-2" in lexicon.derivations("swim-101")
    assert "sleep-101" in lexicon.entailments("snore-101")
    assert "moon-1" in lexicon.pertainyms("lunar-51")
    assert "small-51" in lexicon.antonyms("large-51")
    assert lexicon.category("helicopter-1") == "noun.artifact"


@pytest.mark.parametrize(
    ("word", "correction"),
    [
        ("aircarft", "aircraft"),
        ("tunnnels", "tunnels"),
        ("aircraft", None),
        ("xqzzv", None),
        ("chicagp", None),
    ],
)
def test_correction(word, correction):
    assert shipped().correct(word) == correction


@given(st.text(max_size=12) | st.sampled_from(["=dog-1", ">fire", "<geese", "dog\tn", "-0", "\ud800", "a-²"]))
def test_any_string_may_be_asked_about(text):
    lexicon = shipped()
    assert all(entry.senses for entry in lexicon.entries(text))
    assert all(end == 2 for end, _ in lexicon.phrases([text, text], 0))
    assert text in lexicon.ancestors(text)
    assert bool(lexicon.category(text)) == bool(lexicon.parents(text))


def test_folding():
    assert fold("Zoë\u2019s ŒUVRE in Łódź") == "zoe's oeuvre in lodz"


def test_comments():
    text = "# one\n\nbu# 4  # why\r\n  #two\nlast"
    assert list(significant_lines(text)) == [(3, "bu# 4"), (5, "last")]


_LINES = st.text(st.characters(codec="utf-8", exclude_characters="\t\n"), max_size=6)


@given(st.dictionaries(_LINES, _LINES, min_size=1), _LINES)
def test_a_table_reads_back_like_a_dict(tmp_path_factory, records, other):
    path = tmp_path_factory.mktemp("table") / "table.db"
    write_table(path, records)
    table = MappedTable.open(path)
    for get in table.get, table._get:  # the kernel's, where it was compiled, and the plain one
        assert all(get(key) == records.get(key, "") for key in [*records, other, "\ud800x"])


@pytest.mark.parametrize("contents", [None, b"", b"something else\n"])
def test_a_missing_or_damaged_wordnet_names_the_remedy(tmp_path, contents):
    if contents is not None:
        (tmp_path / "wordnet.db").write_bytes(contents)
    with pytest.raises(MarieError, match="Install MARIE again"):
        WordNet(tmp_path / "wordnet.db")


@pytest.mark.parametrize(
    ("written", "lemma"),
    [("firetrucks", "fire truck"), ("side walk", "sidewalk"), ("surf boards", "surfboard")],
)
def test_a_compound_may_be_spelled_solid_or_apart(written, lemma):
    assert [entry.lemma for entry in shipped().entries(written) if entry.pos == "n"] == [lemma]


@pytest.mark.parametrize("written", ["green house", "black board", "man kind", "dog woodz", "zorkfish"])
def test_other_words_are_not_joined_or_split(written):
    assert shipped().entries(written) == ()


@pytest.mark.parametrize(("typed", "meant"), [("truk", "truck"), ("wering", "wearing")])
def test_a_dropped_letter_is_likelier_than_a_wrong_one(typed, meant):
    assert shipped().correct(typed) == meant


def test_a_hyphen_may_divide_a_word():
    assert [entry.lemma for entry in shipped().entries("re-entry")] == ["reentry"]
    assert shipped().entries("re-cover") == ()


def test_a_railway_yard_is_a_yard():
    (yard,), (freight_yard,) = shipped().entries("yard"), shipped().entries("freight yard")
    assert any(shipped().is_a(freight_yard.usual.concept, s.concept) for s in yard.senses if s.preferred)
