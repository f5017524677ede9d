"""Keyword mode: Whoosh's query language over the words of a record.

Whoosh makes some query out of any string, so a slip such as an unclosed quote would silently search for
something else. The syntax is therefore checked here first.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from marie.errors import MarieError
from marie.index.whoosh_index import DEFAULT_FIELDS, IMPORTED, OWN_FIELDS, ROW, WORD, KeywordIndex, whoosh
from marie.query.read.spelling import suggestion
from marie.store.snapshot import Snapshot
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
    """All the rows that a keyword query matches, best first, with their BM25 scores."""

    scores: dict[int, float]
    read_as: str
    words: frozenset[str]  # those of the index that the query asks for, its wildcards spelt out
    notes: list[str] = field(default_factory=list)

    def spans(self, text: str) -> list[tuple[int, int]]:
        return [match.span() for match in WORD.finditer(text) if fold(match[0]) in self.words]


class _Ranges(whoosh.qparser.RangePlugin):  # type: ignore[misc]
    """Whoosh's own ends the lower bound at any "to", as in Stockholm."""

    expr = re.compile(
        r"(?P<open>[\[{])\s*(?:(?P<start>[^\]}]+?)\s+)??[Tt][Oo](?:\s+(?P<end>[^\]}]+?))?\s*(?P<close>[\]}])"
    )


def keyword_search(folder: Path, snapshot: Snapshot, text: str) -> KeywordMatches:
    """Answer a query in Whoosh's language; a malformed one is a MarieError."""
    text = text.encode(errors="ignore").decode()  # a terminal can hand over half a character
    text = text.translate({0x201C: '"', 0x201D: '"'})
    pieces = _PIECE.findall(text)
    if fault := next(_faults(pieces), None):
        raise _malformed(fault)
    with KeywordIndex(folder).searcher(snapshot) as searcher:
        reader = searcher.reader()
        query = _parse(_with_index_fields(text, reader), searcher.schema)
        scores = dict(sorted(_matches(query, searcher), key=lambda match: (-match[1], match[0])))
        wanted = list(_wanted(query))
        words = frozenset(word for leaf in wanted for word in _words(leaf, reader))
        notes = [] if scores else _suggestions(wanted, reader, snapshot, text)
    return KeywordMatches(scores, " ".join(text.split()), words, notes)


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


def _with_index_fields(text: str, reader: Any) -> str:
    """The query with each field under the name that it has in the index."""
    imported = sorted(
        n.removeprefix(IMPORTED) for n in reader.indexed_field_names() if n.startswith(IMPORTED)
    )

    def rename(piece: re.Match[str]) -> str:
        if not _FIELD.fullmatch(piece[0]):
            return f" {piece[0]} " if piece[0] in _INFIX else piece[0]  # Whoosh wants spaces round these
        name = fold(piece[0][:-1])
        if name not in OWN_FIELDS and name not in imported:
            raise MarieError(
                f"No caption has a field {name!r}. The fields are: {', '.join([*OWN_FIELDS, *imported])}. "
                "To search for words with a colon, put them in quotation marks."
            )
        return f"{name}:" if name in OWN_FIELDS else f"{IMPORTED}{name}:"

    return _PIECE.sub(rename, text)


def _parse(text: str, schema: Any) -> Any:
    parser = whoosh.qparser.MultifieldParser(DEFAULT_FIELDS, schema)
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


def _matches(query: Any, searcher: Any) -> Iterator[tuple[int, float]]:
    for leaf, _ in searcher.leaf_searchers():
        if leaf.doc_count():
            rows = leaf.reader().column_reader(ROW, translate=False)
            yield from ((rows[number], score) for number, score in _evaluate(query, leaf).items())


def _evaluate(query: Any, searcher: Any) -> dict[int, float]:
    """The documents of one segment that a query matches, with their scores.

    Whoosh matches the leaves. Its matchers for NOT can skip documents when nested, and whole sets are
    wanted here anyway, so the operators are applied to the leaves' sets.
    """
    kinds = whoosh.query
    if not isinstance(query, kinds.Not | kinds.CompoundQuery):
        return _evaluate_leaf(query, searcher)
    parts = [_evaluate(child, searcher) for child in query.children() if child is not kinds.NullQuery]
    if not parts:
        return {}
    first, *others = parts
    if isinstance(query, kinds.Not):
        return {number: 0.0 for number in searcher.reader().all_doc_ids() if number not in first}
    if isinstance(query, kinds.AndNot):
        numbers = set(first).difference(*others)
    elif isinstance(query, kinds.AndMaybe):
        numbers = set(first)
    elif isinstance(query, kinds.And | kinds.Require):
        numbers = set(first).intersection(*others)
    else:
        numbers = set(first).union(*others)
    scored = [first] if isinstance(query, kinds.Require) else parts
    return {number: query.boost * sum(part.get(number, 0.0) for part in scored) for number in numbers}


def _evaluate_leaf(query: Any, searcher: Any) -> dict[int, float]:
    scores = {}
    matcher = query.matcher(searcher, searcher.context())
    while matcher.is_active():
        scores[matcher.id()] = matcher.score()
        matcher.next()
    return scores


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


def _words(leaf: Any, reader: Any) -> list[str]:
    if isinstance(leaf, whoosh.query.Phrase):
        return list(leaf.words)
    return [word.decode() for _, word in leaf.existing_terms(reader, expand=True)]


def _suggestions(wanted: list[Any], reader: Any, snapshot: Snapshot, text: str) -> list[str]:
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
        if not any((name, word) in reader for name in DEFAULT_FIELDS):
            meant = suggestion(snapshot, shipped(), typed.get(word, word))
            notes.append(
                f'No caption has the word "{word}".' + (f' Did you mean "{meant}"?' if meant else "")
            )
    return notes
