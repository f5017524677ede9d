"""A caption that says where it was read, so that indexing that place again can be a sync."""

from dataclasses import dataclass

from marie.caption import Caption
from marie.store.records import Origin


@dataclass(frozen=True)
class Sourced(Caption):
    source: str = ""
    fingerprint: str = ""
    mark: int | None = None

    @property
    def origin(self) -> Origin:
        return Origin(self.source, self.fingerprint, self.mark)
