"""The part of a sync that reads files of captions."""

import os
from collections import Counter
from collections.abc import Callable, Iterator

from marie.errors import MarieError
from marie.sources.common.dates import is_iso_day, is_undated
from marie.sources.common.options import Options
from marie.sources.common.report import Report, reason, shown
from marie.sources.common.streams import STANDARD_INPUT
from marie.sources.detect import read_tables
from marie.sources.sync.identity import Claim, Ledger, Verdict
from marie.sources.sync.marks import Marker, Taken
from marie.sources.tables.columns import DATE_PARTS, ROLES
from marie.sources.tables.rows import MappedRows
from marie.sources.tables.table import Skipped, Table
from marie.store.sourced import Sourced
from marie.words.formats.dates import read_date

UNREAD, EMPTY = "it could not be read to its end", "it is empty"

_KNOWN, _COPY, _SHARED = Verdict.KNOWN, Verdict.COPY, Verdict.SHARED  # slow to look up for every row
_DATES_COUNTED = 100  # kinds
_GUESSES = {
    "name": "{role} = {column} is a guess from the name alone, as the values do not look the part.",
    "values": "{role} = {column} is a guess from the values alone.",
}
_CLASHES = {
    Verdict.NUMBERED: "{count} an id that an earlier row has. All are kept, with ids such as {id}.",
    Verdict.APART: "{count} an id that {rival} also uses. All are kept, with ids such as {id}.",
    Verdict.REPLACES: (
        "{count} an id, such as {id}, that was in use by {rival}, and replaced its record. "
        "To keep files apart, give each an --id-prefix."
    ),
}


