import pytest
from hypothesis import given
from hypothesis import strategies as st

import marie
from marie.meaning import plausible
from marie.parsing.senses.counts import SenseCounts
from marie.parsing.senses.evidence import score, shipped_weights
from marie.parsing.senses.model import SenseModel
from marie.parsing.senses.priors import softmax
from marie.words.definitions.statements import read_definitions
from marie.words.lexicon import Entry, Lexicon, Sense, shipped

LEXICON = shipped()
MODEL = SenseModel(LEXICON)


def entry(word, lexicon=LEXICON):
    """The entry of "crane" or "lift.v"."""
    lemma, _, pos = word.replace("_", " ").partition(".")
    return next(each for each in lexicon.entries(lemma) if each.pos == (pos or "n") and each.lemma == lemma)


def prior(word, model=MODEL):
    return [concept for concept, _ in plausible(model.prior(entry(word, model.lexicon)))]


def in_context(words, model=MODEL):
    entries = [entry(word, model.lexicon) for word in words.split()]
    return [concept for concept, _ in plausible(model.in_context(entries)[0])]


def senses(text, word):
    return dict(next(node for node in marie.parse(text).meaning.nodes if node.word == word).senses)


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
    ("word", "expected"),
    [
        ("dog", ["dog-1"]),
        ("chair", ["chair-1"]),
        ("submarine", ["submarine-1"]),
        ("crane", ["crane-4", "crane-5"]),
    ],
)
def test_only_the_senses_that_captions_mean_are_plausible(word, expected):
    assert prior(word) == expected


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
    ("words", "expected"),
    [
        ("crane lift.v girder", ["crane-4"]),
        ("crane wade.v marsh", ["crane-5"]),
        ("crane morning", ["crane-4", "crane-5"]),
        ("crane crane", ["crane-4", "crane-5"]),
        ("seal iceberg penguin", ["seal-9"]),
        ("mouse printer desk", ["mouse-4"]),
        ("sidewinder crawl.v dune", ["sidewinder-1"]),
        ("dog eat.v pizza plate kitchen", ["dog-1"]),
    ],
)
def test_clear_context_settles_a_sense_and_unclear_context_does_not(words, expected):
    assert in_context(words) == expected


def test_a_designation_is_context():
    f4 = Entry("f-4", "n", (), (Sense("f-4-0", 0, 0, False),))
    sidewinder, _, pod = MODEL.in_context([entry("sidewinder"), f4, entry("pod")])
    assert (sidewinder[0][0], pod[0][0]) == ("sidewinder-2", "pod-4")


def test_an_aircrafts_nickname_needs_context():
    assert in_context("hornet pilot cockpit runway") == ["hornet-0"]
    assert in_context("hornet flower") == ["hornet-1"]


@pytest.mark.parametrize(
    ("word", "concept"),
    [
        ("plants", "plant-2"),
        ("wing", "wing-1"),
        ("pod", "pod-2"),
        ("Eagle", "eagle-1"),
        ("shells", "shell-10"),
    ],
)
def test_a_word_alone_means_the_everyday_thing(word, concept):
    assert marie.parse(word).meaning.nodes[0].concept == concept


def test_a_runner_up_stays_with_its_own_probability():
    best, second, *_ = senses("a bat on a shelf", "bat").values()
    assert 0.9 > best > second > 0.03


def test_a_word_whose_meaning_wordnet_lacks_has_no_probable_sense():
    assert sum(senses("a vintage typewriter", "vintage").values()) < 0.4


def test_a_capital_makes_a_common_sense_less_probable():
    words = [entry("fox"), entry("ribbon")]
    lower, capital = (dict(MODEL.in_context(words, [case, False])[0]) for case in (False, True))
    assert capital["fox-1"] < lower["fox-1"] - 0.05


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


def test_a_users_preference_holds_against_context_and_spares_other_parts_of_speech():
    model = SenseModel(Lexicon(read_definitions("plant: prefer plant-2", "mine")))
    assert in_context("plant steel furnace") == ["plant-1"]
    assert in_context("plant steel furnace", model) == ["plant-2"]
    assert model.prior(entry("plant.v", model.lexicon)) == MODEL.prior(entry("plant.v"))


WORDS = "crane bat tank plant organ mouse pilot marsh steel play.v lift.v red.a white_horse"


@given(st.lists(st.sampled_from(WORDS.split()), max_size=10))
def test_context_gives_each_word_a_distribution_whatever_the_order(words):
    entries = [entry(word) for word in words]
    found = MODEL.in_context(entries)
    for forwards, backwards in zip(found, MODEL.in_context(entries[::-1])[::-1], strict=True):
        assert dict(forwards[:1]) == pytest.approx(dict(backwards[:1]), abs=0.011)
    for word, kept in zip(entries, found, strict=True):
        weights = [weight for _, weight in kept]
        assert weights == sorted(weights, reverse=True)
        assert bool(kept) == bool(MODEL.prior(word))
        assert sum(weights) <= 1.02  # each is rounded


@given(st.lists(st.sampled_from(WORDS.split()[:-1]), min_size=2, max_size=9, unique=True), st.booleans())
def test_the_folded_model_gives_what_its_features_do(words, capitalised):
    entries = [entry(word) for word in words]
    concepts, features = MODEL.features(entries, 0, capitalised)
    expected = dict(zip(concepts, softmax([score(f, shipped_weights()) for f in features]), strict=False))
    for concept, probability in MODEL.in_context(entries, [capitalised] * len(words))[0]:
        assert probability == pytest.approx(expected[concept], abs=0.03)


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
        return LEXICON.is_a(in_context(word)[0], in_context(kind)[0])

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
    assert senses(text, word)[concept] > 0.5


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


def test_a_word_that_was_never_labelled_is_judged_by_its_glosses():
    assert LEXICON.is_a(in_context("slicker yellow.a rain")[0], "clothing-1")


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
    assert sum(p for concept, p in senses(text, word).items() if LEXICON.is_a(concept, "organism-1")) < 0.2


def test_a_fish_in_the_kitchen_is_still_a_fish():
    assert "fish-1" in in_context("fish slice.v")
