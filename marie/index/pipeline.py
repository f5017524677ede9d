"""Shares out the parsing of records, each distinct text once, and gathers the answers a batch at a time."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import islice
from typing import NamedTuple, TypeVar

from msgspec import msgpack

from marie.errors import MarieError
from marie.index.intake import Advance, work
from marie.index.stamp import keeping_meanings, stamp
from marie.index.tasks import Group, Outcome, Task
from marie.index.workers import Answer, Here, Pool, WorkerDied, Workers, local_worker_count
from marie.store.records import Origin, Record
from marie.store.store import NoRoom, Store, Waybills

TASK_WORK = 32_000  # about a fifth of a second
POOL_WORK = 50_000  # less is done sooner here than workers can start

T = TypeVar("T")
Twins = dict[int, Record]  # records of one batch that share a text, by place


class Failure(NamedTuple):
    """A record from which nothing could be derived."""

    place: int
    record: Record
    reason: str


class Batch(NamedTuple):
    """Consecutive records, for one change."""

    records: dict[int, Record]  # by place, without those that failed
    parcels: list[bytes]
    failures: list[Failure]
    waybills: Waybills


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
            errand = _Errand(self._store, self._workers, {}, keep=False)
            for _ in range(count):
                errand.submit([])

    def derive(
        self,
        records: Iterable[Record],
        origins: Mapping[str, Origin],
        batch_work: int,
        advance: Advance,
        *,
        keep: bool = False,
    ) -> Iterator[Batch]:
        """Set the first batches going at once. Commit each before asking for the next.

        The records' ids must be distinct. With `keep`, their stored meanings are used.
        """
        parts = in_parts(records, work, batch_work)
        first = next(parts, [])
        self.expect(sum(map(work, first)))
        errand = _Errand(self._store, self._workers, origins, keep=keep)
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


class _Sent(NamedTuple):
    """A task, with what it takes to send parts of it again."""

    twins: list[Twins]
    groups: list[Group]
    answer: Answer


class _Running(NamedTuple):
    batch: Batch
    texts: dict[str, Twins]
    tasks: list[_Sent]
    held_back: list[Twins]  # a batch before this one is parsing their texts


class _Errand:
    """The batches that are under way with one dialect."""

    def __init__(self, store: Store, workers: Workers, origins: Mapping[str, Origin], *, keep: bool) -> None:
        self._store = store
        self._submit = partial(workers.submit, msgpack.encode(store.lessons.dialect()))
        self._stock = store.lessons.stock()
        self._origins = origins
        self._keep = keep
        self.running: deque[_Running] = deque()

    def start(self, records: list[Record]) -> None:
        if not records:
            return
        batch = Batch(dict(enumerate(records)), [], [], self._store.consign(len(records), self._origins))
        texts: dict[str, Twins] = {}
        for place, record in batch.records.items():
            texts.setdefault(record.text, {})[place] = record
        shared = set[str]().union(*(texts.keys() & earlier.texts.keys() for earlier in self.running))
        tasks = self._send_all([twins for text, twins in texts.items() if text not in shared], batch)
        self.running.append(_Running(batch, texts, tasks, [texts[text] for text in sorted(shared)]))

    def finish(self, advance: Advance) -> Batch:
        """The oldest batch. Those before it have been committed, so it finds their meanings in the store."""
        batch, _, tasks, held_back = self.running.popleft()
        for task in tasks + self._send_all(held_back, batch, urgent=True):
            self._collect(task, batch)
            for _ in range(sum(map(len, task.twins))):
                advance(1)
        batch.failures.sort()
        for failure in batch.failures:
            del batch.records[failure.place]
        return batch

    def submit(self, groups: list[Group], waybill: bytes = b"", *, urgent: bool = False) -> Answer:
        task = Task("" if keeping_meanings() else stamp(), waybill, groups)
        return self._submit(msgpack.encode(task), urgent=urgent)

    def _send_all(self, twins: list[Twins], batch: Batch, *, urgent: bool = False) -> list[_Sent]:
        both = zip(twins, self._groups(twins) if twins else (), strict=True)
        tasks = in_parts(both, lambda each: sum(map(work, each[0].values())), TASK_WORK)
        return [self._send([t for t, _ in task], [g for _, g in task], batch, urgent) for task in tasks]

    def _send(self, twins: list[Twins], groups: list[Group], batch: Batch, urgent: bool) -> _Sent:
        waybill = batch.waybills(record.id for each in twins for record in each.values())
        return _Sent(twins, groups, self.submit(groups, waybill, urgent=urgent))

    def _groups(self, twins: list[Twins]) -> Iterator[Group]:
        """Each with what is known of its text. The store is asked once for a batch."""
        from marie.parsing.pictured.stock import spans

        texts = [next(iter(each.values())).text for each in twins]
        ids = (record.id for each in twins for record in each.values())
        kept = self._store.meanings_by_id(list(ids)) if self._keep else {}
        accepted, known = self._store.lessons.pinned(texts), self._store.meanings_by_text(texts)
        for each, text in zip(twins, texts, strict=True):
            group = Group(list(each), list(each.values()))
            if kept and all(record.id in kept for record in each.values()):
                group.kept = [kept[record.id] for record in each.values()]
            else:
                group.accepted, group.twin = accepted.get(text), known.get(text)
                group.stock = spans(text, self._stock)
            yield group

    def _collect(self, task: _Sent, batch: Batch) -> None:
        try:
            outcome = msgpack.decode(task.answer(), type=Outcome)
        except WorkerDied:
            self._isolate(task, batch)
            return
        if outcome.error:
            raise (NoRoom if outcome.lacks_room else MarieError)(outcome.error)
        batch.parcels.append(outcome.parcel)
        for at, reason in outcome.failures.items():
            batch.failures.extend(Failure(*each, reason) for each in task.twins[at].items())
        batch.failures.extend(Failure(at, batch.records[at], why) for at, why in outcome.rejected.items())

    def _isolate(self, task: _Sent, batch: Batch) -> None:
        """Halve a task that keeps killing its workers, down to the text that does it."""
        self.submit([], urgent=True)()  # if they cannot even do nothing, no text is to blame: the job ends
        if len(task.twins) == 1:
            reason = "each process that tried to parse it died"
            batch.failures.extend(Failure(*each, reason) for each in task.twins[0].items())
            return
        middle = len(task.twins) // 2
        for half in slice(middle), slice(middle, None):
            self._collect(self._send(task.twins[half], task.groups[half], batch, urgent=True), batch)
