"""A library's own parser, from what it has been taught."""

from functools import lru_cache

from msgspec import msgpack

from marie.parsing.parser import Parser, shipped_parser
from marie.parsing.statistics.counts import Counts
from marie.parsing.tagging.tagger import shipped_tagger
from marie.store.lessons import Dialect
from marie.words.definitions.statements import read_definitions
from marie.words.lexicon import Lexicon, shipped


@lru_cache(maxsize=1)
def parser_for(dialect: bytes) -> Parser:
    """The parser of an encoded Dialect."""
    taught = msgpack.decode(dialect, type=Dialect)
    if not (taught.definitions or taught.counts or taught.tagger):
        return shipped_parser()
    words = "\n".join(taught.definitions)
    return Parser(
        Lexicon(read_definitions(words, "the library's words")) if words else shipped(),
        Counts.from_rows(taught.counts),
        shipped_tagger().extended(taught.tagger) if taught.tagger else None,
    )
