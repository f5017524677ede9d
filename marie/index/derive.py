"""From records to meanings and terms: the one function that every worker runs, near or far.

Tasks and answers are MessagePack, so a worker needs nothing but MARIE and never opens a folder.
"""

import gc
from collections.abc import Iterator
from functools import lru_cache

from msgspec import msgpack

from marie.caption import Caption
from marie.errors import MarieError
from marie.index.dialect import core_of, parser_for
from marie.index.stamp import stamp
from marie.index.tasks import Group, Outcome, Task
from marie.index.terms import bundled_terms
from marie.meaning import Meaning
from marie.parsing.parser import Parser
from marie.parsing.pictured.model import mark_stock
from marie.parsing.record import record_meaning
from marie.store import deliver
from marie.store.courier import Derived
from marie.store.encoding import decode_meaning, encode_meaning
from marie.store.records import Record
from marie.store.store import NoRoom

_OTHER_RELEASE = (
    "A worker has a different parser or lexicon from this program's. "
    "Install the same release of MARIE everywhere, then run the command again."
)


def derive(dialect: bytes, task: bytes) -> bytes:
    """Answer an encoded Task with an encoded Outcome."""
    asked = msgpack.decode(task, type=Task)
    if asked.stamp not in ("", stamp()):
        return msgpack.encode(Outcome(error=_OTHER_RELEASE))
    parser = parser_for(dialect)
    free_parsers_before(core_of(dialect))
    failures = {}

    def derived() -> Iterator[Derived]:
        for at, group in enumerate(asked.groups):
            try:
                yield from _derived(group, parser)
            except Exception as error:  # one caption that trips the parser must not stop a million
                failures[at] = str(error) if isinstance(error, MarieError) else f"a fault in MARIE: {error!r}"

    try:
        parcel, rejected = deliver(asked.waybill, derived())
    except MarieError as error:
        return msgpack.encode(Outcome(error=str(error), lacks_room=isinstance(error, NoRoom)))
    return msgpack.encode(Outcome(parcel, failures, rejected))


@lru_cache(maxsize=1)
def free_parsers_before(core: bytes) -> None:
    """A parser and its caches refer to each other, and are too old for the routine garbage collections."""
    if free_parsers_before.cache_info().currsize:  # else this is the first
        gc.collect()


def _derived(group: Group, parser: Parser) -> list[Derived]:
    records = [Record(*columns) for columns in group.records]
    captions = [record.caption() for record in records]
    meanings = _meanings(group, captions, parser)
    return [
        Derived(place, record, encode_meaning(meaning), bundled_terms(caption, meaning, parser.lexicon))
        for place, record, caption, meaning in zip(group.places, records, captions, meanings, strict=True)
    ]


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
    return meaning


def _without_fields(whole: Meaning) -> Meaning:
    """Undoes `record_meaning`, which puts the nodes of the other fields last."""
    nodes = [node for node in whole.nodes if node.field == "text"]
    links = [link for link in whole.links if max(link.source, link.target) < len(nodes)]
    return Meaning(nodes, links, whole.phrases, whole.fitted)
