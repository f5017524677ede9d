"""What kind of file is this? Its contents say; its name only settles doubts."""

import os
import re
from collections.abc import Callable, Iterator

from marie.errors import MarieError
from marie.sources.common.options import Options
from marie.sources.common.streams import Text, head, open_bytes
from marie.sources.tables.delimited import delimited_rows
from marie.sources.tables.json_documents import json_rows, looks_like_json
from marie.sources.tables.table import Table

_DELIMITED = {".csv", ".tsv", ".tab", ".psv"}
_JSON = {".json", ".jsonl", ".ndjson"}
TABLE_SUFFIXES = _DELIMITED | _JSON | {".xlsx", ".xlsm"}

_FOREIGN = {
    re.compile(rb"\xd0\xcf\x11\xe0"): "an old or password-protected Office file. Save it as xlsx or CSV",
    re.compile(rb"%PDF-|\{\\rtf"): "a formatted document. Save its captions as plain text",
    re.compile(rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a"): "an archive. Unpack it first",
    re.compile(rb"(?i)(?:\xef\xbb\xbf)?\s*<(?:\?x|!doctype|html|x:xmpmeta|rdf:)"): (
        "XML or HTML. Save it as CSV or JSON; for an XMP sidecar, give its photo"
    ),
}


def suffix_of(path: str) -> str:
    """The extension in lower case, leaving aside .gz."""
    return os.path.splitext(path.lower().removesuffix(".gz"))[1]


def read_tables(path: str, options: Options, warn: Callable[[str], None]) -> Iterator[Table]:
    """The tables of a file. Each must be read before the next is asked for."""
    with open_bytes(path) as stream:
        start = head(stream, 64)
        if start.startswith(b"PK\x03\x04"):
            from marie.sources.tables.workbooks import workbook_tables  # openpyxl is slow to import

            yield from workbook_tables(stream, options)
            return
        for signature, what in _FOREIGN.items():
            if signature.match(start):
                raise MarieError(f"it is {what}")
        text = Text(stream, options.encoding)
        if text.encoding.doubt:
            warn(f"{text.encoding.doubt}. If its accents come out wrong, give --encoding")
        if suffix_of(path) in _JSON or looks_like_json(text):
            yield Table(json_rows(text, options))
        else:
            yield Table(delimited_rows(text, options, tabular=suffix_of(path) in TABLE_SUFFIXES))
