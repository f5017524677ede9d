"""The store of a library in a cluster.

A document can be fetched by its id as soon as it is written, but is found by a search only after a refresh.
A refresh makes a segment, which costs merges later, so the writer asks for one only when it must search.
"""

import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from functools import partial
from typing import Any, NamedTuple

from msgspec import msgpack

from marie.errors import MarieError
from marie.meaning import Meaning
from marie.store.encoding import decode_meaning
from marie.store.opensearch import indices
from marie.store.opensearch.address import Address
from marie.store.opensearch.client import Client
from marie.store.opensearch.documents import (
    HELD,
    Stored,
    fetch,
    origin_fields,
    source_key,
    source_name,
    text_digest,
)
from marie.store.opensearch.lessons import ClusterLessons
from marie.store.opensearch.reading.point import PointInTime, close_all, close_unwanted
from marie.store.opensearch.reading.queries import ALL, Compiler, Query, among, stale_rows
from marie.store.opensearch.reading.reader import Reader
from marie.store.opensearch.reading.snapshot import ClusterSnapshot
from marie.store.opensearch.state import State
from marie.store.opensearch.writing.change import ClusterChange, read_flags, with_text
from marie.store.opensearch.writing.courier import Waybill
from marie.store.opensearch.writing.writer import Writer, refresh
from marie.store.records import Origin, Record
from marie.store.selecting.rows import NOTHING, Rows, listed
from marie.store.store import Held, Store, Terms, Waybills

FRESH_SECONDS = 2.0  # for which a snapshot serves while another process is writing
_AT_ONCE = 2_000  # values looked up


class _Taken(NamedTuple):
    snapshot: ClusterSnapshot
    state: State
    is_at_rest: bool
    when: float


