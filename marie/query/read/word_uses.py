"""How words are usually used, before any parse: enough to tell a request or a list by its shape."""

from marie.index.terms import WORD
from marie.store.selecting.rows import bearing_all
from marie.store.selecting.view import View
from marie.words.entries import Entry
from marie.words.lexicon import Lexicon, per_lexicon
from marie.words.query_words import query_words
from marie.words.word_classes import word_classes
from marie.words.written_words import searched_texts, singular, written_words

_USES = {"n": "noun", "a": "adjective", "r": "adverb", "v": "verb"}
_NOUN_BIAS = 4  # WordNet's counts are from prose, and queries name things far more often than prose does
_EVERYDAY = 15  # uses in WordNet's counts
_SAMPLE = 40  # captions read to see whether words stand side by side


@per_lexicon
def usual_use(word: str, lexicon: Lexicon) -> str:
    """Noun, adjective, adverb, verb, participle, number or function. An unknown word is a noun."""
    if not any(map(str.isalnum, word)):
        return "punctuation"
    if word.lstrip("'")[0].isdigit() or word in query_words("number"):
        return "number"
    if word in word_classes().closed and word not in query_words("also content"):
        return "function"
    entries = lexicon.entries(word)
    usual = max(entries, key=_weight, default=None)
    if usual is None:
        return "noun"
    is_participle = usual.pos == "v" and usual.lemma != word and not {"VBG", "VBN"}.isdisjoint(usual.tags)
    return "participle" if is_participle else _USES[usual.pos]


def _weight(entry: Entry) -> float:
    count = 1 + sum(sense.count for sense in entry.senses)
    return count / _NOUN_BIAS if entry.pos == "v" else count


def is_known_name(word: str, lexicon: Lexicon) -> bool:
    """Whether the word is as much a name as an ordinary one, as Ford and Turkey are and Park is not."""
    is_name = any(sense.proper for entry in lexicon.entries(word) for sense in entry.senses)
    return is_name and lexicon.commonness(word) < _EVERYDAY


def is_a_term(text: str, view: View, lexicon: Lexicon) -> bool:
    """Whether the library's captions write these words side by side, and so as the name of one thing."""

    def plain(words: str) -> str:
        return " {} ".format(" ".join(singular(word.text, lexicon) for word in written_words(words)))

    term = plain(text)
    rows = bearing_all(WORD + word for word in term.split())
    captions = view.captions(view.spread(rows, _SAMPLE))
    return any(term in plain(each) for caption in captions for each in searched_texts(caption))
