"""Shares out the parsing of records, each distinct text once, and gathers the answers in order."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

from msgspec import msgpack

from marie.errors import MarieError
from marie.index.derive import Group, Outcome, derive, free_parsers_before
from marie.index.stamp import keeping_meanings, stamp
from marie.index.workers import Answer, Pool, WorkerDied, Workers, local_worker_count
from marie.parsing.pictured import stock
from marie.store.encoding import encode_meaning
from marie.store.lessons import LessonLog
from marie.store.records import Record
from marie.store.store import Derived, Store

TASK_WORK = 5_000  # about a tenth of a second
POOL_WORK = 50_000  # less is done sooner here than workers can start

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

    def __init__(self, store: Store, scheduler: str | None) -> None:
        self._store = store
        self._lessons = LessonLog(store)
        self._dialect = b""
        self._stock: frozenset[str] = frozenset()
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
        self._dialect = msgpack.encode(self._lessons.dialect())
        self._stock = self._lessons.stock()
        free_parsers_before(self._dialect)  # this process has them too, wherever the parsing is done
        if not self._workers and sum(map(work, records)) >= POOL_WORK and (count := local_worker_count()) > 1:
            self._workers = Pool(count)

    def _submit(self, task: Task) -> Answer:
        with self._store.database.reading():
            encoded = msgpack.encode([self._group(same) for same in task])
        if self._workers:
            return self._workers.submit(self._dialect, encoded)
        return partial(derive, self._dialect, encoded)

    def _group(self, same: list[Record]) -> Group:
        text, snapshot = same[0].text, self._store.snapshot()
        if snapshot.meanings_kept:
            rows = [row for record in same if (row := snapshot.row(record.id)) is not None]
            if snapshot.records(rows) == same:
                return Group(list(same), None, None, list(map(encode_meaning, snapshot.meanings(rows))))
        accepted, twin = self._lessons.pinned(text), self._store.stored_meaning(text)
        return Group(list(same), accepted, twin, stock=stock.spans(text, self._stock))

    def _collect(self, task: Task, answer: Answer) -> Iterator[Derived | Failure]:
        try:
            outcomes = _outcomes(answer())
        except WorkerDied:
            yield from self._isolate(task)
            return
        for same, outcome in zip(task, outcomes, strict=True):
            if outcome.failure:
                yield from (Failure(record, outcome.failure) for record in same)
            else:
                yield from (
                    Derived(record, *derived) for record, derived in zip(same, outcome.derived, strict=True)
                )

    def _isolate(self, task: Task) -> Iterator[Derived | Failure]:
        """Halve a task that keeps killing its workers, down to the text that does it."""
        self._submit([])()  # if they cannot even do nothing, no text is to blame, and the job ends
        if len(task) == 1:
            yield from (Failure(record, "each process that tried to parse it died") for record in task[0])
            return
        for half in task[: len(task) // 2], task[len(task) // 2 :]:
            yield from self._collect(half, self._submit(half))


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
