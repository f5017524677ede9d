"""A worker writes its captions to the engine itself, and sends the writer only a receipt.

A task may run twice, or go on after its writer has been killed. So a document's version is its row, which
only grows, and the engine refuses an older one; and a worker first sees that its writer still has the lease.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from msgspec import Struct, msgpack

from marie.store.courier import Delivery, Derived, spelled
from marie.store.opensearch.address import Address
from marie.store.opensearch.client import Client
from marie.store.opensearch.documents import HELD, Stored, document, document_id, fetch, origin_fields
from marie.store.opensearch.state import lost, read_state
from marie.store.opensearch.writing.bulk import action, bulk


class Waybill(Struct, array_like=True, gc=False):
    """It holds no credentials: a worker uses its own."""

    address: str
    writer: str  # the token of the lease
    first_row: int  # of the batch
    origins: dict[str, dict[str, Any]]  # the fields, by id


class Receipt(Struct, array_like=True, gc=False):
    first_row: int
    added: int


def upload(encoded: bytes, derived: Iterable[Derived]) -> Delivery:
    waybill = msgpack.decode(encoded, type=Waybill)
    client = _client(waybill.address)
    documents = [
        (place, record, document(record, meaning, spelled(terms)))
        for place, record, meaning, terms in derived
    ]
    earlier = dict(fetch(client, [record.id for _, record, _ in documents], HELD))
    actions = []
    for place, record, fields in documents:
        row = version = fields["row"] = fields["position"] = waybill.first_row + place
        fields |= waybill.origins.get(record.id, {})
        if found := earlier.get(record.id):
            before = Stored.of(found)
            _inherit(fields, before, is_same=before.held().record == record)
            if before.row <= row:
                version = max(row, found["_version"])  # an update in place has raised it
        target = {"_id": document_id(record.id), "version": version, "version_type": "external_gte"}
        actions.append(action({"index": target}, fields))

    def check_lease() -> None:
        if read_state(client).writer != waybill.writer:
            raise lost(client)

    refused = bulk(client, actions, check_lease)
    added = sum(
        each["row"] == each["position"] for at, (*_, each) in enumerate(documents) if at not in refused
    )
    rejected = {documents[at][0]: f"OpenSearch refused it: {failure}" for at, failure in refused.items()}
    return Delivery(msgpack.encode(Receipt(waybill.first_row, added)), rejected)


def _inherit(fields: dict[str, Any], before: Stored, *, is_same: bool) -> None:
    """A caption keeps its position, and its origin unless it has a new one. A mark vouches for one record."""
    fields["position"] = before.position
    if "source" not in fields and (origin := before.held().origin):
        fields |= origin_fields(origin)
    if fields.get("mark") in (None, before.mark):
        fields["mark"] = before.mark if is_same else None


@lru_cache(maxsize=4)
def _client(address: str) -> Client:
    return Client(Address.read(address), is_worker=True)
