"""A library's own parser, from what it has been taught."""

from functools import lru_cache

from msgspec import msgpack
from msgspec.structs import replace

from marie.parsing.parser import Parser, shipped_parser
from marie.parsing.statistics.counts import Counts
from marie.parsing.tagging.tagger import shipped_tagger
from marie.store.lessons import Dialect
from marie.words.definitions.statements import REWRITING, Definition, read_definitions
from marie.words.lexicon import Lexicon, shipped


@lru_cache(maxsize=1)
def parser_for(dialect: bytes) -> Parser:
    """The parser of an encoded Dialect. It is as warm as the last one, if their cores are the same."""
    parser = _core_parser(core_of(dialect))
    definitions = _definitions(dialect)
    if len(definitions) == len(parser.lexicon.definitions):
        return parser
    return parser.rewriting(Lexicon(definitions, core=parser.lexicon))


@lru_cache(maxsize=2)
def core_of(dialect: bytes) -> bytes:
    """A dialect without its abbreviations and misspellings, which are most of what indexing discovers."""
    lasting = [str(each) for each in _definitions(dialect) if each.relation not in REWRITING]
    return msgpack.encode(replace(msgpack.decode(dialect, type=Dialect), definitions=lasting))


@lru_cache(maxsize=1)
def _core_parser(core: bytes) -> Parser:
    taught = msgpack.decode(core, type=Dialect)
    if not (taught.definitions or taught.counts or taught.tagger):
        return shipped_parser()
    return Parser(
        Lexicon(_definitions(core)) if taught.definitions else shipped(),
        Counts.from_rows(taught.counts),
        shipped_tagger().extended(taught.tagger) if taught.tagger else None,
    )


@lru_cache(maxsize=2)
def _definitions(dialect: bytes) -> list[Definition]:
    lines = msgpack.decode(dialect, type=Dialect).definitions
    return read_definitions("\n".join(lines), "the library's words")
