"""Captions and hits as people and programs read them."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TextIO

from marie.display.excerpts import readable

if TYPE_CHECKING:
    from marie.caption import Caption
    from marie.query.results import Hit, Results


def caption_record(caption: Caption) -> dict[str, Any]:
    """A caption as a JSON object."""
    return {
        "id": caption.id,
        "text": caption.text,
        "title": caption.title,
        "keywords": list(caption.keywords),
        "date": caption.date,
        "image": caption.image,
        "fields": dict(caption.fields),
    }


def hit_record(hit: Hit, explain: bool = False) -> dict[str, Any]:
    """A hit as a JSON object."""
    record = caption_record(hit.caption) | {"score": round(hit.score, 4), "exact": hit.exact}
    record |= {"likely": hit.likely, "probability": round(hit.probability, 4)}
    if explain:
        record |= {"spans": hit.spans, "why": hit.why, "lacks": hit.lacks}
    return record


def kind_records(results: Results) -> list[dict[str, Any]]:
    return [{"label": label, "key": key, "count": count} for label, key, count in results.kinds()]


def write_hits_csv(hits: Iterable[Hit], stream: TextIO, explain: bool = False) -> None:
    """A row a hit: its first columns, the records' own fields, and then `likely` and `probability`.

    Scripts read the fields by name and by place, so the last two give way to a field of the same name.
    """
    own = ["id", "text", "title", "keywords", "date", "image", "score", "exact"]
    own += ["why", "lacks"] if explain else []
    records = [hit_record(hit, explain) for hit in hits]
    fields = {
        f"fields.{name}" if name in own else name: name for record in records for name in record["fields"]
    }
    last = {f"hit.{name}" if name in fields else name: name for name in ("likely", "probability")}
    rows = (
        {name: record[name] for name in own}
        | {column: record["fields"].get(name) for column, name in fields.items()}
        | {column: record[name] for column, name in last.items()}
        for record in records
    )
    write_csv([*own, *fields, *last], rows, stream)


def write_csv(columns: list[str], rows: Iterable[Mapping[str, object]], stream: TextIO) -> None:
    """A table in which a spreadsheet will find no formula."""
    from marie.sources.tables.export import csv_writer

    write = csv_writer(stream)
    write(columns)
    for row in rows:
        write([as_text(row.get(column)) for column in columns])


def details(caption: Caption) -> list[tuple[str, str]]:
    """The name and value of each part of a record that is filled in."""
    record = caption_record(caption)
    fields = record.pop("fields")
    return [(name, text) for name, value in [*record.items(), *fields.items()] if (text := as_text(value))]


def as_text(value: object) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, list | tuple):
        return "; ".join(map(as_text, value))
    return json.dumps(value, ensure_ascii=False, default=str)


def wording(caption: Caption) -> str:
    """The words that stand for a photo: its caption, or failing that its title or keywords."""
    return caption.text or caption.title or ", ".join(caption.keywords)


def short_date(date: str) -> str:
    """A date without the time of day, which is most often a database's filler."""
    return re.sub(r"(?<=\d{4}-\d\d-\d\d)[T ]\d\d:.*", "", date)


def short_id(id: str) -> str:
    """A photo's id may be its whole path, of which the name tells most."""
    return os.path.basename(id) if os.path.isabs(id) else id


def headline(caption: Caption) -> str:
    """The title, unless it only repeats the id or the words shown beside it."""
    title = readable(caption.title or "")
    return "" if title == caption.id or title in readable(wording(caption)) else title
