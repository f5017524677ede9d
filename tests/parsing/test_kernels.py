"""Each compiled kernel, and each table that the build makes, against the plain code that it stands for."""

import random
from collections import Counter
from itertools import islice

import pytest

from marie.learn.parser.agreement import Pull, examples
from marie.parsing.parser import Parser, parse_clause
from marie.parsing.senses import context, space
from marie.parsing.senses.evidence import shipped_weights
from marie.parsing.senses.examples import shipped_examples
from marie.parsing.senses.word_table import Knowledge, records
from marie.parsing.statistics.counts import Counts
from marie.parsing.statistics.shipped import shipped_model
from marie.parsing.tagging import brill
from marie.parsing.tagging.tagger import describe, shipped_tagger
from marie.words.definitions.statements import read_definitions
from marie.words.lexicon import Lexicon, shipped
from marie.words.tables.mapped import MappedTable, packed
from marie.words.vector_table import vector_table


def kernel(name):
    return pytest.importorskip(f"marie.parsing.{name}", reason="the kernels need a C compiler")


@pytest.fixture
def texts(sample_captions):
    """Captions, and jumbles of their words, which reach long fragments and the fitted parse."""
    some = [caption.text for caption in sample_captions[::4]]
    words, chance = " ".join(some).replace(".", "").split(), random.Random(0)
    return some + [" ".join(chance.sample(words, length)) for length in range(1, 45, 2)]


def twins(counts=None):
    kernel("chart.native._kernel")
    native, plain = Parser(counts=counts), Parser(counts=counts, model=shipped_model())
    assert type(native.chooser.ranker) is not type(plain.chooser.ranker)
    return native, plain


def whole(analysis):
    return analysis.meaning, analysis.score, analysis.margin, analysis.chart(), analysis.fragments()


def test_the_charts_agree_to_the_last_bit(texts):
    native, plain = twins()
    for text in texts:
        assert whole(native.parse(text)) == whole(plain.parse(text)), text
    assert 0 < sum(native.parse(text).fitted for text in texts) < len(texts)


def test_the_charts_agree_on_the_next_readings_of_queries(texts):
    native, plain = (parser.for_queries for parser in twins())
    for text in (" ".join(text.split()[:6]) for text in texts[:12]):
        one, other = (list(map(whole, islice(parser.readings(text), 4))) for parser in (native, plain))
        assert one == other, text


def test_the_charts_agree_under_a_librarys_counts_and_corrections(texts):
    counts, untaught = Counts(), Parser()
    for text in texts[:30]:
        counts.update(untaught.parse(text).counts())
    worn = [pair for pair in counts.pairs if pair[0].endswith(":wears")]
    counts.corrections = Counter(dict.fromkeys(worn, -2) | dict.fromkeys(list(counts.pairs)[::7], 1))
    native, plain = twins(counts)
    assert worn and any(native.parse(text).score != untaught.parse(text).score for text in texts)
    for text in texts[:40]:
        assert whole(native.parse(text)) == whole(plain.parse(text)), text


def test_the_charts_agree_under_a_guide():
    def scores(example, parser):
        guide = Pull(example, -1.0)
        parses = [parse_clause(*part, parser.chooser, guide=guide) for part in parser.prepare(example.text)]
        return [piece.score for parse in parses for piece in parse.pieces]

    native, plain = twins()
    for example in examples()[::40]:
        assert scores(example, native) == scores(example, plain), example.text


def test_a_table_finds_its_names_and_then_those_below():
    native = kernel("chart.native._kernel")
    numbers = {f"np -> {number} | é": number / 4 for number in range(500)}
    table = native.Table(native.packed({"np -> 7 | é": -1.0}), native.Table(native.packed(numbers)))
    assert {name: table.get(name, 9.0) for name in numbers} == numbers | {"np -> 7 | é": -1.0}
    assert (table.get("np", 9.0), table.get("", 9.0)) == (9.0, 9.0)
    assert table.total(["np -> 2 | é", "np", "np -> 4 | é"]) == 1.5
    with pytest.raises(ValueError, match="not whole"):
        native.Table(native.packed(numbers)[:-3])


@pytest.mark.parametrize("size", [0, 1, 2, 3, 4, 5, 17, 20_000])
def test_a_table_of_any_size_has_a_slot_for_each_name(size):
    native = kernel("chart.native._kernel")
    table = native.Table(native.packed({f"w{number}": float(number) for number in range(size)}))
    assert [table.get(f"w{number}", -1.0) for number in range(size + 9)] == [*range(size), *[-1] * 9]


def test_the_taggers_agree(texts):
    tagger = shipped_tagger()
    lines = list(map(str, tagger.rules))
    indexes = kernel("tagging._brill").RuleIndex(lines), brill.RuleIndex(lines)
    changed = 0
    for text in texts:
        words = [describe(word, tagger.counts(word)) for word in text.split()]
        native, plain = [word.tag for word in words], [word.tag for word in words]
        for index, tags in zip(indexes, (native, plain), strict=True):
            index.apply([index.masks(word.features) for word in words], tags)
        assert native == plain, text
        changed += native != [word.tag for word in words]
    assert changed > 20


@pytest.mark.parametrize("seed", range(5))
def test_the_vector_spaces_agree(seed):
    def fits(twin):
        chance, found = random.Random(seed), twin(vector_table(), 4)

        def rows(most):
            return chance.choices(range(1000, 1040), k=chance.randrange(most))

        lemmas = chance.choices("abcdefgh", k=12)
        words = [found.word(rows(3), chance.random()) for _ in lemmas]
        senses = [[rows(9) for _ in context.FACETS] for _ in range(3)]
        vectors, to_word = found.describe(
            senses, rows(5), [chance.gauss(0, 3) for _ in context.FACETS], words[0]
        )
        return [fit for row in to_word + found.fits(lemmas, words, [0, 5, 11], [vectors] * 3) for fit in row]

    native = fits(kernel("senses._space").Space)
    assert any(native)
    assert native == pytest.approx(fits(space.Space), abs=1e-6)


def test_the_word_table_holds_what_would_be_worked_out():
    lemmas = ["crane", "plant", "bank", "light", "take off"]
    table = MappedTable(packed(records(lemmas)))
    mine = Lexicon(read_definitions("crane: kind of vehicle-1\nzorbler: kind of plant-2", "mine"))
    for lexicon in shipped(), mine:
        tabled, afresh = (Knowledge(lexicon, shipped_examples(), shipped_weights(), t) for t in (table, None))
        for entry in (entry for lemma in lemmas for entry in lexicon.entries(lemma)):
            assert tabled.scores(entry) == afresh.scores(entry)
            assert len(tabled.scores(entry)) == len(entry.senses) + 1
            for sense in entry.senses:
                assert tabled.description(sense.concept) == afresh.description(sense.concept)
                assert tabled.cues(entry.lemma, sense.concept) == afresh.cues(entry.lemma, sense.concept)
    assert table.get("n crane") and table.get("plant-2") and table.get("crane|crane-4")
