"""Shares out the parsing of a batch of records, each distinct text once, and gathers the answers."""

from collections import OrderedDict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from hashlib import sha256

from msgspec import msgpack

from marie.errors import MarieError
from marie.index.derive import Group, Outcome, derive
from marie.index.lessons import Lessons
from marie.index.records import Record
from marie.index.stamp import keeping_meanings, stamp
from marie.index.store import Derived
from marie.index.workers import Answer, Pool, Workers, local_worker_count

# Work is measured in characters to parse, with an allowance for each record.
RECORD_WORK = 40
TASK_WORK = 5_000  # about a tenth of a second, which is all that a worker idles at the end of a batch
POOL_WORK = 50_000  # less is done sooner here than workers can start
BATCH_WORK = 100_000  # for each worker; a batch is a transaction
_MOST_BATCH_WORK = 1_600_000  # bounds memory, however large the cluster
_MEMORY_BYTES = 64 << 20  # for the meanings of the latest distinct texts

Parsed = dict[str, Derived | str]  # by id: what was derived, or why nothing was


def work(record: Record) -> int:
    return record.size + RECORD_WORK


class Pipeline:
    """Start a batch, do something else, collect it; then start the next."""

    def __init__(self, lessons: Lessons, scheduler: str | None) -> None:
        self._lessons = lessons
        self._dialect = msgpack.encode(lessons.dialect())
        self._known = _Memory()
        self._local_count = local_worker_count()
        self._workers: Workers | None = None
        if scheduler is not None:
            from marie.index.cluster import Cluster

            self._workers = Cluster(self._dialect, scheduler)

    def batch_work(self) -> int:
        """How much to put in the next batch."""
        return min(
            BATCH_WORK * (self._workers.count if self._workers else self._local_count), _MOST_BATCH_WORK
        )

    def start(self, records: Sequence[Record]) -> Callable[[], Parsed]:
        """Set records of distinct ids going. The function returned waits for them."""
        if not self._workers and self._local_count > 1 and sum(map(work, records)) >= POOL_WORK:
            self._workers = Pool(self._dialect, self._local_count)
        running = [(task, self._submit(task)) for task in _tasks(records)]
        return partial(self._collect, running)

    def close(self) -> None:
        if self._workers:
            self._workers.close()

    def _submit(self, task: list[list[Record]]) -> Answer:
        encoded = msgpack.encode([Group(self._meaning(same[0].text), list(same)) for same in task])
        return self._workers.submit(encoded) if self._workers else partial(derive, self._dialect, encoded)

    def _meaning(self, text: str) -> bytes | None:
        return self._lessons.pinned(text) or self._known.get(text)

    def _collect(self, running: list[tuple[list[list[Record]], Answer]]) -> Parsed:
        parsed: Parsed = {}
        for task, answer in running:
            for same, outcome in zip(task, _outcomes(answer()), strict=True):
                if outcome.failure:
                    parsed.update((record.id, outcome.failure) for record in same)
                    continue
                self._known.put(same[0].text, outcome.meaning)
                for record, (meaning, terms) in zip(same, outcome.derived, strict=True):
                    parsed[record.id] = Derived(record, meaning, terms)
        return parsed


def _tasks(records: Sequence[Record]) -> Iterator[list[list[Record]]]:
    """Each task is a list of groups, and a group is the records that share a text."""
    groups: dict[str, list[Record]] = {}
    for record in records:
        groups.setdefault(record.text, []).append(record)
    task: list[list[Record]] = []
    load = 0
    for group in groups.values():
        task.append(group)
        load += sum(map(work, group))
        if load >= TASK_WORK:
            yield task
            task, load = [], 0
    if task:
        yield task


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
