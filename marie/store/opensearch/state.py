"""The one document that says where the library stands, and who may write to it.

Each write of it is conditional on the one before, so a writer that has lost the lease can change nothing.
"""

import threading
import time
from contextlib import suppress
from functools import partial
from secrets import token_hex
from typing import Any, NamedTuple

from msgspec import Struct, ValidationError, convert
from msgspec.structs import replace

from marie import log
from marie.errors import Damaged, MarieError
from marie.store.opensearch.client import Client
from marie.store.opensearch.failures import Passing
from marie.store.store import Busy

# In seconds.
RENEWAL = 1.0  # between a writer's signs of life
LEASE = 8.0  # for which another writer must watch none come, before it takes over
ABANDONED = 30.0  # since the last, by the two machines' clocks, after which it need not watch
PATIENCE = 30.0  # for which it waits on a writer that lives

_ID = "state"


class State(Struct, frozen=True):
    identity: str = ""  # random, from its first writer
    version: int = 0  # grows before and after captions change, and with each change to the state itself
    next_row: int = 0
    changing: bool = False  # documents may have been written that no search sees yet
    stamp: str = ""
    stale: str = ""  # a query for the rows that wait to be derived again, which their new rows do not match
    stale_clauses: int = 0
    meanings_kept: bool = False
    lessons: str = ""  # the id of their document
    taught: int = 0  # the version at which they last changed
    writer: str = ""  # the random token of whoever holds the lease
    renewed: float = 0.0

    @property
    def is_abandoned(self) -> bool:
        return time.time() - self.renewed > ABANDONED


class _Read(NamedTuple):
    state: State
    condition: dict[str, object]  # under which a write replaces this very state


def read_state(client: Client) -> State:
    return _read(client).state


def lost(client: Client) -> Busy:
    return Busy(
        f"Another program has taken over the library {client.address}, since this one fell silent. "
        "What was written is safe. Run the command again when that one is done."
    )


class Lease:
    """The right to write, from `Lease(...)` to `release`. A thread renews it meanwhile."""

    def __init__(self, client: Client, *, wait: bool) -> None:
        self.token = token_hex(16)
        self._client = client
        self._lock = threading.Lock()
        self._released = threading.Event()
        self._take(wait)
        threading.Thread(target=self._renew, name="marie-lease", daemon=True).start()

    @property
    def state(self) -> State:
        return self._last.state

    def write(self, **changes: Any) -> None:
        """Change the state, or raise Busy if the lease has been lost."""
        self._client.patiently(lambda: self._write(changes))

    def release(self, **changes: Any) -> None:
        """If the cluster does not answer, the lease runs out by itself."""
        self._released.set()
        with suppress(MarieError):
            self._write({**changes, "writer": ""})

    def _take(self, wait: bool) -> None:
        began = unchanged_since = time.monotonic()
        self._last, has_told = _read(self._client), False
        while self.state.writer != self.token:  # as it is, too, if only the reply to a write was lost
            now = time.monotonic()
            if not self.state.writer or self.state.is_abandoned or now - unchanged_since > LEASE:
                mine = replace(self.state, writer=self.token, identity=self.state.identity or token_hex(16))
                if self._client.patiently(partial(self._swap, mine)):
                    return
            elif not wait or now - began > PATIENCE:
                raise Busy(
                    f"Another program is writing to the library {self._client.address}. "
                    "Try again when it is done."
                )
            else:
                if now - began > RENEWAL and not has_told:
                    log.warning("Waiting for another program that is writing to the library.")
                    has_told = True
                time.sleep(RENEWAL / 4)
            before, self._last = self._last, _read(self._client)
            if self._last.condition != before.condition:
                unchanged_since = time.monotonic()

    def _renew(self) -> None:
        while not self._released.wait(RENEWAL):
            with suppress(MarieError):  # the writer meets the same failure at its next write
                self._write({})

    def _write(self, changes: dict[str, Any]) -> None:
        with self._lock:
            if self.state.writer == self.token and self._swap(replace(self.state, **changes)):
                return
            found = _read(self._client)
            if found.state.writer != self.token:
                raise lost(self._client)
            self._last = self._last._replace(condition=found.condition)  # the reply to a write was lost
            if not self._swap(replace(self.state, **changes)):
                raise Passing(f"The state of {self._client.address} keeps changing. Try again.")

    def _swap(self, state: State) -> bool:
        state = replace(state, renewed=time.time())
        params = {**self._last.condition, "require_alias": "true", "timeout": "5s"}
        path, conflict = f"/{self._client.address.state}/_doc/{_ID}", ["version_conflict_engine_exception"]
        if reply := self._client.once("PUT", path, state, params=params, unless=conflict, seconds=15):
            self._last = _Read(state, _condition(reply))
        return bool(reply)


def _read(client: Client) -> _Read:
    reply = client.call("GET", f"/{client.address.state}/_doc/{_ID}")
    if not reply["found"]:
        return _Read(State(), {"op_type": "create"})
    try:
        return _Read(convert(reply["_source"], State), _condition(reply))
    except ValidationError as error:
        raise Damaged(f"The state of {client.address} cannot be read. Restore it from a snapshot.") from error


def _condition(reply: dict[str, Any]) -> dict[str, object]:
    return {"if_seq_no": reply["_seq_no"], "if_primary_term": reply["_primary_term"]}
