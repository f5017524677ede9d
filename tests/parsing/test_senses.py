import pytest
from hypothesis import given
from hypothesis import strategies as st

import marie
from marie.parsing.senses.counts import SenseCounts
from marie.parsing.senses.model import SenseModel
from marie.words.data import data_lines
from marie.words.definitions.statements import read_definitions
from marie.words.lexicon import Entry, Lexicon, Sense, shipped

LEXICON = shipped()
MODEL = SenseModel(LEXICON)


def entry(word, lexicon=LEXICON):
    """The entry of "crane" or "lift.v"."""
    lemma, _, pos = word.replace("_", " ").partition(".")
    return next(each for each in lexicon.entries(lemma) if each.pos == (pos or "n") and each.lemma == lemma)


def prior(word, model=MODEL):
    return [concept for concept, _ in model.prior(entry(word, model.lexicon))]


def in_context(words, model=MODEL):
    return [concept for concept, _ in model.in_context([entry(word) for word in words.split()])[0]]


def test_the_papers_likelihoods_for_wing():
    """WordNet 3.0 numbers the senses differently, and has the bird's wing two steps below body part."""
    airfoil, extension, squadron, birds, hockey = "wing-2", "annex-1", "wing-4", "wing-1", "wing-6"
    uses = {
        ("wing", airfoil): 11,
        ("wing", extension): 1,
        ("squadron", "squadron-2"): 12,
        ("back", "back-1"): 3,
    }
    counts = SenseCounts(LEXICON, uses)
    found = [counts.likelihood("wing", sense) for sense in (airfoil, extension, squadron, birds, hockey)]
    assert found == pytest.approx([11, 1, 0.46, 0.22, 0.1], abs=0.0051)


def test_kinds_aliases_and_verbs_lend_their_counts():
    counts = SenseCounts(LEXICON, {("helicopter", "helicopter-1"): 3, ("launch", "launch-102"): 1})
    assert counts.likelihood("vehicle", "vehicle-1") == 3
    assert counts.likelihood("chopper", "helicopter-1") == pytest.approx(0.7 * 3 / 4)
    assert counts.likelihood("launch", "launching-3") == pytest.approx(0.8 / 2)


@pytest.mark.parametrize(
    ("word", "senses"),
    [
        ("dog", ["dog-1"]),
        ("chair", ["chair-1"]),
        ("submarine", ["submarine-1"]),
        ("crane", ["crane-4", "crane-5"]),
        ("plant", ["plant-2", "plant-1"]),
        ("hornet", ["hornet-1"]),
    ],
)
def test_a_word_keeps_only_the_senses_that_captions_mean(word, senses):
    assert prior(word) == senses


@pytest.mark.parametrize(("word", "kind"), [("apricot", "food-1"), ("elm", "tree-1"), ("ferret", "animal-1")])
def test_a_word_with_no_prefer_line_is_judged_by_the_fitted_weights(word, kind):
    assert not any(sense.preferred for sense in entry(word).senses)
    assert LEXICON.is_a(prior(word)[0], kind)


@pytest.mark.parametrize("phrase", ["white_horse", "young_man", "boys_and_girls", "sit_in.v", "has_been"])
def test_plain_wording_is_no_phrase(phrase):
    assert prior(phrase) == []


@pytest.mark.parametrize("phrase", ["hot_dog", "fire_engine", "take_off.v", "orange_juice", "two_seater"])
def test_real_phrases_stay(phrase):
    assert prior(phrase)


@pytest.mark.parametrize(
    ("words", "senses"),
    [
        ("crane lift.v girder", ["crane-4"]),
        ("crane wade.v marsh", ["crane-5"]),
        ("crane morning", ["crane-4", "crane-5"]),
        ("crane crane", ["crane-4", "crane-5"]),
        ("sidewinder crawl.v dune", ["sidewinder-1"]),
        ("dog eat.v pizza plate kitchen", ["dog-1"]),
    ],
)
def test_clear_context_settles_a_sense_and_unclear_context_does_not(words, senses):
    assert in_context(words) == senses


def test_a_designation_is_context():
    f4 = Entry("f-4", "n", (), (Sense("f-4-0", 0, 0, False),))
    sidewinder, pod, _ = MODEL.in_context([entry("sidewinder"), entry("pod"), f4])
    assert (sidewinder, pod) == ((("sidewinder-2", 1),), (("pod-4", 1),))


def test_a_cued_sense_needs_its_subject():
    assert in_context("hornet pilot cockpit runway")[0] == "hornet-0"
    assert in_context("hornet flower") == ["hornet-1"]


def test_a_few_corrections_flip_a_word_even_to_a_dropped_sense():
    assert prior("submarine", SenseModel(LEXICON, {("submarine", "bomber-3"): 2}))[0] == "bomber-3"
    assert prior("crane", SenseModel(LEXICON, {("crane", "crane-5"): 3})) == ["crane-5"]


