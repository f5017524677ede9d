"""Is a file there under this very name? Windows and macOS also open it in any other letter case."""

import os

from marie.sources.common.file_names import folded


class Listings:
    """Lists each folder once, so it serves for one sync."""

    def __init__(self) -> None:
        self._names: dict[str, frozenset[str]] = {}

    def has(self, path: str) -> bool:
        return os.path.lexists(path) and self.spelled(path) == path

    def spelled(self, path: str) -> str:
        """A full path, with each of its names as its folder lists it."""
        folder, name = os.path.split(path)
        if folder == path or not folder:
            return path
        folder = self.spelled(folder)
        if name and name not in (names := self._listing(folder)) and os.path.lexists(path):
            name = next((other for other in names if folded(other) == folded(name)), name)
        return os.path.join(folder, name)

    def _listing(self, folder: str) -> frozenset[str]:
        if folder not in self._names:
            try:
                self._names[folder] = frozenset(os.listdir(folder))
            except OSError:
                self._names[folder] = frozenset()
        return self._names[folder]
