"""A library's own parser, from what it has been taught."""

from functools import lru_cache

from msgspec import Raw, Struct, msgpack

from marie.parsing.parser import Parser, shipped_parser
from marie.parsing.statistics.counts import Counts
from marie.parsing.tagging.tagger import shipped_tagger
from marie.store.lessons import CountRow
from marie.words.definitions.statements import REWRITING, Definition, parse_definition
from marie.words.lexicon import Lexicon, shipped


class Core(Struct, frozen=True):
    """A dialect without its abbreviations and misspellings, which are most of what indexing discovers."""

    definitions: tuple[Definition, ...]
    counts: bytes
    tagger: str


class _Encoded(Struct):
    """A Dialect, with its counts left as they are."""

    definitions: list[str]
    counts: Raw
    tagger: str


@lru_cache(maxsize=1)
def parser_for(dialect: bytes) -> Parser:
    """The parser of an encoded Dialect. It is as warm as the last one, if their cores are the same."""
    definitions, core = _read(dialect)
    parser = _core_parser(core)
    if len(definitions) == len(core.definitions):
        return parser
    return parser.rewriting(Lexicon(definitions, core=parser.lexicon))


def core_of(dialect: bytes) -> Core:
    return _read(dialect)[1]


@lru_cache(maxsize=2)
def _read(dialect: bytes) -> tuple[list[Definition], Core]:
    taught = msgpack.decode(dialect, type=_Encoded)
    definitions = [parse_definition(line, "the library's words") for line in taught.definitions]
    lasting = tuple(each for each in definitions if each.relation not in REWRITING)
    return definitions, Core(lasting, bytes(taught.counts), taught.tagger)


@lru_cache(maxsize=1)
def _core_parser(core: Core) -> Parser:
    counts = msgpack.decode(core.counts, type=list[CountRow])
    if not (core.definitions or counts or core.tagger):
        return shipped_parser()
    return Parser(
        Lexicon(core.definitions) if core.definitions else shipped(),
        Counts.from_rows(counts),
        shipped_tagger().extended(core.tagger) if core.tagger else None,
    )
