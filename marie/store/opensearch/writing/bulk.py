"""Many writes in one request. Its reply is a 200 whatever became of them, so each item is looked at."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from msgspec import json

from marie.store.opensearch.client import Client
from marie.store.opensearch.failures import Failure, Passing

MOST_BYTES = 5 << 20  # of one request, unless one document is larger

_PARAMS = {
    "require_alias": "true",
    "timeout": "20s",
    "filter_path": "error,errors,items.*.status,items.*.error",
}
_OF_THE_ITEM = (400, 409)  # statuses that say nothing of the other items


def action(*lines: Any) -> bytes:
    return b"".join([json.encode(line) + b"\n" for line in lines])


def bulk(client: Client, actions: Sequence[bytes], before: Callable[[], object]) -> dict[int, Failure]:
    """Do them all, and return the failures of those that the engine will never take, by their places.

    Items that may succeed later are sent again, so no two may concern one document. `before` is called
    before each request, and raises an error if it must not be made.
    """
    refused: dict[int, Failure] = {}

    def attempt(pending: list[int]) -> None:
        before()
        body = b"".join([actions[at] for at in pending])
        reply = client.once("POST", f"/{client.address.name}/_bulk", body, params=_PARAMS)
        again: dict[int, Passing] = {}
        for at, item in zip(pending, reply["items"], strict=True) if reply["errors"] else ():
            [outcome] = item.values()
            if "error" in outcome:
                failure = Failure.of(outcome["status"], outcome["error"])
                if isinstance(error := failure.explained(client.address), Passing):
                    again[at] = error
                elif failure.status in _OF_THE_ITEM and "index_closed_exception" not in failure.kinds:
                    refused[at] = failure
                elif "document_missing_exception" not in failure.kinds:  # an update of nothing does nothing
                    raise error
        pending[:] = again
        if pending:
            raise again[pending[0]]

    for part in _parts(actions):
        client.patiently(partial(attempt, part))
    return refused


def _parts(actions: Sequence[bytes]) -> Iterator[list[int]]:
    part, size = list[int](), 0
    for at, each in enumerate(actions):
        if part and size + len(each) > MOST_BYTES:
            yield part
            part, size = [], 0
        part.append(at)
        size += len(each)
    if part:
        yield part
