"""What the name of a file in a folder or a zip suggests."""

import os
import re
import unicodedata

DELIMITED = {".csv", ".tsv", ".tab", ".psv"}
JSON = {".json", ".jsonl", ".ndjson"}
YAML = {".yml", ".yaml"}
TABLES = DELIMITED | JSON | {".xlsx", ".xlsm"}
CONVERTED = {".xls", ".ods", ".fods", ".parquet", ".jsonld"}  # tables that people often save again as CSV
XML = {".xml", ".rdf", ".mods", ".marcxml", ".ead"}
DATABASES = {".db", ".db3", ".sqlite", ".sqlite3", ".lrcat"}

# Hidden files, Excel's locks, and the thumbnails and wastebaskets of file servers and Lightroom.
UNSEEN = re.compile(r"\..*|~\$.*|@eaDir|__MACOSX|#recycle|\$RECYCLE\.BIN|.*\.lrdata|Thumbs\.db|desktop\.ini")
NOT_CAPTIONS = re.compile(r"read.?me|licen[cs]e|copying|notice|requirements", re.IGNORECASE)


def suffix_of(path: str) -> str:
    """The extension in lower case, leaving aside .gz."""
    return os.path.splitext(path.lower().removesuffix(".gz"))[1]


def stem_of(path: str) -> str:
    return os.path.splitext(path.lower().removesuffix(".gz"))[0]


def folded(name: str) -> str:
    """The same for the names that Windows or macOS takes to be one."""
    return unicodedata.normalize("NFC", name).lower()


def is_table(name: str) -> bool:
    return suffix_of(name) in TABLES or (suffix_of(name) == ".txt" and "captions" in name.lower())
