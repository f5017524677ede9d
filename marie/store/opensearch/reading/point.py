"""A point in time: the index as it was at one moment, which the engine keeps for as long as it is used.

One ends when its node dies, replicas or not, and after five idle minutes. If the library has not changed, a
new one shows the same and takes its place. Otherwise the search fails. A node keeps only 300 open, so each
process closes those that it can no longer use, and its oldest.
"""

import atexit
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache

from msgspec import Raw, json

from marie.errors import MarieError
from marie.store.opensearch.client import Client
from marie.store.opensearch.failures import Partial, Passing
from marie.store.opensearch.reading.queries import Query
from marie.store.opensearch.reading.reader import Body, Reader
from marie.store.store import Unavailable

KEEP_ALIVE = "5m"
MOST_OPEN = 16  # for a library, in one process

_ANSWERS_KEPT = 128
_LARGEST_KEPT = 200  # hits

_open: dict["PointInTime", None] = {}  # the oldest first


class PointInTime(Reader):
    """`is_unchanged` tells whether the library is still as it was when this was made."""

    def __init__(self, client: Client, is_unchanged: Callable[[], bool]) -> None:
        super().__init__(client)
        self.openings = 0
        self.is_broken = False
        self._is_wanted = True
        self._is_unchanged = is_unchanged
        self._id: str | None = None
        self._lock = threading.Lock()
        self._remembered = lru_cache(_ANSWERS_KEPT)(self._decoded_search)
        client.patiently(self._opened)

    def search(self, query: Query, body: Body, **params: str) -> Body:
        """A search asks many small things twice, and here the answers cannot change."""
        if params or "_source" in body or body["size"] > _LARGEST_KEPT:
            return super().search(query, body, **params)
        return self._remembered(query.json, json.encode(body))

    def abandon(self) -> None:
        """Have it closed before long. The garbage collector calls this, so it makes no request."""
        self._is_wanted = False

    def close(self) -> None:
        id, self._id = self._id, None
        _open.pop(self, None)
        self._delete(id)

    def _decoded_search(self, query: bytes, body: bytes) -> Body:
        return super().search(Query(Raw(query)), json.decode(body))

    def _attempt(self, body: Body, params: dict[str, str]) -> Body:
        id = self._opened()
        try:
            point = {"id": id, "keep_alive": KEEP_ALIVE}
            return self._whole(self.client.once("POST", "/_search", {**body, "pit": point}, params=params))
        except Partial:
            if self._id == id:
                self.close()
            raise
        except Unavailable as error:
            self.is_broken |= not isinstance(error, Passing)
            raise

    def _opened(self) -> str:
        with self._lock:
            if id := self._id:
                return id
            path = f"/{self.client.address.name}/_search/point_in_time"
            # One that lacks a shard from the start would pass every later check.
            params = {"keep_alive": KEEP_ALIVE, "allow_partial_pit_creation": "false"}
            reply = self.client.once("POST", path, params=params)
            try:
                self._whole(reply)
                if self.openings and not self._is_unchanged():
                    self.is_broken = True
                    raise Unavailable(
                        "The library has changed since this search, and the cluster no longer has it as it "
                        "was. Search again."
                    )
            except MarieError:
                self._delete(reply["pit_id"])
                raise
            id = self._id = str(reply["pit_id"])
            self.openings += 1
            _open[self] = None
        close_unwanted(self.client)
        return id

    def _delete(self, id: str | None) -> None:
        if id:
            with suppress(MarieError):  # it expires by itself
                self.client.once("DELETE", "/_search/point_in_time", {"pit_id": [id]}, seconds=2)


def close_unwanted(client: Client) -> None:
    points = [point for point in list(_open) if point.client.address == client.address]
    wanted = [point for point in points if point._is_wanted][-MOST_OPEN:]
    for point in points:
        if point not in wanted:
            point.close()


@atexit.register
def close_all(client: Client | None = None) -> None:
    """Those of one client, or all of this process's."""
    for point in list(_open):
        if client in (None, point.client):
            point.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_open.clear)
