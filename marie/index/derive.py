"""From records to meanings and terms: the one function that every worker runs, near or far.

Tasks and answers are MessagePack, so a worker needs nothing but MARIE and never opens the library.
"""

import gc
from functools import lru_cache
from typing import Any

from msgspec import Struct, msgpack

from marie.caption import Caption
from marie.errors import MarieError
from marie.index.stamp import stamp
from marie.index.terms import terms
from marie.meaning import Meaning
from marie.parsing.parser import Parser, shipped_parser
from marie.parsing.pictured.model import mark_stock
from marie.parsing.record import record_meaning
from marie.parsing.statistics.counts import Counts
from marie.parsing.tagging.tagger import shipped_tagger
from marie.store.encoding import decode_meaning, encode_meaning
from marie.store.lessons import Dialect
from marie.store.records import Record
from marie.words.definitions.statements import read_definitions
from marie.words.lexicon import Lexicon, shipped


class Group(Struct, array_like=True, gc=False):
    """The records that share a text, and what spares parsing it."""

    records: list[tuple[Any, ...]]
    accepted: bytes | None  # the encoded meaning that the user accepted for the text
    twin: bytes | None  # that of a caption of the library with the same text
    kept: list[bytes] = []  # that of each whole record, where only the terms are outdated
    stock: list[tuple[int, int]] = []  # where the text holds sentences that the library repeats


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
    """A parser and its caches refer to each other, and are too old for the routine garbage collections."""
    if free_parsers_before.cache_info().currsize:  # else this is the first
        gc.collect()


def _outcome(group: Group, parser: Parser) -> Outcome:
    captions = [Record(*columns).caption() for columns in group.records]
    try:
        outcome = Outcome()
        for caption, meaning in zip(captions, _meanings(group, captions, parser), strict=True):
            outcome.derived.append((encode_meaning(meaning), list(terms(caption, meaning, parser.lexicon))))
    except Exception as error:  # one caption that trips the parser must not stop a million
        return Outcome(
            failure=str(error) if isinstance(error, MarieError) else f"a fault in MARIE: {error!r}"
        )
    return outcome


def _meanings(group: Group, captions: list[Caption], parser: Parser) -> list[Meaning]:
    if group.kept:
        return [decode_meaning(stored) for stored in group.kept]
    of_text = _text_meaning(group, captions[0].text, parser)
    return [record_meaning(caption, of_text, parser) for caption in captions]


def _text_meaning(group: Group, text: str, parser: Parser) -> Meaning:
    if group.accepted:
        return decode_meaning(group.accepted)
    if group.twin and (known := _without_fields(decode_meaning(group.twin))).nodes:
        return known
    meaning = parser.parse(text).meaning
    mark_stock(meaning, group.stock)
    return decode_meaning(encode_meaning(meaning))  # as `check` will find it


def _without_fields(whole: Meaning) -> Meaning:
    """Undoes `record_meaning`, which puts the nodes of the other fields last."""
    nodes = [node for node in whole.nodes if node.field == "text"]
    links = [link for link in whole.links if max(link.source, link.target) < len(nodes)]
    return Meaning(nodes, links, whole.phrases, whole.fitted)
