"""Shares out the parsing of records, each distinct text once, and gathers the answers in order."""

from collections import OrderedDict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from hashlib import sha256
from typing import NamedTuple, TypeVar

from msgspec import msgpack

from marie.errors import MarieError
from marie.index.derive import Group, Outcome, derive
from marie.index.lessons import Lessons
from marie.index.records import Record
from marie.index.stamp import keeping_meanings, stamp
from marie.index.store import Derived
from marie.index.workers import Answer, Pool, Workers, local_worker_count

TASK_WORK = 5_000  # about a tenth of a second
POOL_WORK = 50_000  # less is done sooner here than workers can start
_MEMORY_BYTES = 64 << 20  # for the meanings of the latest distinct texts

T = TypeVar("T")
Task = list[list[Record]]  # groups of records that share a text


class Failure(NamedTuple):
    """A record from which nothing could be derived."""

    record: Record
    reason: str


def work(record: Record) -> int:
    """The characters to parse, and an allowance for what is only carried."""
    return record.size + 40 + len(record.fields or "") // 16


def in_parts(items: Iterable[T], weight: Callable[[T], int], enough: int) -> Iterator[list[T]]:
    """Consecutive lists, each ending with the item that makes it heavy enough."""
    part: list[T] = []
    load = 0
    for item in items:
        part.append(item)
        load += weight(item)
        if load >= enough:
            yield part
            part, load = [], 0
    if part:
        yield part


class Pipeline:
    """Derives with all that the library has been taught, wherever the workers are."""

    def __init__(self, lessons: Lessons, scheduler: str | None) -> None:
        self._lessons = lessons
        self._dialect = b""
        self._known = _Memory()
        self._workers: Workers | None = None
        if scheduler is not None:
            from marie.index.cluster import Cluster

            self._workers = Cluster(scheduler)

    def derive(self, records: Sequence[Record]) -> Iterator[Derived | Failure]:
        """Set all the records going, and give each one's result in turn. Their ids must be distinct."""
        if not records:
            return
        self._prepare(records)
        running = deque((task, self._submit(task)) for task in _tasks(records))
        finished: dict[str, Derived | Failure] = {}
        for record in records:
            while record.id not in finished:
                finished.update((entry.record.id, entry) for entry in self._collect(*running.popleft()))
            yield finished.pop(record.id)

    def close(self) -> None:
        if self._workers:
            self._workers.close()

    def _prepare(self, records: Sequence[Record]) -> None:
        if (dialect := msgpack.encode(self._lessons.dialect())) != self._dialect:
            self._dialect, self._known = dialect, _Memory()
        if not self._workers and sum(map(work, records)) >= POOL_WORK and (count := local_worker_count()) > 1:
            self._workers = Pool(count)

    def _submit(self, task: Task) -> Answer:
        encoded = msgpack.encode([Group(self._meaning(same[0].text), list(same)) for same in task])
        if self._workers:
            return self._workers.submit(self._dialect, encoded)
        return partial(derive, self._dialect, encoded)

    def _meaning(self, text: str) -> bytes | None:
        return self._lessons.pinned(text) or self._known.get(text)

    def _collect(self, task: Task, answer: Answer) -> Iterator[Derived | Failure]:
        for same, outcome in zip(task, _outcomes(answer()), strict=True):
            if outcome.failure:
                yield from (Failure(record, outcome.failure) for record in same)
            else:
                self._known.put(same[0].text, outcome.meaning)
                yield from (
                    Derived(record, *derived) for record, derived in zip(same, outcome.derived, strict=True)
                )


def _tasks(records: Sequence[Record]) -> Iterator[Task]:
    groups: dict[str, list[Record]] = {}
    for record in records:
        groups.setdefault(record.text, []).append(record)
    return in_parts(groups.values(), lambda same: sum(map(work, same)), TASK_WORK)


def _outcomes(answer: bytes) -> list[Outcome]:
    theirs, outcomes = msgpack.decode(answer, type=tuple[str, list[Outcome]])
    if theirs != stamp() and not keeping_meanings():
        raise MarieError(
            "A worker has a different parser or lexicon from this program's. "
            "Install the same release of MARIE everywhere, then run the command again."
        )
    return outcomes


class _Memory:
    """The meanings of the texts most lately seen, within a budget of bytes."""

    _OVERHEAD = 200

    def __init__(self) -> None:
        self._meanings: OrderedDict[bytes, bytes] = OrderedDict()
        self._bytes = 0

    def get(self, text: str) -> bytes | None:
        return self._meanings.get(sha256(text.encode()).digest())

    def put(self, text: str, meaning: bytes) -> None:
        key = sha256(text.encode()).digest()
        if key in self._meanings:
            self._meanings.move_to_end(key)
            return
        self._meanings[key] = meaning
        self._bytes += len(meaning) + self._OVERHEAD
        while self._bytes > _MEMORY_BYTES:
            self._bytes -= len(self._meanings.popitem(last=False)[1]) + self._OVERHEAD
