"""From records to meanings and terms: the one function that every worker runs, near or far.

Tasks and answers are MessagePack, so a worker needs nothing but MARIE and never opens a folder.
"""

import gc
from functools import lru_cache

from msgspec import msgpack

from marie.collector import uncollected
from marie.errors import MarieError
from marie.index.dialect import Core, core_of, parser_for
from marie.index.stamp import stamp
from marie.index.tasks import Group, Outcome, Task
from marie.index.terms import bundled_terms
from marie.match.keys import keys_of
from marie.match.scene import Scene
from marie.meaning import Meaning
from marie.parsing.parser import Parser
from marie.parsing.pictured.model import mark_stock
from marie.parsing.record import record_meaning
from marie.stages import Stages, in_step
from marie.store import deliver
from marie.store.courier import Derived
from marie.store.encoding import decode_meaning, encode_meaning
from marie.store.records import Record
from marie.store.store import NoRoom

_OTHER_RELEASE = (
    "A worker has a different parser or lexicon from this program's. "
    "Install the same release of MARIE everywhere, then run the command again."
)


@uncollected
def derive(dialect: bytes, task: bytes) -> bytes:
    """Answer an encoded Task with an encoded Outcome."""
    asked = msgpack.decode(task, type=Task)
    if asked.stamp not in ("", stamp()):
        return msgpack.encode(Outcome(error=_OTHER_RELEASE))
    parser = parser_for(dialect)
    free_parsers_before(core_of(dialect))
    derived, failures = list[Derived](), {}
    for at, result in enumerate(in_step(_deriving(group, parser) for group in asked.groups)):
        if isinstance(result, Exception):  # one caption that trips the parser must not stop a million
            failures[at] = str(result) if isinstance(result, MarieError) else f"a fault in MARIE: {result!r}"
        else:
            derived += result
    try:
        parcel, rejected = deliver(asked.waybill, derived)
    except MarieError as error:
        return msgpack.encode(Outcome(error=str(error), lacks_room=isinstance(error, NoRoom)))
    return msgpack.encode(Outcome(parcel, failures, rejected))


@lru_cache(maxsize=1)
def free_parsers_before(core: Core) -> None:
    """A parser and its caches refer to each other, and are too old for the routine garbage collections."""
    if free_parsers_before.cache_info().currsize:  # else this is the first
        gc.collect()


def _deriving(group: Group, parser: Parser) -> Stages[list[Derived]]:
    records = [Record(*columns) for columns in group.records]
    captions = [record.caption() for record in records]
    if group.kept:
        meanings = [decode_meaning(stored) for stored in group.kept]
    else:
        of_text = yield from _text_meaning(group, captions[0].text, parser)
        yield
        meanings = [record_meaning(caption, of_text, parser) for caption in captions]
    yield
    scenes = [Scene(meaning, keys_of(parser.lexicon)) for meaning in meanings]
    yield
    return [
        Derived(place, record, encode_meaning(scene.meaning), bundled_terms(caption, scene, parser.lexicon))
        for place, record, caption, scene in zip(group.places, records, captions, scenes, strict=True)
    ]


def _text_meaning(group: Group, text: str, parser: Parser) -> Stages[Meaning]:
    if group.accepted:
        return decode_meaning(group.accepted)
    if group.twin and (known := _without_fields(decode_meaning(group.twin))).nodes:
        return known
    meaning = (yield from parser.parsing(text)).meaning
    mark_stock(meaning, group.stock)
    return meaning


def _without_fields(whole: Meaning) -> Meaning:
    """Undoes `record_meaning`, which puts the nodes of the other fields last."""
    nodes = [node for node in whole.nodes if node.field == "text"]
    links = [link for link in whole.links if max(link.source, link.target) < len(nodes)]
    return Meaning(nodes, links, whole.phrases, whole.fitted)
