"""Verifies each document against its own record and meaning. The engine's checksums look after its files."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from marie.errors import Damaged, MarieError
from marie.store.encoding import decode_meaning
from marie.store.opensearch.documents import Stored, document, document_id, text_digest
from marie.store.opensearch.reading.reader import Hit
from marie.store.opensearch.reading.snapshot import ClusterSnapshot
from marie.store.selecting.rows import EVERYTHING
from marie.store.store import Terms

_EXAMPLES = 3
_REMEDY = "Run `marie reindex`."


def check_documents(snapshot: ClusterSnapshot, next_row: int, terms: Terms | None) -> Iterator[str]:
    """Give `terms` if this release derived them, so that they can be worked out again to compare."""
    counts: Counter[str] = Counter()
    examples: dict[str, list[str]] = {}
    seen = 0
    for rows, posted in (EVERYTHING - snapshot.stale, terms), (snapshot.stale, None):
        last = -1
        for hit in snapshot.point.documents(snapshot.query(rows), "row", True):
            stored = Stored.of(hit)
            if hit["_id"] != document_id(stored.record.id):
                raise Damaged(f"The document {hit['_id']!r} has another's record. Delete it in OpenSearch.")
            seen, last = seen + (last < stored.row < next_row), stored.row
            if fault := _fault(hit, stored, posted):
                counts[fault] += 1
                if counts[fault] <= _EXAMPLES:
                    examples.setdefault(fault, []).append(repr(stored.record.id))
    if seen != snapshot.size:
        yield f"The list of searchable rows does not match the captions. {_REMEDY}"
    for fault, count in counts.items():
        yield f"Captions {fault}: {count:,}, such as {', '.join(examples[fault])}. {_REMEDY}"


def _fault(hit: Hit, stored: Stored, terms: Terms | None) -> str | None:
    record, found = stored.held().record, hit["_source"]
    if found.get("digest") != text_digest(record.text):
        return "whose text has changed since it was parsed"
    if terms is None:
        return None
    try:
        expected = document(record, b"", list(terms(record.caption(), decode_meaning(stored.meaning))))
    except (MarieError, LookupError, ValueError):
        return "whose meaning is missing or unreadable"
    if _postings(found) != _postings(expected):
        return "whose postings do not match their meaning"
    return None if found.get("words") == expected["words"] else "whose keywords do not match their record"


def _postings(fields: dict[str, Any]) -> tuple[set[str], dict[str, set[str]]]:
    listed = {family: set(values) for family, values in fields.get("listed", {}).items()}
    return set(str(fields.get("terms")).split(" ")), listed
