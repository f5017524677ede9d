"""What one place, such as a sidecar or a block of EXIF, says about a photo."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

CAPTION_FROM = "caption from"  # the field that says which of the source's fields the caption was in


@dataclass(frozen=True)
class Description:
    """Where there are several candidates, the best is first. Any may still be blank or boilerplate."""

    captions: Sequence[tuple[str, str]] = ()  # each after the name of its field
    titles: Sequence[str] = ()
    keywords: Sequence[str] = ()
    fields: Mapping[str, str] = field(default_factory=dict)

    taken: Sequence[str] = ()
    dated: Sequence[str] = ()  # with no word of what happened then
    digitised: Sequence[str] = ()  # when the file was made, which for a print is when it was scanned
    zone: float | None = None  # hours ahead of UTC


def labelled(field: str, *texts: str) -> list[tuple[str, str]]:
    return [(field, text) for text in texts]
