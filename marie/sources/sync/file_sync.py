"""The part of a sync that reads files of captions."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from marie.caption import Caption
from marie.errors import MarieError
from marie.sources.common.dates import is_undated
from marie.sources.common.options import Options
from marie.sources.common.report import Report, reason, shown
from marie.sources.common.streams import STANDARD_INPUT
from marie.sources.detect import read_tables
from marie.sources.sync.identity import Claim, Ledger, Verdict, content_id
from marie.sources.tables.columns import DATE_PARTS, ROLES
from marie.sources.tables.rows import MappedRows
from marie.sources.tables.table import Row, Skipped, Table
from marie.store.records import Record, Sourced
from marie.words.formats.dates import read_date

UNREAD, EMPTY = "it could not be read to its end", "it is empty"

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
    """Turns files into captions with ids of their own, and notes which files were read in full."""

    def __init__(self, ledger: Ledger, report: Report) -> None:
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
        clashes: defaultdict[tuple[Verdict, str], tuple[int, str]] = defaultdict(lambda: (0, ""))
        rows = 0
        try:
            for caption, claim in self._claimed(path):
                rows += 1
                self.known[path] += claim.outcome is Verdict.KNOWN
                if claim.outcome in _CLASHES:
                    count, example = clashes[claim.outcome, claim.rival]
                    clashes[claim.outcome, claim.rival] = count + 1, example or claim.id
                if claim.outcome is Verdict.SHARED:
                    self._report.unchanged += 1
                else:
                    table = self.tables[path].name
                    yield Sourced(**vars(replace(caption, id=claim.id)), source=path, fingerprint=table)
            if not rows and self.doubts[path].startswith("some"):
                raise MarieError("none of its rows could be indexed")
        except (MarieError, OSError) as error:
            self.doubts[path] = UNREAD
            (self._report.fail if named else self._report.skip)(shown(path), reason(error))
        else:
            understood = self._wordless[path] or (path in self.tables and self.tables[path].aside)
            if not rows and not understood:
                self.doubts[path] = EMPTY
                self._report.on_warning(f"{shown(path)} has no captions.")
        self._tell_strange_dates(path)
        for (outcome, rival), (count, id) in clashes.items():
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

    def _note_date(self, date: object) -> None:
        if isinstance(date, str) and not read_date(date) and not is_undated(date):
            is_room = len(self._strange_dates) < _DATES_COUNTED
            self._strange_dates[date if is_room else next(iter(self._strange_dates))] += 1

    def _claimed(self, path: str) -> Iterator[tuple[Caption, Claim]]:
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
                yield from self._claimed_rows(table, name, path)
            except MarieError as error:
                if not table.packed:
                    raise
                self._report.skip(name, reason(error))
                self.doubts[path] = "some of its files could not be read"

    def _claimed_rows(self, table: Table, name: str, path: str) -> Iterator[tuple[Caption, Claim]]:
        reading = MappedRows(table, path, self._options)
        self._describe(name, reading)
        for row in reading.rows():
            outcome = self._take(row, reading, path) if isinstance(row, Row) else row
            if outcome is None:
                self._wordless[path] += bool(table.format)
                self._report.lacks_caption(f"{name}, {row.place}")
            elif isinstance(outcome, Skipped):
                self._report.skip(f"{name}, {row.place}", outcome.why)
                if outcome.damaged:
                    self.doubts[path] = "some of its rows could not be read"
            else:
                yield outcome

    def _take(self, row: Row, reading: MappedRows, path: str) -> tuple[Caption, Claim] | Skipped | None:
        """The row's caption and its id; None if it has no words."""
        try:
            caption = reading.caption(row.values)
            exported = reading.is_exported(row.values)
            if not (caption.text or caption.keywords or (exported and caption.id)):
                return None
            # A picture's name outlasts an edit of its caption. Piped rows have no file to be edited in.
            by_image = path != STANDARD_INPUT and caption.image
            id = (self._options.id_prefix or "") + (caption.id or by_image or content_id(caption))
            image = reading.locate(caption.image) if caption.image and not exported else caption.image
            made_up, caption = not caption.id, replace(caption, id=id, image=image)
            record = Record.of(caption)
        except MarieError as error:
            return Skipped(row.place, reason(error))
        claim = self._ledger.claim(record, path, made_up=made_up, table=self.tables[path].name)
        if claim.outcome is Verdict.COPY:
            return Skipped(row.place, "it repeats an earlier row", damaged=False)
        self._note_date(caption.date)
        if isinstance(image, str) and os.path.isabs(image):
            self._ledger.note_image(image)
        return caption, claim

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