class FileSync:
    """Turns files into captions with ids of their own, and notes which files were read in full.

    With `passing`, a row that is as the library has it gives no caption, and `passing` is told how many.
    """

    def __init__(self, ledger: Ledger, report: Report, passing: Callable[[int], None] | None = None) -> None:
        self._passing = passing
        self._rows = 0  # that the file in hand has given
        self._clashes: dict[tuple[Verdict, str], tuple[int, str]] = {}  # of it: how many, and an example
        self._ledger = ledger
        self._options = Options()  # those of the file in hand
        self._report = report
        self._told = ""
        self._strange_dates: Counter[str] = Counter()  # of the file in hand
        self._asides: Counter[str] = Counter()  # by format
        self._wordless: Counter[str] = Counter()  # by file: records of a known format that say nothing
        self.tables: dict[str, Table] = {}  # by file: the last one read, without its rows
        self.known: Counter[str] = Counter()  # by file: how many of its rows were in the library before
        self.doubts: dict[str, str] = {}  # by file read: why what it lacks may not be gone, or ""

    def captions(self, path: str, options: Options, *, named: bool) -> Iterator[Sourced]:
        """A file that the user `named` is an error if it cannot be read; one found in a folder is skipped."""
        if path in self.doubts:
            return
        self._options, self._strange_dates = options, Counter()
        self.doubts[path] = ""
        self._rows, self._clashes = 0, {}
        self._ledger.begin(path)
        try:
            yield from self._of_tables(path)
            if not self._rows and self.doubts[path].startswith("some"):
                raise MarieError("none of its rows could be indexed")
        except (MarieError, OSError) as error:
            self.doubts[path] = UNREAD
            (self._report.fail if named else self._report.skip)(shown(path), reason(error))
        else:
            understood = self._wordless[path] or (path in self.tables and self.tables[path].aside)
            if not self._rows and not understood:
                self.doubts[path] = EMPTY
                self._report.on_warning(f"{shown(path)} has no captions.")
        self._tell_strange_dates(path)
        for (outcome, rival), (count, id) in self._clashes.items():
            message = _CLASHES[outcome].format(
                count="1 row has" if count == 1 else f"{count:,} rows have",
                id=id,
                rival=shown(rival) if rival else "a caption added earlier",
            )
            self._report.on_warning(f"{shown(path)}: {message}")

    def _tell_strange_dates(self, path: str) -> None:
        if count := self._strange_dates.total():
            examples = ", ".join(repr(date[:40]) for date, _ in self._strange_dates.most_common(3))
            self._report.on_warning(
                f"{shown(path)}: {'1 date was' if count == 1 else f'{count:,} dates were'} not understood "
                f"({examples}). Such a date is kept as written, but no search by date finds it. "
                "If the column is wrong, name another with --date."
            )

    def _note_date(self, date: str) -> None:
        if not (is_iso_day(date) or read_date(date) or is_undated(date)):
            is_room = len(self._strange_dates) < _DATES_COUNTED
            self._strange_dates[date if is_room else next(iter(self._strange_dates))] += 1

    def _of_tables(self, path: str) -> Iterator[Sourced]:
        def warn(doubt: str) -> None:
            self._report.on_warning(f"{shown(path)} {doubt}.")

        for table in read_tables(path, self._options, warn):
            name = f"{shown(path)}, {table.part}" if table.part else shown(path)
            self.tables[path] = table._replace(rows=iter(()))
            if table.aside:
                self._asides[table.format] += 1
                if self._asides[table.format] == 1:
                    self._report.on_note(f"{name}: left aside, with any others like it, as {table.format}.")
                continue
            try:
                yield from self._of_rows(table, name, path)
            except MarieError as error:
                if not table.packed:
                    raise
                self._report.skip(name, reason(error))
                self.doubts[path] = "some of its files could not be read"

    def _of_rows(self, table: Table, name: str, path: str) -> Iterator[Sourced]:
        reading = MappedRows(table, path, self._options)
        self._describe(name, reading)
        store = self._ledger.store if self._passing else None
        marker = Marker(reading, self._options.id_prefix or "", store, piped=path == STANDARD_INPUT)
        for outcomes, held in marker.steps():
            rows = [(taken.record, taken.made_up) for _, taken in outcomes if isinstance(taken, Taken)]
            claims, passed = iter(self._ledger.claim(rows, table.name, held)), 0
            for place, taken in outcomes:
                if not isinstance(taken, Taken):
                    self._leave_out(taken, f"{name}, {place}", path)
                elif (claim := next(claims)).outcome is _COPY:
                    self._report.skip(f"{name}, {place}", "it repeats an earlier row")
                else:
                    self._note(taken, claim, path)
                    origin, before = (path, table.name, taken.mark), held.get(claim.id)
                    if claim.outcome is _SHARED or (store and before and before.origin == origin):
                        passed += 1
                    else:
                        caption = taken.caption or taken.record.caption()
                        words = caption.text, caption.title, caption.keywords, caption.date
                        yield Sourced(claim.id, *words, caption.image, caption.fields, *origin)
            self._report.unchanged += passed
            if self._passing:
                self._passing(passed)

    def _leave_out(self, skipped: Skipped | None, place: str, path: str) -> None:
        if skipped is None:
            self._wordless[path] += bool(self.tables[path].format)
            self._report.lacks_caption(place)
        else:
            self._report.skip(place, skipped.why)
            if skipped.damaged:
                self.doubts[path] = "some of its rows could not be read"

    def _note(self, taken: Taken, claim: Claim, path: str) -> None:
        self._rows += 1
        if claim.outcome is _KNOWN:
            self.known[path] += 1
        elif claim.outcome in _CLASHES:
            count, example = self._clashes.get((claim.outcome, claim.rival), (0, claim.id))
            self._clashes[claim.outcome, claim.rival] = count + 1, example
        date, image = taken.record.date, taken.record.image
        if date is not None:
            self._note_date(date)
        if image and os.path.isabs(image):
            self._ledger.note_image(os.fsdecode(image))

    def _describe(self, name: str, reading: MappedRows) -> None:
        """Say which columns were chosen, unless they are those of the file before."""
        chosen = {role: ".".join(key) for role, key in reading.columns.items()}
        if parts := [chosen[part] for part in DATE_PARTS if part in chosen]:
            chosen["date"] = " + ".join(parts)
        told = ", ".join(f"{role} = {chosen[role]}" for role in ROLES if role in chosen)
        if reading.format:
            told = f"read as {reading.format}"
        if told and told != self._told:
            self._told = told
            self._report.on_note(f"{name}: {told}")
            for role, ground in reading.guesses.items():
                guess = _GUESSES[ground].format(role=role, column=chosen[role])
                self._report.on_warning(f"{name}: {guess} Confirm or change it with --{role}.")
        if reading.date_order == "":
            self._report.on_warning(
                f"{name}: its dates could have the day or the month first, and are kept as written. "
                "Say which with --date-order."
            )
