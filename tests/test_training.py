"""Accepted readings, what they teach, and the order in which captions are offered."""

import pytest

import marie
from marie.errors import MarieError
from marie.learn.dialect.lesson_files import exported, read_accepted
from marie.learn.dialect.review import Review, stated_links
from marie.learn.tagging.tagger import read_tagged
from marie.parsing.chart.bans import Ban
from marie.parsing.parser import shipped_parser
from marie.training import Trainer
from marie.vocabulary import Vocabulary
from marie.words.definitions.statements import parse_definition

pytestmark = pytest.mark.each_store

MACHINE, BIRD = "crane-4", "crane-5"
CRANES = ["A crane at noon", "A tall crane", "Two cranes in the fog", "A crane near a fence", "An old crane"]


def node(meaning, word):
    return next(node for node in meaning.nodes if node.word == word)


def host(meaning, word):
    """The word that another is attached to."""
    link = next(link for link in stated_links(meaning) if meaning.nodes[link.target].word == word)
    return meaning.nodes[link.source].word


def found(library, query):
    return {hit.id for hit in library.search(query, mode="exact", limit=None)}


def teach(library, text, word="crane", sense=BIRD):
    trainer = Trainer(library.workspace)
    review = trainer.review(text)
    assert review.choose(node(review.meaning, word), sense)
    trainer.accept(review)


def reattach(review, word, wanted):
    while host(review.meaning, word) != wanted:
        starts = frozenset(node(review.meaning, each).start for each in (word, host(review.meaning, word)))
        assert review.rule_out([Ban(words=starts)])


def test_next_gives_each_reading_once_and_back_returns():
    review = Review("A crane", shipped_parser())
    seen = [str(review.meaning)]
    while review.next():
        seen.append(str(review.meaning))
    assert len(set(seen)) == len(seen) == review.tries > 1
    while review.back():
        seen.pop()
        assert str(review.meaning) == seen[-1]
    assert len(seen) == 1


def test_bans_accumulate_and_hold_for_later_readings():
    review = Review("A crane near a bat and a seal on a box", shipped_parser())
    banned = {node(review.meaning, word).concept for word in ("crane", "bat")}
    for word in ("crane", "bat"):
        assert review.rule_out([Ban.sense(node(review.meaning, word))])
    for _ in range(2):
        assert review.next()
        assert banned.isdisjoint(node.concept for node in review.meaning.nodes)


def test_a_ruled_out_relation_gives_way_to_the_next_that_fits():
    review = Review("a man in a hat", shipped_parser())
    assert [link.relation for link in review.meaning.links] == ["wears"]
    assert review.rule_out([Ban(relation="wears")])
    assert [link.relation for link in review.meaning.links] == ["in"]


def test_every_listed_sense_can_be_chosen_even_one_ruled_out_before():
    review = Review("the wing", shipped_parser())
    senses = review.senses(node(review.meaning, "wing"))
    assert len(senses) >= 11
    for sense in senses[::-1]:
        assert review.choose(node(review.meaning, "wing"), sense)
        assert node(review.meaning, "wing").concept == sense


def test_an_accepted_reading_is_pinned_through_every_later_parse(library_of):
    library = library_of(CRANES[0])
    assert found(library, "machine") | found(library, "device") == {"0"}
    teach(library, CRANES[0])
    Vocabulary(library.workspace).define([parse_definition(f"crane: prefer {MACHINE}")])
    library.add([marie.Caption("twin", CRANES[0], title="Morning")])
    library.reindex()
    with marie.Library(library.folder) as again:
        assert (found(again, "bird"), found(again, "device")) == ({"0", "twin"}, set())
        assert again.check() == []


def test_a_few_corrections_of_a_word_carry_to_captions_not_yet_seen(library_of):
    library = library_of(*CRANES[:4], "A dog on a sofa")
    assert node(library.meaning("3"), "crane").concept == MACHINE
    for text in CRANES[:3]:
        teach(library, text)
    assert library.outdated == 4  # not the dog
    library.add([marie.Caption("later", CRANES[4])])
    assert [node(library.meaning(id), "crane").concept for id in ("3", "later")] == [BIRD, BIRD]
    assert found(library, "device") == set()


def test_a_few_corrections_of_an_attachment_carry(library_of):
    texts = [f"A {who} is eating a cake with a fork" for who in ("girl", "man", "boy", "woman")]
    library = library_of(*texts)
    trainer = Trainer(library.workspace)
    wanted = "cake" if host(library.meaning("3"), "fork") == "eat" else "eat"
    for text in texts[:3]:
        review = trainer.review(text)
        reattach(review, "fork", wanted)
        trainer.accept(review)
    assert host(library.meaning("3"), "fork") == wanted


def test_a_corrected_relation_carries(library_of):
    library = library_of("a cat in a hat", "a black cat in a tall hat")
    trainer = Trainer(library.workspace)
    review = trainer.review("a cat in a hat")
    assert review.rule_out([Ban(relation="wears")])
    trainer.accept(review)
    assert {link.relation for link in library.meaning("1").links} == {"in", "property"}
    trainer.accept(trainer.review("a cat in a hat"))  # confirming it must not cancel the correction
    assert {link.relation for link in library.meaning("1").links} == {"in", "property"}


def test_correcting_a_sense_corrects_no_link():
    review = Review("A tall crane near a fence", shipped_parser())
    assert review.choose(node(review.meaning, "crane"), BIRD)
    assert review.counts().pairs
    assert not review.counts().corrections


