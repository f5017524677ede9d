"""A caption as a document of the engine's. Every word is cut and folded here, so no analyser has a say."""

import os
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import lru_cache, partial
from hashlib import blake2b
from typing import Any
from urllib.parse import quote, unquote_to_bytes

from msgspec import Struct, ValidationError, convert

from marie.errors import Damaged
from marie.store.keywords.fields import BREAK, DEFAULT_FIELDS, IMPORTED, OWN_FIELDS, WORD, field_texts
from marie.store.opensearch.client import Client
from marie.store.opensearch.failures import Failure
from marie.store.records import Origin, Record, storable, storable_path
from marie.store.selecting.view import LISTED
from marie.store.store import Held

HELD = ("record", "row", "position", "source", "fingerprint", "mark")  # the fields of `Stored`
COLUMNS = "imported"  # one field has the words of all the source's other columns, each as COLUMN=WORD
LONGEST = 120  # characters of a token; the engine splits one of more than 255 UTF-16 units
KEPT = 100  # of a longer one, before its hash

_STEMMED = "r:"  # these terms are also posted up to their last colon, for `Snapshot.completions`
_LONGEST_ID, _LONGEST_DATE = 400, 8_000
_AT_ONCE = 1_000
_UNSAFE = re.compile(r"[\s%]")
_INITIALS = frozenset(family[0] for family in LISTED)

_NUMBER = {"type": "long"}
_KEPT_ONLY = {"type": "object", "enabled": False}
_WORDS = {"type": "text", "analyzer": "whitespace", "position_increment_gap": 1}
MAPPINGS = {
    "dynamic": "strict",
    "properties": {
        "record": _KEPT_ONLY,
        "row": _NUMBER,  # new at each change; the last key of every order
        "position": {**_NUMBER, "index": False},  # its first row
        "digest": _NUMBER,  # of its text
        "source": {"type": "keyword"},
        "fingerprint": _KEPT_ONLY,
        "mark": _NUMBER,
        "meaning": {"type": "binary", "doc_values": True},  # which are fetched sooner than the source
        # One string costs the engine half of what an array of keywords does, but cannot be listed.
        "terms": {"type": "text", "analyzer": "whitespace", "index_options": "docs", "norms": False},
        "listed": {"properties": {family[0]: {"type": "keyword", "index": False} for family in LISTED}},
        "words": {
            "properties": dict.fromkeys((*DEFAULT_FIELDS, *OWN_FIELDS, COLUMNS), _WORDS)
            | {"date": {"type": "keyword"}}
        },
    },
}


class _Record(Struct, omit_defaults=True, gc=False):
    id: str
    text: str
    title: str | None = None
    keywords: str | None = None
    date: str | None = None
    image: str | None = None
    fields: str | None = None
    image_bytes: bytes | None = None  # where a file's name is not Unicode


class Stored(Struct, gc=False):
    """What is read back of a document."""

    record: _Record
    row: int
    position: int
    source: str | None = None
    fingerprint: str = ""
    mark: int | None = None
    meaning: bytes = b""

    @classmethod
    def of(cls, hit: Mapping[str, Any]) -> "Stored":
        try:
            return convert(hit.get("_source"), cls)
        except ValidationError as error:
            raise Damaged(
                f"The library holds a document that MARIE did not write, with the _id {hit.get('_id')!r}. "
                "Delete it in OpenSearch."
            ) from error

    def held(self) -> Held:
        kept = self.record
        image = kept.image_bytes or kept.image
        record = Record(kept.id, kept.text, kept.title, kept.keywords, kept.date, image, kept.fields)
        if self.source is None:
            return Held(record, None)
        return Held(record, Origin(source_name(self.source), self.fingerprint, self.mark))


def document(record: Record, meaning: bytes, terms: Collection[str]) -> dict[str, Any]:
    """All the fields that do not depend on the caption's history."""
    listed: dict[str, list[str]] = {}
    stems = set()
    for term in [term for term in terms if term[0] in _INITIALS and term.startswith(LISTED)]:
        if len(term) <= LONGEST:
            listed.setdefault(term[0], []).append(listing(term))
        if term.startswith(_STEMMED):
            stems.add(term[: term.rindex(":") + 1])
    is_bytes = isinstance(record.image, bytes)
    columns: tuple[Any, ...] = (*record._replace(image=None), record.image) if is_bytes else record
    return {
        "record": _Record(*columns),
        "digest": text_digest(record.text),
        "meaning": meaning,
        "terms": _joined([*terms, *stems] if stems else terms),
        "listed": listed,
        "words": _words(record),
    }


