"""JSON, and the rows of any table: by a known format if one fits."""

from collections.abc import Iterator
from itertools import chain, islice

from marie.errors import MarieError
from marie.sources.common.cells import as_keywords
from marie.sources.common.options import Options
from marie.sources.common.streams import Text
from marie.sources.formats.notation import Format, known_formats
from marie.sources.formats.paths import Path, follow
from marie.sources.formats.recognise import SAMPLE, Record, as_chosen, as_tree, table_of
from marie.sources.formats.tree import Node, tree_of
from marie.sources.tables.envelopes import by_picture
from marie.sources.tables.export import is_exported
from marie.sources.tables.json_documents import JsonDocument, record_row
from marie.sources.tables.table import Row, Skipped, Table


def json_table(text: Text, file: str, options: Options) -> Table:
    document = JsonDocument(text)
    sample = [] if options.table else document.sample(SAMPLE)
    tops = [tree_of(value) for value in sample if isinstance(value, dict) and not is_exported(value)]
    for known in known_formats():
        for path in known.json:
            records = [record for top in tops for record in follow(path, top)][:SAMPLE]
            fits = any(known.fits(record, file) for record in records)
            if fits and (format := as_chosen(known, records, options.columns)):
                return table_of(format, _records(document, format, path), file)
    return Table(by_picture(document.rows(options)))


def _records(document: JsonDocument, format: Format, path: Path) -> Iterator[Record | Skipped]:
    if document.outline is not None and not path and len(format.pictures) == 1:
        yield from _one_record(document, format)
        return
    for place, value in document.at([step.admits for step in path]):
        row = Record(place, as_tree(format, value)) if isinstance(value, dict) else record_row(place, value)
        if not isinstance(row, Row) and value is not None:
            yield row


def _one_record(document: JsonDocument, format: Format) -> Iterator[Record | Skipped]:
    """A whole file that is one record, such as a manifest, may have any number of pictures."""
    steps, faults = [step.admits for step in format.pictures[0]], list[Skipped]()

    def pictures() -> Iterator[Node]:
        for number, (_, value) in enumerate(document.at(steps), 1):
            if isinstance(value, dict):
                yield as_tree(format, value)
            elif isinstance(value, MarieError):
                faults.append(Skipped(f"picture {number}", str(value)))

    yield Record("record 1", as_tree(format, document.without(steps)), pictures())
    yield from faults


def recognised(table: Table, file: str, options: Options) -> Table:
    """The table as a known format, such as ExifTool's CSV, if its first row shows it to be one."""
    start = list(islice(table.rows, 1))
    rows = chain(start, table.rows)
    if start and isinstance(start[0], Row) and not is_exported(start[0].values):
        first = tree_of(start[0].values)
        for format in known_formats():
            if "tabular" in format.traits and format.fits(first, file) and not options.columns:
                records = (
                    Record(row.place, tree_of(row.values)) if isinstance(row, Row) else row for row in rows
                )
                known = table_of(format, records, file)
                return table._replace(rows=map(_listed, known.rows), format=known.format)
    return table._replace(rows=rows)


def _listed(row: Row | Skipped) -> Row | Skipped:
    """A cell holds a list as text with commas."""
    if isinstance(row, Row):
        row.values["keywords"] = [term for text in row.values["keywords"] for term in as_keywords(text)]
    return row
