"""Which word did the user mean to type?"""

from marie.index.terms import WORD
from marie.parsing.parser import Parser
from marie.store.snapshot import Snapshot
from marie.words.data import fold


def correction(snapshot: Snapshot, parser: Parser, typed: str) -> str | None:
    """A word that neither the lexicon nor the library has may be a slip for one that the lexicon has."""
    lexicon, word = parser.lexicon, fold(typed)
    if lexicon.entries(word) or word in parser.chooser.classes.closed:
        return None
    if not typed.islower():
        return None
    if expansion := lexicon.expansion(word):
        return expansion if lexicon.is_misspelling(word) else None
    return None if snapshot.postings(WORD + word) else lexicon.correct(word)
