"""Takes the input a window at a time, which bounds memory, and keeps what the library lacks.

A window is studied for new words before it is parsed. New words make the workers' parsers cold, so after
the first window they are few and large. What has only been read is lost to a crash, so they stay small for
input that may be slow to come: photos, and a program's own iterators.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from marie.caption import Caption
from marie.errors import MarieError
from marie.store.records import Origin, Record, storable
from marie.store.sourced import Sourced
from marie.store.store import Held, Store

WINDOW_CAPTIONS = 10_000
WINDOW_WORK = 1_500_000
GROWTH = 5  # of a large window
_STEP_CAPTIONS, _STEP_WORK = 500, 250_000  # looked up in the library at once

Advance = Callable[[int], None]  # is told how many more captions are done


@dataclass
class Added:
    """What `Library.add` did with the captions it was given."""

    added: int = 0
    changed: int = 0
    unchanged: int = 0
    refused: list[tuple[str, str]] = field(default_factory=list)  # (id, why)


@dataclass
class Window:
    """A stretch of the input. Its records leave it as they are committed."""

    scale: int = 1
    records: dict[str, Record] = field(default_factory=dict)  # the new and the changed, by id
    origins: dict[str, Origin] = field(default_factory=dict)
    seen: int = 0
    work: int = 0
    is_last: bool = False
    failure: Exception | None = None  # of the input, after these captions

    @property
    def is_whole(self) -> bool:
        return (
            self.is_last or self.seen >= self.scale * WINDOW_CAPTIONS or self.work >= self.scale * WINDOW_WORK
        )


def work(record: Record) -> int:
    """The characters to parse, and an allowance for the rest."""
    return record.size + 40 + len(record.fields or "") // 4


class Intake:
    """Reads captions into windows. It counts those that need no writing."""

    def __init__(self, captions: Iterable[Caption], store: Store, report: Added, advance: Advance) -> None:
        self._captions = iter(captions)
        self._is_at_hand = isinstance(captions, Sequence)
        self._store = store
        self._report = report
        self._advance = advance

    def step(self, window: Window, before: Window) -> None:
        """Read a little more into a window. The one before it may not all have been committed."""
        seen, waiting = window.seen, len(window.records)
        taken = self._take(window)
        held = self._store.held([record.id for record, _ in taken])
        for record, origin in taken:
            self._admit(record, origin, window, before, held.get(record.id))
        self._advance(window.seen - seen - (len(window.records) - waiting))

    def _take(self, window: Window) -> list[tuple[Record, Origin | None]]:
        taken: list[tuple[Record, Origin | None]] = []
        last, load = window.seen + _STEP_CAPTIONS, 0
        try:
            for caption in self._captions:
                origin = caption.origin if isinstance(caption, Sourced) else None
                if record := self._record(caption):
                    taken.append((record, origin))
                    load += work(record)
                if not self._is_at_hand and (origin is None or origin.mark is None):  # no row of a table
                    window.scale = 1
                window.seen += 1
                if window.seen >= min(last, window.scale * WINDOW_CAPTIONS) or load >= _STEP_WORK:
                    return taken
        except Exception as error:  # raised again once the captions before it are safe
            window.failure = error
        window.is_last = True
        return taken

    def _record(self, caption: Caption) -> Record | None:
        if not isinstance(caption, Caption):
            raise MarieError(f"Library.add takes marie.Caption objects, not {type(caption).__name__}.")
        try:
            return Record.of(caption)
        except MarieError as error:
            self._report.refused.append((storable(str(caption.id))[:200], str(error)))
            return None

    def _admit(
        self, record: Record, origin: Origin | None, window: Window, before: Window, held: Held | None
    ) -> None:
        id = record.id
        waiting = window.records.get(id) or before.records.get(id)
        if is_same := record == (waiting or (held and held.record)):
            self._report.unchanged += 1
        else:
            self._report.changed += id in window.records  # only the last is written, and counted then
            window.records[id] = record
            window.work += work(record)
        if waiting or id in window.origins or id in before.origins:
            # Of an id that comes twice, it is not sure which record a mark would end up on.
            if origin := origin or window.origins.get(id):
                window.origins[id] = origin._replace(mark=None)
        elif origin and not (is_same and held and held.origin == origin):
            window.origins[id] = origin
