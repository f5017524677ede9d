"""This process as the library's one writer: it hands out rows by the batch, and knows which are written."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from marie.store.opensearch.client import Client
from marie.store.opensearch.failures import incomplete
from marie.store.opensearch.reading.queries import Compiler, stale_rows
from marie.store.opensearch.reading.reader import Reader
from marie.store.opensearch.state import Lease, State, read_state
from marie.store.store import Busy


class Writer:
    def __init__(self, client: Client) -> None:
        self.client = client
        self.version = 0  # the latest that this process has made
        self._threads = threading.RLock()  # threads wait their turn for as long as it takes
        self._refreshing = threading.Lock()
        self._lease: Lease | None = None
        self._under_way: set[int] = set()  # the first rows of the batches that workers may be writing
        self._is_unseen = False  # something is written that searches do not see yet

    @property
    def is_held(self) -> bool:
        return self._lease is not None

    @property
    def token(self) -> str:
        assert self._lease
        return self._lease.token

    @property
    def has_batches(self) -> bool:
        return bool(self._under_way)

    def state(self) -> State:
        return lease.state if (lease := self._lease) else read_state(self.client)

    def settled(self, state: State) -> int:
        """The first row that may be yet to be written."""
        return min(self._under_way.copy(), default=state.next_row)

    def is_at_rest(self, state: State) -> bool:
        """Whether the captions will stay as they are until the state's version changes."""
        return not self._under_way if self._lease else not state.changing or state.is_abandoned

    @contextmanager
    def held(self, *, wait: bool = True) -> Iterator[None]:
        with ExitStack() as undo:
            if not self._threads.acquire(blocking=wait):
                raise Busy(f"Another thread is writing to the library {self.client.address}.")
            undo.callback(self._threads.release)
            if not self._lease:
                undo.enter_context(self._leased(wait))
            yield

    def write(self, **changes: Any) -> None:
        """Make a new version of the state."""
        assert self._lease
        self.version = self._lease.state.version + 1
        self._lease.write(version=self.version, **changes)

    def begin(self, size: int) -> int:
        """Set so many rows aside for a batch, and return the first. A row is never given out twice."""
        first = self.state().next_row
        self._under_way.add(first)
        self.write(next_row=first + size, changing=True)
        return first

    def end(self, first: int) -> None:
        """The engine has acknowledged all of a batch."""
        self._is_unseen = True
        self.write()
        self._under_way.discard(first)

    def flush(self) -> None:
        """Let searches see all the batches that have ended."""
        with self._refreshing:
            if self._is_unseen:
                self._is_unseen = False
                try:
                    self.client.patiently(lambda: refresh(self.client))
                except BaseException:
                    self._is_unseen = True
                    raise

    def count_stale(self) -> int:
        if not (state := self.state()).stale:
            return 0
        self.flush()
        reader = Reader(self.client)
        return reader.count(Compiler(reader.rows).query(stale_rows(state)))

    @contextmanager
    def _leased(self, wait: bool) -> Iterator[None]:
        lease = Lease(self.client, wait=wait)
        self._lease, self._is_unseen, self.client.is_writing = lease, lease.state.changing, True
        try:
            yield
            self.flush()
            if lease.state.stale and not self._under_way and not self.count_stale():
                lease.write(stale="", stale_clauses=0, meanings_kept=False)
        finally:
            self.client.is_writing = False
            lease.release(changing=self._is_unseen or self.has_batches)
            self._lease, self._is_unseen = None, False
            self._under_way.clear()


def refresh(client: Client, seconds: float = 60) -> None:
    """The engine waits without end for a shard that has no node. A missing replica is no failure."""
    shards = client.once("POST", f"/{client.address.name}/_refresh", seconds=seconds)["_shards"]
    if shards["failed"]:
        raise incomplete(client.address, "a shard could not be refreshed")
