"""Which word did the user mean to type?"""

from marie.index.terms import WORD
from marie.parsing.parser import Parser
from marie.store.snapshot import Snapshot


def correction(snapshot: Snapshot, parser: Parser, word: str) -> str | None:
    """A word that neither the lexicon nor the library has may be a slip for one that the lexicon has."""
    lexicon = parser.lexicon
    if lexicon.entries(word) or word in parser.chooser.classes.closed:
        return None
    if expansion := lexicon.expansion(word):
        return expansion if lexicon.is_misspelling(word) else None
    return None if snapshot.postings(WORD + word) else lexicon.correct(word)
