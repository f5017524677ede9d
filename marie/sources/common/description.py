"""What one place, such as a sidecar or a block of EXIF, says about a photo."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Description:
    """Where there are several candidates, the best is first. Any may still be blank or boilerplate."""

    captions: Sequence[str] = ()
    titles: Sequence[str] = ()
    dates: Sequence[str] = ()
    keywords: Sequence[str] = ()
    fields: Mapping[str, str] = field(default_factory=dict)
