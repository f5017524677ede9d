"""Keyword mode: Whoosh's query language over the words of a record.

Whoosh makes some query out of any string, so a slip such as an unclosed quote would silently search for
something else. The syntax is therefore checked here first.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from typing import Any

from marie.errors import MarieError
from marie.query.read.spelling import suggestion
from marie.store.keywords.fields import DEFAULT_FIELDS, IMPORTED, OWN_FIELDS, WORD
from marie.store.keywords.index import KeywordIndex, Scored
from marie.store.keywords.schema import schema, whoosh
from marie.store.store import Snapshot
from marie.words.data import fold
from marie.words.lexicon import shipped

MAX_NESTING = 20
MAX_TERMS = 100

_LAST = chr(0x10FFFF)
_INFIX = ("AND", "OR", "ANDNOT", "ANDMAYBE", "REQUIRE")
_PIECE = re.compile(r'"[^"]*"(?:~\d+)?|[\[{][^\[\]{}"]*[\]}]|[^\W\d_]\w*:(?=\S)|[()"\[\]{}]|[^\s()"\[\]{}]+')
_FIELD = re.compile(r"[^\W\d_]\w*:")
_NOT = r"(^|(?<=[\s()]))(NOT(?=[\s(])|-(?=[^\s-]))"  # Whoosh's own, and the -word of the other modes
_STRAY = {'"': "a quotation mark is not closed"} | dict.fromkeys("[]{}", "a range is written [low TO high]")


@dataclass
class KeywordMatches:
    """What a keyword query matches."""

    scored: Scored
    read_as: str
    wanted: list[Any]  # the query's leaves that ask for words of the text
    notes: list[str]

    def spans(self, text: str) -> list[tuple[int, int]]:
        words = ((match.span(), fold(match[0])) for match in WORD.finditer(text))
        return [span for span, word in words if any(_asks_for(leaf, word) for leaf in self.wanted)]


class _Ranges(whoosh.qparser.RangePlugin):  # type: ignore[misc]
    """Whoosh's own ends the lower bound at any "to", as in Stockholm."""

    expr = re.compile(
        r"(?P<open>[\[{])\s*(?:(?P<start>[^\]}]+?)\s+)??[Tt][Oo](?:\s+(?P<end>[^\]}]+?))?\s*(?P<close>[\]}])"
    )


def keyword_search(snapshot: Snapshot, text: str) -> KeywordMatches:
    """Answer a query in Whoosh's language; a malformed one is a MarieError."""
    text = text.encode(errors="ignore").decode()  # a terminal can hand over half a character
    text = text.translate({0x201C: '"', 0x201D: '"'})
    pieces = _PIECE.findall(text)
    if fault := next(_faults(pieces), None):
        raise _malformed(fault)
    with snapshot.keywords() as index:
        query = _parse(_with_index_fields(text, index))
        scored, wanted = index.search(query), list(_wanted(query))
        notes = [] if snapshot.count(scored.rows) else _suggestions(wanted, index, snapshot, text)
    return KeywordMatches(scored, " ".join(text.split()), wanted, notes)


def _malformed(fault: str) -> MarieError:
    example = '(jet OR rocket) "wind tunnel" NOT model*'
    return MarieError(f"Cannot read the keyword query: {fault}. A well-formed one: {example}")


def _faults(pieces: list[str]) -> Iterator[str]:
    """What is wrong with a query's syntax, leftmost first."""
    if not pieces:
        yield "it is empty"
    if len(pieces) > MAX_TERMS:
        yield f"it has more than {MAX_TERMS} parts"
    depth = 0
    for before, piece in zip(["", *pieces], [*pieces, ""], strict=True):
        depth += (piece == "(") - (piece == ")")
        needs_operand = before in (*_INFIX, "NOT", "(") or _FIELD.fullmatch(before)
        if piece in _STRAY:
            yield _STRAY[piece]
        elif piece[:1] in ("[", "{") and not re.search(r"\bto\b", piece, re.IGNORECASE):
            yield _STRAY["["]
        elif piece.startswith('"') and not WORD.search(fold(piece.rpartition('"')[0])):
            yield "a quotation has no word in it"
        elif depth < 0:
            yield "a closing bracket has no opening one"
        elif depth > MAX_NESTING:
            yield f"its brackets nest more than {MAX_NESTING} deep"
        elif needs_operand and piece in (*_INFIX, ")", ""):
            yield f"a word is missing after {before}"
        elif not before and piece in _INFIX:
            yield f"a word is missing before {piece}"
    if depth:
        yield "a bracket is not closed"