def test_undoing_restores_the_meanings_and_the_counts(library_of):
    library = library_of(*CRANES)
    before = [library.meaning(caption.id) for caption in library]
    for text in CRANES[:3]:
        teach(library, text)
    library.refresh()
    trainer = Trainer(library.workspace)
    assert [reading.text for reading in trainer.undo()] == [CRANES[2]]
    trainer.undo(CRANES[:2])
    assert [library.meaning(caption.id) for caption in library] == before
    assert library.workspace.lessons.dialect().counts == []
    with pytest.raises(MarieError, match="none to undo"):
        trainer.undo()


def test_accepting_a_text_again_replaces_what_it_taught(library_of):
    library = library_of(CRANES[0])
    teach(library, CRANES[0])
    teach(library, CRANES[0], sense=MACHINE)
    taught = [
        key for table, key, _ in library.workspace.lessons.dialect().counts if key.startswith("crane\t")
    ]
    assert taught == [f"crane\t{MACHINE}"]


def test_a_reading_outlives_the_definition_that_it_used(library_of):
    library = library_of("a zorbler on a fence")
    Vocabulary(library.workspace).define([parse_definition("zorbler: kind of bird-1")])
    trainer = Trainer(library.workspace)
    trainer.accept(trainer.review("a zorbler on a fence"))
    Vocabulary(library.workspace).remove(["zorbler"])
    library.add([marie.Caption("1", "a hen on a fence")])
    assert found(library, "fence") == {"0", "1"}


def test_unsure_captions_with_frequent_words_come_first(library_of):
    library = library_of("a giraffe", "a bat", "a crane", "a crane", "", *CRANES)
    trainer = Trainer(library.workspace)
    order = [caption.text for caption in trainer.waiting()]
    assert sorted(order) == sorted(["a giraffe", "a bat", "a crane", *CRANES])
    assert "crane" in order[0]
    assert order.index("a bat") < len(CRANES)  # the cranes do not crowd it out
    assert order[-1] == "a giraffe"
    trainer.accept(trainer.review("a bat"))
    assert "a bat" not in [caption.text for caption in trainer.waiting()]
    assert [caption.text for caption in trainer.waiting("Giraffes")] == ["a giraffe"]


def test_a_large_library_is_offered_a_part_at_a_time(library_of, monkeypatch):
    monkeypatch.setattr("marie.training.SAMPLE", 2)
    assert sorted(caption.text for caption in Trainer(library_of(*CRANES).workspace).waiting()) == sorted(
        CRANES
    )


WILDLIFE = [
    "A crane and a heron wade in the marsh",
    "A crane preens its feathers beside its nest",
    "A crane spreads its wings among egrets and storks",
    "A crane with a fish in its beak",
    "Two cranes",
]


def test_adapting_carries_a_collections_usual_sense_to_captions_that_give_no_clue(library_of):
    library = library_of(*WILDLIFE)
    trainer = Trainer(library.workspace)
    before = library.meaning("4")
    assert node(before, "crane").concept == MACHINE
    trainer.adapt()
    assert node(library.meaning("4"), "crane").concept == BIRD
    counts = library.workspace.lessons.adapted_counts()
    trainer.adapt()
    assert library.workspace.lessons.adapted_counts() == counts  # its guesses do not feed on themselves
    trainer.forget_adapting()
    assert library.meaning("4") == before


def test_corrections_outweigh_any_number_of_adapted_guesses(library_of):
    library = library_of(*CRANES, *(f"A crane lifts {n} steel girders" for n in range(2, 40)))
    Trainer(library.workspace).adapt()
    for text in CRANES[:3]:
        teach(library, text)
    assert node(library.meaning("4"), "crane").concept == BIRD


def test_a_retrained_tagger_changes_the_librarys_parses(library_of):
    library = library_of("pod glorps on wing")
    trainer, before = Trainer(library.workspace), library.parse("glorped pod").tags
    tagging = trainer.train_tagger(read_tagged("glorped/NN pod/NN on/IN wing/NN\n" * 3))
    assert tagging.before < tagging.after == 1
    assert library.parse("glorped pod").tags[0] == ("glorped", "NN") != before[0]
    assert library.outdated == 1
    trainer.forget_tagger()
    assert library.parse("glorped pod").tags == before


def test_exported_readings_teach_another_library_the_same(library_of):
    first, second = library_of(*CRANES), library_of(*CRANES)
    for text in CRANES[:3]:
        teach(first, text)
    lines = b"".join(
        exported(reading, first.workspace.parser.lexicon) for reading in first.workspace.lessons.accepted()
    )
    Trainer(second.workspace).restore(list(read_accepted(lines.decode(), "a file")))
    assert second.workspace.lessons.accepted() == first.workspace.lessons.accepted()
    assert node(second.meaning("4"), "crane").concept == BIRD


@pytest.mark.parametrize(
    "line",
    [
        "a crane",
        '{"text": "a crane"}',
        '{"text": "a", "meaning": [[], [["on", 0, 1]]]}',
        '{"text": "a", "meaning": [[[0, "crane", [], 2, 7]]]}',
        '{"text": "a", "meaning": [], "counts": [["senses", "crane", 1]]}',
        '{"text": "a", "meaning": [], "counts": [["rules", "np", -1]]}',
        '{"text": "a", "meaning": [], "counts": [["update", "np", 1]]}',
    ],
)
def test_a_damaged_export_is_refused_with_its_line(line):
    with pytest.raises(MarieError, match="a file, line 2: this is not an accepted reading"):
        list(read_accepted(f"\n{line}", "a file"))