def test_weak_counts_shift_a_word_gently_and_reach_its_relatives():
    def bird(counts):
        return dict(SenseModel(LEXICON, counts).prior(entry("crane")))["crane-5"]

    assert bird({}) < bird({("crane", "crane-5"): 0.05}) < 0.5
    assert bird({("heron", "heron-2"): 5}) > bird({}) + 0.1
    assert bird({("crane", "crane-5"): -4}) == bird({})


def test_a_users_definitions_outrank_the_shipped_ones():
    text = "crane: prefer crane-5\nhornet: prefer hornet-0\nwhite horse: kind of pub-1"
    model = SenseModel(Lexicon(read_definitions(text, "mine")))
    assert [prior(word, model)[0] for word in ("crane", "hornet", "white_horse")] == [
        "crane-5",
        "hornet-0",
        "white_horse-0",
    ]


WORDS = "crane bat tank plant organ mouse pilot marsh steel play.v lift.v red.a white_horse"


@given(st.lists(st.sampled_from(WORDS.split()), max_size=10))
def test_context_gives_each_word_a_distribution_whatever_the_order(words):
    entries = [entry(word) for word in words]
    found = MODEL.in_context(entries)
    assert found == MODEL.in_context(entries[::-1])[::-1]
    for word, senses in zip(entries, found, strict=True):
        weights = [weight for _, weight in senses]
        assert weights == sorted(weights, reverse=True)
        assert sum(weights) == pytest.approx(1 if MODEL.prior(word) else 0)


def test_subjects_and_cued_senses_name_real_concepts():
    for _, line in data_lines("subjects.txt"):
        for name in line.partition(":")[2].split():
            assert LEXICON.concept(name) == name if name[-1].isdigit() else LEXICON.entries(name)
    for _, line in data_lines("cued-senses.txt"):
        lemma, _, concepts = line.partition(":")
        assert set(concepts.split()) <= {s.concept for each in LEXICON.entries(lemma) for s in each.senses}


@pytest.mark.parametrize(
    ("kind", "members", "strangers"),
    [
        ("child", "boy girl baby toddler", "man woman"),
        ("woman", "lady bride mother", "girl man"),
        ("animal", "kitten cattle duck", "person human hot_dog"),
        ("cat", "kitten", "puppy"),
        ("vehicle", "bus train tram rover", "road"),
        ("boat", "sailboat fishing_boat", "bus"),
        ("food", "pizza banana cherry steak", "water"),
        ("clothing", "hat boot hoodie", "bag"),
        ("building", "factory shop hangar", "bridge"),
        ("aircraft", "tiltrotor spitfire helicopter", "eagle"),
        ("look.v", "watch.v stare.v", "listen.v"),
    ],
)
def test_kinds_are_those_that_a_picture_researcher_expects(kind, members, strangers):
    def belongs(word):
        return any(LEXICON.is_a(sense, prior(kind)[0]) for sense in prior(word))

    assert [word for word in f"{members} {strangers}".split() if belongs(word)] == members.split()


@pytest.mark.parametrize(
    ("text", "word", "concept"),
    [
        ("pod on f-4", "pod", "pod-4"),
        ("sidewinder on an f-4", "sidewinder", "sidewinder-2"),
        ("a man on a bike in the street", "bike", "bicycle-1"),
        ("a coin in the palm of a hand", "palm", "palm-1"),
        ("an suv", "suv", "sport_utility-1"),
    ],
)
def test_a_caption_keeps_the_sense_it_means(text, word, concept):
    node = next(node for node in marie.parse(text).meaning.nodes if node.word == word)
    assert concept in dict(node.senses)


@pytest.mark.parametrize("word", ["s", "ov", "sls"])
def test_initials_do_not_take_wordnets_meaning(word):
    entries = shipped().entries(word)
    assert entries
    assert [SenseModel(shipped()).prior(entry) for entry in entries if entry.lemma == word] == [()]


def test_the_word_beside_counts_for_more():
    model = SenseModel(shipped())
    steel, plate, shadow = (shipped().entries(word)[0] for word in ("steel", "plate", "shadow"))
    near, far = model.in_context([shadow, steel, plate])[2], model.in_context([steel, shadow, plate])[2]
    assert dict(near)["plate-2"] > dict(far).get("plate-2", 0)


def test_a_living_runner_up_needs_a_cue():
    (senses,) = SenseModel(shipped()).in_context(shipped().entries("slicker")[:1])
    assert not any(shipped().is_a(concept, "person-1") for concept, _ in senses)


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("a woman plays the bass", "bass"),
        ("a cobra helicopter", "cobra"),
        ("the seal on a diploma", "seal"),
        ("pigs of lead", "pig"),
        ("inside a bomber plant", "plant"),
    ],
)
def test_a_creature_fades_where_only_its_namesake_has_support(text, word):
    node = next(node for node in marie.parse(text).meaning.nodes if node.word == word)
    assert not any(LEXICON.is_a(concept, "organism-1") for concept, _ in node.senses)


def test_a_fish_in_the_kitchen_is_still_a_fish():
    assert "fish-1" in in_context("fish slice.v")
