"""All that MARIE asks of wherever a library is kept. What is asked of many captions is asked in one call."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from msgspec import Struct

from marie.caption import Caption
from marie.errors import MarieError
from marie.meaning import Meaning
from marie.store.lessons import Lesson, LessonLog
from marie.store.records import Origin, Record, storable
from marie.store.selecting.rows import Rows
from marie.store.selecting.view import View

if TYPE_CHECKING:
    from marie.store.keywords.index import KeywordIndex

Terms = Callable[[Caption, Meaning], Iterable[str]]
Waybills = Callable[[Iterable[str]], bytes]  # for the ids of a task, what its worker gives `store.deliver`

RECENT_ROWS = 200_000


class Unavailable(MarieError):
    """The request is sound, but the store cannot serve it just now."""


class Busy(Unavailable):
    """Another writer holds the library."""


class NoRoom(Unavailable):
    """The disk would not take a write."""


class Forbidden(Unavailable):
    """This user may not do that to the library."""


class Held(Struct, gc=False):
    """What the library has under an id."""

    record: Record
    origin: Origin | None


class Snapshot(View):
    """The library as it was at one moment. After too many later writes, or too long, it says so and fails."""

    stamp: str  # of the release that derived every caption that is not outdated
    outdated: int  # how many captions wait to be derived again
    meanings_kept: bool  # those lack only their terms

    @abstractmethod
    def records(self, rows: Iterable[int]) -> list[Record]:
        """The record of each row, in the order asked."""

    def captions(self, rows: Iterable[int]) -> list[Caption]:
        return [record.caption() for record in self.records(rows)]

    @abstractmethod
    def recent_frequencies(self, prefix: str) -> Counter[str]:
        """As `frequencies`, of the latest RECENT_ROWS rows, so that its cost does not keep growing."""

    @abstractmethod
    def completions(self, stems: Collection[str], rows: Rows) -> list[str]:
        """The terms that some of the rows bear, and that are one of the stems up to their last colon."""

    @abstractmethod
    def keywords(self) -> AbstractContextManager[KeywordIndex]:
        """The captions' words as written."""


class Change(ABC):
    """One write. It is safe once it has ended, and a kill before then is mended by making it again."""

    @abstractmethod
    def put(
        self, records: Mapping[int, Record], parcels: Iterable[bytes], origins: Mapping[str, Origin]
    ) -> int:
        """Add a batch of records, by place, with what their workers delivered. Returns how many are new.

        One that replaces another keeps its position, and its origin unless it is given one.
        """

    @abstractmethod
    def remove(self, ids: Collection[str]) -> int:
        """Returns how many of them there were."""

    @abstractmethod
    def set_origins(self, origins: Mapping[str, Origin]) -> None:
        """Say where some captions, by id, are now from."""

    @abstractmethod
    def remember(self, source: str, options: Mapping[str, Any]) -> None:
        """Keep the flags with which a source was read."""

    @abstractmethod
    def outdate(self, rows: Rows) -> None:
        """Mark rows to be derived again."""

    @abstractmethod
    def start_afresh(self, stamp: str, *, keep_meanings: bool = False) -> None:
        """Outdate every row, for the release with this stamp."""

    @abstractmethod
    def lesson(self) -> Lesson:
        """Teach the library. The lesson and all that it outdates are stored together or not at all."""


class Store(ABC):
    """One library. Threads may share it."""

    place: Path | str
    lessons: LessonLog
    unasked: float  # the most captions that a mere search may set out to derive again

    @property
    @abstractmethod
    def closed(self) -> bool: ...

    @abstractmethod
    def close(self, *, keep_results: bool = True) -> None:
        """Snapshots stay readable, unless nobody will read them and they hold something elsewhere."""

    @abstractmethod
    def reading(self) -> AbstractContextManager[object]:
        """Within it, this thread's snapshot and lessons are of one moment."""

    @abstractmethod
    def snapshot(self) -> Snapshot:
        """The present. Until the next write it is the same object, with all that it has cached."""

    @abstractmethod
    def last_lesson(self) -> int:
        """A number that changes whenever the library is taught something."""

    # Writing.

    @abstractmethod
    def sole_writer(self, *, wait: bool = True) -> AbstractContextManager[None]:
        """Keep other writers out for the length of a job. Readers go on, and a thread may nest it."""

    @abstractmethod
    def change(self) -> AbstractContextManager[Change]: ...

    @abstractmethod
    def consign(self, size: int, origins: Mapping[str, Origin]) -> Waybills:
        """Make ready for a batch of so many records, which workers will deliver and `Change.put` will end."""

    @abstractmethod
    def settle(self, *, rederived: int | None = None) -> None:
        """Tidy up after adding captions, or after deriving so many again. It changes no answer."""

    # The captions as they are now.

    @abstractmethod
    def held(self, ids: Sequence[str]) -> dict[str, Held]:
        """Those of the captions that the library has, by id."""

    def record(self, id: str) -> Record | None:
        return next((held.record for held in self.held([storable(id)]).values()), None)

    def origin(self, id: str) -> Origin | None:
        return next((held.origin for held in self.held([storable(id)]).values()), None)

    @abstractmethod
    def marked(self, marks: Sequence[int]) -> dict[int | None, Held]:
        """A caption for each of the marks that some caption's origin has. To miss one costs only time."""

    @abstractmethod
    def records(self) -> Iterator[Record]:
        """All, in order of arrival. The caller may write meanwhile."""

    @abstractmethod
    def contents(self) -> Iterator[tuple[Record, Meaning]]:
        """All as they are at one moment, in order of arrival."""

    @abstractmethod
    def outdated_records(self) -> Iterator[Record]:
        """Those that wait to be derived again. The caller is the writer, and may write meanwhile."""

    @abstractmethod
    def rows_of(self, ids: Sequence[str]) -> Rows: ...

    @abstractmethod
    def rows_with_text(self, text: str) -> Rows: ...

    @abstractmethod
    def meanings_by_id(self, ids: Sequence[str]) -> dict[str, bytes]:
        """The encoded meanings of some captions, however old."""

    @abstractmethod
    def meanings_by_text(self, texts: Sequence[str]) -> dict[str, bytes]:
        """For each text, the encoded meaning of an up-to-date caption that has it. To miss one costs time."""

    # Where they came from.

    @abstractmethod
    def sources(self) -> list[str]:
        """The names of the sources that still have captions."""

    @abstractmethod
    def count_from(self, source: str) -> int: ...

    @abstractmethod
    def ids_from(self, source: str) -> Iterator[str]: ...

    @abstractmethod
    def fingerprints(self, source: str) -> dict[str, str]:
        """The fingerprint of each caption that came from a source, by id."""

    @abstractmethod
    def remembered(self) -> dict[str, Any]:
        """The flags of each source that was read with some."""

    # Upkeep.

    @abstractmethod
    def footprint(self) -> dict[str, int]:
        """The library's `bytes` and its `format`."""

    @abstractmethod
    def faults(self, terms: Callable[[], Terms | None]) -> Iterator[str]:
        """What is wrong, or Damaged. `terms` gives the function that posted the captions, if it can."""

    @abstractmethod
    def rebuilding(self, stamp: str) -> AbstractContextManager[None]:
        """Distrust all that is derived. The writer derives it again within, and the old is then dropped."""
