"""What the user may say about how files are read. All of it can be left to MARIE."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Options:
    columns: Mapping[str, str] = field(default_factory=dict)  # role: a column's name or number; "" for none
    encoding: str | None = None
    iptc_encoding: str | None = None
    delimiter: str | None = None
    header_row: int | None = None  # 0 for none
    sheet: str | None = None
    table: str | None = None  # of a database; in JSON or XML, the list or element that holds the records
    query: str | None = None  # in SQL
    date_order: str | None = None  # "dmy" or "mdy"
    images: str | None = None  # the folder or address that relative image paths start from
    id_prefix: str | None = None
    prune: bool | None = None  # whether what has gone is removed; None: unless that looks like an accident
    forget_flags: bool = False  # or else those of a source's last sync fill in what is not given
