"""What kind of file is this? Its contents say; its name only settles doubts."""

import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import IO

from marie.errors import MarieError
from marie.sources.common import file_names
from marie.sources.common.options import Options
from marie.sources.common.streams import Text, head, open_bytes, unpacked_size
from marie.sources.containers.archives import Allowance, archive_tables, explained, open_zip
from marie.sources.containers.xml_sheets import is_workbook, xml_sheet_tables
from marie.sources.formats.json_records import json_table, recognised
from marie.sources.formats.xml_records import first_elements, known_record, looks_like_xml, xml_table
from marie.sources.tables.delimited import delimited_rows
from marie.sources.tables.json_documents import looks_like_json
from marie.sources.tables.table import Table

Warn = Callable[[str], None]

_FOREIGN = {
    re.compile(rb"%PDF-|\{\\rtf"): "a formatted document. Save its captions as plain text",
    re.compile(rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a|(?s:.{257})ustar[\0 ]"): (
        "an archive. Unpack it first"
    ),
    re.compile(rb"\d{5}[acdnp][a-z][a-z ].[a ]22\d{5}...45"): "MARC in its binary form. Save it as MARCXML",
    re.compile(rb"\0\x01\0\0Standard (?:Jet|ACE)"): "a database of Access. Export its table as xlsx or CSV",
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{1,80}encoding=["'](?!(?i:utf))([\w-]+)""")


def read_tables(path: str, options: Options, warn: Warn) -> Iterator[Table]:
    """The tables of a file. Each must be read before the next is asked for."""
    with open_bytes(path) as stream:
        yield from _File(stream, path, path, options, warn).tables()


def is_known_xml(path: str) -> bool:
    with suppress(MarieError, OSError), open_bytes(path) as stream:
        return known_record(first_elements(Text(stream)), path) is not None
    return False


class _File:
    """`name` differs from `path` for a file that has been taken out of a zip, whose `allowance` it shares."""

    def __init__(
        self,
        stream: IO[bytes],
        path: str,
        name: str,
        options: Options,
        warn: Warn,
        allowance: Allowance | None = None,
    ) -> None:
        self._stream = stream
        self._path = path
        self._name = name
        self._options = options
        self._warn = warn
        self._allowance = allowance

    def tables(self) -> Iterator[Table]:
        """The libraries behind these readers are slow to import."""
        stream, options, start = self._stream, self._options, head(self._stream, 512)
        if start.startswith(b"SQLite format 3\0"):
            from marie.sources.containers.databases import database_tables

            return database_tables(stream, self._path, options)
        if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return self._zipped()
        if options.query:
            raise MarieError("it is not a SQLite database, so --query does not go with it")
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            from marie.sources.containers.xls import xls_tables

            return self._recognised(xls_tables(stream, options))
        if start.startswith(b"PAR1\x15"):
            from marie.sources.containers.parquet import parquet_rows

            return iter([Table(parquet_rows(stream))])
        for signature, what in _FOREIGN.items():
            if signature.match(start):
                raise MarieError(f"it is {what}")
        return self._textual(self._text(start))

    def _text(self, start: bytes) -> Text:
        declared = _DECLARED.match(start)
        text = Text(self._stream, self._options.encoding, declared[1].decode() if declared else None)
        if text.encoding.doubt:
            self._warn(f"{text.encoding.doubt}. If its accents come out wrong, give --encoding")
        return text

    def _textual(self, text: Text) -> Iterator[Table]:
        options, suffix = self._options, file_names.suffix_of(self._name)
        if looks_like_xml(text, named=suffix in file_names.XML):
            if is_workbook(root := first_elements(text)):
                yield from self._recognised(xml_sheet_tables(text.chunks(), root.local_name, options))
            else:
                yield xml_table(text, root, self._name, options)
        elif suffix in file_names.JSON or looks_like_json(text):
            yield json_table(text, self._name, options)
        elif suffix in file_names.YAML:
            from marie.sources.formats.yaml_text import as_json

            yield json_table(as_json(text), self._name, options)._replace(markup=True)
        elif suffix in file_names.XML and next(text.chunks()).strip():
            raise MarieError("it does not start as XML does. Remove what is before its first tag")
        else:
            rows = delimited_rows(text, options, tabular=suffix in file_names.TABLES | {".xls"})
            yield recognised(Table(rows), self._name, options)

    def _zipped(self) -> Iterator[Table]:
        allowance = self._allowance or Allowance(self._stream)
        archive = open_zip(self._stream, allowance)
        names = set(archive.namelist())
        if "xl/workbook.bin" in names:
            raise MarieError("it is a binary workbook. Save it as xlsx")
        if "word/document.xml" in names or "ppt/presentation.xml" in names or "Index/Document.iwa" in names:
            raise MarieError("it is a formatted document. Save its captions as plain text or CSV")
        if "[Content_Types].xml" in names or "xl/workbook.xml" in names:
            from marie.sources.containers.xlsx import xlsx_tables

            yield from self._recognised(xlsx_tables(self._stream, self._options))
        elif "content.xml" in names and names & {"mimetype", "META-INF/manifest.xml"}:
            with explained(), archive.open("content.xml") as content:
                chunks = iter(partial(io.TextIOWrapper(content, "utf-8", "replace").read, 1 << 16), "")
                yield from self._recognised(xml_sheet_tables(chunks, "document", self._options))
        elif self._allowance:
            raise MarieError("it is a zip within a zip. Unpack the outer one")
        else:
            yield from archive_tables(archive, partial(self._member, allowance), self._options)

    def _member(self, allowance: Allowance, path: str, name: str) -> Iterator[Table]:
        def warn(doubt: str) -> None:
            self._warn(f"holds {name}, which {doubt}")

        with open_bytes(path) as stream:
            allowance.spend(unpacked_size(stream))
            yield from _File(stream, path, name, self._options, warn, allowance).tables()

    def _recognised(self, tables: Iterator[Table]) -> Iterator[Table]:
        return (recognised(table, self._name, self._options) for table in tables)