def _with_index_fields(text: str, index: KeywordIndex) -> str:
    """The query with each field under the name that it has in the index."""
    imported = cache(index.imported)

    def rename(piece: re.Match[str]) -> str:
        if not _FIELD.fullmatch(piece[0]):
            return f" {piece[0]} " if piece[0] in _INFIX else piece[0]  # Whoosh wants spaces round these
        name = fold(piece[0][:-1])
        if name not in OWN_FIELDS and name not in imported():
            known = ", ".join([*OWN_FIELDS, *imported()])
            raise MarieError(
                f"No caption has a field {name!r}. The fields are: {known}. "
                "To search for words with a colon, put them in quotation marks."
            )
        return f"{name}:" if name in OWN_FIELDS else f"{IMPORTED}{name}:"

    return _PIECE.sub(rename, text)


def _parse(text: str) -> Any:
    parser = whoosh.qparser.MultifieldParser(DEFAULT_FIELDS, schema())
    parser.replace_plugin(whoosh.qparser.OperatorsPlugin(Not=_NOT))
    parser.replace_plugin(_Ranges())
    parser.remove_plugin_class(whoosh.qparser.SingleQuotePlugin)  # apostrophes belong to words
    try:
        # Whoosh's normalising drops an AND's impossible parts and merges its ranges, which widens the set.
        query = parser.parse(text, normalize=False).accept(_split_pattern).accept(_whole_dates)
    except Exception as error:  # Whoosh's parser fails with bare Exceptions and IndexErrors too
        raise _malformed("its operators do not fit together") from error
    if not any(leaf.field() or isinstance(leaf, whoosh.query.Every) for leaf in _leaves(query)):
        raise _malformed("it has no word to search for")
    return query


def _split_pattern(query: Any) -> Any:
    """The index holds F-18 as two words, so f-1* asks for "f" and "1*"."""
    if not isinstance(query, whoosh.query.Wildcard | whoosh.query.Prefix) or query.fieldname == "date":
        return query
    pattern = query.text + "*" * isinstance(query, whoosh.query.Prefix)
    parts = re.findall(r"(?:[^\W_]|[*?])+", re.sub(r"\*+", "*", pattern))
    return whoosh.query.And(
        [whoosh.query.Wildcard(query.fieldname, p).normalize() for p in parts], query.boost
    )


def _whole_dates(query: Any) -> Any:
    """Dates are compared as text, in which 1946-06-23 comes after 1946. A bound stands for all its days."""
    if not isinstance(query, whoosh.query.TermRange) or query.fieldname != "date":
        return query
    start = query.start + _LAST if query.start and query.startexcl else query.start
    end = query.end + _LAST if query.end and not query.endexcl else query.end
    return whoosh.query.TermRange("date", start, end, query.startexcl, query.endexcl, query.boost)


def _leaves(query: Any) -> Iterator[Any]:
    if isinstance(query, whoosh.query.Not | whoosh.query.CompoundQuery):
        for child in query.children():
            yield from _leaves(child)
    else:
        yield query


def _wanted(query: Any) -> Iterator[Any]:
    """The leaves that ask for words of the caption's text, not for their absence."""
    if isinstance(query, whoosh.query.AndNot):
        yield from _wanted(query.a)
    elif isinstance(query, whoosh.query.CompoundQuery):
        for child in query.children():
            yield from _wanted(child)
    elif not isinstance(query, whoosh.query.Not | whoosh.query.Every) and query.field() == "text":
        yield query


def _asks_for(leaf: Any, word: str) -> bool:
    kinds = whoosh.query
    if isinstance(leaf, kinds.Phrase):
        return word in leaf.words
    if isinstance(leaf, kinds.TermRange):
        is_above = not leaf.start or (word > leaf.start if leaf.startexcl else word >= leaf.start)
        return is_above and (not leaf.end or (word < leaf.end if leaf.endexcl else word <= leaf.end))
    return fnmatchcase(word, leaf.text + "*" * isinstance(leaf, kinds.Prefix))


def _suggestions(wanted: list[Any], index: KeywordIndex, snapshot: Snapshot, text: str) -> list[str]:
    """A note on each word that no record has, with any word that it may be a slip for."""
    notes = []
    typed = {fold(word): word for word in re.findall(r"\w+", text)}
    words = (
        w
        for leaf in wanted
        if isinstance(leaf, whoosh.query.Term | whoosh.query.Phrase)
        for _, w in leaf.all_terms()
    )
    for word in sorted(words):
        if not index.has(word):
            meant = suggestion(snapshot, shipped(), typed.get(word, word))
            notes.append(
                f'No caption has the word "{word}".' + (f' Did you mean "{meant}"?' if meant else "")
            )
    return notes
