"""From records to meanings and terms: the one function that every worker runs, near or far.

Tasks and answers are MessagePack, so a worker needs nothing but MARIE and never opens the library.
"""

import gc
import sys
from functools import lru_cache
from typing import Any

from msgspec import Struct, msgpack

from marie.errors import MarieError
from marie.index.encoding import decode_meaning, encode_meaning
from marie.index.lessons import Dialect
from marie.index.records import Record
from marie.index.stamp import stamp
from marie.index.terms import terms
from marie.meaning import Meaning
from marie.parse.counts import Counts
from marie.parse.parser import Parser, shipped_parser
from marie.parse.record import record_meaning
from marie.parse.tagger import shipped_tagger
from marie.words.definitions import read_definitions
from marie.words.lexicon import Lexicon, shipped


class Group(Struct, array_like=True, gc=False):
    """The records that share a text, and what spares parsing it."""

    records: list[tuple[Any, ...]]
    accepted: bytes | None  # the encoded meaning that the user accepted for the text
    twin: bytes | None  # that of a caption of the library with the same text


class Outcome(Struct, array_like=True, gc=False):
    """The encoded meaning and the terms of each record of a group, or why there are none."""

    derived: list[tuple[bytes, list[str]]] = []
    failure: str = ""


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


def derive(dialect: bytes, task: bytes) -> bytes:
    """Answer an encoded list of groups with the stamp of this installation and their outcomes."""
    parser = parser_for(dialect)
    free_parsers_before(dialect)
    groups = msgpack.decode(task, type=list[Group])
    return msgpack.encode((stamp(), [_outcome(group, parser) for group in groups]))


@lru_cache(maxsize=1)
def free_parsers_before(dialect: bytes) -> None:
    """Each discovery of a long run makes a new parser, and caches keyed by the old ones keep them alive."""
    if not free_parsers_before.cache_info().currsize:
        return  # this is the first
    for name, module in list(sys.modules.items()):
        if name.startswith("marie.") and name != __name__:
            for member in list(vars(module).values()):
                if isinstance(member, type(parser_for)) and member.cache_info().maxsize:
                    member.cache_clear()
    gc.collect()


def _outcome(group: Group, parser: Parser) -> Outcome:
    captions = [Record(*columns).caption() for columns in group.records]
    try:
        outcome, of_text = Outcome(), _text_meaning(group, captions[0].text, parser)
        for caption in captions:
            meaning = record_meaning(caption, of_text, parser)
            outcome.derived.append((encode_meaning(meaning), list(terms(caption, meaning, parser.lexicon))))
    except Exception as error:  # one caption that trips the parser must not stop a million
        return Outcome(
            failure=str(error) if isinstance(error, MarieError) else f"a fault in MARIE: {error!r}"
        )
    return outcome


def _text_meaning(group: Group, text: str, parser: Parser) -> Meaning:
    if group.accepted:
        return decode_meaning(group.accepted)
    if group.twin and (known := _without_fields(decode_meaning(group.twin))).nodes:
        return known
    return decode_meaning(encode_meaning(parser.parse(text).meaning))  # as `check` will find it


def _without_fields(whole: Meaning) -> Meaning:
    """Undoes `record_meaning`, which puts the nodes of the other fields last."""
    nodes = [node for node in whole.nodes if node.field == "text"]
    links = [link for link in whole.links if max(link.source, link.target) < len(nodes)]
    return Meaning(nodes, links, whole.phrases, whole.fitted)