class ClusterStore(Store):
    lessons: ClusterLessons
    unasked = 100_000

    def __init__(self, place: str, *, create: bool) -> None:
        self._client = Client(Address.read(place))
        try:
            indices.prepare(self._client, create=create)
        except MarieError:
            self._client.close()
            raise
        self.place = str(self._client.address)
        self.lessons = ClusterLessons(self._client, self._state)
        self._writer = Writer(self._client)
        self._reader = Reader(self._client)
        self._thread = threading.local()
        self._taking = threading.Lock()
        self._latest: _Taken | None = None
        self._closed = False

    @property
    def closed(self) -> bool:
        return self._closed

    def close(self, *, keep_results: bool = True) -> None:
        """A point in time that could not be opened again is left to the results that have it."""
        latest, self._latest, self._closed = self._latest, None, True
        if latest and latest.is_at_rest and latest.state.version >= self._writer.version:
            latest.snapshot.point.close()
        del latest
        (close_unwanted if keep_results else close_all)(self._client)
        self._client.close()

    @contextmanager
    def reading(self) -> Iterator[None]:
        outer = getattr(self._thread, "state", None)
        self._thread.state = self._state()
        try:
            yield
        finally:
            self._thread.state = outer

    def snapshot(self) -> ClusterSnapshot:
        state = self._state()
        with self._taking:
            if not (self._latest and self._serves(self._latest, state)):
                self._latest = None
                self._latest = self._take(state)
            return self._latest.snapshot

    def last_lesson(self) -> int:
        return self._state().taught

    def sole_writer(self, *, wait: bool = True) -> AbstractContextManager[None]:
        return self._writer.held(wait=wait)

    @contextmanager
    def change(self) -> Iterator[ClusterChange]:
        with self.sole_writer(), ExitStack() as cleanup:
            yield (change := ClusterChange(self._writer, self.lessons, cleanup))
            change.commit()

    def consign(self, size: int, origins: Mapping[str, Origin]) -> Waybills:
        token, first = self._writer.token, self._writer.begin(size)

        def waybill(ids: Iterable[str]) -> bytes:
            given = {id: origin_fields(origins[id]) for id in ids if id in origins}
            return msgpack.encode(Waybill(str(self.place), token, first, given))

        return waybill

    def settle(self, *, rederived: int | None = None) -> None:
        """The engine merges its own segments."""

    def held(self, ids: Sequence[str]) -> dict[str, Held]:
        return {id: Stored.of(found).held() for id, found in fetch(self._client, ids, HELD)}

    def marked(self, marks: Sequence[int]) -> dict[int | None, Held]:
        found = [each.held() for each in self._one_for_each("mark", marks, HELD)]
        if self._state().changing:  # a search may show them as they no longer are
            found = list(self.held([held.record.id for held in found]).values())
        wanted = set(marks)
        return {held.origin.mark: held for held in found if held.origin and held.origin.mark in wanted}

    def records(self) -> Iterator[Record]:
        return (held.record for held in self._scan(ALL, "position"))

    def contents(self) -> Iterator[tuple[Record, Meaning]]:
        snapshot = self.snapshot()
        for stored in map(Stored.of, snapshot.point.documents(ALL, "position", [*HELD, "meaning"])):
            yield stored.held().record, decode_meaning(stored.meaning)

    def outdated_records(self) -> Iterator[Record]:
        return (held.record for held in self._scan(self._query(stale_rows(self._state())), "row"))

    def rows_of(self, ids: Sequence[str]) -> Rows:
        return listed(found["_source"]["row"] for _, found in fetch(self._client, ids, ["row"]))

    def rows_with_text(self, text: str) -> Rows:
        return with_text(text)

    def meanings_by_id(self, ids: Sequence[str]) -> dict[str, bytes]:
        return {id: Stored.of(found).meaning for id, found in fetch(self._client, ids, [*HELD, "meaning"])}

    def meanings_by_text(self, texts: Sequence[str]) -> dict[str, bytes]:
        digests, stale = list(map(text_digest, texts)), stale_rows(self._state())
        found = self._one_for_each("digest", digests, [*HELD, "meaning"], unwanted=stale)
        return {each.record.text: each.meaning for each in found}

    def sources(self) -> list[str]:
        return [source_name(key) for key, _ in self._current().values(ALL, "source")]

    def count_from(self, source: str) -> int:
        return self._current().count(_from(source))

    def ids_from(self, source: str) -> Iterator[str]:
        return (held.record.id for held in self._scan(_from(source), "position"))

    def fingerprints(self, source: str) -> dict[str, str]:
        found = self._scan(_from(source), "position")
        return {held.record.id: held.origin.fingerprint for held in found if held.origin}

    def remembered(self) -> dict[str, Any]:
        return read_flags(self._client)

    def footprint(self) -> dict[str, int]:
        stats = self._client.call("GET", f"/{self._client.address.name}/_stats/store")
        return {"bytes": stats["_all"]["primaries"]["store"]["size_in_bytes"], "format": indices.FORMAT}

    def faults(self, terms: Callable[[], Terms | None]) -> Iterator[str]:
        from marie.store.opensearch.audit import check_documents

        self._latest = None  # it would not show what others have done to the index
        self._try_refresh()
        self.lessons.accepted()
        self.lessons.dialect()
        snapshot = self.snapshot()
        yield from check_documents(snapshot, self._state().next_row, terms())

    @contextmanager
    def rebuilding(self, stamp: str) -> Iterator[None]:
        self.lessons.dialect()
        self._client.patiently(partial(refresh, self._client))
        last = self._reader.aggregate(ALL, {"max": {"field": "row"}})["value"] or 0
        self._writer.write(next_row=max(self._state().next_row, int(last) + 1))
        with self.change() as change:
            change.start_afresh(stamp)
        yield
        self.lessons.discard_strays()

    def _state(self) -> State:
        pinned: State | None = getattr(self._thread, "state", None)
        return pinned or self._writer.state()

    def _serves(self, taken: _Taken, state: State) -> bool:
        if taken.snapshot.point.is_broken or taken.state.identity != state.identity:
            return False
        if taken.is_at_rest or self._writer.is_held:
            return taken.state.version == state.version and taken.is_at_rest == self._writer.is_at_rest(state)
        is_fresh = time.monotonic() - taken.when < FRESH_SECONDS
        return is_fresh and state.changing and taken.state.taught == state.taught

    def _take(self, state: State) -> _Taken:
        writer, is_at_rest = self._writer, self._writer.is_at_rest(state)

        def is_unchanged() -> bool:
            now = writer.state()
            return is_at_rest and (now.identity, now.version) == (state.identity, state.version)

        self._current(state)
        snapshot = ClusterSnapshot(PointInTime(self._client, is_unchanged), state, writer.settled(state))
        return _Taken(snapshot, state, is_at_rest, time.monotonic())

    def _current(self, state: State | None = None) -> Reader:
        """The reader, once it sees what has been written, by this process or by another that was killed."""
        if self._writer.is_held:
            self._writer.flush()
        elif (state or self._state()).changing:
            self._try_refresh()
        return self._reader

    def _try_refresh(self) -> None:
        with suppress(MarieError):  # a reader may not be allowed to, and the engine does so by itself in time
            refresh(self._client, seconds=5)

    def _scan(self, query: Query, order: str) -> Iterator[Held]:
        return (Stored.of(hit).held() for hit in self._current().documents(query, order, HELD))

    def _query(self, rows: Rows) -> Query:
        return Compiler(self._reader.rows).query(rows)

    def _one_for_each(
        self, field: str, values: Sequence[int], fields: Sequence[str], unwanted: Rows = NOTHING
    ) -> Iterator[Stored]:
        """A document for each of the values that some document had at the last refresh."""
        for at in range(0, len(values), _AT_ONCE):
            some = values[at : at + _AT_ONCE]
            body = {"size": len(some), "collapse": {"field": field}, "sort": ["row"], "_source": fields}
            reply = self._reader.search(self._query(among(field, some) - unwanted), body)
            yield from map(Stored.of, reply["hits"]["hits"])


def _from(source: str) -> Query:
    return among("source", [source_key(source)])
