"""A library's parser outlives new abbreviations and misspellings, and reads as a fresh one would."""

from msgspec import msgpack

from marie.index.dialect import core_of, parser_for
from marie.parsing.parser import Parser
from marie.store.lessons import Dialect
from marie.words.definitions.statements import read_definitions
from marie.words.lexicon import Lexicon

BIRD, SLIP = "zorbler: kind of bird-1", "zorbelr: misspelling of zorbler"
SHORT = "fr gt: short for front gate"
TEXT = "a zorbelr on the fr gt"


def dialect(*definitions, counts=()):
    return msgpack.encode(Dialect(list(definitions), list(counts), ""))


def test_new_rewritings_keep_the_parsers_memory_and_still_apply():
    before = parser_for(dialect(BIRD))
    unread = str(before.for_queries.parse(TEXT).meaning), str(before.field_meaning(TEXT))
    after = parser_for(dialect(SLIP, BIRD, SHORT))
    assert after.chooser is before.chooser and after.lexicon.entries is before.lexicon.entries
    fresh = Parser(Lexicon(read_definitions("\n".join([SLIP, BIRD, SHORT]), "a test")))
    assert after.field_meaning(TEXT) == fresh.parse(TEXT).meaning
    assert after.for_queries.parse(TEXT).meaning == fresh.for_queries.parse(TEXT).meaning
    assert "zorbler-0" in str(after.field_meaning(TEXT)) and "gate-1" in str(after.field_meaning(TEXT))
    again = parser_for(dialect(BIRD))
    assert (str(again.for_queries.parse(TEXT).meaning), str(again.parse(TEXT).meaning)) == unread


def test_any_other_lesson_makes_another_core():
    counted = dialect(BIRD, counts=[("senses", "bass\tbass-8", 1.0)])
    assert core_of(dialect(SLIP, BIRD)) == core_of(dialect(BIRD))
    assert len({core_of(each) for each in (dialect(), dialect(BIRD), counted)}) == 3


def test_stored_counts_are_floats_and_the_compiled_parser_takes_them():
    counts = [("senses", "bass\tbass-8", 500.0), ("pairs", "on\tbass-8\tplate-4", 1.5)]
    assert parser_for(dialect(counts=counts)).parse("a bass on a plate").meaning.nodes[0].concept == "bass-8"
