from marie.learn.senses import (
    content_words,
    count_uses,
    fit_context,
    fit_words,
    labelled_captions,
    labelled_words,
)
from marie.parsing.senses.counts import SenseCounts
from marie.parsing.senses.model import SenseModel
from marie.words.lexicon import shipped

LEXICON = shipped()


def test_names_are_not_counted_as_words():
    found = content_words("Geese swim on Turkey Pond. Boys watch.", LEXICON)
    assert [entry.lemma for entry in found] == ["goose", "swim", "boy", "watch"]


def test_bootstrapping_counts_each_use_for_the_sense_its_context_gives():
    texts = ["a crane wades in a marsh"] * 3 + ["a crane hoists a girder"] * 2 + ["a walrus"]
    uses = count_uses([content_words(text, LEXICON) for text in texts], SenseModel(LEXICON))
    assert (uses["crane", "crane-5"], uses["crane", "crane-4"]) == (3, 2)
    assert ("walrus", "walrus-1") not in uses


def test_fitted_weights_beat_wordnets_first_sense_on_other_words():
    words = labelled_words(LEXICON)
    model = SenseModel(LEXICON)
    weights = fit_words(words[::4], model)

    def choice(entry):
        scores = [sum(weights.get(name, 0) * x for name, x in f.items()) for f in model.evidence(entry)]
        return entry.senses[scores.index(max(scores))]

    others = words[1::4]
    assert sum(bool(choice(e).preferred) for e in others) > sum(bool(e.senses[0].preferred) for e in others)


def test_context_is_trusted_as_far_as_the_sample_bears_it_out():
    sample = [case for case in labelled_captions(LEXICON) if case[2].startswith("crane")]
    contrary = [(words, at, "crane-4" if sense == "crane-5" else "crane-5") for words, at, sense in sample]
    none = SenseCounts(LEXICON, {})
    assert fit_context(sample, LEXICON, none, {})["shared subject"] > 1
    assert fit_context(contrary, LEXICON, none, {})["shared subject"] == 0
