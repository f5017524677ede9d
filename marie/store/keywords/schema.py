"""Whoosh, and how it is to cut each field into words. Queries are parsed by this schema for any store."""

import warnings
from collections.abc import Iterator
from typing import Any

from marie.store.keywords.fields import BREAK, IMPORTED, OWN_FIELDS, SEARCHED, WORD
from marie.words.data import fold

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # Whoosh 2.7 draws SyntaxWarnings when Python compiles it
    import whoosh.codec.whoosh3
    import whoosh.collectors
    import whoosh.filedb.filestore
    import whoosh.highlight
    import whoosh.index
    import whoosh.qparser
    import whoosh.searching
    import whoosh.support.levenshtein
    import whoosh.writing
    from whoosh import analysis, fields

__all__ = ["ROW", "schema", "whoosh"]

ROW = "store-row"  # the hyphen keeps a query from naming it


class Folding(analysis.Filter):  # type: ignore[misc]
    """Lower case and no accents, for the parts of a query that Whoosh does not split into words."""

    def __call__(self, tokens: Iterator[Any]) -> Iterator[Any]:
        for token in tokens:
            if token.text != BREAK:  # which has taken a position, so that no phrase spans it
                token.text = fold(token.text)
                yield token


def schema() -> Any:
    words = analysis.RegexTokenizer(f"{WORD.pattern}|{BREAK}") | Folding()  # no stop list, no least length
    made = fields.Schema(**{ROW: fields.COLUMN(whoosh.columns.NumericColumn("I"))})
    for name in {*OWN_FIELDS, SEARCHED} - {"date"}:
        made.add(name, fields.TEXT(words, multitoken_query="phrase"))
    made.add("date", fields.TEXT(analysis.IDTokenizer() | Folding()))
    made.add(f"{IMPORTED}*", fields.TEXT(words, multitoken_query="phrase"), glob=True)
    return made
