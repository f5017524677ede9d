"""Which word did the user mean to type? A sure slip is corrected, and a doubtful one gets a suggestion.

Neither happens to an ordinary word, and a name is never turned into one: Brack is not "back".
"""

from marie.index.terms import WORD
from marie.parsing.parser import Parser
from marie.store.selecting.view import View
from marie.words.data import fold
from marie.words.lexicon import Lexicon
from marie.words.names.gazetteer import gazetteer
from marie.words.typos import is_telling, likeliest, telling_slips
from marie.words.word_classes import word_classes

_SHORTEST_RESPELT = 4
_LONG = 7  # letters: a word this long is seldom one slip from another, or from a name


def correction(view: View, parser: Parser, typed: str) -> str | None:
    """The word to search for instead of one that neither the lexicon nor the library has."""
    lexicon, word = parser.lexicon, fold(typed)
    if not typed.islower() or lexicon.entries(word) or word in word_classes().closed:
        return None
    if expansion := lexicon.expansion(word):
        return expansion if lexicon.is_misspelling(word) else None
    if view.borne([WORD + word]) or _is_name(word) or not (meant := lexicon.correct(word)):
        return None
    if len(word) >= _LONG:
        return meant
    # A short word may be a name in lower case, or slang: the library must bear the guess out.
    is_sure = is_telling(word, meant) or len(word) == _LONG - 1
    return meant if is_sure and view.borne([WORD + meant]) else None


def suggestion(view: View, lexicon: Lexicon, typed: str) -> str | None:
    """The library's word that one which it lacks may be a slip for."""
    word = fold(typed)
    if len(word) < _SHORTEST_RESPELT or not word.isalpha() or view.borne([WORD + word]):
        return None
    if _is_ordinary(word, lexicon) or any(entry.pos != "n" for entry in lexicon.entries(word)):
        return None
    counts = view.frequencies(WORD + word[0])
    is_name = bool(lexicon.entries(word)) or _is_name(word) or (not typed.islower() and len(word) <= _LONG)

    def weight(other: str) -> int:
        count = counts[WORD + other]
        return 0 if count and is_name and _is_ordinary(other, lexicon) else count

    starts = [word, *telling_slips(word)] if len(word) > _LONG else [word]  # "hellicoptor" has two slips
    meant = next(filter(None, (likeliest(start, weight) for start in starts)), None)
    return meant.capitalize() if meant and typed.istitle() else meant


def _is_name(word: str) -> bool:
    return bool(gazetteer().personal(word) or gazetteer().bearers(word))


def _is_ordinary(word: str, lexicon: Lexicon) -> bool:
    return bool(lexicon.commonness(word)) or word in word_classes().closed
