"""What a sync did."""

import os
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

Listener = Callable[[str], None]


def _ignore(_: str) -> None:
    pass


@dataclass
class Report:
    """Counts, and listeners for what is told as it happens, since there may be millions of rows."""

    on_note: Listener = _ignore  # how a file was read
    on_warning: Listener = _ignore
    on_skip: Listener = _ignore  # a row or a file, and why
    on_error: Listener = _ignore  # a file that the user named, and why it was not read
    on_uncaptioned: Listener = _ignore  # a photo's path, or a row's place

    added: int = 0
    changed: int = 0
    unchanged: int = 0
    renamed: int = 0
    removed: int = 0
    uncaptioned: int = 0
    skipped: int = 0
    errors: int = 0
    _warned: set[str] = field(default_factory=set)

    def warn_once(self, what: str, why: str) -> None:
        """For what may be true of thousands of photos."""
        if why not in self._warned:
            self._warned.add(why)
            self.on_warning(f"{what}, and any others like it: {why}.")

    def skip(self, what: str, why: str) -> None:
        self.skipped += 1
        self.on_skip(f"Skipped {what}: {why}.")

    def fail(self, what: str, why: str) -> None:
        self.errors += 1
        self.on_error(f"{what}: {why}.")

    def lacks_caption(self, what: str) -> None:
        self.uncaptioned += 1
        self.on_uncaptioned(what)

    def ignore(self, folder: str, suffixes: Counter[str]) -> None:
        if suffixes:
            kinds = ", ".join(f"{count:,} {suffix or 'other'}" for suffix, count in suffixes.most_common(8))
            self.on_note(f"{folder}: left aside files that are not photos or tables ({kinds}).")

    @property
    def failed(self) -> bool:
        """Whether a named file could not be read, or nothing could."""
        read = self.added + self.changed + self.unchanged + self.renamed + self.uncaptioned
        return bool(self.errors or (self.skipped and not read))

    def summary(self) -> str:
        always = {"added": self.added, "changed": self.changed, "unchanged": self.unchanged}
        others = {
            "renamed": self.renamed,
            "removed": self.removed,
            "without a caption": self.uncaptioned,
            "skipped": self.skipped,
        }
        shown = always | {what: count for what, count in others.items() if count}
        return ", ".join(f"{count:,} {what}" for what, count in shown.items()) + "."


def reason(error: Exception) -> str:
    """Why a file could not be read, as the end of a sentence."""
    return (error.strerror if isinstance(error, OSError) and error.strerror else str(error)).rstrip(".")


def shown(path: str) -> str:
    """A path as the user would type it here."""
    if path == "-":
        return "standard input"
    here = os.path.join(os.getcwd(), "")
    return path.removeprefix(here) or "." if here != os.sep else path
