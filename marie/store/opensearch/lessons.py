"""All that a library has been taught, as one document that is never changed.

A lesson writes a new one. The state then names it, in the same write that outdates the captions.
"""

import threading
import zlib
from base64 import b64decode
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from secrets import token_hex

from msgspec import DecodeError, Struct, msgpack

from marie.errors import Damaged
from marie.store.lessons import LessonLog, Pinned, Statement
from marie.store.opensearch.client import Client
from marie.store.opensearch.state import State, read_state

_PREFIX = "lessons-"
_MOST_STRAYS = 1_000


class Taught(Struct):
    statements: dict[str, Statement] = {}  # by line
    accepted: dict[str, Pinned] = {}  # by text
    learned: dict[str, bytes] = {}


class ClusterLessons(LessonLog):
    def __init__(self, client: Client, state: Callable[[], State]) -> None:
        self._client = client
        self._state = state
        self._latest = "", Taught()
        self._thread = threading.local()

    def pinned(self, texts: Sequence[str]) -> dict[str, bytes]:
        accepted = self._taught().accepted
        return {text: accepted[text].meaning for text in texts if text in accepted}

    @contextmanager
    def drafting(self) -> Iterator[Taught]:
        """A copy to change, which this thread reads meanwhile in place of the stored one."""
        taught = self._taught()
        self._thread.draft = Taught(dict(taught.statements), dict(taught.accepted), dict(taught.learned))
        try:
            yield self._thread.draft
        finally:
            self._thread.draft = None

    def save(self, draft: Taught) -> str:
        """Returns the id of its document."""
        id, body = _PREFIX + token_hex(8), {"packed": zlib.compress(msgpack.encode(draft), 1)}
        self._client.call("PUT", self._path(id), body, params={"require_alias": "true"})
        self._latest = id, draft
        return id

    def discard(self, id: str) -> None:
        if id:
            self._client.call("DELETE", self._path(id))

    def discard_strays(self) -> None:
        """Those that a killed writer left. The caller is the writer."""
        body = {"size": _MOST_STRAYS, "_source": False}
        for hit in self._client.call("POST", f"/{self._client.address.state}/_search", body)["hits"]["hits"]:
            if hit["_id"].startswith(_PREFIX) and hit["_id"] != self._state().lessons:
                self.discard(hit["_id"])

    def _taught(self) -> Taught:
        draft: Taught | None = getattr(self._thread, "draft", None)
        if draft is not None:
            return draft
        id, latest = self._state().lessons, self._latest
        if latest[0] != id:
            latest = self._latest = id, self._load(id) if id else Taught()
        return latest[1]

    def _load(self, id: str) -> Taught:
        while not (reply := self._client.call("GET", self._path(id)))["found"]:
            missing, id = id, read_state(self._client).lessons  # a later lesson may have replaced it
            if id == missing:
                raise self._damaged("what it has learned is missing")
        try:
            return msgpack.decode(zlib.decompress(b64decode(reply["_source"]["packed"])), type=Taught)
        except (DecodeError, KeyError, TypeError, ValueError, zlib.error) as error:
            raise self._damaged("what it has learned cannot be read") from error

    def _path(self, id: str) -> str:
        return f"/{self._client.address.state}/_doc/{id}"

    def _statements(self) -> list[Statement]:
        return list(self._taught().statements.values())

    def _accepted(self) -> list[Pinned]:
        return list(self._taught().accepted.values())

    def _value(self, name: str) -> bytes | None:
        return self._taught().learned.get(name)

    def _reading(self) -> AbstractContextManager[object]:
        return nullcontext()

    def _damaged(self, how: str) -> Exception:
        return Damaged(
            f"The library {self._client.address} is damaged ({how}) and has been left as it is. "
            "Restore it from a snapshot. Failing that, `marie export` saves the captions."
        )
