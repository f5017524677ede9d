"""Shares out the parsing of records, each distinct text once, and gathers the answers a batch at a time."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple, TypeVar

from msgspec import msgpack

from marie.errors import MarieError
from marie.index.intake import Advance, work
from marie.index.stamp import keeping_meanings, stamp
from marie.index.tasks import Group, Outcome, Task
from marie.index.workers import Answer, Here, Pool, WorkerDied, Workers, local_worker_count
from marie.store.lessons import LessonLog
from marie.store.records import Record
from marie.store.store import Store

TASK_WORK = 16_000  # about a fifth of a second
POOL_WORK = 50_000  # less is done sooner here than workers can start

T = TypeVar("T")
Twins = dict[int, Record]  # records of one batch that share a text, by place


class Failure(NamedTuple):
    """A record from which nothing could be derived."""

    place: int
    record: Record
    reason: str


class Batch(NamedTuple):
    """Consecutive records, for one transaction."""

    records: dict[int, Record]  # by place, without those that failed
    parcels: list[bytes]
    failures: list[Failure]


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
        self._workers: Workers = Here()
        if scheduler is not None:
            from marie.index.cluster import Cluster

            self._workers = Cluster(scheduler)

    def expect(self, load: int) -> None:
        """Start the workers if so much work is worth it, so that they are ready when it comes."""
        if load >= POOL_WORK and isinstance(self._workers, Here) and (count := local_worker_count()) > 1:
            self._workers = Pool(count)
            errand = _Errand(self._store, self._workers, keep=False)
            for _ in range(count):
                errand.submit([])

    def derive(
        self, records: Iterable[Record], batch_work: int, advance: Advance, *, keep: bool = False
    ) -> Iterator[Batch]:
        """Set the first batches going at once. Commit each before asking for the next.

        The records' ids must be distinct. With `keep`, their stored meanings are used.
        """
        parts = in_parts(records, work, batch_work)
        first = next(parts, [])
        self.expect(sum(map(work, first)))
        errand = _Errand(self._store, self._workers, keep=keep)
        errand.start(first)
        for part in islice(parts, self._workers.batches_ahead - 1):
            errand.start(part)

        def batches() -> Iterator[Batch]:
            while errand.running:
                yield errand.finish(advance)
                errand.start(next(parts, []))

        return batches()

    def close(self) -> None:
        self._workers.close()


class _Running(NamedTuple):
    records: list[Record]
    texts: dict[str, Twins]
    tasks: list[tuple[list[Twins], Answer]]
    held_back: list[Twins]  # a batch before this one is parsing their texts


class _Errand:
    """The batches that are under way with one dialect."""

    def __init__(self, store: Store, workers: Workers, *, keep: bool) -> None:
        self._store = store
        self._lessons = LessonLog(store)
        self._submit = partial(workers.submit, msgpack.encode(self._lessons.dialect()))
        self._stock = self._lessons.stock()
        self._keep = keep
        self.running: deque[_Running] = deque()

    def start(self, records: list[Record]) -> None:
        if not records:
            return
        texts: dict[str, Twins] = {}
        for place, record in enumerate(records):
            texts.setdefault(record.text, {})[place] = record
        shared = set[str]().union(*(texts.keys() & earlier.texts.keys() for earlier in self.running))
        tasks = self._tasks([twins for text, twins in texts.items() if text not in shared])
        self.running.append(_Running(records, texts, tasks, [texts[text] for text in sorted(shared)]))

    def finish(self, advance: Advance) -> Batch:
        """The oldest batch. Those before it have been committed, so it finds their meanings in the store."""
        records, _, tasks, held_back = self.running.popleft()
        batch = Batch(dict(enumerate(records)), [], [])
        for task, answer in tasks + self._tasks(held_back, urgent=True):
            self._collect(task, answer, batch)
            for _ in range(sum(map(len, task))):
                advance(1)
        batch.failures.sort()
        for failure in batch.failures:
            del batch.records[failure.place]
        return batch

    def submit(self, task: list[Twins], *, urgent: bool = False) -> Answer:
        groups = [Group(list(twins), list(twins.values())) for twins in task]
        if groups:
            self._add_what_is_known(groups, [next(iter(twins.values())).text for twins in task])
        encoded = msgpack.encode(Task("" if keeping_meanings() else stamp(), self._store.courier(), groups))
        return self._submit(encoded, urgent=urgent)

    def _add_what_is_known(self, groups: list[Group], texts: list[str]) -> None:
        from marie.parsing.pictured.stock import spans

        ids = [[record[0] for record in group.records] for group in groups]
        kept = self._store.meanings_by_id([id for some in ids for id in some]) if self._keep else {}
        accepted, twins = self._lessons.pinned(texts), self._store.meanings_by_text(texts)
        for group, text, some in zip(groups, texts, ids, strict=True):
            if kept and all(id in kept for id in some):
                group.kept = [kept[id] for id in some]
            else:
                group.accepted, group.twin = accepted.get(text), twins.get(text)
                group.stock = spans(text, self._stock)

    def _tasks(self, groups: list[Twins], *, urgent: bool = False) -> list[tuple[list[Twins], Answer]]:
        tasks = in_parts(groups, lambda twins: sum(map(work, twins.values())), TASK_WORK)
        return [(task, self.submit(task, urgent=urgent)) for task in tasks]

    def _collect(self, task: list[Twins], answer: Answer, batch: Batch) -> None:
        try:
            outcome = msgpack.decode(answer(), type=Outcome)
        except WorkerDied:
            self._isolate(task, batch)
            return
        if outcome.refused:
            raise MarieError(
                "A worker has a different parser or lexicon from this program's. "
                "Install the same release of MARIE everywhere, then run the command again."
            )
        batch.parcels.append(outcome.parcel)
        for at, reason in outcome.failures.items():
            batch.failures.extend(Failure(*each, reason) for each in task[at].items())

    def _isolate(self, task: list[Twins], batch: Batch) -> None:
        """Halve a task that keeps killing its workers, down to the text that does it."""
        self.submit([], urgent=True)()  # if they cannot even do nothing, no text is to blame: the job ends
        if len(task) == 1:
            reason = "each process that tried to parse it died"
            batch.failures.extend(Failure(*each, reason) for each in task[0].items())
            return
        for half in task[: len(task) // 2], task[len(task) // 2 :]:
            self._collect(half, self.submit(half, urgent=True), batch)
