"""A photo's record, as the user gave it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Caption:
    """One photo's words. `date` is text in any usual spelling; `fields` keeps the source's other columns."""

    id: str
    text: str = ""
    title: str | None = None
    keywords: Sequence[str] = ()
    date: str | None = None
    image: str | None = None
    fields: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # One spelling, so that a caption read back from a library equals the one given.
        if isinstance(self.keywords, str):
            object.__setattr__(self, "keywords", (self.keywords,) if self.keywords else ())
        elif isinstance(self.keywords, list):
            object.__setattr__(self, "keywords", tuple(self.keywords))
