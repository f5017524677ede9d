"""The flags with which each source was last read, so that its next sync reads it in the same way.

A source's entry maps the name of each table that was read, or "" for all of it, to that reading's flags:

    {"": {"caption": "front", "id_prefix": "card-"}}
    {"prints": {"table": "prints"}, "slides": {"table": "slides", "id": "mount"}}
"""

import os
import shlex
from dataclasses import asdict, fields
from typing import Any

from marie.sources.common.cells import is_address
from marie.sources.common.options import Options
from marie.sources.common.report import Report, shown
from marie.sources.common.streams import STANDARD_INPUT
from marie.sources.tables.columns import ROLES
from marie.store.store import Store

Flags = dict[str, Any]  # by their names, as in Options, but with each role a flag of its own
Entry = dict[str, Flags]

_SETTINGS = [each.name for each in fields(Options) if each.name not in ("columns", "prune", "forget_flags")]
_PARTS = ("table", "query", "sheet")  # which rows are read; other rows may have other columns


class Memory:
    """Flags that are given outrank a file's own, and those outrank its folder's."""

    def __init__(self, store: Store, given: Options, report: Report) -> None:
        self._store = store
        self.prune = given.prune  # which is never remembered
        self._given = _flags(given)
        self._report = report
        self._stored: dict[str, Entry] = store.remembered()
        self._entries = {} if given.forget_flags else _still_in_use(self._stored, store)
        self._kept: dict[str, Entry] = {}
        self._told: set[str] = set()

    def readings(self, path: str) -> list[Options]:
        """How to read a path: once, or once for each table of a database that has been indexed."""
        readings = []
        for recalled in self._recalled(path):
            self._tell(path, {name: value for name, value in recalled.items() if name not in self._given})
            flags = recalled | self._given
            columns = {role: flags[role] for role in ROLES if role in flags}
            settings = {name: flags[name] for name in _SETTINGS if name in flags}
            readings.append(Options(columns, **settings, prune=self.prune))
        return readings

    def is_usual_sheet(self, path: str, sheet: str) -> bool:
        """Whether all of a workbook's captions came from this sheet."""
        return bool(self._entries.get(path, {}).get("", {}).get("sheet") == sheet)

    def keep(self, path: str, options: Options, table: str = "") -> None:
        """Note a reading that went well. One of a whole file, or of a query, replaces all others."""
        if path != STANDARD_INPUT:
            entry = self._kept.get(path, self._entries.get(path, {}))
            others = {name: flags for name, flags in entry.items() if name and table}
            flags = _flags(options)
            self._kept[path] = others | ({table: flags} if flags or table else {})

    def save(self) -> None:
        changed = {path: entry for path, entry in self._kept.items() if entry != self._stored.get(path, {})}
        if changed:
            with self._store.change() as change:
                for path, entry in changed.items():
                    change.remember(path, entry)

    def _recalled(self, path: str) -> list[Flags]:
        entry = self._entries.get(path) or self._inherited(path)
        asked = {name: self._given[name] for name in _PARTS if name in self._given}
        if not asked:
            return list(entry.values()) or [{}]
        for table, flags in entry.items():
            had = ({"table": table} if table else {}) | {
                name: flags[name] for name in _PARTS if name in flags
            }
            if _same(had, asked):
                return [flags]
        return [{name: value for name, value in entry.get("", {}).items() if name not in (*_PARTS, *ROLES)}]

    def _inherited(self, path: str) -> Entry:
        while self._entries and (folder := os.path.dirname(path)) != path:
            if (path := folder) in self._entries:
                return self._entries[path]
        return {}

    def _tell(self, path: str, flags: Flags) -> None:
        words = " ".join(
            f"--{name.replace('_', '-')} {shlex.quote('tab' if value == chr(9) else str(value))}"
            for name, value in flags.items()
        )
        if words and words not in self._told:
            self._told.add(words)
            self._report.on_note(f"{shown(path)}: using {words}, as before. To stop, add --forget-flags.")


def _flags(options: Options) -> Flags:
    settings = {
        name: value for name, value in asdict(options).items() if name in _SETTINGS and value is not None
    }
    if options.images and not is_address(options.images):
        settings["images"] = os.path.abspath(options.images)
    return {**options.columns, **settings}


def _same(first: Flags, second: Flags) -> bool:
    return first.keys() == second.keys() and all(
        first[name].lower() == second[name].lower() for name in first
    )


def _still_in_use(entries: dict[str, Entry], store: Store) -> dict[str, Entry]:
    """Once a source's captions have all gone, another file may take its name."""
    live: set[str] = set()
    for source in store.sources() if entries else ():
        while source not in live:
            live.add(source)
            source = os.path.dirname(source)
    return {path: entry for path, entry in entries.items() if path in live or store.origin(path)}
