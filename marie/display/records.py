"""Captions and hits as people and programs read them."""

from __future__ import annotations

import html
import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TextIO

if TYPE_CHECKING:
    from marie.caption import Caption
    from marie.query.results import Hit, Results, Span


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
    if explain:
        record |= {"spans": hit.spans, "why": hit.why, "lacks": hit.lacks}
    return record


def kind_records(results: Results) -> list[dict[str, Any]]:
    return [{"label": label, "key": key, "count": count} for label, key, count in results.kinds()]


def write_hits_csv(hits: Iterable[Hit], stream: TextIO, explain: bool = False) -> None:
    """A row a hit. The records' own fields come last, and are renamed where they clash with a hit's."""
    own = ["id", "text", "title", "keywords", "date", "image", "score", "exact"]
    own += ["why", "lacks"] if explain else []
    rows = []
    for hit in hits:
        record = hit_record(hit, explain)
        fields = {
            f"fields.{name}" if name in own else name: value for name, value in record["fields"].items()
        }
        rows.append({name: record[name] for name in own} | fields)
    write_csv(list(dict.fromkeys([*own, *(name for row in rows for name in row)])), rows, stream)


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


def pieces(text: str, spans: Iterable[Span], room: int | None = None) -> Iterator[tuple[str, bool]]:
    """The text in runs, each with whether it matched. With `room`, an excerpt of about that length."""
    for run, matched in _runs(text, sorted(spans), room):
        yield readable(run), matched


def readable(text: str) -> str:
    """Catalogues that were once web pages still write an apostrophe as "&#39;"."""
    return re.sub(r"&#?\w{1,8};", lambda entity: html.unescape(entity[0]), text)


def short_date(date: str) -> str:
    """A date without the time of day, which is most often a database's filler."""
    return re.sub(r"(?<=\d{4}-\d\d-\d\d)[T ]\d\d:.*", "", date)


def short_id(id: str) -> str:
    """A photo's id may be its whole path, of which the name tells most."""
    return os.path.basename(id) if os.path.isabs(id) else id


def headline(caption: Caption) -> str:
    """The title, unless it only repeats the id or the words shown beside it."""
    title = caption.title or ""
    return "" if title == caption.id or title in wording(caption) else readable(title)


def _runs(text: str, spans: list[Span], room: int | None) -> Iterator[tuple[str, bool]]:
    first, last = (0, len(text)) if room is None else _excerpt(text, spans, room)
    if first:
        yield "… ", False
    done = first
    for start, end in spans:
        start, end = max(start, done), min(end, last)
        if start < end:
            yield text[done:start], False
            yield text[start:end], True
            done = end
    yield text[done:last] + (" …" if last < len(text) else ""), False


def _excerpt(text: str, spans: list[Span], room: int) -> Span:
    """The stretch of whole words that shows the most matches, from the text's beginning if that will do."""
    if len(text) <= room:
        return 0, len(text)
    starts = [0, *(min(max(0, start - room // 4), len(text) - room) for start, _ in spans[:50])]
    first = max(starts, key=lambda at: sum(at <= start and end <= at + room for start, end in spans))
    last = first + room
    if first:
        first = text.find(" ", first - 1, first + room // 4) + 1 or first
    if last < len(text) and (space := text.rfind(" ", last - room // 4, last + 1)) > 0:
        last = space
    return first, last