def origin_fields(origin: Origin) -> dict[str, Any]:
    return {
        "source": source_key(origin.source),
        "fingerprint": storable(origin.fingerprint),
        "mark": origin.mark,
    }


def fetch(client: Client, ids: Sequence[str], fields: Sequence[str]) -> Iterator[tuple[str, dict[str, Any]]]:
    """The documents of those of the ids that have one, as they are now, refreshed or not."""
    params = {
        "_source": ",".join(fields),
        "filter_path": "error,docs.found,docs.error,docs._id,docs._source,docs._version",
    }

    def attempt(some: Sequence[str]) -> list[dict[str, Any]]:
        body = {"ids": list(map(document_id, some))}
        found: list[dict[str, Any]] = client.once(
            "POST", f"/{client.address.name}/_mget", body, params=params
        )["docs"]
        if failed := next((each for each in found if "found" not in each), None):  # the reply is still a 200
            raise Failure.of(503, failed.get("error")).explained(client.address)
        return found

    for at in range(0, len(ids), _AT_ONCE):
        some = ids[at : at + _AT_ONCE]
        found = client.patiently(partial(attempt, some))
        yield from ((id, each) for id, each in zip(some, found, strict=True) if each["found"])


def document_id(id: str) -> str:
    """The caption's own id, unless that is too long for the engine or looks like one that was."""
    encoded = id.encode()
    if 0 < len(encoded) <= _LONGEST_ID and not id.startswith("#"):
        return id
    return "#" + blake2b(encoded, digest_size=20).hexdigest()


def text_digest(text: str) -> int:
    return int.from_bytes(blake2b(storable(text).encode(), digest_size=8).digest(), "big", signed=True)


@lru_cache(maxsize=64)
def source_key(name: str) -> str:
    """A source's name in ASCII, since a file's may not be Unicode."""
    return quote(storable_path(name), safe="/\\: ")


def source_name(key: str) -> str:
    return os.fsdecode(unquote_to_bytes(key)) if "%" in key else key


def token(term: str) -> str:
    """A term as the engine's analyser will leave it: short, and with no white space."""
    escaped = _UNSAFE.sub(lambda unsafe: quote(unsafe[0]), storable(term))
    if len(escaped) <= LONGEST:
        return escaped
    return f"{escaped[:KEPT]}%%{blake2b(escaped.encode(), digest_size=8).hexdigest()}"


def listing(term: str) -> str:
    """The space puts a term after itself as a prefix, for the engine can only list from after a value."""
    return storable(term) + " "


def column_prefix(field: str) -> str:
    """What the words of an imported column start with."""
    name = field.removeprefix(IMPORTED)
    return (name if len(name) <= KEPT // 2 else f"{text_digest(name):x}") + "="


def _joined(terms: Collection[str]) -> str:
    """The tokens of all the terms. Nearly always they can be escaped together."""
    lines = "\n".join(terms)
    escaped = lines.replace("%", "%25").replace(" ", "%20")
    tokens = terms if len(escaped) == len(lines) else escaped.split("\n")
    joined = escaped.replace("\n", " ")
    if lines.count("\n") == len(terms) - 1 and max(map(len, tokens)) <= LONGEST and joined.isprintable():
        return joined
    return " ".join(map(token, terms))


def _words(record: Record) -> dict[str, list[str]]:
    """For keyword mode: each value of each field."""
    fields: dict[str, list[str]] = {}
    for name, text in field_texts(record.caption()).items():
        if name == "date":
            fields[name] = [text[:_LONGEST_DATE]]
            continue
        field, prefix = (COLUMNS, column_prefix(name)) if name.startswith(IMPORTED) else (name, "")
        for value in text.split(BREAK):
            if words := [prefix + word for word in WORD.findall(value)]:
                is_short = max(map(len, words)) <= LONGEST
                fields.setdefault(field, []).append(" ".join(words if is_short else map(token, words)))
    return fields
