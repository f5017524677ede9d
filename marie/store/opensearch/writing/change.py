"""One change. Captions are written at once, and all the rest by one write of the state at the end.

To outdate captions touches none of them. The state keeps a query for them, bounded by the rows given out
so far, and a caption leaves that set by being derived again, since it then gets a later row.
"""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import ExitStack
from typing import Any

from msgspec import msgpack

from marie.errors import MarieError
from marie.store.lessons import Lesson, Pinned, Statement
from marie.store.opensearch.client import Client
from marie.store.opensearch.documents import document_id, fetch, origin_fields, text_digest
from marie.store.opensearch.lessons import ClusterLessons, Taught
from marie.store.opensearch.reading.queries import Compiler, Query, among, between, stale_rows
from marie.store.opensearch.reading.reader import Reader
from marie.store.opensearch.writing.bulk import action, bulk
from marie.store.opensearch.writing.courier import Receipt
from marie.store.opensearch.writing.writer import Writer
from marie.store.records import Origin, Record, storable
from marie.store.selecting.rows import EVERYTHING, NOTHING, Rows, any_of
from marie.store.store import Change

_STALE_CLAUSES = 200


class ClusterChange(Change):
    """`cleanup` is closed when the change ends, committed or not."""

    def __init__(self, writer: Writer, lessons: ClusterLessons, cleanup: ExitStack) -> None:
        self._writer = writer
        self._client = writer.client
        self._lessons = lessons
        self._cleanup = cleanup
        self._draft: Taught | None = None
        self._flags: dict[str, Mapping[str, Any]] = {}
        self._outdated: list[Rows] = []
        self._afresh: dict[str, Any] = {}

    def put(
        self, records: Mapping[int, Record], parcels: Iterable[bytes], origins: Mapping[str, Origin]
    ) -> int:
        receipts = [msgpack.decode(parcel, type=Receipt) for parcel in parcels]
        for first in {receipt.first_row for receipt in receipts}:
            self._writer.end(first)
        return sum(receipt.added for receipt in receipts)

    def remove(self, ids: Collection[str]) -> int:
        found = [id for id, _ in fetch(self._client, list(set(ids)), ["row"])]
        self._write([action({"delete": {"_id": document_id(id)}}) for id in found])
        return len(found)

    def set_origins(self, origins: Mapping[str, Origin]) -> None:
        self._write(
            [
                action(
                    {"update": {"_id": document_id(id), "retry_on_conflict": 3}},
                    {"doc": origin_fields(origin)},
                )
                for id, origin in origins.items()
            ]
        )

    def remember(self, source: str, options: Mapping[str, Any]) -> None:
        self._flags[source] = options

    def outdate(self, rows: Rows) -> None:
        self._outdated.append(rows)

    def start_afresh(self, stamp: str, *, keep_meanings: bool = False) -> None:
        kept = keep_meanings and (self._writer.state().meanings_kept or not self._writer.count_stale())
        self._afresh = {"stamp": stamp, "meanings_kept": kept}

    def lesson(self) -> Lesson:
        if self._draft is None:
            self._draft = self._cleanup.enter_context(self._lessons.drafting())
        return _Lesson(self, self._draft)

    def commit(self) -> None:
        before = self._writer.state()
        changes = self._afresh | self._staleness()
        if self._draft is not None:
            changes |= {"lessons": self._lessons.save(self._draft), "taught": before.version + 1}
        if changes or self._flags:
            self._writer.write(**changes)
        if self._draft is not None:
            self._lessons.discard(before.lessons)
        if self._flags:
            flags = {
                source: options
                for source, options in (read_flags(self._client) | self._flags).items()
                if options
            }
            body = {"json": json.dumps(flags)}  # in ASCII, since a file's name may not be Unicode
            self._client.call("PUT", _flags_path(self._client), body, params={"require_alias": "true"})

    def _staleness(self) -> dict[str, Any]:
        touched, state, reader = any_of(self._outdated), self._writer.state(), Reader(self._client)
        if touched is NOTHING and not self._afresh:
            return {}
        self._writer.flush()
        compiler, so_far = Compiler(reader.rows), between(0, state.next_row)
        is_touching = touched is not NOTHING and (
            self._writer.has_batches or reader.count(compiler.query(touched))
        )
        if not (is_touching or self._afresh):
            return {}
        rows = so_far if self._afresh or touched is EVERYTHING else stale_rows(state) | (touched & so_far)
        stale = compiler.query(rows, _STALE_CLAUSES)
        changes = {"stale": stale.json.decode(), "stale_clauses": stale.clauses}
        return changes | ({"meanings_kept": False} if is_touching else {})

    def _write(self, actions: Sequence[bytes]) -> None:
        """Each of these raises its document's version by one, so one row is used up to stay ahead of that."""
        if actions:
            first = self._writer.begin(1)
            refused = bulk(self._client, actions, self._writer.write)
            self._writer.end(first)
            for failure in refused.values():
                raise MarieError(f"OpenSearch refused to change a caption: {failure}. Run `marie check`.")


class _Lesson(Lesson):
    def __init__(self, change: ClusterChange, draft: Taught) -> None:
        self._change = change
        self._draft = draft

    def undefine(self, line: str) -> bool:
        return self._draft.statements.pop(storable(line), None) is not None

    def undo(self, text: str) -> bool:
        self.touch(with_text(text))
        return self._draft.accepted.pop(storable(text), None) is not None

    def touch(self, rows: Rows) -> None:
        self._change.outdate(rows)

    def touch_all(self) -> None:
        self.touch(EVERYTHING)

    def _define(self, statement: Statement) -> None:
        self._draft.statements[statement.line] = statement

    def _accept(self, reading: Pinned) -> None:
        self.undo(reading.text)
        self._draft.accepted[reading.text] = reading

    def _learn(self, name: str, value: bytes) -> None:
        self._draft.learned[name] = value


def with_text(text: str) -> Query:
    return among("digest", [text_digest(text)])


def read_flags(client: Client) -> dict[str, Any]:
    """The flags of each source that was read with some."""
    reply = client.call("GET", _flags_path(client))
    flags: dict[str, Any] = json.loads(reply["_source"]["json"]) if reply["found"] else {}
    return flags


def _flags_path(client: Client) -> str:
    return f"/{client.address.state}/_doc/flags"
