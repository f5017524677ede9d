"""Where in a document of unknown JSON or XML are the records? Not every list is theirs."""

from collections.abc import Iterable, Iterator
from typing import Any

from marie.sources.common.cells import as_text, is_picture
from marie.sources.tables import column_names
from marie.sources.tables.table import Row, Skipped

KeyPath = tuple[str, ...]  # the names that lead from the top of a document to a value

_LISTS = {"annotations", "assets", "captions", "data", "docs", "entries", "features", "hits", "images"}
_LISTS |= {"items", "objects", "photo", "photos", "pictures", "records", "results", "rows"}
_WRAPPERS = ("fields", "data", "_source", "properties", "attributes", "metadata")  # of one record's values
_RECORDS = {"asset", "data", "document", "image", "item", "object", "photo", "picture", "record", "result"}
_ANCILLARY = ("comment", "note", "part", "related", "more", "similar", "link", "exhibition", "facet", "bread")


def records_path(outline: dict[str, Any]) -> KeyPath | None:
    """The path to a list of records or to the only one; None if each member may be a record."""
    lists = [(path, items) for path, items in lists_in(outline) if _may_hold_records(outline, path, items)]
    worded = [(path, items) for path, items in lists if any(map(has_words, items))]
    best = max(worded, key=lambda found: (is_list_name(found[0][-1]), len(found[1])), default=None)
    if has_words(outline):
        is_record = "id" in outline and _has_caption(outline)
        return best[0] if best and (not is_record or _are_photos(best[1])) else ()
    lone = list(_lone_records(outline))
    named = next((path for path in lone if is_record_name(path[-1])), None)
    if best and (not named or is_list_name(best[0][-1]) or best[0][: len(named)] == named):
        return best[0]
    if named or is_keyed(outline):
        return named
    return lists[0][0] if lists else lone[0] if len(lone) == 1 else None


def by_picture(rows: Iterable[Row | Skipped]) -> Iterator[Row | Skipped]:
    """A record that lists pictures with captions of their own gives a row for each."""
    for row in rows:
        values = row.values if isinstance(row, Row) else {}
        if (name := _list_of_photos(values)) is None:
            yield row
            continue
        shared = _wording(values) if _has_caption(values) else ""
        for number, picture in enumerate(values[name], 1):
            own = values | {name: [picture]}
            if shared in values and _has_caption(picture):
                own[shared] = [unwrapped(picture)[_wording(picture)], values[shared]]
            if number > 1 and as_text(values.get("id")):
                own["id"] = f"{as_text(values['id'])}/{number}"
            yield Row(f"{row.place}, picture {number}", own)


def _list_of_photos(values: dict[str, Any]) -> str | None:
    for name, value in values.items():
        if isinstance(value, list) and _are_photos(value):
            return name
    return None


def is_record_name(name: str) -> bool:
    return name.lower() in _RECORDS


def is_list_name(name: str) -> bool:
    """Whether it is usual for a list of records. XML names such a list by its items."""
    return bool({name.lower(), f"{name.lower()}s"} & _LISTS) or name.lower() == "entry"


def is_keyed(outline: dict[str, Any]) -> bool:
    return all(map(is_picture, outline)) or all(map(has_words, outline.values()))


def lists_in(outline: dict[str, Any], path: KeyPath = ()) -> Iterator[tuple[KeyPath, list[Any]]]:
    for name, value in outline.items():
        if isinstance(value, dict):
            yield from lists_in(value, (*path, name))
        elif isinstance(value, list) and (name.lower() in _LISTS or any(isinstance(v, dict) for v in value)):
            yield (*path, name), value


def _may_hold_records(outline: dict[str, Any], path: KeyPath, items: list[Any]) -> bool:
    """A list within a record may be its tags, its comments or the collections that it is in."""
    name, owners = path[-1], [outline]
    for step in path[:-1]:
        owners.append(owners[-1][step])
    if is_list_name(name):
        return True
    ancillary = column_names.suggests(name, "keywords", "other") or name.lower().startswith(_ANCILLARY)
    if any(map(has_words, owners)):
        return not ancillary and (
            _are_photos(items) or (not has_words(outline) and any(map(_has_caption, items)))
        )
    return not ancillary or any(map(_has_caption, items)) or len(owners[-1]) == 1


def _lone_records(outline: dict[str, Any], path: KeyPath = ()) -> Iterator[KeyPath]:
    for name, value in outline.items():
        if has_words(value):
            yield (*path, name)
        elif isinstance(value, dict):
            yield from _lone_records(value, (*path, name))


def _are_photos(items: list[Any]) -> bool:
    """Whether several items each have a picture and a caption of their own."""
    if len(items) < 2:
        return False
    records = (unwrapped(item) for item in items if isinstance(item, dict))
    pictured = (record for record in records if any(is_picture(as_text(value)) for value in record.values()))
    return len({as_text(record[_wording(record)]) for record in pictured if _has_caption(record)}) > 1


def _has_caption(record: Any) -> bool:
    return has_words(record) and column_names.suggests(_wording(record), "caption")


def _wording(record: Any) -> str:
    """The name of a member that holds a caption, or failing that a title."""
    values = unwrapped(record) if isinstance(record, dict) else {}
    single = [name for name, value in values.items() if name not in _LISTS or isinstance(value, str)]
    named = (name for role in ("caption", "title") for name in single if column_names.suggests(name, role))
    return next((name for name in named if as_text(values[name]) and not is_picture(name)), "")


def has_words(record: Any) -> bool:
    return bool(_wording(record))


def unwrapped(record: dict[str, Any]) -> dict[str, Any]:
    """Many interfaces put a record's values one level down."""
    for wrapper in () if record.keys().isdisjoint(_WRAPPERS) else _WRAPPERS:
        inner = record.get(wrapper)
        if isinstance(inner, list) and len(inner) == 1:
            inner = inner[0]
        if isinstance(inner, dict) and not inner.keys() & record.keys() - {"id"}:
            record = inner | {name: value for name, value in record.items() if name != wrapper}
    return record
